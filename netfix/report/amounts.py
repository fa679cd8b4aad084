"""Numbers as people read them: exact where that is short, and otherwise rounded and marked so."""

from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal
from fractions import Fraction

from netfix.base.exact import Amount, Number, format_number, size_of

_DIGITS, _TINY_DIGITS, _MOST_DIGITS = 6, 3, 24
_TINY, _HUGE = Fraction(1, 1000), 10**15
# A decimal stays exact with up to this many digits more than a rounded one would have.
_SPARE_DIGITS = 4
# Nobody types more digits than these. Any further ones come from a float.
_TYPED_DIGITS = 12
# For a sum that is in no unit of its owner's.
WEIGHTED_DIGITS = 3


def _rounded(value: Number, digits: int) -> Decimal:
    context = Context(prec=digits, Emin=MIN_EMIN, Emax=MAX_EMAX)
    return context.normalize(context.divide(Decimal(value.numerator), Decimal(value.denominator)))


def amount(value: Number, digits: int | None = None, mark: str = "about ") -> str:
    """For a sentence. Only decimals are rounded off. A long row of zeros becomes an exponent."""
    size = size_of(value)
    if digits is None and size >= _HUGE and Fraction(short := _rounded(value, _DIGITS + _SPARE_DIGITS)) == value:
        return f"{short:e}".replace("+", "")
    if value.denominator == 1 or (value.denominator < 10 and size < 10):
        return format_number(value)
    if digits is None and size < _TINY:
        digits, spare = _TINY_DIGITS, 1
    else:
        digits, spare = digits or _DIGITS, _SPARE_DIGITS
    digits = max(digits, min(len(format_number(int(size))), _MOST_DIGITS))
    if Fraction(shown := _rounded(value, digits + spare)) == value:
        mark = ""
    else:
        shown = _rounded(value, digits)
    return f"{mark}{shown:{'f' if -7 < shown.adjusted() < _MOST_DIGITS else 'e'}}"


def figure(value: Number, digits: int | None = None) -> str:
    """For a table or a sum, where `~` marks a rounded number."""
    return amount(value, digits, "~")


def stated(value: Amount, gap: Number = 0) -> str:
    """A bound, with all the digits that someone would have to type. A float's tail goes if it is nothing to `gap`."""
    if isinstance(value, float):
        return "unlimited"
    exact = format_number(value)
    if len(exact) > (_TYPED_DIGITS if "/" in exact else _MOST_DIGITS):
        return figure(value, _TYPED_DIGITS)
    has_tail = "." in exact and Fraction(_rounded(value, _TYPED_DIGITS)) != value
    if gap and has_tail and (digits := _digits_to_show(gap, size_of(value))) <= _TYPED_DIGITS:
        return figure(value, max(digits, _DIGITS))
    return exact


def _digits_to_show(gap: Number, size: Number) -> int:
    return len(format_number(size // gap)) + 2


def compared(needs: Number, allows: Number, fewest: int | None = None) -> tuple[str, str]:
    """Two sums, with enough digits to show that they differ."""
    digits = min(_digits_to_show(needs - allows, needs), 2 * _MOST_DIGITS) if needs > allows else 0
    chosen = max(digits, fewest or _DIGITS) if digits > _TINY_DIGITS else fewest
    return amount(needs, chosen), amount(allows, chosen)


def times(value: str, weight: Number | None, sign: str = "x") -> str:
    """`60 x 2`, or just `60` at a weight of 1."""
    if weight is None or weight == 1:
        return value
    shown = figure(weight, 4)
    # A weight close to 1 must not look like 1.
    return f"{value} {sign} {figure(weight, 8) if shown == '~1' else shown}"


def percent(value: Number) -> str:
    tenths = round(Fraction(value) * 100, 1)
    return f"{format_number(tenths)}%" if tenths or not value else "<0.1%"
