"""Chooses which violated sets to tell: each fault once, independent ones apart, and enough to cover the shortfall.

The shortages alone, or the surpluses alone, add up to what the max-flow left unrouted. Sets that describe one fault
form a cluster, and each cluster keeps the side with the larger sum, so the sets that are told cover it too.
"""

from netfix.base import vectors
from netfix.base.vectors import Vector
from netfix.engines.problems import Routing
from netfix.solve.context import Context, uncrossed
from netfix.solve.cuts import Violation, crossed_arcs, violated_parts

Cluster = list[Violation]


def independent_faults(context: Context, lower: Vector, upper: Vector, routing: Routing) -> list[Violation]:
    crossed = crossed_arcs(lower, upper)
    if routing.balanced:
        return crossed
    graph, (low, high) = context.graph, uncrossed(lower, upper)
    # An arc whose flow cannot vary ties nothing together.
    joining = low < high
    shortages = violated_parts(graph, lower, upper, routing.shortage, "shortage", joining)
    surpluses = violated_parts(graph, lower, upper, routing.surplus, "surplus", joining)
    anchor, outside = context.anchor(low, high), context.form.circulation.outside
    held = 0 if anchor == outside else int(graph.balance(routing.flow)[anchor])
    # The kind with the smaller sum is not needed for the cover. If such a set is most of the network, it is only
    # a wider place on the route of the main fault, seen from behind.
    lesser = "surplus" if held > 0 else "shortage" if held < 0 else None
    kept = [part for part in shortages + surpluses if part.kind != lesser or 2 * len(part.members) < graph.size]
    told = _tell(_clusters(context, *_sides(kept)))
    if not held:
        return crossed + told

    # The anchor is one of the user's nodes, and the sets around it tell the same faults from the other side.
    residual, seed = graph.residual(low, high, routing.flow), vectors.like(low, [anchor])
    if held > 0:
        around = routing.surplus | context.engine.reachable(residual, seed)
        surpluses = violated_parts(graph, lower, upper, around, "surplus", joining)
    else:
        around = routing.shortage | context.engine.reachable(residual.reversed(), seed)
        shortages = violated_parts(graph, lower, upper, around, "shortage", joining)
    clusters = _clusters(context, shortages, surpluses)
    whole = [cluster for cluster in clusters if _has_equal_sides(cluster)]
    # The two sides now have one sum, so what is left over is one fault too.
    rest = [part for cluster in clusters if not _has_equal_sides(cluster) for part in cluster]
    return crossed + min(told, _tell([*whole, rest]), key=_detail)


def _sides(cluster: Cluster) -> list[list[Violation]]:
    return [[part for part in cluster if part.kind == kind] for kind in ("shortage", "surplus")]


def _total(parts: list[Violation]) -> int:
    return sum(part.gap for part in parts)


def _has_equal_sides(cluster: Cluster) -> bool:
    shortages, surpluses = _sides(cluster)
    return _total(shortages) == _total(surpluses)


def _detail(parts: list[Violation]) -> tuple[int, int]:
    """More sets tell more faults apart; after that, smaller sets point closer to them."""
    return -len(parts), max((len(part.members) for part in parts), default=0)


def _tell(clusters: list[Cluster]) -> list[Violation]:
    told = []
    for cluster in clusters:
        if len(cluster) < 2:
            told += cluster
            continue
        best, other = sorted(_sides(cluster), key=lambda side: (-_total(side), _detail(side)))
        told += best + other if len(other) > len(best) else best
    return told


def _clusters(context: Context, shortages: list[Violation], surpluses: list[Violation]) -> list[Cluster]:
    parts = shortages + surpluses
    if not shortages or not surpluses:
        return [[part] for part in parts]
    pairs = _facing(context, parts)
    firsts, seconds = (vectors.make((pair[end] for pair in pairs), compiled=False) for end in (0, 1))
    clusters: dict[int, Cluster] = {}
    for part, root in zip(parts, vectors.components(len(parts), firsts, seconds).tolist(), strict=True):
        clusters.setdefault(root, []).append(part)
    return list(clusters.values())


def _facing(context: Context, parts: list[Violation]) -> list[tuple[int, int]]:
    """Pairs of a surplus and a shortage that share an arc, or have nothing but transit nodes between them."""
    graph, outside = context.graph, context.form.circulation.outside
    part_of = vectors.full(graph.tails, graph.size, -1)
    part_of[vectors.concat([part.members for part in parts])] = vectors.owners([part.members for part in parts])
    is_short = vectors.like(part_of, [*(part.kind == "shortage" for part in parts), False])
    at_tail, at_head = part_of[graph.tails], part_of[graph.heads]
    shared = vectors.nonzero((at_tail >= 0) & (at_head >= 0) & (is_short[at_tail] != is_short[at_head]))
    pairs = list(set(zip(at_tail[shared].tolist(), at_head[shared].tolist(), strict=True)))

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
