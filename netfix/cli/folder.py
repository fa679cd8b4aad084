"""Keeps a folder of repairs up to date with a folder of networks."""

import os
import sys
from contextlib import suppress

from netfix.base.errors import refusal
from netfix.base.files import make_folder, write_files
from netfix.base.text import visible
from netfix.cli.batch import ERROR_SUFFIX, RESULT_SUFFIX, Delivery, plan, run_all
from netfix.cli.job import Job
from netfix.cli.streams import put
from netfix.formats.source import read_bytes
from netfix.formats.table import by_extension
from netfix.report.json_in import parse_summaries
from netfix.report.tables import summary_csv


def update_folder(template: Job, delivery: Delivery, source: str, target: str) -> int:
    """Solve what changed, and write the summary. Returns 2 if any file failed, otherwise 0."""
    if not os.path.isdir(source):
        raise refusal("this is not a folder", "name the folder that holds the networks", source)
    make_folder(target)
    if os.path.samefile(source, target):
        raise refusal("OUT must be another folder than IN", "choose another", target)
    options = os.path.join(target, ".options")
    _write_if_new(options, repr((template.goal, template.reading, template.engine, template.time_limit)).encode())
    networks = [os.path.join(source, name) for name in sorted(os.listdir(source)) if _is_network(source, name)]
    stems = {network: os.path.join(target, os.path.basename(network)) for network in networks}

    due = [
        network for network in networks if _is_due(stems[network] + RESULT_SUFFIX, options, *template.inputs(network))
    ]
    for network in due:
        if not delivery.quiet and not delivery.as_json:
            put(sys.stdout, f"solve {visible(network)}\n")
        # An old repair must not pass for that of a file which now has none.
        for outdated in (stems[network], stems[network] + RESULT_SUFFIX):
            with suppress(OSError):
                os.unlink(outdated)
    code = run_all(plan(template, tuple(due), target, target), delivery, make_folders=True) if due else 0

    saved = [stem + suffix for stem in stems.values() for suffix in (RESULT_SUFFIX, ERROR_SUFFIX)]
    rows = [row for path in filter(os.path.isfile, saved) for row in parse_summaries(read_bytes(path), path)]
    summary = os.path.join(target, "summary.csv")
    _write_if_new(summary, summary_csv(rows).encode(errors="backslashreplace"))
    if not delivery.quiet and not delivery.as_json:
        put(sys.stdout, f"Summary: {visible(summary)}\n")
    return 2 if code == 2 else 0


def _is_network(folder: str, name: str) -> bool:
    # Excel keeps a file ~$NAME beside a workbook that is open.
    is_aside = name.startswith((".", "~$")) or ".nodes." in name
    return bool(by_extension(name)) and not is_aside and not os.path.isdir(os.path.join(folder, name))


def _is_due(result: str, *inputs: str) -> bool:
    try:
        return max(os.stat(path).st_mtime_ns for path in inputs) > os.stat(result).st_mtime_ns
    except OSError:
        return True


def _write_if_new(path: str, data: bytes) -> None:
    if not os.path.isfile(path) or read_bytes(path) != data:
        write_files({path: data})
