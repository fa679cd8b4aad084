"""A graph's attributes as tables, whether it came from Python or from a file."""

import re
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple
from unicodedata import normalize

from netfix.base.errors import Faults, Place
from netfix.base.text import listed, quoted
from netfix.formats.graph.own import account_for_own
from netfix.formats.options import ReadOptions
from netfix.formats.tables.build import Tables, build_network
from netfix.formats.tables.headers import Header, Shape, assign_columns
from netfix.formats.tables.model_rules import period_labels
from netfix.formats.tables.parsing import read_rows
from netfix.formats.tables.rows import Rows
from netfix.formats.tables.values import Dialect, list_text
from netfix.model.network import Network
from netfix.model.table import Column

# pandas and igraph put one of these where an item lacks an attribute that others have.
_MISSING = re.compile(r"[+-]?nan|<NA>|NaT", re.IGNORECASE)
_LABEL = re.compile(r"""\s*(?:"([^"]*)"\s*(?=,|$)|'([^']*)'\s*(?=,|$)|([^,]*)),?""")


class Items(NamedTuple):
    """The nodes or the edges."""

    data: Sequence[Mapping[str, object]]
    # From an item's position and an attribute.
    place: Callable[[int, str], Place]


class Outline(NamedTuple):
    """A graph without the attributes of its nodes and edges."""

    title: str
    place: Place
    names: Sequence[Hashable]
    # For each edge, the positions of its ends among the names, and whether it has no direction.
    ends: Sequence[tuple[int, int]]
    undirected: Sequence[bool]
    # The graph's own attributes.
    own: Mapping[str, object]
    # Further names for nodes, each with the node's position.
    other_names: Sequence[tuple[str, int]] = ()


def graph_network(outline: Outline, nodes: Items, edges: Items, options: ReadOptions) -> tuple[Network, Tables]:
    """The graph as a network, and the tables through which it was read."""
    faults = Faults()
    tables = Tables(
        _rows("arcs", edges, outline.place, options, faults), [_rows("nodes", nodes, outline.place, options, faults)]
    )
    # Nodes may be any objects, 0 and "" included, so they go in by number and get their names afterwards.
    objects: dict[Hashable, Hashable] = dict(enumerate(outline.names, 1))
    tables.nodes[0].table.columns["node"] = Column.of(range(1, len(objects) + 1))
    for end, key in enumerate(("from", "to")):
        tables.main.table.columns[key] = Column.of(pair[end] + 1 for pair in outline.ends)
    if any(outline.undirected):
        stated = tables.main.table.values("two_way")
        tables.main.table.columns["two_way"] = Column.of(map(any, zip(outline.undirected, stated, strict=True)))
    periods = _periods(outline.own.get("periods"))
    labels = period_labels(periods, outline.place) if periods else []
    other_names = [(normalize("NFC", name), row) for name, row in (*outline.other_names, *_names_in(nodes)) if name]
    source, sink = (_own_name(name, outline, other_names) for name in (options.source, options.sink))
    options = replace(options, source=source, sink=sink)
    network = build_network(outline.title, tables, options, faults, objects.__getitem__, labels)
    network.closed, network.other_names = True, other_names
    account_for_own(network, outline.own, outline.place, options)
    return network, tables


def _periods(stated: object) -> str | list[str]:
    """The labels, or else the text of a count. GraphML has no lists, so one may come as text, with quoted labels."""
    if not isinstance(stated, str) or not (stated.startswith("[") and stated.endswith("]")):
        return _items(stated, str) or _text(stated)
    return ["".join(match.groups("")).strip() for match in _LABEL.finditer(stated[1:-1]) if match[0]] or stated


def _names_in(nodes: Items) -> list[tuple[str, int]]:
    """What igraph keeps as a node's `name`, and Gephi as its `label`."""
    keys = ("name", "label", "Name", "Label")
    return [(_text(data[key]), row) for row, data in enumerate(nodes.data) for key in keys if key in data]


def _own_name(name: str | None, outline: Outline, other_names: Sequence[tuple[str, int]]) -> str | None:
    """The name in results of the node that an option calls so."""
    if name is None or not {name, typed := normalize("NFC", name)}.isdisjoint(map(str, outline.names)):
        return name
    found = list(dict.fromkeys(str(outline.names[row]) for other, row in other_names if other == typed))
    if len(found) > 1:
        hint = f"name one by its id: {listed(list(map(quoted, found)), 5, 'or')}"
        raise outline.place.refusal(f"several nodes are called {quoted(name)}", hint)
    return found[0] if found else name


def _rows(shape: Shape, items: Items, place: Place, options: ReadOptions, faults: Faults) -> Rows:
    attributes = [name for name in dict.fromkeys(name for row in items.data for name in row) if isinstance(name, str)]
    header = Header(shape, attributes, place, of_graph=True)
    assign_columns(header, options, faults)
    cells = {at: Column.of(_text(row.get(attributes[at])) for row in items.data) for at in header.wanted}
    name = "the edges" if shape == "arcs" else "the nodes"
    rows = Rows(
        header, name, len(items.data), cells, lambda row, at: items.place(row, attributes[at] if attributes else "")
    )
    with_gaps = [
        quoted(attributes[at])
        for at in (*header.positions.values(), *header.synonyms)
        if "" in cells[at].values and any(_MISSING.fullmatch(str(row.get(attributes[at]))) for row in items.data)
    ]
    if with_gaps:
        rows.notes.append(f"NaN under {listed(with_gaps)} in {name} is read as not stated.")
    return read_rows(rows, lambda texts: Dialect(markers=options.unlimited, has_lists=True), faults)


def _text(value: object) -> str:
    """An attribute's value as a table's cell would hold it. It is empty for None and NaN."""
    if items := _items(value, _text):
        return list_text(items)
    # str gives a float's shortest decimal form, also for numpy's narrower floats.
    return "" if value is None or _MISSING.fullmatch(text := str(value)) else text


def _items(value: object, text_of: Callable[[object], str]) -> list[str]:
    """The texts of a list's items; none if the value is no list."""
    is_list = isinstance(value, list | tuple | range) or getattr(value, "ndim", 0) == 1
    return ["" if item is None else text_of(item) for item in value] if is_list and isinstance(value, Iterable) else []


def attribute_names(rows: Rows) -> dict[str, list[str]]:
    """For each key, the attributes that hold it."""
    names = {key: [rows.header.cells[position]] for key, position in rows.header.positions.items()}
    for position, key in rows.header.synonyms.items():
        names[key].append(rows.header.cells[position])
    return names
