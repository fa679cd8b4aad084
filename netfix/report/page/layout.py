"""Lays a directed graph out in layers along its flow.

Every arc passes through a slot of its own in each layer that it crosses, and its label sits in one of them,
so no box can cover another.
"""

from dataclasses import dataclass, field
from itertools import pairwise

Point = tuple[float, float]
Size = tuple[float, float]

ARROWHEAD = 14
_BETWEEN_LAYERS, _BETWEEN_SLOTS, _MARGIN = 30.0, 12.0, 18.0


@dataclass(eq=False)
class _Slot:
    """Measured along the flow and across it, whichever way the drawing runs."""

    layer: int
    along: float = 0
    across: float = 0
    centre: float = 0
    before: list["_Slot"] = field(default_factory=list)
    after: list["_Slot"] = field(default_factory=list)


@dataclass
class Placement:
    size: Size
    is_sideways: bool
    nodes: list[Point]
    labels: list[Point]
    # From tail to head. Points pair up: each pair is a straight run, and a curve joins it to the next pair.
    routes: list[list[Point]]


def lay_out(nodes: list[Size], arcs: list[tuple[int, int, Size]], is_sideways: bool) -> Placement:
    def turned(size: Size) -> Size:
        return size if is_sideways else (size[1], size[0])

    ranks = _ranks(len(nodes), [(tail, head) for tail, head, _ in arcs])
    slots = [_Slot(2 * rank, *turned(size)) for rank, size in zip(ranks, nodes, strict=True)]
    chains, labels = [], []
    for tail, head, size in arcs:
        first, last = sorted((slots[tail], slots[head]), key=lambda slot: slot.layer)
        inner = [_Slot(layer) for layer in range(first.layer + 1, max(last.layer, first.layer + 2))]
        labels.append(inner[len(inner) // 4 * 2])
        labels[-1].along, labels[-1].across = turned(size)
        chain = [first, *inner, last]
        for earlier, later in pairwise(chain[:-1] if tail == head else chain):
            earlier.after.append(later)
            later.before.append(earlier)
        chains.append(chain)
    layers: list[list[_Slot]] = [[] for _ in range(2 * max(ranks) + 2)]
    for slot in [*slots, *(slot for chain in chains for slot in chain[1:-1])]:
        layers[slot.layer].append(slot)
    layers = [layer for layer in layers if layer]
    breadth = _arrange(layers)

    bands, reached = [], _MARGIN
    for layer in layers:
        bands.append((reached, reached + max(slot.along for slot in layer)))
        reached = bands[-1][1] + _BETWEEN_LAYERS + min(2.0 * len(layer), 40)

    def point(along: float, across: float) -> Point:
        return (along, across) if is_sideways else (across, along)

    def middle(slot: _Slot) -> Point:
        return point(sum(bands[slot.layer]) / 2, slot.centre)

    routes = []
    for (tail, head, _), chain in zip(arcs, chains, strict=True):
        first, last = chain[0], chain[-1]
        leave = _port(first, first.after, chain[1])
        route = [point(sum(bands[first.layer]) / 2 + first.along / 2, leave), point(bands[first.layer][1], leave)]
        if tail == head:
            edge, back = bands[chain[1].layer][0], leave + 7
            route += [point(edge, chain[1].centre)] * 2 + [point(bands[first.layer][1] + 8, back)]
            routes.append([*route, point(sum(bands[first.layer]) / 2 + first.along / 2, back)])
            continue
        route += [point(end, slot.centre) for slot in chain[1:-1] for end in bands[slot.layer]]
        enter = _port(last, last.before, chain[-2])
        route += [point(bands[last.layer][0], enter), point(sum(bands[last.layer]) / 2 - last.along / 2, enter)]
        routes.append(route if first is slots[tail] else list(reversed(route)))
    return Placement(
        point(bands[-1][1] + _MARGIN, breadth), is_sideways, list(map(middle, slots)), list(map(middle, labels)), routes
    )


def _port(node: _Slot, neighbours: list[_Slot], own: _Slot) -> float:
    """Arcs meet a node side by side, in the order in which they arrive."""
    index = sorted(neighbours, key=lambda slot: slot.centre).index(own)
    step = min(ARROWHEAD, (node.across - ARROWHEAD) / len(neighbours))
    return node.centre + (index - (len(neighbours) - 1) / 2) * step


def _ranks(size: int, arcs: list[tuple[int, int]]) -> list[int]:
    """Longest paths, with the arcs that close a cycle turned round."""
    leaving: list[list[int]] = [[] for _ in range(size)]
    for tail, head in arcs:
        leaving[tail].append(head)
    entered = {head for tail, head in arcs if tail != head}
    finished: list[int] = []
    seen: set[int] = set()
    for start in sorted(range(size), key=entered.__contains__):
        stack = [] if start in seen else [(start, iter(leaving[start]))]
        seen.add(start)
        while stack:
            following = next((head for head in stack[-1][1] if head not in seen), None)
            if following is None:
                finished.append(stack.pop()[0])
            else:
                seen.add(following)
                stack.append((following, iter(leaving[following])))
    position = {node: index for index, node in enumerate(reversed(finished))}
    forward = sorted(
        (sorted(arc, key=position.__getitem__) for arc in arcs if arc[0] != arc[1]), key=lambda arc: position[arc[0]]
    )
    ranks = [0] * size
    for tail, head in forward:
        ranks[head] = max(ranks[head], ranks[tail] + 1)
    # A source sits just before the first node that it feeds.
    for node in set(range(size)) - {head for _, head in forward}:
        ranks[node] = min((ranks[head] - 1 for tail, head in forward if tail == node), default=0)
    return ranks


def _arrange(layers: list[list[_Slot]]) -> float:
    """Sweep back and forth, moving each slot towards its neighbours. Returns the breadth of the drawing."""
    for layer in layers:
        _spread(layer, [0.0] * len(layer))
    for sweep in range(24):
        is_backward = sweep % 2 == 1
        ordered = layers[::-1] if is_backward else layers
        for layer in ordered:
            wishes = {}
            for slot in layer:
                near = slot.after if is_backward else slot.before
                if sweep >= 16:
                    near = slot.before + slot.after
                wishes[slot] = sum(other.centre for other in near) / len(near) if near else slot.centre
            layer.sort(key=wishes.__getitem__)
            _spread(layer, [wishes[slot] for slot in layer])
    slots = [slot for layer in layers for slot in layer]
    shift = _MARGIN - min(slot.centre - slot.across / 2 for slot in slots)
    for slot in slots:
        slot.centre += shift
    return max(slot.centre + slot.across / 2 for slot in slots) + _MARGIN


def _spread(layer: list[_Slot], wishes: list[float]) -> None:
    """As near the wishes as the order and the sizes allow: neighbours that collide move as one block."""
    offsets, reached = [], 0.0
    for slot in layer:
        offsets.append(reached + slot.across / 2)
        reached += slot.across + _BETWEEN_SLOTS
    blocks: list[tuple[float, int]] = []
    for wish, offset in zip(wishes, offsets, strict=True):
        total, count = wish - offset, 1
        while blocks and blocks[-1][0] / blocks[-1][1] > total / count:
            earlier = blocks.pop()
            total, count = total + earlier[0], count + earlier[1]
        blocks.append((total, count))
    starts = [total / count for total, count in blocks for _ in range(count)]
    for slot, start, offset in zip(layer, starts, offsets, strict=True):
        slot.centre = start + offset
