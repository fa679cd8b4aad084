"""Whole numbers. HiGHS chooses them; with those held, the rest is a linear problem, which is solved exactly."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from operator import mul
from typing import NamedTuple

from netfix.base.errors import TimeLimitError, refusal
from netfix.base.exact import UNLIMITED, Number
from netfix.base.rational import rational
from netfix.base.watch import Watch, time_limit_message
from netfix.engines.linear.program import Program
from netfix.engines.linear.whole import suggest_whole
from netfix.model.linear.form import Limits, LinearForm, Sparse, outward, quick
from netfix.model.linear.of_model import ModelForm
from netfix.solve.linear.programs import Pieces, entries_of, imbalance_program
from netfix.solve.linear.repair import Repair, Task, best_by_objective, finished
from netfix.solve.linear.shares import units_of
from netfix.solve.linear.solver import Solver, ties


class Held(NamedTuple):
    """A repair, and the solver of the form that it is for."""

    solver: Solver
    repair: Repair


class _WholeProgram:
    """The program of the pieces, with a column for the sum of each whole variable that has several."""

    def __init__(self, form: ModelForm, pieces: Pieces, limits: Limits, cost: list[Number], sums: Sparse) -> None:
        low, high = pieces.ranges(limits)
        self.program = Program(len(form.rows), list(pieces.entries), low, high, list(cost), dict(sums))
        self.pieces_of = [[column] for column in range(pieces.count)]
        for piece, bound in enumerate(pieces.past, pieces.count):
            self.pieces_of[bound // 2] += [piece] if low[piece] != high[piece] else []
        self.whole = [
            self.add_sum(dict.fromkeys(own, 1), limits.floor[column], limits.ceiling[column]) if own[1:] else column
            for column, own in ((column, self.pieces_of[column]) for column in form.model.whole)
        ]

    def add_sum(self, terms: Mapping[int, Number], low: Number, high: Number) -> int:
        """Adds a column that is the sum of these, between two bounds. Returns its position."""
        program = self.program
        for piece, coefficient in terms.items():
            program.entries[piece] = [*program.entries[piece], (program.rows, coefficient)]
        program.add(((program.rows, -1),), low, high, 0)
        program.rows += 1
        return len(program.entries) - 1


class WholeSearch:
    def __init__(self, form: ModelForm, solver_for: Callable[[LinearForm], Solver], watch: Watch) -> None:
        self.form, self.solver_for, self.watch = form, solver_for, watch
        self.entries = entries_of(form.rows, len(form.bounds.floor))
        # No search was cut short by the time limit.
        self.finished = True

    def for_check(self, limits: Limits, near: Sequence[Number], share: float) -> list[int]:
        """The whole values that break the constraints least. `near` is the answer with fractions allowed."""
        form, limits = self.form, limits.uncrossed()
        free = [variable for variable in form.model.whole if form.has_whole_value(variable)]
        found = self._suggested(imbalance_program(len(form.rows), self.entries, limits, form.elastic), free, share)
        chosen = dict(zip(free, found, strict=True)) if found is not None else {}
        return [chosen.get(each, _rounded(near[each], limits, each)) for each in form.model.whole]

    def repair(self, task: Task, relaxed: Repair) -> Held | None:
        """From the best repair with fractions allowed. None if HiGHS finds that no whole values will do."""
        goal, form, pieces = task.goal, self.form, Pieces(self.form, self.entries)
        slopes, limits = pieces.slopes(form.prices), task.limits
        if task.feasible is not None:
            values = self._cheapest(pieces, limits, pieces.costs(), task.imbalances, 0.8)
            own = [int(task.feasible[variable]) for variable in form.model.whole]
            return (None if values is None else self._held(task, relaxed, values)) or self._held(task, relaxed, own)
        if goal.objective == "total":
            values = self._cheapest(pieces, limits, slopes, {}, 0.5 if goal.min_cost else 0.8)
        else:
            values = self._least_level(pieces, limits, units_of(form, goal, limits))
        if values is None:
            if not self.finished:
                raise self.out_of_time()
            return None
        if (best := self._held(task, relaxed, values)) is None:
            message = "the whole values that HiGHS chose break a fixed constraint, by less than it can see"
            hint = "round numbers such as 0.29999999999999999, shrink huge ones, or give that constraint a --price"
            raise refusal(message, hint, form.file)
        if goal.objective != "total":
            return self._within_level(task, relaxed, best, pieces) or best
        return (self._cheaper(task, relaxed, best, pieces) if goal.min_cost else None) or best

    def out_of_time(self) -> TimeLimitError:
        watch = self.watch
        return TimeLimitError(time_limit_message(watch.file, watch.seconds or 0, "choosing whole values", watch.known))

    def _cheaper(self, task: Task, relaxed: Repair, best: Held, pieces: Pieces) -> Held | None:
        """The repair that is cheapest to run among those with no more penalty."""
        form, slopes = self.form, pieces.slopes(self.form.prices)
        values = best.repair.values[: pieces.count]
        most = sum(map(mul, slopes, pieces.split(values)))
        chosen = self._cheapest(pieces, task.limits, pieces.costs(), {}, 0.8, (slopes, most))
        other = None if chosen is None else self._held(task, relaxed, chosen)
        return other if other and form.penalty(other.repair.values) <= form.penalty(values) else None

    def _within_level(self, task: Task, relaxed: Repair, best: Held, pieces: Pieces) -> Held | None:
        """The least total penalty within the largest level. `fair` first tries to round its exact shares."""
        form, limits, moves = self.form, task.limits.copy(), self.form.moves(best.repair.values)
        units = units_of(form, task.goal, limits)
        level = max((rational(moves[bound]) / units[bound] for bound in moves.keys() & units.keys()), default=0)
        for bound, unit in units.items():
            limits[bound % 2][bound // 2] = form.moved(bound, level * unit, limits)
        around = [self._around(relaxed.values, limits)] if task.goal.objective == "fair" else []
        for trial in (each for each in (*around, limits) if not each.crossed()):
            if (values := self._cheapest(pieces, trial, pieces.slopes(form.prices), {}, 0.6)) is not None:
                return self._held(task, relaxed, values)
        return None

    def _held(self, task: Task, relaxed: Repair, values: list[int]) -> Held | None:
        """The exact repair with these whole values. It keeps as much of the relaxation's evidence as holds for it."""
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
            repair = Repair(repair.values, lambda: ties(own.form, own.limits, own.form.prices, potentials), potentials)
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
        return self._suggested(program.program, program.whole, share)

    def _least_level(self, pieces: Pieces, limits: Limits, units: Mapping[int, Number]) -> list[int] | None:
        """The whole values for which the largest move, counted in each bound's unit, is least."""
        program = _WholeProgram(self.form, pieces, limits, [0] * len(pieces.columns), {})
        level = len(program.program.entries)
        program.program.add((), 0, quick(UNLIMITED), 1)
        for bound, unit in units.items():
            terms: Sparse = dict.fromkeys(program.pieces_of[bound // 2], outward(bound))
            program.add_sum(terms | {level: -unit}, quick(-UNLIMITED), outward(bound) * self.form.bounds.at(bound))
        return self._suggested(program.program, program.whole, 0.5)

    def _suggested(self, program: Program, whole: list[int], share: float) -> list[int] | None:
        """The search gets this share of the time that is left."""
        self.watch.stage("choosing whole values")
        left = self.watch.remaining
        found = suggest_whole(program, whole, None if left is None else max(left * share, 0.1), self.form.file)
        self.finished &= found.finished
        return found.values


def _rounded(value: Number, limits: Limits, column: int) -> int:
    """The nearest whole number, or the next one if only that is within the limits."""
    nearest = int((2 * value + 1) // 2)
    step = (nearest < limits.floor[column]) - (nearest > limits.ceiling[column])
    return nearest + step if limits.floor[column] <= nearest + step <= limits.ceiling[column] else nearest
