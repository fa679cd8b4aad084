"""Finds the numbers and dates that head a sheet's columns or rows, such as weeks 1 to 13."""

import re
from collections.abc import Iterator, Mapping
from itertools import groupby, pairwise

from netfix.formats.grids.grid import Address

_TIME = re.compile(r"\b(period|year|quarter|month|week|wk|day|hour|shift|stage|t)(?: (?:no\.?|number|#))?$", re.I)
_YEARS = range(1900, 2200)


def column_headers(
    numbers: Mapping[Address, str], dates: Mapping[Address, str], texts: Mapping[Address, str]
) -> Iterator[tuple[Address, str]]:
    """The whole numbers and dates that head columns, each with its label. Swap rows and columns to find rows'."""
    tops: dict[int, int] = {}
    for row, column in sorted(texts):
        tops.setdefault(column, row)
    for run in _runs(dates):
        yield from ((cell, dates[cell]) for cell in run)
    for run in _runs(numbers):
        row, left = run[0]
        values = [int(numbers[cell]) for cell in run]
        counts = (values[0] in (0, 1) or values[0] in _YEARS) and all(b == a + 1 for a, b in pairwise(values))
        if (time := _TIME.search(texts.get((row, left - 1), ""))) and len(set(values)) == len(values):
            yield from ((cell, f"{time[1]} {numbers[cell]}") for cell in run)
        # Under a header or other numbers, 1, 2 and 3 may as well be costs.
        elif counts and tops.get(run[-1][1], row) >= row and (row - 1, left) not in numbers:
            yield from ((cell, numbers[cell]) for cell in run)


def _runs(cells: Mapping[Address, str]) -> Iterator[list[Address]]:
    """The stretches of two or more cells side by side."""
    for _, pairs in groupby(enumerate(sorted(cells)), lambda pair: (pair[1][0], pair[1][1] - pair[0])):
        if len(run := [cell for _, cell in pairs]) > 1:
            yield run
