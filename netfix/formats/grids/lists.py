"""Finds the lists of arcs and of nodes in a grid, under titles and beside notes."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Callable, Collection, Container, Iterator
from functools import cache
from itertools import chain, takewhile

from netfix.base.errors import Fault
from netfix.base.text import counted, quoted
from netfix.formats.grids.grid import Address, Cells, Grid
from netfix.formats.grids.layout import ListLayout
from netfix.formats.options import ReadOptions
from netfix.formats.tables.headers import (
    KEYS,
    NEEDS,
    Shape,
    column_of_ends,
    is_header,
    key_of,
    key_words,
    names_past_row_numbers,
    states_something,
)
from netfix.formats.tables.hints import or_a_map
from netfix.formats.tables.hunches import hunch_about
from netfix.formats.tables.keys import NAME_KEYS, bare, is_number, squeezed
from netfix.formats.tables.values import unreadable
from netfix.formats.tables.vocabulary import is_total, names_a_capacity
from netfix.model.network import DEMAND_KEYS, SUPPLY_KEYS

_TITLE_ROWS = 5


def rows_with_keys(grid: Grid, options: ReadOptions) -> list[int]:
    """The rows in which some cell is spelt as a key."""
    content = grid.content
    keys = set(filter(_key_test(options), set(chain.from_iterable(map(dict.values, content.values())))))
    return [row for row, own in content.items() if not keys.isdisjoint(own.values())]


def _key_test(options: ReadOptions) -> Callable[[str], bool]:
    words = key_words(options)

    def is_key(text: str) -> bool:
        # Most cells end in a digit, and no key does.
        if text[-1].isdigit() and not options.column:
            return False
        return not is_number(text) and (bare(text) in words or squeezed(text) in words)

    return is_key


def name_columns(layout: ListLayout, options: ReadOptions) -> list[int]:
    needed = NEEDS[layout.shape] - {"parent"}
    named = [
        column for column in layout.columns if key_of(layout.header(column), KEYS[layout.shape], options) in needed
    ]
    return named or [layout.columns[0]]


def find_lists(grid: Grid, options: ReadOptions) -> tuple[list[ListLayout], dict[Address, Fault]]:
    """The lists, without their rows as yet; and a doubt for each header of supplies or demands that names no nodes."""
    is_key = _key_test(options)
    named = cache(lambda layout: name_columns(layout, options))
    names_in = cache(lambda layout: Counter(own.get(at) for own in grid.cells.values() for at in named(layout)))
    found: list[ListLayout] = []
    nameless: dict[Address, Fault] = {}
    runs = [(row, run) for row in rows_with_keys(grid, options) for run in grid.runs(row)]
    for row, run in runs:
        above = [each for each in found if each.end > row > each.top and set(run).intersection(each.columns)]
        around = [each for each in above if _goes_on_to(each, row, named(each))]
        texts = [grid.at(row, column) for column in run]
        # Within a table, a row with a number is an arc between nodes called `start` and `end`, or the like.
        if around and (any(map(is_number, texts)) or not all(map(is_key, texts[:2]))):
            continue
        if not (layout := _list_at(grid, row, run, options)):
            nameless |= _nameless(grid, (row, run[0]), texts, options)
        elif not any(_is_row_of(other, layout, other in around, names_in, options) for other in above):
            for other in above:
                other.end = row
            found.append(layout)
    return found, nameless


def _nameless(grid: Grid, cell: Address, headers: list[str], options: ReadOptions) -> dict[Address, Fault]:
    if not any(key_of(header, SUPPLY_KEYS + DEMAND_KEYS, options) for header in headers[1:]):
        return {}
    message = f"the table headed {quoted(headers[0])} looks like supplies or demands, and is not used"
    return {cell: grid.place(*cell).fault(message, or_a_map('head its names "node", or use --column node=HEADER'))}


def _goes_on_to(layout: ListLayout, row: int, named: list[int]) -> bool:
    """Whether the row before is one of the table's. Its first name may be merged with the one above."""
    return bool(layout.grid.at(row - 1, layout.columns[0]) or layout.grid.at(row - 1, named[-1]))


