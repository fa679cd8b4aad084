"""Tells the optimal potentials as nested violated sets, whose gaps times their prices add up to the penalty.

For each level above 0, the connected parts of the nodes at or above it are shortages; below 0, surpluses. A part's
price is the range of levels over which it exists.
"""

from dataclasses import dataclass
from typing import NamedTuple

from netfix.base import vectors
from netfix.base.exact import Number, Scaled, ratio
from netfix.base.vectors import Vector
from netfix.model.normal import NormalForm
from netfix.model.results import Kind, Nesting, Reason


@dataclass
class Reasons:
    told: list[Reason]
    at_limits: Number
    nesting: Nesting
    # For the lower and the upper bounds: each arc's reason from 1, or 0.
    by_side: list[Vector]


class _Sets(NamedTuple):
    """Outer sets come before those inside them. -1 stands for none."""

    homes: Vector
    parents: list[int]
    levels: list[int]


def find_reasons(form: NormalForm, flow: Vector, potentials: Vector) -> Reasons:
    homes, parents, levels = _level_sets(form, potentials)
    tension = potentials[form.heads] - potentials[form.tails]
    needs, allows = _border_sums(form, potentials, tension, homes, parents)
    kinds: list[Kind] = ["shortage" if level > 0 else "surplus" for level in levels]
    prices = [
        abs(level - (levels[parent] if parent >= 0 else 0)) for level, parent in zip(levels, parents, strict=True)
    ]
    subjects = list(range(len(levels)))

    # What the tension leaves of a moved bound's price is paid for the crossing; what exceeds it, for a limit.
    lower_move, upper_move = vectors.maximum(form.lower - flow, 0), vectors.maximum(flow - form.upper, 0)
    lower_left = vectors.where(lower_move > 0, form.down - vectors.maximum(-tension, 0), 0)
    upper_left = vectors.where(upper_move > 0, form.up - vectors.maximum(tension, 0), 0)
    crossing = vectors.maximum(vectors.maximum(lower_left, upper_left), 0)
    at_limits = vectors.dot(lower_move, crossing - lower_left) + vectors.dot(upper_move, crossing - upper_left)
    crossed = vectors.nonzero(crossing)
    for arc in crossed.tolist():
        low, high = int(form.lower[arc]), int(form.upper[arc])
        kinds.append("crossed")
        subjects.append(arc)
        needs.append(max(low, 0) + max(-high, 0))
        allows.append(max(-low, 0) + max(high, 0))
    prices += crossing[crossed].tolist()

    gaps = [need - allowed for need, allowed in zip(needs, allows, strict=True)]
    order, number, within = _arranged(parents + [-1] * len(crossed), gaps, prices)
    reason_of = vectors.like(homes, [*number[: len(levels)], 0])[homes]
    nodes = _nodes(form, reason_of, potentials, len(order))
    for index in range(len(levels), len(gaps)):
        nodes[number[index]] = form.circulation.ends_of(subjects[index])
    columns = (
        Scaled(vectors.make(map(values.__getitem__, order), False), scale)
        for values, scale in (
            *((sums, form.amount_scale) for sums in (needs, allows, gaps)),
            (prices, form.price_scale),
        )
    )
    names, periods = zip(*map(form.circulation.members_of, nodes), strict=True)
    outer = (within[index] or None for index in order)
    told = list(map(Reason, map(kinds.__getitem__, order), names[1:], outer, *columns, periods[1:]))

    otherwise = vectors.full(flow, len(flow), 0)
    otherwise[crossed] = vectors.like(flow, number[len(levels) :])
    by_side = []
    for higher, lesser in ((form.tails, form.heads), (form.heads, form.tails)):
        inner = vectors.where(potentials[higher] > 0, higher, lesser)
        by_side.append(vectors.where(potentials[higher] > potentials[lesser], reason_of[inner], otherwise))
    nesting = Nesting(homes.tolist(), parents, [subjects[index] for index in order])
    return Reasons(told, ratio(at_limits, form.amount_scale * form.price_scale), nesting, by_side)


