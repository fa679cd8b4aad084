"""Fair shares: the largest change relative to its bound is least, then the next largest, and so on.

Each violated set asks that the bounds on its border move by at least its gap in all. For a pool of such demands
the fair answer comes from filling levels from the top, with no flow solver. A max-flow then finds the sets that
this answer still violates; they join the pool, until there are none.
"""

import heapq
import math
from dataclasses import dataclass
from fractions import Fraction

from netfix import vectors
from netfix.engines.problems import CostProblem
from netfix.exact import Number
from netfix.results import Cut
from netfix.solve.context import Context, Reach, uncrossed
from netfix.solve.cuts import Violation, crossed_arcs, violations
from netfix.vectors import Vector

# Compiled max-flows see amounts of at most this size, which leaves room for their sums.
_FINEST = 2**48


@dataclass
class _Demand:
    cut: Cut
    gap: int
    # (bound, its size, how far it may move) for the bounds on the border that can move, soonest spent first.
    movable: list[tuple[int, int, int]]
    border: list[int]


@dataclass
class FairPlan:
    levels: list[tuple[Number, Cut]]
    # The roundings of the exact answer, with slopes that prefer the nearest.
    roundings: CostProblem


def fair_plan(context: Context, reach: Reach, start: Vector) -> FairPlan | None:
    """None if no permitted repair exists."""
    pool: list[_Demand] = []
    levels: list[tuple[Number, _Demand]] = []
    moves: dict[int, Number] = {}
    separator = _Separator(context, start)
    while found := separator.violated(moves):
        context.watch.stage(f"finding fair shares ({len(levels):,} levels so far)")
        pool += [_demand(context, reach, violation) for violation in found]
        if any(sum(room for _, _, room in demand.movable) < demand.gap for demand in pool[-len(found) :]):
            return None
        levels, moves = _fill(pool)
    return FairPlan([(share, demand.cut) for share, demand in levels], _roundings(context, levels, moves))


def _demand(context: Context, reach: Reach, violation: Violation) -> _Demand:
    form, graph = context.form, context.graph
    forcing, limiting = (
        vectors.convert(arcs, vectors.is_compiled(form.lower)) for arcs in (violation.forcing, violation.limiting)
    )
    lower, upper = form.lower[forcing], form.upper[limiting]
    sizes = abs(vectors.concat([lower, upper])).tolist()
    rooms = vectors.concat([lower - reach.floor[forcing], reach.ceiling[limiting] - upper]).tolist()
    border = violation.bounds()
    movable = [entry for entry in zip(border, sizes, rooms, strict=True) if entry[2]]
    # Exact order of room / size: two such ratios differ by at least 1 / unlimited**2.
    spread = form.unlimited**2
    movable.sort(key=lambda entry: entry[2] * spread // entry[1])
    cut = violation.cut()
    if cut.kind != "crossed" and 2 * len(cut.members) > graph.size:
        others = vectors.nonzero(~vectors.mask(violation.members, graph.size)).tolist()
        cut = Cut("surplus" if cut.kind == "shortage" else "shortage", others)
    return _Demand(cut, vectors.total(lower) - vectors.total(upper), movable, border)


def _share_needed(demand: _Demand, moves: dict[int, Number]) -> Fraction:
    """The least share that closes the gap, given the moves settled at higher levels."""
    gap = demand.gap - _sum([moves[entry[0]] for entry in demand.movable if entry[0] in moves])
    if gap <= 0:
        return Fraction(0)
    numerator, denominator = gap.numerator, gap.denominator
    free = [entry for entry in demand.movable if entry[0] not in moves]
    weight = sum(size for _, size, _ in free)
    for _, size, room in free:
        if room * weight * denominator >= numerator * size:
            break
        numerator, weight = numerator - room * denominator, weight - size
    return Fraction(numerator, denominator * weight)


def _sum(values: list[Number]) -> Fraction:
    """Adds equal denominators as integers first; a border has many bounds but few levels."""
    by_denominator: dict[int, int] = {}
    for value in values:
        by_denominator[value.denominator] = by_denominator.get(value.denominator, 0) + value.numerator
    return sum((Fraction(top, bottom) for bottom, top in by_denominator.items()), Fraction(0))


def _fill(pool: list[_Demand]) -> tuple[list[tuple[Number, _Demand]], dict[int, Number]]:
    """Settle the demand that needs the highest share, again and again. Shares only fall, so a lazy heap serves."""
    moves: dict[int, Number] = {}
    levels: list[tuple[Number, _Demand]] = []
    heap = [(-_share_needed(demand, moves), index) for index, demand in enumerate(pool)]
    heapq.heapify(heap)
    while heap:
        _, index = heapq.heappop(heap)
        share = _share_needed(pool[index], moves)
        if share and heap and share < -heap[0][0]:
            heapq.heappush(heap, (-share, index))
        elif share:
            levels.append((share, pool[index]))
            for bound, size, room in pool[index].movable:
                if bound not in moves:
                    moves[bound] = room if room < share * size else share * size
    return levels, moves


class _Separator:
    """Finds the sets that given moves still violate, exactly."""

    def __init__(self, context: Context, start: Vector) -> None:
        self.context, self.flow, self.scale = context, start, 1

    def violated(self, moves: dict[int, Number]) -> list[Violation]:
        context = self.context
        exact = math.lcm(*{move.denominator for move in moves.values()})
        coarse = max(1, _FINEST // context.form.unlimited)
        if exact <= coarse or not vectors.is_compiled(context.graph.tails):
            return self._search(context, moves, exact)
        # Moves rounded up only loosen, so whatever is violated then is truly violated. Only "none" needs more.
        return self._search(context, moves, coarse) or self._search(context.unbounded(), moves, exact * coarse)

    def _search(self, context: Context, moves: dict[int, Number], scale: int) -> list[Violation]:
        compiled = vectors.is_compiled(context.graph.tails)
        lower, upper = (vectors.convert(bound, compiled) * scale for bound in (context.form.lower, context.form.upper))
        for bound, move in moves.items():
            arc, step = bound // 2, -(-move.numerator * scale // move.denominator)
            if bound % 2:
                upper[arc] += step
            else:
                lower[arc] -= step
        start = vectors.convert(vectors.convert(self.flow, False) * scale // self.scale, compiled)
        routing = context.route(*uncrossed(lower, upper), start)
        self.flow, self.scale = routing.flow, scale
        return crossed_arcs(lower, upper) + violations(context.graph, lower, upper, routing)


def _roundings(context: Context, levels: list[tuple[Number, _Demand]], moves: dict[int, Number]) -> CostProblem:
    """Every arc on a settled border carries exactly its moved bound, so it may only round down or up from it."""
    form = context.form
    low, high, slope = form.lower.copy(), form.upper.copy(), vectors.full(form.lower, len(form.lower), 0)
    for bound in {bound for _, demand in levels for bound in demand.border}:
        arc, move = bound // 2, moves.get(bound, 0)
        exact = int(form.upper[arc]) + move if bound % 2 else int(form.lower[arc]) - move
        low[arc], high[arc] = math.floor(exact), math.ceil(exact)
        slope[arc] = round(1000 * (1 - 2 * (exact - math.floor(exact))))
    return CostProblem.linear(context.graph, low, high, slope)
