"""A sparse LU factoring of a basis, in rationals or in floats, that can follow exchanges of columns."""

from collections.abc import Callable, Collection, Iterable, Sequence
from heapq import heapify, heappop, heappush
from typing import NamedTuple, TypeAlias

from netfix.base.rational import Rational

# In a computation that only suggests, floats stand in for all rationals.
Value: TypeAlias = Rational
# A vector by its items that are not 0.
Sparse = dict[int, Value]
Terms = Sequence[tuple[int, Value]]

# A pivot in floats is at least this share of the largest entry in its column.
_STABLE_SHARE = 0.01


class Arithmetic(NamedTuple):
    """The kind of number to compute in."""

    number: Callable[..., Value]
    # A computed coefficient of at most this size is taken for 0,
    noise: float = 0
    # and a bound or a reduced cost may be off by this much.
    tolerance: float = 0


class _Elimination(NamedTuple):
    """One step of Gaussian elimination: the rest of the pivot's row, and the multiples of it taken off other rows."""

    row: int
    column: int
    pivot: Value
    rest: Terms
    multiples: Terms


class _Triangle:
    """Equations that each settle one unknown, given those before. Only the equations that matter are visited."""

    def __init__(self, steps: list[tuple[int, int, Value]], terms: Sequence[Terms]) -> None:
        """A step is an equation, its unknown and the pivot. `terms` has each unknown's coefficients."""
        self._steps, self._terms = steps, terms
        self._positions = {step[0]: position for position, step in enumerate(steps)}

    def solve(self, sums: Sparse, found: Sparse) -> None:
        """Add the unknowns to `found`, and take what they give off the other equations' sums."""
        steps, terms, positions = self._steps, self._terms, self._positions
        heap = sorted(map(positions.__getitem__, sums.keys() & positions.keys()))
        while heap:
            equation, unknown, pivot = steps[heappop(heap)]
            if not (value := sums[equation]):
                continue
            found[unknown] = value = value / pivot
            for other, coefficient in terms[unknown]:
                if other not in sums:
                    sums[other] = -value * coefficient
                    if other in positions:
                        heappush(heap, positions[other])
                elif other != equation:
                    sums[other] -= value * coefficient


class _Kernel:
    """The rows and columns that are left to eliminate."""

    def __init__(self, rows: dict[int, Sparse], columns: Iterable[int], noise: float) -> None:
        self.rows, self.noise = rows, noise
        self.rows_of: dict[int, set[int]] = {column: set() for column in columns}
        for row, terms in rows.items():
            for column in terms:
                self.rows_of[column].add(row)

    def pivot_row(self, column: int) -> int:
        """The column's shortest row. In floats, its entry there must not be small."""
        rows, choices = self.rows, self.rows_of[column]
        if self.noise:
            least = _STABLE_SHARE * max(abs(rows[row][column]) for row in choices)
            choices = {row for row in choices if abs(rows[row][column]) >= least}
        _, row = min((len(rows[row]), row) for row in choices)
        return row

    def eliminate(self, row: int, column: int) -> _Elimination:
        """Takes the row out, and takes multiples of it off the column's other rows."""
        terms = self.rows.pop(row)
        for at in terms:
            self.rows_of[at].remove(row)
        pivot = terms.pop(column)
        rest = list(terms.items())
        multiples = [(other, self.rows[other].pop(column) / pivot) for other in self.rows_of[column]]
        for other, multiple in multiples:
            self._take_off(other, multiple, rest)
        return _Elimination(row, column, pivot, rest, multiples)

    def _take_off(self, row: int, multiple: Value, taken: Terms) -> None:
        terms, rows_of, noise = self.rows[row], self.rows_of, self.noise
        for at, value in taken:
            if at not in terms:
                terms[at] = -multiple * value
                rows_of[at].add(row)
            elif (left := terms[at] - multiple * value) and (not noise or abs(left) > noise):
                terms[at] = left
            else:
                del terms[at]
                rows_of[at].remove(row)


