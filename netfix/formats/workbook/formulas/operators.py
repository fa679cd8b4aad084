"""Excel's operators, on single values."""

import math
import operator
import re
import unicodedata
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import TypeVar

from netfix.base import limits
from netfix.base.exact import Number, size_of
from netfix.base.text import quoted
from netfix.formats.workbook.formulas.faults import ExcelError, UnknownError
from netfix.formats.workbook.formulas.inexact import Inexact, with_float
from netfix.formats.workbook.formulas.linear import Linear, checked, combination, product
from netfix.formats.workbook.formulas.values import (
    EXCEL_DIGITS,
    Constant,
    Scalar,
    amount,
    approximated,
    as_decimal,
    constant,
    text,
)

Sortable = TypeVar("Sortable", str, Number)

_LONGEST_TEXT = 32_767
# The characters that every spreadsheet sorts in the order of their codes, and the signs that come before them all.
_IN_ORDER = re.compile("[0-9a-z\u03b1-\u03c9\u0430-\u044f]")
_SIGNS = frozenset(' !"#$%&()*+,./:;<=>?@[\\]^_`{|}~')
COMPARISONS: dict[str, Callable[[int, int], bool]] = {
    "<=": operator.le,
    ">=": operator.ge,
    "<>": operator.ne,
    "<": operator.lt,
    ">": operator.gt,
    "=": operator.eq,
}


def _settled(value: Scalar, why: str) -> Number:
    found = amount(value)
    return found.settled(why) if isinstance(found, Linear) else found


def divide(left: Scalar, right: Scalar) -> Number | Linear:
    dividend, divisor = amount(left), _settled(right, "divides by a decision")
    if not divisor:
        raise ExcelError("#DIV/0!", "it divides by 0")
    return product(dividend, checked(Fraction(1) / divisor))


def power(left: Scalar, right: Scalar) -> Scalar:
    exponent = _settled(right, "has a decision in an exponent")
    if exponent == 1:
        return amount(left)
    base = _settled(left, "raises a decision to a power")
    if not base and exponent <= 0:
        raise ExcelError("#DIV/0!" if exponent else "#NUM!")
    bits = max(base.numerator.bit_length(), base.denominator.bit_length())
    if exponent.denominator == 1 and bits * size_of(exponent) <= 3 * limits.FORMULA_DIGITS:
        result = checked(Fraction(base) ** int(exponent))
        return with_float(result, math.pow, base, exponent) if isinstance(base, Inexact) else result
    if base < 0:
        raise UnknownError("a power of a negative number")
    return approximated(EXCEL_DIGITS.power(as_decimal(base), as_decimal(exponent)), math.pow, base, exponent)


def join(*values: Scalar) -> str:
    joined = "".join(map(text, values))
    if len(joined) > _LONGEST_TEXT:
        raise ExcelError("#VALUE!", "its text is too long")
    return joined


def kind_of(value: Constant) -> int:
    """Excel sorts numbers before text, and text before true and false."""
    return 2 if isinstance(value, bool) else 1 if isinstance(value, str) else 0


def order(left: Constant, right: Constant) -> int:
    """Below 0, 0 or above 0. An empty cell is 0, "" or false, to suit the other side."""
    kinds = [kind_of(other if own is None else own) for own, other in ((left, right), (right, left))]
    if kinds[0] != kinds[1]:
        return kinds[0] - kinds[1]
    if isinstance(left, str) or isinstance(right, str):
        return _text_order(text(left).lower(), text(right).lower())
    return _difference(left or 0, right or 0)


def _difference(left: Sortable, right: Sortable) -> int:
    return -1 if left < right else 1 if left > right else 0


def _text_order(left: str, right: str) -> int:
    """As in a dictionary: signs, digits and then letters, whose accents only break ties."""
    bare_left, bare_right = _without_accents(left), _without_accents(right)
    for first, second in zip(bare_left, bare_right, strict=False):
        if first == second:
            continue
        if _IN_ORDER.match(first) and _IN_ORDER.match(second):
            return _difference(first, second)
        if first in _SIGNS and _IN_ORDER.match(second):
            return -1
        if second in _SIGNS and _IN_ORDER.match(first):
            return 1
        raise UnknownError(f"the order of the texts {quoted(left)} and {quoted(right)}")
    return len(bare_left) - len(bare_right) or _difference(left, right)


def _without_accents(spelled: str) -> str:
    return "".join(each for each in unicodedata.normalize("NFD", spelled) if not unicodedata.combining(each))


def _compare(test: Callable[[int, int], bool], left: Scalar, right: Scalar) -> bool:
    # A number is never equal to a text, so IF(A1="",0,A1) is linear.
    if isinstance(left, str) and isinstance(right, Linear):
        right = 0
    if isinstance(right, str) and isinstance(left, Linear):
        left = 0
    is_equality = test in (operator.eq, operator.ne)
    if is_equality and isinstance(left, str) and isinstance(right, str):
        return test(_difference(left.lower(), right.lower()), 0)
    return test(order(constant(left), constant(right)), 0)


OPERATORS: dict[str, Callable[[Scalar, Scalar], Scalar]] = {
    "+": lambda left, right: combination([(1, amount(left)), (1, amount(right))]),
    "-": lambda left, right: combination([(1, amount(left)), (-1, amount(right))]),
    "*": lambda left, right: product(amount(left), amount(right)),
    "/": divide,
    "^": power,
    "&": join,
    **{sign: partial(_compare, test) for sign, test in COMPARISONS.items()},
}
