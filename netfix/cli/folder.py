"""Keeps a folder of repairs up to date with a folder of networks and models."""

import json
import os
import re
import sys
from contextlib import suppress
from typing import NamedTuple

from netfix import __version__
from netfix.base.errors import InputError, refusal
from netfix.base.files import (
    digest,
    file_digest,
    identity,
    is_protected,
    is_stream,
    make_folder,
    remove_files,
    write_files,
)
from netfix.base.text import visible
from netfix.cli.batch import Delivery, run_all
from netfix.cli.job import Job, Outcome
from netfix.cli.planning import files_written, plan, refuse_clashes, result_files
from netfix.cli.streams import put
from netfix.formats.paths import STDIN
from netfix.formats.source import read_bytes
from netfix.formats.table import by_extension
from netfix.report.json_in import parse_summaries
from netfix.report.tables import Summary, summary_csv

_RECORD = ".netfix-batch"
_NODE_TABLE = re.compile(r"\.nodes(?:\.\d+)?\.\w+$")


class _Run(NamedTuple):
    """What the output folder remembers of one input's last run."""

    # A digest of the options and of every file that was read. Empty if the run must be done again.
    given: str
    # The digest of each file that was written, by its path within the output folder.
    written: dict[str, str]


class _BatchRecord:
    """What was run into an output folder. Only a file that it lists, with that content, is netfix's to remove."""

    def __init__(self, target: str, jobs: list[Job]) -> None:
        self.target = target
        self.path = os.path.join(target, _RECORD)
        self.runs = _read_record(self.path)
        self.given = {job.file: _digest_given(job) for job in jobs}
        self.errors: dict[str, Summary] = {}

    def _run(self, job: Job) -> _Run:
        return self.runs.get(_name(job), _Run("", {}))

    def _intact(self, job: Job) -> dict[str, str]:
        """The files that were written for this input, and have not changed since."""
        written = self._run(job).written.items()
        return {name: content for name, content in written if file_digest(os.path.join(self.target, name)) == content}

    def is_due(self, job: Job) -> bool:
        run = self._run(job)
        has_answer = os.path.relpath(result_files(job)[0], self.target) in run.written
        return not has_answer or not run.given or run != (self.given[job.file], self._intact(job))

    def remove_outputs(self, job: Job, spared: set[object]) -> None:
        """Remove what the last run wrote, so that no old repair or node table passes for a new one."""
        own = [os.path.join(self.target, name) for name in self._intact(job)]
        results = set(map(identity, result_files(job)))
        # The tables of a repair stay together.
        if any(is_protected(path) for path in own if identity(path) not in results):
            own = [path for path in own if identity(path) in results]
        remove_files(path for path in own if identity(path) not in spared and not is_protected(path))
        self.runs[_name(job)] = _Run("", self._intact(job))

    def add(self, job: Job, outcome: Outcome, written: dict[str, bytes]) -> None:
        digests = {os.path.relpath(path, self.target): digest(data).hex() for path, data in written.items()}
        given = self.given[job.file]
        # An input may be edited during the run, and a change to a file that was not foreseen would go unnoticed.
        is_current = given == _digest_given(job) and set(outcome.read) <= set(job.files_read())
        self.runs[_name(job)] = _Run(
            given if is_current and not outcome.error else "", self._run(job).written | digests
        )
        if outcome.error:
            self.errors[job.file] = outcome.summary
            return
        for path in files_written(job):
            if path not in written and os.path.lexists(path):
                why = "it is write-protected" if is_protected(path) else "netfix did not write it as it stands"
                outcome.warnings.append(f"{path} is not from this run; it stays, since {why}")

    def summaries(self, job: Job) -> list[Summary]:
        if job.file in self.errors:
            return [self.errors[job.file]]
        path = result_files(job)[0]
        return parse_summaries(read_bytes(path), path)

    def save(self) -> None:
        _write_if_new(self.path, json.dumps(self.runs).encode())


