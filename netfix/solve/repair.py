"""Finds the repair that the goal asks for, in the normal form's integers."""

from dataclasses import replace
from functools import partial

from netfix.base import vectors
from netfix.base.vectors import Vector
from netfix.engines.problems import CostProblem
from netfix.model.normal import NormalForm
from netfix.model.results import Goal
from netfix.solve.check import Check
from netfix.solve.context import Context, Reach, uncrossed
from netfix.solve.cost import cheapest_to_run
from netfix.solve.objectives import SOLVERS
from netfix.solve.objectives.plan import Repair, Task
from netfix.solve.objectives.total import potentials_as_moved
from netfix.solve.refine import solved


def permitted_reach(form: NormalForm, goal: Goal) -> Reach:
    floor, ceiling = form.floor, form.ceiling
    if goal.max_change:
        amount, is_percent = goal.max_change
        far = 2 * form.unlimited

        def most(bound: Vector) -> Vector | int:
            if is_percent:
                return vectors.each(lambda size: min(size * amount // 100, far), abs(bound))
            return min(amount * form.amount_scale // 1, far)

        floor = vectors.maximum(floor, form.lower - most(form.lower))
        ceiling = vectors.minimum(ceiling, form.upper + most(form.upper))
    if goal.objective == "fair":
        floor, ceiling = vectors.where(form.lower == 0, 0, floor), vectors.where(form.upper == 0, 0, ceiling)
    return Reach(floor, ceiling)


def find_repair(context: Context, goal: Goal, reach: Reach, check: Check) -> Repair | None:
    """The objective comes first, then the running cost, then how far the free bounds move. None if there is none."""
    form = context.form
    repair: Repair | None = None
    if not check.shortfall:
        repair = Repair(check.routing.flow, lambda: (form.lower, form.upper))
    elif not (reach.floor > reach.ceiling).any():
        repair = SOLVERS[goal.objective](Task(context, goal, reach, check))
    if repair and goal.min_cost:
        low, high = repair.ties()
        flow, potentials = cheapest_to_run(context, low, high, repair.flow, None if goal.max_change else repair.freed)
        cheapest = partial(CostProblem.linear(context.graph, low, high, form.cost).best_flows, potentials)
        repair = replace(repair, flow=flow, cost_potentials=potentials, ties=cheapest)
    if repair and repair.freed and _moves_for_nothing(form, repair.flow):
        repair.flow = _least_moved(context, *repair.ties(), repair.flow)
    if repair and len(twins := form.circulation.twins):
        first = form.circulation.first_twin
        opposed = vectors.nonzero((repair.flow[twins] > 0) & (repair.flow[first : first + len(twins)] > 0))
        repair.flow = repair.flow.copy()
        form.circulation.cancel_opposed(repair.flow, opposed.tolist())
    if repair and repair.priority_potentials:
        repair.potentials = potentials_as_moved(context, repair.flow)
    return repair


def _moves_for_nothing(form: NormalForm, flow: Vector) -> bool:
    return bool((((flow < form.lower) & (form.down == 0)) | ((flow > form.upper) & (form.up == 0))).any())


def _least_moved(context: Context, least: Vector, most: Vector, start: Vector) -> Vector:
    """Among equally good flows, the one that moves the bounds least."""
    low, high = (vectors.clip(bound, least, most) for bound in uncrossed(context.form.lower, context.form.upper))
    one = vectors.full(low, len(low), 1)
    return solved(context, CostProblem(context.graph, (least, low, high, most), (-one, one - one, one)), start).flow
