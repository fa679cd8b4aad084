"""The compiled engine: OR-Tools for max-flow; LEMON's simplex or OR-Tools' cost scaling for min-cost flow.

Callers keep every capacity and the total supply within `vectors.SAFE`; costs are checked here.
"""

from collections.abc import Callable
from functools import partial

import numpy as np
from ortools.graph.python.max_flow import SimpleMaxFlow
from ortools.graph.python.min_cost_flow import SimpleMinCostFlow
from pylmcf.pylmcf_cpp import lmcf

from netfix.base import tuning, vectors
from netfix.base.errors import SelfCheckError
from netfix.base.vectors import Vector
from netfix.engines.general import GeneralEngine, MaxFlow
from netfix.engines.problems import CostProblem, Graph, Optimum
from netfix.engines.residual import potentials_of
from netfix.engines.scaling import scaled_max_flow, scaled_min_cost


class FastEngine(GeneralEngine):
    name = "fast"

    def reachable(self, graph: Graph, seeds: Vector) -> Vector:
        """The source side of a max-flow whose sink no arc reaches."""
        tails = vectors.concat([graph.tails, vectors.full(seeds, len(seeds), graph.size)])
        padded = Graph(graph.size + 2, tails, vectors.concat([graph.heads, seeds]))
        return self.max_flow(padded, vectors.full(tails, len(tails), 1), from_sink=False).source_side()[: graph.size]

    def max_flow(self, graph: Graph, room: Vector, from_sink: bool) -> MaxFlow:
        if vectors.is_wide(room):
            return scaled_max_flow(graph, room, partial(self.max_flow, from_sink=from_sink))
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
            return lambda: vectors.mask(np.array(search(), "int64"), graph.size)

        near, far = side(solver.get_source_side_min_cut), side(solver.get_sink_side_min_cut)
        return MaxFlow(solver.flows(arcs), far, near) if from_sink else MaxFlow(solver.flows(arcs), near, far)

    def min_cost(self, problem: CostProblem, shallow: bool = False) -> Optimum | None:
        solve = partial(super().min_cost, shallow=shallow)
        return scaled_min_cost(problem, solve) if any(map(vectors.is_wide, problem.knots)) else solve(problem)

    def cheapest_flow(self, graph: Graph, room: Vector, cost: Vector, supply: Vector, shallow: bool) -> Optimum | None:
        # A potential is a sum of costs along a path, and must stay below LEMON's artificial cost of 2**62.
        if vectors.magnitude(cost) * (graph.size + 1) > vectors.SAFE:
            raise vectors.TooLargeError
        if not len(room):
            return None
        if shallow and _suits_cost_scaling(graph, room, cost):
            return _cost_scaling(graph, room, cost, supply)
        return _network_simplex(graph, room, cost, supply)


def _suits_cost_scaling(graph: Graph, room: Vector, cost: Vector) -> bool:
    """OR-Tools needs more room than LEMON, and says so on standard error, so it is not asked near its limits."""
    return max(vectors.magnitude(cost) * (graph.size + 1) ** 2, vectors.total(room)) <= vectors.SAFE


def _network_simplex(graph: Graph, room: Vector, cost: Vector, supply: Vector) -> Optimum | None:
    # pylmcf wants arcs sorted by tail, then head.
    order = vectors.order(graph.tails * graph.size + graph.heads)
    columns = [supply, *(column[order] for column in (graph.tails, graph.heads, room, cost))]
    try:
        carried, potentials = lmcf(*columns, return_potentials=True)
    except RuntimeError as error:
        if "INFEASIBLE" in str(error):
            return None
        raise SelfCheckError(f"LEMON ended with {error}") from error
    flow = np.empty_like(room)
    flow[order] = carried
    return Optimum(flow, potentials)


def _cost_scaling(graph: Graph, room: Vector, cost: Vector, supply: Vector) -> Optimum | None:
    solver = SimpleMinCostFlow()
    arcs = solver.add_arcs_with_capacity_and_unit_cost(graph.tails, graph.heads, room, cost)
    solver.set_nodes_supplies(np.arange(graph.size), supply)
    status = solver.solve()
    if status == solver.INFEASIBLE:
        return None
    if status != solver.OPTIMAL:
        raise SelfCheckError(f"OR-Tools' min-cost flow ended with {status.name}")
    flow = solver.flows(arcs)
    return Optimum(flow, _potentials(graph, room, cost, flow))


def _potentials(graph: Graph, room: Vector, cost: Vector, flow: Vector) -> Vector:
    """Shortest distances in the residual graph: in whole sweeps while the paths are short, and else node by node."""
    forward, backward = vectors.nonzero(flow < room), vectors.nonzero(flow)
    tails = vectors.concat([graph.tails[forward], graph.heads[backward]])
    heads = vectors.concat([graph.heads[forward], graph.tails[backward]])
    lengths = vectors.concat([cost[forward], -cost[backward]])
    distance, lowered = np.zeros(graph.size, "int64"), np.ones(graph.size, bool)
    for _ in range(tuning.PATH_SWEEPS):
        arcs, before = np.flatnonzero(lowered[tails]), distance.copy()
        np.minimum.at(distance, heads[arcs], before[tails[arcs]] + lengths[arcs])
        lowered = distance < before
        if not lowered.any():
            return vectors.narrow(distance)
    columns = (column.tolist() for column in (graph.tails, graph.heads, room, cost, flow))
    return vectors.like(flow, potentials_of(graph.size, zip(*columns, strict=True)))
