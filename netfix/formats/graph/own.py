"""Accounts for the attributes of a graph itself, of which netfix uses only `name` and `periods`."""

import re
from collections.abc import Mapping

from netfix.base.errors import Place
from netfix.base.text import listed, quoted
from netfix.formats.options import ReadOptions
from netfix.formats.tables.headers import KEYS, key_of
from netfix.formats.tables.hunches import BOUND, hunch_about
from netfix.formats.tables.keys import NAME_KEYS, squeezed
from netfix.formats.tables.vocabulary import names_a_capacity
from netfix.model.network import Network

_NUMBER_KEYS = {*KEYS["arcs"], *KEYS["nodes"], "balance_penalty"} - {*NAME_KEYS, "cost"}
_DEEPEST = 6


def account_for_own(network: Network, own: Mapping[str, object], place: Place, options: ReadOptions) -> None:
    """List the unused attributes in a note, and doubt those that look as if they bear on the answer."""
    # networkx adds `node_default` and `edge_default` to every graph that it reads from GraphML, mostly empty.
    unused = {name: value for name, value in own.items() if name not in ("name", "periods") and not _is_empty(value)}
    ignored = set(map(squeezed, options.ignore_column))
    if names := [quoted(name) for name in unused if squeezed(name) not in ignored]:
        network.notes.append(f"Attributes of the graph that netfix does not use: {listed(names, 30)}.")
        network.has_unused_columns = True
    for name in unused:
        if not _states_amounts(name, unused[name]):
            continue
        network.left_out.append(name)
        message = f"the graph's attribute {quoted(name)} looks like a bound or an amount, and is not used"
        network.doubts.append(place.fault(message, "if it is one, state it as an attribute of each node or edge"))


def _is_empty(value: object) -> bool:
    return value is None or (isinstance(value, str | Mapping | list | tuple) and not value)


def _states_amounts(name: str, value: object) -> bool:
    """Whether it holds numbers under a name such as `demands`, or under `capacity` in networkx's `edge_default`."""
    if name in ("node_default", "edge_default") and isinstance(value, Mapping):
        return any(_states_amounts(str(key), inner) for key, inner in value.items())
    singular = re.sub(r"s$", "", re.sub(r"ies$", "y", name))
    is_key = any(key_of(word, _NUMBER_KEYS, ReadOptions()) for word in (name, singular)) or names_a_capacity(name)
    # One number such as `max_degree` describes the graph, but a table of them may bound it.
    is_table = isinstance(value, Mapping | list | tuple) and hunch_about(singular) is BOUND
    return (is_key or is_table) and _holds_a_number(value)


def _holds_a_number(value: object, depth: int = 0) -> bool:
    if isinstance(value, Mapping | list | tuple):
        inner = value.values() if isinstance(value, Mapping) else value
        return depth < _DEEPEST and any(_holds_a_number(item, depth + 1) for item in inner)
    return bool(re.search(r"\d", str(value)))
