"""Parses a YAML or JSON file into what it states."""

import json
from dataclasses import dataclass
from typing import NamedTuple

from netfix.base import limits, tuning
from netfix.base.errors import Faults, InputError, refusal
from netfix.formats.options import ReadOptions
from netfix.formats.source import Source, too_large
from netfix.formats.tables.assemble import title_of
from netfix.formats.tables.keys import squeezed
from netfix.formats.tables.values import one_form
from netfix.formats.yaml.json_nodes import parse_json
from netfix.formats.yaml.nodes import Alias, Mapping, Node, parse_yaml
from netfix.formats.yaml.patching import Records
from netfix.formats.yaml.records import TOP_KEYS, Reader, is_null, known_spellings
from netfix.formats.yaml.regular import RegularArcs, regular_arcs
from netfix.model.network import ARC_KEYS, DEFAULTS
from netfix.model.table import Column, Part, Table, Value


@dataclass(eq=False)
class Stated:
    """What a file states, before it is made a network. The faults found so far are with its reader."""

    reader: Reader
    aliases: list[Alias]
    title: str
    defaults: dict[str, Value]
    periods: list[str]
    # In a tree there are no arcs, and the nodes have a `parent`.
    records: dict[Part, Records]
    tables: dict[Part, Table]
    # The `tables` of a map.
    listing: Node | None


def read_stated(source: Source, options: ReadOptions) -> Stated:
    if len(source.text) > limits.YAML_BYTES:
        raise too_large(source.name, limits.YAML_BYTES, "use CSV or DIMACS for a network of this size")
    faults = Faults()
    regular = _parse_regular(source)
    root, aliases = (regular.root, []) if regular else _parse(source, faults)
    if not isinstance(root, Mapping):
        message = "the file holds no network" if root is None else "the file is not a mapping with arcs or a tree"
        raise refusal(message, "start from netfix example gas, or name the format with --format", source.name, 1)
    reader = Reader(source, options, faults)
    top = _top_fields(reader, root)
    name = reader.text(top["name"], "name") if "name" in top else None
    defaults = _defaults(reader, top)
    periods = reader.periods(top["periods"]) if "periods" in top else []
    records, tables = _tree(reader, top) if "tree" in top else _arcs_and_nodes(reader, root, top, regular)
    return Stated(
        reader=reader,
        aliases=aliases,
        title=name or title_of(source.name),
        defaults=defaults,
        periods=periods,
        records=records,
        tables=tables,
        listing=top.get("tables"),
    )


def _top_fields(reader: Reader, root: Mapping) -> dict[str, Node]:
    # Keys for editors, and a place to define anchors.
    root.entries = {
        key: value for key, value in root.entries.items() if key != "$schema" and not key.lower().startswith("x-")
    }
    return {key: value for key, value in reader.record(root, TOP_KEYS).fields.items() if not is_null(value)}


def _defaults(reader: Reader, top: dict[str, Node]) -> dict[str, Value]:
    table = reader.table([reader.record(top["defaults"], tuple(DEFAULTS))] if "defaults" in top else [])
    defaults = {key: table.get(0, key) for key in DEFAULTS}
    if any(isinstance(price, tuple) for price in defaults.values()):
        hint = "write one price, or put the list on the arcs and nodes"
        reader.fault("a default price is a list", hint, top["defaults"])
    return defaults


def _tree(reader: Reader, top: dict[str, Node]) -> tuple[dict[Part, Records], dict[Part, Table]]:
    for key in {"arcs", "nodes"} & set(top):
        reader.fault(f'the file has both "tree" and "{key}"', "write the network one way or the other", top[key])
    nodes, parents = reader.tree(top["tree"])
    table = reader.table(nodes)
    table.columns["parent"] = one_form(Column.of(parents))
    return {"arcs": [], "nodes": nodes}, {"arcs": Table(), "nodes": table}


def _arcs_and_nodes(
    reader: Reader, root: Mapping, top: dict[str, Node], regular: "_Regular | None"
) -> tuple[dict[Part, Records], dict[Part, Table]]:
    items = reader.items(top["arcs"], "arcs") if "arcs" in top else []
    listed = [reader.record(item, ARC_KEYS) for item in items]
    arcs: Records = regular.arcs if regular else listed
    nodes = reader.nodes(top["nodes"]) if "nodes" in top else []
    if not arcs and not (nodes and "arcs" in top) and "tables" not in top and not reader.faults.found:
        hint = 'list them under "arcs", nest nodes under "tree", or name files under "tables"'
        reader.fault("the network has no arcs", hint, root)
    table = reader.regular_table(regular.arcs, regular.columns) if regular else reader.table(listed)
    return {"arcs": arcs, "nodes": nodes}, {"arcs": table, "nodes": reader.table(nodes)}


class _Regular(NamedTuple):
    root: Mapping
    arcs: RegularArcs
    columns: dict[str, Column[str | None]]


def _parse_regular(source: Source) -> _Regular | None:
    """Parse a large, regular file quickly.

    None wherever the full parser might read the file otherwise, or has a fault to report.
    """
    if len(source.text) < tuning.QUICK_READ_CHARACTERS or not (arcs := regular_arcs(source.text)):
        return None
    faults = Faults()
    try:
        root, aliases = _parse(Source(source.path, arcs.outline()), faults)
    except InputError:
        return None
    if faults.found or aliases or not isinstance(root, Mapping) or not arcs.agrees_with(root.entries.get("arcs")):
        return None
    columns = arcs.columns(lambda typed: known_spellings(ARC_KEYS).get(squeezed(typed)))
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
