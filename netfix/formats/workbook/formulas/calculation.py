"""Works out cells as they are asked for. A chain of formulas is followed on a list, so it may be of any length."""

from collections.abc import Callable
from typing import TypeVar

from netfix.base import limits
from netfix.base.text import listed
from netfix.formats.grids.grid import cell_name
from netfix.formats.workbook.formulas.evaluation import Evaluator, PendingError, each
from netfix.formats.workbook.formulas.faults import Cell, CircularError, ExcelError, FormulaError, UnknownError
from netfix.formats.workbook.formulas.values import Array, CellRange, Scalar, Value, spread
from netfix.formats.workbook.formulas.workbook import StatedFormula, Workbook

Result = TypeVar("Result")


class Calculation:
    """The values of a workbook's cells. Subclasses say when a saved value may stand for a formula."""

    def __init__(self, workbook: Workbook) -> None:
        self.workbook = workbook
        self.values: dict[Cell, Scalar] = {}
        self._failures: dict[Cell, FormulaError] = {}
        # The results of array formulas, by their first cells.
        self._results: dict[Cell, Scalar | Array] = {}
        self._arrays: dict[CellRange, Array] = {}
        self._cells_in_arrays = 0

    def is_worked_out(self, cell: Cell) -> bool:
        """Whether a cell's value comes from its formula, rather than from what is saved."""
        return self.workbook.formula(cell) is not None

    def finished(self, cell: Cell, value: Scalar) -> Scalar:
        """What other formulas are to see of a result."""
        return value

    def instead(self, cell: Cell, error: UnknownError) -> Scalar:
        """The value of a formula that uses something unknown."""
        raise error

    def value(self, cell: Cell) -> Scalar:
        """A cell's value within a formula. Raises PendingError if the cell has not been worked out yet."""
        if cell in self.values:
            return self.values[cell]
        if cell in self._failures:
            raise self._failures[cell].with_traceback(None)
        if self.is_worked_out(cell):
            raise PendingError([cell])
        return self.workbook.saved(cell)

    def array(self, cells: CellRange) -> Array:
        """A range's values within a formula. Raises PendingError as `value` does."""
        if (array := self._arrays.get(cells)) is None:
            _, sheet, top, left, height, width = cells
            addresses = self.workbook.occupied(cells)
            self.workbook.budget.spend(len(addresses))
            wanted = [(sheet, row, column) for row, column in addresses]
            missing = [cell for cell in wanted if cell not in self.values]
            self.values.update(zip(missing, each(self.value, missing), strict=True))
            found: dict[int, Scalar] = {
                (cell[1] - top) * width + cell[2] - left: value
                for cell in wanted
                if (value := self.values[cell]) is not None
            }
            self._cells_in_arrays += len(found)
            if self._cells_in_arrays > limits.SOLVER_TERMS:
                self._arrays, self._cells_in_arrays = {}, len(found)
            array = self._arrays[cells] = Array(height, width, found)
        return array

    def patiently(self, work: Callable[[], Result]) -> Result:
        """What the work gives, once the cells that it needs have been worked out."""
        while True:
            try:
                return work()
            except PendingError as error:
                self.work_out(error.cells)

    def result(self, cell: Cell) -> Scalar:
        """The value of a cell. Raises FormulaError."""
        return self.patiently(lambda: self.value(cell))

    def outcome(self, formula: str, sheet: str) -> Value:
        """The value of a defined name's formula, where a reference stays a reference. Raises FormulaError."""
        evaluator, tree = Evaluator(self.workbook, self, (sheet, 1, 1)), self.workbook.tree(formula)
        try:
            return self.patiently(lambda: evaluator.value(tree, True))
        except RecursionError:
            raise FormulaError("is nested too deeply") from None

    def work_out(self, cells: list[Cell]) -> None:
        waiting = cells[::-1]
        # The formulas that wait for others, each for the next.
        started: dict[Cell, None] = {}
        while waiting:
            cell = waiting[-1]
            if cell not in self.values and cell not in self._failures:
                started[cell] = None
                try:
                    self.values[cell] = self._worked_out(cell)
                except PendingError as error:
                    if (again := next(filter(started.__contains__, error.cells), None)) is None:
                        waiting += reversed(error.cells)
                        continue
                    self._fail(cell, _circular(list(started), again))
                except FormulaError as error:
                    self._fail(cell, error)
                except RecursionError:
                    self._fail(cell, FormulaError("is nested too deeply"))
                del started[cell]
            waiting.pop()

    def _fail(self, cell: Cell, error: FormulaError) -> None:
        error.cell = error.cell or cell
        self._failures[cell] = error.with_traceback(None)

    def evaluator(self, cell: Cell, stated: StatedFormula) -> Evaluator:
        if stated.kind:
            return Evaluator(self.workbook, self, (cell[0], *stated.first))
        return Evaluator(self.workbook, self, cell, (cell[1] - stated.first[0], cell[2] - stated.first[1]))

    def _worked_out(self, cell: Cell) -> Scalar:
        try:
            value = self.by_formula(cell)
        except UnknownError as error:
            value = self.instead(cell, error)
        if isinstance(value, ExcelError) and value.cell is None:
            value = ExcelError(value.code, value.why, cell)
        return self.finished(cell, value)

    def by_formula(self, cell: Cell) -> Scalar:
        stated = self.workbook.formula(cell)
        assert stated
        evaluator, tree = self.evaluator(cell, stated), self.workbook.tree_of(stated)
        if not stated.kind:
            result = evaluator.operand(tree, False)
        elif (result := self._results.get(evaluator.cell)) is None:
            result = self._results[evaluator.cell] = evaluator.operand(tree, True)
        if isinstance(result, Array):
            result = spread(result, cell[1] - evaluator.cell[1], cell[2] - evaluator.cell[2])
        return 0 if result is None else result


def _circular(started: list[Cell], again: Cell) -> CircularError:
    loop = started[started.index(again) : -1]
    through = listed([f"{sheet}!{cell_name(row, column)}" for sheet, row, column in loop], 6)
    return CircularError(
        f"is part of a circular reference, through {through}" if loop else "has a circular reference to its own cell"
    )
