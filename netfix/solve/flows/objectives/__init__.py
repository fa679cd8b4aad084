"""One module for each objective. Each makes a `Repair` from a `Task`, or None if no repair is permitted."""

from netfix.solve.flows.objectives.minimax import least_largest
from netfix.solve.flows.objectives.plan import Repair, Task
from netfix.solve.flows.objectives.total import least_total


def best_repair(task: Task) -> Repair | None:
    """The best repair by the task's objective. The larger searches are imported only when they are asked for."""
    match task.goal.objective:
        case "total":
            return least_total(task)
        case "minimax":
            return least_largest(task)
        case "fair":
            from netfix.solve.flows.objectives.fair.plan import fair_shares

            return fair_shares(task)
        case "fewest":
            from netfix.solve.flows.objectives.fewest.search import fewest_changes

            return fewest_changes(task)
