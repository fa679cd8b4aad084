"""Proves that a repair is valid: balance, bounds after the changes, locks and limits, and the sums."""

from collections.abc import Sequence

from netfix.base import vectors
from netfix.base.bounds import SIDES, bound_of, lower_of, owner_of, upper_of
from netfix.base.exact import Scaled, format_number, format_ratio
from netfix.base.vectors import Vector
from netfix.model.described import Changes, Savings
from netfix.model.listing import numbers_of
from netfix.model.normal import NormalForm
from netfix.model.results import Change, Findings, Goal
from netfix.model.sites import addresses, arc_name, by_side
from netfix.proof.claims import DisprovedError, are_same, require
from netfix.proof.flows.basics import (
    holders,
    integers,
    marginal_prices,
    net_inflow,
    references,
    require_each,
    require_equal,
    require_no_arc,
    scaled,
    stated_amounts,
)
from netfix.proof.flows.faults import Border


def whole_flow(form: NormalForm, result: Findings) -> Vector:
    """The result's flow on every arc of the circulation."""
    first, scale, twins = form.circulation.first_twin, form.amount_scale, form.circulation.twins
    others = integers(form, result.certificate.node_flows, scale, len(form.tails) - first, "node flows")
    flow = vectors.concat([integers(form, result.arc_flows, scale, first, "flows"), others])
    runs_one_way = (others[: len(twins)] == vectors.maximum(-flow[twins], 0)).all()
    require(runs_one_way, "flows", "a two-way arc runs both ways at once")
    flow[twins] = vectors.maximum(flow[twins], 0)
    return flow


def prove_balance(form: NormalForm, inflow: Vector) -> None:
    for node in vectors.nonzero(inflow)[:2].tolist():
        if node != form.circulation.outside:
            name, amount = form.circulation.node_label(node), format_ratio(abs(int(inflow[node])), form.amount_scale)
            raise DisprovedError("balance", f"at node {name}, what enters and what leaves differ by {amount}")


def prove_repair(
    form: NormalForm, result: Findings, floor: Vector, ceiling: Vector, borders: list[Border]
) -> tuple[Vector, Vector]:
    """Returns the flow on every arc of the circulation, and the bound of each change."""
    scale, flow = form.amount_scale, whole_flow(form, result)
    prove_balance(form, net_inflow(form, flow))
    require_no_arc(
        form, (flow < floor) | (flow > ceiling), "locks and limits", "the flow is past a bound that may not move so far"
    )
    changed = _changed_bounds(form, result.changes, flow)
    _prove_changes(form, result.changes, changed, flow)
    _prove_relief(form, result, changed, borders)

    penalty = vectors.dot(form.down, vectors.maximum(form.lower - flow, 0))
    penalty += vectors.dot(form.up, vectors.maximum(flow - form.upper, 0))
    if result.penalty is None or scaled(result.penalty, scale * form.price_scale) != penalty:
        claimed = "missing" if result.penalty is None else format_number(result.penalty)
        truth = format_ratio(penalty, scale * form.price_scale)
        raise DisprovedError("penalty", f"the changes come to {truth}, but the penalty is {claimed}")
    return flow, changed


def _changed_bounds(form: NormalForm, changes: Sequence[Change], flow: Vector) -> Vector:
    """The bound of each change. They are exactly those that the flow breaks."""
    below, above = vectors.nonzero(flow < form.lower), vectors.nonzero(flow > form.upper)
    needed = vectors.ordered(vectors.concat([lower_of(below), upper_of(above)]))
    if isinstance(changes, Changes):
        require(changes.bounds.tolist() == needed.tolist(), "changes", "they are not those that the flow needs")
        return needed
    left: dict[object, int] = dict(zip(addresses(form.circulation, needed), needed.tolist(), strict=True))
    bounds = vectors.like(needed, (left.pop(change.address, -1) for change in changes))
    require_each(bounds >= 0, "changes", "change {} is not one that the flow needs")
    if left:
        name = arc_name(form.circulation, owner_of(min(left.values())))
        raise DisprovedError("bounds", f"{name}: the flow breaks a bound that no change moves")
    return bounds


def _prove_changes(form: NormalForm, changes: Sequence[Change], bounds: Vector, flow: Vector) -> None:
    old, new = by_side(bounds, form.lower, form.upper), flow[owner_of(bounds)]
    prices = by_side(bounds, form.down, form.up)
    penalties = Scaled(vectors.products(abs(new - old), prices), form.amount_scale * form.price_scale)
    mispriced = "penalty", "change {} is not priced as the network says"
    for field, truths, failure in (
        ("old", stated_amounts(form, bounds, old), ("changes", "change {} misquotes the network")),
        (
            "new",
            stated_amounts(form, bounds, new),
            ("bounds", "change {} does not move the bound exactly as far as the flow needs"),
        ),
        ("unit_penalty", Scaled(prices, form.price_scale), mispriced),
        ("penalty", penalties, mispriced),
    ):
        require_equal(numbers_of(changes, field, truths.denominator), truths.numerators.tolist(), *failure)


def _prove_relief(form: NormalForm, result: Findings, changed: Vector, borders: list[Border]) -> None:
    """A change names a bottleneck on whose border it lies, unless there is none."""
    claims = references(form, result.changes, "relieves", len(result.bottlenecks))
    size = len(SIDES) * len(form.tails)
    claimed = vectors.full(changed, size, 0)
    claimed[changed] = claims
    bounds = vectors.concat([bound_of(border.arcs, side) for side, border in enumerate(borders)])
    owners = vectors.concat([border.owners for border in borders])
    is_right = vectors.mask(bounds[vectors.nonzero(claimed[bounds] == owners + 1)], size)[changed]
    is_apart = (claims == 0) & ~vectors.mask(bounds, size)[changed]
    require_each(is_right | is_apart, "changes", "change {} misstates which bottleneck it relieves")


def prove_savings(form: NormalForm, result: Findings, goal: Goal, flow: Vector, floor: Vector, ceiling: Vector) -> None:
    """They are the held bounds whose tension exceeds their own price, each with the difference."""
    claims, failure = result.savings, ("savings", "they do not follow from the potentials")
    if goal.objective != "total" or goal.by_priority or result.certificate.since is not None:
        return require(not claims, *failure)
    potentials = integers(form, result.certificate.potentials, form.price_scale, form.size, "potentials")
    tension = potentials[form.heads] - potentials[form.tails]
    next_unit, last_unit = marginal_prices(form, flow)
    worths = vectors.where(floor == 0, 0, last_unit - tension), tension - next_unit
    bounds = vectors.concat([bound_of(vectors.nonzero(worth > 0), side) for side, worth in enumerate(worths)])
    bounds = bounds[vectors.order(-by_side(bounds, *worths))]
    limits, saves = by_side(bounds, floor, ceiling), by_side(bounds, *worths)
    values = stated_amounts(form, bounds, limits)
    if isinstance(claims, Savings):
        columns = [(claims.bounds, bounds), (claims.limits, limits), (claims.numbers["saves"].numerators, saves)]
        columns.append((claims.numbers["value"].numerators, values.numerators))
        return require(all(claim.tolist() == truth.tolist() for claim, truth in columns), *failure)
    held = holders(form, goal, bounds, limits)
    truths = list(zip(addresses(form.circulation, bounds), values, held, Scaled(saves, form.price_scale), strict=True))
    return require(
        are_same([(each.address, each.value, each.held_by, each.saves) for each in claims], truths), *failure
    )
