"""Proves that a repair's flow fits the repaired network as it is now read.

A changed number can change more than its own bound: a derived bound follows it, and a 0 has no sign.
"""

import math
from operator import le
from typing import TypeVar

from netfix.base import vectors
from netfix.base.errors import SelfCheckError
from netfix.base.exact import Amount, Scaled
from netfix.base.rational import Rational, rationals
from netfix.base.vectors import Vector
from netfix.model.circulation import Circulation, build_circulation
from netfix.model.linear import linear_form
from netfix.model.network import Network
from netfix.model.results import Findings
from netfix.model.table import Column
from netfix.proof.gains import imbalances, whole_flow

Flow = TypeVar("Flow", int, Rational)


def prove_fit(repaired: Network, original: Network, result: Findings) -> None:
    """The two networks must have the same nodes and arcs."""
    assert result.arc_flows is not None and result.certificate.node_flows is not None
    flows = result.arc_flows, result.certificate.node_flows
    numerators = result.arc_flows.numerators
    if original.has_gains:
        fits = _fits_with_gains(build_circulation(repaired), build_circulation(original), result)
    else:
        try:
            fits = _fits(
                repaired, original, *flows, compiled=vectors.is_compiled(numerators) and not vectors.is_wide(numerators)
            )
        except (vectors.TooLargeError, OverflowError):
            fits = _fits(repaired, original, *flows, compiled=False)
    if not fits:
        raise SelfCheckError("the repair's flow does not fit the repaired network as it is read back")


def _fits(repaired: Network, original: Network, on_arcs: Scaled, others: Scaled, compiled: bool) -> bool:
    before, after, scale = (
        build_circulation(original, compiled),
        build_circulation(repaired, compiled),
        on_arcs.denominator,
    )
    flow = vectors.concat([vectors.convert(flows.numerators, compiled) for flows in (on_arcs, others)])
    flow[before.twins] = vectors.maximum(flow[before.twins], 0)
    far, first = vectors.magnitude(flow) * 2 + 1, before.first_link
    low, high = _whole(after.columns.lower, scale, far), -_whole(after.columns.upper, -scale, far)
    on_links = _on_links(before, after, flow[first:].tolist(), low[first:].tolist(), high[first:].tolist())
    flow = vectors.concat([flow[:first], vectors.make(on_links, compiled)])
    balance = vectors.sum_by(after.heads, flow, after.size) - vectors.sum_by(after.tails, flow, after.size)
    return not (balance.any() or (flow < low).any() or (flow > high).any())


def _fits_with_gains(after: Circulation, before: Circulation, result: Findings) -> bool:
    form, first, fitted = linear_form(after), before.first_link, result.certificate.fitted_flows
    flow = rationals(fitted) if fitted else whole_flow(before, result)
    far = 2 * max(map(abs, flow)) + 1
    low, high = [max(bound, -far) for bound in form.lower[first:]], [min(bound, far) for bound in form.upper[first:]]
    flow[first:] = _on_links(before, after, flow[first:], low, high)
    return not any(imbalances(form, flow)) and all(map(le, form.lower, flow)) and all(map(le, flow, form.upper))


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
