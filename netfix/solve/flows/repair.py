"""Finds the repair that the goal asks for, in the normal form's integers."""

from dataclasses import replace
from functools import partial

from netfix.base import vectors
from netfix.base.vectors import Vector
from netfix.engines.problems import CostProblem
from netfix.model.normal import NormalForm
from netfix.model.results import Goal
from netfix.solve.flows.check import Check
from netfix.solve.flows.context import Context, FlowLimits, uncrossed
from netfix.solve.flows.cost import StandInTooSmallError, cheapest_to_run
from netfix.solve.flows.objectives import best_repair
from netfix.solve.flows.objectives.plan import Repair, Task
from netfix.solve.flows.objectives.total import potentials_as_moved
from netfix.solve.flows.ties import least_for_size


def permitted_limits(form: NormalForm, goal: Goal) -> FlowLimits:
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
    return FlowLimits(floor, ceiling)


def find_repair(context: Context, goal: Goal, limits: FlowLimits, check: Check) -> Repair | None:
    """The best permitted repair, if any: by the objective, then the running cost, then the size of the changes."""
    form = context.form
    repair = None if (limits.floor > limits.ceiling).any() else best_repair(Task(context, goal, limits, check))
    if repair and goal.min_cost:
        low, high = repair.ties()
        flow, potentials = cheapest_to_run(context, low, high, repair.flow, None if goal.max_change else repair.freed)
        cheapest = partial(CostProblem.linear(context.graph, low, high, form.cost).best_flows, potentials)
        repair = replace(repair, flow=flow, cost_potentials=potentials, ties=cheapest)
    if repair and repair.freed:
        repair.flow = least_for_size(context, repair)
    if repair:
        repair.flow = one_way_at_a_time(form, repair.flow)
    if repair and repair.priority_potentials:
        repair.potentials = potentials_as_moved(context, repair.flow)
    return repair


def tolerated_flow(context: Context, goal: Goal, check: Check) -> Repair:
    """A flow for a feasible network. Within a tolerance, it has the imbalances of the check's flow."""
    form, flow, potentials = context.form, check.routing.flow, None
    low, high = uncrossed(form.lower, form.upper)
    if goal.min_cost and not check.shortfall:
        flow, potentials = cheapest_to_run(context, low, high, flow, None)
    elif goal.min_cost:
        # What is added to the check's flow is a circulation.
        less, more = (vectors.where(abs(bound) == form.unlimited, bound, bound - flow) for bound in (low, high))
        added, potentials = cheapest_to_run(context, less, more, flow * 0, None)
        flow = flow + added
        if vectors.magnitude(flow) >= form.unlimited:
            raise StandInTooSmallError
    return Repair(one_way_at_a_time(form, flow), lambda: (low, high), cost_potentials=potentials)


def one_way_at_a_time(form: NormalForm, flow: Vector) -> Vector:
    """The flow, less what runs both ways at once on two-way arcs."""
    twins, first = form.circulation.twins, form.circulation.first_twin
    if len(twins):
        opposed, flow = vectors.nonzero((flow[twins] > 0) & (flow[first : first + len(twins)] > 0)), flow.copy()
        form.circulation.cancel_opposed(flow, opposed.tolist())
    return flow
