"""A circulation with gains, in fractions: all that its solver and its proof see.

Flows and penalties are as in the normal form. The outside has no balance, and nothing stands in for unlimited, since
a path with losses can absorb any amount.
"""

from dataclasses import dataclass
from typing import NamedTuple

from netfix.base.exact import UNLIMITED
from netfix.base.rational import Rational, rational
from netfix.model.circulation import Circulation
from netfix.model.results import Goal
from netfix.model.table import Column, Price


class Limits(NamedTuple):
    floor: list[Rational]
    ceiling: list[Rational]


@dataclass(eq=False)
class LinearForm:
    circulation: Circulation
    tails: list[int]
    heads: list[int]
    leaving: list[Rational]
    arriving: list[Rational]
    lower: list[Rational]
    upper: list[Rational]

    def prices(self, side: int) -> list[Rational]:
        """A fixed bound has the price 0, and its limit at the bound itself."""
        return (
            self.circulation.columns.prices(side)
            .map(lambda price: rational(0 if isinstance(price, str) else price))
            .tolist()
        )

    def costs(self) -> list[Rational]:
        return self.circulation.columns.cost.map(rational).tolist()

    def own_limits(self) -> Limits:
        columns = self.circulation.columns
        least = columns.min_lower.map(lambda limit: rational(-UNLIMITED if limit is None else limit)).tolist()
        most = columns.max_upper.map(lambda limit: rational(UNLIMITED if limit is None else limit)).tolist()
        zero = rational(0)
        # A repair never reverses a one-way arc.
        floor = [
            bound if is_fixed else min(bound, max(limit, zero) if bound >= 0 else limit)
            for bound, limit, is_fixed in zip(self.lower, least, _fixed(columns.lower_penalty), strict=True)
        ]
        rows = zip(self.upper, most, _fixed(columns.upper_penalty), strict=True)
        return Limits(floor, [bound if is_fixed else max(bound, limit) for bound, limit, is_fixed in rows])

    def limits(self, goal: Goal) -> Limits:
        floor, ceiling = self.own_limits()
        if not goal.max_change:
            return Limits(floor, ceiling)
        amount, is_percent = rational(goal.max_change.amount), goal.max_change.is_percent

        def moved(bound: Rational, sign: int) -> Rational:
            return bound if is_endless(bound) else bound + sign * (abs(bound) * amount / 100 if is_percent else amount)

        return Limits(
            [max(limit, moved(bound, -1)) for limit, bound in zip(floor, self.lower, strict=True)],
            [min(limit, moved(bound, 1)) for limit, bound in zip(ceiling, self.upper, strict=True)],
        )

    def is_exact_amount(self, arc: int) -> bool:
        """Such a bound is both sides of its arc, so moving it further than needed can break a flow."""
        index = arc - self.circulation.first_link
        return index >= 0 and len(set(self.circulation.links[index].keys)) == 1

    def sign(self, arc: int) -> int:
        index = arc - self.circulation.first_link
        return self.circulation.links[index].sign if index >= 0 else 1


def is_endless(bound: object) -> bool:
    return isinstance(bound, float)


def _fixed(prices: Column[Price]) -> list[bool]:
    return prices.map(lambda price: isinstance(price, str)).tolist()


def linear_form(circulation: Circulation) -> LinearForm:
    assert circulation.gains
    columns = (*circulation.gains, circulation.columns.lower, circulation.columns.upper)
    numbers = (column.map(rational).tolist() for column in columns)
    return LinearForm(circulation, circulation.tails.tolist(), circulation.heads.tolist(), *numbers)
