"""Replaces numbers in YAML text, leaving values that anchors share with others as they were."""

import re
from collections import abc
from dataclasses import dataclass
from typing import Protocol

from netfix.formats.source import LINE_END, Source, Splice
from netfix.formats.tables.values import list_text
from netfix.formats.yaml.nodes import Alias, Mapping, Node, Scalar, Sequence, looks_like_json
from netfix.model.table import Cell, Part

# The anchor and tag before a value, and any comments after them.
_PROPERTIES = re.compile(r"(?:[&!]\S*\s+(?:#[^\r\n]*\s+)*)*")
_PROPERTY = re.compile(r"#[^\r\n]*|([&!]\S*) ?")
_NUMBER_TAG = re.compile(r"(int|float)(?=>?$)")


@dataclass(slots=True)
class Record:
    """One arc or node: where it stands, and its values by key, inherited ones included."""

    node: Node
    fields: dict[str, Node]


class Records(Protocol):
    def __len__(self) -> int: ...

    def __getitem__(self, row: int, /) -> Record: ...


@dataclass(eq=False)
class Patcher:
    source: Source
    records: dict[Part, Records]
    aliases: list[Alias]

    def splices(self, edits: abc.Mapping[Cell, str], items: abc.Callable[[Cell], list[str]]) -> list[Splice]:
        """Each number is written on its own arc or node. Others that merge from there need edits of their own.

        `items` gives all the periods of a value that must become a list.
        """
        replaced: dict[Node, str] = {}
        added: dict[Node, dict[str, str]] = {}
        is_json, listed = looks_like_json(self.source.text), set[Cell]()
        for cell, text in edits.items():
            record, text = self.records[cell.part][cell.row], text or "null"
            value = record.fields[cell.key]
            is_own = isinstance(record.node, Mapping) and value in record.node.entries.values()
            if cell.period is not None and is_own and isinstance(value, Sequence):
                value = value.items[cell.period]
            elif cell.period is not None:
                if (whole := cell._replace(period=None)) in listed:
                    continue
                listed.add(whole)
                text = list_text(_as_item(item, is_json) for item in items(cell))
            if is_own:
                replaced[value] = text
            else:
                added.setdefault(record.node, {})[cell.key] = text
        splices = [self._addition(node, [f"{key}: {text}" for key, text in own.items()]) for node, own in added.items()]

        users: dict[Node, list[Alias]] = {}
        for alias in self.aliases:
            users.setdefault(alias.target, []).append(alias)
        for node, text in replaced.items():
            if isinstance(node, Scalar):
                splices += self._replacement(node, text, users.get(node, []), replaced)
            elif isinstance(node, Alias) and not (
                replaced.get(node.target) == text and _all_agree(users[node.target], text, replaced)
            ):
                splices.append((node.start, node.end, text))
        return splices

    def _replacement(self, scalar: Scalar, text: str, users: list[Alias], replaced: dict[Node, str]) -> list[Splice]:
        whole = self.source.text[scalar.start : scalar.end]
        properties = _PROPERTIES.match(whole)
        assert properties
        old = whole[properties.end() :]
        quote = old[0] if old[:1] in ("'", '"') else ""
        if not quote and "/" in text and looks_like_json(self.source.text):
            quote = '"'
        if text == "null" or text[0] == "[":
            quote = ""
        ending = whole[len(whole.rstrip()) :]
        heirs = [alias for alias in users if alias not in replaced]
        lead = _PROPERTY.sub(lambda match: _property(match, text, loses_anchor=bool(heirs)), properties[0])
        splices = [(scalar.start, scalar.end, lead + quote + text + quote + ending)]
        if heirs:
            # The anchor moves, with its old value, to the first alias that still wants that value.
            moved = f"&{heirs[0].name} {old if old[:1] not in ('|', '>') else scalar.text.strip()}"
            splices.append((heirs[0].start, heirs[0].end, moved))
        return splices

    def _addition(self, node: Node, entries: list[str]) -> Splice:
        if isinstance(node, Alias):
            return node.start, node.end, f"{{<<: *{node.name}, {', '.join(entries)}}}"
        assert isinstance(node, Mapping)
        if node.is_flow:
            return node.merge_end, node.merge_end, f", {', '.join(entries)}"
        text = self.source.text
        line_end = LINE_END.search(text, node.merge_end)
        usual = line_end or LINE_END.search(text)
        at, newline = line_end.start() if line_end else len(text), usual[0] if usual else "\n"
        return at, at, "".join(f"{newline}{' ' * node.merge_column}{entry}" for entry in entries)


def _as_item(text: str, is_json: bool) -> str:
    return f'"{text}"' if is_json and text and not re.fullmatch(r"[\d.-]+", text) else text or "null"


def _property(match: re.Match[str], text: str, loses_anchor: bool) -> str:
    """An anchor, a tag or a comment as it must be before the new text."""
    word = match[1] or ""
    if word.startswith("&"):
        return "" if loses_anchor else match[0]
    if word and text[0] == "[":
        return ""
    if not _NUMBER_TAG.search(word) or text.lstrip("-").isdecimal():
        return match[0]
    return match[0].replace(word, _NUMBER_TAG.sub("float", word)) if "." in text else ""


def _all_agree(users: list[Alias], text: str, replaced: dict[Node, str]) -> bool:
    return len(users) < 1000 and all(replaced.get(alias) == text for alias in users)
