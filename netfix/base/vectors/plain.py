"""A vector of Python integers that behaves like the few parts of a numpy array that netfix uses."""

import operator
from collections.abc import Callable, Iterable
from itertools import repeat
from typing import TYPE_CHECKING, cast, overload

from netfix.base.vectors.arrays import np
from netfix.base.vectors.kinds import Operand, Vector

if TYPE_CHECKING:
    from numpy.typing import NDArray


def spread(operand: Operand) -> Iterable[int]:
    """The items of a vector, or a scalar without end."""
    if isinstance(operand, Plain):
        return operand.items
    return repeat(operand) if isinstance(operand, int) else operand.tolist()


def _elementwise(operation: Callable[[int, int], int]) -> Callable[["Plain", Operand], Vector]:
    return lambda self, other: Plain(list(map(operation, self.items, spread(other))))


class Plain:
    __slots__ = ("items",)

    def __init__(self, items: list[int]) -> None:
        self.items = items

    __add__ = _elementwise(operator.add)
    __sub__ = _elementwise(operator.sub)
    __mul__ = _elementwise(operator.mul)
    __floordiv__ = _elementwise(operator.floordiv)
    __mod__ = _elementwise(operator.mod)
    __and__ = _elementwise(operator.and_)
    __or__ = _elementwise(operator.or_)
    __lt__ = _elementwise(operator.lt)
    __le__ = _elementwise(operator.le)
    __gt__ = _elementwise(operator.gt)
    __ge__ = _elementwise(operator.ge)
    __eq__ = _elementwise(operator.eq)  # type: ignore[assignment]
    __ne__ = _elementwise(operator.ne)  # type: ignore[assignment]

    def __neg__(self) -> Vector:
        return Plain(list(map(operator.neg, self.items)))

    def __abs__(self) -> Vector:
        return Plain(list(map(abs, self.items)))

    def __invert__(self) -> Vector:
        return Plain(list(map(operator.not_, self.items)))

    def __bool__(self) -> bool:
        raise TypeError("a vector has no truth value; use any() or all()")

    def __len__(self) -> int:
        return len(self.items)

    @overload
    def __getitem__(self, index: int, /) -> int: ...
    @overload
    def __getitem__(self, index: Vector | slice, /) -> Vector: ...
    def __getitem__(self, index: Vector | slice | int, /) -> Vector | int:
        if isinstance(index, Plain):
            return Plain(list(map(self.items.__getitem__, index.items)))
        return Plain(self.items[index]) if isinstance(index, slice) else self.items[cast(int, index)]

    def __setitem__(self, index: Operand, value: Operand, /) -> None:
        for position, item in zip([index] if isinstance(index, int) else spread(index), spread(value), strict=False):
            self.items[position] = item

    def __array__(self, dtype: None = None, copy: bool | None = None) -> "NDArray[np.int64]":
        return np.array(self.items, dtype)

    def any(self) -> bool:
        return any(self.items)

    def all(self) -> bool:
        return all(self.items)

    def copy(self) -> Vector:
        return Plain(self.items.copy())

    def tolist(self) -> list[int]:
        return self.items.copy()
