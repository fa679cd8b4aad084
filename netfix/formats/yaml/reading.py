"""Reads a network from YAML or JSON."""

import json
import re
from dataclasses import dataclass
from functools import cache, partial
from typing import NamedTuple

from netfix.base import limits, tuning
from netfix.base.errors import Faults, InputError, Place, SelfCheckError, refusal
from netfix.base.text import quoted
from netfix.formats.interface import File
from netfix.formats.options import ReadOptions
from netfix.formats.patching import differences, read_back
from netfix.formats.source import Source, too_large
from netfix.formats.tables.assemble import assemble, assemble_tree, title_of
from netfix.formats.tables.doubts import name_doubts
from netfix.formats.tables.keys import ALIASES, NAME_KEYS, spellings, squeezed, suggestion
from netfix.formats.tables.model_rules import period_labels
from netfix.formats.tables.values import Dialect, list_text, one_form, read_table, spelled
from netfix.formats.yaml.json_nodes import parse_json
from netfix.formats.yaml.nodes import Alias, Mapping, Node, Scalar, Sequence, parse_yaml, resolved
from netfix.formats.yaml.patching import Patcher, Record, Records
from netfix.formats.yaml.regular import RegularArcs, regular_arcs, scalar
from netfix.model.network import ARC_KEYS, DEFAULTS, NODE_KEYS, WAY_KEYS, Edits, Network, Written
from netfix.model.table import Cell, Column, Table

TOP_KEYS = ("name", "defaults", "periods", "nodes", "arcs", "tree")
TREE_KEYS = ("name", *NODE_KEYS, *WAY_KEYS, "children")
_NULLS = ("", "~", "null", "Null", "NULL")


@cache
def _spellings(keys: tuple[str, ...]) -> dict[str, str]:
    return spellings(keys) | {
        alias: key for alias, key in ALIASES.items() if key in ("gain", "two_way") and key in keys
    }


@dataclass(eq=False)
class YamlDocument:
    patcher: Patcher
    dialect: Dialect

    def patch(self, network: Network, edits: Edits) -> Written:
        wanted, all_edits = network.edited(edits), dict(edits)
        while True:
            texts = {cell: spelled(cell.key, value, self.dialect) for cell, value in all_edits.items()}
            source = self.patcher.patched(texts, lambda cell: self._items(wanted, cell))
            found, _ = read_back(network, partial(_read_source, source))
            # A mapping that others merge passes its new number on to them; write their old one back.
            strays = differences(wanted, found)
            if not strays:
                return Written([source.to_bytes()], found, [])
            if strays.keys() <= all_edits.keys() or None in strays.values():
                raise SelfCheckError("the repaired file does not read back as the repaired network")
            all_edits |= strays

    def _items(self, wanted: Network, cell: Cell) -> list[str]:
        table = wanted.table(cell.part)
        return [
            spelled(cell.key, table.get(cell.row, cell.key, period), self.dialect)
            for period in range(len(wanted.periods))
        ]


def read_yaml(file: File) -> Network:
    network = _read_source(file.source, file.options)
    network.doubts += [*filter(None, [file.source.doubt]), *name_doubts(network, Place(file.name))]
    return network


def _read_source(source: Source, options: ReadOptions) -> Network:
    if len(source.text) > limits.YAML_BYTES:
        raise too_large(source.name, limits.YAML_BYTES, "use CSV or DIMACS for a network of this size")
    faults, regular = Faults(), _parse_regular(source)
    root, aliases = (regular.root, []) if regular else _parse(source, faults)
    if not isinstance(root, Mapping):
        message = "the file holds no network" if root is None else "the file is not a mapping with arcs or a tree"
        raise refusal(message, "start from netfix example gas, or name the format with --format", source.name, 1)
    reader = _Reader(source, options, faults)
    # Keys for editors, and a place to define anchors.
    root.entries = {
        key: value for key, value in root.entries.items() if key != "$schema" and not key.lower().startswith("x-")
    }
    top = {key: value for key, value in reader.record(root, TOP_KEYS).fields.items() if not _is_null(value)}
    title = reader.text(top["name"], "name") if "name" in top else None
    defaults = reader.table([reader.record(top["defaults"], tuple(DEFAULTS))] if "defaults" in top else [])
    if any(isinstance(defaults.get(0, key), tuple) for key in DEFAULTS):
        reader.fault(
            "a default price is a list", "write one price, or put the list on the arcs and nodes", top["defaults"]
        )
    chosen = {key: defaults.get(0, key) for key in DEFAULTS}
    periods = reader.periods(top["periods"]) if "periods" in top else []

    arcs: Records
    if "tree" in top:
        for key in {"arcs", "nodes"} & set(top):
            reader.fault(f'the file has both "tree" and "{key}"', "write the network one way or the other", top[key])
        arcs, (nodes, parents) = [], reader.tree(top["tree"])
        table = reader.table(nodes)
        table.columns["parent"] = one_form(Column.of(parents))
        network = assemble_tree(title or title_of(source.name), table, options, faults, chosen, periods)
    else:
        listed = [reader.record(item, ARC_KEYS) for item in reader.items(top["arcs"], "arcs")] if "arcs" in top else []
        arcs = regular.arcs if regular else listed
        nodes = reader.nodes(top["nodes"]) if "nodes" in top else []
        if not arcs and not (nodes and "arcs" in top) and not faults.found:
            reader.fault("the network has no arcs", 'list them under "arcs", or nest nodes under "tree"', root)
        table = reader.regular_table(regular) if regular else reader.table(listed)
        network = assemble(title or title_of(source.name), table, reader.table(nodes), options, faults, chosen, periods)
    network.document = YamlDocument(Patcher(source, {"arcs": arcs, "nodes": nodes}, aliases), reader.dialect)
    return network


