"""Traces bounds of the circulation back to where the input states them."""

from collections.abc import Callable, Hashable, Iterable, Iterator
from itertools import repeat
from typing import NamedTuple, TypeAlias, TypeVar

from netfix.base import vectors
from netfix.base.bounds import UPPER, lower_of, owner_of, side_of
from netfix.base.errors import Place
from netfix.base.text import visible
from netfix.base.vectors import Vector
from netfix.model.circulation import Circulation
from netfix.model.results import Site
from netfix.model.table import Table

SIDE_KEYS = ("lower", "upper")


# The fields of a `Site` that say which bound it is: arc, edge, id, node, bound, derived and period.
Address: TypeAlias = tuple[int | None, tuple[Hashable, ...] | None, str | None, Hashable, str, bool, str | None]
Item = TypeVar("Item")
AnySite = TypeVar("AnySite", bound=Site)


class StatedCells(NamedTuple):
    """Bounds as cells of one table."""

    rows: Vector
    keys: list[str]
    periods: list[int]


def stated_cells(circulation: Circulation, bounds: Vector) -> tuple[StatedCells, StatedCells]:
    """Those on the network's arcs, and those on its nodes. A twin counts as the arc that it runs against."""
    first_on_node = lower_of(circulation.first_link)
    is_own = bounds < first_on_node
    own = bounds[vectors.nonzero(is_own)]
    arcs = circulation.forward[owner_of(own)] if len(circulation.twins) else owner_of(own)
    arc_keys = list(map(SIDE_KEYS.__getitem__, side_of(own).tolist()))
    others = bounds[vectors.nonzero(~is_own)] - first_on_node
    links = owner_of(others)
    kinds, sides = circulation.links.codes[links].tolist(), side_of(others).tolist()
    node_keys = [circulation.links.values[kind].keys[side] for kind, side in zip(kinds, sides, strict=True)]
    nodes = circulation.link_owners[links]
    count = circulation.periods
    return (
        StatedCells(arcs // count, arc_keys, (arcs % count).tolist()),
        StatedCells(nodes // count, node_keys, (nodes % count).tolist()),
    )


def _merged(circulation: Circulation, bounds: Vector, on_arcs: Iterator[Item], on_nodes: Iterator[Item]) -> list[Item]:
    sources = map((on_nodes, on_arcs).__getitem__, (bounds < lower_of(circulation.first_link)).tolist())
    return list(map(next, sources))


def addresses(circulation: Circulation, bounds: Vector) -> list[Address]:
    network = circulation.network
    arcs, nodes = stated_cells(circulation, bounds)
    label = (list[str | None](network.periods) or [None]).__getitem__
    ids = (
        map(network.arcs.labels("id").__getitem__, arcs.rows.tolist()) if "id" in network.arcs.columns else repeat(None)
    )
    numbers, edges = (arcs.rows + 1).tolist(), network.edges(arcs.rows)
    on_arcs = zip(numbers, edges, ids, repeat(None), arcs.keys, repeat(False), map(label, arcs.periods))

    def on_node(node: int, key: str, period: int) -> Address:
        derived = key in SIDE_KEYS and network.nodes.get(node, key, period) is None
        return None, None, None, network.names[node], key, derived, label(period)

    return _merged(circulation, bounds, on_arcs, map(on_node, nodes.rows.tolist(), nodes.keys, nodes.periods))


def places(circulation: Circulation, bounds: Vector) -> list[Place]:
    def in_table(table: Table, cells: StatedCells) -> Iterator[Place]:
        def place(row: int, key: str, period: int) -> Place:
            if row >= table.size:
                return Place()
            return table.place_in_period(row, key, period) if table.place_in_period else table.place(row, key)

        return map(place, cells.rows.tolist(), cells.keys, cells.periods)

    network = circulation.network
    arcs, nodes = stated_cells(circulation, bounds)
    return _merged(circulation, bounds, in_table(network.arcs, arcs), in_table(network.nodes, nodes))


def sites(
    make: Callable[..., AnySite], circulation: Circulation, bounds: Vector, *fields: Iterable[object]
) -> list[AnySite]:
    """Some bounds, each with its own further fields."""
    if not len(bounds):
        return []
    *located, _ = zip(*places(circulation, bounds), strict=True)
    found = list(map(make, *zip(*addresses(circulation, bounds), strict=True), *located, *fields))
    if since := circulation.since:
        for site, bound in zip(found, bounds.tolist(), strict=True):
            if bound in since.was:
                site.was = -since.was[bound] if circulation.is_negated[owner_of(bound)] else since.was[bound]
    return found


def by_side(bounds: Vector, lowers: Vector, uppers: Vector) -> Vector:
    """For each bound, its arc's item in the one vector or the other."""
    arcs = owner_of(bounds)
    return vectors.where(side_of(bounds) == UPPER, uppers[arcs], lowers[arcs])


def as_stated(circulation: Circulation, arcs: Vector, values: Vector) -> Vector:
    """The values with the file's sign: it may state a demand as a negative supply."""
    return vectors.where(circulation.is_negated[arcs], -values, values)


def arc_name(circulation: Circulation, arc: int) -> str:
    (address,) = addresses(circulation, vectors.like(circulation.tails, [lower_of(arc)]))
    number, edge, _, node, _, _, period = address
    name = f"arc {number} ({edge[0]} -> {edge[1]})" if edge else f"node {node}"
    return visible(f"{name} in {period}" if period else name)
