"""Long lists of findings. Their numbers stand in columns, and a row gets its names only when someone looks at it."""

from abc import abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from operator import attrgetter
from typing import TypeVar, overload

from netfix.base import vectors
from netfix.base.exact import Number, Scaled
from netfix.base.vectors import Vector

Row = TypeVar("Row")


class Listing(Sequence[Row]):
    def __init__(self, model: Vector, numbers: Mapping[str, Scaled]) -> None:
        """`model` has an item for each row. `numbers` holds fields of the rows by name, with 0 for None."""
        self.positions, self.numbers = vectors.counting(model, len(model)), numbers

    @abstractmethod
    def rows(self, positions: Vector) -> list[Row]: ...

    def values(self, field: str, positions: Vector) -> list[Number]:
        return list(Scaled(self.numbers[field].numerators[positions], self.numbers[field].denominator))

    def references(self, field: str, positions: Vector) -> list[int | None]:
        """Positions from 1 in another list."""
        return [number or None for number in self.numbers[field].numerators[positions].tolist()]

    @cached_property
    def _all(self) -> list[Row]:
        return self.rows(self.positions)

    def __len__(self) -> int:
        return len(self.positions)

    def __iter__(self) -> Iterator[Row]:
        return iter(self._all)

    @overload
    def __getitem__(self, index: int) -> Row: ...
    @overload
    def __getitem__(self, index: slice) -> list[Row]: ...
    def __getitem__(self, index: int | slice) -> Row | list[Row]:
        if "_all" in vars(self):
            return self._all[index]
        if isinstance(index, slice):
            return self.rows(self.positions[index])
        return self.rows(vectors.like(self.positions, [self.positions[index]]))[0]


def numbers_of(rows: Sequence[object], field: str, scale: int = 1) -> Sequence[Number]:
    """One field of every row, times the scale, with 0 for None."""
    if not isinstance(rows, Listing):
        return [0 if value is None else value * scale for value in map(attrgetter(field), rows)]
    numbers = rows.numbers[field]
    return numbers.numerators.tolist() if scale == numbers.denominator else [value * scale for value in numbers]


def picked(rows: Sequence[Row], positions: list[int]) -> list[Row]:
    if isinstance(rows, Listing):
        return rows.rows(vectors.like(rows.positions, positions))
    return [rows[position] for position in positions]
