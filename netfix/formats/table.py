"""The formats, and which of them a file has."""

import os

from netfix.base.errors import refusal
from netfix.formats.csv import CSV
from netfix.formats.dimacs import DIMACS
from netfix.formats.gml import GML
from netfix.formats.graphml import GRAPHML
from netfix.formats.interface import File, Format
from netfix.formats.node_link import NODE_LINK
from netfix.formats.workbook import WORKBOOK
from netfix.formats.yaml import JSON, YAML

# Content is tried in this order, and the last takes anything.
FORMATS = {format.name: format for format in (WORKBOOK, GRAPHML, NODE_LINK, GML, DIMACS, JSON, YAML, CSV)}


def named(name: str) -> Format:
    if name.lower() not in FORMATS:
        raise refusal(f"there is no format {name!r}", f"choose one of {', '.join(FORMATS)}")
    return FORMATS[name.lower()]


def by_extension(path: str) -> list[Format]:
    extension = os.path.splitext(path)[1].lower()
    return [format for format in FORMATS.values() if extension in format.extensions]


def format_of(file: File) -> Format:
    """--format decides; then the extension; then, among the formats that are left, the content."""
    if file.options.format:
        return named(file.options.format)
    # A workbook or a graph file is unmistakable, whatever its name.
    *others, last = [WORKBOOK, GRAPHML, GML, *fitting] if (fitting := by_extension(file.path)) else FORMATS.values()
    if last is WORKBOOK:
        return last
    return next((format for format in others if format.recognises(file)), last)
