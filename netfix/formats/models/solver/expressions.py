"""The cells of a Solver model as linear expressions in its decisions and limits."""

from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction

from netfix.base.errors import Fault
from netfix.base.exact import Number, format_roughly
from netfix.base.text import counted, listed, quoted
from netfix.formats.models.solver.dialog import Typed
from netfix.formats.models.solver.labels import address_of
from netfix.formats.workbook.formulas.calculation import Calculation
from netfix.formats.workbook.formulas.evaluation import each
from netfix.formats.workbook.formulas.faults import (
    Cell,
    CircularError,
    ExcelError,
    FormulaError,
    NotLinearError,
    UnknownError,
)
from netfix.formats.workbook.formulas.inexact import plain_number
from netfix.formats.workbook.formulas.linear import Linear, Symbols, combination, roughly
from netfix.formats.workbook.formulas.references import AreaReference, Name, TablePart
from netfix.formats.workbook.formulas.values import CellRange, Scalar, is_amount, number
from netfix.formats.workbook.formulas.workbook import Workbook

# A saved value may differ by this share of the size of its parts, since Excel works in floating point.
_ROUNDING = 1e-9
_RECALCULATE = "open the workbook in Excel or LibreOffice, let it calculate, and save it"
_FOR_BINARIES = {
    "SUMIF": "if the cells that it tests are binary, write SUMPRODUCT(chosen,amounts) for SUMIF(chosen,1,amounts)",
    "SUMIFS": "if the cells that it tests are binary, write SUMPRODUCT(chosen,amounts) for SUMIFS(amounts,chosen,1)",
    "COUNTIF": "if the cells that it tests are binary, write SUM(chosen) for COUNTIF(chosen,1)",
    "COUNTIFS": "if the cells that it tests are binary, multiply by them in a SUMPRODUCT",
}


@dataclass(eq=False)
class Limit:
    """A number on one side of a constraint: a constant cell, a formula of constants, or what is typed in the dialog.

    An addend, which a side only adds or subtracts, is kept as a fixed limit.
    """

    source: Cell | Typed
    value: Number
    is_formula: bool
    # For a formula: the other limits that it adds, by symbol. `value` is only what it has beyond those.
    follows: dict[int, Number] = field(default_factory=dict)
    is_addend: bool = False

    @property
    def is_fixed(self) -> bool:
        """Whether it moves only if --price names it."""
        return self.is_formula or self.is_addend or (isinstance(self.source, Typed) and not self.value)

    @property
    def stops_at_zero(self) -> bool:
        """Whether a repair keeps it at 0 or above. A typed 0 does not, or --price could never lower it."""
        return not self.follows and (self.value > 0 or (self.value == 0 and not isinstance(self.source, Typed)))


