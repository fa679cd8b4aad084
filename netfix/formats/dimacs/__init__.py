"""DIMACS `p min` and `p max` files."""

import re

from netfix.formats.interface import File, Format, Fresh
from netfix.model.network import Network

_COMMENT = re.compile(r"\s*c(?![\w,;]*[,;:])", re.IGNORECASE)
_STATEMENT = re.compile(r"\s*(?:p\s+(?:[a-z]+\s+)?-?\d+\s+\d+|[an]\s+\d+\s+\S)", re.IGNORECASE)


def _is_dimacs(file: File) -> bool:
    first = next((line for line in file.first_lines if not _COMMENT.match(line)), "")
    return bool(_STATEMENT.match(first)) or any(re.match(r"p\s+(min|max)\s+\d", line) for line in file.first_lines)


def _read(file: File) -> Network:
    from netfix.formats.dimacs.reading import read_dimacs

    return read_dimacs(file)


def _write(network: Network, extension: str) -> Fresh:
    from netfix.formats.dimacs.writing import write_dimacs

    return write_dimacs(network, extension)


DIMACS = Format("dimacs", (".min", ".max", ".dimacs", ".dmx"), _is_dimacs, _read, _write)
