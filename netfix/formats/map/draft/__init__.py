"""Drafts a map. It starts from what the strict reader finds, and goes on by which columns hold the same names."""

import os
import re
from collections.abc import Sequence
from pathlib import PurePath

from netfix.base.errors import InputError, Place, refusal
from netfix.base.text import quoted, visible
from netfix.formats.interface import File
from netfix.formats.map.draft.cutting import pieces_of
from netfix.formats.map.draft.planning import plan
from netfix.formats.map.draft.proposals import entry_text, unplaced_text
from netfix.formats.map.folder import path_in_folder
from netfix.formats.options import ReadOptions
from netfix.formats.paths import STDIN
from netfix.formats.source import Inputs
from netfix.formats.table import by_extension
from netfix.formats.workbook import open_tables
from netfix.formats.yaml import YAML

# A draft of more cells than this is not read on trial, which would take as long again.
_MOST_CELLS_ON_TRIAL = 50_000
# The lines of the draft move when the heading is put above it.
_ENTRY = re.compile(r", read by .*?the draft:\d+| \(read by .*?the draft:\d+\)")


def draft_map(paths: Sequence[str], folder: str | None = None, options: ReadOptions | None = None) -> str:
    """The text of a map for these files, which is to lie in `folder`."""
    options, inputs = options or ReadOptions(), Inputs()
    chosen = _usual_folder(paths) if folder is None else folder
    own = os.path.join(chosen, "the draft")
    names = {_name_in_map(path, own): path for path in paths}
    pieces = [
        each for name, path in names.items() for each in pieces_of(name, open_tables(File(path, options, inputs)))
    ]
    proposals, unplaced = plan(pieces)
    entries = [entry_text(each, _settings(options)) for each in proposals]
    entries += [unplaced_text(piece, why) for piece, why in unplaced.items()]
    body = "tables:\n" + "\n".join("".join(f"  {line}\n" for line in entry) for entry in entries)
    heading = ["A draft by netfix map. Read it once, and above all each line that says CHECK."]
    if folder is None and chosen:
        heading.append(f"Save it in {quoted(chosen, 300)}, since it names its files from there.")
    if not proposals:
        heading.append("CHECK: no arcs were found. They need two columns of names, or a matrix with names or amounts.")
    elif sum(len(each.rows) * len(each.columns) for each in pieces) <= _MOST_CELLS_ON_TRIAL:
        heading += _trial(own, body, inputs)
    return "".join(f"# {visible(line)}\n" for line in heading) + body


def _name_in_map(path: str, map_path: str) -> str:
    if path == STDIN or any(not format.takes_node_tables for format in by_extension(path)):
        raise refusal("a map reads text tables and workbooks, each in a file", "name those only", path)
    name = PurePath(os.path.relpath(path, os.path.dirname(map_path) or ".")).as_posix()
    path_in_folder(map_path, name, Place(path))
    return name


def _usual_folder(paths: Sequence[str]) -> str:
    """The current folder, if the files are named from it and lie in it. Otherwise the one that holds them all."""
    if not any(os.path.isabs(path) or os.pardir in PurePath(path).parts for path in paths):
        return ""
    common = os.path.commonpath([os.path.dirname(os.path.abspath(path)) for path in paths])
    return "" if common == os.getcwd() else common


def _settings(options: ReadOptions) -> list[str]:
    """The lines that every entry gets."""
    given = {"encoding": options.encoding, "decimal": {".": "point", ",": "comma"}.get(options.decimal or "")}
    return [f"{key}: {value}" for key, value in given.items() if value]


def _trial(path: str, text: str, inputs: Inputs) -> list[str]:
    """What reading the draft has to say."""
    inputs[path] = text.encode()
    try:
        faults, what = YAML.read(File(path, ReadOptions(), inputs)).doubts, "it is read with a doubt"
    except InputError as error:
        faults, what = list(error.faults), "it cannot be read yet"
    own = [fault._replace(file=None, line=None) if fault.file == path else fault for fault in faults[:3]]
    return [f"CHECK: {what}: {re.sub(_ENTRY, '', fault.as_warning())}".replace("netfix: ", "") for fault in own]
