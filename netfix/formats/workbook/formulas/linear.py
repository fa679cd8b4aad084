"""Linear expressions in symbols: the decisions, the limits that may move, and long sums of those.

A long sum gets a symbol of its own, and is written out only for a constraint. So a running total down a column costs
the same in every row.
"""

from collections.abc import Iterable
from heapq import heappop, heappush

from netfix.base import limits
from netfix.base.exact import Number
from netfix.formats.workbook.formulas.faults import Budget, Cell, NotLinearError, UnknownError, WorkLimitError
from netfix.formats.workbook.formulas.inexact import Inexact

_MOST_TERMS_IN_PLACE = 8
_BITS_IN_A_STEP = 16
_MOST_BITS = limits.FORMULA_DIGITS * 10 // 3


class Linear:
    """A constant plus multiples of symbols. It is never changed."""

    __slots__ = ("constant", "has_decisions", "symbols", "terms")

    def __init__(self, symbols: "Symbols", terms: dict[int, Number], constant: Number, has_decisions: bool) -> None:
        self.symbols, self.terms, self.constant = symbols, terms, constant
        # Whether a decision feeds it, even if with the coefficient 0.
        self.has_decisions = has_decisions

    def settled(self, why: str = "") -> Number:
        """Its value, for a use that is not linear. That holds its limits where they are; a decision is a fault."""
        return self.symbols.settle(self, why)


def _bits(number: Number) -> int:
    return max(number.numerator.bit_length(), number.denominator.bit_length())


def checked(number: Number) -> Number:
    """The number, as an int if it is whole. Raises UnknownError if it has grown too long."""
    if _bits(number) > _MOST_BITS:
        raise UnknownError(f"a number of more than {limits.FORMULA_DIGITS:,} digits")
    return number.numerator if number.denominator == 1 and not isinstance(number, Inexact) else number


def combination(parts: Iterable[tuple[Number, Number | Linear]]) -> Number | Linear:
    """The sum of each factor times its value."""
    terms: dict[int, Number] = {}
    constant: Number = 0
    symbols, has_decisions = None, False
    for factor, value in parts:
        if not isinstance(value, Linear):
            constant += factor * value
            continue
        symbols, has_decisions = value.symbols, has_decisions or value.has_decisions
        if not factor:
            continue
        if value.constant:
            constant += factor * value.constant
        for symbol, coefficient in value.terms.items():
            term = factor if coefficient == 1 else checked(factor * coefficient)
            terms[symbol] = terms[symbol] + term if symbol in terms else term
    if symbols is None:
        return checked(constant)
    symbols.budget.spend(len(terms))
    return Linear(symbols, terms, checked(constant), has_decisions)


def product(left: Number | Linear, right: Number | Linear) -> Number | Linear:
    if not isinstance(left, Linear):
        return product(right, left) if isinstance(right, Linear) else checked(left * right)
    if not isinstance(right, Linear):
        return combination([(right, left.symbols.shortened(left))])
    for factor, other in ((left, right), (right, left)):
        if factor.symbols.has_only_addends(factor):
            return product(factor.settled(), other)
    if left.symbols.has_decision_terms(left):
        return combination([(right.settled("multiplies one decision by another"), left)])
    if right.has_decisions:
        return combination([(left.settled(), right)])
    return combination([(right.settled(), Linear(left.symbols, {}, left.settled(), left.has_decisions))])


