"""Traces bounds of the circulation back to where the input states them."""

from collections.abc import Hashable
from typing import NamedTuple

from netfix.base import vectors
from netfix.base.errors import Place
from netfix.base.vectors import Vector
from netfix.model.circulation import Circulation

SIDES = ("lower", "upper")


class Address(NamedTuple):
    """The fields of a `Site` that say which bound it is."""

    arc: int | None
    edge: tuple[Hashable, ...] | None
    id: str | None
    node: Hashable
    bound: str
    derived: bool


def addresses(circulation: Circulation, arcs: Vector, side: int) -> list[Address]:
    network, key = circulation.network, SIDES[side]
    own = arcs[vectors.nonzero(arcs < network.arcs.size)]
    edges, ids = iter(network.edges(own)), network.arcs.labels("id") if "id" in network.arcs.columns else None
    found = []
    for arc in arcs.tolist():
        if arc < network.arcs.size:
            found.append(Address(arc + 1, next(edges), ids[arc] if ids else None, None, key, False))
        else:
            link, node = circulation.links[arc - network.arcs.size], circulation.link_owners[arc - network.arcs.size]
            derived = link.role == "through" and network.nodes.get(node, key) is None
            found.append(Address(None, None, None, network.names[node], link.keys[side], derived))
    return found


def places(circulation: Circulation, arcs: Vector, side: int) -> list[Place]:
    own, nodes, key = circulation.network.arcs, circulation.network.nodes, SIDES[side]

    def of_link(index: int) -> Place:
        node = circulation.link_owners[index]
        return nodes.place(node, circulation.links[index].keys[side]) if node < nodes.size else Place()

    return [own.place(arc, key) if arc < own.size else of_link(arc - own.size) for arc in arcs.tolist()]


def as_stated(circulation: Circulation, arcs: Vector, values: Vector) -> Vector:
    """The values with the file's sign: it may state a demand as a negative supply."""
    return vectors.where(circulation.is_negated[arcs], -values, values)
