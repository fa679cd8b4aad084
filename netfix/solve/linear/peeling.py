"""Splits optimal potentials into minimal conflicts. docs/linear.md gives the method."""

from collections.abc import Callable, Iterator, Mapping

from netfix.base import vectors
from netfix.base.bounds import owner_of
from netfix.base.exact import UNLIMITED, Number, size_of
from netfix.base.rational import rational
from netfix.engines.linear.program import Program
from netfix.engines.linear.solver import LinearSolver, can_solve
from netfix.model.linear.form import LinearForm, Sparse, outward, quick
from netfix.solve.linear.conflicts import connected_parts
from netfix.solve.linear.solver import Part

# The work that may go into splitting, in coefficients looked at. Starting a program counts for many. So does each
# coefficient in it, and the more so with more groups and longer numbers.
_BUDGET, _START, _IN_PROGRAM, _GROUPS_A_STEP, _BITS_A_STEP = 400_000, 300, 8, 150, 1_000
# Reasons that each repeat nearly all of one part tell little, and take long to list and prove. They get less budget.
_NEARLY_ALL, _SHARE_FOR_REPEATS = 0.9, 1 / 8

# Weighted rows, and the bounds that count in their sum.
_Weighted = tuple[Sparse, Mapping[int, Number]]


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
            budget = self.budget
            conflict = self._smallest_conflict(part, bounds)
            if conflict is None:
                yield Part(part, 1)
                continue
            price = min(rational(bounds[bound]) / own for bound, own in self.form.weighted_bounds(conflict).items())
            rest = {row: weight - price * conflict.get(row, 0) for row, weight in part.items()}
            left = self._with_changes({row: weight for row, weight in rest.items() if weight})
            if left and self._is_futile(part, conflict, left[0], budget - self.budget):
                self.ran_out = True
                yield Part(part, 1)
                continue
            yield Part(conflict, price)
            waiting += left

    def _is_futile(self, part: Sparse, conflict: Sparse, rest: _Weighted, work: int) -> bool:
        """Whether peeling would repeat the part more often than is worth its work."""
        rest_rows, rest_bounds = rest
        if min(len(conflict), len(rest_rows)) < _NEARLY_ALL * len(part):
            return False
        steps = len(self._groups(rest_rows, {owner_of(bound): bound for bound in rest_bounds}))
        return steps * work > _SHARE_FOR_REPEATS * _BUDGET

    def _with_changes(self, potentials: Sparse) -> list[_Weighted]:
        """The connected parts with their weighted bounds. The smallest come last, and so are split first."""
        parts = ((part, self.form.weighted_bounds(part)) for part in connected_parts(self.form, potentials))
        return sorted((each for each in parts if each[1].keys() & self.moves.keys()), key=lambda each: -len(each[0]))

    def _smallest_conflict(self, part: Sparse, bounds: Mapping[int, Number]) -> Sparse | None:
        """The part, with each row scaled, whose tensions are least in all for its gap. None for the part itself."""
        self.tick()
        tense = {owner_of(bound): bound for bound in bounds}
        groups = self._groups(part, tense)
        if len(groups) == 1:
            return None
        by_column: dict[int, Sparse] = {}
        for group, weights in enumerate(groups):
            for column, tension in self.form.tensions(weights).items():
                by_column.setdefault(column, {})[group] = tension
        entries = sum(len(terms) for terms in by_column.values() if len(terms) > 1)
        work = len(by_column) + _START + entries * (_IN_PROGRAM + len(groups) // _GROUPS_A_STEP)
        work += work * max(int(weight.denominator).bit_length() for weight in part.values()) // _BITS_A_STEP
        if work > self.budget or not can_solve(program := self._program(len(groups), by_column, tense)):
            self.ran_out = True
            return None
        self.budget -= work
        found = LinearSolver(program, self.tick, self.form.file).solve()
        assert found, "the part itself is a solution"
        # At a gap of 1 every weight would carry the gap's long digits.
        unit = next(filter(None, found.values))
        scales = [rational(scale) / size_of(unit) for scale in found.values[: len(groups)]]
        scaled = ((weights, scale) for weights, scale in zip(groups, scales, strict=True) if scale)
        return {row: weight * scale for weights, scale in scaled for row, weight in weights.items()}

    def _groups(self, part: Sparse, tense: Mapping[int, int]) -> list[Sparse]:
        """Two rows that cancel in a column must keep their ratio, and so are in one group.

        A group's weights are relative to its first, which keeps the part's long numbers out of the program.
        """
        at_column: dict[int, list[int]] = {}
        for position, row in enumerate(part):
            for column in self.form.rows[row].columns:
                at_column.setdefault(column, []).append(position)
        pairs = [rows for column, rows in at_column.items() if len(rows) == 2 and column not in tense]
        roots = vectors.components(len(part), *(vectors.make((rows[end] for rows in pairs), False) for end in (0, 1)))
        units, groups = list(part.values()), dict[int, Sparse]()
        for root, (row, weight) in zip(roots.tolist(), part.items(), strict=True):
            groups.setdefault(root, {})[row] = rational(weight) / size_of(units[root])
        return list(groups.values())

    def _program(self, count: int, by_column: dict[int, Sparse], tense: Mapping[int, int]) -> Program:
        """A column for each group's scale. Row 0 holds the gap at 1, and each other row a tension to its sign or 0."""
        entries: list[list[tuple[int, Number]]] = [[] for _ in range(count)]
        low, size, gaps = [quick(-UNLIMITED)] * count, list[Number]([0]) * count, list[Number]([0]) * count
        rows, slacks = 1, []
        for column, terms in by_column.items():
            bound = tense.get(column)
            sign = 1 if bound is None else outward(bound)
            if bound is not None:
                for group, term in terms.items():
                    size[group] += sign * term
                    gaps[group] -= term * self.form.bounds.at(bound)
            if len(terms) == 1:
                low[next(iter(terms))] = 0
            else:
                for group, term in terms.items():
                    entries[group].append((rows, sign * term))
                slacks += [] if bound is None else [rows]
                rows += 1
        for group, gap in enumerate(gaps):
            entries[group] += [(0, gap)] if gap else []
        program = Program(rows, list(entries), low, [quick(UNLIMITED)] * count, size, {0: 1})
        for row in slacks:
            program.add(((row, -1),), 0, quick(UNLIMITED), 0)
        return program
