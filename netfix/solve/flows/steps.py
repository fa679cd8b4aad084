"""The check, its explanation and the repair of a plain network: a circulation in integers."""

from collections.abc import Callable
from contextlib import ExitStack
from copy import copy
from dataclasses import replace
from typing import NamedTuple

from netfix.base import vectors
from netfix.base.errors import TimeLimitError
from netfix.base.exact import Scaled, ratio
from netfix.engines.choice import choose_engine, wants_compiled
from netfix.engines.highs import require_highs
from netfix.engines.problems import Graph
from netfix.model.circulation import build_circulation
from netfix.model.described import Bottlenecks, Changes
from netfix.model.network import Network
from netfix.model.normal import NormalForm, normalise
from netfix.model.results import Certificate, Findings, Goal, SetDetails
from netfix.model.sets import Violations
from netfix.model.what_if import with_what_if
from netfix.solve.flows.check import check_bounds
from netfix.solve.flows.context import Context, FlowLimits
from netfix.solve.flows.cost import StandInTooSmallError
from netfix.solve.flows.cuts import together
from netfix.solve.flows.explain.details import FormSetDetails
from netfix.solve.flows.explain.faults import independent_faults
from netfix.solve.flows.explain.minimal import shrink_all
from netfix.solve.flows.explain.reasons import find_reasons
from netfix.solve.flows.explain.savings import find_savings
from netfix.solve.flows.fallbacks import least_easing, lowest_price, working_repair
from netfix.solve.flows.objectives.plan import Repair
from netfix.solve.flows.refine import begun_if_overloaded
from netfix.solve.flows.repair import find_repair, permitted_limits, tolerated_flow
from netfix.solve.notes import network_notes, unpriced_changes_note
from netfix.solve.request import Request


class _Integers(NamedTuple):
    """How a run holds its numbers."""

    compiled: bool
    wide: bool


_IN_64_BITS = _Integers(compiled=True, wide=False)
# Past 64 bits, which the compiled solvers take by scaling.
_SCALED = _Integers(compiled=True, wide=True)
_OF_ANY_SIZE = _Integers(compiled=False, wide=False)


def with_flow_steps(
    network: Network, request: Request, answer: Callable[["FlowSteps"], Findings]
) -> tuple[Findings, SetDetails]:
    """Calls `answer` with the steps. Starts again if the integers, or the stand-in for unlimited, prove too small."""
    if _seeks_fewest(request):
        require_highs()
        request.watch.settle_for_best()
    wants_fast = wants_compiled(request.engine, network.arcs.size * (len(network.periods) or 1))
    integers, *wider = _integers_to_try(request, wants_fast)
    clear_of = 0
    while True:
        try:
            circulation = with_what_if(build_circulation(network, integers.compiled), request.goal, request.since)
            form = normalise(circulation, clear_of, integers.wide)
            return _answered(FlowSteps(form, request, wants_fast), request, answer)
        except (vectors.TooLargeError, OverflowError):
            if not wider:
                raise
            integers = wider.pop(0)
        except StandInTooSmallError:
            growth = 1024 if form.unlimited < vectors.SAFE else form.unlimited
            clear_of = form.unlimited * growth


def _seeks_fewest(request: Request) -> bool:
    return request.goal is not None and request.goal.objective == "fewest"


def _integers_to_try(request: Request, wants_fast: bool) -> list[_Integers]:
    """The quickest first."""
    if not (wants_fast and vectors.numpy_installed()):
        return [_OF_ANY_SIZE]
    if request.engine == "networkx" or _seeks_fewest(request):
        return [_IN_64_BITS, _OF_ANY_SIZE]
    return [_IN_64_BITS, _SCALED, _OF_ANY_SIZE]


def _answered(
    steps: "FlowSteps", request: Request, answer: Callable[["FlowSteps"], Findings]
) -> tuple[Findings, SetDetails]:
    goal = request.goal
    with ExitStack() as running:
        if goal and goal.objective == "total" and not (goal.min_cost or goal.by_priority):
            running.enter_context(begun_if_overloaded(steps.context, permitted_limits(steps.form, goal)))
        result = answer(steps)
    set_details = FormSetDetails(steps.form, result)
    if request.since:
        _list_borders(result, set_details)
    return result, set_details


