"""What the names of files mean."""

import os

STDIN = "-"

# Files of these kinds hold their own nodes.
_SELF_CONTAINED = (".yaml", ".yml", ".json", ".min", ".max", ".dimacs", ".dmx")


def display_name(path: str) -> str:
    return "<stdin>" if path == STDIN else path


def node_table_path(path: str) -> str:
    stem, extension = os.path.splitext(path)
    return f"{stem}.nodes{extension or '.csv'}"


def find_node_table(path: str) -> str | None:
    """The node table beside a file that is, or may be, a CSV arc table."""
    if path == STDIN or path.lower().endswith(_SELF_CONTAINED):
        return None
    beside = (node_table_path(path), f"{os.path.splitext(path)[0]}.nodes.csv")
    return next((candidate for candidate in beside if os.path.isfile(candidate)), None)
