"""Restates a network as rows that need no reading options."""

from collections.abc import Iterable
from dataclasses import replace

from netfix.model.circulation import build_circulation
from netfix.model.network import ARC_KEYS, DEFAULTS, DEMAND_KEYS, NODE_KEYS, SUPPLY_KEYS, Network
from netfix.model.table import Column, Table, Value

Row = dict[str, Value]


def self_contained(network: Network) -> Network:
    """The same problem without --closed: one stated supply of 0 keeps the ends from opening."""
    if not network.closed or not build_circulation(opened := replace(network, closed=False)).open_sources:
        return network
    size = max(network.nodes.size, 1)
    columns = network.nodes.columns if network.nodes.size else {}
    return replace(opened, nodes=Table(size, {**columns, "supply": Column.of([0] + [None] * (size - 1))}))


def without_defaults(network: Network) -> Network:
    """The same problem with its default prices written on each bound, as CSV needs."""
    tables = {"arcs": replace(network.arcs), "nodes": replace(network.nodes)}
    priced = {"lower_penalty": ("lower",), "upper_penalty": ("upper",), "balance_penalty": SUPPLY_KEYS + DEMAND_KEYS}
    for default, bounds in priced.items():
        price, key = network.defaults[default], default.replace("balance_", "")
        for table in tables.values():
            if price == DEFAULTS[default] or not table.states(*bounds):
                continue
            # Only stated bounds get it: on a tree's inner node a price alone would derive a bound.
            rows = zip(table.values(key), *map(table.values, bounds), strict=True)
            table.columns = {
                **table.columns,
                key: Column.of(price if own is None and _moves(key, values) else own for own, *values in rows),
            }
    return replace(network, arcs=tables["arcs"], nodes=tables["nodes"], defaults=DEFAULTS)


def _moves(key: str, values: list[Value]) -> bool:
    return any(values) if key == "penalty" else values[0] is not None


def _rows(table: Table, keys: Iterable[str]) -> list[Row]:
    rows: list[Row] = [{} for _ in range(table.size)]
    for key in keys:
        for row, value in zip(rows, table.values(key) if key in table.columns else (), strict=False):
            if value is not None:
                row[key] = value
    return rows


def arc_rows(network: Network) -> list[Row]:
    ends = zip(network.tails.tolist(), network.heads.tolist(), _rows(network.arcs, ARC_KEYS), strict=True)
    return [{"from": str(network.names[tail]), "to": str(network.names[head]), **row} for tail, head, row in ends]


def node_rows(network: Network) -> list[Row]:
    """In a tree each row also has its parent's name and the keys of the arc from there."""
    rows: list[Row] = [
        {"node": str(name), **row} for name, row in zip(network.names, _rows(network.nodes, NODE_KEYS), strict=False)
    ]
    if network.is_tree:
        for head, arc in zip(network.heads.tolist(), arc_rows(network), strict=True):
            rows[head] |= {"parent": arc.pop("from"), **{key: value for key, value in arc.items() if key != "to"}}
    return rows


def as_tables(network: Network) -> list[tuple[list[str], list[Row]]]:
    """The keys and rows of the main table, then of the node table if one is needed."""

    def table(rows: list[Row], first: tuple[str, ...], optional: tuple[str, ...]) -> tuple[list[str], list[Row]]:
        present = {key for row in rows for key in row}
        return [*first, *(key for key in optional if key in present)], rows

    if network.is_tree:
        return [table(node_rows(network), ("node", "parent"), (*NODE_KEYS, "id", "cost"))]
    tables = [table(arc_rows(network), ("from", "to"), ARC_KEYS[2:])]
    if network.nodes.states(*NODE_KEYS):
        tables.append(table(node_rows(network), ("node",), NODE_KEYS))
    return tables
