"""Finds how little the bounds that may not move must be eased for a repair to exist."""

from collections.abc import Callable
from dataclasses import replace

from netfix.base.bounds import SIDES
from netfix.base.exact import Number, size_of
from netfix.base.rational import plain
from netfix.model.linear.form import Limits, LinearForm, Sparse, is_endless
from netfix.model.table import FIXED, Column, Price
from netfix.solve.linear.pieces import entries_of
from netfix.solve.linear.repair import least_total
from netfix.solve.linear.solver import Solver


def least_easing(
    form: LinearForm, limits: Limits, tolerance: Number, solver_for: Callable[[LinearForm], Solver]
) -> Sparse:
    """The amount for each bound. Empty unless the check would let pass the imbalance that they leave."""
    count = len(limits.floor)
    crossed = set(limits.crossed())
    like = form.columns.lower.codes
    weights = [max(1, plain(sum(size_of(each) for _, each in own))) for own in entries_of(form.rows, count)]

    def price(column: int, side: int) -> Price:
        is_stuck = limits[side][column] == form.bounds[side][column]
        # As in the check, a model's variables keep their bounds unless those cross.
        may_give = (column >= form.variables or column in crossed) and not form.is_hold(column)
        return weights[column] if is_stuck and may_give else FIXED

    lower, upper = (Column.of(end if is_endless(end) else plain(end) for end in side).like(like) for side in limits)
    down, up = (Column.of(price(column, side) for column in range(count)).like(like) for side in SIDES)
    no_stop = form.columns.max_upper.map(lambda _: None)
    columns = form.columns._replace(
        lower=lower, upper=upper, lower_penalty=down, upper_penalty=up, min_lower=no_stop, max_upper=no_stop
    )
    at_limits = replace(form, columns=columns)
    found = least_total(solver_for(at_limits), at_limits.own_limits)
    if found is None or at_limits.penalty(found.values) > tolerance:
        return {}
    return {bound: plain(move) for bound, move in at_limits.moves(found.values).items()}
