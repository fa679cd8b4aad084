"""The compiled engine: OR-Tools for max-flow; LEMON's simplex and cost scaling for min-cost flow.

Callers keep every capacity and the total supply within `vectors.SAFE`. Scaling keeps the cost of any path below that
too, and so below the 2**62 that LEMON gives its artificial arcs.
"""

from collections.abc import Callable, Sequence

import numpy as np
from ortools.graph.python.max_flow import SimpleMaxFlow
from pylmcf.pylmcf_cpp import lmcf, lmcf_cost_scaling

from netfix.base import vectors
from netfix.base.errors import SelfCheckError
from netfix.base.race import WithdrawnError
from netfix.base.vectors import Vector
from netfix.engines.general import GeneralEngine, MaxFlow
from netfix.engines.problems import CostProblem, Engine, Graph, Optimum, Routing, Solver
from netfix.engines.scaling import scaled_min_cost, scaled_route
from netfix.engines.tree import TreeEngine


class FastEngine(GeneralEngine):
    name = "fast"
    takes_any_integers = False

    @property
    def solvers(self) -> Sequence[Solver]:
        return self.min_cost, _CostScaling().min_cost

    def unbounded(self) -> Engine:
        from netfix.engines.networkx_engine import NetworkxEngine

        return NetworkxEngine()

    def reachable(self, graph: Graph, seeds: Vector) -> Vector:
        """The nodes that the seeds lead to, as the source side of a max-flow whose sink no arc reaches."""
        tails = vectors.concat([graph.tails, vectors.full(seeds, len(seeds), graph.size)])
        padded = Graph(graph.size + 2, tails, vectors.concat([graph.heads, seeds]))
        return self.max_flow(padded, vectors.full(tails, len(tails), 1), from_sink=False).source_side()[: graph.size]

    def route(self, graph: Graph, low: Vector, high: Vector, start: Vector, anchor: int) -> Routing:
        if any(map(vectors.is_wide, (low, high, start))):
            return scaled_route(graph, low, high, start, anchor, super().route)
        return super().route(graph, low, high, start, anchor)

    def max_flow(self, graph: Graph, room: Vector, from_sink: bool) -> MaxFlow:
        source, sink = graph.size - 2, graph.size - 1
        if from_sink:
            source, sink, graph = sink, source, graph.reversed()
        solver = SimpleMaxFlow()
        arcs = solver.add_arcs_with_capacity(np.asarray(graph.tails, "int32"), np.asarray(graph.heads, "int32"), room)
        # OR-Tools knows only the nodes that some arc names.
        solver.add_arc_with_capacity(source, sink, 0)
        status = solver.solve(source, sink)
        if status == solver.POSSIBLE_OVERFLOW:
            raise vectors.TooLargeError
        if status != solver.OPTIMAL:
            raise SelfCheckError(f"OR-Tools' max-flow ended with {status.name}")

        def side(search: Callable[[], list[int]]) -> Callable[[], Vector]:
            return lambda: vectors.mask(vectors.as_vector(np.array(search(), "int64")), graph.size)

        near, far = side(solver.get_source_side_min_cut), side(solver.get_sink_side_min_cut)
        return MaxFlow(solver.flows(arcs), far, near) if from_sink else MaxFlow(solver.flows(arcs), near, far)

    def min_cost(self, problem: CostProblem) -> Optimum | None:
        return scaled_min_cost(problem, super().min_cost)

    def cheapest_flow(self, graph: Graph, room: Vector, cost: Vector, supply: Vector) -> Optimum | None:
        return _by_lemon(lmcf, graph, room, cost, supply)


class LargeTreeEngine(FastEngine):
    """The tree engine for large trees. They fold away whole, so the libraries do only its max-flows."""

    name = "tree"
    takes_cycles = False

    def __init__(self, hub: int) -> None:
        self.hub = hub

    def unbounded(self) -> Engine:
        return TreeEngine(self.hub)


class _CostScaling(FastEngine):
    def cheapest_flow(self, graph: Graph, room: Vector, cost: Vector, supply: Vector) -> Optimum | None:
        # It multiplies the costs by 16 times the node count, and may fill all arcs at a node at once.
        if max(2 * vectors.magnitude(cost) * (graph.size + 1) ** 2, vectors.total(room)) > vectors.SAFE:
            raise WithdrawnError
        return _by_lemon(lmcf_cost_scaling, graph, room, cost, supply)


def _by_lemon(
    solve: Callable[..., tuple[Vector, Vector]], graph: Graph, room: Vector, cost: Vector, supply: Vector
) -> Optimum | None:
    if not len(room):
        return None
    # pylmcf wants arcs sorted by tail, then head.
    order = vectors.order(graph.tails * graph.size + graph.heads)
    columns = [supply, *(column[order] for column in (graph.tails, graph.heads, room, cost))]
    try:
        carried, potentials = solve(*columns, return_potentials=True)
    except RuntimeError as error:
        if "INFEASIBLE" in str(error):
            return None
        raise SelfCheckError(f"LEMON ended with {error}") from error
    flow = room.copy()
    flow[order] = carried
    return Optimum(flow, potentials)
