"""Checks the lines of a table in text: which are comments, and whether each has the right number of cells."""

from netfix.base.errors import Faults
from netfix.base.text import counted, quoted
from netfix.formats.csv.grid import TextGrid
from netfix.formats.csv.records import open_quote
from netfix.formats.grids.grid import Region
from netfix.formats.tables.hints import or_a_map
from netfix.formats.tables.values import first_few


def require_closed_quotes(region: Region, grid: TextGrid) -> None:
    if line := next((line for line in grid.open_quotes if line > region.extent.top), None):
        raise open_quote(grid.name, line)


def skip_comments(region: Region, grid: TextGrid) -> None:
    """Drop the lines that start with #, unless all do. Doubt those that would be whole rows of the table."""
    if not grid.commented:
        return
    plain = [row for row in region.rows if row not in grid.commented]
    top, _, bottom, _ = region.extent
    first = region.top or (plain or region.rows)[0]
    # A table that was found lacks its comments, also those right below it.
    while bottom and bottom + 1 in grid.commented:
        bottom += 1
    lines = sorted(row for row in grid.commented if top <= row <= (bottom or top) and row != region.top)
    full = [row for row in lines if max(2, *grid.cells[first]) <= grid.widths[row] <= grid.widths[first]]
    # In aligned text, a remark may have as many words as a row by chance.
    full = [row for row in full if not (grid.spans and grid.at(row, 1) == "#")]
    if not plain:
        region.rows = full if region.top else region.rows
        return
    region.rows = plain
    if full:
        message = f"{counted(len(full), 'row')} starting with # skipped"
        region.doubts.append(region.place(full[0], 1).fault(message, "if # begins a name, put it in quotes"))


def check_widths(region: Region, grid: TextGrid, faults: Faults, is_matrix: bool) -> None:
    """A row that is wider or narrower than the first may have cells in the wrong columns."""
    first = region.top or region.rows[0]
    width, widths = grid.widths[first], grid.widths
    if is_matrix:
        # In aligned text a matrix's header need not show its empty corner.
        width = max(width, *grid.cells[first])
    uneven = [row for row in region.rows if widths[row] != width]
    if long := [row for row in uneven if max(grid.cells[row]) > width]:
        _report_long(region, grid, long, width, faults)
    needed = min(max(grid.cells[first]), region.columns[-1])
    if short := [row for row in uneven if widths[row] < needed and not (is_matrix and widths[row] == 1)]:
        place = region.place(short[0], widths[short[0]] + 1)
        if grid.separator == " ":
            hint = "write - in each empty cell, or put each cell right under its header"
            raise place.refusal(f"the row has fewer cells than {_first(region)}, and spaces do not show which", hint)
        message = (
            f"{counted(len(short), 'row')} with fewer cells than {_first(region)}; the missing cells count as empty"
        )
        region.doubts.append(place.fault(message, "see that no cell has slipped into another column"))


def _first(region: Region) -> str:
    return "the header" if region.top else f"line {region.rows[0]}"


def _report_long(region: Region, grid: TextGrid, long: list[int], width: int, faults: Faults) -> None:
    """Refuse them, or doubt them where no header shows how wide a row should be."""
    if not region.top and grid.separator != " ":
        message = f"{counted(len(long), 'row')} with more cells than {_first(region)}"
        region.doubts.append(
            region.place(long[0], width + 1).fault(message, "see that no name or number is cut in two")
        )
        return
    first = region.top or region.rows[0]
    hint = or_a_map(f"put quotes around a name or number that holds {quoted(grid.separator)}")
    if len(grid.cells[first]) == 1 and grid.widths[long[0]] > 2:
        hint = f'if line {first} is a title, write range: "{region.extent._replace(top=long[0], bottom=None)}"'
    elif len(long) == len(region.rows) > 1 and {grid.widths[row] for row in long} == {width + 1}:
        hint = f"every row is one longer, so add the missing header to line {first} (R leaves out the first), or {hint}"
    for row in first_few(long):
        message = f"the row has {grid.widths[row]} cells, but {_first(region)} has {width}"
        faults.add_at(region.place(row, width + 1), message, hint)
    region.rows = sorted(set(region.rows).difference(long))
