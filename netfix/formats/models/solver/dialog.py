"""What Solver's dialog holds. Solver keeps it in hidden defined names on the model's sheet."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from enum import Enum
from itertools import product
from typing import NamedTuple

from netfix.base import limits
from netfix.base.errors import MOST_FAULTS, Faults, InputError, Place
from netfix.base.exact import Number
from netfix.base.text import quoted
from netfix.formats.grids import grid
from netfix.formats.workbook.book import Book
from netfix.formats.workbook.formulas.calculation import Calculation
from netfix.formats.workbook.formulas.faults import Cell, ExcelError, FormulaError
from netfix.formats.workbook.formulas.values import LAST_COLUMN, LAST_ROW, CellRange, Value, number_in
from netfix.formats.workbook.formulas.workbook import Workbook

_IN_DIALOG = "open Data > Solver"
_MAX, _MIN, _VALUE_OF = 1, 2, 3


class Relation(Enum):
    AT_MOST = 1
    EQUAL = 2
    AT_LEAST = 3
    WHOLE = 4
    BINARY = 5
    ALL_DIFFERENT = 6

    @property
    def sign(self) -> str:
        return ("<=", "=", ">=", "int", "bin", "dif")[self.value - 1]

    @property
    def flipped(self) -> "Relation":
        """The same relation with the sides swapped."""
        return Relation(4 - self.value)


class Typed(NamedTuple):
    """A number or a formula that stands in the dialog itself."""

    # The defined name that holds it, in lower case.
    name: str
    text: str

    @property
    def number(self) -> Number | None:
        return number_in(self.text.strip('"'))


class DialogLine(NamedTuple):
    """One line of the dialog's constraints."""

    areas: list[CellRange]
    relation: Relation
    left: list[Cell]
    # One cell for each on the left, or one thing for all. Empty for whole and binary numbers.
    right: list[Cell] | Typed


class Dialog(NamedTuple):
    sheet: str
    areas: list[CellRange]
    decisions: list[Cell]
    entries: list[DialogLine]
    objective: Cell | None
    maximise: bool
    # Whether it says Max, Min or Value Of.
    states_sense: bool
    # "Make Unconstrained Variables Non-Negative", and "Ignore Integer Constraints".
    non_negative: bool
    ignores_whole: bool

    def sides(self) -> Iterator[Cell]:
        """The cells on either side of the constraints."""
        for entry in self.entries:
            yield from entry.left
            yield from [] if isinstance(entry.right, Typed) else entry.right


def sheets_with_models(book: Book) -> list[str]:
    """A sheet where Solver was only opened has its names too, but no decisions."""
    found = {_sheet_of(book, each.sheet, each.text) for each in book.names if each.holds_decisions}
    return [title for title in book.parts if title in found]


def _sheet_of(book: Book, scope: str | None, decisions: str) -> str | None:
    """The sheet that a model belongs to.

    A script may have defined the names for the whole workbook. The model is then where its decisions are.
    """
    spelled = decisions.lstrip("=(").partition("!")[0].strip("'").replace("''", "'").lower()
    return scope or next((title for title in book.parts if title.lower() == spelled), next(iter(book.parts), None))


def range_name(cells: CellRange) -> str:
    return grid.range_name((cells.top, cells.left), (cells.top + cells.height - 1, cells.left + cells.width - 1))


def read_dialog(workbook: Workbook, sheet: str) -> Dialog:
    return _DialogReader(workbook, sheet).dialog()


