"""Folds long thin networks, on which the compiled solvers are close to quadratic.

An arc's cost is convex in its flow. Arcs in series add their curves, parallel arcs merge their slopes, and a leaf has
its flow settled. What does not fold goes to a solver, with each piece of a curve as an arc. A curve is always worked
into the larger one, so all of it takes O(n log^2 n).
"""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from netfix.base import vectors
from netfix.engines.problems import CostProblem, Graph, Optimum
from netfix.engines.staircase import Staircase


@dataclass(slots=True, eq=False)
class _Edge:
    """One arc, or several folded. Its flow and its tension count from tail to head."""

    tail: int
    head: int
    # Where its curve starts. A single arc keeps its few (slope, run) pieces as a list.
    left: int
    curve: Staircase | list[tuple[int, int]]
    flow: int = 0
    # The tensions that agree with its flow.
    least: int = 0
    most: int = 0

    def weight(self) -> int:
        return self.curve.weight if isinstance(self.curve, Staircase) else 0

    def pieces(self, sign: int) -> tuple[int, list[tuple[int, int]]]:
        """The start and the pieces, as seen along it or against it."""
        steps = list(self.curve.steps()) if isinstance(self.curve, Staircase) else self.curve
        if sign > 0:
            return self.left, steps
        return -self.left - sum(run for _, run in steps), [(-slope, run) for slope, run in reversed(steps)]

    def staircase(self) -> Staircase:
        """Its flows count from `left`."""
        if isinstance(self.curve, Staircase):
            return self.curve
        curve = Staircase()
        for slope, run in self.curve:
            curve.widen(slope, run)
        return curve


class _Fold(NamedTuple):
    """`whole` runs the way that `large` does. `sign` is 1 if `small` does too."""

    whole: _Edge
    large: _Edge
    small: _Edge
    sign: int
    # In series: the node between, and how much more `small` carries than `large`. Side by side: -1 and 0.
    node: int
    extra: int
    # Side by side: the position and length of each insertion into the large curve.
    log: list[tuple[int, int]]


def fold_and_solve(problem: CostProblem, solve: Callable[[CostProblem], Optimum | None]) -> Optimum | None:
    graph, floor = problem.graph, problem.knots[0]
    # Loops and arcs with one possible flow keep this start.
    start = vectors.nearest_zero(*problem.best_flows(vectors.full(graph.tails, graph.size, 0)))
    is_free = (floor < problem.knots[3]) & (graph.tails != graph.heads)
    free = vectors.nonzero(is_free)
    knots, slopes = (
        list(zip(*(column[free].tolist() for column in columns), strict=True))
        for columns in (problem.knots, problem.slopes)
    )
    # Steeper than any path, so that no cheapest flow crosses a limit if it can help it.
    wall = sum(vectors.total(abs(slope)) for slope in problem.slopes) + 1
    folder = _Folder(graph.balance(vectors.where(is_free, 0, start)).tolist(), wall)
    arcs = [
        _Edge(
            tail,
            head,
            ends[0],
            [(rate, end - begin) for (begin, end), rate in zip(pairwise(ends), rates, strict=True) if end > begin],
        )
        for tail, head, ends, rates in zip(
            graph.tails[free].tolist(), graph.heads[free].tolist(), knots, slopes, strict=True
        )
    ]
    for arc in arcs:
        folder.add(arc)
    folder.fold()
    potentials = folder.solve_core(graph, solve)
    if potentials is None:
        return None
    folder.share_out()
    far = 4 * wall * (len(arcs) + 1)
    for arc, ends, rates in zip(arcs, knots, slopes, strict=True):
        if not ends[0] <= arc.flow <= ends[3]:
            return None
        arc.least = rates[(arc.flow > ends[1]) + (arc.flow > ends[2])] if arc.flow > ends[0] else -far
        arc.most = rates[(arc.flow >= ends[1]) + (arc.flow >= ends[2])] if arc.flow < ends[3] else far
    folder.fill_potentials(potentials)
    start[free] = vectors.like(start, (arc.flow for arc in arcs))
    return Optimum(start, vectors.like(graph.tails, potentials))


