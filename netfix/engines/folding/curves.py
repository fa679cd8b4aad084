"""Many convex cost curves, kept in columns."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from netfix.base import vectors
from netfix.base.vectors import Vector
from netfix.base.vectors.groups import Grouping
from netfix.engines.problems import CostProblem, Graph


@dataclass(eq=False)
class Curves(Grouping):
    """The cost curves of edges, each of which is one arc or several folded. Flows count from tail to head."""

    tails: Vector
    heads: Vector
    # Its least flow, and how many pieces follow.
    left: Vector
    counts: Vector
    # The pieces, edge by edge and in order of slope.
    slopes: Vector
    runs: Vector

    @classmethod
    def of(cls, problem: CostProblem) -> "Curves":
        """The curves of a problem's arcs. No potentials bear on a loop, so it keeps only its cheapest flow."""
        graph, knots = problem.graph, problem.knots
        proper = graph.tails != graph.heads
        having = [vectors.nonzero((start < end) & proper) for start, end in pairwise(knots)]
        counts = vectors.tally(vectors.concat(having), len(proper))
        places, size = vectors.sums_before(counts), sum(map(len, having))
        slopes, runs = vectors.full(counts, size, 0), vectors.full(counts, size, 0)
        for arcs, (start, end), slope in zip(having, pairwise(knots), problem.slopes, strict=True):
            at = places[arcs]
            slopes[at], runs[at], places[arcs] = slope[arcs], end[arcs] - start[arcs], at + 1
        left, loops = knots[0].copy(), vectors.nonzero(~proper)
        level = Graph(1, loops * 0, loops * 0)
        left[loops] = vectors.nearest_zero(*problem.on(level, loops).best_flows(vectors.full(loops, 1, 0)))
        return cls(graph.tails, graph.heads, left, counts, slopes, runs)

    @classmethod
    def joined(cls, *parts: "Curves") -> "Curves":
        columns = ((part.tails, part.heads, part.left, part.counts, part.slopes, part.runs) for part in parts)
        return cls(*map(vectors.concat, zip(*columns, strict=True)))

    @cached_property
    def right(self) -> Vector:
        return self.left + self.sum(self.runs)

    @cached_property
    def starts(self) -> Vector:
        """The flow at which each piece begins."""
        return self.left[self.owners] + self.sums_before(self.runs)

    def take(self, edges: Vector, tails: Vector | None = None) -> "Curves":
        """Some edges, turned round where that gives them these tails."""
        own, other, counts = self.tails[edges], self.heads[edges], self.counts[edges]
        firsts = self.firsts[edges]
        pieces = vectors.ranges(firsts, counts)
        if tails is None:
            return Curves(own, other, self.left[edges], counts, self.slopes[pieces], self.runs[pieces])
        turned, owners = own != tails, vectors.repeated(counts)
        sign = vectors.where(turned, -1, 1)[owners]
        pieces = vectors.where(turned, firsts * 2 + counts - 1, 0)[owners] + pieces * sign
        left = vectors.where(turned, -self.right[edges], self.left[edges])
        return Curves(tails, own + other - tails, left, counts, self.slopes[pieces] * sign, self.runs[pieces])

    def best_flows(self, tension: Vector) -> tuple[Vector, Vector]:
        """For each edge, the least and the most flow that agree with its tension."""
        tension = tension[self.owners]
        least, most = (
            self.left + self.sum(vectors.where(is_full, self.runs, 0))
            for is_full in (self.slopes < tension, self.slopes <= tension)
        )
        return least, most

    def tensions(self, flow: Vector, far: int) -> tuple[Vector, Vector]:
        """For each edge, the least and the most tension that agree with its flow. `far` stands for no limit."""
        flow, padded = flow[self.owners], vectors.concat([self.slopes, vectors.full(self.slopes, 1, 0)])
        begun, ended = self.count(self.starts < flow), self.count(self.starts + self.runs <= flow)
        least = vectors.where(begun > 0, padded[self.firsts + begun - 1], -far)
        return least, vectors.where(ended < self.counts, padded[self.firsts + ended], far)


@dataclass(eq=False)
class CurveProblem:
    """A min-cost flow problem on curves."""

    curves: Curves
    # What each node must pass on along the edges.
    excess: Vector

    @classmethod
    def of(cls, problem: CostProblem) -> "CurveProblem":
        return cls(Curves.of(problem), vectors.full(problem.graph.tails, problem.graph.size, 0))

    @property
    def graph(self) -> Graph:
        return Graph(len(self.excess), self.curves.tails, self.curves.heads)

    @cached_property
    def _base(self) -> Vector:
        return vectors.nearest_zero(*self.curves.best_flows(vectors.full(self.excess, len(self.curves), 0)))

    def flows(self, solved: Vector) -> Vector:
        """The flows on the edges, from a flow that solves `as_problem`."""
        return self._base + self.curves.sum(solved[: len(self.curves.runs)])

    def as_problem(self) -> CostProblem:
        """The same problem as a circulation: each piece is an arc, and one more node hands out the excesses."""
        curves, size = self.curves, len(self.excess)
        base = self._base
        low = -vectors.clip(base[curves.owners] - curves.starts, 0, curves.runs)
        excess = self.excess + self.graph.balance(base)
        nodes = vectors.nonzero(excess)
        graph = Graph(
            size + 1,
            vectors.concat([curves.tails[curves.owners], vectors.full(nodes, len(nodes), size)]),
            vectors.concat([curves.heads[curves.owners], nodes]),
        )
        low, high = (vectors.concat([bound, excess[nodes]]) for bound in (low, low + curves.runs))
        return CostProblem.linear(graph, low, high, vectors.concat([curves.slopes, vectors.full(nodes, len(nodes), 0)]))
