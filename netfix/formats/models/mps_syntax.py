"""The lines, fields and types of the MPS format."""

import re
from collections.abc import Iterator, Sequence

from netfix.base.bounds import LOWER, UPPER
from netfix.base.exact import UNLIMITED, Amount
from netfix.formats.source import LINE_END

# Where the six fields of a fixed line start and end.
FIELDS = ((1, 3), (4, 12), (14, 22), (24, 36), (39, 47), (49, 61))
WORD = re.compile(r"[^ \t]+")
NUMBER_WIDTH = 12
# For each type of bound, what it makes of the lower and the upper one. The line's own number stands as "value".
BOUND_TYPES: dict[str, tuple[Amount | str | None, Amount | str | None]] = {
    "UP": (None, "value"),
    "LO": ("value", None),
    "FX": ("value", "value"),
    "UI": (None, "value"),
    "LI": ("value", None),
    "MI": (-UNLIMITED, None),
    "PL": (None, UNLIMITED),
    "FR": (-UNLIMITED, UNLIMITED),
    "BV": (0, 1),
}
# Columns 73 to 80 may number the lines.
_FIXED_LINE = re.compile(r" [^\t]{2} [^\t]{8}  [^\t]{8}  [^\t]{12}   [^\t]{8}  [^\t]{12} {11}(?:.{0,8}| *)")
# A lone $ at the start of the third or the fifth field opens a comment. One with more after it may start a name.
_BEFORE_COMMENT = re.compile(r"(?:.{13}|.{38}) (?=\$(?!\S))")


def lines_of(text: str) -> Iterator[str]:
    """The lines of a text, without holding them all at once."""
    start = 0
    while start < len(text):
        end = text.find("\n", start + 2**20) + 1 or len(text)
        block = text[start:end]
        lines = LINE_END.split(block) if "\r" in block else block.split("\n")
        yield from lines if lines[-1] else lines[:-1]
        start = end


def is_fixed(text: str, strictly: bool = False) -> bool:
    """Whether every line keeps to the columns of fixed MPS. With `strictly`, no field may hold two words."""
    section = ""
    for line in filter(str.strip, lines_of(text)):
        if line[0] not in " \t*":
            section = line.split()[0].upper()
            if section != "NAME" and not section.startswith("OBJ") and len(line.split()) > 1:
                return False
        elif line[0] != "*" and not section.startswith(("OBJ", "MIN", "MAX")):
            data = without_comment(line)
            lacks_pair = section in ("COLUMNS", "RHS", "RANGES") and (data[1:3].strip() or len(data) < 25)
            if data.strip() and (lacks_pair or not _FIXED_LINE.fullmatch(data.ljust(72))):
                return False
            if strictly and fixed_fields(line) != line.split():
                return False
    return True


def plain_fields(line: str) -> list[str]:
    """The fields between plain spaces and tabs. A no-break space stays in its name."""
    return WORD.findall(line)


def without_comment(line: str) -> str:
    """A line of fixed MPS up to its comment."""
    return found[0] if "$" in line and (found := _BEFORE_COMMENT.match(line)) else line


def fixed_fields(line: str) -> list[str]:
    data = without_comment(line)
    return [field for start, end in FIELDS if (field := data[start:end].strip())]


def fixed_line(fields: Sequence[str]) -> str:
    """The first four fields in their columns. One that is too long pushes the others on, as free MPS allows."""
    kind, first, second, number = (*fields, "", "")[:4]
    return f" {kind:<2} {first:<8}  {second:<8}  {number}".rstrip()


def limit_side(kind: str, width: Amount) -> int:
    """Which bound of a row its entry in RHS is. `width` is its entry in RANGES."""
    return UPPER if kind == "L" or (kind == "E" and width < 0) else LOWER
