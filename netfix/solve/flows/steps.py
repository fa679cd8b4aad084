"""The check, its explanation and the repair of a plain network: a circulation in integers."""

from collections.abc import Callable
from contextlib import nullcontext
from copy import copy
from dataclasses import replace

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


def with_flow_steps(
    network: Network, request: Request, answer: Callable[["FlowSteps"], Findings]
) -> tuple[Findings, SetDetails]:
    """Calls `answer` with steps whose integers are wide enough, and again with wider ones if they were not."""
    goal, engine, watch = request.goal, request.engine, request.watch
    if goal and goal.objective == "fewest":
        require_highs()
        watch.settle_for_best()
    wanted = wants_compiled(engine, network.arcs.size * (len(network.periods) or 1))
    compiled = wanted and vectors.numpy_installed()
    clear_of, wide = 0, False
    while True:
        try:
            form = normalise(with_what_if(build_circulation(network, compiled), goal, request.since), clear_of, wide)
            steps = FlowSteps(form, request, wanted)
            is_total = goal is not None and goal.objective == "total" and not (goal.min_cost or goal.by_priority)
            with (
                begun_if_overloaded(steps.context, permitted_limits(form, goal)) if goal and is_total else nullcontext()
            ):
                result = answer(steps)
            set_details = FormSetDetails(form, result)
            if request.since:
                _list_borders(result, set_details)
            return result, set_details
        except (vectors.TooLargeError, OverflowError):
            if not compiled:
                raise
            # Numbers past 64 bits can be solved by scaling. Where that is not enough, plain vectors take any size.
            compiled = wide = not wide and engine != "networkx" and not (goal and goal.objective == "fewest")
        except StandInTooSmallError:
            clear_of = form.unlimited * (1024 if form.unlimited < vectors.SAFE else form.unlimited)


class FlowSteps:
    def __init__(self, form: NormalForm, request: Request, wants_fast: bool) -> None:
        graph, circulation = Graph(form.size, form.tails, form.heads), form.circulation
        engine, warning = choose_engine(request.engine, graph, circulation.outside, wants_fast, form.network.arcs.file)
        self.form, self.advice = form, [warning] if warning else []
        for line in self.advice:
            request.watch.adviser(line)
        self.context = Context(graph, engine, request.watch, circulation.outside, circulation.first_link, form=form)
        self.faults = together([], form.lower)

    def check(self, result: Findings) -> None:
        form = self.form
        check = self.checked = check_bounds(self.context, form.lower, form.upper)
        result.shortfall, result.engine = ratio(check.shortfall, form.amount_scale), self.context.engine.name
        flow = Scaled(check.routing.flow, form.amount_scale)
        result.certificate = Certificate(form.fingerprint, dict(form.network.reading), flow, check.cut)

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
        limits, is_cut_short = permitted_limits(self.form, goal), False
        try:
            repair = find_repair(self.context, goal, limits, self.checked)
        except TimeLimitError:
            self.context.drop_begun()
            self.context.watch.settle_for_best()
            repair, is_cut_short = working_repair(self.context, limits, self.checked), True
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
        form, certificate, arcs = self.form, result.certificate, self.form.circulation.first_twin
        own, twins = repair.flow[:arcs].copy(), form.circulation.twins
        own[twins] = own[twins] - repair.flow[arcs : arcs + len(twins)]
        result.arc_flows, result.penalty = Scaled(own, form.amount_scale), 0
        certificate.node_flows = Scaled(repair.flow[arcs:], form.amount_scale)
        if repair.cost_potentials is not None:
            certificate.cost_potentials = Scaled(repair.cost_potentials, form.cost_scale)
            result.cost = ratio(vectors.dot(form.cost, repair.flow), form.cost_scale * form.amount_scale)

    def _add_changes(self, result: Findings, goal: Goal, limits: FlowLimits, repair: Repair) -> None:
        form, certificate, reasons = self.form, result.certificate, None
        if repair.potentials is not None:
            certificate.potentials = Scaled(repair.potentials, form.price_scale)
        if repair.potentials is not None and goal.objective == "total":
            reasons = find_reasons(form, repair.flow, repair.potentials)
            result.reasons, result.at_limits, certificate.nesting = reasons.told, reasons.at_limits, reasons.nesting
            if not goal.by_priority and certificate.since is None:
                result.savings = find_savings(self.context, goal, limits, repair.flow, repair.potentials)
        changes = result.changes = Changes(form, repair.flow, self.faults, reasons.by_side if reasons else None)
        penalty = vectors.total(changes.numbers["penalty"].numerators)
        result.penalty = ratio(penalty, form.amount_scale * form.price_scale)
        result.count_at_least, result.search_finished = repair.count_at_least, repair.search_finished
        certificate.minimax_cut, certificate.fair_levels = repair.minimax_cut, repair.fair_levels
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
