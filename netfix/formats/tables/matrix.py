"""Finds matrices in a grid: transportation tables, square matrices, and bare ones beside node tables."""

from collections.abc import Callable, Container, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice
from typing import NamedTuple

from netfix.formats.options import ReadOptions
from netfix.formats.tables.grid import Address, Grid, transposed
from netfix.formats.tables.headers import key_of, mapped_columns, states_something
from netfix.formats.tables.keys import is_amount, is_number, squeezed
from netfix.formats.tables.vocabulary import (
    DEMAND_MARGINS,
    NO_ARC,
    SUPPLY_MARGINS,
    is_descriptive,
    is_total,
    names_a_margin,
)
from netfix.model.network import DEMAND_KEYS, NODE_KEYS, SUPPLY_KEYS

# The looser forms are looked for only among this many rows, so that a long table is refused quickly.
_FIRST_ROWS = 500


@dataclass(eq=False)
class Matrix:
    # Sources run down it. If they run across in the file, this is the file's grid transposed.
    grid: Grid
    # The row and the column that hold the names, and those that hold the cells. Any margins come right after.
    top: int
    left: int
    rows: range
    columns: range
    has_margins: bool
    # Neither margins nor the same names down and across show that it is a matrix: node tables must.
    is_bare: bool = False
    is_transposed: bool = False
    # The column after the supplies holds the cost of one unit of each.
    has_supply_costs: bool = False

    @property
    def last(self) -> Address:
        """Its last cell in `grid`."""
        return self.rows[-1] + self.has_margins, self.columns[-1] + self.has_margins + self.has_supply_costs

    def in_file(self, row: int, column: int) -> Address:
        return (column, row) if self.is_transposed else (row, column)

    @property
    def corners(self) -> tuple[Address, Address]:
        """Its first and last cell in the file."""
        return self.in_file(self.top, self.left), self.in_file(*self.last)

    def filled(self) -> Iterator[Address]:
        """The filled cells that hold its numbers, margins included."""
        columns = range(self.columns[0], self.last[1] + 1)
        for row in range(self.rows[0], self.last[0] + 1):
            yield from ((row, column) for column in self.grid.cells.get(row, ()) if column in columns)


class Margins(NamedTuple):
    """Tests for the header of the supplies and for the label of the demands."""

    supply: Callable[[str], bool]
    demand: Callable[[str], bool]


_PLAIN_MARGINS = Margins(
    partial(names_a_margin, margins=SUPPLY_MARGINS), partial(names_a_margin, margins=DEMAND_MARGINS)
)


def margin_key(text: str, keys: Container[str], options: ReadOptions) -> str | None:
    """Which of the keys --column gives to this label."""
    named = (key for key, labels in mapped_columns(options).items() if squeezed(text) in map(squeezed, labels))
    return next((key for key in named if key in keys), None)


def loose_margins(options: ReadOptions) -> Margins:
    """Margins that may also be named by --column."""

    def test(keys: Container[str], plain: Callable[[str], bool]) -> Callable[[str], bool]:
        return lambda text: plain(text.rstrip(": ")) or bool(options.column and margin_key(text, keys, options))

    return Margins(test(SUPPLY_KEYS, _PLAIN_MARGINS.supply), test(DEMAND_KEYS, _PLAIN_MARGINS.demand))


def find_matrices(grid: Grid, taken: Container[Address] = ()) -> list[Matrix]:
    """The matrices with plainly named margins, and the square ones. `taken` has the cells that belong to tables."""

    def at(top: int, run: range) -> Matrix | None:
        if len(run) < 2 or ((top - 1, run[0]) in taken and (top, run[0]) in taken):
            return None
        # Nodes called `start` and `end` make the top of a square look like the header of a table.
        with_margins = None if (top, run[0]) in taken else _with_margins(grid, top, run, _PLAIN_MARGINS)
        return with_margins or _square(grid, top, run)

    return _search(grid, at)


def find_loose_matrices(grid: Grid, options: ReadOptions) -> list[Matrix]:
    """The transportation tables that are transposed or have loose margins. For when nothing plainer is found."""
    margins = loose_margins(options)
    found = _search(grid, lambda top, run: _with_margins(grid, top, run, margins), _FIRST_ROWS)
    texts = {text for cells in islice(grid.cells.values(), _FIRST_ROWS) for text in cells.values()}
    if found or not any(map(margins.demand, texts)):
        return found
    turned = Grid(grid.name, transposed(grid.cells), lambda row, column: grid.place(column, row))
    found = _search(turned, lambda top, run: _with_margins(turned, top, run, margins), _FIRST_ROWS)
    return [replace(matrix, is_transposed=True) for matrix in found]


