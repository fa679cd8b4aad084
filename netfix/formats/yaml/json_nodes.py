"""Parses JSON into the same nodes as YAML. The json module judges and decodes; this adds the places."""

import json
import re

from netfix.base.errors import Faults
from netfix.base.text import quoted
from netfix.formats.source import Source
from netfix.formats.yaml.nodes import Mapping, Node, Scalar, Sequence
from netfix.formats.yaml.runs import IN_BRACKETS, NumberRun

_TOKEN = re.compile(rf"""({IN_BRACKETS}|"[^"\\]*+(?:\\.[^"\\]*+)*+"|[^\s,:\[\]{{}}"]++|[\[\]{{}}])[\s,:]*+""")


def parse_json(source: Source, faults: Faults) -> Node | None:
    """Raises what `json.loads` raises."""
    json.loads(source.text, parse_int=str, parse_float=str)
    stack: list[Sequence | Mapping] = [root := Sequence(0)]
    key: Scalar | None = None
    for token in _TOKEN.finditer(source.text):
        text, top = token[1], stack[-1]
        node: Node
        if text in "]}":
            stack.pop()
            continue
        if token[2]:
            node = Sequence(key.start if key else token.start(), run=NumberRun(token.start(2), token[2]))
        elif text in "[{":
            # People look for a list or a mapping by its key.
            start = key.start if key else token.start()
            node = Sequence(start) if text == "[" else Mapping(start, is_flow=True)
            stack.append(node)
        elif text[0] == '"':
            node = Scalar(*token.span(1), json.loads(text) if "\\" in text else text[1:-1], is_plain=False)
        else:
            node = Scalar(*token.span(1), text, is_plain=True)

        if isinstance(top, Sequence):
            top.items.append(node)
        elif key is None:
            assert isinstance(node, Scalar)
            key = node
        else:
            if top.entries.setdefault(key.text, node) is not node:
                message = f"the key {quoted(key.text)} is repeated"
                faults.add(message, "merge the two, or remove one", source.name, source.line_at(key.start))
            key = None
    return root.items[0]
