"""Arithmetic on the normal form that every part of its proof uses."""

from collections.abc import Sequence
from itertools import repeat, zip_longest
from operator import attrgetter, eq

from netfix.base import vectors
from netfix.base.bounds import owner_of, side_of
from netfix.base.exact import Number, Scaled
from netfix.base.vectors import Vector
from netfix.base.vectors.groups import Groups
from netfix.model.circulation import Circulation
from netfix.model.listing import Listing
from netfix.model.normal import NormalForm
from netfix.model.results import Bottleneck, Cut, Goal, Reason, Term
from netfix.model.sites import addresses, arc_name, as_stated, by_side
from netfix.model.table import FIXED
from netfix.proof.claims import DisprovedError, are_same, require


def require_no_arc(form: NormalForm, broken: Vector, condition: str, reason: str) -> None:
    if broken.any():
        raise DisprovedError(condition, f"{arc_name(form.circulation, int(vectors.nonzero(broken)[0]))}: {reason}")


def require_each(holds: Vector, condition: str, reason: str) -> None:
    """The reason has a place for the number of the first row that fails."""
    if not holds.all():
        raise DisprovedError(condition, reason.format(vectors.nonzero(~holds)[0] + 1))


def require_equal(claims: Sequence[object], truths: Sequence[object], condition: str, reason: str) -> None:
    if claims != truths:
        require_each(vectors.make(map(eq, claims, truths), compiled=False), condition, reason)


def references(form: NormalForm, rows: Sequence[object], field: str, count: int) -> Vector:
    """The positions from 1 in a list of `count` that the rows name: 0 for none, and -1 for any other number."""
    if isinstance(rows, Listing):
        stated = rows.numbers[field].numerators
        return vectors.where(stated > count, -1, stated)
    numbers = map(attrgetter(field), rows)
    return vectors.like(form.tails, (0 if each is None else each if 0 < each <= count else -1 for each in numbers))


