"""Turns a program into floats of a size that a solver can work with. Every scale is a power of 2."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import accumulate, chain
from math import inf
from operator import itemgetter
from typing import NamedTuple

from netfix.base.exact import Amount, Number
from netfix.base.rational import rational
from netfix.engines.linear.factors import Value
from netfix.engines.linear.program import Program
from netfix.engines.linear.vertex import Vertex

# After scaling, amounts and costs are cut down to these sizes.
_LARGEST_AMOUNT = 2.0**34
_LARGEST_COST = 2.0**24
# Typical numbers whose binary exponents lie between these are left as they are.
_USUAL_EXPONENTS = (0, 12)
# Rows and columns are scaled if a coefficient is further from 1 than this factor.
_WIDEST_COEFFICIENT = 2.0**22
_SCALING_PASSES = 4
_HUGE = 2**1000


class Numbers(NamedTuple):
    """The bounds and costs of the columns, and the sums of the rows."""

    low: list[float]
    high: list[float]
    cost: list[float]
    sums: list[float]

    def without_far_bounds(self) -> "Numbers":
        """These numbers, with no bound where one was cut down. A solver is more accurate so."""
        low, high = self.low, self.high
        if -_LARGEST_AMOUNT in low:
            low = [-inf if bound == -_LARGEST_AMOUNT else bound for bound in low]
        if _LARGEST_AMOUNT in high:
            high = [inf if bound == _LARGEST_AMOUNT else bound for bound in high]
        return self._replace(low=low, high=high)


class Matrix(NamedTuple):
    """Coefficients, column by column. A column's entries run from its start to the next one's."""

    rows: int
    starts: list[int]
    indices: list[int]
    coefficients: list[float]


def as_floats(values: Sequence[Amount]) -> list[float]:
    """The nearest floats. A finite number stays finite."""
    try:
        return list(map(float, values))
    except OverflowError:
        return [
            value
            if isinstance(value, float)
            else float(_HUGE if value > _HUGE else -_HUGE if value < -_HUGE else value)
            for value in values
        ]


def float_matrix(program: Program) -> Matrix:
    entries = list(chain.from_iterable(program.entries))
    starts = [0, *accumulate(map(len, program.entries))]
    coefficients = _scaled(list(map(itemgetter(1), entries)), 0, None, inf)
    return Matrix(program.rows, starts, list(map(itemgetter(0), entries)), coefficients)


def _exponent(value: Number) -> int:
    """The binary logarithm of a rational's size, give or take 1."""
    return int(value.numerator.bit_length() - value.denominator.bit_length())


