"""The functions that add up or multiply ranges. They are linear in what they add."""

import re
from collections.abc import Hashable, Iterable, Iterator
from functools import reduce
from itertools import chain, repeat
from typing import cast

from netfix.base.exact import Number
from netfix.base.text import quoted
from netfix.formats.workbook.formulas.faults import Budget, ExcelError, UnknownError
from netfix.formats.workbook.formulas.linear import Linear, combination, product
from netfix.formats.workbook.formulas.lookups import wildcard
from netfix.formats.workbook.formulas.operators import COMPARISONS, divide, kind_of, order
from netfix.formats.workbook.formulas.values import (
    AMOUNTS,
    Array,
    CellRange,
    Constant,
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

_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
# A date, a time or a sum of money. Excel takes these as numbers, in a way that depends on the user's country.
_LOCAL_NUMBER = re.compile(rf"(?=.*\d)(?:[-\d\s/.,:$€£¥%]|{_MONTH}\b|[ap]m\b)+", re.IGNORECASE)


def _arrays(value: Value) -> list[Array]:
    areas = value if isinstance(value, list) else [value]
    return [area.array() if isinstance(area, Array | CellRange) else Array(1, 1, {0: area}) for area in areas]


def items(*values: Value) -> Iterator[tuple[Scalar, int]]:
    """What ranges and arrays hold, each with how often."""
    for array in chain.from_iterable(map(_arrays, values)):
        yield from zip(array.listed.values(), repeat(1))
        if array.unlisted:
            yield array.rest, array.unlisted


def _without_errors(array: Array) -> Array:
    """Raises the first error value in the array, if it has one."""
    if ExcelError in map(type, array.listed.values()):
        valid(next(item for item in array.listed.values() if isinstance(item, ExcelError)))
    valid(array.rest if array.unlisted else None)
    return array


def amounts(*values: Value) -> list[tuple[int, Amount]]:
    """The numbers among the arguments, each after how often it comes. Text in a range does not count."""
    found: list[tuple[int, Scalar]] = []
    for value in values:
        if isinstance(value, Array | CellRange | list):
            arrays = map(_without_errors, _arrays(value))
            found += [(count, item) for item, count in items(*arrays) if type(item) in AMOUNTS]
        else:
            found.append((1, amount(value)))
    return cast(list[tuple[int, Amount]], found)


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


def _factors(array: Array, positions: Iterable[int]) -> list[Amount]:
    """The values at these positions, where anything but a number counts as 0."""
    found = map(array.listed.get, positions, repeat(array.rest))
    return cast(list[Amount], [value if type(value) in AMOUNTS else 0 for value in found])


def _sum_of_products(columns: list[list[Amount]]) -> Amount:
    """Multiply the columns item by item, and add up.

    Plain numbers are multiplied first, so that in the usual case no expression is built for a term.
    """
    plain = [column for column in columns if Linear not in map(type, column)]
    others = [column for column in columns if Linear in map(type, column)]
    ones = [1] * len(columns[0])
    scales, values = (
        reduce(lambda left, right: list(map(product, left, right)), part) if part else ones for part in (plain, others)
    )
    return combination(zip(cast(list[Number], scales), values, strict=True))


def sum_product(budget: Budget, first: Value, *others: Value) -> Amount:
    arrays = [_without_errors(grid(value).array()) for value in (first, *others)]
    if len({(array.height, array.width) for array in arrays}) > 1:
        raise ExcelError("#VALUE!", "the ranges of its SUMPRODUCT differ in size")
    positions = sorted(set[int]().union(*(array.listed for array in arrays)))
    budget.spend(len(positions) * len(arrays))
    parts = [(1, _sum_of_products([_factors(array, positions) for array in arrays]))]
    if unlisted := arrays[0].height * arrays[0].width - len(positions):
        return combination([*parts, (unlisted, _sum_of_products([_factors(array, [-1]) for array in arrays]))])
    return parts[0][1]


def matrix_product(budget: Budget, first: Value, second: Value) -> Array:
    left, right = grid(first).array(), grid(second).array()
    if left.width != right.height:
        raise ExcelError("#VALUE!", "the ranges of its MMULT do not fit each other")
    if not all(is_amount(valid(item)) for item, _ in items(left, right)):
        raise ExcelError("#VALUE!", "a range of its MMULT has text or an empty cell")
    require_small(left.height * left.width * right.width, budget)
    rows = [_factors(left, range(row * left.width, (row + 1) * left.width)) for row in range(left.height)]
    columns = [_factors(right, range(column, right.height * right.width, right.width)) for column in range(right.width)]
    entries = (_sum_of_products([row, column]) for row in rows for column in columns)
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


def _text_key(value: Scalar) -> Hashable:
    """The same for a criterion that is text, which no decision or limit can meet whatever its value."""
    return 0 if isinstance(value, Linear) else _criterion_key(value)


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
        self.key_of = _text_key if isinstance(self.target, str) else _criterion_key
        self.key = self.key_of(self.target)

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
            is_equal = self.key_of(value) == self.key
        return is_equal != (self.sign == "<>")

    def exceptions(self, array: Array, budget: Budget) -> set[int]:
        """The positions where the answer is not that for the rest of the array."""
        if isinstance(self.target, str) and _LOCAL_NUMBER.fullmatch(self.target) and True in array.index(is_amount):
            raise UnknownError(f"the text {quoted(self.target)} as a number")
        usual = self.holds(array.rest)
        if self.sign in ("", "=") and self.target != "" and not self.pattern and not usual:
            return set(array.index(self.key_of).get(self.key, ()))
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
