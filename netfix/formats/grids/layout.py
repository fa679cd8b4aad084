"""Lays a part of a grid out as a table, and reads it: by its headers, or by keys that are given."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property, partial

from netfix.base.errors import Faults, Place
from netfix.base.exact import parse_number
from netfix.base.text import unguard_formula
from netfix.formats.grids.files import GridFile
from netfix.formats.grids.grid import Address, Grid, Region
from netfix.formats.options import ReadOptions
from netfix.formats.tables.headers import Header, Shape, assign_columns, shape_of
from netfix.formats.tables.keys import NAME_KEYS
from netfix.formats.tables.parsing import read_rows
from netfix.formats.tables.rows import Rows
from netfix.formats.tables.values import Dialect
from netfix.formats.tables.vocabulary import NO_ARC
from netfix.model.network import GAIN_KEYS
from netfix.model.table import Column, Table, Value


@dataclass(eq=False)
class ListLayout(Region):
    """A list whose headers are to tell its keys."""

    top: int
    shape: Shape
    # The row of the next header below it, if there is one.
    end: int = 2**31
    # The column of a node table's names, if its content tells and no header does.
    names: int | None = None

    def has(self, cell: Address) -> bool:
        return self.top <= cell[0] <= self.corners[1][0] and cell[1] in self.columns

    def keyed_header(self, options: ReadOptions, faults: Faults) -> Header:
        header = Header(self.shape, self.headers, self.place(self.top, self.columns[0]), is_typed=True)
        if self.top - 1 not in self.grid.commented:
            header.above = {at: self.grid.at(self.top - 1, column) for at, column in enumerate(self.columns)}
        if self.names is not None:
            header.positions["node"] = self.names - self.columns[0]
        assign_columns(header, options, faults)
        return header

    def read(
        self,
        file: GridFile,
        header: Header,
        options: ReadOptions,
        faults: Faults,
        cells: Mapping[int, Column[str]] | None = None,
    ) -> Rows:
        """The table under its keyed header. `cells` are its wanted columns, if they are cut already."""
        grid, lines, columns = self.grid, self.rows, self.columns
        keys = {at: key for key, at in header.positions.items()}
        cells = cells or {at: Column.of(grid.texts(lines, columns[at], keys.get(at))) for at in header.wanted}
        rows = Rows(header, file.title(grid), len(lines), cells, lambda row, at: grid.place(lines[row], columns[at]))
        rows.address = lambda row, at: (lines[row], columns[at])
        rows.has_guards = grid.is_text
        rows.doubts += self.doubts
        read_rows(rows, partial(file.dialect, options=options), faults)
        if self.names is not None:
            rows.notes.insert(0, f"{header.label('node')} in {rows.name} is read as the names of the nodes.")
        return rows


@dataclass(eq=False)
class KeyLayout:
    """Which cells of a grid hold which key. It fits a list, a matrix, a matrix's margin and a wide table alike."""

    grid: Grid
    # The row of headers, if there is one, and the rows of data.
    top: int | None
    rows: Sequence[int]
    # The column that holds each key.
    columns: Mapping[str, int]
    _: KW_ONLY
    # Each filled cell in the columns of `spread` is a row of its own. The key `across` has the column's name from
    # `spread`, and the key `cells` has the cell.
    across: str | None = None
    cells: str | None = None
    spread: Mapping[int, str] = field(default_factory=dict)
    no_arc: Collection[str] = NO_ARC
    # Only the rows count that hold one of these texts in these columns.
    where: Mapping[int, Collection[str]] = field(default_factory=dict)
    # The key whose values are the positions in `rows`, from 1.
    numbered: str | None = None
    # Keys with one value for all rows, and keys whose names get a text put before them.
    fixed: Mapping[str, Value] = field(default_factory=dict)
    prefix: Mapping[str, str] = field(default_factory=dict)

    @property
    def keys(self) -> list[str]:
        return [*self.columns, *filter(None, (self.across, self.cells, self.numbered)), *self.fixed]

    @property
    def shape(self) -> Shape:
        return shape_of(self.keys)

    @cached_property
    def chosen(self) -> Sequence[int]:
        """The rows that pass `where` and hold something in the columns that are read."""
        rows, read = self.rows, {*self.columns.values(), *self.spread}
        for column, texts in self.where.items():
            wanted, found = set(map(comparable, texts)), self._texts(rows, column, "id")
            rows = [rows[at] for at in found.rows_where(lambda text: comparable(text) in wanted)]  # noqa: B023
        return [row for row in rows if not read.isdisjoint(self.grid.cells.get(row, ()))]

    @property
    def down(self) -> str:
        """For a matrix of arcs, the end that its rows name."""
        return "from" if self.across == "to" else "to"

    @cached_property
    def row_names(self) -> dict[int, str]:
        """For a matrix of arcs, the name or the number of each row, without its prefix."""
        if self.numbered:
            return {row: str(position) for position, row in enumerate(self.rows, 1)}
        return {row: self.grid.at(row, self.columns[self.down]) for row in self.chosen}

    @property
    def rows_by_name(self) -> dict[str, int]:
        return {self.prefix.get(self.down, "") + name: row for row, name in self.row_names.items()}

    @property
    def columns_by_name(self) -> dict[str, int]:
        return {self.prefix.get(self.across or "", "") + name: column for column, name in self.spread.items()}

    @cached_property
    def _entries(self) -> tuple[Sequence[int], Sequence[int]]:
        """The grid's row behind each row of the table and, with `across`, its column."""
        if not self.across:
            return self.chosen, ()
        cells = [
            (row, column)
            for row in self.chosen
            for column, text in self.grid.cells[row].items()
            if text not in self.no_arc and column in self.spread and text.lower() not in self.no_arc
        ]
        return [row for row, _ in cells], [column for _, column in cells]

    def address(self, row: int, position: int) -> Address:
        """The cell behind a row of the table and a position in `keys`. A fixed key has the row's first cell."""
        rows, columns = self._entries
        keys = self.keys
        if position < len(self.columns):
            return rows[row], self.columns[keys[position]]
        if not self.across:
            return rows[row], min(self.columns.values())
        is_name = keys[position : position + 1] == [self.across]
        return self.top if is_name and self.top is not None else rows[row], columns[row]

    def read(
        self,
        name: str,
        dialect_for: Callable[[Table], Dialect],
        faults: Faults,
        place: Callable[[int, int], Place] | None = None,
    ) -> Rows:
        """The table. `name` is what notes call it; `place` replaces the grid's own."""
        grid = self.grid
        keys = self.keys
        lines, columns = self._entries
        texts = {key: self._texts(lines, column, key) for key, column in self.columns.items()}
        if self.across and self.cells:
            texts[self.across] = Column.of(map(self.spread.__getitem__, columns))
            texts[self.cells] = Column.of(map(self._cell if self.cells in GAIN_KEYS else grid.at, lines, columns))
        if self.numbered:
            positions = {row: str(at) for at, row in enumerate(self.rows, 1)}
            texts[self.numbered] = Column.of(map(positions.__getitem__, lines))
        # A fixed number is not written in the grid's dialect, so it joins the table once that is read.
        numbers = {key: value for key, value in self.fixed.items() if key not in NAME_KEYS}
        texts |= {
            key: Column.of(["" if key in numbers else str(name)] * len(lines)) for key, name in self.fixed.items()
        }
        for key, prefix in self.prefix.items():
            texts[key] = texts[key].map(lambda name: name and prefix + self._unguarded(name))  # noqa: B023
        place_of, top = place or grid.place, self.top if self.top is not None else next(iter(self.rows), 0)
        corner = place_of(top, min([*self.columns.values(), *self.spread], default=0))
        header = Header(self.shape, list(map(self.label, keys)), corner, positions={k: at for at, k in enumerate(keys)})
        cells = dict(enumerate(texts.values()))
        rows = Rows(header, name, len(lines), cells, lambda row, at: place_of(*self.address(row, at)))
        rows.address, rows.has_guards, rows.is_matrix = self.address, grid.is_text, bool(self.across)
        table = read_rows(rows, dialect_for, faults).table
        table.columns |= {key: Column.of([value] * table.size) for key, value in numbers.items()}
        return rows

    def label(self, key: str) -> str:
        """What messages call a key: its column's header, if it has one."""
        has_header = self.top is not None and key in self.columns
        return (has_header and self.grid.at(self.top or 0, self.columns[key])) or key

    def _cell(self, row: int, column: int) -> str:
        return self._texts([row], column, self.cells or "")[0]

    def _texts(self, rows: Sequence[int], column: int, key: str) -> Column[str]:
        return Column.of(self.grid.texts(rows, column, key))

    def _unguarded(self, name: str) -> str:
        return unguard_formula(name) if self.grid.is_text else name


def comparable(text: str) -> object:
    """The text in a form for comparing, in which `Yes` is `yes` and `1.0` is `1`."""
    try:
        return parse_number(text)
    except ValueError:
        return text.strip().casefold()
