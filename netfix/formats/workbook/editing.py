"""Puts new values into a workbook, and brings the saved values of the formulas that depend on them up to date."""

import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from itertools import product
from typing import NamedTuple, TypeVar

from netfix.base.errors import Fault, Place
from netfix.base.exact import format_number, parse_number
from netfix.base.text import counted, listed, quoted
from netfix.formats.grids.grid import Address, cell_name
from netfix.formats.workbook.book import Book
from netfix.formats.workbook.cells import BookCell, CellError, Sheet, Value, corners_of, is_within
from netfix.formats.workbook.formulas.refresh import refresh
from netfix.formats.workbook.markup import bytes_of, text_of
from netfix.formats.workbook.number_formats import number_text
from netfix.formats.workbook.patching import Content, patched_sheet
from netfix.formats.workbook.rounding import is_cell_number

Item = TypeVar("Item")

# Where calcPr belongs in a workbook: before the first of these.
_AFTER_CALCULATION = (
    "oleSize|customWorkbookViews|pivotCaches|smartTagPr|smartTagTypes|webPublishing|fileRecoveryPr|"
    "webPublishObjects|extLst"
)
_KEEPS_FORMULAS = "a copy written with -o holds the number there; the workbook itself keeps its formulas"


class Edited(NamedTuple):
    book: Book
    # The formulas that gave way to values.
    losses: list[Fault]
    # What still shows its old value.
    warnings: list[Fault]


def content_of(text: str, style: str | None = None) -> Content:
    """A number where a cell can hold it exactly, and otherwise text. A name such as 007 keeps its zeros."""
    is_number = is_cell_number(text) and format_number(parse_number(text)) == text
    return Content(Decimal(text) if is_number else text or None, style)


def edited(
    book: Book,
    cells: Mapping[str, Mapping[Address, str | Content]],
    held: Collection[BookCell] = (),
    parts: Mapping[str, bytes] | None = None,
) -> Edited:
    """The workbook with new contents in cells, by sheet, and with these other parts replaced.

    The `held` cells must keep their values. Where the formula of one would give another, the value takes its place.
    """
    contents = {
        (title, *cell): content_of(new) if isinstance(new, str) else new
        for title, own in cells.items()
        for cell, new in own.items()
    }
    losses = list(_overwritten(book, cells))
    new = _patched(book.with_parts(book.package.replacing(parts or {}), {}), contents)
    fresh = refresh(new, contents, frozenset(held) - contents.keys())
    results = {cell: _as_value(value) for cell, value in fresh.items()}
    moved = {cell: value for cell, value in results.items() if not _is_same(value, _saved(new, cell))}
    pinned, more_losses = _pinned(new, {cell: value for cell, value in moved.items() if cell in held})
    updates = {cell: Content(value, is_result=True) for cell, value in moved.items() if value is not None}
    new = _patched(new, updates | pinned)
    stale = [cell for cell in moved if cell not in updates and cell not in pinned and _saved(new, cell) is not None]
    package = new.package.replacing(_recalculating(new, drops_formulas=bool(losses or more_losses)))
    warnings = [*_stale_formulas(new, stale), *_stale_pivots(new, {cell[0] for cell in (*contents, *updates)})]
    return Edited(new.with_parts(package, {}), losses + more_losses, warnings)


def _saved(book: Book, cell: BookCell) -> Value | None:
    return book.sheet(cell[0]).values.get(cell[1:])


def _as_value(result: Fraction | int | str | bool | CellError | None) -> Value | None:
    """A formula's result as Excel would store it."""
    if isinstance(result, bool) or not isinstance(result, int | Fraction):
        return result
    try:
        return Decimal(repr(float(result)).removesuffix(".0"))
    except OverflowError:
        return CellError("#NUM!")


def _is_same(fresh: Value | None, saved: Value | None) -> bool:
    if isinstance(fresh, Decimal) and isinstance(saved, Decimal):
        return number_text(float(fresh)) == number_text(float(saved))
    return fresh is not None and type(fresh) is type(saved) and fresh == saved


def _arrays(sheet: Sheet) -> Iterator[tuple[Address, Address]]:
    """The corners of each formula that fills several cells."""
    for formula in sheet.formulas.values():
        if formula.kind in ("array", "dataTable") and ":" in (extent := formula.extent or ""):
            try:
                first, last = corners_of(extent)
            except ValueError:
                continue
            if first != last:
                yield first, last


def _overwritten(book: Book, cells: Mapping[str, Mapping[Address, str | Content]]) -> Iterator[Fault]:
    """A loss for each formula in these cells. Excel allows no change to part of an array."""
    for title, own in cells.items():
        sheet = book.sheet(title)
        for first, last in _arrays(sheet):
            if any(is_within(cell, first, last) for cell in own):
                message = f"a repaired cell is part of the array formula in {sheet.formulas[first].extent}"
                raise sheet.place(*first).refusal(
                    message, "paste the array as values, or write the repair as CSV or YAML"
                )
        replaced = [cell for cell in own if cell in sheet.formulas]
        for cell, formula in zip(replaced, sheet.formula_texts(replaced), strict=True):
            text = new if isinstance(new := own[cell], str) else _spelled(new.value)
            message = f"the repair replaces the formula {quoted(formula, 200)} with {text or 'an empty cell'}"
            yield sheet.place(*cell).fault(message, _KEEPS_FORMULAS)


def _spelled(value: Value | None) -> str:
    if isinstance(value, Decimal):
        return number_text(float(value))
    return value.code if isinstance(value, CellError) else "" if value is None else str(value)


