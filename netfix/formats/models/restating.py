"""Brings a model into the terms that an LP or MPS file has: its names, decimals, and limits that it can state."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

from netfix.base.bounds import LOWER, UPPER
from netfix.base.exact import UNLIMITED, Amount, Number
from netfix.base.text import quoted
from netfix.formats.models.draft import Draft, Quantities
from netfix.formats.models.lp_syntax import KEYWORD
from netfix.formats.models.names import distinct_names
from netfix.formats.models.numbers import as_decimal, is_decimal
from netfix.formats.models.prices import PRICE_KEYS, prices_of
from netfix.model.model import Model
from netfix.model.table import FIXED, Value

_LONGEST_NAME = 240
# A balance is multiplied by at most this, to clear its fractions.
_LARGEST_FACTOR = 10**6
_NOT_IN_LP = re.compile(r"[^\w(),.#'{}!$%&?@|~]")
_NOT_IN_MPS = re.compile(r"^[*$']|[^\w!-~]")
# Solvers would take these for the start of a number.
_LIKE_A_NUMBER = re.compile(r"[\d.,]|inf|nan|(?:free|subject|such|semi)$", re.IGNORECASE)


def lp_name(name: str) -> str:
    name = _NOT_IN_LP.sub("_", name.replace("[", "(").replace("]", ")"))[:_LONGEST_NAME]
    return f"_{name}" if not name or name[0] == "(" or _LIKE_A_NUMBER.match(name) or KEYWORD.fullmatch(name) else name


def mps_name(name: str) -> str:
    return _NOT_IN_MPS.sub("_", name)[:_LONGEST_NAME] or "_"


@dataclass(eq=False)
class Restated:
    """A model as a file will state it."""

    draft: Draft = field(default_factory=Draft)
    # For each key of the prices and stops, every quantity's value.
    prices: list[list[Value]] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    is_rounded: bool = False

    def decimal(self, value: Amount, direction: int = 0) -> Amount:
        if isinstance(value, float) or is_decimal(value):
            return value
        self.is_rounded = True
        return as_decimal(value, direction)

    def code(self, coefficient: Amount) -> int:
        return self.draft.table.code(self.decimal(coefficient))

    def decimal_bounds(self, lower: Amount, upper: Amount) -> tuple[Amount, Amount]:
        """Rounded outward, unless they are equal."""
        if is_decimal(lower) and is_decimal(upper):
            return lower, upper
        outward = 0 if lower == upper else 1
        return self.decimal(lower, -outward), self.decimal(upper, outward)


class _WrittenRow(NamedTuple):
    """A constraint, or one end of a range."""

    quantity: int
    name: str
    limits: tuple[Amount, Amount]


def restated(model: Model, spell: Callable[[str], str], has_ranges: bool) -> Restated:
    """`spell` makes a name fit the format. Without `has_ranges`, a range becomes two constraints."""
    result, count = Restated(), model.variables
    bounds = list(map(result.decimal_bounds, model.columns.lower.tolist(), model.columns.upper.tolist()))
    names = [spell(name) for name in model.names]
    if old := next((name for name, new in zip(model.names, names, strict=True) if name != new), None):
        result.warnings.append(f"some names had to be respelt, such as {quoted(old)} to {quoted(spell(old))}")
    _add_variables(result, model, distinct_names(names[:count]), bounds)
    rows = _rows(model, bounds, names, has_ranges)
    if len(rows) > model.constraints:
        result.warnings.append("a constraint with two limits is written as two, NAME_lower and NAME_upper")
    _add_constraints(result, model, rows)
    for side, values in zip(PRICE_KEYS.values(), prices_of(model), strict=True):
        of_rows = [None if isinstance(row.limits[side], float) else values[row.quantity] for row in rows]
        result.prices.append(values[:count] + of_rows)
    if result.is_rounded:
        result.warnings.append("the format holds only decimals, so fractions such as 1/3 are rounded to 17 digits")
    return result


def _add(kind: Quantities, name: str, bounds: tuple[Amount, Amount], is_one_number: bool) -> int:
    """Spots that differ stand for two numbers."""
    number = kind.add(name, 0)
    kind.state(number, LOWER, bounds[LOWER], 0)
    kind.state(number, UPPER, bounds[UPPER], 0 if is_one_number else 1)
    return number


def _add_variables(result: Restated, model: Model, names: list[str], bounds: list[tuple[Amount, Amount]]) -> None:
    """With their costs."""
    draft, code = result.draft, cache(result.code)
    for variable, name in enumerate(names):
        _add(draft.variables, name, bounds[variable], variable in model.equalities)
    costs = model.columns.cost.tolist()[: len(names)]
    draft.costs = {variable: code(cost) for variable, cost in enumerate(costs) if cost}
    draft.cost_constant = draft.table.finite(code(model.cost_constant))
    draft.maximise, draft.whole = model.maximise, set(model.whole)
    draft.binary = {at for at in model.whole if bounds[at] == (0, 1) and model.columns.max_upper[at] == 1}


def _add_constraints(result: Restated, model: Model, rows: list[_WrittenRow]) -> None:
    terms, code = _terms_by_row(model), cache(result.code)
    for name, row in zip(distinct_names(row.name for row in rows), rows, strict=True):
        own = terms[row.quantity - model.variables]
        may_scale = set(row.limits) <= {0, UNLIMITED, -UNLIMITED} and _is_locked(model, row.quantity)
        factor = _factor(own) if may_scale else 1
        number = _add(result.draft.constraints, name, row.limits, row.quantity in model.equalities)
        result.draft.add_terms([number] * len(own), own, [code(coefficient * factor) for coefficient in own.values()])


def _rows(model: Model, bounds: list[tuple[Amount, Amount]], names: list[str], has_ranges: bool) -> list[_WrittenRow]:
    rows = []
    for quantity in range(model.variables, len(names)):
        name = names[quantity]
        lower, upper = bounds[quantity]
        if lower == upper or lower == -UNLIMITED or upper == UNLIMITED or (has_ranges and lower < upper):
            rows.append(_WrittenRow(quantity, name, (lower, upper)))
        else:
            rows.append(_WrittenRow(quantity, f"{name}_lower", (lower, UNLIMITED)))
            rows.append(_WrittenRow(quantity, f"{name}_upper", (-UNLIMITED, upper)))
    return rows


def _terms_by_row(model: Model) -> list[dict[int, Number]]:
    rows: list[dict[int, Number]] = [{} for _ in range(model.constraints)]
    for row, variable, coefficient in zip(*(part.tolist() for part in model.terms), strict=True):
        rows[row][variable] = coefficient
    return rows


def _is_locked(model: Model, quantity: int) -> bool:
    """Whether no limit of a constraint has a price, which multiplying the constraint would change."""
    sides = ((model.columns.lower, model.columns.lower_penalty), (model.columns.upper, model.columns.upper_penalty))
    return all(isinstance(bounds[quantity], float) or prices[quantity] == FIXED for bounds, prices in sides)


def _factor(terms: dict[int, Number]) -> int:
    """A small multiplier that makes decimals of all the coefficients, or else 1."""
    factor = math.lcm(*(value.denominator for value in terms.values() if not is_decimal(value)))
    factor //= math.gcd(factor, 10 ** factor.bit_length())
    return factor if factor <= _LARGEST_FACTOR else 1
