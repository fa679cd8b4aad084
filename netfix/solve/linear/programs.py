"""Poses the form's problems as linear programs, for the exact linear engine."""

from copy import copy
from functools import cached_property
from itertools import compress, count
from math import inf
from operator import ne

from netfix.base import tuning
from netfix.base.bounds import SIDES, owner_of
from netfix.base.errors import SelfCheckError
from netfix.base.exact import Number
from netfix.base.watch import Watch
from netfix.engines.linear.program import Iterations, Program, ProgramSolution, UnboundedError
from netfix.engines.linear.solver import LinearSolver
from netfix.model.linear.form import Limits, LinearForm, Row, Sparse, is_endless
from netfix.solve.linear.segments import ENDLESS, Penalties, Segments, Split
from netfix.solve.linear.solver import Part, Prices, Solution


class ProgramSolver:
    """Keeps one program for the check and the repair, so that each solve goes on from the one before."""

    def __init__(self, form: LinearForm, watch: Watch) -> None:
        self.form, self.watch = form, watch
        self.name = form.engine_name
        # Its copies share the count, but each has its own limit on it.
        self._effort, self._most_iterations = Iterations(), inf
        # The last solution, and the last one of a stage that was not the best. Both have the sums of nodes too.
        self._last: Solution | None = None
        self._rough: Solution | None = None
        # With that in hand, solves stop this many seconds before the time limit.
        self._reserve = 0.0
        self._count = len(form.bounds.floor)
        # A node has no column for its sum, as a constraint has. So it gets one, which is 0.
        self._zeros: list[Number] = [] if form.has_sums else [0] * len(form.rows)
        self._first_sum = self._count + len(self._zeros) - len(form.rows)

    @cached_property
    def _segments(self) -> Segments:
        form, rows = self.form, self.form.rows
        if self._zeros:
            rows = [Row([*row.columns, own], [*row.coefficients, -1]) for own, row in enumerate(rows, self._count)]
        bounds, limits = self._padded(form.bounds), self._padded(form.own_limits)
        soft = list(map(ne, bounds.floor, limits.floor)), list(map(ne, bounds.ceiling, limits.ceiling))
        first = self._first_sum
        for side in SIDES:
            soft[side][first:] = [not is_endless(bound) for bound in bounds[side][first:]]
        return Segments(rows, soft)

    @cached_property
    def _engine(self) -> LinearSolver:
        program = Program(len(self._segments.rows), self._segments.entries)
        return LinearSolver(program, self._tick, self.form.file, effort=self._effort)

    def least_imbalance(self, limits: Limits) -> Solution:
        """An imbalance is the amount by which a row's sum lies outside its limits."""
        bounds = self._padded(limits.uncrossed())
        loose, prices = bounds.copy(), self._nothing()
        for row in self.form.elastic:
            own = self._first_sum + row
            loose.floor[own] = -ENDLESS
            loose.ceiling[own] = ENDLESS
            prices[own] = 1
        found = self._cheapest(Penalties(loose, bounds, (prices, prices), self._nothing()))
        if found is None:
            raise SelfCheckError("a program that has a solution was found to have none")
        return found._replace(values=limits.uncrossed().clipped(found.values))

    def least_penalty(self, limits: Limits, prices: Prices) -> Solution | None:
        down, up = (side + self._zeros for side in prices)
        bounds = self._padded(self.form.bounds)
        return self._cheapest(Penalties(self._padded(limits), bounds, (down, up), self._nothing()))

    def least_cost(self, limits: Limits, imbalances: Sparse) -> Solution | None:
        shifted, free = self._padded(limits), self._nothing()
        for row, imbalance in imbalances.items():
            for side in shifted:
                if not is_endless(side[self._first_sum + row]):
                    side[self._first_sum + row] += imbalance
        bounds, costs = self._padded(self.form.bounds), self.form.costs() + self._zeros
        try:
            found = self._cheapest(Penalties(shifted, bounds, (free, free), costs))
        except UnboundedError as error:
            columns = self._segments.columns
            raise UnboundedError(sorted({columns[each] for each in error.args[0] if each < len(columns)})) from None
        if found and not self._zeros:
            for row, imbalance in imbalances.items():
                found.values[self._first_sum + row] -= imbalance
        return found

    def repriced(self, form: LinearForm, iterations: int) -> "ProgramSolver":
        # The program has a segment past every constraint's bound, but not past a variable's that is fixed.
        own, fixed = self.form.own_limits, self.form.bounds
        movable = {} if form is self.form else form.movable(form.own_limits)
        freed = (bound for bound in movable if own.at(bound) == fixed.at(bound))
        if any(owner_of(bound) < self._first_sum for bound in freed):
            solver = ProgramSolver(form, self.watch)
        else:
            solver = copy(self)
            solver.form = form
        solver._most_iterations = solver._effort.spent + iterations
        return solver

    def level_sets(self, potentials: Sparse) -> list[Part] | None:
        return None

    def solutions_so_far(self) -> list[Solution]:
        """Values that add up in every row of a model, whatever bounds they pass. The latest come first."""
        return [found for found in (self._last, self._rough) if found and not self._zeros]

    def _cheapest(self, penalties: Penalties) -> Solution | None:
        """The last solution often serves again, as the check's does for the repair when all prices are 1."""
        if not self._last_is_least(penalties) and not self._solve(penalties):
            return None
        assert self._last
        values, potentials = self._last
        # The potential of an empty row means nothing.
        rows = self.form.rows
        return Solution(values[: self._count], {row: each for row, each in potentials.items() if rows[row].columns})

    def _last_is_least(self, penalties: Penalties) -> bool:
        last = self._last
        return last is not None and penalties.are_least_at(last.values, self._segments.tensions(last.potentials))

    def _solve(self, penalties: Penalties) -> bool:
        """Whether there is a solution. It becomes the last."""
        segments, program = self._segments, self._engine.program
        if (split := segments.split(penalties)) is None:
            return False
        program.cost, self._effort.most = split.slopes, self._most_iterations
        if not program.stages and self._is_staged:
            program.stages = self._stages(split.are_outer)
            if self.watch.seconds is not None and self._is_first_stage_enough(penalties, split):
                return True
        program.low, program.high = split.low, split.high
        return self._keep(self._engine.solve(), penalties)

    def _is_first_stage_enough(self, penalties: Penalties, split: Split) -> bool:
        """Solves it exactly, so that there is an answer if the time limit passes in a later stage."""
        program = self._engine.program
        program.low, program.high = split.low.copy(), split.high.copy()
        for segment in compress(count(), program.stages):
            program.low[segment] = program.high[segment] = 0
        if not self._keep(self._engine.solve(is_trial=True), penalties):
            return False
        if self._last_is_least(penalties):
            return True
        self._rough, self._reserve = self._last, self.watch.time_to_finish()
        return False

    def _keep(self, found: ProgramSolution | None, penalties: Penalties) -> bool:
        if found:
            self.watch.expect_answer()
            values = self._segments.values(found.values)
            self._last = Solution(values, self._segments.potentials(found.potentials, values, penalties))
        return found is not None

    @property
    def _is_staged(self) -> bool:
        return not self._zeros and len(self._segments.rows) >= tuning.STAGED_ROWS

    def _stages(self, are_outer: list[bool]) -> list[int]:
        """For each segment, the stage from which it may move.

        At first only the sums that a repair may move give way. Presolve can then fix capacities at their bounds, which
        removes their dense columns. The variables follow, and last the rules, which seldom gain anything.
        """
        first = self._first_sum
        lower, upper = self.form.bounds
        floor, ceiling = self.form.own_limits
        stages = [1] * first + [0] * len(self.form.rows)
        for own in range(first, len(stages)):
            if lower[own] == floor[own] and upper[own] == ceiling[own]:
                stages[own] = 2
        columns = self._segments.columns
        return [stages[column] if is_outer else 0 for column, is_outer in zip(columns, are_outer, strict=True)]

    def _tick(self) -> None:
        self.watch.tick(self._reserve)

    def _padded(self, limits: Limits) -> Limits:
        return Limits(limits.floor + self._zeros, limits.ceiling + self._zeros)

    def _nothing(self) -> list[Number]:
        return [0] * (self._count + len(self._zeros))
