"""Repairs with all but a few bounds locked, within a count of work."""

from collections.abc import Callable, Set
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

from netfix.base.bounds import owner_of
from netfix.base.errors import SelfCheckError, TimeLimitError
from netfix.base.exact import Number
from netfix.engines.linear.program import OutOfEffortError
from netfix.model.linear.form import Sparse, outward, quick
from netfix.model.linear.of_model import ModelForm
from netfix.model.results import Findings, Goal
from netfix.solve.linear.repair import LinearTask, find_repair
from netfix.solve.linear.rounding import short_changes
from netfix.solve.linear.steps import LinearSteps
from netfix.solve.linear.whole import WholeSearch

# A trial costs its model's terms and constraints, and this much to set up.
_OVERHEAD = 500
# The trials may take this much work, which is about a second's. A larger model gets one, which is like its repair.
_WORK = 120_000
# One trial's iterations of the simplex method, times the model's rows, and the fewest that it gets.
_ITERATIONS_BY_ROWS = 10_000_000
_FEWEST_ITERATIONS = 500
# What the searches for whole values may take together. Each gets half of what is left.
_WHOLE_WORK = 2_000_000


class NotTriedError(Exception):
    """The count of work, or the time, ran out before there was an answer."""


class Trials:
    def __init__(self, steps: LinearSteps, form: ModelForm, result: Findings, goal: Goal) -> None:
        self.steps, self.form, self.result, self.goal = steps, form, result, goal
        steps.watch.stage("trying the suspects")
        # A trial's own stages would read as if the run had gone back.
        self.quiet = replace(steps.watch, listener=None, raises=True)
        self.iterations = max(_ITERATIONS_BY_ROWS // (len(form.rows) + 1), _FEWEST_ITERATIONS)
        self.cost = len(form.model.terms.variables) + len(form.rows) + _OVERHEAD
        self.whole_work = _WHOLE_WORK
        self.work = max(_WORK, self.cost)
        bounds = form.model.bounds_for(result.changes)
        # The new values of the bounds that the repair itself has changed.
        self.changed: Sparse = {
            bound: quick(new) for bound, new in bounds.items() if (new - form.bounds.at(bound)) * outward(bound) > 0
        }
        is_total = result.goal is not None and result.goal.objective == "total"
        self.is_least = is_total and all(form.price(bound) == 1 for bound in self.changed)

    def changes(self, bounds: Set[int], form_for_them: Callable[[], ModelForm]) -> Sparse | None:
        """The new values of the least repair in which only these bounds move. None if there is no such repair."""
        if self.is_least and self.changed and self.changed.keys() <= bounds:
            # On a large model, the repair itself has then been the one trial.
            self.work = min(self.work, _WORK)
            return self.changed
        if self.work >= self.cost:
            self.work -= self.cost
            with suppress(TimeLimitError, OutOfEffortError), self.steps.watch.in_time():
                values = self._repaired(alone := form_for_them())
                return None if values is None else self._checked_changes(alone, values)
        if self._broken_in_check and self._broken_in_check.keys() <= set(map(owner_of, bounds)):
            return self._as_in_check(bounds, form_for_them())
        raise NotTriedError

    @cached_property
    def _broken_in_check(self) -> Sparse:
        """By quantity: how far the check's values miss each constraint. Empty unless that is proved least."""
        if self.result.shortfall_at_least is not None:
            return {}
        first = self.form.model.variables
        return {first + row: miss for row, miss in self.form.imbalances(self.steps.checked.solution.values).items()}

    def _as_in_check(self, bounds: Set[int], alone: ModelForm) -> Sparse:
        """The check's own breaches as a repair. No repair moves the constraints less in all."""
        values = self.steps.checked.solution.values.copy()
        for quantity, miss in self._broken_in_check.items():
            values[quantity] += miss
        has_variables = owner_of(min(bounds)) < self.form.model.variables
        if has_variables or alone.limits(self.goal).broken_by(values) or not alone.are_whole(values):
            raise NotTriedError
        return self._checked_changes(alone, values)

    def _checked_changes(self, alone: ModelForm, values: list[Number]) -> Sparse:
        limits = alone.limits(self.goal)
        if alone.imbalances(values) or limits.broken_by(values) or not alone.are_whole(values):
            raise SelfCheckError("a suspect's repair does not work")
        return short_changes(alone, values, limits)

    def _repaired(self, alone: ModelForm) -> list[Number] | None:
        task = LinearTask(self.steps.solver.repriced(alone, self.iterations), self.goal, self.quiet, None, {})
        relaxed = find_repair(task)
        if relaxed is None:
            return None
        if alone.are_whole(relaxed.values):
            return relaxed.values
        search = WholeSearch(alone, self.steps.solver_for, self.quiet, self.whole_work // 2)
        try:
            found = search.repair(task, relaxed)
        finally:
            self.whole_work -= search.spent
        return found.repair.values[: len(relaxed.values)] if found else None
