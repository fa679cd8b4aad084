"""Solves a whole min-cost flow problem: folds it, races the methods on its core, and routes a flow.

Which method wins can differ from run to run, so nothing of the winner may show. All give the same potentials, the
largest that are at most 0, and the flow is a max-flow from a fixed start within the intervals that those allow.
"""

from collections.abc import Callable
from contextlib import closing, suppress
from functools import partial
from typing import NamedTuple

from netfix.base import tuning, vectors
from netfix.base.race import Race, WithdrawnError
from netfix.base.system import can_fork
from netfix.base.vectors import Vector
from netfix.base.watch import Watch
from netfix.engines.distances import shortest_distances
from netfix.engines.folding.curves import CurveProblem
from netfix.engines.folding.rounds import Folded, is_worth_folding
from netfix.engines.folding.routing import flow_within
from netfix.engines.folding.steps import NoFlowError
from netfix.engines.folding.stepwise import fold_stepwise, mostly_folds
from netfix.engines.problems import CostProblem, Engine, Optimum, Solver
from netfix.engines.scaling import needs_scaling, scaled_min_cost


def solve_directly(
    engine: Engine, problem: CostProblem, start: Vector, watch: Watch, is_likely_quick: bool = False
) -> Optimum | None:
    """A cheapest circulation, if there is any. The nearer the flow `start` is to it, the less there is to route.

    If it `is_likely_quick`, the first method has the first turn to itself.
    """
    if len(problem.graph.tails) < tuning.FOLD_FEWEST_ARCS or not engine.gains_by_folding:
        return engine.min_cost(problem)
    if not engine.takes_any_integers and needs_scaling(problem):
        nothing = vectors.full(start, len(start), 0)
        return scaled_min_cost(
            problem, partial(solve_directly, engine, start=nothing, watch=watch, is_likely_quick=is_likely_quick)
        )
    return DirectSolve(engine, problem, watch, is_likely_quick).finish(start)


class _CoreAnswer(NamedTuple):
    """What a method gives for the core."""

    potentials: Vector
    # None if it is still to be routed.
    flow: Vector | None = None


class DirectSolve:
    """One direct solve. If it is begun ahead of need, its race runs while the caller does something else."""

    def __init__(self, engine: Engine, problem: CostProblem, watch: Watch, is_likely_quick: bool = False) -> None:
        self.engine, self.problem, self.watch = engine, problem, watch
        self.folded: Folded | None = None
        # It gets no methods if folding shows that there is no flow.
        self.race: Race[_CoreAnswer | None] = Race([], watch.may_fork and can_fork(), 2 if watch.has_second_core else 1)
        try:
            # Sums of many stand-ins for unlimited can pass 64 bits. The solvers need no such sums.
            with suppress(vectors.TooLargeError):
                if is_worth_folding(problem.graph, problem.is_free):
                    self.folded = Folded(CurveProblem.of(problem))
        except NoFlowError:
            return
        self.core = self.folded.core.as_problem() if self.folded else problem
        self.race.methods = _methods(engine, self.core, self.folded.core if self.folded else None)
        if is_likely_quick:
            self.race.starters = 1
        self.race.turn = tuning.TURN_SECONDS_PER_ARC * len(self.core.graph.tails)

    @property
    def _repays_a_process(self) -> bool:
        least = tuning.RACE_ARCS if self.race.may_fork else tuning.RACE_ARCS_WITHOUT_FORK
        return bool(self.race.methods) and len(self.core.graph.tails) >= least

    def begin(self, cores: int) -> None:
        """Starts as many of the methods as there are cores for them."""
        if self._repays_a_process and (self.race.may_fork or len(self.race.methods) > 1):
            self.race.start(cores)

    def finish(self, start: Vector) -> Optimum | None:
        methods = self.race.methods
        with closing(self.race):
            if self.race.runners or (len(methods) > 1 and self._repays_a_process):
                found = self.race.answer(self.watch.tick)
            else:
                found = methods[0]() if methods else None
            return found and self._whole(found, start)

    def _whole(self, found: _CoreAnswer, start: Vector) -> Optimum:
        """The optimum of the whole problem, from what was found for its core."""
        flow = found.flow
        if flow is None:
            start = vectors.full(start, len(self.core.graph.tails), 0) if self.folded else start
            flow = flow_within(self.engine, self.core.graph, *self.core.best_flows(found.potentials), start)
        if self.folded:
            return self.folded.unfold(Optimum(self.folded.core.flows(flow), found.potentials))
        return Optimum(flow, found.potentials)


def _methods(engine: Engine, core: CostProblem, curves: CurveProblem | None) -> list[Callable[[], _CoreAnswer | None]]:
    """The methods to race on the core, or the only one to use. `curves` is its folded form, if it has one."""
    if not engine.takes_cycles or (not engine.solvers and mostly_folds(core)):
        return [partial(_by_steps, engine, core, curves)]
    if engine.solvers and len(core.graph.tails) >= tuning.RACE_FEWEST_ARCS:
        solvers = (partial(_potentials_by, solver, core) for solver in engine.solvers)
        return [*solvers, partial(_by_steps_in_race, engine.solvers[0], core)]
    return [partial(_by_engine, engine, core)]


def _by_engine(engine: Engine, problem: CostProblem) -> _CoreAnswer | None:
    found = engine.min_cost(problem)
    return found and _CoreAnswer(found.potentials, found.flow)


def _potentials_by(solver: Solver, problem: CostProblem) -> _CoreAnswer | None:
    found = solver(problem)
    return found and _CoreAnswer(found.potentials)


def _by_steps(engine: Engine, problem: CostProblem, curves: CurveProblem | None) -> _CoreAnswer | None:
    """Folds node by node."""
    if curves is None:
        return _potentials_by(partial(_stepwise, engine.min_cost), problem)
    try:
        potentials = fold_stepwise(curves, engine.min_cost).potentials
    except NoFlowError:
        return None
    # The problem has one more node, which no free arc touches.
    return _CoreAnswer(vectors.concat([potentials, vectors.full(potentials, 1, 0)]))


def _by_steps_in_race(for_the_rest: Solver, problem: CostProblem) -> _CoreAnswer | None:
    """Folds node by node if that takes out most of the nodes, and otherwise withdraws."""
    if not mostly_folds(problem):
        raise WithdrawnError
    found = _stepwise(for_the_rest, problem)
    return found and _CoreAnswer(_largest(problem, found))


def _stepwise(for_the_rest: Solver, problem: CostProblem) -> Optimum | None:
    try:
        folded = Folded(CurveProblem.of(problem))
        return folded.unfold(fold_stepwise(folded.core, for_the_rest))
    except NoFlowError:
        return None


def _largest(problem: CostProblem, optimum: Optimum) -> Vector:
    """The largest optimal potentials that are at most 0."""
    graph = problem.graph
    flow, potentials = optimum
    next_unit, last_unit = problem.marginal_slopes(flow)
    tension = potentials[graph.heads] - potentials[graph.tails]
    rising, falling = vectors.nonzero(flow < problem.knots[3]), vectors.nonzero(flow > problem.knots[0])
    slacks = vectors.concat([(next_unit - tension)[rising], (tension - last_unit)[falling]])
    top = vectors.magnitude(potentials)
    residual = graph.residual(problem.knots[0], problem.knots[3], flow)
    return potentials + shortest_distances(residual, slacks, -potentials + top) - top
