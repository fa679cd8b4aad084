"""Cells by row and column, in which tables and matrices are still to be found."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import TypeAlias

from netfix.base.errors import Place
from netfix.formats.tables.rows import Rows

Address: TypeAlias = tuple[int, int]
# The texts by row and column.
Cells: TypeAlias = dict[int, dict[int, str]]
# For each table, the grid's row and column behind one of its rows and positions.
Addresses: TypeAlias = dict[Rows, Callable[[int, int], Address]]

_NO_CELLS: dict[int, str] = {}


@dataclass(eq=False)
class Grid:
    # What notes call it.
    name: str
    # Only the cells that hold something, stripped, in order.
    cells: Cells
    place: Callable[[int, int], Place]

    def at(self, row: int, column: int) -> str:
        return self.cells.get(row, _NO_CELLS).get(column, "")

    def runs(self, row: int) -> Iterator[range]:
        """The stretches of filled cells in a row."""
        cells = self.cells[row]
        for start in (column for column in cells if column - 1 not in cells):
            end = start
            while end in cells:
                end += 1
            yield range(start, end)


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


def transposed(cells: Cells) -> Cells:
    columns: Cells = defaultdict(dict)
    for row, own in cells.items():
        for column, text in own.items():
            columns[column][row] = text
    return dict(sorted(columns.items()))
