"""What a node states, as arcs of the circulation."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache
from typing import NamedTuple, TypeAlias, cast

from netfix.base import vectors
from netfix.base.exact import UNLIMITED, Amount
from netfix.model.network import BOUND_KEYS, DEMAND_KEYS, NODE_KEYS, STOCK_KEYS, SUPPLY_KEYS, Network
from netfix.model.table import FIXED, Price, Table, Value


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


# By node of the circulation, in the order of their roles.
Links: TypeAlias = dict[int, tuple[Link, ...]]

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

    def limit(self, key: str) -> Amount | None:
        return cast(Amount | None, self.get(key))


def _stated(keys: Sequence[str], row: Sequence[Value]) -> _Stated:
    return _Stated((key, value) for key, value in zip(keys, row, strict=True) if value is not None)


def node_links(network: Network, sources: list[int], sinks: list[int]) -> Links:
    """`sources` and `sinks` are the free ends."""
    keys = [key for key in NODE_KEYS if key in network.nodes.columns and key not in (*STOCK_KEYS, "priority")]
    links_of, count = _row_links(network, keys), len(network.periods)
    stores = sorted({row for key in STOCK_KEYS for row in network.nodes.rows_with(key, lambda value: True)})

    def in_period(nodes: Table) -> Links:
        rows = zip(*map(nodes.values, keys), strict=True)
        by_node = {node: links for node, links in enumerate(map(links_of, rows)) if links}
        for ends, free in ((sources, _FREE_SOURCE), (sinks, _FREE_SINK)):
            for node in ends:
                links = by_node.get(node, ())
                if not any(link.role == free.role for link in links):
                    by_node[node] = _in_order((*links, free))
        if network.is_tree:
            _derive_bounds(replace(network, nodes=nodes), by_node)
        return by_node

    if not count:
        return in_period(network.nodes)
    unfolded: Links = {}
    for period in range(count):
        nodes = network.nodes.in_period(period)
        by_node = in_period(nodes)
        for node in stores:
            stated = _stated(STOCK_KEYS, [nodes.get(node, key) for key in STOCK_KEYS])
            by_node[node] = (*by_node.get(node, ()), *_stock_links(stated, network.defaults, is_first=not period))
        unfolded |= {node * count + period: links for node, links in by_node.items()}
    return unfolded


def _stock_links(stated: _Stated, defaults: Mapping[str, Price], is_first: bool) -> Iterator[Link]:
    if is_first and (start := stated.amount("stock_start", 0)):
        yield Link("start", start, start, FIXED, FIXED, keys=("stock_start", "stock_start"), is_given=True)
    down, up = (stated.price("stock_penalty", defaults[key]) for key in ("lower_penalty", "upper_penalty"))
    least, most = stated.amount("stock_min", 0), stated.amount("stock_max", UNLIMITED)
    yield Link("stock", least, most, down, up, cost=stated.amount("stock_cost", 0), keys=("stock_min", "stock_max"))


def _in_order(links: tuple[Link, ...]) -> tuple[Link, ...]:
    return tuple(sorted(links, key=lambda link: _ROLE_ORDER[link.role]))


def _row_links(network: Network, keys: list[str]) -> Callable[[tuple[Value, ...]], tuple[Link, ...]]:
    has_balances = network.nodes.states(*SUPPLY_KEYS, *DEMAND_KEYS)

    @cache
    def links_of(row: tuple[Value, ...]) -> tuple[Link, ...]:
        stated = _stated(keys, row)
        links = _balance_links(stated, network.defaults["balance_penalty"]) if has_balances else []
        if "lower" in stated or "upper" in stated:
            links.append(_through(stated, network.defaults))
        return _in_order(tuple(links)) if len(links) > 1 else tuple(links)

    return links_of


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


def _through(stated: _Stated, defaults: Mapping[str, Price]) -> Link:
    return Link(
        "through",
        stated.amount("lower", 0),
        stated.amount("upper", UNLIMITED),
        stated.price("lower_penalty", defaults["lower_penalty"]),
        stated.price("upper_penalty", defaults["upper_penalty"]),
        stated.limit("min_lower"),
        stated.limit("max_upper"),
    )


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


def _derive_bounds(network: Network, by_node: Links) -> None:
    """Give each inner node that prices a bound without stating it the sum of its children's reduced bounds."""
    size, nodes = len(network.names), network.nodes
    waiting = vectors.tally(network.tails, size).tolist()
    wanted = {
        node
        for bound in ("lower", "upper")
        for node in nodes.column(bound).rows_where(lambda value: value is None)
        if waiting[node] and nodes.get(node, f"{bound}_penalty") is not None
    }
    if not wanted:
        return
    if network.has_gains or network.two_way_arcs or any(network.arcs.stated("lead")):
        message = "a bound cannot be derived in a tree with gains, lead times or two-way arcs"
        raise nodes.place(min(wanted), "node").refusal(message, "state the bound, or remove its penalty")
    parent = dict(zip(network.heads.tolist(), network.tails.tolist(), strict=True))
    least: list[Amount] = [0] * size
    most: list[Amount] = [0] * size
    ready = [node for node in range(size) if not waiting[node]]
    for node in ready:
        links = by_node.get(node, ())
        low, high = least[node], most[node]
        for link in reversed(links):
            if link.role == "demand":
                low, high = _add(low, link.lower), _add(high, link.upper)
        if node in wanted:
            stated = _stated(BOUND_KEYS, [nodes.get(node, key) for key in BOUND_KEYS])
            for bound, derived in (("lower", low), ("upper", high)):
                if f"{bound}_penalty" in stated:
                    stated.setdefault(bound, derived)
            others = (link for link in links if link.role != "through")
            links = by_node[node] = _in_order((*others, _through(stated, network.defaults)))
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


def _add(first: Amount, second: Amount) -> Amount:
    # Adding UNLIMITED directly would first turn the other number into a float, which can overflow.
    return first if isinstance(first, float) else second if isinstance(second, float) else first + second
