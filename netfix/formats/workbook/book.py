"""Reads the cells, names and tables of a workbook.

Only the XML that bears on values is parsed, so a fill, a filter or a print range can never stop the reading.
"""

import io
import math
from collections.abc import Iterator
from contextlib import contextmanager
from copy import copy
from decimal import Decimal
from functools import cached_property, lru_cache
from xml.etree.ElementTree import Element, ParseError, fromstring, iterparse

from openpyxl.utils import column_index_from_string
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel, from_ISO8601, to_excel

from netfix.base.errors import InputError, Place
from netfix.formats.grids.grid import cell_name
from netfix.formats.workbook.cells import CellError, DefinedName, ExcelTable, Formula, Sheet, Value, corners_of
from netfix.formats.workbook.markup import NAMESPACES, children, decoded, is_true, links_from, string_in
from netfix.formats.workbook.number_formats import Look, date_text, looks_by_style, number_text, percent_text
from netfix.formats.workbook.package import Package, damaged
from netfix.formats.workbook.rounding import SIGNIFICANT_DIGITS

_ROWS = {f"{namespace}row": namespace for namespace in NAMESPACES}
_MERGES = {f"{namespace}mergeCell" for namespace in NAMESPACES}
_STRINGS = {f"{namespace}si" for namespace in NAMESPACES}
_WORKSHEETS = {f"{namespace}worksheet" for namespace in NAMESPACES}
_DIGITS = "0123456789"


@contextmanager
def _parsing(name: str) -> Iterator[None]:
    """Turns what a broken part raises into one refusal."""
    try:
        yield
    except InputError:
        raise
    except (ParseError, ValueError, LookupError, ArithmeticError, StopIteration) as error:
        raise damaged(name) from error


