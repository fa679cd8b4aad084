"""Making vectors, and working on them item by item."""

from array import array
from collections.abc import Iterable, Sequence
from itertools import chain, compress

from netfix.base import tuning
from netfix.base.vectors.arrays import as_vector, np
from netfix.base.vectors.kinds import Operand, Vector
from netfix.base.vectors.plain import Plain, spread

SAFE = 2**59


class TooLargeError(ArithmeticError):
    """The numbers might not fit in 64 bits; the work must be done on plain vectors."""


def is_compiled(vector: Vector) -> bool:
    return not isinstance(vector, Plain)


def make(items: Iterable[int], compiled: bool) -> Vector:
    if not compiled:
        return Plain(list(items))
    try:
        vector = as_vector(np.array(items, "int64") if isinstance(items, array) else np.fromiter(items, "int64"))
    except OverflowError as error:
        raise TooLargeError from error
    if magnitude(vector) > SAFE:
        raise TooLargeError
    return vector


def like(model: Vector, items: Iterable[int]) -> Vector:
    """The items as a vector of the model's kind."""
    return fitted(make_wide(items)) if is_wide(model) else make(items, is_compiled(model))


def fitted(wide: Vector) -> Vector:
    """The vector as int64, or as it is if its values do not fit."""
    return wide if magnitude(wide) > SAFE else narrow(wide)


def make_wide(items: Iterable[int]) -> Vector:
    """An array of Python integers, which may have any size."""
    return as_vector(np.array(list(items), dtype=object))


def is_wide(vector: Vector) -> bool:
    return bool(is_compiled(vector) and np.asarray(vector).dtype.hasobject)


def narrow(vector: Vector) -> Vector:
    """A wide vector whose values are known to fit, as int64."""
    return as_vector(np.asarray(vector, "int64"))


def widen(vector: Vector) -> Vector:
    return as_vector(np.asarray(vector, object))


def convert(vector: Vector, compiled: bool) -> Vector:
    return vector if is_compiled(vector) == compiled else make(vector.tolist(), compiled)


def full(model: Vector, size: int, value: int) -> Vector:
    """`size` copies of the value; a mask if the value is a bool."""
    if is_compiled(model):
        return as_vector(np.full(size, value, dtype=bool if isinstance(value, bool) else "int64"))
    return Plain([value] * size)


def zeros(model: Vector, size: int) -> Vector:
    """Zeros of the same width as the model, so that they can be replaced by its values."""
    return widen(full(model, size, 0)) if is_wide(model) else full(model, size, 0)


def counting(model: Vector, size: int) -> Vector:
    """The numbers from 0 to size - 1."""
    return as_vector(np.arange(size, dtype="int64")) if is_compiled(model) else Plain(list(range(size)))


def flags(model: Vector, items: Iterable[object]) -> Vector:
    """A mask of the items that are true."""
    return make(map(bool, items), is_compiled(model)) != 0


def mask(indexes: Vector, size: int) -> Vector:
    chosen = full(indexes, size, False)
    chosen[indexes] = True
    return chosen


def nonzero(vector: Vector) -> Vector:
    if not isinstance(vector, Plain):
        return as_vector(np.flatnonzero(vector))
    return Plain(list(compress(range(len(vector)), vector.items)))


def count(vector: Vector) -> int:
    return int(np.count_nonzero(vector)) if is_compiled(vector) else sum(map(bool, spread(vector)))


def where(condition: Vector, then: Operand, otherwise: Operand) -> Vector:
    if not isinstance(condition, Plain):
        choices = (
            make_wide([each]) if isinstance(each, int) and abs(each) > SAFE else each for each in (then, otherwise)
        )
        return as_vector(np.where(condition, *choices))
    rows = zip(condition.items, spread(then), spread(otherwise), strict=False)
    return Plain([yes if holds else no for holds, yes, no in rows])


def minimum(first: Vector, second: Operand) -> Vector:
    if not isinstance(first, Plain):
        return as_vector(np.minimum(first, second))
    return Plain([a if a < b else b for a, b in zip(first.items, spread(second), strict=False)])


def maximum(first: Vector, second: Operand) -> Vector:
    if not isinstance(first, Plain):
        return as_vector(np.maximum(first, second))
    return Plain([a if a > b else b for a, b in zip(first.items, spread(second), strict=False)])


def clip(vector: Vector, low: Operand, high: Operand) -> Vector:
    return minimum(maximum(vector, low), high)


def nearest_zero(low: Vector, high: Vector) -> Vector:
    return minimum(maximum(low, 0), high)


def concat(vectors: Sequence[Vector]) -> Vector:
    if is_compiled(vectors[0]):
        return as_vector(np.concatenate(vectors))
    return Plain(list(chain.from_iterable(map(spread, vectors))))


def magnitude(vector: Vector) -> int:
    """The largest absolute value, 0 if there is none."""
    if is_quicker_as_list(vector):
        return int(max(map(abs, vector.tolist()), default=0))
    return max(int(np.max(vector)), -int(np.min(vector)))


def is_quicker_as_list(vector: Vector) -> bool:
    return isinstance(vector, Plain) or len(vector) < tuning.SHORT_VECTOR
