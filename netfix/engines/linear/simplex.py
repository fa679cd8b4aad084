"""The dual and the primal simplex method, in rationals or in floats."""

from enum import Enum, auto
from math import inf
from typing import NamedTuple

from netfix.engines.linear.factors import Sparse, Value
from netfix.engines.linear.vertex import Vertex

# After this many pivots in a row that gain nothing, Bland's rule takes over until one does. It cannot cycle.
_MOST_STALLS = 200
# In floats, no pivot is smaller than this,
_LEAST_PIVOT = 1e-8
# and costs are disturbed by about this much, to break ties.
_DISTURBANCE = 1e-6
# A fraction with a denominator of this many bits takes about twice as long to work with as a short one.
_BITS_PER_WORK = 100


class SimplexVerdict(Enum):
    OPTIMAL = auto()
    INFEASIBLE = auto()
    UNBOUNDED = auto()
    UNFINISHED = auto()


class SimplexOutcome(NamedTuple):
    verdict: SimplexVerdict
    # The basic column that cannot reach its bounds, or the column that can gain without end.
    witness: int | None = None


def run_simplex(vertex: Vertex, most_pivots: float = inf, most_work: float = inf) -> SimplexOutcome:
    """Pivot to an optimum: by the dual method to a feasible vertex, and from there by the primal one.

    Work is counted in the numbers that the pivots go through, and not in time, so that a run can be repeated.
    """
    simplex = _Simplex(vertex, most_pivots, most_work)
    if vertex.broken:
        shifts = simplex.make_dual_feasible()
        try:
            outcome = simplex.dual()
        finally:
            vertex.shift_costs({column: -shift for column, shift in shifts.items()})
        if outcome.verdict != SimplexVerdict.OPTIMAL:
            return outcome
    return simplex.primal()


def is_out_of_reach(vertex: Vertex, column: int) -> bool:
    """Whether a basic column stays outside its bounds wherever the others go, so that nothing is feasible."""
    return column in vertex.broken and _entering_for(vertex, column, vertex.tableau_row(column)[1], False) is None


def endless_ray(vertex: Vertex, column: int) -> list[int] | None:
    """The columns that move with a gaining column, if no bound ever stops them."""
    if column not in vertex.gaining:
        return None
    rates = vertex.rates(column)
    return None if _leaving_for(vertex, column, rates, False) else sorted([column, *rates])


def _size(value: Value) -> float:
    try:
        return min(abs(float(value)), 1e100)
    except OverflowError:
        return 1e100


def _broken_bound(vertex: Vertex, column: int) -> Value:
    return vertex.low[column] if vertex.values[column] < vertex.low[column] else vertex.high[column]


def _entering_for(vertex: Vertex, leaving: int, row: Sparse, by_index: bool) -> tuple[int, Sparse] | None:
    """The dual ratio test: the column to enter, and the columns that it passes, each with its other bound."""
    values, low, high, reduced, basic = vertex.values, vertex.low, vertex.high, vertex.reduced, vertex.basic
    tolerance = vertex.arithmetic.tolerance
    excess = values[leaving] - _broken_bound(vertex, leaving)
    must_fall, least = excess > 0, _LEAST_PIVOT if tolerance else 0
    choices = []
    for column, rate in row.items():
        bound = high[column] if (rate > 0) == must_fall else low[column]
        if bound != values[column] and column not in basic and (size := abs(rate)) > least:
            choices.append((abs(reduced[column]) / size, 0 if by_index else -size, column, bound))
    choices.sort()
    left, flips = abs(excess), Sparse()
    for _, _, column, bound in choices:
        if by_index or bound in (inf, -inf):
            return column, flips
        left -= abs((bound - values[column]) * row[column])
        if left <= tolerance:
            return column, flips
        flips[column] = bound
    return None


def _leaving_for(vertex: Vertex, entering: int, rates: Sparse, by_index: bool) -> tuple[Value, int, Value] | None:
    """The primal ratio test: the length of the step, the column that ends it, and the bound which that meets."""
    values, low, high = vertex.values, vertex.low, vertex.high
    rises, least = vertex.reduced[entering] < 0, _LEAST_PIVOT if vertex.arithmetic.tolerance else 0
    stops = []
    for column, rate in [*rates.items(), (entering, -vertex.one)]:
        bound = low[column] if (rate > 0) == rises else high[column]
        if bound not in (inf, -inf) and (size := abs(rate)) > least:
            step = (values[column] - bound) / (rate if rises else -rate)
            stops.append((step if step > least else vertex.zero, 0 if by_index else -size, column, bound))
    if not stops:
        return None
    step, _, column, bound = min(stops)
    return step, column, bound


