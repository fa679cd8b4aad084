"""Finds in a grid the rows and columns that a map's entry speaks of."""

import re
from dataclasses import dataclass

from netfix.base.errors import Fault, Faults, Place
from netfix.base.text import counted, listed, quoted, unguard_formula
from netfix.formats.grids.files import GridFile
from netfix.formats.grids.grid import Extent, Grid, Region, column_name
from netfix.formats.grids.layout import KeyLayout, comparable
from netfix.formats.map.entries import ColumnName, Entry
from netfix.formats.tables.hints import or_a_map
from netfix.formats.tables.keys import squeezed
from netfix.formats.tables.vocabulary import NO_ARC

_COLUMN_OPTION = re.compile(r"--column (\w+)=(HEADER)")


class MappedPlace(Place):
    """A cell of a table that a map reads. Faults at it also name the map's line, and give the remedy in its terms."""

    detail = ""

    def fault(self, message: str, hint: str) -> Fault:
        hint = _COLUMN_OPTION.sub(r"columns: {\1: \2}", hint.removesuffix(or_a_map("")))
        return super().fault(f"{message} ({self.detail})", hint)


@dataclass(eq=False)
class Area(Region):
    """The cells of an entry's range."""

    entry: Entry

    def place(self, row: int, column: int) -> Place:
        place = MappedPlace(*self.grid.place(row, column))
        cell = "" if place.cell else f"cell {column_name(column)}{row}, "
        place.detail = f"{cell}read by {self.entry.place}"
        return place

    def column(self, name: ColumnName) -> int:
        """The column that a map names.

        A bare number within the range's width is a position. Anything else is a header.
        """
        is_position = name.is_position
        if is_position and 0 < int(name.text) <= len(self.columns):
            return self.columns[int(name.text) - 1]
        exact = [column for column in self.columns if self.top and self.header(column) == name.text.strip()]
        found = exact or [
            each for each in self.columns if self.top and squeezed(self.header(each)) == squeezed(name.text)
        ]
        if len(found) == 1:
            return found[0]
        where = f"{self.described} has"
        if found:
            positions = listed([column - self.columns[0] + 1 for column in found], 9, "or")
            raise name.place.refusal(f"{where} several columns {quoted(name.text)}", f"give its position: {positions}")
        headers = listed([quoted(header) for header in map(self.header, self.columns) if header], 20)
        hint = f"its headers are {headers}" if headers else "it has no header, so give positions"
        if is_position:
            hint = f"it has {counted(len(self.columns), 'column')}, counted from 1"
        raise name.place.refusal(f"{where} no column {name.text if is_position else quoted(name.text)}", hint)

    @property
    def described(self) -> str:
        return f"the table at {self.grid.place(self.extent.top, self.extent.left)} ({self.extent})"


def area_of(entry: Entry, file: GridFile, faults: Faults) -> Area:
    """The cells of an entry. Without a range, a table starts in column A at the first row that holds something."""
    grid, limits = _grid_of(entry, file), entry.range or Extent()
    rows = [row for row in grid.cells if limits.top <= row <= (limits.bottom or row)]
    if limits.right:
        inside = set(range(limits.left, limits.right + 1))
        rows = [row for row in rows if not inside.isdisjoint(grid.cells[row])]
    if not rows:
        what = f"the range {limits}" if entry.range else "the table"
        raise entry.place.refusal(f"{what} of {quoted(grid.name, 200)} is empty", "correct the range or the sheet")
    right = limits.right or max(map(max, map(grid.cells.__getitem__, rows)))
    area = Area(grid, None, rows, range(limits.left, right + 1), entry)
    if entry.is_ignored:
        return area
    _take_header(area)
    file.trim(area)
    file.check_widths(area, faults, is_matrix=bool(entry.across))
    faults.raise_any()
    if entry.numbered:
        _require_no_empty_row(area, limits.top)
    return area


def _grid_of(entry: Entry, file: GridFile) -> Grid:
    grids, name = file.grids(), quoted(entry.file, 200)
    if None in grids:
        if entry.sheet is not None:
            raise entry.place.refusal(f"{name} is text, and has no sheets", "remove the sheet")
        return grids[None]
    if entry.sheet is None:
        found = [grid for grid in grids.values() if grid.cells] or list(grids.values())[:1]
        message = f"{name} has several sheets, and the map names none"
    else:
        alike = [grid for grid in grids.values() if grid.name.strip().casefold() == entry.sheet.strip().casefold()]
        found = [grids[entry.sheet]] if entry.sheet in grids else alike
        message = f"{name} has no sheet {quoted(entry.sheet)}"
    if len(found) != 1:
        raise entry.place.refusal(message, f"write sheet: {listed(list(map(quoted, grids)), 20, 'or')}")
    return found[0]


