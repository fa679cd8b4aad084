"""The values that formulas work on, and Excel's rules for turning one kind into another."""

import re
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from decimal import Context, Decimal
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple, Protocol, TypeAlias

from netfix.base import limits
from netfix.base.exact import Number, parse_number, ratio, size_of
from netfix.base.text import quoted
from netfix.formats.workbook.formulas.faults import Budget, Cell, ExcelError, UnknownError, WorkLimitError
from netfix.formats.workbook.formulas.inexact import Inexact, as_compared, with_float
from netfix.formats.workbook.formulas.linear import Linear

# None is an empty cell.
Constant: TypeAlias = Number | str | bool | None
Scalar: TypeAlias = Constant | Linear | ExcelError

# What SUM counts in a range: no text, and neither true nor false.
AMOUNTS = frozenset([int, Fraction, Inexact, Linear])
LAST_ROW, LAST_COLUMN = 2**20, 2**14
# The digits that Excel shows and keeps.
EXCEL_DIGITS = Context(prec=15, traps=[])
_NUMBER = re.compile(r"\s*([+-]?(?:\d{1,99}\.?\d{0,99}|\.\d{1,99})(?:[eE][+-]?\d{1,2})?)\s*(%?)\s*")


@dataclass(eq=False)
class Array:
    """A rectangle of values. Only those that differ from the rest need be listed, so a whole column is cheap."""

    height: int
    width: int
    # By position, which counts row by row from 0.
    listed: dict[int, Scalar]
    rest: Scalar = None
    _indexes: dict[object, dict[Hashable, list[int]]] = field(default_factory=dict)

    @property
    def unlisted(self) -> int:
        return self.height * self.width - len(self.listed)

    def array(self) -> "Array":
        return self

    def at(self, row: int, column: int) -> Scalar:
        return self.listed.get(row * self.width + column, self.rest)

    def part(self, top: int, left: int, height: int, width: int) -> "Array":
        if height * width < len(self.listed):
            every = (self.at(top + row, left + column) for row in range(height) for column in range(width))
            return Array(height, width, dict(enumerate(every)))
        spots = ((divmod(position, self.width), value) for position, value in self.listed.items())
        inside = {
            (row - top) * width + column - left: value
            for (row, column), value in spots
            if 0 <= row - top < height and 0 <= column - left < width
        }
        return Array(height, width, inside, self.rest)

    def index(self, key: Callable[[Scalar], Hashable]) -> dict[Hashable, list[int]]:
        """The listed positions in order, by the key of their values. It is kept for the next lookup."""
        if key not in self._indexes:
            found: dict[Hashable, list[int]] = {}
            for position in sorted(self.listed):
                found.setdefault(key(self.listed[position]), []).append(position)
            self._indexes[key] = found
        return self._indexes[key]


class Cells(Protocol):
    """Where a range gets its values."""

    def value(self, cell: Cell) -> Scalar: ...

    def array(self, cells: "CellRange") -> Array: ...


class CellRange(NamedTuple):
    """A rectangle of cells, whose values are fetched only when they are needed."""

    source: Cells
    sheet: str
    top: int
    left: int
    height: int
    width: int

    def array(self) -> Array:
        return self.source.array(self)

    def at(self, row: int, column: int) -> Scalar:
        return self.source.value((self.sheet, self.top + row, self.left + column))

    def part(self, top: int, left: int, height: int, width: int) -> "CellRange":
        return CellRange(self.source, self.sheet, self.top + top, self.left + left, height, width)

    def holds(self, cell: Cell) -> bool:
        sheet, row, column = cell
        return sheet == self.sheet and 0 <= row - self.top < self.height and 0 <= column - self.left < self.width


Grid: TypeAlias = Array | CellRange
# A list is a reference to several areas.
Value: TypeAlias = Scalar | Grid | list[CellRange]


def grid(value: Value) -> Grid:
    if isinstance(value, Array | CellRange):
        return value
    if isinstance(value, list):
        raise UnknownError("a reference to several areas")
    return Array(1, 1, {0: valid(value)})


def valid(value: Scalar) -> Constant | Linear:
    """Raises the value if it is an error."""
    if isinstance(value, ExcelError):
        raise value.with_traceback(None)
    return value


def constant(value: Scalar) -> Constant:
    """The value, to be compared or shown. That use is not linear."""
    found = valid(value)
    return compared(found) if isinstance(found, Linear | Fraction) else found


def is_amount(value: object) -> bool:
    return type(value) in AMOUNTS


