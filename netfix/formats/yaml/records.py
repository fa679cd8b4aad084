"""From YAML's nodes to records of known keys, and to tables of their values."""

import re
from functools import cache

from netfix.base.errors import Faults, Place
from netfix.base.text import quoted
from netfix.formats.options import ReadOptions
from netfix.formats.source import Source
from netfix.formats.tables.headers import suggestion
from netfix.formats.tables.keys import NAME_KEYS, spellings, squeezed
from netfix.formats.tables.model_rules import period_labels
from netfix.formats.tables.values import Dialect, list_text, one_form, read_table
from netfix.formats.tables.vocabulary import ALIASES
from netfix.formats.yaml.nodes import Mapping, Node, Scalar, Sequence, resolved
from netfix.formats.yaml.patching import Record, Records
from netfix.formats.yaml.regular import RegularArcs, scalar
from netfix.model.network import ARC_KEYS, NODE_KEYS, WAY_KEYS
from netfix.model.table import Column, Table

TOP_KEYS = ("name", "defaults", "periods", "nodes", "arcs", "tree", "tables")
TREE_KEYS = ("name", *NODE_KEYS, *WAY_KEYS, "children")
_NULLS = ("", "~", "null", "Null", "NULL")


@cache
def known_spellings(keys: tuple[str, ...]) -> dict[str, str]:
    """The key that each squeezed spelling stands for."""
    return spellings(keys) | {
        alias: key for alias, key in ALIASES.items() if key in ("gain", "two_way") and key in keys
    }


def is_null(node: Node) -> bool:
    node = resolved(node)
    return isinstance(node, Scalar) and node.is_plain and node.text in _NULLS


def _without_underscores(text: str) -> str:
    return re.sub(r"(?<=\d)_(?=\d)", "", text) if "_" in text else text


class Reader:
    """Turns nodes into records and tables, and collects the faults."""

    def __init__(self, source: Source, options: ReadOptions, faults: Faults) -> None:
        self.source, self.faults = source, faults
        self.dialect = Dialect(_without_underscores, options.unlimited, has_lists=True)

    def fault(self, message: str, hint: str, node: Node) -> None:
        self.faults.add_at(self.place(node), message, hint)

    def place(self, node: Node) -> Place:
        return Place(self.source.name, self.source.line_at(node.start))

    def items(self, node: Node, key: str) -> list[Node]:
        if isinstance(sequence := resolved(node), Sequence):
            return sequence.items
        if not is_null(node):
            self.fault(f'"{key}" is not a list', "start each entry with a dash", node)
        return []

    def periods(self, node: Node) -> list[str]:
        listing, place = resolved(node), self.place(node)
        if isinstance(listing, Sequence):
            return period_labels([self.text(item, "period") or "" for item in listing.items], place)
        return period_labels(self.text(node, "period") or "", place)

    def text(self, node: Node, key: str) -> str | None:
        if isinstance(listing := resolved(node), Sequence) and key in (*ARC_KEYS, *NODE_KEYS) and key not in NAME_KEYS:
            if numbers := listing.only_numbers:
                return list_text([numbers])
            # A comma inside an item must not pass for the divide between two.
            return list_text((self.text(item, "an item") or "").replace(",", ";") for item in listing.items)
        if not isinstance(scalar := resolved(node), Scalar):
            self.fault(
                f"{key} is a list or a mapping", "write one value; put quotes around a name that holds brackets", node
            )
            return None
        is_name = key in NAME_KEYS and key != "id"
        return None if scalar.is_plain and scalar.text in _NULLS and not is_name else scalar.text

    def record(self, node: Node, keys: tuple[str, ...]) -> Record:
        record = Record(node, {})
        mapping = resolved(node)
        known = known_spellings(keys)
        if not isinstance(mapping, Mapping):
            if not is_null(node):
                self.fault("expected keys and values here", f"write a mapping with keys from: {', '.join(keys)}", node)
            return record
        for entries in (mapping.entries, *(mapping.inherited or ())):
            layer: dict[str, Node] = {}
            for typed, value in entries.items():
                key = known.get(squeezed(typed))
                if key is None:
                    hint = "write decimals with a point" if typed.isdecimal() else suggestion(typed, keys)
                    if keys is TOP_KEYS:
                        hint += "; keys that start with x- are free to hold anchors"
                    self.fault(f"unknown key {quoted(typed)}", hint, value)
                elif layer.setdefault(key, value) is not value:
                    self.fault(f"the key {quoted(typed)} is repeated", "remove one of the two", value)
            record.fields = layer | record.fields
        return record

    def nodes(self, node: Node) -> list[Record]:
        listing = resolved(node)
        if not isinstance(listing, Mapping):
            return [self.named(item, ("name", *NODE_KEYS)) for item in self.items(node, "nodes")]
        records = []
        layers = reversed([listing.entries, *(listing.inherited or ())])
        for name, value in {name: value for layer in layers for name, value in layer.items()}.items():
            records.append(self.record(value, NODE_KEYS))
            records[-1].fields["node"] = Scalar(value.start, value.start, name, is_plain=False)
        return records

    def named(self, node: Node, keys: tuple[str, ...]) -> Record:
        record = self.record(node, keys)
        if "name" in record.fields:
            record.fields["node"] = record.fields.pop("name")
        return record

    def tree(self, root: Node) -> tuple[list[Record], list[str | None]]:
        records: list[Record] = []
        parents: list[str | None] = []
        visited: set[Node] = set()
        stack: list[tuple[Node, str | None]] = [(root, None)]
        while stack:
            node, parent = stack.pop()
            record = self.named(node, TREE_KEYS)
            records.append(record)
            parents.append(parent)
            children = record.fields.pop("children", None)
            # Children met twice through an alias repeat their names, which is reported once.
            if children is not None and resolved(node) not in visited:
                visited.add(resolved(node))
                name = self.text(record.fields["node"], "node") if "node" in record.fields else None
                stack += [(child, name) for child in reversed(self.items(children, "children"))]
        return records, parents

    def table(self, records: list[Record]) -> Table:
        columns = {
            key: Column.of([self.text(record.fields[key], key) if key in record.fields else None for record in records])
            for key in dict.fromkeys(key for record in records for key in record.fields)
        }
        return self._table(records, columns)

    def regular_table(self, arcs: RegularArcs, columns: dict[str, Column[str | None]]) -> Table:
        def texts(key: str) -> Column[str | None]:
            return columns[key].map(lambda written: written and self.text(scalar(written), key))

        return self._table(arcs, {key: texts(key) for key in columns})

    def _table(self, records: Records, columns: dict[str, Column[str | None]]) -> Table:
        name, line_at = self.source.name, self.source.line_at
        texts = Table(
            len(records),
            {key: one_form(column) if key in NAME_KEYS else column for key, column in columns.items()},
            name,
            lambda row, key: Place(name, line_at(records[row].fields.get(key, records[row].node).start)),
        )
        return read_table(texts, self.dialect, self.faults)
