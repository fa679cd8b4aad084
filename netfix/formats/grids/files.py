"""What a file of cells must offer, whether its tables are looked for or a map says where they are."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Protocol

from netfix.base.errors import Fault, Faults, InputError
from netfix.formats.grids.blocks import Cover
from netfix.formats.grids.grid import Address, Grid, Region
from netfix.formats.grids.unread import Leftover
from netfix.formats.options import ReadOptions
from netfix.formats.tables.build import TableEdits
from netfix.formats.tables.rows import Rows
from netfix.formats.tables.values import Dialect
from netfix.model.table import Table


class Editable(Protocol):
    """A file that takes a repair."""

    # What its edits have replaced besides numbers, and what else there is to say of them.
    losses: Sequence[Fault]
    warnings: Sequence[Fault]

    def edited(self, edits: Mapping[Rows, TableEdits], mark: str) -> "Editable":
        """A copy with new values. `edits` has each of its tables; `mark` is the decimal mark for one that has none."""

    def to_bytes(self) -> bytes: ...


class GridFile(Editable, ABC):
    """A text file or a workbook."""

    name: str
    losses: Sequence[Fault] = ()
    warnings: Sequence[Fault] = ()
    # A doubt about the whole file, such as a guessed encoding.
    doubt: Fault | None = None
    # How to say which of several tables is the network.
    how_to_choose: str

    @abstractmethod
    def grids(self) -> dict[str | None, Grid]:
        """By the title of the sheet. Text has one grid, with no title."""

    @abstractmethod
    def title(self, grid: Grid) -> str:
        """What notes call a table in this grid."""

    @abstractmethod
    def dialect(self, texts: Table, options: ReadOptions) -> Dialect:
        """How these texts write their numbers."""

    @abstractmethod
    def trim(self, region: Region) -> None:
        """Drop the rows that are no data: comments, or totals."""

    def check_widths(self, region: Region, faults: Faults, is_matrix: bool = False) -> None:
        """Refuse or doubt the rows whose cells may be in the wrong columns."""

    def inspect(self, tables: Sequence[Rows]) -> None:
        """Refuse the tables' cells that have no value, and doubt those whose value may mislead."""

    def is_computed(self, grid: Grid, cell: Address) -> bool:
        """Whether the cell holds a formula or one of Solver's decisions."""
        return False

    def is_decision(self, grid: Grid, cell: Address) -> bool:
        return False

    @property
    def has_decisions(self) -> bool:
        return False

    # The rest serves to look for tables without a map.

    def only_table(self, main: Rows | None, options: ReadOptions, faults: Faults) -> Rows | None:
        """The file as one list, if it plainly is no more. Given the `main` table, it is a list of nodes."""
        return None

    @abstractmethod
    def choices(self, options: ReadOptions) -> Iterable[list[Grid]]:
        """The grids to search. If they hold no network, the next choice is tried."""

    def may_list_arcs(self) -> bool:
        return True

    def account_for_choice(self, used: Collection[Grid], first: Rows) -> None:
        """Refuse a part that was chosen and is not `used`, and note those that were not chosen."""

    @abstractmethod
    def no_network(self, options: ReadOptions, is_bare_matrix: bool = False) -> InputError:
        """The refusal for a file without arcs, a tree or a matrix."""

    @abstractmethod
    def leftovers(self, covers: Mapping[Grid, Sequence[Cover]]) -> Iterable[Leftover]:
        """All its cells that may hold an unread number."""
