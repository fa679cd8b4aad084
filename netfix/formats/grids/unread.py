"""Accounts for the numbers that no table took.

What is left of a grid is worked out from the cells that were read, so a reader cannot pass over a number in silence.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from netfix.base.errors import Fault
from netfix.base.text import listed, quoted
from netfix.formats.grids.blocks import Cover, blocks_of, corners_of_block, uncovered
from netfix.formats.grids.grid import Address, Cells, Grid
from netfix.formats.grids.known import Known
from netfix.formats.options import ReadOptions
from netfix.formats.tables.hints import or_a_map
from netfix.formats.tables.hunches import hunch_about
from netfix.formats.tables.keys import is_amount, squeezed
from netfix.formats.tables.unused import looks_like
from netfix.formats.tables.vocabulary import NO_ARC, is_descriptive, is_total, names_a_unit_cost, speaks_of_a_total
from netfix.model.network import Network

_MOST_DOUBTS = 5
_NAMES_SHOWN = 3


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


def account_for(network: Network, leftovers: Iterable[Leftover]) -> None:
    """List every unread block of numbers in a note. Doubt those that say something new about the network's nodes."""
    known = Known(network)
    unused = []
    doubted = 0
    for leftover in leftovers:
        for block in filter(_has_numbers, blocks_of(uncovered(leftover.grid.content, leftover.covers))):
            first, last = corners_of_block(block)
            name, beside = leftover.name(first, last), _lines_beside_a_matrix(block, leftover)
            beside = {label: cell for label, cell in beside.items() if not known.is_node(label)}
            unused.append(f"{name} ({listed(list(map(quoted, beside)), 3)})" if beside else name)
            network.cost_doubts += _unused_costs(network, beside, leftover)
            if doubted < _MOST_DOUBTS and (nodes := _nodes_spoken_of(block, leftover, known)):
                labels = listed(list(map(quoted, nodes)))
                message = f"the numbers in {name} are labelled with nodes, such as {labels}, and are not used"
                network.doubts.append(leftover.grid.place(*first).fault(message, leftover.hint))
                network.left_out.append(name)
                doubted += 1
    if unused:
        network.notes.append(f"Blocks of numbers that netfix does not use: {listed(unused, 30)}.")
        network.has_unused_columns = True


def _lines_beside_a_matrix(block: Cells, leftover: Leftover) -> dict[str, Address]:
    """The headers of the block's columns that run along a matrix's rows, and the labels of such rows below it."""
    found: dict[str, Address] = {}
    for cover in leftover.covers:
        if not cover.row_names or not cover.column_names:
            continue
        top, left = min(cover.rows), min(cover.column_names) - 1
        for row, own in block.items():
            for column, text in own.items():
                if not is_amount(text):
                    continue
                if (row in cover.row_names) != (column in cover.column_names):
                    cell = (top, column) if row in cover.row_names else (row, left)
                    label = block.get(cell[0], {}).get(cell[1], "")
                    if label and not is_amount(label) and not leftover.is_excused((row, column)):
                        found.setdefault(label, cell)
    return found


def _unused_costs(network: Network, labels: Mapping[str, Address], leftover: Leftover) -> Iterator[Fault]:
    """Doubt each cost for a unit beside a matrix, unless --ignore-column names it."""
    ignored = set(map(squeezed, ReadOptions.from_saved(network.reading).ignore_column))
    for label in labels:
        if names_a_unit_cost(label) and squeezed(label) not in ignored:
            option = f"--column supply_cost={quoted(label)}"
            hint = f"if it is the cost of one unit of supply, put it right after the supplies and add {option}"
            yield looks_like(label, "a cost", leftover.grid.place(*labels[label]), or_a_map(hint))


def _has_numbers(block: Cells) -> bool:
    return any(is_amount(text) for own in block.values() for text in own.values())


class _Labelled(NamedTuple):
    """A number in an unread block, with the labels above it and before it, and the nodes that those name."""

    cell: Address
    text: str
    heading: str
    row_label: str
    nodes_across: list[str]
    nodes_down: list[str]


def _nodes_spoken_of(block: Cells, leftover: Leftover, known: Known) -> list[str]:
    """The first few nodes that label a number which is no copy, total or coordinate, and is not excused."""
    texts = {text for own in block.values() for text in own.values()}
    lists = _lists_of_names_beside(block, leftover.covers)
    if not (lists or any(map(known.nodes_in, texts)) or any(cover.row_names for cover in leftover.covers)):
        return []
    found: dict[str, None] = {}
    for number in _labelled_numbers(block, known):
        nodes, what = _subject(number, lists, leftover)
        if nodes and not leftover.is_excused(number.cell) and _says_something_new(number, nodes, what, known):
            found |= dict.fromkeys(nodes)
        if len(found) >= _NAMES_SHOWN:
            break
    return list(found)[:_NAMES_SHOWN]