class Expressions(Calculation):
    """Works every formula out from the constants, and compares it with its saved value."""

    def __init__(self, workbook: Workbook, decisions: list[Cell]) -> None:
        super().__init__(workbook)
        self.symbols = Symbols(workbook.budget)
        self.decisions = {cell: symbol for symbol, cell in enumerate(decisions)}
        for cell in decisions:
            saved = workbook.book.sheet(cell[0]).values.get(cell[1:])
            self.values[cell] = self.symbols.decision(float(saved) if isinstance(saved, Decimal) else 0)
        self.limits: dict[int, Limit] = {}
        self.symbol_of: dict[Cell | Typed, int] = {}
        # The formulas that are limits unless a decision feeds them.
        self._sides: set[Cell] = set()
        # The formulas that are addends if they give a plain number.
        self._added: set[Cell] = set()
        self._origins: dict[Cell, Cell] = {}
        self._mismatches: list[tuple[Cell, str]] = []
        self._taken_as_saved: dict[Cell, str] = {}

    def origin(self, cell: Cell) -> Cell:
        """The cell at the end of a chain of plain references, such as =F9."""
        chain: dict[Cell, None] = {}
        while cell not in self._origins and cell not in chain and (referred := self._referred(cell)):
            chain[cell], cell = None, referred
        end = self._origins.get(cell, cell)
        self._origins |= dict.fromkeys(chain, end)
        return end

    def _referred(self, cell: Cell) -> Cell | None:
        if cell in self.decisions or (stated := self.workbook.formula(cell)) is None:
            return None
        try:
            evaluator, tree = self.evaluator(cell, stated), self.workbook.tree_of(stated)
            while isinstance(tree, Name):
                evaluator, tree = evaluator.named(tree)
        except (FormulaError, ExcelError):
            return None
        if not isinstance(tree, AreaReference | TablePart) or not isinstance(
            cells := evaluator.value(tree, False), CellRange
        ):
            return None
        # An array formula takes a range cell by cell, and any other takes the cell in its own row or column.
        top, left = stated.first if stated.kind else (cells.top, cells.left)
        row = cell[1] - top if cells.height > 1 else 0
        column = cell[2] - left if cells.width > 1 else 0
        referred = cells.sheet, cells.top + row, cells.left + column
        return referred if cells.holds(referred) else None

    def add_side(self, cell: Cell, may_be_empty: bool) -> None:
        """Makes a limit of the cell behind one side of a constraint. All must be added before any is worked out."""
        if (cell := self.origin(cell)) in self.values:
            return
        if stated := self.workbook.formula(cell):
            self._sides.update([] if stated.kind else [cell])
        elif is_amount(saved := self.workbook.saved(cell)) or (saved is None and may_be_empty):
            self.values[cell] = self.as_limit(cell, number(saved), False)
            if saved is None:
                self.workbook.occupy([cell])

    def add_addends(self, cells: list[Cell]) -> None:
        """Register the cells that constraints only add or subtract. Call it after all sides have been added."""
        for cell in cells:
            if self.workbook.formula(cell):
                self._added.add(cell)
            else:
                self.values[cell] = self._as_addend(cell, number(self.workbook.saved(cell)), False)

    def _as_addend(self, cell: Cell, value: Number, is_formula: bool) -> Number | Linear:
        found = self.as_limit(cell, value, is_formula)
        self.limits[self.symbol_of[cell]].is_addend = True
        self.symbols.addends.add(self.symbol_of[cell])
        return found

    def as_limit(self, source: Cell | Typed, value: Number | Linear, is_formula: bool) -> Number | Linear:
        """The same value, with a symbol for its constant part."""
        symbols = self.symbols
        plain = symbols.without_addends(value) if isinstance(value, Linear) else Linear(symbols, {}, value, False)
        own = symbols.limit(plain.constant)
        (symbol,) = own.terms
        self.limits[symbol], self.symbol_of[source] = (
            Limit(source, plain_number(plain.constant), is_formula, plain.terms),
            symbol,
        )
        return combination([(1, own), (1, plain), (-1, plain.constant)]) if plain.terms else own

    def by_formula(self, cell: Cell) -> Scalar:
        self.symbols.cell = cell
        return super().by_formula(cell)

    def instead(self, cell: Cell, error: UnknownError) -> Scalar:
        """The saved value. The limits that feed the formula are held, and a decision that feeds it is a fault."""
        stated = self.workbook.formula(cell)
        assert stated
        precedents = self.evaluator(cell, stated).known_precedents(self.workbook.tree_of(stated))
        if error.cell or precedents is None:
            raise error
        feeding = [item for array in each(CellRange.array, precedents) for item in array.listed.values()]
        self.workbook.budget.spend(len(feeding))
        try:
            for item in feeding:
                number(item if isinstance(item, Linear) else 0)
        except NotLinearError:
            error.hint = "move that part of the formula into a cell of its own, which no decision feeds"
            raise error from None
        if (saved := self.workbook.saved(cell)) is None:
            error.why, error.hint = f"{error.why}, and it has no saved value", _RECALCULATE
            raise error
        self._taken_as_saved[cell] = error.what
        return saved

    def finished(self, cell: Cell, value: Scalar) -> Scalar:
        if isinstance(value, Linear):
            value = self.symbols.shortened(value)
        if (saved := self.workbook.saved(cell)) is not None and (found := self._differing(value, saved)):
            self._mismatches.append((cell, f"gives {found}, but its saved value is {_spelled(saved)}"))
        if cell in self._sides and is_amount(value) and not (isinstance(value, Linear) and value.has_decisions):
            return self.as_limit(cell, value if isinstance(value, Linear) else number(value), True)
        if cell in self._added and is_amount(value) and not isinstance(value, Linear):
            return self._as_addend(cell, number(value), True)
        return value

    def _differing(self, value: Scalar, saved: Scalar) -> str | None:
        """The value at the saved decisions, if it is not the saved one."""
        if not is_amount(value):
            is_same = _spelled(value) == _spelled(saved) or (isinstance(value, bool) and value == saved)
            return None if is_same else _spelled(value)
        linear = value if isinstance(value, Linear) else Linear(self.symbols, {}, number(value), False)
        found, size = self.symbols.at_saved_decisions(linear)
        if isinstance(saved, int | Fraction) and abs(found - roughly(saved)) <= _ROUNDING * (1 + size):
            return None
        return f"{found:.12g}"

    def formula_of(self, cell: Cell) -> str:
        stated = self.workbook.formula(cell)
        address = stated.first if stated and stated.kind else cell[1:]
        return quoted(self.workbook.book.sheet(cell[0]).formula_texts([address])[0], 80)

    def fault(self, error: FormulaError | ExcelError, used: Cell) -> Fault:
        """What to tell the user, at the cell where the trouble starts."""
        cell = error.cell or used
        subject = f"the formula {self.formula_of(cell)}" if self.workbook.formula(cell) else "the cell"
        message, hint = explanation(error, subject)
        is_told = cell == used or isinstance(error, CircularError)
        feeds = "" if is_told else f"; Solver uses it through {address_of(used)}"
        return self.workbook.place(cell).fault(message + feeds, hint)

    def doubts(self) -> list[Fault]:
        return [*self._mismatch_doubts(), *self._placeholder_doubts()]

    def _placeholder_doubts(self) -> list[Fault]:
        """Some libraries save 0 for every formula."""
        for title, cell in {cell[0]: cell for cell in self._taken_as_saved}.items():
            if not any(self.workbook.saved((title, *address)) for address in self.workbook.formulas(title)):
                message = "the formula counts by its saved value, but that is 0 for every formula on the sheet"
                return [self.workbook.place(cell).fault(message, _RECALCULATE)]
        return []

    def _mismatch_doubts(self) -> list[Fault]:
        if not self._mismatches:
            return []
        cell, difference = self._mismatches[0]
        more = len(self._mismatches) - 1
        others = listed([address_of(other) for other, _ in self._mismatches[1:]], 4)
        message = f"the formula {self.formula_of(cell)} {difference}"
        if more:
            message += f"; {counted(more, 'more formula')} {'differs' if more == 1 else 'differ'} too ({others})"
        return [self.workbook.place(cell).fault(message, f"netfix goes by the formulas; {_RECALCULATE}")]

    def notes(self) -> list[str]:
        if not self._taken_as_saved:
            return []
        cells, uses = list(map(address_of, self._taken_as_saved)), list(dict.fromkeys(self._taken_as_saved.values()))
        return [f"The saved value counts for {listed(cells)}, since netfix cannot work out {listed(uses, 5, 'or')}."]


def explanation(error: FormulaError | ExcelError, subject: str) -> tuple[str, str]:
    """The fault and the remedy."""
    if isinstance(error, ExcelError):
        why = error.why or ("a cell or sheet that it used was deleted" if error.code == "#REF!" else "")
        hint = "point it at the right cells again" if error.code == "#REF!" else "correct it so that it gives a number"
        return f"{subject} gives {error.code}{f': {why}' if why else ''}", hint
    if not isinstance(error, NotLinearError):
        return f"{subject} {error.why}", error.hint
    if error.why:
        why = f"{f'in {error.function}, ' if error.function else ''}it {error.why}"
    else:
        why = f"a decision goes into {error.function or 'a comparison or a text'}"
    return f"{subject} is not linear: {why}", _FOR_BINARIES.get(error.function or "", error.hint)


def _spelled(value: Scalar) -> str:
    if isinstance(value, ExcelError):
        return value.code
    if isinstance(value, bool | str):
        return quoted(value) if isinstance(value, str) else str(value).upper()
    return format_roughly(number(value), 12).removeprefix("about ")
