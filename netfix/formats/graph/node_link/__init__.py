"""networkx's node-link JSON."""

import re

from netfix.formats.interface import File, Format
from netfix.model.network import Network


def _is_node_link(file: File) -> bool:
    text = file.source.text
    has_own_keys = re.search(r'"(?i:arcs)"\s*:\s*\[|"(?i:tree)"\s*:\s*\{', text)
    return not has_own_keys and bool(re.match(r"\s*\{", text) and re.search(r'"(?:edges|links)"\s*:\s*\[', text))


def _read(file: File) -> Network:
    from netfix.formats.graph.files import read_graph_file
    from netfix.formats.graph.node_link.parsing import parse_node_link

    return read_graph_file(file.source, parse_node_link, file.options)


NODE_LINK = Format("node-link", (".json",), _is_node_link, _read)
