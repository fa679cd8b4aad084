"""Proves that a valid repair is the best under its objective, and says what stays unproved."""

import math

from netfix.base import vectors
from netfix.base.exact import Number, Scaled
from netfix.base.vectors import Vector
from netfix.model.listing import numbers_of
from netfix.model.normal import NormalForm
from netfix.model.results import Findings, Goal
from netfix.proof.claims import require
from netfix.proof.flows.basics import Borders, gap_of, integers, marginal_prices, require_no_arc, scaled

_NOT_CHEAPEST = "the repair is valid but not the cheapest, or its potentials are wrong"


def limits_for(form: NormalForm, goal: Goal) -> tuple[Vector, Vector]:
    """The lowest and highest flow that a permitted repair allows on each arc."""
    rooms = []
    for bound, room in ((form.lower, form.lower - form.floor), (form.upper, form.ceiling - form.upper)):
        if goal.max_change:
            amount, is_percent = goal.max_change
            base = abs(bound) if is_percent else vectors.full(bound, len(bound), 1)
            rate = amount if is_percent else 100 * form.amount_scale * amount
            room = vectors.minimum(room, _whole_steps(form, base, rate.numerator, 100 * rate.denominator))
        rooms.append(vectors.where(bound == 0, 0, room) if goal.objective == "fair" else room)
    return form.lower - rooms[0], form.upper + rooms[1]


