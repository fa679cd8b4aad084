"""The integer normal form: all that solvers and proofs see of a network.

An arc's flow x must lie in floor..ceiling, and its penalty is
    down * max(0, lower - x) + up * max(0, x - upper).
A fixed bound has its floor or ceiling at the bound itself, and a price of 0.
"""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain

from netfix.base import limits, vectors
from netfix.base.errors import refusal
from netfix.base.exact import Amount, Number
from netfix.base.vectors import Vector
from netfix.model.circulation import Circulation
from netfix.model.easing import eased_columns
from netfix.model.fingerprint import fingerprint
from netfix.model.network import Network
from netfix.model.sites import arc_name
from netfix.model.table import Column, Price, Value


@dataclass(eq=False)
class NormalForm:
    circulation: Circulation
    lower: Vector
    upper: Vector
    floor: Vector
    ceiling: Vector
    down: Vector
    up: Vector
    # An amount or a price in the file, times its scale, is the integer here.
    amount_scale: int
    price_scale: int
    # More than any arc need carry. Larger bounds, and missing ones, are cut to plus or minus this.
    unlimited: int
    # Arrays whose numbers do not fit in 64 bits may hold Python integers.
    wide: bool

    @property
    def network(self) -> Network:
        return self.circulation.network

    @property
    def size(self) -> int:
        return self.circulation.size

    @property
    def tails(self) -> Vector:
        return self.circulation.tails

    @property
    def heads(self) -> Vector:
        return self.circulation.heads

    @cached_property
    def cost_scale(self) -> int:
        return _common_denominator(self.network, self.circulation.columns.cost.values, "costs")

    @cached_property
    def cost(self) -> Vector:
        return self.circulation.columns.cost.integers(lambda cost: _scaled(cost, self.cost_scale), self.wide)

    @cached_property
    def fingerprint(self) -> str:
        return fingerprint(self.circulation)

    def column_name(self, arc: int) -> str:
        return arc_name(self.circulation, arc)

    def eased(self, amounts: Mapping[int, Number]) -> "NormalForm":
        circulation = replace(self.circulation, columns=eased_columns(self.circulation.columns, amounts))
        return normalise(circulation, self.unlimited - 1, self.wide)


def normalise(circulation: Circulation, clear_of: int = 0, wide: bool = False) -> NormalForm:
    """Scale to integers. The stand-in for unlimited is made larger than the scaled flow `clear_of`."""
    columns, network = circulation.columns, circulation.network
    amounts = chain(columns.lower.values, columns.upper.values, columns.min_lower.values, columns.max_upper.values)
    amount_scale = _common_denominator(network, amounts, "amounts")
    prices = chain(columns.lower_penalty.values, columns.upper_penalty.values)
    price_scale = _common_denominator(network, prices, "penalties")

    # Flow beyond what the bounds force runs in cycles, and removing a cycle never adds to the penalty.
    # So some best repair carries no more on any arc than the sum of all forced flow.
    forced = _forced(columns.lower, amount_scale) + _forced(columns.upper, -amount_scale)
    unlimited = max(forced, clear_of) + 1

    def amount(column: Column[Amount | None], missing: int) -> Vector:
        def integer(value: Amount | None) -> int:
            if value is None or isinstance(value, float):
                return missing
            return max(-unlimited, min(_scaled(value, amount_scale), unlimited))

        # Sums of amounts must fit as well.
        if wide and unlimited * len(column.codes) > vectors.SAFE:
            return vectors.make_wide(map(integer, column.values))[column.codes]
        return column.integers(integer)

    def price(column: Column[Price]) -> tuple[Vector, Vector]:
        scaled = column.integers(lambda value: 0 if isinstance(value, str) else _scaled(value, price_scale), wide)
        return scaled, column.mask(lambda value: isinstance(value, str))

    lower, upper = amount(columns.lower, -unlimited), amount(columns.upper, unlimited)
    down, lower_fixed = price(columns.lower_penalty)
    up, upper_fixed = price(columns.upper_penalty)
    # A repair never reverses a one-way arc.
    floor = vectors.maximum(amount(columns.min_lower, -unlimited), vectors.where(lower >= 0, 0, -unlimited))
    floor = vectors.where(lower_fixed, lower, vectors.minimum(floor, lower))
    ceiling = vectors.where(upper_fixed, upper, vectors.maximum(amount(columns.max_upper, unlimited), upper))
    return NormalForm(
        circulation=circulation,
        lower=lower,
        upper=upper,
        floor=floor,
        ceiling=ceiling,
        down=down,
        up=up,
        amount_scale=amount_scale,
        price_scale=price_scale,
        unlimited=unlimited,
        wide=wide,
    )


def _scaled(value: Amount, scale: int) -> int:
    assert not isinstance(value, float)
    return value.numerator * (scale // value.denominator)


def _forced(column: Column[Amount], scale: int) -> int:
    counts = vectors.tally(column.codes, len(column.values)).tolist()
    finite = (pair for pair in zip(column.values, counts, strict=True) if not isinstance(pair[0], float))
    return sum(max(_scaled(value, scale), 0) * count for value, count in finite)


def _common_denominator(network: Network, values: Iterable[Value], what: str) -> int:
    common, most = 1, 10**limits.DENOMINATOR_DIGITS
    for denominator in {getattr(value, "denominator", 1) for value in values}:
        common = math.lcm(common, denominator)
        if common >= most:
            raise refusal(
                f"the {what} have no common denominator of up to {limits.DENOMINATOR_DIGITS} digits",
                "write the fractions as rounded decimals",
                network.arcs.file,
            )
    return common
