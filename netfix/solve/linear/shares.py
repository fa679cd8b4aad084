"""`minimax` and `fair` on the linear form.

A conflict demands that its bounds move by its gap in all, each counted at its weight. The levels that meet a pool of
such demands are found by arithmetic; a check at those levels then finds the conflicts that are left.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Mapping
from typing import NamedTuple

from netfix.base import tuning
from netfix.base.bounds import owner_of
from netfix.base.exact import Number, size_of
from netfix.base.rational import rational
from netfix.model.linear.form import Limits, LinearForm, is_endless
from netfix.model.results import Goal
from netfix.solve.levels import Demand, Level, fill
from netfix.solve.linear.conflicts import Conflict, conflicts, connected_parts, gap_at
from netfix.solve.linear.solver import Solver


class Shares(NamedTuple):
    """Limits that allow a solution, one such solution, and the levels that show that no tighter limits would."""

    limits: Limits
    values: list[Number]
    levels: list[Level[Conflict]]


def units_of(form: LinearForm, goal: Goal, limits: Limits) -> dict[int, Number]:
    """How far each bound moves for a share of 1, or for a penalty of 1. One that moves for nothing has no such unit."""
    if goal.objective == "fair":
        return {bound: size_of(old) for bound, old in form.movable(limits).items()}
    return {bound: 1 / rational(price) for bound in form.movable(limits) if (price := form.price(bound))}


def least_largest(solver: Solver, goal: Goal, limits: Limits, tell: Callable[[str], None]) -> Shares | None:
    """Newton's method: jump to the largest penalty that the worst conflict needs, and look for conflicts again."""
    form, levels = solver.form, list[Level[Conflict]]()
    sizes, start = units_of(form, goal, limits), form.bounds.copy()
    for bound in form.movable(limits).keys() - sizes.keys():
        start.set(bound, limits.at(bound))
    while True:
        tell("searching for the least largest penalty")
        reached = start.copy()
        share = rational(levels[0].share) if levels else 0
        if share:
            for bound, size in sizes.items():
                reached.set(bound, form.moved(bound, share * size, limits))
        values, weights = solver.least_imbalance(reached)
        if not (found := conflicts(form, weights, reached)):
            return Shares(reached, values, levels)
        if (demands := _demands(found, start, limits, sizes)) is None:
            return None
        levels = [max((fill([demand], [])[0] for demand in demands), key=lambda level: level.share)]


def fair_shares(solver: Solver, goal: Goal, limits: Limits, tell: Callable[[str], None]) -> Shares | None:
    """The largest change relative to its bound is least, then the next largest, and so on."""
    form = solver.form
    sizes, ranks = units_of(form, goal, limits), form.ranks() if goal.by_priority else []
    part_of = _parts_by_column(form)
    searches: dict[int, _FairSearch] = defaultdict(lambda: _FairSearch(ranks))
    for bound in sizes:
        searches[part_of[owner_of(bound)]].movable.add(bound)
    while True:
        levels = [level for search in searches.values() for level in search.levels]
        tell(f"finding fair shares ({len(levels):,} levels so far)")
        reached = _reached(form, [level for search in searches.values() for level in search.trial()], limits)
        values, weights = solver.least_imbalance(reached)
        found = conflicts(form, weights, reached)
        if not found and not any(search.doubtful for search in searches.values()):
            return Shares(reached, values, sorted(levels, key=_order))
        if (demands := _demands(found, form.bounds, limits, sizes)) is None:
            return None
        by_part = defaultdict(list)
        for demand in demands:
            by_part[part_of[owner_of(min(demand.evidence.bounds))]].append(demand)
        for part, search in searches.items():
            search.learn(by_part[part])


class _FairSearch:
    """The levels of one connected part of the form.

    A check at all the levels settles separate conflicts side by side, but where they interlock it finds ever more that
    do not matter. So between such checks, Newton's method makes sure of the highest level that is still in doubt.
    """

    def __init__(self, ranks: list[int]) -> None:
        self.ranks = ranks
        self.movable = set[int]()
        self.rounds = 0
        self.pool: list[Demand[Conflict]] = []
        self.levels: list[Level[Conflict]] = []
        # The lowest level that is sure, and the one that the next check is to make sure of.
        self.sure: Level[Conflict] | None = None
        self.doubtful: Level[Conflict] | None = None

    def trial(self) -> list[Level[Conflict]]:
        """All the levels, or those above the doubtful one and then one at its share that takes in every other bound."""
        if (last := self.doubtful) is None:
            return self.levels
        above = [level for level in self.levels if _order(level) < _order(last)]
        rest = last._replace(sharing=[], spent=[])
        for bound in self.movable - {bound for level in above for bound, _, _ in level.sharing + level.spent}:
            rank = self.ranks[owner_of(bound)] if self.ranks else 0
            if rank == last.rank:
                rest.sharing.append((bound, 0, 0))
            elif rank > last.rank:
                rest.spent.append((bound, 0, 0))
        return [*above, rest]

    def learn(self, demands: list[Demand[Conflict]]) -> None:
        """From the conflicts that the trial left."""
        if not demands:
            self.sure, self.doubtful = self.doubtful or self.sure, None
            return
        self.pool += demands
        self.levels = fill(self.pool, self.ranks)
        self.rounds += 1
        if self.rounds > tuning.FAIR_PLAIN_ROUNDS:
            lower = (level for level in self.levels if self.sure is None or _order(level) > _order(self.sure))
            self.doubtful = next(lower, None)


def _order(level: Level[Conflict]) -> tuple[int, Number]:
    return level.rank, -level.share


def _parts_by_column(form: LinearForm) -> list[int]:
    """Numbers the connected parts from 1. Columns in no row have 0."""
    part_of = [0] * len(form.bounds.floor)
    for number, part in enumerate(connected_parts(form, dict.fromkeys(range(len(form.rows)), 1)), 1):
        for row in part:
            for column in form.rows[row].columns:
                part_of[column] = number
    return part_of


def _reached(form: LinearForm, levels: list[Level[Conflict]], limits: Limits) -> Limits:
    reached = form.bounds.copy()
    for level in levels:
        share = rational(level.share)
        for bound, _, _ in level.sharing:
            reached.set(bound, form.moved(bound, share * size_of(form.bounds.at(bound)), limits))
        for bound, _, _ in level.spent:
            reached.set(bound, limits.at(bound))
    return reached


def _demands(
    found: list[Conflict], start: Limits, limits: Limits, sizes: Mapping[int, Number]
) -> list[Demand[Conflict]] | None:
    """What each conflict asks of the bounds as they start out, in integers. None if the limits cannot meet one."""
    demands = []
    for conflict in found:
        gap, movable = gap_at(conflict.bounds, start), []
        for bound in conflict.bounds.keys() & sizes.keys():
            weight, limit = conflict.bounds[bound], limits.at(bound)
            # No bound need give more than the whole gap.
            room = gap if is_endless(limit) else weight * size_of(limit - start.at(bound))
            movable.append((bound, weight * sizes[bound], room))
        if sum(room for _, _, room in movable) < gap:
            return None
        movable.sort(key=lambda entry: (rational(entry[2]) / entry[1], entry[0]))
        scale = math.lcm(int(gap.denominator), *{int(each.denominator) for entry in movable for each in entry[1:]})
        whole = [(bound, int(size * scale), int(room * scale)) for bound, size, room in movable]
        demands.append(Demand(conflict, int(gap * scale), whole))
    return demands
