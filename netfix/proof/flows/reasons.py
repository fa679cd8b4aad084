"""Proves the reasons in linear time, however deep they nest."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from netfix.base import vectors
from netfix.base.bounds import UPPER, lower_of, owner_of, side_of, upper_of
from netfix.base.vectors import Vector
from netfix.base.vectors.groups import Groups
from netfix.model.described import Reasons
from netfix.model.listing import numbers_of
from netfix.model.normal import NormalForm
from netfix.model.results import Cut, Findings, Goal, Nesting, Reason
from netfix.model.sets import CROSSED, KINDS, SHORTAGE
from netfix.model.sites import by_side
from netfix.proof.claims import DisprovedError, require
from netfix.proof.flows.basics import (
    are_members,
    are_terms,
    border,
    integers,
    references,
    require_each,
    require_equal,
    require_no_arc,
    scaled,
    true_terms,
)

_OTHER_SET = "reason {} is not the set in the certificate"


class _Tree(NamedTuple):
    """The sets, with one more at the end that holds them all. A set's descendants are numbered first..last."""

    innermost: Vector
    parents: Vector
    levels: Vector
    first: Vector
    last: Vector


def prove_reasons(form: NormalForm, result: Findings, goal: Goal, flow: Vector, changed: Vector) -> bool:
    """Whether the result has reasons. `changed` is the bound of each change."""
    nesting = result.certificate.nesting
    if goal.objective != "total" or (nesting is None and result.certificate.revision == 1):
        claimed = result.reasons or result.at_limits or references(form, result.changes, "reason", 0).any()
        require(not claimed, "reasons", "a result of this kind has none")
        return False
    if nesting is None or len(nesting.subjects) != len(result.reasons):
        raise DisprovedError("reasons", "they do not match the certificate's sets")
    potentials = integers(form, result.certificate.potentials, form.price_scale, form.size, "potentials")
    tree = _level_tree(form, nesting, potentials)
    needs, allows = _border_sums(form, tree, potentials)
    crossings, at_limits = _crossings_and_limits(form, flow, potentials)
    kinds, subjects = _subjects(form, result.reasons, nesting, crossings)
    is_crossed = kinds == CROSSED
    sets, arcs = vectors.where(is_crossed, len(tree.parents), subjects), vectors.where(is_crossed, subjects, 0)

    low, high = form.lower[arcs], form.upper[arcs]
    needs = vectors.where(is_crossed, vectors.maximum(low, 0) + vectors.maximum(-high, 0), needs[sets])
    allows = vectors.where(is_crossed, vectors.maximum(-low, 0) + vectors.maximum(high, 0), allows[sets])
    outer = vectors.concat([tree.parents, vectors.full(sets, 1, len(tree.parents))])[sets]
    rises = tree.levels[sets] - tree.levels[outer]
    prices = vectors.where(is_crossed, crossings[arcs], vectors.where(kinds == SHORTAGE, rises, -rises))
    wrong = "reasons", "the sums or the price of reason {} do not follow from the network"
    require_each((needs > allows) & (prices > 0), *wrong)
    for field, truths in (("needs", needs), ("allows", allows), ("gap", needs - allows)):
        require_equal(numbers_of(result.reasons, field, form.amount_scale), truths.tolist(), *wrong)
    require_equal(numbers_of(result.reasons, "price", form.price_scale), prices.tolist(), *wrong)
    unit, total = form.amount_scale * form.price_scale, vectors.dot(needs - allows, prices)
    require(scaled(result.at_limits, unit) == at_limits, "reasons", "at_limits does not follow from the potentials")
    require(total - at_limits == scaled(result.penalty or 0, unit), "reasons", "they do not add up to the penalty")

    holder = _holders(tree, sets)
    within = references(form, result.reasons, "within", len(sets))
    require_each(within == holder[outer], "reasons", _OTHER_SET)
    _prove_members(form, result.reasons, kinds, subjects, holder[tree.innermost], potentials)
    _prove_answers(form, result, tree, kinds, subjects, changed)
    if not isinstance(result.reasons, Reasons):
        _prove_listed_bounds(form, result.reasons, tree, subjects)
    return True


def _subjects(
    form: NormalForm, reasons: Sequence[Reason], nesting: Nesting, crossings: Vector
) -> tuple[Vector, Vector]:
    """The kind of each reason, and its set or its arc. No two have the same."""
    if isinstance(reasons, Reasons):
        kinds = reasons.kinds
    else:
        kinds = vectors.like(form.tails, (KINDS.index(reason.kind) for reason in reasons))
    subjects, is_crossed = _clamped(form, nesting.subjects), kinds == CROSSED
    no_set = "reasons", "reason {} is no set of the potentials"
    require_each(
        (subjects >= 0) & (subjects < vectors.where(is_crossed, len(crossings), len(nesting.parents))), *no_set
    )
    keys = vectors.where(is_crossed, subjects + len(nesting.parents), subjects)
    require_each(vectors.tally(keys, len(nesting.parents) + len(crossings))[keys] == 1, *no_set)
    return kinds, subjects


