"""A network as a plain circulation, the paper's (1, 2), still in exact numbers.

Nodes: the network's own, each period by period; then `outside`; then an exit for each that has throughput bounds.
Arcs: the network's own, each period by period; then a twin that runs backwards for each two-way one; then node by
node its supply, its throughput, its demand, its first stock and the stock that it carries on.
Certificates are written in this numbering, so it must not change.
"""

from collections.abc import Hashable, MutableSequence, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from operator import attrgetter
from typing import NamedTuple, TypeVar, cast

from netfix.base import vectors
from netfix.base.exact import UNLIMITED, Amount, Number
from netfix.base.text import visible
from netfix.base.vectors import Vector
from netfix.base.vectors.groups import Groups
from netfix.model.links import Link, Links, free_ends, node_links
from netfix.model.network import GAIN_KEYS, Network
from netfix.model.since import Comparison
from netfix.model.table import FIXED, Column, Price, Value, unfolded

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
    # The kind of each link, and its node. The values that count are those in `columns`.
    links: Column[Link]
    link_owners: Vector
    exit_owners: Vector
    open_sources: list[int]
    open_sinks: list[int]
    notes: list[str] = field(default_factory=list)
    since: Comparison | None = None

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
        return vectors.mask(
            vectors.nonzero(self.links.mask(lambda link: link.sign < 0)) + self.first_link, len(self.tails)
        )

    @cached_property
    def ranks(self) -> Vector:
        """For each arc, the place of its priority among those in use, from 0. Arcs without one come last."""
        on_arcs, nodes = self.network.arcs.amounts("priority").tolist(), self.network.nodes
        stated = [on_arcs[row] for row in (self.forward // self.periods).tolist()]
        stated += [nodes.amount(node, "priority") for node in (self.link_owners // self.periods).tolist()]
        rank = {
            priority: at for at, priority in enumerate(sorted(set(stated), key=lambda priority: priority or UNLIMITED))
        }
        return vectors.like(self.tails, map(rank.__getitem__, stated))

    def link_roles(self) -> list[tuple[int, str]]:
        """The node and the role of each link."""
        return list(zip(self.link_owners.tolist(), self.links.map(attrgetter("role")).tolist(), strict=True))

    def arcs_of(self, rows: Vector, nodes: Vector) -> Vector:
        """From masks of the network's arcs and nodes, a mask of the arcs that stand for their bounds."""
        chosen, terminals = nodes.tolist(), self.network.terminals
        links = (
            chosen[node] and not link.is_given and not (node in terminals and link.role in ("supply", "demand"))
            for link, node in zip(self.links.tolist(), (self.link_owners // self.periods).tolist(), strict=True)
        )
        own = vectors.like(self.tails, rows.tolist())[self.forward // self.periods]
        return vectors.concat([own, vectors.like(own, links)]) != 0

    def ends_of(self, arc: int) -> list[int]:
        return list(dict.fromkeys([int(self.tails[arc]), int(self.heads[arc])]))

    def owner(self, node: int) -> int:
        """The node itself, or the one whose exit it is."""
        return node if node <= self.outside else int(self.exit_owners[node - self.outside - 1])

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

    def members_of_each(self, sets: Groups, is_arc: Vector) -> tuple[list[list[Hashable]], Sequence[list[str] | None]]:
        """The same for many sets at once. Those of the mask hold an arc, and stand for its ends."""
        if is_arc.any() or self.network.periods or (sets.items >= self.outside).any():
            rows = zip(sets.lists(), is_arc.tolist(), strict=True)
            members = [self.members_of(self.ends_of(items[0]) if arc else items) for items, arc in rows]
            return [names for names, _ in members], [periods for _, periods in members]
        names = list(map(self.network.names.__getitem__, sets.items.tolist()))
        return list(map(names.__getitem__, sets.slices())), [None] * len(sets)

    def node_label(self, node: int) -> str:
        (name,), periods = self.members_of([node])
        return visible(f"{name} in {periods[0]}" if periods else name)

    def cancel_opposed(self, flow: "Vector | MutableSequence[int]", twins: list[int]) -> None:
        """Take off what runs both ways at once on these twins. That adds to no penalty and no cost."""
        if not twins:
            return
        through = {
            node: arc for arc, (node, role) in enumerate(self.link_roles(), self.first_link) if role == "through"
        }
        for twin in twins:
            pair = self.first_twin + twin, int(self.twins[twin])
            common = min(flow[pair[0]], flow[pair[1]])
            for arc in (*pair, *(through[head] for arc in pair if (head := int(self.heads[arc])) in through)):
                flow[arc] -= common


def build_circulation(network: Network, compiled: bool = False) -> Circulation:
    count = len(network.periods) or 1
    sources, sinks = free_ends(network)
    outside = len(network.names) * count
    arcs = _Unfolded(network, compiled)
    links = node_links(network, sources, sinks, arcs.tails)
    exit_owners = links.owners[vectors.nonzero(links.has_role("through"))]
    exits = vectors.counting(exit_owners, outside + 1)
    exits[exit_owners] = vectors.counting(exit_owners, len(exit_owners)) + (outside + 1)
    tails = exits[vectors.concat([arcs.tails, arcs.heads[arcs.twins]])]
    heads = vectors.concat([arcs.heads, arcs.tails[arcs.twins]])
    # An arc that would arrive after the end stays as a closed loop, so that every arc has every period.
    heads[arcs.absent] = tails[arcs.absent]
    link_tails, link_heads = _ends_of_links(links, exits, count)

    def joined(key: str, default: Item, when_absent: Item) -> Column[Item]:
        stated, on_links = arcs.column(key), links.columns.get(key) or Column([cast(Value, default)], links.owners * 0)
        values = [default if value is None else cast(Item, value) for value in stated.values]
        codes = vectors.concat([stated.codes, stated.codes[arcs.twins], on_links.codes + len(values)])
        values += cast(list[Item], on_links.values) if len(links.owners) else []
        if len(arcs.absent):
            codes[arcs.absent] = len(values)
            values.append(when_absent)
        return Column(values, codes)

    columns = Columns(
        lower=joined("lower", 0, 0),
        upper=joined("upper", UNLIMITED, 0),
        lower_penalty=joined("lower_penalty", network.defaults["lower_penalty"], 0),
        upper_penalty=joined("upper_penalty", network.defaults["upper_penalty"], FIXED),
        min_lower=joined("min_lower", None, None),
        max_upper=joined("max_upper", None, 0),
        cost=joined("cost", 0, 0),
    )
    gains = None
    if network.has_gains:
        gains = _gains(*(joined(key, neutral, neutral) for key, neutral in zip(GAIN_KEYS, (1, 0, 1), strict=True)))
    return Circulation(
        network=network,
        tails=vectors.concat([tails, link_tails]),
        heads=vectors.concat([heads, link_heads]),
        columns=columns,
        gains=gains,
        twins=arcs.twins,
        links=links.kinds,
        link_owners=links.owners,
        exit_owners=exit_owners,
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
        self.table, self.count = network.arcs, len(network.periods)
        self.tails, self.heads = (vectors.convert(ends, compiled) for ends in (network.tails, network.heads))
        self.absent = self.twins = self.tails[:0]
        if self.count:
            every = vectors.counting(self.tails, self.table.size * self.count)
            rows, periods = every // self.count, every % self.count
            arrivals = periods + self.column("lead").integers(lambda lead: min(cast(int, lead or 0), self.count))
            self.absent = vectors.nonzero(arrivals >= self.count)
            self.tails = self.tails[rows] * self.count + periods
            self.heads = self.heads[rows] * self.count + vectors.minimum(arrivals, self.count - 1)
        if self.table.states("two_way"):
            self.twins = vectors.nonzero(self.column("two_way").mask(bool) & (self.tails != self.heads))

    def column(self, key: str) -> Column[Value]:
        if key not in self.table.columns:
            return Column(
                [None] if self.table.size else [], vectors.full(self.tails, self.table.size * (self.count or 1), 0)
            )
        stated = self.table.columns[key].like(self.tails)
        return unfolded(stated, self.count) if self.count else stated


def _ends_of_links(links: Links, exits: Vector, periods: int) -> tuple[Vector, Vector]:
    """`exits` has each node's exit, and last the outside. Stock passes from exit to exit, so it is no throughput."""
    nodes, outside = links.owners, len(exits) - 1
    is_supply, is_through, is_start = map(links.has_role, ("supply", "through", "start"))
    tails = vectors.where(is_supply | is_start, outside, vectors.where(is_through, nodes, exits[nodes]))
    heads = vectors.where(links.has_role("stock") & ((nodes + 1) % periods != 0), exits[nodes + 1], outside)
    return tails, vectors.where(is_supply, nodes, vectors.where(is_through | is_start, exits[nodes], heads))
