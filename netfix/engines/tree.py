"""The tree engine: reduced bounds in O(n), and min-cost flow in O(n log^2 n) by merging slopes."""

from itertools import pairwise
from typing import NamedTuple

from netfix.base import vectors
from netfix.base.errors import SelfCheckError
from netfix.base.vectors import Vector
from netfix.engines.forest import Forest, find_forest
from netfix.engines.problems import CostProblem, Graph, Optimum, Routing
from netfix.engines.staircase import Staircase

# A cycle has at most two spokes, so slopes this far apart leave room to prefer less flow on them.
_TIE_ROOM = 4


class _Join(NamedTuple):
    # -1 for the hub.
    child: int
    arc: int
    node: int
    sign: int
    # Where the child's curve starts.
    left: int
    is_larger: bool
    # The position and length of each insertion.
    log: list[tuple[int, int]]


class _Stem(NamedTuple):
    child: int
    arc: int
    node: int
    sign: int
    least: int
    most: int
    easiest: int


def is_tree(graph: Graph, hub: int) -> bool:
    """Whether no cycle avoids the hub: then every other arc joins two parts."""
    inner = vectors.nonzero((graph.tails != hub) & (graph.heads != hub) & (graph.tails != graph.heads))
    if len(inner) >= graph.size:
        return False
    roots = vectors.components(graph.size, graph.tails[inner], graph.heads[inner])
    return vectors.count(roots != vectors.counting(roots, graph.size)) == len(inner)


def _forest(graph: Graph, arcs: Vector, hub: int) -> Forest:
    forest = find_forest(graph.size, graph.tails.tolist(), graph.heads.tolist(), arcs.tolist(), hub)
    if forest is None:
        raise SelfCheckError("the tree engine met a cycle")
    return forest


class TreeEngine:
    name = "tree"
    rivals = ()

    def __init__(self, hub: int) -> None:
        self.hub = hub

    def route(self, graph: Graph, low: Vector, high: Vector, start: Vector, anchor: int) -> Routing:
        flow = _hand_out(graph, low, high, start, anchor)
        balance = graph.balance(flow)
        balance[anchor] = 0
        residual = graph.residual(low, high, flow)
        surplus = residual.reachable(vectors.nonzero(balance > 0))
        return Routing(flow, surplus, residual.reversed().reachable(vectors.nonzero(balance < 0)))

    def reachable(self, graph: Graph, seeds: Vector) -> Vector:
        return graph.reachable(seeds)

    def min_cost(self, problem: CostProblem) -> Optimum | None:
        graph, floor = problem.graph, problem.knots[0]
        forest = _forest(graph, vectors.counting(floor, len(floor)), self.hub)
        knots, slopes = ([knot.tolist() for knot in problem.knots], [slope.tolist() for slope in problem.slopes])
        # Loops keep this start; the rest is overwritten.
        flow = vectors.nearest_zero(*problem.best_flows(vectors.full(floor, graph.size, 0))).tolist()
        if not _cheapest(graph.size, forest, knots, slopes, flow):
            return None
        return Optimum(
            vectors.make_wide(flow) if vectors.is_wide(floor) else vectors.like(floor, flow),
            vectors.like(graph.tails, _potentials(graph.size, forest, knots, slopes, flow)),
        )


def _hand_out(graph: Graph, low: Vector, high: Vector, start: Vector, hub: int) -> Vector:
    """Reduced bounds, leaves first; then a top-down pass that shares out the flow. All relative to `start`."""
    forest = _forest(graph, vectors.nonzero(low < high), hub)
    less, more, flow = (low - start).tolist(), (high - start).tolist(), start.tolist()
    # What each subtree can take from its parent: at least, at most, and with the least disturbance.
    least = (-graph.balance(start)).tolist()
    most, easiest = least.copy(), least.copy()
    stems = []
    for child, (arc, node, sign) in [*((hub, spoke) for spoke in forest.spokes), *forest.branches]:
        a, b = (less[arc], more[arc]) if sign > 0 else (-more[arc], -less[arc])
        rest = 0
        if child != hub:
            a, b = max(a, min(least[child], b)), max(a, min(most[child], b))
            rest = max(a, min(easiest[child], b))
        least[node] += a
        most[node] += b
        easiest[node] += rest
        stems.append(_Stem(child, arc, node, sign, a, b, rest))
    to_place = [-amount for amount in easiest]
    for child, arc, node, sign, a, b, rest in reversed(stems):
        amount = max(a, min(rest + to_place[node], b))
        to_place[node] -= amount - rest
        to_place[child] += amount
        flow[arc] += sign * amount
    return vectors.make_wide(flow) if vectors.is_wide(start) else vectors.like(start, flow)


