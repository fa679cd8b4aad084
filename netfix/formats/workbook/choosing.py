"""The parts of a workbook that --sheet and --range choose."""

import re
from dataclasses import dataclass, field, replace

from netfix.base.errors import refusal
from netfix.base.text import listed, quoted
from netfix.formats.grids.grid import Address, Grid
from netfix.formats.options import ReadOptions
from netfix.formats.workbook.book import Book
from netfix.formats.workbook.cells import Sheet, corners_of, is_within
from netfix.formats.workbook.repairing import ChosenRange


@dataclass(eq=False)
class Selection:
    """The grids to look for tables in: whole sheets, or ranges of them."""

    ranges: list[ChosenRange] = field(default_factory=list)
    grids: list[Grid] = field(default_factory=list)
    # Each option as typed, with its grids.
    asked: dict[str, list[Grid]] = field(default_factory=dict)

    def has(self, title: str, cell: Address) -> bool:
        """Whether a cell of a chosen sheet is chosen."""
        ranges = [corners for own, corners in self.ranges if own in (title, None)]
        return not ranges or any(is_within(cell, *corners) for corners in ranges)

    @property
    def titles(self) -> list[str]:
        return list(dict.fromkeys(grid.name for grid in self.grids))


def select(book: Book, options: ReadOptions) -> Selection:
    ranges = {typed: _sheet_and_cells(book, typed) for typed in options.range}
    named = {typed: _title(book, typed) for typed in options.sheet}
    titles = list(dict.fromkeys([*named.values(), *(title for title, _ in ranges.values() if title)]))
    selection = Selection(list(ranges.values()), [], {f"--range {quoted(typed)}": [] for typed in ranges})
    for title in titles or book.parts:
        sheet = book.sheet(title)
        cuts = {typed: _cut(sheet, *corners) for typed, (own, corners) in ranges.items() if own in (title, None)}
        for typed, grid in cuts.items():
            selection.asked[f"--range {quoted(typed)}"].append(grid)
        selection.grids += cuts.values() or [sheet]
    for typed, title in named.items():
        selection.asked[f"--sheet {quoted(typed)}"] = [grid for grid in selection.grids if grid.name == title]
    return selection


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
    return replace(sheet, cells={row: own for row, own in cells.items() if own})
