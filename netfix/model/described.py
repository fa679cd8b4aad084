"""Bottlenecks, changes, reasons and savings as listings: numbers of the normal form, named in the user's terms."""

from functools import cached_property
from itertools import repeat

from netfix.base import vectors
from netfix.base.bounds import LOWER, SIDES, UPPER, bound_of, lower_of, owner_of, side_of, upper_of
from netfix.base.exact import Scaled
from netfix.base.vectors import Vector
from netfix.base.vectors.groups import Groups
from netfix.model.listing import Listing
from netfix.model.normal import NormalForm
from netfix.model.results import Bottleneck, Change, Goal, Reason, Saving, Term
from netfix.model.sets import CROSSED, Violations, kinds_of
from netfix.model.sites import as_stated, by_side, sites
from netfix.model.table import FIXED

_HOLDERS = ("min_lower", "max_upper", FIXED, "--max-change", "--objective fair")


def _amounts(form: NormalForm, bounds: Vector, values: Vector) -> Scaled:
    return Scaled(as_stated(form.circulation, owner_of(bounds), values), form.amount_scale)


def _held_by(form: NormalForm, goal: Goal, bounds: Vector, values: Vector) -> list[str]:
    """What stops each bound at its value."""
    columns = form.circulation.columns
    is_fixed = by_side(bounds, *(columns.prices(side).mask(lambda price: price == FIXED) for side in SIDES))
    is_own = values == by_side(bounds, form.floor, form.ceiling)
    code = _HOLDERS.index
    at_zero = "--objective fair" if goal.objective == "fair" else "--max-change"
    by_goal = vectors.where(values == 0, code(at_zero), code("--max-change"))
    by_input = vectors.where(side_of(bounds) == UPPER, code("max_upper"), code("min_lower"))
    codes = vectors.where(is_fixed, code(FIXED), vectors.where(is_own, by_input, by_goal))
    found = list(map(_HOLDERS.__getitem__, codes.tolist()))
    return list(map(since.holder, bounds.tolist(), found)) if (since := form.circulation.since) else found


class Bottlenecks(Listing[Bottleneck]):
    def __init__(
        self, form: NormalForm, faults: Violations, lower: Vector, upper: Vector, goal: Goal | None = None
    ) -> None:
        """With a goal, the bounds are at their limits and each says what holds it there."""
        self.form, self.faults, self.lower, self.upper, self.goal = form, faults, lower, upper, goal
        # A lower bound of 0 adds nothing and cannot move.
        forcing, limiting = faults.forcing.only(lower[faults.forcing.items] != 0), faults.limiting
        bounds = vectors.concat([lower_of(forcing.items), upper_of(limiting.items)])
        self.bounds = Groups.by_owner(bounds, vectors.concat([forcing.owners, limiting.owners]), len(faults))
        pressures = by_side(self.bounds.items, lower, -upper)
        needs = vectors.sum_by(self.bounds.owners, vectors.maximum(pressures, 0), len(faults))
        sums = {"needs": needs, "allows": needs - faults.gaps, "gap": faults.gaps}
        super().__init__(faults.kinds, {field: Scaled(column, form.amount_scale) for field, column in sums.items()})

    def rows(self, positions: Vector) -> list[Bottleneck]:
        form = self.form
        borders = self.bounds.take(positions)
        kinds = self.faults.kinds[positions]
        bounds = borders.items
        values = by_side(bounds, self.lower, self.upper)
        # A negative bound works for the other side of the sum.
        is_need = vectors.where(side_of(bounds) == UPPER, -values, values) > 0
        adds_to = map(("allows", "needs").__getitem__, is_need.tolist())
        held = _held_by(form, self.goal, bounds, values) if self.goal else repeat(None)
        terms = sites(Term, form.circulation, bounds, _amounts(form, bounds, values), adds_to, held)
        names, periods = form.circulation.members_of_each(self.faults.members.take(positions), kinds == CROSSED)
        sums = (self.values(field, positions) for field in ("needs", "allows", "gap"))
        found = map(Bottleneck, kinds_of(kinds), names, *sums, map(terms.__getitem__, borders.slices()), periods)
        return list(map(since.marked, found) if (since := form.circulation.since) else found)


