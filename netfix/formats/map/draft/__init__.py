"""Drafts a map. It goes by content before headers: which columns and header rows hold the same names."""

import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import PurePath

from netfix.base.errors import InputError, Place, refusal
from netfix.base.text import quoted, visible
from netfix.formats.interface import File
from netfix.formats.map.draft.blocks import Block, blocks_of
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
    names = {PurePath(os.path.relpath(path, chosen or ".")).as_posix(): path for path in paths}
    own = os.path.join(chosen, "the draft")
    for name, path in names.items():
        if path == STDIN or any(not format.takes_node_tables for format in by_extension(path)):
            raise refusal("a map reads text tables and workbooks, each in a file", "name those only", path)
        path_in_folder(own, name, Place(path))
    blocks = [block for name, path in names.items() for block in _blocks(name, File(path, options, inputs))]
    proposals, unplaced = plan(blocks)
    settings = [
        f"{key}: {value}"
        for key, value in (
            ("encoding", options.encoding),
            ("decimal", {".": "point", ",": "comma"}.get(options.decimal or "")),
        )
        if value
    ]
    entries = [
        *(entry_text(each, settings) for each in proposals),
        *(unplaced_text(*pair) for pair in unplaced.items()),
    ]
    body = "tables:\n" + "\n".join("".join(f"  {line}\n" for line in entry) for entry in entries)
    heading = ["A draft by netfix map. Read it once, and above all each line that says CHECK."]
    if folder is None and chosen:
        heading.append(f"Save it in {quoted(chosen, 300)}, since it names its files from there.")
    if not proposals:
        heading.append("CHECK: no arcs were found. They need two columns of names, or a matrix with names or amounts.")
    elif sum(len(block.rows) * len(block.columns) for block in blocks) <= _MOST_CELLS_ON_TRIAL:
        heading += _trial(own, body, inputs)
    return "".join(f"# {visible(line)}\n" for line in heading) + body


def _usual_folder(paths: Sequence[str]) -> str:
    """The current folder, if the files are named from it and lie in it. Otherwise the one that holds them all."""
    if not any(os.path.isabs(path) or os.pardir in PurePath(path).parts for path in paths):
        return ""
    common = os.path.commonpath([os.path.dirname(os.path.abspath(path)) for path in paths])
    return "" if common == os.getcwd() else common


def _blocks(name: str, file: File) -> Iterator[Block]:
    opened = open_tables(file)
    grids = {title: grid for title, grid in opened.grids().items() if grid.cells}
    for title, grid in grids.items():
        titles = [*filter(None, [title]), PurePath(name).stem]
        for block in blocks_of(name, title if len(grids) > 1 else None, grid, titles):
            yield replace(block, is_computed=opened.is_computed)


def _trial(path: str, text: str, inputs: Inputs) -> list[str]:
    """What reading the draft has to say."""
    inputs[path] = text.encode()
    try:
        faults, what = YAML.read(File(path, ReadOptions(), inputs)).doubts, "it is read with a doubt"
    except InputError as error:
        faults, what = list(error.faults), "it cannot be read yet"
    own = [fault._replace(file=None, line=None) if fault.file == path else fault for fault in faults[:3]]
    return [f"CHECK: {what}: {re.sub(_ENTRY, '', fault.as_warning())}".replace("netfix: ", "") for fault in own]
