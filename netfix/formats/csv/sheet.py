"""One CSV file as columns of text."""

import re
from collections.abc import Sequence

from netfix.base.errors import Fault, Faults, Place, refusal
from netfix.base.text import counted, quoted
from netfix.formats.csv.grid import lines_above
from netfix.formats.csv.records import Heading, records_after
from netfix.formats.options import ReadOptions
from netfix.formats.source import Source
from netfix.formats.tables import quick
from netfix.formats.tables.headers import Header, assign_columns, key_of, states_something
from netfix.formats.tables.hints import or_a_map
from netfix.formats.tables.keys import is_number
from netfix.formats.tables.parsing import read_rows
from netfix.formats.tables.rows import Rows
from netfix.formats.tables.values import text_dialect
from netfix.model.table import Column

# The wanted columns by position, and the line on which each row starts.
Cut = tuple[dict[int, Column[str]], Sequence[int]]


def read_sheet(source: Source, heading: Heading, options: ReadOptions, faults: Faults) -> tuple[Rows, Sequence[int]]:
    """The table, and the line on which each row starts."""
    name, doubts = source.name, list[Fault]()
    if (line := heading.record.line) > 1:
        above = lines_above(source, heading.separator, line)
        heading.header.above = next((own for row, own in above.cells.items() if above.lines[row] == line - 1), {})
    assign_columns(heading.header, options, faults)
    cells, lines = _quick_cells(source.text, heading) or _careful_cells(source, heading, faults, doubts)
    rows = Rows(
        heading.header, quoted(name, 300)[1:-1], len(lines), cells, lambda row, at: Place(name, lines[row]), True
    )
    rows.doubts += doubts
    return read_rows(rows, lambda texts: text_dialect(texts, heading.separator, options), faults), lines


def _quick_cells(text: str, heading: Heading) -> Cut | None:
    header, start = heading.header, heading.record.end
    if not quick.is_worthwhile(text) or ("#" in text and re.compile(r"[\r\n]\s*#").search(text, start - 1)):
        return None
    ends = [header.positions[key] for key in ("from", "to") if key in header.positions]
    groups = [[position] for position in header.wanted if position not in ends]
    cells = quick.split_columns(text[start:], heading.separator, len(header.cells), [*groups, ends] if ends else groups)
    if cells is None:
        return None
    names = cells[ends[0] if ends else header.positions["node"]]
    # A blank name may be an empty row, which only the careful reader skips.
    if not all(map(str.strip, names.values)):
        return None
    return cells, range(heading.record.next_line, heading.record.next_line + len(names.codes))


def _careful_cells(source: Source, heading: Heading, faults: Faults, doubts: list[Fault]) -> Cut:
    header, name, width = heading.header, source.name, len(heading.header.cells)
    named = max(position for position, cell in enumerate(header.cells) if cell) + 1
    rows: list[list[str]] = []
    lines: list[int] = []
    hashed: list[int] = []
    short: list[int] = []
    blank = 0
    for number, cells, commented, _, _ in records_after(source, heading):
        if commented:
            if not named <= len(cells) <= width:
                continue
            hashed.append(len(rows))
        elif not cells[0].strip() and not "".join(cells).strip():
            blank = number
            continue
        elif blank and number == blank + 1 and header.shape == "arcs" and _heads_nodes(cells):
            hint = or_a_map("move it to a file of its own, and name that with --nodes")
            raise refusal("a table of nodes begins here, below the arcs", hint, name, number)
        if len(cells) != width:
            if "".join(cells[width:]).strip():
                hint = or_a_map(f"put quotes around a name or number that holds {quoted(heading.separator)}")
                faults.add(f"the row has {len(cells)} cells, but the header has {width}", hint, name, number)
                continue
            if len(cells) < named:
                short.append(number)
            cells = (cells + [""] * width)[:width]
        rows.append(cells)
        lines.append(number)
    if short and short[-1] == lines[-1] and source.text[-1] not in "\r\n" and len(short) == 1:
        hint = "it may be cut off; if it is whole, end the last line"
        faults.add("the file ends in the middle of a row", hint, name, short[-1])
    elif short:
        message = f"{counted(len(short), 'row')} with fewer cells than the header; the missing cells count as empty"
        doubts.append(Fault(message, "see that no cell has slipped into another column", name, short[0]))
    if comments := _commented_out(header, rows, hashed):
        message = f"{counted(len(comments), 'row')} starting with # skipped"
        doubts.append(Fault(message, "if # begins a name, put it in quotes", name, lines[min(comments)]))
        rows = [cells for row, cells in enumerate(rows) if row not in comments]
        lines = [line for row, line in enumerate(lines) if row not in comments]
    return {at: Column.of([row[at] for row in rows]) for at in header.wanted}, lines


def _heads_nodes(cells: list[str]) -> bool:
    options, words = ReadOptions(), [text for cell in cells[1:] if len(text := cell.strip()) > 1]
    is_header = key_of(cells[0], ("node",), options) and states_something(words, options)
    return bool(is_header) and not any(map(is_number, map(str.strip, cells)))


def _commented_out(header: Header, rows: list[list[str]], hashed: list[int]) -> set[int]:
    """Full rows that start with # are comments, unless all rows do or other columns use that name."""
    if not hashed or len(hashed) == len(rows):
        return set()
    elsewhere = [header.positions[key] for key in ("from", "to", "parent") if header.positions.get(key)]
    names = {row[position].strip() for row in rows for position in elsewhere}
    return {row for row in hashed if rows[row][0].strip() not in names}
