"""Says what a map leaves unread in its files: columns, rows that `where` drops, and blocks outside its ranges."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial

from netfix.base.text import counted, listed, quoted
from netfix.formats.map.files import NamedFile
from netfix.formats.map.locating import Area
from netfix.formats.map.ranges import column_name
from netfix.formats.map.regions import Region, regions_of
from netfix.formats.map.text import Fields
from netfix.formats.options import ReadOptions
from netfix.formats.tables.grid import Grid, is_number
from netfix.formats.tables.keys import is_total, squeezed
from netfix.formats.tables.layout import Layout
from netfix.formats.tables.suspects import suspicion_of
from netfix.model.network import Network


@dataclass(eq=False)
class Use:
    """An entry's range, and what it reads there. An ignored range has no layout."""

    area: Area
    layout: Layout | None

    @cached_property
    def rows(self) -> set[int]:
        return set(self.layout.chosen if self.layout else self.area.rows)

    @cached_property
    def columns(self) -> set[int]:
        layout = self.layout
        return {*layout.columns.values(), *layout.spread, *layout.where} if layout else set(self.area.columns)

    @property
    def name(self) -> str:
        place = self.area.grid.place(1, 1)
        return f"{place.file}:{place.sheet}!{self.area.range}" if place.sheet else f"{place.file}"


def account_for(network: Network, files: Iterable[NamedFile], uses: Sequence[Use], options: ReadOptions) -> None:
    """Add a note for all that is unread, and a doubt where it looks as if it bears on the answer."""
    names, unread = set(map(str, network.names)), []
    # The tables have their names without the prefix.
    for prefix in {prefix for use in uses for prefix in use.area.entry.prefix.values()}:
        names |= {name.removeprefix(prefix) for name in names}
    for file in files:
        for grid in file.grids().values():
            own = [use for use in uses if use.area.grid is grid]
            listed_before: set[tuple[int, int | None]] = set()
            for use in own:
                _unused_columns(network, use, own, options, listed_before)
                _dropped_rows(network, use, own)
                _doubt_totals(network, use)
            cells = _outside(grid, own)
            for region in regions_of(cells):
                unread += _unread_block(network, file, Grid(grid.name, cells, grid.place), region, own, names)
    unread += [f"{use.name}{'' if '!' in use.name else f' {use.area.range}'}" for use in uses if not use.layout]
    if unread:
        network.notes.append(f"Numbers that the map does not read: {listed(unread, 30)}.")


def _unread_rows(column: int, rows: Iterable[int], uses: Sequence[Use]) -> list[int]:
    """Those of the rows in which no entry reads the column."""
    return sorted(set(rows).difference(*(use.rows for use in uses if column in use.columns)))


def _unused_columns(
    network: Network, use: Use, uses: Sequence[Use], options: ReadOptions, listed_before: set[tuple[int, int | None]]
) -> None:
    area, unused = use.area, []
    ignored = {area.column(name) for name in area.entry.ignore}
    for column in (column for column in area.columns if column not in use.columns):
        texts = set(map(partial(area.grid.at, column=column), _unread_rows(column, use.rows, uses))) - {""}
        if not texts or (column, area.top) in listed_before:
            continue
        listed_before.add((column, area.top))
        header = area.header(column)
        unused.append(quoted(header) if header else f"the unnamed column {column_name(column)}")
        is_ignored = column in ignored or squeezed(header) in map(squeezed, options.ignore_column)
        if not is_ignored and (suspicion := suspicion_of(header)) and suspicion.matters(texts):
            message = f"{quoted(header)} looks like {suspicion.looks_like}, and is not used"
            hint = f"name it under columns or where; to go without it, add ignore: [{quoted(header)}]"
            network.doubts.append(area.place(area.top or 0, column).fault(message, hint))
            network.left_out.append(header)
    if unused:
        network.has_unused_columns = True
        network.notes.append(f"Columns of {use.name} that netfix does not use: {listed(unused, 30)}.")


