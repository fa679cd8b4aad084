"""Takes a networkx graph as a network, and gives back its repaired copy."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from netfix.base import vectors
from netfix.base.errors import Faults, Place, refusal
from netfix.base.exact import Number
from netfix.formats.options import ReadOptions
from netfix.formats.tables.build import Tables, build_network
from netfix.formats.tables.doubts import flow_doubts
from netfix.formats.tables.headers import Header, Shape, assign_columns
from netfix.formats.tables.rows import Rows, read_rows
from netfix.formats.tables.values import Dialect
from netfix.model.circulation import build_circulation
from netfix.model.network import DEMAND_KEYS, SUPPLY_KEYS, Column, Network, Table, Value
from netfix.model.results import Result

_NETWORKX_KEYS = {"upper": "capacity", "cost": "weight"}


@dataclass(eq=False)
class GraphDocument:
    graph: Any
    tables: Tables


def is_graph(thing: object) -> bool:
    return hasattr(thing, "is_multigraph")


def read_graph(graph: Any, options: ReadOptions) -> Network:
    if not graph.is_directed():
        raise refusal("the graph is undirected", "pass G.to_directed()", "graph")
    nodes = list(graph.nodes(data=True))
    edges = list(graph.edges(keys=True, data=True) if graph.is_multigraph() else graph.edges(data=True))
    names, faults = [node for node, _ in nodes], Faults()
    arcs = _rows("arcs", [edge[:-1] for edge in edges], [edge[-1] for edge in edges], options, faults)
    tables = Tables(arcs, node_rows := _rows("nodes", names, [data for _, data in nodes], options, faults))
    # Nodes may be any objects, 0 and "" included, so they go in by number and get their names afterwards.
    number = {node: row for row, node in enumerate(names, 1)}
    node_rows.table.columns["node"] = Column.of(number.values())
    for end, key in enumerate(("from", "to")):
        arcs.table.columns[key] = Column.of(number[edge[end]] for edge in edges)
    network = build_network(str(graph.name or "graph"), tables, options, faults, names)
    network.closed, network.document = True, GraphDocument(graph.copy(), tables)
    network.edge_keys = [edge[2] for edge in edges] if graph.is_multigraph() else None
    network.doubts += flow_doubts(network)
    return network


def _rows(
    shape: Shape, items: Sequence[Hashable], data: list[Mapping[Any, object]], options: ReadOptions, faults: Faults
) -> Rows:
    noun = "edge" if shape == "arcs" else "node"
    attributes = [name for name in dict.fromkeys(name for row in data for name in row) if isinstance(name, str)]
    header = Header(shape, attributes, Place(item="graph"), of_graph=True)
    assign_columns(header, options, faults)
    # str gives a float's shortest decimal form, also for numpy's narrower floats.
    cells = {
        at: Column.of("" if (value := row.get(attributes[at])) is None else str(value) for row in data)
        for at in header.wanted
    }
    rows = Rows(header, f"the {noun}s", len(data), cells, lambda row, at: Place(item=f"{noun} {items[row]!r}"))
    return read_rows(rows, lambda texts: Dialect(markers=options.unlimited), faults)


def edge_list(network: Network) -> list[tuple[Any, ...]]:
    return network.edges(vectors.counting(network.tails, network.arcs.size))


def repaired_copy(network: Network, result: Result) -> Any:
    """Numbers become exact, since float demands rarely sum to 0, and each balance becomes one `demand`."""
    document: GraphDocument = network.document
    assert document.tables.nodes
    arc_names, node_names = _attribute_names(document.tables.main), _attribute_names(document.tables.nodes)
    graph, edited = document.graph.copy(), network.edited(network.edits_for(result.changes))
    for row, edge in enumerate(edge_list(network)):
        data = graph.edges[edge]
        for key in ("lower", "upper", "cost"):
            _write(data, _NETWORKX_KEYS.get(key, key), arc_names.get(key, []), edited.arcs.get(row, key))
    flows = _node_flows(network, result)
    for row, name in enumerate(network.names):
        data, own = graph.nodes[name], flows.get(row, {})
        for key in SUPPLY_KEYS + DEMAND_KEYS:
            _write(data, key, node_names.get(key, []), None)
        if own.keys() - {"through"}:
            data["demand"] = own.get("demand", 0) - own.get("supply", 0)
        for key, value in _throughput_bounds(edited.nodes, row, own).items():
            _write(data, node_names.get(key, [key])[0], node_names.get(key, []), value)
    return graph


def _attribute_names(rows: Rows) -> dict[str, list[str]]:
    names = {key: [rows.header.cells[position]] for key, position in rows.header.positions.items()}
    for position, key in rows.header.twins.items():
        names[key].append(rows.header.cells[position])
    return names


def _node_flows(network: Network, result: Result) -> dict[int, dict[str, Number]]:
    """For each node, what the repair supplies, passes through and takes there."""
    circulation = build_circulation(network)
    flows: dict[int, dict[str, Number]] = {}
    assert result.certificate.node_flows is not None
    for link, node, flow in zip(circulation.links, circulation.link_owners, result.certificate.node_flows, strict=True):
        own = flows.setdefault(node, {})
        own[link.role] = own.get(link.role, 0) + flow
    return flows


def _throughput_bounds(nodes: Table, row: int, flows: dict[str, Number]) -> dict[str, Value]:
    """Netting a supply against a demand changes what counts as throughput, so the bounds make room for that."""
    if "through" not in flows:
        return {}
    supply = flows.get("supply", 0)
    through = flows["through"] - supply + max(supply - flows.get("demand", 0), 0)
    bounds = {key: nodes.get(row, key) for key in ("lower", "upper", "min_lower", "max_upper")}
    if bounds["lower"] is None and through < 0:
        bounds["lower"] = through
    for key, widest in (("lower", min), ("min_lower", min), ("upper", max), ("max_upper", max)):
        if bounds[key] is not None:
            bounds[key] = widest(bounds[key], through)
    return bounds


def _write(data: dict[str, Any], name: str, others: list[str], value: Value) -> None:
    """Set an attribute, and those of its other names that are in use."""
    for attribute in (name, *(other for other in others if other in data)):
        if value is None:
            data.pop(attribute, None)
        else:
            data[attribute] = value
