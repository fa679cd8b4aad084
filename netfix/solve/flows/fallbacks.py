"""Repairs for when the best one is out of reach: time is up, or a gap within the tolerance blocks every repair."""

from netfix.base import vectors
from netfix.base.bounds import LOWER, UPPER, bound_of
from netfix.base.exact import Number, ratio
from netfix.model.normal import NormalForm
from netfix.solve.flows.check import Check, check_bounds
from netfix.solve.flows.context import Context, FlowLimits, penalty_problem
from netfix.solve.flows.objectives.plan import Repair
from netfix.solve.flows.refine import cheapest_circulation
from netfix.solve.flows.repair import one_way_at_a_time


def working_repair(context: Context, limits: FlowLimits, check: Check) -> Repair | None:
    """Any permitted repair, by one max-flow from the check's flow."""
    found = check_bounds(context, *limits, check.routing.flow)
    if found.shortfall:
        return None
    return Repair(one_way_at_a_time(context.form, found.routing.flow), lambda: limits, search_finished=False)


def lowest_price(form: NormalForm, limits: FlowLimits) -> Number:
    """Of the bounds that may move."""
    down = form.down[vectors.nonzero(limits.floor < form.lower)]
    up = form.up[vectors.nonzero(limits.ceiling > form.upper)]
    return ratio(min(vectors.concat([down, up]).tolist()), form.price_scale)


def least_easing(context: Context, limits: FlowLimits, check: Check, tolerance: Number) -> dict[int, Number]:
    """How little each bound that may not move must be eased for a repair to exist. Empty unless that is tolerated."""
    form = context.form
    floor, ceiling = limits
    most = tolerance * form.amount_scale
    if not most or check_bounds(context, *limits, check.routing.flow).shortfall > most:
        return {}
    # No arc is reversed.
    least = vectors.where(floor == form.lower, vectors.where(floor >= 0, 0, -form.unlimited), floor)
    wider = FlowLimits(least, vectors.where(ceiling == form.upper, form.unlimited, ceiling))
    one = vectors.full(floor, len(floor), 1)
    found = cheapest_circulation(context, penalty_problem(context.graph, *limits, wider, one, one), check.routing.flow)
    if found is None:
        return {}
    amounts: dict[int, int] = {}
    for side, past in ((LOWER, floor - found.flow), (UPPER, found.flow - ceiling)):
        amounts |= {bound_of(arc, side): int(past[arc]) for arc in vectors.nonzero(past > 0).tolist()}
    if sum(amounts.values()) > most:
        return {}
    return {bound: ratio(amount, form.amount_scale) for bound, amount in amounts.items()}
