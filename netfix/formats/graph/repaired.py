"""The repaired copy of a networkx graph."""

from netfix.base.exact import Amount, Number
from netfix.formats.graph.reading import GraphDocument, NetworkxGraph
from netfix.formats.graph.tables import attribute_names
from netfix.model.circulation import build_circulation
from netfix.model.network import DEMAND_KEYS, SUPPLY_KEYS, Network
from netfix.model.results import Findings
from netfix.model.table import Table, Value

_NETWORKX_KEYS = {"upper": "capacity", "cost": "weight"}


def repaired_copy(document: GraphDocument, network: Network, result: Findings) -> NetworkxGraph:
    """Numbers become exact, since float demands rarely sum to 0, and each balance becomes one `demand`."""
    arc_names, node_names = attribute_names(document.tables.main), attribute_names(document.tables.nodes[0])
    graph, edited = document.graph.copy(), network.edited(network.edits_for(result.changes))
    if network.periods or network.has_gains:
        return _with_edits(graph, document, network, edited, result)
    for row, edge in enumerate(network.edges()):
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


def _with_edits(
    graph: NetworkxGraph, document: GraphDocument, network: Network, edited: Network, result: Findings
) -> NetworkxGraph:
    """networkx's own solvers know no periods and no gains, so only the changed attributes are touched."""
    edges = network.edges()
    names = {"arcs": attribute_names(document.tables.main), "nodes": attribute_names(document.tables.nodes[0])}
    for part, row, key in {cell[:3] for cell in network.edits_for(result.changes)}:
        data = graph.edges[edges[row]] if part == "arcs" else graph.nodes[network.names[row]]
        value = edited.table(part).get(row, key)
        data.update(dict.fromkeys(data.keys() & names[part][key], list(value) if isinstance(value, tuple) else value))
    return graph


def _node_flows(network: Network, result: Findings) -> dict[int, dict[str, Number]]:
    """For each node, what the repair supplies, passes through and takes there."""
    circulation = build_circulation(network)
    flows: dict[int, dict[str, Number]] = {}
    assert result.certificate.node_flows is not None
    on_links = list(result.certificate.node_flows)[len(circulation.twins) :]
    for (node, role), flow in zip(circulation.link_roles(), on_links, strict=True):
        own = flows.setdefault(node, {})
        own[role] = own.get(role, 0) + flow
    return flows


def _throughput_bounds(nodes: Table, row: int, flows: dict[str, Number]) -> dict[str, Amount | None]:
    """A node's bounds on throughput in the repaired graph.

    Netting a supply against a demand changes what counts as throughput, so the bounds make room for that.
    """
    if "through" not in flows:
        return {}
    supply = flows.get("supply", 0)
    through = flows["through"] - supply + max(supply - flows.get("demand", 0), 0)
    bounds = {key: nodes.amount(row, key) for key in ("lower", "upper", "min_lower", "max_upper")}
    if bounds["lower"] is None and through < 0:
        bounds["lower"] = through
    for key, widest in (("lower", min), ("min_lower", min), ("upper", max), ("max_upper", max)):
        if (bound := bounds[key]) is not None:
            bounds[key] = widest(bound, through)
    return bounds


def _write(data: dict[str, object], name: str, others: list[str], value: Value) -> None:
    """Set an attribute, and those of its other names that are in use."""
    for attribute in (name, *(other for other in others if other in data)):
        if value is None:
            data.pop(attribute, None)
        else:
            data[attribute] = value
