"""Runs the planned jobs, and delivers their outcomes."""

import os
import sys
from collections import Counter
from collections.abc import Callable
from contextlib import closing, suppress
from dataclasses import dataclass

from netfix.base.errors import InputError, refusal
from netfix.base.files import (
    descriptor_of,
    identity,
    is_protected,
    make_folder,
    protect_inputs,
    remove_files,
    write_files,
)
from netfix.base.system import usable_cores
from netfix.base.text import counted, visible
from netfix.cli.job import Job, Outcome, failure
from netfix.cli.planning import refuse_clashes, result_files
from netfix.cli.progress import ProgressLine
from netfix.cli.streams import put, wants_colour, width_of
from netfix.cli.workers import run_jobs
from netfix.formats.paths import STDIN
from netfix.formats.source import Inputs, read_bytes
from netfix.report.screen import Screen
from netfix.report.tables import Summary


@dataclass
class Delivery:
    """How outcomes are shown."""

    as_json: bool = False
    quiet: bool = False
    show_all: bool = False
    workers: int | None = None
    # Off where the results go to files, and only doubts and errors are shown.
    reports: bool = True


class _Display:
    """Shows one run: its progress, warnings, errors and reports."""

    def __init__(self, jobs: list[Job], delivery: Delivery) -> None:
        self.delivery = delivery
        self.is_single = len(jobs) == 1
        self.stream = sys.stderr if STDIN in (jobs[0].output, jobs[0].flows, jobs[0].html) else sys.stdout
        self.screen = Screen(width_of(self.stream), wants_colour(self.stream), delivery.show_all)
        self.shows_reports = delivery.reports and not delivery.as_json and not delivery.quiet
        self.progress = ProgressLine(len(jobs), delivery.quiet)
        self.warned: set[str] = set()
        self.summaries: list[Summary] = []

    @property
    def shows_each_report(self) -> bool:
        return self.shows_reports and (self.is_single or self.delivery.show_all)

    def warn(self, warning: str) -> None:
        if warning not in self.warned and not self.delivery.quiet:
            self.warned.add(warning)
            self.progress.clear()
            put(sys.stderr, f"warning: {visible(warning)}\n")

    def show(self, outcome: Outcome) -> None:
        self.summaries.append(outcome.summary)
        for warning in outcome.warnings:
            self.warn(warning)
        if outcome.error or outcome.report or self.delivery.as_json or self.is_single:
            self.progress.clear()
        if outcome.error:
            put(sys.stderr, f"{outcome.error}\n")
        put(self.stream, outcome.json if self.delivery.as_json else outcome.report)
        if outcome.report and not self.is_single:
            put(self.stream, "\n")
        written = [path for path, _ in outcome.files if path != STDIN] + list(outcome.rewritten)
        if self.shows_reports and self.is_single and written:
            put(sys.stderr, f"Wrote {', '.join(map(visible, written))}\n")

    def sum_up(self) -> None:
        if self.shows_reports and not self.is_single:
            from netfix.report.terminal import summary_report

            statuses = Counter(row.status for row in self.summaries)
            totals = ", ".join(f"{count} {status}" for status, count in statuses.most_common())
            heading = f"{counted(len(self.summaries), 'file')}: {totals}"
            put(self.stream, summary_report(self.summaries, heading, self.screen))


# Hears of a job, its outcome, and the content of each file that was written for it.
OnSaved = Callable[[Job, Outcome, dict[str, bytes]], None]


def _remove_other_result(job: Job, outcome: Outcome, written: dict[str, bytes]) -> None:
    """A saved answer replaces a saved error, and the other way round."""
    outdated = [path for path in result_files(job) if path not in written and os.path.isfile(path)]
    if written:
        remove_files(path for path in outdated if _is_saved_result(path) and not is_protected(path))


def _is_saved_result(path: str) -> bool:
    from netfix.report.json_in import parse_summaries

    with suppress(InputError):
        return len(parse_summaries(read_bytes(path), path)) == 1
    return False


def run_all(jobs: list[Job], delivery: Delivery, on_saved: OnSaved = _remove_other_result) -> int:
    """Run the jobs, write their files and show their reports. Returns the highest exit code of any."""
    _refuse_shared_streams(jobs)
    display = _Display(jobs, delivery)
    workers = delivery.workers or usable_cores()
    held = Inputs()
    for job in jobs:
        job.as_json = delivery.as_json
        job.screen = display.screen if display.shows_each_report else None
        job.shows_progress = display.progress.enabled and display.is_single
        job.has_second_core = 2 * len(jobs) <= min(workers, usable_cores())
        job.held = {path: held[path] for path in job.files_read() if path == STDIN or descriptor_of(path) is not None}
    inputs = {_identity_of_input(path) for job in jobs for path in job.files_read()}
    refuse_clashes(jobs, inputs)

    code = 0
    try:
        with closing(run_jobs(jobs, workers, display.progress.tick, display.warn)) as outcomes:
            for job, computed in zip(jobs, outcomes, strict=False):
                inputs.update(map(_identity_of_input, computed.read))
                outcome, written = _saved(job, computed, inputs)
                on_saved(job, outcome, written)
                display.show(outcome)
                code = max(code, outcome.code)
    finally:
        display.progress.clear()
    display.sum_up()
    return code


def _identity_of_input(path: str) -> object:
    return identity(0 if path == STDIN else path)


def _refuse_shared_streams(jobs: list[Job]) -> None:
    first = jobs[0]
    outputs = [first.output, first.flows, first.html]
    inputs = [path for job in jobs for path in (job.file, job.saved_result, job.since)]
    if outputs.count(STDIN) > 1 or inputs.count(STDIN) > 1 or STDIN in first.further(first.file).paths:
        raise refusal("- can stand for only one input and one output, and not for --nodes", "name files for the others")


def _saved(job: Job, outcome: Outcome, inputs: set[object]) -> tuple[Outcome, dict[str, bytes]]:
    """Write the outcome's files, and return it with them. If that fails, the outcome becomes the failure."""
    files = [(path, data) for path, data in outcome.files if path != STDIN]
    if job.result_stem:
        for_answer, for_error = result_files(job)
        files.append((for_error if outcome.error else for_answer, outcome.json))
    paths = [path for path, _ in files]
    try:
        protect_inputs(paths, inputs)
        _protect_streams(paths)
        if job.into_folder or job.result_stem:
            for path in paths:
                make_folder(os.path.dirname(path))
        outcome.warnings += write_files(outcome.rewritten | dict(files), outcome.digests)
    except InputError as error:
        failed = failure(job, str(error))
        return (failed, {}) if outcome.error else _saved(job, failed, inputs)
    put(sys.stdout, b"".join(data for path, data in outcome.files if path == STDIN))
    return outcome, dict(files)


def _protect_streams(paths: list[str]) -> None:
    for path in paths:
        if descriptor_of(path) is None and identity(path) in (identity(1), identity(2)):
            raise refusal("standard output or error goes to this file too", "give each its own name", path)
