"""The functions that netfix knows, and how each takes its arguments."""

import math
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from netfix.base import limits
from netfix.base.exact import Number, size_of
from netfix.formats.workbook.formulas import lookups, sums
from netfix.formats.workbook.formulas.faults import ExcelError
from netfix.formats.workbook.formulas.linear import checked, combination
from netfix.formats.workbook.formulas.operators import divide, join, order, power
from netfix.formats.workbook.formulas.values import (
    EXCEL_DIGITS,
    Scalar,
    Value,
    amount,
    approximated,
    as_decimal,
    compared,
    grid,
    is_amount,
    number,
    text,
    truth,
    valid,
    whole,
)


class Function(NamedTuple):
    work: Callable[..., Value]
    # A letter for each argument: "v" a single value, "r" a range as it is, "a" a range or a calculation with arrays.
    first: str
    # The letters for any further arguments, which repeat.
    further: str = ""
    # How many arguments it needs.
    fewest: int = 1
    # Whether `work` takes the budget before the arguments.
    counts_steps: bool = False

    def kinds(self, count: int) -> str | None:
        """The letters for so many arguments. None if it does not take that many."""
        letters = (self.first + self.further * count)[:count]
        return letters if self.fewest <= count == len(letters) else None


def _rounding(to_whole: Callable[[Number], int]) -> Function:
    """`to_whole` rounds a size. The sign is kept."""

    def rounded(value: Scalar, places: Scalar = 0) -> Number:
        scale, found = Fraction(10) ** max(-limits.EXPONENT, min(whole(places), limits.EXPONENT)), compared(value)
        return checked(to_whole(size_of(found) * scale) / scale * (-1 if found < 0 else 1))

    return Function(rounded, "vv")


def _inexact(work: Callable[[Decimal], Decimal], in_floats: Callable[[float], float]) -> Function:
    """Wrap a function with no exact value, to be worked out to the digits that Excel keeps."""
    return Function(lambda value: approximated(work(as_decimal(number(value))), in_floats, number(value)), "v")


def _extreme(choose: Callable[[list[Number]], Number]) -> Function:
    return Function(lambda *values: choose([number(item) for _, item in sums.amounts(*values)] or [0]), "", "r")


def _logical(combine: Callable[[list[bool]], bool]) -> Function:
    def combined(*values: Value) -> bool:
        found = [truth(item) for item, _ in sums.items(*values) if item is not None and not isinstance(item, str)]
        if not found:
            raise ExcelError("#VALUE!")
        return combine(found)

    return Function(combined, "", "r")


def _counting(test: Callable[[Scalar], bool]) -> Function:
    return Function(lambda *values: sum(count for item, count in sums.items(*values) if test(item)), "", "r")


def _remainder(value: Scalar, divisor: Scalar) -> Number:
    return checked(number(value) - number(divisor) * math.floor(compared(divide(number(value), divisor))))


def _present_value(rate: Scalar, *values: Value) -> Scalar:
    growth, payments = 1 + number(rate), (item for _, item in sums.amounts(*values))
    return combination((number(power(growth, -period)), item) for period, item in enumerate(payments, 1))


def _middle(value: Scalar, start: Scalar, count: Scalar) -> str:
    if whole(start) < 1 or whole(count) < 0:
        raise ExcelError("#VALUE!")
    return text(value)[whole(start) - 1 :][: whole(count)]


