"""Puts a new number into one cell of a text table, in the style of the old one."""

from typing import NamedTuple

from netfix.base.errors import refusal
from netfix.formats.csv.records import cell_pattern
from netfix.formats.source import Source, Splice
from netfix.formats.tables.decimals import in_style_of, unmistakable
from netfix.formats.tables.joining import Spot
from netfix.formats.tables.values import spelled
from netfix.model.table import Value


class TextCell(NamedTuple):
    """Where a cell's content lies in the text."""

    start: int
    end: int
    is_quoted: bool = False
    is_aligned: bool = False


def field_at(source: Source, separator: str, line: int, position: int) -> TextCell:
    """A field of the record that starts on a line. Positions count from 0."""
    at = source.line_starts[line - 1]
    for done in range(position + 1):
        if done and source.text[at - 1 : at] != separator:
            raise refusal("the row is too short to take its repair", "fill it up with separators", source.name, line)
        cell = cell_pattern(separator).match(source.text, at)
        assert cell
        at = cell.end() + 1
    assert cell
    return TextCell(*cell.span(2)) if cell[1] is None else TextCell(*cell.span(1), is_quoted=True)


def cell_splice(source: Source, separator: str, cell: TextCell, spot: Spot, value: Value, usual_mark: str) -> Splice:
    """The edit that writes the value. `usual_mark` is the decimal mark for a table that has none."""
    mark, old = spot.rows.decimal_mark or usual_mark, source.text[cell.start : cell.end].strip()
    start = source.text.index(old, cell.start)
    new = in_style_of(old, spelled(spot.key, value, spot.rows.dialect), mark)
    # The old number may have been what showed the file's decimal mark, or itself as doubtful as the new one.
    if (separator != "," or mark == "," or "," in new) and unmistakable(old, mark) == old:
        new = unmistakable(new, mark)
    if cell.is_aligned:
        return _aligned(source.text, start, start + len(old), new)
    return start, start + len(old), f'"{new}"' if not cell.is_quoted and separator in new else new


def _aligned(text: str, start: int, end: int, new: str) -> Splice:
    """Keep the later columns where they are, as far as the spaces allow."""
    while len(new) > end - start and text[max(start - 3, 0) : start] == "   ":
        start -= 1
    return start, end, new.rjust(end - start)
