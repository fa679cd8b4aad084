"""Proves that a repair's flow fits the repaired network as it is now read.

A changed number can change more than its own bound: a derived bound follows it, and a 0 has no sign.
"""

import math
from collections import defaultdict

from netfix.base import vectors
from netfix.base.errors import SelfCheckError
from netfix.base.exact import Amount, Scaled
from netfix.base.vectors import Vector
from netfix.model.circulation import Circulation, build_circulation
from netfix.model.network import Network
from netfix.model.results import Findings
from netfix.model.table import Column


def prove_fit(repaired: Network, original: Network, result: Findings) -> None:
    """The two networks must have the same nodes and arcs."""
    assert result.arc_flows is not None and result.certificate.node_flows is not None
    flows = result.arc_flows, result.certificate.node_flows
    try:
        fits = _fits(repaired, original, *flows, compiled=vectors.is_compiled(result.arc_flows.numerators))
    except vectors.TooLargeError:
        fits = _fits(repaired, original, *flows, compiled=False)
    if not fits:
        raise SelfCheckError("the repair's flow does not fit the repaired network as it is read back")


def _fits(repaired: Network, original: Network, on_arcs: Scaled, on_nodes: Scaled, compiled: bool) -> bool:
    before, after, scale = (
        build_circulation(original, compiled),
        build_circulation(repaired, compiled),
        on_arcs.denominator,
    )
    far = max(vectors.magnitude(flows.numerators) for flows in (on_arcs, on_nodes)) * 2 + 1
    low, high = _whole(after.columns.lower, scale, far), -_whole(after.columns.upper, -scale, far)
    first = len(on_arcs)
    shared_out = _on_links(before, after, on_nodes.numerators.tolist(), low[first:].tolist(), high[first:].tolist())
    flow = vectors.concat([vectors.convert(on_arcs.numerators, compiled), vectors.make(shared_out, compiled)])
    balance = vectors.sum_by(after.heads, flow, after.size) - vectors.sum_by(after.tails, flow, after.size)
    return not (balance.any() or (flow < low).any() or (flow > high).any())


def _whole(column: Column[Amount], scale: int, far: int) -> Vector:
    """The values times the scale, rounded up and cut to plus or minus `far`."""

    def whole(value: Amount) -> int:
        if isinstance(value, float):
            return far if (value > 0) == (scale > 0) else -far
        return max(-far, min(math.ceil(value * scale), far))

    return column.integers(whole)


def _on_links(before: Circulation, after: Circulation, flows: list[int], low: list[int], high: list[int]) -> list[int]:
    """What each node supplied, passed through and took, on the links that it has now."""
    if [link.role for link in before.links] == [
        link.role for link in after.links
    ] and before.link_owners == after.link_owners:
        return flows
    left: dict[tuple[int, str], int] = defaultdict(int)
    for link, node, flow in zip(before.links, before.link_owners, flows, strict=True):
        left[node, link.role] += flow
    roles = [(node, link.role) for link, node in zip(after.links, after.link_owners, strict=True)]
    for role, least in zip(roles, low, strict=True):
        left[role] -= least
    shared_out = []
    for role, least, most in zip(roles, low, high, strict=True):
        extra = min(left[role], most - least)
        left[role] -= extra
        shared_out.append(least + extra)
    return shared_out
