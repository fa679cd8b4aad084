"""Chooses as few bounds to free as possible. HiGHS proposes; each proposal is tested in exact arithmetic.

The count comes from a covering problem: the freed bounds must be able to close the gap of every violated set met
so far. A max-flow supplies the sets that a proposal still violates. The penalty, and then the running cost, come
from a flow model with that count imposed.
"""

import math
from dataclasses import dataclass

from netfix import vectors
from netfix.engines.highs import Program
from netfix.solve.check import Check
from netfix.solve.context import Context, Reach, uncrossed
from netfix.solve.cuts import crossed_arcs, violations
from netfix.solve.refine import cheapest_circulation
from netfix.vectors import Vector

Terms = list[tuple[int, float]]


@dataclass
class Choice:
    reach: Reach
    at_least: int
    finished: bool


def fewest_reach(context: Context, reach: Reach, check: Check, repaired: Vector, min_cost: bool) -> Choice:
    """`repaired` is the flow of the least-penalty repair: the answer to beat."""
    search = _Search(context, reach, check, repaired)
    finished = search.least_count() and search.least_penalty(by_cost=False)
    if finished and min_cost:
        finished = search.least_penalty(by_cost=True)
    return Choice(search.freeing(search.best), search.at_least, finished)


class _Search:
    def __init__(self, context: Context, reach: Reach, check: Check, repaired: Vector) -> None:
        self.context, self.reach, self.check = context, reach, check
        form = context.form
        self.rooms = _by_bound(form.lower - reach.floor, reach.ceiling - form.upper)
        self.best = self.moved(repaired)
        self.at_least = 1
        # Each is (bound, the part of the gap it can close); the parts of the freed bounds must reach 1.
        self.covers: dict[tuple[tuple[int, float], ...], None] = {}
        # Keep a fifth of the time for the exact engine and the proof.
        self.reserve = (context.watch.seconds or 0) / 5

    @property
    def seconds(self) -> float | None:
        remaining = self.context.watch.remaining
        return None if remaining is None else remaining - self.reserve

    def moved(self, flow: Vector) -> set[int]:
        form = self.context.form
        return {bound for bound, broken in enumerate(_by_bound(flow < form.lower, flow > form.upper)) if broken}

    def freeing(self, bounds: set[int]) -> Reach:
        form = self.context.form
        lowers, uppers = (
            vectors.mask(
                vectors.like(form.lower, (bound // 2 for bound in bounds if bound % 2 == side)), len(form.lower)
            )
            for side in (0, 1)
        )
        return Reach(
            vectors.where(lowers, self.reach.floor, form.lower), vectors.where(uppers, self.reach.ceiling, form.upper)
        )

    def still_violated(self, bounds: set[int]) -> list[list[int]]:
        """Learn a cover from each set that stays violated with these bounds freed; return their other bounds."""
        context, form = self.context, self.context.form
        floor, ceiling = self.freeing(bounds)
        routing = context.route(*uncrossed(floor, ceiling), self.check.routing.flow)
        others = []
        for found in crossed_arcs(floor, ceiling) + violations(context.graph, floor, ceiling, routing):
            gap = vectors.total(form.lower[found.forcing]) - vectors.total(form.upper[found.limiting])
            movable = [bound for bound in found.bounds() if self.rooms[bound]]
            self.covers[tuple((bound, min(self.rooms[bound], gap) / gap) for bound in movable)] = None
            # The same demand without fractions, which no rounding in HiGHS can slip past.
            others.append([bound for bound in movable if bound not in bounds])
            self.covers[tuple((bound, 1.0) for bound in others[-1])] = None
        return others

    def complete(self, bounds: set[int]) -> bool:
        """Whether the bounds are enough. If not, add more until they are, which meets many violated sets at once."""
        bounds, enough = set(bounds), True
        while others := self.still_violated(bounds):
            if self.seconds is not None and self.seconds <= 0:
                return False
            enough = False
            uses: dict[int, float] = {}
            for cover in self.covers:
                if sum(part for bound, part in cover if bound in bounds) < 1:
                    for bound, part in cover:
                        uses[bound] = uses.get(bound, 0) + part
            for candidates in others:
                bounds.add(max(candidates, key=lambda bound: uses.get(bound, 0)))
        if len(bounds) < len(self.best):
            self.best = bounds
        return enough

    def add_covers(self, program: Program, switches: dict[int, int], first: int = 0) -> None:
        for cover in list(self.covers)[first:]:
            program.rows.append(([(switches[bound], part) for bound, part in cover], 1, math.inf))

    def least_count(self) -> bool:
        self.complete(set())
        while self.at_least < len(self.best):
            self.context.watch.known = f"between {self.at_least} and {len(self.best)} bounds must change"
            self.context.watch.stage("searching for the fewest changes")
            program = Program()
            named = sorted({bound for cover in self.covers for bound, _ in cover})
            switches = {bound: program.variable(0, 1, whole=True) for bound in named}
            self.add_covers(program, switches)
            found = program.minimise([(switch, 1) for switch in switches.values()], self.seconds)
            if found.bound is not None and math.isfinite(found.bound):
                self.at_least = max(self.at_least, math.ceil(found.bound - 1e-6))
            if not found.finished or found.values is None:
                return False
            self.complete({bound for bound, switch in switches.items() if found.values[switch] > 0.5})
        return True

    def score(self, bounds: set[int], by_cost: bool) -> tuple[int, ...]:
        """The exact least penalty with these bounds freed, and if asked the least cost at that penalty."""
        context, form = self.context, self.context.form
        problem = context.penalty_problem(self.freeing(bounds))
        found = cheapest_circulation(context, problem, self.check.routing.flow)
        assert found is not None
        penalty = vectors.dot(form.down, vectors.maximum(form.lower - found.flow, 0))
        penalty += vectors.dot(form.up, vectors.maximum(found.flow - form.upper, 0))
        if not by_cost:
            return (penalty,)
        cheapest = context.engine.min_cost(
            problem.linear(context.graph, *problem.best_flows(found.potentials), form.cost)
        )
        assert cheapest is not None
        return penalty, vectors.dot(form.cost, cheapest.flow)

    def least_penalty(self, by_cost: bool) -> bool:
        self.context.watch.stage("searching among the repairs with the fewest changes")
        to_beat = self.score(self.best, by_cost)
        program, switches, penalty, cost = self.flow_model(by_cost)
        program.rows.append(([(switch, 1) for switch in switches.values()], 0, len(self.best)))
        if by_cost:
            program.rows.append((penalty, -math.inf, to_beat[0] / self.penalty_unit * (1 + 1e-9)))
        added = 0
        while True:
            self.add_covers(program, switches, added)
            added = len(self.covers)
            found = program.minimise(cost if by_cost else penalty, self.seconds)
            if found.values is None:
                return False
            bounds = {bound for bound, switch in switches.items() if found.values[switch] > 0.5}
            if not self.still_violated(bounds):
                if self.score(bounds, by_cost) < to_beat:
                    self.best = bounds
                return found.finished

    def flow_model(self, by_cost: bool) -> tuple[Program, dict[int, int], Terms, Terms]:
        """Flows are measured from the check's flow: a least-penalty repair is within the shortfall of it."""
        form, graph, start = self.context.form, self.context.graph, self.check.routing.flow
        span = 2 * form.unlimited if by_cost else self.check.shortfall
        unit = max(1, self.check.shortfall // 10**4)
        prices = _by_bound(form.down, form.up)
        self.penalty_unit = unit * max(1, max(prices) // 10**4)
        slacks = _by_bound(start - form.lower, form.upper - start)
        program, switches, penalty = Program(), {}, []
        balances: list[Terms] = [[] for _ in range(graph.size)]
        shifts = []
        for arc, (tail, head) in enumerate(zip(graph.tails.tolist(), graph.heads.tolist(), strict=True)):
            less, more = (min(slacks[bound] + self.rooms[bound], span) / unit for bound in (2 * arc, 2 * arc + 1))
            shift = program.variable(-less, more)
            shifts.append(shift)
            balances[tail].append((shift, -1))
            balances[head].append((shift, 1))
            for bound, sign in ((2 * arc, -1), (2 * arc + 1, 1)):
                if not self.rooms[bound]:
                    continue
                switches[bound] = program.variable(0, 1, whole=True)
                if slacks[bound] >= span:
                    continue
                most = min(self.rooms[bound], self.check.shortfall if prices[bound] else span) / unit
                move = program.variable(0, most)
                program.rows.append(([(shift, sign), (move, -1)], -math.inf, slacks[bound] / unit))
                program.rows.append(([(move, 1), (switches[bound], -most)], -math.inf, 0))
                penalty.append((move, prices[bound] * unit / self.penalty_unit))
        for terms, excess in zip(balances, graph.balance(start).tolist(), strict=True):
            program.rows.append((terms, -excess / unit, -excess / unit))
        costs = form.cost.tolist() if by_cost else []
        cost_unit = max(1, max(map(abs, costs), default=0) // 10**4)
        return (
            program,
            switches,
            penalty,
            [(shift, cost / cost_unit) for shift, cost in zip(shifts, costs, strict=False)],
        )


def _by_bound(for_lower: Vector, for_upper: Vector) -> list[int]:
    return [value for pair in zip(for_lower.tolist(), for_upper.tolist(), strict=True) for value in pair]
