"""Shrinks a conflict until no proper subset of its nodes, or of its constraints, is violated.

A trial without some rows takes a linear program, so arithmetic settles what it can: which rows the sum can spare, and
which are needed.
"""

from collections.abc import Callable, Iterator
from itertools import islice
from math import inf

from netfix.base.exact import Number
from netfix.base.rational import rational
from netfix.engines.linear.program import Entries, ProgramSolution
from netfix.engines.linear.solver import LinearSolver
from netfix.model.linear.form import Limits, LinearForm, Row, Sparse, is_endless, quick, sparse
from netfix.solve.linear.conflicts import Conflict, violated_parts
from netfix.solve.linear.pieces import entries_of, imbalance_program
from netfix.solve.shrinking import Shrinking


def shrink_all(form: LinearForm, found: list[Conflict], tick: Callable[[], None]) -> list[Conflict]:
    halves = {form.owner(row): row for row in range(len(form.rows)) if form.owner(row) != row}
    shrunk = []
    for conflict in found:
        best = conflict if conflict.cut.kind == "crossed" else _shrunk(form, conflict, halves, tick)
        # Two sets may shrink to one, where both hold a half of the same node.
        if best not in shrunk:
            shrunk.append(best)
    return sorted(shrunk, key=lambda each: -each.gap)


def _shrunk(form: LinearForm, best: Conflict, halves: dict[int, int], tick: Callable[[], None]) -> Conflict:
    owners = set(map(form.owner, best.cut.members))
    if len(owners) < 2:
        return best
    search = Shrinking(0, sorted(owners | {halves[owner] for owner in owners & halves.keys()}), form.owner)
    best = _without_spare_rows(form, best)
    # What is left is often minimal already, which one trial may show. So the chunks start small.
    search.chunk = 1
    search.learn(best.cut.members)
    while search.undecided:
        if smaller := _RowSubset(form, search.trial(), tick).conflict():
            best = _without_spare_rows(form, smaller)
            search.chunk *= 2
            search.learn(best.cut.members)
        elif search.chunk > 1:
            search.learn(None)
        else:
            needed = _RowSubset(form, search.candidates, tick).needed(search.undecided[0])
            search.undecided = [owner for owner in search.undecided if owner not in needed]
    return best


def _without_spare_rows(form: LinearForm, conflict: Conflict) -> Conflict:
    """Leaves out rows for as long as the sum of the rest, at the same weights, keeps a gap."""
    weights = dict(zip(conflict.cut.members, conflict.cut.weights, strict=True))
    tensions, gap = form.tensions(weights), conflict.gap

    def loss(row: int) -> Number | None:
        """What the gap loses without this row. None if a column would then be unlimited."""
        total: Number = 0
        for column, coefficient in zip(*form.rows[row], strict=True):
            before = tensions.get(column, 0)
            for tension, sign in ((before - weights[row] * coefficient, 1), (before, -1)):
                if not tension:
                    continue
                bound = form.bounds.ceiling[column] if tension > 0 else form.bounds.floor[column]
                if is_endless(bound):
                    return None
                total += sign * tension * bound
        return total

    for _, row in sorted((lost, row) for row in weights if (lost := loss(row)) is not None):
        if (lost := loss(row)) is not None and lost < gap:
            gap -= lost
            for column, coefficient in zip(*form.rows[row], strict=True):
                tensions[column] = tensions.get(column, 0) - weights[row] * coefficient
            del weights[row]
    return _smallest_part(form, weights) or conflict


def _smallest_part(form: LinearForm, weights: Sparse) -> Conflict | None:
    return min(violated_parts(form, weights, form.bounds), key=lambda each: len(each.cut.members), default=None)


class _RowSubset:
    """Some rows on their own, numbered afresh, so that work on them costs by their own columns."""

    def __init__(self, form: LinearForm, rows: list[int], tick: Callable[[], None]) -> None:
        self.form, self.rows, self.tick = form, rows, tick
        position: dict[int, int] = {}
        self.own = [
            Row([position.setdefault(column, len(position)) for column in columns], coefficients)
            for columns, coefficients in map(form.rows.__getitem__, rows)
        ]
        self.limits = Limits(*([side[column] for column in position] for side in form.bounds)).uncrossed()
        self.entries = entries_of(self.own, len(position))

    def _least_imbalance(self, elastic: list[int]) -> ProgramSolution:
        program = imbalance_program(len(self.rows), self.entries, self.limits, elastic)
        solution = LinearSolver(program, self.tick, self.form.file).solve()
        assert solution, "the other rows are known to hold"
        return solution

    def conflict(self) -> Conflict | None:
        potentials = sparse(self._least_imbalance(list(range(len(self.rows)))).potentials)
        return _smallest_part(
            self.form, {self.rows[at]: each for at, each in potentials.items() if self.own[at].columns}
        )

    def needed(self, owner: int) -> set[int]:
        """Owners without which the rest would hold, given one such.

        Some values break its row alone. If one column can mend that row and break just one other, then that other is
        needed too, and so on. This is known as model rotation.
        """
        elastic = [at for at, row in enumerate(self.rows) if self.form.owner(row) == owner]
        if len(elastic) > 1:
            return {owner}
        values = self._least_imbalance(elastic).values
        return {self.form.owner(self.rows[at]) for at in _Rotation(self, values).from_row(elastic[0])}


class _Rotation:
    """Values of the columns that several rows share, and the range that they must give each row."""

    def __init__(self, rows: _RowSubset, values: list[Number]) -> None:
        self.rows, self.values = rows, values
        # What the shared columns add to each row. The row's own columns can offset this between `least` and `most`.
        self.sums: list[Number] = [0] * len(rows.own)
        self.least, self.most = self.sums.copy(), self.sums.copy()
        for column, entries in enumerate(rows.entries):
            if len(entries) == 1:
                self._add_own(column, *entries[0])
            else:
                self._add(entries, values[column])

    def _add_own(self, column: int, row: int, coefficient: Number) -> None:
        ends = self.rows.limits.floor[column], self.rows.limits.ceiling[column]
        if coefficient > 0:
            ends = ends[::-1]
        for side, end, endless in zip((self.least, self.most), ends, (-inf, inf), strict=True):
            side[row] = quick(endless) if is_endless(end) or is_endless(side[row]) else side[row] - coefficient * end

    def _add(self, entries: Entries, step: Number) -> None:
        for row, coefficient in entries:
            self.sums[row] += coefficient * step

    def from_row(self, first: int) -> set[int]:
        """The rows that can be the only broken one. The search is depth first, and undoes each step as it returns."""
        found, path = {first}, [self._steps(first)]
        while path:
            row = next(path[-1], None)
            if row is None:
                path.pop()
            elif row not in found:
                found.add(row)
                path.append(self._steps(row))
        return found

    def _steps(self, broken: int) -> Iterator[int]:
        """Mends the row by each column in turn, and yields the other row if just one breaks."""
        floor, ceiling = self.rows.limits
        least, sums, most = self.least, self.sums, self.most
        lack = min(max(sums[broken], least[broken]), most[broken]) - sums[broken]
        for column, coefficient in zip(*self.rows.own[broken], strict=True):
            entries, before = self.rows.entries[column], self.values[column]
            step = rational(lack) / coefficient
            if len(entries) == 1 or not floor[column] <= before + step <= ceiling[column]:
                continue
            others = (row for row, own in entries if not least[row] <= sums[row] + own * step <= most[row])
            if len(now_broken := list(islice(others, 2))) == 1:
                self.values[column] = before + step
                self._add(entries, step)
                yield now_broken[0]
                self.values[column] = before
                self._add(entries, -step)
