"""Min-cost flow by contract and refine, handing over to a direct solve where that would lose.

Nodes are kept in groups that share a potential. Solving the contracted network gives the potentials; a max-flow
then either finds a flow that agrees with them, which is optimal, or finds sets along which to split the groups.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice, pairwise

from netfix.base import tuning, vectors
from netfix.base.errors import SelfCheckError
from netfix.base.system import Background, can_run_beside
from netfix.base.vectors import Vector
from netfix.engines.folding import fold_and_solve
from netfix.engines.general import is_overloaded
from netfix.engines.problems import CostProblem, Graph, Optimum, Routing
from netfix.solve.context import Context, Reach


def cheapest_circulation(
    context: Context, problem: CostProblem, start: Vector, first: Routing | None = None
) -> Optimum | None:
    """`first` is the max-flow for potentials of 0, if the caller has it already."""
    graph, engine = problem.graph, context.engine
    if engine.name == "tree" or len(graph.tails) < tuning.REFINE_FEWEST_ARCS:
        context.watch.stage("solving the min-cost flow")
        return engine.min_cost(problem)

    if _is_long_and_thin(problem):
        context.watch.stage("folding the network")
        return fold_and_solve(problem, engine.min_cost)

    potentials = vectors.full(start, graph.size, 0)
    groups = vectors.full(start, graph.size, 0)
    hubs = _hubs(context)
    routing = first or context.route(*problem.best_flows(potentials), start)
    well_mixed: bool | None = None
    rounds = 0
    while not routing.balanced:
        rounds += 1
        side = vectors.where(routing.shortage, 1, vectors.where(routing.surplus, 2, 0))
        border = vectors.nonzero(side[graph.tails] != side[graph.heads])
        widespread = len(border) > tuning.REFINE_WIDESPREAD * len(graph.tails)
        if widespread and well_mixed is None:
            well_mixed = _is_well_mixed(context)
        if (widespread and not well_mixed) or rounds > (
            tuning.REFINE_ROUNDS_WELL_MIXED if well_mixed else tuning.REFINE_ROUNDS
        ):
            break
        count, groups = _split(graph, groups * 3 + side, hubs, border[:0] if widespread else border)
        if count > tuning.REFINE_MOST_GROUPS * graph.size:
            break
        context.watch.stage(f"refining the repair (round {rounds})")
        tails, heads = groups[graph.tails], groups[graph.heads]
        crossing = vectors.nonzero(tails != heads)
        contracted = engine.min_cost(problem.on(Graph(count, tails[crossing], heads[crossing]), crossing))
        if contracted is None:
            return None
        potentials = contracted.potentials[groups]
        flow = routing.flow.copy()
        flow[crossing] = contracted.flow
        routing = context.route(*problem.best_flows(potentials), flow)
    else:
        return Optimum(routing.flow, potentials)
    context.watch.stage("solving the min-cost flow on the whole network")
    if context.head_start:
        ahead, context.head_start = context.head_start, None
        return ahead.answer()
    return engine.min_cost(problem, _is_shallow(context))


def solved(context: Context, problem: CostProblem, start: Vector) -> Optimum:
    """For a problem that is known to have a flow."""
    found = cheapest_circulation(context, problem, start)
    if found is None:
        raise SelfCheckError("the chosen bounds admit no flow")
    return found


@contextmanager
def head_start(context: Context, reach: Reach) -> Iterator[None]:
    """When a hand-over is all but certain, run that solve on a second core while the check goes on.

    It is the very call that the hand-over would make, so the answer does not depend on it.
    """
    form, graph = context.form, context.graph
    if not (
        context.watch.may_fork
        and context.engine.name in tuning.HEAD_START_ARCS
        and len(graph.tails) >= tuning.HEAD_START_ARCS[context.engine.name]
        and can_run_beside()
        and is_overloaded(graph, form.lower, form.upper, context.anchor(form.lower, form.upper))
        and not (reach.floor > reach.ceiling).any()
        and not _is_shallow(context)
    ):
        yield
        return
    ahead = context.head_start = Background(lambda: context.engine.min_cost(context.penalty_problem(reach)))
    try:
        yield
    finally:
        ahead.stop()


def _hubs(context: Context) -> Vector:
    """They touch everything, so they tell nothing about where the damage is."""
    nodes = {context.busiest_node, context.form.circulation.outside}
    return vectors.mask(vectors.like(context.graph.tails, nodes), context.graph.size)


def _split(graph: Graph, classes: Vector, hubs: Vector, border: Vector) -> tuple[int, Vector]:
    """Large classes stay whole. Nodes in small ones or on the border get a group each, which saves rounds."""
    span = vectors.magnitude(classes) + 1
    alone = hubs | (vectors.tally(classes, span)[classes] < graph.size // 20)
    alone[graph.tails[border]] = True
    alone[graph.heads[border]] = True
    labels, groups = vectors.distinct(vectors.where(alone, vectors.counting(classes, graph.size) + span, classes))
    return len(labels), groups


def _is_long_and_thin(problem: CostProblem) -> bool:
    """Few arcs to a node and no hub, counting those whose flow can vary."""
    graph, free = problem.graph, vectors.nonzero(problem.knots[0] < problem.knots[3])
    if len(free) > tuning.THIN_ARCS_PER_NODE * graph.size or vectors.is_wide(problem.knots[0]):
        return False
    degrees = vectors.tally(graph.tails[free], graph.size) + vectors.tally(graph.heads[free], graph.size)
    return vectors.magnitude(degrees) <= tuning.THIN_HUB_SHARE * graph.size


def _neighbourhood_sizes(context: Context) -> Iterator[int]:
    """Of ever wider neighbourhoods of a few nodes, not through the hubs."""
    graph, hubs = context.graph, _hubs(context)
    reached = vectors.mask(graph.tails[:: len(graph.tails) // 3 + 1], graph.size) & ~hubs
    while True:
        yield vectors.count(reached)
        touched = vectors.nonzero(reached[graph.tails] | reached[graph.heads])
        reached = vectors.mask(vectors.concat([graph.tails[touched], graph.heads[touched]]), graph.size) & ~hubs


def _is_shallow(context: Context) -> bool:
    """Whether a few arcs lead to much of the network, as in a bushy tree. There cost scaling beats the simplex."""
    return _keeps_doubling(context, every=2)


def _is_well_mixed(context: Context) -> bool:
    """As a random mesh is. There most nodes end at one potential even under overload, so contraction still pays."""
    return _keeps_doubling(context, every=1)


def _keeps_doubling(context: Context, every: int) -> bool:
    """Whether neighbourhoods double every so many arcs, up to an eighth of the nodes. Only compiled solvers gain."""
    if context.engine.name != "fast":
        return False
    for before, size in pairwise(islice(_neighbourhood_sizes(context), 0, None, every)):
        if 8 * before >= context.graph.size:
            return True
        if size < 2 * before or not size:
            break
    return False