class _Simplex:
    """Chooses pivots by the Devex rule, which weighs each candidate by an estimate of its edge's length."""

    def __init__(self, vertex: Vertex, most_pivots: float, most_work: float) -> None:
        self.vertex, self.pivots_left, self.work_left = vertex, most_pivots, most_work

    def make_dual_feasible(self) -> Sparse:
        """Move gaining columns to their other bound, or else shift their costs. Returns the shifts."""
        vertex = self.vertex
        bounds = {at: (vertex.low if vertex.reduced[at] > 0 else vertex.high)[at] for at in sorted(vertex.gaining)}
        vertex.move({column: bound for column, bound in bounds.items() if bound not in (inf, -inf)})
        shifts = {column: -vertex.reduced[column] for column in sorted(vertex.gaining)}
        if vertex.arithmetic.tolerance:
            for column, (low, value, high) in enumerate(zip(vertex.low, vertex.values, vertex.high, strict=True)):
                if column not in vertex.basic:
                    # Multiples of the golden ratio spread evenly, and are the same in every run.
                    size = _DISTURBANCE * (1 + column * 0.6180339887 % 1)
                    is_at_one_end = (value == low) != (value == high)
                    inward = size if value == low else -size
                    shift = vertex.arithmetic.number(inward if is_at_one_end else 0.0)
                    shifts[column] = shifts.get(column, 0) + shift
        vertex.shift_costs(shifts)
        return shifts

    def dual(self) -> SimplexOutcome:
        vertex, stalls = self.vertex, 0
        lengths: dict[int, float] = {}
        while vertex.broken:
            if not self._may_pivot():
                return SimplexOutcome(SimplexVerdict.UNFINISHED)
            if by_index := stalls > _MOST_STALLS:
                leaving = min(vertex.broken)
            else:
                _, leaving = max(
                    (_size(vertex.values[at] - _broken_bound(vertex, at)) / lengths.get(at, 1), at)
                    for at in vertex.broken
                )
            row, bound = vertex.tableau_row(leaving), _broken_bound(vertex, leaving)
            if not (choice := _entering_for(vertex, leaving, row[1], by_index)):
                return SimplexOutcome(SimplexVerdict.INFEASIBLE, leaving)
            entering, flips = choice
            if leaving not in (rates := vertex.rates(entering)):
                # Only rounding can make the row and the column disagree.
                return SimplexOutcome(SimplexVerdict.UNFINISHED)
            stalls = 0 if vertex.reduced[entering] else stalls + 1
            _lengthen(lengths, rates, leaving, entering)
            self._count_work(rates)
            self._count_work(row[1])
            vertex.move(flips)
            vertex.pivot(entering, leaving, bound, rates, row)
        return SimplexOutcome(SimplexVerdict.OPTIMAL)

    def primal(self) -> SimplexOutcome:
        vertex, stalls = self.vertex, 0
        lengths: dict[int, float] = {}
        while vertex.gaining:
            if not self._may_pivot():
                return SimplexOutcome(SimplexVerdict.UNFINISHED)
            if by_index := stalls > _MOST_STALLS:
                entering = min(vertex.gaining)
            else:
                _, entering = max((_size(vertex.reduced[at]) / lengths.get(at, 1), at) for at in vertex.gaining)
            rates = vertex.rates(entering)
            if not (stop := _leaving_for(vertex, entering, rates, by_index)):
                return SimplexOutcome(SimplexVerdict.UNBOUNDED, entering)
            step, leaving, bound = stop
            stalls = 0 if step else stalls + 1
            self._count_work(rates)
            if leaving == entering:
                vertex.move({entering: bound})
            elif entering in (row := vertex.tableau_row(leaving))[1]:
                _lengthen(lengths, row[1], entering, leaving)
                self._count_work(row[1])
                vertex.pivot(entering, leaving, bound, rates, row)
            else:
                return SimplexOutcome(SimplexVerdict.UNFINISHED)
        return SimplexOutcome(SimplexVerdict.OPTIMAL)

    def _count_work(self, solved: Sparse) -> None:
        if solved and self.work_left < inf:
            bits = max(value.denominator.bit_length() for value in solved.values())
            self.work_left -= (len(solved) + self.vertex.factors.kernel_size / 4) * (1 + bits / _BITS_PER_WORK)

    def _may_pivot(self) -> bool:
        vertex = self.vertex
        vertex.tick()
        vertex.moves += 1
        self.pivots_left -= 1
        self.work_left -= len(vertex.broken or vertex.gaining) / 4
        return self.pivots_left >= 0 and self.work_left >= 0


def _lengthen(lengths: dict[int, float], rates: Sparse, chosen: int, successor: int) -> None:
    """Update the estimated lengths of the edges for a pivot."""
    unit = min(lengths.pop(chosen, 1) / max(_size(rates[chosen]), 1e-100), 1e100)
    for column, rate in rates.items():
        if (length := _size(rate) * unit) > lengths.get(column, 1):
            lengths[column] = length
    lengths[successor] = max(unit, 1)
