"""Writes a new workbook. Text stays text in it, whatever it starts with."""

import io
import re
from collections.abc import Container, Mapping, Sequence

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell

from netfix.base.errors import refusal
from netfix.formats.workbook.markup import encoded
from netfix.formats.workbook.package import unpack
from netfix.formats.workbook.rounding import is_cell_number

_MOST_ROWS = 2**20


def new_workbook(sheets: Mapping[str, Sequence[Sequence[str]]], labels: Container[str]) -> bytes:
    """A workbook of these sheets.

    Each sheet's first row is its header. Columns with a header among `labels` hold text even if it is digits.
    """
    if any(len(rows) > _MOST_ROWS for rows in sheets.values()):
        raise refusal(f"a sheet holds at most {_MOST_ROWS:,} rows", "write CSV instead")
    workbook, stream = Workbook(write_only=True), io.BytesIO()
    for title, rows in sheets.items():
        sheet, are_labels = workbook.create_sheet(title), [header in labels for header in rows[0]]
        sheet.freeze_panes = "A2"
        for row in rows:
            sheet.append([_cell(sheet, text, is_label) for text, is_label in zip(row, are_labels, strict=True)])
    workbook.save(stream)
    # Without the clock in it, the same input gives the same bytes.
    package = unpack(stream.getvalue(), "the new workbook")
    for entry in package.entries:
        entry.date_time = (1980, 1, 1, 0, 0, 0)
    undated = re.sub(rb"<dcterms:(\w+) .*?</dcterms:\1>", b"", package.parts["docProps/core.xml"])
    return package.replacing({"docProps/core.xml": undated}).to_bytes()


def _cell(sheet: object, text: str, is_label: bool) -> object:
    if not text:
        return None
    is_number = not is_label and is_cell_number(text)
    cell = WriteOnlyCell(sheet, encoded(text))
    # The digits go in as they are, through no float.
    cell.data_type = "n" if is_number else "s"
    return cell