class Symbols:
    """The symbols, numbered as they come. The decisions are first, and a sum comes after all that it holds."""

    def __init__(self, budget: Budget) -> None:
        self.budget = budget
        self.decisions = 0
        self.limits: dict[int, Number] = {}
        # Those among the limits that formulas only add. They give way where they multiply another limit.
        self.addends: set[int] = set()
        self.sums: dict[int, Linear] = {}
        # The limits that may not move after all, each with a formula that is not linear in it.
        self.held: dict[int, Cell] = {}
        # The cell that is being worked out.
        self.cell: Cell = ("", 0, 0)
        # Each symbol's value at the saved decisions, and the size of its parts, which rounding errors go by.
        self._saved: list[float] = []
        self._sizes: list[float] = []
        self._terms_kept = 0

    def _new(self, saved: float, size: float, has_decisions: bool) -> Linear:
        self._saved.append(saved)
        self._sizes.append(size)
        return Linear(self, {len(self._saved) - 1: 1}, 0, has_decisions)

    def decision(self, saved: float) -> Linear:
        self.decisions += 1
        return self._new(saved, abs(saved), True)

    def limit(self, value: Number) -> Linear:
        self.limits[len(self._saved)] = value
        return self._new(roughly(value), abs(roughly(value)), False)

    def shortened(self, value: Linear) -> Linear:
        """The same value, with few terms."""
        if len(value.terms) <= _MOST_TERMS_IN_PLACE:
            return value
        self._terms_kept += len(value.terms)
        require_few_terms(self._terms_kept)
        self.sums[len(self._saved)] = value
        return self._new(*self.at_saved_decisions(value), value.has_decisions)

    def at_saved_decisions(self, value: Linear) -> tuple[float, float]:
        """Roughly its value, and the total size of its parts."""
        total = roughly(value.constant)
        size = abs(total)
        for symbol, coefficient in value.terms.items():
            if self._sizes[symbol]:
                factor = roughly(coefficient)
                total += factor * self._saved[symbol]
                size += abs(factor) * self._sizes[symbol]
        return total, size

    def written_out(self, value: Linear) -> Linear:
        """The same value in decisions and limits alone, with no coefficient of 0."""
        terms, constant = dict(value.terms), value.constant
        # The latest sum goes first, so that each is opened once however many others hold it.
        waiting = sorted(-symbol for symbol in terms.keys() & self.sums.keys())
        while waiting:
            opened = -heappop(waiting)
            factor, inner = terms.pop(opened), self.sums[opened]
            # Long numbers take more time and memory, as compound interest over thousands of periods gives them.
            self.budget.spend(len(inner.terms) * (1 + _bits(factor) // _BITS_IN_A_STEP))
            constant += factor * inner.constant
            for symbol, coefficient in inner.terms.items():
                term = coefficient if factor == 1 else factor * coefficient
                if symbol in terms:
                    terms[symbol] += term
                else:
                    terms[symbol] = term
                    if symbol in self.sums:
                        heappush(waiting, -symbol)
        if not all(terms.values()):
            terms = {symbol: term for symbol, term in terms.items() if term}
        return Linear(self, terms, constant.numerator if constant.denominator == 1 else constant, value.has_decisions)

    def has_decision_terms(self, value: Linear) -> bool:
        return value.has_decisions and min(self.written_out(value).terms, default=self.decisions) < self.decisions

    def has_only_addends(self, value: Linear) -> bool:
        return bool(self.addends) and not value.has_decisions and self.written_out(value).terms.keys() <= self.addends

    def without_addends(self, value: Linear) -> Linear:
        """The value written out, with its addends held and taken as constants."""
        plain = self.written_out(value)
        added = {symbol: plain.terms.pop(symbol) for symbol in plain.terms.keys() & self.addends}
        return Linear(self, plain.terms, Linear(self, added, plain.constant, False).settled(), plain.has_decisions)

    def settle(self, value: Linear, why: str) -> Number:
        plain = self.written_out(value)
        if any(symbol < self.decisions for symbol in plain.terms):
            raise NotLinearError(why)
        for symbol in plain.terms:
            self.held.setdefault(symbol, self.cell)
        return checked(plain.constant + sum(term * self.limits[symbol] for symbol, term in plain.terms.items()))


def require_few_terms(count: int) -> None:
    if count > limits.SOLVER_TERMS:
        raise WorkLimitError(f"the model has more than the limit of {limits.SOLVER_TERMS:,} terms")


def roughly(number: Number) -> float:
    try:
        return float(number)
    except OverflowError:
        return float("inf")
