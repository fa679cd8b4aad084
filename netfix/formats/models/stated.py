"""A model as its owner states it, in vectors, and the default prices that complete it."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from typing import TypeVar, cast

from netfix.base import vectors
from netfix.base.bounds import LOWER, SIDES, UPPER, bound_of
from netfix.base.exact import UNLIMITED, Amount, Number
from netfix.base.vectors import Vector
from netfix.formats.models.names import labels_of, scaffolding
from netfix.formats.options import ReadOptions
from netfix.formats.tables.values import read_option
from netfix.model.circulation import Columns
from netfix.model.model import Model, Terms
from netfix.model.table import FIXED, Column, Price

# The codes that every table of numbers starts with.
ZERO, ONE, NO_LOWER, NO_UPPER = range(4)

Item = TypeVar("Item")


class NumberTable:
    """Each number of a model once. A number's code is its position in `values`."""

    def __init__(self) -> None:
        self.values: list[Amount] = [0, 1, -UNLIMITED, UNLIMITED]
        # A pair of integers is far quicker to hash than a fraction.
        self._codes = {(0, 1): ZERO, (1, 1): ONE}

    def code(self, value: Amount) -> int:
        if isinstance(value, float):
            return NO_UPPER if value > 0 else NO_LOWER
        code = self._codes.setdefault(value.as_integer_ratio(), len(self.values))
        if code == len(self.values):
            self.values.append(value)
        return code

    def finite(self, code: int) -> Number:
        return cast(Number, self.values[code])

    def code_of_sum(self, first: int, second: int) -> int:
        return self.code(self.values[first] + self.values[second])


@dataclass(eq=False, kw_only=True)
class StatedModel:
    """Every number is a code in `table`. The vectors are all plain, or all arrays."""

    table: NumberTable
    # No two variables have the same name, and no two constraints.
    variables: Sequence[str]
    constraints: Sequence[str]
    # One for each variable, and then one for each constraint.
    lower: Vector
    upper: Vector
    # One for each term, in any order. A coefficient may be 0, and a constraint may have a variable twice.
    term_constraints: Vector
    term_variables: Vector
    term_codes: Vector
    # One for each variable.
    costs: Vector
    cost_constant: Number = 0
    maximise: bool = False
    whole: Collection[int] = ()
    # The whole variables that are declared binary, so that no repair takes them past 1.
    binary: Collection[int] = ()
    # The whole variables with a stated upper bound of 1, which may be a count and not a yes or no.
    at_most_one: Collection[int] = ()
    # The variables whose upper bound of 0 is stated apart from their lower one. They are closed, not fixed.
    closed: Collection[int] = ()


def priced_model(stated: StatedModel, title: str, options: ReadOptions) -> Model:
    """The model, with the prices that the options and the defaults give its bounds."""
    names, count = [*stated.variables, *stated.constraints], len(stated.variables)
    terms = _terms(stated)
    is_equality = (stated.lower == stated.upper) & ~_mask_of(stated, stated.closed)
    is_two_valued = _mask_of(stated, stated.whole) & (stated.lower == ZERO) & (stated.upper == ONE)
    # These never move: a binary's 0 and 1, and the bounds of what a library adds for its own use.
    is_given = is_two_valued | _mask_of(stated, _scaffolding(stated))
    is_rule = _has_both_signs(terms, count, len(names)) & _is_no_limit(stated.lower) & _is_no_limit(stated.upper)
    presumed = is_two_valued & _mask_of(stated, stated.at_most_one)
    return Model(
        title,
        names=names,
        decisions=count,
        variables=count,
        terms=terms,
        columns=_columns(stated, is_equality, is_rule | is_given, options),
        equalities=frozenset(vectors.nonzero(is_equality).tolist()),
        whole=sorted(stated.whole),
        given=frozenset(bound for side in SIDES for bound in bound_of(vectors.nonzero(is_given), side).tolist()),
        rules=frozenset(vectors.nonzero(is_rule).tolist()),
        presumed_binary=frozenset(vectors.nonzero(presumed).tolist()),
        maximise=stated.maximise,
        cost_constant=stated.cost_constant,
        label=labels_of(names),
        reading=options.given(),
        strict=options.strict,
    )


