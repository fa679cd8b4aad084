"""Tells in which column each word stands, in text whose columns are aligned with spaces."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from netfix.formats.tables.keys import is_number
from netfix.formats.tables.vocabulary import NO_ARC, meaning

Span = tuple[int, int]
# The columns of a line's words, and how many cells it shows, empty ones included.
Placed = tuple[Sequence[int], int]

# An empty cell, with a space on either side.
_LEAST_GAP = 3


class Word(NamedTuple):
    text: str
    # Counted from the start of its line.
    start: int
    end: int

    def overlaps(self, other: "Word") -> bool:
        return self.start < other.end and other.start < self.end


def lined_up(rows: Mapping[int, list[Word]]) -> tuple[dict[int, Placed], set[int]]:
    """Place the lines whose words do not simply follow one another: a matrix's header, and rows with empty cells.

    Also returns the lines that are no rows under the header before them.
    """
    placed: dict[int, Placed] = {}
    header = dict[int, Word]()
    breaks = set[int]()
    has_rows = False
    for row, following in pairwise([*rows, 0]):
        own = rows[row]
        below = rows.get(following, [])
        width = max(header, default=0)
        if _is_indented_header(own, below):
            placed[row] = range(2, len(own) + 2), len(own) + 1
        elif _lacks_its_corner(own, below) and not (has_rows and len(below) <= width):
            # Unless it ends in a margin, it may as well be a list's header that lacks a word. Its width shows that.
            placed[row] = range(2, len(own) + 2), len(own) + 1 if _is_margin(own[-1]) else len(own)
        elif header and (len(own) == 1 or (len(own) == width and any(map(_is_value, own)))):
            has_rows = True
            continue
        elif len(own) < width and any(map(_is_value, own)) and (columns := _columns_under(header, own)):
            placed[row], has_rows = (columns, width), True
            continue
        header, has_rows = dict(enumerate(own, 2 if row in placed else 1)), False
        breaks.add(row)
    return placed, breaks


def _is_value(word: Word) -> bool:
    return is_number(word.text) or word.text.lower() in NO_ARC


def _is_margin(word: Word) -> bool:
    return meaning(word.text) in ("supply", "demand", "capacity")


def _is_indented_header(own: list[Word], below: list[Word]) -> bool:
    """Whether the line starts to the right of the next one's name, and that one's cells stand under its words."""
    if not below or own[0].start < below[0].end:
        return False
    if len(own) + 1 == len(below):
        return True
    return len(own) > 1 and all(map(_is_value, below[1:])) and bool(_columns_under(dict(enumerate(own, 2)), below))


def _lacks_its_corner(own: list[Word], below: list[Word]) -> bool:
    """Whether the line has a name for each number in the next one, though it starts where that one's name does."""
    if len(own) + 1 != len(below) or len(own) < 2 or not all(map(_is_value, below[1:])):
        return False
    if all(word.text.isdecimal() for word in own):
        return not _is_value(below[0]) or below[0].text in (word.text for word in own)
    return not all(map(_is_value, own[1:]))


def _columns_under(header: Mapping[int, Word], own: list[Word]) -> Sequence[int] | None:
    """The columns of a row that has empty cells. Each word must stand under one header, and each gap must show."""
    if len(own) == max(header) - 1 and _is_margin(own[0]):
        # A margin lacks only the corner.
        return range(1, len(own) + 1)
    columns: list[int] = []
    for word in own:
        under = [column for column, name in header.items() if word.overlaps(name)]
        is_name = not columns and 1 not in header and word.end <= header[2].start
        if len(under) != 1 and not is_name:
            return None
        columns.append(1 if is_name else under[0])
    for (left, first), (right, second) in pairwise(zip(columns, own, strict=True)):
        if right <= left or (right > left + 1 and second.start - first.end < _LEAST_GAP):
            return None
    return columns
