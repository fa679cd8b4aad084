"""Reads a long run of simply written arcs by pattern, which is several times quicker than parsing it.

The real parser still reads the rest of the file, with the first and the last arc of the run, and must find the same
there. Whatever is less regular is left to it.
"""

import re
from collections import abc
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import chain

from netfix.formats.yaml.nodes import Mapping, Node, Scalar, Sequence
from netfix.formats.yaml.patching import Record
from netfix.model.network import ARC_KEYS
from netfix.model.table import Column

_SPECIAL = r"\\\x00-\x1f\x7f-\xa0\u2028\u2029\ud800-\udfff\uf8ff\ufeff\ufffe\uffff"
_SCALAR = rf""""[^"{_SPECIAL}]*+"|'[^'{_SPECIAL}]*+'|-?[\w.][\w./+-]*+(?: [\w./+-]++)*+"""
_KEY = r""""\w++": *+|\w++: ++"""
_PAIR = rf"(?:{_KEY})(?:{_SCALAR})"
_GAP = r"[ \r\n]*+"
_FLOW = rf"\{{{_GAP}{_PAIR}(?:{_GAP},{_GAP}{_PAIR})*+{_GAP}\}}"
_BLOCK_PAIR = rf"\w++: ++(?:{_SCALAR})"

_MOST_LAYOUTS = 64

_PAIRS = re.compile(rf""""?(\w++)"?: *+({_SCALAR})""")
_OPENING = re.compile(rf"""(?:^arcs|"arcs"):(?:{_GAP}\[{_GAP}| *\r?\n(?=(?P<indent> *)- ))""", re.MULTILINE)


@dataclass(eq=False)
class RegularArcs:
    """The arcs of the run. The record of each is built when it is asked for."""

    text: str
    # Each arc with its dash or comma. Group 1 is the mapping alone, and any further groups are its values.
    matches: list[re.Match[str]]
    # For each pattern that has such groups, their keys as they are spelled.
    layouts: dict[str, tuple[str, ...]]
    # The key that each spelling stands for.
    keys: dict[str, str] = field(default_factory=dict)
    _records: dict[int, Record] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.matches)

    def __getitem__(self, row: int) -> Record:
        if row not in self._records:
            mapping = self._mapping(row)
            self._records[row] = Record(mapping, {self.keys[key]: value for key, value in mapping.entries.items()})
        return self._records[row]

    def _mapping(self, row: int) -> Mapping:
        start, end = self.matches[row].span(1)
        entries: dict[str, Node] = {
            pair[1]: scalar(pair[2], pair.start(2)) for pair in _PAIRS.finditer(self.text, start, end)
        }
        return Mapping(start, self.text[start] == "{", entries)

    def outline(self) -> str:
        """The text with a blank of the same length between the first arc and the last."""
        start, end = self.matches[0].end(), self.matches[-1].start()
        return f"{self.text[:start]}{' ' * (end - start - 1)}\n{self.text[end:]}"

    def agrees_with(self, parsed: Node | None) -> bool:
        """Whether the parser found just those two arcs in the outline, and read them alike."""
        ends = [self._mapping(0), self._mapping(-1)]
        return isinstance(parsed, Sequence) and list(map(_facts, parsed.items)) == list(map(_facts, ends))

    def columns(self, key_of: abc.Callable[[str], str | None]) -> dict[str, Column[str | None]] | None:
        """The values as they are written, quotes included. None if a key is unknown or repeated."""
        rows: dict[tuple[str, ...], list[int]] = {}
        values: list[abc.Sequence[str]] = []
        for row, match in enumerate(self.matches):
            if layout := self.layouts.get(match.re.pattern):
                values.append(match.groups()[1:])
            else:
                layout, own = zip(*_PAIRS.findall(self.text, *match.span(1)), strict=True)
                values.append(own)
            rows.setdefault(layout, []).append(row)
        if any(len(set(layout)) < len(layout) for layout in rows):
            return None
        for typed in dict.fromkeys(chain.from_iterable(rows)):
            if (key := key_of(typed)) is None or key in self.keys.values():
                return None
            self.keys[typed] = key
        cells: dict[str, list[str | None]] = {typed: [None] * len(self) for typed in self.keys}
        for layout, alike in rows.items():
            for typed, column in zip(layout, zip(*map(values.__getitem__, alike), strict=True), strict=True):
                if len(alike) == len(self):
                    cells[typed] = list(column)
                else:
                    for row, value in zip(alike, column, strict=True):
                        cells[typed][row] = value
        return {key: Column.of(cells[typed]) for typed, key in self.keys.items()}


def scalar(written: str, start: int = 0) -> Scalar:
    is_plain = written[0] not in "\"'"
    return Scalar(start, start + len(written), written if is_plain else written[1:-1], is_plain)


def regular_arcs(text: str) -> RegularArcs | None:
    if not (opening := _OPENING.search(text)):
        return None
    indent = opening["indent"]
    position = opening.end()
    matches = list[re.Match[str]]()
    general = _entry(
        indent, rf"{_FLOW}|{_BLOCK_PAIR}(?:\r?\n{indent}  {_BLOCK_PAIR})*+" if indent is not None else _FLOW
    )
    likely, layouts = general, dict[str, tuple[str, ...]]()
    # Most arcs have the keys of the one before, and a pattern for just those takes the values as it goes.
    while match := likely.match(text, position) or general.match(text, position):
        if match.re is general and len(layouts) < _MOST_LAYOUTS:
            layout = tuple(key for key, _ in _PAIRS.findall(text, *match.span(1)))[: len(ARC_KEYS)]
            likely = _entry_with(indent, layout, is_flow=match[1][0] == "{")
            layouts[likely.pattern] = layout
        matches.append(match)
        position = match.end()
    return RegularArcs(text, matches, layouts) if len(matches) > 2 else None


def _entry(indent: str | None, mapping: str) -> re.Pattern[str]:
    """Of a list in brackets, or with an indent of a list with dashes."""
    if indent is None:
        return re.compile(rf"({mapping}){_GAP}(?:,{_GAP}|(?=\]))")
    return re.compile(rf"{indent}- ({mapping}) *(?:\r?\n(?!{indent} )|\Z)")


@lru_cache(maxsize=_MOST_LAYOUTS)
def _entry_with(indent: str | None, keys: tuple[str, ...], is_flow: bool) -> re.Pattern[str]:
    if not is_flow:
        return _entry(indent, rf"\r?\n{indent}  ".join(f"{key}: ++({_SCALAR})" for key in keys))
    pairs = f"{_GAP},{_GAP}".join(f"""(?:"{key}": *+|{key}: ++)({_SCALAR})""" for key in keys)
    return _entry(indent, rf"\{{{_GAP}{pairs}{_GAP}\}}")


def _facts(node: Node) -> object:
    if isinstance(node, Mapping) and node.inherited is None:
        return node.start, node.is_flow, [(key, _facts(value)) for key, value in node.entries.items()]
    return (node.start, node.end, node.text, node.is_plain) if isinstance(node, Scalar) else None