def default_prices(options: ReadOptions) -> Iterable[Price]:
    """The prices of a lower bound, an upper bound and an equality."""
    for key in ("lower_penalty", "upper_penalty", "balance_penalty"):
        text = getattr(options, key)
        yield 1 if text is None else read_option(f"--{key.replace('_', '-')}", key, text)


def repeated_terms(stated: StatedModel) -> list[tuple[int, int]]:
    """The pairs of terms with one constraint and one variable: an earlier term, and the next such."""
    keys = stated.term_constraints * len(stated.variables) + stated.term_variables
    order = vectors.order(keys)
    later = vectors.nonzero(~vectors.run_starts(keys[order]))
    return list(zip(order[later - 1].tolist(), order[later].tolist(), strict=True))


def _terms(stated: StatedModel) -> Terms:
    codes = stated.term_codes.copy()
    for earlier, later in reversed(repeated_terms(stated)):
        codes[earlier] = stated.table.code_of_sum(codes[earlier], codes[later])
        codes[later] = ZERO
    kept = vectors.nonzero(codes != ZERO)
    coefficients = cast(Column[Number], _chosen(stated.table.values, codes[kept]))
    return Terms(stated.term_constraints[kept], stated.term_variables[kept], coefficients)


def _columns(stated: StatedModel, is_equality: Vector, is_fixed: Vector, options: ReadOptions) -> Columns:
    values, count = stated.table.values, len(stated.variables)
    *usual_prices, balance_price = default_prices(options)
    price_codes = vectors.where(is_fixed, 2, vectors.where(is_equality, 1, 0))
    prices = [_chosen([usual, balance_price, FIXED], price_codes) for usual in usual_prices]
    for_constraints = vectors.full(stated.lower, len(stated.constraints), 0)
    stops_at_zero = _chosen(values, stated.lower[:count]).mask(lambda lower: lower >= 0)
    return Columns(
        lower=_chosen(values, stated.lower),
        upper=_chosen(values, stated.upper),
        lower_penalty=prices[LOWER],
        upper_penalty=prices[UPPER],
        min_lower=_chosen([None, 0], vectors.concat([vectors.where(stops_at_zero, 1, 0), for_constraints])),
        max_upper=_chosen([None, 1], vectors.where(_mask_of(stated, stated.binary), 1, 0)),
        cost=cast(Column[Number], _chosen(values, vectors.concat([stated.costs, for_constraints]))),
    )


def _scaffolding(stated: StatedModel) -> list[int]:
    def is_fixed_at(variable: int, value: int) -> bool:
        return stated.lower[variable] == stated.upper[variable] == stated.table.code(value)

    return scaffolding(stated.variables, stated.constraints, is_fixed_at)


def _mask_of(stated: StatedModel, quantities: Iterable[int]) -> Vector:
    return vectors.mask(vectors.like(stated.lower, quantities), len(stated.lower))


def _chosen(values: list[Item], codes: Vector) -> Column[Item]:
    """A column without the values that no row has."""
    is_used = vectors.mask(codes, len(values))
    positions = vectors.sums_before(vectors.where(is_used, 1, 0))
    return Column([values[code] for code in vectors.nonzero(is_used).tolist()], positions[codes])


def _is_no_limit(codes: Vector) -> Vector:
    return (codes == ZERO) | (codes == NO_LOWER) | (codes == NO_UPPER)


def _has_both_signs(terms: Terms, variables: int, size: int) -> Vector:
    """A mask of the quantities that are constraints with a positive and a negative term."""
    is_positive = terms.coefficients.mask(lambda coefficient: coefficient.numerator > 0)
    positive, negative = (terms.constraints[vectors.nonzero(mask)] + variables for mask in (is_positive, ~is_positive))
    return vectors.mask(positive, size) & vectors.mask(negative, size)
