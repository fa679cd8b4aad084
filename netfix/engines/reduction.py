"""The paper's reduction of the least penalty (7-10) to the textbook's min-cost flow (17-21).

An arc with bounds l and u, whose moves cost d and e a unit, becomes three arcs. They are the pieces of its cost:

    w   runs backwards and lowers the lower bound   knots[0] to knots[1]   at most l (19), at d a unit
    y   is the flow within the bounds               knots[1] to knots[2]   from l to u (18), for nothing
    z   raises the upper bound                      knots[2] to knots[3]   unlimited, at e a unit

The arc's flow is y + z - w, and its bounds move by w and z (Theorem 1). A bound that may not move has a piece of no
length, and so no arc (Remark 2). docs/method.md leads from the rest of the paper to the code.
"""

from collections.abc import Callable

from netfix.base import vectors
from netfix.base.vectors import Vector
from netfix.engines.problems import CostProblem, Graph, Optimum

# From a graph without loops, its capacities, its costs, which are 0 or more, and its supplies.
TextbookSolver = Callable[[Graph, Vector, Vector, Vector], Optimum | None]


def by_reduction(problem: CostProblem, solve: TextbookSolver) -> Optimum | None:
    """Solves with an arc for each of w, y and z.

    The solvers take no lower bounds. So each arc starts at its own cheapest flow, `base`, which unbalances (17) by
    `supply`. A piece above the base runs forwards and one below it backwards, so no cost is negative.
    """
    graph = problem.graph
    level = vectors.full(graph.tails, graph.size, 0)
    base = vectors.nearest_zero(*problem.best_flows(level))
    supply = graph.balance(base)
    # No cheapest flow need carry more than all the supply, so this room is never the binding one.
    enough = vectors.total(vectors.maximum(supply, 0)) + 1
    if enough == 1:
        return Optimum(base, level)
    if vectors.is_compiled(base) and enough > vectors.SAFE:
        raise vectors.TooLargeError

    proper = graph.tails != graph.heads
    pieces: list[tuple[Vector, int]] = []
    parts: list[tuple[Vector, Vector, Vector, Vector]] = []
    for start, end, slope in zip(problem.knots, problem.knots[1:], problem.slopes, strict=False):
        for room, sign in ((end - vectors.maximum(start, base), 1), (vectors.minimum(end, base) - start, -1)):
            arcs = vectors.nonzero((room > 0) & proper)
            directed = graph if sign > 0 else graph.reversed()
            pieces.append((arcs, sign))
            capacity = vectors.minimum(room[arcs], enough)
            parts.append((directed.tails[arcs], directed.heads[arcs], capacity, slope[arcs] * sign))
    tails, heads, room, cost = map(vectors.concat, zip(*parts, strict=True))
    del parts
    found = solve(Graph(graph.size, tails, heads), room, cost, supply)
    if found is None:
        return None
    # Theorem 1: the flow is y + z - w.
    done = 0
    for arcs, sign in pieces:
        base[arcs] = base[arcs] + found.flow[done : done + len(arcs)] * sign
        done += len(arcs)
    return Optimum(base, found.potentials)
