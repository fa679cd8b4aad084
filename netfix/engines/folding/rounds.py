"""Folds in rounds, each on many nodes at once, for as long as a round takes a good share of them."""

from typing import NamedTuple

from netfix.base import tuning, vectors
from netfix.base.vectors import Vector
from netfix.engines.folding.curves import Curves, Web
from netfix.engines.problems import CostProblem, Graph

# Odd, so that it shuffles the numbers below 2**32 and maps no two to one.
_SHUFFLE = 2_654_435_761


class NoFlowError(Exception):
    """Folding has shown that no circulation exists."""


class _Round(NamedTuple):
    """Each node that was taken out, between the edge that enters it and the one that leaves it."""

    entering: Curves
    leaving: Curves
    excess: Vector
    whole: Curves


class Folded:
    """`core` is what is left of a problem, with its nodes numbered afresh."""

    def __init__(self, problem: CostProblem) -> None:
        self.size = problem.graph.size
        self.far = far_slope(*problem.slopes)
        self.rounds: list[_Round] = []
        self.excess = vectors.full(problem.graph.tails, self.size, 0)
        curves = self._simplified(Curves.of(problem))
        while len(nodes := _to_take_out(Graph(self.size, curves.tails, curves.heads), tuning.FOLD_SHARE)):
            curves = self._simplified(self._in_series(curves, nodes))
        in_core = vectors.mask(vectors.concat([curves.tails, curves.heads]), self.size)
        if (~in_core & (self.excess != 0)).any():
            raise NoFlowError
        self.nodes, number = vectors.nonzero(in_core), vectors.sums_before(vectors.where(in_core, 1, 0))
        curves.tails, curves.heads = number[curves.tails], number[curves.heads]
        self.core = Web(curves, self.excess[self.nodes])

    def potentials(self, of_core: Vector) -> Vector:
        """Any flow that agrees with the tension across a node splits that tension as an optimal flow does."""
        potentials = vectors.full(of_core, self.size, 0)
        potentials[self.nodes] = of_core[: len(self.nodes)]
        for entering, leaving, excess, whole in reversed(self.rounds):
            before, after = potentials[whole.tails], potentials[whole.heads]
            flow = whole.best_flows(after - before)
            least_in, most_in = entering.tensions(flow, self.far)
            least_out, most_out = leaving.tensions(flow + excess, self.far)
            potentials[entering.heads] = vectors.nearest_zero(
                vectors.maximum(before + least_in, after - most_out),
                vectors.minimum(before + most_in, after - least_out),
            )
        return potentials

    def _simplified(self, curves: Curves) -> Curves:
        """Without the edges that have one possible flow, and with those that lie side by side merged."""
        fixed, free = vectors.nonzero(curves.counts == 0), vectors.nonzero(curves.counts)
        self.excess = self.excess + Graph(self.size, curves.tails[fixed], curves.heads[fixed]).balance(
            curves.left[fixed]
        )
        pairs = _pairs(Graph(self.size, curves.tails[free], curves.heads[free]))
        by_pair = vectors.order(pairs)
        free, pairs = free[by_pair], pairs[by_pair]
        groups = vectors.run_numbers(vectors.run_starts(pairs))
        is_alone = (vectors.tally(groups, len(groups)) == 1)[groups]
        alone, shared = vectors.nonzero(is_alone), vectors.nonzero(~is_alone)
        merged = _side_by_side(curves.take(free[shared], pairs[shared] // self.size))
        return Curves.joined(curves.take(free[alone]), merged)

    def _in_series(self, curves: Curves, nodes: Vector) -> Curves:
        """No two of the nodes are neighbours. A leaf gets a second edge that carries nothing."""
        chosen = vectors.mask(nodes, self.size)
        is_touched = chosen[curves.tails] | chosen[curves.heads]
        edges = vectors.nonzero(is_touched)
        tails, heads = curves.tails[edges], curves.heads[edges]
        middles = vectors.where(chosen[tails], tails, heads)
        by_node = vectors.order(middles)
        edges, far_ends = edges[by_node], (tails + heads - middles)[by_node]
        firsts = vectors.nonzero(vectors.run_starts(middles[by_node]))
        is_leaf = vectors.tally(middles, self.size)[nodes] == 1
        leaves, inner = vectors.nonzero(is_leaf), vectors.nonzero(~is_leaf)
        nothing = vectors.full(leaves, len(leaves), 0)
        stubs = Curves(nodes[leaves], far_ends[firsts[leaves]], nothing, nothing, nothing[:0], nothing[:0])
        leaving = Curves.joined(stubs, curves.take(edges[firsts[inner] + 1], nodes[inner]))
        firsts = firsts[vectors.concat([leaves, inner])]
        entering, excess = curves.take(edges[firsts], far_ends[firsts]), self.excess[leaving.tails]
        self.excess = self.excess + vectors.sum_by(leaving.heads, excess, self.size)
        self.excess[nodes] = 0
        whole = _added(entering, leaving, excess)
        self.rounds.append(_Round(entering, leaving, excess, whole))
        return Curves.joined(curves.take(vectors.nonzero(~is_touched)), whole)


def far_slope(*slopes: Vector) -> int:
    """Well beyond any path's cost, and so beyond any potential that is needed."""
    far = 4 * sum(vectors.total(abs(column)) for column in slopes) + 4
    if vectors.is_compiled(slopes[0]) and far > vectors.SAFE:
        raise vectors.TooLargeError
    return far


def is_worth_folding(problem: CostProblem) -> bool:
    return bool(len(_to_take_out(neighbours(problem), tuning.FOLD_FIRST_SHARE)))


def neighbours(problem: CostProblem) -> Graph:
    """One arc for each two nodes between which the flow can vary."""
    graph = problem.graph
    free = vectors.nonzero((problem.knots[0] < problem.knots[3]) & (graph.tails != graph.heads))
    pairs = vectors.ordered(_pairs(Graph(graph.size, graph.tails[free], graph.heads[free])))
    pairs = pairs[vectors.nonzero(vectors.run_starts(pairs))]
    return Graph(graph.size, pairs // graph.size, pairs % graph.size)


def _pairs(graph: Graph) -> Vector:
    """A number for each edge's two ends, whichever way it runs."""
    return vectors.minimum(graph.tails, graph.heads) * graph.size + vectors.maximum(graph.tails, graph.heads)


def _to_take_out(graph: Graph, least_share: float) -> Vector:
    """Nodes with one or two neighbours, of which no two are neighbours; none if they would be few."""
    degrees = graph.degrees()
    chosen = (degrees == 1) | (degrees == 2)
    rivals = vectors.nonzero(chosen[graph.tails] & chosen[graph.heads])
    tails, heads = graph.tails[rivals], graph.heads[rivals]
    # In shuffled order a third of a chain goes at once; in the order of its numbers only its end would.
    chosen[vectors.where(tails * _SHUFFLE % 2**32 < heads * _SHUFFLE % 2**32, tails, heads)] = False
    nodes = vectors.nonzero(chosen)
    return nodes if len(nodes) >= least_share * vectors.count(degrees) else nodes[:0]


def _side_by_side(curves: Curves) -> Curves:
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
    both = Curves(entering.tails, leaving.heads, left, entering.counts + leaving.counts, rises, starts)
    ends, edges = vectors.concat([starts[1:], starts[:1]]), vectors.nonzero(both.counts)
    ends[(both.firsts + both.counts - 1)[edges]] = right[edges]
    is_kept = ends > starts
    kept, slopes = vectors.nonzero(is_kept), both.sums_before(rises) + rises
    return Curves(both.tails, both.heads, left, both.count(is_kept), slopes[kept], (ends - starts)[kept])


def _rises(curves: Curves) -> Vector:
    """By how much each piece is steeper than the one before it."""
    before = vectors.concat([curves.slopes[:1], curves.slopes[:-1]])
    return vectors.where(vectors.run_starts(curves.owners), curves.slopes, curves.slopes - before)
