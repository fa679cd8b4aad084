"""The simplex method in fractions. From a good suggestion it has nothing to do but confirm it."""

from collections.abc import Callable, Collection, Iterable
from contextlib import suppress
from functools import cached_property

from netfix.base.rational import Rational, rational
from netfix.engines.gains.basis import Factors, SingularError
from netfix.engines.gains.program import Program, Solution, Start, UnboundedError
from netfix.engines.gains.suggestion import suggest_basis


def solve_exactly(program: Program, tick: Callable[[], None]) -> Solution | None:
    """None if the program is infeasible. `tick` is called between pivots."""
    simplex = None
    if start := suggest_basis(program):
        with suppress(SingularError):
            simplex = _Simplex(program, start)
    count = len(program.entries)
    simplex = simplex or _Simplex(program, Start(list(range(count, count + program.rows)), set()))
    if simplex.broken:
        simplex.descend(simplex.breakage, tick)
        if simplex.broken:
            return None
    simplex.descend(simplex.cost.__getitem__, tick)
    return Solution(simplex.values[:count], simplex.potentials)


class _Simplex:
    def __init__(self, program: Program, start: Start) -> None:
        self.zero, self.one, rows = rational(0), rational(1), range(program.rows)
        zeros = [self.zero] * program.rows
        self.entries = program.entries + [((row, self.one),) for row in rows]
        self.low, self.high, self.cost = program.low + zeros, program.high + zeros, program.cost + zeros
        self.basic, self.basic_at = set(start.basic), [set[int]() for _ in rows]
        if len(self.basic) != program.rows or not all(self.entries[column] for column in self.basic):
            raise SingularError
        sums = dict.fromkeys(rows, self.zero)
        self.values = []
        for column, (entries, low, high) in enumerate(zip(self.entries, self.low, self.high, strict=True)):
            if column in self.basic:
                value = self.zero
                for row, _ in entries:
                    self.basic_at[row].add(column)
            else:
                value = high if column in start.at_high else low
                if isinstance(value, float):
                    value = min(max(low, self.zero), high)
                for row, coefficient in entries if value else ():
                    sums[row] -= coefficient * value
            self.values.append(value)
        self.factors: Factors | None = Factors(rows, self.basic_at, self.entries)
        for column, value in self.factors.values(sums).items():
            self.values[column] = value
        self.broken = set(filter(self.breakage, self.basic))
        self.potentials = zeros.copy()

    @cached_property
    def columns_at(self) -> list[list[int]]:
        columns: list[list[int]] = [[] for _ in self.potentials]
        for column, entries in enumerate(self.entries):
            for row, _ in entries:
                columns[row].append(column)
        return columns

    def breakage(self, column: int) -> Rational:
        """The slope of how far a column lies outside its bounds."""
        value = self.values[column]
        return self.one if value > self.high[column] else -self.one if value < self.low[column] else self.zero

    def descend(self, cost: Callable[[int], Rational], tick: Callable[[], None]) -> None:
        """Pivot until no column gains. The least index goes in and out, by Bland's rule, so it cannot cycle."""
        mending = bool(self.broken)
        factors = self.factors or Factors(range(len(self.potentials)), self.basic_at, self.entries)
        factors.fill_potentials(self.potentials, cost)
        gaining = self._gaining(range(len(self.entries)), cost)
        while gaining and (self.broken or not mending):
            tick()
            column = min(gaining)
            rows = self._pivot(column, gaining.pop(column))
            Factors(rows, self.basic_at, self.entries).fill_potentials(self.potentials, cost)
            near = {other for row in rows for other in self.columns_at[row]}
            gaining = {other: way for other, way in gaining.items() if other not in near} | self._gaining(near, cost)

    def _gaining(self, columns: Iterable[int], cost: Callable[[int], Rational]) -> dict[int, int]:
        """The columns that would lower the cost, each with the way in which it must move."""
        found, potentials = {}, self.potentials
        for column in columns:
            saving = -cost(column)
            for row, coefficient in self.entries[column]:
                saving += coefficient * potentials[row]
            if (
                saving
                and self.values[column] != (self.high if saving > 0 else self.low)[column]
                and column not in self.basic
            ):
                found[column] = 1 if saving > 0 else -1
        return found

    def _pivot(self, entering: int, way: int) -> Collection[int]:
        """Returns the rows of the components that it touched."""
        rows, self.factors = self._components(row for row, _ in self.entries[entering]), None
        rates = Factors(rows, self.basic_at, self.entries).values(
            {row: -way * value for row, value in self.entries[entering]}
        )
        rates[entering] = self.one * way
        stops = []
        for column, rate in rates.items():
            value, low, high = self.values[column], self.low[column], self.high[column]
            # A broken column stops the step where it comes within its bounds, and never while it moves away.
            bound = (low if value < low else high) if rate > 0 else (high if value > high else low)
            if rate and not isinstance(bound, float) and (step := (bound - value) / rate) >= 0:
                stops.append((step, column))
        if not stops:
            raise UnboundedError([column for column, rate in rates.items() if rate])
        step, leaving = min(stops)
        for column, rate in rates.items():
            self.values[column] += step * rate
        self.broken = set(filter(self.breakage, self.broken))
        for column in (entering, leaving):
            self.basic ^= {column}
            for row, _ in self.entries[column]:
                self.basic_at[row] ^= {column}
        return rows

    def _components(self, seeds: Iterable[int]) -> Collection[int]:
        rows = dict.fromkeys(seeds)
        queue = list(rows)
        for row in queue:
            for other in (other for column in self.basic_at[row] for other, _ in self.entries[column]):
                if other not in rows:
                    rows[other] = None
                    queue.append(other)
        return rows
