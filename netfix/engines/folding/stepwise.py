"""Folds node by node, for networks that give way only from their ends, such as a trunk line with offtakes."""

from functools import cache
from itertools import chain

from netfix.base import vectors
from netfix.base.vectors import Vector
from netfix.base.vectors.groups import Groups
from netfix.engines.folding.curves import CurveProblem, Curves
from netfix.engines.folding.rounds import far_slope, neighbours
from netfix.engines.folding.steps import NoFlowError
from netfix.engines.problems import CostProblem, Optimum, Solver
from netfix.engines.slopes import Combiner, Edge


def mostly_folds(problem: CostProblem) -> bool:
    """Whether folding node by node would take out half of the nodes. This trial leaves the curves alone."""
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


def fold_stepwise(problem: CurveProblem, solve: Solver) -> Optimum:
    """A cheapest flow, which may run in cycles that cost nothing. `solve` gets the core. Raises `NoFlowError`."""
    far = far_slope(problem.curves.slopes)
    curves, folder = problem.curves, _Folder(problem.excess.tolist(), far)
    pieces = list(zip(curves.slopes.tolist(), curves.runs.tolist(), strict=True))
    columns = (curves.tails, curves.heads, curves.left, curves.firsts, curves.firsts + curves.counts)
    edges = [
        Edge(tail, head, left, pieces[first:end])
        for tail, head, left, first, end in zip(*(column.tolist() for column in columns), strict=True)
    ]
    for edge in edges:
        folder.add(edge)
    folder.fold()
    potentials = folder.solve_core(curves.tails, solve)
    folder.split_flows()
    flow = vectors.like(curves.left, (edge.flow for edge in edges))
    if ((flow < curves.left) | (flow > curves.right)).any():
        raise NoFlowError
    least, most = curves.tensions(flow, far)
    for edge, lowest, highest in zip(edges, least.tolist(), most.tolist(), strict=True):
        edge.least, edge.most = lowest, highest
    folder.fill_potentials(potentials)
    return Optimum(flow, vectors.like(curves.tails, potentials))


class _Folder(Combiner):
    """A network from which nodes are taken out one by one."""

    def __init__(self, excess: list[int], wall: int) -> None:
        """`excess` is what each node must pass on along the edges."""
        super().__init__(wall)
        self.excess = excess
        self.edges: list[dict[int, Edge]] = [{} for _ in excess]
        # The nodes in the order in which they went, each with the one or two edges that it then had.
        self.taken_out: list[tuple[int, dict[int, Edge]]] = []

    def add(self, edge: Edge) -> None:
        if other := self.edges[edge.tail].get(edge.head):
            edge = self.in_parallel(*_larger_first(edge, other))
        self.edges[edge.tail][edge.head] = self.edges[edge.head][edge.tail] = edge

    def fold(self) -> None:
        """Takes out nodes with one or two neighbours until none is left."""
        waiting = [node for node, edges in enumerate(self.edges) if 0 < len(edges) < 3]
        while waiting:
            node = waiting.pop()
            if not 0 < len(edges := self.edges[node]) < 3:
                continue
            excess = self.excess[node]
            self.excess[node] = 0
            self.edges[node] = {}
            for neighbour in edges:
                del self.edges[neighbour][node]
            if len(edges) == 2:
                large, outlet = _larger_first(*edges.values())
                self.add(self.in_series(large, outlet, node, excess))
            else:
                (outlet,) = edges.values()
                outlet.flow = excess if outlet.tail == node else -excess
            self.excess[outlet.tail + outlet.head - node] += excess
            self.taken_out.append((node, edges))
            waiting += edges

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
        rest = CurveProblem(
            Curves(*(vectors.like(model, column) for column in columns)), vectors.like(model, self.excess)
        )
        found = solve(rest.as_problem())
        if found is None:
            raise NoFlowError
        for edge, flow in zip(core, rest.flows(found.flow).tolist(), strict=True):
            edge.flow = flow
        return found.potentials.tolist()

    def fill_potentials(self, potentials: list[int]) -> None:
        """Gives the nodes that were taken out their potentials. Tensions add up in series, and agree in parallel."""
        for whole, large, small, sign, node, _, _ in self.combinations:
            least, most = (small.least, small.most) if sign > 0 else (-small.most, -small.least)
            if node >= 0:
                whole.least, whole.most = large.least + least, large.most + most
            else:
                whole.least, whole.most = max(large.least, least), min(large.most, most)
        for node, edges in reversed(self.taken_out):
            ranges = [
                (potentials[edge.tail] + edge.least, potentials[edge.tail] + edge.most)
                if edge.head == node
                else (potentials[edge.head] - edge.most, potentials[edge.head] - edge.least)
                for edge in edges.values()
            ]
            potentials[node] = max(ranges[0][0], ranges[-1][0], min(0, ranges[0][1], ranges[-1][1]))


def _larger_first(first: Edge, second: Edge) -> tuple[Edge, Edge]:
    return (first, second) if first.weight() > second.weight() else (second, first)
