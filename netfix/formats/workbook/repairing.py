"""Writes a repair into a workbook's tables: new values in their cells, and new rows for single periods."""

import re
from collections.abc import Collection, Mapping, Sequence
from decimal import Decimal
from itertools import product
from typing import TypeAlias

from netfix.base.errors import Fault, Place
from netfix.base.text import listed, quoted
from netfix.formats.grids.grid import Address, range_name
from netfix.formats.tables.build import TableEdits
from netfix.formats.tables.keys import NAME_KEYS
from netfix.formats.tables.rows import Rows
from netfix.formats.tables.values import spelled
from netfix.formats.workbook.book import Book
from netfix.formats.workbook.cells import BookCell, ExcelTable, Sheet, corners_of, is_within
from netfix.formats.workbook.editing import Edited, content_of, edited
from netfix.formats.workbook.markup import as_attribute, bytes_of, text_of
from netfix.formats.workbook.number_formats import Look, number_text
from netfix.formats.workbook.patching import Content
from netfix.formats.workbook.rounding import TEXT_IS_NOT_ADDED, is_number_as_text
from netfix.formats.workbook.shown import sheet_of

# A range that the user chose: its sheet, or None for every sheet, and its corners.
ChosenRange: TypeAlias = tuple[str | None, tuple[Address, Address]]

_LAST_CELL = (2**20, 2**14)
_ADDS_ROWS = "the repair adds rows for single periods"
_EXTENT = re.compile(r"""(<(?:\w+:)?(table|autoFilter)\s[^>]*?(?<=\s)ref\s*=\s*["'])([A-Z]+\d+:[A-Z]+\d+)""")


def repaired(book: Book, edits: Mapping[Rows, TableEdits], ranges: Sequence[ChosenRange] = ()) -> Edited:
    """The workbook with the edits in its tables. Every other cell that they were read from keeps its value."""
    cells: dict[str, dict[Address, str | Content]] = {}
    as_text: list[Place] = []
    for rows, own in edits.items():
        if not (own.cells or own.new_rows):
            continue
        address, sheet = rows.address, sheet_of(book, rows)
        contents = {
            address(spot.row, spot.position): content_of(spelled(spot.key, value, rows.dialect))
            for spot, value in own.cells.items()
        }
        as_text += [sheet.place(*cell) for cell, content in contents.items() if _is_text(content)]
        if own.new_rows:
            added = _added_cells(book, edits, rows, own)
            _require_room(book, rows, added, ranges)
            contents |= added
            amounts = {address(0, at)[1] for key, at in rows.header.positions.items() if key not in NAME_KEYS}
            as_text += [sheet.place(*cell) for cell in added if cell[1] in amounts and _is_text(added[cell])]
            last = max(row for row, _ in added), max(column for _, column in added)
            book = _with_longer_table(book, sheet, address(rows.size - 1, 0), last, rows.header.new_period)
        cells.setdefault(sheet.name, {}).update(contents)
    done = edited(book, cells, _formulas_read(book, edits))
    return done._replace(warnings=[*_text_warnings(as_text), *done.warnings])


def _is_text(content: Content) -> bool:
    return isinstance(content.value, str) and is_number_as_text(content.value)


def _text_warnings(places: list[Place]) -> list[Fault]:
    if not places:
        return []
    cells = listed([f"{place.sheet}!{place.cell}" for place in places], 5)
    return [Place(places[0].file).fault(f"the repair is stored as text in {cells}", TEXT_IS_NOT_ADDED)]


def _formulas_read(book: Book, tables: Collection[Rows]) -> set[BookCell]:
    """The cells that the tables were read from, on the sheets that have formulas."""
    held: set[BookCell] = set()
    for rows in tables:
        if not (sheet := sheet_of(book, rows)).formulas or not rows.size:
            continue
        cells = set(rows.cells_read())
        if rows.header.shape == "arcs" and rows.is_matrix:
            # In a matrix the names and the empty cells count too.
            lines, columns = zip(*cells, strict=True)
            first = (rows.header.place.line or 1, corners_of(rows.header.place.cell or "A1")[0][1])
            cells.update(cell for cell in sheet.formulas if is_within(cell, first, (max(lines), max(columns))))
        held.update((sheet.name, *cell) for cell in cells)
    return held


def _added_cells(book: Book, tables: Collection[Rows], rows: Rows, edits: TableEdits) -> dict[Address, Content]:
    """The cells of the new rows below a table, and the header of a new period column."""
    sheet = sheet_of(book, rows)
    period, added = edits.added(rows)
    bottom, left = rows.address(rows.size - 1, 0)
    keys = {at: key for key, at in rows.header.positions.items()} | {period: "period"}
    labels = {key: _labels(book, tables, rows, key) for key in keys.values() if key in NAME_KEYS}
    cells = {}
    for row, texts in enumerate(added, bottom + 1):
        for at, text in texts.items():
            style = sheet.styles.get((bottom, left + at), "0")
            plain = content_of(text, "0" if book.looks.get(style) is Look.DATE else style)
            cells[row, left + at] = labels.get(keys[at], {}).get(text, plain)
    if period == len(rows.header.cells):
        top = rows.header.place.line or 1
        cells[top, left + period] = Content(rows.header.new_period, sheet.styles.get((top, left + period - 1)))
    return cells


