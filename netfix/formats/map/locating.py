"""Finds in a grid the rows and columns that a map's entry speaks of."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from netfix.base.errors import Fault, Place
from netfix.base.text import counted, listed, quoted, unguard_formula
from netfix.formats.map.entries import ColumnName, Entry
from netfix.formats.map.ranges import Range
from netfix.formats.map.text import Fields
from netfix.formats.tables.grid import Grid, column_name
from netfix.formats.tables.hints import or_a_map
from netfix.formats.tables.keys import squeezed
from netfix.formats.tables.layout import Layout, comparable
from netfix.formats.tables.vocabulary import NO_ARC

_COLUMN_OPTION = re.compile(r"--column (\w+)=(HEADER)")


class MappedPlace(Place):
    """A cell of a table that a map reads. Faults at it also name the map's line, and give the remedy in its terms."""

    detail = ""

    def fault(self, message: str, hint: str) -> Fault:
        hint = _COLUMN_OPTION.sub(r"columns: {\1: \2}", hint.removesuffix(or_a_map("")))
        return super().fault(f"{message} ({self.detail})", hint)


@dataclass(eq=False)
class Area:
    """The cells of an entry's range."""

    entry: Entry
    grid: Grid
    top: int | None
    rows: list[int]
    columns: range
    doubts: list[Fault] = field(default_factory=list)

    @property
    def range(self) -> Range:
        edges = [*filter(None, [self.top]), *self.rows[:1], *self.rows[-1:]]
        return Range(min(edges), self.columns[0], max(edges), self.columns[-1])

    def place(self, row: int, column: int) -> Place:
        place = MappedPlace(*self.grid.place(row, column))
        cell = "" if place.cell else f"cell {column_name(column)}{row}, "
        place.detail = f"{cell}read by {self.entry.place}"
        return place

    def header(self, column: int) -> str:
        return self.grid.at(self.top, column) if self.top else ""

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
        return f"the table at {self.grid.place(self.range.top, self.range.left)} ({self.range})"


def area_of(entry: Entry, grid: Grid) -> Area:
    """The cells of an entry. Without a range, a table starts in column A at the first row that holds something."""
    limits = entry.range or Range()
    rows = [row for row in grid.cells if limits.top <= row <= (limits.bottom or row) and grid.cells[row]]
    if limits.right:
        inside = set(range(limits.left, limits.right + 1))
        rows = [row for row in rows if not inside.isdisjoint(grid.cells[row])]
    if not rows:
        what = f"the range {limits}" if entry.range else "the table"
        raise entry.place.refusal(f"{what} of {quoted(grid.name, 200)} is empty", "correct the range or the sheet")
    right = limits.right or max(map(max, map(grid.cells.__getitem__, rows)))
    area = Area(entry, grid, None, rows, range(limits.left, right + 1))
    if isinstance(grid, Fields) and not entry.is_ignored:
        _skip_comments(area, grid)
    if entry.has_header:
        area.top = area.rows.pop(-1 if entry.header == "last" else 0)
    if isinstance(grid, Fields) and area.rows and not entry.is_ignored:
        _check_widths(area, grid)
    if entry.numbered and not entry.is_ignored:
        _require_no_empty_row(area, limits.top)
    return area


def _require_no_empty_row(area: Area, top: int) -> None:
    """Where rows are numbered, nothing shows whether an empty one counts."""
    comments = area.grid.commented if isinstance(area.grid, Fields) else set()
    filled = {*area.rows, *comments}
    rows = range(area.top + 1 if area.top and area.entry.header != "last" else top, max(area.rows, default=0))
    if empty := next((row for row in rows if row not in filled), None):
        hint = "if it counts, write - in a cell; if not, remove it or start the range below it"
        raise area.place(empty, area.columns[0]).refusal("the rows are numbered, and this one is empty", hint)


