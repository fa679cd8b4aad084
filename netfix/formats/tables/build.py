"""Makes one network of an input's tables, whatever format they came from."""

import unicodedata
from bisect import bisect_left
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from netfix.base.errors import Fault, Faults
from netfix.base.text import guard_formula, listed, quoted
from netfix.formats.options import ReadOptions
from netfix.formats.tables.assemble import assemble, assemble_tree
from netfix.formats.tables.doubts import listed_both_ways
from netfix.formats.tables.headers import SIGNED, require_mapped_columns
from netfix.formats.tables.hints import or_a_map
from netfix.formats.tables.joining import Joined, NewRow, Spot, join
from netfix.formats.tables.keys import squeezed, unit_of
from netfix.formats.tables.meaning import keep_supply_reading, open_plants, settle_sign
from netfix.formats.tables.periods import order_doubts, periods_of, stated_order
from netfix.formats.tables.rows import Rows
from netfix.formats.tables.values import spelled
from netfix.formats.tables.vocabulary import is_total, speaks_of_a_total
from netfix.model.network import DEMAND_KEYS, STOCK_KEYS, SUPPLY_KEYS, Edits, Network
from netfix.model.table import Cell, Part, Value

_AMOUNTS = ("lower", "upper", "min_lower", "max_upper", *SUPPLY_KEYS, *DEMAND_KEYS)


class TableEdits(NamedTuple):
    cells: dict[Spot, Value]
    new_rows: dict[NewRow, dict[str, Value]]

    def added(self, rows: Rows) -> tuple[int, list[dict[int, str]]]:
        """The position of the period column, which may be a new last one, and each new row's texts by position."""
        positions = rows.header.positions
        period = positions.get("period", len(rows.header.cells))
        naming = [key for key in ("from", "to", "id", "node") if key in positions]
        texts = []
        for new, values in sorted(self.new_rows.items(), key=lambda item: (item[0].position, item[0].like)):
            row = bisect_left(rows.kept, new.like)
            names = {positions[key]: rows.cells[positions[key]][row].strip() for key in naming}
            texts.append(
                names
                | {period: guard_formula(new.period) if rows.has_guards else new.period}
                | {positions[key]: spelled(key, value, rows.dialect) for key, value in values.items()}
            )
        return period, texts


@dataclass(eq=False)
class Tables:
    """An arc or tree table, and any node tables."""

    main: Rows
    nodes: Sequence[Rows] = ()
    more_arcs: Sequence[Rows] = ()
    # The user has said what every column means, as in a map, so nothing is guessed.
    is_stated: bool = False
    # Filled in as the network is built: the tables joined, and what netfix worked out, as --column would state it.
    joined: dict[Part, Joined] = field(default_factory=dict)
    settled: dict[str, str] = field(default_factory=dict)

    @property
    def arcs(self) -> list[Rows]:
        return [self.main, *self.more_arcs]

    @property
    def all(self) -> list[Rows]:
        return [*self.arcs, *self.nodes]

    def edits(self, edits: Edits) -> dict[Rows, TableEdits]:
        """What to write into each table."""
        found = {rows: TableEdits({}, {}) for rows in self.all}
        for cell, value in self._spelled_out(edits).items():
            for target in self.joined[cell.part].targets(cell.row, cell.key, cell.period):
                if isinstance(target, Spot):
                    found[target.rows].cells[target] = value
                else:
                    found[target.rows].new_rows.setdefault(target, {})[cell.key] = value
        return found

    def _spelled_out(self, edits: Edits) -> Edits:
        """An empty cell in one period's row falls back on the row for all periods. So to clear a value in one period
        it is cleared there too, and written for each period that keeps it."""
        more: dict[Cell, Value] = {}
        for cell, value in edits.items():
            if value is not None or cell.period is None:
                continue
            if (whole := cell._replace(period=None)) not in more:
                joined, more[whole] = self.joined[cell.part], None
                for period in joined.inheriting(cell.row, cell.key):
                    more[cell._replace(period=period)] = joined.table.get(cell.row, cell.key, period)
        return more | dict(edits) if more else edits


