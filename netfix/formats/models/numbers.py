"""Numbers as LP and MPS files spell them."""

import re
from collections.abc import Callable
from decimal import MAX_EMAX, MIN_EMIN, ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context, Decimal

from netfix.base.errors import Place
from netfix.base.exact import UNLIMITED, Amount, Number, NumberLimitError, format_number, parse_number, ratio
from netfix.base.text import quoted

UNSIGNED = r"(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
# Solvers take a bound of this size or more for no bound.
ENDLESS = 10**20
# So many digits tell any two floats apart.
DOUBLE_DIGITS = 17

_INFINITY = re.compile(r"[-+]?inf(?:inity)?", re.IGNORECASE)


def read_number(text: str, place: Callable[[], Place]) -> Number:
    try:
        if text.isascii() and "/" not in text:
            # Fortran writes an exponent with D.
            return parse_number(text.replace("D", "e").replace("d", "e"))
    except NumberLimitError as error:
        hint = "round it; the limits are listed in docs/formats.md"
        raise place().refusal(f"the number {quoted(text, 20)} {error}", hint) from error
    except ValueError:
        pass
    raise place().refusal(f"{quoted(text)} stands where a number must", "write one such as 120, 0.5 or 1e6")


def read_bound(text: str, place: Callable[[], Place]) -> Amount:
    if not _INFINITY.fullmatch(text):
        value = read_number(text, place)
        if abs(value.numerator) < ENDLESS * value.denominator:
            return value
    return -UNLIMITED if text.startswith("-") else UNLIMITED


def is_decimal(value: Amount) -> bool:
    return isinstance(value, int | float) or "/" not in format_number(value)


def shortest(value: Number) -> str:
    """The shortest spelling of a decimal, for a narrow field."""
    plain = format_number(value)
    sign, digits, exponent = Decimal(plain).as_tuple()
    figures = "".join(map(str, digits))
    kept = figures.rstrip("0") or "0"
    with_exponent = f"{'-' * sign}{kept}e{int(exponent) + len(figures) - len(kept)}"
    return min(plain, re.sub(r"^(-?)0\.", r"\1.", plain), with_exponent, key=len)


def rounded(value: Number, direction: int, digits: int = DOUBLE_DIGITS) -> Number:
    """To so many significant digits: down for a direction of -1, up for 1, and to the nearest for 0."""
    rounding = (ROUND_HALF_EVEN, ROUND_CEILING, ROUND_FLOOR)[direction]
    context = Context(prec=digits, rounding=rounding, Emin=MIN_EMIN, Emax=MAX_EMAX)
    return ratio(*context.divide(Decimal(value.numerator), Decimal(value.denominator)).as_integer_ratio())


def as_decimal(value: Number, direction: int) -> Number:
    """The value itself if a decimal can hold it, and otherwise rounded."""
    return value if is_decimal(value) else rounded(value, direction)
