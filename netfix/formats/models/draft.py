"""A model while it is being read or made, and the default prices that complete it."""

from array import array
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import repeat
from typing import TypeVar

from netfix.base import vectors
from netfix.base.errors import Place
from netfix.base.exact import UNLIMITED, Amount, Number
from netfix.base.vectors import Vector
from netfix.formats.models.names import labels_of, scaffolding
from netfix.formats.options import ReadOptions
from netfix.formats.tables.values import read_option
from netfix.model.circulation import Columns
from netfix.model.model import Model, Terms
from netfix.model.table import FIXED, Column, Price

LOWER, UPPER = 0, 1
# The spot of a bound that the file does not state.
UNSAID = -1

Item = TypeVar("Item")
_integers = partial(array, "q")


@dataclass(eq=False)
class Quantities:
    """The variables, or the constraints. A spot is where the file states something: an offset in LP, a line in MPS."""

    numbers: dict[str, int] = field(default_factory=dict)
    # Two for each quantity: the lower bound, then the upper one.
    bounds: list[Amount] = field(default_factory=list)
    spots: "array[int]" = field(default_factory=_integers)
    first_spots: "array[int]" = field(default_factory=_integers)

    def add(self, name: str, spot: int, lower: Amount = 0, upper: Amount = UNLIMITED) -> int:
        number = self.numbers[name] = len(self.first_spots)
        self.first_spots.append(spot)
        self.bounds += (lower, upper)
        self.spots.append(UNSAID)
        self.spots.append(UNSAID)
        return number

    def state(self, number: int, side: int, value: Amount, spot: int) -> None:
        self.bounds[2 * number + side] = value
        self.spots[2 * number + side] = spot


