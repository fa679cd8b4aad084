"""The least total penalty, which is the paper's problem (7-10). `penalty_problem` in `context.py` states it."""

from netfix.base import vectors
from netfix.base.vectors import Vector
from netfix.solve.flows.context import Context, FlowLimits
from netfix.solve.flows.cost import Freed
from netfix.solve.flows.objectives.plan import Repair, Task
from netfix.solve.flows.potentials import nearest_zero
from netfix.solve.flows.refine import cheapest_circulation, solved


def least_total(task: Task) -> Repair | None:
    context, goal, limits, check = task
    if goal.by_priority:
        return _by_priority(task)
    form, problem = context.form, context.penalty_problem(limits)
    # The check is the first round of refinement, unless some bound moves for nothing or must move in any case.
    free = ((form.down == 0) & (limits.floor < form.lower)) | ((form.up == 0) & (limits.ceiling > form.upper))
    first = None if (free | (form.lower > form.upper)).any() else check.routing
    found = cheapest_circulation(context, problem, check.routing.flow, first)
    # What was begun ahead is for this problem only.
    context.drop_begun()
    if found is None:
        return None
    flow, potentials = found
    if goal.objective == "total":
        potentials = nearest_zero(context, problem, found, form.unlimited)
    return Repair(flow, lambda: problem.best_flows(potentials), Freed.everywhere(flow), potentials)


def _by_priority(task: Task) -> Repair | None:
    """Each priority's penalty is made least among the flows that are best for those before it."""
    context, _, limits, check = task
    ranks, flow, stages = context.form.circulation.ranks, check.routing.flow, []
    for rank in range(vectors.magnitude(ranks) + 1):
        problem = context.penalty_problem(limits, paying=ranks == rank)
        found = cheapest_circulation(context, problem, flow)
        if found is None:
            return None
        flow, limits = found.flow, FlowLimits(*problem.best_flows(found.potentials))
        stages.append(found.potentials)
    return Repair(flow, lambda: limits, Freed.everywhere(flow), priority_potentials=stages)


def potentials_as_moved(context: Context, flow: Vector) -> Vector:
    """Potentials for a repair by priority, which is the cheapest of those that move no bound further than it."""
    limits = FlowLimits(vectors.minimum(context.form.lower, flow), vectors.maximum(context.form.upper, flow))
    problem = context.penalty_problem(limits)
    optimum = solved(context, problem, flow)._replace(flow=flow)
    return nearest_zero(context, problem, optimum, context.form.unlimited)
