"""Amounts past 64 bits, such as one long decimal brings, on solvers that have only 64.

Each round solves in a coarse unit. What is left to do is then at most a few such units per arc, so it fits in a
finer one, and the last round has the unit 1.
"""

from collections.abc import Callable

from netfix.base import vectors
from netfix.base.vectors import Vector
from netfix.engines.general import MaxFlow
from netfix.engines.problems import CostProblem, Graph, Optimum


def _unit(size: int, room: int, least_gain: int) -> int:
    """The unit in which `size` fits `room`. Raises if the next round would be no finer."""
    if room < 2 * least_gain:
        raise vectors.TooLargeError
    return size // room + 1


def scaled_max_flow(graph: Graph, room: Vector, solve: Callable[[Graph, Vector], MaxFlow]) -> MaxFlow:
    """Rooms are rounded down, so every round's flow is a flow, and it falls short by less than a unit per arc."""
    count, flow = len(room), room * 0
    most = vectors.total(room[vectors.nonzero(graph.tails == graph.size - 2)])
    most = min(most, vectors.total(room[vectors.nonzero(graph.heads == graph.size - 1)])) + 1
    while True:
        unit, used = _unit(most, vectors.SAFE // (2 * count + 2), 2 * count), vectors.nonzero(flow != 0)
        tails, heads = (
            vectors.concat([own, other[used]])
            for own, other in ((graph.tails, graph.heads), (graph.heads, graph.tails))
        )
        rooms = vectors.minimum(vectors.concat([room - flow, flow[used]]), most)
        found = solve(Graph(graph.size, tails, heads), vectors.narrow(rooms // unit))
        moved = vectors.nonzero(found.flow[:count])
        flow[moved] = flow[moved] + vectors.widen(found.flow[moved]) * unit
        flow[used] = flow[used] - vectors.widen(found.flow[count:]) * unit
        if unit == 1:
            return found._replace(flow=flow)
        most = len(rooms) * unit + 1


def scaled_min_cost(problem: CostProblem, solve: Callable[[CostProblem], Optimum | None]) -> Optimum | None:
    """Limits are rounded outward. Some exact optimum lies within one unit per piece of the coarse one, on every arc."""
    count, flow = len(problem.graph.tails), problem.knots[0] * 0
    most, pieces = max(map(vectors.magnitude, problem.knots)), 4 * (count + 1)
    while True:
        unit = _unit(most, vectors.SAFE // pieces, pieces)
        floor, low, high, ceiling = (vectors.clip(knot - flow, -most, most) for knot in problem.knots)
        a, b, c, d = map(vectors.narrow, (floor // unit, low // unit, high // unit, -(-ceiling // unit)))
        found = solve(CostProblem(problem.graph, (a, b, c, d), problem.slopes))
        if found is None:
            return None
        flow = flow + vectors.widen(found.flow) * unit
        if unit == 1:
            return Optimum(flow, found.potentials)
        most = pieces * unit
