"""Recognises a graph that is a forest once one hub node is taken out."""

from dataclasses import dataclass


@dataclass
class Forest:
    """The arcs of a forest, each as (arc, node, sign): sign times the arc's flow leaves `node`."""

    # Children before parents, as (child, the arc from its parent).
    branches: list[tuple[int, tuple[int, int, int]]]
    # The arcs between a node and the hub.
    spokes: list[tuple[int, int, int]]


def find_forest(size: int, tails: list[int], heads: list[int], arcs: list[int], hub: int) -> Forest | None:
    """Peel leaves off the given arcs; None if a cycle that avoids the hub is left."""
    degree = [0] * size
    # The exclusive or of a node's remaining arcs is its last arc once it has become a leaf.
    last_arc = [0] * size
    spokes = []
    inner = 0
    for arc in arcs:
        tail, head = tails[arc], heads[arc]
        if tail == head:
            continue
        if head == hub:
            spokes.append((arc, tail, 1))
        elif tail == hub:
            spokes.append((arc, head, -1))
        else:
            inner += 1
            degree[tail] += 1
            degree[head] += 1
            last_arc[tail] ^= arc
            last_arc[head] ^= arc
    branches = []
    leaves = [node for node in range(size) if degree[node] == 1]
    while leaves:
        child = leaves.pop()
        if degree[child] != 1:
            continue
        arc = last_arc[child]
        parent, sign = (tails[arc], 1) if heads[arc] == child else (heads[arc], -1)
        branches.append((child, (arc, parent, sign)))
        degree[child] = 0
        degree[parent] -= 1
        last_arc[parent] ^= arc
        if degree[parent] == 1:
            leaves.append(parent)
    return Forest(branches, spokes) if len(branches) == inner else None