def find_bare_matrices(grid: Grid, options: ReadOptions) -> list[Matrix]:
    """The blocks of numbers that have names down and across, and nothing more."""
    return _search(grid, lambda top, run: _bare(grid, top, run, options), _FIRST_ROWS)


def with_supply_costs(matrix: Matrix, options: ReadOptions) -> Matrix:
    """The matrix with the column after its supplies, if that is headed `supply_cost` or --column names it so."""
    grid, (bottom, right) = matrix.grid, matrix.last
    if not matrix.has_margins or not key_of(grid.at(matrix.top, right + 1), ("supply_cost",), options):
        return matrix
    has_numbers = all(is_number(grid.at(row, right + 1) or "0") for row in matrix.rows)
    is_named = "supply_cost" in mapped_columns(options)
    return replace(matrix, has_supply_costs=(has_numbers or is_named) and not is_number(grid.at(bottom, right + 1)))


def _search(grid: Grid, at: Callable[[int, range], Matrix | None], rows: int | None = None) -> list[Matrix]:
    """Try each run of filled cells as a matrix's top row, but for those within a matrix."""
    found: list[Matrix] = []
    for row in islice(grid.cells, rows):
        around = [matrix for matrix in found if row in matrix.rows]
        for run in grid.runs(row):
            is_inside = any(run[0] <= matrix.columns[-1] and matrix.left <= run[-1] for matrix in around)
            if not is_inside and (matrix := at(row, run)):
                found.append(matrix)
    return found


def _with_margins(grid: Grid, top: int, run: range, margins: Margins) -> Matrix | None:
    for right in (column for column in run[1:] if margins.supply(grid.at(top, column))):
        # The corner may be empty, and labels may stand further left.
        for left in (run[0] - 1, *run[:2]):
            bottom = top + 1
            while (label := grid.at(bottom, left)) and not margins.demand(label):
                bottom += 1
            if label and bottom > top + 1 and right > left + 1:
                return Matrix(grid, top, left, range(top + 1, bottom), range(left + 1, right), has_margins=True)
    return None


def _square(grid: Grid, top: int, run: range) -> Matrix | None:
    for left in (run[0] - 1, run[0]):
        columns = range(left + 1, run[-1] + 1)
        rows, across = range(top + 1, top + 1 + len(columns)), {grid.at(top, column) for column in columns}
        if len(across) == len(columns) > 1 and all(grid.at(row, left) in across for row in rows):
            below = grid.at(rows[-1] + 1, left)
            is_whole = not below or is_total(below) or not any(grid.at(rows[-1] + 1, column) for column in columns)
            if is_whole and len({grid.at(row, left) for row in rows}) == len(rows):
                return Matrix(grid, top, left, rows, columns, has_margins=False)
    return None


def _bare(grid: Grid, top: int, run: range, options: ReadOptions) -> Matrix | None:
    left = run[0] - 1 if grid.at(top + 1, run[0] - 1) else run[0]
    columns = range(left + 1, run[-1] + 1 - is_total(grid.at(top, run[-1])))
    across = [grid.at(top, column) for column in columns]
    if not across or len(set(across)) < len(across) or any(is_number(grid.at(top - 1, at)) for at in columns):
        return None
    # Under a full row it is a row of some table.
    if all(grid.at(top - 1, column) for column in (left, *columns)) and any(map(is_number, across)):
        return None
    # A node may well be called B. Under an empty corner it may also be called X, or Cap Ferrat.
    words = [name for name in across if len(name) > 1]
    if any(key_of(name, (*NODE_KEYS, "cost"), options) for name in words):
        return None
    if grid.at(top, left) and (states_something(words, options) or all(map(is_descriptive, across))):
        return None
    if not all(is_amount(text := grid.at(top + 1, column)) or text.lower() in NO_ARC for column in columns):
        return None
    down: set[str] = set()
    while (label := grid.at(top + 1 + len(down), left)) and not is_total(label):
        if label in down or _PLAIN_MARGINS.demand(label) or _PLAIN_MARGINS.supply(label):
            return None
        down.add(label)
    matrix = Matrix(grid, top, left, range(top + 1, top + 1 + len(down)), columns, has_margins=False, is_bare=True)
    return matrix if down and any(is_amount(grid.at(*cell)) for cell in matrix.filled()) else None
