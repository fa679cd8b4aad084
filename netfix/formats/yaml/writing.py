"""Writes a network afresh as YAML or JSON."""

import json
import re
from collections.abc import Iterator

from netfix.base.errors import refusal
from netfix.formats.interface import Fresh
from netfix.formats.tables.keys import NAME_KEYS
from netfix.formats.tables.restate import Row, arc_rows, node_rows, self_contained
from netfix.formats.tables.values import list_text, spelled
from netfix.model.network import DEFAULTS, Network
from netfix.model.table import Value

_DEEPEST_TREE = 1_000
_LABELS = (*NAME_KEYS, "name")
# Names that any YAML reader takes as text without quotes.
_PLAIN_NAME = re.compile(r"(?!(?:y|n|yes|no|on|off|true|false|null)$)[^\W\d][\w.-]*(?: [\w.-]+)*", re.IGNORECASE)


def write_yaml(network: Network, extension: str, as_json: bool = False) -> Fresh:
    restated = self_contained(network)
    return Fresh([_document(restated, as_json).encode()], restated, [])


class YamlSyntax:
    """YAML, or the part of it that is JSON."""

    def __init__(self, as_json: bool) -> None:
        self.as_json = as_json

    def text(self, value: object) -> str:
        if not self.as_json and _PLAIN_NAME.fullmatch(str(value)):
            return str(value)
        written = json.dumps(str(value), ensure_ascii=False)
        return re.sub(
            "[\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufeff\ufffe\uffff]",
            lambda match: f"\\u{ord(match[0]):04x}",
            written,
        )

    def pairs(self, row: Row) -> list[str]:
        return [
            f"{self.text(key)}: {self.text(value) if key in _LABELS else self.number(key, value)}"
            for key, value in row.items()
        ]

    def number(self, key: str, value: Value) -> str:
        if isinstance(value, tuple):
            return list_text(self.number(key, item) for item in value)
        text = spelled(key, value) or "null"
        return f'"{text}"' if self.as_json and not re.fullmatch(r"[\d.-]+|true|false|null", text) else text

    def mapping(self, row: Row) -> str:
        return f"{{{', '.join(self.pairs(row))}}}"

    def section(self, key: str, entries: list[str], brackets: str) -> str:
        if self.as_json:
            return f'"{key}": {brackets[0]}\n    ' + ",\n    ".join(entries) + f"\n  {brackets[1]}"
        lead = "\n  - " if brackets == "[]" else "\n  "
        return f"{key}:" + ("".join(lead + entry for entry in entries) or f" {brackets}")


def _document(network: Network, as_json: bool) -> str:
    syntax = YamlSyntax(as_json)
    parts = syntax.pairs({"name": network.title})
    defaults: Row = {key: network.defaults[key] for key in DEFAULTS if key in network.chosen_defaults}
    if defaults:
        parts.append(f"{syntax.text('defaults')}: {syntax.mapping(defaults)}")
    if network.periods:
        parts.append(f"{syntax.text('periods')}: {list_text(map(syntax.text, network.periods))}")
    if network.is_tree:
        parts.append("".join(_tree(network, syntax)))
    else:
        if nodes := [f"{syntax.text(row.pop('node'))}: {syntax.mapping(row)}" for row in node_rows(network)]:
            parts.append(syntax.section("nodes", nodes, "{}"))
        parts.append(syntax.section("arcs", list(map(syntax.mapping, arc_rows(network))), "[]"))
    return "{\n  " + ",\n  ".join(parts) + "\n}\n" if as_json else "\n".join([*parts, ""])


def _tree(network: Network, syntax: YamlSyntax) -> Iterator[str]:
    children: dict[Value, list[Row]] = {}
    for row in node_rows(network):
        children.setdefault(row.pop("parent", None), []).append({"name": row.pop("node"), **row})
    yield '"tree":' if syntax.as_json else "tree:"
    # Each is a node to write, or the text that closes one.
    stack: list[tuple[Row | str, int]] = [(children[None][0], 0)]
    while stack:
        item, depth = stack.pop()
        if isinstance(item, str):
            yield item
            continue
        row = item
        if depth > _DEEPEST_TREE:
            raise refusal(
                f"the tree is more than {_DEEPEST_TREE:,} levels deep, too deep to nest",
                "write it as CSV",
                network.nodes.file,
            )
        below, indent = children.get(row["name"], []), "\n  " + "    " * depth
        lead = indent if syntax.as_json or not depth else f"{indent[:-2]}- "
        if not below:
            yield lead + syntax.mapping(row)
        elif syntax.as_json:
            yield f'{lead}{{{", ".join(syntax.pairs(row))}, "children": ['
            stack.append(("]}", depth))
        else:
            yield lead + indent.join([*syntax.pairs(row), "children:"])
        for position, child in enumerate(reversed(below)):
            if syntax.as_json and position:
                stack.append((",", depth))
            stack.append((child, depth + 1))
