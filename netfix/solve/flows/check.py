"""The max-flow check."""

from dataclasses import dataclass

from netfix.base import vectors
from netfix.base.vectors import Vector
from netfix.engines.problems import Routing
from netfix.model.results import Cut, Kind
from netfix.solve.flows.context import Context, uncrossed


@dataclass(eq=False)
class Check:
    routing: Routing
    shortfall: int
    # A set whose gap is all that the max-flow left unrouted.
    cut: Cut | None


def check_bounds(context: Context, lower: Vector, upper: Vector, start: Vector | None = None) -> Check:
    low, high = uncrossed(lower, upper)
    routing = context.route(low, high, start)
    crossing = vectors.total(vectors.maximum(lower - upper, 0)) if low is not lower else 0
    if routing.balanced:
        return Check(routing, crossing, None)
    balance = context.graph.balance(routing.flow)
    unrouted = vectors.total(vectors.maximum(balance, 0))
    short = -vectors.total(balance[vectors.nonzero(routing.shortage)]) == unrouted
    kind: Kind = "shortage" if short else "surplus"
    inside = routing.shortage if short else routing.surplus
    if 2 * vectors.count(inside) > len(inside):
        kind, inside = "surplus" if short else "shortage", ~inside
    return Check(routing, crossing + unrouted, Cut(kind, vectors.nonzero(inside).tolist()))
