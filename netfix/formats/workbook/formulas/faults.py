"""What keeps a formula from having a value."""

from typing import TypeAlias

from netfix.base import limits

# The title of a sheet, a row and a column.
Cell: TypeAlias = tuple[str, int, int]


class ExcelError(Exception):
    """An error value, such as #N/A. It is raised within a formula, and is a value in a cell or an array."""

    def __init__(self, code: str, why: str = "", cell: Cell | None = None) -> None:
        self.code, self.why = code, why
        # Where it first appears.
        self.cell = cell


class FormulaError(Exception):
    """netfix cannot work a formula out. `why` goes on from "the formula ..."."""

    hint = "write it more simply, or type its value"

    def __init__(self, why: str) -> None:
        self.why = why
        self.cell: Cell | None = None


class UnknownError(FormulaError):
    """The formula uses something that netfix does not know, so only its saved value can stand for it."""

    def __init__(self, what: str) -> None:
        super().__init__(f"uses {what}, which netfix cannot work out")
        self.what = what


class LackingError(FormulaError):
    """A decision goes into a function that netfix does not know, and that may well be linear."""

    hint = "if it is linear in the decisions, write it with +, * or SUMPRODUCT, and work out its factors in other cells"

    def __init__(self, function: str) -> None:
        super().__init__(f"cannot be worked out: a decision goes into {function}, a function that netfix lacks")


class NotLinearError(FormulaError):
    hint = "netfix reads linear models, as for Simplex LP: decisions may only be added up and multiplied by constants"

    def __init__(self, why: str = "") -> None:
        super().__init__(why)
        # The innermost function around the fault.
        self.function: str | None = None


class CircularError(FormulaError):
    hint = "find the loop with Formulas > Error Checking > Circular References, and break it"


class WorkLimitError(Exception):
    """A limit on the work is passed."""


class Budget:
    """Counts the work, so that no workbook can take hours."""

    def __init__(self) -> None:
        self.steps = 0

    def spend(self, steps: int) -> None:
        self.steps += steps
        if self.steps > limits.FORMULA_STEPS:
            raise WorkLimitError(
                f"working out the formulas takes more than the limit of {limits.FORMULA_STEPS:,} steps"
            )
