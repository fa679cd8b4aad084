"""The parts of a workbook that --sheet and --range choose."""

import re
from collections.abc import Collection
from dataclasses import dataclass

from netfix.base.errors import Place, refusal
from netfix.base.text import listed, quoted
from netfix.formats.options import ReadOptions
from netfix.formats.tables.grid import Address, Grid
from netfix.formats.tables.hints import or_a_map
from netfix.formats.workbook.book import Book
from netfix.formats.workbook.cells import Sheet, corners_of, is_within
from netfix.formats.workbook.repairing import ChosenRange


@dataclass(eq=False)
class Choice:
    """The grids to look for tables in: whole sheets, or ranges of them."""

    book: Book
    ranges: list[ChosenRange]
    grids: list[Grid]
    # Each option as typed, with its grids.
    asked: dict[str, list[Grid]]

    def has(self, title: str, cell: Address) -> bool:
        """Whether a cell of a chosen sheet is chosen."""
        ranges = [corners for own, corners in self.ranges if own in (title, None)]
        return not ranges or any(is_within(cell, *corners) for corners in ranges)

    def require_tables(self, used: Collection[Grid]) -> None:
        """Refuse a sheet or a range that was named and gives nothing."""
        for option, grids in self.asked.items():
            if not any(grid in used for grid in grids):
                hint = "leave it out, or name its columns, as in --column node=HEADER --column demand=HEADER"
                raise Place(self.book.name).refusal(f"{option} holds no table that netfix can use", or_a_map(hint))


def choose(book: Book, options: ReadOptions) -> Choice:
    ranges = {typed: _sheet_and_cells(book, typed) for typed in options.range}
    named = {typed: _title(book, typed) for typed in options.sheet}
    titles = list(dict.fromkeys([*named.values(), *(title for title, _ in ranges.values() if title)]))
    choice = Choice(book, list(ranges.values()), [], {f"--range {quoted(typed)}": [] for typed in ranges})
    for title in titles or book.parts:
        sheet = book.sheet(title)
        cuts = {typed: _cut(sheet, *corners) for typed, (own, corners) in ranges.items() if own in (title, None)}
        for typed, grid in cuts.items():
            choice.asked[f"--range {quoted(typed)}"].append(grid)
        choice.grids += cuts.values() or [sheet]
    for typed, title in named.items():
        choice.asked[f"--sheet {quoted(typed)}"] = [grid for grid in choice.grids if grid.name == title]
    return choice


def _title(book: Book, typed: str) -> str:
    if titles := book.titles_like(typed):
        return titles[0]
    hint = f"the sheets are {listed(list(map(quoted, book.parts)), 20)}"
    raise refusal(f"there is no sheet {quoted(typed)}", hint, book.name)


def _sheet_and_cells(book: Book, typed: str) -> ChosenRange:
    title, _, cells = typed.rpartition("!")
    try:
        corners = corners_of(cells.strip())
    except ValueError as error:
        raise refusal(f"--range is {quoted(typed)}", "write it as A1:F6, or as Sheet!A1:F6") from error
    return _title(book, re.sub(r"^'(.*)'$", r"\1", title)) if title else None, corners


def _cut(sheet: Sheet, first: Address, last: Address) -> Grid:
    rows = ((row, cells) for row, cells in sheet.cells.items() if first[0] <= row <= last[0])
    cells = {row: {column: text for column, text in own.items() if first[1] <= column <= last[1]} for row, own in rows}
    return Grid(sheet.name, {row: own for row, own in cells.items() if own}, sheet.place)
