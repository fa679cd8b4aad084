"""Settles what a node table means where only the arcs can tell."""

from collections.abc import Sequence
from dataclasses import replace

from netfix.base import vectors
from netfix.base.text import listed, quoted
from netfix.base.vectors import Vector
from netfix.formats.tables.headers import SIGNED, Header
from netfix.formats.tables.keys import bare, words_of
from netfix.formats.tables.rows import Rows
from netfix.formats.tables.vocabulary import speaks_of_making
from netfix.model.network import DEMAND_KEYS, SUPPLY_KEYS, Network, OtherReading
from netfix.model.table import Column, Table


def directions(network: Network) -> tuple[Vector, Vector]:
    """The tails and heads of every way in which flow can run."""
    back = vectors.like(network.tails, network.arcs.rows_with("lower", lambda lower: lower < 0))
    tails, heads = network.directions()
    return vectors.concat([tails, network.heads[back]]), vectors.concat([heads, network.tails[back]])


def settle_sign(network: Network, rows: Rows) -> str:
    """Read the signed column as `supply` or as `demand`, whichever lets every source send and every sink receive."""
    above = network.nodes.rows_with(SIGNED, lambda amount: amount > 0)
    below = network.nodes.rows_with(SIGNED, lambda amount: amount < 0)
    tails, heads = (ends.tolist() for ends in directions(network))

    def can_flow(sources: list[int], sinks: list[int]) -> bool:
        fed = vectors.reachable(len(network.names), zip(tails, heads, strict=True), sources)
        drained = vectors.reachable(len(network.names), zip(heads, tails, strict=True), sinks)
        return all(fed[sink] for sink in sinks) and all(drained[source] for source in sources)

    as_supply, as_demand = can_flow(above, below), can_flow(below, above)
    header, label = rows.header, rows.header.label(SIGNED)
    has_other_amounts = SIGNED not in network.nodes.columns or network.nodes.states("supply", "demand")
    if has_other_amounts or (as_supply == as_demand and (above or below)):
        raise header.place.refusal(
            f"{label} is signed, and the arcs do not show which sign is a supply",
            f"use --column supply={label} if it is the positive one, or --column demand={label} if the negative",
        )
    key = "supply" if as_supply else "demand"
    network.nodes.columns[key], header.positions[key] = network.nodes.columns.pop(SIGNED), header.positions.pop(SIGNED)
    if SIGNED in rows.table.columns:
        rows.table.columns[key] = rows.table.columns.pop(SIGNED)
    opposite = "demand" if as_supply else "supply"
    network.notes.append(
        f"{label} is read as a {key} where it is positive and a {opposite} where it is negative, "
        "since only then can every source send and every sink receive."
    )
    return key


def _has_a_capacity(header: Header) -> bool:
    """Whether the table has an upper bound under a looser name. netfix's own word only ever means throughput."""
    return "upper" in header.positions and bare(header.cells[header.positions["upper"]]) != "upper"


def open_plants(network: Network, header: Header, tables: Sequence[Rows]) -> None:
    """In a network with demands but no supply, make a source of each node with a capacity that nothing enters."""
    nodes = network.nodes
    if not _has_a_capacity(header):
        return
    demands = [value for key in DEMAND_KEYS for value in nodes.stated(key) if value]
    if not demands or min(demands) < 0 or any(any(nodes.stated(key)) for key in SUPPLY_KEYS):
        return
    entered = vectors.mask(directions(network)[1], len(network.names))
    able = {
        row
        for row in nodes.columns["upper"].rows_where(lambda upper: upper is not None)
        if all(nodes.get(row, key) is None for key in SUPPLY_KEYS)
    }
    if plants := {row for row in able if not entered[row]}:
        network.nodes = _with_sources(nodes, plants)
        network.notes.append(
            f"No supply is stated, so each node that nothing enters is a source of up to its {header.label('upper')}: "
            f"{listed([network.names[row] for row in sorted(plants)], 8)}."
        )
        if unsure := _possible_depots(network, plants, able - plants, tables):
            message = f"{_named(network, unsure)} is read as a source, but may be a depot that no arc leads into"
            hint = "add the missing arc, or state the sources' amounts as supply_max"
            doubt = nodes.place(min(unsure), "upper").fault(f"{message}, and the verdict depends on it", hint)
            network.other_readings.append(OtherReading(_with_sources(nodes, plants - unsure), doubt))


