"""The formats, and which of them a file has."""

import os

from netfix.base.errors import refusal
from netfix.formats.csv import CSV
from netfix.formats.dimacs import DIMACS
from netfix.formats.graph.gml import GML
from netfix.formats.graph.graphml import GRAPHML
from netfix.formats.graph.node_link import NODE_LINK
from netfix.formats.interface import File, Format
from netfix.formats.models import LP, MPS
from netfix.formats.models.packing import packing_of, split_packing
from netfix.formats.paths import STDIN
from netfix.formats.workbook import WORKBOOK
from netfix.formats.yaml import JSON, YAML
from netfix.model.input import Origin

# Content is tried in this order, and the last takes anything.
FORMATS = {format.name: format for format in (WORKBOOK, GRAPHML, NODE_LINK, GML, MPS, LP, DIMACS, JSON, YAML, CSV)}


def named(name: str) -> Format:
    if name.lower() not in FORMATS:
        raise refusal(f"there is no format {name!r}", f"choose one of {', '.join(FORMATS)}")
    return FORMATS[name.lower()]


def by_extension(path: str) -> list[Format]:
    """The formats that a file's name may stand for. Only models may be packed."""
    name, packing = split_packing(path)
    extension = os.path.splitext(name)[1].lower()
    return [format for format in ((LP, MPS) if packing else FORMATS.values()) if extension in format.extensions]


def format_of(file: File) -> Format:
    """--format decides; then the extension; then, among the formats that are left, the content."""
    if file.options.format:
        return named(file.options.format)
    if packing_of(file.data) or {LP, MPS} & {*by_extension(file.path)}:
        models = [format for format in (MPS, LP) if format.recognises(file)] or by_extension(file.path)
        if models:
            return models[0]
    # A workbook or a graph file is unmistakable, whatever its name.
    *others, last = [WORKBOOK, GRAPHML, GML, *fitting] if (fitting := by_extension(file.path)) else FORMATS.values()
    if last is WORKBOOK:
        return last
    return next((format for format in others if format.recognises(file)), last)


def extension_of(path: str) -> str:
    """With the packing, as in .lp.gz."""
    name, packing = split_packing(path)
    return os.path.splitext(name)[1].lower() + packing


def own_extension(origin: Origin) -> str:
    return extension_of(next(iter(origin.files), ""))


def output_format(origin: Origin, path: str, to: str | None, afresh: bool) -> Format | None:
    """--to decides. A repair keeps the input's format unless the name asks for another. None if nothing tells."""
    if extension_of(path) in (".xls", ".ods", ".xlsb"):
        raise refusal("netfix does not write this kind of workbook", "end the name in .xlsx", path)
    if to:
        return named(to)
    own, fitting = FORMATS.get(origin.format), by_extension(path)
    if not fitting:
        return own if path == STDIN or not afresh else None
    keeps_own = own in fitting or extension_of(path) == own_extension(origin)
    return own if own and keeps_own and not afresh else fitting[-1]


def require_workbook_extension(path: str, format: Format, keeps_macros: bool) -> None:
    extension, needed = os.path.splitext(path)[1].lower(), ".xlsm" if keeps_macros else ".xlsx"
    if format is WORKBOOK and extension in format.extensions and (extension == ".xlsm") != keeps_macros:
        raise refusal("Excel would not open this workbook under that extension", f"end the name in {needed}", path)
