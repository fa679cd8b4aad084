"""GML. networkx's reader turns numbers into floats and keeps no places, so this one is netfix's own."""

import html
import re
from collections.abc import Iterator
from typing import NamedTuple

from netfix.base.errors import InputError, refusal
from netfix.base.text import quoted
from netfix.formats.graph.files import Datum, Item, Parsed, items_of, read_graph_file
from netfix.formats.interface import File, Format
from netfix.formats.source import Source, Splice
from netfix.formats.tables.values import list_text

_TOKEN = re.compile(r'''#[^\r\n]*|"[^"]*"|[\[\]]|[^\s\[\]"]+|"''')
_OPENING = re.compile(r"""\s*+(?:#[^\r\n]*+\s*+|\w++\s++(?:"[^"]*+"|[\d.]++)\s*+)*+graph\s*+\[""", re.IGNORECASE)


class _Entry(NamedTuple):
    key: str
    start: int
    value: "Datum | list[_Entry]"


def _fault(source: Source, at: int, message: str) -> InputError:
    hint = "GML is keys, each with a number, a quoted text or a list in brackets"
    return refusal(message, hint, source.name, source.line_at(at))


def _entries(source: Source) -> list[_Entry]:
    stack: list[list[_Entry]] = [[]]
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
            value: Datum | list[_Entry] = (
                [] if text == "[" else Datum(html.unescape(text[1:-1]) if text[0] == '"' else text, *token.span())
            )
            stack[-1].append(_Entry(key[0], key.start(), value))
            if isinstance(value, list):
                stack.append(value)
            key = None
    if key or len(stack) > 1:
        raise _fault(source, len(source.text.rstrip()), "the file ends inside a list; it may be cut off")
    return stack[0]


def _lists(entries: list[_Entry], key: str) -> Iterator[tuple[int, list[_Entry]]]:
    return (
        (entry.start, entry.value) for entry in entries if entry.key.lower() == key and isinstance(entry.value, list)
    )


def _data(entries: list[_Entry]) -> dict[str, Datum]:
    """A repeated key is a list, as networkx writes one."""
    data: dict[str, Datum] = {}
    for key, start, value in entries:
        datum = value if isinstance(value, Datum) else Datum("{...}", start, start)
        if old := data.get(key):
            text = list_text([old.text[1:-1] if old.rest else old.text, datum.text])
            datum = old._replace(text=text, rest=(*old.rest, (datum.start, datum.end)))
        data[key] = datum
    return data


def _take(data: dict[str, Datum], key: str) -> str | None:
    return data.pop(key).text if key in data else None


def _rewrite(item: Item, attribute: str, text: str) -> list[Splice]:
    datum, items = item.data[attribute], items_of(text)
    if not datum.rest:
        return [(datum.start, datum.end, f" {attribute} ".join(items))]
    return [(*span, new) for span, new in zip([(datum.start, datum.end), *datum.rest], items, strict=True)]


def _parse(source: Source) -> Parsed:
    graphs = list(_lists(_entries(source), "graph"))
    if len(graphs) != 1:
        raise _fault(source, graphs[1][0] if graphs else 0, "the file must hold exactly one graph")
    graph = graphs[0][1]
    own = _data([entry for entry in graph if isinstance(entry.value, Datum)])
    undirected, nodes, edges = _take(own, "directed") in (None, "0"), [], []
    for start, entries in _lists(graph, "node"):
        data = _data(entries)
        nodes.append(Item(start, [_take(data, "id")], data, label=_take(data, "label")))
    for start, entries in _lists(graph, "edge"):
        data = _data(entries)
        data.pop("key", None)
        edges.append(Item(start, [_take(data, "source"), _take(data, "target")], data, undirected))
    return Parsed(_take(own, "name"), _take(own, "periods"), nodes, edges, _rewrite)


def _is_gml(file: File) -> bool:
    return _OPENING.match(file.source.text) is not None


GML = Format("gml", (".gml",), _is_gml, lambda file: read_graph_file(file.source, _parse, file.options))
