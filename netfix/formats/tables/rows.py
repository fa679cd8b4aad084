"""One table of the input: its header and cells, and what reading them has found."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from netfix.base.errors import Fault, InputError, Place
from netfix.formats.tables.headers import Header
from netfix.formats.tables.values import Dialect
from netfix.model.results import Block
from netfix.model.table import Column, Table


@dataclass(eq=False)
class Rows:
    """One table of the input. A format gives the first fields, and `read_rows` works out the rest."""

    header: Header
    # What notes call the table.
    name: str
    size: int
    # The text of the header's wanted columns, by position.
    cells: Mapping[int, Column[str]]
    # From a row and a position.
    place: Callable[[int, int], Place]
    # For a table in a grid: the row and the column there, from a row and a position.
    address: Callable[[int, int], tuple[int, int]] = lambda row, position: (row, position)
    # Text files put an apostrophe before a name that a spreadsheet would run.
    has_guards: bool = False
    # Its rows are cells of a matrix, so no row can be added.
    is_matrix: bool = False
    # For a bare matrix: the refusal, if no node table lists its names.
    unless_listed: InputError | None = None
    # The order of the periods, if the input states one, as an ordered categorical does.
    period_order: Sequence[str] = ()
    table: Table = field(default_factory=Table)
    # The row behind each row of `table`.
    kept: Sequence[int] = ()
    # For the report of what was read.
    blocks: list[Block] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    doubts: list[Fault] = field(default_factory=list)
    cost_doubts: list[Fault] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)
    unreadable: dict[str, Fault] = field(default_factory=dict)
    dialect: Dialect = field(default_factory=Dialect)

    @property
    def decimal_mark(self) -> str:
        return self.dialect.decimal_mark

    def ends(self) -> set[str]:
        """The names of the nodes that its arcs join."""
        columns = (self.table.labels(key) for key in ("from", "to") if key in self.table.columns)
        return {name for column in columns for name in column.values if name}

    def cells_read(self) -> dict[tuple[int, int], str]:
        """The addresses that its values come from, each with its key."""
        return {self.address(row, at): key for key, at in self.header.positions.items() for row in self.kept}

    def filled(self, position: int) -> set[str]:
        return {text.strip() for text in self.cells[position].values if text} - {""}
