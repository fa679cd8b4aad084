"""A workbook as its formulas see it: which cells exist, what is saved in them, and their parsed formulas."""

import re
from bisect import bisect_left
from collections.abc import Collection, Iterable, Iterator
from decimal import Decimal
from functools import cached_property
from itertools import product
from typing import NamedTuple

from netfix.base.errors import Place
from netfix.base.text import quoted
from netfix.formats.grids.grid import Address, cell_name
from netfix.formats.workbook.book import Book
from netfix.formats.workbook.cells import CellError, ExcelTable, corners_of
from netfix.formats.workbook.formulas.faults import Budget, Cell, ExcelError, FormulaError
from netfix.formats.workbook.formulas.parsing import Node, parse
from netfix.formats.workbook.formulas.values import CellRange, Scalar, exact, require_small
from netfix.formats.workbook.markup import text_of

# Up to this size it is quicker to try each cell of a range than to look it up.
_SMALL_RANGE = 64
_HIDDEN_ROW = re.compile(r"""<(?:\w+:)?row\s[^>]*?hidden\s*=\s*["'](?:1|true)[^>]*""")
_ROW_NUMBER = re.compile(r"""\sr\s*=\s*["'](\d{1,7})["']""")


class StatedFormula(NamedTuple):
    """The formula that gives a cell its value."""

    text: str
    # The cell that the text was written for: the cell itself, or the first of a filled range or an array.
    first: Address
    # "array", "dataTable", or "" for a formula of one cell.
    kind: str


class Workbook:
    def __init__(self, book: Book) -> None:
        self.book, self.budget = book, Budget()
        self.titles = {title.lower(): title for title in book.parts}
        self.names = {(each.sheet, each.name.lower()): each.text.strip().removeprefix("=") for each in book.names}
        self._also_occupied: list[Cell] = []
        self._formulas: dict[str, dict[Address, StatedFormula]] = {}
        self._rows: dict[str, dict[int, list[int]]] = {}
        self._trees: dict[str, Node] = {}
        self._hidden_rows: dict[str, list[int]] = {}

    @cached_property
    def tables(self) -> dict[str, ExcelTable]:
        return {table.name.lower(): table for table in self.book.tables}

    def place(self, cell: Cell) -> Place:
        return Place(self.book.name, cell[1], cell[0], cell_name(*cell[1:]))

    def title(self, spelled: str) -> str:
        if spelled.lower() not in self.titles:
            raise ExcelError("#REF!", f"there is no sheet {quoted(spelled)}")
        return self.titles[spelled.lower()]

    def saved(self, cell: Cell) -> Scalar:
        """What is typed in a cell, or saved as the result of its formula."""
        value = self.book.sheet(cell[0]).values.get(cell[1:])
        if isinstance(value, Decimal):
            return exact(value)
        return ExcelError(value.code, cell=cell) if isinstance(value, CellError) else value

    def tree(self, formula: str) -> Node:
        if formula not in self._trees:
            self._trees[formula] = parse(formula)
        return self._trees[formula]

    def formula(self, cell: Cell) -> StatedFormula | None:
        return self.formulas(cell[0]).get(cell[1:])

    def tree_of(self, stated: StatedFormula) -> Node:
        if stated.kind == "dataTable":
            raise FormulaError("is part of a What-If data table, which netfix cannot work out")
        return self.tree(stated.text)

    def formulas(self, title: str) -> dict[Address, StatedFormula]:
        """The formula of every cell of a sheet that one fills."""
        if title not in self._formulas:
            self._formulas[title] = dict(self._all_formulas(title))
        return self._formulas[title]

    def _all_formulas(self, title: str) -> Iterator[tuple[Address, StatedFormula]]:
        formulas = self.book.sheet(title).formulas
        firsts = {
            each.group: StatedFormula(each.text, at, "") for at, each in formulas.items() if each.group and each.text
        }
        for address, formula in formulas.items():
            if formula.kind not in ("array", "dataTable"):
                own = StatedFormula(formula.text, address, "")
                yield address, own if formula.text else firsts.get(formula.group or "", own)
        for (top, left), formula in formulas.items():
            if formula.kind in ("array", "dataTable"):
                try:
                    bottom, right = max(corners_of(formula.extent or "")[1], (top, left))
                except ValueError:
                    bottom, right = top, left
                require_small((bottom - top + 1) * (right - left + 1), self.budget)
                stated = StatedFormula(formula.text, (top, left), formula.kind)
                yield from ((at, stated) for at in product(range(top, bottom + 1), range(left, right + 1)))

    def occupy(self, cells: Iterable[Cell]) -> None:
        """Lets these cells count in a range even if they are empty."""
        self._also_occupied += cells
        self._rows.clear()

    def rows_by_column(self, title: str) -> dict[int, list[int]]:
        """The occupied cells of a sheet. The rows are in order."""
        if title not in self._rows:
            others = (cell[1:] for cell in self._also_occupied if cell[0] == title)
            rows = self._rows[title] = {}
            for row, column in {*self.book.sheet(title).values, *self.formulas(title), *others}:
                rows.setdefault(column, []).append(row)
            for own in rows.values():
                own.sort()
        return self._rows[title]

    def occupied(self, cells: CellRange) -> Collection[Address]:
        """At least the cells of a range that hold something."""
        rows, columns = range(cells.top, cells.top + cells.height), range(cells.left, cells.left + cells.width)
        if cells.height * cells.width <= _SMALL_RANGE:
            return list(product(rows, columns))
        by_column = self.rows_by_column(cells.sheet)
        found: list[Address] = []
        searched = columns if cells.width < len(by_column) else filter(columns.__contains__, by_column)
        for column in searched:
            own = by_column.get(column, [])
            found += [(row, column) for row in own[bisect_left(own, rows.start) : bisect_left(own, rows.stop)]]
        return sorted(found)

    def hides_rows(self, cells: CellRange) -> bool:
        """Whether a row of the range may be hidden. One that does not state its number is listed as 0."""
        if cells.sheet not in self._hidden_rows:
            tags = _HIDDEN_ROW.findall(text_of(self.book.package.parts[self.book.parts[cells.sheet]]))
            self._hidden_rows[cells.sheet] = sorted(
                int(found[1]) if found else 0 for found in map(_ROW_NUMBER.search, tags)
            )
        rows = self._hidden_rows[cells.sheet]
        return rows[:1] == [0] or bisect_left(rows, cells.top) < bisect_left(rows, cells.top + cells.height)
