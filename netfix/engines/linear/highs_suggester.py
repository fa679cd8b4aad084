"""Asks HiGHS for a basis."""

import os
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from math import inf
from typing import Any, TypeVar

import highspy
import numpy as np
from highspy import HighsBasisStatus, HighsModelStatus

from netfix.base import tuning
from netfix.engines.highs import new_highs
from netfix.engines.linear.blocks import (
    Submatrix,
    as_block,
    open_hubs,
    split_into_blocks,
    with_columns,
    with_rows_emptied,
)
from netfix.engines.linear.floats import Matrix, Numbers
from netfix.engines.linear.simplex import Outcome, Verdict
from netfix.engines.linear.suggestion import Suggestion
from netfix.engines.linear.vertex import Basis

Answer = TypeVar("Answer")

_TOLERANCE = 1e-9
_VERDICTS = {
    HighsModelStatus.kOptimal: Verdict.OPTIMAL,
    HighsModelStatus.kInfeasible: Verdict.INFEASIBLE,
    HighsModelStatus.kUnbounded: Verdict.UNBOUNDED,
    HighsModelStatus.kUnboundedOrInfeasible: Verdict.UNBOUNDED,
}
# One block's verdict decides for the program, unless another's comes earlier here.
_PRECEDENCE = [Verdict.INFEASIBLE, Verdict.UNBOUNDED, Verdict.UNFINISHED, Verdict.OPTIMAL]
_STATUSES = np.array([HighsBasisStatus(code) for code in range(5)], object)
_AT_LOW, _BASIC, _AT_HIGH, _AT_ZERO = map(
    int, (HighsBasisStatus.kLower, HighsBasisStatus.kBasic, HighsBasisStatus.kUpper, HighsBasisStatus.kZero)
)
_DUAL_SIMPLEX, _EITHER_SIMPLEX = 1, 0
_DEVEX, _ANY_EDGE_WEIGHTS = 1, -1
_SECONDS_PER_TICK = 0.05
_MOST_THREADS = 4


class HighsSuggester:
    def __init__(self, matrix: Matrix, tick: Callable[[], None]) -> None:
        self._tick, self._rows, self._columns = tick, matrix.rows, len(matrix.starts) - 1
        self._whole = as_block(matrix)

    def suggest(self, numbers: Numbers, start: Basis | None, most_iterations: float) -> Suggestion:
        low, high, cost, sums = (np.array(part, float) for part in numbers)
        if start is not None:
            return self._solve(split_into_blocks(self._whole), (low, high, cost, sums), start, most_iterations)
        is_open = (low != 0) | (high != 0)
        whole = with_columns(self._whole, is_open) if is_open[self._whole.owners].any() else self._whole
        hubs, outlets = open_hubs(whole, low, high, cost)
        if len(hubs) and len(blocks := split_into_blocks(with_rows_emptied(whole, hubs))) > 1:
            # If a hub does bind, its outlet will be found outside its bounds, and is mended like any other fault.
            other_sums = np.where(np.isin(whole.rows, hubs), 0, sums)
            found = self._solve(blocks, (low, high, cost, other_sums), None, most_iterations)
            if found.basis and found.outcome.verdict == Verdict.OPTIMAL:
                found.basis.basic.difference_update((self._columns + hubs).tolist())
                found.basis.basic.update(outlets.tolist())
                return found
        return self._solve(split_into_blocks(whole), (low, high, cost, sums), None, most_iterations)

    def _solve(self, blocks: list[Submatrix], numbers: Sequence[Any], start: Basis | None, most: float) -> Suggestion:
        low, high, cost, sums = numbers
        statuses = np.full(self._columns + self._rows, _AT_LOW)
        statuses[list(start.at_high if start else ())] = _AT_HIGH
        statuses[list(start.basic) if start else slice(self._columns, None)] = _BASIC

        def solve(block: Submatrix, stopping: threading.Event) -> tuple[Outcome, bool, int]:
            own = np.concatenate([block.columns, self._columns + block.rows])
            parts = low[block.columns], high[block.columns], cost[block.columns], sums[block.rows]
            run = _BlockSolver(block, parts, most, stopping)
            (verdict, witness), found = run.solve(statuses[own] if start else None)
            if found is not None:
                statuses[own] = found
            return Outcome(verdict, None if witness is None else int(own[witness])), found is not None, run.iterations

        outcomes, have_bases, iterations = zip(*self._in_threads(solve, blocks), strict=True)
        basis = Basis(*(set(np.flatnonzero(statuses == status).tolist()) for status in (_BASIC, _AT_HIGH)))
        outcome = min(outcomes, key=lambda each: _PRECEDENCE.index(each.verdict))
        return Suggestion(outcome, basis if any(have_bases) else None, sum(iterations))

    def _in_threads(
        self, solve: Callable[[Submatrix, threading.Event], Answer], blocks: list[Submatrix]
    ) -> list[Answer]:
        """Solve the blocks in other threads, while this one ticks and hears signals.

        HiGHS fixes its number of workers at its first run in a thread, and fails later runs there that ask for another.
        So threads of its own also keep netfix and its caller out of each other's way.
        """
        stopping, executor = threading.Event(), ThreadPoolExecutor(min(os.cpu_count() or 1, _MOST_THREADS))
        try:
            futures = [executor.submit(solve, block, stopping) for block in blocks]
            while wait(futures, _SECONDS_PER_TICK).not_done:
                self._tick()
        finally:
            stopping.set()
            executor.shutdown(cancel_futures=True)
        return [future.result() for future in futures]