class Book:
    """A workbook. Its sheets are parsed when they are first asked for."""

    def __init__(self, package: Package, name: str) -> None:
        self.package, self.name = package, name
        self._sheets: dict[str, Sheet] = {}
        with _parsing(name):
            main = [link.part for link in links_from("", package).values() if link.kind == "officeDocument"]
            self.workbook_part = main[0] if main else "xl/workbook.xml"
            root, links = self._root(self.workbook_part), links_from(self.workbook_part, package)
            sheets = [
                (decoded(sheet.attrib["name"]), links[link_id] if (link_id := _link_id(sheet)) else None)
                for sheet in children(root, "sheets/sheet")
            ]
            # The worksheets' parts by title, in order. Sheets of charts or macros hold no data.
            self.parts = {title: link.part for title, link in sheets if link and link.kind == "worksheet"}
            if not sheets or len(dict(sheets)) < len(sheets) or not package.parts.keys() >= set(self.parts.values()):
                raise damaged(name)
            self.names = _defined_names(root, [title for title, _ in sheets])
            self.date1904 = any(is_true(each.get("date1904")) for each in children(root, "workbookPr"))
            shared = {link.kind: link.part for link in links.values() if link.part in package.parts}
            self.looks = looks_by_style(self._root(shared["styles"])) if "styles" in shared else {}
            self._strings = _shared_strings(package.xml(shared["sharedStrings"])) if "sharedStrings" in shared else []

    def _root(self, part: str) -> Element:
        return fromstring(self.package.xml(part))

    @cached_property
    def tables(self) -> list[ExcelTable]:
        with _parsing(self.name):
            return [
                self._table(title, link.part)
                for title, part in self.parts.items()
                for link in links_from(part, self.package).values()
                if link.kind == "table" and link.part in self.package.parts
            ]

    def _table(self, title: str, part: str) -> ExcelTable:
        root = self._root(part)
        first, last = corners_of(root.attrib["ref"])
        return ExcelTable(
            name=decoded(root.get("displayName") or root.get("name", "")),
            sheet=title,
            first=first,
            last=last,
            columns=[decoded(column.get("name", "")) for column in children(root, "tableColumns/tableColumn")],
            header_rows=int(root.get("headerRowCount", 1)),
            totals_rows=int(root.get("totalsRowCount", 0)),
            part=part,
        )

    def titles_like(self, typed: str) -> list[str]:
        """The sheets of this name, but for case and outer spaces."""
        return [title for title in self.parts if title.strip().casefold() == typed.strip().casefold()]

    def sheet(self, title: str) -> Sheet:
        if title not in self._sheets:
            self._sheets[title] = self.parsed(title, self.package.xml(self.parts[title]))
        return self._sheets[title]

    def with_parts(self, package: Package, sheets: dict[str, Sheet]) -> "Book":
        """The same workbook in an edited package. `sheets` are the edited ones, already parsed."""
        book = copy(self)
        book.package, book._sheets = package, self._sheets | sheets
        vars(book).pop("tables", None)
        return book

    def parsed(self, title: str, xml: bytes) -> Sheet:
        """A sheet from its XML. Only cells that exist are visited, whatever range the sheet declares."""
        name = self.name
        sheet = Sheet(title, {}, lambda row, column: Place(name, row, title, cell_name(row, column)), self.parts[title])
        with _parsing(name):
            row = 0
            for _, element in iterparse(io.BytesIO(xml)):
                if element.tag in _ROWS:
                    row = int(float(element.get("r") or row + 1))
                    self._read_row(sheet, row, element, _ROWS[element.tag])
                    element.clear()
                elif element.tag in _MERGES:
                    corners_of(element.attrib["ref"])
                    sheet.merged.append(element.attrib["ref"])
            if element.tag not in _WORKSHEETS:
                raise damaged(name)
        sheet.cells = {row: dict(sorted(cells.items())) for row, cells in sorted(sheet.cells.items())}
        return sheet

    def _read_row(self, sheet: Sheet, number: int, element: Element, namespace: str) -> None:
        value_tag = f"{namespace}v"
        formula_tag = f"{namespace}f"
        string_tag = f"{namespace}is"
        column = 0
        for cell in element.findall(f"{namespace}c"):
            if reference := cell.get("r"):
                letters = reference.rstrip(_DIGITS)
                row, column = int(reference[len(letters) :]), _column_number(letters)
            else:
                row, column = number, column + 1
            if not len(cell):
                continue
            address = (row, column)
            kind = cell.get("t", "n")
            stored = cell.findtext(value_tag)
            if (formula := cell.find(formula_tag)) is not None:
                own = Formula(decoded(formula.text or ""), formula.get("t", ""), formula.get("si"), formula.get("ref"))
                sheet.formulas[address] = own
            style = cell.get("s", "0")
            value: Value
            if kind == "inlineStr" and (inline := cell.find(string_tag)) is not None:
                value = string_in(inline)
                text = value.strip()
            elif stored or (kind == "str" and stored is not None):
                look = self.looks.get(style, Look.NUMBER)
                value, text = self._value(kind, stored, look)
                if isinstance(value, CellError):
                    sheet.problems[address] = f"the cell holds the error {text}"
                elif look is not Look.NUMBER and look is not Look.DATE and kind == "n":
                    sheet.percents[address] = percent_text(text, look)
            elif formula is not None:
                sheet.problems[address] = "the formula has no saved value"
                sheet.cells.setdefault(row, {})[column] = f"={own.text}"
                continue
            else:
                continue
            sheet.values[address] = value
            if style != "0":
                sheet.styles[address] = style
            if text:
                sheet.cells.setdefault(row, {})[column] = text

    def _value(self, kind: str, stored: str, look: Look) -> tuple[Value, str]:
        """A cell's value, and the text that a table is read from."""
        if kind == "n":
            return self._date(stored) if look is Look.DATE else _number(stored)
        if kind == "s":
            return (string := self._strings[int(stored)]), string.strip()
        if kind == "b":
            return is_true(stored), str(is_true(stored)).lower()
        if kind == "e":
            return CellError(stored), stored
        if kind == "d":
            moment = from_ISO8601(stored)
            return Decimal(str(to_excel(moment, self._epoch))), date_text(moment)
        return (string := decoded(stored)), string.strip()

    @property
    def _epoch(self) -> object:
        return MAC_EPOCH if self.date1904 else WINDOWS_EPOCH

    def _date(self, stored: str) -> tuple[Value, str]:
        try:
            return Decimal(stored), date_text(from_excel(float(stored), self._epoch))
        except (OverflowError, ValueError):
            return CellError("#VALUE!"), "#VALUE!"


def _defined_names(workbook: Element, titles: list[str]) -> list[DefinedName]:
    """The names of the whole workbook, and of those sheets that still exist."""
    scopes: dict[str | None, str | None] = {str(index): title for index, title in enumerate(titles)}
    scopes[None] = None
    return [
        DefinedName(decoded(each.get("name", "")), scopes[each.get("localSheetId")], decoded(each.text or ""))
        for each in children(workbook, "definedNames/definedName")
        if each.get("localSheetId") in scopes
    ]


def _link_id(sheet: Element) -> str:
    return next((value for key, value in sheet.items() if key.endswith("}id")), "")


@lru_cache(maxsize=2**14)
def _column_number(letters: str) -> int:
    return int(column_index_from_string(letters.replace("$", "")))


@lru_cache(maxsize=2**12)
def _number(stored: str) -> tuple[Value, str]:
    if stored.isdecimal() and len(stored) <= SIGNIFICANT_DIGITS:
        return Decimal(stored), str(int(stored))
    if not math.isfinite(number := float(stored)):
        return CellError("#NUM!"), "#NUM!"
    # What is too small for Excel is 0, however long its exponent.
    return (Decimal(stored), number_text(number)) if number else (Decimal(0), "0")


def _shared_strings(xml: bytes) -> list[str]:
    strings = []
    for _, element in iterparse(io.BytesIO(xml)):
        if element.tag in _STRINGS:
            strings.append(string_in(element))
            element.clear()
    return strings
