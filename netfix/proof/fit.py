"""Proves that a repair's flow fits the repaired network as it is now read.

A changed number can change more than its own bound: a derived bound follows it, and a 0 has no sign.
"""

import math
from fractions import Fraction
from typing import TypeVar

from netfix.base import vectors
from netfix.base.errors import SelfCheckError
from netfix.base.exact import Amount, Number, Scaled, size_of
from netfix.base.vectors import Vector
from netfix.model.circulation import Circulation, build_circulation
from netfix.model.linear.form import quick
from netfix.model.linear.of_model import model_form
from netfix.model.linear.of_network import network_form
from netfix.model.model import Model
from netfix.model.network import Network
from netfix.model.results import Findings
from netfix.model.table import Column
from netfix.proof.linear.basics import quickened, values_of

Flow = TypeVar("Flow", int, Number)


def prove_fit(repaired: Network | Model, original: Network | Model, result: Findings) -> None:
    """The two must have the same nodes and arcs, or the same decisions."""
    if not result.changes:
        return
    if isinstance(repaired, Model) and isinstance(original, Model):
        fits = _fits_model(repaired, original, result)
    else:
        assert isinstance(repaired, Network) and isinstance(original, Network)
        fits = (_fits_with_gains if original.has_gains else _fits_plain)(repaired, original, result)
    if not fits:
        raise SelfCheckError("the repair's flow does not fit the repaired network as it is read back")


def _eased(result: Findings) -> Number:
    """How far the flow may pass fixed bounds, since the tolerance lets that pass."""
    return sum(result.certificate.eased.values())


def _fits_plain(repaired: Network, original: Network, result: Findings) -> bool:
    assert result.arc_flows is not None and result.certificate.node_flows is not None
    flows, numerators = (result.arc_flows, result.certificate.node_flows), result.arc_flows.numerators
    compiled = vectors.is_compiled(numerators) and not vectors.is_wide(numerators)
    try:
        return _fits(repaired, original, *flows, _eased(result), compiled)
    except (vectors.TooLargeError, OverflowError):
        return _fits(repaired, original, *flows, _eased(result), compiled=False)


def _fits(repaired: Network, original: Network, on_arcs: Scaled, others: Scaled, eased: Number, compiled: bool) -> bool:
    before = build_circulation(original, compiled)
    after = build_circulation(repaired, compiled)
    scale = on_arcs.denominator
    flow = vectors.concat([vectors.convert(flows.numerators, compiled) for flows in (on_arcs, others)])
    flow[before.twins] = vectors.maximum(flow[before.twins], 0)
    far, first = vectors.magnitude(flow) * 2 + 1, before.first_link
    low, high = _whole(after.columns.lower, scale, far), -_whole(after.columns.upper, -scale, far)
    on_links = _on_links(before, after, flow[first:].tolist(), low[first:].tolist(), high[first:].tolist())
    flow = vectors.concat([flow[:first], vectors.make(on_links, compiled)])
    balance = vectors.sum_by(after.heads, flow, after.size) - vectors.sum_by(after.tails, flow, after.size)
    slack = int(eased * scale)
    return not ((abs(balance) > slack).any() or (flow < low - slack).any() or (flow > high + slack).any())


def _fits_with_gains(repaired: Network, original: Network, result: Findings) -> bool:
    before, after, fitted = build_circulation(original), build_circulation(repaired), result.certificate.fitted_flows
    form, first = network_form(after), before.first_link
    flow = quickened(fitted) if fitted else values_of(network_form(before), result)
    far = 2 * max(map(size_of, flow)) + 1
    lower, upper = form.bounds
    low, high = [max(bound, -far) for bound in lower[first:]], [min(bound, far) for bound in upper[first:]]
    flow[first:] = _on_links(before, after, flow[first:], low, high)
    misses = *form.imbalances(flow).values(), *form.moves(flow).values()
    return all(size_of(miss) <= _eased(result) for miss in misses)


def _fits_model(repaired: Model, original: Model, result: Findings) -> bool:
    """The decisions meet every constraint as it is now written, but for the last digit of a rounded equality."""
    fitted, form = result.certificate.fitted_flows, model_form(repaired)
    by_name = result.values or {}
    # A sheet's names hold its labels, which a repair can change. Its decisions keep their order.
    names = repaired.names[: repaired.decisions]
    decisions = quickened(map(by_name.__getitem__, names) if by_name.keys() == set(names) else by_name.values())
    if len(decisions) != repaired.decisions:
        return False
    values = decisions + form.bounds.floor[repaired.decisions : repaired.variables] + [0] * repaired.constraints
    for row, total in form.imbalances(values).items():
        values[repaired.variables + row] = total
    rounded = [size_of(change.new) for change in result.changes if change.bound == "value" and not fitted]
    spread = max(map(size_of, [1, *repaired.terms.coefficients.values]))
    slack = quick(sum(rounded) * spread * Fraction(1, 10 ** (original.digits - 1)) + _eased(result))
    return all(move <= slack for move in form.moves(values).values())


def _whole(column: Column[Amount], scale: int, far: int) -> Vector:
    """The values times the scale, rounded up and cut to plus or minus `far`."""

    def whole(value: Amount) -> int:
        if isinstance(value, float):
            return far if (value > 0) == (scale > 0) else -far
        return max(-far, min(math.ceil(value * scale), far))

    return column.integers(whole)


def _on_links(
    before: Circulation, after: Circulation, flows: list[Flow], low: list[Flow], high: list[Flow]
) -> list[Flow]:
    """What each node supplied, passed through and took, on the links that it has now."""
    old_roles, roles = before.link_roles(), after.link_roles()
    if old_roles == roles:
        return flows
    left: dict[tuple[int, str], Flow] = {}
    for role, flow in zip(old_roles, flows, strict=True):
        left[role] = left.get(role, 0) + flow
    for role, least in zip(roles, low, strict=True):
        left[role] = left.get(role, 0) - least
    shared_out = []
    for role, least, most in zip(roles, low, high, strict=True):
        extra = min(left[role], most - least)
        left[role] -= extra
        shared_out.append(least + extra)
    return shared_out
