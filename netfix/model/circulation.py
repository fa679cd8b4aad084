"""A network as a plain circulation, still in exact numbers.

Nodes: the network's own, then `outside`, then an exit for each node that has throughput bounds.
Arcs: the network's own, then node by node its supply, its throughput and its demand.
Certificates are written in this numbering, so it must not change.
"""

from dataclasses import dataclass
from functools import cache, cached_property
from typing import NamedTuple

from netfix.base import vectors
from netfix.base.exact import UNLIMITED
from netfix.base.vectors import Vector
from netfix.model.network import BOUND_KEYS, DEMAND_KEYS, FIXED, NODE_KEYS, SUPPLY_KEYS, Column, Network, Value


class Link(NamedTuple):
    """An arc that stands for something stated on a node."""

    role: str  # "supply", "through" or "demand"
    lower: Value
    upper: Value
    lower_penalty: Value
    upper_penalty: Value
    min_lower: Value = None
    max_upper: Value = None
    # The keys in the file behind the two bounds, and -1 if the file states them negated.
    keys: tuple[str, str] = ("lower", "upper")
    sign: int = 1


_FREE_SOURCE = Link("supply", 0, UNLIMITED, FIXED, FIXED, keys=("supply_min", "supply_max"))
_FREE_SINK = Link("demand", 0, UNLIMITED, FIXED, FIXED, keys=("demand_min", "demand_max"))
_OPPOSITE = {"supply": "demand", "demand": "supply"}
_ROLE_ORDER = {"supply": 0, "through": 1, "demand": 2}


@dataclass(eq=False)
class Circulation:
    network: Network
    tails: Vector
    heads: Vector
    # BOUND_KEYS and "cost" for every arc, with defaults filled in; only limits may be None.
    columns: dict[str, Column]
    links: list[Link]
    link_owners: list[int]
    exit_owners: list[int]
    open_sources: list[int]
    open_sinks: list[int]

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

    def owner(self, node: int) -> int:
        """The network's node behind a node or an exit."""
        return node if node <= self.outside else self.exit_owners[node - self.outside - 1]


def build_circulation(network: Network, compiled: bool = False) -> Circulation:
    tails, heads = (vectors.convert(ends, compiled) for ends in (network.tails, network.heads))
    by_node = _stated_links(network)
    sources, sinks = _free_ends(network, tails, heads)
    for nodes, free in ((sources, _FREE_SOURCE), (sinks, _FREE_SINK)):
        for node in nodes:
            if not _states_role(by_node.get(node, ()), free.role):
                by_node[node] = _in_order((*by_node.get(node, ()), free))
    if network.is_tree:
        _derive_bounds(network, by_node)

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
        *(([], []) if network.is_tree else (sources, sinks)),
    )


def _arc_defaults(network: Network) -> dict[str, Value]:
    prices = {key: network.defaults[key] for key in ("lower_penalty", "upper_penalty")}
    return {"lower": 0, "upper": UNLIMITED, **prices, "min_lower": None, "max_upper": None, "cost": 0}


def _joined_columns(network: Network, links: list[Link], model: Vector) -> dict[str, Column]:
    kinds, kind_codes = vectors.encode(links)
    kind_codes = vectors.convert(kind_codes, vectors.is_compiled(model))
    columns = {}
    for key, default in _arc_defaults(network).items():
        size = network.arcs.size
        stated = network.arcs.columns.get(key) or Column([None] if size else [], vectors.full(model, size, 0))
        values = [default if value is None else value for value in stated.values]
        codes = [vectors.convert(stated.codes, vectors.is_compiled(model)), kind_codes + len(values)]
        columns[key] = Column(values + [getattr(link, key, 0) for link in kinds], vectors.concat(codes))
    return columns


def _in_order(links: tuple[Link, ...]) -> tuple[Link, ...]:
    return tuple(sorted(links, key=lambda link: _ROLE_ORDER[link.role]))


def _states_role(links: tuple[Link, ...], role: str) -> bool:
    return any(link.role == role for link in links)


def _stated_links(network: Network) -> dict[int, tuple[Link, ...]]:
    keys = [key for key in NODE_KEYS if key in network.nodes.columns]
    defaults = _arc_defaults(network)

    @cache
    def links_of(row: tuple[Value, ...]) -> tuple[Link, ...]:
        stated = {key: value for key, value in zip(keys, row, strict=True) if value is not None}
        links = _balance_links(stated, network.defaults["balance_penalty"])
        if "lower" in stated or "upper" in stated:
            links.append(_through(stated, defaults))
        return _in_order(tuple(links))

    rows = zip(*map(network.nodes.values, keys), strict=True)
    return {node: links for node, links in enumerate(map(links_of, rows)) if links}


