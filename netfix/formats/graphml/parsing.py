"""Parses GraphML into nodes and edges that know their places."""

import re
from dataclasses import dataclass
from html import escape
from xml.parsers import expat

from netfix.base.errors import InputError, Place, refusal
from netfix.base.text import quoted
from netfix.formats.graph.files import Datum, Item, Parsed
from netfix.formats.source import Source, Splice
from netfix.formats.xml_safety import safe_parser

_TAG = re.compile(r"""<([^\s/>]+)(?:[^>"']|"[^"]*"|'[^']*')*?(/?)>""")
_TYPE = re.compile(r"""attr\.type\s*=\s*["'](\w+)""")


@dataclass
class _Key:
    id: str
    name: str | None
    domain: str
    start: int
    default: str | None = None


class _Reader:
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
        self.own: dict[str | None, str] = {}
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
        self.texts = []
        if is_foreign:
            return
        if name == "key":
            key = _Key(attributes.get("id", ""), attributes.get("attr.name"), attributes.get("for", "all"), start)
            key.name = key.name or (None if "yfiles.type" in attributes else key.id)
            self.keys[key.id] = key
        elif name == "hyperedge" or (name == "graph" and self.undirected is not None):
            raise self.fault("the file holds a hyperedge, a nested graph or a second graph", "keep one flat graph")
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
        (name, attributes, start), text = self.stack.pop(), "".join(self.texts).strip()
        parent, parent_attributes, _ = self.stack[-1] if self.stack else ("", {}, 0)
        if name == "default" and parent == "key":
            self.keys[parent_attributes.get("id", "")].default = text
        elif name == "data":
            if (key := self.keys.get(attributes.get("key", ""))) is None:
                raise self.fault(
                    f"the data has the key {quoted(attributes.get('key'))}, which is not declared", "add a <key> for it"
                )
            if parent in self.items and key.name:
                self.store(self.items[parent][-1], key, key.name, text, start)
            else:
                self.own[key.name] = text
        elif name in self.items:
            item = self.items[name][-1]
            for key in self.keys.values():
                if key.name and key.default and key.domain in (name, "all") and key.name not in item.data:
                    item.data[key.name], self.key_of[item, key.name] = Datum(key.default, -1, -1), key
            if name == "edge" and "id" in attributes:
                item.data.setdefault("id", Datum(attributes["id"], start, start))

    def store(self, item: Item, key: _Key, name: str, text: str, start: int) -> None:
        if name in item.data:
            raise self.fault(f"{quoted(name)} is stated twice", "remove one of the two")
        if text:
            opening, end = self.tag_at(start), self.here()
            found = self.source.text.rfind(text, opening.end(), end)
            span = (found, found + len(text)) if found >= 0 else (opening.end(), end)
            item.data[name], self.key_of[item, name] = Datum(text, *span), key

    def tag_at(self, start: int) -> re.Match[str]:
        tag = _TAG.match(self.source.text, start)
        assert tag
        return tag

    def rewrite(self, item: Item, attribute: str, text: str) -> list[Splice]:
        key, (_, start, end, _) = self.key_of[item, attribute], item.data[attribute]
        splices, is_text = [], "/" in text or "[" in text
        # Other readers would refuse a decimal under a whole type.
        declared = _TYPE.search(self.source.text, *self.tag_at(key.start).span())
        if (
            declared
            and declared[1] != "string"
            and (is_text or ("." in text and declared[1] in ("int", "long", "integer")))
        ):
            splices.append((*declared.span(1), "string" if is_text else "double"))
        if start >= 0:
            return [*splices, (start, end, text)]
        # The default holds for others too, so this item gets a value of its own.
        tag = self.tag_at(item.start)
        data = tag[1][: tag[1].find(":") + 1] + "data"
        element = f'<{data} key="{escape(key.id)}">{text}</{data}>'
        if not tag[2]:
            return [*splices, (tag.end(), tag.end(), element)]
        return [
            *splices,
            (tag.start(2), tag.end() - 1, ""),
            (tag.end(), tag.end(), element),
            (tag.end(), tag.end(), f"</{tag[1]}>"),
        ]


def parse_graphml(source: Source) -> Parsed:
    reader = _Reader(source)
    try:
        reader.parser.Parse(reader.data, True)
    except expat.ExpatError as error:
        message = f"this is not valid XML: {expat.ErrorString(error.code)}"
        raise refusal(message, "check the tags; the file may be cut off", source.name, error.lineno) from error
    return Parsed(
        reader.own.get("name"), reader.own.get("periods"), reader.items["node"], reader.items["edge"], reader.rewrite
    )