class Changes(Listing[Change]):
    def __init__(self, form: NormalForm, flow: Vector, faults: Violations, reasons: list[Vector] | None) -> None:
        """Those that the flow needs, in the order of the arcs. `reasons` has each side's reason for each arc."""
        lowers, uppers = vectors.nonzero(flow < form.lower), vectors.nonzero(flow > form.upper)
        bounds = vectors.ordered(vectors.concat([lower_of(lowers), upper_of(uppers)]))
        self.form, self.bounds = form, bounds
        relieved = vectors.full(lowers, len(SIDES) * len(flow), 0)
        for side, borders in ((LOWER, faults.forcing), (UPPER, faults.limiting)):
            relieved[bound_of(borders.items, side)] = borders.owners + 1
        old = by_side(bounds, form.lower, form.upper)
        new = flow[owner_of(bounds)]
        prices = by_side(bounds, form.down, form.up)
        numbers = {
            "old": _amounts(form, bounds, old),
            "new": _amounts(form, bounds, new),
            "unit_penalty": Scaled(prices, form.price_scale),
            "penalty": Scaled(vectors.products(abs(new - old), prices), form.amount_scale * form.price_scale),
            "relieves": Scaled(relieved[bounds], 1),
            "reason": Scaled(by_side(bounds, *reasons) if reasons else bounds * 0, 1),
        }
        super().__init__(bounds, numbers)

    def rows(self, positions: Vector) -> list[Change]:
        amounts = (self.values(field, positions) for field in ("old", "new", "unit_penalty", "penalty"))
        links = (self.references(field, positions) for field in ("relieves", "reason"))
        return sites(Change, self.form.circulation, self.bounds[positions], *amounts, *links)


class Reasons(Listing[Reason]):
    def __init__(
        self, form: NormalForm, kinds: Vector, subjects: Vector, reason_of: Vector, numbers: dict[str, Scaled]
    ) -> None:
        """A crossed reason's subject is its arc. `reason_of` has the reason, from 1, whose own each node is."""
        super().__init__(kinds, numbers)
        self.form, self.kinds, self.subjects, self.reason_of = form, kinds, subjects, reason_of

    @cached_property
    def members(self) -> Groups:
        nodes, crossed = vectors.nonzero(self.reason_of), vectors.nonzero(self.kinds == CROSSED)
        items, owners = [nodes, self.subjects[crossed]], [self.reason_of[nodes] - 1, crossed]
        return Groups.by_owner(vectors.concat(items), vectors.concat(owners), len(self))

    def rows(self, positions: Vector) -> list[Reason]:
        kinds = self.kinds[positions]
        names, periods = self.form.circulation.members_of_each(self.members.take(positions), kinds == CROSSED)
        sums = (self.values(field, positions) for field in ("needs", "allows", "gap", "price"))
        return list(map(Reason, kinds_of(kinds), names, self.references("within", positions), *sums, periods))


class Savings(Listing[Saving]):
    def __init__(self, form: NormalForm, goal: Goal, bounds: Vector, limits: Vector, saves: Vector) -> None:
        super().__init__(bounds, {"value": _amounts(form, bounds, limits), "saves": Scaled(saves, form.price_scale)})
        self.form, self.goal, self.bounds, self.limits = form, goal, bounds, limits

    def rows(self, positions: Vector) -> list[Saving]:
        bounds = self.bounds[positions]
        held = _held_by(self.form, self.goal, bounds, self.limits[positions])
        return sites(
            Saving,
            self.form.circulation,
            bounds,
            self.values("value", positions),
            held,
            self.values("saves", positions),
        )
