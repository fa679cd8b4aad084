"""Chooses as few bounds to free as possible. HiGHS proposes; each proposal is tested in exact arithmetic.

The count comes from a covering problem: the freed bounds must be able to close the gap of every violated set met
so far. A max-flow supplies the sets that a proposal still violates. The penalty, and then the running cost, come
from a flow model with that count imposed. Where floats cannot tell one unit from the next, an exact search follows.
"""

import math
import time
from collections import defaultdict

from netfix.base import tuning, vectors
from netfix.base.bounds import SIDES, owner_of, side_of
from netfix.engines.highs import MixedProgram
from netfix.engines.problems import Optimum
from netfix.solve.flows.check import Check
from netfix.solve.flows.context import Context, FlowLimits, uncrossed
from netfix.solve.flows.cost import Freed
from netfix.solve.flows.cuts import violations
from netfix.solve.flows.objectives.fewest.model import FlowModel, by_bound
from netfix.solve.flows.objectives.plan import Repair, Task
from netfix.solve.flows.objectives.total import least_total
from netfix.solve.flows.refine import solved

Bounds = frozenset[int]


class _OutOfTimeError(Exception):
    pass


def fewest_changes(task: Task) -> Repair | None:
    to_beat = least_total(task)
    if to_beat is None:
        return None
    assert to_beat.potentials is not None
    search = _FewestSearch(task.context, task.limits, task.check, Optimum(to_beat.flow, to_beat.potentials))
    try:
        search.least_count()
        search.least_penalty(by_cost=False)
        if task.goal.min_cost:
            search.least_penalty(by_cost=True)
        finished = True
    except _OutOfTimeError:
        finished = False
    flow, potentials = search.optimum(search.best)
    problem = task.context.penalty_problem(search.freeing(search.best))
    return Repair(
        flow,
        lambda: problem.best_flows(potentials),
        search.masks(search.best),
        potentials,
        count_at_least=search.at_least,
        search_finished=finished,
    )


