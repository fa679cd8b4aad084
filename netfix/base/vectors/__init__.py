"""Exact integer vectors, so that one body of code serves both installs.

A vector is either `Plain` (Python integers of any size) or a numpy array: of int64, of bool, or, if it is wide, of
Python integers. Vectors that meet in one expression are all plain or all arrays. Masks select through `nonzero`,
never by direct indexing.

No int64 may wrap. Values that enter an array stay within `SAFE`, which leaves room to add a few of them;
every sum over many is guarded here and raises `TooLargeError` before it could overflow.
"""

import sys
from array import array as packed_array
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from importlib import import_module
from itertools import accumulate, chain, compress
from typing import Any, TypeVar

from netfix.base import tuning
from netfix.base.vectors.kinds import Operand as Operand
from netfix.base.vectors.kinds import Vector as Vector
from netfix.base.vectors.plain import Plain, spread

Item = TypeVar("Item")

SAFE = 2**59


class TooLargeError(ArithmeticError):
    """The numbers might not fit in 64 bits; the work must be done on plain vectors."""


@cache
def numpy_installed() -> bool:
    try:
        return bool(_numpy())
    except ImportError:
        return False


@cache
def _numpy() -> Any:
    return import_module("numpy")


def _vector(array: Any) -> Vector:
    """What numpy returns is untyped."""
    vector: Vector = array
    return vector


def is_compiled(vector: Vector) -> bool:
    return not isinstance(vector, Plain)


def make(items: Iterable[int], compiled: bool) -> Vector:
    if not compiled:
        return Plain(list(items))
    try:
        vector = _vector(_numpy().fromiter(items, "int64"))
    except OverflowError as error:
        raise TooLargeError from error
    if magnitude(vector) > SAFE:
        raise TooLargeError
    return vector


def like(model: Vector, items: Iterable[int]) -> Vector:
    return fitted(make_wide(items)) if is_wide(model) else make(items, is_compiled(model))


def fitted(wide: Vector) -> Vector:
    """As int64 if it can be."""
    return wide if magnitude(wide) > SAFE else narrow(wide)


def make_wide(items: Iterable[int]) -> Vector:
    return _vector(_numpy().array(list(items), dtype=object))


def is_wide(vector: Vector) -> bool:
    return bool(is_compiled(vector) and _numpy().asarray(vector).dtype.hasobject)


def narrow(vector: Vector) -> Vector:
    """A wide vector whose values are known to fit, as int64."""
    return _vector(_numpy().asarray(vector, "int64"))


def widen(vector: Vector) -> Vector:
    return _vector(_numpy().asarray(vector, object))


def convert(vector: Vector, compiled: bool) -> Vector:
    return vector if is_compiled(vector) == compiled else make(vector.tolist(), compiled)


def full(model: Vector, size: int, value: int) -> Vector:
    """`size` copies of the value; a mask if the value is a bool."""
    if is_compiled(model):
        return _vector(_numpy().full(size, value, dtype=bool if isinstance(value, bool) else "int64"))
    return Plain([value] * size)


def zeros(model: Vector, size: int) -> Vector:
    """Of the same width as the model, so that it can take the model's values."""
    return widen(full(model, size, 0)) if is_wide(model) else full(model, size, 0)


def counting(model: Vector, size: int) -> Vector:
    return _numpy().arange(size, dtype="int64") if is_compiled(model) else Plain(list(range(size)))


def flags(model: Vector, items: Iterable[object]) -> Vector:
    """A mask of the items that are true."""
    return make(map(bool, items), is_compiled(model)) != 0


def mask(indexes: Vector, size: int) -> Vector:
    chosen = full(indexes, size, False)
    chosen[indexes] = True
    return chosen


def nonzero(vector: Vector) -> Vector:
    if not isinstance(vector, Plain):
        return _vector(_numpy().flatnonzero(vector))
    return Plain(list(compress(range(len(vector)), vector.items)))


def count(vector: Vector) -> int:
    return int(_numpy().count_nonzero(vector)) if is_compiled(vector) else sum(map(bool, spread(vector)))


def where(condition: Vector, then: Operand, otherwise: Operand) -> Vector:
    if not isinstance(condition, Plain):
        choices = (
            make_wide([each]) if isinstance(each, int) and abs(each) > SAFE else each for each in (then, otherwise)
        )
        return _vector(_numpy().where(condition, *choices))
    rows = zip(condition.items, spread(then), spread(otherwise), strict=False)
    return Plain([yes if holds else no for holds, yes, no in rows])


def minimum(first: Vector, second: Operand) -> Vector:
    if not isinstance(first, Plain):
        return _vector(_numpy().minimum(first, second))
    return Plain([a if a < b else b for a, b in zip(first.items, spread(second), strict=False)])


def maximum(first: Vector, second: Operand) -> Vector:
    if not isinstance(first, Plain):
        return _vector(_numpy().maximum(first, second))
    return Plain([a if a > b else b for a, b in zip(first.items, spread(second), strict=False)])


def clip(vector: Vector, low: Operand, high: Operand) -> Vector:
    return minimum(maximum(vector, low), high)


def nearest_zero(low: Vector, high: Vector) -> Vector:
    return minimum(maximum(low, 0), high)


def concat(vectors: Sequence[Vector]) -> Vector:
    if is_compiled(vectors[0]):
        return _vector(_numpy().concatenate(vectors))
    return Plain(list(chain.from_iterable(map(spread, vectors))))


def repeated(counts: Vector) -> Vector:
    """Each position, as often as the count that stands there."""
    if isinstance(counts, Plain):
        return Plain([position for position, times in enumerate(counts.items) for _ in range(times)])
    return _vector(_numpy().repeat(_numpy().arange(len(counts)), counts))


