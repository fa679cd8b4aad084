"""Solves the problems of a model that is a network with the flow engines."""

import math
from collections import deque
from collections.abc import Callable, Sequence
from copy import copy
from functools import partial
from typing import NamedTuple

from netfix.base import vectors
from netfix.base.bounds import owner_of
from netfix.base.errors import SelfCheckError
from netfix.base.exact import UNLIMITED, Number, size_of
from netfix.base.rational import rational
from netfix.base.vectors import Vector
from netfix.base.watch import Watch
from netfix.engines.choice import choose_engine, wants_compiled
from netfix.engines.linear.program import UnboundedError
from netfix.engines.problems import CostProblem, Graph, Optimum
from netfix.model.embedding import Embedding
from netfix.model.linear.form import Limits, LinearForm, Sparse, is_endless, quick
from netfix.model.linear.of_model import ModelForm
from netfix.model.table import Column
from netfix.solve.flows.context import FlowLimits, Router, penalty_problem
from netfix.solve.flows.explain.reasons import LevelSets, level_sets
from netfix.solve.flows.potentials import nearest_zero
from netfix.solve.flows.refine import cheapest_circulation
from netfix.solve.linear.solver import Part, Prices, Solution

# A reason lists all its bounds, so deep nests are long. Past this many members in all, per node and besides, none nest.
_MEMBERS_PER_NODE, _MEMBERS = 8, 100_000


class _ScaledOptimum(NamedTuple):
    """A cheapest flow in integers, and what those are the model's numbers times."""

    optimum: Optimum
    amount_scale: int
    price_scale: int


