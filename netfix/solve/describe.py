"""Turns bounds and sets of the normal form back into the user's names and numbers."""

from itertools import repeat
from typing import Any

from netfix import vectors
from netfix.exact import Number, ratio
from netfix.network import FIXED
from netfix.normal import NormalForm
from netfix.results import Bottleneck, Change, Goal, Saving, Term
from netfix.solve.context import Reach
from netfix.solve.cuts import Violation
from netfix.vectors import Vector

_SIDES = ("lower", "upper")


def _sites(form: NormalForm, arcs: Vector, side: int) -> tuple[list[list[Any]], list[int]]:
    """The columns of `Site` for one side of some arcs, and -1 where the file states the bound negated."""
    circulation, network, key = form.circulation, form.network, _SIDES[side]
    own = arcs < network.arcs.size
    rows = arcs[vectors.nonzero(own)]
    listed, count = rows.tolist(), len(rows)
    ids, line = network.arcs.columns.get("id"), network.arcs.line
    columns: list[list[Any]] = [
        (rows + 1).tolist(),
        network.edges(rows),
        [ids[row] for row in listed] if ids else [None] * count,
        [None] * count,
        [key] * count,
        [network.arcs.file] * count,
        list(map(line, listed, repeat(key))),
        [False] * count,
    ]
    signs = [1] * count
    if count == len(arcs):
        return columns, signs
    nodes, on_nodes = network.nodes, vectors.nonzero(~own)
    for index in (arcs[on_nodes] - network.arcs.size).tolist():
        link, node = circulation.links[index], circulation.link_owners[index]
        key = link.keys[side]
        derived = link.role == "through" and nodes.get(node, key) is None
        place = (nodes.file, nodes.line(node, key)) if node < nodes.size else (None, None)
        for column, value in zip(columns, (None, None, None, network.names[node], key, *place, derived), strict=True):
            column.append(value)
        signs.append(link.sign)
    back = vectors.order(vectors.concat([vectors.nonzero(own), on_nodes])).tolist()
    return [[column[index] for index in back] for column in columns], [signs[index] for index in back]


def _owners(borders: list[Vector]) -> Vector:
    """For the borders laid end to end, which one each arc belongs to."""
    return vectors.concat([vectors.full(border, len(border), index) for index, border in enumerate(borders)])


def _numbers(values: Vector, scale: int, signs: list[int] | None = None) -> list[Number]:
    numerators = values.tolist()
    if signs and -1 in signs:
        numerators = [value * sign for value, sign in zip(numerators, signs, strict=True)]
    return list(numerators) if scale == 1 else [ratio(value, scale) for value in numerators]


def _held_by(form: NormalForm, goal: Goal, arc: int, side: int, value: int) -> str:
    """What stops a bound at `value`."""
    if form.circulation.columns[f"{_SIDES[side]}_penalty"][arc] == FIXED:
        return FIXED
    if value == (form.floor, form.ceiling)[side][arc]:
        return "max_upper" if side else "min_lower"
    return "--objective fair" if goal.objective == "fair" and value == 0 else "--max-change"


