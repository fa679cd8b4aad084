"""Folds node by node, for networks that give way only from their ends, such as a trunk line with offtakes.

A curve is always worked into the larger one, so all of it takes O(n log^2 n).
"""

from dataclasses import dataclass
from functools import cache
from itertools import chain
from typing import NamedTuple

from netfix.base import vectors
from netfix.base.vectors import Vector
from netfix.base.vectors.groups import Groups
from netfix.engines.folding.curves import Curves, Web
from netfix.engines.folding.rounds import far_slope, neighbours
from netfix.engines.folding.steps import NoFlowError
from netfix.engines.problems import CostProblem, Optimum, Solver
from netfix.engines.staircase import Staircase

Pieces = list[tuple[int, int]]


def mostly_folds(problem: CostProblem) -> bool:
    """A trial without the curves, which costs by the nodes that it takes out."""
    graph = neighbours(problem.graph, problem.is_free)
    degrees = graph.degrees()
    waiting = vectors.nonzero((degrees == 1) | (degrees == 2)).tolist()
    if not waiting:
        return False
    arcs_at, to_go = Groups.arcs_at(graph.size, graph.tails, graph.heads), vectors.count(degrees) // 2
    far_ends, spans = (graph.tails + graph.heads)[arcs_at.items] - arcs_at.owners, arcs_at.slices()

    @cache
    def around(node: int) -> set[int]:
        return set(far_ends[spans[node]].tolist())

    while waiting and to_go:
        if 0 < len(own := around(node := waiting.pop())) < 3:
            for other in own:
                around(other).update(own)
                around(other).difference_update((node, other))
            waiting += own
            own.clear()
            to_go -= 1
    return not to_go


def fold_stepwise(web: Web, solve: Solver) -> Optimum:
    """`solve` gets what does not fold. Raises `NoFlowError`. The flow may run in cycles that cost nothing."""
    far = far_slope(web.curves.slopes)
    curves, folder = web.curves, _Folder(web.excess.tolist(), far)
    pieces = list(zip(curves.slopes.tolist(), curves.runs.tolist(), strict=True))
    columns = (curves.tails, curves.heads, curves.left, curves.firsts, curves.firsts + curves.counts)
    edges = [
        _Edge(tail, head, left, pieces[first:end])
        for tail, head, left, first, end in zip(*(column.tolist() for column in columns), strict=True)
    ]
    for edge in edges:
        folder.add(edge)
    folder.fold()
    potentials = folder.solve_core(curves.tails, solve)
    folder.share_out()
    flow = vectors.like(curves.left, (edge.flow for edge in edges))
    if ((flow < curves.left) | (flow > curves.right)).any():
        raise NoFlowError
    least, most = curves.tensions(flow, far)
    for edge, lowest, highest in zip(edges, least.tolist(), most.tolist(), strict=True):
        edge.least, edge.most = lowest, highest
    folder.fill_potentials(potentials)
    return Optimum(flow, vectors.like(curves.tails, potentials))


@dataclass(slots=True, eq=False)
class _Edge:
    """One arc, or several folded. Its flow and its tension count from tail to head."""

    tail: int
    head: int
    # Where its curve starts. A single arc keeps its few (slope, run) pieces as a list.
    left: int
    curve: Staircase | Pieces
    flow: int = 0
    # The tensions that agree with its flow.
    least: int = 0
    most: int = 0

    def weight(self) -> int:
        return self.curve.weight if isinstance(self.curve, Staircase) else 0

    def pieces(self, sign: int) -> tuple[int, Pieces]:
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

    def solve_core(self, model: Vector, solve: Solver) -> list[int]:
        """Sets the flows of the edges that are left, and returns the potentials."""
        if any(excess and not edges for excess, edges in zip(self.excess, self.edges, strict=True)):
            raise NoFlowError
        core = [edge for node, edges in enumerate(self.edges) for edge in edges.values() if edge.tail == node]
        if not core:
            return [0] * len(self.edges)
        pieces = [edge.pieces(1)[1] for edge in core]
        rows = [(edge.tail, edge.head, edge.left, len(own)) for edge, own in zip(core, pieces, strict=True)]
        columns = *zip(*rows, strict=True), *zip(*chain.from_iterable(pieces), strict=True)
        web = Web(Curves(*(vectors.like(model, column) for column in columns)), vectors.like(model, self.excess))
        found = solve(web.as_problem())
        if found is None:
            raise NoFlowError
        for edge, flow in zip(core, web.flows(found.flow).tolist(), strict=True):
            edge.flow = flow
        return found.potentials.tolist()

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
