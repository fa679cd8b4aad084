"""The functions that add up or multiply ranges. They are linear in what they add."""

import math
from collections.abc import Hashable, Iterator
from functools import reduce
from typing import cast

from netfix.base.exact import Number
from netfix.formats.workbook.formulas.faults import Budget, ExcelError, UnknownError
from netfix.formats.workbook.formulas.linear import Linear, combination, product
from netfix.formats.workbook.formulas.lookups import wildcard
from netfix.formats.workbook.formulas.operators import COMPARISONS, divide, kind_of, order
from netfix.formats.workbook.formulas.values import (
    Array,
    Constant,
    Range,
    Scalar,
    Value,
    amount,
    constant,
    grid,
    is_amount,
    number_in,
    require_small,
    valid,
)

Amount = Number | Linear


def items(*values: Value) -> Iterator[tuple[Scalar, int]]:
    """What ranges and arrays hold, each with how often."""
    for value in values:
        for area in value if isinstance(value, list) else [value]:
            array = area.array() if isinstance(area, Array | Range) else Array(1, 1, {0: area})
            yield from ((item, 1) for item in array.listed.values())
            if array.unlisted:
                yield array.rest, array.unlisted


def amounts(*values: Value) -> list[tuple[int, Amount]]:
    """The numbers among the arguments, each after how often it comes. Text in a range does not count."""
    found: list[tuple[int, Amount]] = []
    for value in values:
        if isinstance(value, Array | Range | list):
            found += [(count, cast(Amount, item)) for item, count in items(value) if is_amount(valid(item))]
        else:
            found.append((1, amount(value)))
    return found


def total(*values: Value) -> Amount:
    return combination(amounts(*values))


def average(*values: Value) -> Amount:
    found = amounts(*values)
    return divide(combination(found), sum(count for count, _ in found))


def multiplied(*values: Value) -> Amount:
    found = amounts(*values)
    if any(count > 1 for count, _ in found):
        raise UnknownError("PRODUCT of a long array")
    return reduce(product, (value for _, value in found)) if found else 0


def _factor(value: Scalar) -> Amount:
    return cast(Amount, value) if is_amount(valid(value)) else 0


def _term(factors: list[Amount]) -> tuple[Number, Amount]:
    """A product as a number and one more factor, so that no expression is built for it."""
    numbers = [factor for factor in factors if not isinstance(factor, Linear)]
    others = [factor for factor in factors if isinstance(factor, Linear)]
    scale = numbers[0] if len(numbers) == 1 else math.prod(numbers)
    return scale, reduce(product, others[1:] if scale else [], cast(Amount, others[0])) if others else 1


def sum_product(first: Value, *others: Value) -> Amount:
    arrays = [grid(value).array() for value in (first, *others)]
    if len({(array.height, array.width) for array in arrays}) > 1:
        raise ExcelError("#VALUE!", "the ranges of its SUMPRODUCT differ in size")
    positions = sorted(set[int]().union(*(array.listed for array in arrays)))
    columns = ([_factor(array.listed.get(position, array.rest)) for position in positions] for array in arrays)
    terms = [_term(list(factors)) for factors in zip(*columns, strict=True)]
    if unlisted := arrays[0].height * arrays[0].width - len(positions):
        terms.append(_term([unlisted, *(_factor(array.rest) for array in arrays)]))
    return combination(terms)


def matrix_product(budget: Budget, first: Value, second: Value) -> Array:
    left, right = grid(first).array(), grid(second).array()
    if left.width != right.height:
        raise ExcelError("#VALUE!", "the ranges of its MMULT do not fit each other")
    if not all(is_amount(valid(item)) for item, _ in items(left, right)):
        raise ExcelError("#VALUE!", "a range of its MMULT has text or an empty cell")
    require_small(left.height * left.width * right.width, budget)
    entries = (
        combination(_term([_factor(left.at(row, at)), _factor(right.at(at, column))]) for at in range(left.width))
        for row in range(left.height)
        for column in range(right.width)
    )
    return Array(left.height, right.width, dict(enumerate(entries)))


