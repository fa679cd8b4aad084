"""A model: a system of linear constraints, as its owner wrote it for a solver.

Whatever has bounds is a quantity. The quantities are numbered: the decision variables; then the limits that several
constraints share, each a variable whose two bounds are equal; then the constraints, each for the sum of its terms.
Certificates are written in this numbering, so it must not change.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple, Protocol, TypeAlias

from netfix.base.bounds import LOWER, SIDES, UPPER, bound_of, owner_of, side_of
from netfix.base.errors import Fault, Place
from netfix.base.exact import MODEL_DIGITS, Amount, Number
from netfix.base.vectors import Vector
from netfix.model.circulation import Columns
from netfix.model.input import Input
from netfix.model.keys import Keyed
from netfix.model.results import Change
from netfix.model.table import Column

# The new value of each changed bound. Where both bounds are one number, both are listed.
NewBounds: TypeAlias = Mapping[int, Number]


class WrittenModel(NamedTuple):
    """A model's file with a repair in it."""

    contents: list[bytes]
    # What a reader makes of the contents.
    model: "Model"
    warnings: list[str]
    # What the contents no longer hold. A copy may lose it, but the input itself may not.
    losses: tuple[Fault, ...] = ()


class ModelDocument(Protocol):
    """What a reader keeps in order to hand a file back with only numbers changed."""

    def patch(self, model: "Model", bounds: NewBounds) -> WrittenModel: ...


class Terms(NamedTuple):
    """The constraints' terms, in any order. No coefficient is 0, and no constraint has a variable twice."""

    # From 0 among the constraints, and among the variables. Both are plain vectors, or both arrays.
    constraints: Vector
    variables: Vector
    coefficients: Column[Number]


class FixedVariable(NamedTuple):
    """A variable that its library wrote as a constant."""

    label: str
    keyed: Keyed
    value: float


@dataclass(eq=False, repr=False)
class Model(Input):
    """A model that has been read and validated. Its attributes are internal."""

    # One for each quantity, as the file spells it. No two variables have the same, and no two constraints.
    names: Sequence[str]
    # How many quantities are decisions, and how many are decisions or shared limits.
    decisions: int
    variables: int
    terms: Terms
    # A row for each quantity, with the default prices filled in. A missing bound is plus or minus UNLIMITED.
    # Only `min_lower` stops a lower bound, so it holds the 0 at which one stops. `cost` is the objective as stated.
    columns: Columns
    # The quantities whose two bounds are one number: equalities, fixed variables and shared limits.
    equalities: frozenset[int] = frozenset()
    # The variables that must be whole.
    whole: Sequence[int] = ()
    # The bounds that never move.
    given: frozenset[int] = frozenset()
    # The whole variables that were taken for binaries because of their bounds. --price can move their upper bound.
    presumed_binary: frozenset[int] = frozenset()
    maximise: bool = False
    cost_constant: Number = 0
    # Where a bound is stated, or where its quantity first appears.
    place: Callable[[int], Place] = lambda bound: Place()
    # A quantity's name as the owner wrote it, before a library respelled it for the file.
    label: Callable[[int], str | None] = lambda quantity: None
    # Where the label comes from an object: the one that its file would give, which a pattern matches too.
    written_label: Callable[[int], str | None] | None = None
    # For a pattern of --lock or --price: the quantities that it names by other means than their names and labels.
    also_named: Callable[[str], Iterable[int]] = lambda pattern: ()
    # Numbers that a pattern for a quantity reaches as well: for a constraint, the shared limits that it uses.
    limits_of: Mapping[int, Sequence[int]] = field(default_factory=dict)
    # Doubts that matter only under --min-cost.
    cost_doubts: list[Fault] = field(default_factory=list)
    document: ModelDocument | None = None
    # The most digits that a changed number gets in its file.
    digits: int = MODEL_DIGITS
    # A quantity's family and keys, where they need not be read from its name.
    keyed: Callable[[int], Keyed | None] = lambda quantity: None
    # The constraints whose 0 is fixed only by default: balances, recipes and links.
    rules: frozenset[int] = frozenset()
    # For a constraint: the fixed variables that have become part of its limits.
    fixed_in: Mapping[int, Sequence[FixedVariable]] = field(default_factory=dict)

    def __repr__(self) -> str:
        return f"<Model {self.title!r}: {self.decisions} variables, {self.constraints} constraints>"

    @property
    def constraints(self) -> int:
        return len(self.names) - self.variables

    @cached_property
    def labels(self) -> list[str]:
        """Each quantity's name as its owner wrote it."""
        return [self.label(quantity) or name for quantity, name in enumerate(self.names)]

    @property
    def is_from_object(self) -> bool:
        return not self.origin.files

    @property
    def file(self) -> str | None:
        return self.place(0).file if self.names else None

    def bounds_for(self, changes: Iterable[Change]) -> dict[int, Number]:
        """The bounds that a repair's changes replace."""
        variables = {name: quantity for quantity, name in enumerate(self.names[: self.decisions])}
        others = {name: quantity for quantity, name in enumerate(self.names[self.decisions :], self.decisions)}
        bounds = {}
        for change in changes:
            quantity = others[change.constraint or ""] if change.variable is None else variables[change.variable]
            for side in {"lower": (LOWER,), "upper": (UPPER,), "value": SIDES}[change.bound]:
                bounds[bound_of(quantity, side)] = change.new
        return bounds

    def edited(self, bounds: NewBounds) -> "Model":
        """A copy with these bounds replaced."""
        sides: list[list[Amount]] = [self.columns.lower.tolist(), self.columns.upper.tolist()]
        for bound, value in bounds.items():
            sides[side_of(bound)][owner_of(bound)] = value
        lower, upper = (Column.of(side).like(self.columns.lower.codes) for side in sides)
        return replace(self, columns=self.columns._replace(lower=lower, upper=upper))