def build_network(
    title: str,
    tables: Tables,
    options: ReadOptions,
    faults: Faults,
    objects: Callable[[Hashable], Hashable] | None = None,
    periods: Sequence[str] = (),
    defaults: Mapping[str, Value] | None = None,
) -> Network:
    """Join the tables and validate them.

    `objects` gives the Python object behind a name. A graph or a map may state its `periods` and `defaults` itself.
    """
    main = tables.main
    require_mapped_columns([rows.header for rows in tables.all], options, faults)
    if not (periods := periods or periods_of(tables.all)):
        _pass_over_timeless(tables)
    if not main.header.of_graph:
        _check_tables(tables, periods, faults)
    if main.header.shape == "tree":
        if tables.nodes and not tables.is_stated:
            message = "a tree table holds its own nodes, so it takes no node table"
            raise tables.nodes[0].header.place.refusal(message, or_a_map("move the columns into it"))
        tables.joined["nodes"] = join(tables.all, periods, faults)
        network = assemble_tree(title, tables.joined["nodes"].table, options, faults, defaults, periods)
        network.names = list(map(objects, network.names)) if objects else network.names
    else:
        arcs = tables.joined["arcs"] = join(tables.arcs, periods, faults)
        nodes = tables.joined["nodes"] = join(tables.nodes, periods, faults)
        network = assemble(title, arcs.table, nodes.table, options, faults, defaults, periods, objects)
    if tables.nodes and not main.header.of_graph:
        _refuse_totals_row(network, tables.joined["nodes"].table.size - 1)
    _settle_meanings(network, tables, may_guess=not (options.first_release or tables.is_stated))
    for rows in tables.all:
        _hand_over(rows, network)
    if options.undirected and not (main.header.of_graph or any(rows.is_matrix for rows in tables.arcs)):
        network.doubts += listed_both_ways(network)
    network.doubts += _mixed_units(tables)
    return network


def _check_tables(tables: Tables, periods: Sequence[str], faults: Faults) -> None:
    """Look for empty tables, periods out of order, and node tables that have nothing to do with the arcs."""
    main = tables.main
    if not faults.found and not any(rows.table.size for rows in tables.all):
        faults.add_at(main.header.place, "the table has a header but no rows", "add the rows below the header")
    if not any(rows.table.size for rows in tables.arcs):
        main.doubts.append(main.header.place.fault("the table has no arcs", "add them below the header"))
    if periods:
        main.notes.append(f"The periods are {listed(periods, 13)}, in that order.")
        is_linked = any(rows.table.states(*STOCK_KEYS, "lead") for rows in tables.all)
        if is_linked and not (tables.is_stated or stated_order(tables.all, periods)):
            main.doubts += order_doubts(periods, main.header.place)
    if tables.nodes and (ends := set[str]().union(*(rows.ends() for rows in tables.arcs))):
        for rows in tables.nodes:
            rows.doubts += _unconnected(rows, ends)


def _settle_meanings(network: Network, tables: Tables, may_guess: bool) -> None:
    for rows in tables.nodes:
        if SIGNED in rows.header.positions:
            key = settle_sign(network, rows)
            tables.settled[key] = rows.header.cells[rows.header.positions[key]]
        if may_guess:
            open_plants(network, rows.header, tables.nodes)
    if may_guess:
        for rows in tables.nodes:
            keep_supply_reading(network, rows)


def _hand_over(rows: Rows, network: Network) -> None:
    """Give the network what there is to say of one table."""
    network.read += rows.blocks
    network.notes += rows.notes
    network.doubts += rows.doubts
    network.cost_doubts += rows.cost_doubts
    network.unreadable |= rows.unreadable
    network.left_out += rows.left_out
    network.has_unused_columns |= any(rows.header.cells[position] for position in rows.header.others)


def _pass_over_timeless(tables: Tables) -> None:
    for rows in tables.all:
        for key in (*STOCK_KEYS, "lead"):
            if key not in rows.table.columns:
                continue
            if any(rows.table.stated(key)):
                message = f"{rows.header.label(key)} is not used, since there are no periods"
                rows.doubts.append(rows.header.place.fault(message, "add them, as a column or a graph's attribute"))
                rows.left_out.append(rows.header.cells[rows.header.positions[key]])
            del rows.table.columns[key]


def _unconnected(nodes: Rows, ends: set[str]) -> Iterator[Fault]:
    """Doubt a node table that lists none of the arcs' ends, and a row of totals that is read as a node."""
    names = nodes.table.labels("node")
    if nodes.table.size and ends.isdisjoint(names.values):
        message = f"no arc starts or ends at any node of this table, such as {quoted(names[0])}"
        hint = or_a_map("if another column holds their names, say so with --column node=HEADER")
        yield nodes.table.place(0, "node").fault(message, hint)
    elif totals := names.rows_where(lambda name: name and name not in ends and speaks_of_a_total(name)):
        message = f"{quoted(names[totals[0]])} is read as a node, but looks like a row of totals: no arc names it"
        yield nodes.table.place(totals[0], "node").fault(message, "delete the row")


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
