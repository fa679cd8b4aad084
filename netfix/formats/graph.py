"""Takes a networkx graph as a network, and gives back its repaired copy."""

from collections.abc import Iterable, Mapping
from typing import Any

from netfix import vectors
from netfix.circulation import build_circulation
from netfix.errors import Fault, Faults, InputError, refusal
from netfix.formats.assemble import assemble
from netfix.formats.options import ReadOptions
from netfix.formats.values import Dialect, read_table
from netfix.network import BOUND_KEYS, DEMAND_KEYS, NODE_KEYS, SUPPLY_KEYS, Column, Network, Table, Value
from netfix.results import Result

_NETWORKX_KEYS = {"upper": "capacity", "cost": "weight"}
_EDGE_KEYS = ("id", *BOUND_KEYS, "cost")


def is_graph(thing: object) -> bool:
    return hasattr(thing, "is_multigraph")


def read_graph(graph: Any, options: ReadOptions) -> Network:
    if not graph.is_directed():
        raise refusal(
            "the graph is undirected", "pass G.to_directed(), or give two-way edges a negative lower", "graph"
        )
    nodes = list(graph.nodes(data=True))
    edges = list(graph.edges(keys=True, data=True) if graph.is_multigraph() else graph.edges(data=True))
    places: dict[str | None, list[Any]] = {"edge": [edge[:-1] for edge in edges], "node": [node for node, _ in nodes]}
    position = {node: row for row, (node, _) in enumerate(nodes)}
    faults = Faults()
    for row, edge in enumerate(edges, 1):
        for key, theirs in _NETWORKX_KEYS.items():
            if edge[-1].get(key) is not None and edge[-1].get(theirs) is not None and edge[-1][key] != edge[-1][theirs]:
                faults.add(f"{theirs} and {key} differ", "they mean the same; keep one", "edge", row)
    try:
        arcs = _table("edge", [edge[-1] for edge in edges], _EDGE_KEYS, _NETWORKX_KEYS, options, faults)
        table = _table("node", [data for _, data in nodes], NODE_KEYS, {}, options, faults)
        # Nodes may be any objects, 0 and "" included, so they go in by number and get their names afterwards.
        table.columns["node"] = Column.of(range(1, len(nodes) + 1))
        arcs.columns |= {
            key: Column.of(position[edge[end]] + 1 for edge in edges) for end, key in enumerate(("from", "to"))
        }
        network = assemble(str(graph.name or "graph"), arcs, table, options, faults)
    except InputError as error:
        named = (
            Fault(f.message, f.hint, f"{f.file} {places[f.file][f.line - 1]!r}") if f.line else f for f in error.faults
        )
        raise InputError(*named) from None
    network.names, network.closed = list(position), True
    network.arcs, network.nodes = (Table(part.size, part.columns) for part in (arcs, table))
    network.edge_keys = [edge[2] for edge in edges] if graph.is_multigraph() else None
    return network


def _table(
    what: str,
    rows: list[Mapping[str, Any]],
    keys: Iterable[str],
    aliases: Mapping[str, str],
    options: ReadOptions,
    faults: Faults,
) -> Table:
    texts = Table(len(rows), {}, what, lambda row, key: row + 1)
    for key in keys:
        values = [row.get(aliases.get(key, key)) if row.get(key) is None else row[key] for row in rows]
        if any(value is not None for value in values):
            # str gives a float's shortest decimal form, also for numpy's narrower floats.
            texts.columns[key] = Column.of(None if value is None else str(value) for value in values)
    return read_table(texts, Dialect(markers=options.unlimited), faults, dict(aliases))


def edge_list(network: Network) -> list[tuple[Any, ...]]:
    return network.edges(vectors.counting(network.tails, network.arcs.size))


def repaired_copy(network: Network, result: Result) -> Any:
    """Numbers become exact, since float demands rarely sum to 0, and each balance becomes one `demand`."""
    graph, edited = network.document.copy(), network.edited(network.edits_for(result.changes))
    for row, edge in enumerate(edge_list(network)):
        _write(graph.edges[edge], edited.arcs, row, ("lower", "upper", "cost"), _NETWORKX_KEYS)
    circulation = build_circulation(network)
    demands: dict[int, Value] = {}
    assert result.certificate.node_flows is not None
    for link, node, flow in zip(circulation.links, circulation.link_owners, result.certificate.node_flows, strict=True):
        if link.role != "through":
            demands[node] = demands.get(node, 0) + (flow if link.role == "demand" else -flow)
    for row, name in enumerate(network.names):
        data = graph.nodes[name]
        _write(data, edited.nodes, row, ("lower", "upper"), {})
        for key in SUPPLY_KEYS + DEMAND_KEYS:
            data.pop(key, None)
        if row in demands:
            data["demand"] = demands[row]
    return graph


def _write(data: dict[str, Any], table: Table, row: int, keys: Iterable[str], aliases: Mapping[str, str]) -> None:
    for key in keys:
        value, theirs = table.get(row, key), aliases.get(key, key)
        if value is None:
            data.pop(theirs, None)
        else:
            data.update(dict.fromkeys({theirs, key} if key in data else {theirs}, value))