def ranges(firsts: Vector, counts: Vector) -> Vector:
    """Runs of consecutive numbers, laid end to end."""
    owners = repeated(counts)
    return counting(owners, len(owners)) + (firsts - sums_before(counts))[owners]


def sums_before(values: Vector) -> Vector:
    """For each item, the sum of those before it. The caller sees to it that these stay within `SAFE`."""
    if isinstance(values, Plain):
        return Plain([0, *accumulate(values.items)][:-1])
    return _vector(_numpy().cumsum(values)) - values


def magnitude(vector: Vector) -> int:
    """The largest absolute value, 0 if there is none."""
    if _is_quicker_as_list(vector):
        return int(max(map(abs, vector.tolist()), default=0))
    return max(int(_numpy().max(vector)), -int(_numpy().min(vector)))


def total(vector: Vector) -> int:
    if _is_quicker_as_list(vector) or (not is_wide(vector) and magnitude(vector) * len(vector) > SAFE):
        return int(sum(vector.tolist()))
    return int(_numpy().sum(vector))


def _is_quicker_as_list(vector: Vector) -> bool:
    return isinstance(vector, Plain) or len(vector) < tuning.SHORT_VECTOR


def dot(first: Vector, second: Vector) -> int:
    used = nonzero((first != 0) & (second != 0))
    return total(products(first[used], second[used]))


def products(first: Vector, second: Vector) -> Vector:
    """Item by item, in Python's integers if their sum might not fit."""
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
    numpy, sums = _numpy(), full(groups, size, 0)
    if is_wide(values):
        sums, used = widen(sums), nonzero(values != 0)
        numpy.add.at(sums, groups[used], values[used])
        return sums
    # The float sum only guards the range; its rounding is far smaller than the room above SAFE.
    if magnitude(values) * len(values) > SAFE and numpy.bincount(groups, abs(values)).max() > SAFE:
        raise TooLargeError
    numpy.add.at(sums, groups, values)
    return sums


def lower_at(vector: Vector, positions: Vector, values: Vector) -> None:
    """Brings the item at each position down to the value, if that is less. Positions may repeat."""
    if is_compiled(vector):
        _numpy().minimum.at(vector, positions, values)
    else:
        for position, value in zip(spread(positions), spread(values), strict=True):
            vector[position] = min(vector[position], value)


def tally(groups: Vector, size: int) -> Vector:
    """How often each of 0..size-1 occurs."""
    if is_compiled(groups):
        return _vector(_numpy().bincount(groups, minlength=size))
    return sum_by(groups, full(groups, len(groups), 1), size)


def position_of_largest(vector: Vector) -> int:
    return int(vector.items.index(max(vector.items)) if isinstance(vector, Plain) else _numpy().argmax(vector))


def order(vector: Vector) -> Vector:
    """The positions that sort the vector; ties keep their order."""
    if isinstance(vector, Plain):
        return Plain(sorted(range(len(vector)), key=vector.items.__getitem__))
    return _vector(_numpy().argsort(vector, kind="stable"))


def ordered(vector: Vector) -> Vector:
    if isinstance(vector, Plain):
        return Plain(sorted(vector.items))
    # The stable method is far quicker on runs that are in order already, as most of ours are.
    return _vector(_numpy().sort(vector, kind="stable"))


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


def to_bytes(vector: Vector) -> bytes:
    """Little-endian int64, the same for both kinds of vector."""
    if not isinstance(vector, Plain):
        return bytes(_numpy().asarray(vector, "<i8").tobytes())
    packed = packed_array("q", vector.items)
    if sys.byteorder == "big":
        packed.byteswap()
    return packed.tobytes()


def components(size: int, tails: Vector, heads: Vector) -> Vector:
    """For each node, the lowest-numbered node that the arcs connect it to, directions ignored."""
    if not isinstance(tails, Plain):
        roots = counting(tails, size)
        while len(apart := nonzero(tails != heads)):
            tails, heads = tails[apart], heads[apart]
            _numpy().minimum.at(roots, maximum(tails, heads), minimum(tails, heads))
            while ((jumped := roots[roots]) != roots).any():
                roots = jumped
            tails, heads = roots[tails], roots[heads]
        return roots
    parent = list(range(size))
    for a, b in zip(tails.items, spread(heads), strict=True):
        while parent[a] != a:
            parent[a] = parent[parent[a]]
            a = parent[a]
        while parent[b] != b:
            parent[b] = parent[parent[b]]
            b = parent[b]
        parent[max(a, b)] = min(a, b)
    for node in range(size):
        parent[node] = parent[parent[node]]
    return Plain(parent)


def reachable(size: int, arcs: Iterable[tuple[int, int]], seeds: list[int]) -> list[bool]:
    """For each node, whether the arcs lead to it from a seed."""
    seen = [False] * size
    if not seeds:
        return seen
    leaving: list[list[int]] = [[] for _ in range(size)]
    for tail, head in arcs:
        leaving[tail].append(head)
    for seed in seeds:
        seen[seed] = True
    queue = seeds.copy()
    for node in queue:
        for head in leaving[node]:
            if not seen[head]:
                seen[head] = True
                queue.append(head)
    return seen


def join_texts(texts: list[str], codes: Vector) -> str:
    """The ASCII text for each code, with commas between."""
    if isinstance(codes, Plain):
        return ",".join(map(texts.__getitem__, codes.items))
    padded = _numpy().array([f"{text}," for text in texts], dtype="S")[codes].view("uint8")
    return str(padded[padded != 0][:-1].tobytes().decode())
