"""Asks HiGHS for a basis."""

import threading
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import highspy
import numpy as np

from netfix.base.tuning import INTERIOR_POINT_ROWS
from netfix.engines.linear.floats import Matrix, Numbers
from netfix.engines.linear.simplex import Outcome, Verdict
from netfix.engines.linear.suggestion import Suggestion
from netfix.engines.linear.vertex import Basis

_OPTIONS = {"output_flag": False, "threads": 1, "small_matrix_value": 1e-12}
_TOLERANCES = {"primal_feasibility_tolerance": 1e-9, "dual_feasibility_tolerance": 1e-9}
_VERDICTS = {
    highspy.HighsModelStatus.kOptimal: Verdict.OPTIMAL,
    highspy.HighsModelStatus.kInfeasible: Verdict.INFEASIBLE,
    highspy.HighsModelStatus.kUnbounded: Verdict.UNBOUNDED,
    highspy.HighsModelStatus.kUnboundedOrInfeasible: Verdict.UNBOUNDED,
}
_DUAL_SIMPLEX, _EITHER_SIMPLEX = 1, 0
_DEVEX, _ANY_EDGE_WEIGHTS = 1, -1
_SECONDS_PER_TICK = 0.05


def new_highs(
    matrix: Sequence[Any], numbers: Sequence[Any], options: Mapping[str, object], whole: Sequence[int] = ()
) -> Any:
    """A silent HiGHS that holds the items of a Matrix and of Numbers, or None if it refuses them."""
    highs = highspy.Highs()
    for name, value in {**_OPTIONS, **options}.items():
        highs.setOptionValue(name, value)
    (rows, starts, indices, coefficients), (low, high, cost, sums) = matrix, numbers
    is_whole = np.zeros(len(cost), np.int32)
    is_whole[list(whole)] = 1
    form = len(cost), rows, len(indices), int(highspy.MatrixFormat.kColwise), int(highspy.ObjSense.kMinimize), 0.0
    status = highs.passModel(*form, cost, low, high, sums, sums, starts, indices, coefficients, is_whole)
    return None if status == highspy.HighsStatus.kError else highs


