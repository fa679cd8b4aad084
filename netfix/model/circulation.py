"""A network as a plain circulation, still in exact numbers.

Nodes: the network's own, each period by period; then `outside`; then an exit for each that has throughput bounds.
Arcs: the network's own, each period by period; then a twin that runs backwards for each two-way one; then node by
node its supply, its throughput, its demand, its first stock and the stock that it carries on.
Certificates are written in this numbering, so it must not change.
"""

from collections.abc import Hashable, MutableSequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple, TypeVar, cast

from netfix.base import vectors
from netfix.base.exact import UNLIMITED, Amount, Number
from netfix.base.text import visible
from netfix.base.vectors import Vector
from netfix.model.links import Link, Links, free_ends, node_links
from netfix.model.network import GAIN_KEYS, Network
from netfix.model.table import FIXED, Column, Price, Value, at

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


class Gains(NamedTuple):
    """What leaves each arc's tail, and what reaches its head, for one unit of its flow."""

    leaving: Column[Number]
    arriving: Column[Number]


@dataclass(eq=False)
class Circulation:
    network: Network
    tails: Vector
    heads: Vector
    columns: Columns
    gains: Gains | None
    # The arc that each twin runs against.
    twins: Vector
    links: list[Link]
    link_owners: list[int]
    exit_owners: list[int]
    open_sources: list[int]
    open_sinks: list[int]
    notes: list[str] = field(default_factory=list)

    @cached_property
    def periods(self) -> int:
        return len(self.network.periods) or 1

    @cached_property
    def outside(self) -> int:
        return len(self.network.names) * self.periods

    @property
    def size(self) -> int:
        return self.outside + 1 + len(self.exit_owners)

    @property
    def first_twin(self) -> int:
        return self.network.arcs.size * self.periods

    @cached_property
    def first_link(self) -> int:
        return self.first_twin + len(self.twins)

    @cached_property
    def forward(self) -> Vector:
        """For each arc before the links, the network's own arc in that period."""
        return vectors.concat([vectors.counting(self.tails, self.first_twin), self.twins])

    @cached_property
    def is_negated(self) -> Vector:
        arcs = (arc for arc, link in enumerate(self.links, self.first_link) if link.sign < 0)
        return vectors.mask(vectors.like(self.tails, arcs), len(self.tails))

    @cached_property
    def ranks(self) -> Vector:
        """For each arc, the place of its priority among those in use, from 0. Arcs without one come last."""
        on_arcs, nodes = self.network.arcs.amounts("priority").tolist(), self.network.nodes
        stated = [on_arcs[row] for row in (self.forward // self.periods).tolist()]
        stated += [nodes.amount(node // self.periods, "priority") for node in self.link_owners]
        rank = {
            priority: at for at, priority in enumerate(sorted(set(stated), key=lambda priority: priority or UNLIMITED))
        }
        return vectors.like(self.tails, map(rank.__getitem__, stated))

    def arcs_of(self, rows: Vector, nodes: Vector) -> Vector:
        """From masks of the network's arcs and nodes, a mask of the arcs that stand for their bounds."""
        chosen, terminals = nodes.tolist(), self.network.terminals
        links = (
            chosen[node] and not link.is_given and not (node in terminals and link.role in ("supply", "demand"))
            for link, node in zip(self.links, (owner // self.periods for owner in self.link_owners), strict=True)
        )
        own = vectors.like(self.tails, rows.tolist())[self.forward // self.periods]
        return vectors.concat([own, vectors.like(own, links)]) != 0

    def ends_of(self, arc: int) -> list[int]:
        return list(dict.fromkeys([int(self.tails[arc]), int(self.heads[arc])]))

    def owner(self, node: int) -> int:
        """The node itself, or the one whose exit it is."""
        return node if node <= self.outside else self.exit_owners[node - self.outside - 1]

    def owners_of(self, nodes: list[int]) -> list[int]:
        """Each once, and without the outside."""
        if max(nodes, default=0) < self.outside:
            return nodes
        return [node for node in dict.fromkeys(map(self.owner, nodes)) if node != self.outside]

    def members_of(self, nodes: list[int]) -> tuple[list[Hashable], list[str] | None]:
        """The user's nodes behind these, and the period of each."""
        names, labels, owners = self.network.names, self.network.periods, self.owners_of(nodes)
        if not labels:
            return list(map(names.__getitem__, owners)), None
        return [names[node // self.periods] for node in owners], [labels[node % self.periods] for node in owners]

    def node_label(self, node: int) -> str:
        (name,), periods = self.members_of([node])
        return visible(f"{name} in {periods[0]}" if periods else name)

    def cancel_opposed(self, flow: "Vector | MutableSequence[int]", twins: list[int]) -> None:
        """Take off what runs both ways at once on these twins. That adds to no penalty and no cost."""
        if not twins:
            return
        links = enumerate(zip(self.links, self.link_owners, strict=True), self.first_link)
        through = {node: arc for arc, (link, node) in links if link.role == "through"}
        for twin in twins:
            pair = self.first_twin + twin, int(self.twins[twin])
            common = min(flow[pair[0]], flow[pair[1]])
            for arc in (*pair, *(through[head] for arc in pair if (head := int(self.heads[arc])) in through)):
                flow[arc] -= common


def build_circulation(network: Network, compiled: bool = False) -> Circulation:
    count, (sources, sinks) = len(network.periods) or 1, free_ends(network)
    outside = len(network.names) * count
    arcs = _Unfolded(network, compiled)
    joints = _Joints(node_links(network, sources, sinks), outside, count)
    tails = vectors.concat([arcs.tails, arcs.heads[arcs.twins]])
    if joints.exits:
        exits = vectors.counting(tails, outside)
        exits[vectors.like(tails, joints.exits)] = vectors.like(tails, joints.exits.values())
        tails = exits[tails]
    heads = vectors.concat([arcs.heads, arcs.tails[arcs.twins]])
    # An arc that would arrive after the end stays as a closed loop, so that every arc has every period.
    heads[arcs.absent] = tails[arcs.absent]
    kinds = Column.of(joints.links)
    kind_codes = vectors.convert(kinds.codes, compiled)

    def joined(key: str, default: Item, when_absent: Item) -> Column[Item]:
        stated = arcs.column(key)
        values = [default if value is None else cast(Item, value) for value in stated.values]
        codes = vectors.concat([stated.codes, stated.codes[arcs.twins], kind_codes + len(values)])
        values += [getattr(link, key, default) for link in kinds.values]
        if len(arcs.absent):
            codes[arcs.absent] = len(values)
            values.append(when_absent)
        return Column(values, codes)

    columns = Columns(
        joined("lower", 0, 0),
        joined("upper", UNLIMITED, 0),
        joined("lower_penalty", network.defaults["lower_penalty"], 0),
        joined("upper_penalty", network.defaults["upper_penalty"], FIXED),
        joined("min_lower", None, None),
        joined("max_upper", None, 0),
        joined("cost", 0, 0),
    )
    return Circulation(
        network,
        vectors.concat([tails, vectors.like(tails, joints.tails)]),
        vectors.concat([heads, vectors.like(tails, joints.heads)]),
        columns,
        _gains(*(joined(key, neutral, neutral) for key, neutral in zip(GAIN_KEYS, (1, 0, 1), strict=True)))
        if network.has_gains
        else None,
        arcs.twins,
        joints.links,
        joints.owners,
        list(joints.exits),
        open_sources=[] if network.is_tree else sources,
        open_sinks=[] if network.is_tree else sinks,
    )


def _gains(gain: Column[Number], loss: Column[Number], amplitude: Column[Number]) -> Gains:
    pairs = Column.of(zip(gain.codes.tolist(), loss.codes.tolist(), strict=True))
    arriving = pairs.map(lambda codes: gain.values[codes[0]] * (1 - loss.values[codes[1]]))
    return Gains(amplitude.map(lambda value: 1 / Fraction(value)), arriving)


class _Unfolded:
    """The network's own arcs, each once per period."""

    def __init__(self, network: Network, compiled: bool) -> None:
        self.table, self.count, self.compiled = network.arcs, len(network.periods), compiled
        self.tails, self.heads = (vectors.convert(ends, compiled) for ends in (network.tails, network.heads))
        self.absent = self.twins = self.tails[:0]
        if self.count:
            every = vectors.counting(self.tails, self.table.size * self.count)
            self.rows, self.periods = every // self.count, every % self.count
            arrivals = self.periods + self.column("lead").integers(lambda lead: min(cast(int, lead or 0), self.count))
            self.absent = vectors.nonzero(arrivals >= self.count)
            self.tails = self.tails[self.rows] * self.count + self.periods
            self.heads = self.heads[self.rows] * self.count + vectors.minimum(arrivals, self.count - 1)
        if self.table.states("two_way"):
            self.twins = vectors.nonzero(self.column("two_way").mask(bool) & (self.tails != self.heads))

    def column(self, key: str) -> Column[Value]:
        if key not in self.table.columns:
            return Column(
                [None] if self.table.size else [], vectors.full(self.tails, self.table.size * (self.count or 1), 0)
            )
        stated = self.table.columns[key]
        codes = vectors.convert(stated.codes, self.compiled)
        if not self.count:
            return Column(stated.values, codes)
        if not any(isinstance(value, tuple) for value in stated.values):
            return Column(stated.values, codes[self.rows])
        spread = Column.of(at(value, period) for value in stated.values for period in range(self.count))
        return Column(
            spread.values, vectors.convert(spread.codes, self.compiled)[codes[self.rows] * self.count + self.periods]
        )


class _Joints:
    """The links in their order, with their ends. Stock passes from exit to exit, so it is no throughput."""

    def __init__(self, by_node: Links, outside: int, periods: int) -> None:
        nodes = sorted(by_node)
        self.links = [link for node in nodes for link in by_node[node]]
        self.owners = [node for node in nodes for _ in by_node[node]]
        split = (node for link, node in zip(self.links, self.owners, strict=True) if link.role == "through")
        self.exits = {node: exit_node for exit_node, node in enumerate(split, outside + 1)}
        self.tails: list[int] = []
        self.heads: list[int] = []
        for link, node in zip(self.links, self.owners, strict=True):
            tail = head = self.exits.get(node, node)
            if link.role == "through":
                tail = node
            elif link.role == "supply":
                tail, head = outside, node
            elif link.role == "start":
                tail = outside
            elif link.role == "stock" and (node + 1) % periods:
                head = self.exits.get(node + 1, node + 1)
            else:
                head = outside
            self.tails.append(tail)
            self.heads.append(head)
