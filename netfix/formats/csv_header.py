"""Finds the header of a CSV table and works out which column holds which key."""

import csv
import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from typing import Literal

from netfix.errors import Faults, refusal
from netfix.formats.keys import ALIASES, one_slip_apart, spellings, squeezed
from netfix.formats.options import ReadOptions
from netfix.formats.source import LINE_END, Source
from netfix.network import ARC_KEYS, NODE_KEYS
from netfix.text import listed, quoted

Shape = Literal["arcs", "nodes", "tree"]
KEYS: dict[Shape, tuple[str, ...]] = {
    "arcs": ARC_KEYS,
    "nodes": ("node", *NODE_KEYS),
    "tree": ("node", "parent", *NODE_KEYS, "id", "cost"),
}
_NEEDS: dict[Shape, set[str]] = {"arcs": {"from", "to"}, "tree": {"node", "parent"}, "nodes": {"node"}}
_UNIT = re.compile(r"\s*[(\[][^()\[\]]*[)\]]\s*$")
_TITLE_LINES = 200


@dataclass
class Header:
    shape: Shape
    separator: str
    cells: list[str]
    line: int
    # Where the first row after the header starts.
    end: int
    positions: dict[str, int] = field(default_factory=dict)
    # Columns that netfix does not use and that --ignore-column does not name.
    others: list[int] = field(default_factory=list)


def bare(cell: str) -> str:
    """A header without its unit, so that `Capacity (MW)` is a capacity."""
    return squeezed(_UNIT.sub("", cell[:200].lstrip("# ")))


def _key_of(cell: str, keys: Collection[str], options: ReadOptions) -> str | None:
    if squeezed(cell) in map(squeezed, options.ignore_column):
        return None
    mapped = {key: squeezed(header) for key, header in mapped_columns(options).items() if key in keys}
    if key := next((key for key, header in mapped.items() if header == squeezed(cell)), None):
        return key
    key = spellings(keys).get(bare(cell)) or ALIASES.get(bare(cell))
    return key if key in keys else None


def mapped_columns(options: ReadOptions) -> dict[str, str]:
    known = spellings({*KEYS["arcs"], *KEYS["tree"]})
    for key in options.column:
        if squeezed(key) not in known:
            raise refusal(
                f"--column names the key {quoted(key)}, which does not exist",
                f"write --column KEY=HEADER with one of {', '.join(sorted(known.values()))}",
            )
    return {known[squeezed(key)]: header for key, header in options.column.items()}


def _first_lines(text: str) -> Iterator[tuple[int, str, int]]:
    start = 0
    for number in range(1, _TITLE_LINES):
        match = LINE_END.search(text, start)
        yield number, text[start : match.start() if match else len(text)], match.end() if match else len(text)
        if not match:
            return
        start = match.end()


def find_header(source: Source, options: ReadOptions, shapes: tuple[Shape, ...]) -> Header:
    declared = re.match(r'"?sep=(.)"?[,;\t]*[\r\n]', source.text, re.IGNORECASE)
    separators = declared[1] if declared and declared[1] not in '"\r\n ' else ",;\t|"
    fallback, first_row = None, None
    for number, line, end in _first_lines(source.text):
        if (declared and number == 1) or len(line) > 100_000 or not line.strip():
            continue
        rows = [
            (separator, next(csv.reader([line], delimiter=separator, skipinitialspace=True)))
            for separator in separators
        ]
        rows.sort(key=lambda row: -len(row[1]))
        commented = line.lstrip().startswith("#")
        if not commented and first_row is None and sum(map(bool, rows[0][1])) > 1:
            first_row = Header(shapes[0], *rows[0], number, end)
        for separator, cells in rows:
            for shape in shapes:
                header = Header(shape, separator, [cell.strip() for cell in cells], number, end)
                if _is_header(header, options):
                    if not commented:
                        return header
                    fallback = header
    if fallback:
        return fallback
    if first_row and shapes == ("nodes",) and not first_row.cells[0].strip():
        return first_row
    seen = f"; the first row has {listed([quoted(cell) for cell in first_row.cells if cell], 8)}" if first_row else ""
    if shapes == ("nodes",):
        message, hint = (
            f'no header row with a "node" column{seen}',
            "add one, such as node,demand, or map yours with --column node=HEADER",
        )
    else:
        message = f'no header row with "from" and "to", or with "node" and "parent"{seen}'
        hint = (
            "add one, such as from,to,upper, or map yours with --column from=HEADER --column to=HEADER; "
            "a node table goes after --nodes"
        )
    raise refusal(message, hint, source.name, first_row.line if first_row else 1)


def _is_header(header: Header, options: ReadOptions) -> bool:
    keys = {_key_of(cell, KEYS[header.shape], options) for cell in header.cells} - {None}
    if header.shape != "arcs" and keys and (not header.cells[0] or "id" in map(bare, header.cells)):
        keys.add("node")
    return _NEEDS[header.shape] <= keys and sum(map(bool, header.cells)) + (not header.cells[0]) > 1


def assign_columns(header: Header, options: ReadOptions, file: str, faults: Faults) -> None:
    keys, cells = KEYS[header.shape], header.cells
    chosen = {key for key, name in mapped_columns(options).items() if squeezed(name) in map(squeezed, cells)}
    for position, cell in enumerate(cells):
        key = _key_of(cell, keys, options)
        if key in chosen and squeezed(cell) != squeezed(mapped_columns(options)[key]):
            key = None
        if key in header.positions:
            message = f"the columns {quoted(cells[header.positions[key]])} and {quoted(cell)} both stand for {key}"
            faults.add(
                message,
                f"choose one with --column {key}=HEADER, or drop one with --ignore-column HEADER",
                file,
                header.line,
            )
        elif key:
            header.positions[key] = position
        elif squeezed(cell) not in map(squeezed, options.ignore_column):
            header.others.append(position)
    if header.shape != "arcs" and "node" not in header.positions:
        position = next((at for at, cell in enumerate(cells) if bare(cell) == "id"), 0)
        header.positions = {key: at for key, at in header.positions.items() if at != position} | {"node": position}
        header.others = [at for at in header.others if at != position]

    lacking = {
        word: key for word, key in (spellings(keys) | ALIASES).items() if key in keys and key not in header.positions
    }
    for cell in (cells[position] for position in header.others):
        near = next((key for word, key in lacking.items() if len(word) > 3 and one_slip_apart(bare(cell), word)), None)
        if near and bare(cell) not in _ORDINARY_WORDS:
            hint = f"correct the header, or use --column {near}={quoted(cell)} or --ignore-column {quoted(cell)}"
            faults.add(f'the column {quoted(cell)} looks like a slip for "{near}"', hint, file, header.line)
    if header.shape == "nodes" and len(header.positions) == 1 and not faults.found:
        names = [quoted(cells[position]) for position in header.others if cells[position]]
        message = f"the node table has no column that netfix uses{f'; it has {listed(names, 8)}' if names else ''}"
        faults.add(message, "map one, as in --column demand=HEADER, or leave the table out", file, header.line)


# One letter from an alias, but words in their own right.
_ORDINARY_WORDS = {"height", "eight", "same", "game"}
