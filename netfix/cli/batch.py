"""Runs the planned jobs, and delivers their outcomes."""

import os
import sys
from collections import Counter
from contextlib import closing, suppress
from dataclasses import dataclass

from netfix.base.errors import InputError, refusal
from netfix.base.files import descriptor_of, identity, make_folder, protect_inputs, write_files
from netfix.base.system import usable_cores
from netfix.base.text import counted, visible
from netfix.cli.job import Job, Outcome, failure
from netfix.cli.planning import ERROR_SUFFIX, RESULT_SUFFIX, files_read, refuse_clashes
from netfix.cli.planning import plan as plan
from netfix.cli.progress import ProgressLine
from netfix.cli.streams import put, wants_colour, width_of
from netfix.cli.workers import run_jobs
from netfix.formats.paths import STDIN
from netfix.formats.source import Inputs
from netfix.report.screen import Screen


@dataclass
class Delivery:
    """How outcomes are shown."""

    as_json: bool = False
    quiet: bool = False
    show_all: bool = False
    workers: int | None = None
    # Off where the results go to files, and only doubts and errors are shown.
    reports: bool = True


def run_all(jobs: list[Job], delivery: Delivery, make_folders: bool = False) -> int:
    """Run the jobs, write their files and show their reports. Returns the highest exit code of any."""
    first, workers = jobs[0], delivery.workers or usable_cores()
    to_stdout = [path for path in (first.output, first.flows, first.html) if path == STDIN]
    from_stdin = [path for job in jobs for path in (job.file, job.saved_result, job.since) if path == STDIN]
    if len(to_stdout) > 1 or len(from_stdin) > 1 or STDIN in first.inputs(first.file)[1:]:
        raise refusal("- can stand for only one input and one output, and not for --nodes", "name files for the others")
    stream = sys.stderr if to_stdout else sys.stdout
    screen = Screen(width_of(stream), wants_colour(stream), delivery.show_all)
    shows_reports = delivery.reports and not delivery.as_json and not delivery.quiet
    held = Inputs()
    for job in jobs:
        job.as_json, job.screen = (
            delivery.as_json,
            screen if shows_reports and (len(jobs) == 1 or delivery.show_all) else None,
        )
        job.has_second_core = 2 * len(jobs) <= min(workers, usable_cores())
        job.held = {path: held[path] for path in files_read(job) if path == STDIN or descriptor_of(path) is not None}
    inputs = {identity(0 if path == STDIN else path) for job in jobs for path in files_read(job)}
    refuse_clashes(jobs, inputs)

    progress, said = ProgressLine(len(jobs), delivery.quiet), set()

    def warn(warning: str) -> None:
        if warning not in said and not delivery.quiet:
            said.add(warning)
            progress.clear()
            put(sys.stderr, f"warning: {visible(warning)}\n")

    summaries, code = [], 0
    outcomes = run_jobs(jobs, workers, progress.tick, warn)
    try:
        with closing(outcomes):
            for job, outcome in zip(jobs, outcomes, strict=False):
                outcome = _saved(job, outcome, inputs, make_folders)
                for warning in outcome.warnings:
                    warn(warning)
                if outcome.error or outcome.report or delivery.as_json or len(jobs) == 1:
                    progress.clear()
                put(sys.stderr, outcome.error and f"{outcome.error}\n")
                put(stream, outcome.json if delivery.as_json else outcome.report)
                if outcome.report and len(jobs) > 1:
                    put(stream, "\n")
                written = [path for path, _ in outcome.files if path != STDIN] + list(outcome.rewritten)
                if shows_reports and len(jobs) == 1 and written:
                    put(sys.stderr, f"Wrote {', '.join(map(visible, written))}\n")
                summaries.append(outcome.summary)
                code = max(code, outcome.code)
    finally:
        progress.clear()
    if shows_reports and len(jobs) > 1:
        from netfix.report.terminal import summary_report

        totals = ", ".join(
            f"{count} {status}" for status, count in Counter(row.status for row in summaries).most_common()
        )
        put(stream, summary_report(summaries, f"{counted(len(jobs), 'file')}: {totals}", screen))
    return code


def _saved(job: Job, outcome: Outcome, inputs: set[object], make_folders: bool) -> Outcome:
    """Write the outcome's files. If that fails, the outcome becomes the failure."""
    files = [(path, data) for path, data in outcome.files if path != STDIN]
    try:
        if job.result_stem:
            current, outdated = (ERROR_SUFFIX, RESULT_SUFFIX) if outcome.error else (RESULT_SUFFIX, ERROR_SUFFIX)
            files.append((job.result_stem + current, outcome.json))
        protect_inputs((path for path, _ in files), inputs)
        for path in (path for path, _ in files if descriptor_of(path) is None):
            if identity(path) in (identity(1), identity(2)):
                raise refusal("standard output or error goes to this file too", "give each its own name", path)
        for path, _ in files if make_folders else ():
            make_folder(os.path.dirname(path))
        outcome.warnings += write_files(outcome.rewritten | dict(files), outcome.digests)
        if job.result_stem and identity(job.result_stem + outdated) not in inputs:
            with suppress(OSError):
                os.unlink(job.result_stem + outdated)
    except InputError as error:
        return (
            failure(job, str(error)) if outcome.error else _saved(job, failure(job, str(error)), inputs, make_folders)
        )
    put(sys.stdout, b"".join(data for path, data in outcome.files if path == STDIN))
    return outcome
