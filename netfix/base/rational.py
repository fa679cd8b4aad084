"""Fractions with hundreds of digits, as gains bring them. gmpy2 does the arithmetic where it is installed."""

import numbers
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from functools import cache
from typing import NamedTuple, TypeAlias, cast

from netfix.base import vectors
from netfix.base.exact import Amount, Number, Scaled

# A Fraction or gmpy2's mpq, which behaves like one. A missing bound is plus or minus UNLIMITED, and is only compared.
Rational: TypeAlias = Fraction


@cache
def rational_type() -> Callable[[Number], Rational]:
    """gmpy2's mpq if it is installed, or else Fraction."""
    try:
        from gmpy2 import mpq
    except ImportError:
        return Fraction
    return cast(Callable[[Number], Rational], mpq)


def rational(value: Amount) -> Rational:
    return cast(Rational, value) if isinstance(value, float) else rational_type()(value)


@numbers.Rational.register
class _LowestTerms(NamedTuple):
    """Fraction takes this as it is. In two integers it would seek a common factor, which is slow for long ones."""

    numerator: int
    denominator: int


def plain(value: Number) -> Number:
    """The value as Python's own int or Fraction."""
    if type(value) is int:
        return value
    if value.denominator == 1:
        return int(value.numerator)
    return Fraction(cast(Fraction, _LowestTerms(int(value.numerator), int(value.denominator))))


class Ratios(Scaled):
    """Many numbers that have no common denominator worth the name."""

    def __init__(self, items: Iterable[Number]) -> None:
        super().__init__(vectors.make((), compiled=False), 1)
        self.items = list(items)

    def __len__(self) -> int:
        return len(self.items)

    def __iter__(self) -> Iterator[Number]:
        return map(plain, self.items)
