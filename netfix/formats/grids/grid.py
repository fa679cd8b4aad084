"""Cells by row and column, in which tables are still to be found. Both count from 1, in text as on a sheet."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from netfix.base.errors import Fault, Place

Address: TypeAlias = tuple[int, int]
# The texts by row and column.
Cells: TypeAlias = dict[int, dict[int, str]]

_NO_CELLS: dict[int, str] = {}
_RANGE = re.compile(r"\$?([A-Z]{1,3})\$?([1-9]\d{0,8})?(?::\$?([A-Z]{1,3})\$?([1-9]\d{0,8})?)?", re.IGNORECASE)


@dataclass(eq=False)
class Grid:
    # What notes call it.
    name: str
    # Only the cells that hold something, stripped, in order.
    cells: Cells
    place: Callable[[int, int], Place]
    is_text: bool = field(default=False, kw_only=True)
    # In text, the lines that start with # and with no name.
    commented: set[int] = field(default_factory=set, kw_only=True)
    # In aligned text, the lines whose words do not stand under those of the header before them.
    breaks: set[int] = field(default_factory=set, kw_only=True)

    @property
    def content(self) -> Cells:
        """The cells that are no comments."""
        if not self.commented:
            return self.cells
        return {row: own for row, own in self.cells.items() if row not in self.commented}

    def row(self, row: int) -> dict[int, str]:
        return self.cells.get(row, _NO_CELLS)

    def at(self, row: int, column: int) -> str:
        return self.cells.get(row, _NO_CELLS).get(column, "")

    def texts(self, rows: Sequence[int], column: int, key: str | None) -> list[str]:
        """The texts of a column in ascending rows, as its key is to read them."""
        cells = self.cells
        return [cells.get(row, _NO_CELLS).get(column, "") for row in rows]

    def runs(self, row: int) -> Iterator[range]:
        """The stretches of filled cells in a row."""
        cells = self.cells[row]
        if cells and max(cells) - min(cells) < len(cells):
            yield range(min(cells), max(cells) + 1)
            return
        for start in (column for column in cells if column - 1 not in cells):
            end = start
            while end in cells:
                end += 1
            yield range(start, end)


class Extent(NamedTuple):
    """A rectangle such as A3:D9. A side that is None reaches as far as the cells do."""

    top: int = 1
    left: int = 1
    bottom: int | None = None
    right: int | None = None

    def __str__(self) -> str:
        return f"{column_name(self.left)}{self.top}:{column_name(self.right or self.left)}{self.bottom or ''}"


@dataclass(eq=False)
class Region:
    """The part of a grid that one table takes: its header, if it has one, its rows and its columns."""

    grid: Grid
    top: int | None
    rows: Sequence[int]
    columns: range
    doubts: list[Fault] = field(default_factory=list, kw_only=True)

    @property
    def corners(self) -> tuple[Address, Address]:
        edges = [*filter(None, [self.top]), *self.rows[:1], *self.rows[-1:]]
        return (min(edges), self.columns[0]), (max(edges), self.columns[-1])

    @property
    def extent(self) -> Extent:
        first, last = self.corners
        return Extent(*first, *last)

    @property
    def headers(self) -> list[str]:
        return list(map(self.header, self.columns))

    def header(self, column: int) -> str:
        return self.grid.at(self.top, column) if self.top else ""

    def place(self, row: int, column: int) -> Place:
        return self.grid.place(row, column)


def column_name(column: int) -> str:
    """A column as a spreadsheet names it, counted from 1."""
    letters = ""
    while column > 0:
        column, letter = divmod(column - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return letters or "A"


def cell_name(row: int, column: int) -> str:
    return f"{column_name(column)}{row}"


def range_name(first: Address, last: Address) -> str:
    return cell_name(*first) if first == last else f"{cell_name(*first)}:{cell_name(*last)}"


def parse_range(text: str) -> Extent | None:
    """The range written as `A3:D9`, `A3:D`, `A:D` or `B2`, or None."""
    if not (match := _RANGE.fullmatch(text.strip())):
        return None
    left, top, right, bottom = match.groups() if match[3] else match.group(1, 2, 1, 2)
    found = Extent(int(top or 1), _column_number(left), int(bottom) if bottom else None, _column_number(right))
    return found if found.top <= (found.bottom or found.top) and found.left <= (found.right or 0) else None


def _column_number(letters: str) -> int:
    return sum(26**power * (ord(letter) - ord("A") + 1) for power, letter in enumerate(reversed(letters.upper())))


def transposed(cells: Cells) -> Cells:
    columns: Cells = defaultdict(dict)
    for row, own in cells.items():
        for column, text in own.items():
            columns[column][row] = text
    return dict(sorted(columns.items()))