def _pinned(book: Book, moved: Mapping[BookCell, Value | None]) -> tuple[dict[BookCell, Content], list[Fault]]:
    """The saved values to put in place of the formulas of cells that would move, and a loss for each formula."""
    contents: dict[BookCell, Content] = {}
    losses = []
    for title, own in _by_sheet(moved).items():
        sheet, cells = book.sheet(title), set(own)
        # Each cell with a formula, and the cell that moves with it.
        causes = {cell: cell for cell in own if cell in sheet.formulas}
        for first, last in _arrays(sheet):
            if inside := [cell for cell in own if is_within(cell, first, last)]:
                causes[first] = inside[0]
                cells.update(product(range(first[0], last[0] + 1), range(first[1], last[1] + 1)))
        contents |= {(title, *cell): Content(sheet.values.get(cell)) for cell in cells}
        for cell, formula in zip(causes.values(), sheet.formula_texts(list(causes)), strict=True):
            old, new = (_spelled(value) or "nothing" for value in (sheet.values.get(cell), own[cell]))
            effect = "may depend on" if own[cell] is None else "refers to"
            effect += " a repaired cell, so its value "
            effect += f"might not stay {old}" if own[cell] is None else f"would change from {old} to {new}"
            message = f"the formula {quoted(formula, 200)} {effect}"
            hint = f"a copy written with -o holds {old} there; the workbook itself keeps its formulas"
            losses.append(sheet.place(*cell).fault(message, hint))
    return contents, losses


def _by_sheet(items: Mapping[BookCell, Item]) -> dict[str, dict[Address, Item]]:
    sheets: dict[str, dict[Address, Item]] = {}
    for cell in sorted(items):
        sheets.setdefault(cell[0], {})[cell[1:]] = items[cell]
    return sheets


def _patched(book: Book, contents: Mapping[BookCell, Content]) -> Book:
    parts, sheets = {}, {}
    for title, own in _by_sheet(contents).items():
        old = book.sheet(title)
        parts[old.part], changed_rows = patched_sheet(book.package.parts[old.part], old, own)
        # All else is the same bytes, so only the rows that changed are parsed again.
        sheets[title] = _overlaid(old, book.parsed(title, changed_rows), {row for row, _ in own})
    return book.with_parts(book.package.replacing(parts), sheets)


def _overlaid(old: Sheet, new: Sheet, rows: set[int]) -> Sheet:
    """The old sheet with these rows, and any others that the new one has, taken from the new one."""

    def merged(before: dict[Address, Item], after: dict[Address, Item]) -> dict[Address, Item]:
        return {cell: item for cell, item in before.items() if cell[0] not in rows or cell in after} | after

    return replace(
        old,
        cells=dict(sorted(({row: own for row, own in old.cells.items() if row not in rows} | new.cells).items())),
        values=merged(old.values, new.values),
        formulas=merged(old.formulas, new.formulas),
        problems=merged(old.problems, new.problems),
        percents=merged(old.percents, new.percents),
        styles=merged(old.styles, new.styles),
    )


def _stale_formulas(book: Book, cells: list[BookCell]) -> Iterator[Fault]:
    if cells:
        names = listed([f"{title}!{cell_name(row, column)}" for title, row, column in sorted(cells)], 5)
        yield Place(book.name).fault(
            f"netfix cannot work out {counted(len(cells), 'formula')} that the repair may change ({names}), "
            "so LibreOffice and pandas still show the old value there",
            "open and save the repaired workbook in Excel, or press Ctrl+Shift+F9 in LibreOffice and save it",
        )


def _stale_pivots(book: Book, changed: set[str]) -> Iterator[Fault]:
    """Not even Excel refreshes a pivot table unasked."""
    if changed and any("pivotcachedefinition" in part.lower() for part in book.package.parts):
        yield Place(book.name).fault(
            "its pivot tables still show the numbers from before the repair", "choose Refresh All in Excel"
        )


def _recalculating(book: Book, drops_formulas: bool) -> dict[str, bytes | None]:
    """The parts to change so that Excel calculates on opening. It rebuilds its list of formulas if that is missing."""
    parts = book.package.parts
    changed: dict[str, bytes | None] = {book.workbook_part: _with_full_calculation(parts[book.workbook_part])}
    if not drops_formulas:
        return changed
    for name, data in parts.items():
        if name.endswith("/calcChain.xml"):
            changed[name] = None
        elif name.endswith(("[Content_Types].xml", ".rels")) and "calcChain" in (xml := text_of(data)):
            changed[name] = bytes_of(re.sub(r"<[^<>]*calcChain[^<>]*?(?:/>|>\s*</[^>]*>)", "", xml))
    return changed


def _with_full_calculation(workbook: bytes) -> bytes:
    xml = text_of(workbook)
    sheets = re.search(r"</(\w+:|)sheets\s*>", xml)
    assert sheets
    prefix, opening = sheets[1], f"<{sheets[1]}calcPr"
    if opening in xml:
        xml = re.sub(r"""\sfullCalcOnLoad\s*=\s*["'][^"']*["']""", "", xml)
        return bytes_of(xml.replace(opening, f'{opening} fullCalcOnLoad="1"', 1))
    following = re.compile(rf"<{prefix}(?:{_AFTER_CALCULATION})[\s/>]|</(\w+:|)workbook").search(xml, sheets.end())
    assert following
    return bytes_of(f'{xml[: following.start()]}{opening} fullCalcOnLoad="1"/>{xml[following.start() :]}')
