"""HiGHS's search for whole values: first in small neighbourhoods of the trouble, and only then in the whole program.

On a large program HiGHS spends minutes on cuts before it has any good solution. Yet the answer with fractions allowed
is whole nearly everywhere, so most columns can be held where they are while the rest are searched.
"""

import time
from math import inf, isfinite
from typing import Any, TypeAlias

import highspy
import numpy as np
from highspy import HighsModelStatus
from numpy.typing import NDArray

from netfix.base import tuning
from netfix.engines.highs import new_highs
from netfix.engines.linear.blocks import Floats, as_block
from netfix.engines.linear.whole import Effort, WholeProblem, WholeSuggestion

# How far from whole a value may be. The second is for when a large coefficient makes the first matter.
_TOLERANCE, _TIGHT_TOLERANCE = 1e-6, 1e-10
# A neighbourhood grows when it leaves this much of the gap to the cost in fractions.
_POOR_GAIN = 0.99

Mask: TypeAlias = NDArray[np.bool_]


class NearbySearch:
    def __init__(self, problem: WholeProblem, effort: Effort, so_far: WholeSuggestion) -> None:
        self.matrix, self.block, self.implied = problem.matrix, as_block(problem.matrix), problem.implied
        self.low, self.high, self.cost, self.sums = (np.array(part, float) for part in problem.numbers)
        self.whole = np.array(problem.whole, int)
        self.is_whole = np.isin(self.block.columns, self.whole)
        self.effort = effort
        self.end = time.monotonic() + (inf if effort.seconds is None else effort.seconds)
        self.spent, self.tolerance = so_far.spent, _TOLERANCE
        self.best: Floats | None = None if so_far.columns is None else np.array(so_far.columns)

    def run(self, only_nearby: bool) -> WholeSuggestion:
        finished = self._search_nearby() if only_nearby else self._search_everywhere()
        if self.best is None:
            return WholeSuggestion(None, finished, self.spent)
        values = [round(value) for value in self.best[self.whole].tolist()]
        return WholeSuggestion(values, finished, self.spent, self.best.tolist())

    def _search_everywhere(self) -> bool:
        """After the neighbourhoods, it is begun only with enough work left for HiGHS to get past its first cuts."""
        needed = tuning.WHOLE_FEWEST_STEPS * tuning.WHOLE_ROOT_STEPS * len(self.block.indices)
        if self.spent and self.spent + needed > self._allowed():
            return False
        return self._search(np.ones(len(self.cost), bool), self.low, inf)

    def _search_nearby(self) -> bool:
        """Returns whether it found values as good as fractions allow, or that not even fractions will do."""
        highs = self._highs(self.low, self.high, [], {})
        if highs is None or highs.getModelStatus() != HighsModelStatus.kOptimal:
            return highs is not None and highs.getModelStatus() == HighsModelStatus.kInfeasible
        relaxed = np.array(highs.getSolution().col_value)
        enough = self.cost @ relaxed + _TOLERANCE
        is_fractional = self.is_whole & (self._leaks(relaxed, least_coefficient=1) > _TOLERANCE)
        is_paying = self.cost * relaxed > _TOLERANCE
        size = tuning.NEARBY_COLUMNS
        self._search(self._around(is_paying, size) | is_fractional, relaxed, tuning.NEARBY_WORK)
        while (before := self._best_cost()) > enough:
            if 2 * size > len(self.whole) or self.spent > self._allowed() or time.monotonic() > self.end:
                return False
            if self.best is None:
                size = max(size, 2 * int(is_fractional.sum()))
                self._search(self._around(is_paying | is_fractional, size), relaxed, tuning.NEARBY_WORK)
            else:
                is_dearer = self.cost * (self.best - relaxed) > _TOLERANCE
                self._search(self._around(is_dearer, size), self.best, tuning.NEARBY_WORK)
            if self._best_cost() - enough >= _POOR_GAIN * (before - enough):
                size *= 3
        return True

    def _around(self, seeds: Mask, count: int) -> Mask:
        """The columns that are nearest to the seeds by the rows that join them, up to this many whole ones."""
        owners, rows = self.block.owners, self.block.indices
        is_reached, ring = np.zeros(len(seeds), bool), np.flatnonzero(seeds)
        while len(ring) and count > 0:
            is_reached[ring[~self.is_whole[ring] | (np.cumsum(self.is_whole[ring]) <= count)]] = True
            count -= int(self.is_whole[ring].sum())
            is_touched = np.bincount(rows[is_reached[owners]], minlength=len(self.sums)) > 0
            ring = np.unique(owners[is_touched[rows] & ~is_reached[owners]])
        is_reached[ring[~self.is_whole[ring]]] = True
        return is_reached

    def _search(self, is_free: Mask, values: Floats, most_work: float) -> bool:
        """Of the other columns, the whole ones keep these values, and those with a cost stay at 0 if they are.

        Returns whether the search came to its end.
        """
        low, high = self.low.copy(), self.high.copy()
        is_held = ~is_free & (self.is_whole | ((self.cost != 0) & (values == 0)))
        low[is_held] = high[is_held] = np.round(values[is_held])
        entries = int(len(self.block.indices) * is_free[self.whole].sum()) // max(len(self.whole), 1)
        first = self.spent

        def count(kind: int, message: str, progress: Any, reply: Any, data: object) -> None:
            steps = 1 if progress.mip_node_count else tuning.WHOLE_ROOT_STEPS
            self.spent += steps * (entries + tuning.WHOLE_STEP_ENTRIES)
            reply.user_interrupt = self.spent > min(first + most_work, self._allowed(progress.mip_primal_bound))

        options = {"mip_rel_gap": 0.0, "mip_abs_gap": 0.0, "mip_feasibility_tolerance": self.tolerance}
        self.spent += tuning.WHOLE_START_STEPS * len(self.block.indices)
        highs = self._highs(low, high, [*self.whole, *self.implied], options, count)
        if highs is None:
            return False
        if highs.getInfo().primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible:
            found = np.array(highs.getSolution().col_value)
            if self.tolerance == _TOLERANCE and (self._leaks(found)[self.whole] > _TOLERANCE).any():
                self.tolerance = _TIGHT_TOLERANCE
                return self._search(is_free, values, most_work)
            if self.cost @ found < self._best_cost():
                self.best = found
        return highs.getModelStatus() in (HighsModelStatus.kOptimal, HighsModelStatus.kInfeasible)

    def _highs(self, low: Floats, high: Floats, whole: list[int], options: dict[str, float], count: Any = None) -> Any:
        """HiGHS once it has run, or None if it refuses the numbers."""
        options = options | {"time_limit": max(self.end - time.monotonic(), 0.0), "large_matrix_value": inf}
        highs = new_highs(self.matrix, (low, high, self.cost, self.sums), options, whole)
        if highs is None:
            return None
        if count:
            highs.setCallback(count, None)
            highs.startCallback(highspy.cb.HighsCallbackType.kCallbackMipInterrupt)
        if self.best is not None:
            highs.setSolution(len(self.best), np.arange(len(self.best), dtype=np.int32), self.best)
        highs.run()
        return highs

    def _leaks(self, values: Floats, least_coefficient: float = 0) -> Floats:
        """For each column, the most that rounding its value changes a row by."""
        largest = np.full(len(values), float(least_coefficient))
        np.maximum.at(largest, self.block.owners, np.abs(self.block.coefficients))
        leaks: Floats = np.abs(values - np.round(values)) * largest
        return leaks

    def _best_cost(self) -> float:
        return inf if self.best is None else float(self.cost @ self.best)

    def _allowed(self, found: float = inf) -> float:
        """The work that the search may do, given the least cost that HiGHS has found meanwhile."""
        return self.effort.work if self.best is not None or isfinite(found) else self.effort.work_for_any
