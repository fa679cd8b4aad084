"""Many short lists of integers, laid end to end in one vector."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain

from netfix.base import vectors
from netfix.base.vectors import Vector


class Grouping:
    """Items laid end to end, of which each group has `counts` in turn."""

    counts: Vector

    def __len__(self) -> int:
        return len(self.counts)

    @cached_property
    def firsts(self) -> Vector:
        """The first item of each group."""
        return vectors.sums_before(self.counts)

    @cached_property
    def owners(self) -> Vector:
        """The group of each item."""
        return vectors.repeated(self.counts)

    def sum(self, by_item: Vector) -> Vector:
        return vectors.sum_by(self.owners, by_item, len(self))

    def count(self, chosen: Vector) -> Vector:
        """How many items of a mask each group has."""
        return vectors.tally(self.owners[vectors.nonzero(chosen)], len(self))

    def lasts(self) -> tuple[Vector, Vector]:
        """The groups that have items, and the last item of each."""
        filled = vectors.nonzero(self.counts)
        return filled, (self.firsts + self.counts - 1)[filled]

    def sums_before(self, by_item: Vector) -> Vector:
        """For each item, the sum of those before it in its group. No sum on the way grows past one group's."""
        filled, lasts = self.lasts()
        steps = by_item.copy()
        steps[lasts] = steps[lasts] - self.sum(by_item)[filled]
        return vectors.sums_before(steps)


@dataclass(eq=False)
class Groups(Grouping):
    items: Vector
    counts: Vector

    @classmethod
    def by_owner(cls, items: Vector, owners: Vector, size: int) -> "Groups":
        return cls(items[vectors.order(owners)], vectors.tally(owners, size))

    @classmethod
    def arcs_at(cls, size: int, tails: Vector, heads: Vector) -> "Groups":
        """For each node the arcs that leave it, and then those that enter it."""
        arcs = vectors.counting(tails, len(tails))
        return cls.by_owner(vectors.concat([arcs, arcs]), vectors.concat([tails, heads]), size)

    @classmethod
    def of(cls, model: Vector, lists: Sequence[list[int]]) -> "Groups":
        return cls(vectors.like(model, chain.from_iterable(lists)), vectors.like(model, map(len, lists)))

    @classmethod
    def joined(cls, parts: Sequence["Groups"]) -> "Groups":
        return cls(vectors.concat([part.items for part in parts]), vectors.concat([part.counts for part in parts]))

    def take(self, groups: Vector) -> "Groups":
        counts = self.counts[groups]
        return Groups(self.items[vectors.ranges(self.firsts[groups], counts)], counts)

    def only(self, kept: Vector) -> "Groups":
        """The same groups, with only the items of a mask."""
        return Groups(self.items[vectors.nonzero(kept)], self.count(kept))

    def slices(self) -> list[slice]:
        """Where each group lies among the items, or in any list that runs parallel to them."""
        return list(map(slice, self.firsts.tolist(), (self.firsts + self.counts).tolist()))

    def at(self, group: int) -> list[int]:
        first = self.firsts[group]
        return self.items[first : first + self.counts[group]].tolist()

    def lists(self) -> list[list[int]]:
        return list(map(self.items.tolist().__getitem__, self.slices()))
