"""Weighted sets of rows whose bounds cannot all hold."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from netfix.base import vectors
from netfix.base.bounds import bounds_of
from netfix.base.exact import Number
from netfix.model.linear.form import Limits, LinearForm, Sparse, outward
from netfix.model.results import WeightedCut


class Conflict(NamedTuple):
    """A weighted sum of rows, in which the lower bounds ask for `gap` more than the upper bounds let through."""

    cut: WeightedCut
    # The bounds that count, each with its weight.
    bounds: Mapping[int, Number]
    gap: Number


def gap_at(bounds: Mapping[int, Number], limits: Limits) -> Number:
    return -sum(weight * outward(bound) * limits.at(bound) for bound, weight in bounds.items())


def conflict_of(form: LinearForm, weights: Sparse, limits: Limits) -> Conflict:
    rows = sorted(weights)
    bounds = form.weighted_bounds(weights)
    cut = WeightedCut(form.kind_of(weights), rows, list(map(weights.__getitem__, rows)))
    return Conflict(cut, bounds, gap_at(bounds, limits))


def crossing(column: int, limits: Limits) -> Conflict:
    bounds: Sparse = dict.fromkeys(bounds_of(column), 1)
    return Conflict(WeightedCut("crossed", [column], []), bounds, gap_at(bounds, limits))


def connected_parts(form: LinearForm, weights: Sparse, by_sign: bool = False) -> Iterator[Sparse]:
    """Splits weighted rows where no column joins them. With `by_sign`, also between weights above and below 0."""
    first: dict[int, int] = {}
    these, those = list[int](), list[int]()
    for position, (row, weight) in enumerate(weights.items()):
        columns = form.rows[row].columns
        keys = [~column for column in columns] if by_sign and weight < 0 else columns
        others = {first.setdefault(key, position) for key in keys}
        these += [position] * len(others)
        those += others
    roots = vectors.components(len(weights), vectors.make(these, False), vectors.make(those, False))
    parts: dict[int, Sparse] = {}
    for root, (row, weight) in zip(roots.tolist(), weights.items(), strict=True):
        parts.setdefault(root, {})[row] = weight
    return iter(parts.values())


def violated_parts(form: LinearForm, weights: Sparse, limits: Limits) -> list[Conflict]:
    """The parts of a check's weights that are violated in their own right. In a network each has one sign."""
    parts = connected_parts(form, weights, by_sign=form.has_one_sign)
    return [found for part in parts if (found := conflict_of(form, part, limits)).gap > 0]


def conflicts(form: LinearForm, weights: Sparse, limits: Limits) -> list[Conflict]:
    """The crossed columns and the violated parts, those with the largest gaps first."""
    found = [crossing(column, limits) for column in limits.crossed()] + violated_parts(form, weights, limits)
    return sorted(found, key=lambda each: -each.gap)
