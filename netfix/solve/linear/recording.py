"""Writes what the linear steps have found into the result and its certificate."""

from typing import NamedTuple

from netfix.base import vectors
from netfix.base.bounds import owner_of
from netfix.base.exact import Number, format_number, rounded_up, size_of
from netfix.base.rational import Ratios, plain
from netfix.base.watch import Watch
from netfix.model.linear.form import Limits, LinearForm, Sparse
from netfix.model.linear.of_network import NetworkForm
from netfix.model.results import WEIGHTED_REVISION, Certificate, Cut, Findings, Goal, WeightedCut
from netfix.solve.linear import describe
from netfix.solve.linear.conflicts import Conflict
from netfix.solve.linear.reasons import find_reasons
from netfix.solve.linear.repair import LinearRepair
from netfix.solve.linear.rounding import Rounded, round_changes
from netfix.solve.linear.solver import Solution, Solver
from netfix.solve.notes import unpriced_changes_note


class LinearCheck(NamedTuple):
    """The least imbalance within some limits, for the form as it is or with its whole variables held."""

    form: LinearForm
    limits: Limits
    solution: Solution
    shortfall: Number


def measured(form: LinearForm, limits: Limits, found: Solution) -> LinearCheck:
    return LinearCheck(
        form, limits, found, limits.crossing() + sum(map(size_of, form.imbalances(found.values).values()))
    )


def add_check(result: Findings, form: LinearForm, check: LinearCheck) -> None:
    result.shortfall = plain(check.shortfall)
    result.certificate = Certificate(
        network=form.fingerprint(),
        reading=dict(form.source.reading),
        check_flows=Ratios(check.solution.values),
        check_weights=dense(check.solution.potentials, check.form),
        check_whole=list(check.form.held),
        revision=WEIGHTED_REVISION,
    )


def add_values(result: Findings, form: LinearForm, repair: LinearRepair) -> None:
    form.state_values(result, repair.values)
    result.certificate.whole = list(form.held)
    result.penalty = result.optimum = 0
    if repair.cost_potentials is not None:
        result.certificate.cost_potentials = dense(repair.cost_potentials, form)
        result.cost = plain(form.stated_cost(repair.values))


def add_changes(
    result: Findings, goal: Goal, solver: Solver, repair: LinearRepair, faults: list[Conflict], watch: Watch
) -> None:
    """Adds the rounded changes, with their reasons and their evidence. Each says which of the faults it relieves."""
    form, certificate, values = solver.form, result.certificate, repair.values
    _add_evidence(certificate, form, goal, repair)
    answers = _add_reasons(result, goal, solver, repair, watch)
    with watch.in_time():
        rounded = round_changes(solver, values, form.limits(goal), goal.min_cost)
    certificate.fitted_flows = None if rounded.fitted is None else Ratios(rounded.fitted)
    if rounded.fitted is not None and result.values is not None:
        # The values are for pasting into the repaired model, so the exact ones become evidence.
        result.values = dict(zip(result.values, Ratios(rounded.fitted), strict=False))
        certificate.node_flows = Ratios(values)
    result.changes = describe.changes(form, rounded.bounds, faults, answers)
    result.penalty = plain(sum(each.penalty for each in result.changes))
    result.optimum = plain(form.penalty(values))
    result.notes += _notes_on_changes(form, goal, rounded, values)
    if rounded.shortfall > result.tolerance:
        enough = format_number(rounded_up(plain(rounded.shortfall + result.tolerance)))
        result.warnings.append(
            f"a cell holds {form.digits} digits, too few for a changed equality, so the repaired workbook may "
            f"fall short; check it with --tolerance {enough}, or use larger units"
        )


def _add_reasons(result: Findings, goal: Goal, solver: Solver, repair: LinearRepair, watch: Watch) -> dict[int, int]:
    """Adds the reasons and the savings. Returns the position of each changed bound's reason."""
    if repair.potentials is None or goal.objective != "total":
        return {}
    form = solver.form
    watch.stage("finding the reasons")
    found = find_reasons(solver, Solution(repair.values, repair.potentials), watch.tick)
    result.reasons = [describe.reason(form, each) for each in found.reasons]
    result.at_limits = plain(found.at_limits)
    result.certificate.reason_sets = [plain_cut(each.conflict.cut) for each in found.reasons]
    if found.is_coarse:
        result.notes.append("A reason holds several conflicts, which would have taken long to tell apart.")
    if not (goal.by_priority or form.since):
        result.savings = describe.savings(form, goal, form.limits(goal), repair.values, repair.potentials)
    return found.answers


def _add_evidence(certificate: Certificate, form: LinearForm, goal: Goal, repair: LinearRepair) -> None:
    """What shows that the repair is the best by its objective."""
    if repair.potentials is not None:
        certificate.potentials = dense(repair.potentials, form)
    certificate.priority_potentials = [dense(stage, form) for stage in repair.priority_potentials]
    certificate.weighted_levels = [(plain(each.share), plain_cut(each.demand.evidence.cut)) for each in repair.levels]
    if goal.by_priority:
        certificate.fair_ranks = [level.rank for level in repair.levels]


def _notes_on_changes(form: LinearForm, goal: Goal, rounded: Rounded, values: list[Number]) -> list[str]:
    if isinstance(form, NetworkForm):
        if goal.objective == "fair" or goal.locks or goal.prices or form.since:
            return []
        return unpriced_changes_note(form.circulation, vectors.like(form.circulation.tails, rounded.bounds))
    inexact = [owner_of(bound) for bound, new in rounded.bounds.items() if new != values[owner_of(bound)]]
    if rounded.fitted is None and any(map(form.is_one_number, inexact)):
        return [f"No decimal is exact for a changed equality, so it holds to at least {form.digits} digits."]
    return []


def list_bottlenecks(result: Findings, check: LinearCheck, faults: list[Conflict], goal: Goal | None = None) -> None:
    result.bottlenecks = [describe.bottleneck(check.form, fault, check.limits, goal) for fault in faults]
    result.certificate.sets = [Cut(fault.cut.kind, fault.cut.members) for fault in faults]


def dense(potentials: Sparse, form: LinearForm) -> Ratios:
    return Ratios(potentials.get(row, 0) for row in range(len(form.rows)))


def plain_cut(cut: WeightedCut) -> WeightedCut:
    return cut._replace(weights=list(map(plain, cut.weights)))