class _DialogReader:
    def __init__(self, workbook: Workbook, sheet: str) -> None:
        self.workbook, self.sheet, self.calculation = workbook, sheet, Calculation(workbook)
        self.place, self.faults = Place(workbook.book.name, sheet=sheet), Faults()
        blocks = [each for each in workbook.book.names if each.holds_decisions]
        self.scope = sheet if any(each.sheet == sheet for each in blocks) else None
        # The settings that hold variable cells: adj, adj1 and so on.
        names = {each.name.lower().removeprefix("solver_") for each in blocks if each.sheet == self.scope}
        self.blocks = sorted(names, key=lambda name: (len(name), name))
        self.rows = 0

    def stated(self, name: str) -> str | None:
        return self.workbook.names.get((self.scope, f"solver_{name}"))

    def setting(self, name: str, default: int | None = None) -> int:
        stated = self.stated(name)
        if stated is None and default is not None:
            return default
        if not isinstance(found := number_in((stated or "").strip('"')), int):
            fault = "is missing" if stated is None else f"is {quoted(stated)}, not a whole number"
            raise self.place.refusal(f"Solver's setting solver_{name} {fault}", f"{_IN_DIALOG}, close it, and save")
        return found

    def dialog(self) -> Dialog:
        areas: list[CellRange] = []
        decisions = list[Cell]()
        entries = list[DialogLine]()
        objective = None
        with self.noting_faults():
            for block in list(filter(self.stated, self.blocks)) or ["adj"]:
                areas += self.areas(block, "the variable cells")
            self.require_few(sum(area.height * area.width for area in areas), "variable cells")
            decisions = list(dict.fromkeys(_cells_of(areas)))
            self.workbook.occupy(decisions)
        has_entries = self.stated("lhs1") is not None
        for number in range(1, self.setting("num", None if has_entries else 0) + 1):
            with self.noting_faults():
                entries.append(self.entry(number))
        goal = self.setting("typ", _MAX)
        with self.noting_faults():
            if self.stated("opt"):
                target = self.areas("opt", "the objective")
                objective = self.only_cell(target)
                if goal == _VALUE_OF:
                    value = Typed("solver_val", self.stated("val") or "0")
                    entries.append(DialogLine(target, Relation.EQUAL, [objective], value))
        self.faults.raise_any()
        return Dialog(
            sheet=self.sheet,
            areas=areas,
            decisions=decisions,
            entries=entries,
            objective=None if goal == _VALUE_OF else objective,
            maximise=goal == _MAX,
            states_sense=self.stated("typ") is not None and goal in (_MAX, _MIN, _VALUE_OF),
            non_negative=self.setting("neg", 1) == 1,
            ignores_whole=self.setting("rlx", 2) == 1,
        )

    @contextmanager
    def noting_faults(self) -> Iterator[None]:
        """Notes a refusal and goes on, so that all faults are told at once."""
        try:
            yield
        except InputError as error:
            self.faults.found += error.faults
            if len(self.faults.found) > MOST_FAULTS:
                self.faults.raise_any()

    def only_cell(self, areas: list[CellRange]) -> Cell:
        if len(areas) > 1 or areas[0].height * areas[0].width > 1:
            raise self.place.refusal("Solver's objective is more than one cell", f"{_IN_DIALOG}, and choose one")
        return areas[0].sheet, areas[0].top, areas[0].left

    def require_few(self, count: int, what: str) -> None:
        if count > limits.SOLVER_CELLS:
            message = f"Solver's model has more than the limit of {limits.SOLVER_CELLS:,} {what}"
            raise self.place.refusal(message, "choose only the cells in use, or export the model as an LP file")

    def outcome(self, name: str, what: str, place: Place) -> Value:
        stated = self.stated(name)
        if not stated:
            raise place.refusal(f"Solver's model lacks {what}", f"{_IN_DIALOG}, and enter it again")
        found: Value = None
        with suppress(FormulaError):
            found = self.calculation.outcome(stated, self.sheet)
        if isinstance(found, ExcelError) and found.cell is None:
            why = found.why or "its cells or their sheet were deleted"
            message = f"Solver has {quoted(stated)} for {what}, which gives {found.code}: {why}"
            raise place.refusal(message, f"{_IN_DIALOG}, and choose the cells again")
        return found

    def areas(self, name: str, what: str) -> list[CellRange]:
        found = self.outcome(name, what, self.place)
        if not isinstance(found, CellRange | list):
            message = f"Solver has {quoted(self.stated(name))} for {what}, which is no range of this workbook"
            raise self.place.refusal(message, f"{_IN_DIALOG}, and choose the cells again")
        return found if isinstance(found, list) else [found]

    def entry(self, number: int) -> DialogLine:
        areas = self.areas(f"lhs{number}", f"the left side of constraint {number}")
        place, spelled = self.workbook.place((areas[0].sheet, areas[0].top, areas[0].left)), range_name(areas[0])
        if not 1 <= (code := self.setting(f"rel{number}")) <= Relation.ALL_DIFFERENT.value:
            raise place.refusal(
                f"netfix does not know Solver's relation {code} on {spelled}", "use <=, =, >=, int or bin"
            )
        if (relation := Relation(code)) is Relation.ALL_DIFFERENT:
            message = f'the constraint that {spelled} be "all different" (dif) is not linear'
            raise place.refusal(message, "use a binary cell for each pair of a cell and a value, with sums of 1")
        right: list[CellRange] | Typed = []
        if relation not in (Relation.WHOLE, Relation.BINARY):
            found = self.outcome(f"rhs{number}", f"the right side of the constraint on {spelled}", place)
            typed = Typed(f"solver_rhs{number}", self.stated(f"rhs{number}") or "")
            right = found if isinstance(found, list) else [found] if isinstance(found, CellRange) else typed
        others = [] if isinstance(right, Typed) else right
        used = self.used_parts([*areas, *others])
        sizes = [sum(area.height * area.width for area in side) for side in (used[: len(areas)], used[len(areas) :])]
        self.rows += sizes[0]
        self.require_few(self.rows, "constraints")
        if sizes[1] not in (0, 1, sizes[0]):
            message = f"the constraint on {spelled} has {sizes[0]:,} cells on its left and {sizes[1]:,} on its right"
            raise place.refusal(message, f"{_IN_DIALOG}, and give it ranges of the same size")
        left, cells = _cells_of(used[: len(areas)]), _cells_of(used[len(areas) :])
        return DialogLine(
            areas, relation, left, right if isinstance(right, Typed) else cells * (len(left) // (len(cells) or 1))
        )

    def used_parts(self, areas: list[CellRange]) -> list[CellRange]:
        """The areas, with whole columns and rows cut off where all of them are empty."""
        endless = [area for area in areas if area.height == LAST_ROW or area.width == LAST_COLUMN]
        cells = [cell for area in endless for cell in self.workbook.occupied(area)]
        height, width = (max((cell[axis] for cell in cells), default=1) for axis in (0, 1))
        return [
            area.part(
                0,
                0,
                height if area.height == LAST_ROW else area.height,
                width if area.width == LAST_COLUMN else area.width,
            )
            for area in areas
        ]


def _cells_of(areas: list[CellRange]) -> list[Cell]:
    return [
        cell
        for _, sheet, top, left, height, width in areas
        for cell in product([sheet], range(top, top + height), range(left, left + width))
    ]
