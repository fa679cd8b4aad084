"""The fairest way to meet a pool of demands, found by filling levels from the top with no flow solver."""

import heapq
from collections import defaultdict
from dataclasses import dataclass
from fractions import Fraction
from typing import Generic, NamedTuple, TypeVar

from netfix.base.bounds import owner_of

# The violated set behind a demand.
Evidence = TypeVar("Evidence")
# A bound, its size, and how far it may move. Where the bounds of a set have weights, both are times its weight.
Movable = tuple[int, int, int]


@dataclass(eq=False)
class Demand(Generic[Evidence]):
    """The bounds on a set's border must move by at least its gap in all."""

    evidence: Evidence
    gap: int
    # Those whose room is the smallest share of their size come first.
    movable: list[Movable]


class Level(NamedTuple, Generic[Evidence]):
    """A share that a demand forces on its bounds."""

    share: Fraction
    demand: Demand[Evidence]
    # The bounds that this level settles: those that move by the share, and those that run out of room first.
    sharing: list[Movable]
    spent: list[Movable]
    # Of the priority that shares. Bounds of later priorities are spent, and those of earlier ones stay.
    rank: int


def fill(pool: list[Demand[Evidence]], ranks: list[int]) -> list[Level[Evidence]]:
    """Settle the most urgent demand, again and again. Needs only fall, so a lazy heap serves.

    `ranks` has each arc's priority; it is empty if there are none.
    """
    levels: list[Level[Evidence]] = []
    # For each settled bound its level, or -1 if it is spent.
    settled: dict[int, int] = {}
    unmet = [_Unmet(Fraction(demand.gap), demand.movable) for demand in pool]
    heap = [(rest.need(ranks).urgency, index) for index, rest in enumerate(unmet)]
    heapq.heapify(heap)
    while heap:
        _, index = heapq.heappop(heap)
        unmet[index].deduct(settled, levels)
        need = unmet[index].need(ranks)
        if not (share := need.share):
            continue
        if heap and need.urgency > heap[0][0]:
            heapq.heappush(heap, (need.urgency, index))
            continue
        count = sum(room * share.denominator < share.numerator * size for _, size, room in need.sharers)
        level = Level(share, pool[index], need.sharers[count:], need.sharers[:count] + need.later, need.rank)
        settled |= {bound: len(levels) for bound, _, _ in level.sharing} | {bound: -1 for bound, _, _ in level.spent}
        levels.append(level)
    return levels


class _Need(NamedTuple):
    rank: int
    share: Fraction
    sharers: list[Movable]
    later: list[Movable]

    @property
    def urgency(self) -> tuple[int, int, Fraction]:
        """A sort key that puts the most urgent first. Its integer decides most comparisons, and quickly."""
        return self.rank, -((self.share.numerator << 60) // self.share.denominator), -self.share


@dataclass
class _Unmet:
    gap: Fraction
    free: list[Movable]

    def deduct(self, settled: dict[int, int], levels: list[Level[Evidence]]) -> None:
        """Takes what the settled bounds give off the gap. It sums level by level, since levels are few."""
        sizes: dict[int, int] = defaultdict(int)
        free = []
        for entry in self.free:
            level = settled.get(entry[0])
            if level is None:
                free.append(entry)
            else:
                sizes[level] += entry[2] if level < 0 else entry[1]
        self.gap -= sum(size if level < 0 else levels[level].share * size for level, size in sizes.items())
        self.free = free

    def need(self, ranks: list[int]) -> _Need:
        """The last priority that can close the gap once all after it are spent, and its least share."""
        if self.gap <= 0 or not ranks:
            return _Need(0, _least_share(self.gap, self.free), self.free, [])
        gap = self.gap
        later: list[Movable] = []
        for rank in sorted({ranks[owner_of(bound)] for bound, _, _ in self.free}, reverse=True):
            sharers = [entry for entry in self.free if ranks[owner_of(entry[0])] == rank]
            if (room := sum(entry[2] for entry in sharers)) >= gap:
                break
            gap, later = gap - room, later + sharers
        return _Need(rank, _least_share(gap, sharers), sharers, later)


def _least_share(gap: Fraction, sharers: list[Movable]) -> Fraction:
    if gap <= 0:
        return Fraction(0)
    numerator, denominator = gap.numerator, gap.denominator
    weight = sum(entry[1] for entry in sharers)
    for _, size, room in sharers:
        if room * weight * denominator >= numerator * size:
            break
        numerator, weight = numerator - room * denominator, weight - size
    return Fraction(numerator, denominator * weight)
