"""A workbook that holds tables. It is handed back with only the repaired cells changed."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cached_property, partial

from netfix.base.errors import Fault, InputError, refusal
from netfix.base.text import listed, quoted
from netfix.formats.grids.blocks import Cover
from netfix.formats.grids.files import GridFile
from netfix.formats.grids.grid import Address, Grid, Region, range_name
from netfix.formats.grids.unread import Leftover
from netfix.formats.options import ReadOptions
from netfix.formats.tables.build import TableEdits
from netfix.formats.tables.hints import or_a_map
from netfix.formats.tables.rows import Rows
from netfix.formats.tables.values import Dialect, sheet_dialect
from netfix.formats.workbook.book import Book
from netfix.formats.workbook.cells import Sheet, corners_of, is_within
from netfix.formats.workbook.choosing import Selection, select
from netfix.formats.workbook.repairing import ChosenRange, repaired
from netfix.formats.workbook.shown import inspect_cells, without_totals
from netfix.model.table import Table


class WorkbookFile(GridFile):
    how_to_choose = "if one is the whole network, choose it with --sheet NAME or --range CELLS"

    def __init__(self, book: Book, losses: Sequence[Fault] = (), warnings: Sequence[Fault] = ()) -> None:
        self.book, self.name, self.losses, self.warnings = book, book.name, losses, warnings
        # What the options chose when it was last searched.
        self.selection = Selection()

    def grids(self) -> dict[str | None, Grid]:
        return {title: self.book.sheet(title) for title in self.book.parts}

    def title(self, grid: Grid) -> str:
        return f"the sheet {quoted(grid.name)}"

    def dialect(self, texts: Table, options: ReadOptions) -> Dialect:
        return sheet_dialect(options)

    def trim(self, region: Region) -> None:
        region.rows = without_totals(self.book, region.grid.name, region.rows, region.columns)

    def inspect(self, tables: Sequence[Rows]) -> None:
        inspect_cells(self.book, tables)

    @cached_property
    def decisions(self) -> list[ChosenRange]:
        return list(_decision_ranges(self.book))

    @property
    def has_decisions(self) -> bool:
        return bool(self.decisions)

    def is_decision(self, grid: Grid, cell: Address) -> bool:
        return any(own in (grid.name, None) and is_within(cell, *corners) for own, corners in self.decisions)

    def is_computed(self, grid: Grid, cell: Address) -> bool:
        return cell in self.book.sheet(grid.name).formulas or self.is_decision(grid, cell)

    def choices(self, options: ReadOptions) -> Iterator[list[Grid]]:
        self.selection = select(self.book, options)
        yield self.selection.grids

    def account_for_choice(self, used: Collection[Grid], first: Rows) -> None:
        for option, grids in self.selection.asked.items():
            if not any(grid in used for grid in grids):
                hint = "leave it out, or name its columns, as in --column node=HEADER --column demand=HEADER"
                raise refusal(f"{option} holds no table that netfix can use", or_a_map(hint), self.name)
        if skipped := [quoted(title) for title in self.book.parts if title not in self.selection.titles]:
            first.notes.append(f"Sheets that were not chosen, and are not used: {listed(skipped, 30)}.")

    def no_network(self, options: ReadOptions, is_bare_matrix: bool = False) -> InputError:
        message = 'no sheet has a header row with "from" and "to", or with "node" and "parent", or a matrix'
        hint = (
            "name the ends of a list with --column from=HEADER --column to=HEADER; "
            "a matrix needs a supply column and a demand row, or node tables that list its names"
        )
        return refusal(message, or_a_map(hint), self.name)

    def leftovers(self, covers: Mapping[Grid, Sequence[Cover]]) -> Iterator[Leftover]:
        hint = "if they do not belong, choose what does with --sheet or --range"
        hint = f"{hint}; or read the Solver model with --solver" if self.decisions else or_a_map(hint)
        for title in self.selection.titles:
            own = [cover for grid in covers if grid.name == title for cover in covers[grid]]
            sheet = self.book.sheet(title)
            yield Leftover(sheet, own, partial(_name_of, title), hint, partial(self._is_excused, sheet))

    def _is_excused(self, sheet: Sheet, cell: Address) -> bool:
        """Whether an unread number is a result, be it a formula's or Solver's, or lies outside the chosen ranges."""
        is_report = sheet.at(1, 1).startswith("Microsoft Excel") and self.has_decisions
        is_total = not without_totals(self.book, sheet.name, cell[:1], cell[1:])
        return is_report or is_total or self.is_computed(sheet, cell) or not self.selection.has(sheet.name, cell)

    def edited(self, edits: Mapping[Rows, TableEdits], mark: str) -> "WorkbookFile":
        return WorkbookFile(*repaired(self.book, edits, self.selection.ranges))

    def to_bytes(self) -> bytes:
        return self.book.package.to_bytes()


def _name_of(title: str, first: Address, last: Address) -> str:
    return f"{title}!{range_name(first, last)}"


def _decision_ranges(book: Book) -> Iterator[ChosenRange]:
    """The ranges that Solver fills in, be they given by address or by name."""
    texts = {name.name.casefold(): name.text for name in book.names}
    for name in book.names:
        if not name.holds_decisions:
            continue
        for part in name.text.split(","):
            for cells in texts.get(part.rpartition("!")[2].casefold(), part).split(","):
                with suppress(ValueError):
                    yield name.sheet, corners_of(cells.rpartition("!")[2])
