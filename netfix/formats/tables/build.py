"""Makes one network of an input's tables, whatever format they came from."""

import unicodedata
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field

from netfix.base.errors import Fault, Faults
from netfix.base.text import listed, quoted
from netfix.formats.options import ReadOptions
from netfix.formats.tables.assemble import assemble, assemble_tree
from netfix.formats.tables.headers import SIGNED, require_mapped_columns
from netfix.formats.tables.joining import Joined, Spot, join
from netfix.formats.tables.keys import is_total, squeezed, unit_of
from netfix.formats.tables.meaning import open_plants, settle_sign
from netfix.formats.tables.rows import Rows
from netfix.model.network import DEMAND_KEYS, SUPPLY_KEYS, Network
from netfix.model.table import Cell, Part

_AMOUNTS = ("lower", "upper", "min_lower", "max_upper", *SUPPLY_KEYS, *DEMAND_KEYS)


@dataclass(eq=False)
class Tables:
    """An arc or tree table, and any node tables."""

    main: Rows
    nodes: Sequence[Rows] = ()
    # Filled in as the network is built: the tables joined, and what netfix worked out, as --column would state it.
    joined: dict[Part, Joined] = field(default_factory=dict)
    settled: dict[str, str] = field(default_factory=dict)

    @property
    def all(self) -> list[Rows]:
        return [self.main, *self.nodes]

    def find(self, cell: Cell) -> list[Spot]:
        """Where the input states a cell of the network."""
        return self.joined[cell.part].spots(cell.row, cell.key)


def build_network(
    title: str,
    tables: Tables,
    options: ReadOptions,
    faults: Faults,
    objects: Callable[[Hashable], Hashable] | None = None,
) -> Network:
    """`objects` gives the Python object behind a name."""
    main, headers = tables.main, [rows.header for rows in tables.nodes]
    require_mapped_columns([main.header, *headers], options, faults)
    if not main.header.of_graph and not faults.found and not any(rows.table.size for rows in tables.all):
        faults.add_at(main.header.place, "the table has a header but no rows", "add the rows below the header")
    if main.header.shape == "tree":
        if headers:
            raise headers[0].place.refusal(
                "a tree table holds its own nodes, so it takes no node table", "move the columns into it"
            )
        tables.joined["nodes"] = join([main], faults)
        network = assemble_tree(title, tables.joined["nodes"].table, options, faults)
        network.names = list(map(objects, network.names)) if objects else network.names
    else:
        arcs, nodes = tables.joined["arcs"], tables.joined["nodes"] = join([main], faults), join(tables.nodes, faults)
        network = assemble(title, arcs.table, nodes.table, options, faults, objects=objects)
    if headers and not main.header.of_graph:
        _refuse_totals_row(network, tables.joined["nodes"].table.size - 1)
    for rows in tables.nodes:
        if SIGNED in rows.header.positions:
            key = settle_sign(network, rows)
            tables.settled[key] = rows.header.cells[rows.header.positions[key]]
        if not options.first_release:
            open_plants(network, rows.header)
    for rows in tables.all:
        network.notes += rows.notes
        network.doubts += rows.doubts
        network.unreadable |= rows.unreadable
        network.left_out += rows.left_out
        network.has_unused_columns |= any(rows.header.cells[position] for position in rows.header.others)
    network.doubts += _mixed_units(tables)
    return network


def _refuse_totals_row(network: Network, last: int) -> None:
    if last < 0 or not is_total(str(network.names[last])):
        return
    if not ((network.tails == last) | (network.heads == last)).any():
        message = f"{quoted(network.names[last])} looks like a row of totals: no arc names it"
        raise network.nodes.place(last, "node").refusal(message, "delete the row, or start it with #")


def _mixed_units(tables: Tables) -> list[Fault]:
    examples: dict[str, str] = {}
    for header in (rows.header for rows in tables.all):
        for cell in (header.cells[position] for key, position in header.positions.items() if key in _AMOUNTS):
            if unit := unit_of(cell):
                examples.setdefault(squeezed(unicodedata.normalize("NFKC", unit)).replace("^", ""), quoted(cell))
    if len(examples) < 2:
        return []
    message = f"{listed(list(examples.values()))} give different units"
    return [tables.main.header.place.fault(message, "netfix converts none, so state all amounts in one unit")]
