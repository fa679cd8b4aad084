"""Reads a matrix as a table of arcs, and its margins as tables of nodes."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import partial

from netfix.base.errors import Fault, Faults, Place
from netfix.base.text import listed, quoted
from netfix.formats.grids.files import GridFile
from netfix.formats.grids.grid import Address, Region
from netfix.formats.grids.known import DESTINATION
from netfix.formats.grids.layout import KeyLayout
from netfix.formats.grids.matrices import MatrixLayout, View, margin_key
from netfix.formats.options import ReadOptions
from netfix.formats.tables.hints import or_a_map
from netfix.formats.tables.keys import is_number, words_of
from netfix.formats.tables.rows import Rows
from netfix.formats.tables.vocabulary import NO_ARC, NOT_OF_THE_CELLS, titled_as
from netfix.model.network import DEMAND_KEYS, SUPPLY_KEYS
from netfix.model.table import Column, Table

_MEANINGS = {"cost": "costs", "upper": "capacities"}


def _numbers_of(matrix: MatrixLayout) -> Table:
    """The texts of all its numbers, for telling the decimal mark."""
    view, columns = matrix.view, set(range(matrix.columns[0], matrix.last[1] + 1))
    rows = (view.row(row) for row in range(matrix.rows[0], matrix.last[0] + 1))
    texts = sorted(set[str]().union(*(map(own.__getitem__, columns.intersection(own)) for own in rows)))

    def place(at: int, key: str) -> Place:
        return view.place(*next(cell for cell in matrix.filled() if view.at(*cell) == texts[at]))

    return Table(len(texts), {"a cell": Column.of(texts)}, None, place)


def _title_words(matrix: MatrixLayout) -> set[str]:
    """The words in the corner and in the line above it."""
    top, left = matrix.top, matrix.left
    above = [(top, left - 1), (top + 1, left - 1)] if matrix.is_transposed else [(top - 1, left), (top - 1, left + 1)]
    return {word for cell in [(top, left), *above] for word in words_of(matrix.view.at(*cell))}


def _line_doubts(file: GridFile, matrix: MatrixLayout) -> list[Fault]:
    """In text, doubt the lines that look like its rows but are not read."""
    (top, left), (bottom, right) = matrix.corners
    lines = Region(matrix.grid, top, list(matrix.cover.row_names), range(left, right + 1))
    file.trim(lines)
    if bottom + 1 in matrix.grid.breaks and any(map(is_number, matrix.grid.row(bottom + 1).values())):
        message = "the matrix is read only up to this line, since spaces do not show the columns of its cells"
        hint = "write - in each empty cell, or put an empty line before a note"
        lines.doubts.append(matrix.grid.place(bottom + 1, left).fault(message, hint))
    return lines.doubts


def matrix_rows(file: GridFile, matrix: MatrixLayout, options: ReadOptions, faults: Faults) -> list[Rows]:
    """The table of arcs and, if there are margins, that of the supplies and that of the demands."""
    grid = matrix.view
    titled = titled_as(_title_words(matrix))
    doubts = _line_doubts(file, matrix)
    holds_costs = matrix.has_margins or (matrix.is_bare and titled != {"upper"})
    key = options.matrix or ("cost" if holds_costs else "upper")
    # Source 1 and destination 1 of a transportation table are two places.
    shared = set(matrix.sources.values()) & set(matrix.sinks.values()) if matrix.has_margins else set()
    sinks = {column: name + DESTINATION if name in shared else name for column, name in matrix.sinks.items()}
    layouts = [KeyLayout(grid, matrix.top, matrix.rows, {"from": matrix.left}, across="to", cells=key, spread=sinks)]
    if matrix.has_margins:
        layouts += _margins(matrix, sinks, options, faults)
    dialect = file.dialect(_numbers_of(matrix), options)
    arcs, *margins = tables = [layout.read(grid.name, lambda texts: dialect, faults) for layout in layouts]
    for rows, layout in zip(tables, layouts, strict=True):
        rows.is_matrix, rows.address = True, partial(_in_file, grid, layout)
    arcs.header.place = grid.place(matrix.top, matrix.left)
    arcs.doubts += doubts
    if margins:
        arcs.header.margins = [grid.at(matrix.top, matrix.columns.stop), grid.at(matrix.rows.stop, matrix.left)]
    arcs.notes.append(f"The cells of the matrix are read as {_MEANINGS[key]}; --matrix changes that.")
    if matrix.is_transposed:
        arcs.notes.append("The sources of the matrix run across, and its destinations down.")
    if shared:
        arcs.notes.append(
            f"A destination that shares its name with a source is another node: {listed(sorted(shared))}."
        )
    if options.undirected:
        arcs.doubts += counted_twice(layouts[0], grid.place, "leave out --undirected, or empty one half")
    if not options.matrix:
        _doubt_meaning(matrix, arcs, margins, key, titled)
    return tables


def counted_twice(layout: KeyLayout, place: Callable[[int, int], Place], hint: str) -> Iterator[Fault]:
    """Doubt a matrix of two-way arcs that gives some pair of nodes a capacity in both its halves."""
    grid, rows, columns = layout.grid, layout.rows_by_name, layout.columns_by_name
    names = {column: name for name, column in columns.items() if name in rows}

    def is_open(row: int, column: int) -> bool:
        return grid.at(row, column).lower() not in (*layout.no_arc, "0")

    if layout.cells != "upper":
        return
    for name, row in rows.items():
        for column in grid.cells.get(row, ()):
            if name not in columns or column not in names:
                continue
            if names[column] != name and is_open(row, column) and is_open(rows[names[column]], columns[name]):
                message = "both halves of the matrix are read as two-way arcs, so each capacity counts twice"
                yield place(rows[names[column]], columns[name]).fault(message, hint)
                return


def _in_file(view: View, layout: KeyLayout, row: int, position: int) -> Address:
    return view.origin(*layout.address(row, position))


def _margins(matrix: MatrixLayout, sinks: dict[int, str], options: ReadOptions, faults: Faults) -> list[KeyLayout]:
    grid, top, left, bottom, right = matrix.view, matrix.top, matrix.left, matrix.rows.stop, matrix.columns.stop
    cells = [(name, (row, right)) for row, name in matrix.sources.items()]
    for name, cell in (*cells, *((name, (bottom, column)) for column, name in sinks.items())):
        if grid.at(*cell).lower() in NO_ARC:
            message = f"{quoted(name)} has no supply or demand"
            faults.add_at(grid.place(*cell), message, or_a_map("write its amount, or 0"))
    # A margin of supplies is what may be shipped, under whatever name.
    supply = margin_key(grid.at(top, right), SUPPLY_KEYS[1:], options) or "supply_max"
    demand = margin_key(grid.at(bottom, left), DEMAND_KEYS, options) or "demand"
    costs = {"supply_cost": right + 1} if matrix.has_supply_costs else {}
    return [
        KeyLayout(grid, top, matrix.rows, {"node": left, supply: right, **costs}),
        KeyLayout(grid, top, [bottom], {}, across="node", cells=demand, spread=sinks),
    ]


def _doubt_meaning(matrix: MatrixLayout, arcs: Rows, margins: Sequence[Rows], key: str, titled: set[str]) -> None:
    place, hint = arcs.header.place, "say what they are with --matrix cost or --matrix upper"
    if matrix.is_bare and titled != {key}:
        arcs.doubts.append(place.fault(f"nothing says what the cells are; they are read as {_MEANINGS[key]}", hint))
    elif key == "upper" and titled == {"cost"}:
        arcs.doubts.append(place.fault("the title speaks of costs, but the cells are read as capacities", hint))
    elif key == "cost" and titled == {"upper"} and NOT_OF_THE_CELLS.isdisjoint(_title_words(matrix)):
        arcs.doubts.append(place.fault("the title speaks of capacities, but the cells are read as costs", hint))
    elif titled == {"flow"} or (margins and not titled and _meets_demands(arcs, margins[1])):
        doubt_shipments(arcs)


def doubt_shipments(arcs: Rows) -> None:
    """Doubt a matrix whose cells are a plan. Read as costs, they bear on --min-cost alone."""
    message, hint = "the cells look like amounts shipped, but are read as costs", "if they are costs, say --matrix cost"
    if "cost" in arcs.table.columns and not arcs.cost_doubts:
        arcs.cost_doubts.append(arcs.header.place.fault(message, or_a_map(hint)))


def _meets_demands(arcs: Rows, demands: Rows) -> bool:
    """Whether each of several columns adds up to its demand."""
    sums = Counter[object]()
    for sink, amount in zip(arcs.table.values("to"), arcs.table.amounts("cost").tolist(), strict=True):
        sums[sink] += amount if amount and not isinstance(amount, float) else 0  # type: ignore[assignment]
    wanted = zip(demands.table.values("node"), demands.table.values("demand"), strict=True)
    return demands.table.size > 1 and all(sums[sink] == demand for sink, demand in wanted)


def fits_node_tables(arcs: Rows, nodes: Sequence[Rows]) -> bool:
    """Whether node tables bear a bare matrix out, by listing most of its names, some of them down and some across."""
    down, across = (set(arcs.table.labels(key).values) for key in ("from", "to"))
    names = {name for rows in nodes for name in rows.table.labels("node").values}
    return 2 * len(names & (down | across)) > len(down | across) and bool(names & down and names & across)


def turn_if_transposed(arcs: Rows, nodes: Sequence[Rows]) -> None:
    """Let a bare matrix's arcs run from its columns to its rows, if the demands are all among the rows."""
    takers = set()
    for table in (rows.table for rows in nodes):
        rows = [row for key in DEMAND_KEYS for row in table.rows_with(key, lambda amount: amount > 0)]
        rows += table.rows_with("supply", lambda amount: amount < 0)
        takers |= {table.get(row, "node") for row in rows}
    columns, positions = arcs.table.columns, arcs.header.positions
    if takers.isdisjoint(columns["to"].values) and not takers.isdisjoint(columns["from"].values):
        columns["from"], columns["to"] = columns["to"], columns["from"]
        positions["from"], positions["to"] = positions["to"], positions["from"]
        arcs.notes.append("The demands are among the rows of the matrix, so its arcs run from the columns to the rows.")