def amount(value: Scalar) -> Number | Linear:
    """The value as arithmetic takes it."""
    found = valid(value)
    if found is None or isinstance(found, bool):
        return int(found or 0)
    if not isinstance(found, str):
        return found
    if (spelled := number_in(found)) is not None:
        return spelled
    # What Excel makes of a date or a sum of money depends on the user's country.
    if re.search(r"\d", found):
        raise UnknownError(f"the text {quoted(found)} as a number")
    raise ExcelError("#VALUE!", f"it takes the text {quoted(found)} as a number")


def number(value: Scalar) -> Number:
    found = amount(value)
    return found.settled() if isinstance(found, Linear) else found


def compared(value: Scalar) -> Number:
    """The number, for a use in which its last digit may tip the result."""
    return as_compared(number(value))


def whole(value: Scalar) -> int:
    return int(compared(value))


def number_in(spelled: str) -> Number | None:
    match = _NUMBER.fullmatch(spelled)
    if not match:
        return None
    number = parse_number(match[1])
    return Fraction(number, 100) if match[2] else number


def truth(value: Scalar) -> bool:
    found = constant(value)
    if isinstance(found, str):
        if found.upper() not in ("TRUE", "FALSE"):
            raise ExcelError("#VALUE!", f"it takes the text {quoted(found)} as true or false")
        return found.upper() == "TRUE"
    return bool(found)


def text(value: Scalar) -> str:
    found = constant(value)
    if found is None or isinstance(found, str):
        return found or ""
    if isinstance(found, bool):
        return str(found).upper()
    if found and not Fraction(1, 10**9) <= size_of(found) < 10**20:
        raise UnknownError("a very large or small number as text")
    return format(as_decimal(found).normalize(), "f")


def as_decimal(value: Number) -> Decimal:
    return EXCEL_DIGITS.divide(Decimal(value.numerator), Decimal(value.denominator))


@lru_cache(maxsize=4096)
def exact(stored: Decimal) -> Number | ExcelError:
    """The number that Excel shows for a stored one: 0.1 for 0.10000000000000001."""
    if not stored.is_finite() or (stored and abs(stored.adjusted()) > limits.EXPONENT):
        return ExcelError("#NUM!", "the number is out of range")
    return with_float(ratio(*EXCEL_DIGITS.plus(stored).as_integer_ratio()), lambda: float(stored))


def approximated(digits: Decimal, work: Callable[..., float], *operands: Number) -> Number | ExcelError:
    """The result of a function that has no exact value, from its 15 digits and the same work in floats."""
    value = exact(digits)
    return value if isinstance(value, ExcelError) else with_float(value, work, *operands)


def elementwise(function: Callable[..., Value], arguments: Sequence[Scalar | Array], budget: Budget) -> Value:
    """Applies a function of single values across arrays. A single row or column is repeated to fit the others."""
    arrays = [each for each in arguments if isinstance(each, Array)]
    if not arrays:
        return function(*arguments)
    height, width = max(each.height for each in arrays), max(each.width for each in arrays)
    fitted = [_fitted(each, height, width, budget) for each in arguments]
    positions = sorted(set[int]().union(*(each.listed for each in fitted)))
    budget.spend(len(positions))

    def result(*values: Scalar) -> Scalar:
        try:
            found = function(*values)
        except ExcelError as error:
            return error
        return grid(found).at(0, 0) if isinstance(found, Array | CellRange | list) else found

    columns = ([each.listed.get(position, each.rest) for position in positions] for each in fitted)
    rest = result(*(each.rest for each in fitted)) if len(positions) < height * width else None
    return Array(height, width, dict(zip(positions, map(result, *columns), strict=True)), rest)


def _fitted(value: Scalar | Array, height: int, width: int, budget: Budget) -> Array:
    if not isinstance(value, Array):
        return Array(height, width, {}, value)
    if (value.height, value.width) == (height, width):
        return value
    if value.height == value.width == 1:
        return Array(height, width, {}, value.at(0, 0))
    require_small(height * width, budget)
    return Array(height, width, dict(enumerate(spread(value, *divmod(at, width)) for at in range(height * width))))


def spread(array: Array, row: int, column: int) -> Scalar:
    """What an array gives at a place in a rectangle that may be larger."""
    row, column = row if array.height > 1 else 0, column if array.width > 1 else 0
    if row < array.height and column < array.width:
        return array.at(row, column)
    return ExcelError("#N/A", "its ranges differ in size")


def require_small(size: int, budget: Budget) -> None:
    """Refuse an array that is too large, and count its work. Call it before listing one in full."""
    if size > limits.SOLVER_TERMS:
        raise WorkLimitError(f"an array has more than the limit of {limits.SOLVER_TERMS:,} terms")
    budget.spend(size)
