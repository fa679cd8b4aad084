"""Takes a networkx graph as a network."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Protocol, Self, TypeGuard

from netfix.base.errors import Faults, Place, refusal
from netfix.formats.options import ReadOptions
from netfix.formats.tables.build import Tables, build_network
from netfix.formats.tables.doubts import flow_doubts
from netfix.formats.tables.headers import Header, Shape, assign_columns
from netfix.formats.tables.rows import Rows, read_rows
from netfix.formats.tables.values import Dialect
from netfix.model.network import Edits, Network, Written
from netfix.model.table import Column


class NetworkxGraph(Protocol):
    """The part of a networkx graph that netfix uses. Its views are untyped."""

    @property
    def name(self) -> object: ...
    @property
    def nodes(self) -> Any: ...
    @property
    def edges(self) -> Any: ...
    def is_directed(self) -> bool: ...
    def is_multigraph(self) -> bool: ...
    def copy(self) -> Self: ...


@dataclass(eq=False)
class GraphDocument:
    graph: NetworkxGraph
    tables: Tables

    def patch(self, network: Network, edits: Edits) -> Written:
        raise refusal("a graph has no file to write into", "name a file to save it to, or use repaired_graph()")


def is_graph(thing: object) -> TypeGuard[NetworkxGraph]:
    return hasattr(thing, "is_multigraph")


def read_graph(graph: NetworkxGraph, options: ReadOptions) -> Network:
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
    shape: Shape, items: Sequence[Hashable], data: list[Mapping[object, object]], options: ReadOptions, faults: Faults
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
