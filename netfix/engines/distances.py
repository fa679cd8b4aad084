"""Shortest distances with lengths of 0 or more."""

import heapq
from importlib.util import find_spec
from itertools import accumulate

from netfix.base import tuning, vectors
from netfix.base.vectors import Vector
from netfix.engines.problems import Graph

# Floats hold whole numbers exactly up to twice this.
_EXACT_IN_FLOATS = 2**52


def shortest_distances(graph: Graph, lengths: Vector, start: Vector) -> Vector:
    """For each node the least of its own start, and another's start plus a path from there."""
    useful = vectors.nonzero(lengths < start[graph.heads])
    useful = useful[vectors.order(graph.tails[useful])]
    tails, heads, lengths = graph.tails[useful], graph.heads[useful], lengths[useful]
    if not (start[tails] + lengths < start[heads]).any():
        return start
    firsts = [0, *accumulate(vectors.tally(tails, graph.size).tolist())]
    is_large = vectors.is_compiled(start) and len(useful) >= tuning.COMPILED_PATHS_ARCS
    if is_large and vectors.magnitude(start) < _EXACT_IN_FLOATS and find_spec("scipy"):
        return _by_scipy(firsts, heads, lengths, start)
    distance, ends, steps = start.tolist(), heads.tolist(), lengths.tolist()
    heap = [
        (distance[node], node) for node in set(tails[vectors.nonzero(start[tails] + lengths < start[heads])].tolist())
    ]
    heapq.heapify(heap)
    while heap:
        reached, node = heapq.heappop(heap)
        if reached == distance[node]:
            for arc in range(firsts[node], firsts[node + 1]):
                if reached + steps[arc] < distance[ends[arc]]:
                    distance[ends[arc]] = reached + steps[arc]
                    heapq.heappush(heap, (reached + steps[arc], ends[arc]))
    return vectors.like(start, distance)


def _by_scipy(firsts: list[int], heads: Vector, lengths: Vector, start: Vector) -> Vector:
    """From one more node, with an arc to every other as long as its start."""
    import numpy as np
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import dijkstra

    size = len(start)
    ends = np.concatenate([heads, np.arange(size)], dtype="int32")
    rows = np.array([*firsts, len(ends)], "int32")
    matrix = csr_array((np.concatenate([lengths, start], dtype=float), ends, rows), shape=(size + 1, size + 1))
    distances: Vector = dijkstra(matrix, indices=size)[:size].astype("int64")
    return distances
