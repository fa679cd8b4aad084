"""Conflicts, changes and savings in the user's names."""

from collections.abc import Mapping, Sequence

from netfix.base.bounds import is_upper, opposite_of, owner_of
from netfix.base.exact import Number, size_of
from netfix.base.rational import plain
from netfix.model.linear.form import Limits, LinearForm, Sparse, outward
from netfix.model.linear.of_model import WHOLE
from netfix.model.results import Bottleneck, Change, Goal, Reason, Saving, Term
from netfix.solve.linear.conflicts import Conflict
from netfix.solve.linear.reasons import Priced


def bottleneck(form: LinearForm, conflict: Conflict, limits: Limits, goal: Goal | None = None) -> Bottleneck:
    """With a goal, the bounds are at their limits and each says what holds it there."""
    kind, members, weights = conflict.cut
    bounds, fields = [], []
    needs: Number = 0
    for bound, weight in conflict.bounds.items():
        value = limits.at(bound)
        if not form.is_listed(bound, value):
            continue
        column = owner_of(bound)
        # A negative bound works for the other side of the sum.
        is_need = value * outward(bound) < 0
        if is_need:
            needs += size_of(value) * weight
        held_by = WHOLE if form.is_hold(column) else None
        if goal:
            held_by = form.held_by(bound, value, goal)
        bounds.append(bound)
        fields.append((plain(value * form.sign(column)), "needs" if is_need else "allows", held_by, plain(weight)))
    if kind == "crossed":
        named = form.crossed_members(members[0])
    else:
        named = form.members(dict(zip(members, weights, strict=True)))
    found = Bottleneck(
        kind=kind,
        nodes=named.names,
        needs=plain(needs),
        allows=plain(needs - conflict.gap),
        gap=plain(conflict.gap),
        bounds=form.sites(Term, bounds, *zip(*fields, strict=True)),
        periods=named.periods,
        weights=named.weights,
    )
    return form.since.marked(found) if form.since else found


def reason(form: LinearForm, found: Priced) -> Reason:
    whole = bottleneck(form, found.conflict, form.bounds)
    return Reason(
        kind=whole.kind,
        nodes=whole.nodes,
        within=None if found.within is None else found.within + 1,
        needs=whole.needs,
        allows=whole.allows,
        gap=whole.gap,
        price=plain(found.price),
        periods=whole.periods,
        bounds=whole.bounds,
        weights=whole.weights,
        came=whole.came,
        went=whole.went,
    )


def changes(form: LinearForm, moved: Sparse, faults: Sequence[Conflict], answers: Mapping[int, int]) -> list[Change]:
    """`moved` has the new value of each bound, and `answers` the position of its reason."""
    relieved = {bound: number for number, fault in enumerate(faults, 1) for bound in fault.bounds.keys() & moved.keys()}

    def fields(bound: int, new: Number) -> tuple[object, ...]:
        old = form.bounds.at(bound)
        price = form.price(bound)
        sign = form.sign(owner_of(bound))
        numbers = map(plain, (old * sign, new * sign, price, size_of(new - old) * price))
        return *numbers, relieved.get(bound), answers[bound] + 1 if bound in answers else None

    return form.sites(Change, list(moved), *zip(*map(fields, moved, moved.values()), strict=True))


def savings(form: LinearForm, goal: Goal, limits: Limits, values: Sequence[Number], potentials: Sparse) -> list[Saving]:
    """Where the tension on a held bound exceeds its own price, the difference bounds what a unit would save."""
    worths: Sparse = {}
    for bound, tension in form.weighted_bounds(potentials).items():
        value = values[owner_of(bound)]
        if value == limits.at(bound) and form.could_be_lifted(bound, value):
            # Between crossed bounds, going on also eases the other one.
            other = form.bounds.at(opposite_of(bound))
            is_between = value < other if is_upper(bound) else value > other
            eased = form.price(opposite_of(bound)) if is_between else 0
            if (worth := tension - form.price(bound) + eased) > 0:
                worths[bound] = worth
    bounds = sorted(worths, key=lambda bound: (-worths[bound], bound))
    held = [form.held_by(bound, limits.at(bound), goal) for bound in bounds]
    stated = [plain(limits.at(bound) * form.sign(owner_of(bound))) for bound in bounds]
    return form.sites(Saving, bounds, stated, held, [plain(worths[bound]) for bound in bounds])
