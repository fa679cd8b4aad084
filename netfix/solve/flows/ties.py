"""Among equally good flows, finds the one that changes the bounds least for their size."""

from functools import partial

from netfix.base import vectors
from netfix.base.vectors import Vector
from netfix.engines.choice import choose_engine
from netfix.engines.problems import CostProblem, Graph
from netfix.solve.flows.context import Context, FlowLimits, penalty_problem
from netfix.solve.flows.objectives.plan import Repair
from netfix.solve.flows.refine import solved
from netfix.solve.sizes import MOST_CHANGES, price_for_size

# The search takes in about this many arcs: those within this many steps of the changes and of this many rival bounds.
_MOST_ARCS = 2_000
_MOST_STEPS = 8
_MOST_RIVALS = 100


def least_for_size(context: Context, repair: Repair) -> Vector:
    """The preferred flow. In a large network it is sought only near the changes and their likeliest rivals."""
    form, flow = context.form, repair.flow
    lowered, raised = vectors.nonzero(flow < form.lower), vectors.nonzero(flow > form.upper)
    moves_for_nothing = (form.down[lowered] == 0).any() or (form.up[raised] == 0).any()
    if len(lowered) + len(raised) > MOST_CHANGES and not moves_for_nothing:
        return flow
    limits = FlowLimits(*repair.ties())
    usual = vectors.magnitude(vectors.concat([form.lower[lowered], form.upper[raised]])) or vectors.magnitude(flow)
    down = _prices(form.lower, limits.floor < form.lower, usual)
    up = _prices(form.upper, limits.ceiling > form.upper, usual)
    is_free = limits.floor < limits.ceiling
    rivals = vectors.nonzero(is_free & (down + up > 0))
    if len(rivals) < 2 and not moves_for_nothing:
        return flow
    problem = penalty_problem(context.graph, form.lower, form.upper, limits, down, up)
    if moves_for_nothing or len(flow) <= _MOST_ARCS:
        return solved(context, problem, flow).flow
    largest = rivals[vectors.order((down + up)[rivals])[:_MOST_RIVALS]]
    seeds = vectors.concat([lowered, raised, largest])
    return _improved_on(context, problem, flow, _arcs_near(context.graph, seeds, is_free))


def _prices(bounds: Vector, may_move: Vector, usual: int) -> Vector:
    movable = vectors.nonzero(may_move)
    prices = vectors.full(movable, len(bounds), 0)
    prices[movable] = vectors.each(partial(price_for_size, usual=usual), abs(bounds[movable]))
    return prices


def _arcs_near(graph: Graph, seeds: Vector, is_free: Vector) -> Vector:
    """The free arcs among the nodes that lie near these arcs. The search does not go on through a hub."""
    free = vectors.nonzero(is_free)
    tails, heads = graph.tails[free], graph.heads[free]
    is_hub = Graph(graph.size, tails, heads).degrees() > _MOST_ARCS // 10
    nodes = vectors.mask(vectors.concat([graph.tails[seeds], graph.heads[seeds]]), graph.size)
    for _ in range(_MOST_STEPS):
        leads_on = nodes & ~is_hub
        reached = vectors.nonzero(leads_on[tails] | leads_on[heads])
        if len(reached) > _MOST_ARCS:
            break
        nodes = nodes | vectors.mask(vectors.concat([tails[reached], heads[reached]]), graph.size)
    return free[vectors.nonzero(nodes[tails] & nodes[heads])]


def _improved_on(context: Context, problem: CostProblem, flow: Vector, arcs: Vector) -> Vector:
    """The flow, with the best circulation on these arcs added."""
    if not len(arcs):
        return flow
    nodes, ends = vectors.distinct(vectors.concat([context.graph.tails[arcs], context.graph.heads[arcs]]))
    graph, before = Graph(len(nodes), ends[: len(arcs)], ends[len(arcs) :]), flow[arcs]
    part = problem.on(graph, arcs)
    least, low, high, most = (knot - before for knot in part.knots)
    engine = context.engine
    if not engine.takes_cycles:
        engine = choose_engine("auto", graph, 0, vectors.is_compiled(flow), None).engine
    added = engine.min_cost(CostProblem(graph, (least, low, high, most), part.slopes))
    assert added is not None
    flow = flow.copy()
    flow[arcs] = before + added.flow
    return flow
