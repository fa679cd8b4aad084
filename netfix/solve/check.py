"""The max-flow check, and the choice of which violated sets to tell."""

from dataclasses import dataclass

from netfix import vectors
from netfix.engines.problems import Routing
from netfix.results import Cut, Kind
from netfix.solve.context import Context, uncrossed
from netfix.solve.cuts import Violation, crossed_arcs, violated_parts
from netfix.vectors import Vector


@dataclass(eq=False)
class Check:
    routing: Routing
    shortfall: int
    # A set whose gap is all that the max-flow left unrouted.
    cut: Cut | None


def check_bounds(context: Context, lower: Vector, upper: Vector, start: Vector = None) -> Check:
    low, high = uncrossed(lower, upper)
    routing = context.route(low, high, start)
    crossing = vectors.total(vectors.maximum(lower - upper, 0)) if low is not lower else 0
    if routing.balanced:
        return Check(routing, crossing, None)
    balance = context.graph.balance(routing.flow)
    unrouted = vectors.total(vectors.maximum(balance, 0))
    short = -vectors.total(balance[vectors.nonzero(routing.shortage)]) == unrouted
    kind: Kind = "shortage" if short else "surplus"
    inside = routing.shortage if short else routing.surplus
    if 2 * vectors.count(inside) > len(inside):
        kind, inside = "surplus" if short else "shortage", ~inside
    return Check(routing, crossing + unrouted, Cut(kind, vectors.nonzero(inside).tolist()))


def independent_faults(context: Context, lower: Vector, upper: Vector, routing: Routing) -> list[Violation]:
    """Every fault once, each from the side with fewer nodes."""
    shortages = _from_smaller_side(context, lower, upper, routing.shortage, routing.beyond_shortage, "shortage")
    surpluses = _from_smaller_side(context, lower, upper, routing.surplus, routing.beyond_surplus, "surplus")
    return crossed_arcs(lower, upper) + _told_once(context, shortages, surpluses)


def _from_smaller_side(
    context: Context, lower: Vector, upper: Vector, inside: Vector, beyond: Vector, kind: Kind
) -> list[Violation]:
    if not inside.any():
        return []
    graph = context.graph
    if vectors.count(beyond) >= vectors.count(inside) or beyond[context.form.circulation.outside]:
        return violated_parts(graph, lower, upper, inside, kind)
    mirrored = violated_parts(graph, lower, upper, beyond, "surplus" if kind == "shortage" else "shortage")
    # Finding the parts of a large set is slow, and its largest part is surely the larger when it is this big.
    if mirrored and 50 * vectors.count(beyond) < vectors.count(inside) and _one_piece(context, inside):
        return mirrored
    parts = violated_parts(graph, lower, upper, inside, kind)
    return mirrored if mirrored and _largest(mirrored) < _largest(parts) else parts


def _one_piece(context: Context, inside: Vector) -> bool:
    """Whether the set holds most of the arcs, as it does when it is the network at large."""
    graph = context.graph
    return 2 * vectors.count(inside[graph.tails] & inside[graph.heads]) > len(graph.tails)


def _largest(parts: list[Violation]) -> int:
    return max(len(part.members) for part in parts)


def _told_once(context: Context, first: list[Violation], second: list[Violation]) -> list[Violation]:
    """Where sets from the two lists describe one fault, keep one list's."""
    if not first or not second:
        return first + second
    graph, parts = context.graph, first + second
    part_of = vectors.full(graph.tails, graph.size, -1)
    pairs: list[tuple[int, int]] = []
    for index, part in enumerate(parts):
        if index >= len(first):
            pairs += [(earlier, index) for earlier in set(part_of[part.members].tolist()) - {-1}]
        part_of[part.members] = index
    overlapping = {pair for pair in set(pairs) if parts[pair[0]].kind == parts[pair[1]].kind}
    # A set found again inside a mirrored one is simply part of it.
    swallowed = {min(pair, key=lambda index: len(parts[index].members)) for pair in overlapping}
    pairs = list(set(pairs) - overlapping) + _facing(context, parts, part_of)
    ends = (vectors.make((pair[end] for pair in pairs), compiled=False) for end in (0, 1))
    clusters: dict[int, dict[str, list[Violation]]] = {}
    for index, root in enumerate(vectors.components(len(parts), *ends).tolist()):
        if index not in swallowed:
            clusters.setdefault(root, {}).setdefault(parts[index].kind, []).append(parts[index])
    return [part for sides in clusters.values() for part in min(sides.values(), key=_preference)]


def _preference(side: list[Violation]) -> tuple[int, int, int]:
    """The side that accounts for the whole gap, then the one with smaller sets, then the more detailed one."""
    return -sum(part.gap for part in side), _largest(side), -len(side)


def _facing(context: Context, parts: list[Violation], part_of: Vector) -> list[tuple[int, int]]:
    """Pairs of a surplus and a shortage that share an arc, or have nothing but transit nodes between them."""
    graph, outside = context.graph, context.form.circulation.outside
    is_short = vectors.like(part_of, [*(part.kind == "shortage" for part in parts), False])
    at_tail, at_head = part_of[graph.tails], part_of[graph.heads]
    shared = vectors.nonzero((at_tail >= 0) & (at_head >= 0) & (is_short[at_tail] != is_short[at_head]))
    pairs = list(set(zip(at_tail[shared].tolist(), at_head[shared].tolist(), strict=True)))
    if pairs and len(graph.tails) > 100_000:
        return pairs

    gaps = {kind: {part.gap for part in parts if part.kind == kind} for kind in ("shortage", "surplus")}
    has_outside = (graph.tails == outside).any() or (graph.heads == outside).any()
    # Without supplies and demands every node is a transit node, and only equal gaps hint at one fault.
    if not has_outside and not gaps["shortage"] & gaps["surplus"]:
        return pairs
    between = vectors.nonzero((at_tail < 0) & (at_head < 0))
    region = vectors.components(graph.size, graph.tails[between], graph.heads[between])
    neighbours: dict[tuple[int, int], set[int]] = {}
    for own, other, far_ends in ((at_tail, at_head, graph.heads), (at_head, at_tail, graph.tails)):
        arcs = vectors.nonzero((own >= 0) & (other < 0) & (region[far_ends] != region[outside]))
        for index, place in zip(own[arcs].tolist(), region[far_ends[arcs]].tolist(), strict=True):
            neighbours.setdefault((place, 0 if has_outside else parts[index].gap), set()).add(index)
    for group in neighbours.values():
        if len({parts[index].kind for index in group}) > 1:
            first = min(group)
            pairs += [(first, index) for index in group]
    return pairs
