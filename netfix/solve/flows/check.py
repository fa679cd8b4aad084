"""The paper's check (section 1): whether some flow keeps every balance (1) and every bound (2).

It is a max-flow, in `engines/general.py`; a tree is checked by reduced bounds instead, in `engines/tree.py`.
"""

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
    """Routes as much as the bounds allow. What is left over is the shortfall, and a cut proves it."""
    low, high = uncrossed(lower, upper)
    routing = context.route(low, high, start)
    crossing = vectors.total(vectors.maximum(lower - upper, 0)) if low is not lower else 0
    if routing.balanced:
        return Check(routing, crossing, None)
    balance = context.graph.balance(routing.flow)
    unrouted = vectors.total(vectors.maximum(balance, 0))
    is_short = -vectors.total(balance[vectors.nonzero(routing.shortage)]) == unrouted
    inside = routing.shortage if is_short else routing.surplus
    # What a set lacks, the rest has too much of. The smaller of the two is kept.
    if 2 * vectors.count(inside) > len(inside):
        is_short = not is_short
        inside = ~inside
    kind: Kind = "shortage" if is_short else "surplus"
    return Check(routing, crossing + unrouted, Cut(kind, vectors.nonzero(inside).tolist()))
