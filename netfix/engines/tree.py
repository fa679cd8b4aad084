"""The paper's tree case, widened to any forest.

`_hand_out` checks (5, 6) by the method of reduced bounds, in O(n). `_cheapest` finds the least penalty (12-16) by
merging slopes, in O(n log^2 n). On the paper's own trees that cuts the leaves with the cheapest paths first.
"""

from itertools import pairwise
from typing import NamedTuple

from netfix.base import vectors
from netfix.base.errors import SelfCheckError
from netfix.base.vectors import Vector
from netfix.engines.forest import Forest, find_forest
from netfix.engines.problems import CostProblem, Graph, Optimum, Routing
from netfix.engines.slopes import Combiner, Edge

# A cycle has at most two spokes, so slopes this far apart leave room to prefer less flow on them.
_TIE_ROOM = 4


class _Reduced(NamedTuple):
    """An arc that leaves `node`, with the reduced bounds of the subtree behind it."""

    child: int
    arc: int
    node: int
    sign: int
    least: int
    most: int
    easiest: int


def is_tree(graph: Graph, hub: int) -> bool:
    """Whether the graph is a forest once the hub is taken out."""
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
    takes_cycles = gains_by_folding = False
    takes_any_integers = True
    solvers = ()

    def __init__(self, hub: int) -> None:
        self.hub = hub

    def unbounded(self) -> "TreeEngine":
        return self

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
        if not _cheapest(self.hub, forest, knots, slopes, flow):
            return None
        return Optimum(
            vectors.make_wide(flow) if vectors.is_wide(floor) else vectors.like(floor, flow),
            vectors.like(graph.tails, _potentials(graph.size, forest, knots, slopes, flow)),
        )


def _hand_out(graph: Graph, low: Vector, high: Vector, start: Vector, hub: int) -> Vector:
    """A flow near `start` that is as balanced as can be.

    Leaves first, each arc's bounds (6) are narrowed to what its subtree can take (5): these are the reduced bounds.
    The flow is then shared out from the top.
    """
    forest = _forest(graph, vectors.nonzero(low < high), hub)
    less, more, flow = (low - start).tolist(), (high - start).tolist(), start.tolist()
    # What each subtree can take from its parent: at least, at most, and with the least disturbance.
    least = (-graph.balance(start)).tolist()
    most, easiest = least.copy(), least.copy()
    reduced = []
    for child, (arc, node, sign) in [*((hub, spoke) for spoke in forest.spokes), *forest.branches]:
        a, b = (less[arc], more[arc]) if sign > 0 else (-more[arc], -less[arc])
        rest = 0
        if child != hub:
            a, b = max(a, min(least[child], b)), max(a, min(most[child], b))
            rest = max(a, min(easiest[child], b))
        least[node] += a
        most[node] += b
        easiest[node] += rest
        reduced.append(_Reduced(child, arc, node, sign, least=a, most=b, easiest=rest))
    to_place = [-amount for amount in easiest]
    for child, arc, node, sign, a, b, rest in reversed(reduced):
        amount = max(a, min(rest + to_place[node], b))
        to_place[node] -= amount - rest
        to_place[child] += amount
        flow[arc] += sign * amount
    return vectors.make_wide(flow) if vectors.is_wide(start) else vectors.like(start, flow)


def _cheapest(hub: int, forest: Forest, knots: list[list[int]], slopes: list[list[int]], flow: list[int]) -> bool:
    """Fills in the cheapest flow, and returns whether there is one.

    A subtree's least cost is convex in what enters it, so the subtree acts as one edge from its root to the hub.
    """
    combiner = Combiner(_TIE_ROOM * (sum(sum(map(abs, column)) for column in slopes) + 1))
    subtrees: dict[int, Edge] = {}
    edges: list[tuple[int, int, Edge]] = []

    def outward(arc: int, sign: int) -> tuple[list[int], list[int]]:
        ends = [sign * column[arc] for column in knots]
        rates = [sign * _TIE_ROOM * column[arc] for column in slopes]
        return ends[::sign], rates[::sign]

    for arc, node, sign in forest.spokes:
        ends, rates = outward(arc, sign)
        pieces = [
            (rate + lean, run)
            for (start, end), rate in zip(pairwise(ends), rates, strict=True)
            for run, lean in ((min(end, 0) - start, -1), (end - max(start, 0), 1))
            if run > 0
        ]
        edge = Edge(node, hub, ends[0], pieces)
        edges.append((arc, sign, edge))
        subtrees[node] = combiner.in_parallel(subtrees[node], edge) if node in subtrees else edge
        subtrees[node].curve = subtrees[node].staircase()
    for child, (arc, node, sign) in forest.branches:
        (floor, low, high, ceiling), (below, between, above) = outward(arc, sign)
        pieces = [(below, low - floor), (between, high - low), (above, ceiling - high)]
        edge = Edge(node, child, floor, pieces)
        edges.append((arc, sign, edge))
        behind = subtrees.pop(child) if child in subtrees else Edge(child, hub, 0, [])
        branch = combiner.in_series(behind, edge, child)
        if other := subtrees.get(node):
            large, small = (branch, other) if branch.weight() >= other.weight() else (other, branch)
            branch = combiner.in_parallel(large, small)
        subtrees[node] = branch

    if not all(0 <= -tree.left <= tree.staircase().width for tree in subtrees.values()):
        return False
    combiner.split_flows()
    for arc, sign, edge in edges:
        flow[arc] = sign * edge.flow
    return all(knots[0][arc] <= flow[arc] <= knots[3][arc] for arc, _, _ in edges)


def _potentials(
    size: int, forest: Forest, knots: list[list[int]], slopes: list[list[int]], flow: list[int]
) -> list[int]:
    """Potentials that prove the flow cheapest. Each node's interval is narrowed leaves first, and picked top-down."""
    far = 4 * (sum(sum(map(abs, column)) for column in slopes) + 1)

    def tensions(arc: int, sign: int) -> tuple[int, int]:
        amount = flow[arc]
        least, most = -far, far
        for piece in range(3):
            if amount > knots[piece][arc]:
                least = slopes[piece][arc]
            if amount < knots[3 - piece][arc]:
                most = slopes[2 - piece][arc]
        return (least, most) if sign > 0 else (-most, -least)

    lowest, highest = [-far] * size, [far] * size
    for arc, node, sign in forest.spokes:
        least, most = tensions(arc, sign)
        lowest[node] = max(lowest[node], -most)
        highest[node] = min(highest[node], -least)
    allowed = []
    for child, (arc, node, sign) in forest.branches:
        least, most = tensions(arc, sign)
        lowest[node] = max(lowest[node], lowest[child] - most)
        highest[node] = min(highest[node], highest[child] - least)
        allowed.append((child, node, least, most))
    potentials = [max(low, min(0, high)) for low, high in zip(lowest, highest, strict=True)]
    for child, node, least, most in reversed(allowed):
        above = potentials[node]
        potentials[child] = max(lowest[child], above + least, min(above, highest[child], above + most))
    return potentials
