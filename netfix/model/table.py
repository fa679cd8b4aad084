"""Rows of arcs or of nodes, kept in columns."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import chain, repeat
from typing import Generic, Literal, NamedTuple, TypeAlias, TypeVar, cast

from netfix.base import vectors
from netfix.base.errors import Place
from netfix.base.exact import Amount, Number
from netfix.base.vectors import Vector

FIXED: Literal["fixed"] = "fixed"
Price: TypeAlias = Number | Literal["fixed"]
# An amount, a price, a label, or None for a key left out.
Single: TypeAlias = Amount | str | None
# A tuple has one for each period.
Value: TypeAlias = Single | tuple[Single, ...]
Part = Literal["arcs", "nodes"]

Item = TypeVar("Item", covariant=True)
Other = TypeVar("Other")


@dataclass(eq=False, frozen=True)
class Column(Generic[Item]):
    """One field of many rows: the distinct values, and for each row which of them it has.

    Work done per value (parsing, scaling) is then done once, however many rows share it.
    """

    values: Sequence[Item]
    codes: Vector

    @staticmethod
    def of(items: Iterable[Other]) -> "Column[Other]":
        return Column(*vectors.encode(items))

    @staticmethod
    def joined(columns: Iterable["Column[Other]"]) -> "Column[Other]":
        values: list[Other] = []
        codes = []
        for column in columns:
            codes.append(column.codes + len(values))
            values += column.values
        return Column(values, vectors.concat(codes))

    def like(self, model: Vector) -> "Column[Item]":
        """With its codes in the same kind of vector as the model."""
        return Column(self.values, vectors.convert(self.codes, vectors.is_compiled(model)))

    def __getitem__(self, row: int) -> Item:
        return self.values[self.codes[row]]

    def tolist(self) -> list[Item]:
        return list(map(self.values.__getitem__, self.codes.tolist()))

    def map(self, function: Callable[[Item], Other]) -> "Column[Other]":
        return Column(list(map(function, self.values)), self.codes)

    def take(self, rows: Iterable[int]) -> "Column[Item]":
        return Column.of(map(self.tolist().__getitem__, rows))

    def at(self, rows: Vector) -> "Column[Item]":
        """With all its values, whether those rows have them or not."""
        return Column(self.values, self.codes[rows])

    def integers(self, function: Callable[[Item], int], wide: bool = False) -> Vector:
        """With `wide`, as Python's integers if they do not fit in 64 bits."""
        values = map(function, self.values)
        return (vectors.fitted(vectors.make_wide(values)) if wide else vectors.like(self.codes, values))[self.codes]

    def mask(self, test: Callable[[Item], object]) -> Vector:
        return vectors.flags(self.codes, map(test, self.values))[self.codes]

    def has_lists(self) -> bool:
        """Whether some row has a value for each period."""
        return any(issubclass(kind, tuple) for kind in set(map(type, self.values)))

    def rows_where(self, test: Callable[[Item], object]) -> list[int]:
        return vectors.nonzero(self.mask(test)).tolist() if any(map(test, self.values)) else []


@dataclass(eq=False)
class Table:
    """It has a column for each key that some row states. The readers see to it that values fit their keys."""

    size: int = 0
    columns: dict[str, Column[Value]] = field(default_factory=dict)
    file: str | None = None
    # Finds where a row's key is stated, which only errors and reports need.
    place: Callable[[int, str], Place] = lambda row, key: Place()
    # The same for one period, where periods have rows of their own.
    place_in_period: Callable[[int, str, int], Place] | None = None

    def unfolded(self, periods: int) -> "Table":
        """The table with a row for each row and period, and so with single values only."""
        columns = {key: unfolded(column, periods) for key, column in self.columns.items()}
        return Table(self.size * periods, columns, self.file, lambda row, key: self.place(row // periods, key))

    def stated(self, key: str) -> list[Amount]:
        """The amounts in use under a key, in any row and period."""
        values = self.columns[key].values if key in self.columns else ()
        return [cast(Amount, item) for value in values for item in singles(value) if item is not None]

    def column(self, key: str) -> Column[Value]:
        return self.columns.get(key) or Column([None] if self.size else [], vectors.make([0] * self.size, False))

    def amounts(self, key: str) -> Column[Amount | None]:
        return cast(Column[Amount | None], self.column(key))

    def labels(self, key: str) -> Column[str | None]:
        return cast(Column[str | None], self.column(key))

    def get(self, row: int, key: str, period: int | None = None) -> Value:
        value = self.columns[key][row] if key in self.columns and row < self.size else None
        return value if period is None else at(value, period)

    def amount(self, row: int, key: str, period: int | None = None) -> Amount | None:
        return cast(Amount | None, self.get(row, key, period))

    def label(self, row: int, key: str) -> str | None:
        return cast(str | None, self.get(row, key))

    def values(self, key: str) -> list[Value]:
        return self.columns[key].tolist() if key in self.columns else [None] * self.size

    def states(self, *keys: str) -> bool:
        return any(value is not None for key in keys if key in self.columns for value in self.columns[key].values)

    def rows_with(self, key: str, test: Callable[[Amount], object]) -> list[int]:
        """The rows that state an amount which passes the test, in any period."""
        if key not in self.columns:
            return []
        return self.columns[key].rows_where(
            lambda value: any(item is not None and test(cast(Amount, item)) for item in singles(value))
        )


class Cell(NamedTuple):
    part: Part
    row: int
    key: str
    # From 0; None without periods.
    period: int | None = None


def unfolded(column: Column[Value], periods: int) -> Column[Value]:
    """The column's values row by row, and for each row period by period."""
    every = vectors.counting(column.codes, len(column.codes) * periods)
    if not column.has_lists():
        return column.at(every // periods)
    lists = (value if isinstance(value, tuple) else repeat(value, periods) for value in column.values)
    spread = Column.of(chain.from_iterable(lists)).like(column.codes)
    return spread.at(column.codes[every // periods] * periods + every % periods)


def at(value: Value, period: int) -> Single:
    return value[period] if isinstance(value, tuple) else value


def singles(value: Value) -> tuple[Single, ...]:
    return value if isinstance(value, tuple) else (value,)


def folded(value: Value) -> Value:
    """A single value, if that holds in every period."""
    return value[0] if isinstance(value, tuple) and len(set(value)) == 1 else value
