"""Which bounds may be suspects, and which groups of them take part in every known conflict."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from netfix.base import vectors
from netfix.base.bounds import LOWER, SIDES, UPPER, bound_of, owner_of, side_of
from netfix.base.exact import Number, size_of
from netfix.base.rational import rational
from netfix.base.vectors import Vector
from netfix.model.covering import PatternFinder
from netfix.model.families import Families, Family, Series
from netfix.model.linear.form import is_endless
from netfix.model.linear.of_model import ModelForm
from netfix.model.model import Model
from netfix.model.patterns import ModelMatcher
from netfix.model.results import Goal
from netfix.model.table import FIXED, Column, Price
from netfix.solve.linear.conflicts import Conflict

_ENDINGS = {LOWER: ":lower", UPPER: ":upper"}


@dataclass(eq=False)
class Candidate:
    """A series, a pair of series or a family."""

    name: str
    # Patterns that are likely to name its members.
    guesses: list[str]
    members: set[int]
    # Those of its members' bounds that may move.
    bounds: frozenset[int]


class Candidates:
    def __init__(self, form: ModelForm, families: Families, goal: Goal, conflicts: Sequence[Conflict]) -> None:
        """The conflicts are those that any repair must end."""
        self.form, self.families, self.conflicts = form, families, conflicts
        self.matcher = ModelMatcher(form.model)
        # How far each bound could move if it were given a price.
        every = vectors.full(self._like, len(form.model.names), True)
        priced = (_one_or_fixed(self.matcher.movable(every, side)) for side in SIDES)
        self.limits = _with_prices(form, *priced).limits(goal)
        self._barred = _barred(form.model)

    @property
    def _like(self) -> Vector:
        return self.form.columns.lower.codes

    def series_of(self, bounds: Iterable[int]) -> list[Series]:
        """The series that hold those of these bounds which may move."""
        owners = map(owner_of, filter(self._may_move, bounds))
        return list(dict.fromkeys(map(self.families.series, owners)))

    def series_called(self, text: str) -> Series | None:
        found = map(self.families.series, self.matcher.spelt_like(text))
        return next((series for series in found if series.text == text), None)

    def of_series(self, series: Series) -> Candidate:
        first = next(iter(series.members))
        keyed = self.form.model.keyed(first)
        if keyed and keyed.pattern:
            return self._candidate(series.text, [keyed.pattern], self.matcher.quantities(keyed.pattern))
        return self._candidate(series.text, [] if series.family.is_nameless else [series.text], series.members)

    def of_family(self, family: Family) -> Candidate:
        return self._candidate(family.text, [family.text, *(each.text for each in family.series)], family.members)

    def of_pair(self, name: str, first: Series, second: Series) -> Candidate:
        return self._candidate(name, [first.text, second.text], [*first.members, *second.members])

    def _candidate(self, name: str, guesses: list[str], members: Iterable[int]) -> Candidate:
        members = set(members)
        bounds = (bound_of(quantity, side) for quantity in members for side in SIDES)
        return Candidate(name, guesses, members, frozenset(filter(self._may_move, bounds)))

    def _has_room(self, bound: int) -> bool:
        return self.limits.at(bound) != self.form.bounds.at(bound)

    def _may_move(self, bound: int) -> bool:
        return self._has_room(bound) and not self._barred[side_of(bound)][owner_of(bound)]

    def could_be_enough(self, candidate: Candidate) -> bool:
        """Whether its bounds can move far enough to end each of the conflicts."""
        return bool(candidate.bounds) and all(self._can_close(candidate, conflict) for conflict in self.conflicts)

    def _can_close(self, candidate: Candidate, conflict: Conflict) -> bool:
        closed: Number = 0
        for bound in conflict.bounds.keys() & candidate.bounds:
            if is_endless(limit := self.limits.at(bound)):
                return True
            closed += conflict.bounds[bound] * size_of(limit - self.form.bounds.at(bound))
        return closed >= conflict.gap

    def strain(self, candidate: Candidate, conflict: Conflict) -> Number:
        """The share of their size by which its bounds must move to end a conflict. Limits of 0 count as all of it."""
        shared = conflict.bounds.keys() & candidate.bounds
        size = sum(conflict.bounds[bound] * size_of(self.form.bounds.at(bound)) for bound in shared)
        return rational(conflict.gap) / size if size else 1

    def alone(self, candidate: Candidate) -> ModelForm:
        """The form in which its bounds move at 1 a unit, and no others do."""
        form, size = self.form, len(self.form.model.names)
        prices = []
        for side in SIDES:
            owners = (owner_of(bound) for bound in candidate.bounds if side_of(bound) == side)
            prices.append(_one_or_fixed(vectors.mask(vectors.like(self._like, owners), size)))
        return _with_prices(form, *prices)

    def is_rule(self, candidate: Candidate) -> bool:
        return not self.form.model.rules.isdisjoint(map(owner_of, candidate.bounds))

    def patterns(self, candidate: Candidate) -> list[str]:
        """For --price. Where a member has a bound that must stay, they name the sides one by one."""
        staying: list[set[int]] = []
        for side in SIDES:
            barred = filter(self._barred[side].__getitem__, candidate.members)
            staying.append({quantity for quantity in barred if self._has_room(bound_of(quantity, side))})
        wanted, allowed = set(map(owner_of, candidate.bounds)), candidate.members.difference(*staying)
        if wanted <= allowed:
            return self._finder.patterns(candidate.guesses, wanted, allowed)
        found = []
        for side in SIDES:
            wanted = {owner_of(bound) for bound in candidate.bounds if side_of(bound) == side}
            patterns = self._finder.patterns(candidate.guesses, wanted, candidate.members - staying[side])
            found += [pattern + _ENDINGS[side] for pattern in patterns]
        return found

    @cached_property
    def _finder(self) -> PatternFinder:
        return PatternFinder(self.matcher, self.families)


def _one_or_fixed(moves: Vector) -> Column[Price]:
    return Column([FIXED, 1], vectors.where(moves, 1, 0))


def _with_prices(form: ModelForm, down: Column[Price], up: Column[Price]) -> ModelForm:
    return replace(form, columns=form.columns._replace(lower_penalty=down, upper_penalty=up))


def _barred(model: Model) -> list[list[int]]:
    """For each side and quantity, whether the bound is one that the user has locked, or says a variable's sign."""
    like, size = model.columns.lower.codes, len(model.names)
    is_rule = vectors.mask(vectors.like(like, model.rules), size)
    found = []
    for side in SIDES:
        is_locked = model.columns.prices(side).mask(lambda price: price == FIXED) & ~is_rule
        found.append((is_locked | _signs(model, side)).tolist())
    return found


def _signs(model: Model, side: int) -> Vector:
    """A mask of the constraints whose bound on this side says no more than `x >= 0`."""
    columns, terms, size = model.columns, model.terms, len(model.names)
    owners = terms.constraints + model.variables
    is_alone = vectors.tally(owners, size)[owners] == 1
    is_positive = terms.coefficients.mask(lambda coefficient: coefficient > 0)
    holds_up = is_alone & (is_positive if side == LOWER else ~is_positive)
    own, other = (columns.lower, columns.upper) if side == LOWER else (columns.upper, columns.lower)
    is_zero = own.mask(lambda limit: limit == 0) & other.mask(lambda limit: limit != 0)
    return is_zero & vectors.mask(vectors.like(columns.lower.codes, owners[vectors.nonzero(holds_up)].tolist()), size)
