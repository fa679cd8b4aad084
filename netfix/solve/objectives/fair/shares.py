"""The fairest way to meet a pool of demands, found by filling levels from the top with no flow solver."""

import heapq
from collections import defaultdict
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from netfix.solve.cuts import Violation

# A bound, its size, and how far it may move.
Movable = tuple[int, int, int]


@dataclass(eq=False)
class Demand:
    """The bounds on a set's border must move by at least its gap in all."""

    violation: Violation
    # Those whose room is the smallest share of their size come first.
    movable: list[Movable]


class Level(NamedTuple):
    share: Fraction
    demand: Demand
    # The bounds that this level settles: those that move by the share, and those that run out of room first.
    sharing: list[Movable]
    spent: list[Movable]


def fill(pool: list[Demand]) -> list[Level]:
    """Settle the demand that needs the highest share, again and again. Shares only fall, so a lazy heap serves."""
    levels: list[Level] = []
    # For each settled bound its level, or -1 if it is spent.
    settled: dict[int, int] = {}
    unmet = [_Unmet(Fraction(demand.violation.gap), demand.movable) for demand in pool]
    heap = [(_highest_first(rest.share()), index) for index, rest in enumerate(unmet)]
    heapq.heapify(heap)
    while heap:
        _, index = heapq.heappop(heap)
        rest = unmet[index]
        rest.deduct(settled, levels)
        if not (share := rest.share()):
            continue
        key = _highest_first(share)
        if heap and key > heap[0][0]:
            heapq.heappush(heap, (key, index))
            continue
        count = sum(room * share.denominator < share.numerator * size for _, size, room in rest.free)
        level = Level(share, pool[index], rest.free[count:], rest.free[:count])
        settled |= {bound: len(levels) for bound, _, _ in level.sharing} | {bound: -1 for bound, _, _ in level.spent}
        levels.append(level)
    return levels


def _highest_first(share: Fraction) -> tuple[int, Fraction]:
    """The integer decides nearly every comparison, and far faster than the fraction."""
    return -((share.numerator << 60) // share.denominator), -share


@dataclass
class _Unmet:
    gap: Fraction
    free: list[Movable]

    def deduct(self, settled: dict[int, int], levels: list[Level]) -> None:
        """Sums sizes level by level first: a border has many bounds but few levels."""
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

    def share(self) -> Fraction:
        """The least share that closes the gap."""
        if self.gap <= 0:
            return Fraction(0)
        numerator, denominator = self.gap.numerator, self.gap.denominator
        weight = sum(entry[1] for entry in self.free)
        for _, size, room in self.free:
            if room * weight * denominator >= numerator * size:
                break
            numerator, weight = numerator - room * denominator, weight - size
        return Fraction(numerator, denominator * weight)
