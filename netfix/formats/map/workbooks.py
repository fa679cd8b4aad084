"""A workbook that a map names. It is imported only when there is one."""

from collections.abc import Mapping
from functools import partial

from netfix.base.errors import Fault, Faults, InputError
from netfix.base.text import listed, quoted
from netfix.formats.map.entries import Entry
from netfix.formats.map.locating import Area, area_of, layout_of
from netfix.formats.options import ReadOptions
from netfix.formats.tables.build import TableEdits
from netfix.formats.tables.grid import Grid
from netfix.formats.tables.layout import Layout
from netfix.formats.tables.rows import Rows
from netfix.formats.tables.values import sheet_dialect
from netfix.formats.workbook.opened import OpenBook
from netfix.formats.workbook.repairing import repaired
from netfix.formats.workbook.shown import column_texts, inspect_cells, without_totals


class NamedBook(OpenBook):
    def grids(self) -> dict[str | None, Grid]:
        return {title: self.book.sheet(title) for title in self.book.parts}

    def area(self, entry: Entry) -> Area:
        area = area_of(entry, self.book.sheet(self._title(entry)))
        area.rows = without_totals(self.book, area.grid.name, area.rows, area.columns)
        return area

    def _title(self, entry: Entry) -> str:
        titles = list(self.book.parts)
        if entry.sheet is None:
            found = [title for title in titles if self.book.sheet(title).cells] or titles[:1]
            message = f"{quoted(entry.file, 200)} has several sheets, and the map names none"
        else:
            found = [entry.sheet] if entry.sheet in titles else self.book.titles_like(entry.sheet)
            message = f"{quoted(entry.file, 200)} has no sheet {quoted(entry.sheet)}"
        if len(found) != 1:
            raise entry.place.refusal(message, f"write sheet: {listed(list(map(quoted, titles)), 20, 'or')}")
        return found[0]

    def layout(self, area: Area) -> Layout:
        return layout_of(area, partial(column_texts, self.book.sheet(area.grid.name)))

    def read(self, area: Area, layout: Layout, options: ReadOptions, faults: Faults) -> Rows:
        sheet = self.book.sheet(area.grid.name)
        dialect = sheet_dialect(options)
        addresses = layout.read(f"the sheet {quoted(sheet.name)}", lambda texts: dialect, faults, area.place)
        (rows,), known = addresses, len(next(iter(addresses)).doubts)

        def with_entry(fault: Fault) -> Fault:
            return fault._replace(message=f"{fault.message} (read by {area.entry.place})")

        try:
            inspect_cells(self.book, addresses)
        except InputError as error:
            raise InputError(*map(with_entry, error.faults)) from error
        rows.doubts[known:] = map(with_entry, rows.doubts[known:])
        self.addresses |= addresses
        return rows

    def edited(self, edits: Mapping[Rows, TableEdits]) -> "NamedBook":
        return NamedBook(*repaired(self.book, self.addresses, edits))