def _level_sets(form: NormalForm, potentials: Vector) -> _Sets:
    """One union-find pass from the highest level down, over the plateaus of equal potential."""
    at_tail, at_head = potentials[form.tails], potentials[form.heads]
    inside = ((at_tail > 0) & (at_head > 0)) | ((at_tail < 0) & (at_head < 0))
    flat, steep = vectors.nonzero(inside & (at_tail == at_head)), vectors.nonzero(inside & (at_tail != at_head))
    root = vectors.components(form.size, form.tails[flat], form.heads[flat])
    # Plateaus are numbered from the lowest up, so the lesser end of an arc has the smaller number.
    roots = vectors.nonzero((root == vectors.counting(root, form.size)) & (potentials != 0))
    roots = roots[vectors.order(abs(potentials[roots]))]
    plateau = vectors.full(root, form.size, -1)
    plateau[roots] = vectors.counting(roots, len(roots))
    plateau, levels, count = plateau[root], potentials[roots].tolist(), len(roots)
    ends = plateau[form.tails[steep]], plateau[form.heads[steep]]
    steps, _ = vectors.distinct(vectors.minimum(*ends) * count + vectors.maximum(*ends))

    leader, joined_to = list(range(count)), [-1] * count
    for step in reversed(steps):
        low, high = divmod(step, count)
        while leader[high] != high:
            leader[high] = leader[leader[high]]
            high = leader[high]
        # No plateau below this one has been seen yet, so it still leads its own set.
        if high != low:
            leader[high] = joined_to[high] = low

    # Plateaus of one level that a higher set joins are one set.
    set_of: list[int] = []
    parents: list[int] = []
    set_levels: list[int] = []
    for level, outer in zip(levels, joined_to, strict=True):
        if outer >= 0 and levels[outer] == level:
            set_of.append(set_of[outer])
        else:
            set_of.append(len(parents))
            parents.append(set_of[outer] if outer >= 0 else -1)
            set_levels.append(level)
    return _Sets(vectors.like(plateau, [*set_of, -1])[plateau], parents, set_levels)


def _border_sums(
    form: NormalForm, potentials: Vector, tension: Vector, homes: Vector, parents: list[int]
) -> tuple[list[int], list[int]]:
    """An arc borders the sets from its inner end's home up to, but not with, its other end's home."""
    arcs = vectors.nonzero(tension)
    pressure = vectors.where(tension[arcs] > 0, -form.upper[arcs], form.lower[arcs])
    sums = []
    for terms in (vectors.maximum(pressure, 0), vectors.maximum(-pressure, 0)):
        totals = vectors.full(homes, len(parents) + 1, 0)
        for own, other in ((form.tails[arcs], form.heads[arcs]), (form.heads[arcs], form.tails[arcs])):
            is_inner = (potentials[own] > potentials[other]) == (potentials[own] > 0)
            totals = totals + vectors.sum_by(homes[own] + 1, vectors.where(is_inner, terms, -terms), len(totals))
        by_set = totals[1:].tolist()
        for index in reversed(range(len(parents))):
            if parents[index] >= 0:
                by_set[parents[index]] += by_set[index]
        sums.append(by_set)
    return sums[0], sums[1]


def _arranged(parents: list[int], gaps: list[int], prices: list[int]) -> tuple[list[int], list[int], list[int]]:
    """The sets with a gap, dearest first and nested ones after their parent.

    Also, for every set, the number of the reason that it belongs to and of the reason around it; 0 for none.
    """
    # The last entry serves the parent -1.
    holder, worth = [-1] * (len(gaps) + 1), [gap * price for gap, price in zip(gaps, prices, strict=True)]
    for index, parent in enumerate(parents):
        holder[index] = index if gaps[index] else holder[parent]
    for index in reversed(range(len(gaps))):
        if parents[index] >= 0:
            worth[parents[index]] += worth[index]
    inside: dict[int, list[int]] = {}
    for index in sorted(filter(gaps.__getitem__, reversed(range(len(gaps)))), key=worth.__getitem__):
        inside.setdefault(holder[parents[index]], []).append(index)
    order, position, stack = [], [0] * (len(gaps) + 1), inside.get(-1, [])
    while stack:
        order.append(index := stack.pop())
        position[index] = len(order)
        stack += inside.get(index, ())
    return order, [position[index] for index in holder[:-1]], [position[holder[parent]] for parent in parents]


def _nodes(form: NormalForm, reason_of: Vector, potentials: Vector, count: int) -> list[list[int]]:
    """Each reason's own nodes, by its number. A node whose two halves are nested belongs to the inner one."""
    circulation, reason_of = form.circulation, reason_of.copy()
    inlets = vectors.like(reason_of, circulation.exit_owners)
    exits = vectors.counting(inlets, len(inlets)) + (circulation.outside + 1)
    nested = (potentials[inlets] > 0) == (potentials[exits] > 0)
    outer = vectors.where(reason_of[inlets] < reason_of[exits], inlets, exits)
    reason_of[outer[vectors.nonzero(nested)]] = 0
    nodes: list[list[int]] = [[] for _ in range(count + 1)]
    members = vectors.nonzero(reason_of)
    for node, reason in zip(members.tolist(), reason_of[members].tolist(), strict=True):
        nodes[reason].append(node)
    return nodes
