"""One whole run on one network: check, explain and, given a goal, repair."""

from contextlib import nullcontext
from dataclasses import replace

from netfix.base import vectors
from netfix.base.errors import InputError
from netfix.base.exact import Scaled, format_number, ratio
from netfix.base.text import counted
from netfix.base.watch import Watch
from netfix.engines.choice import choose_engine, wants_compiled
from netfix.engines.highs import require_highs
from netfix.engines.problems import Graph
from netfix.model.circulation import build_circulation
from netfix.model.described import Bottlenecks, Changes
from netfix.model.network import Network
from netfix.model.normal import normalise
from netfix.model.results import Certificate, CloseUps, Findings, Goal
from netfix.model.sets import Violations
from netfix.model.what_if import with_what_if
from netfix.proof import prove_or_fail
from netfix.solve.check import Check, check_bounds
from netfix.solve.context import Context, Reach
from netfix.solve.cost import OutOfReachError
from netfix.solve.explain.close_ups import FormCloseUps
from netfix.solve.explain.faults import independent_faults
from netfix.solve.explain.minimal import shrink_all
from netfix.solve.explain.notes import cost_doubts, network_notes, priority_notes, unpriced_changes_note
from netfix.solve.explain.reasons import find_reasons
from netfix.solve.explain.savings import find_savings
from netfix.solve.gains.run import run_with_gains
from netfix.solve.objectives.plan import Repair
from netfix.solve.refine import begun_if_overloaded
from netfix.solve.repair import find_repair, permitted_reach


def run(
    network: Network, goal: Goal | None, engine: str, watch: Watch, minimal: bool = False
) -> tuple[Findings, CloseUps | None]:
    """The result, proved. Without a goal this is `check`."""
    if goal and goal.by_priority and "priority" in network.unreadable:
        raise InputError(network.unreadable["priority"])
    doubts = network.doubts + (cost_doubts(network) if goal and goal.min_cost else [])
    if network.strict and doubts:
        raise InputError(*doubts)
    warnings = [doubt.as_warning() for doubt in doubts]
    if network.has_gains:
        return replace(run_with_gains(network, goal, engine, watch, minimal), warnings=warnings), None
    if goal and goal.objective == "fewest":
        require_highs()
        watch.raises = False
    wanted = wants_compiled(engine, network.arcs.size * (len(network.periods) or 1))
    compiled = wanted and vectors.numpy_installed()
    reach, wide = 0, False
    while True:
        try:
            form = normalise(with_what_if(build_circulation(network, compiled), goal), reach, wide)
            graph = Graph(form.size, form.tails, form.heads)
            chosen, warning = choose_engine(engine, graph, form.circulation.outside, wanted, network.arcs.file)
            advice = [warning] if warning else []
            for line in advice:
                watch.adviser(line)
            context = Context(form, graph, chosen, watch)
            is_total = goal is not None and goal.objective == "total" and not (goal.min_cost or goal.by_priority)
            with begun_if_overloaded(context, permitted_reach(form, goal)) if goal and is_total else nullcontext():
                result = _answer(context, goal, minimal)
            watch.stage("proving the answer")
            prove_or_fail(form, result)
            result.warnings = warnings + advice
            return result, FormCloseUps(form, result)
        except (vectors.TooLargeError, OverflowError):
            if not compiled:
                raise
            # Numbers past 64 bits can be solved by scaling. Where that is not enough, plain vectors take any size.
            compiled = wide = not wide and engine != "networkx" and not (goal and goal.objective == "fewest")
        except OutOfReachError:
            reach = form.unlimited * (1024 if form.unlimited < vectors.SAFE else form.unlimited)


