"""The dialog's constraints, cell by cell, as sums of decisions and limits."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeGuard

from netfix.base.errors import Fault, Faults
from netfix.base.exact import Number
from netfix.base.text import listed, quoted
from netfix.formats.models.solver.addends import find_addends
from netfix.formats.models.solver.dialog import Dialog, DialogLine, Relation, Typed
from netfix.formats.models.solver.expressions import Expressions, explanation
from netfix.formats.models.solver.labels import address_of
from netfix.formats.workbook.formulas.faults import Cell, ExcelError, FormulaError
from netfix.formats.workbook.formulas.inexact import plain_number
from netfix.formats.workbook.formulas.linear import Linear, combination, require_few_terms
from netfix.formats.workbook.formulas.values import Array, CellRange, amount, number_in, valid
from netfix.formats.workbook.formulas.workbook import Workbook

# A constraint whose difference is not written out yet.
_Row = tuple[Cell, Relation, Cell | Typed, Number | Linear]


class Sum(NamedTuple):
    """By symbol: the decisions, and the limits that are not held."""

    terms: dict[int, Number]
    constant: Number


class Constraint(NamedTuple):
    """The left side less the right one stands in this relation to 0."""

    left: Cell
    relation: Relation
    right: Cell | Typed
    difference: Sum
    # The symbols of the limits that are its left and its right side, where they are.
    sides: tuple[int | None, int | None]
    # The position of its line in the dialog.
    line: int


@dataclass(eq=False)
class Problem:
    """All that a Solver model says."""

    dialog: Dialog
    expressions: Expressions
    constraints: list[Constraint] = field(default_factory=list)
    objective: Sum = field(default=Sum({}, 0))
    # Decisions, by symbol.
    whole: set[int] = field(default_factory=set)
    binary: set[int] = field(default_factory=set)
    non_negative: set[int] = field(default_factory=set)
    doubts: list[Fault] = field(default_factory=list)
    # Those that matter only under --min-cost.
    cost_doubts: list[Fault] = field(default_factory=list)
    # The sides that are or look empty, and so hold a sum of decisions to 0.
    blanks: list[Cell] = field(default_factory=list)


def read_problem(workbook: Workbook, dialog: Dialog) -> Problem:
    return _ProblemReader(workbook, dialog).read()


class _ProblemReader:
    def __init__(self, workbook: Workbook, dialog: Dialog) -> None:
        self.workbook, self.dialog, self.faults = workbook, dialog, Faults()
        self.expressions = Expressions(workbook, dialog.decisions)
        self.problem = Problem(dialog, self.expressions)
        self.texts: dict[Cell, str] = {}
        # Each is reported once, however many constraints it feeds.
        self.faulty: set[Cell] = set()
        # The decisions whose own lower bound takes the place of 0.
        self.bounded: set[int] = set()
        # For the formulas among the limits: what the held limits add to their symbols.
        self.added: dict[int, Number] = {}
        self.terms = 0
        # The left sides of the constraints that no decision feeds.
        self.unreached: list[Cell] = []

    def read(self) -> Problem:
        problem, dialog, expressions = self.problem, self.dialog, self.expressions
        for entry in dialog.entries:
            self.add_sides(entry)
        expressions.add_addends(find_addends(expressions, dialog.sides()))
        stated = [(line, row) for line, entry in enumerate(dialog.entries) for row in self.rows(entry)]
        objective = self.objective()
        # Only now is it known which limits are held.
        for symbol, limit in expressions.limits.items():
            if limit.follows:
                limit.follows, value = self.summed(Linear(expressions.symbols, limit.follows, limit.value, False))
                self.added[symbol], limit.value = value - limit.value, value
        for line, row in stated:
            self.add_constraint(line, row)
        problem.objective = self.summed(objective)
        if dialog.non_negative:
            problem.non_negative |= set(range(len(dialog.decisions))) - self.bounded
        problem.doubts = [*self.text_doubts(), *expressions.doubts(), *self.unreached_doubts()]
        problem.cost_doubts = self.objective_doubts(objective)
        return problem

    def add_constraint(self, line: int, row: _Row) -> None:
        left, relation, right, difference = row
        total = self.summed(difference)
        blanks = [cell for cell in (left, right) if self.is_blank(cell)]
        if total.terms:
            self.problem.blanks += blanks
        # A range may take in a row that is left empty or has a heading.
        if not _has_decisions(difference) and left not in self.texts and (left not in blanks or total.terms):
            self.unreached.append(left)
        if total.terms or not _holds(total.constant, relation):
            sides = self.limit(left), self.limit(right)
            self.problem.constraints.append(Constraint(left, relation, right, difference=total, sides=sides, line=line))

    def objective(self) -> Number | Linear:
        """Raises all the faults that have been found, in it or before it."""
        is_otherwise_sound = not self.faults.found
        found = self.side(self.dialog.objective) if self.dialog.objective else 0
        if is_otherwise_sound and self.faults.found:
            (fault,) = self.faults.found
            way_out = "only the objective is at fault, so you may empty Set Objective in Solver's dialog instead"
            self.faults.found = [fault._replace(hint=f"{fault.hint}; {way_out}")]
        self.faults.raise_any()
        return found

    def add_sides(self, entry: DialogLine) -> None:
        if not entry.right:
            return
        for position, left in enumerate(entry.left):
            right = None if isinstance(entry.right, Typed) else entry.right[position]
            # An empty cell is a limit of 0 only where it faces something that Solver can change.
            self.expressions.add_side(left, right is not None and self.may_vary(right))
            if right:
                self.expressions.add_side(right, self.may_vary(left))

    def may_vary(self, cell: Cell) -> bool:
        return cell in self.expressions.decisions or self.workbook.formula(cell) is not None

    def is_blank(self, side: Cell | Typed) -> TypeGuard[Cell]:
        if isinstance(side, Typed) or (cell := self.expressions.origin(side)) in self.expressions.decisions:
            return False
        value = self.expressions.result(cell) if self.workbook.formula(cell) else self.workbook.saved(cell)
        return value is None or (isinstance(value, str) and not value.strip())

    def limit(self, side: Cell | Typed) -> int | None:
        expressions = self.expressions
        symbol = expressions.symbol_of.get(side if isinstance(side, Typed) else expressions.origin(side))
        return None if symbol in expressions.symbols.held else symbol

    def rows(self, entry: DialogLine) -> list[_Row]:
        decisions, relation = self.expressions.decisions, entry.relation
        if relation in (Relation.WHOLE, Relation.BINARY):
            self.mark_whole(entry)
            return []
        rights: Sequence[Cell | Typed]
        if isinstance(entry.right, Typed):
            rights, values = [entry.right] * len(entry.left), self.typed(entry.right, entry.left)
        else:
            rights, values = entry.right, list(map(self.side, entry.right))
        found: list[_Row] = []
        for position, left in enumerate(entry.left):
            right, value = rights[position], values[position]
            if left in decisions and relation is not Relation.AT_MOST:
                if relation is Relation.AT_LEAST and isinstance(right, Typed) and right.number == 0:
                    self.problem.non_negative.add(decisions[left])
                    continue
                if self.is_bound_below_zero(value):
                    self.bounded.add(decisions[left])
            found.append((left, relation, right, combination([(1, self.side(left)), (-1, value)])))
        return found

    def is_bound_below_zero(self, value: Number | Linear) -> bool:
        """Whether the right side is a bound for a decision, and is below 0 or could be moved there."""
        if not isinstance(value, Linear):
            return value < 0
        if value.has_decisions:
            return False
        limits = [self.expressions.limits.get(symbol) for symbol in value.terms]
        stays = all(limit and limit.stops_at_zero for limit in limits)
        return not stays or min([value.constant, *value.terms.values()]) < 0

    def mark_whole(self, entry: DialogLine) -> None:
        decisions = self.expressions.decisions
        if others := [cell for cell in entry.left if cell not in decisions]:
            message = f"the cell must be {entry.relation.sign} for Solver, but it is not among the variable cells"
            hint = "open Data > Solver, and add it to them or take it out of that constraint"
            self.faults.add_at(self.workbook.place(others[0]), message, hint)
        symbols = [decisions[cell] for cell in entry.left if cell in decisions]
        self.problem.whole.update([] if self.dialog.ignores_whole else symbols)
        self.problem.binary.update(symbols if entry.relation is Relation.BINARY else [])

    def side(self, cell: Cell) -> Number | Linear:
        try:
            value = valid(self.expressions.result(cell))
        except (FormulaError, ExcelError) as error:
            if (error.cell or cell) not in self.faulty:
                self.faulty.add(error.cell or cell)
                self.faults.found.append(self.expressions.fault(error, cell))
            if len(self.faults.found) > 500:
                self.faults.raise_any()
            return 0
        if not isinstance(value, str):
            return amount(value)
        if value.strip():
            self.texts[cell] = value
        return number_in(value) or 0

    def typed(self, typed: Typed, left: list[Cell]) -> list[Number | Linear]:
        """The value that the dialog gives each cell on the left."""
        expressions = self.expressions
        if (number := typed.number) is not None:
            return [expressions.as_limit(typed, number, False)] * len(left)
        expressions.symbols.cell = left[0]
        try:
            value = expressions.outcome(typed.text, self.dialog.sheet)
            if isinstance(value, Array) and value.height * value.width == len(left):
                return [amount(value.at(*divmod(position, value.width))) for position in range(len(left))]
            if isinstance(value, Array | CellRange | list):
                raise FormulaError("does not give one value for each cell on the left")
            found = amount(value)
        except (FormulaError, ExcelError) as error:
            subject = f"the right side {quoted(typed.text)} that Solver has for this cell"
            fault = self.workbook.place(left[0]).fault(*explanation(error, subject))
            self.faults.found.append(expressions.fault(error, left[0]) if error.cell else fault)
            return [0] * len(left)
        return [found if _has_decisions(found) else expressions.as_limit(typed, found, True)] * len(left)

    def summed(self, value: Number | Linear) -> Sum:
        """The value written out, with the held limits as constants."""
        if not isinstance(value, Linear):
            return Sum({}, value)
        symbols = self.expressions.symbols
        plain = symbols.written_out(value)
        terms, constant = plain.terms, plain.constant
        self.terms += len(terms)
        require_few_terms(self.terms)
        for symbol in terms.keys() & symbols.held.keys():
            constant += terms.pop(symbol) * symbols.limits[symbol]
        for symbol in terms.keys() & self.added.keys():
            constant -= terms[symbol] * self.added[symbol]
        return Sum({symbol: plain_number(term) for symbol, term in terms.items()}, plain_number(constant))

    def text_doubts(self) -> list[Fault]:
        if not self.texts:
            return []
        (cell, text), *others = self.texts.items()
        message = f"Solver uses this cell, but it holds the text {quoted(text)}, which counts as a fixed "
        message += "0" if number_in(text) is None else "number"
        message += f"; there is text in {listed([address_of(other) for other, _ in others])} too" if others else ""
        return [self.workbook.place(cell).fault(message, "type a number there, or leave the cell out of the model")]

    def unreached_doubts(self) -> list[Fault]:
        if not self.unreached:
            return []
        first, *others = dict.fromkeys(self.unreached)
        message = "Solver has a constraint on this cell, but no variable cell feeds either side of it"
        message += f"; the same holds for {listed(list(map(address_of, others)))}" if others else ""
        hint = "see whether a number was pasted over a formula, or whether the dialog lacks some variable cells"
        return [self.workbook.place(first).fault(message, hint)]

    def objective_doubts(self, objective: Number | Linear) -> list[Fault]:
        if (cell := self.dialog.objective) is None:
            return []
        if not _has_decisions(objective):
            fault = "is empty" if self.is_blank(cell) else "depends on no variable cell"
            message = f"Solver's objective {fault}, so every solution is as good as any other"
            return [self.workbook.place(cell).fault(message, "open Data > Solver, and choose the objective's cell")]
        if not self.dialog.states_sense:
            taken = "Max" if self.dialog.maximise else "Min"
            message = f"Solver's model says neither Max nor Min for this objective, so netfix takes {taken}"
            return [self.workbook.place(cell).fault(message, "open Data > Solver, choose one, and save")]
        return []


def _has_decisions(value: Number | Linear) -> bool:
    return isinstance(value, Linear) and value.has_decisions


def _holds(difference: Number, relation: Relation) -> bool:
    return not difference or relation is (Relation.AT_MOST if difference < 0 else Relation.AT_LEAST)
