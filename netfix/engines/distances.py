"""Shortest distances with lengths of 0 or more."""

import heapq

from netfix.base import tuning, vectors
from netfix.base.vectors import Vector
from netfix.base.vectors.groups import Groups
from netfix.engines.problems import Graph


def shortest_distances(graph: Graph, lengths: Vector, start: Vector) -> Vector:
    """For each node the least of its own start, which is 0 or more, and another's start plus a path from there."""
    useful = vectors.nonzero(lengths < start[graph.heads])
    leaving = Groups.by_owner(useful, graph.tails[useful], graph.size)
    heads = graph.heads[leaving.items]
    lengths = lengths[leaving.items]
    distance = start.copy()
    # Sweeps over the arcs of all lowered nodes are quick while paths have few arcs. Dijkstra's method ends the rest.
    lowered = vectors.nonzero(leaving.counts)
    budget = tuning.PATH_SWEEPS * len(useful) if vectors.is_compiled(start) else 0
    while len(lowered) and budget > 0:
        counts = leaving.counts[lowered]
        arcs = vectors.ranges(leaving.firsts[lowered], counts)
        offers = distance[lowered][vectors.repeated(counts)] + lengths[arcs]
        better = vectors.nonzero(offers < distance[heads[arcs]])
        ends = heads[arcs[better]]
        vectors.lower_at(distance, ends, offers[better])
        lowered = vectors.unique(ends)
        budget -= len(arcs) + tuning.SWEEP_ARCS
    if not len(lowered):
        return distance
    return vectors.like(
        start, _dijkstra(leaving, heads.tolist(), lengths.tolist(), distance.tolist(), lowered.tolist())
    )


def _dijkstra(
    leaving: Groups, heads: list[int], lengths: list[int], distance: list[int], seeds: list[int]
) -> list[int]:
    firsts, heap = [*leaving.firsts.tolist(), len(heads)], [(distance[node], node) for node in seeds]
    heapq.heapify(heap)
    while heap:
        reached, node = heapq.heappop(heap)
        if reached == distance[node]:
            for arc in range(firsts[node], firsts[node + 1]):
                if reached + lengths[arc] < distance[heads[arc]]:
                    distance[heads[arc]] = reached + lengths[arc]
                    heapq.heappush(heap, (reached + lengths[arc], heads[arc]))
    return distance
