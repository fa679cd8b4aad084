"""References as formulas spell them: cells and ranges, defined names, and parts of tables."""

import re
from functools import lru_cache
from typing import NamedTuple, TypeAlias

from openpyxl.utils import column_index_from_string

from netfix.formats.workbook.formulas.values import LAST_COLUMN, LAST_ROW


class AreaReference(NamedTuple):
    """A cell or a range. The sheet is None for the formula's own, and may be a span, as in Jan:Mar."""

    sheet: str | None
    # Top, left, bottom and right; and which of them move when the formula is copied.
    edges: tuple[int, int, int, int]
    relative: tuple[bool, bool, bool, bool]

    def moved(self, down: int, across: int) -> tuple[int, int, int, int]:
        top, left, bottom, right = self.edges
        if down or across:
            top, bottom = (
                (row + down * moves - 1) % LAST_ROW + 1
                for row, moves in zip((top, bottom), self.relative[::2], strict=True)
            )
            left, right = (
                (column + across * moves - 1) % LAST_COLUMN + 1
                for column, moves in zip((left, right), self.relative[1::2], strict=True)
            )
        return min(top, bottom), min(left, right), max(top, bottom), max(left, right)


class Name(NamedTuple):
    sheet: str | None
    name: str


class TablePart(NamedTuple):
    # Empty for the table that the formula stands in.
    table: str
    # Such as "#totals", in lower case.
    rows: list[str]
    # None, one, or the first and the last.
    columns: list[str]


class OtherFile(NamedTuple):
    spelled: str


Reference: TypeAlias = AreaReference | Name | TablePart | OtherFile

_SHEET = re.compile(r"(?:'((?:[^']|'')+)'|([^'!]+))!(.+)", re.DOTALL)
_COLUMN, _ROW = r"(\$?)([A-Za-z]{1,3})", r"(\$?)([0-9]{1,7})"
_CELLS = re.compile(rf"{_COLUMN}{_ROW}(?::{_COLUMN}{_ROW})?")
_COLUMNS, _ROWS = re.compile(f"{_COLUMN}:{_COLUMN}"), re.compile(f"{_ROW}:{_ROW}")
_NAME = re.compile(r"(?![\d.])[^\s:!\[\]'\"#$+-]+")
_TABLE = re.compile(r"([^\s:!\[\]']*)\[((?:'.|[^\[\]']|\[(?:'.|[^\[\]'])*\])*)\]", re.DOTALL)
_TABLE_ITEM = re.compile(r"\[((?:'.|[^\[\]'])*)\]", re.DOTALL)


@lru_cache(maxsize=4096)
def parse_reference(spelled: str) -> Reference | None:
    """What a text refers to, or None if it is no single reference."""
    if match := _TABLE.fullmatch(spelled):
        return _table_part(match[1], match[2])
    sheet = None
    if match := _SHEET.fullmatch(spelled):
        if match[2] and ":" in match[2] and _CELLS.fullmatch(match[2].partition(":")[0]):
            return None
        sheet, spelled = match[2] or match[1].replace("''", "'"), match[3]
        # The file format calls the workbook itself [0].
        sheet = sheet.removeprefix("[0]") or None
        if sheet and "[" in sheet:
            return OtherFile(match[0])
    return _area(sheet, spelled) or (Name(sheet, spelled) if _NAME.fullmatch(spelled) else None)


def _area(sheet: str | None, spelled: str) -> AreaReference | None:
    """Each corner is four pieces: a dollar sign or none, the column, a dollar sign or none, and the row."""
    if match := _CELLS.fullmatch(spelled):
        first = match.groups()[:4]
        last = match.groups()[4:] if match[6] else first
    elif match := _COLUMNS.fullmatch(spelled):
        first, last = (match[1], match[2], "$", "1"), (match[3], match[4], "$", str(LAST_ROW))
    elif match := _ROWS.fullmatch(spelled):
        first, last = ("$", "A", match[1], match[2]), ("$", "XFD", match[3], match[4])
    else:
        return None
    top, bottom = int(first[3]), int(last[3])
    left, right = column_index_from_string(first[1]), column_index_from_string(last[1])
    if not (0 < top <= LAST_ROW and 0 < bottom <= LAST_ROW and left <= LAST_COLUMN and right <= LAST_COLUMN):
        return None
    return AreaReference(sheet, (top, left, bottom, right), (not first[2], not first[0], not last[2], not last[0]))


def _table_part(table: str, inside: str) -> TablePart:
    rows = ["#this row"] if inside.startswith("@") else []
    inside = inside.removeprefix("@")
    items = _TABLE_ITEM.findall(inside) if inside.lstrip().startswith("[") else [inside] if inside else []
    rows += [item.lower() for item in items if item.startswith("#")]
    return TablePart(table, rows, [re.sub(r"'(.)", r"\1", item) for item in items if not item.startswith("#")])
