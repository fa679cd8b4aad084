"""The check, its explanation and the repair on the linear form."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from netfix.base.errors import TimeLimitError, refusal
from netfix.base.exact import Number
from netfix.base.rational import plain
from netfix.engines.choice import wants_compiled
from netfix.model.embedding import embed_form
from netfix.model.linear.form import LinearForm
from netfix.model.linear.of_model import ModelForm
from netfix.model.linear.of_network import NetworkForm
from netfix.model.results import Findings, Goal
from netfix.solve.linear import describe
from netfix.solve.linear.conflicts import Conflict, conflicts
from netfix.solve.linear.easing import least_easing
from netfix.solve.linear.flows import FlowSolver
from netfix.solve.linear.in_time import as_check, penalty_at_least
from netfix.solve.linear.minimal import shrink_all
from netfix.solve.linear.programs import ProgramSolver
from netfix.solve.linear.recording import (
    LinearCheck,
    add_changes,
    add_check,
    add_values,
    dense,
    list_bottlenecks,
    measured,
    plain_cut,
)
from netfix.solve.linear.repair import LinearRepair, LinearTask, find_repair, least_total
from netfix.solve.linear.solver import Solution, Solver
from netfix.solve.linear.whole import Held, WholeSearch
from netfix.solve.notes import binary_notes, reading_notes
from netfix.solve.request import Request


def with_linear_steps(form: LinearForm, request: Request, answer: Callable[["LinearSteps"], Findings]) -> Findings:
    """Calls `answer` with the steps, and again if the repair shows that the check's whole values were not the best."""
    try:
        result = answer(LinearSteps(form, request))
    except _FeasibleAfterAllError as found:
        result = answer(LinearSteps(form, request, found.args[0]))
    if isinstance(form, ModelForm):
        result.notes += binary_notes(form.model, result)
    return result


class _FeasibleAfterAllError(Exception):
    """The repair found whole values that need no change, which the check had missed. They are its argument."""


