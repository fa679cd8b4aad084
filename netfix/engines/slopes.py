"""Combines convex cost curves one pair at a time, and splits a flow among them again.

Parallel edges merge their slopes, and edges in series add them. The smaller curve is always worked into the larger,
so n combinations take O(n log^2 n).
"""

from dataclasses import dataclass
from typing import NamedTuple

from netfix.engines.staircase import Staircase

# Each is a slope and the amount of flow that has it.
SlopeRuns = list[tuple[int, int]]


@dataclass(slots=True, eq=False)
class Edge:
    """One arc, or several combined. Its flow and its tension count from tail to head."""

    tail: int
    head: int
    # Its least flow, where its curve starts.
    left: int
    # A single arc keeps its few pieces as a list.
    curve: Staircase | SlopeRuns
    flow: int = 0
    # The tensions that agree with its flow.
    least: int = 0
    most: int = 0

    def weight(self) -> int:
        """How much work has gone into its curve."""
        return self.curve.weight if isinstance(self.curve, Staircase) else 0

    def pieces(self, sign: int) -> tuple[int, SlopeRuns]:
        """Its least flow and its pieces, as seen along it (1) or against it (-1)."""
        steps = list(self.curve.steps()) if isinstance(self.curve, Staircase) else self.curve
        if sign > 0:
            return self.left, steps
        return -self.left - sum(run for _, run in steps), [(-slope, run) for slope, run in reversed(steps)]

    def staircase(self) -> Staircase:
        """Its curve in a form that can be changed, with flows counted from `left`."""
        if isinstance(self.curve, Staircase):
            return self.curve
        curve = Staircase()
        for slope, run in self.curve:
            curve.widen(slope, run)
        return curve


class Combination(NamedTuple):
    """Two edges as one. `whole` runs the way that `large` does, and `sign` is 1 if `small` does too."""

    whole: Edge
    large: Edge
    small: Edge
    sign: int
    # In series: the node between, and how much more `small` carries than `large`. In parallel: -1 and 0.
    node: int
    extra: int
    # In parallel: the position and length of each insertion into the large curve.
    insertions: list[tuple[int, int]]


class Combiner:
    """Keeps a list of its combinations, so that they can be undone."""

    def __init__(self, wall: int) -> None:
        """`wall` is steeper than any path, so no cheapest flow passes an edge's limits if it can help it."""
        self.wall = wall
        self.combinations: list[Combination] = []

    def in_parallel(self, large: Edge, small: Edge) -> Edge:
        """One edge for two with the same ends. It takes over the curve of `large`."""
        sign = 1 if small.tail == large.tail else -1
        curve = large.staircase()
        left, pieces = small.pieces(sign)
        insertions = [(curve.widen(slope, run), run) for slope, run in pieces]
        curve.weight += small.weight()
        whole = Edge(large.tail, large.head, large.left + left, curve)
        self.combinations.append(Combination(whole, large, small, sign, node=-1, extra=0, insertions=insertions))
        return whole

    def in_series(self, large: Edge, small: Edge, node: int, excess: int = 0) -> Edge:
        """One edge for the two at a node, whose excess leaves along `small`. It takes over the curve of `large`."""
        far_end, enters = small.tail + small.head - node, large.head == node
        sign, extra = 1 if (small.tail == node) == enters else -1, excess if enters else -excess
        curve = large.staircase()
        left, pieces = small.pieces(sign)
        at, slope = left - extra - large.left, pieces[0][0] - self.wall
        curve.tilt(slope)
        for rate, run in pieces:
            curve.bend(at, rate - slope)
            at, slope = at + run, rate
        curve.bend(at, self.wall)
        whole = Edge(large.tail, far_end, large.left, curve) if enters else Edge(far_end, large.head, large.left, curve)
        self.combinations.append(Combination(whole, large, small, sign, node=node, extra=extra, insertions=[]))
        return whole

    def split_flows(self) -> None:
        """Gives every edge its flow, from the flows of the edges that were not combined any further."""
        for whole, large, small, sign, node, extra, insertions in reversed(self.combinations):
            offset = whole.flow - whole.left
            for position, run in reversed(insertions):
                if offset > position:
                    offset = max(position, offset - run)
            large.flow = large.left + offset
            small.flow = sign * (whole.flow + extra if node >= 0 else whole.flow - large.flow)
