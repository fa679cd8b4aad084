"""The form as a linear program in which a constraint with one term is no row, but one more bound on its variable.

A variable and the constraints on it alone have one convex penalty between them. The program has a column for each
straight segment of that penalty. Values and potentials go back to the form's own rows and columns.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence
from itertools import chain, compress
from operator import attrgetter, ne
from typing import Any, NamedTuple

from netfix.base.bounds import owner_of
from netfix.base.exact import UNLIMITED, Number
from netfix.base.rational import rational
from netfix.engines.linear.program import Entries
from netfix.model.linear.form import Limits, Row, Sparse, is_endless, quick, sparse
from netfix.model.table import Column
from netfix.solve.linear.solver import Prices

ENDLESS = quick(UNLIMITED)
# Up to one in this many variables are quicker to split again one by one than all are together.
_FEW_CHANGES = 10


class Penalties(NamedTuple):
    """What each column's value costs: so much a unit, and its price a unit past a bound, within the limits."""

    limits: Limits
    bounds: Limits
    prices: Prices
    costs: list[Number]

    @property
    def fields(self) -> tuple[list[Number], ...]:
        """A list for each field of `_Penalty`."""
        return *self.limits, *self.bounds, *self.prices, self.costs

    def of(self, column: int) -> "_Penalty":
        return _Penalty._make([field[column] for field in self.fields])

    def sloped(self, values: Sequence[Number]) -> list[int]:
        """The columns whose own penalty would move them from these values."""
        return [*map(owner_of, self.bounds.broken_by(values)), *sparse(self.costs)]

    def are_least_at(self, values: Sequence[Number], tensions: Sparse) -> bool:
        """Whether potentials with these tensions show that no values cost less."""

        def is_least(column: int) -> bool:
            last, following = self.of(column).slopes_at(values[column])
            return last <= tensions.get(column, 0) <= following

        # The quickest test comes first.
        if not all(map(is_least, tensions)) or self.limits.broken_by(values):
            return False
        return all(map(is_least, self.sloped(values)))


class _Penalty(NamedTuple):
    """The same for one column."""

    floor: Number
    ceiling: Number
    lower: Number
    upper: Number
    down: Number
    up: Number
    cost: Number

    def per_unit(self, coefficient: Number) -> "_Penalty":
        """The penalty as a function of x, where the column is the coefficient times x."""
        if coefficient == 1:
            return self
        floor, ceiling, lower, upper = (_divided(end, coefficient) for end in self[:4])
        down, up, cost = (price * coefficient for price in self[4:])
        if coefficient > 0:
            return _Penalty(floor=floor, ceiling=ceiling, lower=lower, upper=upper, down=down, up=up, cost=cost)
        return _Penalty(floor=ceiling, ceiling=floor, lower=upper, upper=lower, down=-up, up=-down, cost=cost)

    def slopes_at(self, value: Number) -> tuple[Number, Number]:
        """What the last unit cost, and what the next one would. A limit is an endless slope."""
        last = self.cost + (self.up if value > self.upper else 0) - (self.down if value <= self.lower else 0)
        following = self.cost + (self.up if value >= self.upper else 0) - (self.down if value < self.lower else 0)
        return -ENDLESS if value == self.floor else last, ENDLESS if value == self.ceiling else following


class _Multiple(NamedTuple):
    """A column of the form, as seen from the variable of which it is a multiple."""

    penalty: _Penalty
    is_lower_soft: bool
    is_upper_soft: bool


class _Segment(NamedTuple):
    low: Number
    high: Number
    slope: Number
    # Whether it lies past a bound, and so can rest at 0.
    is_outer: bool


class Split(NamedTuple):
    """The same for all the program's columns."""

    low: list[Number]
    high: list[Number]
    slopes: list[Number]
    are_outer: list[bool]


