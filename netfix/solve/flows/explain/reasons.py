"""Tells the optimal potentials as nested violated sets, whose gaps times their prices add up to the penalty.

For each level above 0, the connected parts of the nodes at or above it are shortages; below 0, surpluses. A part's
price is the range of levels over which it exists.
"""

from typing import NamedTuple

from netfix.base import vectors
from netfix.base.exact import Number, Scaled, ratio
from netfix.base.vectors import Vector
from netfix.engines.problems import Graph
from netfix.model.described import Reasons
from netfix.model.normal import NormalForm
from netfix.model.results import Nesting
from netfix.model.sets import CROSSED, SHORTAGE, SURPLUS


class NestedReasons(NamedTuple):
    told: Reasons
    at_limits: Number
    nesting: Nesting
    # For the lower and the upper bounds: each arc's reason from 1, or 0.
    by_side: list[Vector]


class LevelSets(NamedTuple):
    """Outer sets come before those inside them. -1 stands for none."""

    innermost: Vector
    parents: Vector
    levels: Vector


def find_reasons(form: NormalForm, flow: Vector, potentials: Vector) -> NestedReasons:
    innermost, parents, levels = level_sets(Graph(form.size, form.tails, form.heads), potentials)
    tension = potentials[form.heads] - potentials[form.tails]
    needs, allows = _border_sums(form, potentials, tension, innermost, parents)
    prices = abs(levels - vectors.concat([levels, vectors.full(levels, 1, 0)])[parents])

    # What the tension leaves of a moved bound's price is paid for the crossing; what exceeds it, for a limit.
    lower_move, upper_move = vectors.maximum(form.lower - flow, 0), vectors.maximum(flow - form.upper, 0)
    lower_left = vectors.where(lower_move > 0, form.down - vectors.maximum(-tension, 0), 0)
    upper_left = vectors.where(upper_move > 0, form.up - vectors.maximum(tension, 0), 0)
    crossing = vectors.maximum(vectors.maximum(lower_left, upper_left), 0)
    at_limits = vectors.dot(lower_move, crossing - lower_left) + vectors.dot(upper_move, crossing - upper_left)
    crossed = vectors.nonzero(crossing)
    low = form.lower[crossed]
    high = form.upper[crossed]
    none = vectors.full(crossed, len(crossed), -1)
    needs = vectors.concat([needs, vectors.maximum(low, 0) + vectors.maximum(-high, 0)])
    allows = vectors.concat([allows, vectors.maximum(-low, 0) + vectors.maximum(high, 0)])
    kinds = vectors.concat([vectors.where(levels > 0, SHORTAGE, SURPLUS), vectors.full(crossed, len(crossed), CROSSED)])
    subjects = vectors.concat([vectors.counting(levels, len(levels)), crossed])
    prices = vectors.concat([prices, crossing[crossed]])
    outer = vectors.concat([parents, none])
    gaps = needs - allows

    order, number = _arranged(outer, gaps, prices)
    sums = {"needs": needs, "allows": allows, "gap": gaps}
    numbers = {field: Scaled(column[order], form.amount_scale) for field, column in sums.items()}
    numbers |= {"price": Scaled(prices[order], form.price_scale), "within": Scaled(number[outer[order]], 1)}
    reason_of = number[innermost]
    told = Reasons(form, kinds[order], subjects[order], _own_nodes(form, reason_of, potentials), numbers)

    otherwise = vectors.full(flow, len(flow), 0)
    otherwise[crossed] = number[len(levels) : -1]
    by_side = []
    for higher, lesser in ((form.tails, form.heads), (form.heads, form.tails)):
        inner = vectors.where(potentials[higher] > 0, higher, lesser)
        by_side.append(vectors.where(potentials[higher] > potentials[lesser], reason_of[inner], otherwise))
    nesting = Nesting(innermost.tolist(), parents.tolist(), told.subjects.tolist())
    return NestedReasons(told, ratio(at_limits, form.amount_scale * form.price_scale), nesting, by_side)


