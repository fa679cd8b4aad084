"""Whole numbers. HiGHS chooses them; with those held, the rest is a linear problem, which is solved exactly."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from operator import mul
from typing import NamedTuple

from netfix.base import tuning
from netfix.base.bounds import owner_of
from netfix.base.errors import TimeLimitError
from netfix.base.exact import UNLIMITED, Number
from netfix.base.rational import rational
from netfix.base.text import visible
from netfix.base.watch import Watch, time_limit_message
from netfix.engines.linear.program import Program
from netfix.engines.linear.whole import Effort, suggest_whole
from netfix.model.linear.form import Limits, LinearForm, Sparse, outward, quick
from netfix.model.linear.of_model import ModelForm
from netfix.solve.linear.big_m import switched_rows, with_big_m_shrunk
from netfix.solve.linear.pieces import Pieces, entries_of, imbalance_program
from netfix.solve.linear.repair import LinearRepair, LinearTask, best_by_objective, finished
from netfix.solve.linear.shares import units_of
from netfix.solve.linear.solver import Solver, ties


class Held(NamedTuple):
    """A repair, and the solver of the form that it is for."""

    solver: Solver
    repair: LinearRepair


class _WholeProgram:
    """The program of the pieces, with a column for the sum of each whole variable that has several."""

    def __init__(self, form: ModelForm, pieces: Pieces, limits: Limits, cost: list[Number], sums: Sparse) -> None:
        low, high = pieces.ranges(limits)
        self.program = Program(len(form.rows), list(pieces.entries), low, high, list(cost), dict(sums))
        self.pieces_of = [[column] for column in range(pieces.count)]
        for piece, bound in enumerate(pieces.past, pieces.count):
            if low[piece] != high[piece]:
                self.pieces_of[owner_of(bound)].append(piece)
        self.whole = [self._column_for(variable, limits) for variable in form.model.whole]

    def _column_for(self, variable: int, limits: Limits) -> int:
        own = self.pieces_of[variable]
        if len(own) == 1:
            return variable
        return self.add_sum(dict.fromkeys(own, 1), limits.floor[variable], limits.ceiling[variable])

    def add_sum(self, terms: Mapping[int, Number], low: Number, high: Number) -> int:
        """Adds a column that is the sum of these, between two bounds. Returns its position."""
        program = self.program
        for piece, coefficient in terms.items():
            program.entries[piece] = [*program.entries[piece], (program.rows, coefficient)]
        program.add(((program.rows, -1),), low, high, 0)
        program.rows += 1
        return len(program.entries) - 1


class WholeSearch:
    def __init__(
        self, form: ModelForm, solver_for: Callable[[LinearForm], Solver], watch: Watch, work: int | None = None
    ) -> None:
        """`work` is for all its searches together. Without it each has the usual count, or its share of the time."""
        self.form, self.solver_for, self.watch, self.work = form, solver_for, watch, work
        self.entries = entries_of(form.rows, len(form.bounds.floor))
        self.switched = switched_rows(form)
        # No search was cut short, by the time limit or by its count of work.
        self.finished = True
        self.spent = 0

    def for_check(self, limits: Limits, near: Sequence[Number], share: float) -> list[int]:
        """Whole values that work, or else that break the constraints little. `near` is the answer in fractions."""
        form, limits = self.form, limits.uncrossed()
        free = [variable for variable in form.model.whole if form.has_whole_value(variable)]
        # Whether there is any solution is much the easier question.
        found = self._suggested(imbalance_program(len(form.rows), self.entries, limits, ()), free, self._effort(share))
        if found is None:
            found = self._least_breach(limits, free, share)
        chosen = dict(zip(free, found, strict=True)) if found is not None else {}
        return [chosen.get(each, _rounded(near[each], limits, each)) for each in form.model.whole]

    def _least_breach(self, limits: Limits, free: list[int], share: float) -> list[int] | None:
        """The verdict does not rest on this search, so it gets little work and need not finish."""
        form, choices = self.form, [self.form.elastic]
        if len(free) > tuning.NEARBY_COLUMNS:
            # With its rules kept, a large model is far quicker to search.
            movable = set(map(owner_of, form.movable(form.own_limits)))
            choices.insert(0, [row for row in form.elastic if form.model.variables + row in movable])
        finished, found = self.finished, None
        for elastic in choices:
            effort = self._effort(share)._replace(work=tuning.WHOLE_WORK_FOR_SHORTFALL)
            found = self._suggested(imbalance_program(len(form.rows), self.entries, limits, elastic), free, effort)
            if found is not None:
                break
        self.finished = finished
        return found

    def repair(self, task: LinearTask, relaxed: LinearRepair) -> Held | None:
        """From the best repair with fractions allowed. None if HiGHS finds that no whole values will do."""
        if self.form.are_whole(relaxed.values):
            return Held(task.solver, relaxed)
        goal, form, pieces = task.goal, self.form, Pieces(self.form, self.entries)
        limits = task.limits
        if task.feasible is not None:
            values = self._cheapest(pieces, limits, pieces.costs(), task.imbalances, 0.8)
            own = [int(task.feasible[variable]) for variable in form.model.whole]
            return self._held(task, relaxed, values) or self._held(task, relaxed, own)
        if goal.objective == "total":
            values = self._cheapest(pieces, limits, pieces.slopes(form.prices), {}, 0.5 if goal.min_cost else 0.8)
        else:
            values = self._least_level(pieces, limits, units_of(form, goal, limits))
        if values is None and not self.finished:
            raise self.out_of_time()
        if (best := self._held(task, relaxed, values)) is None:
            return None
        if goal.objective != "total":
            limits = self._within_level(task, best)
            best = self._least_total(task, relaxed, pieces, limits) or best
        if not goal.min_cost:
            return best
        if goal.objective == "fair":
            # No share may grow.
            floor, ceiling = form.bounds
            limits = Limits(list(map(min, floor, best.repair.values)), list(map(max, ceiling, best.repair.values)))
        return self._cheaper(task, relaxed, best, pieces, limits) or best

    def out_of_time(self) -> TimeLimitError:
        """The error for a search that was cut short before it found anything."""
        file, seconds, known = self.watch.file, self.watch.seconds, self.watch.known
        if seconds is not None:
            return TimeLimitError(time_limit_message(file, seconds, "choosing whole values", known))
        return TimeLimitError(
            f"{visible(file)}: the search for whole values found none in a fixed amount of work\n"
            f"  known so far: {known or 'with fractions allowed, every bound can hold'}\n"
            "  hint: to allow more, give --time-limit SECONDS"
        )

    def _cheaper(
        self, task: LinearTask, relaxed: LinearRepair, best: Held, pieces: Pieces, limits: Limits
    ) -> Held | None:
        """The repair that is cheapest to run among those within these limits that have no more penalty."""
        form, slopes = self.form, pieces.slopes(self.form.prices)
        values = best.repair.values[: pieces.count]
        most = sum(map(mul, slopes, pieces.split(values)))
        other = self._held(task, relaxed, self._cheapest(pieces, limits, pieces.costs(), {}, 0.8, (slopes, most)))
        if other is None or limits.broken_by(other.repair.values):
            return None
        return other if form.penalty(other.repair.values) <= form.penalty(values) else None

    def _within_level(self, task: LinearTask, best: Held) -> Limits:
        """The limits that let every bound move as far as the largest penalty or share of this repair."""
        form = self.form
        limits = task.limits.copy()
        moves = self.form.moves(best.repair.values)
        units = units_of(form, task.goal, limits)
        level = max((rational(moves[bound]) / units[bound] for bound in moves.keys() & units.keys()), default=0)
        for bound, unit in units.items():
            limits.set(bound, form.moved(bound, level * unit, limits))
        return limits

    def _least_total(self, task: LinearTask, relaxed: LinearRepair, pieces: Pieces, limits: Limits) -> Held | None:
        """The least total penalty within the limits. `fair` first tries to round its exact shares."""
        around = [self._around(relaxed.values, limits)] if task.goal.objective == "fair" else []
        for trial in (*around, limits):
            if trial.crossed():
                continue
            if (values := self._cheapest(pieces, trial, pieces.slopes(self.form.prices), {}, 0.6)) is not None:
                return self._held(task, relaxed, values)
        return None

    def _held(self, task: LinearTask, relaxed: LinearRepair, values: list[int] | None) -> Held | None:
        """The exact repair with these whole values. It keeps as much of the relaxation's evidence as holds for it."""
        if values is None:
            return None
        form, held = self.form, self.form.holding(values)
        # A check between the bounds and the held values must be able to fail at the holds too.
        solver = self.solver_for(replace(held, elastic=range(len(held.rows))))
        own = task._replace(solver=solver, feasible=task.feasible and [*task.feasible, *values])
        if own.feasible is not None and solver.least_cost(own.limits, task.imbalances) is None:
            return None
        if (repair := best_by_objective(own)) is None:
            return None
        is_total = task.goal.objective == "total" and not task.goal.by_priority
        is_least = own.feasible is not None or (
            is_total and form.penalty(repair.values) == form.penalty(relaxed.values)
        )
        if is_least and (potentials := relaxed.potentials) is not None:
            repair = LinearRepair(
                repair.values, lambda: ties(own.form, own.limits, own.form.prices, potentials), potentials
            )
        repair = finished(own, repair)
        if is_least and (not task.goal.min_cost or form.stated_cost(repair.values) == form.stated_cost(relaxed.values)):
            return Held(task.solver, replace(relaxed, values=repair.values[: len(relaxed.values)]))
        return Held(solver, repair)

    def _around(self, values: Sequence[Number], limits: Limits) -> Limits:
        """Limits that leave each whole variable the choice between rounding down and rounding up."""
        near = limits.copy()
        for variable in self.form.model.whole:
            near.floor[variable] = max(int(values[variable] // 1), limits.floor[variable])
            near.ceiling[variable] = min(-int(-values[variable] // 1), limits.ceiling[variable])
        return near

    def _cheapest(
        self,
        pieces: Pieces,
        limits: Limits,
        cost: list[Number],
        imbalances: Sparse,
        share: float,
        cap: tuple[list[Number], Number] | None = None,
    ) -> list[int] | None:
        """`cap` is a second cost for the pieces, and the most that it may come to."""
        program = _WholeProgram(self.form, pieces, limits, cost, imbalances)
        if cap:
            program.add_sum({piece: slope for piece, slope in enumerate(cap[0]) if slope}, quick(-UNLIMITED), cap[1])
        return self._suggested(program.program, program.whole, self._effort(share))

    def _least_level(self, pieces: Pieces, limits: Limits, units: Mapping[int, Number]) -> list[int] | None:
        """The whole values for which the largest move, counted in each bound's unit, is least."""
        program = _WholeProgram(self.form, pieces, limits, [0] * len(pieces.columns), {})
        level = len(program.program.entries)
        program.program.add((), 0, quick(UNLIMITED), 1)
        for bound, unit in units.items():
            terms: Sparse = dict.fromkeys(program.pieces_of[owner_of(bound)], outward(bound))
            program.add_sum(terms | {level: -unit}, quick(-UNLIMITED), outward(bound) * self.form.bounds.at(bound))
        return self._suggested(program.program, program.whole, self._effort(0.5))

    def _effort(self, share: float) -> Effort:
        """With a time limit, a search gets this share of the time that is left."""
        left = self.watch.remaining
        seconds = None if left is None else max(left * share, 0.1)
        if self.work is not None:
            return Effort(seconds, self.work - self.spent, self.work - self.spent)
        return Effort(None, tuning.WHOLE_WORK, tuning.WHOLE_WORK_FOR_ANY) if seconds is None else Effort(seconds)

    def _suggested(self, program: Program, whole: list[int], effort: Effort) -> list[int] | None:
        self.watch.stage("choosing whole values")
        found = suggest_whole(with_big_m_shrunk(program, self.switched), whole, effort, self.form.file)
        self.finished &= found.finished
        self.spent += found.spent
        return found.values


def _rounded(value: Number, limits: Limits, column: int) -> int:
    """The nearest whole number, or the next one if only that is within the limits."""
    nearest = int((2 * value + 1) // 2)
    fitting = (
        each for each in (nearest, nearest + 1, nearest - 1) if limits.floor[column] <= each <= limits.ceiling[column]
    )
    return next(fitting, nearest)
