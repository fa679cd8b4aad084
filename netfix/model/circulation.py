"""A network as a plain circulation, still in exact numbers.

Nodes: the network's own, then `outside`, then an exit for each node that has throughput bounds.
Arcs: the network's own, then node by node its supply, its throughput and its demand.
Certificates are written in this numbering, so it must not change.
"""

from collections.abc import Hashable
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple, TypeVar, cast

from netfix.base import vectors
from netfix.base.exact import UNLIMITED, Amount
from netfix.base.vectors import Vector
from netfix.model.links import Link, free_ends, node_links
from netfix.model.network import Network
from netfix.model.table import Column, Price

Item = TypeVar("Item")


class Columns(NamedTuple):
    """What holds on every arc, with the defaults filled in."""

    lower: Column[Amount]
    upper: Column[Amount]
    lower_penalty: Column[Price]
    upper_penalty: Column[Price]
    min_lower: Column[Amount | None]
    max_upper: Column[Amount | None]
    cost: Column[Amount]

    def prices(self, side: int) -> Column[Price]:
        return self.upper_penalty if side else self.lower_penalty


@dataclass(eq=False)
class Circulation:
    network: Network
    tails: Vector
    heads: Vector
    columns: Columns
    links: list[Link]
    link_owners: list[int]
    exit_owners: list[int]
    open_sources: list[int]
    open_sinks: list[int]
    notes: list[str] = field(default_factory=list)

    @property
    def outside(self) -> int:
        return len(self.network.names)

    @property
    def size(self) -> int:
        return self.outside + 1 + len(self.exit_owners)

    @cached_property
    def is_negated(self) -> Vector:
        first = self.network.arcs.size
        arcs = (arc for arc, link in enumerate(self.links, first) if link.sign < 0)
        return vectors.mask(vectors.like(self.tails, arcs), len(self.tails))

    @cached_property
    def ranks(self) -> Vector:
        """For each arc, the place of its priority among those in use, from 0. Arcs without one come last."""
        arcs, nodes = self.network.arcs, self.network.nodes
        stated = [*arcs.amounts("priority").tolist(), *(nodes.amount(node, "priority") for node in self.link_owners)]
        rank = {
            priority: at for at, priority in enumerate(sorted(set(stated), key=lambda priority: priority or UNLIMITED))
        }
        return vectors.like(self.tails, map(rank.__getitem__, stated))

    def arcs_of(self, rows: Vector, nodes: Vector) -> Vector:
        """From masks of the network's arcs and nodes, a mask of the arcs that stand for their bounds."""
        chosen = nodes.tolist()
        links = (
            chosen[node] and not link.is_given and (link.role == "through" or node not in self.network.terminals)
            for link, node in zip(self.links, self.link_owners, strict=True)
        )
        return vectors.like(self.tails, [*rows.tolist(), *links]) != 0

    def ends_of(self, arc: int) -> list[int]:
        return list(dict.fromkeys([int(self.tails[arc]), int(self.heads[arc])]))

    def names_of(self, nodes: list[int]) -> list[Hashable]:
        """The user's nodes behind these, each once."""
        if max(nodes, default=0) >= self.outside:
            nodes = [node for node in dict.fromkeys(map(self.owner, nodes)) if node != self.outside]
        return list(map(self.network.names.__getitem__, nodes))

    def owner(self, node: int) -> int:
        """The network's node behind a node or an exit."""
        return node if node <= self.outside else self.exit_owners[node - self.outside - 1]


def build_circulation(network: Network, compiled: bool = False) -> Circulation:
    tails, heads = (vectors.convert(ends, compiled) for ends in (network.tails, network.heads))
    sources, sinks = free_ends(network, tails, heads)
    by_node = node_links(network, sources, sinks)

    outside = len(network.names)
    links: list[Link] = []
    owners: list[int] = []
    exit_owners: list[int] = []
    link_tails: list[int] = []
    link_heads: list[int] = []
    for node in sorted(by_node):
        exit_node = node
        for link in by_node[node]:
            if link.role == "through":
                exit_owners.append(node)
                exit_node = outside + len(exit_owners)
            links.append(link)
            owners.append(node)
            link_tails.append(outside if link.role == "supply" else node if link.role == "through" else exit_node)
            link_heads.append(node if link.role == "supply" else exit_node if link.role == "through" else outside)
    if exit_owners:
        exits = vectors.counting(tails, outside)
        exits[vectors.like(tails, exit_owners)] = vectors.counting(tails, len(exit_owners)) + (outside + 1)
        tails = exits[tails]
    return Circulation(
        network,
        vectors.concat([tails, vectors.like(tails, link_tails)]),
        vectors.concat([heads, vectors.like(heads, link_heads)]),
        _joined_columns(network, links, tails),
        links,
        owners,
        exit_owners,
        open_sources=[] if network.is_tree else sources,
        open_sinks=[] if network.is_tree else sinks,
    )


def _joined_columns(network: Network, links: list[Link], model: Vector) -> Columns:
    size, compiled = network.arcs.size, vectors.is_compiled(model)
    kinds, kind_codes = vectors.encode(links)
    kind_codes = vectors.convert(kind_codes, compiled)

    def joined(key: str, default: Item) -> Column[Item]:
        stated = network.arcs.columns.get(key) or Column([None] if size else [], vectors.full(model, size, 0))
        values = [default if value is None else cast(Item, value) for value in stated.values]
        codes = vectors.concat([vectors.convert(stated.codes, compiled), kind_codes + len(values)])
        return Column(values + [getattr(link, key) for link in kinds], codes)

    return Columns(
        joined("lower", 0),
        joined("upper", UNLIMITED),
        joined("lower_penalty", network.defaults["lower_penalty"]),
        joined("upper_penalty", network.defaults["upper_penalty"]),
        joined("min_lower", None),
        joined("max_upper", None),
        joined("cost", 0),
    )