def _answer(context: Context, goal: Goal | None, minimal: bool) -> Findings:
    form, network, watch = context.form, context.form.network, context.watch
    watch.stage("checking the bounds")
    check = check_bounds(context, form.lower, form.upper)
    faults = independent_faults(context, form.lower, form.upper, check.routing)
    faults = _largest_first(shrink_all(context, faults) if minimal else faults)
    bottlenecks = Bottlenecks(form, faults, form.lower, form.upper)
    result = Findings(
        "infeasible" if check.shortfall else "feasible",
        ratio(check.shortfall, form.amount_scale),
        bottlenecks,
        Certificate(
            form.fingerprint,
            dict(network.reading),
            Scaled(check.routing.flow, form.amount_scale),
            check.cut,
            faults.cuts(),
            minimal=minimal,
        ),
        context.engine.name,
        network.title,
        notes=network_notes(form, bottlenecks),
        periods=list(network.periods),
        left_out=list(network.left_out),
        read=list(network.read),
    )
    if goal is None:
        return result
    if watch.seconds is not None:
        prove_or_fail(form, result)
        short = f"infeasible, {format_number(result.shortfall)} short, with {counted(len(faults), 'bottleneck')}"
        watch.known = f"the network is {short if faults else 'feasible'}"
    result.goal = goal
    result.notes += priority_notes(network, goal)
    reach = permitted_reach(form, goal)
    repair = find_repair(context, goal, reach, check)
    if repair is None:
        _add_dead_end(context, result, goal, reach, check)
    else:
        _add_repair(context, result, goal, reach, repair, faults)
    return result


def _largest_first(faults: Violations) -> Violations:
    by_first = vectors.order(faults.members.items[faults.members.firsts])
    return faults.take(by_first[vectors.order(-faults.gaps[by_first])])


def _add_dead_end(context: Context, result: Findings, goal: Goal, reach: Reach, check: Check) -> None:
    context.watch.stage("finding what prevents a repair")
    routing = check_bounds(context, *reach, check.routing.flow).routing
    faults = _largest_first(independent_faults(context, *reach, routing))
    result.status = "unrepairable"
    result.bottlenecks = Bottlenecks(context.form, faults, *reach, goal)
    result.certificate.sets = faults.cuts()


def _add_repair(
    context: Context, result: Findings, goal: Goal, reach: Reach, repair: Repair, faults: Violations
) -> None:
    form, certificate, arcs = context.form, result.certificate, context.form.circulation.first_twin
    own, twins = repair.flow[:arcs].copy(), form.circulation.twins
    own[twins] = own[twins] - repair.flow[arcs : arcs + len(twins)]
    result.arc_flows, certificate.node_flows = (
        Scaled(own, form.amount_scale),
        Scaled(repair.flow[arcs:], form.amount_scale),
    )
    reasons = None
    if repair.potentials is not None and goal.objective == "total":
        reasons = find_reasons(form, repair.flow, repair.potentials)
        result.reasons, result.at_limits, certificate.nesting = reasons.told, reasons.at_limits, reasons.nesting
    changes = result.changes = Changes(form, repair.flow, faults, reasons.by_side if reasons else None)
    result.penalty = ratio(vectors.total(changes.numbers["penalty"].numerators), form.amount_scale * form.price_scale)
    result.count_at_least, result.search_finished = repair.count_at_least, repair.search_finished
    certificate.minimax_cut, certificate.fair_levels = repair.minimax_cut, repair.fair_levels
    certificate.fair_ranks = repair.fair_ranks
    certificate.priority_potentials = [Scaled(stage, form.price_scale) for stage in repair.priority_potentials]
    if result.shortfall:
        result.status = "repaired"
        if goal.objective != "fair" and not (goal.locks or goal.prices):
            result.notes += unpriced_changes_note(form.circulation, changes.bounds)
    if repair.potentials is not None:
        certificate.potentials = Scaled(repair.potentials, form.price_scale)
        if goal.objective == "total" and not goal.by_priority:
            result.savings = find_savings(context, goal, reach, repair.flow, repair.potentials)
    if repair.cost_potentials is not None:
        certificate.cost_potentials = Scaled(repair.cost_potentials, form.cost_scale)
        result.cost = ratio(vectors.dot(form.cost, repair.flow), form.cost_scale * form.amount_scale)