class LinearSteps:
    """The `Steps` of `solve/run.py`, which says what each does."""

    def __init__(self, form: LinearForm, request: Request, whole: Sequence[int] | None = None) -> None:
        """`whole` are values for the whole variables that are known to work."""
        self.form, self.request, self.watch, self.known = form, request, request.watch, whole
        if request.goal and request.goal.objective == "fewest":
            message = f"--objective fewest does not work with {form.described_as}"
            raise refusal(message, "choose another objective", form.file)
        self.solver = self.solver_for(form)
        self.faults: list[Conflict] = []
        self.search: WholeSearch | None = None

    @property
    def advice(self) -> list[str]:
        return self.solver.advice if isinstance(self.solver, FlowSolver) else []

    def solver_for(self, form: LinearForm) -> Solver:
        engine = self.request.engine
        what = form.described_as
        if isinstance(form, ModelForm):
            if network := embed_form(form):
                return FlowSolver(form, network, engine, self.watch)
            what += " that is no network"
        wants_compiled(engine, 0)
        if engine not in ("auto", "fast"):
            raise refusal(f"--engine {engine} does not work with {what}", "leave it out", form.file)
        return ProgramSolver(form, self.watch)

    @property
    def _search(self) -> WholeSearch:
        if self.search is None:
            assert isinstance(self.form, ModelForm), "only a model has whole variables"
            self.watch.settle_for_best()
            self.search = WholeSearch(self.form, self.solver_for, self.watch)
        return self.search

    def _checked(self, goal: Goal | None, tolerance: Number, share: float) -> LinearCheck:
        """Checks the bounds, or with a goal its limits. Whole values are sought only where fractions would do."""

        def check_with(solver: Solver) -> LinearCheck:
            form = solver.form
            limits = form.limits(goal) if goal else form.bounds
            return measured(form, limits, solver.least_imbalance(limits))

        check = check_with(self.solver)
        if check.shortfall > tolerance or self.form.are_whole(check.solution.values):
            return check
        whole = self.known or self._search.for_check(check.limits, check.solution.values, share)
        return check_with(self.solver_for(self._search.form.holding(whole)))

    def check(self, result: Findings) -> None:
        form, goal = self.form, self.request.goal
        try:
            check = self._checked(None, result.tolerance, 0.3 if goal else 0.8)
        except TimeLimitError:
            if (rough := self._rough_check(result)) is None:
                raise
            check = rough
        self.checked = check
        add_check(result, form, check)
        result.engine = self.solver.name
        if check.form is not form and check.shortfall > result.tolerance:
            if not (goal or self._search.finished):
                raise self._search.out_of_time()
            result.shortfall_at_least = 0
        if self.request.tolerance is None and 0 < check.shortfall <= result.tolerance:
            largest = conflicts(check.form, check.solution.potentials, check.limits)[0]
            result.near_miss = describe.bottleneck(check.form, largest, check.limits)

    def _solutions_so_far(self) -> list[Solution]:
        return self.solver.solutions_so_far() if isinstance(self.solver, ProgramSolver) else []

    def _rough_check(self, result: Findings) -> LinearCheck | None:
        """A check by a solution that is not the best, if its weights prove a shortfall."""
        for found in self._solutions_so_far():
            solution, at_least = as_check(self.form, found)
            if at_least > result.tolerance:
                result.shortfall_at_least = plain(at_least)
                return measured(self.form, self.form.bounds, solution)
        return None

    def explain(self, result: Findings, minimal: bool) -> None:
        check = self.checked
        self.faults = conflicts(check.form, check.solution.potentials, check.limits)
        if minimal:
            self.watch.stage("shrinking the violated sets")
            self.faults = shrink_all(check.form, self.faults, self.watch.tick)
            result.certificate.minimal_sets = [plain_cut(fault.cut) for fault in self.faults]
        list_bottlenecks(result, check, self.faults)

    def notes(self, result: Findings) -> list[str]:
        if isinstance(self.form, NetworkForm):
            return reading_notes(self.form.circulation)
        is_network = isinstance(self.solver, FlowSolver)
        return self.form.source.notes + (["The model is a network, and was solved as one."] if is_network else [])

    def repair(self, result: Findings, goal: Goal) -> bool:
        try:
            return self._best_repair(result, goal)
        except TimeLimitError:
            if result.status == "feasible" or not self._rough_repair(result, goal):
                raise
            return True

    def _rough_repair(self, result: Findings, goal: Goal) -> bool:
        """Adds a repair that works, if some solution so far keeps to the limits. It is not the best."""
        form, limits = self.form, self.form.limits(goal)
        for values, potentials in self._solutions_so_far():
            if form.moves(values) and form.are_whole(values) and not limits.broken_by(values):
                repair = LinearRepair(values, limits.copy)
                add_values(result, form, repair)
                add_changes(result, replace(goal, min_cost=False), self.solver, repair, self.faults, self.watch)
                scaled, at_least = penalty_at_least(form, limits, potentials)
                result.certificate.relaxed_potentials = dense(scaled, form)
                result.penalty_at_least = plain(at_least)
                result.search_finished = False
                self.watch.settle_for_best()
                return True
        return False

    def _best_repair(self, result: Findings, goal: Goal) -> bool:
        form, count = self.form, len(self.form.bounds.floor)
        feasible = self.checked.solution.values[:count] if result.status == "feasible" else None
        task = LinearTask(self.solver, goal, self.watch, feasible, form.imbalances(feasible) if feasible else {})
        if (relaxed := find_repair(task)) is None:
            return False
        found = Held(self.solver, relaxed) if form.are_whole(relaxed.values) else self._search.repair(task, relaxed)
        if found is None:
            return False
        solver, repair = found
        if feasible is None and not form.moves(repair.values):
            raise _FeasibleAfterAllError([int(repair.values[each]) for each in self._search.form.model.whole])
        self.watch.settle_for_best()
        add_values(result, solver.form, repair)
        if feasible is None:
            add_changes(result, goal, solver, repair, self.faults, self.watch)
            if solver is not self.solver:
                self._add_lower_bound(result, task, relaxed, repair)
        result.search_finished = self.search is None or self.search.finished
        return True

    def eased(self, result: Findings, goal: Goal) -> "LinearSteps | None":
        check = self.at_limits = self._checked(goal, result.tolerance, 0.8)
        if not 0 < check.shortfall <= result.tolerance:
            return None
        result.certificate.eased = least_easing(check.form, check.limits, result.tolerance, self.solver_for)
        if not result.certificate.eased:
            return None
        steps = LinearSteps(self.form.eased(result.certificate.eased), self.request)
        steps.faults = self.faults
        return steps

    def dead_end(self, result: Findings, goal: Goal) -> None:
        check = self.at_limits
        if not check.shortfall:
            message = "HiGHS found no whole values for a repair, though some exist"
            raise refusal(message, "make the model's largest coefficients smaller", self.form.file)
        result.certificate.weights = dense(check.solution.potentials, check.form)
        result.certificate.whole = list(check.form.held)
        list_bottlenecks(result, check, conflicts(check.form, check.solution.potentials, check.limits), goal)

    def _add_lower_bound(self, result: Findings, task: LinearTask, relaxed: LinearRepair, repair: LinearRepair) -> None:
        """What fractions would allow, unless the repair with whole values is shown to be as good."""
        if repair.potentials is not None and repair.potentials is relaxed.potentials:
            return
        is_total = task.goal.objective == "total" and not task.goal.by_priority
        least = relaxed if is_total else least_total(self.solver, task.limits)
        assert least and least.potentials is not None
        result.penalty_at_least = plain(self.form.penalty(least.values))
        result.certificate.relaxed_potentials = dense(least.potentials, self.form)
