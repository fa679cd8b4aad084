"""The files that a map names: text tables and workbooks, each seen as grids of cells."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Protocol

from netfix.base.errors import Fault, Faults
from netfix.base.text import quoted
from netfix.formats.csv.document import TextFile
from netfix.formats.csv.grid import TextGrid
from netfix.formats.interface import File
from netfix.formats.map.entries import Entry
from netfix.formats.map.locating import Area, area_of, layout_of
from netfix.formats.map.text import Fields, fields_of
from netfix.formats.options import ReadOptions
from netfix.formats.source import Source
from netfix.formats.tables.build import TableEdits
from netfix.formats.tables.decimals import decide_mark, to_plain
from netfix.formats.tables.grid import Address, Addresses, Grid
from netfix.formats.tables.layout import Layout
from netfix.formats.tables.rows import Rows
from netfix.formats.tables.values import Dialect, table_dialect
from netfix.formats.workbook import is_workbook, open_workbook
from netfix.model.table import Table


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
        marks: list[str] = []

        def dialect_for(texts: Table) -> Dialect:
            marks.append(options.decimal or decide_mark(texts, self.fields.separator.strip(" ") or ","))
            return table_dialect(partial(to_plain, mark=marks[0] or "."), options.unlimited)

        ((rows, address),) = layout.read(quoted(self.source.name, 300)[1:-1], dialect_for, faults, area.place).items()
        rows.decimal_mark = marks[0]
        rows.doubts[:0] = filter(None, [None if self.addresses else self.source.doubt])
        self.addresses[rows] = address
        return rows

    def is_computed(self, grid: Grid, cell: Address) -> bool:
        return False

    def edited(self, edits: Mapping[Rows, TableEdits]) -> "NamedText":
        fields, file = self.fields, TextFile(self.source)

        def from_zero(rows: Rows, row: int, position: int) -> Address:
            line, column = self.addresses[rows](row, position)
            return line, column - 1

        spans = {(line, column - 1): span for (line, column), span in fields.spans.items()}
        lines = list(range(max(fields.cells) + 1))
        file.grid, file.separator = TextGrid(fields.name, {}, fields.place, lines=lines, spans=spans), fields.separator
        file.addresses = {rows: partial(from_zero, rows) for rows in edits}
        mark = next((rows.decimal_mark for rows in self.addresses if rows.decimal_mark), ".")
        source = file.edited(edits, mark).source
        return NamedText(source, fields_of(source, fields.separator))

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
