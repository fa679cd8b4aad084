"""Repairs with all but a few bounds locked, within a count of work."""

from collections.abc import Set
from dataclasses import replace

from netfix.base.errors import SelfCheckError, TimeLimitError
from netfix.base.exact import Number
from netfix.model.linear.form import Sparse, outward, quick
from netfix.model.linear.of_model import ModelForm
from netfix.model.results import Findings
from netfix.solve.linear.repair import Task, find_repair
from netfix.solve.linear.rounding import short_changes
from netfix.solve.linear.steps import LinearSteps
from netfix.solve.request import Request

# A trial costs its model's terms and constraints, and this much to set up.
_OVERHEAD = 500
# The trials may take this much work, which is about a second's,
_WORK = 60_000
# or on a large model this many trials, which take about as long as its repair did.
_FEWEST_TRIALS = 2


class NotTriedError(Exception):
    """The count of work, or the time, ran out before there was an answer."""


class Trials:
    def __init__(self, form: ModelForm, result: Findings, request: Request) -> None:
        assert request.goal
        self.goal = request.goal
        # The repair is finished whatever the time, but a trial is not.
        self.request = request._replace(watch=replace(request.watch, raises=True))
        self.cost = len(form.model.terms.variables) + len(form.rows) + _OVERHEAD
        self.work = max(_WORK, _FEWEST_TRIALS * self.cost)
        bounds = form.model.bounds_for(result.changes)
        # The new values of the bounds that the repair itself has changed.
        self.changed: Sparse = {
            bound: quick(new) for bound, new in bounds.items() if (new - form.bounds.at(bound)) * outward(bound) > 0
        }
        is_plain = result.goal is not None and result.goal.objective == "total" and result.search_finished
        self.is_least = is_plain and all(form.price(bound) == 1 for bound in self.changed) and not form.model.whole

    def changes(self, alone: ModelForm, bounds: Set[int]) -> Sparse | None:
        """The new values of the least repair in which only these bounds move. None if there is no such repair."""
        if self.is_least and self.changed and self.changed.keys() <= bounds:
            return self.changed
        if self.work < self.cost:
            raise NotTriedError
        self.work -= self.cost
        try:
            values = self._repaired(alone)
        except TimeLimitError:
            self.work = 0
            raise NotTriedError from None
        if values is None:
            return None
        limits = alone.limits(self.goal)
        if alone.imbalances(values) or limits.broken_by(values) or not alone.are_whole(values):
            raise SelfCheckError("a suspect's repair does not work")
        return short_changes(alone, values, limits)

    def _repaired(self, alone: ModelForm) -> list[Number] | None:
        steps = LinearSteps(alone, self.request)
        task = Task(steps.solver, self.goal, self.request.watch, None, {})
        relaxed = find_repair(task)
        if relaxed is None:
            return None
        if alone.are_whole(relaxed.values):
            return relaxed.values
        found = steps._search.repair(task, relaxed)
        return found.repair.values[: len(relaxed.values)] if found else None
