"""Ranges such as A3:D9. In text they count lines and fields."""

import re
from typing import NamedTuple

from netfix.formats.tables.grid import column_name

_RANGE = re.compile(r"\$?([A-Z]{1,3})\$?([1-9]\d{0,8})?(?::\$?([A-Z]{1,3})\$?([1-9]\d{0,8})?)?", re.IGNORECASE)


class Range(NamedTuple):
    """A rectangle of cells. Rows and columns count from 1. A side that is None reaches as far as the cells do."""

    top: int = 1
    left: int = 1
    bottom: int | None = None
    right: int | None = None

    def __str__(self) -> str:
        return f"{column_name(self.left)}{self.top}:{column_name(self.right or self.left)}{self.bottom or ''}"


def parse_range(text: str) -> Range | None:
    """The range written as `A3:D9`, `A3:D`, `A:D` or `B2`, or None."""
    if not (match := _RANGE.fullmatch(text.strip())):
        return None
    left, top, right, bottom = match.groups() if match[3] else match.group(1, 2, 1, 2)
    found = Range(int(top or 1), _column_number(left), int(bottom) if bottom else None, _column_number(right))
    return found if found.top <= (found.bottom or found.top) and found.left <= (found.right or 0) else None


def _column_number(letters: str) -> int:
    return sum(26**power * (ord(letter) - ord("A") + 1) for power, letter in enumerate(reversed(letters.upper())))
