"""Finds the tables on a sheet, under titles and beside notes."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Callable, Collection, Container, Iterator
from dataclasses import dataclass, field
from functools import cache
from itertools import takewhile

from netfix.base.errors import Fault
from netfix.base.text import counted, quoted
from netfix.formats.options import ReadOptions
from netfix.formats.tables.grid import Address, Cells, Grid
from netfix.formats.tables.headers import (
    KEYS,
    NEEDS,
    Shape,
    column_of_ends,
    is_header,
    key_of,
    key_words,
    states_something,
)
from netfix.formats.tables.hints import or_a_map
from netfix.formats.tables.hunches import hunch_about
from netfix.formats.tables.keys import NAME_KEYS, bare, is_number, squeezed
from netfix.formats.tables.values import unreadable
from netfix.formats.tables.vocabulary import is_total, names_a_capacity
from netfix.model.network import DEMAND_KEYS, SUPPLY_KEYS

_TITLE_ROWS = 5


@dataclass(eq=False)
class Block:
    grid: Grid
    shape: Shape
    top: int
    columns: range
    # The row of the next header below it, if there is one.
    end: int = 2**31
    rows: list[int] = field(default_factory=list)
    doubts: list[Fault] = field(default_factory=list)
    # The column of a node table's names, if its content tells and no header does.
    names: int | None = None

    @property
    def headers(self) -> list[str]:
        return [self.grid.at(self.top, column) for column in self.columns]

    @property
    def corners(self) -> tuple[Address, Address]:
        return (self.top, self.columns[0]), (self.rows[-1] if self.rows else self.top, self.columns[-1])

    def __contains__(self, cell: object) -> bool:
        return isinstance(cell, tuple) and self.top <= cell[0] <= self.corners[1][0] and cell[1] in self.columns

    def name_columns(self, options: ReadOptions) -> list[int]:
        keys = [key_of(cell, KEYS[self.shape], options) for cell in self.headers]
        needed = NEEDS[self.shape] - {"parent"}
        return [column for column, key in zip(self.columns, keys, strict=True) if key in needed] or [self.columns[0]]


def find_blocks(grid: Grid, options: ReadOptions) -> tuple[list[Block], dict[Address, Fault]]:
    """The tables, without their rows as yet; and a doubt for each header of supplies or demands that names no nodes."""
    words = key_words(options)
    is_key = cache(lambda text: not is_number(text) and (bare(text) in words or squeezed(text) in words))
    named = cache(lambda block: block.name_columns(options))
    names_in = cache(lambda block: Counter(own.get(at) for own in grid.cells.values() for at in named(block)))
    blocks: list[Block] = []
    nameless = {}
    for row, cells in grid.cells.items():
        for run in grid.runs(row) if any(map(is_key, cells.values())) else ():
            above = [block for block in blocks if block.end > row > block.top and set(run).intersection(block.columns)]
            around = [block for block in above if _goes_on_to(block, row, named(block))]
            texts = [cells[column] for column in run]
            # Within a table, a row with a number is an arc between nodes called `start` and `end`, or the like.
            if around and (any(map(is_number, texts)) or not all(map(is_key, texts[:2]))):
                continue
            if block := _block_at(grid, row, run, options):
                if any(_is_row_of(other, block, other in around, names_in, options) for other in above):
                    continue
                for other in above:
                    other.end = row
                blocks.append(block)
            elif len(run) > 1 and any(key_of(text, SUPPLY_KEYS + DEMAND_KEYS, options) for text in texts[1:]):
                message = f"the table headed {quoted(texts[0])} looks like supplies or demands, and is not used"
                hint = or_a_map('head its names "node", or use --column node=HEADER')
                nameless[row, run[0]] = grid.place(row, run[0]).fault(message, hint)
    return blocks, nameless


def _goes_on_to(block: Block, row: int, named: list[int]) -> bool:
    """Whether the row before is one of the table's. Its first name may be merged with the one above."""
    return bool(block.grid.at(row - 1, block.columns[0]) or block.grid.at(row - 1, named[-1]))


def _is_row_of(
    table: Block,
    heading: Block,
    is_adjacent: bool,
    names_in: Callable[[Block], Counter[str | None]],
    options: ReadOptions,
) -> bool:
    """Whether what looks like a header is a row of the table above: it has names and values where that has them."""
    grid, row, named = table.grid, heading.top, table.name_columns(options)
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


def block_by_content(grid: Grid, cells: Cells, ends: Collection[str], options: ReadOptions) -> Block | None:
    """The node table among some unread cells whose names no header marks: they are the column of the arcs' ends."""
    part, rows = Grid(grid.name, cells, grid.place), list(cells)
    for at, top in enumerate(rows[:_TITLE_ROWS]):
        block = Block(grid, "nodes", top, range(min(cells[top]), max(cells[top]) + 1))
        if len(cells[top]) < 2 or not states_something(block.headers, options):
            continue

        def texts(position: int) -> Iterator[str]:
            column = (part.at(row, block.columns[position]) for row in rows[at + 1 :])  # noqa: B023
            return takewhile(lambda text: text and (text in ends or not is_total(text)), column)

        if (position := column_of_ends(block.headers, texts, ends, options)) is not None:
            block.names, block.rows = block.columns[position], rows[at + 1 :][: len(list(texts(position)))]
            return block
    return None


