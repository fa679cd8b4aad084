"""Finds the repair that the goal asks for, on the linear form."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from typing import NamedTuple

from netfix.base.errors import SelfCheckError, TimeLimitError
from netfix.base.exact import Number
from netfix.base.watch import Watch
from netfix.engines.linear.program import UnboundedError
from netfix.model.linear.form import Limits, LinearForm, Sparse
from netfix.model.results import Goal
from netfix.solve.levels import Level
from netfix.solve.linear.conflicts import Conflict
from netfix.solve.linear.shares import fair_shares, least_largest
from netfix.solve.linear.solver import Solution, Solver, cost_ties, ties
from netfix.solve.linear.ties import least_for_size


class LinearTask(NamedTuple):
    """A form, and what is asked of it."""

    solver: Solver
    goal: Goal
    watch: Watch
    # Of a feasible form: values that show it, and the imbalances that they leave within the tolerance.
    feasible: list[Number] | None
    imbalances: Sparse

    @property
    def form(self) -> LinearForm:
        return self.solver.form

    @property
    def limits(self) -> Limits:
        return self.form.limits(self.goal) if self.feasible is None else self.form.bounds.uncrossed()


@dataclass
class LinearRepair:
    values: list[Number]
    # The limits within which all values are as good by the objective.
    ties: Callable[[], Limits]
    # The evidence, each for the objectives that have it.
    potentials: Sparse | None = None
    cost_potentials: Sparse | None = None
    priority_potentials: list[Sparse] = field(default_factory=list)
    levels: list[Level[Conflict]] = field(default_factory=list)


def find_repair(task: LinearTask) -> LinearRepair | None:
    """The objective comes first, then the running cost, then the size of the changes. None if there is none."""
    repair = best_by_objective(task)
    return repair and finished(task, repair)


def best_by_objective(task: LinearTask) -> LinearRepair | None:
    solver, goal, watch, feasible, _ = task
    limits = task.limits
    if feasible is not None:
        return LinearRepair(feasible, lambda: limits)
    if limits.crossed():
        return None
    watch.stage("finding the repair")
    if goal.objective == "fair":
        fair = fair_shares(solver, goal, limits, watch.stage)
        return fair and LinearRepair(fair.values, fair.limits.copy, levels=fair.levels)
    if goal.objective == "minimax":
        shares = least_largest(solver, goal, limits, watch.stage)
        repair = shares and least_total(solver, shares.limits)
        return shares and repair and replace(repair, levels=shares.levels)
    return _by_priority(solver, limits) if goal.by_priority else least_total(solver, limits)


def least_total(solver: Solver, limits: Limits) -> LinearRepair | None:
    prices = solver.form.prices
    found = solver.least_penalty(limits, prices)
    return found and LinearRepair(
        found.values, partial(ties, solver.form, limits, prices, found.potentials), found.potentials
    )


def _by_priority(solver: Solver, limits: Limits) -> LinearRepair | None:
    """Each priority's penalty is made least among the values that are best for those before it."""
    form, stages = solver.form, []
    ranks = form.ranks()
    for rank in range(max(ranks, default=0) + 1):
        down, up = (
            [price if own == rank else 0 for price, own in zip(side, ranks, strict=True)] for side in form.prices
        )
        if (found := solver.least_penalty(limits, (down, up))) is None:
            return None
        limits = ties(form, limits, (down, up), found.potentials)
        stages.append(found.potentials)
    return found and LinearRepair(found.values, lambda: limits, priority_potentials=stages)


def finished(task: LinearTask, repair: LinearRepair) -> LinearRepair:
    """Settles the ties that the objective leaves."""
    solver, goal, watch, feasible, imbalances = task
    form = task.form
    if goal.min_cost:
        watch.stage("finding the cheapest flow")
        limits = repair.ties()
        try:
            found = _solved(solver.least_cost(limits, imbalances))
        except UnboundedError as error:
            raise form.unbounded(error.args[0]) from None
        cheapest = partial(cost_ties, form, limits, found)
        repair = replace(repair, values=found.values, cost_potentials=found.potentials, ties=cheapest)
    if feasible is None and goal.objective != "fair":
        # It is only a preference, so the time limit may cut it short.
        with suppress(TimeLimitError):
            repair = replace(repair, values=least_for_size(solver, repair.values, repair.ties))
    if repair.priority_potentials:
        # For its reasons: the repair is the cheapest that moves no bound further than it does.
        lower, upper = form.bounds
        as_moved = Limits(list(map(min, lower, repair.values)), list(map(max, upper, repair.values)))
        repair.potentials = _solved(solver.least_penalty(as_moved, form.prices)).potentials
    return repair


def _solved(found: Solution | None) -> Solution:
    if found is None:
        raise SelfCheckError("the chosen bounds admit no solution")
    return found