def _cheapest(size: int, forest: Forest, knots: list[list[int]], slopes: list[list[int]], flow: list[int]) -> bool:
    """Fill in the cheapest flow; False if there is none.

    A subtree's least cost is convex in what enters it. Children combine by merging their slopes, the smaller
    into the larger. Every insertion is logged, and undoing the log from the root splits the flow again.
    """
    # Steeper than any path, so that no cheapest flow crosses a floor or ceiling if it can help it.
    wall = _TIE_ROOM * (sum(sum(map(abs, column)) for column in slopes) + 1)
    curves: list[Staircase | None] = [None] * size
    joins: list[_Join] = []

    def shape(arc: int, sign: int) -> tuple[list[int], list[int]]:
        ends = [sign * column[arc] for column in knots]
        rates = [sign * _TIE_ROOM * column[arc] for column in slopes]
        return (ends, rates) if sign > 0 else (list(reversed(ends)), list(reversed(rates)))

    for arc, node, sign in forest.spokes:
        ends, rates = shape(arc, sign)
        curve = curves[node] = curves[node] or Staircase()
        log = []
        for (start, end), rate in zip(pairwise(ends), rates, strict=True):
            for run, lean in ((min(end, 0) - start, -1), (end - max(start, 0), 1)):
                if run > 0:
                    log.append((curve.widen(rate + lean, run), run))
        curve.left += ends[0]
        curve.right += ends[0]
        joins.append(_Join(-1, arc, node, sign, ends[0], False, log))
    for child, (arc, node, sign) in forest.branches:
        (floor, low, high, ceiling), (below, between, above) = shape(arc, sign)
        curve, other = curves[child] or Staircase(), curves[node]
        curves[child] = None
        curve.tilt(below - wall)
        for at, rise in ((floor, wall), (low, between - below), (high, above - between), (ceiling, wall)):
            curve.bend(at, rise)
        left, log = curve.left, []
        is_larger = other is None or curve.weight >= other.weight
        if other is not None:
            if not is_larger:
                curve, other = other, curve
            log = [(curve.widen(rate, run), run) for rate, run in other.steps()]
            curve.left += other.left
            curve.right += other.left
            curve.weight += other.weight
        curves[node] = curve
        joins.append(_Join(child, arc, node, sign, left, is_larger, log))

    if any(curve and not curve.left <= 0 <= curve.right for curve in curves):
        return False
    offsets = [-curve.left if curve else 0 for curve in curves]
    for child, arc, node, sign, left, is_larger, log in reversed(joins):
        offset = offsets[node]
        for position, run in reversed(log):
            if offset > position:
                offset = max(position, offset - run)
        inserted = offsets[node] - offset
        own, offsets[node] = (offset, inserted) if is_larger else (inserted, offset)
        if child >= 0:
            offsets[child] = own
        flow[arc] = sign * (left + own)
        if not knots[0][arc] <= flow[arc] <= knots[3][arc]:
            return False
    return True


def _potentials(
    size: int, forest: Forest, knots: list[list[int]], slopes: list[list[int]], flow: list[int]
) -> list[int]:
    """Each arc allows an interval of tensions: narrow the nodes' intervals leaves first, then pick top-down."""
    far = 4 * (sum(sum(map(abs, column)) for column in slopes) + 1)

    def tensions(arc: int, sign: int) -> tuple[int, int]:
        amount, least, most = flow[arc], -far, far
        for piece in range(3):
            if amount > knots[piece][arc]:
                least = slopes[piece][arc]
            if amount < knots[3 - piece][arc]:
                most = slopes[2 - piece][arc]
        return (least, most) if sign > 0 else (-most, -least)

    lowest, highest = [-far] * size, [far] * size
    for arc, node, sign in forest.spokes:
        least, most = tensions(arc, sign)
        lowest[node], highest[node] = max(lowest[node], -most), min(highest[node], -least)
    allowed = []
    for child, (arc, node, sign) in forest.branches:
        least, most = tensions(arc, sign)
        lowest[node], highest[node] = (
            max(lowest[node], lowest[child] - most),
            min(highest[node], highest[child] - least),
        )
        allowed.append((child, node, least, most))
    potentials = [max(low, min(0, high)) for low, high in zip(lowest, highest, strict=True)]
    for child, node, least, most in reversed(allowed):
        above = potentials[node]
        potentials[child] = max(lowest[child], above + least, min(above, highest[child], above + most))
    return potentials
