"""Solves equations in a basis. Each of its components is a tree with one root or one cycle, so peeling does it."""

from collections.abc import Callable, Collection, Iterable
from typing import NamedTuple

from netfix.base.rational import Rational, rational
from netfix.engines.gains.program import Entries


class SingularError(Exception):
    pass


class _Step(NamedTuple):
    """A row, the column that it settles, and that column's other row, which is -1 for a root."""

    row: int
    column: int
    own: Rational
    other_row: int
    other: Rational


class Factors:
    """Some whole components of a basis. `basic_at` has each row's basic columns."""

    def __init__(self, rows: Collection[int], basic_at: list[set[int]], entries: list[Entries]) -> None:
        self.zero = rational(0)
        # The exclusive or of a row's remaining columns is its last column once it has become a leaf.
        degree, last = {row: len(basic_at[row]) for row in rows}, dict.fromkeys(rows, 0)
        for row in rows:
            for column in basic_at[row]:
                last[row] ^= column
        self.leaves: list[_Step] = []
        queue = [row for row in rows if degree[row] == 1]
        for row in queue:
            if degree.pop(row) != 1:
                raise SingularError
            self.leaves.append(step := self._step(row, last[row], entries))
            if step.other_row >= 0:
                degree[step.other_row] -= 1
                last[step.other_row] ^= step.column
                if degree[step.other_row] == 1:
                    queue.append(step.other_row)
        peeled = {step.column for step in self.leaves}
        self.cycles: list[list[_Step]] = []
        for start in list(degree):
            if start in degree:
                self.cycles.append(self._cycle(start, min(basic_at[start] - peeled, default=0), degree, last, entries))

    def _step(self, row: int, column: int, entries: list[Entries]) -> _Step:
        first, second = entries[column][0], entries[column][-1]
        if len(entries[column]) == 1:
            return _Step(row, column, first[1], -1, self.zero)
        return _Step(row, column, first[1], *second) if first[0] == row else _Step(row, column, second[1], *first)

    def _cycle(
        self, row: int, column: int, degree: dict[int, int], last: dict[int, int], entries: list[Entries]
    ) -> list[_Step]:
        cycle, start = [], row
        while degree.pop(row, None) == 2:
            cycle.append(step := self._step(row, column, entries))
            if step.other_row == start:
                return cycle
            row, column = step.other_row, last.get(step.other_row, 0) ^ column
        raise SingularError

    def values(self, sums: dict[int, Rational]) -> dict[int, Rational]:
        """The columns' values that give the rows these sums. Those left out are 0."""
        found: dict[int, Rational] = {}
        for row, column, own, other_row, other in self.leaves:
            if rest := sums.get(row):
                found[column] = value = rest / own
                if other_row >= 0:
                    sums[other_row] = sums.get(other_row, self.zero) - other * value
        for cycle in self.cycles:
            # What the last column gives the first row comes round to itself.
            passed = self._fixed_point(
                (-step.other / step.own, step.other * sums.get(step.row, self.zero) / step.own) for step in cycle
            )
            for step in cycle:
                found[step.column] = (sums.get(step.row, self.zero) - passed) / step.own
                passed = step.other * found[step.column]
        return found

    def fill_potentials(self, potentials: list[Rational], cost: Callable[[int], Rational]) -> None:
        """Such that each basic column's tension is its cost."""
        for cycle in self.cycles:
            potentials[cycle[0].row] = self._fixed_point(
                (-step.own / step.other, cost(step.column) / step.other) for step in cycle
            )
            for step in cycle[:-1]:
                potentials[step.other_row] = (cost(step.column) - step.own * potentials[step.row]) / step.other
        for row, column, own, other_row, other in reversed(self.leaves):
            potentials[row] = (cost(column) - other * potentials[other_row] if other_row >= 0 else cost(column)) / own

    def _fixed_point(self, maps: Iterable[tuple[Rational, Rational]]) -> Rational:
        """The number that these maps, each a factor and an offset, bring back to itself."""
        factor, offset = self.zero + 1, self.zero
        for times, plus in maps:
            factor, offset = factor * times, offset * times + plus
        if factor == 1:
            raise SingularError
        return offset / (1 - factor)
