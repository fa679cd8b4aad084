"""`minimax` and `fair` on the linear form.

A conflict demands that its bounds move by its gap in all, each counted at its weight. The levels that meet a pool of
such demands are found by arithmetic; a check at those levels then finds the conflicts that are left.
"""

import math
from collections.abc import Callable, Mapping
from typing import NamedTuple

from netfix.base.exact import Number, size_of
from netfix.base.rational import rational
from netfix.model.linear.form import Limits, LinearForm, is_endless, outward
from netfix.model.results import Goal
from netfix.solve.levels import Demand, Level, fill
from netfix.solve.linear.conflicts import Conflict, conflicts, gap_at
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
        start[bound % 2][bound // 2] = limits.at(bound)
    while True:
        tell("searching for the least largest penalty")
        reached, share = start.copy(), rational(levels[0].share) if levels else 0
        for bound, size in sizes.items() if share else ():
            reached[bound % 2][bound // 2] = form.moved(bound, share * size, limits)
        values, weights = solver.least_imbalance(reached)
        if not (found := conflicts(form, weights, reached)):
            return Shares(reached, values, levels)
        if (demands := _demands(found, start, limits, sizes)) is None:
            return None
        levels = [max((fill([demand], [])[0] for demand in demands), key=lambda level: level.share)]


def fair_shares(solver: Solver, goal: Goal, limits: Limits, tell: Callable[[str], None]) -> Shares | None:
    """The largest change relative to its bound is least, then the next largest, and so on."""
    form, levels, pool = solver.form, list[Level[Conflict]](), list[Demand[Conflict]]()
    sizes, ranks = units_of(form, goal, limits), form.ranks() if goal.by_priority else []
    while True:
        tell(f"finding fair shares ({len(levels):,} levels so far)")
        reached = _reached(form, levels, limits)
        values, weights = solver.least_imbalance(reached)
        if not (found := conflicts(form, weights, reached)):
            return Shares(reached, values, levels)
        if (demands := _demands(found, form.bounds, limits, sizes)) is None:
            return None
        pool += demands
        levels = fill(pool, ranks)


def _reached(form: LinearForm, levels: list[Level[Conflict]], limits: Limits) -> Limits:
    reached = form.bounds.copy()
    for level in levels:
        share = rational(level.share)
        for bound, _, _ in level.sharing:
            reached[bound % 2][bound // 2] += outward(bound) * share * size_of(form.bounds.at(bound))
        for bound, _, _ in level.spent:
            reached[bound % 2][bound // 2] = limits.at(bound)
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
