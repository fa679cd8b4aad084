"""Proves the reasons in linear time, however deep they nest."""

from typing import NamedTuple

from netfix.base import vectors
from netfix.base.vectors import Vector
from netfix.model.normal import NormalForm
from netfix.model.results import Findings, Goal, Nesting
from netfix.proof.basics import DisprovedError, are_members, integers, require, require_no_arc, scaled


class _Tree(NamedTuple):
    """The sets, with one more at the end that holds them all. A set's descendants are numbered first..last."""

    homes: Vector
    parents: list[int]
    levels: list[int]
    first: list[int]
    last: list[int]


def prove_reasons(form: NormalForm, result: Findings, goal: Goal, flow: Vector, changed: list[int]) -> bool:
    """Whether the result has reasons. `changed` is the bound of each change."""
    nesting = result.certificate.nesting
    if goal.objective != "total" or not result.shortfall or (nesting is None and result.certificate.revision == 1):
        claimed = result.reasons or result.at_limits or any(change.reason is not None for change in result.changes)
        require(not claimed, "reasons", "a result of this kind has none")
        return False
    if nesting is None or len(nesting.subjects) != len(result.reasons):
        raise DisprovedError("reasons", "they do not match the certificate's sets")
    potentials = integers(form, result.certificate.potentials, form.price_scale, form.size, "potentials")
    tree = _level_tree(form, nesting, potentials)
    needs, allows = _border_sums(form, tree, potentials)
    crossed, at_limits = _crossed_and_limits(form, flow, potentials)

    position, total = [0] * len(tree.levels), 0
    for number, (reason, subject) in enumerate(zip(result.reasons, nesting.subjects, strict=True), 1):
        if reason.kind == "crossed" and subject in crossed:
            pressures = int(form.lower[subject]), -int(form.upper[subject])
            need, allowed = sum(max(term, 0) for term in pressures), sum(max(-term, 0) for term in pressures)
            price = crossed.pop(subject)
        elif reason.kind != "crossed" and 0 <= subject < len(tree.parents) and not position[subject]:
            position[subject], level = number, tree.levels[subject]
            need, allowed = needs[subject], allows[subject]
            price = (level - tree.levels[tree.parents[subject]]) * (1 if reason.kind == "shortage" else -1)
        else:
            raise DisprovedError("reasons", f"reason {number} is no set of the potentials")
        stated = scaled(reason.needs, form.amount_scale), scaled(reason.allows, form.amount_scale)
        holds = stated == (need, allowed) and reason.gap == reason.needs - reason.allows > 0
        if not holds or not scaled(reason.price, form.price_scale) == price > 0:
            raise DisprovedError("reasons", f"the sums or the price of reason {number} do not follow from the network")
        total += (need - allowed) * price
    unit = form.amount_scale * form.price_scale
    require(scaled(result.at_limits, unit) == at_limits, "reasons", "at_limits does not follow from the potentials")
    require(total - at_limits == scaled(result.penalty or 0, unit), "reasons", "they do not add up to the penalty")
    _prove_members(form, result, nesting, tree, position, potentials)
    _prove_answers(form, result, nesting, tree, changed)
    return True


def _level_tree(form: NormalForm, nesting: Nesting, potentials: Vector) -> _Tree:
    count = len(nesting.parents)
    in_range = len(nesting.homes) == form.size and set(nesting.homes) == set(range(-1, count))
    in_order = all(-1 <= parent < index for index, parent in enumerate(nesting.parents))
    require(in_range and in_order, "reasons", "the certificate's sets are not of this network")
    homes = vectors.like(potentials, nesting.homes) % (count + 1)
    by_set = vectors.full(homes, count + 1, 0)
    by_set[homes] = potentials
    levels, parents = by_set.tolist(), [parent % (count + 1) for parent in nesting.parents]
    rises = all(0 <= levels[up] < level or level < levels[up] <= 0 for level, up in zip(levels, parents, strict=False))
    is_level = (by_set[homes] == potentials).all() and levels[count] == potentials[form.circulation.outside] == 0
    require(rises and is_level, "reasons", "the certificate's sets are not level sets of the potentials")
    sizes, first, taken = [1] * (count + 1), [0] * (count + 1), [1] * (count + 1)
    for index in reversed(range(count)):
        sizes[parents[index]] += sizes[index]
    for index, parent in enumerate(parents):
        first[index] = first[parent] + taken[parent]
        taken[parent] += sizes[index]
    return _Tree(homes, parents, levels, first, [start + size - 1 for start, size in zip(first, sizes, strict=True)])


