"""HiGHS at work on one block of a program, by the method that suits its shape."""

import threading
from collections.abc import Sequence
from itertools import count
from math import inf
from typing import Any

import highspy
import numpy as np
from highspy import HighsBasisStatus, HighsModelStatus

from netfix.base import tuning
from netfix.engines.highs import new_highs
from netfix.engines.linear.blocks import Submatrix, with_columns
from netfix.engines.linear.simplex import SimplexOutcome, SimplexVerdict

AT_LOW, BASIC, AT_HIGH, _AT_ZERO = map(
    int, (HighsBasisStatus.kLower, HighsBasisStatus.kBasic, HighsBasisStatus.kUpper, HighsBasisStatus.kZero)
)
_STATUSES = np.array([HighsBasisStatus(code) for code in range(5)], object)
_TOLERANCE = 1e-9
_OPTIONS = {"primal_feasibility_tolerance": _TOLERANCE, "dual_feasibility_tolerance": _TOLERANCE}
_VERDICTS = {
    HighsModelStatus.kOptimal: SimplexVerdict.OPTIMAL,
    HighsModelStatus.kInfeasible: SimplexVerdict.INFEASIBLE,
    HighsModelStatus.kUnbounded: SimplexVerdict.UNBOUNDED,
    HighsModelStatus.kUnboundedOrInfeasible: SimplexVerdict.UNBOUNDED,
}
_DUAL_SIMPLEX, _EITHER_SIMPLEX = 1, 0
_DEVEX, _ANY_EDGE_WEIGHTS = 1, -1
# For this many rounds only the columns that gain are let in. After that, whole stages are.
_CHOOSY_ROUNDS = 6


