"""Asks HiGHS for the values of columns that must be whole numbers. It works in floats, so it only suggests."""

import time
from collections.abc import Sequence
from functools import partial
from math import ceil, floor, inf
from typing import NamedTuple

from netfix.base import tuning
from netfix.base.errors import refusal
from netfix.base.system import call_apart
from netfix.engines import INSTALL_FAST
from netfix.engines.highs import highs_installed
from netfix.engines.linear.floats import Matrix, Numbers, as_floats, float_matrix
from netfix.engines.linear.program import Program

# What HiGHS gets beyond its own time limit to start, and to hand in what it has.
_GRACE = 1.5
# The largest cost is scaled to lie between these.
_COST_RANGE = (1.0, 1e9)


class Effort(NamedTuple):
    """When a search stops. Its work is counted in coefficients looked at, so it is the same on any machine."""

    seconds: float | None = None
    work: float = inf
    # The work that it may do while it has no solution at all.
    work_for_any: float = inf


class WholeSuggestion(NamedTuple):
    # The best found for the whole columns, in their order.
    values: list[int] | None
    # Whether the search came to its end: the values are then believed best, or none are believed to exist.
    finished: bool
    spent: int = 0
    # The values of all the columns, for a further search to start from.
    columns: list[float] | None = None


class WholeProblem(NamedTuple):
    matrix: Matrix
    numbers: Numbers
    whole: list[int]
    # The columns that are whole whenever those are.
    implied: list[int]


def suggest_whole(program: Program, whole: Sequence[int], effort: Effort, file: str | None = None) -> WholeSuggestion:
    """The least costly values that HiGHS finds with this effort, with the columns in `whole` at whole numbers."""
    if not highs_installed():
        raise refusal("whole numbers need HiGHS, which comes with the fast extra", INSTALL_FAST, file)
    low, high = list(program.low), list(program.high)
    for column in whole:
        # Rounded exactly, a bound just short of a whole number cannot pass for it.
        low[column] = bound if isinstance(bound := low[column], float) else ceil(bound)
        high[column] = bound if isinstance(bound := high[column], float) else floor(bound)
        if low[column] > high[column]:
            return WholeSuggestion(None, True)
    costs = as_floats(program.cost)
    largest = max(map(abs, costs), default=0) or 1.0
    unit = largest / max(_COST_RANGE[0], min(largest, _COST_RANGE[1]))
    sums = as_floats([program.sums.get(row, 0) for row in range(program.rows)])
    numbers = Numbers(as_floats(low), as_floats(high), [cost / unit for cost in costs], sums)
    problem = WholeProblem(float_matrix(program), numbers, list(whole), _implied_whole(program, whole))
    stages = [True, False] if len(whole) > tuning.NEARBY_COLUMNS else [False]
    found, started = WholeSuggestion(None, False), time.monotonic()
    # HiGHS may overrun its time limit and write to standard output, so it runs in a process of its own. That may have
    # to be stopped, so what was found nearby is handed in first.
    for only_nearby in stages:
        left = None if effort.seconds is None else max(started + effort.seconds - time.monotonic(), 0)
        search = partial(_search, problem, effort._replace(seconds=left), found, only_nearby)
        try:
            found = call_apart(search, None if left is None else left + _GRACE)
        except TimeoutError:
            break
        if found.finished:
            break
    return found


def _search(problem: WholeProblem, effort: Effort, so_far: WholeSuggestion, only_nearby: bool) -> WholeSuggestion:
    from netfix.engines.linear.nearby import NearbySearch

    return NearbySearch(problem, effort, so_far).run(only_nearby)


def _implied_whole(program: Program, whole: Sequence[int]) -> list[int]:
    """The columns with a cost that take up what a sum of whole numbers leaves in their row.

    Told that they are whole, HiGHS can round its bound on the cost up, which often ends the search at once.
    """
    low, high = program.low, program.high
    is_whole, slacks = set(whole), []
    mixed = {row for row, total in program.sums.items() if total % 1}
    for column, entries in enumerate(program.entries):
        has_whole_ends = all(isinstance(end, float) or not end % 1 for end in (low[column], high[column]))
        if column in is_whole:
            mixed.update(row for row, coefficient in entries if coefficient % 1)
        elif len(entries) == 1 and abs(entries[0][1]) == 1 and has_whole_ends:
            slacks.append(column)
        else:
            mixed.update(row for row, _ in entries)
    return [column for column in slacks if program.cost[column] and program.entries[column][0][0] not in mixed]
