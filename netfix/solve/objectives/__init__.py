"""The objectives. Each finds its best repair, or None if no permitted repair exists."""

from collections.abc import Callable

from netfix.model.results import Objective
from netfix.solve.objectives.fair.plan import fair_shares
from netfix.solve.objectives.fewest.search import fewest_changes
from netfix.solve.objectives.minimax import least_largest
from netfix.solve.objectives.plan import Repair, Task
from netfix.solve.objectives.total import least_total

SOLVERS: dict[Objective, Callable[[Task], Repair | None]] = {
    "total": least_total,
    "minimax": least_largest,
    "fair": fair_shares,
    "fewest": fewest_changes,
}
