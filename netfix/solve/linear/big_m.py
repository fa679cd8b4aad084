"""Shrinks a "big M" for HiGHS: the huge coefficient by which a whole variable switches a constraint on and off.

Beside 1e15 the other terms of a row vanish in floats. Any number well above those terms switches as well.
"""

import math
from collections import defaultdict
from dataclasses import replace

from netfix.base.exact import Number, size_of
from netfix.base.rational import rational
from netfix.engines.linear.program import Program
from netfix.model.linear.form import is_endless
from netfix.model.linear.of_model import ModelForm

_LEAST_BIG_M = 10**7
# The stand-in is this many times what the ordinary numbers could add up to, and a big M this many times the stand-in.
_MARGIN = 10


def switched_rows(form: ModelForm) -> dict[int, list[Number]]:
    """The constraints that have ordinary terms beside huge whole ones, each with the sizes of those."""
    whole, found = set(form.model.whole), {}
    for row, (columns, coefficients) in enumerate(form.rows):
        huge = {
            column: size_of(own)
            for column, own in zip(columns, coefficients, strict=True)
            if size_of(own) >= _LEAST_BIG_M
        }
        # One column is the constraint's own sum.
        if huge and whole.issuperset(huge) and len(columns) > len(huge) + 1:
            found[row] = list(huge.values())
    return found


def with_big_m_shrunk(program: Program, switched: dict[int, list[Number]]) -> Program:
    """Where a row's numbers are all multiples of its big M plus a little, a stand-in takes the place of M."""
    if not switched:
        return program
    numbers: dict[int, list[Number]] = defaultdict(list)
    for entries, *ends in zip(program.entries, program.low, program.high, strict=True):
        for row, coefficient in entries:
            numbers[row].append(coefficient)
        if len(entries) == 1:
            numbers[entries[0][0]] += [end for end in ends if not is_endless(end)]
    stand_in, big_m = _stand_in(program, switched), {}
    for row, sizes in switched.items():
        for unit in (math.gcd(*map(int, sizes)), min(sizes)):
            if unit > _MARGIN * stand_in and all(size_of(_split(each, unit)[1]) < stand_in for each in numbers[row]):
                big_m[row] = unit

    def shrunk(number: Number, row: int) -> Number:
        if row not in big_m or is_endless(number):
            return number
        times, rest = _split(number, big_m[row])
        return times * stand_in + rest

    smaller = replace(program, entries=[], low=[], high=[], cost=[])
    for entries, low, high, cost in zip(program.entries, program.low, program.high, program.cost, strict=True):
        if len(entries) == 1:
            low, high = shrunk(low, entries[0][0]), shrunk(high, entries[0][0])
        smaller.add([(row, shrunk(coefficient, row)) for row, coefficient in entries], low, high, cost)
    return smaller


def _split(number: Number, big_m: Number) -> tuple[int, Number]:
    """The nearest multiple of a big M, and the rest."""
    times = int((2 * number + big_m) // (2 * big_m))
    return times, number - times * big_m


def _stand_in(program: Program, switched: dict[int, list[Number]]) -> int:
    """From the sum of the bounds, but for idle ones as huge as a big M, and from how much a row can magnify them."""
    least = {row: min(sizes) for row, sizes in switched.items()}
    huge = min(least.values())
    total: Number = 1
    sizes: dict[int, set[Number]] = defaultdict(set)
    for entries, low, high in zip(program.entries, program.low, program.high, strict=True):
        ends = [end for end in (low, high) if not is_endless(end)]
        if len(entries) == 1 and entries[0][0] in least:
            total += sum(size_of(_split(end, least[entries[0][0]])[1]) for end in ends)
        else:
            total += max(0, low, -high, *(size_of(end) for end in ends if size_of(end) < huge))
        for row, coefficient in entries:
            if row not in least or size_of(coefficient) < least[row]:
                sizes[row].add(size_of(coefficient))
    spread = max(rational(max(own)) / min(own) for own in sizes.values())
    return int(_MARGIN * total * spread)
