"""Finds matrices in a grid: transportation tables, square matrices, and bare ones beside node tables."""

from collections.abc import Callable, Container, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice
from typing import NamedTuple

from netfix.formats.grids.blocks import Cover
from netfix.formats.grids.grid import Address, Cells, Grid, transposed
from netfix.formats.grids.layout import ListLayout
from netfix.formats.options import ReadOptions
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
FIRST_ROWS = 500
_TITLE_ROWS = 20


@dataclass(eq=False)
class View(Grid):
    """A grid as the search for matrices sees it: closed up, or transposed."""

    of: Grid
    # From its own row and column to those of that grid.
    origin: Callable[[int, int], Address]


@dataclass(eq=False)
class MatrixLayout:
    # Sources run down it. If they run across in the file, it is transposed.
    view: View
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
        """Its last cell in `view`."""
        if not self.has_margins:
            return self.rows[-1], self.columns[-1]
        return self.rows.stop, self.columns.stop + 1 if self.has_supply_costs else self.columns.stop

    @property
    def grid(self) -> Grid:
        return self.view.of

    @property
    def corners(self) -> tuple[Address, Address]:
        """Its first and last cell in the file."""
        return self.view.origin(self.top, self.left), self.view.origin(*self.last)

    @property
    def sources(self) -> dict[int, str]:
        return {row: self.view.at(row, self.left) for row in self.rows}

    @property
    def sinks(self) -> dict[int, str]:
        return {column: self.view.at(self.top, column) for column in self.columns}

    @property
    def cover(self) -> Cover:
        (top, left), (bottom, right) = self.corners
        names = {self.view.origin(row, self.left): name for row, name in self.sources.items()}
        names |= {self.view.origin(self.top, column): name for column, name in self.sinks.items()}
        down = {row: name for (row, column), name in names.items() if column == left}
        across = {column: name for (row, column), name in names.items() if row == top}
        return Cover(range(top, bottom + 1), frozenset(range(left, right + 1)), down, across)

    def filled(self) -> Iterator[Address]:
        """The filled cells that hold its numbers, margins included."""
        columns = range(self.columns[0], self.last[1] + 1)
        for row in range(self.rows[0], self.last[0] + 1):
            yield from ((row, column) for column in self.view.row(row) if column in columns)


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


def _loose_margins(options: ReadOptions) -> Margins:
    """Margins that may end in a colon, or be named by --column."""

    def test(keys: Container[str], plain: Callable[[str], bool]) -> Callable[[str], bool]:
        return lambda text: plain(text.rstrip(": ")) or bool(options.column and margin_key(text, keys, options))

    return Margins(test(SUPPLY_KEYS, _PLAIN_MARGINS.supply), test(DEMAND_KEYS, _PLAIN_MARGINS.demand))


def find_matrices(grid: Grid, lists: Sequence[ListLayout] = (), rows: int | None = None) -> list[MatrixLayout]:
    """The matrices with plainly named margins, and the square ones, but for those within the `lists`.

    They must start among the first `rows`, if that is given.
    """
    view = _closed_up(grid)

    def at(top: int, run: range) -> MatrixLayout | None:
        row, column = view.origin(top, run[0])
        around = [each for each in lists if each.has((row, column))]
        if len(run) < 2 or any(each.top < row for each in around):
            return None
        # Nodes called `start` and `end` make the top of a square look like the header of a list.
        with_margins = None if around else _with_margins(view, top, run, _PLAIN_MARGINS)
        return with_margins or _square(view, top, run)

    return _search(view, at, rows)


def find_loose_matrices(grid: Grid, options: ReadOptions) -> list[MatrixLayout]:
    """The transportation tables that are transposed or have loose margins. For when nothing plainer is found."""
    view, margins = _closed_up(grid), _loose_margins(options)
    found = _search(view, partial(_with_margins, view, margins=margins), FIRST_ROWS)
    texts = {text for cells in islice(view.cells.values(), FIRST_ROWS) for text in cells.values()}
    if found or not any(map(margins.demand, texts)):
        return found
    turned = _view(grid, transposed(view.cells), lambda row, column: view.origin(column, row))
    found = _search(turned, partial(_with_margins, turned, margins=margins, labels=_TITLE_ROWS), FIRST_ROWS)
    return [replace(matrix, is_transposed=True) for matrix in found]


def find_bare_matrices(grid: Grid, options: ReadOptions) -> list[MatrixLayout]:
    """The blocks of numbers that have names down and across, and nothing more."""
    view = _closed_up(grid)
    return _search(view, partial(_bare, view, options=options), FIRST_ROWS)


def _view(grid: Grid, cells: Cells, origin: Callable[[int, int], Address]) -> View:
    return View(
        grid.name, cells, lambda row, column: grid.place(*origin(row, column)), grid, origin, is_text=grid.is_text
    )