def _border_sums(form: NormalForm, tree: _Tree, potentials: Vector) -> tuple[list[int], list[int]]:
    """Each arc is counted at the homes of its ends, and taken off twice at the set in which they meet."""
    count, first, last = len(tree.parents), vectors.like(potentials, tree.first), vectors.like(potentials, tree.last)
    arcs = vectors.nonzero(tree.homes[form.tails] != tree.homes[form.heads])
    tails, heads = form.tails[arcs], form.heads[arcs]
    at_tail, at_head = tree.homes[tails], tree.homes[heads]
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
        totals = (at_ends - vectors.sum_by(meeting, terms, count + 1) * 2).tolist()
        for index in reversed(range(count)):
            totals[tree.parents[index]] += totals[index]
        sums.append(totals)
    return sums[0], sums[1]


def _crossed_and_limits(form: NormalForm, flow: Vector, potentials: Vector) -> tuple[dict[int, int], int]:
    """The price of each crossing, and what the moved bounds bear beyond their own prices."""
    tension = potentials[form.heads] - potentials[form.tails]
    on_lower, on_upper = vectors.maximum(-tension, 0), vectors.maximum(tension, 0)
    lacking = vectors.where(flow < form.lower, form.down - on_lower, 0)
    lacking = vectors.maximum(vectors.maximum(lacking, vectors.where(flow > form.upper, form.up - on_upper, 0)), 0)
    at_limits = vectors.dot(vectors.maximum(form.lower - flow, 0), on_lower + lacking - form.down)
    at_limits += vectors.dot(vectors.maximum(flow - form.upper, 0), on_upper + lacking - form.up)
    arcs = vectors.nonzero(lacking)
    return dict(zip(arcs.tolist(), lacking[arcs].tolist(), strict=True)), at_limits


def _prove_members(
    form: NormalForm, result: Findings, nesting: Nesting, tree: _Tree, position: list[int], potentials: Vector
) -> None:
    """A set that is no reason counts as part of the one around it."""
    circulation, holder = form.circulation, position.copy()
    for index, parent in enumerate(tree.parents):
        holder[index] = position[index] or holder[parent]
    reason_of = vectors.like(potentials, holder)[tree.homes]
    for exit_node, inlet in enumerate(circulation.exit_owners, circulation.outside + 1):
        at_inlet, at_exit = int(potentials[inlet]), int(potentials[exit_node])
        if at_inlet * at_exit > 0:
            reason_of[inlet if abs(at_inlet) < abs(at_exit) else exit_node] = 0
    members: list[list[int]] = [[] for _ in range(len(result.reasons) + 1)]
    inside = vectors.nonzero(reason_of)
    for node, number in zip(inside.tolist(), reason_of[inside].tolist(), strict=True):
        members[number].append(node)
    for number, (reason, subject) in enumerate(zip(result.reasons, nesting.subjects, strict=True), 1):
        is_crossed = reason.kind == "crossed"
        nodes = circulation.ends_of(subject) if is_crossed else members[number]
        within = None if is_crossed else holder[tree.parents[subject]] or None
        if reason.within != within or not are_members(circulation, reason, nodes):
            raise DisprovedError("reasons", f"reason {number} is not the set in the certificate")


def _prove_answers(form: NormalForm, result: Findings, nesting: Nesting, tree: _Tree, changed: list[int]) -> None:
    arcs = vectors.like(form.tails, changed) // 2
    at_tails, at_heads = (tree.homes[ends[arcs]].tolist() for ends in (form.tails, form.heads))
    for number, (change, bound, tail, head) in enumerate(
        zip(result.changes, changed, at_tails, at_heads, strict=True), 1
    ):
        if change.reason is None or not 0 < change.reason <= len(result.reasons):
            holds = change.reason is None and not change.penalty
        elif (kind := result.reasons[change.reason - 1].kind) == "crossed":
            holds = nesting.subjects[change.reason - 1] == bound // 2
        else:
            # An upper bound counts where it enters a shortage or leaves a surplus.
            inner, outer = (head, tail) if (kind == "shortage") == bool(bound % 2) else (tail, head)
            first, last = (
                tree.first[nesting.subjects[change.reason - 1]],
                tree.last[nesting.subjects[change.reason - 1]],
            )
            holds = first <= tree.first[inner] <= last and not first <= tree.first[outer] <= last
        if not holds:
            raise DisprovedError("reasons", f"change {number} does not lie on the border of the reason that it names")
