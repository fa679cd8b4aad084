"""The bounds of a tree that follow from the children."""

from dataclasses import replace

from netfix.base import vectors
from netfix.base.exact import UNLIMITED, Amount
from netfix.base.vectors import Vector
from netfix.model.network import Network
from netfix.model.table import Column, Table

# For each node, the least and the most in all.
Ranges = list[tuple[Amount, Amount]]


def wanting_bounds(network: Network) -> list[int]:
    """The inner nodes that price a bound without stating it."""
    nodes = network.nodes
    if not network.is_tree or not nodes.size:
        return []

    def lacks(key: str) -> Vector:
        return nodes.column(key).like(network.tails).mask(lambda value: value is None)

    is_inner = vectors.mask(network.tails, len(network.names))[: nodes.size]
    is_wanting = (lacks("lower") & ~lacks("lower_penalty")) | (lacks("upper") & ~lacks("upper_penalty"))
    return vectors.nonzero(is_inner & is_wanting).tolist()


def with_derived_bounds(network: Network, wanting: list[int], supplies: Ranges, demands: Ranges) -> Table:
    """The node table, in which each such bound is the sum of the children's reduced bounds."""
    size = len(network.names)
    nodes = network.nodes
    wanted = set(wanting)
    if network.has_gains or network.two_way_arcs or any(network.arcs.stated("lead")):
        message = "a bound cannot be derived in a tree with gains, lead times or two-way arcs"
        raise nodes.place(wanting[0], "node").refusal(message, "state the bound, or remove its penalty")
    waiting = vectors.tally(network.tails, size).tolist()
    parent = dict(zip(network.heads.tolist(), network.tails.tolist(), strict=True))
    lowers, uppers = (nodes.amounts(key).tolist() + [None] * (size - nodes.size) for key in ("lower", "upper"))
    below = demands.copy()
    ready = [node for node in range(size) if not waiting[node]]
    for node in ready:
        low, high = below[node]
        if node in wanted:
            for key, stated, derived in (("lower", lowers, low), ("upper", uppers, high)):
                if stated[node] is None and nodes.get(node, f"{key}_penalty") is not None:
                    stated[node] = derived
        lower, upper = lowers[node], uppers[node]
        if lower is not None or upper is not None:
            low, high = max(low, lower or 0), min(high, UNLIMITED if upper is None else upper)
        if node in parent:
            above = parent[node]
            least, most = supplies[node]
            below[above] = added(below[above], (max(_add(low, -most), 0), max(_add(high, -least), 0)))
            waiting[above] -= 1
            if not waiting[above]:
                ready.append(above)
    bounds = {"lower": Column.of(lowers[: nodes.size]), "upper": Column.of(uppers[: nodes.size])}
    return replace(nodes, columns={**nodes.columns, **bounds})


def added(first: tuple[Amount, Amount], second: tuple[Amount, Amount]) -> tuple[Amount, Amount]:
    return _add(first[0], second[0]), _add(first[1], second[1])


def _add(first: Amount, second: Amount) -> Amount:
    # Adding UNLIMITED directly would first turn the other number into a float, which can overflow.
    return first if isinstance(first, float) else second if isinstance(second, float) else first + second
