"""Splits optimal potentials into minimal conflicts. docs/linear.md gives the method."""

from collections.abc import Callable, Iterator, Mapping

from netfix.base import vectors
from netfix.base.exact import UNLIMITED, Number, size_of
from netfix.base.rational import rational
from netfix.engines.linear.program import Program
from netfix.engines.linear.solver import LinearSolver
from netfix.model.linear.form import LinearForm, Sparse, quick
from netfix.solve.linear.conflicts import connected_parts
from netfix.solve.linear.solver import Part

# The work that may go into splitting, in coefficients looked at. Starting a program counts for many. So does each
# coefficient in it, and the more so the more groups there are.
_BUDGET, _START, _IN_PROGRAM, _GROUPS_A_STEP = 400_000, 300, 8, 150


class Peeler:
    def __init__(self, form: LinearForm, moves: Sparse, tick: Callable[[], None]) -> None:
        self.form, self.moves, self.tick, self.budget = form, moves, tick, _BUDGET
        # Whether some part was left whole for want of budget.
        self.ran_out = False

    def parts(self, potentials: Sparse) -> Iterator[Part]:
        """Parts whose tensions have the signs of the whole's. Those that touch no change are left out."""
        waiting = self._with_changes(potentials)
        while waiting:
            part, bounds = waiting.pop()
            conflict = self._smallest_conflict(part, bounds)
            if conflict is None:
                yield Part(part, 1)
                continue
            price = min(rational(bounds[bound]) / own for bound, own in self.form.weighted_bounds(conflict).items())
            yield Part(conflict, price)
            rest = {row: weight - price * conflict.get(row, 0) for row, weight in part.items()}
            waiting += self._with_changes({row: weight for row, weight in rest.items() if weight})

    def _with_changes(self, potentials: Sparse) -> list[tuple[Sparse, Mapping[int, Number]]]:
        """The connected parts with their weighted bounds. The smallest come last, and so are split first."""
        parts = ((part, self.form.weighted_bounds(part)) for part in connected_parts(self.form, potentials))
        return sorted((each for each in parts if each[1].keys() & self.moves.keys()), key=lambda each: -len(each[0]))

    def _smallest_conflict(self, part: Sparse, bounds: Mapping[int, Number]) -> Sparse | None:
        """The part, with each row scaled, whose tensions are least in all for its gap. None for the part itself."""
        self.tick()
        rows = list(part)
        at_column: dict[int, list[tuple[int, Number]]] = {}
        for position, (row, weight) in enumerate(part.items()):
            for column, coefficient in zip(*self.form.rows[row], strict=True):
                at_column.setdefault(column, []).append((position, weight * coefficient))
        # Two rows that cancel in a column must be scaled alike.
        tense = {bound // 2: bound for bound in bounds}
        pairs = [terms for column, terms in at_column.items() if len(terms) == 2 and column not in tense]
        ends = (vectors.make((terms[end][0] for terms in pairs), False) for end in (0, 1))
        roots, groups = vectors.distinct(vectors.components(len(rows), *ends))
        if len(roots) == 1:
            return None
        group_of = groups.tolist()
        by_group = {column: _summed(terms, group_of) for column, terms in at_column.items()}
        entries = sum(len(terms) for terms in by_group.values() if len(terms) > 1)
        work = len(at_column) + _START + entries * (_IN_PROGRAM + len(roots) // _GROUPS_A_STEP)
        if work > self.budget:
            self.ran_out = True
            return None
        self.budget -= work
        found = LinearSolver(self._program(len(roots), by_group, tense), self.tick, self.form.file).solve()
        assert found, "the part itself is a solution"
        return {
            row: part[row] * found.values[group]
            for row, group in zip(rows, group_of, strict=True)
            if found.values[group]
        }

    def _program(self, count: int, by_group: dict[int, Sparse], tense: dict[int, int]) -> Program:
        """A column for each group's scale. Row 0 holds the gap, and each other row a tension to its sign or to 0."""
        entries: list[list[tuple[int, Number]]] = [[] for _ in range(count)]
        low, size, gaps = [quick(-UNLIMITED)] * count, list[Number]([0]) * count, list[Number]([0]) * count
        rows, slacks = 1, []
        for column, terms in by_group.items():
            bound, sign = tense.get(column), 1
            if bound is not None:
                sign = 1 if bound % 2 else -1
                for group, term in terms.items():
                    size[group] += sign * term
                    gaps[group] += sign * term * self.moves.get(bound, 0)
            if len(terms) == 1:
                low[next(iter(terms))] = 0
            elif terms:
                largest = rational(max(map(size_of, terms.values())))
                for group, term in terms.items():
                    entries[group].append((rows, sign * term / largest))
                slacks += [] if bound is None else [rows]
                rows += 1
        whole = rational(sum(gaps))
        for group, gap in enumerate(gaps):
            entries[group] += [(0, gap / whole)] if gap else []
        program = Program(rows, list(entries), low, [quick(UNLIMITED)] * count, size, {0: 1})
        for row in slacks:
            program.add(((row, -1),), 0, quick(UNLIMITED), 0)
        return program


def _summed(terms: list[tuple[int, Number]], group_of: list[int]) -> Sparse:
    sums: Sparse = {}
    for position, term in terms:
        sums[group_of[position]] = sums.get(group_of[position], 0) + term
    return {group: term for group, term in sums.items() if term}
