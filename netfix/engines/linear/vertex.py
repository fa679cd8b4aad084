"""A basis with its values, potentials and reduced costs, which follow each change at the cost of what it touches."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from functools import cached_property
from itertools import compress, repeat
from math import inf
from operator import is_, is_not, ne
from typing import NamedTuple, cast

from netfix.base.exact import Amount
from netfix.engines.linear.factors import Arithmetic, Factors, Sparse, Terms, Value


class Basis(NamedTuple):
    """The basic columns, and those of the others that are at their upper bound.

    After the program's columns comes one for each row, its slack, which is held at 0.
    """

    basic: set[int]
    at_high: set[int]


class Vertex:
    """The basic solution of a basis. Its rows always add up, and its basic columns have no reduced cost.

    It is optimal when no column is `broken`, which is outside its bounds, and none is `gaining`, which is free to move
    in a way that lowers the cost. It starts with the slacks as its basis and with every number 0.
    """

    def __init__(
        self,
        rows: int,
        entries: Sequence[Sequence[tuple[int, Amount]]],
        arithmetic: Arithmetic,
        tick: Callable[[], None],
    ) -> None:
        self.rows, self.columns, self.arithmetic, self.tick = rows, len(entries), arithmetic, tick
        self.zero, self.one = arithmetic.number(0), arithmetic.number(1)
        self.entries: list[Terms] = [*cast(Sequence[Terms], entries), *[((row, self.one),) for row in range(rows)]]
        zeros = [self.zero] * len(self.entries)
        self.low, self.high, self.cost, self.values, self.reduced = (zeros.copy() for _ in range(5))
        self.potentials = [self.zero] * rows
        self.sums: Sparse = {}
        self.basic = set(range(self.columns, len(self.entries)))
        self.broken: set[int] = set()
        self.gaining: set[int] = set()
        # How many steps the simplex method has taken from it.
        self.moves = 0
        self._factors: Factors | None = None
        self._loaded: tuple[list[Amount], ...] = ()

    @property
    def is_optimal(self) -> bool:
        return not (self.broken or self.gaining)

    @property
    def factors(self) -> Factors:
        self._factors = self._factors or self._factor()
        return self._factors

    def _factor(self) -> Factors:
        """Factor the basis. Slacks take the place of columns that depend on the others."""
        while True:
            factors = Factors(self.rows, sorted(self.basic), self.entries, self.arithmetic, self.tick)
            if not (factors.spare_columns or factors.spare_rows):
                return factors
            self.basic.difference_update(factors.spare_columns)
            self.basic.update(self.columns + row for row in factors.spare_rows)

    def basis(self) -> Basis:
        at_high = set(compress(range(self.columns), map(is_, self.values, self.high)))
        return Basis(set(self.basic), at_high - self.basic)

    def load(
        self,
        low: Sequence[Amount],
        high: Sequence[Amount],
        cost: Sequence[Amount],
        sums: Mapping[int, Amount],
        basis: Basis | None = None,
    ) -> None:
        """Take a program's numbers for the first time, and go to the given basis or else to that of the slacks."""
        number, count = self.arithmetic.number, self.columns
        self._loaded = list(low), list(high), list(cost)
        for own, given in zip((self.low, self.high, self.cost), self._loaded, strict=True):
            # Equal numbers become one object, which saves time and memory.
            converted = {value: self._own(value) for value in set(given)}
            own[:count] = map((converted | {0: self.zero}).__getitem__, given)
        self.sums = {row: number(value) for row, value in sums.items()}
        self.adopt(basis or Basis(self.basic, set()))

    def _own(self, value: Amount) -> Value:
        """A number in this arithmetic. A missing bound stays an infinite float."""
        return cast(Value, value) if isinstance(value, float) else self.arithmetic.number(value)

    def reload(
        self, low: Sequence[Amount], high: Sequence[Amount], cost: Sequence[Amount], sums: Mapping[int, Amount]
    ) -> None:
        """Take the program's numbers again, in the same basis. Only those that differ cost time."""
        number, values = self.arithmetic.number, self.values
        lowered, raised, repriced = (
            list(compress(range(self.columns), map(ne, new, old)))
            for new, old in zip((low, high, cost), self._loaded, strict=True)
        )
        self._loaded = list(low), list(high), list(cost)
        rebounded = {*lowered, *raised}
        was_high = {column for column in rebounded if values[column] is self.high[column] is not self.low[column]}
        for own, new, columns in ((self.low, low, lowered), (self.high, high, raised)):
            for column in columns:
                own[column] = self._own(new[column])
        for column in repriced:
            price = number(cost[column])
            self.reduced[column] += price - self.cost[column]
            self.cost[column] = price
        self._settle_potentials(repriced)
        lacking = {row: number(sums.get(row, 0)) - self.sums.get(row, 0) for row in {*sums, *self.sums}}
        self.sums = {row: number(value) for row, value in sums.items()}
        targets = {}
        for column in rebounded - self.basic:
            value = values[column]
            is_high = value == self.high[column] or (column in was_high and value != self.low[column])
            targets[column] = self._resting_place(column, is_high)
        self.move(targets, lacking)
        self._review(rebounded.union(repriced))

    def adopt(self, basis: Basis) -> None:
        """Go to a basis. All is worked out afresh, since steps from the last one would have twice the digits."""
        self.basic = set(basis.basic)
        self._factors = factors = self._factor()
        basic, zero, everything = self.basic, self.zero, range(len(self.entries))
        self.values = values = self.low.copy()
        for column in basis.at_high:
            values[column] = self.high[column]
        for column in basic:
            values[column] = zero
        lacking = dict(self.sums)
        for column in compress(everything, map(is_not, values, repeat(zero))):
            if isinstance(value := values[column], float):
                values[column] = value = self._resting_place(column, column in basis.at_high)
            for row, coefficient in self.entries[column]:
                lacking[row] = lacking.get(row, zero) - value * coefficient
        for column, value in factors.values(lacking).items():
            values[column] = value

        potentials = factors.potentials({column: self.cost[column] for column in basic if self.cost[column]})
        self.potentials = [potentials.get(row, zero) for row in range(self.rows)]
        self.reduced = reduced = self.cost.copy()
        if potentials:
            for column, tension in self.tensions(potentials).items():
                reduced[column] = zero if column in basic else reduced[column] - tension
        self.broken, self.gaining = set(), set()
        self._review(basic)
        self._review_costs(list(compress(everything, reduced)))

    def _resting_place(self, column: int, is_high: bool) -> Value:
        """The bound on that side, or else the other, or else 0."""
        low, high = self.low[column], self.high[column]
        if (is_high or low == -inf) and high != inf:
            return high
        return self.zero if low == -inf else low

    def move(self, targets: Sparse, lacking: Sparse | None = None) -> None:
        """Give these values to columns outside the basis. The basic ones make up for it, and for what rows lack."""
        values, entries, zero = self.values, self.entries, self.zero
        lacking, moved = lacking or {}, []
        for column, target in targets.items():
            if target != values[column]:
                moved.append(column)
                step = target - values[column]
                for row, coefficient in entries[column]:
                    lacking[row] = lacking.get(row, zero) - step * coefficient
            values[column] = target
        if lacking:
            steps = self.factors.values(lacking)
            for column, step in steps.items():
                values[column] += step
            moved += steps
        self._review(moved)

    def shift_costs(self, shifts: Sparse) -> None:
        """Add to the reduced costs as if the costs had changed. The caller takes the shifts off again."""
        for column, shift in shifts.items():
            self.reduced[column] += shift
        self._settle_potentials(shifts)
        self._review(shifts)

    def _settle_potentials(self, columns: Iterable[int]) -> None:
        """Bring the reduced costs of the basic ones among these columns back to 0."""
        reduced, basic = self.reduced, self.basic
        if costs := {column: reduced[column] for column in columns if reduced[column] and column in basic}:
            steps = self.factors.potentials(costs)
            for row, step in steps.items():
                self.potentials[row] += step
            tensions = self.tensions(steps)
            for column, tension in tensions.items():
                reduced[column] -= tension
            self._review_costs(tensions)

    @cached_property
    def _by_row(self) -> list[list[tuple[int, Value]]]:
        """Each row's entries, but only for the first of parallel columns that stand together."""
        in_row: list[list[tuple[int, Value]]] = [[] for _ in range(self.rows)]
        previous = None
        for column, entries in enumerate(self.entries):
            if entries is not previous:
                for row, coefficient in entries:
                    in_row[row].append((column, coefficient))
            previous = entries
        return in_row

    def tensions(self, potentials: Sparse) -> Sparse:
        """The tension of each column that has one under these potentials."""
        in_row, entries = self._by_row, self.entries
        found: Sparse = {}
        for row, potential in potentials.items():
            for column, coefficient in in_row[row]:
                if column in found:
                    found[column] += potential * coefficient
                else:
                    found[column] = potential * coefficient
        found = self.factors.without_zeros(found)
        for first, tension in list(found.items()):
            column = first + 1
            while column < self.columns and entries[column] is entries[first]:
                found[column] = tension
                column += 1
        return found

    def rates(self, entering: int) -> Sparse:
        """How fast each basic column falls as this one rises."""
        number = self.arithmetic.number
        return self.factors.values({row: number(value) for row, value in self.entries[entering]})

    def tableau_row(self, leaving: int) -> tuple[Sparse, Sparse]:
        """The weights of the rows that single out a basic column, and how fast it falls as each column rises."""
        weights = self.factors.potentials({leaving: self.one})
        return weights, self.tensions(weights)

    def pivot(self, entering: int, leaving: int, bound: Value, rates: Sparse, row: tuple[Sparse, Sparse]) -> None:
        """Exchange two columns. The leaving one comes to rest at `bound`."""
        values, reduced, (weights, tensions) = self.values, self.reduced, row
        if step := (values[leaving] - bound) / rates[leaving]:
            for column, rate in rates.items():
                values[column] -= step * rate
            values[entering] += step
        values[leaving] = bound
        if price := reduced[entering] / rates[leaving]:
            for at, weight in weights.items():
                self.potentials[at] += price * weight
            for column, tension in tensions.items():
                reduced[column] -= price * tension
        reduced[entering] = self.zero
        factors = self.factors
        self.basic ^= {entering, leaving}
        self._review_costs(tensions if price else ())
        self._review([entering, *rates] if step else (entering, leaving))
        factors.exchange(entering, leaving, rates)
        if factors.is_stale:
            self._factors = None

    def _review(self, columns: Iterable[int]) -> None:
        """Bring `broken` and `gaining` up to date for these columns."""
        values, low, high, tolerance = self.values, self.low, self.high, self.arithmetic.tolerance
        columns = set(columns)
        self.broken -= columns
        basic = columns & self.basic
        if tolerance:
            self.broken.update(at for at in basic if not low[at] - tolerance <= values[at] <= high[at] + tolerance)
        else:
            self.broken.update(at for at in basic if not low[at] <= values[at] <= high[at])
        self.gaining -= basic
        self._review_costs(columns - basic)

    def _review_costs(self, columns: Collection[int]) -> None:
        values, low, high, reduced = self.values, self.low, self.high, self.reduced
        basic, tolerance = self.basic, self.arithmetic.tolerance
        self.gaining.difference_update(columns)
        self.gaining.update(
            at
            for at in columns
            if (cost := reduced[at])
            and values[at] is not (bound := low[at] if cost > 0 else high[at])
            and values[at] != bound
            and at not in basic
            and (not tolerance or abs(cost) > tolerance)
        )
