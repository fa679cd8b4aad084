"""Weighted sets and rounded changes, in the user's names."""

from collections.abc import Callable
from itertools import starmap
from typing import NamedTuple, TypeVar

from netfix.base import vectors
from netfix.base.exact import rounded_up
from netfix.base.rational import Rational, plain, rational
from netfix.model.linear import Limits, LinearForm
from netfix.model.results import Bottleneck, Change, Cut, Kind, Site, Term
from netfix.model.sites import sites
from netfix.model.table import FIXED

AnySite = TypeVar("AnySite", bound=Site)
# An arc, and 0 for its lower bound or 1 for its upper.
Bound = tuple[int, int]


class WeightedSet(NamedTuple):
    cut: Cut
    # The bounds that count, each with its weight.
    terms: dict[Bound, Rational]
    gap: Rational


def weighted_sets(form: LinearForm, weights: list[Rational], limits: Limits) -> list[WeightedSet]:
    """The connected parts of the nodes with weights of one sign that are violated, and the crossed arcs."""
    size, zero, one = form.circulation.size, rational(0), rational(1)
    signs = vectors.make(((weight > 0) - (weight < 0) for weight in weights), False)
    tails, heads = vectors.make(form.tails, False), vectors.make(form.heads, False)
    within = vectors.nonzero((signs[tails] == signs[heads]) & (signs[tails] != 0))
    root = vectors.components(size, tails[within], heads[within]).tolist()
    members: dict[int, list[int]] = {}
    for node in vectors.nonzero(signs).tolist():
        members.setdefault(root[node], []).append(node)
    tensions: dict[int, dict[int, Rational]] = {part: {} for part in members}
    for arc in vectors.nonzero((signs[tails] != 0) | (signs[heads] != 0)).tolist():
        for node, factor in ((form.heads[arc], form.arriving[arc]), (form.tails[arc], -form.leaving[arc])):
            if weights[node]:
                tensions[root[node]][arc] = tensions[root[node]].get(arc, zero) + factor * weights[node]
    found = [
        WeightedSet(Cut("crossed", [arc]), {(arc, 0): one, (arc, 1): one}, lower - upper)
        for arc, (lower, upper) in enumerate(zip(*limits, strict=True))
        if lower > upper
    ]
    for part, nodes in members.items():
        terms = {(arc, int(tension > 0)): abs(tension) for arc, tension in tensions[part].items() if tension}
        gap = sum((weight * limits[side][arc] * (-1 if side else 1) for (arc, side), weight in terms.items()), zero)
        kind: Kind = "shortage" if weights[part] > 0 else "surplus"
        found.append(WeightedSet(Cut(kind, nodes), terms, gap))
    return sorted((each for each in found if each.gap > 0), key=lambda each: -each.gap)


def _sites(
    form: LinearForm,
    bounds: list[Bound],
    make: Callable[..., AnySite],
    fields: Callable[[int, int], tuple[object, ...]],
) -> list[AnySite]:
    numbers = vectors.like(form.circulation.tails, (2 * arc + side for arc, side in bounds))
    return sites(make, form.circulation, numbers, *zip(*starmap(fields, bounds), strict=True))


def describe_set(
    form: LinearForm, found: WeightedSet, weights: list[Rational], limits: Limits, own: Limits | None
) -> Bottleneck:
    """With the arcs' `own` limits, the bounds are at their limits and each says what holds it there."""
    circulation = form.circulation

    def fields(arc: int, side: int) -> tuple[object, ...]:
        value = limits[side][arc]
        held_by: str | None = None
        if own and circulation.columns.prices(side)[arc] == FIXED:
            held_by = FIXED
        elif own:
            held_by = ("min_lower", "max_upper")[side] if value == own[side][arc] else "--max-change"
        adds_to = "needs" if (value < 0 if side else value > 0) else "allows"
        return plain(value * form.sign(arc)), adds_to, held_by, plain(found.terms[arc, side])

    # A lower bound of 0 adds nothing and cannot move.
    bounds = [(arc, side) for arc, side in found.terms if side or limits.floor[arc]]
    needs = sum(
        max(found.terms[arc, side] * limits[side][arc] * (-1 if side else 1), rational(0)) for arc, side in bounds
    )
    is_crossed = found.cut.kind == "crossed"
    nodes = circulation.ends_of(found.cut.members[0]) if is_crossed else found.cut.members
    heaviest = dict.fromkeys(circulation.owners_of(nodes), rational(is_crossed))
    for node in () if is_crossed else nodes:
        heaviest[circulation.owner(node)] = max(heaviest[circulation.owner(node)], abs(weights[node]))
    names, periods = circulation.members_of(nodes)
    sums = plain(needs), plain(needs - found.gap), plain(found.gap)
    return Bottleneck(
        found.cut.kind, names, *sums, _sites(form, bounds, Term, fields), periods, list(map(plain, heaviest.values()))
    )


def rounded_bounds(form: LinearForm, flow: list[Rational], limits: Limits) -> dict[Bound, Rational]:
    """Each bound that the flow breaks, moved far enough by a short number and never past its limit."""
    moved: dict[Bound, Rational] = {}
    for arc, (amount, lower, upper) in enumerate(zip(flow, form.lower, form.upper, strict=True)):
        if amount < lower:
            moved[arc, 0] = max(lower - rational(rounded_up(plain(lower - amount))), limits.floor[arc])
        if amount > upper:
            moved[arc, 1] = min(upper + rational(rounded_up(plain(amount - upper))), limits.ceiling[arc])
    return moved


def describe_changes(form: LinearForm, moved: dict[Bound, Rational], sets: list[WeightedSet]) -> list[Change]:
    relieved = {bound: number for number, each in enumerate(sets, 1) for bound in each.terms}
    prices = form.prices(0), form.prices(1)

    def fields(arc: int, side: int) -> tuple[object, ...]:
        old, new, price = (form.upper if side else form.lower)[arc], moved[arc, side], prices[side][arc]
        numbers = old * form.sign(arc), new * form.sign(arc), price, abs(new - old) * price
        return *map(plain, numbers), relieved.get((arc, side))

    return _sites(form, list(moved), Change, fields)