class _Folder:
    def __init__(self, excess: list[int], wall: int) -> None:
        """`excess` is what each node must pass on along the edges."""
        self.excess, self.wall = excess, wall
        self.edges: list[dict[int, _Edge]] = [{} for _ in excess]
        # A leaf is its node and its edge.
        self.steps: list[_Fold | tuple[int, _Edge]] = []

    def add(self, edge: _Edge) -> None:
        if other := self.edges[edge.tail].get(edge.head):
            large, small = (edge, other) if edge.weight() > other.weight() else (other, edge)
            sign = 1 if small.tail == large.tail else -1
            curve, (left, pieces) = large.staircase(), small.pieces(sign)
            log = [(curve.widen(slope, run), run) for slope, run in pieces]
            edge = _Edge(large.tail, large.head, large.left + left, curve)
            self.steps.append(_Fold(edge, large, small, sign, -1, 0, log))
        self.edges[edge.tail][edge.head] = self.edges[edge.head][edge.tail] = edge

    def fold(self) -> None:
        waiting = [node for node, edges in enumerate(self.edges) if 0 < len(edges) < 3]
        while waiting:
            node = waiting.pop()
            if not 0 < len(edges := self.edges[node]) < 3:
                continue
            self.edges[node] = {}
            for neighbour in edges:
                del self.edges[neighbour][node]
            if len(edges) == 2:
                self._join(node, *edges.values())
            else:
                ((neighbour, edge),) = edges.items()
                edge.flow = self.excess[node] if edge.tail == node else -self.excess[node]
                self.excess[neighbour] += self.excess[node]
                self.steps.append((node, edge))
            self.excess[node] = 0
            waiting += edges

    def _join(self, node: int, first: _Edge, second: _Edge) -> None:
        large, small = (first, second) if first.weight() > second.weight() else (second, first)
        far_end, enters = small.tail + small.head - node, large.head == node
        sign, extra = 1 if (small.tail == node) == enters else -1, self.excess[node] if enters else -self.excess[node]
        self.excess[far_end] += self.excess[node]
        curve, (left, pieces) = large.staircase(), small.pieces(sign)
        at, slope = left - extra - large.left, pieces[0][0] - self.wall
        curve.tilt(slope)
        for rate, run in pieces:
            curve.bend(at, rate - slope)
            at, slope = at + run, rate
        curve.bend(at, self.wall)
        whole = (
            _Edge(large.tail, far_end, large.left, curve) if enters else _Edge(far_end, large.head, large.left, curve)
        )
        self.steps.append(_Fold(whole, large, small, sign, node, extra, []))
        self.add(whole)

    def solve_core(self, model: Graph, solve: Callable[[CostProblem], Optimum | None]) -> list[int] | None:
        """Sets the flows of the edges that are left, and returns the potentials."""
        nodes = [node for node, edges in enumerate(self.edges) if edges]
        potentials, number = [0] * len(self.edges), {node: position for position, node in enumerate(nodes)}
        if any(excess and not edges for excess, edges in zip(self.excess, self.edges, strict=True)):
            return None
        if not nodes:
            return potentials
        core = [edge for node in nodes for edge in self.edges[node].values() if edge.tail == node]
        pieces = [(edge, slope, run) for edge in core for slope, run in edge.pieces(1)[1]]
        rows = [(number[edge.tail], number[edge.head], 0, run, slope) for edge, slope, run in pieces]
        rows += [(number[edge.tail], number[edge.head], edge.left, edge.left, 0) for edge in core]
        rows += [(len(nodes), number[node], self.excess[node], self.excess[node], 0) for node in nodes]
        tails, heads, low, high, slopes = (vectors.like(model.tails, column) for column in zip(*rows, strict=True))
        found = solve(CostProblem.linear(Graph(len(nodes) + 1, tails, heads), low, high, slopes))
        if found is None:
            return None
        for edge in core:
            edge.flow = edge.left
        for (edge, _, _), flow in zip(pieces, found.flow.tolist(), strict=False):
            edge.flow += flow
        for node, potential in zip(nodes, found.potentials.tolist(), strict=False):
            potentials[node] = potential
        return potentials

    def share_out(self) -> None:
        """Undoing the insertions splits a flow between edges that lie side by side."""
        for whole, large, small, sign, node, extra, log in (
            step for step in reversed(self.steps) if isinstance(step, _Fold)
        ):
            offset = whole.flow - whole.left
            for position, run in reversed(log):
                if offset > position:
                    offset = max(position, offset - run)
            large.flow = large.left + offset
            small.flow = sign * (whole.flow + extra if node >= 0 else whole.flow - large.flow)

    def fill_potentials(self, potentials: list[int]) -> None:
        """Tensions add up in series and must agree side by side. The nodes then get theirs in reverse order."""
        for whole, large, small, sign, node, _, _ in (step for step in self.steps if isinstance(step, _Fold)):
            least, most = (small.least, small.most) if sign > 0 else (-small.most, -small.least)
            if node >= 0:
                whole.least, whole.most = large.least + least, large.most + most
            else:
                whole.least, whole.most = max(large.least, least), min(large.most, most)
        for step in reversed(self.steps):
            node, edges = (step.node, (step.large, step.small)) if isinstance(step, _Fold) else (step[0], step[1:])
            if node >= 0:
                ranges = [
                    (potentials[edge.tail] + edge.least, potentials[edge.tail] + edge.most)
                    if edge.head == node
                    else (potentials[edge.head] - edge.most, potentials[edge.head] - edge.least)
                    for edge in edges
                ]
                potentials[node] = max(ranges[0][0], ranges[-1][0], min(0, ranges[0][1], ranges[-1][1]))
