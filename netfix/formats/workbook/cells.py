"""What a workbook holds: sheets, values, formulas, names and tables, and the ranges that address them."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple, TypeAlias

from openpyxl.formula.tokenizer import TokenizerError
from openpyxl.formula.translate import Translator, TranslatorError
from openpyxl.utils import range_boundaries

from netfix.formats.grids.grid import Address, Grid, cell_name
from netfix.formats.tables.keys import NAME_KEYS
from netfix.model.network import GAIN_KEYS

# A sheet's title, a row and a column.
BookCell: TypeAlias = tuple[str, int, int]


@dataclass(frozen=True)
class CellError:
    """An error value, such as #N/A."""

    code: str


# A number is as the file stores it, and a date is its serial number.
Value: TypeAlias = Decimal | str | bool | CellError


class Formula(NamedTuple):
    # Empty in a cell that takes it from another of its `group`.
    text: str
    kind: str
    group: str | None
    # The cells that an array formula fills.
    extent: str | None


class DefinedName(NamedTuple):
    name: str
    # None if the name holds in the whole workbook.
    sheet: str | None
    text: str

    @property
    def holds_decisions(self) -> bool:
        """Whether it is a block of Solver's variable cells: solver_adj, solver_adj1 and so on."""
        return self.name.lower().rstrip("0123456789") == "solver_adj"


class ExcelTable(NamedTuple):
    """A range that Excel formats as a table. Its corners take in the header and the totals."""

    name: str
    sheet: str
    first: Address
    last: Address
    columns: list[str]
    header_rows: int
    totals_rows: int
    part: str = ""


@dataclass(eq=False)
class Sheet(Grid):
    part: str = ""
    # The saved value of each cell that has one.
    values: dict[Address, Value] = field(default_factory=dict)
    formulas: dict[Address, Formula] = field(default_factory=dict)
    # Why a cell has no value to read.
    problems: dict[Address, str] = field(default_factory=dict)
    # What the cells with a percent format show, as in "15%".
    percents: dict[Address, str] = field(default_factory=dict)
    # The style of each cell that has a value and a style of its own.
    styles: dict[Address, str] = field(default_factory=dict)
    merged: list[str] = field(default_factory=list)

    def texts(self, rows: Sequence[int], column: int, key: str | None) -> list[str]:
        """A gain or loss keeps the percent sign that its format shows. A name fills the rows that it is merged over."""
        if key in GAIN_KEYS:
            return [self.percents.get((row, column)) or self.at(row, column) for row in rows]
        texts = super().texts(rows, column, key)
        if key not in NAME_KEYS:
            return texts
        for (top, left), (bottom, _) in map(corners_of, self.merged):
            if left == column:
                for index in range(bisect_left(rows, top), bisect_right(rows, bottom)):
                    texts[index] = texts[index] or self.at(top, left)
        return texts

    def formula_texts(self, cells: list[Address]) -> list[str]:
        """The formulas as Excel shows them, also where the file states only the first of a filled range."""
        firsts = {formula.group: cell for cell, formula in self.formulas.items() if formula.group and formula.text}
        translators: dict[Address, Translator] = {}
        texts = []
        for cell in cells:
            first = cell if self.formulas[cell].text else firsts.get(self.formulas[cell].group or "", cell)
            text = f"={self.formulas[first].text}"
            try:
                if first != cell:
                    translators[first] = translators.get(first) or Translator(text, cell_name(*first))
                    text = translators[first].translate_formula(cell_name(*cell))
            except (TokenizerError, TranslatorError, ValueError, IndexError) as error:
                message = "the formula that was filled into this cell cannot be read"
                raise self.place(*cell).refusal(message, "type it again, or paste it as a value") from error
            texts.append(text)
        return texts


def corners_of(cells: str) -> tuple[Address, Address]:
    """The first and last cell of a range. Whole columns or rows reach to the edge. Raises ValueError."""
    left, top, right, bottom = edges = range_boundaries(cells)
    if not any(edges):
        raise ValueError(f"{cells!r} is no range")
    return (top or 1, left or 1), (bottom or 2**20, right or 2**14)


def is_within(cell: Address, first: Address, last: Address) -> bool:
    return first[0] <= cell[0] <= last[0] and first[1] <= cell[1] <= last[1]
