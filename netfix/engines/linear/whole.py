"""Asks HiGHS for the values of columns that must be whole numbers. It works in floats, so it only suggests."""

import time
from collections.abc import Sequence
from functools import partial
from math import ceil, floor, inf, isfinite
from typing import NamedTuple

from netfix.base.errors import refusal
from netfix.base.system import call_apart
from netfix.engines import INSTALL_FAST
from netfix.engines.linear.floats import Matrix, Numbers, as_floats, float_matrix
from netfix.engines.linear.program import Program
from netfix.engines.linear.solver import highs_installed

# What HiGHS gets beyond its own time limit to start, and to hand in what it has.
_GRACE = 1.5
# The largest cost is scaled to lie between these.
_COST_RANGE = (1.0, 1e9)
# How far from whole a value may be. The second is for when a large coefficient makes the first matter.
_TOLERANCES = (1e-6, 1e-10)


class WholeSuggestion(NamedTuple):
    # The best found for the whole columns, in their order.
    values: list[int] | None
    # Whether the search came to its end: the values are then believed best, or none are believed to exist.
    finished: bool
    # No solution is believed to cost less.
    bound: float | None


def suggest_whole(
    program: Program, whole: Sequence[int], seconds: float | None, file: str | None = None
) -> WholeSuggestion:
    """The least costly values that HiGHS finds in the time given, with the columns in `whole` at whole numbers."""
    if not highs_installed():
        raise refusal("whole numbers need HiGHS, which comes with the fast extra", INSTALL_FAST, file)
    low, high = list(program.low), list(program.high)
    for column in whole:
        # Rounded exactly, a bound just short of a whole number cannot pass for it.
        low[column] = bound if isinstance(bound := low[column], float) else ceil(bound)
        high[column] = bound if isinstance(bound := high[column], float) else floor(bound)
        if low[column] > high[column]:
            return WholeSuggestion(None, True, None)
    costs = as_floats(program.cost)
    largest = max(map(abs, costs), default=0) or 1.0
    unit = largest / max(_COST_RANGE[0], min(largest, _COST_RANGE[1]))
    sums = as_floats([program.sums.get(row, 0) for row in range(program.rows)])
    numbers = Numbers(as_floats(low), as_floats(high), [cost / unit for cost in costs], sums)
    seconds = None if seconds is None else max(seconds, 0.0)
    search = partial(_search, float_matrix(program), numbers, list(whole), seconds)
    try:
        # HiGHS may overrun its time limit and write to standard output, so it runs in a process of its own.
        found = call_apart(search, None if seconds is None else seconds + _GRACE)
    except TimeoutError:
        return WholeSuggestion(None, False, None)
    return found if found.bound is None else found._replace(bound=found.bound * unit)


def _search(matrix: Matrix, numbers: Numbers, whole: list[int], seconds: float | None) -> WholeSuggestion:
    import highspy

    from netfix.engines.linear.highs_suggester import new_highs

    found, end = WholeSuggestion(None, False, None), time.monotonic() + (inf if seconds is None else seconds)
    for tolerance in _TOLERANCES:
        options = {"mip_rel_gap": 0.0, "mip_abs_gap": 0.0, "mip_feasibility_tolerance": tolerance}
        highs = new_highs(matrix, numbers, options | {"time_limit": max(end - time.monotonic(), 0.0)}, whole)
        if highs is None:
            break
        highs.run()
        status, info = highs.getModelStatus(), highs.getInfo()
        finished = status in (highspy.HighsModelStatus.kOptimal, highspy.HighsModelStatus.kInfeasible)
        bound = info.mip_dual_bound if whole and isfinite(info.mip_dual_bound) else None
        if info.primal_solution_status != highspy.SolutionStatus.kSolutionStatusFeasible:
            return WholeSuggestion(found.values, finished, bound)
        values = highs.getSolution().col_value
        found = WholeSuggestion([round(values[column]) for column in whole], finished, bound)
        if not finished or all(_leak(matrix, column, values[column]) <= _TOLERANCES[0] for column in whole):
            break
    return found


def _leak(matrix: Matrix, column: int, value: float) -> float:
    """The most that rounding this value changes a row by."""
    coefficients = matrix.coefficients[matrix.starts[column] : matrix.starts[column + 1]]
    return abs(value - round(value)) * max(map(abs, coefficients), default=0)
