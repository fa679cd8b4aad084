"""Finds the network in a model, if it is one. docs/linear.md gives the rule."""

from typing import NamedTuple

from netfix.base import vectors
from netfix.base.exact import UNLIMITED, Number
from netfix.base.vectors import Vector
from netfix.model.linear.of_model import ModelForm, model_form
from netfix.model.model import Model

_UNITS = frozenset({1, -1})


class Embedding(NamedTuple):
    """A circulation with one arc for each quantity.

    Node i is constraint i, where that has several terms. Then comes the outside. A constraint that only bounds another
    quantity lies in series with it, and its own node is the joint between the two.
    """

    tails: Vector
    heads: Vector
    outside: int
    # A quantity is its arc's flow times its scale. Those left out have 1.
    scales: dict[int, Number]
    # For each constraint in series, the quantity that it bounds.
    bounded: dict[int, int]

    @property
    def size(self) -> int:
        return self.outside + 1


def embed(model: Model) -> Embedding | None:
    """The model as a network, or None if it is none."""
    return embed_form(model_form(model))


def embed_form(form: ModelForm) -> Embedding | None:
    """The same from its linear form, whose columns are the arcs."""
    first, outside = form.model.variables, len(form.rows)
    scales: dict[int, Number] = {}
    bounded: dict[int, int] = {}
    seen: dict[tuple[object, ...], int] = {}
    nodes, arcs, signs = list[int](), list[int](), list[Number]()
    for row, (columns, coefficients) in enumerate(form.rows):
        if len(columns) == 2:
            bounded[first + row] = columns[0]
            if coefficients[0] != 1:
                scales[first + row] = coefficients[0]
        elif not _UNITS.issuperset(coefficients):
            return None
        elif (same := seen.setdefault((*columns[:-1], *coefficients[:-1]), row)) != row:
            bounded[first + row] = first + same
        else:
            nodes += [row] * (len(columns) - 1)
            arcs += columns[:-1]
            signs += coefficients[:-1]
    like = form.model.terms.constraints
    ends = _ends(form, vectors.like(like, nodes), vectors.like(like, arcs), vectors.like(like, map(int, signs)))
    if ends is None:
        return None
    tails, heads = ends[0].tolist(), ends[1].tolist()
    for quantity, other in bounded.items():
        joint = quantity - first
        tails[quantity], heads[quantity], heads[other] = joint, heads[other], joint
    return Embedding(vectors.like(like, tails), vectors.like(like, heads), outside, scales, bounded)


def _need(lower: Number, upper: Number) -> int:
    """1 for a row that needs flow, and -1 for one that allows it."""
    if lower > 0:
        return 1
    return -1 if 0 < upper < UNLIMITED else 0


def _ends(form: ModelForm, nodes: Vector, arcs: Vector, signs: Vector) -> tuple[Vector, Vector] | None:
    """The tails and heads of all columns, from entries of size 1. None if no negating of rows makes them arcs."""
    first, outside = form.model.variables, len(form.rows)
    if vectors.magnitude(vectors.tally(arcs, first)) > 2:
        return None
    order = vectors.order(arcs)
    nodes, arcs, signs = nodes[order], arcs[order], signs[order]
    pairs = vectors.nonzero(arcs[1:] == arcs[:-1])
    # Each row stands twice, as it is and negated. Two entries of one sign tie the one row to the other's negation.
    these, those = nodes[pairs] * 2, nodes[pairs + 1] * 2
    differ = vectors.where(signs[pairs] == signs[pairs + 1], 1, 0)
    root = vectors.components(
        2 * outside, vectors.concat([these, these + 1]), vectors.concat([those + differ, those + 1 - differ])
    )
    rows = vectors.counting(nodes, outside)
    kept, negated = root[rows * 2], root[rows * 2 + 1]
    if (kept == negated).any():
        return None
    # Either way round is right. Flow reads best from the rows that allow to those that need.
    lower, upper = (side[first:] for side in form.bounds)
    needs = vectors.like(nodes, map(_need, lower, upper))
    votes = vectors.sum_by(kept, needs, 2 * outside)
    is_kept = (votes[kept] > votes[negated]) | ((votes[kept] == votes[negated]) & (kept < negated))
    enters = (signs > 0) == is_kept[nodes]
    tails, heads = vectors.full(nodes, first, outside), vectors.full(nodes, first, outside)
    for ends, chosen in ((heads, vectors.nonzero(enters)), (tails, vectors.nonzero(~enters))):
        ends[arcs[chosen]] = nodes[chosen]
    return (
        vectors.concat([tails, vectors.where(is_kept, rows, outside)]),
        vectors.concat([heads, vectors.where(is_kept, outside, rows)]),
    )
