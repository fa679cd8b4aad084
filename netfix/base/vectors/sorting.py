"""Orders, runs and distinct values."""

from collections.abc import Callable, Iterable
from typing import TypeVar

from netfix.base.vectors.arrays import as_vector, np
from netfix.base.vectors.core import SAFE, concat, fitted, full, is_compiled, magnitude, make_wide, nonzero, where
from netfix.base.vectors.kinds import Vector
from netfix.base.vectors.plain import Plain
from netfix.base.vectors.sums import sums_before

Item = TypeVar("Item")


def position_of_largest(vector: Vector) -> int:
    return int(vector.items.index(max(vector.items)) if isinstance(vector, Plain) else np.argmax(vector))


def order(vector: Vector) -> Vector:
    """The positions that sort the vector; ties keep their order."""
    if isinstance(vector, Plain):
        return Plain(sorted(range(len(vector)), key=vector.items.__getitem__))
    return as_vector(np.argsort(vector, kind="stable"))


def ordered(vector: Vector) -> Vector:
    if isinstance(vector, Plain):
        return Plain(sorted(vector.items))
    # The stable method is far quicker on runs that are in order already, as most of ours are.
    return as_vector(np.sort(vector, kind="stable"))


def unique(vector: Vector) -> Vector:
    """The distinct values in rising order."""
    rising = ordered(vector)
    return rising[nonzero(run_starts(rising))]


def order_within(groups: Vector, values: Vector) -> Vector:
    """The positions that sort by group, and within a group by value."""
    span = 2 * magnitude(values) + 1
    if not is_compiled(values) or span * (magnitude(groups) + 1) <= SAFE:
        return order(groups * span + values)
    by_value = order(values)
    return by_value[order(groups[by_value])]


def run_starts(*columns: Vector) -> Vector:
    """A mask of the rows that differ from the row before in some column."""
    differs = full(columns[0], max(len(columns[0]) - 1, 0), False)
    for column in columns:
        differs = differs | (column[1:] != column[:-1])
    return concat([full(differs, min(len(columns[0]), 1), True), differs])


def run_numbers(is_start: Vector) -> Vector:
    """For each row the number of its run."""
    ones = where(is_start, 1, 0)
    return sums_before(ones) + ones - 1


def encode(items: Iterable[Item]) -> tuple[list[Item], Vector]:
    """The distinct items in order of appearance, and each item's position among them."""
    positions: dict[Item, int] = {}
    codes = [positions.setdefault(item, len(positions)) for item in items]
    return list(positions), Plain(codes)


def distinct(vector: Vector) -> tuple[list[int], Vector]:
    """The distinct values in rising order, and each value's position among them."""
    if not isinstance(vector, Plain):
        by_value, codes = order(vector), full(vector, len(vector), 0)
        rising = vector[by_value]
        is_new = run_starts(rising)
        codes[by_value] = run_numbers(is_new)
        return rising[nonzero(is_new)].tolist(), codes
    values = sorted(set(vector.items))
    positions = {value: position for position, value in enumerate(values)}
    return values, Plain(list(map(positions.__getitem__, vector.items)))


def each(function: Callable[[int], int], vector: Vector) -> Vector:
    """Apply a function in Python's unbounded integers, once per distinct value."""
    values, codes = distinct(vector)
    results = map(function, values)
    return (fitted(make_wide(results)) if is_compiled(vector) else Plain(list(results)))[codes]