def _closed_up(grid: Grid) -> View:
    """In text, comments, rules and empty lines part nothing, unless a header or a note follows numbers there."""
    if not grid.is_text:
        return _view(grid, grid.cells, lambda row, column: (row, column))
    lines, has_numbers = [0], False
    for row, own in grid.content.items():
        is_apart = has_numbers and row > lines[-1] + 1 and not all(map(_is_cell, list(own.values())[1:]))
        if is_apart or row in grid.breaks:
            lines.append(0)
            has_numbers = False
        lines.append(row)
        has_numbers = has_numbers or any(map(is_amount, own.values()))
    cells = {at: grid.cells[row] for at, row in enumerate(lines) if row}
    return _view(grid, cells, lambda row, column: (lines[row], column))


def _is_cell(text: str) -> bool:
    return is_amount(text) or text.lower() in NO_ARC


def with_supply_costs(matrix: MatrixLayout, options: ReadOptions) -> MatrixLayout:
    """The matrix with the column after its supplies, if that is headed `supply_cost` or --column names it so."""
    grid = matrix.view
    bottom, right = matrix.last
    if not matrix.has_margins or not key_of(grid.at(matrix.top, right + 1), ("supply_cost",), options):
        return matrix
    has_numbers = all(is_number(grid.at(row, right + 1) or "0") for row in matrix.rows)
    is_named = "supply_cost" in mapped_columns(options)
    return replace(matrix, has_supply_costs=(has_numbers or is_named) and not is_number(grid.at(bottom, right + 1)))


def _search(grid: Grid, at: Callable[[int, range], MatrixLayout | None], rows: int | None = None) -> list[MatrixLayout]:
    """Try each run of filled cells as a matrix's top row, but for those within a matrix."""
    found: list[MatrixLayout] = []
    for row in islice(grid.cells, rows):
        around = [matrix for matrix in found if row in matrix.rows]
        for run in grid.runs(row):
            is_inside = any(run[0] <= matrix.columns[-1] and matrix.left <= run[-1] for matrix in around)
            if not is_inside and (matrix := at(row, run)):
                found.append(matrix)
    return found


def _with_margins(grid: View, top: int, run: range, margins: Margins, labels: int = 1) -> MatrixLayout | None:
    for right in (column for column in run[1:] if margins.supply(grid.at(top, column))):
        # The corner may be empty, and so many `labels` may stand further left.
        for left in (run[0] - 1, *run[: labels + 1]):
            if not _starts_with_cells(grid, top, range(left + 1, right)):
                continue
            bottom = top + 1
            while (label := grid.at(bottom, left)) and not margins.demand(label):
                bottom += 1
            if label and bottom > top + 1:
                return MatrixLayout(grid, top, left, range(top + 1, bottom), range(left + 1, right), has_margins=True)
    return None


def _starts_with_cells(grid: View, top: int, columns: range) -> bool:
    """Whether more than names stand under these headers. It spares a long list the search for a last margin."""
    return any(_is_cell(grid.at(top + step, column)) for step in range(1, _TITLE_ROWS) for column in columns)


def _square(grid: View, top: int, run: range) -> MatrixLayout | None:
    for left in (run[0] - 1, run[0]):
        columns = range(left + 1, run[-1] + 1)
        rows, across = range(top + 1, top + 1 + len(columns)), {grid.at(top, column) for column in columns}
        if len(across) == len(columns) > 1 and all(grid.at(row, left) in across for row in rows):
            below = grid.at(rows[-1] + 1, left)
            is_whole = not below or is_total(below) or not any(grid.at(rows[-1] + 1, column) for column in columns)
            if is_whole and len({grid.at(row, left) for row in rows}) == len(rows):
                return MatrixLayout(grid, top, left, rows, columns, has_margins=False)
    return None


def _bare(grid: View, top: int, run: range, options: ReadOptions) -> MatrixLayout | None:
    left = run[0] - 1 if grid.at(top + 1, run[0] - 1) else run[0]
    columns = range(left + 1, run[-1] if is_total(grid.at(top, run[-1])) else run.stop)
    if not _are_names(grid, top, left, columns, options):
        return None
    if not all(_is_cell(grid.at(top + 1, column)) for column in columns):
        return None
    down: set[str] = set()
    while (label := grid.at(top + 1 + len(down), left)) and not is_total(label):
        if label in down or _PLAIN_MARGINS.demand(label) or _PLAIN_MARGINS.supply(label):
            return None
        down.add(label)
    rows = range(top + 1, top + 1 + len(down))
    matrix = MatrixLayout(grid, top, left, rows, columns, has_margins=False, is_bare=True)
    return matrix if down and any(is_amount(grid.at(*cell)) for cell in matrix.filled()) else None


def _are_names(grid: Grid, top: int, left: int, columns: range, options: ReadOptions) -> bool:
    """Whether these cells may be the names across a matrix, and are neither data nor the headers of a list."""
    across = [grid.at(top, column) for column in columns]
    above = [grid.at(top - 1, column) for column in columns]
    if not across or len(set(across)) < len(across) or any(map(is_number, above)):
        return False
    # Under a full row it is a row of some table.
    if grid.at(top - 1, left) and all(above) and any(map(is_number, across)):
        return False
    # A node may well be called B. Under an empty corner it may also be called X, or Cap Ferrat.
    words = [name for name in across if len(name) > 1]
    if any(key_of(name, (*NODE_KEYS, "cost"), options) for name in words):
        return False
    return not grid.at(top, left) or not (states_something(words, options) or all(map(is_descriptive, across)))
