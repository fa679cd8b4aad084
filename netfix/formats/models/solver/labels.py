"""Names cells as their owner would: by the nearest text to the left and above, and by their address."""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Container
from decimal import Decimal
from itertools import chain
from unicodedata import normalize

from netfix.formats.grids.grid import Address, cell_name
from netfix.formats.models.solver.numbered import column_headers
from netfix.formats.workbook.book import Book
from netfix.formats.workbook.formulas.faults import Cell
from netfix.formats.workbook.number_formats import Look

_LONGEST_LABEL = 40
# Text that only shows a relation, such as "<=", names nothing.
_WORD = re.compile(r"[^\W_]")
_RELATIONS = {"le", "ge", "eq", "at most", "at least", "equals", "equal to"}

# For each row, or each column: where its texts stand, in order, and the texts.
_Lines = dict[int, tuple[list[int], list[str]]]


def address_of(cell: Cell) -> str:
    return f"{cell[0]}!{cell_name(cell[1], cell[2])}"


def address_from(cell: Cell, other: Cell) -> str:
    """The address as a formula in the other cell would have it."""
    return cell_name(cell[1], cell[2]) if cell[0] == other[0] else address_of(cell)


class Labels:
    def __init__(self, book: Book, for_numbers: Container[Cell]) -> None:
        """Text in the cells that are meant for numbers, such as "n/a", is no label."""
        self.book, self._for_numbers = book, for_numbers
        self._texts: dict[str, tuple[_Lines, _Lines]] = {}
        self._filled_rows: dict[str, list[int]] = {}

    def _lines(self, title: str) -> tuple[_Lines, _Lines]:
        sheet = self.book.sheet(title)
        self._filled_rows[title] = sorted({row for row, _ in chain(sheet.values, sheet.formulas)})
        free = {at: value for at, value in sheet.values.items() if (title, *at) not in self._for_numbers}
        strings = ((at, " ".join(value.split())) for at, value in free.items() if isinstance(value, str))
        texts = {
            at: text.rstrip(":= ") for at, text in strings if _WORD.search(text) and text.lower() not in _RELATIONS
        }
        shown = {at: sheet.at(*at) for at, value in free.items() if isinstance(value, Decimal)}
        dates = {at: text for at, text in shown.items() if self.book.looks.get(sheet.styles.get(at, "0")) is Look.DATE}
        numbers = {at: text for at, text in shown.items() if text.isdecimal()}
        across = dict(column_headers(numbers, dates, texts))
        down = dict(column_headers(*map(_turned, (numbers, dates, texts))))
        return _by_row(texts | _turned(down)), _by_row(_turned(texts | across))

    def words(self, cell: Cell) -> list[str]:
        """The labels of the cell's row, then that of its column, where it has them."""
        title, row, column = cell
        if title not in self._texts:
            self._texts[title] = self._lines(title)
        rows, columns = self._texts[title]
        lefts, row_texts = rows[row]
        tops, column_texts = columns[column]
        left, above = bisect_left(lefts, column), bisect_left(tops, row)
        # Two texts side by side, such as a route's ends or a name and its unit, belong together.
        count = 2 if left > 1 and lefts[left - 2] == lefts[left - 1] - 1 else min(left, 1)
        found = row_texts[left - count : left]
        if above and column_texts[above - 1] not in found and not (found and self._stands_apart(cell, tops[above - 1])):
            found.append(column_texts[above - 1])
        return found

    def _stands_apart(self, cell: Cell, header_row: int) -> bool:
        """Whether the cell is a single number, with an empty row between it and the text above it."""
        title, row, column = cell
        rows = self._filled_rows[title]
        if bisect_left(rows, row) - bisect_left(rows, header_row) == row - header_row:
            return False
        sheet, neighbours = self.book.sheet(title), ((row, column - 1), (row, column + 1))
        return not any(at in sheet.formulas or isinstance(sheet.values.get(at), Decimal) for at in neighbours)

    def name(self, cell: Cell) -> str:
        """The cell's labels and address, as in `Oakmill Capacity (Plan!F9)`."""
        return _named(self.words(cell), address_of(cell))

    def range_name(self, first: Cell, last: Cell) -> str:
        """The range's address, with the labels that its two ends share."""
        return _named(self._shared_words(first, last), f"{address_of(first)}:{cell_name(*last[1:])}")

    def in_common(self, first: Cell, last: Cell) -> str:
        """The labels that two cells share, or nothing."""
        return " ".join(map(_shortened, self._shared_words(first, last)))

    def _shared_words(self, first: Cell, last: Cell) -> list[str]:
        return [word for word in self.words(first) if word in self.words(last)]

    def beside(self, cell: Cell, other: Cell) -> str:
        """The name without what the other cell's name has already said."""
        said = self.words(other)
        return _named([word for word in self.words(cell) if word not in said], address_from(cell, other))

    def labelled(self, matches: Callable[[str], object]) -> Callable[[Cell], bool]:
        """A test for the cells whose row label, column label, both together, or full name passes."""

        def test(cell: Cell) -> bool:
            words = self.words(cell)
            return any(matches(folded(text)) for text in (*words, " ".join(words), self.name(cell)))

        return test


def _turned(cells: dict[Address, str]) -> dict[Address, str]:
    return {(column, row): text for (row, column), text in cells.items()}


def _by_row(cells: dict[Address, str]) -> _Lines:
    rows: _Lines = defaultdict(lambda: ([], []))
    for (row, column), text in sorted(cells.items()):
        rows[row][0].append(column)
        rows[row][1].append(text)
    return rows


def folded(text: str) -> str:
    return normalize("NFC", text).casefold()


def _named(words: list[str], address: str) -> str:
    return f"{' '.join(map(_shortened, words))} ({address})" if words else address


def _shortened(word: str) -> str:
    return word if len(word) <= _LONGEST_LABEL else f"{word[: _LONGEST_LABEL - 3].rstrip()}..."
