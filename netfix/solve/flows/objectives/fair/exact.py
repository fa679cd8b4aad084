"""Tests the exact shares, though their common denominator may have as many digits as there are levels."""

import math
from collections import defaultdict

from netfix.base import vectors
from netfix.base.bounds import is_upper, opposite_of, owner_of
from netfix.base.exact import Number, size_of
from netfix.base.vectors import Vector
from netfix.engines.choice import networkx_engine
from netfix.engines.problems import Graph
from netfix.model.normal import NormalForm
from netfix.solve.flows.cuts import Violation
from netfix.solve.levels import Level


def moved_borders(form: NormalForm, levels: list[Level[Violation]]) -> dict[int, Number]:
    """Where each bound on a level's border ends up. Its set is then exactly closed, so its arc carries just that."""
    moves: dict[int, Number] = {bound: level.share * size for level in levels for bound, size, _ in level.sharing}
    moves |= {bound: room for level in levels for bound, _, room in level.spent}
    lower, upper = form.lower.tolist(), form.upper.tolist()

    def moved(bound: int) -> Number:
        arc, move = owner_of(bound), moves.get(bound, 0)
        return upper[arc] + move if is_upper(bound) else lower[arc] - move

    return {bound: moved(bound) for level in levels for bound in level.demand.evidence.bounds()}


def can_be_made_exact(form: NormalForm, levels: list[Level[Violation]], flow: Vector, scale: int) -> bool:
    """Whether a flow for the rounded shares, in units of 1 / scale, is near one for the exact shares."""
    borders = moved_borders(form, levels)
    if not all(_suits_other_bound(form, borders, bound) for bound in borders):
        return False
    amounts = flow.tolist()
    errors = {owner_of(bound): amount * scale - amounts[owner_of(bound)] for bound, amount in borders.items()}
    most = sum(math.ceil(size_of(error)) for error in errors.values())
    pinned = vectors.like(form.tails, errors)
    less, more = flow - form.lower * scale, form.upper * scale - flow
    less[pinned] = more[pinned] = 0
    # No correction need be larger than all errors together, so an arc with that much room makes its ends one node.
    roomy = vectors.nonzero((less > most) & (more > most))
    part = vectors.components(form.size, form.tails[roomy], form.heads[roomy])
    graph = Graph(form.size, part[form.tails], part[form.heads])
    # All imbalances add up to 0, so one part need not be looked at.
    anchor = vectors.position_of_largest(graph.degrees())
    imbalances: dict[int, Number] = defaultdict(int)
    for ends, sign in ((graph.heads, 1), (graph.tails, -1)):
        for node, error in zip(ends[pinned].tolist(), errors.values(), strict=True):
            if node != anchor:
                imbalances[node] += error if sign > 0 else -error
    left = {node: amount for node, amount in imbalances.items() if amount}
    return not left or _can_be_routed(graph, less, more, left, anchor)


def _suits_other_bound(form: NormalForm, borders: dict[int, Number], bound: int) -> bool:
    """Whether its arc can carry just what this bound is moved to."""
    arc, amount = owner_of(bound), borders[bound]
    if opposite_of(bound) in borders:
        return borders[opposite_of(bound)] == amount
    return amount >= int(form.lower[arc]) if is_upper(bound) else amount <= int(form.upper[arc])


def _can_be_routed(graph: Graph, less: Vector, more: Vector, imbalances: dict[int, Number], anchor: int) -> bool:
    free = vectors.nonzero((graph.tails != graph.heads) & (less + more > 0))
    unit = math.lcm(*(amount.denominator for amount in imbalances.values()))
    given = [int(amount * unit) for amount in imbalances.values()]
    tails, heads = graph.tails[free].tolist() + [anchor] * len(given), graph.heads[free].tolist() + list(imbalances)
    nodes, ends = vectors.encode([anchor, *tails, *heads])
    small = Graph(len(nodes), ends[1 : len(tails) + 1], ends[len(tails) + 1 :])
    low, high = (
        vectors.make([room * unit for room in rooms[free].tolist()] + given, compiled=False) for rooms in (-less, more)
    )
    return networkx_engine().route(small, low, high, vectors.nearest_zero(low, high), 0).balanced
