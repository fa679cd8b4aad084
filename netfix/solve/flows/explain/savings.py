"""The locks and limits that hold the penalty up."""

from netfix.base import vectors
from netfix.base.bounds import bound_of
from netfix.base.vectors import Vector
from netfix.model.described import Savings
from netfix.model.results import Goal
from netfix.model.sites import by_side
from netfix.solve.flows.context import Context, FlowLimits


def find_savings(context: Context, goal: Goal, limits: FlowLimits, flow: Vector, potentials: Vector) -> Savings:
    """Where the tension on a held bound exceeds its own price, the difference bounds what a unit would save."""
    form = context.form
    rising, falling = context.marginal_prices(flow)
    tension = potentials[form.heads] - potentials[form.tails]
    # A lower bound held at 0 is no lock that anyone could lift.
    worths = vectors.where(limits.floor == 0, 0, falling - tension), tension - rising
    bounds = vectors.concat([bound_of(vectors.nonzero(worth > 0), side) for side, worth in enumerate(worths)])
    bounds = bounds[vectors.order(-by_side(bounds, *worths))]
    return Savings(form, goal, bounds, by_side(bounds, *limits), by_side(bounds, *worths))