def _clamped(form: NormalForm, numbers: list[int]) -> Vector:
    """Numbers that are far out of range stay out of range, but fit."""
    try:
        return vectors.like(form.tails, numbers)
    except vectors.TooLargeError:
        return vectors.like(form.tails, (max(-2, min(number, vectors.SAFE)) for number in numbers))


def _level_tree(form: NormalForm, nesting: Nesting, potentials: Vector) -> _Tree:
    innermost = _clamped(form, nesting.homes)
    parents = _clamped(form, nesting.parents)
    count = len(nesting.parents)
    sound = len(innermost) == form.size and ((innermost >= -1) & (innermost < count)).all()
    sound = sound and vectors.mask(innermost + 1, count + 1).all()
    sound = sound and ((parents >= -1) & (parents < vectors.counting(parents, count))).all()
    require(sound, "reasons", "the certificate's sets are not of this network")
    innermost = innermost % (count + 1)
    parents = parents % (count + 1)
    levels = vectors.zeros(potentials, count + 1)
    levels[innermost] = potentials
    own, outer = levels[:count], levels[parents]
    rises = (((outer >= 0) & (own > outer)) | ((outer <= 0) & (own < outer))).all()
    is_level = (levels[innermost] == potentials).all() and levels[count] == potentials[form.circulation.outside] == 0
    require(rises and is_level, "reasons", "the certificate's sets are not level sets of the potentials")
    sizes = _summed_outwards(vectors.full(innermost, count + 1, 1), parents)
    first, taken = [0] * (count + 1), [1] * (count + 1)
    for index, (parent, size) in enumerate(zip(parents.tolist(), sizes.tolist(), strict=False)):
        first[index] = first[parent] + taken[parent]
        taken[parent] += size
    firsts, sizes[count] = vectors.like(innermost, first), count + 1
    return _Tree(innermost, parents, levels, firsts, firsts + sizes - 1)


def _summed_outwards(values: Vector, parents: Vector) -> Vector:
    """Each set's value and those of the sets inside it. The one that holds them all counts just itself."""
    inner, totals = vectors.nonzero(parents < len(parents))[::-1], values.tolist()
    for index, parent in zip(inner.tolist(), parents[inner].tolist(), strict=True):
        totals[parent] += totals[index]
    return vectors.like(values, totals)


def _border_sums(form: NormalForm, tree: _Tree, potentials: Vector) -> tuple[Vector, Vector]:
    """Each arc is counted at the innermost sets of its ends, and taken off twice at the set in which they meet."""
    count, first, last = len(tree.parents), tree.first, tree.last
    arcs = vectors.nonzero(tree.innermost[form.tails] != tree.innermost[form.heads])
    tails, heads = form.tails[arcs], form.heads[arcs]
    at_tail, at_head = tree.innermost[tails], tree.innermost[heads]
    tail_holds = (first[at_tail] < first[at_head]) & (first[at_head] <= last[at_tail])
    head_holds = (first[at_head] < first[at_tail]) & (first[at_tail] <= last[at_head])
    apart = vectors.full(arcs, len(form.tails), False)
    apart[arcs] = ~(tail_holds | head_holds) & ((potentials[tails] > 0) == (potentials[heads] > 0))
    require_no_arc(form, apart, "reasons", "it joins two sets of one kind, and neither holds the other")
    meeting = vectors.where(tail_holds, at_tail, vectors.where(head_holds, at_head, count))
    pressure = vectors.where(potentials[heads] > potentials[tails], -form.upper[arcs], form.lower[arcs])
    sums = []
    for terms in (vectors.maximum(pressure, 0), vectors.maximum(-pressure, 0)):
        at_ends = vectors.sum_by(at_tail, terms, count + 1) + vectors.sum_by(at_head, terms, count + 1)
        sums.append(_summed_outwards(at_ends - vectors.sum_by(meeting, terms, count + 1) * 2, tree.parents))
    return sums[0], sums[1]


