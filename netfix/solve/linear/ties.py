"""Among equally good values, finds those that change the bounds least for their size."""

from collections.abc import Callable

from netfix.base.bounds import owner_of, side_of
from netfix.base.errors import SelfCheckError
from netfix.base.exact import Number, size_of
from netfix.base.rational import rational
from netfix.engines.linear.program import OutOfEffortError
from netfix.model.linear.form import Limits, LinearForm, Sparse
from netfix.solve.linear.solver import Prices, Solver
from netfix.solve.sizes import MOST_CHANGES, price_for_size

# The preference is worth this many iterations of the simplex method, and one more for each row.
_ITERATIONS = 5_000


def least_for_size(solver: Solver, values: list[Number], ties: Callable[[], Limits]) -> list[Number]:
    """The preferred values. `ties` gives the limits within which all are as good as these."""
    form = solver.form
    moves = form.moves(values)
    moves_for_nothing = not all(map(form.price, moves))
    if not moves or (len(moves) > MOST_CHANGES and not moves_for_nothing):
        return values
    limits = ties()
    usual = max(size_of(form.bounds.at(bound)) for bound in moves) or max(moves.values())
    by_size: Sparse = {bound: price_for_size(size_of(value), usual) for bound, value in form.movable(limits).items()}
    if not moves_for_nothing and _are_the_cheapest(form, moves, by_size):
        return values
    prices: Prices = ([0] * len(values), [0] * len(values))
    for bound, price in by_size.items():
        prices[side_of(bound)][owner_of(bound)] = price
    counted = solver if moves_for_nothing else solver.repriced(form, len(form.rows) + _ITERATIONS)
    try:
        found = counted.least_penalty(limits, prices)
    except OutOfEffortError:
        return values
    if found is None:
        raise SelfCheckError("the chosen bounds admit no solution")
    return found.values


def _are_the_cheapest(form: LinearForm, moves: Sparse, by_size: Sparse) -> bool:
    """The penalty stays the same. So nothing is gained if no bound asks less for a unit of it than those that move."""
    asked = {bound: rational(price) / form.price(bound) for bound, price in by_size.items() if form.price(bound)}
    return max(map(asked.__getitem__, moves)) <= min(asked.values())
