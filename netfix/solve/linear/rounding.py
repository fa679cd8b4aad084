"""Turns an exact repair, whose fractions can have hundreds of digits, into numbers that a file can hold."""

from typing import NamedTuple

from netfix.base.exact import Number, is_decimal, rounded, rounded_up, size_of
from netfix.base.rational import plain
from netfix.model.linear.form import Limits, LinearForm, Sparse, outward, quick
from netfix.model.linear.of_model import ModelForm
from netfix.solve.linear.solver import Solver


class Rounded(NamedTuple):
    # The new value of each changed bound.
    bounds: Sparse
    # Values that fit those bounds, if the exact ones do not.
    fitted: list[Number] | None = None


def round_changes(solver: Solver, values: list[Number], limits: Limits, min_cost: bool) -> Rounded:
    """Each bound moves a little further than it must. One number that is both bounds does so only if that can work."""
    form = solver.form
    moved = {bound: _short(form, bound, values[bound // 2], limits) for bound in form.moves(values)}
    strained = [bound for bound, new in moved.items() if form.is_one_number(bound // 2) and new != values[bound // 2]]
    if not strained:
        return Rounded(moved)
    written = form.bounds.copy()
    for bound, new in moved.items():
        for side in (0, 1) if form.is_one_number(bound // 2) else (bound % 2,):
            written[side][bound // 2] = new
    fitted = solver.least_imbalance(written).values
    if not form.imbalances(fitted) and form.are_whole(fitted):
        cheapest = solver.least_cost(written, {}) if min_cost and isinstance(form, ModelForm) else None
        if cheapest is None or form.are_whole(cheapest.values):
            return Rounded(moved, cheapest.values if cheapest else fitted)
    for bound in strained:
        value = values[bound // 2]
        moved[bound] = _long(form, bound, value, limits) if isinstance(form, ModelForm) else value
    return Rounded(moved)


def _short(form: LinearForm, bound: int, value: Number, limits: Limits) -> Number:
    """A step of six digits. A model, which other programs must read, gets a decimal: the exact one if it is short."""
    if isinstance(form, ModelForm) and isinstance(value, int) and abs(value) < 10**form.model.digits:
        return value
    long = _long(form, bound, value, limits) if isinstance(form, ModelForm) else None
    if long == value:
        return value
    new = form.moved(bound, quick(rounded_up(plain(size_of(value - form.bounds.at(bound))))), limits)
    return new if long is None or is_decimal(plain(new)) else long


def _long(form: ModelForm, bound: int, value: Number, limits: Limits) -> Number:
    new = quick(rounded(plain(value), form.model.digits, upward=outward(bound) > 0))
    return min(new, limits.at(bound)) if bound % 2 else max(new, limits.at(bound))
