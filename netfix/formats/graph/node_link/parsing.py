"""Finds the nodes and edges of a node-link file, each with its place."""

import json
from collections.abc import Iterable, Iterator

from netfix.base.errors import Faults, refusal
from netfix.formats.graph.files import Datum, Item, Parsed, Rewrite, items_of
from netfix.formats.source import Source, Splice
from netfix.formats.tables.values import list_text
from netfix.formats.yaml.json_nodes import parse_json
from netfix.formats.yaml.nodes import Mapping, Node, Scalar, Sequence

_FALSE = ("false", "False", "0", "")


def _datum(node: Node) -> Datum:
    if isinstance(node, Scalar):
        return Datum("" if node.is_plain and node.text == "null" else node.text, node.start, node.end)
    if not isinstance(node, Sequence) or not node.items:
        return Datum("{...}", node.start, node.start)
    first, *rest = items = list(map(_datum, node.items))
    texts = tuple(item.text for item in items)
    return Datum(list_text(texts), first.start, first.end, tuple((item.start, item.end) for item in rest), texts)


def _plain(node: Node, depth: int = 0) -> object:
    """A value as texts, lists and mappings. Of deeply nested ones only the fact remains."""
    if isinstance(node, Sequence) and depth < 5:
        return [_plain(item, depth + 1) for item in node.items]
    if isinstance(node, Mapping) and depth < 5:
        return {key: _plain(value, depth + 1) for key, value in node.entries.items()}
    return _datum(node).text if isinstance(node, Scalar) else "{...}"


def _splices(rewrites: Iterable[Rewrite]) -> Iterator[Splice]:
    for item, attribute, text in rewrites:
        datum, items = item.data[attribute], items_of(text)
        if datum.items:
            yield from ((*span, new) for span, new in zip([(datum.start, datum.end), *datum.rest], items, strict=True))
        else:
            yield datum.start, datum.end, list_text(items) if text.startswith("[") else items[0]


def _items(source: Source, listing: Node | None, keys: tuple[str, ...]) -> list[Item]:
    if not isinstance(listing, Sequence) or not all(isinstance(item, Mapping) for item in listing.items):
        line = source.line_at(listing.start) if listing else 1
        raise refusal(
            "the nodes and the edges must each be a list of objects", "see networkx.node_link_data", source.name, line
        )
    items = []
    for mapping in (item for item in listing.items if isinstance(item, Mapping)):
        data = {attribute: _datum(value) for attribute, value in mapping.entries.items()}
        items.append(Item(mapping.start, [data.pop(key).text if key in data else None for key in keys], data))
    return items


def parse_node_link(source: Source) -> Parsed:
    try:
        root = parse_json(source, faults := Faults())
    except (json.JSONDecodeError, RecursionError) as error:
        line = source.line_at(error.pos) if isinstance(error, json.JSONDecodeError) else None
        raise refusal("this is not valid JSON", "check the brackets, commas and quotes", source.name, line) from None
    faults.raise_any()
    top = root.entries if isinstance(root, Mapping) else {}
    nodes = _items(source, top.get("nodes"), ("id",))
    edges_key = "edges" if "edges" in top else "links"
    edges = _items(source, top.get(edges_key), ("source", "target"))
    own = {key: _plain(value) for key, value in top.items() if key not in ("nodes", edges_key)}
    # Where the file is silent, networkx reads an undirected multigraph.
    undirected, is_simple = own.pop("directed", "") in _FALSE, own.pop("multigraph", None) in _FALSE
    for position, node in enumerate(nodes):
        if node.references[0] is None:
            node.references, node.label = [str(position)], node.data["name"].text if "name" in node.data else None
    for edge in edges:
        edge.undirected = undirected
        if is_simple:
            edge.key = ""
        elif "key" in edge.data:
            edge.key = edge.data.pop("key").text
    return Parsed(_with_graph_attributes(own), nodes, edges, _splices)


def _with_graph_attributes(top: dict[str, object]) -> dict[str, object]:
    """The file's further keys, with `graph` opened up. networkx 1 wrote that as a list of pairs."""
    graph = top.get("graph")
    if isinstance(graph, list) and all(isinstance(pair, list) and len(pair) == 2 for pair in graph):
        graph = {str(key): value for key, value in graph}
    # Outside `graph`, these two mean nothing.
    rest = {f"{key} (outside graph)" if key in ("name", "periods") else key: value for key, value in top.items()}
    return {key: value for key, value in rest.items() if key != "graph"} | graph if isinstance(graph, dict) else rest
