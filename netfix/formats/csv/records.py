"""Cuts CSV text into records, and finds the header among them."""

import re
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from netfix.base.errors import InputError, refusal
from netfix.formats.options import ReadOptions
from netfix.formats.source import LINE_END, Source
from netfix.formats.tables.headers import Shape, is_header

_TITLE_LINES = 200
_LONGEST_HEADER = 100_000
_LINE = re.compile(r"([^\r\n]*+)(?:\r\n?|\n|\Z)")
_QUOTED = r'[^"]*+(?:""[^"]*+)*+'


class TextRecord(NamedTuple):
    line: int
    cells: list[str]
    is_commented: bool
    # Where the next record starts, and on which line.
    end: int
    next_line: int


class Heading(NamedTuple):
    """A line that is, or may be, the header of a list."""

    shape: Shape
    cells: list[str]
    separator: str
    record: TextRecord
    # The position of a node table's names, if its content tells and no header does.
    names: int | None = None


@cache
def cell_pattern(separator: str) -> re.Pattern[str]:
    """A cell: what stands in quotes, if anything, and the rest."""
    return re.compile(rf' *+(?:"({_QUOTED})"|(?!"))([^{re.escape(separator)}\r\n]*+)')


def record_at(text: str, start: int, line: int, separator: str) -> TextRecord | None:
    """The record that starts at an offset.

    None if a quote is left open. Python's csv module would read on past one, and has a limit on a cell's size.
    """
    whole = _LINE.match(text, start)
    assert whole
    content = whole[1]
    commented = "#" in content and content.lstrip().startswith("#")
    # Quotes in a comment open nothing.
    if '"' not in content or (commented and content.count('"') % 2):
        return TextRecord(line, content.split(separator), commented, whole.end(), line + 1)
    cells, has_tail, at = [], False, start
    while cell := cell_pattern(separator).match(text, at):
        inside, rest = cell.groups()
        cells.append(rest if inside is None else inside.replace('""', '"') + rest)
        has_tail = has_tail or (inside is not None and bool(rest.strip()))
        at = cell.end() + 1
        if text[cell.end() : at] == separator:
            continue
        if cell.end() == whole.end(1):
            return TextRecord(line, cells, commented, whole.end(), line + 1)
        # Text after a closing quote on a later line shows that the opening one was a stray.
        if has_tail:
            return None
        ending = LINE_END.match(text, cell.end())
        breaks = len(LINE_END.findall(text, start, cell.end()))
        return TextRecord(line, cells, commented, ending.end() if ending else len(text), line + breaks + 1)
    return None


def records_after(source: Source, heading: Heading) -> Iterator[TextRecord]:
    record: TextRecord | None = heading.record
    while record and record.end < len(source.text):
        line = record.next_line
        record = record_at(source.text, record.end, line, heading.separator)
        if record is None:
            raise open_quote(source.name, line)
        yield record


def open_quote(name: str, line: int) -> InputError:
    hint = 'close it; write a quote inside a cell as ""'
    return refusal("a quote opens here and is not closed", hint, name, line)


def separators_of(text: str) -> tuple[str, bool]:
    """The separators to try, and whether the first line declares them."""
    declared = re.match(r'"?sep=(.)"?[,;\t]*[\r\n]', text, re.IGNORECASE)
    return declared[1] if declared and declared[1] not in '"\r\n ' else ",;\t|", bool(declared)


def _first_records(text: str) -> Iterator[list[tuple[str, TextRecord]]]:
    """For each of the first lines, the record that starts there under each separator, the widest first."""
    separators, is_declared = separators_of(text)
    for line, match in zip(range(1, _TITLE_LINES), _LINE.finditer(text), strict=False):
        if (is_declared and line == 1) or len(match[1]) > _LONGEST_HEADER or not match[1].strip():
            continue
        cuts = ((separator, record_at(text, match.start(), line, separator)) for separator in separators)
        if records := [(separator, record) for separator, record in cuts if record]:
            yield sorted(records, key=lambda cut: -len(cut[1].cells))


def _heading(shape: Shape, separator: str, record: TextRecord) -> Heading:
    return Heading(shape, [cell.strip() for cell in record.cells], separator, record)


def first_rows(source: Source, shape: Shape) -> Iterator[Heading]:
    """Each of the first lines that has several cells and is no comment, as if it were the header."""
    for (separator, record), *_ in _first_records(source.text):
        if not record.is_commented and sum(map(bool, record.cells)) > 1:
            yield _heading(shape, separator, record)


def find_header(source: Source, options: ReadOptions, shapes: tuple[Shape, ...]) -> Heading | None:
    """The first line that names the columns which a table of one of these shapes needs. A comment comes last."""
    fallback = None
    for records in _first_records(source.text):
        for separator, record in records:
            distinct = [cell.strip() for cell in (record.cells[0], *set(record.cells[1:]))]
            if shape := next((shape for shape in shapes if is_header(distinct, shape, options)), None):
                if not record.is_commented:
                    return _heading(shape, separator, record)
                fallback = _heading(shape, separator, record)
    return fallback