def _labels(book: Book, tables: Collection[Rows], first: Rows, key: str) -> dict[str, Content]:
    """How the tables store each name under a key, so that a date stays a date. The `first` table has the last word."""
    labels = {}
    for rows in (*tables, first):
        if key not in rows.header.positions:
            continue
        sheet = sheet_of(book, rows)
        for cell in (rows.address(row, rows.header.positions[key]) for row in rows.kept):
            value = sheet.values.get(cell)
            style = sheet.styles.get(cell, "0")
            text = sheet.at(*cell)
            # A Strict workbook may store a date with no format to show that it is one.
            if isinstance(value, Decimal) and book.looks.get(style) is not Look.DATE:
                value = value if number_text(float(value)) == text else text
            labels[text] = Content(value, style)
    return labels


def _require_room(book: Book, rows: Rows, added: Mapping[Address, Content], ranges: Sequence[ChosenRange]) -> None:
    """Refuse new cells that would cover or touch others, or that the same options would not read."""
    sheet, address, place = sheet_of(book, rows), rows.address, rows.header.place
    bottom, left = address(rows.size - 1, 0)
    top = place.line or 1
    width = len(rows.header.cells)
    last = max(added)[0], max(left + width - 1, *(column for _, column in added))
    room = list(product(range(bottom + 1, last[0] + 2), range(left, left + width)))
    if last[1] == left + width:
        room += product(range(top, last[0] + 1), (last[1], last[1] + 1))
    if (
        rows.is_matrix
        or not is_within(last, (1, 1), _LAST_CELL)
        or any(sheet.at(*cell) or cell in sheet.formulas for cell in room)
        or any(is_within(cell, *corners) for corners in _taken(book, sheet, bottom) for cell in added)
    ):
        raise place.refusal(
            f"{_ADDS_ROWS}, and there is no room for them around this table",
            f"clear the cells below and beside {range_name((top, left), (bottom, left + width - 1))}, "
            "any row of totals too, or write the repair as CSV",
        )
    _require_chosen(place, (top, left), last, [each for each in ranges if each[0] in (sheet.name, None)])


def _taken(book: Book, sheet: Sheet, bottom: int) -> list[tuple[Address, Address]]:
    """The merged cells, the rows of totals, and the Excel tables that start below this row."""
    taken = [corners_of(cells) for cells in sheet.merged]
    taken += [(table.first, table.last) for table in _tables_on(book, sheet) if table.first[0] > bottom]
    taken += [((table.last[0], table.first[1]), table.last) for table in _tables_on(book, sheet) if table.totals_rows]
    return taken


def _require_chosen(place: Place, corner: Address, last: Address, ranges: Sequence[ChosenRange]) -> None:
    """Refuse a table that would grow out of the --range that holds its corner."""
    chosen = [each for each in ranges if is_within(corner, *each[1])]
    if chosen and not any(is_within(last, *corners) for _, corners in chosen):
        title, (first, end) = chosen[0]
        wider = (f"{title}!" if title else "") + range_name(first, (max(end[0], last[0]), max(end[1], last[1])))
        raise place.refusal(
            f"{_ADDS_ROWS}, and they would lie outside --range {range_name(first, end)}",
            f"widen that range to {quoted(wider)}, or write the repair as CSV",
        )


def _tables_on(book: Book, sheet: Sheet) -> list[ExcelTable]:
    return [table for table in book.tables if table.sheet == sheet.name]


def _with_longer_table(book: Book, sheet: Sheet, inside: Address, corner: Address, header: str) -> Book:
    """Stretch the Excel table and the filter that hold the cell `inside` out to the last new row and column."""
    bottom, right = corner

    def stretched(match: re.Match[str]) -> str:
        first, last = corners_of(match[3])
        if not first[0] <= inside[0] <= last[0] or first[1] > right or last[1] < inside[1]:
            return match[0]
        is_new = right == last[1] + 1 and not sheet.at(first[0], right)
        return match[1] + range_name(first, (max(last[0], bottom), right if is_new else last[1]))

    parts = {sheet.part: bytes_of(_EXTENT.sub(stretched, text_of(book.package.parts[sheet.part])))}
    for table in _tables_on(book, sheet):
        xml = _EXTENT.sub(stretched, text_of(book.package.parts[table.part]))
        extent = _EXTENT.search(xml)
        is_wider = extent and corners_of(extent[3])[1][1] > table.last[1]
        parts[table.part] = bytes_of(_with_column(xml, header, len(table.columns) + 1) if is_wider else xml)
    return book.with_parts(book.package.replacing(parts), {})


def _with_column(table: str, header: str, count: int) -> str:
    """An Excel table's XML with one more column, which makes `count`."""
    ids = re.findall(r"""<(?:\w+:)?tableColumn\s[^>]*?(?<=\s)id\s*=\s*["'](\d+)""", table)
    column = f'tableColumn id="{max(map(int, ids), default=0) + 1}" name="{as_attribute(header)}"/>'
    table = re.sub(r"</(\w+:|)tableColumns\s*>", lambda end: f"<{end[1]}{column}{end[0]}", table)
    return re.sub(r"""(<(?:\w+:)?tableColumns\s+count\s*=\s*["'])\d+""", rf"\g<1>{count}", table)
