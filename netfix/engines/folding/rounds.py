"""Folds in rounds, each on many nodes at once, for as long as a round takes a good share of them."""

from dataclasses import replace

from netfix.base import tuning, vectors
from netfix.base.vectors import Vector
from netfix.engines.folding.curves import CurveProblem
from netfix.engines.folding.steps import InParallel, InSeries, NoFlowError, pairs_of
from netfix.engines.problems import Graph, Optimum

# Odd, so that it shuffles the numbers below 2**32 and maps no two to one.
_SHUFFLE = 2_654_435_761


class Folded:
    """A problem folded in rounds. `core` is what is left of it, with its nodes numbered afresh."""

    def __init__(self, problem: CurveProblem) -> None:
        self.size, self.far = len(problem.excess), far_slope(problem.curves.slopes)
        self.steps: list[InParallel | InSeries] = []
        problem = self._apply(problem, InParallel())
        while len(nodes := _to_take_out(problem.graph, tuning.FOLD_SHARE)):
            problem = self._apply(self._apply(problem, InSeries(nodes, self.far)), InParallel())
        curves, in_core = problem.curves, problem.graph.degrees() > 0
        if (~in_core & (problem.excess != 0)).any():
            raise NoFlowError
        self.nodes, number = vectors.nonzero(in_core), vectors.sums_before(vectors.where(in_core, 1, 0))
        self.core = CurveProblem(
            replace(curves, tails=number[curves.tails], heads=number[curves.heads]), problem.excess[self.nodes]
        )

    def _apply(self, problem: CurveProblem, step: InParallel | InSeries) -> CurveProblem:
        self.steps.append(step)
        return step.apply(problem)

    def unfold(self, core: Optimum) -> Optimum:
        """The optimum of the whole problem, from that of the core."""
        flow, potentials = core.flow, vectors.zeros(core.potentials, self.size)
        potentials[self.nodes] = core.potentials[: len(self.nodes)]
        for step in reversed(self.steps):
            flow = step.undo(flow, potentials)
        return Optimum(flow, potentials)


def far_slope(slopes: Vector) -> int:
    """A slope well beyond any path's cost, and so beyond any potential that is needed."""
    far = 4 * vectors.total(abs(slopes)) + 4
    if vectors.is_compiled(slopes) and far > vectors.SAFE:
        raise vectors.TooLargeError
    return far


def is_worth_folding(graph: Graph, is_free: Vector) -> bool:
    return bool(len(_to_take_out(neighbours(graph, is_free), tuning.FOLD_FIRST_SHARE)))


def neighbours(graph: Graph, is_free: Vector) -> Graph:
    """A graph with one arc for each two nodes between which the flow can vary."""
    pairs = vectors.unique(pairs_of(graph)[vectors.nonzero(is_free & (graph.tails != graph.heads))])
    return Graph(graph.size, pairs // graph.size, pairs % graph.size)


def _to_take_out(graph: Graph, least_share: float) -> Vector:
    """Nodes with one or two neighbours, of which no two are neighbours; none if they would be few."""
    degrees = graph.degrees()
    chosen = (degrees == 1) | (degrees == 2)
    adjacent = vectors.nonzero(chosen[graph.tails] & chosen[graph.heads])
    tails, heads = graph.tails[adjacent], graph.heads[adjacent]
    # In shuffled order a third of a chain goes at once; in the order of its numbers only its end would.
    chosen[vectors.where(tails * _SHUFFLE % 2**32 < heads * _SHUFFLE % 2**32, tails, heads)] = False
    nodes = vectors.nonzero(chosen)
    return nodes if len(nodes) >= least_share * vectors.count(degrees) else nodes[:0]