def _is_row_of(
    table: ListLayout,
    heading: ListLayout,
    is_adjacent: bool,
    names_in: Callable[[ListLayout], Counter[str | None]],
    options: ReadOptions,
) -> bool:
    """Whether what looks like a header is a row of the table above: it has names and values where that has them."""
    grid, row, named = table.grid, heading.top, name_columns(table, options)
    names = [grid.at(row, column) for column in named]
    keys = {column: key_of(grid.at(table.top, column), KEYS[table.shape], options) for column in table.columns}
    values = {key: grid.at(row, column) for column, key in keys.items() if key and key not in NAME_KEYS}
    if not all(names) or names == [grid.at(table.top, column) for column in named]:
        return False
    if any(unreadable(key, [text]) for key, text in values.items()):
        return False
    has_numbers = any(map(is_number, values.values()))
    is_alike = table.shape == heading.shape and (is_adjacent or has_numbers)
    return is_alike or ((is_adjacent or has_numbers) and any(names_in(table)[name] > 1 for name in names))


def list_by_content(grid: Grid, cells: Cells, ends: Collection[str], options: ReadOptions) -> ListLayout | None:
    """The node table among some unread cells whose names no header marks: they are the column of the arcs' ends."""
    part, rows = Grid(grid.name, cells, grid.place), list(cells)
    for at, top in enumerate(rows[:_TITLE_ROWS]):
        layout = ListLayout(grid, top, [], range(min(cells[top]), max(cells[top]) + 1), "nodes")
        if len(cells[top]) < 2 or not states_something(layout.headers, options):
            continue

        def texts(position: int) -> Iterator[str]:
            column = (part.at(row, layout.columns[position]) for row in rows[at + 1 :])  # noqa: B023
            return takewhile(lambda text: text and (text in ends or not is_total(text)), column)

        if (position := column_of_ends(layout.headers, texts, ends, options)) is not None:
            layout.names, layout.rows = layout.columns[position], rows[at + 1 :][: len(list(texts(position)))]
            return layout
    return None


def names_by_content(layout: ListLayout, ends: Collection[str], options: ReadOptions) -> int | None:
    """The column of a node table's names, if it has row numbers in their usual place."""

    def texts(position: int) -> list[str]:
        return layout.grid.texts(layout.rows, layout.columns[position], None)

    position = names_past_row_numbers(layout.headers, texts, ends, options)
    return None if position is None else layout.columns[position]


def _list_at(grid: Grid, row: int, run: range, options: ReadOptions) -> ListLayout | None:
    shapes: tuple[Shape, ...] = ("arcs", "tree", "nodes")
    candidates = [ListLayout(grid, row, [], run, shape) for shape in shapes]
    if grid.at(row + 1, run[0] - 1):
        candidates.append(ListLayout(grid, row, [], range(run[0] - 1, run[-1] + 1), "nodes"))
    return next((layout for layout in candidates if is_header(layout.headers, layout.shape, options)), None)


def fill_list(
    layout: ListLayout, others: list[ListLayout], options: ReadOptions, nodes: Container[str] | None = None
) -> None:
    """Take the rows. Past an empty row only those count that look like the rest; in a node table, known `nodes`."""
    grid, named = layout.grid, name_columns(layout, options)
    keyed = [column for column in layout.columns if key_of(layout.header(column), KEYS[layout.shape], options)]
    taken, seen, skipped = list[int](), set[str](), list[int]()
    layout.rows, is_adjacent = taken, True
    for row, is_next in _rows_below(layout, {*named, *keyed}):
        names = [grid.at(row, column) for column in named]
        is_adjacent = (is_adjacent and is_next) or not taken
        if is_total(names[0]) and names[0] not in (nodes or seen) and not any(names[1:]):
            is_adjacent = False
        elif is_adjacent or (all(names) and _is_alike(layout, row, names, named, seen, nodes)):
            taken.append(row)
            seen.update(names)
            is_adjacent = True
        elif _heads_another_table(layout, row, options):
            break
        elif any(names) and any(is_number(grid.at(row, column)) for column in keyed):
            skipped.append(row)
    if skipped:
        layout.doubts.append(_went_unread(grid, skipped, named[0]))
    _widen(layout, others, options, nodes or ())


def _went_unread(grid: Grid, rows: list[int], column: int) -> Fault:
    message = f"{counted(len(rows), 'row')} below an empty row did not look like the table's, and went unread"
    hint = or_a_map("close the gap") if grid.is_text else "close the gap, or choose with --range"
    return grid.place(rows[0], column).fault(message, hint)


def _rows_below(layout: ListLayout, columns: set[int]) -> Iterator[tuple[int, bool]]:
    """The rows before the next header that fill one of the columns, and whether each follows the last without a gap."""
    grid, numbers, previous = layout.grid, list(layout.grid.cells), layout.top
    for row in numbers[bisect_right(numbers, layout.top) : bisect_right(numbers, layout.end - 1)]:
        if row in grid.commented:
            previous += 1
        elif not columns.isdisjoint(grid.cells[row]):
            yield row, row == previous + 1
            previous = row


