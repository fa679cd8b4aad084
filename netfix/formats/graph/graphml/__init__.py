"""GraphML. networkx's reader turns numbers into floats and keeps no places, so this one is netfix's own."""

import re

from netfix.formats.interface import File, Format
from netfix.formats.source import decode
from netfix.model.network import Network

_DECLARED = re.compile(rb"""<\?xml[^>]*encoding\s*=\s*["'](?!utf)([\w.-]+)""", re.IGNORECASE)


def _is_graphml(file: File) -> bool:
    text = file.source.text
    return bool(re.match(r"\s*<", text) and re.search(r"<(?:\w+:)?graphml[\s>]", text))


def _read(file: File) -> Network:
    from netfix.formats.graph.files import read_graph_file
    from netfix.formats.graph.graphml.parsing import parse_graphml

    declared = _DECLARED.match(file.data)
    source = (
        decode(file.path, file.data, declared[1].decode()) if declared and not file.options.encoding else file.source
    )
    return read_graph_file(source, parse_graphml, file.options)


GRAPHML = Format("graphml", (".graphml",), _is_graphml, _read)
