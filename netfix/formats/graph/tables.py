"""A graph's attributes as tables, whether it came from Python or from a file."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import NamedTuple

from netfix.base.errors import Faults, Place
from netfix.formats.options import ReadOptions
from netfix.formats.tables.build import Tables, build_network
from netfix.formats.tables.headers import Header, Shape, assign_columns
from netfix.formats.tables.model_rules import period_labels
from netfix.formats.tables.rows import Rows, read_rows
from netfix.formats.tables.values import Dialect, list_text
from netfix.model.network import Network
from netfix.model.table import Column


class Items(NamedTuple):
    """The nodes or the edges."""

    data: Sequence[Mapping[str, object]]
    # From an item's position and an attribute.
    place: Callable[[int, str], Place]


class Outline(NamedTuple):
    title: str
    place: Place
    names: Sequence[Hashable]
    # For each edge, the positions of its ends among the names, and whether it has no direction.
    ends: Sequence[tuple[int, int]]
    undirected: Sequence[bool]
    # The graph's attribute of that name.
    periods: object


def graph_network(outline: Outline, nodes: Items, edges: Items, options: ReadOptions) -> tuple[Network, Tables]:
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
    periods = _items(outline.periods) or _text(outline.periods)
    labels = period_labels(periods, outline.place) if periods else []
    network = build_network(outline.title, tables, options, faults, objects.__getitem__, labels)
    network.closed = True
    return network, tables


def _rows(shape: Shape, items: Items, place: Place, options: ReadOptions, faults: Faults) -> Rows:
    attributes = [name for name in dict.fromkeys(name for row in items.data for name in row) if isinstance(name, str)]
    header = Header(shape, attributes, place, of_graph=True)
    assign_columns(header, options, faults)
    cells = {at: Column.of(_text(row.get(attributes[at])) for row in items.data) for at in header.wanted}
    name = "the edges" if shape == "arcs" else "the nodes"
    rows = Rows(
        header, name, len(items.data), cells, lambda row, at: items.place(row, attributes[at] if attributes else "")
    )
    return read_rows(rows, lambda texts: Dialect(markers=options.unlimited, has_lists=True), faults)


def _text(value: object) -> str:
    # str gives a float's shortest decimal form, also for numpy's narrower floats.
    return "" if value is None else list_text(items) if (items := _items(value)) else str(value)


def _items(value: object) -> list[str]:
    is_list = isinstance(value, list | tuple | range) or getattr(value, "ndim", 0) == 1
    return list(map(_text, value)) if is_list and isinstance(value, Iterable) else []


def attribute_names(rows: Rows) -> dict[str, list[str]]:
    """For each key, the attributes that hold it."""
    names = {key: [rows.header.cells[position]] for key, position in rows.header.positions.items()}
    for position, key in rows.header.twins.items():
        names[key].append(rows.header.cells[position])
    return names
