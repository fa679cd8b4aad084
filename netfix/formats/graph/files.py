"""Reads and patches a graph file, once its format has parsed it into nodes and edges that know their places."""

import re
from collections.abc import Callable, Container, Hashable, Iterable, Mapping, Sequence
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
from netfix.model.table import Column


class Datum(NamedTuple):
    """The value of an attribute."""

    text: str
    # Where the value stands. Both are -1 for one that comes from a default.
    start: int
    end: int
    # Where the rest of it stands: a list's further items, or text after a comment.
    rest: tuple[tuple[int, int], ...] = ()
    # For a list, the text of each item.
    items: tuple[str, ...] = ()

    @property
    def value(self) -> str | tuple[str, ...]:
        return self.items or self.text


@dataclass(slots=True, eq=False)
class Item:
    """A node, whose one reference is its own id, or an edge, which refers to two."""

    start: int
    references: list[str | None]
    data: dict[str, Datum] = field(default_factory=dict)
    undirected: bool = False
    # What a node is called, if not by its id.
    label: str | None = None
    # What an editor shows for a node, which may serve in options.
    caption: str = ""
    # What tells an edge from parallel ones. Edges with the same ends and the same key are one edge.
    key: str | None = None


# An item, one of its attributes, and the new text.
Rewrite = tuple[Item, str, str]


class Parsed(NamedTuple):
    # The graph's own attributes, and whatever else the file states beside its nodes' and edges' attributes.
    own: Mapping[str, object]
    nodes: list[Item]
    edges: list[Item]
    rewrite: Callable[[Sequence[Rewrite]], Iterable[Splice]]


Parser = Callable[[Source], Parsed]


@dataclass(eq=False)
class GraphFileDocument:
    source: Source
    parse: Parser
    parsed: Parsed
    tables: Tables

    def patch(self, network: Network, edits: Edits) -> Written:
        rewrites: list[Rewrite] = []
        wanted = network.edited(edits)
        for cell in {cell._replace(period=None) for cell in edits}:
            value = wanted.table(cell.part).get(cell.row, cell.key)
            rows = self.tables.main if cell.part == "arcs" else self.tables.nodes[0]
            items = self.parsed.edges if cell.part == "arcs" else self.parsed.nodes
            for attribute in items[cell.row].data.keys() & attribute_names(rows)[cell.key]:
                rewrites.append((items[cell.row], attribute, spelled(cell.key, value, rows.dialect)))
        source = self.source.spliced(self.parsed.rewrite(rewrites))
        found = read_back(
            network,
            partial(read_graph_file, source, self.parse),
            lambda options: replace(options, column=options.column | self.tables.settled),
        )
        return checked(network, edits, [source], *found)

    def with_keys_as_ids(self, network: Network) -> Network:
        """The network as earlier versions read it, which took a multigraph's keys in GraphML for arc ids."""
        ids = [edge.data["id"].text if "id" in edge.data else edge.key for edge in self.parsed.edges]
        return replace(network, arcs=replace(network.arcs, columns=network.arcs.columns | {"id": Column.of(ids)}))


def read_graph_file(source: Source, parse: Parser, options: ReadOptions) -> Network:
    """The network in a graph file, with a document that can patch it."""
    parsed = parse(source)
    nodes, edges = _items(source, parsed.nodes), _items(source, parsed.edges)
    faults = Faults()
    position = _rows_by_id(parsed.nodes, nodes, faults)
    _refuse_loose_ends(parsed.edges, edges, position, faults)
    _refuse_repeated_edges(parsed.edges, edges, faults)
    if not parsed.nodes:
        faults.add("the graph has no nodes", "export it again with its nodes and edges", source.name, 1)
    faults.raise_any()
    network, tables = graph_network(_outline(source, parsed, position), nodes, edges, options)
    network.document = GraphFileDocument(source, parse, parsed, tables)
    network.doubts += [*filter(None, [source.doubt]), *name_doubts(network, Place(source.name))]
    return network


def _items(source: Source, own: list[Item]) -> Items:
    def place(row: int, attribute: str) -> Place:
        datum = own[row].data.get(attribute)
        return Place(source.name, source.line_at(datum.start if datum and datum.start >= 0 else own[row].start))

    return Items([{attribute: datum.value for attribute, datum in item.data.items()} for item in own], place)


def _outline(source: Source, parsed: Parsed, position: dict[str | None, int]) -> Outline:
    name = parsed.own.get("name")
    title = name if name and isinstance(name, str) else title_of(source.name)
    names = _names(parsed.nodes)
    ends = [(position[edge.references[0]], position[edge.references[1]]) for edge in parsed.edges]
    undirected = [edge.undirected for edge in parsed.edges]
    others = [(other, row) for row, node in enumerate(parsed.nodes) for other in (node.label, node.caption) if other]
    return Outline(title, Place(source.name), names, ends, undirected, own=parsed.own, other_names=others)


def _names(nodes: list[Item]) -> list[str]:
    """The labels if they all differ, or else the ids."""
    ids = [str(node.references[0]) for node in nodes]
    labels = [node.label or own for node, own in zip(nodes, ids, strict=True)]
    for texts in (labels, ids):
        names = [normalize("NFC", text) for text in texts]
        if len(set(names)) == len(names):
            return names
    return ids


def _rows_by_id(nodes: list[Item], items: Items, faults: Faults) -> dict[str | None, int]:
    position: dict[str | None, int] = {}
    for row, node in enumerate(nodes):
        if node.references[0] is None or position.setdefault(node.references[0], row) != row:
            faults.add_at(items.place(row, ""), "the node has no id, or repeats another's", "give each node its own")
    return position


def _refuse_loose_ends(edges: list[Item], items: Items, ids: Container[str | None], faults: Faults) -> None:
    hint = "give it a source and a target that are listed as nodes"
    for row, edge in enumerate(edges):
        for end in edge.references:
            if end is None:
                faults.add_at(items.place(row, ""), "the edge lacks an end", hint)
            elif end not in ids:
                faults.add_at(items.place(row, ""), f"the edge ends at {quoted(end)}, which is no node's id", hint)


def _refuse_repeated_edges(edges: list[Item], items: Items, faults: Faults) -> None:
    """networkx would merge an edge that the file states twice, and other programs would keep both."""
    first: dict[Hashable, int] = {}
    for row, edge in enumerate(edges):
        if edge.key is not None and first.setdefault((ends_of(edge), edge.key), row) != row:
            ends = " -> ".join(map(quoted, edge.references))
            message = f"the edge {ends} is repeated; it is first at {items.place(first[ends_of(edge), edge.key], '')}"
            hint = "remove one; if they are parallel, mark the graph as a multigraph, and give no two the same key"
            faults.add_at(items.place(row, ""), message, hint)


def ends_of(edge: Item) -> Hashable:
    """Equal for parallel edges."""
    return frozenset(edge.references) if edge.undirected else tuple(edge.references)


def quoted_unless_number(text: str) -> str:
    return text if re.fullmatch(r"[\d.-]+|null", text) else f'"{text}"'


def items_of(text: str) -> list[str]:
    """The items of a list, or else the one value."""
    return list(map(quoted_unless_number, text[1:-1].split(", ") if text.startswith("[") else [text]))
