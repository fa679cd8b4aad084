"""Settles what a node table means where only the arcs can tell."""

from netfix.base import vectors
from netfix.base.text import listed
from netfix.base.vectors import Vector
from netfix.formats.tables.headers import SIGNED, Header
from netfix.formats.tables.keys import bare
from netfix.formats.tables.rows import Rows
from netfix.model.network import DEMAND_KEYS, SUPPLY_KEYS, Network
from netfix.model.table import Column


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
    has_rival = SIGNED not in network.nodes.columns or network.nodes.states("supply", "demand")
    if has_rival or (as_supply == as_demand and (above or below)):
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


def open_plants(network: Network, header: Header) -> None:
    """In a network with demands but no supply, a node with a capacity that nothing enters is a source."""
    nodes = network.nodes
    # netfix's own word for a bound on throughput means just that.
    if "upper" not in header.positions or bare(header.cells[header.positions["upper"]]) == "upper":
        return
    demands = [value for key in DEMAND_KEYS for value in nodes.stated(key) if value]
    if not demands or min(demands) < 0 or any(any(nodes.stated(key)) for key in SUPPLY_KEYS):
        return
    entered = vectors.mask(directions(network)[1], len(network.names))
    plants = {
        row
        for row in nodes.columns["upper"].rows_where(lambda upper: upper is not None)
        if not entered[row] and all(nodes.get(row, key) is None for key in SUPPLY_KEYS)
    }
    if plants:
        least = nodes.values("supply_min")
        nodes.columns["supply_min"] = Column.of(0 if row in plants else least[row] for row in range(nodes.size))
        network.notes.append(
            f"No supply is stated, so each node that nothing enters is a source of up to its {header.label('upper')}: "
            f"{listed([network.names[row] for row in sorted(plants)], 8)}."
        )
