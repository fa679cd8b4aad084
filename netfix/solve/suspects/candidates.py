"""Which bounds may be suspects, and which groups of them take part in every known conflict."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import compress, count
from operator import ne

from netfix.base import vectors
from netfix.base.bounds import LOWER, SIDES, UPPER, lower_of, owner_of, side_of, upper_of
from netfix.base.exact import Number, size_of
from netfix.base.rational import rational
from netfix.base.vectors import Vector
from netfix.model.covering import patterns_for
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
        self.matcher = ModelMatcher(families.model)
        # How far each bound could move if it were given a price.
        every = vectors.full(self._like, len(form.model.names), True)
        priced = (_one_or_fixed(self.matcher.movable(every, side)) for side in SIDES)
        self.limits = _with_prices(form, *priced).limits(goal)
        # For each side: the quantities whose bound may move, and those whose bound a price would move but must not.
        self._free: list[set[int]] = []
        self._staying: list[set[int]] = []
        for side in SIDES:
            with_room = set(compress(count(), map(ne, self.limits[side], form.bounds[side])))
            barred = vectors.nonzero(_barred(form.model, side)).tolist()
            self._free.append(with_room.difference(barred))
            self._staying.append(with_room.intersection(barred))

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
        lowers, uppers = (members & free for free in self._free)
        return Candidate(name, guesses, members, frozenset([*map(lower_of, lowers), *map(upper_of, uppers)]))

    def _may_move(self, bound: int) -> bool:
        return owner_of(bound) in self._free[side_of(bound)]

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
        owners = (vectors.like(self._like, candidate.members & free) for free in self._free)
        prices = (_one_or_fixed(vectors.mask(own, len(self.form.model.names))) for own in owners)
        return _with_prices(self.form, *prices)

    def patterns(self, candidate: Candidate) -> list[str]:
        """For --price. Where a member has a bound that must stay, they name the sides one by one."""
        members, guesses = candidate.members, candidate.guesses
        wanted, allowed = set(map(owner_of, candidate.bounds)), members.difference(*self._staying)
        if wanted <= allowed:
            return patterns_for(self.matcher, guesses, wanted, allowed)
        found = []
        for side in SIDES:
            patterns = patterns_for(self.matcher, guesses, members & self._free[side], members - self._staying[side])
            found += [pattern + _ENDINGS[side] for pattern in patterns]
        return found


def _one_or_fixed(moves: Vector) -> Column[Price]:
    return Column([FIXED, 1], vectors.where(moves, 1, 0))


def _with_prices(form: ModelForm, down: Column[Price], up: Column[Price]) -> ModelForm:
    return replace(form, columns=form.columns._replace(lower_penalty=down, upper_penalty=up))


def _barred(model: Model, side: int) -> Vector:
    """A mask of the quantities whose bound on this side is one that the user has locked, or is a variable's sign."""
    is_rule = vectors.mask(vectors.like(model.columns.lower.codes, model.rules), len(model.names))
    is_locked = model.columns.prices(side).mask(lambda price: price == FIXED) & ~is_rule
    return is_locked | _signs(model, side)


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
