"""Writes a network afresh in each format."""

import csv
import io
import json
import re
from collections.abc import Iterable, Iterator
from typing import Any

from netfix.base.errors import refusal
from netfix.base.exact import format_number
from netfix.base.text import guard_formula, visible
from netfix.model.network import ARC_KEYS, DEFAULTS, NODE_KEYS, Network, Table, Value

Row = dict[str, Value]

_DEEPEST_TREE = 1_000
_LABELS = ("from", "to", "id", "name", "node", "parent")
# Names that any YAML reader takes as text without quotes.
_PLAIN_NAME = re.compile(r"(?!(?:y|n|yes|no|on|off|true|false|null)$)[^\W\d][\w.-]*(?: [\w.-]+)*", re.IGNORECASE)


def number_text(value: Value) -> str:
    return value if isinstance(value, str) else format_number(value)


def literal(value: Value) -> str:
    """A number that no reader takes for a marker of "no bound"."""
    return f"{value.numerator}/{value.denominator}"


def _rows(table: Table, keys: Iterable[str]) -> list[Row]:
    rows: list[Row] = [{} for _ in range(table.size)]
    for key in keys:
        for row, value in zip(rows, table.values(key) if key in table.columns else (), strict=False):
            if value is not None:
                row[key] = value
    return rows


def _arc_rows(network: Network) -> list[Row]:
    ends = zip(network.tails.tolist(), network.heads.tolist(), _rows(network.arcs, ARC_KEYS), strict=True)
    return [{"from": network.names[tail], "to": network.names[head], **row} for tail, head, row in ends]


def _node_rows(network: Network) -> list[Row]:
    """In a tree each row also has its parent's name and the keys of the arc from there."""
    rows = [{"node": name, **row} for name, row in zip(network.names, _rows(network.nodes, NODE_KEYS), strict=False)]
    if network.is_tree:
        for head, arc in zip(network.heads.tolist(), _arc_rows(network), strict=True):
            rows[head] |= {"parent": arc.pop("from"), **{key: value for key, value in arc.items() if key != "to"}}
    return rows


def emit_csv(network: Network, separator: str) -> list[str]:
    """The main table, then the node table if one is needed."""
    if network.is_tree:
        return [_csv_table(_node_rows(network), ("node", "parent"), (*NODE_KEYS, "id", "cost"), separator)]
    tables = [_csv_table(_arc_rows(network), ("from", "to"), ARC_KEYS[2:], separator)]
    if network.nodes.states(*NODE_KEYS):
        tables.append(_csv_table(_node_rows(network), ("node",), NODE_KEYS, separator))
    return tables


def _csv_table(rows: list[Row], first: tuple[str, ...], optional: tuple[str, ...], separator: str) -> str:
    present = {key for row in rows for key in row}
    keys = [*first, *(key for key in optional if key in present)]

    def cell(key: str, value: Value) -> str:
        if value is None or key in _LABELS:
            return "" if value is None else guard_formula(str(value))
        text = literal(value) if key == "upper" and value == -1 else number_text(value)
        # Without commas around it, 1.250 could be read as thousands.
        return f"{text}0" if separator != "," and re.fullmatch(r"-?[1-9]\d{0,2}\.\d{3}", text) else text

    stream = io.StringIO()
    usual, all_quoted = (
        csv.writer(stream, delimiter=separator, lineterminator="\n", quoting=quoting)
        for quoting in (csv.QUOTE_MINIMAL, csv.QUOTE_ALL)
    )
    usual.writerow(keys)
    for row in rows:
        cells = [cell(key, row.get(key)) for key in keys]
        (all_quoted if cells[0].startswith("#") or "\r" in "".join(cells) else usual).writerow(cells)
    return stream.getvalue()


def emit_dimacs(network: Network, labels: list[str]) -> str:
    lines = [f"c {visible(network.title)}"]
    lines += [f"c node {name} is {visible(label)}" for name, label in zip(network.names, labels, strict=True)]
    lines.append(f"p min {len(network.names)} {network.arcs.size}")
    lines += [
        f"n {row['node']} {number_text(row.get('supply', 0) - row.get('demand', 0))}"
        for row in _node_rows(network)
        if len(row) > 1
    ]
    for arc in _arc_rows(network):
        upper = literal(arc["upper"]) if arc["upper"] < 0 else number_text(arc["upper"])
        lines.append(f"a {arc['from']} {arc['to']} {number_text(arc['lower'])} {upper} {number_text(arc['cost'])}")
    return "\n".join([*lines, ""])


class _Syntax:
    """YAML, or the part of it that is JSON."""

    def __init__(self, as_json: bool) -> None:
        self.as_json = as_json

    def text(self, value: object) -> str:
        if not self.as_json and _PLAIN_NAME.fullmatch(str(value)):
            return str(value)
        written = json.dumps(str(value), ensure_ascii=False)
        return re.sub(
            "[\x7f-\x9f\u2028\u2029\ud800-\udfff\ufeff\ufffe\uffff]", lambda match: f"\\u{ord(match[0]):04x}", written
        )

    def pairs(self, row: Row) -> list[str]:
        return [
            f"{self.text(key)}: {self.text(value) if key in _LABELS else self.number(value)}"
            for key, value in row.items()
        ]

    def number(self, value: Value) -> str:
        text = number_text(value)
        return f'"{text}"' if self.as_json and not re.fullmatch(r"[\d.-]+", text) else text

    def mapping(self, row: Row) -> str:
        return f"{{{', '.join(self.pairs(row))}}}"

    def section(self, key: str, entries: list[str], brackets: str) -> str:
        if self.as_json:
            return f'"{key}": {brackets[0]}\n    ' + ",\n    ".join(entries) + f"\n  {brackets[1]}"
        lead = "\n  - " if brackets == "[]" else "\n  "
        return f"{key}:" + ("".join(lead + entry for entry in entries) or f" {brackets}")


def emit_yaml(network: Network, as_json: bool) -> str:
    syntax = _Syntax(as_json)
    parts = syntax.pairs({"name": network.title})
    if defaults := {key: network.defaults[key] for key in DEFAULTS if key in network.chosen_defaults}:
        parts.append(f"{syntax.text('defaults')}: {syntax.mapping(defaults)}")
    if network.is_tree:
        parts.append("".join(_tree(network, syntax)))
    else:
        if nodes := [f"{syntax.text(row.pop('node'))}: {syntax.mapping(row)}" for row in _node_rows(network)]:
            parts.append(syntax.section("nodes", nodes, "{}"))
        parts.append(syntax.section("arcs", list(map(syntax.mapping, _arc_rows(network))), "[]"))
    return "{\n  " + ",\n  ".join(parts) + "\n}\n" if as_json else "\n".join([*parts, ""])


def _tree(network: Network, syntax: _Syntax) -> Iterator[str]:
    children: dict[Any, list[Row]] = {}
    for row in _node_rows(network):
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
            stack += [(",", depth)] * (syntax.as_json and position > 0) + [(child, depth + 1)]
