"""Restates a network as rows that need no reading options."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace

from netfix.model.circulation import build_circulation
from netfix.model.network import ARC_KEYS, DEFAULTS, DEMAND_KEYS, NODE_KEYS, SUPPLY_KEYS, WAY_KEYS, Network
from netfix.model.table import Column, Price, Single, Table, Value, at, folded, singles

Row = dict[str, Value]
# Each default, the key that replaces it, and the bounds that it prices.
_PRICED = (
    ("lower_penalty", "lower_penalty", ("lower",)),
    ("upper_penalty", "upper_penalty", ("upper",)),
    ("balance_penalty", "penalty", SUPPLY_KEYS + DEMAND_KEYS),
    ("lower_penalty", "stock_penalty", ("stock_min",)),
    ("upper_penalty", "stock_penalty", ("stock_max",)),
)


def self_contained(network: Network) -> Network:
    """The same problem without --closed: one stated supply of 0 keeps the ends from opening."""
    if not network.closed or not build_circulation(opened := replace(network, closed=False)).open_sources:
        return network
    size = max(network.nodes.size, 1)
    columns = network.nodes.columns if network.nodes.size else {}
    return replace(opened, nodes=Table(size, {**columns, "supply": Column.of([0] + [None] * (size - 1))}))


def for_tables(network: Network) -> Network:
    """The same problem with default prices written on each bound, and ids for parallel arcs if there are periods."""
    network = self_contained(network)
    tables = {"arcs": replace(network.arcs), "nodes": replace(network.nodes)}
    for default, key, bounds in _PRICED:
        price = network.defaults[default]
        for table in tables.values():
            if price != DEFAULTS[default] and table.states(*bounds):
                rows = zip(table.values(key), *map(table.values, bounds), strict=True)
                prices = (
                    _priced(key == "penalty" or bounds == ("stock_min",), price, row, len(network.periods) or 1)
                    for row in rows
                )
                table.columns = {**table.columns, key: Column.of(prices)}
    if network.periods and not network.is_tree:
        names = [label or edge for label, edge in zip(network.arcs.values("id"), network.edges(), strict=True)]
        counts, ids = Counter(names), enumerate(network.arcs.labels("id").tolist())
        unique = (f"{label or 'arc'} {row + 1}" if counts[names[row]] > 1 else label for row, label in ids)
        tables["arcs"].columns = {**tables["arcs"].columns, "id": Column.of(unique)}
    if (
        network.nodes.states("stock_min")
        and network.nodes.states("stock_max")
        and len({network.defaults["lower_penalty"], network.defaults["upper_penalty"]}) > 1
    ):
        _require_own_stock_prices(network.nodes)
    return replace(network, arcs=tables["arcs"], nodes=tables["nodes"], defaults=DEFAULTS)


def _priced(needs_size: bool, price: Price, row: tuple[Value, ...], periods: int) -> Value:
    """A row's penalty, with the default price filled in.

    Only bounds that are stated get it: on a tree's inner node a price alone would derive a bound.
    """

    def in_period(period: int) -> Single:
        own, *values = (at(value, period) for value in row)
        moves = any(values) if needs_size else any(value is not None for value in values)
        return price if own is None and moves else own

    return folded(tuple(map(in_period, range(periods))))


def _require_own_stock_prices(nodes: Table) -> None:
    both = set(nodes.rows_with("stock_min", bool)) & set(nodes.rows_with("stock_max", lambda most: True))
    for row in sorted(both):
        if None in singles(nodes.get(row, "stock_penalty")):
            message = "a table has one price for stock_min and stock_max, and their defaults differ"
            raise nodes.place(row, "stock_min").refusal(message, "give the node a stock_penalty, or write YAML")


def _rows(table: Table, keys: Iterable[str]) -> list[Row]:
    rows: list[Row] = [{} for _ in range(table.size)]
    for key in filter(table.columns.__contains__, keys):
        for row, value in zip(rows, table.values(key), strict=False):
            if value is not None:
                row[key] = value
    return rows


def arc_rows(network: Network) -> list[Row]:
    ends = zip(network.tails.tolist(), network.heads.tolist(), _rows(network.arcs, ARC_KEYS), strict=True)
    return [{"from": str(network.names[tail]), "to": str(network.names[head]), **row} for tail, head, row in ends]


def node_rows(network: Network) -> list[Row]:
    """The rows of the node table. In a tree each row also has its parent's name and the keys of the arc from there."""
    rows: list[Row] = [
        {"node": str(name), **row} for name, row in zip(network.names, _rows(network.nodes, NODE_KEYS), strict=False)
    ]
    if network.is_tree:
        for head, arc in zip(network.heads.tolist(), arc_rows(network), strict=True):
            rows[head] |= {"parent": arc.pop("from"), **{key: value for key, value in arc.items() if key != "to"}}
    return rows


def as_tables(network: Network) -> list[tuple[list[str], list[Row]]]:
    """The keys and rows of the main table, then of the node table if one is needed."""

    tables: list[tuple[list[str], list[Row]]] = []

    def table(rows: list[Row], first: tuple[str, ...], optional: tuple[str, ...]) -> tuple[list[str], list[Row]]:
        # The first row of all lists every period, which fixes their order.
        rows = [
            each for row in rows for each in _by_period(row, network.periods, lists_all=row is rows[0] and not tables)
        ]
        present = {key for row in rows for key in row}
        return [*first, *(key for key in ("period", *optional) if key in present)], rows

    if network.is_tree:
        return [table(node_rows(network), ("node", "parent"), (*NODE_KEYS, *WAY_KEYS))]
    tables.append(table(arc_rows(network), ("from", "to"), ARC_KEYS[2:]))
    if network.nodes.states(*NODE_KEYS):
        tables.append(table(node_rows(network), ("node",), NODE_KEYS))
    return tables


def _by_period(row: Row, periods: Sequence[str], lists_all: bool) -> list[Row]:
    """A row for what holds in all periods, and if anything varies a row for each."""
    varying = {key: value for key, value in row.items() if isinstance(folded(value), tuple)}
    rows: list[Row] = [{key: folded(value) for key, value in row.items() if key not in varying}]
    names = {key: value for key, value in row.items() if key in ("from", "to", "id", "node")}
    if not (varying or lists_all):
        return rows
    for period, label in enumerate(periods):
        rows.append(names | {"period": label} | {key: at(value, period) for key, value in varying.items()})
    return rows
