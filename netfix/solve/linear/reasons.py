"""Tells a repair as conflicts whose gaps times their prices add up to its penalty."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from netfix.base.bounds import owner_of
from netfix.base.exact import Number
from netfix.base.rational import rational
from netfix.model.linear.form import LinearForm, Sparse
from netfix.solve.linear.conflicts import Conflict, conflict_of, crossing
from netfix.solve.linear.peeling import Peeler
from netfix.solve.linear.solver import Part, Solution, Solver


class Priced(NamedTuple):
    conflict: Conflict
    price: Number
    # The position of the reason around it.
    within: int | None


class WeightedReasons(NamedTuple):
    reasons: list[Priced]
    at_limits: Number
    # For each changed bound, the position of the reason that it answers.
    answers: dict[int, int]
    # Some reason holds several conflicts, since splitting it would have taken too long.
    is_coarse: bool


def find_reasons(solver: Solver, repair: Solution, tick: Callable[[], None]) -> WeightedReasons:
    form = solver.form
    moves, tensions = form.moves(repair.values), form.weighted_bounds(repair.potentials)
    peeler = Peeler(form, moves, tick)
    parts = solver.level_sets(repair.potentials)
    found = list(_with_gaps(form, list(peeler.parts(repair.potentials)) if parts is None else parts, moves))

    # What the tension leaves of a moved bound's price is paid for the crossing; what exceeds it, for a limit.
    crossings: Sparse = {}
    for bound in moves:
        left = form.price(bound) - tensions.get(bound, 0)
        if left > crossings.get(owner_of(bound), 0):
            crossings[owner_of(bound)] = left
    found += (Priced(crossing(column, form.bounds), price, None) for column, price in crossings.items())
    at_limits = sum(
        move * (tensions.get(bound, 0) + crossings.get(owner_of(bound), 0) - form.price(bound))
        for bound, move in moves.items()
    )
    reasons = _arranged(found)
    return WeightedReasons(reasons, at_limits, _answers(reasons, moves), peeler.ran_out)


def _with_gaps(form: LinearForm, parts: list[Part], moves: Sparse) -> Iterator[Priced]:
    """Each is scaled so that the bound that it chiefly moves has weight 1. One without a gap is left out."""
    positions: list[int | None] = []
    count = 0
    for weights, price, within in parts:
        conflict = conflict_of(form, weights, form.bounds)
        outer = None if within is None else positions[within]
        positions.append(count if conflict.gap else outer)
        if conflict.gap:
            chief = max(conflict.bounds.items(), key=lambda term: term[1] * moves.get(term[0], 0))[1]
            yield Priced(conflict if chief == 1 else _scaled(conflict, 1 / rational(chief)), price * chief, outer)
            count += 1


def _scaled(conflict: Conflict, factor: Number) -> Conflict:
    cut = conflict.cut._replace(weights=[weight * factor for weight in conflict.cut.weights])
    return Conflict(cut, {bound: weight * factor for bound, weight in conflict.bounds.items()}, conflict.gap * factor)


def _arranged(reasons: list[Priced]) -> list[Priced]:
    """The dearest first, and nested ones after the one around them."""
    worth = [reason.conflict.gap * reason.price for reason in reasons]
    inner: dict[int | None, list[int]] = {}
    for position, reason in reversed(list(enumerate(reasons))):
        inner.setdefault(reason.within, []).append(position)
        if reason.within is not None:
            worth[reason.within] += worth[position]
    moved_to: dict[int, int] = {}
    waiting = sorted(inner.get(None, ()), key=worth.__getitem__)
    while waiting:
        position = waiting.pop()
        moved_to[position] = len(moved_to)
        waiting += sorted(inner.get(position, ()), key=worth.__getitem__)
    told = map(reasons.__getitem__, moved_to)
    return [reason if reason.within is None else reason._replace(within=moved_to[reason.within]) for reason in told]


def _answers(reasons: list[Priced], moves: Sparse) -> dict[int, int]:
    """A change goes under the innermost of its reasons, or else under the one that bears most of its price."""
    best: dict[int, tuple[int, Number, int]] = {}
    depths: list[int] = []
    for position, (conflict, price, within) in enumerate(reasons):
        depths.append(0 if within is None else depths[within] + 1)
        for bound in conflict.bounds.keys() & moves.keys():
            claim = depths[-1], conflict.bounds[bound] * price, -position
            best[bound] = max(claim, best.get(bound, claim))
    return {bound: -claim[2] for bound, claim in best.items()}
