"""Accounts for the numbers that no table took.

What is left of a grid is worked out from the cells that were read, so a reader cannot pass over a number in silence.
"""

from collections import defaultdict
from collections.abc import Callable, Container, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import NamedTuple, TypeAlias

from netfix.base.exact import parse_number
from netfix.base.text import listed, quoted
from netfix.formats.tables.decimals import by_its_own_mark
from netfix.formats.tables.grid import Address, Grid, is_number
from netfix.formats.tables.keys import is_descriptive, is_total
from netfix.formats.tables.layout import NO_ARC
from netfix.formats.tables.suspects import suspicion_of
from netfix.model.network import Network
from netfix.model.table import Single, singles

Cells: TypeAlias = dict[int, dict[int, str]]

# Added to the name of a destination that is also the name of a source.
DESTINATION = " (destination)"
_MOST_DOUBTS = 5
_NAMES_SHOWN = 3


class Cover(NamedTuple):
    """The cells of a grid that one table accounts for: it reads them, or lists their column as unused."""

    rows: Container[int]
    columns: frozenset[int]
    # The nodes that a matrix's rows and columns stand for. They also label whatever stands beside or below it.
    row_names: Mapping[int, str] = {}
    column_names: Mapping[int, str] = {}


@dataclass(eq=False)
class Leftover:
    """A grid, and what its tables cover."""

    grid: Grid
    covers: Sequence[Cover]
    # What to call the block between two corners.
    name: Callable[[Address, Address], str]
    hint: str
    # A cell that is no input, such as a formula, or that the user has left out, raises no doubt.
    is_excused: Callable[[Address], bool] = lambda cell: False


def uncovered(cells: Cells, covers: Sequence[Cover]) -> Cells:
    rest: Cells = {}
    for row, own in cells.items():
        for cover in covers:
            if row in cover.rows:
                own = {column: own[column] for column in sorted(own.keys() - cover.columns)}
        if own:
            rest[row] = own
    return rest


def account_for(network: Network, leftovers: Iterable[Leftover]) -> None:
    """List every unread block of numbers in a note. Doubt those that say something new about the network's nodes."""
    known, unused, doubted = _Known(network), [], 0
    for leftover in leftovers:
        for block in filter(_has_numbers, blocks_of(uncovered(leftover.grid.cells, leftover.covers))):
            first, last = corners_of_block(block)
            unused.append(name := leftover.name(first, last))
            if doubted < _MOST_DOUBTS and (nodes := _nodes_spoken_of(block, leftover, known)):
                labels = listed(list(map(quoted, nodes)))
                message = f"the numbers in {name} are labelled with nodes, such as {labels}, and are not used"
                network.doubts.append(leftover.grid.place(*first).fault(message, leftover.hint))
                network.left_out.append(name)
                doubted += 1
    if unused:
        network.notes.append(f"Blocks of numbers that netfix does not use: {listed(unused, 30)}.")
        network.has_unused_columns = True


def blocks_of(cells: Cells) -> Iterator[Cells]:
    """Cut the cells apart at empty rows and columns. Labels stay with the numbers that follow one gap later."""
    waiting = [cells] if cells else []
    while waiting:
        parts = _bands(block := waiting.pop())
        if len(parts) == 1:
            parts = list(map(transposed, _bands(transposed(block))))
        if len(parts) == 1:
            yield block
        else:
            waiting += reversed(parts)


def _bands(cells: Cells) -> list[Cells]:
    bands: list[Cells] = []
    previous, has_numbers = -9, False
    for row, own in cells.items():
        if row - previous > (1 if has_numbers else 2):
            bands.append({})
            has_numbers = False
        bands[-1][row], previous = own, row
        has_numbers = has_numbers or any(map(is_number, own.values()))
    return bands


def transposed(cells: Cells) -> Cells:
    columns: Cells = defaultdict(dict)
    for row, own in cells.items():
        for column, text in own.items():
            columns[column][row] = text
    return dict(sorted(columns.items()))


def corners_of_block(block: Cells) -> tuple[Address, Address]:
    return (min(block), min(map(min, block.values()))), (max(block), max(map(max, block.values())))


def _has_numbers(block: Cells) -> bool:
    return any(is_number(text) for own in block.values() for text in own.values())


