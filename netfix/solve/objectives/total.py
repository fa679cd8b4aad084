"""The least total penalty."""

from netfix.base import vectors
from netfix.solve.cost import Freed
from netfix.solve.objectives.plan import Repair, Task
from netfix.solve.refine import cheapest_circulation


def least_total(task: Task) -> Repair | None:
    context, _, reach, check = task
    form, problem = context.form, context.penalty_problem(reach)
    # The check is the first round of refinement, unless some bound moves for nothing or must move in any case.
    free = ((form.down == 0) & (reach.floor < form.lower)) | ((form.up == 0) & (reach.ceiling > form.upper))
    first = None if (free | (form.lower > form.upper)).any() else check.routing
    found = cheapest_circulation(context, problem, check.routing.flow, first)
    # A head start that was not needed is for this problem only.
    context.head_start = None
    if found is None:
        return None
    every = vectors.full(found.flow, len(found.flow), True)
    return Repair(found.flow, lambda: problem.best_flows(found.potentials), Freed(every, every), found.potentials)
