"""Proves the shortfall and the arithmetic of each bottleneck."""

from netfix import vectors
from netfix.exact import Number, format_number, format_ratio, size_of
from netfix.normal import NormalForm
from netfix.proof.basics import (
    DisprovedError,
    gap_of,
    integers,
    net_inflow,
    require,
    require_members,
    require_no_arc,
    scaled,
)
from netfix.results import Bottleneck, Cut, Result
from netfix.vectors import Vector


def prove_shortfall(form: NormalForm, result: Result) -> bool:
    """A flow leaves no more than the shortfall unrouted, and a set allows no less. Returns whether it is above 0."""
    certificate = result.certificate
    flow = integers(form, certificate.check_flows, form.amount_scale, len(form.tails), "check flows")
    low, high = vectors.minimum(form.lower, form.upper), vectors.maximum(form.lower, form.upper)
    require_no_arc(form, (flow < low) | (flow > high), "shortfall", "the check's flow is outside its bounds")
    unrouted = vectors.total(vectors.maximum(net_inflow(form, flow), 0))
    forced = gap_of(form, certificate.check_cut, low, high) if certificate.check_cut else 0
    require(forced == unrouted, "shortfall", "the check's flow does not balance, and no violated set accounts for it")
    shortfall = unrouted + vectors.total(high - form.upper)
    claimed = scaled(result.shortfall, form.amount_scale)
    if claimed != shortfall:
        truth = format_ratio(shortfall, form.amount_scale)
        raise DisprovedError("shortfall", f"it is {truth}, not {format_number(result.shortfall)}")
    return shortfall > 0


def prove_bottlenecks(form: NormalForm, result: Result, lower: Vector, upper: Vector) -> None:
    cuts, count = result.certificate.sets, len(result.bottlenecks)
    require(len(cuts) == count, "bottlenecks", "they do not match the certificate's sets")
    require(bool(cuts) == bool(result.shortfall), "bottlenecks", "there must be some exactly when there is a shortfall")
    if not cuts:
        return
    sums = _border_sums(form, cuts, lower, upper)
    for number, (bottleneck, cut, needs, allows) in enumerate(zip(result.bottlenecks, cuts, *sums, strict=False), 1):
        claimed = [scaled(value, form.amount_scale) for value in (bottleneck.needs, bottleneck.allows, bottleneck.gap)]
        require(needs > allows, "bottlenecks", f"bottleneck {number} is not violated")
        holds = claimed == [needs, allows, needs - allows] and _terms_add_up(bottleneck)
        require(holds, "bottlenecks", f"the sums of bottleneck {number} do not follow from its bounds")
        named = bottleneck.kind == cut.kind and set(bottleneck.nodes) == _names(form, cut)
        require(named, "bottlenecks", f"bottleneck {number} is not the set in the certificate")


def _terms_add_up(bottleneck: Bottleneck) -> bool:
    sums: dict[str, Number] = {"needs": 0, "allows": 0}
    for term in bottleneck.bounds:
        sums[term.adds_to] += size_of(term.value)
    return sums == {"needs": bottleneck.needs, "allows": bottleneck.allows}


def _names(form: NormalForm, cut: Cut) -> set[object]:
    circulation, names = form.circulation, form.network.names
    nodes = [int(ends[cut.members[0]]) for ends in (form.tails, form.heads)] if cut.kind == "crossed" else cut.members
    if max(nodes) < circulation.outside:
        return set(map(names.__getitem__, nodes))
    return {names[circulation.owner(node)] for node in nodes if node != circulation.outside}


def _border_sums(form: NormalForm, cuts: list[Cut], lower: Vector, upper: Vector) -> tuple[list[int], list[int]]:
    """What each set needs and what it is allowed, in one pass over the arcs. The sets must not overlap."""
    none = len(cuts)
    members: list[int] = []
    labels: list[int] = []
    crossed: dict[int, int] = {}
    for index, cut in enumerate(cuts):
        require_members(form, cut)
        if cut.kind == "crossed":
            crossed[index] = cut.members[0]
        else:
            members += cut.members
            labels += [index] * len(cut.members)
    require(len(set(members)) == len(members), "bottlenecks", "two of them overlap")
    label = vectors.full(lower, form.size, none)
    label[vectors.like(lower, members)] = vectors.like(lower, labels)
    is_short = vectors.like(lower, [*(cut.kind == "shortage" for cut in cuts), False]) != 0
    at_tail, at_head = label[form.tails], label[form.heads]

    needs, allows = vectors.full(lower, none + 1, 0), vectors.full(lower, none + 1, 0)
    crossing = at_tail != at_head
    for owner, leaves in ((at_tail, True), (at_head, False)):
        arcs = vectors.nonzero(crossing & (owner != none))
        pressure = vectors.where(is_short[owner[arcs]] == leaves, lower[arcs], -upper[arcs])
        needs = needs + vectors.sum_by(owner[arcs], vectors.maximum(pressure, 0), none + 1)
        allows = allows + vectors.sum_by(owner[arcs], vectors.maximum(-pressure, 0), none + 1)
    for index, arc in crossed.items():
        pressures = int(lower[arc]), -int(upper[arc])
        needs[index], allows[index] = sum(max(p, 0) for p in pressures), sum(max(-p, 0) for p in pressures)
    return needs.tolist(), allows.tolist()
