"""Reads and patches a graph file, once its format has parsed it into nodes and edges that know their places."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import NamedTuple
from unicodedata import normalize

from netfix.base.errors import Faults, Place
from netfix.base.text import quoted
from netfix.formats.graph.tables import Items, Outline, attribute_names, graph_network
from netfix.formats.options import ReadOptions
from netfix.formats.patching import checked, read_back
from netfix.formats.source import Source, Splice
from netfix.formats.tables.assemble import title_of
from netfix.formats.tables.build import Tables
from netfix.formats.tables.doubts import name_doubts
from netfix.formats.tables.values import spelled
from netfix.model.network import Edits, Network, Written


class Datum(NamedTuple):
    text: str
    # Where the value stands. Both are -1 for one that comes from a default.
    start: int
    end: int
    # The further values of a list that is written as a repeated key.
    rest: tuple[tuple[int, int], ...] = ()


@dataclass(slots=True, eq=False)
class Item:
    """A node, whose one reference is its own id, or an edge, which refers to two."""

    start: int
    references: list[str | None]
    data: dict[str, Datum] = field(default_factory=dict)
    undirected: bool = False
    # What a node is called, if not by its id.
    label: str | None = None


class Parsed(NamedTuple):
    title: str | None
    periods: str | None
    nodes: list[Item]
    edges: list[Item]
    # The splices that give an item's attribute a new text.
    rewrite: Callable[[Item, str, str], Iterable[Splice]]


Parser = Callable[[Source], Parsed]


@dataclass(eq=False)
class GraphFileDocument:
    source: Source
    parse: Parser
    parsed: Parsed
    tables: Tables

    def patch(self, network: Network, edits: Edits) -> Written:
        splices: set[Splice] = set()
        wanted = network.edited(edits)
        for cell in {cell._replace(period=None) for cell in edits}:
            value = wanted.table(cell.part).get(cell.row, cell.key)
            rows, items = (
                (self.tables.main, self.parsed.edges)
                if cell.part == "arcs"
                else (self.tables.nodes[0], self.parsed.nodes)
            )
            for attribute in items[cell.row].data.keys() & attribute_names(rows)[cell.key]:
                splices.update(self.parsed.rewrite(items[cell.row], attribute, spelled(cell.key, value, rows.dialect)))
        source = self.source.spliced(splices)
        found = read_back(
            network,
            partial(read_graph_file, source, self.parse),
            lambda options: replace(options, column=options.column | self.tables.settled),
        )
        return checked(network, edits, [source], *found)


def read_graph_file(source: Source, parse: Parser, options: ReadOptions) -> Network:
    parsed, faults = parse(source), Faults()

    def items(own: list[Item]) -> Items:
        def place(row: int, attribute: str) -> Place:
            datum = own[row].data.get(attribute)
            return Place(source.name, source.line_at(datum.start if datum and datum.start >= 0 else own[row].start))

        return Items([{attribute: datum.text for attribute, datum in item.data.items()} for item in own], place)

    nodes, edges = items(parsed.nodes), items(parsed.edges)
    position: dict[str | None, int] = {}
    for row, node in enumerate(parsed.nodes):
        if node.references[0] is None or position.setdefault(node.references[0], row) != row:
            faults.add_at(nodes.place(row, ""), "the node has no id, or repeats another's", "give each node its own")
    for row, edge in enumerate(parsed.edges):
        for end in (end for end in edge.references if end is None or end not in position):
            message = (
                "the edge lacks an end" if end is None else f"the edge ends at {quoted(end)}, which is no node's id"
            )
            faults.add_at(edges.place(row, ""), message, "give it a source and a target that are listed as nodes")
    if not parsed.nodes:
        faults.add("the graph has no nodes", "export it again with its nodes and edges", source.name, 1)
    faults.raise_any()
    labels = [node.label or str(node.references[0]) for node in parsed.nodes]
    names = [normalize("NFC", name) for name in (labels if len(set(labels)) == len(labels) else map(str, position))]
    ends = [(position[edge.references[0]], position[edge.references[1]]) for edge in parsed.edges]
    title, undirected = parsed.title or title_of(source.name), [edge.undirected for edge in parsed.edges]
    network, tables = graph_network(
        Outline(title, Place(source.name), names, ends, undirected, parsed.periods), nodes, edges, options
    )
    network.document = GraphFileDocument(source, parse, parsed, tables)
    network.doubts += [*filter(None, [source.doubt]), *name_doubts(network, Place(source.name))]
    return network


def quoted_unless_number(text: str) -> str:
    return text if re.fullmatch(r"[\d.-]+|null", text) else f'"{text}"'


def items_of(text: str) -> list[str]:
    """The items of a list, or else the one value."""
    return list(map(quoted_unless_number, text[1:-1].split(", ") if text.startswith("[") else [text]))