def keep_supply_reading(network: Network, rows: Rows) -> None:
    """Keep the reading in which capacities that were taken for throughput are supplies, where that is plausible."""
    nodes, header = network.nodes, rows.header
    if not _has_a_capacity(header) or not any(any(nodes.stated(key)) for key in DEMAND_KEYS):
        return
    own = _nodes_of(network, rows)
    bounded = {
        row
        for row in nodes.rows_with("upper", lambda upper: True)
        if row in own
        and not any(nodes.get(row, key) is not None for key in SUPPLY_KEYS)
        and not any(nodes.get(row, key) for key in DEMAND_KEYS)
    }
    labels = (header.cells[header.positions[key]] for key in ("upper", "node") if key in header.positions)
    makes = any(map(speaks_of_making, labels))
    if not makes and nodes.states(*SUPPLY_KEYS):
        # Throughput makes no sense where nothing can come in.
        entered = vectors.mask(directions(network)[1], len(network.names))
        bounded = {row for row in bounded if not entered[row]}
    if bounded:
        label = header.label("upper")
        message = f"{label} is read as a bound on throughput at {_named(network, bounded)}, but may be a supply"
        hint = f"say which with --column supply_max={label}, or head it upper"
        doubt = nodes.place(min(bounded), "upper").fault(f"{message}, and the verdict depends on it", hint)
        network.other_readings.append(OtherReading(_as_supplies(nodes, bounded), doubt))


def _nodes_of(network: Network, rows: Rows) -> set[int]:
    """The nodes that one table lists. A table that was not joined has handed its names over to the network."""
    if "node" not in rows.table.columns:
        return set(range(network.nodes.size))
    names = set(rows.table.values("node"))
    return {node for node, name in enumerate(network.names) if str(name) in names}


def _with_sources(nodes: Table, sources: set[int]) -> Table:
    """The table in which these nodes may supply any amount. Their bound on throughput then limits it."""
    least = nodes.values("supply_min")
    column = Column.of(0 if row in sources else least[row] for row in range(nodes.size))
    return replace(nodes, columns={**nodes.columns, "supply_min": column})


def _as_supplies(nodes: Table, sources: set[int]) -> Table:
    """The table in which the capacities of these nodes limit their own supply, and not what passes through."""
    uppers, most = nodes.values("upper"), nodes.values("supply_max")
    for row in sources:
        most[row], uppers[row] = uppers[row], None
    return replace(nodes, columns={**nodes.columns, "upper": Column.of(uppers), "supply_max": Column.of(most)})


def _possible_depots(network: Network, plants: set[int], depots: set[int], tables: Sequence[Rows]) -> set[int]:
    """The plants that may be depots. They share a table with depots, and are named like them or placed like them."""
    names = list(map(str, network.names))
    peers = {node for own in (_nodes_of(network, rows) for rows in tables) if own & depots for node in own}
    arcs = list(zip(network.tails.tolist(), network.heads.tolist(), strict=True))
    feeding = {tail for tail, head in arcs if tail in plants and head in depots}
    is_tiered = all(head in depots for tail, head in arcs if tail in feeding)

    def stem(node: int) -> str:
        return "".join(words_of(names[node])[:1])

    of_depots, unsure = set(map(stem, depots)), set()
    of_plants = set(map(stem, feeding)) - of_depots
    for node in plants & peers:
        if stem(node) in of_plants:
            continue
        if (is_tiered and node not in feeding) or (of_plants and stem(node) in of_depots):
            unsure.add(node)
    return unsure


def _named(network: Network, rows: set[int]) -> str:
    return listed([quoted(network.names[row]) for row in sorted(rows)], 3, "or")