def _usual_scale(values: Iterable[Amount], shifts: Iterable[int]) -> int:
    """The exponent that brings the middle one of the distinct sizes into the usual range."""
    sizes = {
        (value, shift) for value, shift in zip(values, shifts, strict=False) if value and not isinstance(value, float)
    }
    exponents = sorted(_exponent(value) + shift for value, shift in sizes)
    middle = exponents[(len(exponents) - 1) // 2] if exponents else 0
    return max(_USUAL_EXPONENTS[0], min(middle, _USUAL_EXPONENTS[1])) - middle


def _scaled(values: Sequence[Amount], scale: int, shifts: list[int] | None, largest: float) -> list[float]:
    """Each value times 2 to the power of the scale and its own shift, cut down to the largest size."""
    two = rational(2)
    if shifts:
        powers = {shift: two**shift for shift in set(shifts)}
        values = [v if isinstance(v, float) else v * powers[shift] for v, shift in zip(values, shifts, strict=True)]
    # Most values come many times, and looking one up is quicker than converting it.
    distinct, power = list(set(values) - {inf, -inf}), two**scale
    floats = as_floats([value * power for value in distinct] if scale else distinct)
    cut = (largest if value > largest else -largest if value < -largest else value for value in floats)
    table = {inf: inf, -inf: -inf} | dict(zip(distinct, cut, strict=True))
    return list(map(table.__getitem__, values))


class Scaler:
    """Gives a program in floats: at first as it stands, and then as seen from a vertex, with its faults magnified."""

    def __init__(self, rows: int) -> None:
        self._rows = rows
        # The exponents by which each row's sum and each column's cost are scaled. A column's values scale inversely.
        self._row_shifts: list[int] = []
        self._cost_shifts: list[int] = []
        self._value_shifts: list[int] = []
        self._amount_scale = self._cost_scale = 0

    def balanced_matrix(self, program: Program) -> Matrix:
        """The coefficients, scaled if their sizes lie far apart. All later numbers are scaled to match."""
        matrix = float_matrix(program)
        sizes = set(map(abs, matrix.coefficients))
        if sizes and not 1 / _WIDEST_COEFFICIENT <= min(sizes) <= max(sizes) <= _WIDEST_COEFFICIENT:
            return matrix._replace(coefficients=self._balance(program))
        return matrix

    def _balance(self, program: Program) -> list[float]:
        """Scale rows and columns in turn, so that the largest and smallest entry of each are equally far from 1."""
        columns = [[(row, _exponent(value)) for row, value in entries] for entries in program.entries]
        own = [0] * len(columns)
        for _ in range(_SCALING_PASSES):
            in_row: list[list[int]] = [[] for _ in range(program.rows)]
            for entries, shift in zip(columns, own, strict=True):
                for row, exponent in entries:
                    in_row[row].append(exponent + shift)
            rows = list(map(_centring, in_row))
            own = [_centring([exponent + rows[row] for row, exponent in entries]) for entries in columns]
        self._row_shifts, self._cost_shifts = rows, own
        self._value_shifts = [-shift for shift in own]
        shifts = [rows[row] + shift for entries, shift in zip(columns, own, strict=True) for row, _ in entries]
        values = [value for entries in program.entries for _, value in entries]
        return _scaled(values, 0, shifts, _LARGEST_AMOUNT)

    def choose_scales(self, program: Program) -> None:
        """Fit the scales to the program's typical numbers, by a sample of them."""
        step = len(program.entries) // 1000 | 1
        rows = list(program.sums)[:: len(program.sums) // 1000 | 1]
        count = len(program.low[::step])
        shifts = self._value_shifts[::step] or [0] * count
        amounts = [*program.low[::step], *program.high[::step], *(program.sums[row] for row in rows)]
        row_shifts = [self._row_shifts[row] if self._row_shifts else 0 for row in rows]
        self._amount_scale = _usual_scale(amounts, shifts * 2 + row_shifts)
        self._cost_scale = _usual_scale(program.cost[::step], (-shift for shift in shifts))

    def whole(self, program: Program) -> Numbers:
        return self._numbers(program.low, program.high, program.cost, program.sums)

    def around(self, vertex: Vertex) -> Numbers:
        """The same program with its origin at the vertex, scaled so that the worst faults are of about size 1."""
        values, count = vertex.values, vertex.columns
        shifts = [*self._value_shifts, *self._row_shifts] or [0] * len(values)
        if vertex.broken:
            self._amount_scale = -max(_exponent(_excess(vertex, at)) + shifts[at] for at in vertex.broken)
        if vertex.gaining:
            self._cost_scale = -max(_exponent(vertex.reduced[at]) - shifts[at] for at in vertex.gaining)
        low, high = (
            [
                bound if not value or isinstance(bound, float) else bound - value
                for bound, value in zip(side, values, strict=False)
            ]
            for side in (vertex.low[:count], vertex.high[:count])
        )
        sums = {column - count: values[column] for column in vertex.broken if column >= count}
        return self._numbers(low, high, vertex.reduced[:count], sums)

    def _numbers(
        self, low: Sequence[Amount], high: Sequence[Amount], cost: Sequence[Amount], sums: Mapping[int, Amount]
    ) -> Numbers:
        every_sum = [sums.get(row, 0) for row in range(self._rows)]
        return Numbers(
            _scaled(low, self._amount_scale, self._value_shifts, _LARGEST_AMOUNT),
            _scaled(high, self._amount_scale, self._value_shifts, _LARGEST_AMOUNT),
            _scaled(cost, self._cost_scale, self._cost_shifts, _LARGEST_COST),
            _scaled(every_sum, self._amount_scale, self._row_shifts, _LARGEST_AMOUNT),
        )


def _centring(exponents: list[int]) -> int:
    return -(min(exponents) + max(exponents)) // 2 if exponents else 0


def _excess(vertex: Vertex, column: int) -> Value:
    value = vertex.values[column]
    return value - (vertex.low[column] if value < vertex.low[column] else vertex.high[column])
