"""Parses YAML into nodes that keep their text and their place. No tag or resolver builds any object."""

import re
import sys
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import yaml

from netfix.base import limits
from netfix.base.errors import Faults, InputError, refusal
from netfix.base.text import quoted, visible
from netfix.formats.source import Source
from netfix.formats.yaml.loader import PythonLoader
from netfix.formats.yaml.runs import NumberRun, number_runs, without_runs

_LOADER = getattr(yaml, "CBaseLoader", PythonLoader)
_HARMLESS_TAGS = {
    "!",
    *(f"tag:yaml.org,2002:{name}" for name in ("str", "int", "float", "null", "map", "seq", "merge")),
}
# JSON writes an emoji as two escapes, which libyaml refuses. In lax JSON this stands in for their backslashes.
_PAIR_MARK = "\uf8ff"
_SURROGATE_PAIR = re.compile(r"(?<!\\)((?:\\\\)*)\\(ud[89ab]\w\w)\\(ud[c-f]\w\w)", re.IGNORECASE)
_MARKED_PAIR = re.compile(f"{_PAIR_MARK}u(\\w{{4}}){_PAIR_MARK}u(\\w{{4}})")


@dataclass(slots=True, eq=False)
class Scalar:
    start: int
    end: int
    text: str
    is_plain: bool


@dataclass(slots=True, eq=False)
class Alias:
    start: int
    end: int
    name: str
    target: "Scalar | Sequence | Mapping"


@dataclass(slots=True, eq=False)
class Sequence:
    start: int
    _items: "list[Node]" = field(default_factory=list)
    # Where the last item ends, in a list that is written with dashes.
    block_end: int | None = None
    # Its last items, if they are a run of plain numbers whose nodes nobody has asked for yet.
    run: NumberRun | None = None

    @property
    def items(self) -> "list[Node]":
        if self.run:
            self._items += (Scalar(*number, is_plain=True) for number in self.run.numbers())
            self.run = None
        return self._items

    @property
    def only_numbers(self) -> str | None:
        """Its items with commas between them, if it is one run of numbers."""
        return self.run.with_commas() if self.run and not self._items else None


@dataclass(slots=True, eq=False)
class Mapping:
    start: int
    is_flow: bool
    entries: "dict[str, Node]" = field(default_factory=dict)
    # The entries of each mapping that `<<` brings in, those that win first; where its value ends; its key's column.
    inherited: "list[dict[str, Node]] | None" = None
    merge_end: int = 0
    merge_column: int = 0


Node = Scalar | Alias | Sequence | Mapping


def resolved(node: Node) -> Scalar | Sequence | Mapping:
    return node.target if isinstance(node, Alias) else node


def looks_like_json(text: str) -> bool:
    return re.match(r'\s*\{\s*"', text) is not None


def parse_yaml(source: Source, faults: Faults) -> tuple[Node | None, list[Alias]]:
    """The document, and every alias in it."""
    # Each replacement keeps the length, so that places in the text stay true.
    text, pairs = _with_plain_spaces(source.text), 0
    if looks_like_json(text):
        text, pairs = _SURROGATE_PAIR.subn(rf"\1{_PAIR_MARK}\2{_PAIR_MARK}\3", text.replace("\t", " "))
    if runs := number_runs(text):
        with suppress(yaml.YAMLError, UnicodeError, InputError):
            builder = _NodeBuilder(source, Faults(), bool(pairs), dict(runs))
            found = builder.build(_LOADER(without_runs(text, runs)))
            # A run that the parser did not meet as items of a list stands in a comment or a text.
            if not builder.runs and not builder.faults.found:
                return found
    try:
        try:
            return _NodeBuilder(source, faults, bool(pairs)).build(_LOADER(text))
        except yaml.MarkedYAMLError as error:
            if "nesting depth" not in str(error.problem):
                raise
            # Some builds of libyaml stop at 1,000 levels; the slower parser in Python does not.
            return _NodeBuilder(source, faults, bool(pairs)).build(PythonLoader(text))
    except yaml.MarkedYAMLError as error:
        mark = error.problem_mark or error.context_mark
        line = source.line_at(min(mark.index, len(text.rstrip()))) if mark else None
        context = (
            f" {error.context} from line {error.context_mark.line + 1}" if error.context and error.context_mark else ""
        )
        hint = (
            "check the indentation (spaces, not tabs), brackets and quotes; quote a name that holds : , # or brackets"
        )
        raise refusal(f"this is not valid YAML: {visible(error.problem)}{context}", hint, source.name, line) from error
    except (yaml.YAMLError, UnicodeError) as error:
        bad = yaml.reader.Reader.NON_PRINTABLE.search(text)
        message = f"YAML does not allow the character {quoted(bad[0])}" if bad else "this is not valid YAML"
        raise refusal(message, "remove it", source.name, source.line_at(bad.start()) if bad else None) from error


