"""Fair shares: the largest change relative to its bound is least, then the next largest, and so on.

Each violated set demands that the bounds on its border move by at least its gap in all. Solve for a pool of such
demands; a max-flow then finds the sets that the answer still violates. They join the pool, until there are none.
"""

import math

from netfix.base import vectors
from netfix.base.bounds import owner_of
from netfix.base.exact import Number
from netfix.engines.problems import CostProblem
from netfix.model.results import Cut
from netfix.solve.flows.context import Context, FlowLimits
from netfix.solve.flows.cuts import Violation
from netfix.solve.flows.objectives.fair.exact import moved_borders
from netfix.solve.flows.objectives.fair.separation import Separator
from netfix.solve.flows.objectives.plan import Repair, Task
from netfix.solve.flows.refine import solved
from netfix.solve.levels import Demand, Level, fill


def fair_shares(task: Task) -> Repair | None:
    context, goal, limits, check = task
    start = check.routing.flow
    ranks = context.form.circulation.ranks.tolist() if goal.by_priority else []
    levels: list[Level[Violation]] = []
    separator = Separator(context, start)
    while found := separator.violated(levels):
        context.watch.stage(f"finding fair shares ({len(levels):,} levels so far)")
        demands = [_demand(context, limits, violation) for violation in found]
        if any(sum(room for _, _, room in demand.movable) < demand.gap for demand in demands):
            return None
        # The levels' own demands give the same answer as the whole pool did, so each round's answer is less fair.
        levels = fill([level.demand for level in levels] + demands, ranks)
    cuts: list[tuple[Number, Cut]] = [(level.share, _smaller_side(context, level.demand.evidence)) for level in levels]
    roundings = _roundings(context, levels)
    low, high = roundings.knots[1:3]
    flow = vectors.clip(start, low, high)
    # Under --min-cost the cost picks the rounding, not the nearness.
    return Repair(
        flow if goal.min_cost else solved(context, roundings, flow).flow,
        lambda: (low, high),
        fair_levels=cuts,
        fair_ranks=[level.rank for level in levels] if ranks else [],
    )


def _demand(context: Context, limits: FlowLimits, found: Violation) -> Demand[Violation]:
    form = context.form
    members, forcing, limiting = (
        vectors.convert(part, vectors.is_compiled(form.lower))
        for part in (found.members, found.forcing, found.limiting)
    )
    lower, upper = form.lower[forcing], form.upper[limiting]
    violation = Violation(found.kind, members, forcing, limiting, vectors.total(lower) - vectors.total(upper))
    sizes = abs(vectors.concat([lower, upper])).tolist()
    rooms = vectors.concat([lower - limits.floor[forcing], limits.ceiling[limiting] - upper]).tolist()
    movable = [entry for entry in zip(violation.bounds(), sizes, rooms, strict=True) if entry[2]]
    # Exact order of room / size: two such ratios differ by at least 1 / unlimited**2.
    spread = form.unlimited**2
    movable.sort(key=lambda entry: entry[2] * spread // entry[1])
    return Demand(violation, violation.gap, movable)


def _smaller_side(context: Context, violation: Violation) -> Cut:
    if violation.kind == "crossed" or 2 * len(violation.members) <= context.graph.size:
        return violation.cut()
    others = vectors.nonzero(~vectors.mask(violation.members, context.graph.size)).tolist()
    return Cut("surplus" if violation.kind == "shortage" else "shortage", others)


def _roundings(context: Context, levels: list[Level[Violation]]) -> CostProblem:
    """The choice of whole flows. An arc on a settled border carries its moved bound, rounded down or up."""
    form = context.form
    low = form.lower.copy()
    high = form.upper.copy()
    slope = vectors.full(form.lower, len(form.lower), 0)
    for bound, exact in moved_borders(form, levels).items():
        arc = owner_of(bound)
        low[arc], high[arc] = math.floor(exact), math.ceil(exact)
        slope[arc] = round(1000 * (1 - 2 * (exact - math.floor(exact))))
    return CostProblem.linear(context.graph, low, high, slope)
