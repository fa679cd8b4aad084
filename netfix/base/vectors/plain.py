"""A vector of Python integers that behaves like the few parts of a numpy array that netfix uses."""

import operator
from collections.abc import Callable, Iterable
from itertools import repeat
from typing import Any


def spread(operand: Any) -> Iterable[Any]:
    """The items of a vector, or a scalar without end."""
    return operand.items if isinstance(operand, Plain) else repeat(operand)


def _elementwise(operation: Callable[[Any, Any], Any]) -> Callable[["Plain", Any], "Plain"]:
    return lambda self, other: Plain(list(map(operation, self.items, spread(other))))


class Plain:
    __slots__ = ("items",)

    def __init__(self, items: list[Any]) -> None:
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

    def __neg__(self) -> "Plain":
        return Plain(list(map(operator.neg, self.items)))

    def __abs__(self) -> "Plain":
        return Plain(list(map(abs, self.items)))

    def __invert__(self) -> "Plain":
        return Plain(list(map(operator.not_, self.items)))

    def __bool__(self) -> bool:
        raise TypeError("a vector has no truth value; use any() or all()")

    def __len__(self) -> int:
        return len(self.items)

    def __getitem__(self, index: "Plain | slice | int") -> Any:
        if isinstance(index, Plain):
            return Plain(list(map(self.items.__getitem__, index.items)))
        return Plain(self.items[index]) if isinstance(index, slice) else self.items[index]

    def __setitem__(self, index: "Plain | int", value: Any) -> None:
        for position, item in zip(index.items if isinstance(index, Plain) else [index], spread(value), strict=False):
            self.items[position] = item

    def any(self) -> bool:
        return any(self.items)

    def all(self) -> bool:
        return all(self.items)

    def copy(self) -> "Plain":
        return Plain(self.items.copy())

    def tolist(self) -> list[Any]:
        return self.items.copy()
