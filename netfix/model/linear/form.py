"""The linear form: every row sums to 0, and every column has two bounds, with prices and limits.

A column's value v must lie within its limits, and its penalty is
    down * max(0, lower - v) + up * max(0, v - upper).
Given a potential for each row, a column's tension is the sum of its coefficients times their rows' potentials.

Whole numbers stay Python integers, so a division must go through `rational`. A missing bound is plus or minus
UNLIMITED, and is only ever compared: a path with losses can absorb any amount, so nothing can stand in for it.
"""

from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import compress, count
from operator import gt, mul, ne
from typing import ClassVar, NamedTuple, Self, TypeAlias, TypeVar, cast

from netfix.base.bounds import LOWER, SIDES, UPPER, bound_of, is_upper, owner_of, side_of
from netfix.base.errors import InputError
from netfix.base.exact import UNLIMITED, Amount, Number, size_of
from netfix.base.rational import rational
from netfix.model.circulation import Columns
from netfix.model.easing import eased_columns
from netfix.model.input import Input
from netfix.model.linear.limits import Limits as Limits
from netfix.model.results import Findings, Goal, Kind, Site
from netfix.model.since import Comparison
from netfix.model.table import FIXED, Column

AnySite = TypeVar("AnySite", bound=Site)
# Numbers by row, by column or by bound. Those left out are 0.
Sparse: TypeAlias = dict[int, Number]

_RECENT = 4


class Row(NamedTuple):
    """The columns in a row, and their coefficients."""

    columns: Sequence[int]
    coefficients: Sequence[Number]


class Members(NamedTuple):
    """Some rows in the user's names, each with its period and its weight."""

    names: list[Hashable]
    periods: list[str] | None
    weights: list[Number]


def is_endless(bound: object) -> bool:
    return isinstance(bound, float)


def quick(value: Amount) -> Number:
    """The value in the type that is quickest to work with."""
    return value if isinstance(value, int) else rational(value)


def outward(bound: int) -> int:
    """The direction in which a bound loosens."""
    return 1 if is_upper(bound) else -1


def sparse(numbers: Sequence[Number]) -> Sparse:
    return {position: numbers[position] for position in compress(count(), numbers)}


class _Remembered:
    """What was last worked out for some values. Most steps of a run ask about the check's values or the repair's."""

    def __init__(self) -> None:
        self.recent: deque[tuple[list[Number], Sparse]] = deque(maxlen=2)

    def of(self, values: Sequence[Number], work_out: Callable[[Sequence[Number]], Sparse]) -> Sparse:
        for earlier, found in self.recent:
            if earlier == values:
                return found.copy()
        found = work_out(values)
        self.recent.append((list(values), found))
        return found.copy()


