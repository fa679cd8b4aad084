"""A linear program, and its answer."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from math import inf
from typing import NamedTuple

from netfix.base.exact import Number

# A column's rows, each with its coefficient. No coefficient is 0, and no row comes twice.
Entries = Sequence[tuple[int, Number]]


@dataclass(eq=False)
class Program:
    """Least cost such that each row adds up to its item of `sums`, or to 0, and each column is within its bounds.

    A missing bound is an infinite float. Parallel columns are cheaper side by side, with one `entries` object.
    """

    rows: int
    entries: list[Entries] = field(default_factory=list)
    low: list[Number] = field(default_factory=list)
    high: list[Number] = field(default_factory=list)
    cost: list[Number] = field(default_factory=list)
    sums: dict[int, Number] = field(default_factory=dict)
    # Advice, if any, with an item for each column. Those of a later stage rest at 0 until it pays to move them.
    stages: list[int] = field(default_factory=list)

    def add(self, entries: Entries, low: Number, high: Number, cost: Number) -> None:
        self.entries.append(entries)
        self.low.append(low)
        self.high.append(high)
        self.cost.append(cost)


class ProgramSolution(NamedTuple):
    """An optimal vertex, with the potentials of the rows that prove it.

    A column's tension is the sum of its coefficients times their rows' potentials. The tension is above the cost only
    where the column is at its upper bound, and below it only at the lower bound.
    """

    values: list[Number]
    potentials: list[Number]


@dataclass
class Iterations:
    """Counts the iterations of the simplex method in floats. Unlike time, they are the same in every run."""

    spent: int = 0
    most: float = inf

    @property
    def left(self) -> float:
        return max(self.most - self.spent, 0)


class OutOfEffortError(Exception):
    """A solve would take more iterations than its `Iterations` has left."""


class UnboundedError(Exception):
    """The cost falls without end. The argument is the columns that move as it does."""
