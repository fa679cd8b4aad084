"""Chooses which violated sets to tell: each fault once, independent ones apart, and enough to cover the shortfall.

The shortages alone, or the surpluses alone, add up to what the max-flow left unrouted. Sets that describe one fault
form a cluster, and each cluster keeps the side with the larger sum, so the sets that are told cover it too.
"""

from netfix.base import vectors
from netfix.base.vectors import Vector
from netfix.engines.problems import Routing
from netfix.model.sets import SHORTAGE, SURPLUS, Violations
from netfix.solve.flows.context import Context, uncrossed
from netfix.solve.flows.cuts import crossed_arcs, violated_parts


def independent_faults(context: Context, lower: Vector, upper: Vector, routing: Routing) -> Violations:
    crossed = crossed_arcs(lower, upper)
    if routing.balanced:
        return crossed
    graph = context.graph
    low, high = uncrossed(lower, upper)
    # An arc whose flow cannot vary ties nothing together.
    joining = low < high
    shortages = violated_parts(graph, lower, upper, routing.shortage, "shortage", joining)
    surpluses = violated_parts(graph, lower, upper, routing.surplus, "surplus", joining)
    anchor, outside = context.anchor(low, high), context.form.circulation.outside
    held = 0 if anchor == outside else int(graph.balance(routing.flow)[anchor])
    parts = shortages + surpluses
    if not held:
        return crossed + _tell(parts, _clusters(context, parts))
    # The kind with the smaller sum is not needed for the cover. If such a set is most of the network, it is only
    # a wider place on the route of the main fault, seen from behind.
    parts = parts.only((parts.kinds != (SURPLUS if held > 0 else SHORTAGE)) | (parts.members.counts * 2 < graph.size))
    told = _tell(parts, _clusters(context, parts))

    # The anchor is one of the user's nodes, and the sets around it tell the same faults from the other side.
    residual, seed = graph.residual(low, high, routing.flow), vectors.like(low, [anchor])
    if held > 0:
        around = routing.surplus | context.engine.reachable(residual, seed)
        surpluses = violated_parts(graph, lower, upper, around, "surplus", joining)
    else:
        around = routing.shortage | context.engine.reachable(residual.reversed(), seed)
        shortages = violated_parts(graph, lower, upper, around, "shortage", joining)
    parts = shortages + surpluses
    clusters = _clusters(context, parts)
    difference = vectors.sum_by(clusters, vectors.where(parts.kinds == SHORTAGE, parts.gaps, -parts.gaps), len(parts))
    # The two sides now have one sum, so the clusters whose sides differ are one fault together.
    clusters = vectors.where(difference[clusters] == 0, clusters, len(parts))
    return crossed + min(told, _tell(parts, clusters), key=_detail)


def _detail(parts: Violations) -> tuple[int, int]:
    """More sets tell more faults apart; after that, smaller sets point closer to them."""
    return -len(parts), vectors.magnitude(parts.members.counts)


def _tell(parts: Violations, clusters: Vector) -> Violations:
    """Each cluster's side with the larger sum, or else the better detail; and its other side if that has more sets."""
    sides, size = clusters * 2 + parts.kinds, 2 * len(parts) + 2
    other = sides + 1 - parts.kinds * 2
    totals, counts = vectors.sum_by(sides, parts.gaps, size), vectors.tally(sides, size)
    smallness = vectors.full(sides, size, 0)
    vectors.lower_at(smallness, sides, -parts.members.counts)
    is_best = parts.kinds == SHORTAGE
    for merit in (smallness, counts, totals):
        is_best = (merit[sides] > merit[other]) | ((merit[sides] == merit[other]) & is_best)
    return parts.only(is_best | (counts[sides] > counts[other]))


def _clusters(context: Context, parts: Violations) -> Vector:
    """For each part, the first of its cluster. A surplus and a shortage that share an arc are in one."""
    graph, is_short = context.graph, parts.kinds == SHORTAGE
    if is_short.all() or not is_short.any():
        return vectors.counting(parts.kinds, len(parts))
    part_of = vectors.full(graph.tails, graph.size, -1)
    part_of[parts.members.items] = parts.members.owners
    at_tail, at_head = part_of[graph.tails], part_of[graph.heads]
    shared = vectors.nonzero((at_tail >= 0) & (at_head >= 0) & (is_short[at_tail] != is_short[at_head]))
    facing, regions = _across_transit_nodes(context, parts, at_tail, at_head)
    firsts, seconds = vectors.concat([at_tail[shared], facing]), vectors.concat([at_head[shared], regions + len(parts)])
    return vectors.components(len(parts) + vectors.magnitude(regions) + 1, firsts, seconds)[: len(parts)]


def _across_transit_nodes(
    context: Context, parts: Violations, at_tail: Vector, at_head: Vector
) -> tuple[Vector, Vector]:
    """Pairs of a part and a region of transit nodes beside it, for the regions that have both kinds beside them."""
    graph, outside, is_short = context.graph, context.form.circulation.outside, parts.kinds == SHORTAGE
    has_outside = (graph.tails == outside).any() or (graph.heads == outside).any()
    # Without supplies and demands every node is a transit node, and only equal gaps hint at one fault.
    _, hints = vectors.distinct(parts.kinds * 0 if has_outside else parts.gaps)
    if not _with_both_kinds(hints, is_short).any():
        return hints[:0], hints[:0]
    between = vectors.nonzero((at_tail < 0) & (at_head < 0))
    region = vectors.components(graph.size, graph.tails[between], graph.heads[between])
    sides, places = [], []
    for own, other, far_ends in ((at_tail, at_head, graph.heads), (at_head, at_tail, graph.tails)):
        arcs = vectors.nonzero((own >= 0) & (other < 0) & (region[far_ends] != region[outside]))
        sides.append(own[arcs])
        places.append(region[far_ends[arcs]])
    beside = vectors.concat(sides)
    _, regions = vectors.distinct(vectors.concat(places) * len(parts) + hints[beside])
    facing = vectors.nonzero(_with_both_kinds(regions, is_short[beside]))
    return beside[facing], regions[facing]


def _with_both_kinds(groups: Vector, is_short: Vector) -> Vector:
    """A mask of the items whose group has a shortage and a surplus."""
    short, surplus = (vectors.mask(groups[vectors.nonzero(kind)], len(groups)) for kind in (is_short, ~is_short))
    return (short & surplus)[groups]
