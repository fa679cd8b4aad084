"""Min-cost flow by contract and refine, handing over to a direct solve where that would lose.

Nodes are kept in groups that share a potential. Solving the contracted network gives the potentials; a max-flow
then either finds a flow that agrees with them, which is optimal, or finds sets along which to split the groups.
"""

from collections.abc import Iterator
from contextlib import contextmanager

from netfix.base import tuning, vectors
from netfix.base.errors import SelfCheckError
from netfix.base.vectors import Vector
from netfix.engines.direct import DirectSolve, solve_directly
from netfix.engines.general import is_overloaded
from netfix.engines.problems import CostProblem, Graph, Optimum, Routing
from netfix.engines.scaling import needs_scaling
from netfix.solve.flows.context import Context, FlowLimits, Router


def cheapest_circulation(
    context: Router, problem: CostProblem, start: Vector, first: Routing | None = None
) -> Optimum | None:
    """A cheapest circulation, if there is any. `first` is the max-flow for potentials of 0, if it is at hand."""
    graph, engine, watch = problem.graph, context.engine, context.watch
    if not _may_refine(context):
        watch.stage("solving the min-cost flow")
        return solve_directly(engine, problem, start, watch)

    potentials = vectors.full(start, graph.size, 0)
    groups = vectors.full(start, graph.size, 0)
    hubs = _hubs(context)
    routing = first or context.route(*problem.best_flows(potentials), start)
    rounds = costly_rounds = 0
    while not routing.balanced:
        side = vectors.where(routing.shortage, 1, vectors.where(routing.surplus, 2, 0))
        border = vectors.nonzero(side[graph.tails] != side[graph.heads])
        is_widespread = len(border) > tuning.REFINE_WIDESPREAD * len(graph.tails)
        is_costly = is_widespread or 2 * vectors.count(side) > graph.size
        rounds += 1
        if is_costly:
            costly_rounds += 1
        # With one price, a single round may mend even widespread damage.
        allowed = int(problem.has_one_price()) if is_widespread else tuning.REFINE_COSTLY_ROUNDS
        if rounds > tuning.REFINE_ROUNDS or costly_rounds > allowed:
            break
        count, groups = _split(graph, groups * 3 + side, hubs, border[:0] if is_widespread else border)
        if count > tuning.REFINE_MOST_GROUPS * graph.size:
            break
        watch.stage(f"refining the repair (round {rounds})")
        tails, heads = groups[graph.tails], groups[graph.heads]
        crossing = vectors.nonzero(tails != heads)
        part = problem.on(Graph(count, tails[crossing], heads[crossing]), crossing)
        contracted = solve_directly(engine, part, routing.flow[crossing], watch, is_likely_quick=True)
        if contracted is None:
            return None
        # Its flow is of no use: it may differ anywhere, whereas the last flow needs mending only near the damage.
        potentials = contracted.potentials[groups]
        routing = context.route(*problem.best_flows(potentials), routing.flow)
    else:
        return Optimum(routing.flow, potentials)
    watch.stage("solving the min-cost flow on the whole network")
    if context.begun:
        return context.begun.finish(routing.flow)
    return solve_directly(engine, problem, routing.flow, watch)


def solved(context: Context, problem: CostProblem, start: Vector) -> Optimum:
    """A cheapest circulation, for a problem that is known to have one."""
    found = cheapest_circulation(context, problem, start)
    if found is None:
        raise SelfCheckError("the chosen bounds admit no flow")
    return found


@contextmanager
def begun_if_overloaded(context: Context, limits: FlowLimits) -> Iterator[None]:
    """Starts the direct solve of the total penalty beside the check, since overload seldom yields to refining.

    It is the very solve that the hand-over would make, so the answer does not depend on when it starts.
    """
    form, graph = context.form, context.graph
    if (
        context.watch.has_second_core
        and _may_refine(context)
        and is_overloaded(graph, form.lower, form.upper, context.anchor(form.lower, form.upper))
        and not (limits.floor > limits.ceiling).any()
        and not needs_scaling(problem := context.penalty_problem(limits))
    ):
        context.watch.stage("folding the network")
        context.begun = DirectSolve(context.engine, problem, context.watch)
        # With one price refining may still do, so it keeps a core.
        context.begun.begin(1 if problem.has_one_price() else 2)
    try:
        yield
    finally:
        context.drop_begun()


def _may_refine(context: Router) -> bool:
    return context.engine.takes_cycles and len(context.graph.tails) >= tuning.REFINE_FEWEST_ARCS


def _hubs(context: Router) -> Vector:
    """A mask of the outside and the best connected node, which tell nothing about where the damage is."""
    nodes = {context.busiest_node, context.outside}
    return vectors.mask(vectors.like(context.graph.tails, nodes), context.graph.size)


def _split(graph: Graph, classes: Vector, hubs: Vector, border: Vector) -> tuple[int, Vector]:
    """The number of groups, and each node's. Hubs, and nodes in small classes or on the border, get one each."""
    span = vectors.magnitude(classes) + 1
    alone = hubs | (vectors.tally(classes, span)[classes] < graph.size // 20)
    alone[graph.tails[border]] = True
    alone[graph.heads[border]] = True
    labels, groups = vectors.distinct(vectors.where(alone, vectors.counting(classes, graph.size) + span, classes))
    return len(labels), groups
