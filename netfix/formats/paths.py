"""What the names of files mean."""

import os

STDIN = "-"

_EXTENSIONS = {".yaml": "yaml", ".yml": "yaml", ".json": "json", ".csv": "csv", ".tsv": "csv"}
_EXTENSIONS |= dict.fromkeys((".min", ".max", ".dimacs", ".dmx"), "dimacs")


def display_name(path: str) -> str:
    return "<stdin>" if path == STDIN else path


def format_by_extension(path: str) -> str | None:
    return _EXTENSIONS.get(os.path.splitext(path)[1].lower())


def node_table_path(path: str) -> str:
    stem, extension = os.path.splitext(path)
    return f"{stem}.nodes{extension or '.csv'}"


def find_node_table(path: str) -> str | None:
    """The node table beside a file that is, or may be, a CSV arc table."""
    if path == STDIN or format_by_extension(path) not in ("csv", None):
        return None
    beside = (node_table_path(path), f"{os.path.splitext(path)[0]}.nodes.csv")
    return next((candidate for candidate in beside if os.path.isfile(candidate)), None)
