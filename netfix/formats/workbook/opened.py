"""What is the same for a workbook whether its tables are looked for or a map says where they are."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property

from netfix.base.errors import Fault
from netfix.formats.tables.grid import Address, Addresses, Grid
from netfix.formats.workbook.book import Book
from netfix.formats.workbook.cells import corners_of, is_within
from netfix.formats.workbook.repairing import ChosenRange


@dataclass(eq=False)
class OpenBook:
    book: Book
    # What its edits have replaced besides numbers, and what else there is to say of them.
    losses: Sequence[Fault] = ()
    warnings: Sequence[Fault] = ()
    # Where the tables that were read lie.
    addresses: Addresses = field(default_factory=dict)

    @cached_property
    def decisions(self) -> list[ChosenRange]:
        return list(_decision_ranges(self.book))

    def is_decision(self, title: str, cell: Address) -> bool:
        return any(own in (title, None) and is_within(cell, *corners) for own, corners in self.decisions)

    def is_computed(self, grid: Grid, cell: Address) -> bool:
        """Whether the cell holds a formula or one of Solver's decisions."""
        return cell in self.book.sheet(grid.name).formulas or self.is_decision(grid.name, cell)

    def to_bytes(self) -> bytes:
        return self.book.package.to_bytes()


def _decision_ranges(book: Book) -> Iterator[ChosenRange]:
    """The ranges that Solver fills in, be they given by address or by name."""
    texts = {name.name.casefold(): name.text for name in book.names}
    for name in (name for name in book.names if name.holds_decisions):
        for part in name.text.split(","):
            for cells in texts.get(part.rpartition("!")[2].casefold(), part).split(","):
                with suppress(ValueError):
                    yield name.sheet, corners_of(cells.rpartition("!")[2])
