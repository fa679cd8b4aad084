"""networkx's max-flow and network simplex, fed integer nodes, Python integers and finite capacities only."""

from collections.abc import Iterable

import networkx as nx

from netfix.base import vectors
from netfix.base.vectors import Vector, reachable
from netfix.engines.general import GeneralEngine, MaxFlow
from netfix.engines.problems import CostProblem, Graph, Optimum
from netfix.engines.reduction import by_reduction
from netfix.engines.residual import potentials_of


class NetworkxEngine(GeneralEngine):
    name = "networkx"
    takes_any_integers = True
    solvers = ()

    def unbounded(self) -> "NetworkxEngine":
        return self

    def max_flow(self, graph: Graph, room: Vector, from_sink: bool) -> MaxFlow:
        source, sink = graph.size - 2, graph.size - 1
        arcs = list(zip(graph.tails.tolist(), graph.heads.tolist(), room.tolist(), strict=True))
        # Max-flow takes no multigraph: parallel arcs are pooled here and share out the flow below.
        pooled: dict[tuple[int, int], int] = {}
        for tail, head, capacity in arcs:
            if tail != head and head != source and tail != sink:
                pooled[tail, head] = pooled.get((tail, head), 0) + capacity
                pooled.setdefault((head, tail), 0)
        # Built directly as a residual network, which spares networkx a copy.
        residual = nx.DiGraph(inf=3 * sum(pooled.values()) + 1)
        residual.add_nodes_from(range(graph.size))
        residual.add_edges_from((*pair, {"capacity": capacity}) for pair, capacity in pooled.items())
        nx.flow.boykov_kolmogorov(residual, source, sink, residual=residual)

        carried = {(tail, head): edge["flow"] for tail, head, edge in residual.edges(data=True)}
        unsaturated = [pair for pair, capacity in pooled.items() if carried[pair] < capacity]
        flow = []
        for tail, head, capacity in arcs:
            share = max(0, min(capacity, carried.get((tail, head), 0)))
            if share:
                carried[tail, head] -= share
            flow.append(share)

        def reached(start: int, pairs: Iterable[tuple[int, int]]) -> Vector:
            return vectors.like(room, reachable(graph.size, pairs, [start])) != 0

        return MaxFlow(
            vectors.like(room, flow),
            lambda: reached(source, unsaturated),
            lambda: reached(sink, ((head, tail) for tail, head in unsaturated)),
        )

    def min_cost(self, problem: CostProblem) -> Optimum | None:
        return by_reduction(problem, _network_simplex)


def _network_simplex(graph: Graph, room: Vector, cost: Vector, supply: Vector) -> Optimum | None:
    """Solves the paper's min-cost flow (17-21). A multigraph keeps an arc's y and z apart."""
    columns = [column.tolist() for column in (graph.tails, graph.heads, room, cost)]
    multigraph = nx.MultiDiGraph()
    multigraph.add_nodes_from((node, {"demand": -amount}) for node, amount in enumerate(supply.tolist()))
    for key, (tail, head, capacity, weight) in enumerate(zip(*columns, strict=True)):
        multigraph.add_edge(tail, head, key, capacity=capacity, weight=weight)
    try:
        _, carried = nx.network_simplex(multigraph)
    except nx.NetworkXUnfeasible:
        return None
    flow = [carried[tail][head][key] for key, (tail, head) in enumerate(zip(*columns[:2], strict=True))]
    potentials = potentials_of(graph.size, zip(*columns, flow, strict=True))
    return Optimum(vectors.like(room, flow), vectors.like(room, potentials))