class Segments:
    """The program's columns. They are the same for all penalties, so that each solve can go on from the last."""

    def __init__(self, rows: Sequence[Row], soft: tuple[list[bool], list[bool]]) -> None:
        """A row's last column is its own sum. `soft` says which lower and upper bounds may ever be passed."""
        self._rows, self._soft = rows, soft
        self._last: tuple[list[list[Number]], Split] | None = None
        count = len(soft[0])
        # The form's row for each of the program's.
        self.rows: list[int] = []
        # Of each sum of one term: its row, its variable and its coefficient.
        self._row_of: dict[int, int] = {}
        self._variable_of = list(range(count))
        self._coefficients: list[Number] = [1] * count
        # Each column that is no such sum, and then the sums of it alone. Tuples take half the memory of lists.
        self._groups: dict[int, tuple[int, ...]] = dict(zip(self._variable_of, zip(self._variable_of), strict=True))
        entries: dict[int, list[tuple[int, Number]]] = defaultdict(list)
        for row, (columns, coefficients) in enumerate(rows):
            if len(columns) == 2:
                variable, own = columns
                self._row_of[own], self._variable_of[own], self._coefficients[own] = row, variable, coefficients[0]
                self._groups[variable] += self._groups.pop(own)
            else:
                position = len(self.rows)
                self.rows.append(row)
                for column, coefficient in zip(columns, coefficients, strict=True):
                    entries[column].append((position, coefficient))
        # The form's column for each of the program's: one for each group, and one more for each soft bound.
        self.columns = list(self._groups)
        for side in soft:
            self.columns += (variable for variable, is_soft in zip(self._variable_of, side, strict=True) if is_soft)
        self.columns.sort()
        self.entries: list[Entries] = list(map(entries.__getitem__, self.columns))

    def split(self, penalties: Penalties) -> Split | None:
        """The numbers of the program's columns. None if the limits leave some variable no value."""
        changed = self._changed(penalties)
        is_near = self._last and len(changed) * _FEW_CHANGES <= len(self._groups)
        split = self._split_again(penalties, changed) if is_near else self._split_all(penalties)
        self._last = split and ([field.copy() for field in penalties.fields], split)
        return split

    def _changed(self, penalties: Penalties) -> set[int]:
        """The variables whose penalties are not those of the last split."""
        changed: set[int] = set()
        if self._last:
            for new, old in zip(penalties.fields, self._last[0], strict=True):
                if new != old:
                    changed.update(compress(self._variable_of, map(ne, new, old)))
        return changed

    def _split_all(self, penalties: Penalties) -> Split | None:
        """Few columns differ, so each distinct one is worked out once."""
        columns = Column.of(zip(self._coefficients, *self._soft, *penalties.fields, strict=True))
        members = [_member(*fields) for fields in columns.values]
        code_of = columns.codes.tolist().__getitem__
        groups = Column.of(tuple(map(code_of, group)) for group in self._groups.values())
        distinct = [_split([members[code] for code in codes]) for codes in groups.values]
        if None in distinct:
            return None
        segments = list(chain.from_iterable(filter(None, Column(distinct, groups.codes).tolist())))
        return Split._make(list(map(attrgetter(name), segments)) for name in _Segment._fields)

    def _split_again(self, penalties: Penalties, changed: set[int]) -> Split | None:
        assert self._last
        _, whole = self._last
        fields: list[list[Any]] = [self._coefficients, *self._soft, *penalties.fields]
        for variable in changed:
            own = _split([_member(*(field[column] for field in fields)) for column in self._groups[variable]])
            if own is None:
                return None
            for at, segment in enumerate(own, bisect_left(self.columns, variable)):
                whole.low[at], whole.high[at], whole.slopes[at], _ = segment
        return whole

    def values(self, segments: Sequence[Number]) -> list[Number]:
        """The value of each of the form's columns, from those of the program's."""
        values: list[Number] = [0] * len(self._variable_of)
        for position, value in sparse(segments).items():
            column = self.columns[position]
            values[column] = values[column] + value if values[column] else value
        for own in self._row_of:
            value, coefficient = values[self._variable_of[own]], self._coefficients[own]
            values[own] = value if coefficient == 1 else value * coefficient
        return values

    def potentials(self, found: Sequence[Number], values: list[Number], penalties: Penalties) -> Sparse:
        """The potential of each of the form's rows, from those of the program's, at these optimal values."""
        potentials = {self.rows[position]: potential for position, potential in sparse(found).items()}
        if not self._row_of:
            return potentials
        tensions = self.tensions(potentials)
        for variable in {*tensions, *map(self._variable_of.__getitem__, penalties.sloped(values))}:
            if len(group := self._groups[variable]) > 1:
                members = [penalties.of(column).per_unit(self._coefficients[column]) for column in group]
                shares = _shared_out(tensions.get(variable, 0), members, values[variable])
                for own, share in zip(group[1:], shares[1:], strict=True):
                    if share:
                        potentials[self._row_of[own]] = _divided(-share, self._coefficients[own])
        return dict(sorted(potentials.items()))

    def tensions(self, potentials: Sparse) -> Sparse:
        tensions: Sparse = {}
        for row, potential in potentials.items():
            for column, coefficient in zip(*self._rows[row], strict=True):
                tensions[column] = tensions.get(column, 0) + coefficient * potential
        return tensions