class _FewestSearch:
    def __init__(self, context: Context, limits: FlowLimits, check: Check, repaired: Optimum) -> None:
        self.context, self.limits, self.check = context, limits, check
        form, watch = context.form, context.watch
        self.rooms = by_bound(form.lower - limits.floor, limits.ceiling - form.upper)
        broken = by_bound(repaired.flow < form.lower, repaired.flow > form.upper)
        self.best = frozenset(bound for bound, is_broken in enumerate(broken) if is_broken)
        self.solved = self.best, repaired
        self.at_least = 1
        # Each is (bound, the part of the gap it can close); the parts of the freed bounds must reach 1.
        self.covers: dict[tuple[tuple[int, float], ...], None] = {}
        # Time for the exact engine and the proof: a fifth of it, or as much as they have taken so far.
        self.reserve = max((watch.seconds or 0) / 5, time.monotonic() - watch.started)
        self.steps = 0
        self.to_beat = len(self.best), 0, 0

    def seconds(self) -> float | None:
        """What is left for the search."""
        remaining = self.context.watch.remaining
        if remaining is not None and remaining <= self.reserve:
            raise _OutOfTimeError
        return None if remaining is None else remaining - self.reserve

    def masks(self, bounds: Bounds) -> Freed:
        model = self.context.form.lower
        arcs = (vectors.like(model, (owner_of(bound) for bound in bounds if side_of(bound) == side)) for side in SIDES)
        return Freed(*(vectors.mask(chosen, len(model)) for chosen in arcs))

    def freeing(self, bounds: Bounds) -> FlowLimits:
        form = self.context.form
        lowers, uppers = self.masks(bounds)
        floor = vectors.where(lowers, self.limits.floor, form.lower)
        return FlowLimits(floor, vectors.where(uppers, self.limits.ceiling, form.upper))

    def still_violated(self, bounds: Bounds) -> list[list[int]]:
        """Learn a cover from each set that stays violated with these bounds freed; return their other bounds."""
        self.seconds()
        context, form = self.context, self.context.form
        floor, ceiling = self.freeing(bounds)
        routing = context.route(*uncrossed(floor, ceiling), self.check.routing.flow)
        others = []
        for found in violations(context.graph, floor, ceiling, routing):
            gap = vectors.total(form.lower[found.forcing]) - vectors.total(form.upper[found.limiting])
            movable = [bound for bound in found.bounds() if self.rooms[bound]]
            self.covers[tuple((bound, min(self.rooms[bound], gap) / gap) for bound in movable)] = None
            # The same demand without fractions, which no rounding in HiGHS can slip past.
            others.append([bound for bound in movable if bound not in bounds])
            self.covers[tuple((bound, 1.0) for bound in others[-1])] = None
        return others

    def complete(self, bounds: Bounds) -> None:
        """Add bounds until they are enough, which meets many violated sets at once."""
        while others := self.still_violated(bounds):
            uses: dict[int, float] = defaultdict(float)
            for cover in self.covers:
                if sum(part for bound, part in cover if bound in bounds) < 1:
                    for bound, part in cover:
                        uses[bound] += part
            bounds |= {max(candidates, key=uses.__getitem__) for candidates in others}
        if len(bounds) < len(self.best):
            self.best = bounds

    def add_covers(self, program: MixedProgram, switches: dict[int, int], first: int = 0) -> None:
        for cover in list(self.covers)[first:]:
            program.rows.append(([(switches[bound], part) for bound, part in cover], 1, math.inf))

    def least_count(self) -> None:
        self.complete(frozenset())
        while self.at_least < len(self.best):
            self.context.watch.known = f"between {self.at_least} and {len(self.best)} bounds must change"
            self.context.watch.stage("searching for the fewest changes")
            program = MixedProgram()
            named = sorted({bound for cover in self.covers for bound, _ in cover})
            switches = {bound: program.variable(0, 1, whole=True) for bound in named}
            self.add_covers(program, switches)
            found = program.minimise([(switch, 1) for switch in switches.values()], self.seconds())
            if found.bound is not None and math.isfinite(found.bound):
                self.at_least = max(self.at_least, math.ceil(found.bound - 1e-6))
            if found.out_of_time or found.values is None:
                raise _OutOfTimeError
            self.complete(frozenset(bound for bound, switch in switches.items() if found.values[switch] > 0.5))

    def optimum(self, bounds: Bounds) -> Optimum:
        if self.solved[0] != bounds:
            problem = self.context.penalty_problem(self.freeing(bounds))
            self.solved = bounds, solved(self.context, problem, self.check.routing.flow)
        return self.solved[1]

    def score(self, bounds: Bounds, by_cost: bool) -> tuple[int, int, int]:
        """The count, the exact least penalty with these bounds freed, and if asked the least cost at that penalty."""
        self.seconds()
        context, form, found = self.context, self.context.form, self.optimum(bounds)
        penalty = vectors.dot(form.down, vectors.maximum(form.lower - found.flow, 0))
        penalty += vectors.dot(form.up, vectors.maximum(found.flow - form.upper, 0))
        if not by_cost:
            return len(bounds), penalty, 0
        problem = context.penalty_problem(self.freeing(bounds))
        cheapest = context.engine.min_cost(
            problem.linear(context.graph, *problem.best_flows(found.potentials), form.cost)
        )
        assert cheapest is not None
        return len(bounds), penalty, vectors.dot(form.cost, cheapest.flow)

    def consider(self, bounds: Bounds, by_cost: bool) -> None:
        if bounds != self.best and (score := self.score(bounds, by_cost)) < self.to_beat:
            self.best, self.to_beat = bounds, score

    def least_penalty(self, by_cost: bool) -> None:
        self.context.watch.stage("searching among the repairs with the fewest changes")
        self.to_beat = self.score(self.best, by_cost)
        while True:
            count, penalty, _ = self.to_beat
            model = FlowModel(self.context, self.check, self.rooms, count, penalty, by_cost)
            answered = self.ask(model, by_cost)
            if answered and model.sees_every_unit:
                return
            # The model is scaled by the penalty to beat, so a much lower one makes it much sharper.
            if 2 * self.to_beat[1] >= penalty:
                break
        self.steps = tuning.EXACT_SEARCH_ARCS // max(len(self.context.graph.tails), 100)
        for bound in sorted(self.best):
            self.explore(self.best - {bound}, frozenset([bound]), by_cost)
        self.explore(frozenset(), frozenset(), by_cost)

    def ask(self, model: FlowModel, by_cost: bool) -> bool:
        """Whether HiGHS came to an answer."""
        added = 0
        while True:
            self.add_covers(model.program, model.switches, added)
            added = len(self.covers)
            found = model.program.minimise(model.objective, self.seconds())
            bounds = frozenset(bound for bound, at in model.switches.items() if found.values and found.values[at] > 0.5)
            works = found.values is not None and not self.still_violated(bounds)
            if works:
                self.consider(bounds, by_cost)
            if found.out_of_time:
                raise _OutOfTimeError
            if works or len(self.covers) == added:
                return works

    def explore(self, bounds: Bounds, barred: Bounds, by_cost: bool) -> None:
        """Try each way to add bounds up to the best count. Some bound of every violated set must be among them."""
        stack = [(bounds, barred)]
        while stack and self.steps > 0:
            bounds, barred = stack.pop()
            self.steps -= 1
            if not (others := self.still_violated(bounds)):
                self.consider(bounds, by_cost)
            elif len(bounds) < len(self.best):
                choices = min(([bound for bound in border if bound not in barred] for border in others), key=len)
                stack += [
                    (bounds | {bound}, barred.union(choices[:at])) for at, bound in enumerate(choices[: self.steps])
                ]
