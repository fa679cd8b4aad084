"""Plans the jobs for the files named, and every file that they will write."""

import os
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from netfix.base.errors import refusal
from netfix.base.files import descriptor_of, identity, is_stream, protect_inputs
from netfix.base.text import visible
from netfix.cli.job import Job
from netfix.formats.paths import STDIN, node_table_path
from netfix.formats.table import by_extension

RESULT_SUFFIX, ERROR_SUFFIX = ".result.json", ".error.json"
_WORKBOOKS = (".xlsx", ".xlsm")


def plan(template: Job, files: tuple[str, ...], out_dir: str | None, results_dir: str | None) -> list[Job]:
    """A job for each network or model among the files."""
    networks = _networks_among(files, template)
    _refuse_conflicting_outputs(template, networks, out_dir, results_dir)
    if template.in_place:
        _require_own_files(networks, template)
    template = replace(template, output=_dash(template.output), flows=_dash(template.flows), html=_dash(template.html))
    jobs = [
        replace(
            template,
            file=file,
            output=os.path.join(out_dir, name) if out_dir else template.output,
            into_folder=bool(out_dir),
            result_stem=results_dir and os.path.join(results_dir, name),
        )
        for file, name in zip(networks, _distinct_names(networks), strict=True)
    ]
    if out_dir:
        _set_maps_apart(jobs)
    return jobs


def _networks_among(files: tuple[str, ...], template: Job) -> list[str]:
    """A pattern such as *.csv also catches node tables, the tables that a map names, and the earlier version."""
    tables = {_spelled_out(table) for file in files for table in template.further(file).paths}
    networks = [file for file in files if _spelled_out(file) not in tables] or list(files)
    if not template.since:
        return networks
    return [file for file in networks if _spelled_out(file) != _spelled_out(template.since)] or networks


def _refuse_conflicting_outputs(
    template: Job, networks: list[str], out_dir: str | None, results_dir: str | None
) -> None:
    for option, path in (("-o", template.output), ("--flows", template.flows), ("--html", template.html)):
        if path and len(networks) > 1:
            message = f"{option} takes one input, and {len(networks)} are named"
            raise refusal(message, "run them one at a time, or use --out-dir")
    destinations = [given for given in (template.output, out_dir, template.in_place) if given]
    if len(destinations) > 1:
        raise refusal("-o, --out-dir and --in-place exclude each other", "keep one of them")
    if STDIN in networks and (template.in_place or out_dir or results_dir):
        raise refusal("standard input has no file name to write under", "use -o FILE, or name the input file")


def _spelled_out(path: str) -> str:
    """One spelling of a path. A link to a file is another input, so only the folder's links are followed."""
    folder, name = os.path.split(path)
    return os.path.normcase(os.path.join(os.path.realpath(folder), name))


def _dash(path: str | None) -> str | None:
    return STDIN if path and descriptor_of(path) == 1 else path


def _require_own_files(networks: list[str], template: Job) -> None:
    """Under --in-place no file may be written for two inputs, since the second repair would undo the first."""
    users: dict[object, str] = {}
    for network in networks:
        for path in (network, *template.further(network).paths):
            if is_stream(path) and not os.path.isdir(path):
                raise refusal("this is no ordinary file, so --in-place cannot replace it", "use -o FILE", path)
            if (file := identity(path)) in users:
                both = "twice" if users[file] == network else f"for both {visible(users[file])} and {visible(network)}"
                message = f"--in-place would write this file {both}"
                raise refusal(message, "name each file once, and give each its own node table, or use --out-dir", path)
            users[file] = network


def _distinct_names(files: list[str]) -> list[str]:
    """Each file's own name; for files that share one, as much of the path as tells them apart."""
    paths = list(map(os.path.abspath, files))
    sharing: dict[str, set[str]] = {}
    for path in paths:
        sharing.setdefault(os.path.basename(path).casefold(), set()).add(os.path.dirname(path))
    return [os.path.relpath(path, os.path.commonpath(sharing[os.path.basename(path).casefold()])) for path in paths]


def _set_maps_apart(jobs: list[Job]) -> None:
    """Give a map a subfolder if another input writes one of its files too, as scenarios that share a table do."""
    writers = Counter(path.casefold() for job in jobs for path in repaired_files(job))
    for job in jobs:
        is_shared = any(writers[path.casefold()] > 1 for path in repaired_files(job))
        if job.output and is_shared and job.further(job.file).are_named:
            job.output = os.path.join(os.path.splitext(job.output)[0], os.path.basename(job.output))


def repaired_files(job: Job) -> list[str]:
    """Where the repaired input goes. In a folder it keeps its format, so its further files are known too."""
    if not job.output or not job.into_folder:
        return [job.output] if job.output else []
    tables, are_named = job.further(job.file)
    if are_named:
        source, target = os.path.dirname(job.file) or os.curdir, os.path.dirname(job.output)
        return [job.output, *(os.path.join(target, os.path.relpath(path, source)) for path in tables)]
    is_workbook = job.file.lower().endswith(_WORKBOOKS)
    extensions = [".csv" if is_workbook and not table.lower().endswith(_WORKBOOKS) else None for table in tables]
    return [job.output, *(node_table_path(job.output, *table) for table in enumerate(extensions, 1))]


def result_files(job: Job) -> list[str]:
    """Where the JSON is saved: that of an answer, then that of an error."""
    return [job.result_stem + suffix for suffix in (RESULT_SUFFIX, ERROR_SUFFIX)] if job.result_stem else []


def files_written(job: Job) -> list[str]:
    """All that the job may write or remove, except under --in-place."""
    paths = (*repaired_files(job), job.flows, job.html, *result_files(job))
    return [path for path in paths if path and path != STDIN]


def refuse_clashes(jobs: list[Job], inputs: set[object], reserved: Sequence[str] = ()) -> None:
    """Refuse a plan in which an output is an input, or two go to one file. `reserved` are the run's own outputs."""
    writers = {identity(path): "netfix's own use" for path in reserved}
    protect_inputs(reserved, inputs)
    # A file that is named twice gets the same outputs twice.
    jobs = list({_spelled_out(job.file): job for job in jobs}.values())
    for job in jobs:
        paths = files_written(job)
        for path in paths:
            if job.into_folder and identity(path) in inputs:
                hint = "write to another folder, or put a copy in place of any link into this one"
                raise refusal("this is an input, and netfix will not overwrite it unasked", hint, path)
        protect_inputs(paths, inputs)
        for path in paths:
            if (other := writers.setdefault(identity(path), job.file)) != job.file:
                message = f"this file would be written for both {visible(other)} and {visible(job.file)}"
                raise refusal(message, "rename one input, or move it to another folder; nothing was written", path)
    for job in jobs:
        if job.into_folder and job.output:
            _refuse_strange_node_table(job, writers)


def _refuse_strange_node_table(job: Job, writers: dict[object, str]) -> None:
    """A repaired table of arcs must not come to lie beside another input's node table."""
    assert job.output
    if not any(format.takes_node_tables for format in by_extension(job.output)):
        return
    for table in (node_table_path(job.output, len(repaired_files(job)), extension) for extension in (None, ".csv")):
        if other := writers.get(identity(table)):
            message = f"this file, for {visible(other)}, would be read as the node table of {visible(job.output)}"
            raise refusal(message, "rename one input; nothing was written", table)
