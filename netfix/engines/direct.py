"""Solves a whole min-cost flow problem: folds it, races the methods on its core, and routes a flow.

Which method wins can differ from run to run, so nothing of the winner may show. All give the same potentials, the
largest that are at most 0, and the flow is a max-flow from a fixed start within the intervals that those allow.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from netfix.base import tuning, vectors
from netfix.base.errors import SelfCheckError
from netfix.base.race import Race, WithdrawnError
from netfix.base.system import can_fork
from netfix.base.vectors import Vector
from netfix.base.watch import Watch
from netfix.engines.distances import shortest_distances
from netfix.engines.folding.rounds import Folded, NoFlowError, is_worth_folding
from netfix.engines.folding.stepwise import fold_stepwise, mostly_folds
from netfix.engines.problems import CostProblem, Engine, Optimum, Solver
from netfix.engines.scaling import scaled_min_cost
from netfix.engines.tree import TreeEngine


def solve_directly(engine: Engine, problem: CostProblem, start: Vector, watch: Watch) -> Optimum | None:
    """`start` is any flow. The nearer it is to a cheapest one, the less there is to route."""
    if len(problem.graph.tails) < tuning.FOLD_FEWEST_ARCS or isinstance(engine, TreeEngine):
        return engine.min_cost(problem)
    if problem.is_wide and engine.name != "networkx":
        nothing = vectors.full(start, len(start), 0)
        return scaled_min_cost(problem, partial(solve_directly, engine, start=nothing, watch=watch))
    return DirectSolve(engine, problem, watch).finish(start)


class _Found(NamedTuple):
    potentials: Vector
    # None if it is still to be routed.
    flow: Vector | None = None


class DirectSolve:
    """Made ahead of need, it can have the first method at work while the caller does something else."""

    def __init__(self, engine: Engine, problem: CostProblem, watch: Watch) -> None:
        self.engine, self.problem, self.watch = engine, problem, watch
        self.folded: Folded | None = None
        self.race: Race[_Found | None] = Race([], watch.may_fork and can_fork())
        try:
            # Sums of many stand-ins for unlimited can pass 64 bits. The solvers need no such sums.
            with suppress(vectors.TooLargeError):
                self.folded = Folded(problem) if is_worth_folding(problem) else None
        except NoFlowError:
            return
        self.core = self.folded.core.as_problem() if self.folded else problem
        self.race.ways = _ways(engine, self.core)

    @property
    def _repays_a_process(self) -> bool:
        least = tuning.RACE_ARCS if self.race.may_fork else tuning.RACE_ARCS_WITHOUT_FORK
        return bool(self.race.ways) and len(self.core.graph.tails) >= least

    def begin(self) -> None:
        if self._repays_a_process and self.race.may_fork:
            self.race.start(1)

    def finish(self, start: Vector) -> Optimum | None:
        ways = self.race.ways
        if self.race.runners or (len(ways) > 1 and self._repays_a_process):
            found = self.race.answer(self.watch.tick)
        else:
            found = ways[0]() if ways else None
        if found is None:
            return None
        if self.folded:
            return _routed(self.engine, self.problem, self.folded.potentials(found.potentials), start)
        if found.flow is None:
            return _routed(self.engine, self.problem, found.potentials, start)
        return Optimum(found.flow, found.potentials)


def _ways(engine: Engine, core: CostProblem) -> list[Callable[[], _Found | None]]:
    if engine.name == "tree" or (engine.name == "networkx" and mostly_folds(core)):
        return [partial(_by_steps, engine, core)]
    if len(core.graph.tails) >= tuning.RIVALS_FEWEST_ARCS and engine.rivals:
        solvers = (partial(_potentials_by, solver, core) for solver in engine.rivals)
        return [*solvers, partial(_by_steps_as_rival, engine, core)]
    return [partial(_by_engine, engine, core)]


def _by_engine(engine: Engine, problem: CostProblem) -> _Found | None:
    found = engine.min_cost(problem)
    return found and _Found(found.potentials, found.flow)


def _potentials_by(solver: Solver, problem: CostProblem) -> _Found | None:
    found = solver(problem)
    return found and _Found(found.potentials)


def _by_steps(engine: Engine, problem: CostProblem) -> _Found | None:
    potentials = fold_stepwise(problem, engine.min_cost)
    return None if potentials is None else _Found(potentials)


def _by_steps_as_rival(engine: Engine, problem: CostProblem) -> _Found | None:
    if not mostly_folds(problem):
        raise WithdrawnError
    found, nothing = _by_steps(engine, problem), vectors.full(problem.graph.tails, len(problem.graph.tails), 0)
    return found and _Found(_largest(problem, _routed(engine, problem, found.potentials, nothing)))


def _largest(problem: CostProblem, optimum: Optimum) -> Vector:
    """The largest optimal potentials that are at most 0."""
    graph, (flow, potentials) = problem.graph, optimum
    last_unit, next_unit = problem.slopes[0], problem.slopes[2]
    for piece in (1, 2):
        last_unit = vectors.where(flow > problem.knots[piece], problem.slopes[piece], last_unit)
        next_unit = vectors.where(flow < problem.knots[3 - piece], problem.slopes[2 - piece], next_unit)
    tension = potentials[graph.heads] - potentials[graph.tails]
    rising, falling = vectors.nonzero(flow < problem.knots[3]), vectors.nonzero(flow > problem.knots[0])
    slacks = vectors.concat([(next_unit - tension)[rising], (tension - last_unit)[falling]])
    top = vectors.magnitude(potentials)
    residual = graph.residual(problem.knots[0], problem.knots[3], flow)
    return potentials + shortest_distances(residual, slacks, -potentials + top) - top


def _routed(engine: Engine, problem: CostProblem, potentials: Vector, start: Vector) -> Optimum:
    graph, (low, high) = problem.graph, problem.best_flows(potentials)
    routing = engine.route(
        graph, low, high, vectors.clip(start, low, high), vectors.position_of_largest(graph.degrees())
    )
    if not routing.balanced:
        raise SelfCheckError("no flow agrees with the solver's potentials")
    return Optimum(routing.flow, potentials)
