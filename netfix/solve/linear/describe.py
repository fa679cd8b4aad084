"""Conflicts, changes and savings in the user's names."""

from collections.abc import Mapping, Sequence

from netfix.base.exact import Number, size_of
from netfix.base.rational import plain
from netfix.model.linear.form import Limits, LinearForm, Sparse, outward
from netfix.model.linear.of_model import WHOLE
from netfix.model.results import Bottleneck, Change, Goal, Reason, Saving, Term
from netfix.solve.linear.conflicts import Conflict
from netfix.solve.linear.reasons import Priced


def bottleneck(form: LinearForm, conflict: Conflict, limits: Limits, goal: Goal | None = None) -> Bottleneck:
    """With a goal, the bounds are at their limits and each says what holds it there."""
    (kind, members, weights), weighted, gap = conflict
    bounds, fields, needs = [], [], 0 * gap
    for bound, weight in weighted.items():
        if form.is_listed(bound, value := limits.at(bound)):
            # A negative bound works for the other side of the sum.
            is_need = value * outward(bound) < 0
            needs += size_of(value) * weight if is_need else 0
            held_by = form.held_by(bound, value, goal) if goal else WHOLE if form.is_hold(bound // 2) else None
            bounds.append(bound)
            fields.append(
                (plain(value * form.sign(bound // 2)), "needs" if is_need else "allows", held_by, plain(weight))
            )
    names, periods, sizes = (
        form.crossed_members(members[0])
        if kind == "crossed"
        else form.members(dict(zip(members, weights, strict=True)))
    )
    terms = form.sites(Term, bounds, *zip(*fields, strict=True))
    found = Bottleneck(kind, names, plain(needs), plain(needs - gap), plain(gap), terms, periods, sizes)
    return form.since.marked(found) if form.since else found


def reason(form: LinearForm, found: Priced) -> Reason:
    whole, within = bottleneck(form, found.conflict, form.bounds), None if found.within is None else found.within + 1
    sums = whole.needs, whole.allows, whole.gap, plain(found.price)
    return Reason(
        whole.kind, whole.nodes, within, *sums, whole.periods, whole.bounds, whole.weights, whole.came, whole.went
    )


def changes(form: LinearForm, moved: Sparse, faults: Sequence[Conflict], answers: Mapping[int, int]) -> list[Change]:
    """`moved` has the new value of each bound, and `answers` the position of its reason."""
    relieved = {bound: number for number, fault in enumerate(faults, 1) for bound in fault.bounds.keys() & moved.keys()}

    def fields(bound: int, new: Number) -> tuple[object, ...]:
        old, price, sign = form.bounds.at(bound), form.price(bound), form.sign(bound // 2)
        numbers = map(plain, (old * sign, new * sign, price, size_of(new - old) * price))
        return *numbers, relieved.get(bound), answers[bound] + 1 if bound in answers else None

    return form.sites(Change, list(moved), *zip(*map(fields, moved, moved.values()), strict=True))


def savings(form: LinearForm, goal: Goal, limits: Limits, values: Sequence[Number], potentials: Sparse) -> list[Saving]:
    """Where the tension on a held bound exceeds its own price, the difference bounds what a unit would save."""
    worths: Sparse = {}
    for bound, tension in form.weighted_bounds(potentials).items():
        value, way = values[bound // 2], outward(bound)
        if value == limits.at(bound) and form.could_be_lifted(bound, value):
            # Between crossed bounds, going on also eases the other one.
            other = form.bounds.at(bound ^ 1)
            eased = form.price(bound ^ 1) if (value < other if way > 0 else value > other) else 0
            if (worth := tension - form.price(bound) + eased) > 0:
                worths[bound] = worth
    bounds = sorted(worths, key=lambda bound: (-worths[bound], bound))
    held = [form.held_by(bound, limits.at(bound), goal) for bound in bounds]
    stated = [plain(limits.at(bound) * form.sign(bound // 2)) for bound in bounds]
    return form.sites(Saving, bounds, stated, held, [plain(worths[bound]) for bound in bounds])
