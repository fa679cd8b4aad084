"""What every step of a run works with."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from netfix.base import vectors
from netfix.base.vectors import Vector
from netfix.base.watch import Watch
from netfix.engines.direct import DirectSolve
from netfix.engines.problems import CostProblem, Engine, Graph, Routing
from netfix.model.normal import NormalForm


class FlowLimits(NamedTuple):
    """How far each arc's bounds may be moved."""

    floor: Vector
    ceiling: Vector


@dataclass(eq=False)
class Router:
    """A graph, and the engine that finds flows in it."""

    graph: Graph
    engine: Engine
    watch: Watch
    outside: int
    # The arcs from here on are supplies, demands and the like.
    first_link: int
    # The direct solve of the total penalty, if it was started ahead of need.
    begun: DirectSolve | None = None

    def drop_begun(self) -> None:
        if self.begun:
            self.begun.race.close()
        self.begun = None

    def anchor(self, low: Vector, high: Vector) -> int:
        """The node that max-flow treats as able to give or take anything: faults are sets without it.

        The outside, unless supplies and demands are exact and agree; then the best connected node.
        """
        graph, outside, first = self.graph, self.outside, self.first_link
        gives = vectors.nonzero(graph.tails[first:] == outside) + first
        takes = vectors.nonzero(graph.heads[first:] == outside) + first
        sums = {vectors.total(bound[arcs]) for bound in (low, high) for arcs in (gives, takes)}
        return outside if len(sums) > 1 else self.busiest_node

    @cached_property
    def busiest_node(self) -> int:
        degree = self.graph.degrees()
        degree[self.outside] = 0
        return vectors.position_of_largest(degree)

    def route(self, low: Vector, high: Vector, start: Vector | None = None) -> Routing:
        start = vectors.nearest_zero(low, high) if start is None else vectors.clip(start, low, high)
        return self.engine.route(self.graph, low, high, start, self.anchor(low, high))


@dataclass(eq=False, kw_only=True)
class Context(Router):
    """A router for a network in its normal form."""

    form: NormalForm

    def unbounded(self) -> "Context":
        """The same, routing in Python's integers."""
        ends = (vectors.convert(nodes, compiled=False) for nodes in (self.graph.tails, self.graph.heads))
        graph, engine = Graph(self.graph.size, *ends), self.engine.unbounded()
        return Context(graph, engine, self.watch, self.outside, self.first_link, form=self.form)

    def penalty_problem(self, limits: FlowLimits, paying: Vector | None = None) -> CostProblem:
        """The least penalty as a min-cost flow problem. `paying` masks the arcs that count, if not all do."""
        form = self.form
        down, up = (price if paying is None else vectors.where(paying, price, 0) for price in (form.down, form.up))
        return penalty_problem(self.graph, form.lower, form.upper, limits, down, up)

    def marginal_prices(self, flow: Vector) -> tuple[Vector, Vector]:
        """What each arc's next unit of flow would add to the penalty, and what its last unit added."""
        form = self.form
        rising = vectors.where(flow >= form.upper, form.up, 0) - vectors.where(flow < form.lower, form.down, 0)
        falling = vectors.where(flow > form.upper, form.up, 0) - vectors.where(flow <= form.lower, form.down, 0)
        return rising, falling


def penalty_problem(
    graph: Graph, lower: Vector, upper: Vector, limits: FlowLimits, down: Vector, up: Vector
) -> CostProblem:
    """The paper's linear program (7-10), as a circulation with convex costs.

    `lower` and `upper` are its l and u, and `down` and `up` its prices d and e. By Lemma 1 the moves p and q are just
    how far the flow lies past a bound, so the penalty (10) depends on the flow alone: it falls at d up to l, is level
    up to u, and then rises at e. A bound that may not move, b = 0 in (8), has its limit at itself.
    `engines/reduction.py` makes the paper's three arcs of these three pieces.
    """
    low, high = (vectors.clip(bound, *limits) for bound in uncrossed(lower, upper))
    # Between crossed bounds both are broken at once.
    between = vectors.where(lower > upper, up - down, 0)
    return CostProblem(graph, (limits.floor, low, high, limits.ceiling), (-down, between, up))


def uncrossed(lower: Vector, upper: Vector) -> tuple[Vector, Vector]:
    """Crossed bounds swapped, so that they count as one fault and cause no others."""
    if not (lower > upper).any():
        return lower, upper
    return vectors.minimum(lower, upper), vectors.maximum(lower, upper)