def _crossings_and_limits(form: NormalForm, flow: Vector, potentials: Vector) -> tuple[Vector, int]:
    """The price of each crossing, and what the moved bounds bear beyond their own prices."""
    tension = potentials[form.heads] - potentials[form.tails]
    on_lower, on_upper = vectors.maximum(-tension, 0), vectors.maximum(tension, 0)
    lacking = vectors.where(flow < form.lower, form.down - on_lower, 0)
    lacking = vectors.maximum(vectors.maximum(lacking, vectors.where(flow > form.upper, form.up - on_upper, 0)), 0)
    at_limits = vectors.dot(vectors.maximum(form.lower - flow, 0), on_lower + lacking - form.down)
    at_limits += vectors.dot(vectors.maximum(flow - form.upper, 0), on_upper + lacking - form.up)
    return lacking, at_limits


def _holders(tree: _Tree, sets: Vector) -> Vector:
    """For each set its reason, from 1. One that is no reason counts as part of the set around it."""
    holder = vectors.full(sets, len(tree.parents) + 1, 0)
    holder[sets] = vectors.counting(sets, len(sets)) + 1
    holder[len(tree.parents)] = 0
    untold, numbers = vectors.nonzero(holder[:-1] == 0), holder.tolist()
    for index, parent in zip(untold.tolist(), tree.parents[untold].tolist(), strict=True):
        numbers[index] = numbers[parent]
    return vectors.like(sets, numbers)


def _prove_members(
    form: NormalForm, reasons: Sequence[Reason], kinds: Vector, subjects: Vector, reason_of: Vector, potentials: Vector
) -> None:
    circulation, inlets = form.circulation, form.circulation.exit_owners
    exits = vectors.counting(inlets, len(inlets)) + (circulation.outside + 1)
    at_inlet, at_exit = potentials[inlets], potentials[exits]
    nested = vectors.nonzero(((at_inlet > 0) & (at_exit > 0)) | ((at_inlet < 0) & (at_exit < 0)))
    reason_of[vectors.where(abs(at_inlet) < abs(at_exit), inlets, exits)[nested]] = 0
    if isinstance(reasons, Reasons):
        holds = (reasons.reason_of == reason_of).all() and (reasons.subjects == subjects).all()
        return require(holds, "reasons", "they are not the sets in the certificate")
    inside = vectors.nonzero(reason_of)
    members = Groups.by_owner(inside, reason_of[inside] - 1, len(reasons)).lists()
    for index in vectors.nonzero(kinds == CROSSED).tolist():
        members[index] = circulation.ends_of(int(subjects[index]))
    return require_each(
        vectors.flags(kinds, map(partial(are_members, circulation), reasons, members)), "reasons", _OTHER_SET
    )


def _prove_listed_bounds(form: NormalForm, reasons: Sequence[Reason], tree: _Tree, subjects: Vector) -> None:
    """Under --since a reason lists the bounds on its border. Each such list takes a pass over the arcs."""
    places = tree.first[tree.innermost]
    for number, (reason, subject) in enumerate(zip(reasons, subjects.tolist(), strict=True), 1):
        if reason.bounds is None:
            continue
        members = [subject]
        if reason.kind != "crossed":
            members = vectors.nonzero((places >= tree.first[subject]) & (places <= tree.last[subject])).tolist()
        pressing, holding = border(form, Cut(reason.kind, members))
        bounds = vectors.concat([lower_of(pressing[vectors.nonzero(form.lower[pressing])]), upper_of(holding)])
        holds = are_terms(reason.bounds, true_terms(form, bounds, form.lower, form.upper, None))
        require(holds, "reasons", f"reason {number} does not list the bounds on its border")


def _prove_answers(
    form: NormalForm, result: Findings, tree: _Tree, kinds: Vector, subjects: Vector, changed: Vector
) -> None:
    numbers = references(form, result.changes, "reason", len(kinds))
    holds = (numbers == 0) & (by_side(changed, form.down, form.up) == 0)
    named = vectors.nonzero(numbers > 0)
    bounds, kinds, subjects = changed[named], kinds[numbers[named] - 1], subjects[numbers[named] - 1]
    sets = vectors.where(kinds == CROSSED, 0, subjects)

    def is_inside(ends: Vector) -> Vector:
        place = tree.first[tree.innermost[ends[owner_of(bounds)]]]
        return (tree.first[sets] <= place) & (place <= tree.last[sets])

    at_tail, at_head = is_inside(form.tails), is_inside(form.heads)
    # An upper bound counts where it enters a shortage or leaves a surplus.
    on_border = (at_tail != at_head) & (at_head == ((kinds == SHORTAGE) == (side_of(bounds) == UPPER)))
    holds[named] = vectors.where(kinds == CROSSED, subjects == owner_of(bounds), on_border)
    require_each(holds, "reasons", "change {} does not lie on the border of the reason that it names")
