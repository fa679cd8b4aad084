"""What a solution that is not the best still shows, for when the time limit passes before the best is found."""

from netfix.base.exact import Number, rounded, size_of
from netfix.base.rational import plain, rational
from netfix.model.linear.form import Limits, LinearForm, Sparse, is_endless, quick
from netfix.solve.linear.conflicts import gap_at
from netfix.solve.linear.solver import Solution

_FACTOR_DIGITS = 6


def as_check(form: LinearForm, found: Solution) -> tuple[Solution, Number]:
    """Values within the bounds with weights of at most 1, and the shortfall that those weights show at least."""
    bounds = form.bounds.uncrossed()
    heaviest = max([1, *map(size_of, found.potentials.values())])
    weights = _scaled(found.potentials, 1 / rational(heaviest))
    forced = gap_at(form.weighted_bounds(weights), bounds)
    return Solution(bounds.clipped(found.values), weights), forced + form.bounds.crossing()


def penalty_at_least(form: LinearForm, limits: Limits, potentials: Sparse) -> tuple[Sparse, Number]:
    """Potentials that ask no movable bound for more than its price, and the penalty that they show at least."""
    movable, weighted = form.movable(limits), form.weighted_bounds(potentials)
    factors = [form.price(bound) / rational(weighted[bound]) for bound in weighted.keys() & movable.keys()]
    scaled = _scaled(potentials, min(factors, default=1))
    tensions = form.tensions(scaled)
    columns = {*tensions, *form.bounds.crossed()}
    return scaled, sum(_least_net_penalty(form, limits, column, tensions.get(column, 0)) for column in columns)


def _least_net_penalty(form: LinearForm, limits: Limits, column: int, tension: Number) -> Number:
    """The least of a column's penalty less its tension times its value. That is at one of its bounds."""
    lower, upper = (side[column] for side in form.bounds)
    down, up = (side[column] for side in form.prices)

    def net_penalty(value: Number) -> Number:
        below = down * (lower - value) if value < lower else 0
        above = up * (value - upper) if value > upper else 0
        return below + above - tension * value

    corners = (min(max(bound, limits.floor[column]), limits.ceiling[column]) for bound in (lower, upper))
    return min(net_penalty(value) for value in corners if not is_endless(value))


def _scaled(potentials: Sparse, factor: Number) -> Sparse:
    """A long factor is rounded down, or its digits would join those of every potential."""
    if factor.denominator > 10**_FACTOR_DIGITS:
        factor = quick(rounded(plain(factor), _FACTOR_DIGITS, upward=False))
    return {row: potential * factor for row, potential in potentials.items()} if factor else {}
