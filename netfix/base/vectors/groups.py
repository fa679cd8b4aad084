"""Many short lists of integers, laid end to end in one vector."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain

from netfix.base import vectors
from netfix.base.vectors import Vector


@dataclass(eq=False)
class Groups:
    items: Vector
    counts: Vector

    @classmethod
    def by_owner(cls, items: Vector, owners: Vector, size: int) -> "Groups":
        return cls(items[vectors.order(owners)], vectors.tally(owners, size))

    @classmethod
    def of(cls, model: Vector, lists: Sequence[list[int]]) -> "Groups":
        return cls(vectors.like(model, chain.from_iterable(lists)), vectors.like(model, map(len, lists)))

    @classmethod
    def joined(cls, parts: Sequence["Groups"]) -> "Groups":
        return cls(vectors.concat([part.items for part in parts]), vectors.concat([part.counts for part in parts]))

    def __len__(self) -> int:
        return len(self.counts)

    def __getitem__(self, group: int) -> Vector:
        return self.items[self.firsts[group] : self.firsts[group] + self.counts[group]]

    @cached_property
    def firsts(self) -> Vector:
        return vectors.sums_before(self.counts)

    @cached_property
    def owners(self) -> Vector:
        """The group of each item."""
        return vectors.repeated(self.counts)

    def take(self, groups: Vector) -> "Groups":
        counts = self.counts[groups]
        return Groups(self.items[vectors.ranges(self.firsts[groups], counts)], counts)

    def only(self, kept: Vector) -> "Groups":
        """With the items of a mask."""
        positions = vectors.nonzero(kept)
        return Groups(self.items[positions], vectors.tally(self.owners[positions], len(self)))

    def sums_before(self) -> Vector:
        """Within each group. Its total comes off again at its last item, so no sum grows past one group's."""
        filled, steps = vectors.nonzero(self.counts), self.items.copy()
        lasts = (self.firsts + self.counts - 1)[filled]
        steps[lasts] = steps[lasts] - vectors.sum_by(self.owners, self.items, len(self))[filled]
        return vectors.sums_before(steps)

    def slices(self) -> list[slice]:
        """Where each group lies among the items, or in any list that runs parallel to them."""
        return list(map(slice, self.firsts.tolist(), (self.firsts + self.counts).tolist()))

    def lists(self) -> list[list[int]]:
        return list(map(self.items.tolist().__getitem__, self.slices()))
