"""Parses GraphML into nodes and edges that know their places."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from html import escape
from xml.parsers import expat

from netfix.base.errors import InputError, Place, refusal
from netfix.base.text import quoted
from netfix.formats.graph.files import Datum, Item, Parsed, Rewrite, ends_of
from netfix.formats.source import Source, Splice
from netfix.formats.xml_safety import safe_parser

_TAG = re.compile(r"""<([^\s/>]+)(?:[^>"']|"[^"]*"|'[^']*')*?(/?)>""")
_TYPE = re.compile(r"""\sattr\.type\s*=\s*["'](\w+)""")
# In an element's content: a comment or an instruction, or else a run of text.
_CONTENT = re.compile(r"<!--.*?-->|<\?.*?\?>|(<!\[CDATA\[.*?\]\]>|[^<\s](?:[^<]*[^<\s])?)", re.DOTALL)
# The types of numbers and text, each of which holds all that the earlier ones do.
_WIDTH = {"int": 0, "integer": 0, "long": 1, "float": 2, "double": 2, "string": 3}
_STANDARD = {"id", "source", "target", "directed", "sourceport", "targetport", "edgedefault"}


@dataclass
class _Key:
    id: str
    name: str | None
    domain: str
    start: int
    default: str | None = None


class _GraphmlReader:
    """Collects the keys, nodes and edges as expat meets them, and later gives attributes new values."""

    def __init__(self, source: Source) -> None:
        self.source, self.data = source, source.text.encode(errors="surrogatepass")
        self.parser = safe_parser(Place(source.name), "utf-8")
        self.parser.StartElementHandler, self.parser.EndElementHandler = self.open, self.close
        self.parser.CharacterDataHandler = lambda text: self.texts.append(text)
        self.keys: dict[str, _Key] = {}
        self.key_of: dict[tuple[Item, str], _Key] = {}
        self.items: dict[str, list[Item]] = {"node": [], "edge": []}
        # Each open element: its name, its attributes and where it starts.
        self.stack: list[tuple[str, dict[str, str], int]] = []
        self.texts: list[str] = []
        self.own: dict[str, object] = {}
        # The <data> that an item has but left empty, and where a new one goes after a <desc>.
        self.empty: dict[tuple[Item, str], tuple[int, int]] = {}
        self.after_description: dict[Item, int] = {}
        self.has_markup = False
        self.undirected: bool | None = None
        self.bytes_done = self.characters_done = 0

    def here(self) -> int:
        """expat counts bytes."""
        reached = self.parser.CurrentByteIndex
        self.characters_done += len(self.data[self.bytes_done : reached].decode(errors="surrogatepass"))
        self.bytes_done = reached
        return self.characters_done

    def fault(self, message: str, hint: str) -> InputError:
        return refusal(message, hint, self.source.name, self.source.line_at(self.here()))

    def open(self, tag: str, attributes: dict[str, str]) -> None:
        name, start = tag.rpartition(":")[2], self.here()
        # Editors keep their own markup inside data.
        is_foreign = bool(self.stack) and self.stack[-1][0] in ("data", "default", "")
        self.stack.append(("" if is_foreign else name, attributes, start))
        self.texts, self.has_markup = [], is_foreign
        if is_foreign:
            return
        if name in ("graph", "node", "edge"):
            for attribute, text in attributes.items():
                if attribute not in _STANDARD and not attribute.startswith(("xml", "parse.")):
                    self.note_unused(f"{attribute} (in <{name}>)", text)
        if name == "key":
            key = _Key(attributes.get("id", ""), attributes.get("attr.name"), attributes.get("for", "all"), start)
            key.name = key.name or (None if "yfiles.type" in attributes else key.id)
            self.keys[key.id] = key
        elif name == "hyperedge" or (name == "graph" and self.undirected is not None):
            raise self.fault("the file holds a hyperedge, a nested graph or a second graph", "keep one flat graph")
        elif name == "locator":
            raise self.fault("a part of the graph is kept in another file", "export it as one flat graph")
        elif name == "graph":
            self.undirected = attributes.get("edgedefault") != "directed"
        elif name == "node":
            self.items[name].append(Item(start, [attributes.get("id")]))
        elif name == "edge":
            undirected = (
                attributes["directed"] not in ("true", "1") if "directed" in attributes else bool(self.undirected)
            )
            self.items[name].append(Item(start, [attributes.get("source"), attributes.get("target")], {}, undirected))

    def close(self, tag: str) -> None:
        name, attributes, start = self.stack.pop()
        text = "".join(self.texts).strip()
        parent, parent_attributes, _ = self.stack[-1] if self.stack else ("", {}, 0)
        if name == "default" and parent == "key":
            self.keys[parent_attributes.get("id", "")].default = text
        elif name == "desc" and parent in self.items:
            self.after_description[self.items[parent][-1]] = self.end_of(start)
        elif tag.endswith(":NodeLabel") and len(self.stack) > 2 and self.stack[2][0] == "node":
            self.items["node"][-1].caption = self.items["node"][-1].caption or text
        elif name == "data":
            self.close_data(attributes.get("key"), parent, text, start)
        elif name in self.items:
            self.close_item(name, attributes)

    def close_data(self, key_id: str | None, parent: str, text: str, start: int) -> None:
        key = self.keys.get(key_id or "")
        if key is None:
            raise self.fault(f"the data has the key {quoted(key_id)}, which is not declared", "add a <key> for it")
        if not key.name:
            return
        if parent in self.items:
            self.store(self.items[parent][-1], key, key.name, text, start)
        elif parent in ("graph", "graphml"):
            self.own[key.name] = text or ("{...}" if self.has_markup else "")
        else:
            self.note_unused(f"{key.name} (in <{parent}>)", text)

    def close_item(self, name: str, attributes: dict[str, str]) -> None:
        """Gives a node or an edge the defaults of the keys that it has left out."""
        item = self.items[name][-1]
        for key in self.keys.values():
            if key.name and key.default and key.domain in (name, "all") and key.name not in item.data:
                item.data[key.name] = Datum(key.default, -1, -1)
                self.key_of[item, key.name] = key
        if name == "edge" and "id" in attributes:
            item.key = attributes["id"]

    def note_unused(self, name: str, text: str) -> None:
        texts = self.own.setdefault(name, [])
        if isinstance(texts, list):
            texts.append(text)

    def store(self, item: Item, key: _Key, name: str, text: str, start: int) -> None:
        if name in item.data:
            raise self.fault(f"{quoted(name)} is stated twice", "remove one of the two")
        if self.has_markup:
            item.data[name] = Datum("{...}", start, start)
        elif text:
            content = _CONTENT.finditer(self.source.text, self.tag_at(start).end(), self.here())
            first, *rest = (piece.span() for piece in content if piece[1])
            item.data[name], self.key_of[item, name] = Datum(text, *first, tuple(rest)), key
        else:
            self.empty[item, name] = start, self.end_of(start)

    def end_of(self, start: int) -> int:
        """Where the element that is being closed ends."""
        opening = self.tag_at(start)
        return opening.end() if opening[2] else self.source.text.index(">", self.here()) + 1

    def tag_at(self, start: int) -> re.Match[str]:
        tag = _TAG.match(self.source.text, start)
        assert tag
        return tag

    def rewrite(self, rewrites: Sequence[Rewrite]) -> Iterator[Splice]:
        """The splices that give attributes new texts, and their keys a type that other readers accept for those."""
        types: dict[str, str] = {}
        added: dict[Item, str] = {}
        for item, attribute, text in sorted(rewrites, key=lambda rewrite: rewrite[1]):
            key, datum = self.key_of[item, attribute], item.data[attribute]
            types[key.id] = max(types.get(key.id, "int"), _type_for(text), key=_WIDTH.__getitem__)
            if datum.start >= 0:
                yield datum.start, datum.end, text
                yield from ((*span, "") for span in datum.rest)
                continue
            # The default holds for others too, so this item gets a value of its own.
            prefix = self.tag_at(item.start)[1].rpartition(":")
            element = f'<{prefix[0]}{prefix[1]}data key="{escape(key.id)}">{text}</{prefix[0]}{prefix[1]}data>'
            if (item, attribute) in self.empty:
                yield *self.empty[item, attribute], element
            else:
                added[item] = added.get(item, "") + element
        for item, elements in added.items():
            tag = self.tag_at(item.start)
            at = self.after_description.get(item, tag.end())
            yield (tag.start(2), tag.end(), f">{elements}</{tag[1]}>") if tag[2] else (at, at, elements)
        for key_id, needed in types.items():
            declared = _TYPE.search(self.source.text, *self.tag_at(self.keys[key_id].start).span())
            if declared and _WIDTH.get(declared[1], 2) < _WIDTH[needed]:
                yield *declared.span(1), needed


def _type_for(text: str) -> str:
    """The narrowest of GraphML's types that holds a number or a list as netfix writes it."""
    if not re.fullmatch(r"-?[\d.]+", text):
        return "string" if "/" in text or "[" in text else "double"
    if "." in text or len(text) > 18:
        return "double"
    return "int" if abs(int(text)) < 2**31 else "long"


def _give_ids(edges: list[Item]) -> None:
    """Make the edges' `id`s their arc ids, unless they are a multigraph's keys, which networkx writes there.

    Keys repeat among edges with different ends, or just count the parallel edges from 0.
    """
    keys = [edge.key for edge in edges if edge.key is not None]
    seen: Counter[object] = Counter()
    counts = []
    for edge in edges:
        counts.append(str(seen[ends_of(edge)]))
        seen[ends_of(edge)] += 1
    if len(set(keys)) == len(keys) and keys != counts:
        for edge in edges:
            if edge.key is not None:
                edge.data.setdefault("id", Datum(edge.key, edge.start, edge.start))


def parse_graphml(source: Source) -> Parsed:
    reader = _GraphmlReader(source)
    try:
        reader.parser.Parse(reader.data, True)
    except expat.ExpatError as error:
        message = f"this is not valid XML: {expat.ErrorString(error.code)}"
        raise refusal(message, "check the tags; the file may be cut off", source.name, error.lineno) from error
    _give_ids(reader.items["edge"])
    defaults = {key.name: key.default for key in reader.keys.values() if key.name and key.domain == "graph"}
    return Parsed(defaults | reader.own, reader.items["node"], reader.items["edge"], reader.rewrite)
