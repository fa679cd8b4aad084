"""The check, its explanation and the repair on the linear form."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple, cast

from netfix.base import vectors
from netfix.base.bounds import owner_of
from netfix.base.errors import TimeLimitError, refusal
from netfix.base.exact import Number, size_of
from netfix.base.rational import Ratios, plain
from netfix.engines.choice import wants_compiled
from netfix.model.embedding import embed_form
from netfix.model.linear.form import Limits, LinearForm, Sparse
from netfix.model.linear.of_model import ModelForm
from netfix.model.linear.of_network import NetworkForm
from netfix.model.results import WEIGHTED_REVISION, Certificate, Cut, Findings, Goal, WeightedCut
from netfix.solve.linear import describe
from netfix.solve.linear.conflicts import Conflict, conflicts
from netfix.solve.linear.easing import least_easing
from netfix.solve.linear.flows import FlowSolver
from netfix.solve.linear.in_time import as_check, penalty_at_least
from netfix.solve.linear.minimal import shrink_all
from netfix.solve.linear.programs import ProgramSolver
from netfix.solve.linear.reasons import find_reasons
from netfix.solve.linear.repair import Repair, Task, find_repair, least_total
from netfix.solve.linear.rounding import Rounded, round_changes
from netfix.solve.linear.solver import Solution, Solver
from netfix.solve.linear.whole import Held, WholeSearch
from netfix.solve.notes import binary_notes, reading_notes, unpriced_changes_note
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


class _Check(NamedTuple):
    """The least imbalance within some limits, for the form as it is or with its whole variables held."""

    form: LinearForm
    limits: Limits
    solution: Solution
    shortfall: Number


class LinearSteps:
    def __init__(self, form: LinearForm, request: Request, whole: Sequence[int] | None = None) -> None:
        """`whole` are values for the whole variables that are known to work."""
        self.form, self.request, self.watch, self.known = form, request, request.watch, whole
        if request.goal and request.goal.objective == "fewest":
            what = "a model" if isinstance(form, ModelForm) else "gains or losses"
            raise refusal(f"--objective fewest does not work with {what}", "choose another objective", form.file)
        self.solver = self.solver_for(form)
        self.faults: list[Conflict] = []
        self.search: WholeSearch | None = None

    @property
    def advice(self) -> list[str]:
        return self.solver.advice if isinstance(self.solver, FlowSolver) else []

    def solver_for(self, form: LinearForm) -> Solver:
        engine = self.request.engine
        if isinstance(form, ModelForm) and (network := embed_form(form)):
            return FlowSolver(form, network, engine, self.watch)
        wants_compiled(engine, 0)
        if engine not in ("auto", "fast"):
            what = "a model that is no network" if isinstance(form, ModelForm) else "gains or losses"
            raise refusal(f"--engine {engine} does not work with {what}", "leave it out", form.file)
        return ProgramSolver(form, "linear" if isinstance(form, ModelForm) else "gains", self.watch)

    @property
    def _search(self) -> WholeSearch:
        if self.search is None:
            self.watch.settle_for_best()
            self.search = WholeSearch(cast(ModelForm, self.form), self.solver_for, self.watch)
        return self.search

    def _checked(self, goal: Goal | None, tolerance: Number, share: float) -> _Check:
        """Checks the bounds, or with a goal its limits. Whole values are sought only where fractions would do."""

        def check_with(solver: Solver) -> _Check:
            form = solver.form
            limits = form.limits(goal) if goal else form.bounds
            return _measured(form, limits, solver.least_imbalance(limits))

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
        result.shortfall, result.engine = plain(check.shortfall), self.solver.name
        result.certificate = Certificate(
            form.fingerprint(),
            dict(form.source.reading),
            Ratios(check.solution.values),
            check_weights=_dense(check.solution.potentials, check.form),
            check_whole=_held(check.form),
            revision=WEIGHTED_REVISION,
        )
        if check.form is not form and check.shortfall > result.tolerance:
            if not (goal or self._search.finished):
                raise self._search.out_of_time()
            result.shortfall_at_least = 0
        if self.request.tolerance is None and 0 < check.shortfall <= result.tolerance:
            largest = conflicts(check.form, check.solution.potentials, check.limits)[0]
            result.near_miss = describe.bottleneck(check.form, largest, check.limits)

    def _solutions_so_far(self) -> list[Solution]:
        return self.solver.solutions_so_far() if isinstance(self.solver, ProgramSolver) else []

    def _rough_check(self, result: Findings) -> _Check | None:
        """A check by a solution that is not the best, if its weights prove a shortfall."""
        for found in self._solutions_so_far():
            solution, at_least = as_check(self.form, found)
            if at_least > result.tolerance:
                result.shortfall_at_least = plain(at_least)
                return _measured(self.form, self.form.bounds, solution)
        return None

    def explain(self, result: Findings, minimal: bool) -> None:
        check = self.checked
        self.faults = conflicts(check.form, check.solution.potentials, check.limits)
        if minimal:
            self.watch.stage("shrinking the violated sets")
            self.faults = shrink_all(check.form, self.faults, self.watch.tick)
            result.certificate.minimal_sets = [_plain_cut(fault.cut) for fault in self.faults]
        _list_bottlenecks(result, check, self.faults)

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
                repair = Repair(values, limits.copy)
                self._add_values(result, form, repair)
                self._add_changes(result, replace(goal, min_cost=False), self.solver, repair)
                scaled, at_least = penalty_at_least(form, limits, potentials)
                result.certificate.relaxed_potentials = _dense(scaled, form)
                result.penalty_at_least, result.search_finished = plain(at_least), False
                self.watch.settle_for_best()
                return True
        return False

    def _best_repair(self, result: Findings, goal: Goal) -> bool:
        form, count = self.form, len(self.form.bounds.floor)
        feasible = self.checked.solution.values[:count] if result.status == "feasible" else None
        task = Task(self.solver, goal, self.watch, feasible, form.imbalances(feasible) if feasible else {})
        if (relaxed := find_repair(task)) is None:
            return False
        found = Held(self.solver, relaxed) if form.are_whole(relaxed.values) else self._search.repair(task, relaxed)
        if found is None:
            return False
        solver, repair = found
        if feasible is None and not form.moves(repair.values):
            raise _FeasibleAfterAllError([int(repair.values[each]) for each in self._search.form.model.whole])
        self.watch.settle_for_best()
        self._add_values(result, solver.form, repair)
        if feasible is None:
            self._add_changes(result, goal, solver, repair)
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
        certificate = result.certificate
        certificate.weights, certificate.whole = _dense(check.solution.potentials, check.form), _held(check.form)
        _list_bottlenecks(result, check, conflicts(check.form, check.solution.potentials, check.limits), goal)

    def _add_values(self, result: Findings, form: LinearForm, repair: Repair) -> None:
        certificate, values = result.certificate, repair.values
        if isinstance(form, NetworkForm):
            circulation = form.circulation
            first, twins = circulation.first_twin, circulation.twins.tolist()
            opposed = [twin for twin, arc in enumerate(twins) if values[arc] and values[first + twin]]
            circulation.cancel_opposed(cast(list[int], values), opposed)
            own = values[:first]
            for twin, arc in enumerate(twins):
                own[arc] -= values[first + twin]
            result.arc_flows = Ratios(own)
        else:
            model = cast(ModelForm, form).model
            first = model.decisions
            result.values = dict(zip(model.names, Ratios(values[:first]), strict=False))
        certificate.node_flows, certificate.whole = Ratios(values[first:]), _held(form)
        result.penalty = result.optimum = 0
        if repair.cost_potentials is not None:
            certificate.cost_potentials = _dense(repair.cost_potentials, form)
            result.cost = plain(form.stated_cost(values))

    def _add_changes(self, result: Findings, goal: Goal, solver: Solver, repair: Repair) -> None:
        form, certificate, values = solver.form, result.certificate, repair.values
        _add_evidence(certificate, form, goal, repair)
        answers = self._add_reasons(result, goal, solver, repair)
        rounded = round_changes(solver, values, form.limits(goal), goal.min_cost)
        certificate.fitted_flows = None if rounded.fitted is None else Ratios(rounded.fitted)
        if rounded.fitted is not None and result.values is not None:
            # The values are for pasting into the repaired model, so the exact ones become evidence.
            result.values = dict(zip(result.values, Ratios(rounded.fitted), strict=False))
            certificate.node_flows = Ratios(values)
        result.changes = describe.changes(form, rounded.bounds, self.faults, answers)
        result.penalty = plain(sum(each.penalty for each in result.changes))
        result.optimum = plain(form.penalty(values))
        result.notes += _notes_on_changes(form, goal, rounded, values)

    def _add_reasons(self, result: Findings, goal: Goal, solver: Solver, repair: Repair) -> dict[int, int]:
        """Adds the reasons and the savings. Returns the position of each changed bound's reason."""
        if repair.potentials is None or goal.objective != "total":
            return {}
        form = solver.form
        self.watch.stage("finding the reasons")
        found = find_reasons(solver, Solution(repair.values, repair.potentials), self.watch.tick)
        result.reasons = [describe.reason(form, each) for each in found.reasons]
        result.at_limits = plain(found.at_limits)
        result.certificate.reason_sets = [_plain_cut(each.conflict.cut) for each in found.reasons]
        if found.is_coarse:
            result.notes.append("A reason holds several conflicts, which would have taken long to tell apart.")
        if not (goal.by_priority or form.since):
            result.savings = describe.savings(form, goal, form.limits(goal), repair.values, repair.potentials)
        return found.answers

    def _add_lower_bound(self, result: Findings, task: Task, relaxed: Repair, repair: Repair) -> None:
        """What fractions would allow, unless the repair with whole values is shown to be as good."""
        if repair.potentials is not None and repair.potentials is relaxed.potentials:
            return
        is_total = task.goal.objective == "total" and not task.goal.by_priority
        least = relaxed if is_total else least_total(self.solver, task.limits)
        assert least and least.potentials is not None
        result.penalty_at_least = plain(self.form.penalty(least.values))
        result.certificate.relaxed_potentials = _dense(least.potentials, self.form)