def describe_faults(
    form: NormalForm, faults: list[Violation], lower: Vector, upper: Vector, goal: Goal | None = None
) -> list[Bottleneck]:
    """With a goal, the bounds are at their limits and each says what holds it there."""
    circulation, names, scale = form.circulation, form.network.names, form.amount_scale
    if not faults:
        return []
    terms: list[list[Term]] = [[] for _ in faults]
    needs = vectors.full(lower, len(faults), 0)
    for side, bound in enumerate((lower, upper)):
        borders = [fault.limiting if side else fault.forcing for fault in faults]
        arcs = vectors.concat(borders)
        owners = _owners(borders)
        if not side:
            # A lower bound of 0 adds nothing and cannot move.
            telling = vectors.nonzero(bound[arcs])
            arcs, owners = arcs[telling], owners[telling]
        values = bound[arcs]
        # A two-way arc's negative bound works for the other side of the sum.
        is_need = values < 0 if side else values > 0
        needs = needs + vectors.sum_by(owners, vectors.where(is_need, abs(values), 0), len(faults))
        sites, signs = _sites(form, arcs, side)
        fields = [*sites, _numbers(values, scale, signs), ["needs" if need else "allows" for need in is_need.tolist()]]
        if goal:
            fields.append([_held_by(form, goal, *pair) for pair in zip(arcs.tolist(), repeat(side), values.tolist())])
        for owner, term in zip(owners.tolist(), map(Term, *fields), strict=True):
            terms[owner].append(term)

    bottlenecks = []
    for fault, need, bounds in zip(faults, needs.tolist(), terms, strict=True):
        members = fault.members.tolist()
        if fault.kind == "crossed":
            members = [int(ends[members[0]]) for ends in (form.tails, form.heads)]
        if fault.kind == "crossed" or members[-1] > circulation.outside:
            members = [node for node in dict.fromkeys(map(circulation.owner, members)) if node != circulation.outside]
        needed, allowed, gap = (ratio(amount, scale) for amount in (need, need - fault.gap, fault.gap))
        bottlenecks.append(Bottleneck(fault.kind, list(map(names.__getitem__, members)), needed, allowed, gap, bounds))
    return bottlenecks


def describe_changes(form: NormalForm, flow: Vector, faults: list[Violation]) -> list[Change]:
    """The changes that the flow needs, in the order of the arcs."""
    changes: list[Change] = []
    numbers = []
    for side, (bound, price) in enumerate(((form.lower, form.down), (form.upper, form.up))):
        arcs = vectors.nonzero(flow > bound if side else flow < bound)
        if not len(arcs):
            continue
        borders = [fault.limiting if side else fault.forcing for fault in faults]
        relieved = vectors.full(arcs, len(flow), 0)
        relieved[vectors.concat(borders)] = _owners(borders) + 1
        sites, signs = _sites(form, arcs, side)
        old, new, prices = bound[arcs], flow[arcs], price[arcs]
        penalties = vectors.convert(abs(new - old), False) * vectors.convert(prices, False)
        changes += map(
            Change,
            *sites,
            _numbers(old, form.amount_scale, signs),
            _numbers(new, form.amount_scale, signs),
            _numbers(prices, form.price_scale),
            _numbers(penalties, form.amount_scale * form.price_scale),
            [index or None for index in relieved[arcs].tolist()],
        )
        numbers.append(arcs * 2 + side)
    return [changes[index] for index in vectors.order(vectors.concat(numbers)).tolist()] if changes else []


def describe_savings(form: NormalForm, goal: Goal, reach: Reach, flow: Vector, potentials: Vector) -> list[Saving]:
    """Where the tension on a held bound exceeds its own price, the difference bounds what a unit would save."""
    tension = potentials[form.heads] - potentials[form.tails]
    rising = vectors.where(flow >= form.upper, form.up, 0) - vectors.where(flow < form.lower, form.down, 0)
    falling = vectors.where(flow > form.upper, form.up, 0) - vectors.where(flow <= form.lower, form.down, 0)
    savings: list[Saving] = []
    # A lower bound held at 0 is no lock that anyone could lift.
    for side, worth in enumerate((vectors.where(reach.floor == 0, 0, falling - tension), tension - rising)):
        arcs = vectors.nonzero(worth > 0)
        values = reach[side][arcs]
        sites, signs = _sites(form, arcs, side)
        held = [_held_by(form, goal, *pair) for pair in zip(arcs.tolist(), repeat(side), values.tolist())]
        amounts = _numbers(values, form.amount_scale, signs)
        savings += map(Saving, *sites, amounts, held, _numbers(worth[arcs], form.price_scale))
    return sorted(savings, key=lambda saving: saving.saves, reverse=True)
