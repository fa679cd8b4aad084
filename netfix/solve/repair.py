"""Finds the repair that the goal asks for, in the normal form's integers."""

from dataclasses import dataclass, field

from netfix.base import vectors
from netfix.base.errors import SelfCheckError
from netfix.base.exact import Number
from netfix.base.vectors import Vector
from netfix.engines.problems import CostProblem, Optimum
from netfix.model.normal import NormalForm
from netfix.model.results import Cut, Goal
from netfix.solve.check import Check
from netfix.solve.context import Context, Reach, uncrossed
from netfix.solve.cost import Freed, cheapest_to_run
from netfix.solve.objectives.fair.plan import fair_plan
from netfix.solve.objectives.fewest.search import fewest_reach
from netfix.solve.objectives.minimax import minimax_reach
from netfix.solve.refine import cheapest_circulation


@dataclass
class Repair:
    flow: Vector
    potentials: Vector = None
    cost_potentials: Vector = None
    freed: Freed | None = None
    minimax_cut: Cut | None = None
    fair_levels: list[tuple[Number, Cut]] = field(default_factory=list)
    count_at_least: int | None = None
    search_finished: bool = True


def permitted_reach(form: NormalForm, goal: Goal) -> Reach:
    floor, ceiling = form.floor, form.ceiling
    if goal.max_change:
        amount, is_percent = goal.max_change
        far = 2 * form.unlimited

        def most(bound: Vector) -> Vector:
            if is_percent:
                return vectors.each(lambda size: min(size * amount // 100, far), abs(bound))
            return min(amount * form.amount_scale // 1, far)

        floor = vectors.maximum(floor, form.lower - most(form.lower))
        ceiling = vectors.minimum(ceiling, form.upper + most(form.upper))
    if goal.objective == "fair":
        floor, ceiling = vectors.where(form.lower == 0, 0, floor), vectors.where(form.upper == 0, 0, ceiling)
    return Reach(floor, ceiling)


def find_repair(context: Context, goal: Goal, reach: Reach, check: Check) -> Repair | None:
    """None if no permitted repair exists."""
    form, flow = context.form, check.routing.flow
    if not check.shortfall:
        repair, best_flows = Repair(flow), (form.lower, form.upper)
    elif (reach.floor > reach.ceiling).any():
        return None
    elif goal.objective == "fair":
        plan = fair_plan(context, reach, flow)
        if plan is None:
            return None
        best_flows = plan.roundings.knots[1:3]
        flow = vectors.clip(flow, *best_flows)
        if not goal.min_cost:
            flow = _solved(context, plan.roundings, flow).flow
        repair = Repair(flow, fair_levels=plan.levels)
    else:
        found = _least_penalty(context, goal, reach, check)
        if found is None:
            return None
        repair, problem = found
        if not goal.min_cost and not _moves_for_nothing(form, repair.flow):
            return repair
        best_flows = problem.best_flows(repair.potentials)
    if goal.min_cost:
        freed = None if goal.max_change else repair.freed
        repair.flow, repair.cost_potentials = cheapest_to_run(context, *best_flows, repair.flow, freed)
        best_flows = CostProblem.linear(context.graph, *best_flows, form.cost).best_flows(repair.cost_potentials)
    if goal.objective != "fair" and _moves_for_nothing(form, repair.flow):
        repair.flow = _least_moved(context, *best_flows, repair.flow)
    return repair


def _least_penalty(context: Context, goal: Goal, reach: Reach, check: Check) -> tuple[Repair, CostProblem] | None:
    form, flow, witness = context.form, check.routing.flow, None
    if goal.objective == "minimax":
        narrowed = minimax_reach(context, reach, flow)
        if narrowed is None:
            return None
        reach, witness = narrowed
    problem = context.penalty_problem(reach)
    # The check is the first round of refinement, unless some bound moves for nothing or must move in any case.
    free = ((form.down == 0) & (reach.floor < form.lower)) | ((form.up == 0) & (reach.ceiling > form.upper))
    first = None if (free | (form.lower > form.upper)).any() else check.routing
    found = cheapest_circulation(context, problem, flow, first)
    # A head start that was not needed is for this problem only.
    context.head_start = None
    if found is None:
        return None
    if goal.objective != "fewest":
        every = vectors.full(flow, len(flow), True)
        return Repair(*found, freed=Freed(every, every), minimax_cut=witness), problem
    choice = fewest_reach(context, reach, check, found, goal.min_cost)
    repair = Repair(
        *choice.optimum, freed=choice.freed, count_at_least=choice.at_least, search_finished=choice.finished
    )
    return repair, context.penalty_problem(choice.reach)


def _solved(context: Context, problem: CostProblem, start: Vector) -> Optimum:
    found = cheapest_circulation(context, problem, start)
    if found is None:
        raise SelfCheckError("the chosen bounds admit no flow")
    return found


def _moves_for_nothing(form: NormalForm, flow: Vector) -> bool:
    return bool((((flow < form.lower) & (form.down == 0)) | ((flow > form.upper) & (form.up == 0))).any())


def _least_moved(context: Context, least: Vector, most: Vector, start: Vector) -> Vector:
    """Among equally good flows, the one that moves the bounds least."""
    low, high = (vectors.clip(bound, least, most) for bound in uncrossed(context.form.lower, context.form.upper))
    one = vectors.full(low, len(low), 1)
    return _solved(context, CostProblem(context.graph, (least, low, high, most), (-one, one - one, one)), start).flow
