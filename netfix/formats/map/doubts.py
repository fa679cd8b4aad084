"""Signs that a map does not fit its tables, or that its tables do not fit one another."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations

from netfix.base.errors import Fault
from netfix.base.text import counted, listed, quoted
from netfix.formats.grids.grid import Address
from netfix.formats.grids.layout import KeyLayout
from netfix.formats.grids.matrix_tables import counted_twice
from netfix.formats.map.unread import Use
from netfix.formats.tables.keys import NAME_KEYS, is_number
from netfix.formats.tables.rows import Rows
from netfix.formats.tables.vocabulary import is_total
from netfix.model.network import Network
from netfix.model.table import Table


def doubt_layouts(network: Network, uses: Sequence[Use]) -> None:
    for use in uses:
        if layout := use.layout:
            network.doubts += (*_totals(use, layout), *_data_as_header(network, use, layout))
            if {layout.across, layout.numbered, *layout.columns} - {None} == {"from", "to"} and layout.across:
                _doubt_matrix(network, use, layout)


def _totals(use: Use, layout: KeyLayout) -> Iterator[Fault]:
    cells = [(layout.chosen[-1], column) for key, column in layout.columns.items() if key in ("from", "to", "period")]
    cells += [(layout.top or 0, max(layout.spread))] if layout.spread else []
    for cell in cells:
        if is_total(layout.grid.at(*cell)):
            message = f"{quoted(layout.grid.at(*cell))} looks like a total, and is read as a name"
            yield use.area.place(*cell).fault(message, "end the range before it")


def _data_as_header(network: Network, use: Use, layout: KeyLayout) -> Iterator[Fault]:
    """Columns that are named by position do not show whether the first row is a header."""
    area, names = use.area, use.area.entry.columns.values()
    if area.entry.header is not None or not names or not all(name.is_position for name in names):
        return
    headers = {key: area.header(column) for key, column in layout.columns.items()}
    labels = [header for key, header in headers.items() if key in NAME_KEYS]
    has_number = any(is_number(header) for key, header in headers.items() if key not in NAME_KEYS)
    if all(labels) and (has_number or not set(map(str, network.names)).isdisjoint(labels)):
        message = "the first row looks like data, and is read as the header"
        hint = "add header: false, or header: true if it is one"
        yield area.place(area.extent.top, area.extent.left).fault(message, hint)


def _doubt_matrix(network: Network, use: Use, layout: KeyLayout) -> None:
    grid, down, labels = layout.grid, layout.down, layout.row_names
    rows, columns = layout.rows_by_name, layout.columns_by_name

    def is_filled(cell: Address) -> bool:
        return grid.at(*cell).lower() not in layout.no_arc

    if len(rows) < len(labels):
        name = Counter(labels.values()).most_common(1)[0][0]
        place = use.area.place(max(row for row in labels if labels[row] == name), layout.columns[down])
        message = f"{quoted(name)} has several rows, which are read as parallel arcs"
        network.doubts.append(place.fault(message, "rename one, or choose rows with where"))
    if layout.fixed.get("two_way") or network.reading.get("undirected"):
        setting = "two_way" if layout.fixed.get("two_way") else "--undirected"
        network.doubts += counted_twice(layout, use.area.place, f"leave out {setting}, or empty one half")
    if layout.cells in ("upper", "cost"):
        arcs = zip(network.edges(), network.arcs.values(layout.cells), network.arcs.values("upper"), strict=True)
        ends = (
            map(str, edge if down == "from" else edge[::-1]) for edge, own, upper in arcs if own is None and upper != 0
        )
        found = ((rows[row], columns[column]) for row, column in ends if row in rows and column in columns)
        _doubt_gaps(network, use, layout, [cell for cell in found if not is_filled(cell)])


def _doubt_gaps(network: Network, use: Use, layout: KeyLayout, gaps: Sequence[Address]) -> None:
    """A gap in one matrix closes no arc that another table has."""
    if not gaps:
        return
    cell = next((cell for cell in gaps if layout.grid.at(*cell)), gaps[0])
    mark = layout.grid.at(*cell)
    if layout.cells == "cost":
        message = f"{quoted(mark) if mark else 'the cell'} gives no cost, but another table has the arc, so it is free"
        network.doubts.append(use.area.place(*cell).fault(message, "write its cost, or give it an upper of 0"))
    elif mark:
        message = f"{quoted(mark)} gives no capacity, but another table has the arc, so it is unlimited"
        hint = f"write 0 to close it, or add unlimited: {quoted(mark)}"
        network.doubts.append(use.area.place(*cell).fault(message, hint))
    else:
        network.notes.append(f"Unlimited, since their cells in {use.name} are empty: {counted(len(gaps), 'arc')}.")


def turned_tables(tables: Mapping[Rows, Table]) -> Iterator[Fault]:
    """Doubt two tables that would complete each other's arcs, if one of them ran the other way."""
    keys = {
        rows: set(table.columns).difference(NAME_KEYS) for rows, table in tables.items() if rows.header.shape == "arcs"
    }
    complementary = [pair for pair in combinations(keys, 2) if keys[pair[0]].isdisjoint(keys[pair[1]])]
    ends = {
        rows: set(zip(tables[rows].values("from"), tables[rows].values("to"), strict=True))
        for rows in {rows for pair in complementary for rows in pair}
    }
    for first, second in complementary:
        turned = sum(pair[::-1] in ends[first] for pair in ends[second])
        if 2 * turned > min(len(ends[first]), len(ends[second])) and ends[first].isdisjoint(ends[second]):
            message = f"these arcs run against those at {first.header.place}, so the two tables are not joined"
            yield second.header.place.fault(message, "if they are the same arcs, swap from and to in one entry")


def unmatched_periods(tables: Sequence[Rows], periods: Sequence[str]) -> Iterator[Fault]:
    """Doubt periods that no one table and no one key spans: the tables may call them differently."""
    own = {rows: set(rows.table.labels("period").values) for rows in tables if "period" in rows.table.columns}
    by_key = defaultdict[str, set[str | None]](set)
    for rows, labels in own.items():
        for key in set(rows.table.columns).difference(NAME_KEYS):
            by_key[key] |= labels
    if not own or any(labels.issuperset(periods) for labels in (*own.values(), *by_key.values())):
        return
    longest = max(own, key=lambda rows: len(own[rows]))
    missing = [period for period in periods if period not in own[longest]]
    other = next(rows for rows in own if missing[0] in own[rows])
    named = listed([quoted(period) for period in missing if period in own[other]], 3)
    message = f"the table at {longest.header.place} has other periods than {named}"
    yield other.header.place.fault(message, "name the periods alike in all tables, or list them under periods")
