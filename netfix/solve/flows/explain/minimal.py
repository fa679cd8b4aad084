"""Shrinks each violated set until no proper subset of it is violated.

The sets do not overlap, so they take their steps together, and one max-flow serves the next trial of every one.
"""

from netfix.base import vectors
from netfix.base.vectors import Vector
from netfix.base.vectors.groups import Groups
from netfix.engines.problems import Graph
from netfix.model.sets import CROSSED, SHORTAGE, Violations
from netfix.solve.flows.context import Context, uncrossed
from netfix.solve.flows.cuts import violated_parts
from netfix.solve.shrinking import Shrinking


def shrink_all(context: Context, faults: Violations) -> Violations:
    circulation, kinds = context.form.circulation, faults.kinds
    exit_of = {owner: exit for exit, owner in enumerate(circulation.exit_owners.tolist(), circulation.outside + 1)}
    sets = faults.members.only((kinds != CROSSED)[faults.members.owners])
    taken, active = set(sets.items.tolist()), []
    for fault, nodes in enumerate(sets.lists()):
        if len(owners := set(map(circulation.owner, nodes))) > 1:
            # The user's node is the unit, so both its halves are candidates unless another set holds one.
            halves = (owners | {exit_of[owner] for owner in owners if owner in exit_of}) - taken
            active.append(Shrinking(fault, sorted({*nodes, *halves}), circulation.owner))

    search = _SubsetSearch(context)
    chosen = vectors.counting(kinds, len(faults))
    pool = [faults]
    pooled = len(faults)
    while active:
        context.watch.stage("shrinking the violated sets")
        asking = vectors.like(kinds, (each.fault for each in active))
        answered, found = search.violated_within(Groups.of(kinds, [each.trial() for each in active]), kinds[asking])
        chosen[asking[answered]] = vectors.counting(kinds, len(found)) + pooled
        pool, pooled = [*pool, found], pooled + len(found)
        smaller = dict(zip(answered.tolist(), found.members.lists(), strict=True))
        for position, each in enumerate(active):
            each.learn(smaller.get(position))
        active = [each for each in active if each.undecided]
    return Violations.joined(pool).take(chosen)


class _SubsetSearch:
    """Looks for violated sets among some nodes, at a cost by their own arcs and not by the network's."""

    def __init__(self, context: Context) -> None:
        self.context, graph = context, context.graph
        self.arcs_at = Groups.arcs_at(graph.size, graph.tails, graph.heads)
        self.low, self.high = uncrossed(context.form.lower, context.form.upper)
        # The last flow on each arc as seen from its tail, and then as seen from its head alone.
        self.flows = vectors.concat([vectors.nearest_zero(self.low, self.high)] * 2)
        # For the nodes on trial, their positions among them.
        self.position = vectors.full(graph.tails, graph.size, -1)

    def violated_within(self, trials: Groups, kinds: Vector) -> tuple[Vector, Violations]:
        """The trials that hold a violated set of their kind, and the smallest in each."""
        form, nodes, anchor = self.context.form, trials.items, len(trials.items)
        graph, arcs = self._apart(trials)
        slots = vectors.where(graph.tails == anchor, arcs + len(self.low), arcs)
        routing = self.context.engine.route(graph, self.low[arcs], self.high[arcs], self.flows[slots], anchor)
        self.flows[slots] = routing.flow
        is_short = vectors.concat([(kinds == SHORTAGE)[trials.owners], vectors.full(nodes, 1, False)])
        lower, upper = form.lower[arcs], form.upper[arcs]
        parts = violated_parts(graph, lower, upper, routing.shortage & is_short, "shortage")
        parts += violated_parts(graph, lower, upper, routing.surplus & ~is_short, "surplus")

        trial_of = trials.owners[parts.members.items[parts.members.firsts]]
        ranked = vectors.order(-parts.gaps)
        ranked = ranked[vectors.order_within(trial_of[ranked], parts.members.counts[ranked])]
        best = ranked[vectors.nonzero(vectors.run_starts(trial_of[ranked]))]
        found = parts.take(best)
        found.members.items = nodes[found.members.items]
        found.forcing.items, found.limiting.items = arcs[found.forcing.items], arcs[found.limiting.items]
        return trial_of[best], found

    def _apart(self, trials: Groups) -> tuple[Graph, Vector]:
        """Each trial with its own copy of its arcs, and all else as one last node; and the arcs that were copied."""
        graph, nodes, count = self.context.graph, trials.items, len(self.low)
        touching = self.arcs_at.take(nodes)
        copies = vectors.unique(trials.owners[touching.owners] * count + touching.items)
        arcs, trial_at = copies % count, vectors.concat([trials.owners, vectors.full(nodes, 1, -1)])
        self.position[nodes] = vectors.counting(nodes, len(nodes))
        ends = [self.position[ends[arcs]] for ends in (graph.tails, graph.heads)]
        self.position[nodes] = -1
        tails, heads = (vectors.where(trial_at[end] == copies // count, end, len(nodes)) for end in ends)
        return Graph(len(nodes) + 1, tails, heads), arcs