def _heads_another_table(layout: ListLayout, row: int, options: ReadOptions) -> bool:
    """Whether a row past a gap is a header: it names an amount, or it breaks the table's pattern."""
    texts = [text for column in layout.columns if (text := layout.grid.at(row, column))]
    if len(texts) < 2 or any(map(is_number, texts)):
        return False
    words = [text for text in texts if len(text) > 1]
    return breaks_the_pattern(layout, row, options) or states_something(words, options)


def breaks_the_pattern(layout: ListLayout, row: int, options: ReadOptions) -> bool:
    """Whether a row of words stands over numbers, and has a word in place of an amount or numbers under a name."""
    own, below, first = (layout.grid.row(each) for each in (row, row + 1, layout.rows[0]))
    if len(own.keys() & layout.columns) < 2 or not any(map(is_number, below.values())):
        return False
    if any(is_number(own.get(column, "")) for column in layout.columns):
        return False
    named = name_columns(layout, options)
    if any(is_number(below.get(at, "")) and not is_number(first.get(at, "")) for at in named):
        return True
    keys = {at: key_of(layout.header(at), KEYS[layout.shape], options) for at in own if at in layout.columns}
    has_word = any(unreadable(key, [own[at]]) for at, key in keys.items() if key and key not in NAME_KEYS)
    return has_word and all(at in own for at in named)


def _is_alike(
    layout: ListLayout, row: int, names: list[str], named: list[int], seen: set[str], nodes: Container[str] | None
) -> bool:
    if nodes is not None:
        return names[0] in nodes
    first = [layout.grid.at(layout.rows[0], column) for column in named]
    has_numbers = any(is_number(layout.grid.at(row, column)) for column in layout.columns if column not in named)
    return not seen.isdisjoint(names) or (has_numbers and list(map(is_number, names)) == list(map(is_number, first)))


def _widen(layout: ListLayout, others: list[ListLayout], options: ReadOptions, nodes: Container[str]) -> None:
    """Take in columns beyond an empty one that have a telling header and cells beside most rows."""
    grid = layout.grid
    # A header that is merged over two rows stands in the upper one.
    while not grid.at(layout.top, layout.columns.stop) and hunch_about(grid.at(layout.top - 1, layout.columns.stop)):
        layout.columns = range(layout.columns[0], layout.columns.stop + 1)
    for column in _beside(layout, others):
        if _is_in_a_node_table(layout, column, options):
            continue
        header = grid.at(layout.top, column)
        if not (key_of(header, KEYS[layout.shape], options) or names_a_capacity(header) or hunch_about(header)):
            continue
        # The corner of a matrix may speak of capacities too, but stands over names.
        if (below := grid.at(layout.top + 1, column)) in nodes and not is_number(below):
            continue
        filled = sum(bool(grid.at(row, column)) for row in layout.rows)
        if 2 * filled > len(layout.rows):
            layout.columns = range(min(column, layout.columns[0]), max(column, layout.columns[-1]) + 1)
        elif filled:
            message = f"{quoted(header)} stands beside the table, and is not used"
            layout.doubts.append(
                grid.place(layout.top, column).fault(message, "if it belongs, delete the empty column")
            )


def _is_in_a_node_table(layout: ListLayout, column: int, options: ReadOptions) -> bool:
    """Whether a column beside a table of arcs goes with one that lists their ends, each once."""
    grid = layout.grid
    if layout.shape != "arcs":
        return False
    ends = {grid.at(row, named) for named in name_columns(layout, options) for row in layout.rows}
    for other in next(run for run in grid.runs(layout.top) if column in run):
        if (
            other != column
            and other not in layout.columns
            and not key_of(grid.at(layout.top, other), KEYS["arcs"], options)
        ):
            names = list(takewhile(bool, (grid.at(row, other) for row in layout.rows)))
            if len(set(names)) == len(names) > 0 and ends.issuperset(names):
                return True
    return False


def _beside(layout: ListLayout, others: list[ListLayout]) -> Iterator[int]:
    """The filled cells of the header's row, up to any other table."""
    neighbours = [
        other.columns
        for other in others
        if other.grid is layout.grid and other is not layout and other.top <= layout.top < other.end
    ]
    left = max((columns[-1] for columns in neighbours if columns[-1] < layout.columns[0]), default=None)
    right = min((columns[0] for columns in neighbours if columns[0] > layout.columns[-1]), default=2**31)
    for column in list(layout.grid.cells[layout.top]):
        if layout.columns[-1] < column < right or (left is None and column < layout.columns[0]):
            yield column