class Factors:
    """Solves equations in the given columns.

    Rows and columns with one entry are peeled off, which takes no arithmetic. Only the kernel that remains is
    eliminated. If the columns are no basis, `spare_columns` and `spare_rows` are those that found no pivot.
    """

    def __init__(
        self, rows: int, basic: Collection[int], entries: list[Terms], arithmetic: Arithmetic, tick: Callable[[], None]
    ) -> None:
        self._entries, self._arithmetic = entries, arithmetic
        self._in_row: list[list[tuple[int, Value]]] = [[] for _ in range(rows)]
        in_row = self._in_row
        for column in basic:
            for row, coefficient in entries[column]:
                in_row[row].append((column, coefficient))
        # How many entries each row and column has, among those that have no pivot yet.
        columns = {column: len(entries[column]) for column in basic}
        is_open = [True] * rows
        last = self._peel_columns(columns, is_open)
        open_rows = {row: len(in_row[row]) for row in range(rows) if is_open[row]}
        first = self._peel_rows(columns, open_rows)
        self._kernel = self._eliminate(columns, open_rows, tick)
        self._before_kernel, self._after_kernel = _Triangle(first, entries), _Triangle(last[::-1], entries)
        self._before_kernel_transposed, self._after_kernel_transposed = (
            _Triangle([(column, row, pivot) for row, column, pivot in steps], in_row) for steps in (last, first[::-1])
        )
        self.spare_columns, self.spare_rows = list(columns), list(open_rows)
        self._exchanges: list[tuple[int, int, Value, Sparse]] = []
        self._exchanged_entries = 0
        self.kernel_size = sum(len(step.rest) + len(step.multiples) for step in self._kernel)

    def _peel_columns(self, columns: dict[int, int], is_open: list[bool]) -> list[tuple[int, int, Value]]:
        steps, entries, in_row = [], self._entries, self._in_row
        queue = [column for column, count in columns.items() if count == 1]
        for column in queue:
            for row, pivot in entries[column]:
                if is_open[row]:
                    is_open[row] = False
                    steps.append((row, column, pivot))
                    for other, _ in in_row[row]:
                        columns[other] = count = columns[other] - 1
                        if count == 1:
                            queue.append(other)
                    del columns[column]
                    break
        return steps

    def _peel_rows(self, columns: dict[int, int], rows: dict[int, int]) -> list[tuple[int, int, Value]]:
        steps, entries, in_row = [], self._entries, self._in_row
        queue = [row for row, count in rows.items() if count == 1]
        for row in queue:
            for column, pivot in in_row[row]:
                if column in columns:
                    del columns[column], rows[row]
                    steps.append((row, column, pivot))
                    for other, _ in entries[column]:
                        if other in rows:
                            rows[other] = count = rows[other] - 1
                            if count == 1:
                                queue.append(other)
                    break
        return steps

    def _eliminate(
        self, columns: dict[int, int], open_rows: dict[int, int], tick: Callable[[], None]
    ) -> list[_Elimination]:
        """Pivot on the shortest column and its shortest row, which keeps the factors sparse."""
        number, noise, _ = self._arithmetic
        rows = {row: {at: number(value) for at, value in self._in_row[row] if at in columns} for row in open_rows}
        kernel = _Kernel(rows, columns, noise)
        heap = [(len(found), column) for column, found in kernel.rows_of.items()]
        heapify(heap)
        steps = []
        while heap:
            count, column = heappop(heap)
            if not count or column not in columns or count != len(kernel.rows_of[column]):
                continue
            tick()
            step = kernel.eliminate(kernel.pivot_row(column), column)
            del columns[column], open_rows[step.row]
            for at, _ in step.rest:
                heappush(heap, (len(kernel.rows_of[at]), at))
            steps.append(step)
        return steps

    @property
    def is_stale(self) -> bool:
        """Whether factoring afresh would be quicker than going through the exchanges."""
        size = len(self._in_row) + self.kernel_size
        return len(self._exchanges) > 50 + size // 50 or self._exchanged_entries > 4 * size

    def exchange(self, entering: int, leaving: int, rates: Sparse) -> None:
        """Replace a column. `rates` is what `values` gave for the entering one, and is used up."""
        self._exchanges.append((entering, leaving, rates.pop(leaving), rates))
        self._exchanged_entries += len(rates)

    def values(self, sums: Sparse) -> Sparse:
        """The values of the basic columns that give the rows these sums. `sums` is used up."""
        found: Sparse = {}
        entries, zero = self._entries, self._arithmetic.number(0)
        self._before_kernel.solve(sums, found)
        if self._kernel:
            reduced = dict(sums)
            for row, _, _, _, multiples in self._kernel:
                if value := reduced.get(row, zero):
                    _subtract(reduced, value, multiples)
            for row, column, pivot, rest, _ in reversed(self._kernel):
                value = reduced.get(row, zero)
                for at, coefficient in rest:
                    if at in found:
                        value -= coefficient * found[at]
                if value:
                    found[column] = value = value / pivot
                    _subtract(sums, value, entries[column])
        self._after_kernel.solve(sums, found)
        for entering, leaving, pivot, rates in self._exchanges:
            if value := found.pop(leaving, zero):
                found[entering] = value = value / pivot
                _subtract(found, value, rates.items())
        return self.without_zeros(found)

    def potentials(self, costs: Sparse) -> Sparse:
        """The potentials of the rows that give the basic columns these tensions. `costs` is used up."""
        zero = self._arithmetic.number(0)
        for entering, leaving, pivot, rates in reversed(self._exchanges):
            value = costs.pop(entering, zero)
            for column in costs.keys() & rates.keys():
                value -= costs[column] * rates[column]
            if value:
                costs[leaving] = value / pivot
        found: Sparse = {}
        in_row = self._in_row
        self._before_kernel_transposed.solve(costs, found)
        if self._kernel:
            reduced, scaled = dict(costs), {}
            for row, column, pivot, rest, _ in self._kernel:
                if value := reduced.get(column, zero):
                    scaled[row] = value = value / pivot
                    _subtract(reduced, value, rest)
            for row, _, _, _, multiples in reversed(self._kernel):
                value = scaled.get(row, zero)
                for other, multiple in multiples:
                    if other in found:
                        value -= multiple * found[other]
                if value:
                    found[row] = value
                    _subtract(costs, value, in_row[row])
        self._after_kernel_transposed.solve(costs, found)
        return self.without_zeros(found)

    def without_zeros(self, vector: Sparse) -> Sparse:
        if noise := self._arithmetic.noise:
            return {at: value for at, value in vector.items() if abs(value) > noise}
        return {at: value for at, value in vector.items() if value}


def _subtract(vector: Sparse, times: Value, terms: Iterable[tuple[int, Value]]) -> None:
    for at, value in terms:
        vector[at] = vector.get(at, 0) - times * value