@dataclass(eq=False)
class Draft:
    """What a file states. A term's coefficient and a cost are codes: positions in `coefficients`."""

    variables: Quantities = field(default_factory=Quantities)
    constraints: Quantities = field(default_factory=Quantities)
    coefficients: list[Number] = field(default_factory=lambda: [0])
    term_constraints: "array[int]" = field(default_factory=_integers)
    term_variables: "array[int]" = field(default_factory=_integers)
    term_codes: "array[int]" = field(default_factory=_integers)
    costs: dict[int, int] = field(default_factory=dict)
    cost_constant: Number = 0
    maximise: bool = False
    whole: set[int] = field(default_factory=set)
    # Declared binary, so that no repair takes them past 1.
    binary: set[int] = field(default_factory=set)
    _codes: dict[Number, int] = field(default_factory=lambda: {0: 0})

    def code(self, coefficient: Number) -> int:
        """The position of this coefficient; that of 0 is 0."""
        code = self._codes.setdefault(coefficient, len(self.coefficients))
        if code == len(self.coefficients):
            self.coefficients.append(coefficient)
        return code

    def add_terms(self, constraint: int, codes: dict[int, int]) -> None:
        self.term_constraints.extend(repeat(constraint, len(codes)))
        self.term_variables.extend(codes)
        self.term_codes.extend(codes.values())

    def model(self, title: str, options: ReadOptions, compiled: bool = False) -> Model:
        """The model, with the prices that the options and the defaults give its bounds."""
        count, names = len(self.variables.numbers), [*self.variables.numbers, *self.constraints.numbers]
        bounds, terms = self.variables.bounds + self.constraints.bounds, self._terms(compiled)
        like = terms.variables
        lower, upper = (Column.of(bounds[side::2]).like(like) for side in (LOWER, UPPER))
        is_variable = vectors.counting(like, len(names)) < count
        equalities = self._equalities(lower, upper, is_variable)
        given = self._given(bounds)
        is_equality = vectors.mask(vectors.like(like, equalities), len(names))
        is_rule = _has_both_signs(terms, count, len(names)) & lower.mask(_is_no_limit) & upper.mask(_is_no_limit)
        lower_price, upper_price, balance_price = default_prices(options)

        def prices(side: int, usual: Price) -> Column[Price]:
            codes = vectors.where(is_rule, 2, vectors.where(is_equality, 1, 0))
            codes[vectors.like(like, (bound // 2 for bound in given if bound % 2 == side))] = 2
            return _chosen([usual, balance_price, FIXED], codes)

        stops = vectors.where(is_variable & lower.mask(lambda value: value >= 0), 1, 0)
        ceilings = vectors.where(vectors.mask(vectors.like(like, self.binary), len(names)), 1, 0)
        costs = vectors.full(like, len(names), 0)
        costs[vectors.like(like, self.costs)] = vectors.like(like, self.costs.values())
        columns = Columns(
            lower,
            upper,
            prices(LOWER, lower_price),
            prices(UPPER, upper_price),
            _chosen([None, 0], stops),
            _chosen([None, 1], ceilings),
            _chosen(self.coefficients, costs),
        )
        return Model(
            title,
            names,
            count,
            count,
            terms,
            columns,
            frozenset(equalities),
            sorted(self.whole),
            frozenset(given),
            self.maximise,
            self.cost_constant,
            label=labels_of(names),
            rules=frozenset(vectors.nonzero(is_rule).tolist()),
            reading=options.given(),
            strict=options.strict,
        )

    def spots(self) -> "array[int]":
        """Where each bound is stated."""
        return self.variables.spots + self.constraints.spots

    def places(self, file: str, spots: Sequence[int], line_at: Callable[[int], int]) -> Callable[[int], Place]:
        """Finds a bound's line when it is asked for, without holding on to the draft."""
        first_spots = self.variables.first_spots + self.constraints.first_spots
        return lambda bound: Place(file, line_at(first_spots[bound // 2] if spots[bound] == UNSAID else spots[bound]))

    def _terms(self, compiled: bool) -> Terms:
        parts = (self.term_constraints, self.term_variables, self.term_codes)
        constraints, variables, codes = (vectors.make(part, compiled) for part in parts)
        kept = vectors.nonzero(codes != 0)
        return Terms(constraints[kept], variables[kept], _chosen(self.coefficients, codes[kept]))

    def _equalities(self, lower: Column[Amount], upper: Column[Amount], is_variable: Vector) -> list[int]:
        """Those whose bounds are equal. A variable that merely has an upper bound of 0 is closed, not fixed."""
        positions = {value: position for position, value in enumerate(upper.values)}
        is_equal = lower.integers(lambda value: positions.get(value, -1)) == upper.codes
        is_at_zero, spots = is_equal & is_variable & lower.mask(lambda value: value == 0), self.variables.spots
        fixed_at_zero = [at for at in vectors.nonzero(is_at_zero).tolist() if spots[2 * at] == spots[2 * at + 1]]
        return vectors.nonzero(is_equal & ~is_at_zero).tolist() + fixed_at_zero

    def _given(self, bounds: list[Amount]) -> list[int]:
        """The bounds that never move: a binary's 0 and 1, and those of what a library adds for its own use."""
        binaries = (at for at in self.whole if bounds[2 * at] == 0 and bounds[2 * at + 1] == 1)
        added = scaffolding(self.variables.numbers, self.constraints.numbers, bounds)
        return [2 * quantity + side for quantity in (*binaries, *added) for side in (LOWER, UPPER)]


def _chosen(values: list[Item], codes: Vector) -> Column[Item]:
    """A column without the values that no row has."""
    is_used = vectors.mask(codes, len(values))
    positions = vectors.sums_before(vectors.where(is_used, 1, 0))
    return Column([values[code] for code in vectors.nonzero(is_used).tolist()], positions[codes])


def _is_no_limit(bound: Amount) -> bool:
    return bound in (0, UNLIMITED, -UNLIMITED)


def _has_both_signs(terms: Terms, variables: int, size: int) -> Vector:
    """A mask of the quantities that are constraints with a positive and a negative term."""
    is_positive = terms.coefficients.mask(lambda coefficient: coefficient > 0)
    positive, negative = (terms.constraints[vectors.nonzero(mask)] + variables for mask in (is_positive, ~is_positive))
    return vectors.mask(positive, size) & vectors.mask(negative, size)


def default_prices(options: ReadOptions) -> Iterable[Price]:
    """The prices of a lower bound, an upper bound and an equality."""
    for key in ("lower_penalty", "upper_penalty", "balance_penalty"):
        text = getattr(options, key)
        yield 1 if text is None else read_option(f"--{key.replace('_', '-')}", key, text)
