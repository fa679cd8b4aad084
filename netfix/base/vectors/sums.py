"""Sums and products, each guarded against overflow."""

from itertools import accumulate

from netfix.base.vectors.arrays import as_vector, np
from netfix.base.vectors.core import (
    SAFE,
    TooLargeError,
    counting,
    full,
    is_compiled,
    is_quicker_as_list,
    is_wide,
    magnitude,
    nonzero,
    widen,
)
from netfix.base.vectors.kinds import Vector
from netfix.base.vectors.plain import Plain, spread


def total(vector: Vector) -> int:
    if is_quicker_as_list(vector) or (not is_wide(vector) and magnitude(vector) * len(vector) > SAFE):
        return int(sum(vector.tolist()))
    return int(np.sum(vector))


def dot(first: Vector, second: Vector) -> int:
    used = nonzero((first != 0) & (second != 0))
    return total(products(first[used], second[used]))


def products(first: Vector, second: Vector) -> Vector:
    """The products item by item, in Python's integers if their sum might not fit in 64 bits."""
    if is_compiled(first) and magnitude(first) * magnitude(second) * len(first) > SAFE:
        return widen(first) * widen(second)
    return first * second


def sum_by(groups: Vector, values: Vector, size: int) -> Vector:
    """For each group 0..size-1, the sum of its values."""
    if isinstance(groups, Plain):
        items = [0] * size
        for group, value in zip(groups.items, spread(values), strict=True):
            items[group] += value
        return Plain(items)
    sums = full(groups, size, 0)
    if is_wide(values):
        sums, used = widen(sums), nonzero(values != 0)
        np.add.at(np.asarray(sums), groups[used], values[used])
        return sums
    # The float sum only guards the range; its rounding is far smaller than the room above SAFE.
    if magnitude(values) * len(values) > SAFE and np.bincount(groups, abs(values)).max() > SAFE:
        raise TooLargeError
    np.add.at(np.asarray(sums), groups, values)
    return sums


def lower_at(vector: Vector, positions: Vector, values: Vector) -> None:
    """Brings the item at each position down to the value, if that is less. Positions may repeat."""
    if is_compiled(vector):
        np.minimum.at(np.asarray(vector), positions, values)
    else:
        for position, value in zip(spread(positions), spread(values), strict=True):
            vector[position] = min(vector[position], value)


def tally(groups: Vector, size: int) -> Vector:
    """How often each of 0..size-1 occurs."""
    if is_compiled(groups):
        return as_vector(np.bincount(groups, minlength=size))
    return sum_by(groups, full(groups, len(groups), 1), size)


def sums_before(values: Vector) -> Vector:
    """For each item, the sum of those before it. The caller sees to it that these stay within `SAFE`."""
    if isinstance(values, Plain):
        return Plain([0, *accumulate(values.items)][:-1])
    return as_vector(np.cumsum(values)) - values


def repeated(counts: Vector) -> Vector:
    """Each position, as often as the count that stands there."""
    if isinstance(counts, Plain):
        return Plain([position for position, times in enumerate(counts.items) for _ in range(times)])
    return as_vector(np.repeat(np.arange(len(counts)), counts))


def ranges(firsts: Vector, counts: Vector) -> Vector:
    """Runs of consecutive numbers, laid end to end."""
    owners = repeated(counts)
    return counting(owners, len(owners)) + (firsts - sums_before(counts))[owners]
