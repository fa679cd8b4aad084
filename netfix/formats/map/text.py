"""A text file as a grid whose rows are its lines and whose columns are its fields, both counted from 1."""

from collections import Counter
from dataclasses import dataclass, field
from itertools import islice

from netfix.base.errors import Place
from netfix.formats.csv.grid import FAR_APART, RULE, WORD
from netfix.formats.csv.records import open_quote, record_at, separators_of
from netfix.formats.source import LINE_END, Source
from netfix.formats.tables.grid import Address, Grid
from netfix.formats.tables.keys import is_number

_SAMPLE_LINES = 500


@dataclass(eq=False)
class Fields(Grid):
    # A space stands for columns that are aligned.
    separator: str = ","
    # The number of fields on each line, empty ones included.
    widths: dict[int, int] = field(default_factory=dict)
    # The lines that start with #.
    commented: set[int] = field(default_factory=set)
    # In aligned text, where each cell lies.
    spans: dict[Address, tuple[int, int]] = field(default_factory=dict)


def fields_of(source: Source, separator: str | None = None) -> Fields:
    lines = LINE_END.split(source.text) if "\r" in source.text else source.text.split("\n")
    candidates, is_declared = separators_of(source.text)
    name, separator = source.name, separator or _separator(source, lines, candidates)
    grid = Fields(name, {}, lambda row, column: Place(name, row), separator)
    if "#" in source.text:
        grid.commented = {number for number, line in enumerate(lines, 1) if line.lstrip().startswith("#")}
    if separator == " ":
        _cut_aligned(grid, source, lines)
        return grid
    next_line, filled, widths = 1 + is_declared, grid.cells, grid.widths
    for number, line in enumerate(lines, 1):
        if number < next_line:
            continue
        if '"' not in line:
            cells = line.split(separator)
        elif record := record_at(source.text, source.line_starts[number - 1], number, separator):
            cells, next_line = record.cells, record.next_line
        else:
            raise open_quote(source, number)
        row = dict(enumerate(map(str.strip, cells), 1))
        if "" in row.values():
            row = {column: text for column, text in row.items() if text}
        if row:
            filled[number], widths[number] = row, len(cells)
    return grid


def _separator(source: Source, lines: list[str], candidates: str) -> str:
    """The mark that cuts the most lines. A comma loses a tie, since it may be a decimal one."""
    numbered = (pair for pair in enumerate(lines, 1) if pair[1].strip() and not pair[1].lstrip().startswith("#"))
    sample = list(islice(numbered, _SAMPLE_LINES))

    def width(number: int, line: str, mark: str) -> int:
        if '"' not in line:
            return line.count(mark) + 1
        record = record_at(source.text, source.line_starts[number - 1], number, mark)
        return len(record.cells) if record else 1

    cut = {mark: sum(width(*pair, mark) > 1 for pair in sample) for mark in candidates}
    best = max(candidates, key=lambda mark: (cut[mark], mark != ","))
    spaced = sum(any(map(is_number, line.split()[1:])) and best not in line for _, line in sample)
    return " " if spaced > cut[best] and len(candidates) > 1 else best


def _cut_aligned(grid: Fields, source: Source, lines: list[str]) -> None:
    """Fill the grid from text whose columns are aligned with spaces.

    An indented line with one cell fewer than the next has an empty first cell, as a matrix's header has.
    """
    word = FAR_APART if _has_wide_gaps(lines) else WORD
    words = {
        number: list(word.finditer(source.text, start, start + len(line)))
        for number, (line, start) in enumerate(zip(lines, source.line_starts, strict=True), 1)
        if line.strip() and not RULE.fullmatch(line)
    }
    numbers = list(words)
    for number, following in zip(numbers, [*numbers[1:], None], strict=False):
        own, below = words[number], words[following] if following else []
        indent = own[0].start() - source.line_starts[number - 1]
        has_corner = following and len(own) + 1 == len(below)
        first = 2 if has_corner and indent >= below[0].end() - source.line_starts[(following or 1) - 1] else 1
        grid.cells[number] = {column: cell[0] for column, cell in enumerate(own, first)}
        grid.spans |= {(number, column): cell.span() for column, cell in enumerate(own, first)}
        grid.widths[number] = len(own) + first - 1


def _has_wide_gaps(lines: list[str]) -> bool:
    """Whether cutting at two spaces or more gives rows at least as even as cutting at each, and parts all numbers."""
    sample = [line for line in lines[:_SAMPLE_LINES] if line.strip()]
    wide, narrow = ([pattern.findall(line) for line in sample] for pattern in (FAR_APART, WORD))
    if any(" " in cell and is_number(cell) for cells in wide for cell in cells):
        return False
    evenness = [max(Counter(len(row) for row in rows if len(row) > 1).values(), default=0) for rows in (wide, narrow)]
    return evenness[0] >= evenness[1]
