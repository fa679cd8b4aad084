"""Poses the form's problems as linear programs, for the exact linear engine."""

from collections.abc import Callable, Sequence
from functools import cached_property

from netfix.base.errors import SelfCheckError
from netfix.base.exact import UNLIMITED, Number
from netfix.engines.linear.program import Entries, Program, UnboundedError
from netfix.engines.linear.solver import LinearSolver
from netfix.model.linear.form import Limits, LinearForm, Row, Sparse, is_endless, outward, quick, sparse
from netfix.solve.linear.solver import Part, Prices, Solution


def entries_of(rows: Sequence[Row], count: int) -> list[Entries]:
    """The rows' coefficients, column by column."""
    entries: list[list[tuple[int, Number]]] = [[] for _ in range(count)]
    for row, (columns, coefficients) in enumerate(rows):
        for column, coefficient in zip(columns, coefficients, strict=True):
            entries[column].append((row, coefficient))
    return list(entries)


def imbalance_program(rows: int, entries: list[Entries], limits: Limits, elastic: Sequence[int]) -> Program:
    """The columns, and after them two for each elastic row that take up its imbalance at 1 a unit."""
    slacks: list[Entries] = [((row, sign),) for row in elastic for sign in (1, -1)]
    low, high = limits.uncrossed()
    low += [0] * len(slacks)
    high += [quick(UNLIMITED)] * len(slacks)
    cost: list[Number] = [0] * len(entries)
    return Program(rows, entries + slacks, low, high, cost + [1] * len(slacks), {})


class Pieces:
    """Splits each column where its penalty bends: one piece between its bounds, and one past each that may move."""

    def __init__(self, form: LinearForm, entries: list[Entries]) -> None:
        self.form, self.count, self.inner = form, len(entries), form.bounds.uncrossed()
        self.past = [
            bound for bound in form.movable(form.own_limits) if self._is_outside(bound, form.own_limits.at(bound))
        ]
        # The column of each piece.
        self.columns = [*range(self.count), *(bound // 2 for bound in self.past)]
        self.entries = list(map(entries.__getitem__, self.columns))

    def _is_outside(self, bound: int, value: Number) -> bool:
        return value > self.inner.at(bound) if bound % 2 else value < self.inner.at(bound)

    def ranges(self, limits: Limits) -> tuple[list[Number], list[Number]]:
        """The least and the most of each piece."""
        low, high = ([*map(min, map(max, side, limits.floor), limits.ceiling)] for side in self.inner)
        for bound in self.past:
            limit, start = limits.at(bound), (high if bound % 2 else low)[bound // 2]
            room = limit if is_endless(limit) else limit - start
            low.append(0 if bound % 2 else room)
            high.append(room if bound % 2 else 0)
        return low, high

    def slopes(self, prices: Prices) -> list[Number]:
        """What a unit of each piece adds to the penalty."""
        slopes: list[Number] = [0] * self.count
        for column in self.form.bounds.crossed():
            # Between crossed bounds both are broken at once.
            slopes[column] = prices[1][column] - prices[0][column]
        return slopes + [outward(bound) * prices[bound % 2][bound // 2] for bound in self.past]

    def costs(self) -> list[Number]:
        return list(map(self.form.costs().__getitem__, self.columns))

    def split(self, values: Sequence[Number]) -> list[Number]:
        """The pieces' values."""
        inner = [*map(min, map(max, values, self.inner.floor), self.inner.ceiling)]
        beyond = ((bound, values[bound // 2] - inner[bound // 2]) for bound in self.past)
        return inner + [rest if rest * outward(bound) > 0 else 0 for bound, rest in beyond]

    def joined(self, pieces: Sequence[Number]) -> list[Number]:
        """The columns' values."""
        values = list(pieces[: self.count])
        for position, value in sparse(pieces[self.count :]).items():
            values[self.past[position] // 2] += value
        return values


class ProgramSolver:
    """Keeps one program for the check and one for the repair, so that each solve goes on from the one before."""

    def __init__(self, form: LinearForm, name: str, tick: Callable[[], None]) -> None:
        self.form, self.name, self.tick = form, name, tick
        self.entries = entries_of(form.rows, len(form.bounds.floor))
        self._check: tuple[Program, LinearSolver] | None = None

    @cached_property
    def pieces(self) -> Pieces:
        return Pieces(self.form, self.entries)

    @cached_property
    def _repair(self) -> tuple[Program, LinearSolver]:
        low, high = self.pieces.ranges(self.form.own_limits.uncrossed())
        program = Program(len(self.form.rows), self.pieces.entries, low, high, [0] * len(low), {})
        return program, LinearSolver(program, self.tick, self.form.file)

    def least_imbalance(self, limits: Limits) -> Solution:
        count = len(self.entries)
        if self._check is None:
            program = imbalance_program(len(self.form.rows), self.entries, limits, self.form.elastic)
            self._check = program, LinearSolver(program, self.tick, self.form.file)
        program, engine = self._check
        program.low[:count], program.high[:count] = limits.uncrossed()
        if (found := engine.solve()) is None:
            raise SelfCheckError("a program that has a solution was found to have none")
        return Solution(list(found.values[:count]), self._potentials(found.potentials))

    def least_penalty(self, limits: Limits, prices: Prices) -> Solution | None:
        return self._cheapest(limits, self.pieces.slopes(prices), {})

    def least_cost(self, limits: Limits, imbalances: Sparse) -> Solution | None:
        try:
            return self._cheapest(limits, self.pieces.costs(), imbalances)
        except UnboundedError as error:
            columns = self.pieces.columns
            raise UnboundedError(sorted({columns[piece] for piece in error.args[0] if piece < len(columns)})) from None

    def level_sets(self, potentials: Sparse) -> list[Part] | None:
        return None

    def _cheapest(self, limits: Limits, cost: list[Number], imbalances: Sparse) -> Solution | None:
        program, engine = self._repair
        (program.low, program.high), program.cost, program.sums = self.pieces.ranges(limits), cost, dict(imbalances)
        found = engine.solve()
        return found and Solution(self.pieces.joined(found.values), self._potentials(found.potentials))

    def _potentials(self, potentials: Sequence[Number]) -> Sparse:
        """That of an empty row means nothing."""
        return {row: potential for row, potential in sparse(potentials).items() if self.form.rows[row].columns}