def _whole_steps(form: NormalForm, sizes: Vector, numerator: int, denominator: int) -> Vector:
    return vectors.each(lambda size: min(size * numerator // denominator, 2 * form.unlimited), sizes)


def prove_best(
    form: NormalForm, result: Findings, goal: Goal, flow: Vector, floor: Vector, ceiling: Vector
) -> tuple[list[str], list[str]]:
    """Returns what is proved and what is not."""
    proved: list[str] = []
    not_proved: list[str] = []
    among = "such repair"
    if result.status == "feasible":
        may_rise, may_fall = flow < ceiling, flow > floor
        among = "flow within the bounds"
    elif goal.objective == "fair":
        low, high = _prove_fair(form, result, flow, floor, ceiling, goal.by_priority)
        may_rise, may_fall = flow < high, flow > low
        among = "rounding of these shares"
        order = ", priority by priority" if goal.by_priority else ""
        proved.append(
            f"no repair has fairer shares than the exact ones{order}, and each change is its exact share rounded"
        )
        not_proved.append("that the exact shares all hold at once (the solver tested it); that the penalty is least")
    elif goal.by_priority:
        may_rise, may_fall = _prove_priorities(form, result, flow, floor, ceiling)
        proved.append("no permitted repair costs any priority less without costing an earlier one more")
    else:
        claim = "no permitted repair has a smaller total penalty"
        if goal.objective == "minimax":
            floor, ceiling = _prove_minimax(form, result, floor, ceiling)
            proved.append("no repair in whole steps has a smaller largest penalty")
            claim = "no repair with that largest penalty has a smaller total"
        elif goal.objective == "fewest":
            floor, ceiling = (
                vectors.where(flow < form.lower, floor, form.lower),
                vectors.where(flow > form.upper, ceiling, form.upper),
            )
            claim = "no repair of these same bounds has a smaller penalty"
            word = "HiGHS found so, in floating point" if result.search_finished else "the search did not finish"
            not_proved.append(f"that no fewer bounds would do, nor as many others more cheaply ({word})")
        may_rise, may_fall = _prove_least_penalty(form, result, flow, floor, ceiling)
        proved.append(claim)
    if goal.min_cost:
        _prove_least_cost(form, result, flow, may_rise, may_fall)
        proved.append(f"no {among} is cheaper to run")
    else:
        require(result.cost is None, "cost", "a cost is given without the certificate for it")
    return proved, not_proved


def _prove_least_penalty(
    form: NormalForm, result: Findings, flow: Vector, floor: Vector, ceiling: Vector
) -> tuple[Vector, Vector]:
    """Complementary slackness. Returns where the flow can rise, and fall, at no extra total penalty."""
    prices = marginal_prices(form, flow)
    return _prove_slack(form, result.certificate.potentials, prices, flow < ceiling, flow > floor)


def _prove_priorities(
    form: NormalForm, result: Findings, flow: Vector, floor: Vector, ceiling: Vector
) -> tuple[Vector, Vector]:
    """The same for each priority's own penalty, along the ways that cost the earlier ones nothing."""
    ranks, stages = form.circulation.ranks, result.certificate.priority_potentials
    require(len(stages) == vectors.magnitude(ranks) + 1, "optimality", "there are not potentials for each priority")
    next_unit, last_unit = marginal_prices(form, flow)
    can_rise = flow < ceiling
    can_fall = flow > floor
    for rank, potentials in enumerate(stages):
        prices = vectors.where(ranks == rank, next_unit, 0), vectors.where(ranks == rank, last_unit, 0)
        can_rise, can_fall = _prove_slack(form, potentials, prices, can_rise, can_fall)
    # The reasons rest on these: the repair is the cheapest that moves no bound further.
    _prove_least_penalty(form, result, flow, vectors.minimum(form.lower, flow), vectors.maximum(form.upper, flow))
    return can_rise, can_fall


def _prove_slack(
    form: NormalForm, claimed: Scaled | None, prices: tuple[Vector, Vector], can_rise: Vector, can_fall: Vector
) -> tuple[Vector, Vector]:
    potentials = integers(form, claimed, form.price_scale, form.size, "potentials")
    next_unit, last_unit = prices
    tension = potentials[form.heads] - potentials[form.tails]
    require_no_arc(
        form, (can_rise & (tension > next_unit)) | (can_fall & (tension < last_unit)), "optimality", _NOT_CHEAPEST
    )
    return can_rise & (tension == next_unit), can_fall & (tension == last_unit)


def _prove_least_cost(form: NormalForm, result: Findings, flow: Vector, may_rise: Vector, may_fall: Vector) -> None:
    stated = result.cost is not None and scaled(result.cost, form.cost_scale * form.amount_scale)
    require(
        result.cost is not None and stated == vectors.dot(form.cost, flow), "cost", "it is not the cost of the flow"
    )
    potentials = integers(form, result.certificate.cost_potentials, form.cost_scale, form.size, "cost potentials")
    tension = potentials[form.heads] - potentials[form.tails]
    broken = (may_rise & (tension > form.cost)) | (may_fall & (tension < form.cost))
    require_no_arc(form, broken, "cost optimality", "the flow is not the cheapest to run, or its potentials are wrong")


def _prove_minimax(form: NormalForm, result: Findings, floor: Vector, ceiling: Vector) -> tuple[Vector, Vector]:
    """One step below the largest penalty a set is still violated. Returns the limits at the largest penalty."""
    largest = int(max(numbers_of(result.changes, "penalty", form.amount_scale * form.price_scale)))
    far = 2 * form.unlimited

    def within(level: int) -> tuple[Vector, Vector]:
        down, up = (
            vectors.each(lambda price: min(level // price, far) if price else far, p) for p in (form.down, form.up)
        )
        return vectors.maximum(floor, form.lower - down), vectors.minimum(ceiling, form.upper + up)

    cut = result.certificate.minimax_cut
    holds = not largest or (cut is not None and gap_of(form, cut, *within(largest - 1)) > 0)
    require(holds, "optimality", "the certificate does not show that the largest penalty is least")
    return within(largest)


def _prove_fair(
    form: NormalForm, result: Findings, flow: Vector, floor: Vector, ceiling: Vector, by_priority: bool
) -> tuple[Vector, Vector]:
    """Level by level, a set is exactly closed when its unsettled bounds move by that share, so none can move less.

    Returns the interval that rounding leaves to each arc.
    """
    moves: dict[tuple[int, int], Number] = {}
    exact: dict[int, Number] = {}
    levels = result.certificate.fair_levels
    level_ranks = result.certificate.fair_ranks if by_priority else [0] * len(levels)
    require(len(level_ranks) == len(levels), "optimality", "there is not a priority for each level")
    ranks = form.circulation.ranks.tolist() if by_priority else [0] * len(flow)
    previous: tuple[int, Number] | None = None
    borders = Borders(form)
    for number, ((share, cut), rank) in enumerate(zip(levels, level_ranks, strict=True), 1):
        remaining: Number = 0
        reaches_share = False
        sides = zip((-1, 1), borders.of(cut), (form.lower, form.upper), (floor, ceiling), strict=True)
        for direction, arcs, bounds, limits in sides:
            for arc, bound, limit in zip(arcs.tolist(), bounds[arcs].tolist(), limits[arcs].tolist(), strict=True):
                if (arc, direction) not in moves:
                    room = abs(limit - bound)
                    # Earlier priorities stay, and later ones give all that they can.
                    wanted = share * abs(bound) if room and ranks[arc] == rank else 0
                    moves[arc, direction] = room if ranks[arc] > rank else min(wanted, room)
                    reaches_share |= 0 < wanted <= room
                moved = bound + direction * moves[arc, direction]
                require(
                    exact.setdefault(arc, moved) == moved, "optimality", f"level {number} contradicts an earlier one"
                )
                remaining -= direction * moved
        falling = previous is None or (rank, -share) >= previous
        require(remaining == 0 and reaches_share and falling, "optimality", f"level {number} is not forced by its set")
        previous = rank, -share
    low, high = form.lower.copy(), form.upper.copy()
    for arc, amount in exact.items():
        low[arc], high[arc] = math.floor(amount), math.ceil(amount)
    require_no_arc(form, (flow < low) | (flow > high), "optimality", "the flow is not a rounding of the fair shares")
    return low, high
