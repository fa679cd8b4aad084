"""What arcs connect."""

from collections.abc import Iterable

from netfix.base.vectors.arrays import np
from netfix.base.vectors.core import counting, maximum, minimum, nonzero
from netfix.base.vectors.kinds import Vector
from netfix.base.vectors.plain import Plain, spread


def components(size: int, tails: Vector, heads: Vector) -> Vector:
    """For each node, the lowest-numbered node that the arcs connect it to, directions ignored."""
    if not isinstance(tails, Plain):
        roots = counting(tails, size)
        while len(apart := nonzero(tails != heads)):
            tails, heads = tails[apart], heads[apart]
            np.minimum.at(np.asarray(roots), maximum(tails, heads), minimum(tails, heads))
            while ((jumped := roots[roots]) != roots).any():
                roots = jumped
            tails, heads = roots[tails], roots[heads]
        return roots
    parent = list(range(size))
    for a, b in zip(tails.items, spread(heads), strict=True):
        while parent[a] != a:
            parent[a] = parent[parent[a]]
            a = parent[a]
        while parent[b] != b:
            parent[b] = parent[parent[b]]
            b = parent[b]
        parent[max(a, b)] = min(a, b)
    for node in range(size):
        parent[node] = parent[parent[node]]
    return Plain(parent)


def reachable(size: int, arcs: Iterable[tuple[int, int]], seeds: list[int]) -> list[bool]:
    """For each node, whether the arcs lead to it from a seed."""
    seen = [False] * size
    if not seeds:
        return seen
    leaving: list[list[int]] = [[] for _ in range(size)]
    for tail, head in arcs:
        leaving[tail].append(head)
    for seed in seeds:
        seen[seed] = True
    queue = seeds.copy()
    for node in queue:
        for head in leaving[node]:
            if not seen[head]:
                seen[head] = True
                queue.append(head)
    return seen
