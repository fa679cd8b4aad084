"""What a table's cells mean beyond their text: merged cells, rows of totals, and formulas."""

from collections.abc import Sequence

from netfix.base.errors import Fault, InputError
from netfix.formats.grids.grid import Address
from netfix.formats.tables.keys import NAME_KEYS
from netfix.formats.tables.rows import Rows
from netfix.formats.workbook.book import Book
from netfix.formats.workbook.cells import Sheet, corners_of

_CALCULATE = "open the workbook in Excel or LibreOffice, let it calculate, and save it; or type the value"


def without_totals(book: Book, title: str, rows: Sequence[int], columns: Sequence[int]) -> list[int]:
    """The rows that are not the totals row of an Excel table in these columns, whatever its label says."""
    totals = {
        table.last[0]
        for table in book.tables
        if table.sheet == title and table.totals_rows and table.first[1] <= columns[-1] and columns[0] <= table.last[1]
    }
    return [row for row in rows if row not in totals]


def sheet_of(book: Book, rows: Rows) -> Sheet:
    return book.sheet(rows.header.place.sheet or "")


def inspect_cells(book: Book, tables: Sequence[Rows]) -> None:
    """Refuse the tables' cells that have no value, and add a doubt for those whose value may mislead."""
    problems: list[Fault] = []
    for rows in tables:
        sheet = sheet_of(book, rows)
        if not (sheet.formulas or sheet.problems or sheet.merged):
            continue
        read = rows.cells_read()
        problems += [sheet.place(*cell).fault(why, _CALCULATE) for cell, why in sheet.problems.items() if cell in read]
        results = [cell for cell in sheet.formulas if cell in read]
        if results and all(sheet.at(*cell) == "0" for cell in results):
            message = "every formula in the table has the saved value 0, as when a script wrote it"
            rows.doubts.append(sheet.place(*results[0]).fault(message, _CALCULATE))
        if cells := next((cells for cells in sheet.merged if _is_unclear(sheet, cells, read)), None):
            message = f"the merged cells {cells} count as one value and some empty cells"
            rows.doubts.append(sheet.place(*corners_of(cells)[0]).fault(message, "unmerge them, and fill each in"))
    if problems:
        raise InputError(*problems)


def _is_unclear(sheet: Sheet, merged: str, read: dict[Address, str]) -> bool:
    """Whether merged cells cover a cell that is read. An amount may hold for each row, or for all together."""
    (top, left), (bottom, right) = corners_of(merged)
    below, beside = (top + 1, left), (top, left + 1)
    if not (text := sheet.at(top, left)):
        return False
    is_filled_in = read.get(below) in NAME_KEYS and sheet.at(*below) in ("", text)
    return (right > left and beside in read) or (bottom > top and below in read and not is_filled_in)
