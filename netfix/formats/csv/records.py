"""Cuts CSV text into records, and finds the header among them."""

import re
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from netfix.base.errors import Place, refusal
from netfix.base.text import listed, quoted
from netfix.formats.options import ReadOptions
from netfix.formats.source import LINE_END, Source
from netfix.formats.tables.headers import Header, Shape, is_header

_TITLE_LINES = 200
_LONGEST_HEADER = 100_000
_LINE = re.compile(r"([^\r\n]*+)(?:\r\n?|\n|\Z)")
_QUOTED = r'[^"]*+(?:""[^"]*+)*+'


class Record(NamedTuple):
    line: int
    cells: list[str]
    is_commented: bool
    # Where the next record starts, and on which line.
    end: int
    next_line: int


class Heading(NamedTuple):
    header: Header
    separator: str
    record: Record


@cache
def cell_pattern(separator: str) -> re.Pattern[str]:
    """A cell: what stands in quotes, if anything, and the rest."""
    return re.compile(rf' *+(?:"({_QUOTED})"|(?!"))([^{re.escape(separator)}\r\n]*+)')


def record_at(text: str, start: int, line: int, separator: str) -> Record | None:
    """None if a quote is left open. Python's csv module would read on past one, and has a limit on a cell's size."""
    whole = _LINE.match(text, start)
    assert whole
    content = whole[1]
    commented = "#" in content and content.lstrip().startswith("#")
    # Quotes in a comment open nothing.
    if '"' not in content or (commented and content.count('"') % 2):
        return Record(line, content.split(separator), commented, whole.end(), line + 1)
    cells, has_tail, at = [], False, start
    while cell := cell_pattern(separator).match(text, at):
        inside, rest = cell.groups()
        cells.append(rest if inside is None else inside.replace('""', '"') + rest)
        has_tail = has_tail or (inside is not None and bool(rest.strip()))
        at = cell.end() + 1
        if text[cell.end() : at] == separator:
            continue
        if cell.end() == whole.end(1):
            return Record(line, cells, commented, whole.end(), line + 1)
        # Text after a closing quote on a later line shows that the opening one was a stray.
        if has_tail:
            return None
        ending = LINE_END.match(text, cell.end())
        breaks = len(LINE_END.findall(text, start, cell.end()))
        return Record(line, cells, commented, ending.end() if ending else len(text), line + breaks + 1)
    return None


def records_after(source: Source, heading: Heading) -> Iterator[Record]:
    record: Record | None = heading.record
    while record and record.end < len(source.text):
        line = record.next_line
        record = record_at(source.text, record.end, line, heading.separator)
        if record is None:
            hint = 'close it; write a quote inside a cell as ""'
            raise refusal("a quote opens here and is not closed", hint, source.name, line)
        yield record


def separators_of(text: str) -> tuple[str, bool]:
    """The separators to try, and whether the first line declares them."""
    declared = re.match(r'"?sep=(.)"?[,;\t]*[\r\n]', text, re.IGNORECASE)
    return declared[1] if declared and declared[1] not in '"\r\n ' else ",;\t|", bool(declared)


def _first_records(text: str) -> Iterator[list[tuple[str, Record]]]:
    """For each of the first lines, the record that starts there under each separator, the widest first."""
    separators, is_declared = separators_of(text)
    for line, match in zip(range(1, _TITLE_LINES), _LINE.finditer(text), strict=False):
        if (is_declared and line == 1) or len(match[1]) > _LONGEST_HEADER or not match[1].strip():
            continue
        cuts = ((separator, record_at(text, match.start(), line, separator)) for separator in separators)
        if records := [(separator, record) for separator, record in cuts if record]:
            yield sorted(records, key=lambda cut: -len(cut[1].cells))


def find_header(source: Source, options: ReadOptions, shapes: tuple[Shape, ...]) -> Heading:
    def heading(shape: Shape, separator: str, record: Record) -> Heading:
        cells = [cell.strip() for cell in record.cells]
        return Heading(Header(shape, cells, Place(source.name, record.line)), separator, record)

    fallback, first_row = None, None
    for records in _first_records(source.text):
        widest = records[0][1]
        if not widest.is_commented and first_row is None and sum(map(bool, widest.cells)) > 1:
            first_row = heading(shapes[0], *records[0])
        for found in (heading(shape, *cut) for cut in records for shape in shapes):
            if is_header(found.header.cells, found.header.shape, options):
                if not found.record.is_commented:
                    return found
                fallback = found
    if fallback:
        return fallback
    if first_row and shapes == ("nodes",) and not first_row.header.cells[0]:
        return first_row
    cells = [quoted(cell) for cell in first_row.header.cells if cell] if first_row else []
    seen = f"; the first row has {listed(cells, 8)}" if cells else ""
    if shapes == ("nodes",):
        message = f'no header row with a "node" column{seen}'
        hint = "add one, such as node,demand, or map yours with --column node=HEADER"
    else:
        message = f'no header row with "from" and "to", or with "node" and "parent"{seen}'
        hint = (
            "add one, such as from,to,upper, or map yours with --column from=HEADER --column to=HEADER; "
            "a node table goes after --nodes; a matrix needs a supply column and a demand row, "
            "or the same names down and across"
        )
    raise refusal(message, hint, source.name, first_row.record.line if first_row else 1)
