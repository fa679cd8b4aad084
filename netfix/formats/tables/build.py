"""Makes one network of an input's tables, whatever format they came from."""

import unicodedata
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field

from netfix.base.errors import Fault, Faults
from netfix.base.text import listed, quoted
from netfix.formats.options import ReadOptions
from netfix.formats.tables.assemble import assemble, assemble_tree
from netfix.formats.tables.headers import SIGNED, require_mapped_columns
from netfix.formats.tables.keys import squeezed, unit_of
from netfix.formats.tables.meaning import open_plants, settle_sign
from netfix.formats.tables.rows import Rows
from netfix.model.network import DEMAND_KEYS, SUPPLY_KEYS, Network
from netfix.model.table import Cell, Table

_TOTALS = ("total", "totals", "grandtotal", "sum", "summe", "итого", "всего")
_AMOUNTS = ("lower", "upper", "min_lower", "max_upper", *SUPPLY_KEYS, *DEMAND_KEYS)


@dataclass(eq=False)
class Tables:
    """An arc or tree table, and the node table if there is one."""

    main: Rows
    nodes: Rows | None = None
    # What netfix worked out for itself, as --column would state it.
    settled: dict[str, str] = field(default_factory=dict)

    @property
    def all(self) -> list[Rows]:
        return [rows for rows in (self.main, self.nodes) if rows]

    def find(self, cell: Cell) -> tuple[Rows, int, int]:
        """The table, row and position that state a cell of the network."""
        rows = self.nodes if cell.part == "nodes" and self.nodes else self.main
        return rows, rows.kept[cell.row], rows.header.positions[cell.key]


def build_network(
    title: str, tables: Tables, options: ReadOptions, faults: Faults, names: Sequence[Hashable] | None = None
) -> Network:
    """`names` replace those of the node table, for a graph whose nodes are not text."""
    main, nodes = tables.main, tables.nodes
    require_mapped_columns([rows.header for rows in tables.all], options, faults)
    if not main.header.of_graph and not faults.found and not any(rows.table.size for rows in tables.all):
        faults.add_at(main.header.place, "the table has a header but no rows", "add the rows below the header")
    if main.header.shape == "tree":
        network = assemble_tree(title, main.table, options, faults)
    else:
        network = assemble(title, main.table, nodes.table if nodes else Table(), options, faults)
    if names is not None:
        network.names = list(names)
    if nodes and not nodes.header.of_graph:
        _refuse_totals_row(network)
    if nodes and SIGNED in nodes.header.positions:
        header = nodes.header.cells[nodes.header.positions[SIGNED]]
        tables.settled[settle_sign(network, nodes.header)] = header
    if nodes and not options.first_release:
        open_plants(network, nodes.header)
    for rows in tables.all:
        network.notes += rows.notes
        network.doubts += rows.doubts
        network.unreadable |= rows.unreadable
        network.left_out += rows.left_out
        network.has_unused_columns |= any(rows.header.cells[position] for position in rows.header.others)
    network.doubts += _mixed_units(tables)
    return network


def _refuse_totals_row(network: Network) -> None:
    last = network.nodes.size - 1
    if last < 0 or squeezed(str(network.names[last])).rstrip(":") not in _TOTALS:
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
