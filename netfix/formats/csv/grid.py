"""A text file as a grid of cells, cut at separators or by the alignment of its columns."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain, takewhile
from typing import NamedTuple

from netfix.base.errors import Place, refusal
from netfix.formats.csv.records import record_at, separators_of
from netfix.formats.source import Source
from netfix.formats.tables.grid import Address, Grid, is_number
from netfix.formats.tables.matrix import NO_ARC, Matrix, find_matrices, names_demands

Span = tuple[int, int]

_TITLE_LINES = 20

# Comments, and the lines that rule a table off.
_NOT_A_ROW = re.compile(r"\s*(?:#|(?=.*[-=_]{3})[-=_+|: ]+$|$)")
# Names may hold single spaces, if the columns are further apart than that.
_WORDS = (re.compile(r"\S+(?: \S+)*"), re.compile(r"\S+"))


@dataclass(eq=False)
class TextGrid(Grid):
    separator: str = " "
    # The line of each row, and for aligned text where each cell lies.
    lines: list[int] = field(default_factory=list)
    spans: dict[Address, Span] = field(default_factory=dict)


def text_matrix(source: Source) -> tuple[TextGrid, Matrix] | None:
    separators = (separator for separator in separators_of(source.text)[0] if separator in source.text)
    for grid in chain(
        (_separated(source, mark) for mark in separators), (grid for word in _WORDS for grid in _aligned(source, word))
    ):
        found = list(find_matrices(grid))
        if len(found) > 1:
            raise refusal("the file holds a second matrix", "keep one in a file", source.name, grid.lines[found[1].top])
        if found:
            return grid, found[0]
    return None


def _empty(source: Source, separator: str) -> TextGrid:
    lines: list[int] = []
    return TextGrid(source.name, {}, lambda row, column: Place(source.name, lines[row]), separator, lines)


def _lines(source: Source) -> Iterator[tuple[int, Span]]:
    for line, span in enumerate(zip(source.line_starts, [*source.line_starts[1:], len(source.text)], strict=True), 1):
        if not _NOT_A_ROW.match(source.text[slice(*span)].rstrip()):
            yield line, span


def _separated(source: Source, separator: str) -> TextGrid:
    grid, next_line = _empty(source, separator), 0
    for line, (start, _) in _lines(source):
        if line >= next_line and (record := record_at(source.text, start, line, separator)):
            next_line = record.next_line
            if cells := {column: cell.strip() for column, cell in enumerate(record.cells) if cell.strip()}:
                grid.cells[len(grid.lines)] = cells
                grid.lines.append(line)
    return grid


class _Line(NamedTuple):
    number: int
    start: int
    words: list[re.Match[str]]

    def overlaps(self, word: int, other: "_Line", its_word: int) -> bool:
        (left, right), (start, end) = self.words[word].span(), other.words[its_word].span()
        return left - self.start < end - other.start and start - other.start < right - self.start


def _aligned(source: Source, word: re.Pattern[str]) -> Iterator[TextGrid]:
    """A grid for each line that is followed by rows of numbers, and so may be the header."""
    lines = [_Line(number, span[0], list(word.finditer(source.text, *span))) for number, span in _lines(source)]
    is_row = [all(is_number(cell[0]) or cell[0].lower() in NO_ARC for cell in line.words[1:]) for line in lines]
    for top, header in enumerate(lines[:_TITLE_LINES]):
        rows = list(takewhile(lambda pair: pair[1], zip(lines[top + 1 :], is_row[top + 1 :], strict=True)))
        if len(rows) < 2 or len(header.words) < 2:
            continue
        is_widest = all(len(line.words) <= len(header.words) for line, _ in rows)
        first = 1 if is_widest and header.overlaps(0, rows[0][0], 0) else 0
        grid = _empty(source, " ")
        _add_row(grid, header, range(1 - first, len(header.words) + 1 - first))
        for line, _ in rows:
            if (columns := _columns_of(line, header, first)) is None:
                break
            _add_row(grid, line, [0, *columns])
        yield grid


def _add_row(grid: TextGrid, line: _Line, columns: Sequence[int]) -> None:
    row, words = len(grid.lines), dict(zip(columns, line.words, strict=True))
    grid.lines.append(line.number)
    grid.cells[row] = {column: word[0] for column, word in words.items()}
    grid.spans |= {(row, column): word.span() for column, word in words.items()}


def _columns_of(line: _Line, header: _Line, first: int) -> Sequence[int] | None:
    """A full row needs no alignment, nor does a row of demands. In any other each cell must stand under one name."""
    count, width = len(line.words) - 1, len(header.words) - first
    if count == width or (count == width - 1 and names_demands(line.words[0][0])):
        return range(1, count + 1)
    under = [[at for at in range(width) if line.overlaps(word + 1, header, first + at)] for word in range(count)]
    columns = [names[0] + 1 for names in under if len(names) == 1]
    return columns if len(set(columns)) == count else None
