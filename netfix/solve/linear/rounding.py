"""Turns an exact repair, whose fractions can have hundreds of digits, into numbers that a file can hold."""

from contextlib import suppress
from fractions import Fraction
from typing import NamedTuple

from netfix.base.bounds import is_upper, opposite_of, owner_of
from netfix.base.errors import TimeLimitError
from netfix.base.exact import MODEL_DIGITS, Number, is_decimal, rounded, rounded_up, size_of
from netfix.base.rational import plain
from netfix.model.linear.form import Limits, LinearForm, Sparse, quick
from netfix.solve.linear.solver import Solver

# Rounded equalities may break the constraints by this much in all: a tenth of the usual tolerance.
_SHORTFALL_ALLOWED = Fraction(1, 10**7)


class Rounded(NamedTuple):
    # The new value of each changed bound.
    bounds: Sparse
    # Values that fit those bounds, if the exact ones do not.
    fitted: list[Number] | None = None
    # How far the equalities may break the constraints in all, where a cell has too few digits for them.
    shortfall: Number = 0


def round_changes(solver: Solver, values: list[Number], limits: Limits, min_cost: bool) -> Rounded:
    """Each bound moves a little further than it must. One number that is both bounds does so only if that can work."""
    form = solver.form
    moved = short_changes(form, values, limits)
    inexact = {bound: values[owner_of(bound)] for bound, new in moved.items() if new != values[owner_of(bound)]}
    strained = {bound: value for bound, value in inexact.items() if form.is_one_number(owner_of(bound))}
    if not strained:
        return Rounded(moved)
    with suppress(TimeLimitError):
        if (fitted := _fitted(solver, moved, min_cost)) is not None:
            return Rounded(moved, fitted)
    near, shortfall = _near_enough(form, strained, limits)
    return Rounded(moved | near, shortfall=shortfall)


def short_changes(form: LinearForm, values: list[Number], limits: Limits) -> Sparse:
    """The new value of each bound that these values pass, rounded outward."""
    return {bound: _short(form, bound, values[owner_of(bound)], limits) for bound in form.moves(values)}


def _fitted(solver: Solver, moved: Sparse, min_cost: bool) -> list[Number] | None:
    """Values that meet the bounds as they have moved, if some do."""
    form, written = solver.form, solver.form.bounds.copy()
    for bound, new in moved.items():
        written.set(bound, new)
        if form.is_one_number(owner_of(bound)):
            written.set(opposite_of(bound), new)
    fitted = solver.least_imbalance(written).values
    if form.imbalances(fitted) or not form.are_whole(fitted):
        return None
    cheapest = solver.least_cost(written, {}) if min_cost and form.digits is not None else None
    if cheapest is None:
        return fitted
    return cheapest.values if form.are_whole(cheapest.values) else None


def _near_enough(form: LinearForm, strained: Sparse, limits: Limits) -> tuple[Sparse, Number]:
    """The equalities with the usual digits, or with as many more as the repaired file needs to pass a check."""
    digits = form.digits
    if digits is None:
        return strained, 0
    weights: Sparse = dict.fromkeys(map(owner_of, strained), 0)
    for row in form.rows:
        for column, coefficient in zip(*row, strict=True):
            if column in weights:
                weights[column] += size_of(coefficient)
    while True:
        near = {bound: _long(digits, bound, value, limits) for bound, value in strained.items()}
        shortfall = sum(size_of(near[bound] - value) * weights[owner_of(bound)] for bound, value in strained.items())
        if shortfall <= _SHORTFALL_ALLOWED:
            return near, 0
        # A workbook's cell holds no more.
        if digits < MODEL_DIGITS:
            return near, shortfall
        digits += 1


def _short(form: LinearForm, bound: int, value: Number, limits: Limits) -> Number:
    """A step of six digits. A model, which other programs must read, gets a decimal: the exact one if it is short."""
    digits = form.digits
    if digits is not None and isinstance(value, int) and abs(value) < 10**digits:
        return value
    long = None if digits is None else _long(digits, bound, value, limits)
    if long == value:
        return value
    new = form.moved(bound, quick(rounded_up(plain(size_of(value - form.bounds.at(bound))))), limits)
    return new if long is None or is_decimal(plain(new)) else long


def _long(digits: int, bound: int, value: Number, limits: Limits) -> Number:
    new = quick(rounded(plain(value), digits, upward=is_upper(bound)))
    return min(new, limits.at(bound)) if is_upper(bound) else max(new, limits.at(bound))
