"""A model while it is being read or written, with the spot at which the file states each bound."""

from array import array
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import repeat

from netfix.base import vectors
from netfix.base.bounds import LOWER, SIDES, UPPER, owner_of
from netfix.base.errors import Place
from netfix.base.exact import Amount, Number
from netfix.formats.models.stated import NO_UPPER, ONE, ZERO, NumberTable, StatedModel

# The spot of a bound that the file does not state.
UNSAID = -1

_integers = partial(array, "q")


class Quantities:
    """The variables, or the constraints. A spot is where the file states something: an offset in LP, a line in MPS."""

    def __init__(self, table: NumberTable) -> None:
        self.table = table
        self.names: list[str] = []
        self.first_spots = _integers()
        # Of the lower bounds, and of the upper ones.
        self.codes = _integers(), _integers()
        self.spots = _integers(), _integers()

    def __len__(self) -> int:
        return len(self.names)

    def add(self, name: str, spot: int) -> int:
        """Its bounds are 0 and none, until others are stated."""
        self.names.append(name)
        self.first_spots.append(spot)
        self.codes[LOWER].append(ZERO)
        self.codes[UPPER].append(NO_UPPER)
        self.spots[LOWER].append(UNSAID)
        self.spots[UPPER].append(UNSAID)
        return len(self.names) - 1

    def add_all(self, names: Sequence[str], spots: Iterable[int]) -> None:
        self.names += names
        self.first_spots.extend(spots)
        for side, code in ((LOWER, ZERO), (UPPER, NO_UPPER)):
            self.codes[side].extend(_integers([code]) * len(names))
            self.spots[side].extend(_integers([UNSAID]) * len(names))

    def state(self, number: int, side: int, value: Amount, spot: int) -> None:
        self.codes[side][number] = self.table.code(value)
        self.spots[side][number] = spot

    def state_all(self, numbers: Iterable[int], side: int, codes: Iterable[int], spots: Iterable[int]) -> None:
        own_codes, own_spots = self.codes[side], self.spots[side]
        for number, code, spot in zip(numbers, codes, spots, strict=True):
            own_codes[number] = code
            own_spots[number] = spot

    def bound(self, number: int, side: int) -> Amount:
        return self.table.values[self.codes[side][number]]

    def is_stated(self, number: int, side: int) -> bool:
        return self.spots[side][number] != UNSAID

    def is_stated_apart(self, number: int) -> bool:
        """Whether its two bounds are two numbers in the file, even if they are equal."""
        return self.spots[LOWER][number] != self.spots[UPPER][number]

    def with_bounds(self) -> Iterator[tuple[str, Amount, Amount]]:
        lower, upper = (map(self.table.values.__getitem__, codes) for codes in self.codes)
        return zip(self.names, lower, upper, strict=True)

    def first_below_unsaid_zero(self) -> int | None:
        """The first with a negative upper bound and no stated lower one."""
        negative = {code for code in set(self.codes[UPPER]) if self.table.values[code] < 0}
        if not negative:
            return None
        numbers = (number for number, code in enumerate(self.codes[UPPER]) if code in negative)
        return next((number for number in numbers if not self.is_stated(number, LOWER)), None)


class Variables(Quantities):
    """They are also found by name."""

    def __init__(self, table: NumberTable) -> None:
        super().__init__(table)
        self.numbers: dict[str, int] = {}

    def add(self, name: str, spot: int) -> int:
        number = self.numbers[name] = super().add(name, spot)
        return number

    def add_all(self, names: Sequence[str], spots: Iterable[int]) -> None:
        self.numbers.update(zip(names, range(len(self), len(self) + len(names)), strict=True))
        super().add_all(names, spots)


class Draft:
    """What a file states. A term's coefficient and a cost are codes in `table`."""

    def __init__(self) -> None:
        self.table = NumberTable()
        self.variables, self.constraints = Variables(self.table), Quantities(self.table)
        self.term_constraints, self.term_variables, self.term_codes = _integers(), _integers(), _integers()
        self.costs: dict[int, int] = {}
        self.cost_constant: Number = 0
        self.maximise = False
        self.whole: set[int] = set()
        # Declared binary, so that no repair takes them past 1.
        self.binary: set[int] = set()

    def add_terms(self, constraints: Iterable[int], variables: Iterable[int], codes: Iterable[int]) -> None:
        self.term_constraints.extend(constraints)
        self.term_variables.extend(variables)
        self.term_codes.extend(codes)

    def stated(self, compiled: bool = False) -> StatedModel:
        variables, constraints = self.variables, self.constraints
        vector = partial(vectors.make, compiled=compiled)
        lower, upper = (vector(variables.codes[side] + constraints.codes[side]) for side in SIDES)
        at_zero = vectors.nonzero(upper[: len(variables)] == ZERO).tolist()
        counts = (variable for variable in self.whole - self.binary if variables.is_stated(variable, UPPER))
        return StatedModel(
            table=self.table,
            variables=variables.names,
            constraints=constraints.names,
            lower=lower,
            upper=upper,
            term_constraints=vector(self.term_constraints),
            term_variables=vector(self.term_variables),
            term_codes=vector(self.term_codes),
            costs=vector(map(self.costs.get, range(len(variables)), repeat(ZERO))),
            cost_constant=self.cost_constant,
            maximise=self.maximise,
            whole=self.whole,
            binary=self.binary,
            at_most_one=[variable for variable in counts if variables.codes[UPPER][variable] == ONE],
            closed=list(filter(variables.is_stated_apart, at_zero)),
        )

    def spots(self) -> "array[int]":
        """Where each bound is stated."""
        spots = _integers([UNSAID]) * (len(SIDES) * (len(self.variables) + len(self.constraints)))
        for side in SIDES:
            spots[side :: len(SIDES)] = self.variables.spots[side] + self.constraints.spots[side]
        return spots

    def places(self, file: str, spots: Sequence[int], line_at: Callable[[int], int]) -> Callable[[int], Place]:
        """Finds a bound's line when it is asked for, without holding on to the draft."""
        first_spots = self.variables.first_spots + self.constraints.first_spots

        def place(bound: int) -> Place:
            return Place(file, line_at(first_spots[owner_of(bound)] if spots[bound] == UNSAID else spots[bound]))

        return place
