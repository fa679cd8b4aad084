"""Asks HiGHS for a basis."""

import os
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any, TypeVar

import numpy as np

from netfix.base import tuning
from netfix.base.system import release_freed_memory
from netfix.engines.linear.blocks import Submatrix, as_block, open_hubs, split_into_blocks, with_rows_emptied
from netfix.engines.linear.floats import Matrix, Numbers
from netfix.engines.linear.highs_block import AT_HIGH, AT_LOW, BASIC, BlockSolver
from netfix.engines.linear.simplex import SimplexOutcome, SimplexVerdict
from netfix.engines.linear.suggestion import Suggestion
from netfix.engines.linear.vertex import Basis

Answer = TypeVar("Answer")

# One block's verdict decides for the program, unless another's comes earlier here.
_PRECEDENCE = [SimplexVerdict.INFEASIBLE, SimplexVerdict.UNBOUNDED, SimplexVerdict.UNFINISHED, SimplexVerdict.OPTIMAL]
_SECONDS_PER_TICK = 0.05
_MOST_THREADS = 4


class HighsSuggester:
    def __init__(self, matrix: Matrix, stages: list[int], tick: Callable[[], None]) -> None:
        self._tick, self._rows, self._columns = tick, matrix.rows, len(matrix.starts) - 1
        self._whole = as_block(matrix)
        # Those that needed the interior-point method, by their first rows.
        self._hard_blocks: set[int] = set()
        self._stages = np.array(stages) if stages else np.zeros(self._columns, int)

    def suggest(self, numbers: Numbers, start: Basis | None, most_iterations: float) -> Suggestion:
        low, high, cost, sums = (np.array(part, float) for part in numbers)
        whole = self._whole
        hubs, outlets = open_hubs(whole, low, high, cost)
        if start is None and len(hubs) and len(blocks := split_into_blocks(with_rows_emptied(whole, hubs))) > 1:
            # If a hub does bind, its outlet will be found outside its bounds, and is mended like any other fault.
            other_sums = np.where(np.isin(whole.rows, hubs), 0, sums)
            found = self._solve(blocks, (low, high, cost, other_sums), None, most_iterations)
            if found.basis and found.outcome.verdict == SimplexVerdict.OPTIMAL:
                found.basis.basic.difference_update((self._columns + hubs).tolist())
                found.basis.basic.update(outlets.tolist())
                return found
        return self._solve(split_into_blocks(whole), (low, high, cost, sums), start, most_iterations)

    def _solve(self, blocks: list[Submatrix], numbers: Sequence[Any], start: Basis | None, most: float) -> Suggestion:
        low, high, cost, sums = numbers
        statuses = np.full(self._columns + self._rows, AT_LOW)
        statuses[list(start.at_high if start else ())] = AT_HIGH
        statuses[list(start.basic) if start else slice(self._columns, None)] = BASIC

        def solve(block: Submatrix, stopping: threading.Event) -> tuple[SimplexOutcome, bool, int]:
            own = np.concatenate([block.columns, self._columns + block.rows])
            parts = low[block.columns], high[block.columns], cost[block.columns], sums[block.rows]
            run = BlockSolver(block, parts, self._stages[block.columns], most, stopping)
            run.is_hard = (first_row := block.rows[0]) in self._hard_blocks
            (verdict, witness), found = run.solve(statuses[own] if start else None)
            if run.is_hard:
                self._hard_blocks.add(first_row)
            if found is not None:
                statuses[own] = found
            return (
                SimplexOutcome(verdict, None if witness is None else int(own[witness])),
                found is not None,
                run.iterations,
            )

        outcomes, have_bases, iterations = zip(*self._in_threads(solve, blocks), strict=True)
        if self._rows >= tuning.RELEASE_ROWS:
            release_freed_memory()
        basis = Basis(*(set(np.flatnonzero(statuses == status).tolist()) for status in (BASIC, AT_HIGH)))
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
