"""Fresh values for the formulas that depend on changed cells."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from functools import partial

from netfix.base.exact import Number
from netfix.formats.workbook.book import Book
from netfix.formats.workbook.cells import CellError
from netfix.formats.workbook.formulas.calculation import Calculation
from netfix.formats.workbook.formulas.faults import Cell, ExcelError, FormulaError, WorkLimitError
from netfix.formats.workbook.formulas.linear import Linear
from netfix.formats.workbook.formulas.values import CellRange, Scalar
from netfix.formats.workbook.formulas.workbook import Workbook
from netfix.formats.workbook.markup import text_of

Fresh = Number | str | bool | CellError | None


def refresh(book: Book, changed: Iterable[Cell], held: Collection[Cell] = frozenset()) -> dict[Cell, Fresh]:
    """Every formula cell that depends on the changed ones, with its new value, or None where that is not known.

    The book already holds the changes. A `held` cell is worked out too, but other formulas see its saved value.
    """
    calculation = _Refreshing(Workbook(book))
    titles = [title for title, part in book.parts.items() if _may_have_formulas(text_of(book.package.parts[part]))]
    try:
        calculation.refresh(_dependents(calculation, titles, list(changed), held), held)
    except WorkLimitError:
        calculation.stale = calculation.stale or {(title, *at) for title in titles for at in book.sheet(title).formulas}
    return {cell: _fresh(calculation.results.get(cell)) for cell in calculation.stale}


def _may_have_formulas(xml: str) -> bool:
    return any(f"{before}f{after}" in xml for before in "<:" for after in "> /\t\r\n")


def _fresh(value: Scalar) -> Fresh:
    assert not isinstance(value, Linear)
    return CellError(value.code) if isinstance(value, ExcelError) else value


class _Refreshing(Calculation):
    def __init__(self, workbook: Workbook) -> None:
        super().__init__(workbook)
        self.stale: set[Cell] = set()
        self.results: dict[Cell, Scalar] = {}

    def is_worked_out(self, cell: Cell) -> bool:
        return cell in self.stale or (self.workbook.formula(cell) is not None and self.workbook.saved(cell) is None)

    def by_formula(self, cell: Cell) -> Scalar:
        self.results[cell] = super().by_formula(cell)
        return self.results[cell]

    def refresh(self, stale: set[Cell], held: Collection[Cell]) -> None:
        self.stale = stale
        kept = {cell: saved for cell in stale if cell in held and (saved := self.workbook.saved(cell)) is not None}
        self.values |= kept
        self.work_out(sorted(stale))
        for cell in kept:
            with suppress(FormulaError, RecursionError):
                self.patiently(partial(self.by_formula, cell))


class _Users:
    """The formulas that use each range, to be found from any cell in it.

    A range is filed under the blocks that it touches in a grid of about its own size, so under four at most.
    """

    def __init__(self) -> None:
        self.users: dict[CellRange, list[Cell]] = {}
        self.blocks: dict[tuple[str, int, int, int, int], set[CellRange]] = defaultdict(set)
        self.grids: set[tuple[int, int]] = set()

    def add(self, cells: CellRange, user: Cell) -> None:
        if cells not in self.users:
            self.users[cells] = []
            for block in self._blocks_of(cells):
                self.blocks[block].add(cells)
                self.grids.add(block[1:3])
        self.users[cells].append(user)

    def _blocks_of(self, cells: CellRange) -> Iterator[tuple[str, int, int, int, int]]:
        down, across = (cells.height - 1).bit_length(), (cells.width - 1).bit_length()
        for row in {cells.top >> down, (cells.top + cells.height - 1) >> down}:
            for column in {cells.left >> across, (cells.left + cells.width - 1) >> across}:
                yield cells.sheet, down, across, row, column

    def take(self, cell: Cell) -> Iterator[Cell]:
        """The formulas that use a cell, through ranges that have not been taken before."""
        sheet, row, column = cell
        for down, across in self.grids:
            near = self.blocks.get((sheet, down, across, row >> down, column >> across), ())
            for cells in [cells for cells in near if cells.holds(cell)]:
                for block in self._blocks_of(cells):
                    self.blocks[block].discard(cells)
                yield from self.users[cells]


def _dependents(calculation: Calculation, titles: list[str], changed: list[Cell], held: Collection[Cell]) -> set[Cell]:
    """The formulas that depend on the changed cells.

    A formula counts as dependent if its text does not tell which cells it uses.
    """
    workbook, users = calculation.workbook, _Users()
    found: set[Cell] = set()
    if not changed:
        return found
    for title in titles:
        for address, stated in workbook.formulas(title).items():
            cell, precedents = (title, *address), None
            with suppress(FormulaError):
                precedents = calculation.evaluator(cell, stated).known_precedents(workbook.tree_of(stated))
            if precedents is None:
                found.add(cell)
            for cells in precedents or ():
                users.add(cells, cell)
    waiting = [*changed, *(cell for cell in found if cell not in held)]
    while waiting:
        for user in users.take(waiting.pop()):
            if user not in found:
                found.add(user)
                if user not in held:
                    waiting.append(user)
    return found