def _with_plain_spaces(text: str) -> str:
    """Replace the no-break spaces after keys.

    Text pasted from a web page has a no-break space after each key. Inside a name one stays what it is.
    """
    if ":\u00a0" not in text:
        return text
    plain = text.replace(":\u00a0", ": ")
    pieces: list[str] = []
    done = 0
    try:
        for event in yaml.parse(plain, _LOADER):
            if isinstance(event, yaml.ScalarEvent) and event.style and event.start_mark and event.end_mark:
                pieces += (plain[done : event.start_mark.index], text[event.start_mark.index : event.end_mark.index])
                done = event.end_mark.index
    except (yaml.YAMLError, UnicodeError):
        return text
    return "".join([*pieces, plain[done:]])


@dataclass(slots=True)
class _Open:
    node: Sequence | Mapping
    anchor: str | None
    # How many values had been seen, aliases expanded, when it opened.
    seen: int
    key: Scalar | None = None
    key_column: int = 0


class _NodeBuilder:
    """Makes nodes of the parser's events."""

    def __init__(
        self, source: Source, faults: Faults, has_pairs: bool, runs: dict[int, NumberRun] | None = None
    ) -> None:
        # The runs of numbers that were cut down to their first, by where they start.
        self.runs = runs or {}
        self.source, self.faults, self.has_pairs = source, faults, has_pairs
        self.anchors: dict[str, tuple[Scalar | Sequence | Mapping, int]] = {}
        self.aliases: list[Alias] = []
        self.aliased = 0
        self.stack: list[_Open] = []
        self.root: Node | None = None
        # How many values have been seen, aliases expanded, and where the last one ends.
        self.seen = self.last_end = 0

    def error(self, message: str, hint: str, at: int) -> InputError:
        return refusal(message, hint, self.source.name, self.source.line_at(at))

    def build(self, parser: Any) -> tuple[Node | None, list[Alias]]:
        for event in iter(parser.get_event, None):
            kind, start = type(event), event.start_mark.index
            if (tag := getattr(event, "tag", None)) and tag not in _HARMLESS_TAGS:
                hint = "remove it; netfix reads plain values only"
                raise self.error(f"the tag {quoted(tag)} is not allowed", hint, start)
            if kind is yaml.ScalarEvent:
                if start in self.runs and self.stack and isinstance(self.stack[-1].node, Sequence):
                    self.take_run(self.stack[-1].node, event.value, start)
                else:
                    self.place(self.scalar(event, start), event)
            elif kind is yaml.MappingStartEvent:
                self.open(Mapping(start, bool(event.flow_style)), event.anchor)
            elif kind is yaml.SequenceStartEvent:
                self.open(Sequence(start), event.anchor)
            elif kind is yaml.MappingEndEvent or kind is yaml.SequenceEndEvent:
                self.place(self.close(start, event.end_mark.index), event)
            elif kind is yaml.AliasEvent:
                self.place(self.alias(event.anchor, start, event.end_mark.index), event)
        return self.root, self.aliases

    def take_run(self, sequence: Sequence, first: str, start: int) -> None:
        if first == self.runs[start].first and not sequence.run:
            sequence.run = self.runs.pop(start)
            self.seen += sequence.run.size
            self.last_end = sequence.run.end

    def scalar(self, event: Any, start: int) -> Scalar:
        self.seen += 1
        self.last_end = event.end_mark.index
        text = self.joined(event.value) if self.has_pairs else event.value
        node = Scalar(start, self.last_end, sys.intern(text), not event.style)
        if event.anchor:
            self.anchors[event.anchor] = node, 1
        return node

    def open(self, node: Sequence | Mapping, anchor: str | None) -> None:
        if len(self.stack) >= limits.YAML_DEPTH:
            message = f"the nesting is deeper than the limit of {limits.YAML_DEPTH:,} levels"
            raise self.error(message, "write a deep tree as a CSV table with node and parent", node.start)
        self.stack.append(_Open(node, anchor, self.seen))
        self.seen += 1

    def close(self, start: int, end: int) -> Sequence | Mapping:
        closed = self.stack.pop()
        # A block's end has no width and lies at the next token; a bracket has its own place.
        if end > start:
            self.last_end = end
        elif isinstance(closed.node, Sequence):
            closed.node.block_end = self.last_end
        if closed.anchor:
            self.anchors[closed.anchor] = closed.node, self.seen - closed.seen
        return closed.node

    def place(self, node: Node, event: Any) -> None:
        """Puts a finished node where it belongs: at the root, in a list, or in a mapping as a key or its value."""
        if not self.stack:
            if self.root is not None and not (isinstance(node, Scalar) and not node.text):
                raise self.error("the file holds a second YAML document", "keep one network in a file", node.start)
            self.root = self.root or node
            return
        top = self.stack[-1]
        if isinstance(top.node, Sequence):
            top.node.items.append(node)
        elif top.key is None:
            key = resolved(node)
            if not isinstance(key, Scalar):
                hint = "put quotes around a name that holds brackets"
                raise self.error("a list or mapping is used as a key", hint, node.start)
            top.key, top.key_column = key, event.start_mark.column
        else:
            self.store(top, top.node, top.key, node)
            top.key = None

    def joined(self, text: str) -> str:
        return _MARKED_PAIR.sub(lambda pair: bytes.fromhex(pair[1] + pair[2]).decode("utf-16-be", "replace"), text)

    def alias(self, name: str, start: int, end: int) -> Alias:
        if name not in self.anchors:
            raise self.error(
                f"the alias {quoted(f'*{name}')} has no finished anchor before it",
                "define the anchor first; an anchor cannot hold itself, which would be a cycle",
                start,
            )
        target, size = self.anchors[name]
        self.aliased += size
        if self.aliased > limits.YAML_ALIASED_VALUES:
            raise self.error(
                f"the aliases expand past the limit of {limits.YAML_ALIASED_VALUES:,} values",
                "use fewer nested aliases",
                start,
            )
        self.aliases.append(Alias(start, end, name, target))
        self.seen += size
        self.last_end = end
        return self.aliases[-1]

    def store(self, top: _Open, mapping: Mapping, key: Scalar, value: Node) -> None:
        is_merge = key.text == "<<" and key.is_plain
        if key.text in mapping.entries or (is_merge and mapping.inherited is not None):
            self.faults.add(
                f"the key {quoted(key.text)} is repeated",
                "merge the two, or remove one",
                self.source.name,
                self.source.line_at(key.start),
            )
        elif not is_merge:
            if isinstance(value, Mapping | Sequence):
                # A block starts on the line after its key, but people look for it by its key.
                value.start = key.start
            mapping.entries[key.text] = value
        else:
            mapping.inherited = []
            mapping.merge_end, mapping.merge_column = self.last_end, top.key_column
            parents = resolved(value)
            for parent in map(resolved, parents.items if isinstance(parents, Sequence) else [parents]):
                if not isinstance(parent, Mapping):
                    raise self.error(
                        "<< merges something that is not a mapping", "point it at an anchored mapping", key.start
                    )
                mapping.inherited += [parent.entries, *(parent.inherited or ())]
