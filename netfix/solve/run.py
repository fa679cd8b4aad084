"""One whole run on one input: check, explain, repair if there is a goal, and prove."""

from fractions import Fraction
from functools import partial
from typing import Protocol

from netfix.base.errors import InputError
from netfix.base.exact import Number, format_roughly
from netfix.base.text import counted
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
from netfix.solve.notes import cost_doubts, priority_notes, rounding_note, since_notes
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
    result.certificate.minimal = request.minimal
    result.certificate.since = request.since.was if request.since else None
    if result.shortfall > result.tolerance:
        result.status = "infeasible"
        steps.explain(result, request.minimal)
    result.notes = steps.notes(result) + (rounding_note(result) if request.tolerance is None else [])
    if goal:
        if watch.seconds is not None:
            prove_or_fail(steps.form, result)
            watch.known = _known(result)
        result.goal = goal
        result.notes += priority_notes(source, goal)
        if not steps.repair(result, goal):
            watch.stage("finding what prevents a repair")
            result.status = "unrepairable"
            steps.dead_end(result, goal)
        elif result.status == "infeasible":
            result.status = "repaired"
    if isinstance(source, Model):
        result.notes += sign_notes(source, result.changes)
    result.notes += since_notes(request.since, result)
    watch.stage("proving the answer")
    prove_or_fail(steps.form, result)
    result.warnings = warnings + steps.advice
    return result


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


def _known(result: Findings) -> str:
    """The check's verdict, for the message that the time limit has passed."""
    what = "model" if result.is_model else "network"
    if result.status == "feasible":
        return f"the {what} is feasible"
    if result.shortfall_at_least == 0:
        return "HiGHS found no whole values that meet every bound"
    short = format_roughly(result.shortfall, 15)
    return f"the {what} is infeasible, {short} short, with {counted(len(result.bottlenecks), 'bottleneck')}"
