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


class _Stated(dict[str, Value]):
    """The keys that one node states."""

    def amount(self, key: str, missing: Amount) -> Amount:
        return cast(Amount, self.get(key, missing))

    def price(self, key: str, missing: Price) -> Price:
        return cast(Price, self.get(key, missing))


def _stated(keys: Sequence[str], row: Sequence[Value]) -> _Stated:
    return _Stated((key, value) for key, value in zip(keys, row, strict=True) if value is not None)


def node_links(network: Network, sources: list[int], sinks: list[int], model: Vector) -> Links:
    """Node by node, in the order of their roles. `sources` and `sinks` are the free ends."""
    count, parts = len(network.periods), list[Links]()
    stores = sorted({row for key in STOCK_KEYS for row in network.nodes.rows_with(key, lambda value: True)})
    for period in range(count or 1):
        nodes = network.nodes.in_period(period) if count else network.nodes
        own = _in_one_period(replace(network, nodes=nodes), sources, sinks, model)
        if count:
            own.append(_stocks(nodes, stores, network.defaults, not period, model))
        parts += (links._replace(owners=links.owners * (count or 1) + period) for links in own)
    owners, kinds = vectors.concat([part.owners for part in parts]), Column.joined([part.kinds for part in parts])
    order = vectors.order(owners * len(_ROLE_ORDER) + kinds.integers(lambda link: _ROLE_ORDER[link.role]))
    columns = {key: Column.joined([part.columns[key] for part in parts]).at(order) for key in parts[0].columns}
    return Links(owners[order], kinds.at(order), columns)


def _in_one_period(network: Network, sources: list[int], sinks: list[int], model: Vector) -> list[Links]:
    nodes, size, stated = network.nodes, len(network.names), _balances(network, model)
    balances = [stated]
    for ends, free in ((vectors.like(model, sources), _FREE_SOURCE), (vectors.like(model, sinks), _FREE_SINK)):
        has_one = vectors.mask(stated.owners[vectors.nonzero(stated.has_role(free.role))], size)
        owners = ends[vectors.nonzero(~has_one[ends])]
        balances.append(Links.of(owners, Column([free] if len(owners) else [], owners * 0)))
    if wanting := wanting_bounds(network):
        ranges: dict[str, Ranges] = {role: [(0, 0)] * size for role in _OPPOSITE}
        for links in balances:
            for node, link in zip(links.owners.tolist(), links.kinds.tolist(), strict=True):
                ranges[link.role][node] = added(ranges[link.role][node], (link.lower, link.upper))
        nodes = with_derived_bounds(network, wanting, ranges["supply"], ranges["demand"])
    return [*balances, _through_links(nodes, network.defaults, model)]


def _balances(network: Network, model: Vector) -> Links:
    """Each distinct row is worked out once."""
    nodes = network.nodes
    keys = [key for key in (*SUPPLY_KEYS, *DEMAND_KEYS, "penalty") if key in nodes.columns]
    rows = Column.of(zip(*map(nodes.values, keys), strict=True) if nodes.states(*SUPPLY_KEYS, *DEMAND_KEYS) else ())
    by_row = [_balance_links(_stated(keys, row), network.defaults["balance_penalty"]) for row in rows.values]
    kinds, counts = list(chain.from_iterable(by_row)), vectors.like(model, map(len, by_row))
    by_node = Groups(vectors.counting(model, len(kinds)), counts).take(rows.like(model).codes)
    return Links.of(by_node.owners, Column(kinds, by_node.items))


def _stocks(nodes: Table, stores: list[int], defaults: Mapping[str, Price], is_first: bool, model: Vector) -> Links:
    rows = (_stated(STOCK_KEYS, [nodes.get(node, key) for key in STOCK_KEYS]) for node in stores)
    by_node = [list(_stock_links(stated, defaults, is_first)) for stated in rows]
    owners = vectors.like(model, stores)[vectors.repeated(vectors.like(model, map(len, by_node)))]
    return Links.of(owners, Column.of(chain.from_iterable(by_node)).like(model))


def _stock_links(stated: _Stated, defaults: Mapping[str, Price], is_first: bool) -> Iterator[Link]:
    if is_first and (start := stated.amount("stock_start", 0)):
        yield Link("start", start, start, FIXED, FIXED, keys=("stock_start", "stock_start"), is_given=True)
    down, up = (stated.price("stock_penalty", defaults[key]) for key in ("lower_penalty", "upper_penalty"))
    least, most = stated.amount("stock_min", 0), stated.amount("stock_max", UNLIMITED)
    yield Link("stock", least, most, down, up, cost=stated.amount("stock_cost", 0), keys=("stock_min", "stock_max"))


def _balance_links(stated: _Stated, default_price: Price) -> list[Link]:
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
