"""Turns bounds and sets of the normal form back into the user's names and numbers."""

from collections.abc import Callable, Iterable
from typing import TypeVar

from netfix.base import vectors
from netfix.base.exact import Number, Scaled, ratio
from netfix.base.vectors import Vector
from netfix.model.normal import NormalForm
from netfix.model.results import Bottleneck, Change, Goal, Saving, Site, Term
from netfix.model.sites import addresses, as_stated, places
from netfix.model.table import FIXED
from netfix.solve.context import Context, Reach
from netfix.solve.cuts import Violation

AnySite = TypeVar("AnySite", bound=Site)


def _sites(
    make: Callable[..., AnySite], form: NormalForm, arcs: Vector, side: int, *fields: Iterable[object]
) -> list[AnySite]:
    """One side of some arcs, each with its own further fields."""
    rows = zip(
        addresses(form.circulation, arcs, side),
        places(form.circulation, arcs, side),
        zip(*fields, strict=True),
        strict=True,
    )
    return [make(*address, place.file, place.line, place.sheet, place.cell, *rest) for address, place, rest in rows]


def _numbers(values: Vector, scale: int) -> list[Number]:
    return list(Scaled(values, scale))


def _amounts(form: NormalForm, arcs: Vector, values: Vector) -> list[Number]:
    return _numbers(as_stated(form.circulation, arcs, values), form.amount_scale)


def _held_by(form: NormalForm, goal: Goal, arcs: Vector, side: int, values: Vector) -> list[str]:
    """What stops each bound at its value."""
    prices, limits = form.circulation.columns.prices(side), form.ceiling if side else form.floor

    def holder(arc: int, value: int) -> str:
        if prices[arc] == FIXED:
            return FIXED
        if value == limits[arc]:
            return "max_upper" if side else "min_lower"
        return "--objective fair" if goal.objective == "fair" and value == 0 else "--max-change"

    return list(map(holder, arcs.tolist(), values.tolist()))


def describe_faults(
    form: NormalForm, faults: list[Violation], lower: Vector, upper: Vector, goal: Goal | None = None
) -> list[Bottleneck]:
    """With a goal, the bounds are at their limits and each says what holds it there."""
    circulation, scale = form.circulation, form.amount_scale
    if not faults:
        return []
    terms: list[list[Term]] = [[] for _ in faults]
    needs = vectors.full(lower, len(faults), 0)
    for side, bound in enumerate((lower, upper)):
        borders = [fault.limiting if side else fault.forcing for fault in faults]
        arcs, owners = vectors.concat(borders), vectors.owners(borders)
        if not side:
            # A lower bound of 0 adds nothing and cannot move.
            telling = vectors.nonzero(bound[arcs])
            arcs, owners = arcs[telling], owners[telling]
        values = bound[arcs]
        # A negative bound works for the other side of the sum.
        is_need = values < 0 if side else values > 0
        needs = needs + vectors.sum_by(owners, vectors.where(is_need, abs(values), 0), len(faults))
        adds_to = ["needs" if need else "allows" for need in is_need.tolist()]
        held = _held_by(form, goal, arcs, side, values) if goal else [None] * len(arcs)
        described = _sites(Term, form, arcs, side, _amounts(form, arcs, values), adds_to, held)
        for owner, term in zip(owners.tolist(), described, strict=True):
            terms[owner].append(term)

    bottlenecks = []
    for fault, need, bounds in zip(faults, needs.tolist(), terms, strict=True):
        members = circulation.ends_of(int(fault.members[0])) if fault.kind == "crossed" else fault.members.tolist()
        needed, allowed, gap = (ratio(amount, scale) for amount in (need, need - fault.gap, fault.gap))
        names, periods = circulation.members_of(members)
        bottlenecks.append(Bottleneck(fault.kind, names, needed, allowed, gap, bounds, periods))
    return bottlenecks


def describe_changes(
    form: NormalForm, flow: Vector, faults: list[Violation], reasons: list[Vector] | None
) -> list[Change]:
    """The changes that the flow needs, in the order of the arcs. `reasons` has each side's reason for each arc."""
    changes: list[Change] = []
    numbers = []
    for side, (bound, price) in enumerate(((form.lower, form.down), (form.upper, form.up))):
        arcs = vectors.nonzero(flow > bound if side else flow < bound)
        if not len(arcs):
            continue
        borders = [fault.limiting if side else fault.forcing for fault in faults]
        relieved = vectors.full(arcs, len(flow), 0)
        relieved[vectors.concat(borders)] = vectors.owners(borders) + 1
        old, new, prices = bound[arcs], flow[arcs], price[arcs]
        penalties = vectors.convert(abs(new - old), False) * vectors.convert(prices, False)
        changes += _sites(
            Change,
            form,
            arcs,
            side,
            _amounts(form, arcs, old),
            _amounts(form, arcs, new),
            _numbers(prices, form.price_scale),
            _numbers(penalties, form.amount_scale * form.price_scale),
            [index or None for index in relieved[arcs].tolist()],
            [index or None for index in reasons[side][arcs].tolist()] if reasons else [None] * len(arcs),
        )
        numbers.append(arcs * 2 + side)
    return [changes[index] for index in vectors.order(vectors.concat(numbers)).tolist()] if changes else []


def describe_savings(context: Context, goal: Goal, reach: Reach, flow: Vector, potentials: Vector) -> list[Saving]:
    """Where the tension on a held bound exceeds its own price, the difference bounds what a unit would save."""
    form, (rising, falling) = context.form, context.marginal_prices(flow)
    tension = potentials[form.heads] - potentials[form.tails]
    savings: list[Saving] = []
    # A lower bound held at 0 is no lock that anyone could lift.
    for side, worth in enumerate((vectors.where(reach.floor == 0, 0, falling - tension), tension - rising)):
        arcs = vectors.nonzero(worth > 0)
        values = reach[side][arcs]
        held, saves = _held_by(form, goal, arcs, side, values), _numbers(worth[arcs], form.price_scale)
        savings += _sites(Saving, form, arcs, side, _amounts(form, arcs, values), held, saves)
    return sorted(savings, key=lambda saving: saving.saves, reverse=True)