def integers(form: NormalForm, numbers: Scaled | None, scale: int, size: int, what: str) -> Vector:
    if numbers is None or len(numbers) != size:
        raise DisprovedError(what, f"expected {size} numbers, found {len(numbers) if numbers else 'none'}")
    require(scale % numbers.denominator == 0, what, "they are not whole multiples of the network's unit")
    values = numbers.numerators
    if scale != numbers.denominator:
        values = vectors.convert(values, compiled=False) * (scale // numbers.denominator)
    return vectors.convert(values, vectors.is_compiled(form.tails))


def scaled(value: Number, scale: int) -> Number:
    return value * scale if scale > 1 else value


def net_inflow(form: NormalForm, flow: Vector) -> Vector:
    return vectors.sum_by(form.heads, flow, form.size) - vectors.sum_by(form.tails, flow, form.size)


def marginal_prices(form: NormalForm, flow: Vector) -> tuple[Vector, Vector]:
    """What each arc's next unit of flow would add to the penalty, and what its last unit added."""
    next_unit = vectors.where(flow >= form.upper, form.up, 0) - vectors.where(flow < form.lower, form.down, 0)
    last_unit = vectors.where(flow > form.upper, form.up, 0) - vectors.where(flow <= form.lower, form.down, 0)
    return next_unit, last_unit


def require_members(form: NormalForm, cut: Cut) -> None:
    size = len(form.tails) if cut.kind == "crossed" else form.size
    sound = cut.members and min(cut.members) >= 0 and max(cut.members) < size
    require(sound and (cut.kind != "crossed" or len(cut.members) == 1), "certificate", "a set is not of this network")


def border(form: NormalForm, cut: Cut) -> tuple[Vector, Vector]:
    """The arcs whose lower bounds press on the set, and those whose upper bounds hold it back."""
    require_members(form, cut)
    members = vectors.like(form.tails, cut.members)
    if cut.kind == "crossed":
        return members, members
    inside = vectors.mask(members, form.size)
    starts, ends = inside[form.tails], inside[form.heads]
    leaving, entering = vectors.nonzero(starts & ~ends), vectors.nonzero(ends & ~starts)
    return (leaving, entering) if cut.kind == "shortage" else (entering, leaving)


class Borders:
    """For many sets: the border of a small one is found from its own arcs, with no pass over all."""

    def __init__(self, form: NormalForm) -> None:
        arcs_at = Groups.arcs_at(form.size, form.tails, form.heads)
        self.form, self.arcs, self.firsts = form, arcs_at.items, [*arcs_at.firsts.tolist(), len(arcs_at.items)]

    def of(self, cut: Cut) -> tuple[Vector, Vector]:
        form, firsts, inside = self.form, self.firsts, set(cut.members)
        require_members(form, cut)
        if cut.kind == "crossed" or sum(firsts[node + 1] - firsts[node] for node in inside) ** 2 > len(self.arcs):
            return border(form, cut)
        own = [arc for node in inside for arc in self.arcs[firsts[node] : firsts[node + 1]].tolist()]
        leaving = vectors.like(self.arcs, (arc for arc in own if form.heads[arc] not in inside))
        entering = vectors.like(self.arcs, (arc for arc in own if form.tails[arc] not in inside))
        return (leaving, entering) if cut.kind == "shortage" else (entering, leaving)


def gap_of(form: NormalForm, cut: Cut, lower: Vector, upper: Vector) -> int:
    pressing, holding = border(form, cut)
    return vectors.total(lower[pressing]) - vectors.total(upper[holding])


def nodes_of(circulation: Circulation, cut: Cut) -> list[int]:
    return circulation.ends_of(cut.members[0]) if cut.kind == "crossed" else cut.members


def are_members(circulation: Circulation, claimed: Bottleneck | Reason, nodes: list[int]) -> bool:
    if claimed.weights:
        return False
    names, periods = circulation.members_of(nodes)
    if (claimed.nodes, claimed.periods) == (names, periods):
        return True
    if (periods is None) != (claimed.periods is None):
        return False
    return set(zip_longest(claimed.nodes, claimed.periods or ())) == set(zip_longest(names, periods or ()))


def stated_amounts(form: NormalForm, bounds: Vector, values: Vector) -> Scaled:
    return Scaled(as_stated(form.circulation, owner_of(bounds), values), form.amount_scale)


def true_terms(
    form: NormalForm, bounds: Vector, lower: Vector, upper: Vector, goal: Goal | None
) -> list[tuple[object, ...]]:
    """What a list of these bounds must say of each. With a goal that includes what holds it."""
    values = by_side(bounds, lower, upper)
    is_need = (by_side(bounds, lower, -upper) > 0).tolist()
    held = holders(form, goal, bounds, values) if goal else repeat(None)
    amounts = stated_amounts(form, bounds, values)
    return list(zip(addresses(form.circulation, bounds), amounts, is_need, held, strict=False))


def are_terms(claims: Sequence[Term], truths: Sequence[tuple[object, ...]]) -> bool:
    stated = [(term.address, term.value, term.adds_to == "needs", term.held_by) for term in claims]
    return are_same(stated, truths) and all(term.weight is None for term in claims)


def holders(form: NormalForm, goal: Goal, bounds: Vector, limits: Vector) -> list[str]:
    """What keeps each of these bounds from moving past its limit."""
    found = []
    for bound, limit in zip(bounds.tolist(), limits.tolist(), strict=True):
        arc, side = owner_of(bound), side_of(bound)
        if limit == (form.floor, form.ceiling)[side][arc]:
            is_fixed = form.circulation.columns.prices(side)[arc] == FIXED
            found.append(FIXED if is_fixed else ("min_lower", "max_upper")[side])
        else:
            found.append("--objective fair" if limit == 0 and goal.objective == "fair" else "--max-change")
    return list(map(since.holder, bounds.tolist(), found)) if (since := form.circulation.since) else found
