"""The files that a map names: text tables and workbooks, each seen as grids of cells."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Protocol

from netfix.base.errors import Fault, Faults
from netfix.base.text import quoted
from netfix.formats.csv.patching import TextCell, cell_splice, field_at
from netfix.formats.interface import File
from netfix.formats.map.entries import Entry
from netfix.formats.map.locating import Area, area_of, layout_of
from netfix.formats.map.text import Fields, fields_of
from netfix.formats.options import ReadOptions
from netfix.formats.source import Source
from netfix.formats.tables.build import TableEdits
from netfix.formats.tables.grid import Address, Addresses, Grid
from netfix.formats.tables.joining import Spot
from netfix.formats.tables.layout import Layout
from netfix.formats.tables.rows import Rows
from netfix.formats.tables.values import text_dialect
from netfix.formats.workbook import is_workbook, open_workbook


class NamedFile(Protocol):
    # What its edits have replaced besides numbers, and what else there is to say of them.
    losses: Sequence[Fault]
    warnings: Sequence[Fault]

    def grids(self) -> dict[str | None, Grid]:
        """By the title of the sheet. Text has one grid, with no title."""

    def area(self, entry: Entry) -> Area: ...

    def layout(self, area: Area) -> Layout: ...

    def read(self, area: Area, layout: Layout, options: ReadOptions, faults: Faults) -> Rows: ...

    def is_computed(self, grid: Grid, cell: Address) -> bool:
        """Whether the cell holds a result, and no input."""

    def edited(self, edits: Mapping[Rows, TableEdits]) -> "NamedFile":
        """A copy with new values in the tables that were read."""

    def to_bytes(self) -> bytes: ...


def open_file(file: File, separator: str | None = None) -> NamedFile:
    if not is_workbook(file):
        return NamedText(file.source, fields_of(file.source, separator))
    book = open_workbook(file).book
    from netfix.formats.map.workbooks import NamedBook

    return NamedBook(book)


@dataclass(eq=False)
class NamedText:
    source: Source
    fields: Fields
    addresses: Addresses = field(default_factory=dict)
    losses: Sequence[Fault] = ()
    warnings: Sequence[Fault] = ()

    def grids(self) -> dict[str | None, Grid]:
        return {None: self.fields}

    def area(self, entry: Entry) -> Area:
        if entry.sheet is not None:
            raise entry.place.refusal(f"{quoted(entry.file, 200)} is text, and has no sheets", "remove the sheet")
        return area_of(entry, self.fields)

    def layout(self, area: Area) -> Layout:
        return layout_of(area)

    def read(self, area: Area, layout: Layout, options: ReadOptions, faults: Faults) -> Rows:
        dialect_for = partial(text_dialect, separator=self.fields.separator.strip(" ") or ",", options=options)
        ((rows, address),) = layout.read(quoted(self.source.name, 300)[1:-1], dialect_for, faults, area.place).items()
        rows.doubts[:0] = filter(None, [None if self.addresses else self.source.doubt])
        self.addresses[rows] = address
        return rows

    def is_computed(self, grid: Grid, cell: Address) -> bool:
        return False

    def edited(self, edits: Mapping[Rows, TableEdits]) -> "NamedText":
        separator = self.fields.separator
        mark = next((rows.decimal_mark for rows in self.addresses if rows.decimal_mark), ".")
        values = (pair for own in edits.values() for pair in own.cells.items())
        splices = [cell_splice(self.source, separator, self._cell(spot), spot, value, mark) for spot, value in values]
        source = self.source.spliced(splices)
        return NamedText(source, fields_of(source, separator))

    def _cell(self, spot: Spot) -> TextCell:
        line, column = self.addresses[spot.rows](spot.row, spot.position)
        if self.fields.spans:
            return TextCell(*self.fields.spans[line, column], is_aligned=True)
        return field_at(self.source, self.fields.separator, line, column - 1)

    def to_bytes(self) -> bytes:
        return self.source.to_bytes()


def options_for(entry: Entry, options: ReadOptions) -> ReadOptions:
    """An entry's own settings come before the options."""
    return replace(
        options,
        encoding=entry.encoding or options.encoding,
        decimal=entry.decimal or options.decimal,
        unlimited=[*entry.unlimited, *options.unlimited],
    )
