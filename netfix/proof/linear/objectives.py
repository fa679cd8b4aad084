"""Proves that a valid repair is the best under its objective, by complementary slackness and by tight sets."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import NamedTuple

from netfix.base.bounds import is_upper, lower_of, owner_of, upper_of
from netfix.base.exact import Number, Scaled, size_of
from netfix.base.rational import plain, rational
from netfix.model.linear.form import Limits, LinearForm, Sparse, is_endless, outward, quick, sparse
from netfix.model.results import Findings, Goal
from netfix.proof.claims import DisprovedError, require
from netfix.proof.linear.basics import bounds_in, marginal_prices, potentials_of

# For a column and its value: what its next unit would cost, and what its last unit did.
Slopes = Callable[[int, Number], tuple[Number, Number]]


class Proved(NamedTuple):
    claim: str
    # The rows that its evidence has weights on.
    rows: Iterable[int]
    is_cost: bool = False


class _Ways:
    """The directions in which the values can still move without doing worse by the objectives proved so far."""

    def __init__(self, form: LinearForm, values: list[Number], limits: Limits) -> None:
        self.form, self.values, self.limits = form, values, limits
        # The bounds towards which a move does worse.
        self.closed: set[int] = set()

    def narrow(
        self, claimed: Scaled | None, slopes: Slopes, sloped: Iterable[int], condition: str, is_last: bool
    ) -> Sparse:
        """Proves that no open way gains, and closes those that lose. `sloped` has each column whose own bounds or
        cost would move it; elsewhere a column without a tension is where it costs least.
        """
        potentials = potentials_of(self.form, claimed, "potentials")
        weights = self.form.weighted_bounds(potentials)
        tensions = {owner_of(bound): weight if is_upper(bound) else -weight for bound, weight in weights.items()}
        for column in sorted({*tensions, *sloped}):
            value, tension = self.values[column], tensions.get(column, 0)
            next_unit, last_unit = slopes(column, value)
            if is_last and last_unit <= tension <= next_unit:
                continue
            for bound, gain in ((lower_of(column), last_unit - tension), (upper_of(column), tension - next_unit)):
                if gain > 0 and value != self.limits.at(bound) and bound not in self.closed:
                    raise DisprovedError(condition, f"{self.form.column_name(column)}: the flow is not the cheapest")
                if gain < 0:
                    self.closed.add(bound)
        return potentials

    def narrow_by_penalty(
        self, claimed: Scaled | None, prices: tuple[list[Number], list[Number]], is_last: bool
    ) -> Sparse:
        """For a later objective's sake, ways out of the bounds must be closed too."""
        form = self.form
        moved = (owner_of(bound) for bound in form.moves(self.values))
        sloped = moved if is_last else range(len(self.values))
        return self.narrow(claimed, partial(marginal_prices, form, prices=prices), sloped, "optimality", is_last)


def prove_best(
    form: LinearForm, result: Findings, goal: Goal, values: list[Number], limits: Limits
) -> Iterator[Proved]:
    certificate = result.certificate
    require(goal.objective != "fewest", "status", "a result of this kind cannot claim the fewest changes")
    is_repair = result.status == "repaired"
    rows = [row for _, cut in certificate.weighted_levels if cut.kind != "crossed" for row in cut.members]
    if is_repair and goal.objective == "fair":
        limits = _prove_fair(form, result, goal, values, limits)
        yield Proved(f"no repair has fairer shares{', priority by priority' if goal.by_priority else ''}", rows)
    elif is_repair and goal.objective == "minimax":
        limits = _prove_minimax(form, result, values, limits)
        yield Proved("no repair has a smaller largest penalty", rows)
    ways = _Ways(form, values, limits)
    if is_repair and goal.objective == "total" and goal.by_priority:
        claim = "no permitted repair costs any priority less without costing an earlier one more"
        yield Proved(claim, _prove_priorities(ways, result))
    elif is_repair and goal.objective != "fair":
        among = "permitted repair" if goal.objective == "total" else "repair with that largest penalty"
        potentials = ways.narrow_by_penalty(certificate.potentials, form.prices, is_last=not goal.min_cost)
        yield Proved(f"no {among} costs less than the optimum", potentials)
    if goal.min_cost:
        costs = form.costs()
        potentials = ways.narrow(
            certificate.cost_potentials,
            lambda column, _: (costs[column],) * 2,
            sparse(costs),
            "cost optimality",
            is_last=True,
        )
        words = "solution has a better objective" if result.is_model else "flow is cheaper to run"
        yield Proved(f"no equally good {words}", potentials, is_cost=True)
    cost = plain(form.stated_cost(values)) if goal.min_cost else None
    require(result.cost == cost, "cost", "it is not the cost of the flow")


