"""The cheapest flow to run among equally good repairs."""

from typing import NamedTuple

from netfix.base import vectors
from netfix.base.errors import InputError, SelfCheckError, refusal
from netfix.base.exact import Amount, format_ratio
from netfix.base.vectors import Vector
from netfix.engines.problems import CostProblem, Graph, Optimum
from netfix.model.table import Price
from netfix.solve.flows.context import Context
from netfix.solve.flows.refine import cheapest_circulation


class Freed(NamedTuple):
    """Masks of the arcs whose lower, and whose upper, bounds the objective lets move."""

    lowers: Vector
    uppers: Vector

    @classmethod
    def everywhere(cls, flow: Vector) -> "Freed":
        every = vectors.full(flow, len(flow), True)
        return cls(every, every)


class StandInTooSmallError(Exception):
    """The cheapest flow presses against the stand-in for a large bound, so the form needs a larger one."""


def cheapest_to_run(context: Context, low: Vector, high: Vector, start: Vector, freed: Freed | None) -> Optimum:
    """The flow of least running cost within low..high. `freed` is None if no bound may move without end."""
    form, graph = context.form, context.graph
    context.watch.stage("finding the cheapest flow")
    found = cheapest_circulation(context, CostProblem.linear(graph, low, high, form.cost), start)
    if found is None:
        raise SelfCheckError("the repaired network has no flow")
    saving = found.potentials[graph.heads] - found.potentials[graph.tails] - form.cost
    pressing = ((saving > 0) & (high == form.unlimited)) | ((saving < 0) & (low == -form.unlimited))
    if not pressing.any():
        return found
    columns = form.circulation.columns
    ahead, back = columns.upper.mask(_is_missing), columns.lower.mask(_is_missing)
    if freed:
        # A bound that moves for nothing and without a limit is as good as none.
        ahead = ahead | (freed.uppers & columns.upper_penalty.mask(_is_zero) & columns.max_upper.mask(_is_missing))
        back = back | (freed.lowers & columns.lower_penalty.mask(_is_zero) & columns.min_lower.mask(_is_missing))
    ahead, back = ahead & (high == form.unlimited), back & (low == -form.unlimited)
    if cycle := _negative_cycle(context, ahead, back):
        raise _unbounded(context, cycle)
    raise StandInTooSmallError


def _is_missing(bound: Amount | None) -> bool:
    return bound is None or isinstance(bound, float)


def _is_zero(price: Price) -> bool:
    return price == 0


def _negative_cycle(context: Context, ahead: Vector, back: Vector) -> list[tuple[int, int]]:
    """The (node, cost of the step from it) around a cycle of endless arcs that gains, if there is one."""
    graph: Graph = context.graph
    unit = CostProblem.linear(graph, vectors.where(back, -1, 0), vectors.where(ahead, 1, 0), context.form.cost)
    found = context.engine.min_cost(unit)
    assert found is not None
    steps: dict[int, list[tuple[int, int]]] = {}
    used = vectors.nonzero(found.flow)
    columns = (column[used].tolist() for column in (graph.tails, graph.heads, context.form.cost, found.flow))
    for tail, head, cost, direction in zip(*columns, strict=True):
        start, end = (tail, head) if direction > 0 else (head, tail)
        steps.setdefault(start, []).append((end, cost * direction))
    # Peel cycles off the circulation; if it gains as a whole, one of them does.
    for node in list(steps):
        walk: list[tuple[int, int]] = []
        position: dict[int, int] = {}
        while steps[node]:
            position[node] = len(walk)
            end, cost = steps[node].pop()
            walk.append((node, cost))
            node = end
            if node in position:
                cycle = walk[position[node] :]
                if sum(cost for _, cost in cycle) < 0:
                    return cycle
                del walk[position[node] :]
                for passed, _ in cycle:
                    del position[passed]
    return []


def _unbounded(context: Context, cycle: list[tuple[int, int]]) -> InputError:
    circulation, network = context.form.circulation, context.form.network
    nodes = list(dict.fromkeys(circulation.owner(node) for node, _ in cycle))
    if circulation.outside in nodes:
        cut = nodes.index(circulation.outside)
        nodes = nodes[cut + 1 :] + nodes[:cut]
        what = "path from a supply to a demand,"
    else:
        nodes, what = [*nodes, nodes[0]], "cycle"
    route = " -> ".join(map(circulation.node_label, nodes[:40])) + (" -> ..." if len(nodes) > 40 else "")
    gain = format_ratio(sum(cost for _, cost in cycle), context.form.cost_scale)
    return refusal(
        f"the running cost is unbounded: the {what} {route} costs {gain} a unit and nothing limits its flow",
        "give one of its arcs a bound that is fixed or has a penalty above 0, or correct the costs",
        network.arcs.file,
    )
