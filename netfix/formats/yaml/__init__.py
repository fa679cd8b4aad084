"""YAML, and JSON of the same structure."""

import re
from functools import partial

from netfix.formats.interface import File, Format, Fresh
from netfix.model.network import Network

_OPENING = re.compile(
    r"""\s*(?:["']?(?:arcs|tree|tables|nodes|defaults|periods)["']?\s*:(?:\s*$|\s+[\[{&#])|\{|%YAML|---\s*$)""",
    re.IGNORECASE,
)


def _is_json(file: File) -> bool:
    return any(line.lstrip().startswith("{") for line in file.first_lines[:1])


def _is_yaml(file: File) -> bool:
    starts_with_key = any(re.match(r"[\w$-]+:(\s|$)", line) for line in file.first_lines[:1])
    has_separators = re.search("[,;\t]", file.source.text[:10_000])
    return any(map(_OPENING.match, file.first_lines)) or (starts_with_key and not has_separators)


def _read(file: File) -> Network:
    from netfix.formats.yaml.reading import read_yaml

    return read_yaml(file)


def _write(network: Network, extension: str, as_json: bool = False) -> Fresh:
    from netfix.formats.yaml.writing import write_yaml

    return write_yaml(network, extension, as_json)


YAML = Format("yaml", (".yaml", ".yml"), _is_yaml, _read, _write)
JSON = Format("json", (".json",), _is_json, _read, partial(_write, as_json=True))