def _prove_priorities(ways: _Ways, result: Findings) -> set[int]:
    form, ranks, stages = ways.form, ways.form.ranks(), result.certificate.priority_potentials
    require(len(stages) == max(ranks, default=0) + 1, "optimality", "there are not potentials for each priority")
    rows: set[int] = set()
    for rank, stage in enumerate(stages):
        down, up = (
            [price if own == rank else 0 for price, own in zip(side, ranks, strict=True)] for side in form.prices
        )
        rows.update(ways.narrow_by_penalty(stage, (down, up), is_last=False))
    # The reasons rest on these: the repair is the cheapest that moves no bound further.
    as_moved = Limits(list(map(min, form.bounds.floor, ways.values)), list(map(max, form.bounds.ceiling, ways.values)))
    _Ways(form, ways.values, as_moved).narrow_by_penalty(result.certificate.potentials, form.prices, is_last=True)
    return rows


def _prove_minimax(form: LinearForm, result: Findings, values: list[Number], limits: Limits) -> Limits:
    """At the largest penalty a set is just closed, and below it would not be. Returns the limits at that penalty."""
    largest = rational(max(move * form.price(bound) for bound, move in form.moves(values).items()))
    narrowed, levels = limits.copy(), result.certificate.weighted_levels
    for bound in filter(form.price, form.movable(limits)):
        narrowed.set(bound, form.moved(bound, largest / form.price(bound), limits))
    failure = "optimality", "the certificate does not show that the largest penalty is least"
    require([share for share, _ in levels] == ([plain(largest)] if largest else []), *failure)
    for _, cut in levels:
        bounds = bounds_in(form, cut)
        require(not any(is_endless(narrowed.at(bound)) for bound in bounds), *failure)
        gap = sum(weight * outward(bound) * narrowed.at(bound) for bound, weight in bounds.items())
        is_used_up = any(
            size_of(narrowed.at(each) - form.bounds.at(each)) * form.price(each) == largest for each in bounds
        )
        require(not gap and is_used_up, *failure)
    return narrowed


def _prove_fair(form: LinearForm, result: Findings, goal: Goal, values: list[Number], limits: Limits) -> Limits:
    """Level by level, a set is just closed when its unsettled bounds move by that share, so none can move less.

    Returns the bounds as they have then moved.
    """
    levels = result.certificate.weighted_levels
    reached = form.bounds.copy()
    settled = set[int]()
    level_ranks = result.certificate.fair_ranks if goal.by_priority else [0] * len(levels)
    require(len(level_ranks) == len(levels), "optimality", "there is not a priority for each level")
    ranks = form.ranks() if goal.by_priority else [0] * len(values)
    previous: tuple[int, Number] | None = None
    for number, ((share, cut), rank) in enumerate(zip(levels, level_ranks, strict=True), 1):
        failure, share = ("optimality", f"level {number} is not forced by its set"), quick(share)
        bounds, reaches_share = bounds_in(form, cut), False
        for bound in bounds.keys() - settled:
            old, own = form.bounds.at(bound), ranks[owner_of(bound)]
            require(not is_endless(old), *failure)
            # Earlier priorities stay, and later ones give all that they can.
            step = share * size_of(old) if own == rank else 0
            new = limits.at(bound) if own > rank else form.moved(bound, step, limits)
            reached.set(bound, new)
            require(not is_endless(new), *failure)
            reaches_share = reaches_share or 0 < step == size_of(new - old)
        settled |= bounds.keys()
        gap = sum(weight * outward(bound) * reached.at(bound) for bound, weight in bounds.items())
        require(not gap and reaches_share and (previous is None or (rank, -share) >= previous), *failure)
        previous = rank, -share
    require(not reached.broken_by(values), "optimality", "the flow does not keep to the fair shares")
    return reached


def prove_lower_bound(form: LinearForm, result: Findings, goal: Goal) -> None:
    """Weak duality: whatever its value, each column's penalty less its tension times that value is at least so much."""
    limits = form.limits(goal)
    tensions = form.tensions(potentials_of(form, result.certificate.relaxed_potentials, "relaxed potentials"))
    failure, total = ("optimality", "penalty_at_least does not follow from its potentials"), quick(0)
    for column in {*tensions, *form.bounds.crossed()}:
        tension = tensions.get(column, 0)
        floor = limits.floor[column]
        ceiling = limits.ceiling[column]
        (lower, upper), (down, up) = ((side[column] for side in pair) for pair in (form.bounds, form.prices))
        require(not is_endless(ceiling) or tension <= (0 if is_endless(upper) else up), *failure)
        require(not is_endless(floor) or -tension <= (0 if is_endless(lower) else down), *failure)
        corners = [min(max(value, floor), ceiling) for value in (floor, lower, upper, ceiling)]
        total += min(
            (down * (lower - value) if value < lower else 0)
            + (up * (value - upper) if value > upper else 0)
            - tension * value
            for value in corners
            if not is_endless(value)
        )
    require(result.penalty_at_least == plain(total), *failure)
