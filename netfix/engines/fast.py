"""The compiled engine: OR-Tools for max-flow, and LEMON for min-cost flow.

Callers keep every capacity and the total supply within `vectors.SAFE`.
"""

from collections.abc import Callable

import numpy as np
from ortools.graph.python.max_flow import SimpleMaxFlow

from netfix.base import tuning, vectors
from netfix.base.errors import SelfCheckError
from netfix.base.vectors import Vector
from netfix.engines.general import GeneralEngine, MaxFlow
from netfix.engines.lemon import cost_scaling, network_simplex
from netfix.engines.problems import CostProblem, Engine, Graph, Optimum, Routing
from netfix.engines.scaling import scaled_route
from netfix.engines.tree import TreeEngine


class FastEngine(GeneralEngine):
    name = "fast"
    takes_any_integers = False
    solvers = network_simplex, cost_scaling

    def unbounded(self) -> Engine:
        from netfix.engines.networkx_engine import NetworkxEngine

        return NetworkxEngine()

    def reachable(self, graph: Graph, seeds: Vector) -> Vector:
        """The nodes that the seeds lead to. A few sweeps over the arcs find most, and OR-Tools searches on."""
        seen, tails, heads = vectors.mask(seeds, graph.size), graph.tails, graph.heads
        for _ in range(tuning.SEARCH_SWEEPS):
            seen[heads[vectors.nonzero(seen[tails])]] = True
            onward = vectors.nonzero(~seen[heads])
            tails, heads = tails[onward], heads[onward]
        # The source side of a max-flow whose sink no arc reaches, with all that is seen merged into the source.
        rest = Graph(graph.size + 2, vectors.where(seen[tails], graph.size, tails), heads)
        found = self.max_flow(rest, vectors.full(tails, len(tails), 1), from_sink=False)
        return seen | found.source_side()[: graph.size]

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
        return network_simplex(problem)


class LargeTreeEngine(FastEngine):
    """The tree engine for large trees. They fold away whole, so the libraries do only its max-flows."""

    name = "tree"
    takes_cycles = False

    def __init__(self, hub: int) -> None:
        self.hub = hub

    def unbounded(self) -> Engine:
        return TreeEngine(self.hub)