class BlockSolver:
    """The columns of later stages wait outside HiGHS, at 0, until their reduced costs call for them."""

    def __init__(
        self, block: Submatrix, numbers: Sequence[Any], stages: Any, most_iterations: float, stopping: threading.Event
    ) -> None:
        self.block, self.stages, self.stopping = block, stages, stopping
        self.low, self.high, self.cost, self.sums = numbers
        self.iterations, self.most_iterations = 0, most_iterations
        longest = np.diff(block.starts).max()
        self.is_network = longest <= 2
        self.has_dense_column = longest >= tuning.DENSE_COLUMN_ENTRIES
        # The block's columns that are in HiGHS, in its order, and whether each of the others could move.
        self.inside = np.zeros(0, int)
        self.is_waiting = self.low != self.high
        self.highs: Any = None
        self.has_basis = False
        # Whether the simplex method has proved slow on this program.
        self.is_hard = False

    def solve(self, start: Any) -> tuple[SimplexOutcome, Any]:
        """The outcome, and the statuses of the columns and rows if HiGHS has a basis."""
        if not self._load(self._needed_at_first(start)):
            return SimplexOutcome(SimplexVerdict.UNFINISHED), None
        if start is None:
            self._from_cold()
        else:
            self._set_basis(start)
            self._go_on(self.stages[self.inside].max())
        for rounds in count():
            if not (wanted := self._wanted(is_choosy=rounds < _CHOOSY_ROUNDS)).any():
                break
            self._let_in(wanted)
            self._go_on(self.stages[wanted].max())
        statuses = self._statuses()
        return SimplexOutcome(self._verdict, None if statuses is None else self._witness(statuses == BASIC)), statuses

    @property
    def _verdict(self) -> SimplexVerdict:
        return _VERDICTS.get(self.highs.getModelStatus(), SimplexVerdict.UNFINISHED)

    def _needed_at_first(self, start: Any) -> Any:
        """The first stage in which something has a cost, and whatever is not at 0."""
        low, high, stages = self.low, self.high, self.stages
        first = stages[(self.cost != 0) & (low != high)].min(initial=stages.max())
        if start is None:
            is_at_zero = (low == 0) | (high == 0)
        else:
            statuses = start[: len(low)]
            is_at_zero = (np.where(statuses == AT_HIGH, high, low) == 0) & (statuses != BASIC)
        needed = ~is_at_zero | ((stages <= first) & (low != high))
        # HiGHS gives no basis for rows alone.
        return needed if np.diff(self.block.starts)[needed].any() else np.ones_like(needed)

    def _load(self, needed: Any) -> bool:
        self.inside, own = np.flatnonzero(needed), with_columns(self.block, needed)
        self.is_waiting &= ~needed
        numbers = self.low[needed], self.high[needed], self.cost[needed], self.sums
        self.highs = new_highs((len(own.rows), own.starts, own.indices, own.coefficients), numbers, _OPTIONS)
        if self.highs is not None:
            _stop_on(self.stopping, self.highs)
        return self.highs is not None

    def _let_in(self, wanted: Any) -> None:
        self.inside, own = np.concatenate([self.inside, np.flatnonzero(wanted)]), with_columns(self.block, wanted)
        self.is_waiting &= ~wanted
        numbers = self.cost[wanted], self.low[wanted], self.high[wanted]
        self.highs.addCols(len(own.columns), *numbers, len(own.indices), own.starts[:-1], own.indices, own.coefficients)

    def _wanted(self, is_choosy: bool) -> Any:
        """The waiting columns that could help, of the earliest stage that has any."""
        verdict, helping = self._verdict, self.is_waiting
        if verdict == SimplexVerdict.OPTIMAL and helping.any():
            reduced = self._reduced_costs()
            helping = helping & np.where(self.high > 0, reduced < -_TOLERANCE, reduced > _TOLERANCE)
        if verdict not in (SimplexVerdict.OPTIMAL, SimplexVerdict.INFEASIBLE) or not helping.any():
            return np.zeros_like(helping)
        return (helping if is_choosy else self.is_waiting) & (self.stages == self.stages[helping].min())

    def _reduced_costs(self) -> Any:
        return self.cost - self.block.tensions(np.array(self.highs.getSolution().row_dual))

    def _from_cold(self) -> None:
        """The dual simplex method, and the interior-point method where that proves slow.

        Hour after hour of a plant takes fewer steps than it has rows. Products that share their lanes take many more.
        """
        highs, rows = self.highs, len(self.block.rows)
        highs.clearSolver()
        if self.is_hard and self.most_iterations < inf:
            # The count would run out.
            self.iterations = int(self.most_iterations)
            return
        is_large = rows >= tuning.INTERIOR_POINT_ROWS
        if is_large and not (self.is_network or self.has_dense_column) and self.most_iterations == inf:
            if not self.is_hard:
                self._run("simplex", _DUAL_SIMPLEX, _DEVEX, tuning.SIMPLEX_STEPS_PER_ROW * rows)
                self.is_hard = highs.getModelStatus() == HighsModelStatus.kIterationLimit
            if self.is_hard:
                highs.clearSolver()
                self._run("ipx", _DUAL_SIMPLEX, _ANY_EDGE_WEIGHTS)
        else:
            # Exact edge weights pay only on a small program that is no network.
            self._run("simplex", _DUAL_SIMPLEX, _DEVEX if is_large or self.is_network else _ANY_EDGE_WEIGHTS)
        is_settled = self._verdict == SimplexVerdict.INFEASIBLE or highs.getInfo().basis_validity
        if not (is_settled or self.stopping.is_set()):
            # Presolve and the interior-point method leave no basis unless they reach an optimum.
            highs.setOptionValue("presolve", "off")
            self._run("simplex", _DUAL_SIMPLEX, _DEVEX)

    def _go_on(self, stage: int) -> None:
        """From the last basis. A long way is quicker from cold, all the more once a dense column is in the basis."""
        if self.has_basis:
            most = 0 if self.has_dense_column else tuning.WARM_STEPS_PER_ROW * len(self.block.rows)
            # For a given basis, exact edge weights would take a solve for every row.
            self._run("simplex", _EITHER_SIMPLEX, _DEVEX, max(most, tuning.WARM_ITERATIONS))
            is_far = self.highs.getModelStatus() == HighsModelStatus.kIterationLimit
            if not is_far or self.iterations >= self.most_iterations:
                return
        self._let_in(self.is_waiting & (self.stages <= stage))
        self._from_cold()

    def _run(self, solver: str, strategy: int, edge_weights: int, most_iterations: float = inf) -> None:
        highs = self.highs
        most = min(most_iterations, self.most_iterations - self.iterations, highspy.kHighsIInf)
        highs.setOptionValue("solver", solver)
        highs.setOptionValue("simplex_strategy", strategy)
        highs.setOptionValue("simplex_dual_edge_weight_strategy", edge_weights)
        highs.setOptionValue("simplex_iteration_limit", max(int(most), 0))
        highs.run()
        info = highs.getInfo()
        self.has_basis = bool(info.basis_validity)
        # The interior-point method counts as one step for each row.
        self.iterations += len(self.block.rows) if solver == "ipx" else max(info.simplex_iteration_count, 0)

    def _set_basis(self, start: Any) -> None:
        """No column rests at a bound that it lacks."""
        columns = start[self.inside]
        has_low, has_high = np.isfinite(self.low[self.inside]), np.isfinite(self.high[self.inside])
        resting = np.where(has_high & ((columns == AT_HIGH) | ~has_low), AT_HIGH, np.where(has_low, AT_LOW, _AT_ZERO))
        basis = highspy.HighsBasis()
        basis.col_status = _STATUSES[np.where(columns == BASIC, BASIC, resting)].tolist()
        basis.row_status = _STATUSES[start[len(self.low) :]].tolist()
        basis.valid, basis.alien = True, False
        self.highs.setBasis(basis)
        self.has_basis = True

    def _statuses(self) -> Any:
        # getBasicVariables would be quicker, but it can crash after the interior-point method.
        if not (basis := self.highs.getBasis()).valid:
            return None
        columns = np.where(self.high == 0, AT_HIGH, AT_LOW)
        columns[self.inside] = np.fromiter(map(int, basis.col_status), int)
        if (are_tied := (self.low == self.high) & (columns != BASIC)).any():
            # Bounds that differ may be one float. Then the reduced cost tells the side.
            columns[are_tied] = np.where(self._reduced_costs()[are_tied] < 0, AT_HIGH, AT_LOW)
        return np.concatenate([columns, np.fromiter(map(int, basis.row_status), int)])

    def _witness(self, is_basic: Any) -> int | None:
        """The column that HiGHS's ray stems from."""
        highs, verdict = self.highs, self._verdict
        if verdict == SimplexVerdict.INFEASIBLE and highs.getDualRayExist()[1]:
            ray = highs.getDualRay()[2]
            return int(np.abs(np.concatenate([self.block.tensions(ray), ray]) * is_basic).argmax())
        if verdict == SimplexVerdict.UNBOUNDED and highs.getPrimalRayExist()[1]:
            return int(self.inside[np.abs(highs.getPrimalRay()[2] * ~is_basic[self.inside]).argmax()])
        return None


def _stop_on(stopping: threading.Event, highs: Any) -> None:
    def interrupt(kind: int, message: str, progress: Any, reply: Any, data: object) -> None:
        reply.user_interrupt = stopping.is_set()

    highs.setCallback(interrupt, None)
    highs.startCallback(highspy.cb.HighsCallbackType.kCallbackSimplexInterrupt)
    highs.startCallback(highspy.cb.HighsCallbackType.kCallbackIpmInterrupt)
