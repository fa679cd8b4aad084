"""The two problems that an engine solves, and their answers.

Signs: a node's balance is inflow minus outflow. An arc's tension is the potential of its head minus that of
its tail. A circulation is cheapest exactly when each tension is a slope of its arc's cost at its flow.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

from netfix.base import vectors
from netfix.base.vectors import Vector


@dataclass(eq=False)
class Graph:
    size: int
    tails: Vector
    heads: Vector

    def balance(self, flow: Vector) -> Vector:
        return vectors.sum_by(self.heads, flow, self.size) - vectors.sum_by(self.tails, flow, self.size)

    def degrees(self) -> Vector:
        return vectors.tally(self.tails, self.size) + vectors.tally(self.heads, self.size)

    def reversed(self) -> "Graph":
        return Graph(self.size, self.heads, self.tails)

    def residual(self, low: Vector, high: Vector, flow: Vector) -> "Graph":
        """The residual graph: an arc for each direction in which more flow could be sent."""
        ahead, back = vectors.nonzero(high > flow), vectors.nonzero(flow > low)
        tails = vectors.concat([self.tails[ahead], self.heads[back]])
        return Graph(self.size, tails, vectors.concat([self.heads[ahead], self.tails[back]]))

    def reachable(self, seeds: Vector) -> Vector:
        arcs = zip(self.tails.tolist(), self.heads.tolist(), strict=True)
        return vectors.like(self.tails, vectors.reachable(self.size, arcs, seeds.tolist())) != 0


class Routing(NamedTuple):
    """A flow within the bounds that leaves as little imbalance as possible away from one anchor node.

    The masks do not depend on which such flow was found.
    """

    flow: Vector
    # Nodes that unrouted excess can reach, and nodes that can reach an unmet deficit. Neither holds the anchor.
    surplus: Vector
    shortage: Vector

    @property
    def balanced(self) -> bool:
        return not (self.surplus.any() or self.shortage.any())


@dataclass(eq=False)
class CostProblem:
    """A circulation whose arcs have convex costs in three pieces: `slopes[k]` from `knots[k]` to `knots[k+1]`."""

    graph: Graph
    knots: tuple[Vector, Vector, Vector, Vector]
    slopes: tuple[Vector, Vector, Vector]

    @classmethod
    def linear(cls, graph: Graph, low: Vector, high: Vector, slope: Vector) -> "CostProblem":
        return cls(graph, (low, low, high, high), (slope, slope, slope))

    @property
    def is_free(self) -> Vector:
        """A mask of the arcs whose flow can vary."""
        return self.knots[0] < self.knots[3]

    def has_one_price(self) -> bool:
        """Whether all slopes but 0 have the same size, as they do where no penalties are stated."""
        price = max(map(vectors.magnitude, self.slopes))
        return not any(((slope != 0) & (abs(slope) != price)).any() for slope in self.slopes)

    def on(self, graph: Graph, arcs: Vector) -> "CostProblem":
        """The problem on some of the arcs, whose ends are those of `graph`."""
        a, b, c, d = self.knots
        p, q, r = self.slopes
        return CostProblem(graph, (a[arcs], b[arcs], c[arcs], d[arcs]), (p[arcs], q[arcs], r[arcs]))

    def marginal_slopes(self, flow: Vector) -> tuple[Vector, Vector]:
        """What each arc's next unit of flow would cost, and what its last unit did."""
        last_unit, next_unit = self.slopes[0], self.slopes[2]
        for piece in (1, 2):
            last_unit = vectors.where(flow > self.knots[piece], self.slopes[piece], last_unit)
            next_unit = vectors.where(flow < self.knots[3 - piece], self.slopes[2 - piece], next_unit)
        return next_unit, last_unit

    def best_flows(self, potentials: Vector) -> tuple[Vector, Vector]:
        """For each arc, the least and the most flow that agree with the potentials."""
        tension = potentials[self.graph.heads] - potentials[self.graph.tails]
        least = most = self.knots[0]
        for slope, knot in zip(self.slopes, self.knots[1:], strict=True):
            least = vectors.where(tension > slope, knot, least)
            most = vectors.where(tension >= slope, knot, most)
        return least, most


class Optimum(NamedTuple):
    flow: Vector
    potentials: Vector


Solver = Callable[[CostProblem], Optimum | None]


class Engine(Protocol):
    """Solves both problems, and says what else it can do."""

    # As results give it.
    name: str
    # A tree engine does not, so it cannot solve a contracted network.
    takes_cycles: bool
    # Whether it is quicker on a large network if that is folded first.
    gains_by_folding: bool
    # If not, numbers past 64 bits must be scaled for it.
    takes_any_integers: bool

    @property
    def solvers(self) -> Sequence[Solver]:
        """Min-cost flow solvers that are worth racing. Each returns the largest optimal potentials up to 0."""

    def unbounded(self) -> "Engine":
        """An engine for the same graphs that takes any integers."""

    def route(self, graph: Graph, low: Vector, high: Vector, start: Vector, anchor: int) -> Routing:
        """Improve `start`, a flow within low..high, by max-flow."""

    def reachable(self, graph: Graph, seeds: Vector) -> Vector:
        """A mask of the nodes to which the arcs lead from the seeds."""

    def min_cost(self, problem: CostProblem) -> Optimum | None:
        """A cheapest circulation and its potentials, or None if no circulation exists."""
