"""Traces bounds of the circulation back to where the input states them."""

from collections.abc import Hashable
from itertools import repeat
from typing import NamedTuple

from netfix.base import vectors
from netfix.base.errors import Place
from netfix.base.text import visible
from netfix.base.vectors import Vector
from netfix.model.circulation import Circulation
from netfix.model.table import Table

SIDES = ("lower", "upper")


class Address(NamedTuple):
    """The fields of a `Site` that say which bound it is."""

    arc: int | None
    edge: tuple[Hashable, ...] | None
    id: str | None
    node: Hashable
    bound: str
    derived: bool
    period: str | None


def _own(circulation: Circulation, arcs: Vector) -> Vector:
    """Those of the arcs that are no links, with each twin replaced by the arc that it runs against."""
    own = arcs[vectors.nonzero(arcs < circulation.first_link)]
    return circulation.forward[own] if len(circulation.twins) else own


def addresses(circulation: Circulation, arcs: Vector, side: int) -> list[Address]:
    network, key, count, first = circulation.network, SIDES[side], circulation.periods, circulation.first_link
    own, labels = _own(circulation, arcs), list[str | None](network.periods) or [None]
    rows = own // count
    ids = map(network.arcs.labels("id").__getitem__, rows.tolist()) if "id" in network.arcs.columns else repeat(None)
    periods = map(labels.__getitem__, (own % count).tolist())
    on_arcs = map(
        Address, (rows + 1).tolist(), network.edges(rows), ids, repeat(None), repeat(key), repeat(False), periods
    )
    if len(own) == len(arcs):
        return list(on_arcs)

    def on_node(index: int) -> Address:
        link, (node, period) = circulation.links[index], divmod(circulation.link_owners[index], count)
        derived = link.role == "through" and network.nodes.get(node, key, period) is None
        return Address(None, None, None, network.names[node], link.keys[side], derived, labels[period])

    return [next(on_arcs) if arc < first else on_node(arc - first) for arc in arcs.tolist()]


def places(circulation: Circulation, arcs: Vector, side: int) -> list[Place]:
    network, count, first = circulation.network, circulation.periods, circulation.first_link

    def place(table: Table, index: int, key: str) -> Place:
        row, period = divmod(index, count)
        if row >= table.size:
            return Place()
        return table.place_in_period(row, key, period) if table.place_in_period else table.place(row, key)

    def on_node(index: int) -> Place:
        return place(network.nodes, circulation.link_owners[index], circulation.links[index].keys[side])

    own = _own(circulation, arcs)
    if len(own) == len(arcs) and not network.arcs.place_in_period:
        return list(map(network.arcs.place, (own // count).tolist(), repeat(SIDES[side])))
    on_arcs = (place(network.arcs, arc, SIDES[side]) for arc in own.tolist())
    return [next(on_arcs) if arc < first else on_node(arc - first) for arc in arcs.tolist()]


def as_stated(circulation: Circulation, arcs: Vector, values: Vector) -> Vector:
    """The values with the file's sign: it may state a demand as a negative supply."""
    return vectors.where(circulation.is_negated[arcs], -values, values)


def arc_name(circulation: Circulation, arc: int) -> str:
    (address,) = addresses(circulation, vectors.like(circulation.tails, [arc]), 0)
    name = f"arc {address.arc} ({address.edge[0]} -> {address.edge[1]})" if address.edge else f"node {address.node}"
    return visible(f"{name} in {address.period}" if address.period else name)
