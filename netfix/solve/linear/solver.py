"""The three problems that the linear form poses, which the flow engines or the linear engine solve."""

from bisect import bisect_left, bisect_right
from typing import NamedTuple, Protocol

from netfix.base.exact import Number
from netfix.model.linear.form import Limits, LinearForm, Sparse

# Of the lower bounds, and of the upper ones.
Prices = tuple[list[Number], list[Number]]


class Part(NamedTuple):
    """Weighted rows. Some such parts, each times its price, add up to the potentials."""

    weights: Sparse
    price: Number
    # The position of an earlier part that holds this one.
    within: int | None = None


class Solution(NamedTuple):
    """A value for each column, and the potentials that show them to be best."""

    values: list[Number]
    potentials: Sparse


class Solver(Protocol):
    name: str
    form: LinearForm

    def least_imbalance(self, limits: Limits) -> Solution:
        """Values within the limits, crossed ones swapped, that leave the elastic rows least out of balance."""

    def least_penalty(self, limits: Limits, prices: Prices) -> Solution | None:
        """The values that break the form's bounds most cheaply. None if the limits allow none."""

    def least_cost(self, limits: Limits, imbalances: Sparse) -> Solution | None:
        """The cheapest values that leave these imbalances. Raises `UnboundedError` if the cost has no floor."""

    def repriced(self, form: LinearForm, iterations: int) -> "Solver":
        """A solver for the same rows and bounds at other prices, which goes on from this one's work.

        Past this many more iterations of the simplex method, it raises `OutOfEffortError`.
        """

    def level_sets(self, potentials: Sparse) -> list[Part] | None:
        """Recent potentials of `least_penalty` as nested sets, if the form is a network."""


def ties(form: LinearForm, limits: Limits, prices: Prices, potentials: Sparse) -> Limits:
    """The limits within which all values are as good as those that came with these potentials."""
    tensions, (lowers, uppers), (downs, ups) = form.tensions(potentials), form.bounds, prices
    # Without a tension, a column keeps to each bound that has a price.
    least = [lower if down else floor for lower, down, floor in zip(lowers, downs, limits.floor, strict=True)]
    most = [upper if up else ceiling for upper, up, ceiling in zip(uppers, ups, limits.ceiling, strict=True)]
    for column in {*tensions, *form.bounds.crossed()}:
        tension, lower, upper = tensions.get(column, 0), lowers[column], uppers[column]
        down, up = downs[column], ups[column]
        # The penalty is straight from each point to the next, with these slopes.
        points = limits.floor[column], min(lower, upper), max(lower, upper), limits.ceiling[column]
        slopes = -down, 0 if lower <= upper else up - down, up
        least[column], most[column] = points[bisect_left(slopes, tension)], points[bisect_right(slopes, tension)]
    return Limits(limits.clipped(least), limits.clipped(most))


def cost_ties(form: LinearForm, limits: Limits, found: Solution) -> Limits:
    """The same for the running cost."""
    tensions, narrowed = form.tensions(found.potentials), limits.copy()
    for column, cost in enumerate(form.costs()):
        if cost != tensions.get(column, 0):
            narrowed.floor[column] = narrowed.ceiling[column] = found.values[column]
    return narrowed
