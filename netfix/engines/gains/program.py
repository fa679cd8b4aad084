"""The program, and its answer."""

from dataclasses import dataclass, field
from typing import NamedTuple

from netfix.base.rational import Rational

# A column's rows, each with its coefficient.
Entries = tuple[tuple[int, Rational], ...]


@dataclass(eq=False)
class Program:
    """Least cost such that every row sums to 0 and every column stays within its bounds."""

    rows: int
    entries: list[Entries] = field(default_factory=list)
    low: list[Rational] = field(default_factory=list)
    high: list[Rational] = field(default_factory=list)
    cost: list[Rational] = field(default_factory=list)

    def add(self, entries: Entries, low: Rational, high: Rational, cost: Rational) -> None:
        self.entries.append(entries)
        self.low.append(low)
        self.high.append(high)
        self.cost.append(cost)


class Start(NamedTuple):
    """A suggested basis. Column `len(entries) + row` is that row's own, which is held at 0."""

    basic: list[int]
    at_high: set[int]


class Solution(NamedTuple):
    values: list[Rational]
    potentials: list[Rational]


class UnboundedError(Exception):
    """Its argument is the columns along which the cost falls without end."""
