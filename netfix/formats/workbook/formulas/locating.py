"""Finds the cells that a reference means, for a formula in a given cell."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Self

from netfix.base.text import quoted
from netfix.formats.workbook.cells import ExcelTable, is_within
from netfix.formats.workbook.formulas.faults import Cell, CircularError, ExcelError, FormulaError, UnknownError
from netfix.formats.workbook.formulas.parsing import Call, Chain, Node, walk
from netfix.formats.workbook.formulas.references import AreaReference, Name, TablePart
from netfix.formats.workbook.formulas.values import CellRange, Cells
from netfix.formats.workbook.formulas.workbook import Workbook

_COMPUTED_REFERENCES = {"OFFSET", "INDIRECT", "ANCHORARRAY"}


@dataclass(eq=False)
class Locator:
    workbook: Workbook
    source: Cells
    # The formula's cell, and how far down and across that is from the cell that its text was written for.
    cell: Cell
    shift: tuple[int, int] = (0, 0)
    # The defined names whose formulas are being followed.
    open_names: tuple[str, ...] = ()

    def areas(self, area: AreaReference) -> list[CellRange]:
        """One range, or one on each sheet of a span."""
        top, left, bottom, right = area.moved(*self.shift)
        titles = [self.cell[0]] if area.sheet is None else list(map(self.workbook.title, area.sheet.split(":")))
        if len(titles) > 1:
            every = list(self.workbook.book.parts)
            titles = every[min(map(every.index, titles)) : max(map(every.index, titles)) + 1]
        return [CellRange(self.source, title, top, left, bottom - top + 1, right - left + 1) for title in titles]

    def named(self, name: Name) -> tuple[Self, Node]:
        """What a name stands for, and where to work that out. Its relative references are written for A1."""
        names, key = self.workbook.names, name.name.lower()
        sheet = self.workbook.titles.get((name.sheet or self.cell[0]).lower())
        if (formula := names.get((sheet, key), names.get((None, key)))) is None:
            if key in self.workbook.tables:
                return self, TablePart(key, [], [])
            raise ExcelError("#NAME?", f"there is no name {quoted(name.name)}")
        if formula in self.open_names:
            raise CircularError(f"has a circular reference, through the name {quoted(name.name)}")
        self.workbook.budget.spend(10)
        shift = self.cell[1] - 1, self.cell[2] - 1
        return replace(self, shift=shift, open_names=(*self.open_names, formula)), self.workbook.tree(formula)

    def table_part(self, part: TablePart) -> CellRange:
        table = self._table(part.table)
        top, left = table.first
        bottom, right = table.last
        data = top + table.header_rows, bottom - table.totals_rows
        spans = {"#all": (top, bottom), "#data": data, "#headers": (top, data[0] - 1), "#totals": (data[1] + 1, bottom)}
        if data[0] <= self.cell[1] <= data[1]:
            spans["#this row"] = self.cell[1], self.cell[1]
        headers = [" ".join(header.lower().split()) for header in table.columns]
        try:
            rows = [spans[item] for item in part.rows] or [data]
            columns = [left + headers.index(" ".join(header.lower().split())) for header in part.columns]
        except (KeyError, ValueError):
            raise ExcelError("#REF!", f"the table {quoted(table.name)} has no such row or column") from None
        top, bottom = min(first for first, _ in rows), max(last for _, last in rows)
        if top > bottom:
            raise ExcelError("#REF!", f"the table {quoted(table.name)} has no such row")
        left, right = min(columns, default=left), max(columns, default=right)
        return CellRange(self.source, table.sheet, top, left, bottom - top + 1, right - left + 1)

    def _table(self, name: str) -> ExcelTable:
        tables = self.workbook.tables
        if name.lower() in tables:
            return tables[name.lower()]
        for table in tables.values():
            if not name and table.sheet == self.cell[0] and is_within(self.cell[1:], table.first, table.last):
                return table
        raise ExcelError("#REF!", f"there is no table {quoted(name)}")

    def precedents(self, tree: Node) -> Iterator[CellRange]:
        """Every range that a formula may use. Raises FormulaError if that is known only by working it out."""
        for node in walk(tree):
            with suppress(ExcelError):
                if isinstance(node, AreaReference):
                    yield from self.areas(node)
                elif isinstance(node, TablePart):
                    yield self.table_part(node)
                elif isinstance(node, Name):
                    locator, inner = self.named(node)
                    yield from locator.precedents(inner)
                elif isinstance(node, Chain) and ":" in node.operators:
                    raise UnknownError("a computed range")
                elif isinstance(node, Call):
                    yield from self._implied(node)

    def _implied(self, call: Call) -> Iterator[CellRange]:
        """The cells that a function uses beyond those that its arguments name."""
        if call.name in _COMPUTED_REFERENCES:
            raise UnknownError(call.name)
        if call.name in ("SUMIF", "AVERAGEIF") and len(call.arguments) == 3:
            for tested in self.precedents(call.arguments[0]):
                for added in self.precedents(call.arguments[2]):
                    yield added.part(0, 0, tested.height, tested.width)

    def known_precedents(self, tree: Node) -> list[CellRange] | None:
        """The ranges that a formula uses, or None if they cannot be told from its text."""
        try:
            return list(self.precedents(tree))
        except (FormulaError, RecursionError):
            return None
