"""A table of unknown meaning, and its rows and columns as what they hold shows them."""

import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

from netfix.formats.grids.files import GridFile
from netfix.formats.grids.grid import Region
from netfix.formats.grids.matrices import MatrixLayout
from netfix.formats.map.draft import words
from netfix.formats.tables.hunches import OFF, ON, hunch_about
from netfix.formats.tables.keys import is_amount, is_number
from netfix.formats.tables.vocabulary import CLOSED, NO, NO_ARC, NO_ROUTE, YES, is_total, meaning

SAMPLE = 200
_MOST_NAME_COLUMNS = 8
# Words that stand in a column of numbers.
_STAND_INS = {*NO_ARC, *NO_ROUTE, "<=", "=", ">=", "≤", "≥", "-inf", "unlimited", "fixed"}


def is_value(text: str) -> bool:
    return text.isdecimal() or is_amount(text) or text.lower() in _STAND_INS


def share(names: Collection[str], among: set[str]) -> float:
    return len(among.intersection(names)) / len(names) if names else 0


@dataclass(eq=False)
class Strip:
    """A column or a row: its place in the grid, its header or label, and its filled cells."""

    number: int
    header: str
    cells: dict[int, str]

    @cached_property
    def names(self) -> set[str]:
        return set(self.cells.values())

    @cached_property
    def is_numeric(self) -> bool:
        """Whether most of what it holds are numbers. An empty one may well be meant for them."""
        sample = list(islice(self.cells.values(), SAMPLE))
        return 2 * sum(map(is_value, sample)) > len(sample) or not sample

    @property
    def is_unique(self) -> bool:
        return len(self.names) == len(self.cells)

    @cached_property
    def is_counter(self) -> bool:
        """Whether it numbers its rows from 0 or 1."""
        texts = list(self.cells.values())
        return len(texts) > 1 and any(texts == list(map(str, range(first, first + len(texts)))) for first in (0, 1))

    @cached_property
    def is_period(self) -> bool:
        is_varied = len(self.names) > 1 and not words.heads_names(self.header)
        return words.heads_periods(self.header) or (is_varied and words.are_periods(self.names))

    @cached_property
    def switched_on(self) -> list[str] | None:
        """For a column that switches rows on and off, the texts that leave a row on."""
        if not self.names or not {text.lower() for text in self.names} <= YES | NO | CLOSED | {"on", "open", "active"}:
            return None
        off = sorted(text for text in self.names if text.lower() in NO | CLOSED)
        hunch = hunch_about(self.header, self.names)
        if hunch is OFF:
            return [*off, ""]
        return sorted(self.names.difference(off)) if hunch is ON or not (self.header or self.is_numeric) else None

    @cached_property
    def amounts(self) -> dict[int, float]:
        """Its numbers, roughly: they serve only to compare sizes and signs."""
        sizes = {text: size for text in self.names if (size := _size(text)) is not None}
        return {at: sizes[text] for at, text in self.cells.items() if text in sizes}

    def within(self, places: Iterable[int]) -> "Strip":
        return Strip(self.number, self.header, {at: self.cells[at] for at in places if at in self.cells})


def _size(text: str) -> float | None:
    plain = re.sub(r"[ %]|,(?=\d{3}\b)", "", text).replace(",", ".").replace("\u2212", "-")
    try:
        return float(plain) if is_number(text) else None
    except ValueError:
        return None


@dataclass(eq=False, kw_only=True)
class Piece(Region):
    file: GridFile
    # As the map names them. The sheet is None for text, and for a workbook's only one.
    path: str
    sheet: str | None
    # What it is called: its own title, then its sheet's and its file's names.
    titles: list[str]
    # The matrix that the strict reader finds here.
    found: MatrixLayout | None = None

    @cached_property
    def strips(self) -> list[Strip]:
        """Its columns."""
        cells = self.grid.cells
        filled = ({row: cells[row][at] for row in self.rows if at in cells[row]} for at in self.columns)
        strips = map(Strip, self.columns, self.headers, filled)
        return [strip for strip in strips if strip.header or strip.cells]

    @cached_property
    def name_strips(self) -> list[Strip]:
        """The columns that could hold names, words first. Whole numbers may, under a fitting header or at the left."""
        full = [each for each in self.strips if 2 * len(each.cells) > len(self.rows)]
        full = [each for each in full if not each.is_period and each.switched_on is None]
        found = [each for each in full if not each.is_numeric]
        for strip in (each for each in full if "".join(each.names).isdecimal()):
            is_first = strip is full[0] or (strip is full[1] and full[0].is_numeric and not strip.is_unique)
            is_unexplained = not (meaning(strip.header) or words.own_key(strip.header))
            if words.heads_names(strip.header) or (is_first and is_unexplained):
                found.append(strip)
        return found[:_MOST_NAME_COLUMNS]

    def row(self, row: int, strips: Sequence[Strip], labels: Strip | None) -> Strip:
        """A row across these columns, under its label."""
        cells = {strip.number: strip.cells[row] for strip in strips if row in strip.cells}
        return Strip(row, labels.cells.get(row, "") if labels else "", cells)

    def without_total(self, names: Strip) -> Sequence[int]:
        """Its rows, less a last one that holds totals."""
        label = names.cells.get(self.rows[-1], "")
        return self.rows[:-1] if len(self.rows) > 1 and (not label or is_total(label)) else self.rows

    def is_computed(self, rows: Iterable[int], columns: Collection[int]) -> bool:
        return all(self.file.is_computed(self.grid, (row, column)) for row in rows for column in columns)
