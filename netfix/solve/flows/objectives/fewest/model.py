"""The mixed-integer flow model from which HiGHS proposes the best choice of a given number of bounds."""

import math

from netfix.base.bounds import bounds_of, lower_of, upper_of
from netfix.base.vectors import Vector
from netfix.engines.highs import MixedProgram
from netfix.solve.flows.check import Check
from netfix.solve.flows.context import Context

# HiGHS tells whole numbers apart up to about this size. Larger quantities are scaled down to it.
_SHARP = 10**5
# A scaled bound that HiGHS still takes for finite.
_FAR = 10**9


def by_bound(for_lower: Vector, for_upper: Vector) -> list[int]:
    return [value for pair in zip(for_lower.tolist(), for_upper.tolist(), strict=True) for value in pair]


class FlowModel:
    """Flows are measured from the check's flow: a least-penalty repair is within the shortfall of it."""

    def __init__(
        self, context: Context, check: Check, rooms: list[int], count: int, penalty: int, by_cost: bool
    ) -> None:
        """No choice may free more than `count` bounds, or pay more than `penalty`."""
        form, graph, start = context.form, context.graph, check.routing.flow
        costs = form.cost.tolist() if by_cost else []
        dearest = max(map(abs, costs), default=0)
        span = 2 * form.unlimited if by_cost else check.shortfall
        unit, penalty_unit, cost_unit = (size // _SHARP + 1 for size in (check.shortfall, penalty // 10, dearest))
        self.sees_every_unit = unit == penalty_unit == cost_unit == 1 and span <= 10 * _SHARP
        self.program = program = MixedProgram()
        self.switches: dict[int, int] = {}

        def amount(value: int) -> float:
            return max(-_FAR * unit, min(value, _FAR * unit)) / unit

        prices, slacks = by_bound(form.down, form.up), by_bound(start - form.lower, form.upper - start)
        balances: list[list[tuple[int, float]]] = [[] for _ in range(graph.size)]
        shifts, paid = [], []
        for arc, (tail, head) in enumerate(zip(graph.tails.tolist(), graph.heads.tolist(), strict=True)):
            less, more = (amount(min(slacks[bound] + rooms[bound], span)) for bound in bounds_of(arc))
            shift = program.variable(-less, more)
            shifts.append(shift)
            balances[tail].append((shift, -1))
            balances[head].append((shift, 1))
            for bound, sign in ((lower_of(arc), -1), (upper_of(arc), 1)):
                if not rooms[bound]:
                    continue
                self.switches[bound] = program.variable(0, 1, whole=True)
                if slacks[bound] >= span:
                    continue
                most = min(rooms[bound], min(check.shortfall, penalty // prices[bound]) if prices[bound] else span)
                # A share of the most that the bound can move, so that no price stands out of scale.
                share = program.variable(0, 1)
                program.rows.append(([(shift, sign), (share, -amount(most))], -math.inf, amount(slacks[bound])))
                program.rows.append(([(share, 1), (self.switches[bound], -1)], -math.inf, 0))
                paid.append((share, prices[bound] * most / penalty_unit))
        for terms, excess in zip(balances, graph.balance(start).tolist(), strict=True):
            program.rows.append((terms, -amount(excess), -amount(excess)))
        program.rows.append(([(switch, 1) for switch in self.switches.values()], 0, count))
        self.objective = paid
        if by_cost:
            program.rows.append((paid, -math.inf, penalty / penalty_unit * (1 + 1e-9)))
            self.objective = [(shift, cost / cost_unit) for shift, cost in zip(shifts, costs, strict=True)]
