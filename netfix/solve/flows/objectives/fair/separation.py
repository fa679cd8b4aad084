"""Finds the node sets that given levels of fair shares still violate."""

import math

from netfix.base import tuning, vectors
from netfix.base.bounds import is_upper, owner_of
from netfix.base.vectors import Vector
from netfix.engines.problems import Graph
from netfix.model.results import Kind
from netfix.solve.flows.context import Context, uncrossed
from netfix.solve.flows.cuts import Violation, one_by_one, violated_parts, violations, with_border
from netfix.solve.flows.objectives.fair.exact import can_be_made_exact
from netfix.solve.levels import Level


class Separator:
    def __init__(self, context: Context, start: Vector) -> None:
        self.context, self.flow, self.scale = context, start, 1

    def violated(self, levels: list[Level[Violation]]) -> list[Violation]:
        """The sets that the levels still violate. There are none only if a flow exists for the exact shares."""
        context = self.context
        exact = math.lcm(*{level.share.denominator for level in levels})
        coarse = max(1, tuning.FAIR_FINEST // context.form.unlimited)
        if exact <= coarse or not vectors.is_compiled(context.graph.tails):
            return self._search(context, levels, exact)
        # Moves rounded up only loosen, so whatever is violated then is truly violated. Only "none" needs more.
        found = self._search(context, levels, coarse)
        if found or can_be_made_exact(context.form, levels, self.flow, coarse):
            return found
        return self._search(context.unbounded(), levels, exact * coarse)

    def _search(self, context: Context, levels: list[Level[Violation]], scale: int) -> list[Violation]:
        lower, upper = _moved_bounds(context, levels, scale)
        start = vectors.like(lower, (amount * scale // self.scale for amount in self.flow.tolist()))
        routing = context.route(*uncrossed(lower, upper), start)
        self.flow, self.scale = routing.flow, scale
        found = violations(context.graph, lower, upper, routing)
        if found and levels and found[0].kind != "crossed" and context is self.context:
            found += _between_levels(context, levels, lower, upper, routing.flow)
        return found


def _moved_bounds(context: Context, levels: list[Level[Violation]], scale: int) -> tuple[Vector, Vector]:
    form, compiled = context.form, vectors.is_compiled(context.graph.tails)
    lower, upper = (vectors.convert(bound, compiled) * scale for bound in (form.lower, form.upper))
    for share, _, sharing, spent, _ in levels:
        per_unit, denominator = share.numerator * scale, share.denominator
        steps = [(bound, -(-per_unit * size // denominator)) for bound, size, _ in sharing]
        for bound, step in steps + [(bound, room * scale) for bound, _, room in spent]:
            if is_upper(bound):
                upper[owner_of(bound)] += step
            else:
                lower[owner_of(bound)] -= step
    return lower, upper


def _between_levels(
    context: Context, levels: list[Level[Violation]], lower: Vector, upper: Vector, start: Vector
) -> list[Violation]:
    """Many violated sets from one max-flow, where the plain search would return them as one.

    A level's set is exactly closed, so the arcs on its border are pinned at their bounds, and they cut the network
    into cells. A violated piece of a cell, joined with the closed sets that it leans on, is a violated set.
    """
    graph = context.graph
    low, high = lower.copy(), upper.copy()
    pinned_by = vectors.full(lower, len(lower), -1)
    for index, level in reversed(list(enumerate(levels))):
        closed = level.demand.evidence
        if closed.kind == "crossed":
            continue
        for arcs, bound in ((closed.forcing, lower), (closed.limiting, upper)):
            low[arcs], high[arcs], pinned_by[arcs] = bound[arcs], bound[arcs], index
    routing = context.route(low, high, start)
    found, joiner = [], _Joiner(graph, lower, upper)
    stuck_nodes: dict[Kind, Vector] = {"shortage": routing.shortage, "surplus": routing.surplus}
    for kind, stuck in stuck_nodes.items():
        for piece in one_by_one(violated_parts(graph, low, high, stuck, kind, joining=pinned_by < 0)):
            forcing, limiting = piece.forcing, piece.limiting
            # Rounding the moves can account for a gap this small.
            if piece.gap <= len(forcing) + len(limiting):
                continue
            leans_on = vectors.concat(
                [
                    forcing[vectors.nonzero(low[forcing] != lower[forcing])],
                    limiting[vectors.nonzero(high[limiting] != upper[limiting])],
                ]
            )
            closed_sets = [levels[index].demand.evidence for index in set(pinned_by[leans_on].tolist())]
            found.append(joiner.joined(piece, closed_sets))
    return [violation for violation in found if violation.gap > 0]


class _Joiner:
    """Joins sets at a cost by their own nodes and borders, and not by the network's size."""

    def __init__(self, graph: Graph, lower: Vector, upper: Vector) -> None:
        self.graph, self.lower, self.upper = graph, lower, upper
        self.marks = vectors.full(graph.tails, graph.size, False)

    def joined(self, piece: Violation, others: list[Violation]) -> Violation:
        """The union of the sets. One of the other kind counts as all nodes outside it, and gives the union its kind."""
        opposed = [other for other in others if other.kind != piece.kind]
        nodes = _union([each.members for each in (piece, *others) if each.kind == piece.kind])
        if opposed:
            nodes = opposed[0].members[vectors.nonzero(~self._among(opposed[0].members, nodes))]
            for other in opposed[1:]:
                nodes = nodes[vectors.nonzero(self._among(nodes, other.members))]
        kind = opposed[0].kind if opposed else piece.kind
        arcs = _union([side for each in (piece, *others) for side in (each.forcing, each.limiting)])
        at_tail, at_head = (self._among(ends[arcs], nodes) for ends in (self.graph.tails, self.graph.heads))
        crossing = vectors.nonzero(at_tail != at_head)
        return with_border(kind, nodes, arcs[crossing], at_tail[crossing], self.lower, self.upper)

    def _among(self, nodes: Vector, members: Vector) -> Vector:
        self.marks[members] = True
        found = self.marks[nodes]
        self.marks[members] = False
        return found


def _union(parts: list[Vector]) -> Vector:
    return vectors.unique(vectors.concat(parts))
