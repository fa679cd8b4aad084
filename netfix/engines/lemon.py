"""LEMON's two min-cost flow solvers. Each returns the largest optimal potentials that are at most 0.

Scaling keeps the cost of any path within `vectors.SAFE`, and so below the 2**62 that LEMON gives its artificial arcs.
"""

from collections.abc import Callable
from functools import partial

from pylmcf.pylmcf_cpp import lmcf, lmcf_cost_scaling

from netfix.base import vectors
from netfix.base.errors import SelfCheckError
from netfix.base.race import WithdrawnError
from netfix.base.vectors import Vector
from netfix.engines.problems import CostProblem, Graph, Optimum
from netfix.engines.reduction import by_reduction
from netfix.engines.scaling import scaled_min_cost


def network_simplex(problem: CostProblem) -> Optimum | None:
    return scaled_min_cost(problem, partial(by_reduction, solve=partial(_by_lemon, lmcf)))


def cost_scaling(problem: CostProblem) -> Optimum | None:
    """Solves by cost scaling, whose range of numbers is narrower. Past it, raises `WithdrawnError`."""
    return by_reduction(problem, _by_cost_scaling)


def _by_cost_scaling(graph: Graph, room: Vector, cost: Vector, supply: Vector) -> Optimum | None:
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