def _block_at(grid: Grid, row: int, run: range, options: ReadOptions) -> Block | None:
    shapes: tuple[Shape, ...] = ("arcs", "tree", "nodes")
    candidates = [Block(grid, shape, row, run) for shape in shapes]
    if grid.at(row + 1, run[0] - 1):
        candidates.append(Block(grid, "nodes", row, range(run[0] - 1, run[-1] + 1)))
    return next((block for block in candidates if is_header(block.headers, block.shape, options)), None)


def fill_block(block: Block, others: list[Block], options: ReadOptions, nodes: Container[str] | None = None) -> None:
    """Take the rows. Past an empty row only those count that look like the rest; in a node table, known `nodes`."""
    grid, named = block.grid, block.name_columns(options)
    keyed = [column for column in block.columns if key_of(grid.at(block.top, column), KEYS[block.shape], options)]
    numbers, seen, skipped = list(grid.cells), set[str](), list[int]()
    previous, is_adjacent = block.top, True
    for row in numbers[bisect_right(numbers, block.top) : bisect_right(numbers, block.end - 1)]:
        cells = grid.cells[row]
        names = [cells.get(column, "") for column in named]
        if not any(names) and not any(column in cells for column in keyed):
            continue
        is_adjacent, previous = (is_adjacent and row == previous + 1) or not block.rows, row
        if is_total(names[0]) and names[0] not in (nodes or seen) and not any(names[1:]):
            is_adjacent = False
        elif is_adjacent or (all(names) and _is_alike(block, row, names, named, seen, nodes)):
            block.rows.append(row)
            seen.update(names)
            is_adjacent = True
        elif nodes is None and _heads_another_table(block, row, named, options):
            break
        elif any(names) and any(is_number(cells.get(column, "")) for column in keyed):
            skipped.append(row)
    if skipped:
        message = f"{counted(len(skipped), 'row')} below an empty row did not look like the table's, and went unread"
        block.doubts.append(grid.place(skipped[0], named[0]).fault(message, "close the gap, or choose with --range"))
    _widen(block, others, options)


def _heads_another_table(block: Block, row: int, named: list[int], options: ReadOptions) -> bool:
    """Whether a row past a gap is a header: it names an amount, or has numbers below it where the table has names."""
    grid = block.grid
    texts = [text for column in block.columns if (text := grid.at(row, column))]
    if len(texts) < 2 or any(map(is_number, texts)):
        return False
    has_numbers = any(is_number(grid.at(row + 1, at)) and not is_number(grid.at(block.rows[0], at)) for at in named)
    return has_numbers or states_something([text for text in texts if len(text) > 1], options)


def _is_alike(
    block: Block, row: int, names: list[str], named: list[int], seen: set[str], nodes: Container[str] | None
) -> bool:
    if nodes is not None:
        return names[0] in nodes
    first = [block.grid.at(block.rows[0], column) for column in named]
    has_numbers = any(is_number(block.grid.at(row, column)) for column in block.columns if column not in named)
    return not seen.isdisjoint(names) or (has_numbers and list(map(is_number, names)) == list(map(is_number, first)))


def _widen(block: Block, others: list[Block], options: ReadOptions) -> None:
    """Take in columns beyond an empty one that have a telling header and cells beside most rows."""
    grid = block.grid
    # A header that is merged over two rows stands in the upper one.
    while not grid.at(block.top, block.columns.stop) and hunch_about(grid.at(block.top - 1, block.columns.stop)):
        block.columns = range(block.columns[0], block.columns.stop + 1)
    for column in (column for column in _beside(block, others) if not _is_in_a_node_table(block, column, options)):
        header = grid.at(block.top, column)
        if not (key_of(header, KEYS[block.shape], options) or names_a_capacity(header) or hunch_about(header)):
            continue
        filled = sum(bool(grid.at(row, column)) for row in block.rows)
        if 2 * filled > len(block.rows):
            block.columns = range(min(column, block.columns[0]), max(column, block.columns[-1]) + 1)
        elif filled:
            message = f"{quoted(header)} stands beside the table, and is not used"
            block.doubts.append(grid.place(block.top, column).fault(message, "if it belongs, delete the empty column"))


def _is_in_a_node_table(block: Block, column: int, options: ReadOptions) -> bool:
    """Whether a column beside a table of arcs goes with one that lists their ends, each once."""
    grid = block.grid
    if block.shape != "arcs":
        return False
    ends = {grid.at(row, named) for named in block.name_columns(options) for row in block.rows}
    for other in next(run for run in grid.runs(block.top) if column in run):
        if (
            other != column
            and other not in block.columns
            and not key_of(grid.at(block.top, other), KEYS["arcs"], options)
        ):
            names = list(takewhile(bool, (grid.at(row, other) for row in block.rows)))
            if len(set(names)) == len(names) > 0 and ends.issuperset(names):
                return True
    return False


def _beside(block: Block, others: list[Block]) -> Iterator[int]:
    """The filled cells of the header's row, up to any other table."""
    neighbours = [
        other.columns
        for other in others
        if other.grid is block.grid and other is not block and other.top <= block.top < other.end
    ]
    left = max((columns[-1] for columns in neighbours if columns[-1] < block.columns[0]), default=None)
    right = min((columns[0] for columns in neighbours if columns[0] > block.columns[-1]), default=2**31)
    for column in list(block.grid.cells[block.top]):
        if block.columns[-1] < column < right or (left is None and column < block.columns[0]):
            yield column
