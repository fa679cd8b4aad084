"""Lays a part of a grid out as a table. A list, a matrix, a matrix's margin and a wide table are all layouts."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from netfix.base.errors import Faults, Place
from netfix.base.exact import parse_number
from netfix.base.text import unguard_formula
from netfix.formats.tables.grid import Address, Addresses, Grid
from netfix.formats.tables.headers import Header, Shape
from netfix.formats.tables.keys import NAME_KEYS
from netfix.formats.tables.parsing import read_rows
from netfix.formats.tables.rows import Rows
from netfix.formats.tables.values import Dialect
from netfix.formats.tables.vocabulary import NO_ARC
from netfix.model.network import GAIN_KEYS
from netfix.model.table import Column, Table, Value


@dataclass(eq=False)
class Layout:
    """Which cells of a grid hold which key. Rows and columns are the grid's own."""

    grid: Grid
    # The row of headers, if there is one, and the rows of data.
    top: int | None
    rows: Sequence[int]
    # The column that holds each key.
    columns: Mapping[str, int]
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
    # Text files put an apostrophe before a name that a spreadsheet would run.
    has_guards: bool = False
    # From rows, a column and its key to their texts, where a sheet shows more than the grid holds.
    shown: Callable[[Sequence[int], int, str], list[str]] | None = None

    @property
    def keys(self) -> list[str]:
        return [*self.columns, *filter(None, (self.across, self.cells, self.numbered)), *self.fixed]

    @property
    def shape(self) -> Shape:
        return "tree" if "parent" in self.keys else "nodes" if "node" in self.keys else "arcs"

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
            if column in self.spread and text.lower() not in self.no_arc
        ]
        return [row for row, _ in cells], [column for _, column in cells]

    def address(self, row: int, position: int) -> Address:
        """The cell behind a row of the table and a position in `keys`. A fixed key has the row's first cell."""
        (rows, columns), keys = self._entries, self.keys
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
    ) -> Addresses:
        """The one table, with its cells' addresses. `name` is what notes call it; `place` replaces the grid's own."""
        grid, keys, (lines, columns) = self.grid, self.keys, self._entries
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
        rows = Rows(header, name, len(lines), cells, lambda row, at: place_of(*self.address(row, at)), self.has_guards)
        rows.is_matrix = bool(self.across)
        table = read_rows(rows, dialect_for, faults).table
        table.columns |= {key: Column.of([value] * table.size) for key, value in numbers.items()}
        return {rows: self.address}

    def label(self, key: str) -> str:
        """What messages call a key: its column's header, if it has one."""
        has_header = self.top is not None and key in self.columns
        return (has_header and self.grid.at(self.top or 0, self.columns[key])) or key

    def _cell(self, row: int, column: int) -> str:
        return self._texts([row], column, self.cells or "")[0]

    def _texts(self, rows: Sequence[int], column: int, key: str) -> Column[str]:
        if self.shown:
            return Column.of(self.shown(rows, column, key))
        cells = self.grid.cells
        return Column.of([cells[row].get(column, "") if row in cells else "" for row in rows])

    def _unguarded(self, name: str) -> str:
        return unguard_formula(name) if self.has_guards else name


def comparable(text: str) -> object:
    """The text in a form for comparing, in which `Yes` is `yes` and `1.0` is `1`."""
    try:
        return parse_number(text)
    except ValueError:
        return text.strip().casefold()