def level_sets(graph: Graph, potentials: Vector) -> LevelSets:
    """The connected parts of the nodes at or beyond each level.

    It is one union-find pass from the highest level down, over the plateaus of equal potential.
    """
    at_tail, at_head = potentials[graph.tails], potentials[graph.heads]
    inside = ((at_tail > 0) & (at_head > 0)) | ((at_tail < 0) & (at_head < 0))
    flat, steep = vectors.nonzero(inside & (at_tail == at_head)), vectors.nonzero(inside & (at_tail != at_head))
    root = vectors.components(graph.size, graph.tails[flat], graph.heads[flat])
    # Plateaus are numbered from the lowest up, so the lesser end of an arc has the smaller number.
    roots = vectors.nonzero((root == vectors.counting(root, graph.size)) & (potentials != 0))
    roots = roots[vectors.order(abs(potentials[roots]))]
    plateau = vectors.full(root, graph.size, -1)
    plateau[roots] = vectors.counting(roots, len(roots))
    plateau = plateau[root]
    levels = potentials[roots]
    count = len(roots)
    ends = plateau[graph.tails[steep]], plateau[graph.heads[steep]]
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
    outer, own = vectors.like(plateau, joined_to), vectors.counting(plateau, count)
    is_part = (outer >= 0) & (levels[outer] == levels)
    parts, firsts = vectors.nonzero(is_part), vectors.nonzero(~is_part)
    set_of = vectors.full(own, count + 1, -1)
    set_of[firsts] = own[: len(firsts)]
    set_of[own] = set_of[vectors.components(count, parts, outer[parts])]
    return LevelSets(set_of[plateau], set_of[outer[firsts]], levels[firsts])


def _border_sums(
    form: NormalForm, potentials: Vector, tension: Vector, innermost: Vector, parents: Vector
) -> tuple[Vector, Vector]:
    """An arc borders the sets from the innermost of its inner end up to, but not with, that of its other end."""
    arcs = vectors.nonzero(tension)
    pressure = vectors.where(tension[arcs] > 0, -form.upper[arcs], form.lower[arcs])
    sums = []
    for terms in (vectors.maximum(pressure, 0), vectors.maximum(-pressure, 0)):
        totals = vectors.full(innermost, len(parents) + 1, 0)
        for own, other in ((form.tails[arcs], form.heads[arcs]), (form.heads[arcs], form.tails[arcs])):
            is_inner = (potentials[own] > potentials[other]) == (potentials[own] > 0)
            totals = totals + vectors.sum_by(innermost[own] + 1, vectors.where(is_inner, terms, -terms), len(totals))
        sums.append(_with_inner(totals[1:], parents))
    return sums[0], sums[1]


def _with_inner(values: Vector, parents: Vector) -> Vector:
    """Each set's value plus those of all the sets inside it."""
    nested, totals = vectors.nonzero(parents >= 0)[::-1], values.tolist()
    for index, parent in zip(nested.tolist(), parents[nested].tolist(), strict=True):
        totals[parent] += totals[index]
    return vectors.like(values, totals)


def _arranged(parents: Vector, gaps: Vector, prices: Vector) -> tuple[Vector, Vector]:
    """The sets with a gap, dearest first and nested ones after their parent.

    Also, for every set and last for none, the number of the reason that it belongs to; 0 for none.
    """
    count, told = len(gaps), vectors.nonzero(gaps != 0)
    # A set without a gap belongs to the reason around it.
    holder = vectors.concat(
        [vectors.where(gaps != 0, vectors.counting(parents, count), parents), vectors.full(parents, 1, -1)]
    )
    while ((jumped := holder[holder]) != holder).any():
        holder = jumped
    worth = _with_inner(vectors.products(gaps, prices), parents)
    sizes = _with_inner(vectors.where(gaps != 0, 1, 0), parents)
    told = told[vectors.order(-worth[told])]
    told = told[vectors.order(holder[parents[told]])]
    outer, before = holder[parents[told]], vectors.sums_before(sizes[told])
    # A reason comes after the one around it and all that its dearer siblings hold.
    is_first = vectors.run_starts(outer)
    position = vectors.full(told, count + 1, 0)
    position[told] = before - before[vectors.nonzero(is_first)][vectors.run_numbers(is_first)] + 1
    nested, steps = vectors.ordered(told[vectors.nonzero(outer >= 0)]), position.tolist()
    for index, around in zip(nested.tolist(), holder[parents[nested]].tolist(), strict=True):
        steps[index] += steps[around]
    position = vectors.like(told, steps)
    return told[vectors.order(position[told])], position[holder]


def _own_nodes(form: NormalForm, reason_of: Vector, potentials: Vector) -> Vector:
    """A node whose two halves are nested belongs to the inner reason only."""
    inlets, reason_of = form.circulation.exit_owners, reason_of.copy()
    exits = vectors.counting(inlets, len(inlets)) + (form.circulation.outside + 1)
    nested = (potentials[inlets] > 0) == (potentials[exits] > 0)
    outer = vectors.where(reason_of[inlets] < reason_of[exits], inlets, exits)
    reason_of[outer[vectors.nonzero(nested)]] = 0
    return reason_of