class FlowSteps:
    """The `Steps` of `solve/run.py`, which says what each does."""

    def __init__(self, form: NormalForm, request: Request, wants_fast: bool) -> None:
        circulation = form.circulation
        graph = Graph(form.size, form.tails, form.heads)
        engine, warning = choose_engine(request.engine, graph, circulation.outside, wants_fast, form.network.arcs.file)
        if warning:
            request.watch.adviser(warning)
        self.form = form
        self.advice = [warning] if warning else []
        self.context = Context(graph, engine, request.watch, circulation.outside, circulation.first_link, form=form)
        self.faults = together([], form.lower)

    def check(self, result: Findings) -> None:
        form = self.form
        check = self.checked = check_bounds(self.context, form.lower, form.upper)
        result.shortfall = ratio(check.shortfall, form.amount_scale)
        result.engine = self.context.engine.name
        flow = Scaled(check.routing.flow, form.amount_scale)
        result.certificate = Certificate(
            form.fingerprint, dict(form.network.reading), check_flows=flow, check_cut=check.cut
        )

    def explain(self, result: Findings, minimal: bool) -> None:
        form = self.form
        faults = independent_faults(self.context, form.lower, form.upper, self.checked.routing)
        self.faults = _largest_first(shrink_all(self.context, faults) if minimal else faults)
        result.bottlenecks = Bottlenecks(form, self.faults, form.lower, form.upper)
        result.certificate.sets = self.faults.cuts()

    def notes(self, result: Findings) -> list[str]:
        return network_notes(self.form, result.bottlenecks)

    def repair(self, result: Findings, goal: Goal) -> bool:
        if result.status == "feasible":
            self._add_flow(result, tolerated_flow(self.context, goal, self.checked))
            return True
        limits = permitted_limits(self.form, goal)
        is_cut_short = False
        try:
            repair = find_repair(self.context, goal, limits, self.checked)
        except TimeLimitError:
            self.context.drop_begun()
            self.context.watch.settle_for_best()
            repair = working_repair(self.context, limits, self.checked)
            is_cut_short = True
        if repair is None:
            return False
        self.context.watch.settle_for_best()
        self._add_flow(result, repair)
        self._add_changes(result, goal, limits, repair)
        if is_cut_short:
            must_move = result.shortfall - sum(result.certificate.eased.values())
            result.penalty_at_least = must_move * lowest_price(self.form, limits)
        return True

    def eased(self, result: Findings, goal: Goal) -> "FlowSteps | None":
        self.context.drop_begun()
        amounts = least_easing(self.context, permitted_limits(self.form, goal), self.checked, result.tolerance)
        if not amounts:
            return None
        result.certificate.eased = amounts
        steps = copy(self)
        form = steps.form = self.form.eased(amounts)
        steps.context = replace(self.context, form=form)
        steps.checked = check_bounds(steps.context, form.lower, form.upper)
        return steps

    def dead_end(self, result: Findings, goal: Goal) -> None:
        limits = permitted_limits(self.form, goal)
        routing = check_bounds(self.context, *limits, self.checked.routing.flow).routing
        faults = _largest_first(independent_faults(self.context, *limits, routing))
        result.bottlenecks = Bottlenecks(self.form, faults, *limits, goal)
        result.certificate.sets = faults.cuts()

    def _add_flow(self, result: Findings, repair: Repair) -> None:
        form, certificate = self.form, result.certificate
        arcs, twins = form.circulation.first_twin, form.circulation.twins
        own = repair.flow[:arcs].copy()
        own[twins] = own[twins] - repair.flow[arcs : arcs + len(twins)]
        result.arc_flows = Scaled(own, form.amount_scale)
        result.penalty = 0
        certificate.node_flows = Scaled(repair.flow[arcs:], form.amount_scale)
        if repair.cost_potentials is not None:
            certificate.cost_potentials = Scaled(repair.cost_potentials, form.cost_scale)
            result.cost = ratio(vectors.dot(form.cost, repair.flow), form.cost_scale * form.amount_scale)

    def _add_changes(self, result: Findings, goal: Goal, limits: FlowLimits, repair: Repair) -> None:
        form, certificate = self.form, result.certificate
        reasons = None
        if repair.potentials is not None:
            certificate.potentials = Scaled(repair.potentials, form.price_scale)
        if repair.potentials is not None and goal.objective == "total":
            reasons = find_reasons(form, repair.flow, repair.potentials)
            result.reasons = reasons.told
            result.at_limits = reasons.at_limits
            certificate.nesting = reasons.nesting
            if not goal.by_priority and certificate.since is None:
                result.savings = find_savings(self.context, goal, limits, repair.flow, repair.potentials)
        changes = result.changes = Changes(form, repair.flow, self.faults, reasons.by_side if reasons else None)
        penalty = vectors.total(changes.numbers["penalty"].numerators)
        result.penalty = ratio(penalty, form.amount_scale * form.price_scale)
        result.count_at_least = repair.count_at_least
        result.search_finished = repair.search_finished
        certificate.minimax_cut = repair.minimax_cut
        certificate.fair_levels = repair.fair_levels
        certificate.fair_ranks = repair.fair_ranks
        certificate.priority_potentials = [Scaled(stage, form.price_scale) for stage in repair.priority_potentials]
        if goal.objective != "fair" and not (goal.locks or goal.prices) and certificate.since is None:
            result.notes += unpriced_changes_note(form.circulation, changes.bounds)


def _largest_first(faults: Violations) -> Violations:
    by_first = vectors.order(faults.members.items[faults.members.firsts])
    return faults.take(by_first[vectors.order(-faults.gaps[by_first])])


def _list_borders(result: Findings, set_details: SetDetails) -> None:
    """Gives each reason the bounds on its border, so that those which differ from an earlier version show."""
    wholes = map(set_details.whole, range(len(result.reasons)))
    result.reasons = [
        replace(reason, bounds=whole.bounds, came=whole.came, went=whole.went)
        for reason, whole in zip(result.reasons, wholes, strict=True)
    ]