class _BlockSolver:
    """HiGHS at work on one block, by the method that suits its shape."""

    def __init__(
        self, block: Submatrix, numbers: Sequence[Any], most_iterations: float, stopping: threading.Event
    ) -> None:
        self.block, self.numbers, self.stopping = block, numbers, stopping
        self.iterations, self.most_iterations = 0, most_iterations
        longest = np.diff(block.starts).max()
        self.is_network = longest <= 2
        self.has_dense_column = longest >= tuning.DENSE_COLUMN_ENTRIES
        matrix = len(block.rows), block.starts, block.indices, block.coefficients
        tolerances = dict.fromkeys(("primal_feasibility_tolerance", "dual_feasibility_tolerance"), _TOLERANCE)
        self.highs = new_highs(matrix, numbers, tolerances)

    def solve(self, start: Any) -> tuple[Outcome, Any]:
        """The outcome, and the statuses of the columns and rows if HiGHS has a basis."""
        highs = self.highs
        if highs is None:
            return Outcome(Verdict.UNFINISHED), None
        _stop_on(self.stopping, highs)
        if start is None:
            self._from_cold()
        else:
            self._from_basis(start)
        verdict = _VERDICTS.get(highs.getModelStatus(), Verdict.UNFINISHED)
        if not (basis := highs.getBasis()).valid:
            return Outcome(verdict), None
        low, high, _, _ = self.numbers
        # getBasicVariables would be quicker, but it can crash after the interior-point method.
        statuses = np.fromiter(map(int, [*basis.col_status, *basis.row_status]), int)
        columns = statuses[: len(low)]
        if (are_tied := (low == high) & (columns != _BASIC)).any():
            # Bounds that differ may be one float. Then the reduced cost tells the side.
            columns[are_tied] = np.where(np.array(highs.getSolution().col_dual)[are_tied] < 0, _AT_HIGH, _AT_LOW)
        return Outcome(verdict, _witness(highs, self.block, verdict, statuses == _BASIC)), statuses

    def _from_cold(self) -> None:
        """The dual simplex method, and the interior-point method where that proves slow.

        Hour after hour of a plant takes fewer steps than it has rows. Products that share their lanes take many more.
        """
        highs, rows = self.highs, len(self.block.rows)
        is_large = rows >= tuning.INTERIOR_POINT_ROWS
        if is_large and not (self.is_network or self.has_dense_column) and self.most_iterations == inf:
            self._run("simplex", _DUAL_SIMPLEX, _DEVEX, tuning.SIMPLEX_STEPS_PER_ROW * rows)
            if highs.getModelStatus() == HighsModelStatus.kIterationLimit:
                highs.clearSolver()
                self._run("ipx", _DUAL_SIMPLEX, _ANY_EDGE_WEIGHTS)
        else:
            # Exact edge weights pay only on a small program that is no network.
            self._run("simplex", _DUAL_SIMPLEX, _DEVEX if is_large or self.is_network else _ANY_EDGE_WEIGHTS)
        is_settled = highs.getModelStatus() == HighsModelStatus.kInfeasible or highs.getInfo().basis_validity
        if not (is_settled or self.stopping.is_set()):
            # Presolve and the interior-point method leave no basis unless they reach an optimum.
            highs.setOptionValue("presolve", "off")
            self._run("simplex", _DUAL_SIMPLEX, _DEVEX)

    def _from_basis(self, start: Any) -> None:
        """A dense column in the basis makes each step slow, so a long way is quicker from cold, after presolve."""
        low, high, _, _ = self.numbers
        self.highs.setBasis(_highs_basis(start, low, high))
        most = tuning.WARM_ITERATIONS if self.has_dense_column else inf
        # For a given basis, exact edge weights would take a solve for every row.
        self._run("simplex", _EITHER_SIMPLEX, _DEVEX, most)
        if self.highs.getModelStatus() == HighsModelStatus.kIterationLimit and self.iterations < self.most_iterations:
            self.highs.clearSolver()
            self._from_cold()

    def _run(self, solver: str, strategy: int, edge_weights: int, most_iterations: float = inf) -> None:
        highs = self.highs
        most = min(most_iterations, self.most_iterations - self.iterations, highspy.kHighsIInf)
        highs.setOptionValue("solver", solver)
        highs.setOptionValue("simplex_strategy", strategy)
        highs.setOptionValue("simplex_dual_edge_weight_strategy", edge_weights)
        highs.setOptionValue("simplex_iteration_limit", max(int(most), 0))
        highs.run()
        # The interior-point method counts as one step for each row.
        self.iterations += len(self.block.rows) if solver == "ipx" else max(highs.getInfo().simplex_iteration_count, 0)