def transposed(value: Value) -> Array:
    array = grid(value).array()
    listed = {at % array.width * array.height + at // array.width: item for at, item in array.listed.items()}
    return Array(array.width, array.height, listed, array.rest)


def _criterion_key(value: Scalar) -> Hashable:
    """Equal for values that a criterion takes as equal, such as 7 and "7"."""
    if isinstance(value, ExcelError):
        return "error", value.code
    found = constant(value)
    if isinstance(found, str):
        return found.lower() if (spelled := number_in(found)) is None else spelled
    return ("truth", found) if isinstance(found, bool) else found


class _Criterion:
    """A condition of SUMIF, such as "Oakmill", ">5" or "North*"."""

    def __init__(self, stated: Scalar) -> None:
        self.target: Constant = 0 if stated is None else constant(stated)
        self.sign, self.pattern = "", None
        if isinstance(self.target, str):
            self.sign = next((sign for sign in COMPARISONS if self.target.startswith(sign)), "")
            rest = self.target[len(self.sign) :]
            spelled = number_in(rest)
            self.target = {"true": True, "false": False}.get(rest.lower(), rest) if spelled is None else spelled
            self.pattern = wildcard(rest)
        self.key = _criterion_key(self.target)

    def holds(self, value: Scalar) -> bool:
        if self.sign not in ("", "=", "<>"):
            found = None if isinstance(value, ExcelError) else constant(value)
            is_alike = found is not None and kind_of(found) == kind_of(self.target)
            return is_alike and COMPARISONS[self.sign](order(found, self.target), 0)
        if self.target == "":
            is_equal = value is None or (value == "" and not self.sign)
        elif self.pattern:
            is_equal = isinstance(value, str) and bool(self.pattern(value))
        else:
            is_equal = _criterion_key(value) == self.key
        return is_equal != (self.sign == "<>")

    def exceptions(self, array: Array, budget: Budget) -> set[int]:
        """The positions where the answer is not that for the rest of the array."""
        usual = self.holds(array.rest)
        if self.sign in ("", "=") and self.target != "" and not self.pattern and not usual:
            return set(array.index(_criterion_key).get(self.key, ()))
        budget.spend(len(array.listed))
        return {position for position, value in array.listed.items() if self.holds(value) != usual}


def _chosen(budget: Budget, shape: Value, conditions: tuple[Value, ...]) -> tuple[set[int] | None, set[int]]:
    """The positions that meet all the conditions: those of the first set, or all if it is None, less the second."""
    among: set[int] | None = None
    without: set[int] = set()
    for cells, stated in zip(conditions[::2], conditions[1::2], strict=False):
        array, criterion = grid(cells).array(), _Criterion(cast(Scalar, stated))
        if (array.height, array.width) != (grid(shape).height, grid(shape).width):
            raise ExcelError("#VALUE!", "its ranges differ in size")
        exceptions = criterion.exceptions(array, budget)
        budget.spend(len(exceptions))
        if criterion.holds(array.rest):
            without |= exceptions
        else:
            among = exceptions if among is None else among & exceptions
    return among, without


def where_all(budget: Budget, cells: Value, *conditions: Value) -> Array:
    """What SUMIFS adds up."""
    among, without = _chosen(budget, cells, conditions)
    listed = grid(cells).array().listed
    positions = sorted((listed.keys() if among is None else among) - without)
    budget.spend(len(positions))
    return Array(len(positions), 1, dict(enumerate(map(listed.get, positions))))


def where(budget: Budget, tested: Value, stated: Value, cells: Value = None) -> Array:
    """What SUMIF adds up. Only the first cell of its last range counts: the size is that of the tested one."""
    shape = grid(tested)
    added = shape if cells is None else grid(cells).part(0, 0, shape.height, shape.width)
    return where_all(budget, added, tested, stated)


def count_where(budget: Budget, first: Value, *others: Value) -> int:
    among, without = _chosen(budget, first, (first, *others))
    return grid(first).height * grid(first).width - len(without) if among is None else len(among - without)
