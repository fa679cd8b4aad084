"""What a node states, as arcs of the circulation."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain
from operator import attrgetter
from typing import NamedTuple, cast

from netfix.base import vectors
from netfix.base.exact import UNLIMITED, Amount
from netfix.base.vectors import Vector
from netfix.base.vectors.groups import Groups
from netfix.model.derived import Ranges, added, wanting_bounds, with_derived_bounds
from netfix.model.network import BOUND_KEYS, DEMAND_KEYS, STOCK_KEYS, SUPPLY_KEYS, Network
from netfix.model.table import FIXED, Column, Price, Table, Value


class Link(NamedTuple):
    """An arc that stands for something stated on a node."""

    role: str  # "supply", "through", "demand", "start" or "stock"
    lower: Amount
    upper: Amount
    lower_penalty: Price
    upper_penalty: Price
    min_lower: Amount | None = None
    max_upper: Amount | None = None
    cost: Amount = 0
    # The keys in the file behind the two bounds, and -1 if the file states them negated.
    keys: tuple[str, str] = ("lower", "upper")
    sign: int = 1
    # No price can move it.
    is_given: bool = False


class Links(NamedTuple):
    """Many, in columns."""

    # The node of the circulation that each belongs to.
    owners: Vector
    kinds: Column[Link]
    # Bounds, prices, limits and costs. Those of throughput differ from node to node, under one kind.
    columns: dict[str, Column[Value]]

    @classmethod
    def of(cls, owners: Vector, kinds: Column[Link]) -> "Links":
        return cls(owners, kinds, {key: kinds.map(attrgetter(key)) for key in (*BOUND_KEYS, "cost")})

    def has_role(self, role: str) -> Vector:
        return self.kinds.mask(lambda link: link.role == role)


_THROUGH = Link("through", 0, UNLIMITED, FIXED, FIXED)
_FREE_SOURCE = Link("supply", 0, UNLIMITED, FIXED, FIXED, keys=("supply_min", "supply_max"))
_FREE_SINK = Link("demand", 0, UNLIMITED, FIXED, FIXED, keys=("demand_min", "demand_max"))
_OPPOSITE = {"supply": "demand", "demand": "supply"}
_ROLE_ORDER = {"supply": 0, "through": 1, "demand": 2, "start": 3, "stock": 4}


class _NodeKeys(dict[str, Value]):
    """The keys that one node states."""

    def amount(self, key: str, missing: Amount) -> Amount:
        return cast(Amount, self.get(key, missing))

    def price(self, key: str, missing: Price) -> Price:
        return cast(Price, self.get(key, missing))


def _stated(keys: Sequence[str], row: Sequence[Value]) -> _NodeKeys:
    return _NodeKeys((key, value) for key, value in zip(keys, row, strict=True) if value is not None)


def node_links(network: Network, sources: list[int], sinks: list[int], model: Vector) -> Links:
    """The links of all nodes and periods, node by node in the order of their roles.

    `sources` and `sinks` are the free ends. The vectors are of the same kind as `model`.
    """
    count, nodes = len(network.periods) or 1, network.nodes
    if network.periods:
        nodes = replace(nodes, columns={key: column.like(model) for key, column in nodes.columns.items()})
        nodes = nodes.unfolded(count)
    parts = [stated := _balances(nodes, network.defaults["balance_penalty"], model)]
    for ends, free in ((sources, _FREE_SOURCE), (sinks, _FREE_SINK)):
        has_one = vectors.mask(stated.owners[vectors.nonzero(stated.has_role(free.role))], len(network.names) * count)
        owners = _in_every_period(vectors.like(model, ends), count)
        parts.append(_free_links(nodes, owners[vectors.nonzero(~has_one[owners])], free))
    bounded = _with_derived_bounds(network, nodes, parts) if network.is_tree else nodes
    parts.append(_through_links(bounded, network.defaults, model))
    if network.periods:
        parts.append(_stocks(network, nodes, model))
    owners, kinds = vectors.concat([part.owners for part in parts]), Column.joined([part.kinds for part in parts])
    order = vectors.order(owners * len(_ROLE_ORDER) + kinds.integers(lambda link: _ROLE_ORDER[link.role]))
    columns = {key: Column.joined([part.columns[key] for part in parts]).at(order) for key in parts[0].columns}
    return Links(owners[order], kinds.at(order), columns)


def _in_every_period(nodes: Vector, count: int) -> Vector:
    """The nodes of the circulation that stand for these nodes of the network."""
    every = vectors.counting(nodes, len(nodes) * count)
    return nodes[every // count] * count + every % count


def _free_links(nodes: Table, owners: Vector, free: Link) -> Links:
    if free.role == "supply" and nodes.states("supply_cost"):
        costs = Column.of(nodes.amount(owner, "supply_cost") for owner in owners.tolist()).like(owners)
        return Links.of(owners, costs.map(lambda cost: free._replace(cost=cost or 0)))
    return Links.of(owners, Column([free] if len(owners) else [], owners * 0))


def _with_derived_bounds(tree: Network, nodes: Table, balances: list[Links]) -> Table:
    """The node table with the bounds that follow from the children. Each period has a tree of its own."""
    if count := len(tree.periods):
        tails, heads = (_in_every_period(ends, count) for ends in (tree.tails, tree.heads))
        tree = replace(tree, names=list(range(len(tree.names) * count)), tails=tails, heads=heads, nodes=nodes)
    if not (wanting := wanting_bounds(tree)):
        return nodes
    ranges: dict[str, Ranges] = {role: [(0, 0)] * len(tree.names) for role in _OPPOSITE}
    for links in balances:
        for node, link in zip(links.owners.tolist(), links.kinds.tolist(), strict=True):
            ranges[link.role][node] = added(ranges[link.role][node], (link.lower, link.upper))
    return with_derived_bounds(tree, wanting, ranges["supply"], ranges["demand"])


def _links_by_row(rows: Column[list[Link]], model: Vector) -> Links:
    """The links of each row in turn. Rows that state the same share them, so they are worked out once."""
    kinds, counts = list(chain.from_iterable(rows.values)), vectors.like(model, map(len, rows.values))
    by_row = Groups(vectors.counting(model, len(kinds)), counts).take(rows.like(model).codes)
    return Links.of(by_row.owners, Column(kinds, by_row.items))


def _balances(nodes: Table, default_price: Price, model: Vector) -> Links:
    keys = [key for key in (*SUPPLY_KEYS, *DEMAND_KEYS, "penalty", "supply_cost") if key in nodes.columns]
    rows = Column.of(zip(*map(nodes.values, keys), strict=True) if nodes.states(*SUPPLY_KEYS, *DEMAND_KEYS) else ())
    return _links_by_row(rows.map(lambda row: _balance_links(_stated(keys, row), default_price)), model)


def _stocks(network: Network, nodes: Table, model: Vector) -> Links:
    """`nodes` has a row for each node and period."""
    count, keys = len(network.periods), [key for key in STOCK_KEYS if key in nodes.columns]
    stores = sorted({row for key in keys for row in network.nodes.rows_with(key, lambda value: True)})
    owners = _in_every_period(vectors.like(model, stores), count)
    stated = (nodes.columns[key].at(owners).tolist() for key in keys)
    rows = Column.of(zip((owners % count == 0).tolist(), *stated, strict=True))
    by_row = rows.map(lambda row: list(_stock_links(_stated(keys, row[1:]), network.defaults, row[0])))
    links = _links_by_row(by_row, model)
    return links._replace(owners=owners[links.owners])


def _stock_links(stated: _NodeKeys, defaults: Mapping[str, Price], is_first: bool) -> Iterator[Link]:
    if is_first and (start := stated.amount("stock_start", 0)):
        yield Link("start", start, start, FIXED, FIXED, keys=("stock_start", "stock_start"), is_given=True)
    down, up = (stated.price("stock_penalty", defaults[key]) for key in ("lower_penalty", "upper_penalty"))
    least, most = stated.amount("stock_min", 0), stated.amount("stock_max", UNLIMITED)
    yield Link("stock", least, most, down, up, cost=stated.amount("stock_cost", 0), keys=("stock_min", "stock_max"))


def _balance_links(stated: _NodeKeys, default_price: Price) -> list[Link]:
    links = []
    any_amount = any(stated.get(key) for key in SUPPLY_KEYS + DEMAND_KEYS)
    for exact, least, most in (SUPPLY_KEYS, DEMAND_KEYS):
        if exact in stated:
            keys = exact, exact
        elif least in stated or most in stated:
            keys = least, most
        else:
            continue
        low, high = stated.amount(keys[0], 0), stated.amount(keys[1], UNLIMITED)
        if low or high:
            price = stated.price("penalty", default_price)
        else:
            # A 0 beside a real amount is a filled-in blank: moving it would turn a town into a well.
            price = FIXED if any_amount else stated.price("penalty", FIXED)
        if low < 0 and high < 0:
            links.append(Link(_OPPOSITE[exact], -high, -low, price, price, keys=(keys[1], keys[0]), sign=-1))
        else:
            links.append(Link(exact, low, high, price, price, keys=keys, is_given=any_amount and not (low or high)))
    if cost := stated.amount("supply_cost", 0):
        return [link._replace(cost=cost) if link.role == "supply" else link for link in links]
    return links


def _through_links(nodes: Table, defaults: Mapping[str, Price], model: Vector) -> Links:
    columns = {key: nodes.column(key).like(model) for key in BOUND_KEYS}
    rows = vectors.nonzero(~(columns["lower"].mask(_is_none) & columns["upper"].mask(_is_none)))
    missing: dict[str, Value] = {"lower": 0, "upper": UNLIMITED, **defaults}

    def filled(key: str) -> Column[Value]:
        used, codes = vectors.distinct(columns[key].codes[rows])
        values = map(columns[key].values.__getitem__, used)
        return Column([missing.get(key) if value is None else value for value in values], codes)

    links = Links.of(rows, Column([_THROUGH] if len(rows) else [], rows * 0))
    return links._replace(columns=links.columns | {key: filled(key) for key in BOUND_KEYS})


def _is_none(value: Value) -> bool:
    return value is None


def free_ends(network: Network) -> tuple[list[int], list[int]]:
    """The nodes that nothing enters and those that nothing leaves, if the network leaves them open."""
    if not network.is_tree and (network.closed or network.nodes.states(*SUPPLY_KEYS, *DEMAND_KEYS)):
        return [], []
    tails, heads = (network.tails, network.heads) if network.is_tree else network.directions()
    if (tails == heads).any():
        proper = vectors.nonzero(tails != heads)
        tails, heads = tails[proper], heads[proper]
    entered, left = vectors.mask(heads, len(network.names)), vectors.mask(tails, len(network.names))
    if not network.is_tree and not ((left & ~entered).any() and (entered & ~left).any()):
        return [], []
    return vectors.nonzero(~entered).tolist(), vectors.nonzero(~left).tolist()
