"""Says what a map leaves unread in its files: columns, rows that `where` drops, and blocks outside its ranges."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial

from netfix.base.text import counted, listed, quoted
from netfix.formats.grids.blocks import Cover
from netfix.formats.grids.files import GridFile
from netfix.formats.grids.grid import Address, Grid, column_name, range_name
from netfix.formats.grids.layout import KeyLayout
from netfix.formats.grids.unread import Leftover, account_for
from netfix.formats.map.locating import Area
from netfix.formats.options import ReadOptions
from netfix.formats.tables.hunches import COUNT, hunch_about
from netfix.formats.tables.keys import is_number, squeezed
from netfix.formats.tables.unused import looks_like, unused_note
from netfix.formats.tables.vocabulary import is_total, names_a_unit_cost
from netfix.model.network import Network

_TO_IGNORE = "to go without them, add an entry with their range and ignore: true"


@dataclass(eq=False)
class Use:
    """An entry's range, and what it reads there. An ignored range has no layout."""

    area: Area
    layout: KeyLayout | None

    @cached_property
    def rows(self) -> set[int]:
        return set(self.layout.chosen if self.layout else self.area.rows)

    @cached_property
    def columns(self) -> set[int]:
        layout = self.layout
        return {*layout.columns.values(), *layout.spread, *layout.where} if layout else set(self.area.columns)

    @cached_property
    def cover(self) -> Cover:
        """The whole range: what is not read in it is listed."""
        area, layout = self.area, self.layout
        labels = min(layout.columns.values()) if layout and layout.columns else None
        rows = {row: area.grid.at(row, labels) for row in area.rows} if labels and layout and layout.across else {}
        return Cover(
            {*area.rows, area.top or area.extent.top}, frozenset(area.columns), rows, layout.spread if layout else {}
        )

    @property
    def name(self) -> str:
        cells = self.area.extent
        return _block_name(self.area.grid, (cells.top, cells.left), (cells.bottom or 0, cells.right or 0))


def account_for_files(network: Network, files: Iterable[GridFile], uses: Sequence[Use], options: ReadOptions) -> None:
    """Add a note for all that is unread, and a doubt where it looks as if it bears on the answer."""
    leftovers = []
    for file in files:
        for grid in file.grids().values():
            own = [use for use in uses if use.area.grid is grid]
            listed_before: set[tuple[int, int | None]] = set()
            for use in own:
                _unused_columns(network, use, own, options, listed_before)
                _dropped_rows(network, use, own)
            leftovers.append(_leftover(network, file, grid, own))
    account_for(network, leftovers)


def _unread_rows(column: int, rows: Iterable[int], uses: Sequence[Use]) -> list[int]:
    """Those of the rows in which no entry reads the column."""
    return sorted(set(rows).difference(*(use.rows for use in uses if column in use.columns)))


def _unused_columns(
    network: Network, use: Use, uses: Sequence[Use], options: ReadOptions, listed_before: set[tuple[int, int | None]]
) -> None:
    area, unused = use.area, []
    ignored = {area.column(name) for name in area.entry.ignore}
    filled = set[int]().union(*map(area.grid.cells.__getitem__, use.rows)) - use.columns
    read_by_others = (other.columns for other in uses if other is not use and other.rows >= use.rows)
    for column in sorted(filled.intersection(area.columns).difference(*read_by_others)):
        texts = set(map(partial(area.grid.at, column=column), _unread_rows(column, use.rows, uses))) - {""}
        if not texts or (column, area.top) in listed_before:
            continue
        listed_before.add((column, area.top))
        header = area.header(column)
        unused.append(quoted(header) if header else f"the unnamed column {column_name(column)}")
        if column not in ignored and squeezed(header) not in map(squeezed, options.ignore_column):
            _doubt_column(network, use, column, texts)
    if unused:
        network.has_unused_columns = True
        network.notes.append(unused_note(use.name, unused))


def _doubt_column(network: Network, use: Use, column: int, texts: set[str]) -> None:
    assert use.layout
    header, place = use.area.header(column), use.area.place(use.area.top or 0, column)
    to_ignore = f"add ignore: [{quoted(header)}]"
    names_nodes = use.layout.shape == "nodes" or use.layout.across
    if (hunch := hunch_about(header, texts, use.layout.label("upper"))) and hunch.matters(texts):
        hint = hunch.hint if hunch is COUNT else "name it under columns or where"
        network.doubts.append(looks_like(header, hunch.looks_like, place, f"{hint}; to go without it, {to_ignore}"))
        network.left_out.append(header)
    elif names_nodes and names_a_unit_cost(header) and not network.nodes.states("supply_cost"):
        hint = f"read it as supply_cost in a table of nodes, or {to_ignore}"
        network.cost_doubts.append(looks_like(header, "a cost", place, hint))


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


def _row_below(use: Use, covers: Sequence[Cover], is_computed: Callable[[Address], bool]) -> Address | None:
    """A number right below the range, in a column that is read: the table may have outgrown its range."""
    grid, row = use.area.grid, (use.area.extent.bottom or 0) + 1
    if not use.layout or row in grid.commented or any(map(is_total, grid.row(row).values())):
        return None
    # Another entry reads that row, as it does a matrix's margin.
    if any(row in cover.rows and not cover.columns.isdisjoint(use.columns) for cover in covers):
        return None
    cells = [(row, column) for column in sorted(use.columns) if grid.at(row, column)]
    return cells[0] if any(is_number(grid.at(*cell)) and not is_computed(cell) for cell in cells) else None


def _leftover(network: Network, file: GridFile, grid: Grid, uses: Sequence[Use]) -> Leftover:
    """What lies outside the entries' ranges."""
    covers = [use.cover for use in uses if use.layout]
    ignored = [use.cover for use in uses if not use.layout]
    for use in uses:
        if cell := _row_below(use, [*covers, *ignored], partial(file.is_computed, grid)):
            hint = f'if they belong to the table, write range: "{use.area.extent._replace(bottom=None)}"; {_TO_IGNORE}'
            network.doubts.append(use.area.place(*cell).fault("numbers right below the range are not read", hint))
            ignored.append(Cover(range(cell[0], max(grid.cells) + 1), use.cover.columns))

    def is_excused(cell: Address) -> bool:
        return file.is_computed(grid, cell) or any(each.has(cell) for each in ignored)

    return Leftover(
        grid, covers, partial(_block_name, grid), f"read them in an entry of the map; {_TO_IGNORE}", is_excused
    )


def _block_name(grid: Grid, first: Address, last: Address) -> str:
    place = grid.place(*first)
    return f"{place.file}{f':{place.sheet}!' if place.sheet else ' '}{range_name(first, last)}"