@dataclass(eq=False)
class _Known:
    """The network's names, and the numbers that were read for each node and for each pair of nodes."""

    network: Network

    @cached_property
    def keys(self) -> list[str]:
        return [str(name).removesuffix(DESTINATION).casefold() for name in self.network.names]

    @cached_property
    def nodes(self) -> set[str]:
        return set(self.keys)

    @cached_property
    def numbers(self) -> dict[frozenset[str], set[Single]]:
        network, found = self.network, defaultdict[frozenset[str], set[Single]](set)
        ends = (map(self.keys.__getitem__, nodes.tolist()) for nodes in (network.tails, network.heads))
        for table, owners in ((network.nodes, zip(self.keys)), (network.arcs, zip(*ends, strict=True))):
            for owner, *values in zip(owners, *map(table.values, table.columns), strict=False):
                found[frozenset(owner)].update(item for value in values for item in singles(value))
        return found

    def is_node(self, text: str) -> bool:
        return text.casefold() in self.nodes

    def is_copy(self, text: str, labels: Sequence[str]) -> bool:
        """Whether the number was read elsewhere for one of these nodes, or for an arc between two of them."""
        try:
            number = parse_number(by_its_own_mark(text, "."))
        except ValueError:
            return False
        keys = [label.casefold() for label in labels[-4:]]
        owners = map(frozenset, (*zip(keys), *combinations(keys, 2)))
        return any(number in self.numbers.get(owner, ()) for owner in owners)


def _nodes_spoken_of(block: Cells, leftover: Leftover, known: _Known) -> list[str]:
    """The first few nodes that label a number which is no copy, total or coordinate, and is not excused."""
    texts = {text for own in block.values() for text in own.values()}
    if not any(map(known.is_node, texts)) and not any(cover.row_names for cover in leftover.covers):
        return []
    names, headings, found = _numbers_that_are_names(block, known), dict[int, str](), dict[str, None]()
    for row, own in block.items():
        labels = {column: text for column, text in own.items() if not is_number(text) or (row, column) in names}
        row_nodes, row_label = list(filter(known.is_node, labels.values())), next(iter(labels.values()), "")
        for column in (column for column in own if column not in labels):
            heading = headings.get(column, "")
            # The nodes run down, across or both ways. The other label says what the number is.
            is_across = known.is_node(heading)
            nodes, what = ([*row_nodes, heading], row_label) if is_across else (row_nodes, heading)
            if not nodes and (beside := _names_from_matrix((row, column), leftover.covers)):
                what = heading or row_label
                nodes = beside if suspicion_of(what) else []
            if not nodes or leftover.is_excused((row, column)):
                continue
            # A matrix of zeros is waiting for its plan.
            is_blank = is_across and row_nodes and own[column] == "0"
            is_aside = not known.is_node(what) and (is_total(what) or is_descriptive(what))
            if not (is_blank or is_aside or known.is_copy(own[column], nodes)):
                found |= dict.fromkeys(nodes)
        if len(found) >= _NAMES_SHOWN:
            break
        # A dash or an x in a matrix hides no heading.
        headings |= {at: text for at, text in labels.items() if at not in headings or text.lower() not in NO_ARC}
    return list(found)[:_NAMES_SHOWN]


def _names_from_matrix(cell: Address, covers: Sequence[Cover]) -> list[str]:
    names = (name for cover in covers for name in (cover.row_names.get(cell[0]), cover.column_names.get(cell[1])))
    return list(filter(None, names))


def _numbers_that_are_names(block: Cells, known: _Known) -> set[Address]:
    """Where nodes are numbered: the first column, or the first row, of numbers if they are all nodes."""
    numbers = {(row, column): text for row, own in block.items() for column, text in own.items() if is_number(text)}
    names: set[Address] = set()
    for axis in (0, 1):
        first = min(cell[axis] for cell in numbers)
        line = [cell for cell in numbers if cell[axis] == first]
        texts = {numbers[cell] for cell in line}
        # Down a column a name may repeat, as in a list of arcs.
        is_varied = len(texts) > 1 and (axis == 1 or len(texts) == len(line))
        if is_varied and len(line) < len(numbers) and all(map(known.is_node, texts)):
            names.update(line)
    return names