def update_folder(template: Job, delivery: Delivery, source: str, target: str) -> int:
    """Solve what changed, and write the summary. Returns 2 if any file failed, otherwise 0."""
    if not os.path.isdir(source):
        raise refusal("this is not a folder", "name the folder that holds the networks and models", source)
    if os.path.exists(target) and os.path.samefile(source, target):
        raise refusal("OUT must be another folder than IN", "choose another", target)
    files = [os.path.join(source, name) for name in sorted(os.listdir(source))]
    jobs = _jobs(template, files, target, delivery.quiet)
    summary = os.path.join(target, "summary.csv")
    inputs = set(map(identity, files)) | {identity(path) for job in jobs for path in job.files_read()}
    refuse_clashes(jobs, inputs, (summary, os.path.join(target, _RECORD)))
    make_folder(target)

    record = _BatchRecord(target, jobs)
    _run_due(jobs, record, inputs, delivery)
    rows = [row for job in jobs for row in record.summaries(job)]
    _write_if_new(summary, summary_csv(rows).encode(errors="backslashreplace"))
    _tell(f"Summary: {summary}", delivery)
    return 2 if record.errors else 0


def _run_due(jobs: list[Job], record: _BatchRecord, inputs: set[object], delivery: Delivery) -> None:
    due = {job.file: job for job in jobs if record.is_due(job)}
    spared = inputs | {identity(path) for job in jobs if job.file not in due for path in files_written(job)}
    try:
        for job in due.values():
            record.remove_outputs(job, spared)
            _tell(f"solve {job.file}", delivery)
        if due:
            run_all(list(due.values()), delivery, record.add)
    finally:
        # Even after Ctrl-C.
        record.save()


def _tell(line: str, delivery: Delivery) -> None:
    if not delivery.quiet and not delivery.as_json:
        put(sys.stdout, f"{visible(line)}\n")


def _jobs(template: Job, files: list[str], target: str, quiet: bool) -> list[Job]:
    """A job for each file that netfix reads, unless it is a table that belongs to another."""
    # Excel keeps a file ~$NAME beside a workbook that is open.
    files = [path for path in files if not os.path.basename(path).startswith((".", "~$")) and not os.path.isdir(path)]
    tables = [path for path in files if _is_node_table(path)]
    networks = tuple(path for path in files if by_extension(path) and not _is_node_table(path))
    jobs = plan(template, networks, target, target) if networks else []
    used = {identity(path) for job in jobs for path in job.files_read()}
    for table in tables:
        if identity(table) in used or quiet:
            continue
        put(sys.stderr, f"warning: {visible(table)} is named as a node table, but no network uses it; it is skipped\n")
    return jobs


def _is_node_table(path: str) -> bool:
    return bool(_NODE_TABLE.search(path)) and any(format.takes_node_tables for format in by_extension(path))


def _name(job: Job) -> str:
    return os.path.basename(job.file)


def _digest_given(job: Job) -> str:
    """Changes with the version, the options, and the name or content of any input. Empty if one is a pipe."""
    if any(path == STDIN or is_stream(path) for path in job.files_read()):
        return ""
    contents = [(path, file_digest(path)) for path in job.files_read()]
    return digest(ascii((__version__, _options(job), contents)).encode()).hex()


def _options(job: Job) -> list[tuple[str, object]]:
    """All that is asked of a job, without how it is shown and run."""
    aside = ("held", "found", "screen", "as_json", "quiet", "has_second_core", "output", "result_stem")
    return [(name, value) for name, value in vars(job).items() if name not in aside]


def _read_record(path: str) -> dict[str, _Run]:
    """The last run of each input. A record that is missing or damaged counts as empty, so all is done again."""
    with suppress(InputError, ValueError, TypeError, AttributeError):
        runs = {name: _Run(*run) for name, run in json.loads(read_bytes(path)).items()}
        names = (os.path.normpath(name) for run in runs.values() for name in run.written.keys())  # noqa: SIM118
        if not any(os.path.isabs(name) or name.split(os.sep)[0] == os.pardir for name in names):
            return runs
    return {}


def _write_if_new(path: str, data: bytes) -> None:
    if not os.path.isfile(path) or read_bytes(path) != data:
        write_files({path: data})