class _Regular(NamedTuple):
    root: Mapping
    arcs: RegularArcs
    columns: dict[str, Column[str | None]]


def _parse_regular(source: Source) -> _Regular | None:
    """None wherever the full parser might read the file otherwise, or has a fault to report."""
    if len(source.text) < tuning.QUICK_READ_CHARACTERS or not (arcs := regular_arcs(source.text)):
        return None
    faults = Faults()
    try:
        root, aliases = _parse(Source(source.path, arcs.outline()), faults)
    except InputError:
        return None
    if faults.found or aliases or not isinstance(root, Mapping) or not arcs.agrees_with(root.entries.get("arcs")):
        return None
    columns = arcs.columns(lambda typed: _spellings(ARC_KEYS).get(squeezed(typed)))
    return _Regular(root, arcs, columns) if columns else None


def _parse(source: Source, faults: Faults) -> tuple[Node | None, list[Alias]]:
    try:
        return parse_json(source, faults), []
    except RecursionError:
        return parse_yaml(source, faults)
    except json.JSONDecodeError as error:
        # YAML also takes JSON with comments, bare keys or a last comma.
        try:
            return parse_yaml(source, faults)
        except InputError:
            if not source.path.lower().endswith(".json") or error.pos == 0:
                raise
            hint = "check the brackets, commas and quotes"
            raise refusal(
                f"this is not valid JSON: {error.msg}", hint, source.name, source.line_at(error.pos)
            ) from None


def _is_null(node: Node) -> bool:
    node = resolved(node)
    return isinstance(node, Scalar) and node.is_plain and node.text in _NULLS


def _without_underscores(text: str) -> str:
    return re.sub(r"(?<=\d)_(?=\d)", "", text) if "_" in text else text


class _Reader:
    def __init__(self, source: Source, options: ReadOptions, faults: Faults) -> None:
        self.source, self.faults = source, faults
        self.dialect = Dialect(_without_underscores, options.unlimited, has_lists=True)

    def fault(self, message: str, hint: str, node: Node) -> None:
        self.faults.add(message, hint, self.source.name, self.source.line_at(node.start))

    def items(self, node: Node, key: str) -> list[Node]:
        if isinstance(sequence := resolved(node), Sequence):
            return sequence.items
        if not _is_null(node):
            self.fault(f'"{key}" is not a list', "start each entry with a dash", node)
        return []

    def periods(self, node: Node) -> list[str]:
        listing, place = resolved(node), Place(self.source.name, self.source.line_at(node.start))
        if isinstance(listing, Sequence):
            return period_labels([self.text(item, "period") or "" for item in listing.items], place)
        return period_labels(self.text(node, "period") or "", place)

    def text(self, node: Node, key: str) -> str | None:
        if isinstance(listing := resolved(node), Sequence) and key in (*ARC_KEYS, *NODE_KEYS) and key not in NAME_KEYS:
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
        record, mapping, known = Record(node, {}), resolved(node), _spellings(keys)
        if not isinstance(mapping, Mapping):
            if not _is_null(node):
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

    def regular_table(self, regular: _Regular) -> Table:
        def texts(key: str) -> Column[str | None]:
            return regular.columns[key].map(lambda written: written and self.text(scalar(written), key))

        return self._table(regular.arcs, {key: texts(key) for key in regular.columns})

    def _table(self, records: Records, columns: dict[str, Column[str | None]]) -> Table:
        name, line_at = self.source.name, self.source.line_at
        texts = Table(
            len(records),
            {key: one_form(column) if key in NAME_KEYS else column for key, column in columns.items()},
            name,
            lambda row, key: Place(name, line_at(records[row].fields.get(key, records[row].node).start)),
        )
        return read_table(texts, self.dialect, self.faults)
