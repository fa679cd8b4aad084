"""The form as a plain linear program, row for row: for the search for whole values, and for a few rows alone."""

from collections.abc import Sequence

from netfix.base.bounds import LOWER, UPPER, is_upper, owner_of, side_of
from netfix.base.exact import UNLIMITED, Number
from netfix.engines.linear.program import Entries, Program
from netfix.model.linear.form import Limits, LinearForm, Row, is_endless, outward, quick
from netfix.solve.linear.solver import Prices


def entries_of(rows: Sequence[Row], count: int) -> list[Entries]:
    """The rows' coefficients, column by column."""
    entries: list[list[tuple[int, Number]]] = [[] for _ in range(count)]
    for row, (columns, coefficients) in enumerate(rows):
        for column, coefficient in zip(columns, coefficients, strict=True):
            entries[column].append((row, coefficient))
    return list(entries)


def imbalance_program(rows: int, entries: list[Entries], limits: Limits, elastic: Sequence[int]) -> Program:
    """The columns, and after them two for each elastic row that take up its imbalance at 1 a unit."""
    slacks: list[Entries] = [((row, sign),) for row in elastic for sign in (1, -1)]
    low, high = limits.uncrossed()
    low += [0] * len(slacks)
    high += [quick(UNLIMITED)] * len(slacks)
    cost: list[Number] = [0] * len(entries)
    return Program(rows, entries + slacks, low, high, cost + [1] * len(slacks), {})


class Pieces:
    """Splits each column where its penalty bends: one piece between its bounds, and one past each that may move."""

    def __init__(self, form: LinearForm, entries: list[Entries]) -> None:
        self.form = form
        self.count = len(entries)
        self.inner = form.bounds.uncrossed()
        self.past = [
            bound for bound in form.movable(form.own_limits) if self._is_outside(bound, form.own_limits.at(bound))
        ]
        # The column of each piece.
        self.columns = [*range(self.count), *map(owner_of, self.past)]
        self.entries = list(map(entries.__getitem__, self.columns))

    def _is_outside(self, bound: int, value: Number) -> bool:
        return value > self.inner.at(bound) if is_upper(bound) else value < self.inner.at(bound)

    def ranges(self, limits: Limits) -> Limits:
        """The least and the most of each piece."""
        low, high = ([*map(min, map(max, side, limits.floor), limits.ceiling)] for side in self.inner)
        ranges = Limits(low, high)
        for bound in self.past:
            limit = limits.at(bound)
            room = limit if is_endless(limit) else limit - ranges.at(bound)
            low.append(0 if is_upper(bound) else room)
            high.append(room if is_upper(bound) else 0)
        return ranges

    def slopes(self, prices: Prices) -> list[Number]:
        """What a unit of each piece adds to the penalty."""
        slopes: list[Number] = [0] * self.count
        for column in self.form.bounds.crossed():
            # Between crossed bounds both are broken at once.
            slopes[column] = prices[UPPER][column] - prices[LOWER][column]
        return slopes + [outward(bound) * prices[side_of(bound)][owner_of(bound)] for bound in self.past]

    def costs(self) -> list[Number]:
        return list(map(self.form.costs().__getitem__, self.columns))

    def split(self, values: Sequence[Number]) -> list[Number]:
        """The pieces' values."""
        inner = [*map(min, map(max, values, self.inner.floor), self.inner.ceiling)]
        beyond = ((bound, values[owner_of(bound)] - inner[owner_of(bound)]) for bound in self.past)
        return inner + [rest if rest * outward(bound) > 0 else 0 for bound, rest in beyond]
