"""The least total penalty."""

from netfix.base import vectors
from netfix.base.vectors import Vector
from netfix.solve.context import Context, Reach
from netfix.solve.cost import Freed
from netfix.solve.objectives.plan import Repair, Task
from netfix.solve.potentials import nearest_zero
from netfix.solve.refine import cheapest_circulation, solved


def least_total(task: Task) -> Repair | None:
    context, goal, reach, check = task
    if goal.by_priority:
        return _by_priority(task)
    form, problem = context.form, context.penalty_problem(reach)
    # The check is the first round of refinement, unless some bound moves for nothing or must move in any case.
    free = ((form.down == 0) & (reach.floor < form.lower)) | ((form.up == 0) & (reach.ceiling > form.upper))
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
    context, _, reach, check = task
    ranks, flow, stages = context.form.circulation.ranks, check.routing.flow, []
    for rank in range(vectors.magnitude(ranks) + 1):
        problem = context.penalty_problem(reach, paying=ranks == rank)
        found = cheapest_circulation(context, problem, flow)
        if found is None:
            return None
        flow, reach = found.flow, Reach(*problem.best_flows(found.potentials))
        stages.append(found.potentials)
    return Repair(flow, lambda: reach, Freed.everywhere(flow), priority_potentials=stages)


def potentials_as_moved(context: Context, flow: Vector) -> Vector:
    """For the reasons of a repair by priority. It is the cheapest that moves no bound further than it does."""
    reach = Reach(vectors.minimum(context.form.lower, flow), vectors.maximum(context.form.upper, flow))
    problem = context.penalty_problem(reach)
    optimum = solved(context, problem, flow)._replace(flow=flow)
    return nearest_zero(context, problem, optimum, context.form.unlimited)
