"""GML. networkx's reader turns numbers into floats and keeps no places, so this one is netfix's own."""

import re

from netfix.formats.interface import File, Format
from netfix.model.network import Network

_OPENING = re.compile(r"""\s*+(?:#[^\r\n]*+\s*+|\w++\s++(?:"[^"]*+"|[\d.]++)\s*+)*+graph\s*+\[""", re.IGNORECASE)


def _is_gml(file: File) -> bool:
    return _OPENING.match(file.source.text) is not None


def _read(file: File) -> Network:
    from netfix.formats.graph.files import read_graph_file
    from netfix.formats.graph.gml.parsing import parse_gml

    return read_graph_file(file.source, parse_gml, file.options)


GML = Format("gml", (".gml",), _is_gml, _read)
