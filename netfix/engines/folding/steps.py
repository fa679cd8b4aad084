"""The two steps that fold many edges at once. Each can be undone, given the flows and potentials of what it left."""

from netfix.base import vectors
from netfix.base.vectors import Vector
from netfix.base.vectors.groups import Groups
from netfix.engines.folding.curves import CurveProblem, Curves
from netfix.engines.problems import Graph


class NoFlowError(Exception):
    """Folding has shown that no circulation exists."""


def pairs_of(graph: Graph) -> Vector:
    """A number for each edge's two ends, whichever way it runs."""
    return vectors.minimum(graph.tails, graph.heads) * graph.size + vectors.maximum(graph.tails, graph.heads)


class InParallel:
    """Settles the edges that have one possible flow, and merges those that have the same ends."""

    def apply(self, problem: CurveProblem) -> CurveProblem:
        curves, size = problem.curves, len(problem.excess)
        fixed, free = vectors.nonzero(curves.counts == 0), vectors.nonzero(curves.counts)
        excess = problem.excess + Graph(size, curves.tails[fixed], curves.heads[fixed]).balance(curves.left[fixed])
        pairs = pairs_of(problem.graph)[free]
        by_pair = vectors.order(pairs)
        is_first = vectors.run_starts(pairs[by_pair])
        is_alone = is_first & vectors.concat([is_first[1:], is_first[:1]])
        shared = by_pair[vectors.nonzero(~is_alone)]
        self.left, self.shared = curves.left, free[shared]
        self.alone = vectors.nonzero((curves.counts > 0) & ~vectors.mask(self.shared, len(curves)))
        self.parts = curves.take(self.shared, pairs[shared] // size)
        self.signs = vectors.where(curves.tails[self.shared] == self.parts.tails, 1, -1)
        return CurveProblem(Curves.joined(curves.take(self.alone), _merged(self.parts)), excess)

    def undo(self, flow: Vector, potentials: Vector) -> Vector:
        """The flows before merging. Each starts as near 0 as its tension allows, and they take the rest in turn."""
        parts, whole = self.parts, flow[len(self.alone) :]
        least, most = parts.best_flows(potentials[parts.heads] - potentials[parts.tails])
        shares = vectors.nearest_zero(least, most)
        owners = vectors.run_numbers(vectors.run_starts(parts.tails, parts.heads))
        rest = (whole - vectors.sum_by(owners, shares, len(whole)))[owners]
        rooms = vectors.where(rest > 0, most - shares, shares - least)
        taken = vectors.clip(abs(rest) - Groups(rooms, vectors.tally(owners, len(whole))).sums_before(rooms), 0, rooms)
        before = self.left.copy()
        before[self.alone] = flow[: len(self.alone)]
        before[self.shared] = (shares + vectors.where(rest > 0, taken, -taken)) * self.signs
        return before


class InSeries:
    """Takes out nodes with one or two edges, of which no two are neighbours."""

    def __init__(self, nodes: Vector, far: int) -> None:
        self.nodes, self.far = nodes, far

    def apply(self, problem: CurveProblem) -> CurveProblem:
        curves, nodes, size = problem.curves, self.nodes, len(problem.excess)
        chosen = vectors.mask(nodes, size)
        is_touched = chosen[curves.tails] | chosen[curves.heads]
        edges, self.others = vectors.nonzero(is_touched), vectors.nonzero(~is_touched)
        tails, heads = curves.tails[edges], curves.heads[edges]
        middles = vectors.where(chosen[tails], tails, heads)
        by_node = vectors.order(middles)
        edges, far_ends = edges[by_node], (tails + heads - middles)[by_node]
        firsts = vectors.nonzero(vectors.run_starts(middles[by_node]))
        is_leaf = vectors.tally(middles, size)[nodes] == 1
        inner, leaves = vectors.nonzero(~is_leaf), vectors.nonzero(is_leaf)
        entries = firsts[vectors.concat([inner, leaves])]
        self.edges = vectors.concat([edges[entries], edges[firsts[inner] + 1]])
        self.signs = vectors.where(curves.tails[self.edges] == vectors.concat([far_ends[entries], nodes[inner]]), 1, -1)

        # A leaf gets a second edge that carries nothing.
        nothing = vectors.full(leaves, len(leaves), 0)
        stubs = Curves(nodes[leaves], far_ends[firsts[leaves]], nothing, nothing, nothing[:0], nothing[:0])
        self.entering = curves.take(edges[entries], far_ends[entries])
        self.leaving = Curves.joined(curves.take(edges[firsts[inner] + 1], nodes[inner]), stubs)
        self.extra = problem.excess[self.leaving.tails]
        excess = vectors.where(chosen, 0, problem.excess + vectors.sum_by(self.leaving.heads, self.extra, size))
        return CurveProblem(
            Curves.joined(curves.take(self.others), _added(self.entering, self.leaving, self.extra)), excess
        )

    def undo(self, flow: Vector, potentials: Vector) -> Vector:
        """The flows before the nodes were taken out. It also fills in their potentials."""
        inflow = flow[len(self.others) :]
        start, end = potentials[self.entering.tails], potentials[self.leaving.heads]
        least_in, most_in = self.entering.tensions(inflow, self.far)
        least_out, most_out = self.leaving.tensions(inflow + self.extra, self.far)
        potentials[self.entering.heads] = vectors.nearest_zero(
            vectors.maximum(start + least_in, end - most_out), vectors.minimum(start + most_in, end - least_out)
        )
        before = vectors.zeros(flow, len(self.others) + len(self.edges))
        before[self.others] = flow[: len(self.others)]
        before[self.edges] = vectors.concat([inflow, inflow + self.extra])[: len(self.edges)] * self.signs
        return before


def _merged(curves: Curves) -> Curves:
    """Merges the slopes of each run of edges that have the same ends."""
    is_first = vectors.run_starts(curves.tails, curves.heads)
    firsts, groups = vectors.nonzero(is_first), vectors.run_numbers(is_first)
    owners = groups[curves.owners]
    by_slope = vectors.order_within(owners, curves.slopes)
    slopes = curves.slopes[by_slope]
    is_new = vectors.run_starts(owners, slopes)
    kept = vectors.nonzero(is_new)
    return Curves(
        curves.tails[firsts],
        curves.heads[firsts],
        vectors.sum_by(groups, curves.left, len(firsts)),
        vectors.tally(owners[kept], len(firsts)),
        slopes[kept],
        vectors.sum_by(vectors.run_numbers(is_new), curves.runs[by_slope], len(kept)),
    )


def _added(entering: Curves, leaving: Curves, excess: Vector) -> Curves:
    """Adds the curves of edges in series, the second of which carries `excess` more."""
    left = vectors.maximum(entering.left, leaving.left - excess)
    right = vectors.minimum(entering.right, leaving.right - excess)
    if (left > right).any():
        raise NoFlowError
    owners = vectors.concat([entering.owners, leaving.owners])
    starts = vectors.concat([entering.starts, leaving.starts - excess[leaving.owners]])
    starts = vectors.clip(starts, left[owners], right[owners])
    by_start = vectors.order_within(owners, starts)
    starts, rises = starts[by_start], vectors.concat([_rises(entering), _rises(leaving)])[by_start]
    both = Groups(starts, entering.counts + leaving.counts)
    ends = vectors.concat([starts[1:], starts[:1]])
    edges, lasts = both.lasts()
    ends[lasts] = right[edges]
    is_kept = ends > starts
    kept, slopes = vectors.nonzero(is_kept), both.sums_before(rises) + rises
    return Curves(entering.tails, leaving.heads, left, both.count(is_kept), slopes[kept], (ends - starts)[kept])


def _rises(curves: Curves) -> Vector:
    """By how much each piece is steeper than the one before it."""
    before = vectors.concat([curves.slopes[:1], curves.slopes[:-1]])
    return vectors.where(vectors.run_starts(curves.owners), curves.slopes, curves.slopes - before)
