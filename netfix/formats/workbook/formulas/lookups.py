"""The functions that choose cells. The choice must depend on constants only; what is chosen may be anything."""

import fnmatch
import re
from collections.abc import Callable, Hashable

from netfix.base.text import quoted
from netfix.formats.workbook.formulas.faults import Budget, ExcelError, UnknownError
from netfix.formats.workbook.formulas.operators import kind_of, order
from netfix.formats.workbook.formulas.values import (
    LAST_COLUMN,
    LAST_ROW,
    Array,
    CellRange,
    Constant,
    Grid,
    Scalar,
    Value,
    constant,
    grid,
    text,
    truth,
    whole,
)


def wildcard(pattern: str) -> Callable[[str], object] | None:
    """A test for a pattern with *, ? or ~. None for plain text."""
    if not re.search(r"[*?~]", pattern):
        return None
    escaped = re.sub(r"~([*?~])|(\[)", lambda match: f"[{match[1] or match[2]}]", pattern)
    return re.compile(fnmatch.translate(escaped), re.IGNORECASE).match


def _key(value: Scalar) -> Hashable:
    found = None if isinstance(value, ExcelError) else constant(value)
    return None if found is None else (kind_of(found), found.lower() if isinstance(found, str) else found)


def _text_key(value: Scalar) -> Hashable:
    """The same for a search for text, which no decision or limit can meet whatever its value."""
    return _key(value) if isinstance(value, str) else None


def _line(value: Value) -> Array:
    cells = grid(value)
    if min(cells.height, cells.width) > 1:
        raise ExcelError("#N/A", "it searches a range that is neither a row nor a column")
    return cells.array()


def _not_found(wanted: Constant) -> ExcelError:
    return ExcelError("#N/A", f"it does not find {quoted(text(wanted))}")


def _equal_to(budget: Budget, wanted: Constant, line: Array, has_wildcards: bool = True) -> list[int]:
    """The positions of a value, in order."""
    if line.unlisted and line.rest is not None:
        raise UnknownError("a search in an array of whole columns")
    if has_wildcards and isinstance(wanted, str) and (matches := wildcard(wanted)):
        budget.spend(len(line.listed))
        return sorted(at for at, value in line.listed.items() if isinstance(value, str) and matches(value))
    key = _text_key if isinstance(wanted, str) else _key
    return [] if wanted is None else line.index(key).get(key(wanted), [])


def _comparable(budget: Budget, wanted: Constant, line: Array) -> list[tuple[int, Constant]]:
    budget.spend(len(line.listed))
    found = ((at, constant(value)) for at, value in sorted(line.listed.items()) if not isinstance(value, ExcelError))
    return [(at, value) for at, value in found if value is not None and kind_of(value) == kind_of(wanted)]


def _position(budget: Budget, sought: Scalar, line: Array, direction: int) -> int:
    """Find a value in a line, as MATCH does.

    With direction 0 the first equal value; with 1 the last that is no larger; with -1 the last no smaller.
    """
    wanted = constant(sought)
    if not direction:
        found = _equal_to(budget, wanted, line)[:1]
    else:
        candidates = _comparable(budget, wanted, line)
        fitting = [at for at, value in candidates if order(value, wanted) * direction <= 0]
        # Excel halves the list, and what that finds in one that is out of order is not specified.
        if fitting != [at for at, _ in candidates[: len(fitting)]]:
            raise UnknownError("an approximate search in a list that is not sorted")
        found = fitting[-1:]
    if not found:
        raise _not_found(wanted)
    return found[0]


def match(budget: Budget, sought: Scalar, cells: Value, direction: Scalar = 1) -> int:
    return _position(budget, sought, _line(cells), whole(direction)) + 1


def _part(cells: Grid, row: int, column: int) -> Grid:
    """A cell, a row or a column of the cells, as INDEX gives it. Both count from 1, and 0 stands for all."""
    if not (0 <= row <= cells.height and 0 <= column <= cells.width):
        raise ExcelError("#REF!", "it asks for a cell outside its range")
    return cells.part(max(row - 1, 0), max(column - 1, 0), 1 if row else cells.height, 1 if column else cells.width)


def index(cells: Value, row: Scalar, column: Scalar = None) -> Grid:
    table = grid(cells)
    if table.height == 1 and column is None:
        return _part(table, 1, whole(row))
    return _part(table, whole(row), whole(column))


def _from_one(position: Scalar) -> int:
    if whole(position) < 1:
        raise ExcelError("#VALUE!", "it asks for a row or column before the first")
    return whole(position)


def vertical(budget: Budget, sought: Scalar, cells: Value, column: Scalar, is_sorted: Scalar = True) -> Scalar:
    row = _position(budget, sought, _part(grid(cells), 0, 1).array(), truth(is_sorted))
    return _part(grid(cells), row + 1, _from_one(column)).at(0, 0)


def horizontal(budget: Budget, sought: Scalar, cells: Value, row: Scalar, is_sorted: Scalar = True) -> Scalar:
    column = _position(budget, sought, _part(grid(cells), 1, 0).array(), truth(is_sorted))
    return _part(grid(cells), _from_one(row), column + 1).at(0, 0)


def lookup(budget: Budget, sought: Scalar, cells: Value, results: Value = None) -> Scalar:
    table = grid(cells)
    if results is not None:
        return index(results, match(budget, sought, cells)).at(0, 0)
    if table.width > table.height:
        return horizontal(budget, sought, table, table.height)
    return vertical(budget, sought, table, table.width)


def extended_match(budget: Budget, sought: Scalar, cells: Value, mode: Scalar = 0, direction: Scalar = 1) -> int:
    """XMATCH. Mode 0 is exact, 2 has wildcards, and -1 and 1 fall back on the next smaller and larger value."""
    wanted = constant(sought)
    line = _line(cells)
    side = whole(mode)
    if wanted is None or side not in (-1, 0, 1, 2):
        raise UnknownError("this kind of search")
    found = _equal_to(budget, wanted, line, has_wildcards=side == 2)
    if not found and side in (-1, 1):
        nearest = None
        for _, value in _comparable(budget, wanted, line):
            if order(value, wanted) * side > 0 and (nearest is None or order(value, nearest) * side < 0):
                nearest = value
        found = _equal_to(budget, nearest, line, has_wildcards=False)
    if not found:
        raise _not_found(wanted)
    return found[-1 if whole(direction) == -1 else 0] + 1


def extended_lookup(
    budget: Budget, sought: Scalar, cells: Value, results: Value, otherwise: Value = None, *how: Scalar
) -> Value:
    """XLOOKUP."""
    try:
        position = extended_match(budget, sought, cells, *how[:2])
    except ExcelError as error:
        if otherwise is None or error.code != "#N/A":
            raise
        return otherwise
    return _part(grid(results), position, 0) if grid(cells).width == 1 else _part(grid(results), 0, position)


def offset(cells: Value, down: Scalar, across: Scalar, height: Scalar = None, width: Scalar = None) -> CellRange:
    start = grid(cells)
    size = start.height if height is None else whole(height), start.width if width is None else whole(width)
    if not isinstance(start, CellRange) or min(size) < 0:
        raise UnknownError("this kind of OFFSET")
    moved = start.part(whole(down), whole(across), *size)
    if not (
        0 < moved.top < moved.top + size[0] <= LAST_ROW + 1 and 0 < moved.left < moved.left + size[1] <= LAST_COLUMN + 1
    ):
        raise ExcelError("#REF!", "its OFFSET leaves the sheet")
    return moved