FUNCTIONS = {
    "SUM": Function(sums.total, "", "r"),
    "AVERAGE": Function(sums.average, "", "r"),
    "PRODUCT": Function(sums.multiplied, "", "r"),
    "SUMPRODUCT": Function(sums.sum_product, "", "a", 1, True),
    "MMULT": Function(sums.matrix_product, "aa", "", 2, True),
    "TRANSPOSE": Function(sums.transposed, "a"),
    "NPV": Function(_present_value, "v", "r", 2),
    "SUMIF": Function(lambda *given: sums.total(sums.where(*given)), "rvr", "", 2, True),
    "SUMIFS": Function(lambda *given: sums.total(sums.where_all(*given)), "r", "rv", 3, True),
    "AVERAGEIF": Function(lambda *given: sums.average(sums.where(*given)), "rvr", "", 2, True),
    "AVERAGEIFS": Function(lambda *given: sums.average(sums.where_all(*given)), "r", "rv", 3, True),
    "COUNTIF": Function(sums.count_where, "rv", "", 2, True),
    "COUNTIFS": Function(sums.count_where, "", "rv", 2, True),
    "COUNT": _counting(is_amount),
    "COUNTA": _counting(lambda item: item is not None),
    "INDEX": Function(lookups.index, "avv", "", 2),
    "OFFSET": Function(lookups.offset, "rvvvv", "", 3),
    "MATCH": Function(lookups.match, "vrv", "", 2, True),
    "VLOOKUP": Function(lookups.vertical, "vrvv", "", 3, True),
    "HLOOKUP": Function(lookups.horizontal, "vrvv", "", 3, True),
    "LOOKUP": Function(lookups.lookup, "vaa", "", 2, True),
    "XMATCH": Function(lookups.extended_match, "vavv", "", 2, True),
    "XLOOKUP": Function(lookups.extended_lookup, "vaarvv", "", 3, True),
    "ROWS": Function(lambda cells: grid(cells).height, "a"),
    "COLUMNS": Function(lambda cells: grid(cells).width, "a"),
    "MIN": _extreme(min),
    "MAX": _extreme(max),
    "ABS": Function(lambda value: size_of(number(value)), "v"),
    "SIGN": Function(lambda value: order(compared(value), 0), "v"),
    "INT": Function(lambda value: math.floor(compared(value)), "v"),
    "MOD": Function(_remainder, "vv", "", 2),
    "ROUND": _rounding(lambda size: math.floor(size + Fraction(1, 2))),
    "ROUNDUP": _rounding(math.ceil),
    "ROUNDDOWN": _rounding(math.floor),
    "TRUNC": _rounding(math.floor),
    "POWER": Function(power, "vv", "", 2),
    "SQRT": _inexact(EXCEL_DIGITS.sqrt, math.sqrt),
    "EXP": _inexact(EXCEL_DIGITS.exp, math.exp),
    "LN": _inexact(EXCEL_DIGITS.ln, math.log),
    "LOG10": _inexact(EXCEL_DIGITS.log10, math.log10),
    "AND": _logical(all),
    "OR": _logical(any),
    "NOT": Function(lambda value: not truth(value), "v"),
    "TRUE": Function(lambda: True, "", "", 0),
    "FALSE": Function(lambda: False, "", "", 0),
    "NA": Function(lambda: ExcelError("#N/A"), "", "", 0),
    "ISNUMBER": Function(is_amount, "v"),
    "ISTEXT": Function(lambda value: isinstance(value, str), "v"),
    "ISBLANK": Function(lambda value: value is None, "v"),
    "ISERROR": Function(lambda value: isinstance(value, ExcelError), "v"),
    "ISNA": Function(lambda value: isinstance(value, ExcelError) and value.code == "#N/A", "v"),
    "N": Function(lambda value: 0 if isinstance(valid(value), str) else amount(value), "v"),
    "VALUE": Function(amount, "v"),
    "CONCATENATE": Function(join, "", "v"),
    "LEFT": Function(lambda value, count=1: _middle(value, 1, count), "vv"),
    "RIGHT": Function(lambda value, count=1: _middle(text(value)[::-1], 1, count)[::-1], "vv"),
    "MID": Function(_middle, "vvv", "", 3),
    "LEN": Function(lambda value: len(text(value)), "v"),
    "TRIM": Function(lambda value: " ".join(filter(None, text(value).split(" "))), "v"),
}
