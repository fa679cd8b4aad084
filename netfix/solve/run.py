"""One whole run on one input: check, explain, repair if there is a goal, and prove."""

from copy import copy
from fractions import Fraction
from functools import partial
from typing import Protocol

from netfix.base.errors import InputError, TimeLimitError
from netfix.base.exact import Number
from netfix.base.watch import Watch
from netfix.model.circulation import build_circulation
from netfix.model.linear.form import LinearForm
from netfix.model.model import Model
from netfix.model.network import Network
from netfix.model.normal import NormalForm
from netfix.model.results import Certificate, Findings, Goal, SetDetails
from netfix.model.since import Comparison
from netfix.model.what_if import with_what_if
from netfix.proof import prove_or_fail
from netfix.solve.flows.steps import with_flow_steps
from netfix.solve.known import known_so_far, with_verdict
from netfix.solve.notes import (
    NOT_SHRUNK,
    STOPPED_BY_ITSELF,
    cost_doubts,
    eased_note,
    priority_notes,
    rounding_note,
    since_notes,
)
from netfix.solve.request import Request
from netfix.solve.signs import sign_notes

MODEL_TOLERANCE = Fraction(1, 10**6)


class Steps(Protocol):
    """The steps of a run, on a circulation in integers or on the linear form. Each adds its part to the result."""

    @property
    def form(self) -> NormalForm | LinearForm: ...

    @property
    def advice(self) -> list[str]:
        """Warnings about the choice of engine."""

    def check(self, result: Findings) -> None:
        """Finds the shortfall."""

    def explain(self, result: Findings, minimal: bool) -> None:
        """Finds the bottlenecks of an infeasible input."""

    def notes(self, result: Findings) -> list[str]:
        """Says what the input was taken to mean."""

    def repair(self, result: Findings, goal: Goal) -> bool:
        """Finds the changes, their reasons and a flow. Returns whether some repair is permitted."""

    def eased(self, result: Findings, goal: Goal) -> "Steps | None":
        """If only a gap within the tolerance prevents a repair: steps without it. The certificate records it."""

    def dead_end(self, result: Findings, goal: Goal) -> None:
        """Finds what still fails with every bound at its limit."""


def run(
    source: Network | Model,
    goal: Goal | None,
    engine: str,
    watch: Watch,
    minimal: bool = False,
    tolerance: Number | None = None,
    since: Comparison | None = None,
    seeks_suspects: bool = True,
) -> tuple[Findings, SetDetails | None]:
    """The result, proved. Without a goal this is `check`."""
    request = Request(goal, engine, watch, minimal, tolerance, since)
    answer = partial(_answer, source, request, _warnings(source, goal, since))
    if isinstance(source, Network) and not source.has_gains:
        return with_flow_steps(source, request, answer)
    # Imported here, so that a plain network does not wait for them.
    from netfix.model.linear.of_model import model_form
    from netfix.model.linear.of_network import network_form
    from netfix.solve.linear.steps import with_linear_steps

    if isinstance(source, Model):
        if goal and seeks_suspects and not since:
            from netfix.solve.suspects.search import with_suspects

            return with_linear_steps(model_form(source, goal), request, partial(with_suspects, answer, source)), None
        return with_linear_steps(model_form(source, goal, since), request, answer), None
    return with_linear_steps(network_form(with_what_if(build_circulation(source), goal, since)), request, answer), None


def _warnings(source: Network | Model, goal: Goal | None, since: Comparison | None) -> list[str]:
    doubts = source.doubts + (since.doubts if since else [])
    if goal and isinstance(source, Network):
        if goal.by_priority and "priority" in source.unreadable:
            raise InputError(source.unreadable["priority"])
        doubts += cost_doubts(source) if goal.min_cost else []
    if goal and goal.min_cost and isinstance(source, Model):
        doubts += source.cost_doubts
    if source.strict and doubts:
        raise InputError(*doubts)
    return [doubt.as_warning() for doubt in doubts]


def _answer(source: Network | Model, request: Request, warnings: list[str], steps: Steps) -> Findings:
    goal, watch, result = request.goal, request.watch, _blank_result(source, request)
    watch.stage("checking the bounds")
    steps.check(result)
    result.certificate.since = request.since.was if request.since else None
    if result.shortfall > result.tolerance:
        result.status = "infeasible"
        steps.explain(result, minimal=False)
    result.notes = steps.notes(result)
    if (goal or request.minimal) and (watch.is_shown or watch.seconds is not None):
        prove_or_fail(steps.form, result)
        watch.known = known_so_far(result)
    if request.minimal:
        _shrink(steps, result)
    result.notes += rounding_note(result) if request.tolerance is None else []
    if goal:
        result.notes += priority_notes(source, goal)
        _repair(steps, result, goal, watch)
    watch.settle_for_best()
    if isinstance(source, Model):
        result.notes += sign_notes(source, result.changes)
    result.notes += since_notes(request.since, result)
    watch.stage("proving the answer")
    prove_or_fail(steps.form, result)
    result.warnings = warnings + steps.advice + result.warnings
    return result


def _shrink(steps: Steps, result: Findings) -> None:
    try:
        if result.status == "infeasible":
            steps.explain(result, minimal=True)
        result.certificate.minimal = True
    except TimeLimitError:
        result.notes.append(NOT_SHRUNK)


def _repair(steps: Steps, result: Findings, goal: Goal, watch: Watch) -> None:
    checked = copy(result)
    result.goal = goal
    try:
        is_repaired = steps.repair(result, goal)
        if not is_repaired:
            watch.stage("finding what prevents a repair")
            eased = steps.eased(result, goal)
            is_repaired = eased is not None and eased.repair(result, goal)
    except InputError as error:
        if checked.status == "feasible":
            raise
        checked.certificate.eased = {}
        prove_or_fail(steps.form, checked)
        raise with_verdict(error, checked) from None
    if not is_repaired:
        result.status, result.certificate.eased = "unrepairable", {}
        steps.dead_end(result, goal)
    elif result.status == "infeasible":
        result.status = "repaired"
    if result.certificate.eased:
        result.notes.append(eased_note(result.certificate.eased, steps.form.column_name))
    if result.is_model and not result.search_finished and watch.seconds is None:
        result.notes.append(STOPPED_BY_ITSELF)


def _blank_result(source: Network | Model, request: Request) -> Findings:
    result = Findings("feasible", 0, [], Certificate("", {}), title=source.title)
    result.left_out, result.read = list(source.left_out), list(source.read)
    if isinstance(source, Model):
        result.is_model, result.maximise, result.tolerance = True, source.maximise, MODEL_TOLERANCE
    else:
        result.periods, result.terminals = list(source.periods), [source.names[node] for node in source.terminals]
        result.forces_flow, result.demand_tables = source.forces_flow, list(source.demand_tables)
    if request.tolerance is not None:
        result.tolerance = request.tolerance
    return result
