"""Puts new numbers into a text table, in the style of the old ones: into their cells, or into new rows."""

import csv
import io
from collections.abc import Iterator

from netfix.base.errors import refusal
from netfix.formats.csv.grid import TextGrid
from netfix.formats.csv.records import cell_pattern, record_at
from netfix.formats.source import LINE_END, Source, Splice
from netfix.formats.tables.build import TableEdits
from netfix.formats.tables.decimals import in_style_of, unmistakable
from netfix.formats.tables.joining import Spot
from netfix.formats.tables.keys import NAME_KEYS
from netfix.formats.tables.rows import Rows
from netfix.formats.tables.values import spelled
from netfix.model.table import Value


def cell_splice(source: Source, grid: TextGrid, spot: Spot, value: Value, mark: str) -> Splice:
    """The edit that writes the value with this decimal mark."""
    text, separator, cell = source.text, grid.separator, spot.rows.address(spot.row, spot.position)
    start, end, is_quoted = (*grid.spans[cell], False) if grid.spans else _field_at(source, separator, *cell)
    old = text[start:end].strip()
    start = text.index(old, start)
    end = start + len(old)
    new = in_style_of(old, spelled(spot.key, value, spot.rows.dialect), mark)
    # The old number may have been what showed the file's decimal mark, or itself as doubtful as the new one.
    if (separator != "," or mark == "," or "," in new) and unmistakable(old, mark) == old:
        new = unmistakable(new, mark)
    if not grid.spans:
        return start, end, f'"{new}"' if not is_quoted and separator in new else new
    # Keep the later columns where they are, as far as the spaces allow.
    while len(new) > end - start and text[max(start - 3, 0) : start] == "   ":
        start -= 1
    return start, end, new.rjust(end - start)


def _field_at(source: Source, separator: str, line: int, column: int) -> tuple[int, int, bool]:
    """Where the content of a field starts and ends, and whether it stands in quotes."""
    at = source.line_starts[line - 1]
    for done in range(column):
        if done and source.text[at - 1 : at] != separator:
            raise refusal("the row is too short to take its repair", "fill it up with separators", source.name, line)
        cell = cell_pattern(separator).match(source.text, at)
        assert cell
        at = cell.end() + 1
    assert cell
    return (*cell.span(2), False) if cell[1] is None else (*cell.span(1), True)


def has_room(grid: TextGrid, rows: Rows) -> bool:
    """Whether a list among other tables has its lines to itself, so that it can grow down and to the right."""
    if grid.spans or rows.is_matrix or rows.address(0, 0)[1] > 1:
        return False
    lines = range(rows.header.place.line or 1, rows.address(rows.size - 1, 0)[0] + 1)
    return all(column <= len(rows.header.cells) for line in lines for column in grid.row(line))


def added_rows(source: Source, separator: str, rows: Rows, edits: TableEdits, mark: str) -> Iterator[Splice]:
    """The new rows below the last one, and a period column if there is none yet."""
    period, added = edits.added(rows)
    text = source.text
    width = len(rows.header.cells)
    ending = first[0] if (first := LINE_END.search(text)) else "\n"
    if period == width:
        yield _new_last_cell(source, separator, rows.header.place.line or 1, width, rows.header.new_period)
        yield from (_new_last_cell(source, separator, rows.address(row, 0)[0], width, "") for row in range(rows.size))
    numbers = {position for key, position in rows.header.positions.items() if key not in NAME_KEYS}
    stream = io.StringIO()
    usual = csv.writer(stream, delimiter=separator, lineterminator=ending)
    all_quoted = csv.writer(stream, delimiter=separator, lineterminator=ending, quoting=csv.QUOTE_ALL)
    for cells in added:
        texts = [cells.get(at, "") for at in range(max(width, period + 1))]
        for at in numbers:
            texts[at] = unmistakable(in_style_of("", texts[at], mark), mark)
        (all_quoted if texts[0].startswith("#") else usual).writerow(texts)
    line = rows.address(rows.size - 1, 0)[0]
    last = record_at(text, source.line_starts[line - 1], line, separator)
    assert last
    yield last.end, last.end, ("" if text[last.end - 1] in "\r\n" else ending) + stream.getvalue()


def _new_last_cell(source: Source, separator: str, line: int, width: int, cell: str) -> Splice:
    record = record_at(source.text, source.line_starts[line - 1], line, separator)
    assert record
    end = record.end
    while source.text[end - 1] in "\r\n":
        end -= 1
    if len(record.cells) > width:
        # A spreadsheet fills each line up to the widest table.
        end = _field_at(source, separator, line, width + 1)[0]
    if separator in cell or '"' in cell:
        cell = '"' + cell.replace('"', '""') + '"'
    return end, end, separator * (width + 1 - len(record.cells)) + cell