def _highs_basis(statuses: Any, low: Any, high: Any) -> Any:
    """A basis in which no column rests at a bound that it lacks."""
    columns, has_low, has_high = statuses[: len(low)], np.isfinite(low), np.isfinite(high)
    resting = np.where(has_high & ((columns == _AT_HIGH) | ~has_low), _AT_HIGH, np.where(has_low, _AT_LOW, _AT_ZERO))
    basis = highspy.HighsBasis()
    basis.col_status = _STATUSES[np.where(columns == _BASIC, _BASIC, resting)].tolist()
    basis.row_status = _STATUSES[statuses[len(low) :]].tolist()
    basis.valid, basis.alien = True, False
    return basis


def _stop_on(stopping: threading.Event, highs: Any) -> None:
    def interrupt(kind: int, message: str, progress: Any, reply: Any, data: object) -> None:
        reply.user_interrupt = stopping.is_set()

    highs.setCallback(interrupt, None)
    highs.startCallback(highspy.cb.HighsCallbackType.kCallbackSimplexInterrupt)
    highs.startCallback(highspy.cb.HighsCallbackType.kCallbackIpmInterrupt)


def _witness(highs: Any, block: Submatrix, verdict: Verdict, is_basic: Any) -> int | None:
    """The column that HiGHS's ray stems from."""
    if verdict == Verdict.INFEASIBLE and highs.getDualRayExist()[1]:
        ray = highs.getDualRay()[2]
        tensions = np.bincount(block.owners, block.coefficients * ray[block.indices], len(block.columns))
        return int(np.abs(np.concatenate([tensions, ray]) * is_basic).argmax())
    if verdict == Verdict.UNBOUNDED and highs.getPrimalRayExist()[1]:
        return int(np.abs(highs.getPrimalRay()[2] * ~is_basic[: len(block.columns)]).argmax())
    return None
