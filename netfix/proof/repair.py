"""Proves that a repair is valid: balance, bounds after the changes, locks and limits, and the sums."""

from netfix import vectors
from netfix.exact import format_number, format_ratio
from netfix.normal import NormalForm
from netfix.proof.basics import (
    Addresses,
    DisprovedError,
    arc_name,
    integers,
    net_inflow,
    require,
    require_no_arc,
    scaled,
)
from netfix.results import Result
from netfix.text import visible
from netfix.vectors import Vector


def prove_repair(form: NormalForm, result: Result, floor: Vector, ceiling: Vector) -> Vector:
    """Returns the flow on every arc of the circulation."""
    network, scale = form.network, form.amount_scale
    on_nodes = integers(form, result.certificate.node_flows, scale, len(form.circulation.links), "node flows")
    flow = vectors.concat([integers(form, result.arc_flows, scale, network.arcs.size, "flows"), on_nodes])
    inflow = net_inflow(form, flow)
    for node in vectors.nonzero(inflow)[:2].tolist():
        if node != form.circulation.outside:
            name, amount = (
                visible(network.names[form.circulation.owner(node)]),
                format_ratio(abs(int(inflow[node])), scale),
            )
            raise DisprovedError("balance", f"at node {name}, what enters and what leaves differ by {amount}")
    require_no_arc(
        form, (flow < floor) | (flow > ceiling), "locks and limits", "the flow is past a bound that may not move so far"
    )
    _prove_changes(form, result, flow)

    penalty = vectors.dot(form.down, vectors.maximum(form.lower - flow, 0))
    penalty += vectors.dot(form.up, vectors.maximum(flow - form.upper, 0))
    if result.penalty is None or scaled(result.penalty, scale * form.price_scale) != penalty:
        claimed = "missing" if result.penalty is None else format_number(result.penalty)
        truth = format_ratio(penalty, scale * form.price_scale)
        raise DisprovedError("penalty", f"the changes come to {truth}, but the penalty is {claimed}")
    return flow


def _prove_changes(form: NormalForm, result: Result, flow: Vector) -> None:
    """The listed changes are exactly those that the flow needs."""
    needed: dict[int, tuple[int, int, int]] = {}
    edges: dict[int, tuple[object, ...]] = {}
    for side, (bound, price) in enumerate(((form.lower, form.down), (form.upper, form.up))):
        arcs = vectors.nonzero(flow > bound if side else flow < bound)
        facts = zip(bound[arcs].tolist(), flow[arcs].tolist(), price[arcs].tolist(), strict=True)
        needed.update(zip((arcs * 2 + side).tolist(), facts, strict=True))
        own = arcs[vectors.nonzero(arcs < form.network.arcs.size)]
        edges.update(zip((own + 1).tolist(), form.network.edges(own), strict=True))

    addresses, scale, price_scale = Addresses(form), form.amount_scale, form.price_scale
    for number, change in enumerate(result.changes, 1):
        matches = [match for match in addresses.candidates(change) if match[0] in needed]
        if not matches:
            raise DisprovedError("changes", f"change {number} is not one that the flow needs")
        (old, new, price), sign = needed.pop(matches[0][0]), matches[0][1]
        if change.old * scale != sign * old or (change.arc and change.edge != edges[change.arc]):
            raise DisprovedError("changes", f"change {number} misquotes the network")
        if change.new * scale != sign * new:
            raise DisprovedError("bounds", f"change {number} does not move the bound exactly as far as the flow needs")
        if (
            change.unit_penalty * price_scale != price
            or change.penalty * (scale * price_scale) != abs(new - old) * price
        ):
            raise DisprovedError("penalty", f"change {number} is not priced as the network says")
    if needed:
        require(False, "bounds", f"{arc_name(form, min(needed) // 2)}: the flow breaks a bound that no change moves")
