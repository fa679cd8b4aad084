"""Cuts cells into the blocks that empty rows and columns keep apart, and tells which cells the tables leave over."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import NamedTuple

from netfix.formats.grids.grid import Address, Cells, transposed
from netfix.formats.tables.keys import is_amount


class Cover(NamedTuple):
    """The cells of a grid that one table accounts for: it reads them, or lists their column as unused."""

    rows: Collection[int]
    columns: frozenset[int]
    # The nodes that a matrix's rows and columns stand for. They also label whatever stands beside or below it.
    row_names: Mapping[int, str] = {}
    column_names: Mapping[int, str] = {}
    # For a list of nothing but names, their columns. They label any numbers without a header that touch its right side.
    name_columns: Sequence[int] = ()

    def has(self, cell: Address) -> bool:
        return cell[0] in self.rows and cell[1] in self.columns


def uncovered(cells: Cells, covers: Sequence[Cover]) -> Cells:
    rest: Cells = {}
    for row, own in cells.items():
        for cover in covers:
            if row in cover.rows:
                own = {column: own[column] for column in sorted(own.keys() - cover.columns)}
        if own:
            rest[row] = own
    return rest


def blocks_of(cells: Cells) -> Iterator[Cells]:
    """Cut the cells apart at empty rows and columns. Labels stay with the numbers that follow one gap later."""
    waiting = [cells] if cells else []
    while waiting:
        parts = _bands(block := waiting.pop())
        filled = set[int]().union(*block.values())
        if len(parts) == 1 and len(filled) <= max(filled) - min(filled):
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
        has_numbers = has_numbers or any(map(is_amount, own.values()))
    return bands


def corners_of_block(block: Cells) -> tuple[Address, Address]:
    return (min(block), min(map(min, block.values()))), (max(block), max(map(max, block.values())))
