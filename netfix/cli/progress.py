"""A progress line on a terminal's standard error, for runs long enough to need one."""

import sys
import time
from typing import TYPE_CHECKING

from netfix.cli.streams import is_terminal, wants_colour

if TYPE_CHECKING:
    from rich.progress import Progress

_AFTER, _EVERY = 0.7, 0.1


class ProgressLine:
    def __init__(self, total: int, quiet: bool) -> None:
        self.total, self.enabled = total, is_terminal(sys.stderr) and not quiet
        self.started = time.monotonic()
        self.due = self.started + _AFTER
        self.bar: Progress | None = None

    def tick(self, done: int, stage: str, known: str) -> None:
        now = time.monotonic()
        if not self.enabled or now < self.due:
            return
        self.due = now + _EVERY
        if self.bar is None:
            self.bar = self._start()
        words = f"{done} of {self.total} files" if self.total > 1 else stage
        words += f", {now - self.started:.0f} s"
        if known and self.total == 1:
            words += f"\nKnown so far: {known}"
        self.bar.update(self.bar.task_ids[0], completed=done, description=words, refresh=True)

    def _start(self) -> "Progress":
        from rich.console import Console
        from rich.progress import BarColumn, Progress, SpinnerColumn, TextColumn
        from rich.table import Column

        console = Console(stderr=True, no_color=not wants_colour(sys.stderr))
        lead = BarColumn() if self.total > 1 else SpinnerColumn()
        # No refresh thread: workers are forked from this process.
        bar = Progress(
            lead,
            # Names are text, and a long line wraps.
            TextColumn("{task.description}", markup=False, table_column=Column(overflow="fold")),
            console=console,
            transient=True,
            auto_refresh=False,
            redirect_stdout=False,
            redirect_stderr=False,
        )
        bar.add_task("", total=self.total)
        bar.start()
        return bar

    def clear(self) -> None:
        if self.bar is not None:
            self.bar.stop()
            self.bar = None
