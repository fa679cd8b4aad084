"""Shrinks a violated set until no proper subset of it is violated."""

from itertools import accumulate

from netfix.base import vectors
from netfix.engines.problems import Graph
from netfix.model.results import Kind
from netfix.model.sets import Violations
from netfix.solve.context import Context, uncrossed
from netfix.solve.cuts import Violation, one_by_one, together, violated_parts


def shrink_all(context: Context, found: Violations) -> Violations:
    circulation, faults = context.form.circulation, one_by_one(found)
    exit_of = {owner: circulation.outside + 1 + index for index, owner in enumerate(circulation.exit_owners.tolist())}
    taken = {node for fault in faults if fault.kind != "crossed" for node in fault.members.tolist()}
    incidence, shrunk = _Incidence(context.graph), []
    for fault in faults:
        nodes = set(fault.members.tolist())
        if fault.kind != "crossed" and len(owners := set(map(circulation.owner, nodes))) > 1:
            # The user's node is the unit, so both its halves are candidates unless another set holds one.
            nodes |= (owners | {exit_of[owner] for owner in owners if owner in exit_of}) - taken
            fault = _shrink(context, incidence, fault, sorted(nodes))
            taken.update(fault.members.tolist())
        shrunk.append(fault)
    return together(shrunk, context.form.lower)


def _shrink(context: Context, incidence: "_Incidence", best: Violation, candidates: list[int]) -> Violation:
    """Drop nodes in chunks that halve. A node that cannot go now can never go, so each is settled once."""
    owner = context.form.circulation.owner
    undecided = sorted(set(map(owner, best.members.tolist())))
    chunk = len(undecided) // 2
    search = _Search(context, incidence, best.kind, candidates)
    while undecided:
        dropped = set(undecided[:chunk])
        if found := search.violated_within([node for node in candidates if owner(node) not in dropped]):
            best, kept = found, set(map(owner, found.members.tolist()))
            undecided = [node for node in undecided if node in kept]
            candidates = [node for node in candidates if owner(node) in kept]
            if len(kept) == 1:
                break
            search = _Search(context, incidence, best.kind, candidates)
            chunk = max(1, min(chunk, len(undecided) // 2))
        elif chunk > 1:
            chunk //= 2
        else:
            undecided.pop(0)
    return best


class _Incidence:
    """Each node's arcs, so that shrinking a set costs by its own size and not by the network's."""

    def __init__(self, graph: Graph) -> None:
        ends = vectors.concat([graph.tails, graph.heads])
        self.arcs = (vectors.order(ends) % max(len(graph.tails), 1)).tolist()
        self.firsts = [0, *accumulate(vectors.tally(ends, graph.size).tolist())]

    def arcs_at(self, nodes: list[int]) -> list[int]:
        return sorted({arc for node in nodes for arc in self.arcs[self.firsts[node] : self.firsts[node + 1]]})


class _Search:
    """Looks for violated sets among some nodes, with everything else contracted to one anchor."""

    def __init__(self, context: Context, incidence: _Incidence, kind: Kind, candidates: list[int]) -> None:
        graph, form = context.graph, context.form
        self.context, self.kind, self.arcs = context, kind, vectors.like(graph.tails, incidence.arcs_at(candidates))
        self.position = {node: position for position, node in enumerate(candidates)}
        self.tails, self.heads = (
            vectors.like(ends, (self.position.get(node, len(candidates)) for node in ends[self.arcs].tolist()))
            for ends in (graph.tails, graph.heads)
        )
        self.lower, self.upper = form.lower[self.arcs], form.upper[self.arcs]
        self.low, self.high = uncrossed(self.lower, self.upper)
        self.flow = vectors.nearest_zero(self.low, self.high)

    def violated_within(self, nodes: list[int]) -> Violation | None:
        if not nodes:
            return None
        self.context.watch.stage("shrinking the violated sets")
        anchor, chosen = len(nodes), vectors.like(self.tails, nodes)
        local = vectors.full(chosen, len(self.position) + 1, anchor)
        local[vectors.like(chosen, map(self.position.__getitem__, nodes))] = vectors.counting(chosen, anchor)
        graph = Graph(anchor + 1, local[self.tails], local[self.heads])
        routing = self.context.engine.route(graph, self.low, self.high, self.flow, anchor)
        self.flow = routing.flow
        inside = routing.shortage if self.kind == "shortage" else routing.surplus
        parts = one_by_one(violated_parts(graph, self.lower, self.upper, inside, self.kind))
        if not parts:
            return None
        part = min(parts, key=lambda part: (len(part.members), -part.gap))
        return Violation(self.kind, chosen[part.members], self.arcs[part.forcing], self.arcs[part.limiting], part.gap)
