"""Reads the cells of a workbook through openpyxl. It is imported only when there is a workbook to read."""

import datetime
import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple
from xml.etree.ElementTree import Element

from openpyxl import load_workbook
from openpyxl.formula.translate import Translator
from openpyxl.utils import get_column_letter, range_boundaries
from openpyxl.worksheet._reader import FORMULA_TAG, VALUE_TAG, WorkSheetParser

from netfix.base.errors import Place
from netfix.formats.tables.grid import Address, Grid
from netfix.formats.workbook.package import Package, damaged

# Excel shows, and keeps, this many.
SIGNIFICANT_DIGITS = 15


class Formula(NamedTuple):
    # Empty in a cell that takes it from another of its `group`.
    text: str
    kind: str
    group: str | None
    # The cells that an array formula fills.
    extent: str | None


@dataclass(eq=False)
class Sheet(Grid):
    part: str = ""
    formulas: dict[Address, Formula] = field(default_factory=dict)
    # Why a cell has no value to read.
    problems: dict[Address, str] = field(default_factory=dict)
    merged: list[str] = field(default_factory=list)

    def formula_texts(self, cells: list[Address]) -> list[str]:
        """As Excel shows them, where the file states only the first of a filled range."""
        firsts = {formula.group: cell for cell, formula in self.formulas.items() if formula.group and formula.text}
        texts = []
        for cell in cells:
            first = cell if self.formulas[cell].text else firsts.get(self.formulas[cell].group or "", cell)
            text = f"={self.formulas[first].text}"
            texts.append(
                text if first == cell else Translator(text, cell_name(*first)).translate_formula(cell_name(*cell))
            )
        return texts


def cell_name(row: int, column: int) -> str:
    return f"{get_column_letter(max(column, 1))}{row}"


def corners_of(cells: str) -> tuple[Address, Address]:
    """Raises ValueError. Whole columns or rows reach to the edge of the sheet."""
    left, top, right, bottom = range_boundaries(cells)
    return (top or 1, left or 1), (bottom or 2**20, right or 2**14)


@contextmanager
def _library(name: str) -> Iterator[None]:
    """openpyxl warns of features that netfix only copies, and raises all sorts of errors on a damaged file."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except MemoryError:
        raise
    except Exception as error:
        raise damaged(name) from error


class Book:
    def __init__(self, package: Package, name: str) -> None:
        self.name = name
        with _library(name):
            stream = io.BytesIO(package.to_bytes(compressed=False))
            self.workbook = load_workbook(stream, read_only=True, data_only=True, keep_links=False)
            self.parts: dict[str, str] = {sheet.title: sheet._worksheet_path for sheet in self.workbook.worksheets}

    def sheet(self, title: str, xml: bytes) -> Sheet:
        """Only cells that exist are visited, whatever range the sheet declares."""
        name = self.name
        sheet = Sheet(title, {}, lambda row, column: Place(name, row, title, cell_name(row, column)), self.parts[title])
        with _library(name):
            strings, formats = self.workbook[title]._shared_strings, self.workbook._date_formats
            parser = WorkSheetParser(
                io.BytesIO(xml), strings, data_only=True, epoch=self.workbook.epoch, date_formats=formats
            )
            parse_cell = parser.parse_cell

            def note_cell(element: Element) -> None:
                cell = parse_cell(element)
                address, value = (cell["row"], cell["column"]), cell["value"]
                if (formula := element.find(FORMULA_TAG)) is not None:
                    sheet.formulas[address] = Formula(
                        formula.text or "", formula.get("t", ""), formula.get("si"), formula.get("ref")
                    )
                    if value is None and (element.find(VALUE_TAG) is None or element.get("t") != "str"):
                        sheet.problems[address], value = "the formula has no saved value", f"={formula.text or ''}"
                if cell["data_type"] == "e":
                    sheet.problems[address] = f"the cell holds the error {value}"
                if value is not None and (text := _text(value)):
                    sheet.cells.setdefault(address[0], {})[address[1]] = text

            parser.parse_cell = note_cell
            for _ in parser.parse():
                parser.row_dimensions.clear()
            sheet.merged = [str(cells.ref) for cells in parser.merged_cells.mergeCell] if parser.merged_cells else []
        return sheet


def _text(value: object) -> str:
    if isinstance(value, str):
        return value.strip()
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float) or (isinstance(value, int) and abs(value) >= 10**SIGNIFICANT_DIGITS):
        return format(Decimal(f"{Decimal(value):.{SIGNIFICANT_DIGITS}g}").normalize(), "f")
    if isinstance(value, datetime.datetime):
        return value.isoformat().removesuffix("T00:00:00")
    return str(value)
