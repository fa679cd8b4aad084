"""Transportation tables, and square matrices of capacities."""

from collections.abc import Callable, Container, Iterator, Sequence
from dataclasses import dataclass

from netfix.base.errors import Faults
from netfix.base.text import listed, quoted
from netfix.formats.options import ReadOptions
from netfix.formats.tables.grid import Address, Addresses, Grid
from netfix.formats.tables.headers import Header, Shape
from netfix.formats.tables.keys import bare, is_total, words_of
from netfix.formats.tables.rows import Rows, read_rows
from netfix.formats.tables.values import Dialect
from netfix.model.table import Column, Table

_SUPPLY = {"supply", "supplies", "capacity", "capacities", "available", "availability"}
_DEMAND = {"demand", "demands", "requirement", "requirements", "required"}
NO_ARC = ("", "-", "--", "–", "—", "x", "×")


@dataclass(eq=False)
class Matrix:
    grid: Grid
    # The row and the column that hold the names, and those that hold the cells. Any margins come right after.
    top: int
    left: int
    rows: range
    columns: range
    has_margins: bool

    @property
    def corners(self) -> tuple[Address, Address]:
        return (self.top, self.left), (self.rows[-1] + self.has_margins, self.columns[-1] + self.has_margins)

    def numbers(self) -> Table:
        """The texts of all its numbers, for telling the decimal mark."""
        (_, _), (bottom, right) = self.corners
        cells = [
            (row, column) for row in range(self.rows[0], bottom + 1) for column in range(self.columns[0], right + 1)
        ]
        texts = Column.of(self.grid.at(*cell) for cell in cells)
        return Table(len(cells), {"a cell": texts}, None, lambda at, key: self.grid.place(*cells[at]))


def find_matrices(grid: Grid, taken: Container[Address] = ()) -> Iterator[Matrix]:
    """`taken` has the cells that belong to tables."""
    found: list[Matrix] = []
    for row in grid.cells:
        for run in grid.runs(row):
            is_inside = any(
                row in matrix.rows and run[0] <= matrix.columns[-1] and matrix.left <= run[-1] for matrix in found
            )
            if len(run) < 2 or is_inside or ((row - 1, run[0]) in taken and (row, run[0]) in taken):
                continue
            # Nodes called `start` and `end` make the top of a square look like the header of a table.
            if matrix := _square(grid, row, run) if (row, run[0]) in taken else _either(grid, row, run):
                found.append(matrix)
                yield matrix


def _either(grid: Grid, top: int, run: range) -> Matrix | None:
    return _with_margins(grid, top, run) or _square(grid, top, run)


def _names(text: str, margin: set[str]) -> bool:
    """`Supply`, `Supply (t)` and `Plant capacity`, but no node called `Demand 2`."""
    words = words_of(text) if text[0].isalpha() else []
    return bare(text) in margin if len(words) < 2 else len(words) == 2 and words[1] in margin


def names_demands(text: str) -> bool:
    return _names(text, _DEMAND)


def _with_margins(grid: Grid, top: int, run: range) -> Matrix | None:
    for right in (column for column in run[1:] if _names(grid.at(top, column), _SUPPLY)):
        # The corner may be empty, and labels may stand further left.
        for left in (run[0] - 1, *run[:2]):
            bottom = top + 1
            while (label := grid.at(bottom, left)) and not names_demands(label):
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


def matrix_rows(matrix: Matrix, dialect: Dialect, options: ReadOptions, faults: Faults) -> Addresses:
    """The matrix as a table of arcs, and its margins as a table of nodes."""
    grid, top, left = matrix.grid, matrix.top, matrix.left
    key = options.matrix or ("cost" if matrix.has_margins else "upper")
    sources = {row: grid.at(row, left) for row in matrix.rows}
    sinks = {column: grid.at(top, column) for column in matrix.columns}
    # Source 1 and destination 1 of a transportation table are two places.
    shared = set(sources.values()) & set(sinks.values()) if matrix.has_margins else set()
    sinks = {column: f"{name} (destination)" if name in shared else name for column, name in sinks.items()}
    cells = [(row, column) for row in sources for column in sinks if grid.at(row, column).lower() not in NO_ARC]

    def table(shape: Shape, texts: dict[str, list[str]], address: Callable[[int, int], Address]) -> Addresses:
        header = Header(shape, list(texts), grid.place(top, left), positions={key: at for at, key in enumerate(texts)})
        columns = dict(enumerate(map(Column.of, texts.values())))
        rows = Rows(header, grid.name, len(columns[0].codes), columns, lambda row, at: grid.place(*address(row, at)))
        return {read_rows(rows, lambda _: dialect, faults): address}

    arcs = {"from": [sources[row] for row, _ in cells], "to": [sinks[column] for _, column in cells]}
    tables = table("arcs", arcs | {key: [grid.at(*cell) for cell in cells]}, lambda row, at: cells[row])
    notes = next(iter(tables)).notes
    notes.append(
        f"The cells of the matrix are read as {'costs' if key == 'cost' else 'capacities'}; --matrix changes that."
    )
    if shared:
        notes.append(f"A destination that shares its name with a source is another node: {listed(sorted(shared))}.")
    if not matrix.has_margins:
        return tables
    bottom, right = matrix.corners[1]
    margins: Sequence[Address] = [*((row, right) for row in sources), *((bottom, column) for column in sinks)]
    names, amounts = [*sources.values(), *sinks.values()], [grid.at(*cell) for cell in margins]
    for name, cell in ((name, cell) for name, cell in zip(names, margins, strict=True) if not grid.at(*cell)):
        faults.add_at(grid.place(*cell), f"{quoted(name)} has no supply or demand", "write its amount, or 0")
    supplies, demands = amounts[: len(sources)] + [""] * len(sinks), [""] * len(sources) + amounts[len(sources) :]
    return tables | table(
        "nodes", {"node": names, "supply_max": supplies, "demand": demands}, lambda row, at: margins[row]
    )
