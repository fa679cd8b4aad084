"""Plain CSV: a file that is one list, from its header to its end. A large, regular one never becomes a grid."""

import re
from collections.abc import Sequence

from netfix.base.errors import Faults
from netfix.formats.csv.grid import TextGrid
from netfix.formats.csv.records import Heading
from netfix.formats.grids.layout import ListLayout
from netfix.formats.grids.lists import breaks_the_pattern, name_columns, rows_with_keys
from netfix.formats.grids.matrices import find_matrices
from netfix.formats.options import ReadOptions
from netfix.formats.tables import quick
from netfix.formats.tables.headers import Header, key_of, states_something
from netfix.formats.tables.keys import is_number
from netfix.model.network import ARC_KEYS
from netfix.model.table import Column

_COMMENT = re.compile(r"[\r\n]\s*#")
# In place of a name, these may start an empty row or a table of nodes. Only the grid can tell.
_NO_NAMES = {"", "node", "name", "node_id", "node id", "nodeid"}


def whole_list(grid: TextGrid, heading: Heading) -> ListLayout:
    """All the rows below the header, in all its columns."""
    top = heading.record.line
    rows = [row for row in grid.cells if row > top]
    layout = ListLayout(grid, top, rows, range(1, len(heading.cells) + 1), heading.shape)
    layout.names = None if heading.names is None else layout.columns[heading.names]
    return layout


def quick_cells(text: str, heading: Heading, header: Header) -> tuple[dict[int, Column[str]], Sequence[int]] | None:
    """The wanted columns by position, and the line of each row. None unless every line is a row like the header."""
    start = heading.record.end
    may_have_rules = heading.separator == "|" and re.search("[-=_]{3}", text)
    if may_have_rules or ("#" in text and _COMMENT.search(text, start - 1)):
        return None
    ends = [header.positions[key] for key in ("from", "to") if key in header.positions]
    groups = [[position] for position in header.wanted if position not in ends]
    cells = quick.split_columns(text[start:], heading.separator, len(header.cells), [*groups, ends] if ends else groups)
    if cells is None:
        return None
    names = cells[ends[0] if ends else header.positions["node"]]
    if not _NO_NAMES.isdisjoint(map(str.lower, map(str.strip, names.values))):
        return None
    return cells, range(heading.record.next_line, heading.record.next_line + len(names.codes))


def holds_more(grid: TextGrid, heading: Heading, options: ReadOptions) -> bool:
    """Whether the file holds another table besides this list, or is a matrix after all."""
    top, content = heading.record.line, grid.content
    first = next((own for row, own in content.items() if row > top), {})
    # Nodes called `start` and `end` make the top of a square matrix look like a header.
    if first.get(1) in heading.cells[1:] and any(not matrix.has_margins for matrix in find_matrices(grid)):
        return True
    if options.reads_less:
        return False
    after_gaps = {row for row in content if len(content.get(row - 1, ())) < 2}
    layout = whole_list(grid, heading)
    if _has_a_table_below(layout, after_gaps, options) or _has_nodes_beside(layout, options):
        return True
    for row in after_gaps.union(rows_with_keys(grid, options)) - {top - 1}:
        runs = list(grid.runs(row))
        if row == top:
            runs = runs[1:] if heading.shape == "nodes" or len(runs) == 1 else runs
        elif content[row] == grid.cells[top]:
            continue
        if any(_heads_nodes(grid, row, run, row in after_gaps or row == top, options) for run in runs):
            return True
    return False


def _has_a_table_below(layout: ListLayout, after_gaps: set[int], options: ReadOptions) -> bool:
    cells = layout.grid.cells
    later = after_gaps.intersection(layout.rows[1:])
    return any(cells[row] != cells[layout.top] and breaks_the_pattern(layout, row, options) for row in later)


def _has_nodes_beside(layout: ListLayout, options: ReadOptions) -> bool:
    """Whether columns past an empty one start with the name of an arc's end, and go on with a number."""
    grid, named = layout.grid, name_columns(layout, options)
    if layout.shape != "arcs" or not layout.rows:
        return False
    for run in (run for run in grid.runs(layout.top) if run[0] > named[-1]):
        name, *others = (grid.at(layout.rows[0], column) for column in run)
        is_end = name and any(grid.at(row, column) == name for row in layout.rows for column in named)
        if is_end and any(map(is_number, others)) and not key_of(layout.header(run[0]), ARC_KEYS, options):
            return True
    return False


def _heads_nodes(grid: TextGrid, row: int, run: range, is_apart: bool, options: ReadOptions) -> bool:
    """Whether the cells name an amount, and do two of three: stand apart, stand over numbers, start with `node`."""
    first, *others = texts = [grid.at(row, column) for column in run]
    if any(is_number(text) or key_of(text, ("from", "to", "parent"), options) for text in texts):
        return False
    has_numbers = any(is_number(grid.at(below, column)) for below in (row + 1, row + 2) for column in run)
    is_named = key_of(first, ("node",), options) is not None
    is_likely = (is_apart and is_named) or (has_numbers and (is_apart or is_named))
    return (
        is_likely
        and not states_something([first], options)
        and states_something([text for text in others if len(text) > 1], options)
    )


def require_whole_last_row(layout: ListLayout, grid: TextGrid, text: str, faults: Faults) -> None:
    """Refuse a file that ends in the middle of its only short row."""
    if text[-1] in "\r\n" or not layout.rows or grid.widths[layout.rows[-1]] >= max(grid.cells[layout.top]):
        return
    if all(grid.widths[row] >= max(grid.cells[layout.top]) for row in layout.rows[:-1]):
        hint = "it may be cut off; if it is whole, end the last line"
        faults.add("the file ends in the middle of a row", hint, grid.name, layout.rows[-1])
