"""Exact numbers to and from text. Nothing here passes through a float."""

import math
import re
from collections.abc import Callable, Iterator
from decimal import MAX_EMAX, MIN_EMIN, ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from fractions import Fraction
from functools import lru_cache
from typing import cast

from netfix.base import limits
from netfix.base.vectors import Vector

Number = int | Fraction
# A number, or plus or minus UNLIMITED.
Amount = Number | float

# Marks a missing bound in the model. The normal form replaces it before any solver runs.
UNLIMITED = math.inf

# The most significant digits that a repair writes into a model, since other programs read it into floats.
MODEL_DIGITS = 17

_LONG = 4_000
_DECIMAL = re.compile(r"([+-]?)(\d*)(?:\.(\d*))?(?:[eE]([+-]?\d+))?")
_RATIO = re.compile(r"([+-]?\d+) ?/ ?(\d+)")


class NumberLimitError(ValueError):
    """A number is written with too many digits or too large an exponent."""


def ratio(numerator: int, denominator: int) -> Number:
    whole, rest = divmod(numerator, denominator)
    return Fraction(numerator, denominator) if rest else whole


# `abs`, typed so that it keeps a Number a Number.
size_of = cast(Callable[[Number], Number], abs)


def _integer(digits: str) -> int:
    # Python refuses to convert very long integers directly, and a library must leave that setting alone.
    return int(digits) if len(digits) < _LONG else int(Decimal(digits))


def _digits(integer: int) -> str:
    return str(integer) if integer.bit_length() < _LONG else str(Decimal(integer))


def parse_number(text: str, digits: int = limits.DIGITS) -> Number:
    """Read `12`, `0.1`, `1e6` or `1/3`. Raises ValueError for anything else."""
    if len(text) > digits and sum(map(str.isdecimal, text)) > digits:
        raise NumberLimitError(f"has more than {digits} digits")
    if text.isdecimal():
        return _integer(text)
    if (match := _DECIMAL.fullmatch(text)) and (match[2] or match[3]):
        sign, whole, decimals, exponent = match.groups("")
        power = int(exponent or 0)
        if abs(power) > limits.EXPONENT:
            raise NumberLimitError(f"has an exponent beyond {limits.EXPONENT}")
        power -= len(decimals)
        mantissa = _integer(sign + whole + decimals)
        return int(mantissa * 10**power) if power >= 0 else ratio(mantissa, 10**-power)
    if (match := _RATIO.fullmatch(text)) and _integer(match[2]):
        return ratio(_integer(match[1]), _integer(match[2]))
    raise ValueError(text)


@lru_cache(maxsize=1024)
def _decimal_places(denominator: int) -> int | None:
    twos = (denominator & -denominator).bit_length() - 1
    rest = denominator >> twos
    fives = round(math.log(rest, 5))
    return max(twos, fives) if rest == 5**fives else None


def format_ratio(numerator: int, denominator: int) -> str:
    """A decimal where a finite one exists, otherwise `1/3`."""
    common = math.gcd(numerator, denominator)
    return _format_lowest_terms(numerator // common, denominator // common)


def _format_lowest_terms(numerator: int, denominator: int) -> str:
    if denominator == 1:
        return _digits(numerator)
    places = _decimal_places(denominator)
    if places is None:
        return f"{_digits(numerator)}/{_digits(denominator)}"
    digits = _digits(abs(numerator) * 10**places // denominator).zfill(places + 1)
    return f"{'-' if numerator < 0 else ''}{digits[:-places]}.{digits[-places:]}"


def format_number(value: Number | float) -> str:
    if isinstance(value, int):
        return _digits(value)
    if isinstance(value, float):
        return "inf" if value > 0 else "-inf"
    return _format_lowest_terms(value.numerator, value.denominator)


def is_decimal(value: Number) -> bool:
    """Whether a finite decimal can spell the value."""
    return _decimal_places(value.denominator) is not None


def rounded(value: Number, digits: int, upward: bool) -> Number:
    """The nearest number of so many significant digits that is no smaller, or else no larger."""
    exact = Context(prec=digits, rounding=ROUND_CEILING if upward else ROUND_FLOOR, Emin=MIN_EMIN, Emax=MAX_EMAX)
    return ratio(*exact.divide(Decimal(value.numerator), Decimal(value.denominator)).as_integer_ratio())


def rounded_up(size: Number, digits: int = 6) -> Number:
    return rounded(size, digits, upward=True)


def format_roughly(value: Number, digits: int = 6) -> str:
    """Exact if that is short, and otherwise marked as rounded."""
    if len(text := format_number(value)) <= digits + 4:
        return text
    rough = Context(prec=digits, Emin=MIN_EMIN, Emax=MAX_EMAX).divide(
        Decimal(value.numerator), Decimal(value.denominator)
    )
    return f"about {rough.normalize():{'f' if -9 < rough.adjusted() < 15 else 'e'}}"


class Scaled:
    """Many numbers as integers over one denominator, so that a million need no million fractions."""

    def __init__(self, numerators: Vector, denominator: int) -> None:
        self.numerators = numerators
        self.denominator = denominator

    def __len__(self) -> int:
        return len(self.numerators)

    def __iter__(self) -> Iterator[Number]:
        numerators: list[int] = self.numerators.tolist()
        if self.denominator == 1:
            return iter(numerators)
        return (ratio(numerator, self.denominator) for numerator in numerators)
