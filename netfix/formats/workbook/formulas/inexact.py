"""Numbers that are known to only 15 digits, such as a square root.

A model gets the 15 digits. But SQRT(2)*SQRT(2) is then not 2, so IF and ROUNDUP would go another way than in the
spreadsheet. They go by the float that the spreadsheet holds, which is carried along for them.
"""

import math
import operator
from collections.abc import Callable
from fractions import Fraction
from typing import Any, cast

from netfix.base.exact import Number, parse_number, ratio
from netfix.formats.workbook.rounding import SIGNIFICANT_DIGITS

# A spreadsheet takes a sum for 0 if it is no more than this share of its parts.
_CANCELLED = 2**-48


def _add(left: float, right: float) -> float:
    return 0 if abs(left + right) <= _CANCELLED * abs(left) else left + right


def _subtract(left: float, right: float) -> float:
    return _add(left, -right)


def _both_ways(exactly: Callable[[Any, Any], Number], in_floats: Callable[[float, float], float]) -> tuple[Any, Any]:
    """An operator's method, and the one for swapped operands."""

    def work(left: Number, right: Number) -> Number:
        return with_float(exactly(Fraction(left), Fraction(right)), in_floats, left, right)

    return work, lambda right, left: work(left, right)


class Inexact(Fraction):
    held: float

    __add__, __radd__ = _both_ways(operator.add, _add)
    __sub__, __rsub__ = _both_ways(operator.sub, _subtract)
    __mul__, __rmul__ = _both_ways(operator.mul, operator.mul)
    __truediv__, __rtruediv__ = _both_ways(operator.truediv, operator.truediv)

    def __neg__(self) -> Fraction:
        return cast(Fraction, self * -1)

    def __abs__(self) -> Fraction:
        return -self if self < 0 else self


def with_float(value: Number, work: Callable[..., float], *operands: Number) -> Number:
    """The value, with what the same work gives in a spreadsheet if that is another float."""
    try:
        held = work(*(each.held if isinstance(each, Inexact) else float(each) for each in operands))
        if held == float(value) or not math.isfinite(held):
            return plain_number(value)
    except (ArithmeticError, ValueError):
        return plain_number(value)
    found = Inexact(value)
    found.held = held
    return found


def plain_number(value: Number) -> Number:
    """The number as a model gets it."""
    return value if isinstance(value, int) else ratio(value.numerator, value.denominator)


def as_compared(value: Number) -> Number:
    """The number as a spreadsheet compares or rounds it: to 15 digits."""
    if isinstance(value, int):
        return value
    try:
        return parse_number(f"{value.held if isinstance(value, Inexact) else float(value):.{SIGNIFICANT_DIGITS}g}")
    except (OverflowError, ValueError):
        return value
