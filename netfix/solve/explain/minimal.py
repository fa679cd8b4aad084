"""Shrinks a violated set until no proper subset of it is violated."""

from netfix.base import vectors
from netfix.base.vectors import Vector
from netfix.engines.problems import Graph
from netfix.solve.context import Context, uncrossed
from netfix.solve.cuts import Violation, violated_parts


def shrink_all(context: Context, faults: list[Violation]) -> list[Violation]:
    circulation, graph = context.form.circulation, context.graph
    exit_of = {owner: circulation.outside + 1 + index for index, owner in enumerate(circulation.exit_owners)}
    taken = {node for fault in faults if fault.kind != "crossed" for node in fault.members.tolist()}
    shrunk = []
    for fault in faults:
        if fault.kind == "crossed":
            shrunk.append(fault)
            continue
        context.watch.stage("shrinking the violated sets")
        # The user's node is the unit, so both its halves are candidates unless another set holds one.
        nodes = set(fault.members.tolist())
        owners = set(map(circulation.owner, nodes))
        nodes |= (owners | {exit_of[owner] for owner in owners if owner in exit_of}) - taken
        members = _shrink(context, fault, sorted(nodes))
        taken.update(members)
        if len(members) != len(fault.members) or members != fault.members.tolist():
            inside = vectors.mask(vectors.like(graph.tails, members), graph.size)
            (fault,) = violated_parts(graph, context.form.lower, context.form.upper, inside, fault.kind)
        shrunk.append(fault)
    return shrunk


def _shrink(context: Context, fault: Violation, candidates: list[int]) -> list[int]:
    """Drop nodes in chunks that halve. A node that cannot go now can never go, so each is settled once."""
    owner = context.form.circulation.owner
    best: list[int] = fault.members.tolist()
    undecided = sorted(set(map(owner, best)))
    if len(undecided) == 1:
        return best
    chunk = len(undecided) // 2
    search = _Search(context, fault, candidates)
    while undecided:
        dropped = set(undecided[:chunk])
        if found := search.violated_within([node for node in candidates if owner(node) not in dropped]):
            best, kept = found, set(map(owner, found))
            undecided = [node for node in undecided if node in kept]
            candidates = [node for node in candidates if owner(node) in kept]
            search = _Search(context, fault, candidates)
            chunk = max(1, min(chunk, len(undecided) // 2))
        elif chunk > 1:
            chunk //= 2
        else:
            undecided.pop(0)
    return best


class _Search:
    """Looks for violated sets among some nodes, with everything else contracted to one anchor."""

    def __init__(self, context: Context, fault: Violation, candidates: list[int]) -> None:
        graph, form = context.graph, context.form
        inside = vectors.mask(vectors.like(graph.tails, candidates), graph.size)
        arcs = vectors.nonzero(inside[graph.tails] | inside[graph.heads])
        self.context, self.kind = context, fault.kind
        self.tails, self.heads = graph.tails[arcs], graph.heads[arcs]
        self.low, self.high = uncrossed(form.lower[arcs], form.upper[arcs])
        self.flow: Vector = vectors.nearest_zero(self.low, self.high)

    def violated_within(self, nodes: list[int]) -> list[int]:
        if not nodes:
            return []
        self.context.watch.stage("shrinking the violated sets")
        anchor, chosen = len(nodes), vectors.like(self.tails, nodes)
        local = vectors.full(chosen, self.context.graph.size, anchor)
        local[chosen] = vectors.counting(chosen, anchor)
        graph = Graph(anchor + 1, local[self.tails], local[self.heads])
        routing = self.context.engine.route(graph, self.low, self.high, self.flow, anchor)
        self.flow = routing.flow
        inside = routing.shortage if self.kind == "shortage" else routing.surplus
        parts = violated_parts(graph, self.low, self.high, inside, self.kind)
        if not parts:
            return []
        return list(chosen[min(parts, key=lambda part: (len(part.members), -part.gap)).members].tolist())