def _dropped_rows(network: Network, use: Use, uses: Sequence[Use]) -> None:
    if not use.layout or len(use.rows) == len(use.area.rows):
        return
    others, grid = [row for row in use.area.rows if row not in use.rows], use.area.grid
    # Without `where`, these are the rows that hold nothing in the columns that are read.
    columns = use.columns - use.layout.where.keys() if use.layout.where else use.area.columns
    dropped = {row for column in columns for row in _unread_rows(column, others, uses) if grid.at(row, column)}
    if dropped:
        seen = (dict.fromkeys(quoted(grid.at(row, column)) for row in sorted(dropped)) for column in use.layout.where)
        values = "; ".join(listed(list(texts)) for texts in seen)
        why = f'by "where", with {values}' if values else "since the columns that are read are empty there"
        network.notes.append(f"{counted(len(dropped), 'row')} of {use.name} left out {why}.")


def _doubt_totals(network: Network, use: Use) -> None:
    if not (layout := use.layout):
        return
    cells = [(layout.chosen[-1], column) for key, column in layout.columns.items() if key in ("from", "to", "period")]
    cells += [(layout.top or 0, max(layout.spread))] if layout.spread else []
    for cell in (cell for cell in cells if is_total(layout.grid.at(*cell))):
        message = f"{quoted(layout.grid.at(*cell))} looks like a total, and is read as a name"
        network.doubts.append(use.area.place(*cell).fault(message, "end the range before it"))


def _outside(grid: Grid, uses: Sequence[Use]) -> dict[int, dict[int, str]]:
    """The cells in no entry's range."""
    cells = dict(grid.cells)
    for row in grid.commented.difference(*(use.area.rows for use in uses)) if isinstance(grid, Fields) else ():
        cells.pop(row, None)
    for area in (use.area for use in uses):
        columns = set(area.columns)
        for row in (row for row in (area.top, *area.rows) if row in cells):
            if cells[row].keys() <= columns:
                del cells[row]
            else:
                cells[row] = {column: text for column, text in cells[row].items() if column not in columns}
    return cells


def _unread_block(
    network: Network, file: NamedFile, rest: Grid, region: Region, uses: Sequence[Use], names: set[str]
) -> list[str]:
    """The block's name, if it holds numbers. One that speaks of the network's nodes or continues a table is doubted."""
    whole = uses[0].area.grid if uses else rest
    numbers = [
        (row, column)
        for row in region.rows
        for column, text in rest.cells[row].items()
        if column in region.columns and is_number(text)
    ]
    if not numbers:
        return []
    place = rest.place(region.rows[0], region.columns[0])
    name = f"{place.file}:{place.sheet}!{region.range}" if place.sheet else f"{place.file} {region.range}"
    typed = {cell for cell in numbers if not file.is_computed(whole, cell)}
    # A row's or a column's label may lie in a range that is read.
    lefts = {_label(whole, row, column, (0, -1)) for row, column in typed if (row, column - 1) not in typed}
    tops = {_label(whole, row, column, (-1, 0)) for row, column in typed if (row - 1, column) not in typed}
    firsts = {rest.at(row, region.columns[0]) for row in region.rows[1:]} if len(region.columns) > 1 else set()
    is_labelled = any(
        2 * len(labels & names) > len(labels)
        for labels in (lefts, tops, firsts if firsts - {""} and len(firsts) > 1 else set())
    )
    continues = any(
        use.layout and (use.area.range.bottom or 0) + 1 == row and column in use.columns
        for use in uses
        for row, column in typed
        if row == region.rows[0]
    )
    is_sum = bool(lefts | tops) and (all(map(is_total, lefts)) or all(map(is_total, tops)))
    if 2 * len(typed) > len(numbers) and (is_labelled or continues) and not is_sum:
        what = "are labelled with the network's nodes" if is_labelled else "continue a table"
        hint = f'read them, or add an entry with range: "{region.range}" and ignore: true'
        network.doubts.append(
            place.fault(f"the numbers in {region.range} {what}, and the map does not read them", hint)
        )
    return [name]


def _label(grid: Grid, row: int, column: int, step: tuple[int, int]) -> str:
    """The first text that is no number, going left or up from a cell until an empty one."""
    while (text := grid.at(row := row + step[0], column := column + step[1])) and is_number(text):
        pass
    return text
