"""The formats, and which of them a file has."""

import os

from netfix.base.errors import refusal
from netfix.formats.csv import CSV
from netfix.formats.dimacs import DIMACS
from netfix.formats.interface import File, Format
from netfix.formats.yaml import JSON, YAML

# Content is tried in this order, and the last takes anything.
FORMATS = {format.name: format for format in (DIMACS, JSON, YAML, CSV)}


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
    *others, last = by_extension(file.path) or FORMATS.values()
    return next((format for format in others if format.recognises(file)), last)
