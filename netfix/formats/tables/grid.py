"""Cells by row and column, in which tables and matrices are still to be found."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import TypeAlias

from netfix.base.errors import Place
from netfix.formats.tables.keys import is_number as is_number
from netfix.formats.tables.rows import Rows

Address: TypeAlias = tuple[int, int]
# For each table, the grid's row and column behind one of its rows and positions.
Addresses: TypeAlias = dict[Rows, Callable[[int, int], Address]]

_NO_CELLS: dict[int, str] = {}


@dataclass(eq=False)
class Grid:
    # What notes call it.
    name: str
    # Only the cells that hold something, stripped, in order.
    cells: dict[int, dict[int, str]]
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


def cell_name(row: int, column: int) -> str:
    """A cell as a spreadsheet names it. Both count from 1."""
    letters = ""
    while column > 0:
        column, letter = divmod(column - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return f"{letters or 'A'}{row}"


def range_name(first: Address, last: Address) -> str:
    return cell_name(*first) if first == last else f"{cell_name(*first)}:{cell_name(*last)}"
