"""Routes a circulation in any graph, by the textbook's max-flow that solver libraries offer."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import NamedTuple

from netfix.base import tuning, vectors
from netfix.base.vectors import Vector
from netfix.engines.problems import Graph, Routing


class MaxFlow(NamedTuple):
    flow: Vector
    # Each is a search, so it runs only if asked for.
    source_side: Callable[[], Vector]
    sink_side: Callable[[], Vector]


class GeneralEngine(ABC):
    """An engine for any graph, which routes by a library's max-flow."""

    takes_cycles = gains_by_folding = True

    @abstractmethod
    def max_flow(self, graph: Graph, room: Vector, from_sink: bool) -> MaxFlow:
        """A max-flow from the last node but one to the last. `from_sink` hints where the search had best start."""

    def reachable(self, graph: Graph, seeds: Vector) -> Vector:
        return graph.reachable(seeds)

    def route(self, graph: Graph, low: Vector, high: Vector, start: Vector, anchor: int) -> Routing:
        # Two passes: meet deficits from any excess or from the anchor, then drain what is left to the anchor.
        # Merging the anchor into a terminal also spares push-relabel its slowest case, a hub.
        flow, shortage = self._pass(graph, low, high, start, anchor, anchor_gives=True)
        if 4 * vectors.count(shortage) > graph.size:
            # Nothing can enter the shortage, so the second pass need not look inside it.
            high = vectors.where(shortage[graph.tails], flow, high)
            low = vectors.where(shortage[graph.heads], flow, low)
        flow, surplus = self._pass(graph, low, high, flow, anchor, anchor_gives=False)
        return Routing(flow, surplus, shortage)

    def _pass(
        self, graph: Graph, low: Vector, high: Vector, flow: Vector, anchor: int, anchor_gives: bool
    ) -> tuple[Vector, Vector]:
        """The improved flow, and the nodes that are stuck with an imbalance."""
        balance = graph.balance(flow)
        balance[anchor] = 0
        seeds = balance < 0 if anchor_gives else balance > 0
        if not seeds.any():
            return flow, seeds
        flow = flow.copy()
        # The fewer seeds are left, the further the next look can go.
        while nearby := _neighbourhood(graph, seeds, anchor):
            nodes, arcs = nearby
            part = Graph(graph.size, graph.tails[arcs], graph.heads[arcs])
            before = flow[arcs]
            after, stuck = self._push(part, low[arcs], high[arcs], before, balance, anchor, anchor_gives)
            flow[arcs] = after
            # Stuck nodes whose arcs were all in the part are stuck in the whole network too.
            if not (stuck & ~nodes).any():
                return flow, stuck
            balance = balance + part.balance(after - before)
            balance[anchor] = 0
            seeds, count = seeds & (balance != 0), vectors.count(seeds)
            if 2 * vectors.count(seeds) > count:
                break
        return self._push(graph, low, high, flow, balance, anchor, anchor_gives)

    def _push(
        self, graph: Graph, low: Vector, high: Vector, flow: Vector, balance: Vector, anchor: int, anchor_gives: bool
    ) -> tuple[Vector, Vector]:
        """One max-flow in the residual graph."""
        gives, takes = vectors.nonzero(balance > 0), vectors.nonzero(balance < 0)
        if not anchor_gives:
            takes = takes[:0]
        wanted = vectors.total(abs(balance[takes if anchor_gives else gives]))
        if vectors.is_compiled(flow) and not vectors.is_wide(flow) and wanted > vectors.SAFE:
            raise vectors.TooLargeError
        source, sink = graph.size, graph.size + 1
        ahead, back = vectors.nonzero(high > flow), vectors.nonzero(flow > low)
        ends = (graph.tails[ahead], graph.heads[back]), (graph.heads[ahead], graph.tails[back])
        tails = vectors.concat([*ends[0], vectors.full(flow, len(gives), source), takes])
        heads = vectors.concat([*ends[1], gives, vectors.full(flow, len(takes), sink)])
        for nodes in (tails, heads):
            nodes[vectors.nonzero(nodes == anchor)] = source if anchor_gives else sink
        room = vectors.concat([(high - flow)[ahead], (flow - low)[back], balance[gives], -balance[takes]])
        from_sink = anchor_gives and not is_overloaded(graph, low, high, anchor)
        found = self.max_flow(Graph(graph.size + 2, tails, heads), vectors.minimum(room, wanted + 1), from_sink)
        flow = flow.copy()
        flow[ahead] = flow[ahead] + found.flow[: len(ahead)]
        flow[back] = flow[back] - found.flow[len(ahead) : len(ahead) + len(back)]
        stuck = found.sink_side() if anchor_gives else found.source_side()
        return flow, stuck[: graph.size]


def _neighbourhood(graph: Graph, seeds: Vector, anchor: int) -> tuple[Vector, Vector] | None:
    """A mask of the nodes near the seeds, and all their arcs; None if the seeds are not a small part."""
    if graph.size > tuning.NEARBY_LARGE_NODES and vectors.count(seeds) > tuning.NEARBY_SEEDS * graph.size:
        return None
    found, nodes = None, seeds
    for _ in range(tuning.NEARBY_ARCS):
        if vectors.count(nodes) > tuning.NEARBY_SHARE * graph.size:
            break
        found = nodes, vectors.nonzero(nodes[graph.tails] | nodes[graph.heads])
        nodes = nodes | vectors.mask(vectors.concat([graph.tails[found[1]], graph.heads[found[1]]]), graph.size)
        nodes[anchor] = False
    return found


def is_overloaded(graph: Graph, low: Vector, high: Vector, anchor: int) -> bool:
    """Whether the anchor alone cannot pass on what must reach it, so that much of a max-flow will get stuck."""
    arriving, leaving = vectors.nonzero(graph.heads == anchor), vectors.nonzero(graph.tails == anchor)
    return vectors.total(low[arriving]) > vectors.total(high[leaving])
