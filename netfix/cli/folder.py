"""Keeps a folder of repairs up to date with a folder of networks and models."""

import json
import os
import re
import sys
from collections.abc import Iterable
from contextlib import suppress
from typing import NamedTuple

from netfix import __version__
from netfix.base.errors import InputError, refusal
from netfix.base.files import digest, file_digest, identity, make_folder, write_files
from netfix.base.text import visible
from netfix.cli.batch import Delivery, run_all
from netfix.cli.job import Job
from netfix.cli.planning import ERROR_SUFFIX, RESULT_SUFFIX, files_read, files_written, plan, refuse_clashes
from netfix.cli.streams import put
from netfix.formats.paths import find_node_tables
from netfix.formats.source import read_bytes
from netfix.formats.table import by_extension
from netfix.report.json_in import parse_summaries
from netfix.report.tables import summary_csv

_NODE_TABLE = re.compile(r"\.nodes(?:\.\d+)?\.\w+$")


class _Run(NamedTuple):
    """What the output folder remembers of one input's last run."""

    # A digest of the options and of every file that was read.
    given: str
    # The digest of each file that was written, by its path within the output folder.
    written: dict[str, str]


def update_folder(template: Job, delivery: Delivery, source: str, target: str) -> int:
    """Solve what changed, and write the summary. Returns 2 if any file failed, otherwise 0."""
    if not os.path.isdir(source):
        raise refusal("this is not a folder", "name the folder that holds the networks", source)
    if os.path.exists(target) and os.path.samefile(source, target):
        raise refusal("OUT must be another folder than IN", "choose another", target)
    files = [os.path.join(source, name) for name in sorted(os.listdir(source))]
    jobs = _jobs(template, files, target, delivery.quiet)
    summary, record = os.path.join(target, "summary.csv"), os.path.join(target, ".netfix-batch")
    inputs = set(map(identity, (*files, *(path for job in jobs for path in files_read(job)))))
    refuse_clashes(jobs, inputs, (summary, record))
    make_folder(target)

    runs = _read_record(record)
    given = {job.file: _digest_given(job) for job in jobs}
    due = [job for job in jobs if runs.get(_name(job)) != (given[job.file], _written(job, target)) or _failed(job)]
    _remove_outdated(due, jobs, runs, target, inputs)
    for job in due if not delivery.quiet and not delivery.as_json else ():
        put(sys.stdout, f"solve {visible(job.file)}\n")
    try:
        code = run_all(due, delivery, make_folders=True) if due else 0
    finally:
        # Even after Ctrl-C. An input that was edited during the run must be done again.
        for job in due:
            is_current = given[job.file] == _digest_given(job)
            runs[_name(job)] = _Run(given[job.file] if is_current else "", _written(job, target))
        _write_if_new(record, json.dumps(runs).encode())

    saved = [f"{job.result_stem}{suffix}" for job in jobs for suffix in (RESULT_SUFFIX, ERROR_SUFFIX)]
    rows = [row for path in filter(os.path.isfile, saved) for row in parse_summaries(read_bytes(path), path)]
    _write_if_new(summary, summary_csv(rows).encode(errors="backslashreplace"))
    if not delivery.quiet and not delivery.as_json:
        put(sys.stdout, f"Summary: {visible(summary)}\n")
    return 2 if code == 2 else 0


def _jobs(template: Job, files: list[str], target: str, quiet: bool) -> list[Job]:
    """A job for each file that netfix reads, unless it is a table that belongs to another."""
    # Excel keeps a file ~$NAME beside a workbook that is open.
    files = [path for path in files if not os.path.basename(path).startswith((".", "~$")) and not os.path.isdir(path)]
    tables = [path for path in files if _is_node_table(path)]
    networks = tuple(path for path in files if by_extension(path) and not _is_node_table(path))
    jobs = plan(template, networks, target, target) if networks else []
    used = {identity(path) for job in jobs for path in files_read(job)}
    for table in (table for table in tables if identity(table) not in used and not quiet):
        put(sys.stderr, f"warning: {visible(table)} is named as a node table, but no network uses it; it is skipped\n")
    return jobs


def _is_node_table(path: str) -> bool:
    return bool(_NODE_TABLE.search(path)) and any(format.takes_node_tables for format in by_extension(path))


def _name(job: Job) -> str:
    return os.path.basename(job.file)


def _failed(job: Job) -> bool:
    return not os.path.isfile(f"{job.result_stem}{RESULT_SUFFIX}")


def _digest_given(job: Job) -> str:
    """Changes with the version, the options, and the name or content of any input."""
    contents = [(path, file_digest(path)) for path in files_read(job)]
    return digest(ascii((__version__, _options(job), contents)).encode()).hex()


def _options(job: Job) -> list[tuple[str, object]]:
    """All that is asked of a job, without how it is shown and run."""
    aside = ("held", "named", "screen", "as_json", "has_second_core", "output", "result_stem")
    return [(name, value) for name, value in vars(job).items() if name not in aside]


def _written(job: Job, target: str) -> dict[str, str]:
    """The job's outputs as they now stand."""
    return {os.path.relpath(path, target): found for path in files_written(job) if (found := file_digest(path))}


def _remove_outdated(due: list[Job], jobs: list[Job], runs: dict[str, _Run], target: str, inputs: set[object]) -> None:
    """Remove what earlier runs wrote for the due jobs, so that no old repair or node table passes for a new one."""
    planned = {identity(path) for job in jobs for path in files_written(job)}
    recorded = {os.path.join(target, name): content for run in runs.values() for name, content in run.written.items()}
    # Earlier versions kept only this file, and no list of what they wrote.
    is_unrecorded = not runs and os.path.isfile(os.path.join(target, ".options"))
    for job in due:
        tables = find_node_tables(job.output or "")
        earlier = [os.path.join(target, name) for name in runs.get(_name(job), _Run("", {})).written]
        strays = [path for path in earlier + tables if is_unrecorded or file_digest(path) == recorded.get(path, "")]
        _remove(path for path in strays if identity(path) not in planned and identity(path) not in inputs)
        _remove(files_written(job))


def _remove(paths: Iterable[str]) -> None:
    for path in paths:
        with suppress(OSError):
            os.unlink(path)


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
