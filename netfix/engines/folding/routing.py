"""Finds a circulation within intervals that are known to hold one.

The arcs that optimal potentials leave free often form long paths. Max-flow is quadratic on those, so they are folded.
"""

from contextlib import suppress

from netfix.base import vectors
from netfix.base.errors import SelfCheckError
from netfix.base.vectors import Vector
from netfix.engines.folding.curves import CurveProblem, Curves
from netfix.engines.folding.rounds import Folded, is_worth_folding
from netfix.engines.folding.steps import NoFlowError
from netfix.engines.problems import Engine, Graph, Optimum


def flow_within(engine: Engine, graph: Graph, low: Vector, high: Vector, start: Vector) -> Vector:
    """A circulation within low..high that is near `start`."""
    flow = vectors.clip(start, low, high)
    try:
        with suppress(vectors.TooLargeError):
            if is_worth_folding(graph, low < high):
                return _by_folding(engine, graph, low, high, flow)
        return _by_max_flow(engine, graph, low, high, flow)
    except NoFlowError as error:
        raise SelfCheckError("no flow agrees with the solver's potentials") from error


def _by_folding(engine: Engine, graph: Graph, low: Vector, high: Vector, flow: Vector) -> Vector:
    free = vectors.nonzero((low < high) & (graph.tails != graph.heads))
    one_each, level = vectors.full(free, len(free), 1), vectors.full(free, len(free), 0)
    curves = Curves(graph.tails[free], graph.heads[free], (low - flow)[free], one_each, level, (high - low)[free])
    folded = Folded(CurveProblem(curves, graph.balance(flow)))
    core = folded.core.as_problem()
    least, most = core.knots[0], core.knots[3]
    routed = folded.core.flows(_by_max_flow(engine, core.graph, least, most, vectors.nearest_zero(least, most)))
    flow[free] = flow[free] + folded.unfold(Optimum(routed, vectors.full(free, core.graph.size, 0))).flow
    return flow


def _by_max_flow(engine: Engine, graph: Graph, low: Vector, high: Vector, start: Vector) -> Vector:
    free = vectors.nonzero(low < high)
    anchor = vectors.position_of_largest(Graph(graph.size, graph.tails[free], graph.heads[free]).degrees())
    routing = engine.route(graph, low, high, start, anchor)
    if not routing.balanced:
        raise NoFlowError
    return routing.flow
