"""Proves that a repair is valid: balance, bounds after the changes, locks and limits, and the sums."""

from typing import NamedTuple

from netfix.base import vectors
from netfix.base.exact import Number, Scaled, format_number, format_ratio, size_of
from netfix.base.vectors import Vector
from netfix.model.normal import NormalForm
from netfix.model.results import Findings, Goal
from netfix.model.sites import addresses, arc_name
from netfix.proof.basics import (
    DisprovedError,
    address_of,
    are_same,
    holders,
    integers,
    marginal_prices,
    net_inflow,
    require,
    require_no_arc,
    scaled,
    stated_amounts,
)
from netfix.proof.faults import Border


def prove_repair(
    form: NormalForm, result: Findings, floor: Vector, ceiling: Vector, borders: list[Border]
) -> tuple[Vector, list[int]]:
    """Returns the flow on every arc of the circulation, and the bound of each change."""
    circulation, scale, twins = form.circulation, form.amount_scale, form.circulation.twins
    others = integers(
        form, result.certificate.node_flows, scale, len(form.tails) - circulation.first_twin, "node flows"
    )
    flow = vectors.concat([integers(form, result.arc_flows, scale, circulation.first_twin, "flows"), others])
    require(
        (others[: len(twins)] == vectors.maximum(-flow[twins], 0)).all(),
        "flows",
        "a two-way arc runs both ways at once",
    )
    flow[twins] = vectors.maximum(flow[twins], 0)
    inflow = net_inflow(form, flow)
    for node in vectors.nonzero(inflow)[:2].tolist():
        if node != circulation.outside:
            name, amount = circulation.node_label(node), format_ratio(abs(int(inflow[node])), scale)
            raise DisprovedError("balance", f"at node {name}, what enters and what leaves differ by {amount}")
    require_no_arc(
        form, (flow < floor) | (flow > ceiling), "locks and limits", "the flow is past a bound that may not move so far"
    )
    changed = _prove_changes(form, result, flow, borders)

    penalty = vectors.dot(form.down, vectors.maximum(form.lower - flow, 0))
    penalty += vectors.dot(form.up, vectors.maximum(flow - form.upper, 0))
    if result.penalty is None or scaled(result.penalty, scale * form.price_scale) != penalty:
        claimed = "missing" if result.penalty is None else format_number(result.penalty)
        truth = format_ratio(penalty, scale * form.price_scale)
        raise DisprovedError("penalty", f"the changes come to {truth}, but the penalty is {claimed}")
    return flow, changed


class _Needed(NamedTuple):
    # 2 * arc for a lower bound, and one more for an upper bound.
    bound: int
    old: Number
    new: Number
    price: Number


def _prove_changes(form: NormalForm, result: Findings, flow: Vector, borders: list[Border]) -> list[int]:
    """The listed changes are exactly those that the flow needs."""
    needed: dict[tuple[object, ...], _Needed] = {}
    on_borders: dict[int, list[int]] = {}
    for side, (bound, price) in enumerate(((form.lower, form.down), (form.upper, form.up))):
        broken = flow > bound if side else flow < bound
        arcs = vectors.nonzero(broken)
        old, new = (stated_amounts(form, arcs, values[arcs]) for values in (bound, flow))
        facts = map(_Needed, (arcs * 2 + side).tolist(), old, new, Scaled(price[arcs], form.price_scale))
        needed.update(zip(addresses(form.circulation, arcs, side), facts, strict=True))
        changed = vectors.nonzero(broken[borders[side].arcs])
        for arc, owner in zip(
            borders[side].arcs[changed].tolist(), borders[side].owners[changed].tolist(), strict=True
        ):
            on_borders.setdefault(2 * arc + side, []).append(owner + 1)

    bounds = []
    for number, change in enumerate(result.changes, 1):
        truth = needed.pop(address_of(change), None)
        if truth is None:
            raise DisprovedError("changes", f"change {number} is not one that the flow needs")
        if change.old != truth.old:
            raise DisprovedError("changes", f"change {number} misquotes the network")
        if change.new != truth.new:
            raise DisprovedError("bounds", f"change {number} does not move the bound exactly as far as the flow needs")
        if change.unit_penalty != truth.price or change.penalty != size_of(truth.new - truth.old) * truth.price:
            raise DisprovedError("penalty", f"change {number} is not priced as the network says")
        if change.relieves not in on_borders.get(truth.bound, (None,)):
            raise DisprovedError("changes", f"change {number} misstates which bottleneck it relieves")
        bounds.append(truth.bound)
    if needed:
        arc = min(truth.bound for truth in needed.values()) // 2
        raise DisprovedError(
            "bounds", f"{arc_name(form.circulation, arc)}: the flow breaks a bound that no change moves"
        )
    return bounds


def prove_savings(form: NormalForm, result: Findings, goal: Goal, flow: Vector, floor: Vector, ceiling: Vector) -> None:
    """They are the held bounds whose tension exceeds their own price, each with the difference."""
    truths: list[tuple[object, ...]] = []
    if goal.objective == "total" and result.shortfall and not goal.by_priority:
        potentials = integers(form, result.certificate.potentials, form.price_scale, form.size, "potentials")
        tension = potentials[form.heads] - potentials[form.tails]
        next_unit, last_unit = marginal_prices(form, flow)
        worths = vectors.where(floor == 0, 0, last_unit - tension), tension - next_unit
        for side, (worth, limit) in enumerate(zip(worths, (floor, ceiling), strict=True)):
            arcs = vectors.nonzero(worth > 0)
            values, saves = stated_amounts(form, arcs, limit[arcs]), Scaled(worth[arcs], form.price_scale)
            held = holders(form, goal, arcs, side, limit)
            truths.extend(zip(addresses(form.circulation, arcs, side), values, held, saves, strict=True))
    claims = [(address_of(saving), saving.value, saving.held_by, saving.saves) for saving in result.savings]
    require(are_same(claims, truths), "savings", "they do not follow from the potentials")