class FlowSolver:
    def __init__(self, form: ModelForm, network: Embedding, engine: str, watch: Watch) -> None:
        self.form: LinearForm = form
        self.network, self.first, self.requested, self.watch = network, form.model.variables, engine, watch
        self.wanted = wants_compiled(engine, len(network.tails))
        self.advice: list[str] = []
        self.wide = False
        self.router = self._router(self.wanted and vectors.numpy_installed())
        # The last solves: that of the penalty may be followed by those that settle its ties.
        self._recent: deque[tuple[Sparse, _ScaledOptimum]] = deque(maxlen=3)

    def _router(self, compiled: bool) -> Router:
        network = self.network
        graph = Graph(network.size, *(vectors.convert(ends, compiled) for ends in (network.tails, network.heads)))
        engine, warning = choose_engine(self.requested, graph, network.outside, self.wanted, self.form.file)
        self.name, self.advice = engine.name, [warning] if warning else []
        for line in self.advice:
            self.watch.adviser(line)
        return Router(graph, engine, self.watch, network.outside, 0)

    def least_imbalance(self, limits: Limits) -> Solution:
        """An imbalance is the amount by which a constraint's sum lies outside its limits."""
        bounds = limits.uncrossed()
        loose = bounds.copy()
        prices: list[Number] = [0] * len(limits.floor)
        for row in self.form.elastic:
            column = self.first + row
            loose.floor[column], loose.ceiling[column] = quick(-UNLIMITED), quick(UNLIMITED)
            prices[column] = 1
        found = self._solved(partial(self._least_penalty, bounds, loose, (prices, prices)))
        if found is None:
            raise SelfCheckError("a network that has a flow was found to have none")
        for bound in bounds.broken_by(found.values):
            found.values[owner_of(bound)] = bounds.at(bound)
        return found

    def least_penalty(self, limits: Limits, prices: Prices) -> Solution | None:
        return self._solved(partial(self._least_penalty, self.form.bounds, limits, prices))

    def least_cost(self, limits: Limits, imbalances: Sparse) -> Solution | None:
        shifted = limits.copy()
        for row, imbalance in imbalances.items():
            for side in shifted:
                if not is_endless(side[self.first + row]):
                    side[self.first + row] += imbalance
        if found := self._solved(partial(self._least_cost, shifted)):
            for row, imbalance in imbalances.items():
                found.values[self.first + row] -= imbalance
        return found

    def repriced(self, form: LinearForm, iterations: int) -> "FlowSolver":
        solver = copy(self)
        solver.form = form
        return solver

    def level_sets(self, potentials: Sparse) -> list[Part] | None:
        found = next((found for own, found in self._recent if own is potentials), None)
        if found is None:
            return None
        (_, heights), _, scale = found
        sets, size = level_sets(self.router.graph, heights), self.network.size
        parents = sets.parents.tolist()
        levels = [*sets.levels.tolist(), 0]
        depths = [0] * (len(sets.parents) + 1)
        for index, parent in enumerate(parents):
            depths[index] = depths[parent] + 1
        if sum(map(depths.__getitem__, sets.innermost.tolist())) > _MEMBERS + _MEMBERS_PER_NODE * size:
            return None
        return [
            Part(weights, _ratio(size_of(level - levels[parent]), scale), None if parent < 0 else parent)
            for weights, level, parent in zip(self._borders(sets, heights.tolist()), levels, parents, strict=False)
        ]

    def _borders(self, sets: LevelSets, heights: list[int]) -> list[Sparse]:
        """For each set, the rows' potentials when its own nodes have 1, or -1, and all others 0."""
        innermost, parents, levels = (part.tolist() for part in sets)
        borders, graph = [Sparse() for _ in parents], self.router.graph
        for row, ends in enumerate(
            zip(graph.tails[self.first :].tolist(), graph.heads[self.first :].tolist(), strict=True)
        ):
            for own, other, way in ((*ends, 1), (ends[1], ends[0], -1)):
                index, sign = innermost[own], 1 if heights[own] > 0 else -1
                while index >= 0 and heights[other] * sign < levels[index] * sign:
                    borders[index][row] = _ratio(way * sign, self.network.scales.get(self.first + row, 1))
                    index = parents[index]
        return borders

    def _solved(self, solve: Callable[[], _ScaledOptimum | None]) -> Solution | None:
        """Numbers past 64 bits can be solved by scaling. Where that is not enough, plain vectors take any size."""
        while True:
            try:
                found = solve()
                return found and self._in_model(found)
            except (vectors.TooLargeError, OverflowError):
                if not vectors.is_compiled(self.router.graph.tails):
                    raise
                self.wide = not self.wide and self.requested != "networkx"
                if not self.wide:
                    self.router = self._router(compiled=False)

    def _in_model(self, found: _ScaledOptimum) -> Solution:
        (flow, heights), amount_scale, price_scale = found
        graph, scales, values = self.router.graph, self.network.scales, list[Number](flow.tolist())
        if amount_scale > 1:
            distinct = {value: _ratio(value, amount_scale) for value in set(values)}
            values = list(map(distinct.__getitem__, values))
        for column, scale in scales.items():
            values[column] *= scale
        drops = (heights[graph.tails] - heights[graph.heads])[self.first :]
        rows = vectors.nonzero(drops)
        potentials = {
            row: _ratio(drop, price_scale * scales.get(self.first + row, 1))
            for row, drop in zip(rows.tolist(), drops[rows].tolist(), strict=True)
        }
        self._recent.append((potentials, found))
        return Solution(values, potentials)

    def _least_penalty(self, bounds: Limits, limits: Limits, prices: Prices) -> _ScaledOptimum | None:
        down, up = map(list, prices)
        for column, scale in self.network.scales.items():
            pair = down[column] * size_of(scale), up[column] * size_of(scale)
            down[column], up[column] = pair if scale > 0 else pair[::-1]
        amounts, slopes = self._columns(*self._on_arcs(bounds), *self._on_arcs(limits)), self._columns(down, up)
        amount_scale, price_scale = _denominator(amounts), _denominator(slopes)
        # Flow beyond what the bounds force runs in cycles, and removing a cycle never adds to the penalty.
        far = int(sum(map(_total_beyond_zero, amounts, (1, -1, 1, -1))) * amount_scale) + 1
        low, high, least, most = (self._amounts(side, amount_scale, far) for side in amounts)
        scaled = (side.integers(lambda price: int(price * price_scale), self.wide) for side in slopes)
        problem = penalty_problem(self.router.graph, low, high, FlowLimits(least, most), *scaled)
        found = cheapest_circulation(self.router, problem, vectors.nearest_zero(*problem.knots[1:3]))
        if found is None:
            return None
        # At the stand-in for no bound, the slopes are not the model's.
        if vectors.magnitude(found.flow) < far:
            return _ScaledOptimum(
                Optimum(found.flow, nearest_zero(self.router, problem, found, far)), amount_scale, price_scale
            )
        heights = found.potentials - found.potentials[self.network.outside]
        return _ScaledOptimum(Optimum(found.flow, heights), amount_scale, price_scale)

    def _least_cost(self, limits: Limits) -> _ScaledOptimum | None:
        costs, graph = self.form.costs(), self.router.graph
        for column, scale in self.network.scales.items():
            costs[column] *= scale
        amounts = self._columns(*self._on_arcs(limits))
        (cost,) = self._columns(costs)
        amount_scale, price_scale = _denominator(amounts), _denominator([cost])
        # If some flow is cheapest, then one is in which no arc carries more than all the limits together.
        far = int(sum(_total_beyond_zero(side, sign) for side in amounts for sign in (1, -1)) * amount_scale) + 1
        low, high = (self._amounts(side, amount_scale, far) for side in amounts)
        slopes = cost.integers(lambda value: int(value * price_scale), self.wide)
        problem = CostProblem.linear(graph, low, high, slopes)
        found = cheapest_circulation(self.router, problem, vectors.nearest_zero(low, high))
        if found is None:
            return None
        saving = found.potentials[graph.heads] - found.potentials[graph.tails] - slopes
        if (((saving > 0) & (high == far)) | ((saving < 0) & (low == -far))).any():
            raise UnboundedError(vectors.nonzero(abs(found.flow) * 2 > far).tolist())
        return _ScaledOptimum(found, amount_scale, price_scale)

    def _on_arcs(self, limits: Limits) -> Limits:
        """The limits of the flows, from those of the quantities."""
        limits = limits.copy()
        for column, scale in self.network.scales.items():
            sign = 1 if scale > 0 else -1
            pair = [side[column] * sign if is_endless(side[column]) else _ratio(side[column], scale) for side in limits]
            limits.floor[column], limits.ceiling[column] = pair[::sign]
        return limits

    def _columns(self, *lists: list[Number]) -> list[Column[Number]]:
        """Each list by its distinct values, so that scaling costs per value."""
        return [Column.of(values).like(self.router.graph.tails) for values in lists]

    def _amounts(self, amounts: Column[Number], scale: int, far: int) -> Vector:
        """The values times the scale, cut to plus or minus `far`."""
        edge = _ratio(far, scale)
        scaled = amounts.map(lambda value: int(max(-edge, min(value, edge)) * scale))
        # Sums of amounts must fit as well.
        if self.wide and far * len(amounts.codes) > vectors.SAFE:
            return vectors.make_wide(scaled.values)[scaled.codes]
        return scaled.integers(int)


def _ratio(numerator: Number, denominator: Number) -> Number:
    return numerator if denominator == 1 else rational(numerator) / denominator


def _denominator(columns: Sequence[Column[Number]]) -> int:
    return math.lcm(*{int(value.denominator) for each in columns for value in each.values if not is_endless(value)})


def _total_beyond_zero(column: Column[Number], sign: int) -> Number:
    """The sum of the sizes of the finite values that have this sign."""
    counts = zip(column.values, vectors.tally(column.codes, len(column.values)).tolist(), strict=True)
    return sum(value * sign * count for value, count in counts if not is_endless(value) and value * sign > 0)
