"""What the names of files mean."""

import os

STDIN = "-"

# Files of these kinds hold their own nodes.
_SELF_CONTAINED = (".yaml", ".yml", ".json", ".min", ".max", ".dimacs", ".dmx", ".gml", ".graphml")


def display_name(path: str) -> str:
    return "<stdin>" if path == STDIN else path


def node_table_path(path: str, number: int = 1, extension: str | None = None) -> str:
    """NAME.nodes.csv, then NAME.nodes.2.csv and so on."""
    stem, own = os.path.splitext(path)
    return f"{stem}.nodes{f'.{number}' if number > 1 else ''}{extension or own or '.csv'}"


def find_node_tables(path: str, after: int = 0) -> list[str]:
    """Those beside a file that is, or may be, a table of arcs. The first `after` are taken to be there."""
    found: list[str] = []
    while path != STDIN and not path.lower().endswith(_SELF_CONTAINED):
        beside = (node_table_path(path, after + len(found) + 1, extension) for extension in (None, ".csv"))
        if not (table := next(filter(os.path.isfile, beside), None)):
            break
        found.append(table)
    return found
