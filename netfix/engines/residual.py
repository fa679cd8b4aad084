"""Searches in a residual graph, for solvers that return a flow and nothing else."""

from collections import deque
from collections.abc import Iterable

from netfix.base.errors import SelfCheckError


def potentials_of(size: int, arcs: Iterable[tuple[int, int, int, int, int]]) -> list[int]:
    """Shortest distances in the residual graph of a cheapest flow; arcs are (tail, head, room, cost, flow)."""
    leaving: list[list[tuple[int, int]]] = [[] for _ in range(size)]
    for tail, head, room, cost, flow in arcs:
        if flow < room:
            leaving[tail].append((head, cost))
        if flow:
            leaving[head].append((tail, -cost))
    distance, steps, parent = [0] * size, [0] * size, [size] * size
    queued = [True] * size + [False]
    queue = deque(range(size))
    while queue:
        node = queue.popleft()
        queued[node] = False
        if queued[parent[node]] and distance[parent[node]] < 0 and _will_improve(node, parent, distance, leaving):
            continue
        for head, cost in leaving[node]:
            if distance[node] + cost < distance[head]:
                distance[head], parent[head], steps[head] = distance[node] + cost, node, steps[node] + 1
                if steps[head] > size:
                    raise SelfCheckError("the solver's flow is not the cheapest")
                if not queued[head]:
                    queued[head] = True
                    queue.append(head)
    return distance


def _will_improve(node: int, parent: list[int], distance: list[int], leaving: list[list[tuple[int, int]]]) -> bool:
    """Whether the node's waiting parent will lower it again. Skipping such nodes keeps long chains linear."""
    above = parent[node]
    arcs = leaving[above]
    return len(arcs) < 32 and any(head == node and distance[above] + cost < distance[node] for head, cost in arcs)
