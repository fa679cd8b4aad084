"""Amounts and prices past 64 bits, such as one long decimal brings, on solvers that have only 64.

Each round solves in a coarse unit. What is left to do is then at most a few such units per arc, so it fits in a
finer one, and the last round has the unit 1.
"""

from collections.abc import Callable
from functools import partial

from netfix.base import vectors
from netfix.base.vectors import Vector
from netfix.engines.problems import CostProblem, Graph, Optimum, Routing, Solver


def _unit(size: int, room: int) -> int:
    """A unit in which `size` fits `room`. It is a power of ten, so that ordinary decimals are not rounded at all."""
    unit = 1
    while size > room * unit:
        unit *= 10
    return unit


def scaled_route(
    graph: Graph,
    low: Vector,
    high: Vector,
    flow: Vector,
    anchor: int,
    route: Callable[[Graph, Vector, Vector, Vector, int], Routing],
) -> Routing:
    """Routes in ever finer units. Rounding is towards 0, so a round falls short by under a unit per arc and node."""
    count, balance = len(flow), graph.balance(flow)
    balance[anchor] = 0
    most, flow = vectors.total(abs(balance)), vectors.widen(flow).copy()
    less, more = flow - low, high - flow
    while True:
        nodes = vectors.nonzero(balance != 0)
        sizes = vectors.minimum(abs(balance[nodes]), most + 1)
        # With room for the sums at a node through which all of it passes several times.
        unit = _unit(vectors.total(sizes), vectors.SAFE // 16)
        # The anchor hands each node its imbalance, along an arc of its own.
        given = vectors.narrow(vectors.where(balance[nodes] > 0, sizes // unit, -(sizes // unit)))
        tails = vectors.concat([graph.tails, vectors.full(nodes, len(nodes), anchor)])
        least = vectors.concat([-_in_units(less, most + 1, unit), given])
        largest = vectors.concat([_in_units(more, most + 1, unit), given])
        padded = Graph(graph.size, tails, vectors.concat([graph.heads, nodes]))
        found = route(padded, least, largest, vectors.nearest_zero(least, largest), anchor)
        moved = vectors.nonzero(found.flow[:count])
        steps = vectors.widen(found.flow[moved]) * unit
        flow[moved] = flow[moved] + steps
        if unit == 1:
            return found._replace(flow=flow)
        less[moved], more[moved] = less[moved] + steps, more[moved] - steps
        balance = balance + Graph(graph.size, graph.tails[moved], graph.heads[moved]).balance(steps)
        balance[anchor] = 0
        # Each of the two passes can add that much, and the first can undo as much of the second.
        if (rest := 3 * (count + graph.size) * unit) >= most:
            raise vectors.TooLargeError
        most = min(rest, vectors.total(abs(balance)))


def _in_units(rooms: Vector, most: int, unit: int) -> Vector:
    rooms = vectors.minimum(rooms, most)
    return vectors.narrow(rooms if unit == 1 else rooms // unit)


def needs_scaling(problem: CostProblem) -> bool:
    return any(map(vectors.is_wide, problem.knots)) or _has_long_slopes(problem)


def scaled_min_cost(problem: CostProblem, solve: Solver) -> Optimum | None:
    """Solves a problem with numbers of any size by `solve`, which gets only problems that need no scaling."""
    if _has_long_slopes(problem):
        return _in_coarse_prices(problem, partial(scaled_min_cost, solve=solve))
    return _in_coarse_amounts(problem, solve) if needs_scaling(problem) else solve(problem)


def _steepest(problem: CostProblem) -> int:
    """The largest slope that leaves room in 64 bits for several times the sum of all slopes."""
    return vectors.SAFE // (16 * (len(problem.graph.tails) + problem.graph.size))


def _has_long_slopes(problem: CostProblem) -> bool:
    return any(vectors.is_wide(slope) or vectors.magnitude(slope) > _steepest(problem) for slope in problem.slopes)


def _in_coarse_prices(problem: CostProblem, solve: Solver) -> Optimum | None:
    """Solves in ever finer prices. A piece is settled once its slope is a unit per node away from its tension."""
    graph, most = problem.graph, max(map(vectors.magnitude, problem.slopes))
    potentials = vectors.widen(vectors.full(graph.tails, graph.size, 0))
    while True:
        unit, tension = _unit(most + 1, _steepest(problem)), potentials[graph.heads] - potentials[graph.tails]
        a, b, c = (vectors.narrow(vectors.clip(slope - tension, -most, most) // unit) for slope in problem.slopes)
        found = solve(CostProblem(graph, problem.knots, (a, b, c)))
        if found is None:
            return None
        potentials = potentials + vectors.widen(found.potentials) * unit
        if unit == 1:
            return Optimum(found.flow, vectors.fitted(potentials))
        if (rest := 2 * (graph.size + 1) * unit) >= most:
            raise vectors.TooLargeError
        most = rest


def _in_coarse_amounts(problem: CostProblem, solve: Solver) -> Optimum | None:
    """Solves in ever finer amounts. Some exact optimum lies within a unit per piece of the coarse one, on each arc."""
    count, flow = len(problem.graph.tails), problem.knots[0] * 0
    most, pieces = max(map(vectors.magnitude, problem.knots)), 4 * (count + 1)
    while True:
        unit = _unit(most, vectors.SAFE // pieces)
        if unit > 1 and pieces * unit >= most:
            raise vectors.TooLargeError
        floor, low, high, ceiling = (vectors.clip(knot - flow, -most, most) for knot in problem.knots)
        a, b, c, d = map(vectors.narrow, (floor // unit, low // unit, high // unit, -(-ceiling // unit)))
        found = solve(CostProblem(problem.graph, (a, b, c, d), problem.slopes))
        if found is None:
            return None
        flow = flow + vectors.widen(found.flow) * unit
        if unit == 1:
            return Optimum(flow, found.potentials)
        most = pieces * unit
