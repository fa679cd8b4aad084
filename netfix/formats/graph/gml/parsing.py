"""Finds the nodes and edges of a GML file, each with its place."""

import re
import sys
from collections.abc import Iterator, Sequence
from html.entities import html5
from typing import NamedTuple

from netfix.base.errors import InputError, refusal
from netfix.base.text import quoted
from netfix.formats.graph.files import Datum, Item, Parsed, Rewrite, items_of
from netfix.formats.source import Source, Splice
from netfix.formats.tables.values import list_text

_TOKEN = re.compile(r'''#[^\r\n]*|"[^"]*"|[\[\]]|[^\s\[\]"]+|"''')
_ENTITY = re.compile(r"&(?:#(\d{1,7})|#[xX]([\da-fA-F]{1,6})|(\w+));")
_FALSE = ("0", "0.0", "false", "False")
# networkx writes this before the only item of a list.
_LIST_START = "_networkx_list_start"
# Says who made the file, or how to draw it.
_REMARKS = ("creator", "version", "comment", "hierarchic")


class _GmlEntry(NamedTuple):
    key: str
    start: int
    value: "Datum | list[_GmlEntry]"


def _fault(source: Source, at: int, message: str) -> InputError:
    hint = "GML is keys, each with a number, a quoted text or a list in brackets"
    return refusal(message, hint, source.name, source.line_at(at))


def _character(entity: re.Match[str]) -> str:
    """What an entity stands for. Unlike in HTML, it must be whole: `&region` is not `&reg;` and `ion`."""
    if entity[3]:
        return html5.get(f"{entity[3]};", entity[0])
    code = int(entity[1]) if entity[1] else int(entity[2], 16)
    return chr(code) if 0 < code <= sys.maxunicode and not 0xD800 <= code < 0xE000 else entity[0]


def _entries(source: Source) -> list[_GmlEntry]:
    stack: list[list[_GmlEntry]] = [[]]
    key = None
    for token in _TOKEN.finditer(source.text):
        text = token[0]
        if text[0] == "#":
            continue
        if key is None and text == "]" and len(stack) > 1:
            stack.pop()
        elif key is None and (text[0].isalpha() or text[0] == "_"):
            key = token
        elif key is None or text in ("]", '"'):
            raise _fault(source, token.start(), f"{quoted(text)} stands where a {'value' if key else 'key'} belongs")
        else:
            value: Datum | list[_GmlEntry] = (
                []
                if text == "["
                else Datum(_ENTITY.sub(_character, text[1:-1]) if text[0] == '"' else text, *token.span())
            )
            stack[-1].append(_GmlEntry(key[0], key.start(), value))
            if isinstance(value, list):
                stack.append(value)
            key = None
    if key or len(stack) > 1:
        raise _fault(source, len(source.text.rstrip()), "the file ends inside a list; it may be cut off")
    return stack[0]


def _lists(entries: list[_GmlEntry], key: str) -> Iterator[tuple[int, list[_GmlEntry]]]:
    return (
        (entry.start, entry.value) for entry in entries if entry.key.lower() == key and isinstance(entry.value, list)
    )


def _data(entries: list[_GmlEntry]) -> dict[str, Datum]:
    """The entries by key. A repeated key is a list, as networkx writes one."""
    found: dict[str, list[Datum]] = {}
    for key, start, value in entries:
        found.setdefault(key, []).append(value if isinstance(value, Datum) else Datum("{...}", start, start))
    return {key: values[0] if len(values) == 1 else _list_of(values) for key, values in found.items()}


def _list_of(values: list[Datum]) -> Datum:
    first, *rest = values = values[values[0].text == _LIST_START :]
    texts = tuple(value.text for value in values)
    return Datum(list_text(texts), first.start, first.end, tuple((value.start, value.end) for value in rest), texts)


def _plain(entries: list[_GmlEntry], depth: int = 0) -> dict[str, object]:
    """The entries as texts, lists and mappings. Of deeply nested ones only the fact remains."""
    inner = {key: _plain(value, depth + 1) for key, _, value in entries if isinstance(value, list) and depth < 5}
    return {key: inner.get(key, datum.value) for key, datum in _data(entries).items()}


def _take(data: dict[str, Datum], key: str) -> str | None:
    return data.pop(key).text if key in data else None


def _splices(rewrites: Sequence[Rewrite]) -> Iterator[Splice]:
    for item, attribute, text in rewrites:
        datum, items = item.data[attribute], items_of(text)
        if datum.rest:
            yield from ((*span, new) for span, new in zip([(datum.start, datum.end), *datum.rest], items, strict=True))
        else:
            yield datum.start, datum.end, f" {attribute} ".join(items)


def parse_gml(source: Source) -> Parsed:
    graphs = list(_lists(_entries(source), "graph"))
    if len(graphs) != 1:
        raise _fault(source, graphs[1][0] if graphs else 0, "the file must hold exactly one graph")
    graph = graphs[0][1]
    own = _plain([entry for entry in graph if entry.key.lower() not in ("node", "edge", *_REMARKS)])
    undirected = own.pop("directed", "0") in _FALSE
    nodes = []
    edges = []
    # GML itself allows parallel edges, so only a file that denies them has none.
    is_simple = own.pop("multigraph", None) in _FALSE
    for start, entries in _lists(graph, "node"):
        data = _data(entries)
        nodes.append(Item(start, [_take(data, "id")], data, label=_take(data, "label")))
    for start, entries in _lists(graph, "edge"):
        data = _data(entries)
        edge = Item(start, [_take(data, "source"), _take(data, "target")], data, undirected)
        edge.key = "" if is_simple else _take(data, "key")
        # Gephi gives each edge of a mixed graph its own direction.
        if "directed" in data and data["directed"].text in ("0", "1"):
            edge.undirected = _take(data, "directed") == "0"
        edges.append(edge)
    return Parsed(own, nodes, edges, _splices)
