"""The two problems that an engine solves, and their answers.

Signs: a node's balance is inflow minus outflow. An arc's tension is the potential of its head minus that of
its tail. A circulation is cheapest exactly when each tension is a slope of its arc's cost at its flow.
"""

from dataclasses import dataclass
from typing import NamedTuple, Protocol

from netfix import vectors
from netfix.vectors import Vector


@dataclass(eq=False)
class Graph:
    size: int
    tails: Vector
    heads: Vector

    def balance(self, flow: Vector) -> Vector:
        return vectors.sum_by(self.heads, flow, self.size) - vectors.sum_by(self.tails, flow, self.size)


class Routing(NamedTuple):
    """A flow within the bounds that leaves as little imbalance as possible away from one anchor node.

    The masks do not depend on which such flow was found.
    """

    flow: Vector
    # Nodes that unrouted excess can reach, and nodes that can reach an unmet deficit. Neither holds the anchor.
    surplus: Vector
    shortage: Vector
    # The far side of each: what the anchor or an excess can reach, and what can reach the anchor or a deficit.
    # Either may be left empty when its counterpart is empty, or too small a part of the network to need it.
    beyond_shortage: Vector
    beyond_surplus: Vector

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

    def on(self, graph: Graph, arcs: Vector) -> "CostProblem":
        (a, b, c, d), (p, q, r) = self.knots, self.slopes
        return CostProblem(graph, (a[arcs], b[arcs], c[arcs], d[arcs]), (p[arcs], q[arcs], r[arcs]))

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


class Engine(Protocol):
    name: str

    def route(self, graph: Graph, low: Vector, high: Vector, start: Vector, anchor: int) -> Routing:
        """Improve `start`, a flow within low..high, by max-flow."""

    def min_cost(self, problem: CostProblem, well_mixed: bool = False) -> Optimum | None:
        """None if no circulation exists. `well_mixed` says that every node is a few arcs from every other."""
