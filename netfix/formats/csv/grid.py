"""A text file as a grid of cells, cut at separators or by the alignment of its columns."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain, compress, islice, takewhile
from typing import NamedTuple

from netfix.base.errors import Place
from netfix.formats.csv.records import record_at, separators_of
from netfix.formats.options import ReadOptions
from netfix.formats.source import LINE_END, Source
from netfix.formats.tables.grid import Address, Grid
from netfix.formats.tables.hints import or_a_map
from netfix.formats.tables.keys import is_number
from netfix.formats.tables.matrix import Matrix, find_bare_matrices, find_loose_matrices, find_matrices, loose_margins
from netfix.formats.tables.vocabulary import NO_ARC

Span = tuple[int, int]

_TITLE_LINES = 20
_WIDE_ROW = 100

# A line that rules a table off.
RULE = re.compile(r"(?=.*[-=_]{3})[-=_+|: ]+")
_NOT_A_ROW = re.compile(rf"\s*(?:#|{RULE.pattern}$|$)")
# The cells of aligned text. Names may hold single spaces, if the columns are further apart than that.
FAR_APART, WORD = re.compile(r"\S+(?: \S+)*"), re.compile(r"\S+")


@dataclass(eq=False)
class TextGrid(Grid):
    separator: str = " "
    # The line of each row, and for aligned text where each cell lies.
    lines: list[int] = field(default_factory=list)
    spans: dict[Address, Span] = field(default_factory=dict)

    def range_name(self, first: Address, last: Address) -> str:
        top, bottom = self.lines[first[0]], self.lines[last[0]]
        return f"{self.name}:{top}" + (f"-{bottom}" if bottom > top else "")


def text_matrix(source: Source, options: ReadOptions) -> tuple[TextGrid, Matrix] | None:
    """The file's one matrix. A plain form counts before a looser one, however the cells are cut."""
    separators = (separator for separator in separators_of(source.text)[0] if separator in source.text)
    margins = loose_margins(options)

    def is_margin(label: str) -> bool:
        return margins.demand(label) or margins.supply(label)

    aligned = (grid for word in (FAR_APART, WORD) for grid in _aligned(source, word, is_margin))
    found: list[tuple[TextGrid, list[Matrix]]] = []
    for grid in chain((_separated(source, mark) for mark in separators), aligned):
        if matrices := find_matrices(grid):
            return _only_one(grid, matrices)
        if matrices := find_loose_matrices(grid, options) or find_bare_matrices(grid, options):
            found.append((grid, matrices))
    best = min(found, key=lambda pair: pair[1][0].is_bare, default=None)
    return _only_one(*best) if best else None


def _only_one(grid: TextGrid, matrices: list[Matrix]) -> tuple[TextGrid, Matrix]:
    if len(matrices) > 1:
        place = grid.place(*matrices[1].corners[0])
        raise place.refusal("the file holds a second matrix", or_a_map("keep one in a file"))
    return grid, matrices[0]


def lines_above(source: Source, separator: str, line: int) -> TextGrid:
    """The cells above a table's header."""
    breaks = islice(LINE_END.finditer(source.text), line - 2, None)
    return _separated(source.spliced([(next(breaks).end(), len(source.text), "")]), separator)


def other_lines(source: Source, matrix: TextGrid) -> TextGrid:
    """The words of the lines that a grid of aligned text does not have."""
    grid, taken = _empty(source, " "), set(matrix.lines)
    for line, (start, end) in _lines(source):
        if line not in taken:
            grid.cells[len(grid.lines)] = dict(enumerate(source.text[start:end].split()))
            grid.lines.append(line)
    return grid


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
            if cells := _filled(record.cells):
                grid.cells[len(grid.lines)] = cells
                grid.lines.append(line)
    return grid


def _filled(cells: list[str]) -> dict[int, str]:
    """The cells that hold something. Of a wide row's marks for no arc only the first is kept, as it may be a name."""
    texts = {cell: text for cell in set(cells) if (text := cell.strip())}
    marks = [cell for cell, text in texts.items() if len(cells) > _WIDE_ROW and text.lower() in NO_ARC]
    repeated = {cell for cell in marks if cells.count(cell) > 2}
    kept = list(map((texts.keys() - repeated).__contains__, cells))
    for cell in repeated:
        kept[cells.index(cell)] = True
    return {column: texts[cells[column]] for column in compress(range(len(cells)), kept)}


class _Line(NamedTuple):
    number: int
    start: int
    words: list[re.Match[str]]

    def overlaps(self, word: int, other: "_Line", its_word: int) -> bool:
        (left, right), (start, end) = self.words[word].span(), other.words[its_word].span()
        return left - self.start < end - other.start and start - other.start < right - self.start


def _aligned(source: Source, word: re.Pattern[str], is_margin: Callable[[str], bool]) -> Iterator[TextGrid]:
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
            if (columns := _columns_of(line, header, first, is_margin)) is None:
                break
            _add_row(grid, line, [0, *columns])
        yield grid


def _add_row(grid: TextGrid, line: _Line, columns: Sequence[int]) -> None:
    row, words = len(grid.lines), dict(zip(columns, line.words, strict=True))
    grid.lines.append(line.number)
    grid.cells[row] = {column: word[0] for column, word in words.items()}
    grid.spans |= {(row, column): word.span() for column, word in words.items()}


def _columns_of(line: _Line, header: _Line, first: int, is_margin: Callable[[str], bool]) -> Sequence[int] | None:
    """A full row needs no alignment, nor does a margin. In any other row each cell must stand under one name."""
    count, width = len(line.words) - 1, len(header.words) - first
    if count == width or (count == width - 1 and is_margin(line.words[0][0])):
        return range(1, count + 1)
    under = [[at for at in range(width) if line.overlaps(word + 1, header, first + at)] for word in range(count)]
    columns = [names[0] + 1 for names in under if len(names) == 1]
    return columns if len(set(columns)) == count else None
