"""The least level such that no single bound's penalty need exceed it."""

from dataclasses import replace

from netfix.base import vectors
from netfix.base.vectors import Vector
from netfix.model.results import Cut
from netfix.solve.flows.context import Context, FlowLimits, uncrossed
from netfix.solve.flows.cuts import Violation, violations
from netfix.solve.flows.objectives.plan import Repair, Task
from netfix.solve.flows.objectives.total import least_total


def least_largest(task: Task) -> Repair | None:
    narrowed = _minimax_limits(task.context, task.limits, task.check.routing.flow)
    if narrowed is None:
        return None
    limits, witness = narrowed
    repair = least_total(task._replace(limits=limits))
    return repair and replace(repair, minimax_cut=witness)


def _minimax_limits(context: Context, limits: FlowLimits, start: Vector) -> tuple[FlowLimits, Cut | None] | None:
    """The limits at the least level, and a set violated one step below it. None if no level is enough.

    Newton's method: jump to the level that the worst violated set needs, and look for violated sets again.
    """
    form, level, witness = context.form, 0, None
    while True:
        context.watch.stage("searching for the least largest penalty")
        floor = vectors.maximum(limits.floor, form.lower - _steps(level, form.down, form.unlimited))
        ceiling = vectors.minimum(limits.ceiling, form.upper + _steps(level, form.up, form.unlimited))
        routing = context.route(*uncrossed(floor, ceiling), start)
        start = routing.flow
        found = violations(context.graph, floor, ceiling, routing)
        if not found:
            return FlowLimits(floor, ceiling), witness
        for violation in found:
            needed = _level_needed(context, limits, violation, level)
            if needed is None:
                return None
            if needed > level:
                level, witness = needed, violation.cut()


def _steps(level: int, prices: Vector, unlimited: int) -> Vector:
    return vectors.each(lambda price: min(level // price, 2 * unlimited) if price else 2 * unlimited, prices)


def _level_needed(context: Context, limits: FlowLimits, violation: Violation, level: int) -> int | None:
    """The least level, from the given one up, at which the border can close the gap."""
    form, forcing, limiting = context.form, violation.forcing, violation.limiting
    gap = vectors.total(form.lower[forcing]) - vectors.total(form.upper[limiting])
    prices = vectors.concat([form.down[forcing], form.up[limiting]])
    rooms = vectors.concat(
        [form.lower[forcing] - limits.floor[forcing], limits.ceiling[limiting] - form.upper[limiting]]
    )

    def closes(trial: int) -> bool:
        return vectors.total(vectors.minimum(rooms, _steps(trial, prices, form.unlimited))) >= gap

    if closes(level):
        return level
    enough = gap * vectors.magnitude(prices)
    if not closes(enough):
        return None
    while enough - level > 1:
        middle = (level + enough) // 2
        level, enough = (level, middle) if closes(middle) else (middle, enough)
    return enough
