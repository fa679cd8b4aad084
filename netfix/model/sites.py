"""Traces bounds of the circulation back to where the input states them.

A bound is numbered 2 * arc for the arc's lower bound and 2 * arc + 1 for its upper bound.
"""

from collections.abc import Callable, Hashable, Iterable, Iterator
from itertools import repeat
from typing import NamedTuple, TypeAlias, TypeVar

from netfix.base import vectors
from netfix.base.errors import Place
from netfix.base.text import visible
from netfix.base.vectors import Vector
from netfix.model.circulation import Circulation
from netfix.model.results import Site
from netfix.model.table import Table

SIDES = ("lower", "upper")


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
    is_own, count = bounds < 2 * circulation.first_link, circulation.periods
    own, others = bounds[vectors.nonzero(is_own)], bounds[vectors.nonzero(~is_own)] - 2 * circulation.first_link
    arcs = circulation.forward[own // 2] if len(circulation.twins) else own // 2
    links, nodes = circulation.links, circulation.link_owners[others // 2]
    keys = [
        links.values[kind].keys[side]
        for kind, side in zip(links.codes[others // 2].tolist(), (others % 2).tolist(), strict=True)
    ]
    return (
        StatedCells(arcs // count, list(map(SIDES.__getitem__, (own % 2).tolist())), (arcs % count).tolist()),
        StatedCells(nodes // count, keys, (nodes % count).tolist()),
    )


def _merged(circulation: Circulation, bounds: Vector, on_arcs: Iterator[Item], on_nodes: Iterator[Item]) -> list[Item]:
    sources = map((on_nodes, on_arcs).__getitem__, (bounds < 2 * circulation.first_link).tolist())
    return list(map(next, sources))


def addresses(circulation: Circulation, bounds: Vector) -> list[Address]:
    network, (arcs, nodes) = circulation.network, stated_cells(circulation, bounds)
    label = (list[str | None](network.periods) or [None]).__getitem__
    ids = (
        map(network.arcs.labels("id").__getitem__, arcs.rows.tolist()) if "id" in network.arcs.columns else repeat(None)
    )
    numbers, edges = (arcs.rows + 1).tolist(), network.edges(arcs.rows)
    on_arcs = zip(numbers, edges, ids, repeat(None), arcs.keys, repeat(False), map(label, arcs.periods))

    def on_node(node: int, key: str, period: int) -> Address:
        derived = key in SIDES and network.nodes.get(node, key, period) is None
        return None, None, None, network.names[node], key, derived, label(period)

    return _merged(circulation, bounds, on_arcs, map(on_node, nodes.rows.tolist(), nodes.keys, nodes.periods))


def places(circulation: Circulation, bounds: Vector) -> list[Place]:
    def in_table(table: Table, cells: StatedCells) -> Iterator[Place]:
        def place(row: int, key: str, period: int) -> Place:
            if row >= table.size:
                return Place()
            return table.place_in_period(row, key, period) if table.place_in_period else table.place(row, key)

        return map(place, cells.rows.tolist(), cells.keys, cells.periods)

    network, (arcs, nodes) = circulation.network, stated_cells(circulation, bounds)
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
                site.was = -since.was[bound] if circulation.is_negated[bound // 2] else since.was[bound]
    return found


def by_side(bounds: Vector, lowers: Vector, uppers: Vector) -> Vector:
    """For each bound, its arc's item in the one vector or the other."""
    return vectors.where(bounds % 2 == 1, uppers[bounds // 2], lowers[bounds // 2])


def as_stated(circulation: Circulation, arcs: Vector, values: Vector) -> Vector:
    """The values with the file's sign: it may state a demand as a negative supply."""
    return vectors.where(circulation.is_negated[arcs], -values, values)


def arc_name(circulation: Circulation, arc: int) -> str:
    ((number, edge, _, node, _, _, period),) = addresses(circulation, vectors.like(circulation.tails, [2 * arc]))
    name = f"arc {number} ({edge[0]} -> {edge[1]})" if edge else f"node {node}"
    return visible(f"{name} in {period}" if period else name)
