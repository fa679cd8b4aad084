"""The check and the repair of a network with gains, as linear programs."""

from collections.abc import Callable
from typing import NamedTuple

from netfix.base.errors import SelfCheckError, refusal
from netfix.base.exact import UNLIMITED
from netfix.base.rational import Rational, rational
from netfix.base.text import listed
from netfix.engines.gains.program import Entries, Program, Solution, UnboundedError
from netfix.engines.gains.simplex import solve_exactly
from netfix.model.linear import Limits, LinearForm, is_endless

Tick = Callable[[], None]


class Imbalance(NamedTuple):
    """A flow within the bounds that leaves the nodes least out of balance, and the weights that show it."""

    flow: list[Rational]
    total: Rational
    weights: list[Rational]


class Repair(NamedTuple):
    flow: list[Rational]
    potentials: list[Rational]
    cost_potentials: list[Rational] | None


def _entries(form: LinearForm) -> list[Entries]:
    outside, found = form.circulation.outside, list[Entries]()
    for tail, head, leaving, arriving in zip(form.tails, form.heads, form.leaving, form.arriving, strict=True):
        if tail == head:
            found.append(((tail, arriving - leaving),) if arriving != leaving else ())
        elif tail == outside:
            found.append(((head, arriving),))
        else:
            found.append(((tail, -leaving),) if head == outside else ((tail, -leaving), (head, arriving)))
    return found


def least_imbalance(form: LinearForm, lower: list[Rational], upper: list[Rational], tick: Tick) -> Imbalance:
    """Crossed bounds are swapped, so that they count as one fault and cause no others."""
    zero, one, count = rational(0), rational(1), len(lower)
    low, high = list(map(min, lower, upper)), list(map(max, lower, upper))
    program = Program(form.circulation.size, _entries(form), low, high, [zero] * count)
    for node in (node for node in range(program.rows) if node != form.circulation.outside):
        program.add(((node, one),), zero, rational(UNLIMITED), one)
        program.add(((node, -one),), zero, rational(UNLIMITED), one)
    found = _solved(program, tick)
    return Imbalance(found.values[:count], sum(found.values[count:], zero), found.potentials)


def least_penalty(form: LinearForm, limits: Limits, min_cost: bool, tick: Tick) -> Repair | None:
    """The penalty comes first, then the running cost, then how far the free bounds move."""
    zero, count = rational(0), len(form.lower)
    program, extras = Program(form.circulation.size), list[tuple[int, Rational, Rational, Rational]]()
    rows = zip(_entries(form), form.lower, form.upper, *limits, form.prices(0), form.prices(1), strict=True)
    for arc, (entries, lower, upper, floor, ceiling, down, up) in enumerate(rows):
        # Between crossed bounds both are broken at once.
        low, high = (lower, upper) if lower <= upper else (max(upper, floor), min(lower, ceiling))
        program.add(entries, low, high, zero if lower <= upper else up - down)
        if floor < low:
            extras.append((arc, floor if is_endless(floor) else floor - low, zero, -down))
        if high < ceiling:
            extras.append((arc, zero, ceiling if is_endless(ceiling) else ceiling - high, up))
    for arc, low, high, price in extras:
        program.add(program.entries[arc], low, high, price)
    arcs = [*range(count), *(extra[0] for extra in extras)]

    found = solve_exactly(program, tick) if any(program.cost) or not min_cost else Solution([], [zero] * program.rows)
    if found is None:
        return None
    potentials, cost_potentials = found.potentials, None
    if min_cost:
        _hold(program, found, list(map(form.costs().__getitem__, arcs)))
        try:
            found = solve_exactly(program, tick)
        except UnboundedError as error:
            nodes = form.circulation.owners_of(sorted({form.heads[arcs[column]] for column in error.args[0]}))
            names = listed(list(map(form.circulation.node_label, nodes)), 8)
            raise refusal(
                f"the running cost is unbounded: nothing limits the flow through {names}",
                "give one of its arcs a bound that is fixed or has a penalty above 0, or correct the costs",
                form.circulation.network.arcs.file,
            ) from None
        if found is None:
            return None
        cost_potentials = found.potentials
    idle = [zero if price else zero + (1 if high else -1) for _, _, high, price in extras]
    if any(weight and value for weight, value in zip(idle, found.values[count:], strict=True)):
        _hold(program, found, [zero] * count + idle)
        found = _solved(program, tick)
    flow = found.values[:count]
    for arc, value in zip(arcs[count:], found.values[count:], strict=True):
        flow[arc] += value
    return Repair(flow, potentials, cost_potentials)


def _hold(program: Program, found: Solution, next_cost: list[Rational]) -> None:
    """Keep to the answers that are as good as this one, and go on to another cost."""
    for column, (entries, cost, value) in enumerate(zip(program.entries, program.cost, found.values, strict=False)):
        if cost != sum(coefficient * found.potentials[row] for row, coefficient in entries):
            program.low[column] = program.high[column] = value
    program.cost = next_cost


def _solved(program: Program, tick: Tick) -> Solution:
    found = solve_exactly(program, tick)
    if found is None:
        raise SelfCheckError("a program that has a solution was found to have none")
    return found
