"""A text file as a grid whose rows are its lines and whose columns are its fields."""

import re
from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from itertools import islice

from netfix.base.errors import Place
from netfix.formats.csv.aligned import Span, Word, lined_up
from netfix.formats.csv.records import record_at, separators_of
from netfix.formats.grids.grid import Address, Grid
from netfix.formats.source import LINE_END, Source
from netfix.formats.tables.keys import is_number
from netfix.formats.tables.vocabulary import NO_ARC

_SAMPLE_LINES = 500
# A line that rules a table off.
_RULE = re.compile(r"\s*(?=.*[-=_]{3})[-=_+|: ]+")
# The cells of aligned text. Names may hold single spaces, if the columns are further apart than that.
_FAR_APART, _WORD = re.compile(r"\S+(?: \S+)*"), re.compile(r"\S+")


@dataclass(eq=False)
class TextGrid(Grid):
    # A space stands for columns that are aligned.
    separator: str = ","
    # The number of fields on each line, empty ones included.
    widths: dict[int, int] = field(default_factory=dict)
    # In aligned text, where each cell lies.
    spans: dict[Address, Span] = field(default_factory=dict)
    # The lines on which a quote opens and is not closed. They have no cells.
    open_quotes: list[int] = field(default_factory=list)
    # The cells that start with # where that starts no comment.
    hashed_names: set[str] = field(default_factory=set)

    def take_as_names(self, names: Collection[str]) -> None:
        """A row that starts with one of these names is no comment, though the name starts with #."""
        self.commented -= {row for row in self.commented if len(self.cells[row]) > 1 and self.at(row, 1) in names}


def text_grid(source: Source, separator: str | None = None, header_line: int = 0) -> TextGrid:
    """The text cut at the separator, or else at its likeliest one. No quote may run over the `header_line`."""
    lines = LINE_END.split(source.text) if "\r" in source.text else source.text.split("\n")
    separator = separator or _separator(source, lines)
    if separator == " ":
        return _aligned(source, lines, _FAR_APART if _has_wide_gaps(source, lines[:_SAMPLE_LINES]) else _WORD)
    grid = _empty(source, separator)
    next_line = 2 if separators_of(source.text)[1] else 1
    for number, line in enumerate(lines, 1):
        if number < next_line or (not line[:1].isalnum() and _RULE.fullmatch(line)):
            continue
        if '"' in line:
            record = record_at(source.text, source.line_starts[number - 1], number, separator)
            if record is None or number < header_line < record.next_line:
                grid.open_quotes.append(number)
                continue
            cells, next_line = record.cells, record.next_line
        else:
            cells = line.split(separator)
        row = dict(enumerate(map(str.strip, cells), 1))
        if "" in row.values():
            row = {column: text for column, text in row.items() if text}
        if row:
            grid.cells[number], grid.widths[number] = row, len(cells)
    if "#" in source.text:
        _mark_comments(grid, lines)
    return grid


def other_grids(source: Source, first: TextGrid) -> Iterator[TextGrid]:
    """The text cut in every other way that it might be."""
    for separator in separators_of(source.text)[0]:
        if separator != first.separator and separator in source.text:
            yield text_grid(source, separator)
    for word in (_FAR_APART, _WORD):
        yield _aligned(source, LINE_END.split(source.text), word)


def _empty(source: Source, separator: str) -> TextGrid:
    name = source.name
    return TextGrid(name, {}, lambda row, column: Place(name, row), separator, is_text=True)


def _mark_comments(grid: TextGrid, lines: list[str]) -> None:
    grid.commented = {row for row in grid.cells if lines[row - 1].lstrip().startswith("#")}
    for row, own in grid.cells.items():
        if "#" in lines[row - 1]:
            texts = list(own.values())[1:] if row in grid.commented else own.values()
            grid.hashed_names.update(text for text in texts if text.startswith("#") and text != "#")
    grid.take_as_names(grid.hashed_names)


def _separator(source: Source, lines: list[str]) -> str:
    """The mark that cuts the most lines. A comma loses a tie, since it may be a decimal one."""
    candidates, is_declared = separators_of(source.text)
    numbered = (pair for pair in enumerate(lines, 1) if pair[1].strip() and not pair[1].lstrip().startswith("#"))
    sample = list(islice(numbered, _SAMPLE_LINES))

    def is_cut(number: int, line: str, mark: str) -> bool:
        if '"' not in line:
            return mark in line
        record = record_at(source.text, source.line_starts[number - 1], number, mark)
        return record is not None and len(record.cells) > 1

    cut = {mark: sum(is_cut(*pair, mark) for pair in sample) for mark in candidates}
    best = max(candidates, key=lambda mark: (cut[mark], mark != ","))
    spaced = sum(any(map(is_number, line.split()[1:])) and best not in line for _, line in sample)
    return " " if spaced > cut[best] and not is_declared else best


def _has_wide_gaps(source: Source, lines: list[str]) -> bool:
    """Whether cutting at two spaces or more parts all numbers, and gives a matrix or the more even rows."""
    wide, narrow = ([pattern.findall(line) for line in lines] for pattern in (_FAR_APART, _WORD))
    if any(" " in cell and is_number(cell) for cells in wide for cell in cells):
        return False
    evenness = [max(Counter(len(row) for row in rows if len(row) > 1).values(), default=0) for rows in (wide, narrow)]
    return evenness[0] >= evenness[1] or _is_a_matrix(_aligned(source, lines, _FAR_APART))


def _is_a_matrix(grid: TextGrid) -> bool:
    """Whether the lines with numbers are of one width, and hold nothing else after their names."""
    rows = {row: list(own.values())[1:] for row, own in grid.content.items() if any(map(is_number, own.values()))}
    has_only_cells = all(is_number(text) or text.lower() in NO_ARC for texts in rows.values() for text in texts)
    return has_only_cells and len(rows) > 1 and len({grid.widths[row] for row in rows}) == 1


def _aligned(source: Source, lines: list[str], pattern: re.Pattern[str]) -> TextGrid:
    grid = _empty(source, " ")
    words = {
        number: [Word(match[0], *match.span()) for match in pattern.finditer(line)]
        for number, line in enumerate(lines, 1)
        if line.strip() and not _RULE.fullmatch(line)
    }
    grid.cells = {row: {column: word.text for column, word in enumerate(own, 1)} for row, own in words.items()}
    _mark_comments(grid, lines)
    placed, grid.breaks = lined_up({row: words[row] for row in grid.content})
    for row, own in words.items():
        columns, grid.widths[row] = placed.get(row, (range(1, len(own) + 1), len(own)))
        start, by_column = source.line_starts[row - 1], dict(zip(columns, own, strict=True))
        grid.cells[row] = {column: word.text for column, word in by_column.items()}
        grid.spans |= {(row, column): (start + word.start, start + word.end) for column, word in by_column.items()}
    return grid