def _measured(form: LinearForm, limits: Limits, found: Solution) -> _Check:
    return _Check(form, limits, found, limits.crossing() + sum(map(size_of, form.imbalances(found.values).values())))


def _add_evidence(certificate: Certificate, form: LinearForm, goal: Goal, repair: Repair) -> None:
    """What shows that the repair is the best by its objective."""
    if repair.potentials is not None:
        certificate.potentials = _dense(repair.potentials, form)
    certificate.priority_potentials = [_dense(stage, form) for stage in repair.priority_potentials]
    certificate.weighted_levels = [(plain(each.share), _plain_cut(each.demand.evidence.cut)) for each in repair.levels]
    if goal.by_priority:
        certificate.fair_ranks = [level.rank for level in repair.levels]


def _notes_on_changes(form: LinearForm, goal: Goal, rounded: Rounded, values: list[Number]) -> list[str]:
    if isinstance(form, NetworkForm):
        if goal.objective == "fair" or goal.locks or goal.prices or form.since:
            return []
        return unpriced_changes_note(form.circulation, vectors.like(form.circulation.tails, rounded.bounds))
    inexact = [owner_of(bound) for bound, new in rounded.bounds.items() if new != values[owner_of(bound)]]
    if rounded.fitted is None and any(map(form.is_one_number, inexact)):
        digits = cast(ModelForm, form).model.digits
        return [f"No decimal is exact for a changed equality, so it holds to at least {digits} digits."]
    return []


def _list_bottlenecks(result: Findings, check: _Check, faults: list[Conflict], goal: Goal | None = None) -> None:
    result.bottlenecks = [describe.bottleneck(check.form, fault, check.limits, goal) for fault in faults]
    result.certificate.sets = [Cut(fault.cut.kind, fault.cut.members) for fault in faults]


def _dense(potentials: Sparse, form: LinearForm) -> Ratios:
    return Ratios(potentials.get(row, 0) for row in range(len(form.rows)))


def _held(form: LinearForm) -> list[int]:
    return list(form.held) if isinstance(form, ModelForm) else []


def _plain_cut(cut: WeightedCut) -> WeightedCut:
    return cut._replace(weights=list(map(plain, cut.weights)))