def _balance_links(stated: dict[str, Value], default_price: Value) -> list[Link]:
    links = []
    any_amount = any(stated.get(key) for key in SUPPLY_KEYS + DEMAND_KEYS)
    for exact, least, most in (SUPPLY_KEYS, DEMAND_KEYS):
        if exact in stated:
            low, high, keys = stated[exact], stated[exact], (exact, exact)
        elif least in stated or most in stated:
            low, high, keys = stated.get(least, 0), stated.get(most, UNLIMITED), (least, most)
        else:
            continue
        if low or high:
            price = stated.get("penalty", default_price)
        else:
            # A 0 beside a real amount is a filled-in blank: moving it would turn a town into a well.
            price = FIXED if any_amount else stated.get("penalty", FIXED)
        if low < 0 and high < 0:
            links.append(Link(_OPPOSITE[exact], -high, -low, price, price, keys=(keys[1], keys[0]), sign=-1))
        else:
            links.append(Link(exact, low, high, price, price, keys=keys))
    return links


def _free_ends(network: Network, tails: Vector, heads: Vector) -> tuple[list[int], list[int]]:
    """The nodes that nothing enters and those that nothing leaves, if the network leaves them open."""
    if not network.is_tree and (network.closed or network.nodes.states(*SUPPLY_KEYS, *DEMAND_KEYS)):
        return [], []
    if (tails == heads).any():
        proper = vectors.nonzero(tails != heads)
        tails, heads = tails[proper], heads[proper]
    entered, left = vectors.mask(heads, len(network.names)), vectors.mask(tails, len(network.names))
    if not network.is_tree and not ((left & ~entered).any() and (entered & ~left).any()):
        return [], []
    return vectors.nonzero(~entered).tolist(), vectors.nonzero(~left).tolist()


def _derive_bounds(network: Network, by_node: dict[int, tuple[Link, ...]]) -> None:
    """Give each inner node that prices a bound without stating it the sum of its children's reduced bounds."""
    size = len(network.names)
    parent = dict(zip(network.heads.tolist(), network.tails.tolist(), strict=True))
    waiting = vectors.tally(network.tails, size).tolist()
    inner = [children > 0 for children in waiting]
    stated = list(zip(*map(network.nodes.values, BOUND_KEYS), strict=True))
    wanted = [
        is_inner and ((lower is None and down is not None) or (upper is None and up is not None))
        for is_inner, (lower, upper, down, up, _, _) in zip(inner, stated, strict=True)
    ]
    if not any(wanted):
        return
    defaults = _arc_defaults(network)
    least: list[Value] = [0] * size
    most: list[Value] = [0] * size
    ready = [node for node in range(size) if not inner[node]]
    for node in ready:
        links = by_node.get(node, ())
        low, high = least[node], most[node]
        for link in reversed(links):
            if link.role == "demand":
                low, high = _add(low, link.lower), _add(high, link.upper)
        if wanted[node]:
            through = _derived_link(dict(zip(BOUND_KEYS, stated[node], strict=True)), low, high, defaults)
            links = by_node[node] = _in_order((*(link for link in links if link.role != "through"), through))
        for link in reversed(links):
            if link.role == "through":
                low, high = max(low, link.lower), min(high, link.upper)
            elif link.role == "supply":
                low, high = _add(low, -link.upper), _add(high, -link.lower)
        if node in parent:
            above = parent[node]
            least[above], most[above] = _add(least[above], max(low, 0)), _add(most[above], max(high, 0))
            waiting[above] -= 1
            if not waiting[above]:
                ready.append(above)


def _add(first: Value, second: Value) -> Value:
    # Adding UNLIMITED directly would first turn the other number into a float, which can overflow.
    return first if isinstance(first, float) else second if isinstance(second, float) else first + second


def _derived_link(row: dict[str, Value], low: Value, high: Value, defaults: dict[str, Value]) -> Link:
    for bound, derived in (("lower", low), ("upper", high)):
        if row[bound] is None and row[f"{bound}_penalty"] is not None:
            row[bound] = derived
    return _through(row, defaults)


def _through(row: dict[str, Value], defaults: dict[str, Value]) -> Link:
    return Link("through", **{key: defaults[key] if row.get(key) is None else row[key] for key in BOUND_KEYS})
