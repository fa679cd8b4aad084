"""Proves the shortfall and the arithmetic of each bottleneck."""

from collections.abc import Sequence
from typing import NamedTuple

from netfix.base import vectors
from netfix.base.bounds import lower_of, upper_of
from netfix.base.exact import format_number, format_ratio
from netfix.base.vectors import Vector
from netfix.base.vectors.groups import Groups
from netfix.model.described import Bottlenecks
from netfix.model.listing import numbers_of
from netfix.model.normal import NormalForm
from netfix.model.results import Cut, Findings, Goal
from netfix.model.sets import CROSSED, KINDS, SHORTAGE, Cuts
from netfix.model.sites import by_side
from netfix.proof.claims import DisprovedError, require
from netfix.proof.flows.basics import (
    are_members,
    are_terms,
    gap_of,
    integers,
    net_inflow,
    nodes_of,
    require_each,
    require_equal,
    require_members,
    require_no_arc,
    scaled,
    true_terms,
)


def prove_shortfall(form: NormalForm, result: Findings) -> None:
    """A flow leaves no more than the shortfall unrouted, and a set allows no less."""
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


class Border(NamedTuple):
    """The lower bounds, or the upper bounds, that count on the sets' borders."""

    arcs: Vector
    # The set of each, from 0.
    owners: Vector


def _in_columns(form: NormalForm, cuts: Sequence[Cut]) -> Cuts:
    if not isinstance(cuts, Cuts):
        for cut in cuts:
            require_members(form, cut)
        kinds = vectors.like(form.tails, (KINDS.index(cut.kind) for cut in cuts))
        return Cuts(kinds, Groups.of(form.tails, [cut.members for cut in cuts]))
    return cuts


def borders_of(form: NormalForm, cuts: Cuts) -> list[Border]:
    """One for each side, in one pass over the arcs. The sets must not overlap."""
    none, is_crossed = len(cuts), (cuts.kinds == CROSSED)[cuts.members.owners]
    nodes, crossed = cuts.members.only(~is_crossed), cuts.members.only(is_crossed)
    distinct = vectors.count(vectors.mask(nodes.items, form.size))
    distinct += vectors.count(vectors.mask(crossed.items, len(form.tails)))
    require(distinct == len(cuts.members.items), "bottlenecks", "two of them overlap")
    label = vectors.full(form.tails, form.size, none)
    label[nodes.items] = nodes.owners
    is_short = vectors.concat([cuts.kinds == SHORTAGE, vectors.full(label, 1, False)])
    at_tail, at_head = label[form.tails], label[form.heads]
    crossing = vectors.nonzero(at_tail != at_head)
    at_tail, at_head = at_tail[crossing], at_head[crossing]

    found = []
    # Lower bounds count on arcs that leave a shortage or enter a surplus; upper bounds the other way round.
    for short_end, surplus_end in ((at_tail, at_head), (at_head, at_tail)):
        short, surplus = (
            vectors.nonzero(is_short[short_end]),
            vectors.nonzero(~is_short[surplus_end] & (surplus_end != none)),
        )
        arcs = [crossing[short], crossing[surplus], crossed.items]
        owners = [short_end[short], surplus_end[surplus], crossed.owners]
        found.append(Border(vectors.concat(arcs), vectors.concat(owners)))
    return found


def prove_bottlenecks(
    form: NormalForm, result: Findings, lower: Vector, upper: Vector, goal: Goal | None = None
) -> list[Border]:
    """With a goal the bounds are at their limits, and each must say what holds it there."""
    cuts, claims = _in_columns(form, result.certificate.sets), result.bottlenecks
    require(len(cuts) == len(claims), "bottlenecks", "they do not match the certificate's sets")
    require(cuts, "bottlenecks", "there must be some, since there is a shortfall")
    borders = lowers, uppers = borders_of(form, cuts)
    listed = vectors.nonzero(lower[lowers.arcs] != 0)
    owners = vectors.concat([lowers.owners[listed], uppers.owners])
    bounds = Groups.by_owner(vectors.concat([lower_of(lowers.arcs[listed]), upper_of(uppers.arcs)]), owners, len(cuts))
    pressure = by_side(bounds.items, lower, -upper)
    needs, allows = (
        vectors.sum_by(bounds.owners, vectors.maximum(side, 0), len(cuts)) for side in (pressure, -pressure)
    )
    require_each(needs > allows, "bottlenecks", "bottleneck {} is not violated")
    for field, sums in (("needs", needs), ("allows", allows), ("gap", needs - allows)):
        stated = numbers_of(claims, field, form.amount_scale)
        require_equal(stated, sums.tolist(), "bottlenecks", "bottleneck {} has sums that do not follow from its bounds")
    if isinstance(claims, Bottlenecks):
        holds = claims.faults.kinds is cuts.kinds and claims.faults.members is cuts.members
        holds = holds and claims.bounds.items.tolist() == bounds.items.tolist()
        require(holds and (claims.bounds.counts == bounds.counts).all(), "bottlenecks", "their borders are wrong")
        return borders

    terms = map(true_terms(form, bounds.items, lower, upper, goal).__getitem__, bounds.slices())
    for number, (claim, cut, truths) in enumerate(zip(claims, result.certificate.sets, terms, strict=True), 1):
        if claim.kind != cut.kind or not are_members(form.circulation, claim, nodes_of(form.circulation, cut)):
            raise DisprovedError("bottlenecks", f"bottleneck {number} is not the set in the certificate")
        if not are_terms(claim.bounds, truths):
            problem = "does not list the bounds on its border as the network has them"
            raise DisprovedError("bottlenecks", f"bottleneck {number} {problem}")
    return borders


def prove_cover(form: NormalForm, result: Findings) -> bool:
    """Whether the gaps add up to the shortfall or more. They must, unless the result never claimed so."""
    covers = sum(numbers_of(result.bottlenecks, "gap", form.amount_scale)) >= result.shortfall * form.amount_scale
    is_claimed = result.certificate.revision > 1 and not result.certificate.minimal
    require(covers or not is_claimed, "bottlenecks", "their gaps add up to less than the shortfall")
    return covers