class HighsSuggester:
    def __init__(self, matrix: Matrix, tick: Callable[[], None]) -> None:
        self._tick, self._rows, self._columns = tick, matrix.rows, len(matrix.starts) - 1
        self._starts, self._indices = np.array(matrix.starts, np.int32), np.array(matrix.indices, np.int32)
        self._coefficients = np.array(matrix.coefficients)
        # The simplex method is at its best on networks, with or without gains, and on anything small.
        self._suits_interior_point = self._rows >= INTERIOR_POINT_ROWS and np.diff(self._starts).max() > 2

    def suggest(self, numbers: Numbers, start: Basis | None) -> Suggestion:
        low, high, cost, sums = map(np.array, numbers)
        options = _TOLERANCES | {
            "solver": "ipx" if self._suits_interior_point and not start else "simplex",
            "simplex_strategy": _EITHER_SIMPLEX if start else _DUAL_SIMPLEX,
            # Exact weights for a given basis take a solve for every row.
            "simplex_dual_edge_weight_strategy": _DEVEX if start else _ANY_EDGE_WEIGHTS,
        }
        matrix = self._rows, self._starts, self._indices, self._coefficients
        if (highs := new_highs(matrix, (low, high, cost, sums), options)) is None:
            return Suggestion(Outcome(Verdict.UNFINISHED), None)
        if start:
            highs.setBasis(self._highs_basis(start, low, high))
        return _run_in_thread(highs, lambda: self._solve(highs, low, high), self._tick)

    def _highs_basis(self, start: Basis, low: Any, high: Any) -> Any:
        status = highspy.HighsBasisStatus
        statuses = np.array([status.kLower, status.kUpper, status.kZero, status.kBasic], object)
        is_high = np.zeros(self._columns + self._rows, bool)
        is_high[list(start.at_high)] = True
        kinds = np.zeros(len(is_high), int)
        has_low, has_high = np.isfinite(low), np.isfinite(high)
        kinds[: self._columns] = np.where(has_high & (is_high[: self._columns] | ~has_low), 1, np.where(has_low, 0, 2))
        kinds[list(start.basic)] = 3
        basis, listed = highspy.HighsBasis(), statuses[kinds].tolist()
        basis.col_status, basis.row_status = listed[: self._columns], listed[self._columns :]
        basis.valid, basis.alien = True, False
        return basis

    def _solve(self, highs: Any, low: Any, high: Any) -> Suggestion:
        highs.run()
        verdict = _VERDICTS.get(highs.getModelStatus(), Verdict.UNFINISHED)
        if verdict in (Verdict.UNBOUNDED, Verdict.UNFINISHED) and not highs.getInfo().basis_validity:
            # Presolve and the interior-point method leave no basis unless they reach an optimum.
            highs.setOptionValue("presolve", "off")
            highs.setOptionValue("solver", "simplex")
            highs.run()
            verdict = _VERDICTS.get(highs.getModelStatus(), Verdict.UNFINISHED)
        if not highs.getInfo().basis_validity:
            return Suggestion(Outcome(verdict), None)
        status, basic = highs.getBasicVariables()
        solution = highs.getSolution()
        if status == highspy.HighsStatus.kError or not solution.value_valid:
            return Suggestion(Outcome(verdict), None)
        basic = np.where(basic < 0, self._columns - 1 - basic, basic)
        is_high = np.array(solution.col_value) >= high
        # Bounds that differ may be one float. Then the reduced cost tells the side.
        is_high &= (low < high) | (np.array(solution.col_dual) < 0)
        columns = set(basic.tolist())
        basis = Basis(columns, set(np.flatnonzero(is_high).tolist()) - columns)
        return Suggestion(Outcome(verdict, self._witness(highs, verdict, basic)), basis)

    def _witness(self, highs: Any, verdict: Verdict, basic: Any) -> int | None:
        """The column that HiGHS's ray stems from."""
        if verdict == Verdict.INFEASIBLE and highs.getDualRayExist()[1]:
            ray = highs.getDualRay()[2]
            owners = np.repeat(np.arange(self._columns), np.diff(self._starts))
            tensions = np.bincount(owners, self._coefficients * ray[self._indices], self._columns)
            return int(basic[np.abs(np.concatenate([tensions, ray])[basic]).argmax()])
        if verdict == Verdict.UNBOUNDED and highs.getPrimalRayExist()[1]:
            ray = np.abs(highs.getPrimalRay()[2])
            ray[basic[basic < self._columns]] = 0
            return int(ray.argmax())
        return None


def _run_in_thread(highs: Any, solve: Callable[[], Suggestion], tick: Callable[[], None]) -> Suggestion:
    """Solve while this thread ticks and hears signals.

    HiGHS fixes its number of workers at the first run in a thread, and fails later runs there that ask for another. So
    a thread of its own also keeps netfix and its caller out of each other's way.
    """
    results: list[Suggestion | BaseException] = []
    stopping, done = threading.Event(), threading.Event()

    def work() -> None:
        try:
            results.append(solve())
        except BaseException as error:
            results.append(error)
        finally:
            done.set()

    def interrupt(kind: int, message: str, progress: Any, reply: Any, data: object) -> None:
        reply.user_interrupt = stopping.is_set()

    highs.setCallback(interrupt, None)
    highs.startCallback(highspy.cb.HighsCallbackType.kCallbackSimplexInterrupt)
    highs.startCallback(highspy.cb.HighsCallbackType.kCallbackIpmInterrupt)
    thread = threading.Thread(target=work)
    thread.start()
    try:
        while not done.wait(_SECONDS_PER_TICK):
            tick()
    finally:
        stopping.set()
        thread.join()
    if isinstance(results[0], BaseException):
        raise results[0]
    return results[0]
