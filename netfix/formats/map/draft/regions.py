"""Cuts cells into the rectangles that empty rows and columns keep apart."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from netfix.formats.grids.grid import CellRange


class Region(NamedTuple):
    # Only rows that hold something.
    rows: Sequence[int]
    columns: range

    @property
    def range(self) -> CellRange:
        return CellRange(self.rows[0], self.columns[0], self.rows[-1], self.columns[-1])


def regions_of(cells: Mapping[int, Mapping[int, str]]) -> Iterator[Region]:
    """The rectangles of filled cells, from the top down and from left to right."""
    stack: list[tuple[Sequence[int], set[int] | None]] = [([row for row in cells if cells[row]], None)]
    while stack:
        rows, within = stack.pop()
        parts: list[tuple[Sequence[int], set[int] | None]] = []
        for band in _runs(rows):
            filled = set[int]().union(*map(cells.__getitem__, band))
            runs = _runs(sorted(filled if within is None else filled & within))
            if len(runs) == 1:
                parts.append((band, set(runs[0])))
            else:
                parts += [([row for row in band if not own.isdisjoint(cells[row])], own) for own in map(set, runs)]
        if len(parts) == 1 and (columns := parts[0][1]):
            yield Region(rows, range(min(columns), max(columns) + 1))
        else:
            stack += reversed(parts)


def _runs(numbers: Sequence[int]) -> list[Sequence[int]]:
    """Ascending numbers, cut wherever one is missing."""
    if numbers and numbers[-1] - numbers[0] + 1 == len(numbers):
        return [numbers]
    starts = [at for at, number in enumerate(numbers) if not at or number != numbers[at - 1] + 1]
    return [numbers[start:end] for start, end in zip(starts, [*starts[1:], len(numbers)], strict=False)]
