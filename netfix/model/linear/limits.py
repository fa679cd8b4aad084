"""Two numbers for each column of the linear form, looked up by bound."""

from collections.abc import Sequence
from itertools import compress, count
from operator import gt
from typing import NamedTuple

from netfix.base.bounds import owner_of, side_of
from netfix.base.exact import Number


class Limits(NamedTuple):
    """The least and the most value of each column."""

    floor: list[Number]
    ceiling: list[Number]

    def at(self, bound: int) -> Number:
        return self[side_of(bound)][owner_of(bound)]

    def set(self, bound: int, value: Number) -> None:
        self[side_of(bound)][owner_of(bound)] = value

    def copy(self) -> "Limits":
        return Limits(self.floor.copy(), self.ceiling.copy())

    def crossed(self) -> list[int]:
        """The columns that no value fits."""
        return list(compress(count(), map(gt, *self)))

    def uncrossed(self) -> "Limits":
        """Crossed limits swapped, so that they count as one fault and cause no others."""
        swapped = self.copy()
        for column in self.crossed():
            swapped.floor[column], swapped.ceiling[column] = self.ceiling[column], self.floor[column]
        return swapped

    def crossing(self) -> Number:
        """How far the limits cross, in all."""
        return sum(self.floor[column] - self.ceiling[column] for column in self.crossed())

    def clipped(self, values: Sequence[Number]) -> list[Number]:
        """The nearest values within these limits."""
        nearest = list(values)
        for bound in self.broken_by(values):
            nearest[owner_of(bound)] = self.at(bound)
        return nearest

    def broken_by(self, values: Sequence[Number]) -> list[int]:
        """The bounds that these values pass, in order."""
        below, above = compress(count(0, 2), map(gt, self.floor, values)), map(gt, values, self.ceiling)
        return sorted([*below, *compress(count(1, 2), above)])
