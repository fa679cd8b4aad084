"""Progress and the time limit of one run."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from netfix.base.errors import TimeLimitError
from netfix.base.system import usable_cores
from netfix.base.text import visible


def time_limit_message(file: str, seconds: float, stage: str, known: str) -> str:
    return (
        f"{visible(file)}: the time limit of {seconds:g} s passed while {stage}\n"
        f"  known so far: {known or 'nothing'}\n"
        "  hint: raise --time-limit, or leave it out"
    )


@dataclass
class Watch:
    """Solvers tell it their stage; it passes that on, and ends the run between stages once time is up."""

    file: str = "netfix"
    seconds: float | None = None
    listener: Callable[[str, str], None] | None = None
    # Hears advice that is worth having before a long wait.
    adviser: Callable[[str], None] = lambda advice: None
    # Only the command line sets this: a library must not fork its caller's process.
    may_fork: bool = False
    # If not, solvers that race take turns.
    has_second_core: bool = field(default_factory=lambda: usable_cores() > 1)
    # Off for a search that answers with its best so far: what it found must still be finished and proved.
    raises: bool = True
    # Whether the run has something to hand in when time is up, and so must be given time to finish it.
    may_answer: bool = False
    # Whether a terminal shows what is known as the run goes on.
    is_shown: bool = False
    known: str = ""
    told: tuple[str, str] = ("", "")
    started: float = field(default_factory=time.monotonic)

    @property
    def remaining(self) -> float | None:
        return None if self.seconds is None else self.started + self.seconds - time.monotonic()

    def stage(self, stage: str) -> None:
        if self.listener and (stage, self.known) != self.told:
            self.listener(stage, self.known)
        self.told = stage, self.known
        self.tick()

    def settle_for_best(self) -> None:
        """From here on, a search hands in its best so far when time is up, and the run goes on to finish that."""
        self.raises = False
        self.expect_answer()

    def expect_answer(self) -> None:
        is_news, self.may_answer = not self.may_answer, True
        if self.listener and is_news:
            self.listener(*self.told)

    @contextmanager
    def in_time(self) -> Iterator[None]:
        """For work that the answer can do without: the time limit ends it, even once the run has settled."""
        raised, self.raises = self.raises, True
        try:
            yield
        finally:
            self.raises = raised

    def time_to_finish(self) -> float:
        """The seconds to keep back for proving and telling an answer: a little more than finding it took."""
        return min(1.5 * (time.monotonic() - self.started), (self.seconds or 0) / 3)

    def tick(self, reserve: float = 0) -> None:
        if self.raises and self.seconds is not None and time.monotonic() > self.started + self.seconds - reserve:
            raise TimeLimitError(time_limit_message(self.file, self.seconds, *self.told))
