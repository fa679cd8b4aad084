"""What a workbook holds, as far as its formulas need it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from netfix.base.exact import Number

# A row and a column, from 1.
Address: TypeAlias = tuple[int, int]
# The title of a sheet, a row and a column.
Cell: TypeAlias = tuple[str, int, int]


@dataclass(frozen=True)
class CellError:
    """An error value, such as #N/A."""

    code: str


# None is an empty cell. A date is its serial number.
Constant: TypeAlias = Number | str | bool | CellError | None


class Formula(NamedTuple):
    # Without the "=". Empty in a cell that takes it from another of its `group`.
    text: str
    # "shared", "array", "dataTable", or anything else for a plain one.
    kind: str
    group: str | None
    # The cells that an array formula fills.
    extent: str | None


class SheetContents(NamedTuple):
    # What is typed in each cell, or saved as the result of its formula. Cells with neither are left out.
    values: Mapping[Address, Constant]
    formulas: Mapping[Address, Formula]


class ExcelTable(NamedTuple):
    """A range that is formatted as a table, so that formulas can name its columns."""

    sheet: str
    # With its header and totals, as in A1:D9.
    cells: str
    columns: list[str]
    header_rows: int
    totals_rows: int


class Contents(NamedTuple):
    file: str
    # By title, in the workbook's order. The mapping may parse a sheet only when it is asked for.
    sheets: Mapping[str, SheetContents]
    # The text of each defined name, by its sheet (None for the whole workbook) and its name in lower case.
    names: Mapping[tuple[str | None, str], str]
    # By name in lower case.
    tables: Mapping[str, ExcelTable]
