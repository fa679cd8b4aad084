"""Puts new limits into a workbook: into their cells, or into the defined names that hold Solver's dialog."""

import re
from collections.abc import Mapping
from xml.etree.ElementTree import fromstring

from netfix.base.errors import Place
from netfix.base.exact import Number, format_number, rounded
from netfix.base.text import quoted
from netfix.formats.grids.grid import Address
from netfix.formats.models.solver.dialog import Typed
from netfix.formats.models.solver.expressions import Limit
from netfix.formats.workbook.book import Book
from netfix.formats.workbook.editing import Edited, edited
from netfix.formats.workbook.formulas.faults import Cell
from netfix.formats.workbook.markup import bytes_of, children, decoded, text_of
from netfix.formats.workbook.rounding import SIGNIFICANT_DIGITS

_DEFINED_NAME = re.compile(r"""(<((?:\w+:)?definedName)\s(?:[^>"']|"[^"]*"|'[^']*')*(?<!/)>).*?(</\2\s*>)""", re.DOTALL)
_ATTRIBUTE = re.compile(r"""(\w+)\s*=\s*["']([^"']*)["']""")


def new_numbers(limits: Mapping[int, Limit], moved: Mapping[int, Number]) -> dict[Cell | Typed, Number]:
    """What to write for the limits that have moved, which are given by symbol."""
    numbers = {}
    for symbol, value in moved.items():
        limit = limits[symbol]
        total = value + sum(factor * moved.get(other, limits[other].value) for other, factor in limit.follows.items())
        numbers[limit.source] = rounded(total, SIGNIFICANT_DIGITS, upward=value > limit.value)
    return numbers


def with_numbers(book: Book, sheet: str, numbers: Mapping[Cell | Typed, Number]) -> Edited:
    cells: dict[str, dict[Address, str]] = {}
    typed: dict[Typed, str] = {}
    for source, number in numbers.items():
        if isinstance(source, Typed):
            typed[source] = format_number(number)
        else:
            cells.setdefault(source[0], {})[source[1:]] = format_number(number)
    if typed:
        part = _with_names(book, sheet, {source.name: text for source, text in typed.items()})
        book = Book(book.package.replacing({book.workbook_part: part}), book.name)
    new, losses, warnings = edited(book, cells)
    hint = "a copy written with -o holds the number there; the workbook itself keeps its formulas"
    for source, text in typed.items():
        if source.number is None:
            message = f"the repair replaces the formula {quoted(source.text, 200)} in Solver's dialog with {text}"
            losses.append(Place(book.name, sheet=sheet).fault(message, hint))
    return Edited(new, losses, warnings)


def _with_names(book: Book, sheet: str, texts: Mapping[str, str]) -> bytes:
    """The workbook's main part, with new texts in these names of a sheet's model."""
    xml = book.package.xml(book.workbook_part)
    titles = [decoded(each.attrib["name"]) for each in children(fromstring(xml), "sheets/sheet")]
    is_local = any(each.sheet == sheet and each.holds_decisions for each in book.names)
    scope = str(titles.index(sheet)) if is_local else None

    def renewed(match: re.Match[str]) -> str:
        attributes = dict(_ATTRIBUTE.findall(match[1]))
        text = texts.get(attributes.get("name", "").lower())
        return match[1] + text + match[3] if text and attributes.get("localSheetId") == scope else match[0]

    return bytes_of(_DEFINED_NAME.sub(renewed, text_of(book.package.parts[book.workbook_part])))
