"""networkx's node-link JSON."""

import json
import re

from netfix.base.errors import Faults, refusal
from netfix.formats.graph.files import Datum, Item, Parsed, items_of, read_graph_file
from netfix.formats.interface import File, Format
from netfix.formats.source import Source, Splice
from netfix.formats.tables.values import list_text
from netfix.formats.yaml.json_nodes import parse_json
from netfix.formats.yaml.nodes import Mapping, Node, Scalar, Sequence


def _datum(node: Node) -> Datum:
    if isinstance(node, Scalar):
        return Datum("" if node.is_plain and node.text == "null" else node.text, node.start, node.end)
    if not isinstance(node, Sequence) or not node.items:
        return Datum("{...}", node.start, node.start)
    first, *rest = items = list(map(_datum, node.items))
    return Datum(
        list_text(item.text for item in items), first.start, first.end, tuple((item.start, item.end) for item in rest)
    )


def _rewrite(item: Item, attribute: str, text: str) -> list[Splice]:
    datum, items = item.data[attribute], items_of(text)
    if not datum.text.startswith("["):
        return [(datum.start, datum.end, list_text(items) if text.startswith("[") else items[0])]
    return [(*span, new) for span, new in zip([(datum.start, datum.end), *datum.rest], items, strict=True)]


def _items(source: Source, listing: Node | None, keys: tuple[str, ...]) -> list[Item]:
    if not isinstance(listing, Sequence) or not all(isinstance(item, Mapping) for item in listing.items):
        line = source.line_at(listing.start) if listing else 1
        raise refusal(
            "the nodes and the edges must each be a list of objects", "see networkx.node_link_data", source.name, line
        )
    items = []
    for mapping in (item for item in listing.items if isinstance(item, Mapping)):
        data = {attribute: _datum(value) for attribute, value in mapping.entries.items() if attribute != "key"}
        items.append(Item(mapping.start, [data.pop(key).text if key in data else None for key in keys], data))
    return items


def _parse(source: Source) -> Parsed:
    try:
        root = parse_json(source, faults := Faults())
    except (json.JSONDecodeError, RecursionError) as error:
        line = source.line_at(error.pos) if isinstance(error, json.JSONDecodeError) else None
        raise refusal("this is not valid JSON", "check the brackets, commas and quotes", source.name, line) from None
    faults.raise_any()
    top = root.entries if isinstance(root, Mapping) else {}
    nodes = _items(source, top.get("nodes"), ("id",))
    edges = _items(source, top.get("edges") or top.get("links"), ("source", "target"))
    for position, node in enumerate(nodes):
        if node.references[0] is None:
            node.references, node.label = [str(position)], node.data["name"].text if "name" in node.data else None
    for edge in edges:
        edge.undirected = "directed" not in top or _datum(top["directed"]).text in ("false", "0", "")
    graph = top.get("graph")
    own = {key: _datum(value).text for key, value in graph.entries.items()} if isinstance(graph, Mapping) else {}
    return Parsed(own.get("name"), own.get("periods"), nodes, edges, _rewrite)


def _is_node_link(file: File) -> bool:
    text = file.source.text
    has_own_keys = re.search(r'"(?i:arcs)"\s*:\s*\[|"(?i:tree)"\s*:\s*\{', text)
    return not has_own_keys and bool(re.match(r"\s*\{", text) and re.search(r'"(?:edges|links)"\s*:\s*\[', text))


NODE_LINK = Format(
    "node-link", (".json",), _is_node_link, lambda file: read_graph_file(file.source, _parse, file.options)
)