def _lists_of_names_beside(block: Cells, covers: Sequence[Cover]) -> list[Cover]:
    left = min(column for own in block.values() for column, text in own.items() if is_amount(text))
    return [each for each in covers if each.name_columns and min(each.columns) < left <= max(each.columns) + 1]


def _labelled_numbers(block: Cells, known: Known) -> Iterator[_Labelled]:
    names, headings = _numbers_that_are_names(block, known), dict[int, str]()
    for row, own in block.items():
        labels = {column: text for column, text in own.items() if not is_amount(text) or (row, column) in names}
        down = [node for label in labels.values() for node in known.nodes_in(label)]
        row_label = next(iter(labels.values()), "")
        for column in own:
            if column not in labels:
                heading = headings.get(column, "")
                yield _Labelled((row, column), own[column], heading, row_label, known.nodes_in(heading), down)
        # A dash or an x in a matrix hides no heading.
        headings |= {at: text for at, text in labels.items() if at not in headings or text.lower() not in NO_ARC}


def _subject(number: _Labelled, lists: Sequence[Cover], leftover: Leftover) -> tuple[list[str], str]:
    """The nodes that a number is about, and the other label, which says what it is."""
    if number.nodes_across:
        return [*number.nodes_down, *number.nodes_across], number.row_label
    if number.nodes_down:
        return number.nodes_down, number.heading
    what, row = number.heading or number.row_label, number.cell[0]
    if beside := _names_from_matrix(number.cell, leftover.covers):
        return beside if hunch_about(what) or _extends_a_matrix(number.cell, leftover) else [], what
    if what:
        return [], what
    beside = [leftover.grid.at(row, at) for each in lists if row in each.rows for at in each.name_columns]
    return list(filter(None, beside)), what


def _says_something_new(number: _Labelled, nodes: list[str], what: str, known: Known) -> bool:
    # A matrix of zeros is waiting for its plan.
    is_blank = number.nodes_across and number.nodes_down and number.text == "0"
    is_aside = not known.is_node(what) and (is_total(what) or is_descriptive(what))
    return not (is_blank or is_aside or known.is_copy(number.text, nodes, what))


def _names_from_matrix(cell: Address, covers: Sequence[Cover]) -> list[str]:
    names = (name for cover in covers for name in (cover.row_names.get(cell[0]), cover.column_names.get(cell[1])))
    return list(filter(None, names))


def _extends_a_matrix(cell: Address, leftover: Leftover) -> bool:
    """Whether the cell is in a full row or column right after the margins, as a source or a destination added late."""
    grid = leftover.grid
    row, column = cell
    for cover in leftover.covers:
        if not cover.row_names or not cover.column_names:
            continue
        top, bottom = min(cover.row_names) - 1, max(cover.row_names) + 1
        left, right = min(cover.column_names) - 1, max(cover.column_names) + 1
        if row == bottom + 1 and column in cover.column_names:
            label, *texts = (grid.at(row, at) for at in range(left, right + 1))
        elif column == right + 1 and row in cover.row_names:
            label, *texts = (grid.at(at, column) for at in range(top, bottom + 1))
        else:
            continue
        return bool(label) and not speaks_of_a_total(label) and all(texts)
    return False


def _numbers_that_are_names(block: Cells, known: Known) -> set[Address]:
    """Where nodes are numbered: the first column, or the first row, of numbers if they are all nodes."""
    numbers = {(row, column): text for row, own in block.items() for column, text in own.items() if is_amount(text)}
    names: set[Address] = set()
    # One row says little, unless a header above it speaks of a bound.
    is_headed = any(map(hunch_about, block[min(block)].values())) and min(block) < min(numbers)[0]
    for axis in (0, 1):
        first = min(cell[axis] for cell in numbers)
        line = [cell for cell in numbers if cell[axis] == first]
        texts = {numbers[cell] for cell in line}
        # Down a column a name may repeat, as in a list of arcs.
        is_varied = len(texts) > 1 and (axis == 1 or len(texts) == len(line))
        is_alone = is_headed and axis == 1 and len(line) == 1 and first == min(block[line[0][0]])
        if (is_varied or is_alone) and len(line) < len(numbers) and all(map(known.is_node, texts)):
            names.update(line)
    return names
