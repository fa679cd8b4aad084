"""YAML, and JSON of the same structure."""

import re
from functools import partial

from netfix.formats.interface import File, Format
from netfix.formats.yaml.reading import read_yaml
from netfix.formats.yaml.writing import write_yaml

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


YAML = Format("yaml", (".yaml", ".yml"), _is_yaml, read_yaml, write_yaml)
JSON = Format("json", (".json",), _is_json, read_yaml, partial(write_yaml, as_json=True))