def _take_header(area: Area) -> None:
    plain = [row for row in area.rows if row not in area.grid.commented] or area.rows
    if area.entry.header == "last":
        area.top, area.rows = plain[-1], [row for row in area.rows if row < plain[-1]]
    elif area.entry.has_header:
        area.top = top = _commented_header(area, plain[0]) or plain[0]
        area.rows = [row for row in area.rows if row > top]


def _commented_header(area: Area, first: int) -> int | None:
    """A comment above the first plain row that has the map's headers, where that row has not."""
    grid = area.grid
    names = {squeezed(name.text) for name in area.entry.columns.values() if not name.text.isdecimal()}

    def has_names(row: int) -> bool:
        return names <= set(map(squeezed, grid.cells[row].values()))

    comments = [row for row in reversed(area.rows) if row < first and len(grid.cells[row]) > 1]
    if names:
        return None if has_names(first) else next(filter(has_names, comments), None)
    return next((row for row in comments if grid.at(row, 1) == "#" and max(grid.cells[row]) == area.columns[-1]), None)


def _require_no_empty_row(area: Area, top: int) -> None:
    """Where rows are numbered, nothing shows whether an empty one counts."""
    filled = {*area.rows, *area.grid.commented}
    rows = range(area.top + 1 if area.top and area.entry.header != "last" else top, max(area.rows, default=0))
    if empty := next((row for row in rows if row not in filled), None):
        hint = "if it counts, write - in a cell; if not, remove it or start the range below it"
        raise area.place(empty, area.columns[0]).refusal("the rows are numbered, and this one is empty", hint)


def layout_of(area: Area) -> KeyLayout:
    """Which of the area's cells hold which key."""
    entry = area.entry
    columns = {key: area.column(name) for key, name in entry.columns.items()}
    where = {area.column(name): texts for name, texts in entry.where.items()}
    taken = {*columns.values(), *where, *map(area.column, entry.ignore)}
    remaining = [column for column in area.columns if column not in taken] if entry.across else []
    spread = {column: area.header(column) for column in remaining if area.header(column)}
    if not entry.has_header:
        spread = {column: str(position) for position, column in enumerate(remaining, 1)}
    # A table that names its arcs by id alone takes their ends from another.
    ends = {} if {"from", "node"}.intersection(entry.keys) else {"from": "", "to": ""}
    no_arc = _empty_texts(area)
    layout = KeyLayout(area.grid, area.top, area.rows, columns, spread=spread, no_arc=no_arc, where=where)
    layout.across, layout.cells, layout.numbered = entry.across, entry.cells, entry.numbered
    layout.fixed, layout.prefix = entry.all | ends, entry.prefix
    _require_rows(area, layout)
    for column in remaining:
        if column in spread:
            continue
        if row := next((row for row in layout.chosen if area.grid.at(row, column).lower() not in no_arc), None):
            hint = "give the column a header, name it under columns, or leave it out of the range"
            raise area.place(row, column).refusal(f"the cell has no header to give its {entry.across}", hint)
    first: dict[str, int] = {}
    for column, name in spread.items():
        if first.setdefault(unguard_formula(name), column) != column:
            hint = "rename one, or leave it out of the range"
            raise area.place(area.top or 0, column).refusal(f"the header {quoted(name)} is repeated", hint)
    return layout


def _empty_texts(area: Area) -> set[str]:
    """The cells that give nothing under `across`, in lower case."""
    empty = set(map(comparable, area.entry.empty))
    texts = {text.lower() for row in area.rows for text in area.grid.cells[row].values()} if empty else set()
    usual = {*NO_ARC} - {text.lower() for text in area.entry.unlimited}
    return usual | {text for text in texts if comparable(text) in empty}


def _require_rows(area: Area, layout: KeyLayout) -> None:
    """A table that gives nothing is not the one that its owner meant."""
    place = area.entry.place
    if layout.across and not layout.spread:
        raise place.refusal(
            f"{area.described} has no headers left for across", "widen the range, or name fewer columns"
        )
    if area.rows and layout.where and not layout.chosen:
        seen = (
            listed([quoted(text) for text in dict.fromkeys(area.grid.at(row, column) for row in area.rows)], 6)
            for column in layout.where
        )
        raise place.refusal(f'no row of {area.described} passes "where"', f"it holds {'; and '.join(seen)}")
    if not layout.chosen:
        hint = "correct the range; if its first row is data, add header: false"
        raise place.refusal(f"{area.described} has no rows", hint)
