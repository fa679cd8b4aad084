"""One whole run on a network with gains."""

from functools import partial
from operator import gt, mul
from typing import cast

from netfix.base import vectors
from netfix.base.errors import refusal
from netfix.base.rational import Rational, Ratios, plain, rational
from netfix.base.watch import Watch
from netfix.engines.gains import require_highspy
from netfix.model.circulation import build_circulation
from netfix.model.fingerprint import fingerprint
from netfix.model.linear import Limits, LinearForm, linear_form
from netfix.model.network import Network
from netfix.model.results import Certificate, Findings, Goal
from netfix.model.what_if import with_what_if
from netfix.proof import prove_or_fail
from netfix.solve.explain.notes import reading_notes, unpriced_changes_note
from netfix.solve.gains.describe import (
    Bound,
    WeightedSet,
    describe_changes,
    describe_set,
    rounded_bounds,
    weighted_sets,
)
from netfix.solve.gains.programs import Repair, Tick, least_imbalance, least_penalty


def run_with_gains(network: Network, goal: Goal | None, engine: str, watch: Watch, minimal: bool) -> Findings:
    _refuse_unsupported(network, goal, engine, minimal)
    require_highspy(network.arcs.file)
    circulation = with_what_if(build_circulation(network), goal)
    form, checking = linear_form(circulation), partial(watch.stage, "checking the bounds")
    checking()
    check = least_imbalance(form, form.lower, form.upper, checking)
    shortfall = check.total + sum(
        lower - upper for lower, upper in zip(form.lower, form.upper, strict=True) if lower > upper
    )
    certificate = Certificate(
        fingerprint(circulation), dict(network.reading), Ratios(check.flow), check_weights=Ratios(check.weights)
    )
    result = Findings(
        "infeasible" if shortfall else "feasible", plain(shortfall), [], certificate, "gains", network.title, goal
    )
    result.periods, result.left_out, result.notes = (
        list(network.periods),
        list(network.left_out),
        reading_notes(circulation),
    )
    result.read, bounds = list(network.read), Limits(form.lower, form.upper)
    sets = _tell(form, result, check.weights, bounds, None) if shortfall else []
    if goal:
        watch.known = f"the network is {result.status}"
        repairing, limits = (
            partial(watch.stage, "solving the linear program"),
            form.limits(goal) if shortfall else bounds,
        )
        repairing()
        if not shortfall and not goal.min_cost:
            repair: Repair | None = Repair(check.flow, [], None)
        else:
            repair = None if any(map(gt, *limits)) else least_penalty(form, limits, goal.min_cost, repairing)
        if repair:
            _add_repair(form, result, repair, limits, sets, repairing)
        else:
            weights = least_imbalance(form, *limits, repairing).weights
            result.status, certificate.weights = "unrepairable", Ratios(weights)
            _tell(form, result, weights, limits, form.own_limits())
    watch.stage("proving the answer")
    prove_or_fail(form, result)
    return result


def _refuse_unsupported(network: Network, goal: Goal | None, engine: str, minimal: bool) -> None:
    options = {
        "--minimal": minimal,
        f"--engine {engine}": engine not in ("auto", "fast"),
        f"--objective {goal and goal.objective}": goal and goal.objective != "total",
        "--by-priority": goal and goal.by_priority,
    }
    for option in (option for option, is_given in options.items() if is_given):
        raise refusal(f"{option} does not work with gains or losses", "leave it out", network.arcs.file)


def _tell(
    form: LinearForm, result: Findings, weights: list[Rational], limits: Limits, own: Limits | None
) -> list[WeightedSet]:
    sets = weighted_sets(form, weights, limits)
    result.bottlenecks = [describe_set(form, each, weights, limits, own) for each in sets]
    result.certificate.sets = [each.cut for each in sets]
    return sets


def _add_repair(
    form: LinearForm, result: Findings, repair: Repair, limits: Limits, sets: list[WeightedSet], tick: Tick
) -> None:
    circulation, certificate, flow = form.circulation, result.certificate, repair.flow
    first, twins = circulation.first_twin, circulation.twins.tolist()
    circulation.cancel_opposed(
        cast(list[int], flow), [twin for twin, arc in enumerate(twins) if flow[arc] and flow[first + twin]]
    )
    own = flow[:first]
    for twin, arc in enumerate(twins):
        own[arc] -= flow[first + twin]
    result.arc_flows, certificate.node_flows = Ratios(own), Ratios(flow[first:])

    moved, prices = rounded_bounds(form, flow, limits), (form.prices(0), form.prices(1))
    exact = {
        bound: flow[bound[0]]
        for bound, new in moved.items()
        if form.is_exact_amount(bound[0]) and new != flow[bound[0]]
    }
    if exact and (fitted := _flow_within(form, moved, tick)):
        certificate.fitted_flows = Ratios(fitted)
    else:
        # Rounded, these exact amounts would leave no flow, so they keep all their digits.
        moved |= exact
    result.changes = describe_changes(form, moved, sets)
    if moved and result.goal and not (result.goal.locks or result.goal.prices):
        changed = vectors.like(circulation.tails, (2 * arc + side for arc, side in moved))
        result.notes += unpriced_changes_note(circulation, changed)
    result.penalty = plain(sum(change.penalty for change in result.changes))
    result.optimum = plain(
        sum(prices[side][arc] * abs(flow[arc] - (form.upper if side else form.lower)[arc]) for arc, side in moved)
    )
    if result.shortfall:
        result.status, certificate.potentials = "repaired", Ratios(repair.potentials)
    if repair.cost_potentials is not None:
        certificate.cost_potentials = Ratios(repair.cost_potentials)
        result.cost = plain(sum(map(mul, form.costs(), flow), rational(0)))


def _flow_within(form: LinearForm, moved: dict[Bound, Rational], tick: Tick) -> list[Rational] | None:
    """A flow of the network as it will be written, if there is one."""
    bounds = form.lower.copy(), form.upper.copy()
    for (arc, side), new in moved.items():
        for own in (0, 1) if form.is_exact_amount(arc) else (side,):
            bounds[own][arc] = new
    found = least_imbalance(form, *bounds, tick)
    return None if found.total else found.flow