def _member(coefficient: Number, is_lower_soft: bool, is_upper_soft: bool, *numbers: Number) -> _Multiple:
    penalty = _Penalty._make(numbers).per_unit(coefficient)
    if coefficient > 0:
        return _Multiple(penalty, is_lower_soft, is_upper_soft)
    return _Multiple(penalty, is_lower_soft=is_upper_soft, is_upper_soft=is_lower_soft)


def _split(members: list[_Multiple]) -> list[_Segment] | None:
    """Cuts the members' joint penalty at each soft bound.

    The segment above as many cuts as there are lower bounds holds the value. The others add to it or take from it.
    """
    floor, ceiling = members[0].penalty.floor, members[0].penalty.ceiling
    slope: Number = 0
    cuts, inner = [], 0
    for penalty, is_lower_soft, is_upper_soft in members:
        floor, ceiling = max(floor, penalty.floor), min(ceiling, penalty.ceiling)
        slope += penalty.cost
        if is_lower_soft:
            cuts.append((penalty.lower, penalty.down))
            slope -= penalty.down
            inner += 1
        if is_upper_soft:
            cuts.append((penalty.upper, penalty.up))
    if floor > ceiling:
        return None
    segments, start = [], floor
    for position, (bound, price) in enumerate([*sorted(cuts), (ceiling, 0)]):
        end = floor if bound < floor else ceiling if bound > ceiling else bound
        if position < inner:
            segments.append(_Segment(-_distance(start, end), 0, slope, is_outer=True))
        elif position > inner:
            segments.append(_Segment(0, _distance(start, end), slope, is_outer=True))
        else:
            segments.append(_Segment(start, end, slope, is_outer=False))
        start = end
        slope += price
    return segments


def _shared_out(tension: Number, members: list[_Penalty], value: Number) -> list[Number]:
    """A share of the tension for each member, between its two slopes. The first members take all that they can."""
    slopes = [member.slopes_at(value) for member in members]
    shares = [min(max(0, last), following) for last, following in slopes]
    left = tension - sum(shares)
    for position, (last, following) in enumerate(slopes):
        share = min(max(shares[position] + left, last), following)
        left -= share - shares[position]
        shares[position] = share
    if left:
        # A segment was closed, so the tightest bound on that side bears more than its price.
        ends = [member.upper if left > 0 else -member.lower for member in members]
        shares[ends.index(min(ends))] += left
    return shares


def _distance(start: Number, end: Number) -> Number:
    if start == end:
        return 0
    return ENDLESS if is_endless(start) or is_endless(end) else end - start


def _divided(value: Number, divisor: Number) -> Number:
    if is_endless(value) or divisor in (1, -1):
        return value if divisor > 0 else -value
    return rational(value) / divisor
