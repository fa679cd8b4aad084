"""Proves the shortfall and the arithmetic of each bottleneck."""

from itertools import repeat
from typing import NamedTuple

from netfix.base import vectors
from netfix.base.exact import format_number, format_ratio
from netfix.base.vectors import Vector
from netfix.model.normal import NormalForm
from netfix.model.results import Cut, Findings, Goal, Term
from netfix.model.sites import addresses
from netfix.proof.basics import (
    DisprovedError,
    address_of,
    are_members,
    are_same,
    gap_of,
    holders,
    integers,
    net_inflow,
    nodes_of,
    require,
    require_members,
    require_no_arc,
    scaled,
    stated_amounts,
)


def prove_shortfall(form: NormalForm, result: Findings) -> bool:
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


class Border(NamedTuple):
    """The lower bounds, or the upper bounds, that count on the sets' borders."""

    arcs: Vector
    # The set of each, from 0.
    owners: Vector


def borders_of(form: NormalForm, cuts: list[Cut]) -> list[Border]:
    """One for each side, in one pass over the arcs. The sets must not overlap."""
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
    repeats = len(set(members)) < len(members) or len(set(crossed.values())) < len(crossed)
    require(not repeats, "bottlenecks", "two of them overlap")
    label = vectors.full(form.tails, form.size, none)
    label[vectors.like(label, members)] = vectors.like(label, labels)
    is_short = vectors.like(label, [*(cut.kind == "shortage" for cut in cuts), False]) != 0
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
        arcs = [crossing[short], crossing[surplus], vectors.like(label, crossed.values())]
        owners = [short_end[short], surplus_end[surplus], vectors.like(label, crossed)]
        found.append(Border(vectors.concat(arcs), vectors.concat(owners)))
    return found


def prove_bottlenecks(
    form: NormalForm, result: Findings, lower: Vector, upper: Vector, goal: Goal | None = None
) -> list[Border]:
    """With a goal the bounds are at their limits, and each must say what holds it there."""
    cuts, count = result.certificate.sets, len(result.bottlenecks)
    require(len(cuts) == count, "bottlenecks", "they do not match the certificate's sets")
    require(bool(cuts) == bool(result.shortfall), "bottlenecks", "there must be some exactly when there is a shortfall")
    borders = borders_of(form, cuts)
    needs = allows = vectors.full(lower, count, 0)
    terms: list[list[tuple[object, ...]]] = [[] for _ in cuts]
    for side, (arcs, owners) in enumerate(borders):
        bound = upper if side else lower
        if not side:
            listed = vectors.nonzero(lower[arcs])
            arcs, owners = arcs[listed], owners[listed]
        pressure = -upper[arcs] if side else lower[arcs]
        needs = needs + vectors.sum_by(owners, vectors.maximum(pressure, 0), count)
        allows = allows + vectors.sum_by(owners, vectors.maximum(-pressure, 0), count)
        facts = zip(
            addresses(form.circulation, arcs, side),
            stated_amounts(form, arcs, bound[arcs]),
            (pressure > 0).tolist(),
            holders(form, goal, arcs, side, bound) if goal else repeat(None),
            strict=False,
        )
        for owner, term in zip(owners.tolist(), facts, strict=True):
            terms[owner].append(term)

    rows = zip(result.bottlenecks, cuts, needs.tolist(), allows.tolist(), terms, strict=True)
    for number, (bottleneck, cut, need, allowed, true_terms) in enumerate(rows, 1):
        claimed = [scaled(value, form.amount_scale) for value in (bottleneck.needs, bottleneck.allows, bottleneck.gap)]
        if need <= allowed:
            problem = "is not violated"
        elif claimed != [need, allowed, need - allowed]:
            problem = "has sums that do not follow from its bounds"
        elif bottleneck.kind != cut.kind or not are_members(
            form.circulation, bottleneck, nodes_of(form.circulation, cut)
        ):
            problem = "is not the set in the certificate"
        elif not are_same(list(map(_claim, bottleneck.bounds)), true_terms):
            problem = "does not list the bounds on its border as the network has them"
        else:
            continue
        raise DisprovedError("bottlenecks", f"bottleneck {number} {problem}")
    return borders


def _claim(term: Term) -> tuple[object, ...]:
    return address_of(term), term.value, term.adds_to == "needs", term.held_by


def prove_cover(result: Findings) -> bool:
    """Whether the gaps add up to the shortfall or more. They must, unless the result never claimed so."""
    covers = sum(bottleneck.gap for bottleneck in result.bottlenecks) >= result.shortfall
    is_claimed = result.certificate.revision > 1 and not result.certificate.minimal
    require(covers or not is_claimed, "bottlenecks", "their gaps add up to less than the shortfall")
    return covers