def _skip_comments(area: Area, grid: Fields) -> None:
    """A line that starts with # is a comment, unless it is the header or all rows start so."""
    plain = [row for row in area.rows if row not in grid.commented]
    if len(plain) == len(area.rows) or not plain:
        return
    full = [row for row in area.rows if row in grid.commented and grid.widths[row] == grid.widths[plain[0]] > 1]
    names = {squeezed(name.text) for name in area.entry.columns.values() if not name.text.isdecimal()}

    def has_names(row: int) -> bool:
        return names <= {squeezed(text) for text in grid.cells[row].values()}

    headers = [row for row in full if row < plain[0] and area.entry.has_header]
    if (
        headers
        and (has_names(headers[-1]) if names else grid.at(headers[-1], 1) == "#")
        and not (names and has_names(plain[0]))
    ):
        plain.insert(0, headers[-1])
    hashed = [row for row in full if row > plain[0] or not area.entry.has_header]
    if len(plain) == area.entry.has_header:
        plain += hashed
    elif hashed:
        message = f"{counted(len(hashed), 'row')} starting with # skipped"
        area.doubts.append(area.place(hashed[0], 1).fault(message, "if # begins a name, put it in quotes"))
    area.rows = plain


def _check_widths(area: Area, grid: Fields) -> None:
    """A row that is wider or narrower than the first may have cells in the wrong columns."""
    first = area.top or area.rows[0]
    width, needed = grid.widths[first], min(max(grid.cells[first]), area.columns[-1])
    uneven = [row for row in area.rows if grid.widths[row] != width]
    if long := [row for row in uneven if max(grid.cells[row]) > width and (area.top or grid.separator == " ")]:
        message = f"the row has {grid.widths[long[0]]} cells, but line {first} has {width}"
        raise area.place(long[0], width + 1).refusal(message, _hint_for_long_rows(area, grid, long))
    if short := [row for row in uneven if grid.widths[row] < needed]:
        place, rows = area.place(short[0], grid.widths[short[0]] + 1), counted(len(short), "row")
        if grid.separator == " ":
            hint = "write - in each empty cell, or end the range before the row or the column"
            raise place.refusal(f"the row has fewer cells than line {first}, and spaces do not show which", hint)
        message = f"{rows} with fewer cells than line {first}; the missing cells count as empty"
        area.doubts.append(place.fault(message, "see that no cell has slipped into another column"))
    elif not area.top and (wide := [row for row in uneven if max(grid.cells[row]) > width]):
        message = f"{counted(len(wide), 'row')} with more cells than line {first}"
        area.doubts.append(area.place(wide[0], width + 1).fault(message, "see that no name or number is cut in two"))


def _hint_for_long_rows(area: Area, grid: Fields, long: list[int]) -> str:
    first = area.top or area.rows[0]
    if len(grid.cells[first]) == 1 and grid.widths[long[0]] > 2:
        below = area.range._replace(top=long[0], bottom=area.entry.range and area.entry.range.bottom)
        return f'if line {first} is a title, write range: "{below}"'
    if len(long) == len(area.rows) and {grid.widths[row] for row in long} == {grid.widths[first] + 1}:
        return f"every row is one longer, so add the missing header to line {first}; R leaves out the first"
    return f"put quotes around a name or number that holds {quoted(grid.separator)}, or correct the range"


def layout_of(area: Area, shown: Callable[[Sequence[int], int, str], list[str]] | None = None) -> Layout:
    """Which of the area's cells hold which key."""
    entry, is_text = area.entry, isinstance(area.grid, Fields)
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
    layout = Layout(area.grid, area.top, area.rows, columns, entry.across, entry.cells, spread, no_arc, where)
    layout.fixed, layout.prefix, layout.has_guards, layout.shown = entry.all | ends, entry.prefix, is_text, shown
    layout.numbered = entry.numbered
    _require_rows(area, layout)
    for column in (column for column in remaining if column not in spread):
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


def _require_rows(area: Area, layout: Layout) -> None:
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
