"""Takes a networkx graph as a network."""

from dataclasses import dataclass
from typing import Any, Protocol, Self, TypeGuard

from netfix.base.errors import Place, refusal
from netfix.formats.graph.tables import Items, Outline, graph_network
from netfix.formats.options import ReadOptions
from netfix.formats.tables.build import Tables
from netfix.model.network import Edits, Network, Written


class NetworkxGraph(Protocol):
    """The part of a networkx graph that netfix uses. Its views are untyped."""

    @property
    def name(self) -> object: ...
    @property
    def graph(self) -> Any: ...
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
    """The graph as a network whose names are the graph's own node objects."""
    nodes = list(graph.nodes(data=True))
    edges = list(graph.edges(keys=True, data=True) if graph.is_multigraph() else graph.edges(data=True))
    position = {node: row for row, (node, _) in enumerate(nodes)}
    ends = [(position[edge[0]], position[edge[1]]) for edge in edges]
    undirected = [not graph.is_directed()] * len(edges)
    network, tables = graph_network(
        Outline(
            str(graph.name or "graph"),
            Place(item="graph"),
            list(position),
            ends,
            undirected,
            {str(key): value for key, value in graph.graph.items()},
        ),
        Items([data for _, data in nodes], lambda row, attribute: Place(item=f"node {nodes[row][0]!r}")),
        Items([edge[-1] for edge in edges], lambda row, attribute: Place(item=f"edge {edges[row][:-1]!r}")),
        options,
    )
    network.document = GraphDocument(graph.copy(), tables)
    network.edge_keys = [edge[2] for edge in edges] if graph.is_multigraph() else None
    return network