@dataclass(eq=False)
class LinearForm(ABC):
    """The arithmetic of the form. A subclass says what its rows and columns are to the user."""

    source: Input
    rows: list[Row]
    columns: Columns
    # The rows that the check may leave out of balance.
    elastic: Sequence[int]
    since: Comparison | None
    # The values at which the whole variables are held, if they are. Each has a row and a column after the model's.
    held: Sequence[int] = field(default=(), kw_only=True)

    # As a refusal names it, and as a result names its engine.
    described_as: ClassVar[str]
    engine_name: ClassVar[str]
    # Whether each row has a column for its own sum.
    has_sums: ClassVar[bool]
    # Whether a conflict's weights must all have one sign, as a shortage's or a surplus's do.
    has_one_sign: ClassVar[bool]

    def __post_init__(self) -> None:
        self._moves = _Remembered()
        # The last values, and what each row summed to with them.
        self._last_sums: tuple[list[Number], list[Number]] = [], []
        # The last few large sums. One sum often serves as potentials, as a bottleneck and as a reason.
        self._recent: deque[tuple[Sparse, Sparse]] = deque(maxlen=_RECENT)

    @cached_property
    def bounds(self) -> Limits:
        return Limits(self.columns.lower.map(quick).tolist(), self.columns.upper.map(quick).tolist())

    @cached_property
    def prices(self) -> tuple[list[Number], list[Number]]:
        """Of the lower bounds and of the upper ones. A fixed bound has the price 0, and its limit at itself."""
        down, up = (
            self.columns.prices(side).map(lambda price: 0 if isinstance(price, str) else quick(price)).tolist()
            for side in SIDES
        )
        return down, up

    @cached_property
    def own_limits(self) -> Limits:
        """How far the input lets each bound move."""
        return Limits(self._own_limits(LOWER, self.least_lowers()), self._own_limits(UPPER, self.columns.max_upper))

    def _own_limits(self, side: int, stated: Column[Amount | None]) -> list[Number]:
        bounds, further = self.bounds[side], max if side == UPPER else min
        limits = [quick(outward(side) * UNLIMITED)] * len(bounds)
        stops = stated.map(lambda limit: None if limit is None else quick(limit)).tolist()
        for column in stated.rows_where(lambda limit: limit is not None):
            limits[column] = further(bounds[column], cast(Number, stops[column]))
        for column in self.columns.prices(side).rows_where(lambda price: price == FIXED):
            limits[column] = bounds[column]
        return limits

    def eased(self, amounts: Mapping[int, Number]) -> Self:
        return replace(self, columns=eased_columns(self.columns, amounts))

    def limits(self, goal: Goal) -> Limits:
        """How far the goal lets each bound move."""
        limits, most = self.own_limits, goal.max_change
        if most or goal.objective == "fair":
            limits = limits.copy()
            for bound, old in self.movable(limits).items():
                if goal.objective == "fair" and not old:
                    limits.set(bound, old)
                elif most:
                    room = size_of(old) * rational(most.amount) / 100 if most.is_percent else quick(most.amount)
                    limits.set(bound, self.moved(bound, room, limits))
        return limits

    def movable(self, limits: Limits) -> Sparse:
        """The bounds that these limits let move, with their values."""
        lower, upper = self.bounds
        floor, ceiling = limits
        bounds = [*compress(count(0, 2), map(gt, lower, floor)), *compress(count(1, 2), map(gt, ceiling, upper))]
        return dict(zip(bounds, map(self.bounds.at, bounds), strict=True))

    def moved(self, bound: int, step: Number, limits: Limits) -> Number:
        """A bound's value once it has been loosened by the step, or as far as its limit."""
        old, limit = self.bounds.at(bound), limits.at(bound)
        return min(old + step, limit) if is_upper(bound) else max(old - step, limit)

    def price(self, bound: int) -> Number:
        return self.prices[side_of(bound)][owner_of(bound)]

    def moves(self, values: Sequence[Number]) -> Sparse:
        """How far these values need each bound to move, in order."""
        return self._moves.of(values, self._find_moves)

    def _find_moves(self, values: Sequence[Number]) -> Sparse:
        broken = self.bounds.broken_by(values)
        return {bound: size_of(values[owner_of(bound)] - self.bounds.at(bound)) for bound in broken}

    def penalty(self, values: Sequence[Number]) -> Number:
        return sum(move * self.price(bound) for bound, move in self.moves(values).items())

    def imbalances(self, values: Sequence[Number]) -> Sparse:
        """The rows' sums. A run's values differ little, so only the rows that differ from last time are summed."""
        rows, value_of = self.rows, values.__getitem__
        earlier, known = self._last_sums
        if earlier and len(earlier) == len(values):
            changed = set(compress(count(), map(ne, earlier, values)))
            stale: Iterable[int] = [row for row, (columns, _) in enumerate(rows) if not changed.isdisjoint(columns)]
        else:
            known, stale = [0] * len(rows), range(len(rows))
        for row in stale:
            columns, coefficients = rows[row]
            known[row] = sum(map(mul, coefficients, map(value_of, columns)))
        self._last_sums = list(values), known
        return sparse(known)

    def tensions(self, potentials: Mapping[int, Number]) -> Sparse:
        """Those that are not 0, by column."""
        sums: Sparse = {}
        so_far = sums.get
        for row, potential in potentials.items():
            for column, coefficient in zip(*self.rows[row], strict=True):
                sums[column] = so_far(column, 0) + coefficient * potential
        return {column: tension for column, tension in sums.items() if tension}

    def weighted_bounds(self, potentials: Mapping[int, Number]) -> Mapping[int, Number]:
        """The bounds that count in a weighted sum of rows, in order, each with its weight."""
        for rows, bounds in self._recent:
            if rows == potentials:
                return bounds
        tensions = self.tensions(potentials)
        found = {
            bound_of(column, UPPER if tension > 0 else LOWER): size_of(tension)
            for column, tension in sorted(tensions.items())
        }
        if len(potentials) * _RECENT > len(self.rows):
            self._recent.append((dict(potentials), found))
        return found

    def held_by(self, bound: int, limit: Number, goal: Goal) -> str:
        """What keeps a bound from moving past its limit."""
        if limit != self.own_limits.at(bound):
            return "--objective fair" if goal.objective == "fair" and not self.bounds.at(bound) else "--max-change"
        own = (
            FIXED
            if self.columns.prices(side_of(bound))[owner_of(bound)] == FIXED
            else ("min_lower", "max_upper")[side_of(bound)]
        )
        return self.since.holder(bound, own) if self.since else own

    def could_be_lifted(self, bound: int, limit: Number) -> bool:
        """Whether a bound at this limit is held by a lock that someone could lift. A lower bound at 0 is not."""
        return is_upper(bound) or bool(limit)

    def is_hold(self, column: int) -> bool:
        """Whether the column only holds a whole variable at a chosen value."""
        return False

    def rests_on_holds(self, rows: Iterable[int]) -> bool:
        """Whether one of these rows holds a whole variable."""
        return bool(self.held) and max(rows, default=-1) >= len(self.rows) - len(self.held)

    def are_whole(self, values: Sequence[Number]) -> bool:
        """Whether the values are whole where they must be."""
        return True

    def least_lowers(self) -> Column[Amount | None]:
        """The limit that the input sets on each lower bound."""
        return self.columns.min_lower

    def costs(self) -> list[Number]:
        """What --min-cost makes least."""
        return self.columns.cost.map(quick).tolist()

    def stated_cost(self, values: Sequence[Number]) -> Number:
        return cast(Number, sum(map(mul, self.columns.cost.map(quick).tolist(), values)))

    def ranks(self) -> list[int]:
        """For each column, the place of its priority among those in use, from 0."""
        return [0] * len(self.bounds.floor)

    def owner(self, row: int) -> int:
        """The first of the rows that are one thing to the user."""
        return row

    def sign(self, column: int) -> int:
        """-1 if the input states the column's bounds negated."""
        return 1

    @property
    def digits(self) -> int | None:
        """The most digits that a changed number gets in the file. None if the file can hold any fraction."""
        return None

    @property
    def outside(self) -> int | None:
        """The row that has no balance, if there is one."""
        return None

    @property
    def variables(self) -> int:
        """How many of the first columns are a model's variables."""
        return 0

    @property
    @abstractmethod
    def file(self) -> str | None:
        """The file to name in an error."""

    @abstractmethod
    def fingerprint(self) -> str:
        """A digest of the problem, the same however the file spells it."""

    @abstractmethod
    def is_one_number(self, column: int) -> bool:
        """Whether one number is both bounds, so that moving it further than needed can do harm."""

    @abstractmethod
    def is_listed(self, bound: int, value: Number) -> bool:
        """Whether a bound at this value is worth naming in a sum."""

    @abstractmethod
    def kind_of(self, weights: Mapping[int, Number]) -> Kind:
        """The kind of fault that these weighted rows show."""

    @abstractmethod
    def members(self, weights: Mapping[int, Number]) -> Members:
        """These rows in the user's names."""

    @abstractmethod
    def crossed_members(self, column: int) -> Members:
        """What a column with crossed bounds is told by."""

    @abstractmethod
    def sites(self, make: Callable[..., AnySite], bounds: Sequence[int], *fields: Iterable[object]) -> list[AnySite]:
        """These bounds with their names and places, each with its own further fields."""

    @abstractmethod
    def addresses(self, bounds: Sequence[int]) -> Sequence[tuple[object, ...]]:
        """The names of these bounds, as `Site.address` gives them."""

    @abstractmethod
    def state_values(self, result: Findings, values: list[Number]) -> None:
        """Gives the result its flows or its variables' values, and the certificate the rest of these."""

    @abstractmethod
    def unbounded(self, columns: list[int]) -> InputError:
        """The refusal of --min-cost, where these columns can lower the cost without end."""

    @abstractmethod
    def column_name(self, column: int) -> str: ...

    @abstractmethod
    def row_name(self, row: int) -> str: ...
