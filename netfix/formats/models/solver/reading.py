"""Reads the Solver model of a sheet, and hands the workbook back with only its limits changed."""

from collections.abc import Iterable
from dataclasses import dataclass

from netfix.base.bounds import owner_of
from netfix.base.errors import Place, SelfCheckError, refusal
from netfix.base.exact import Number
from netfix.base.text import listed, quoted
from netfix.formats.models.solver.building import Builder
from netfix.formats.models.solver.constraints import Problem, read_problem
from netfix.formats.models.solver.dialog import Typed, range_name, read_dialog, sheets_with_models
from netfix.formats.models.solver.families import DialogFamilies
from netfix.formats.models.solver.labels import Labels, address_of
from netfix.formats.models.solver.naming import meanings
from netfix.formats.models.solver.patching import new_numbers, with_numbers
from netfix.formats.options import ReadOptions
from netfix.formats.workbook.book import Book
from netfix.formats.workbook.formulas.faults import Cell, FormulaError, WorkLimitError
from netfix.formats.workbook.formulas.values import CellRange
from netfix.formats.workbook.formulas.workbook import Workbook
from netfix.model.model import Model, NewBounds, WrittenModel
from netfix.model.results import Block


def chosen_sheets(book: Book, typed: list[str]) -> list[str]:
    """The sheets with a Solver model, among those that --sheet names if it names any."""
    wanted = {title.strip().casefold() for title in typed}
    return [title for title in sheets_with_models(book) if not wanted or title.strip().casefold() in wanted]


def read_solver_model(book: Book, options: ReadOptions) -> Model:
    return _read(book, _only_sheet(book, options.sheet), options)[0]


def _only_sheet(book: Book, typed: list[str]) -> str:
    every, chosen = sheets_with_models(book), chosen_sheets(book, typed)
    if len(chosen) == 1 and len(typed) <= 1:
        return chosen[0]
    if not every:
        hint = "set one up in Excel under Data > Solver and save as .xlsx; or leave out --solver to read its tables"
        raise refusal("the workbook has no Solver model", hint, book.name)
    if len(typed) == 1:
        has_sheet = any(title.strip().casefold() == typed[0].strip().casefold() for title in book.parts)
        fault = (
            f"the sheet {quoted(typed[0])} has no Solver model"
            if has_sheet
            else f"there is no sheet {quoted(typed[0])}"
        )
    else:
        fault = "a Solver model belongs to one sheet" if typed else "several sheets have a Solver model"
    raise refusal(fault, f"choose {listed([f'--sheet {quoted(title)}' for title in every], 20, 'or')}", book.name)


def _read(book: Book, sheet: str, options: ReadOptions) -> tuple[Model, Builder]:
    workbook = Workbook(book)
    try:
        problem = read_problem(workbook, read_dialog(workbook, sheet))
    except WorkLimitError as error:
        hint = "use only the cells that you need, turn long running totals into decisions with balances, or split it"
        raise Place(book.name, sheet=sheet).refusal(str(error), hint) from None
    except FormulaError as error:
        raise Place(book.name, sheet=sheet).refusal(f"a constraint {error.why}", error.hint) from None
    builder = Builder(problem, Labels(book, _cells_for_numbers(problem)))
    model = builder.model(options)
    families = DialogFamilies(builder)

    def also_named(pattern: str) -> list[int]:
        if members := families.named(pattern):
            return members
        for means in meanings(pattern, builder.labels, workbook, sheet):
            if found := [at for at in range(len(model.names)) if any(map(means, builder.cells(at)))]:
                return found
        return []

    model.also_named, model.document = also_named, SolverDocument(book, options, builder)
    model.read = _blocks(book.name, problem)
    model.notes = _notes(problem)
    model.doubts = problem.doubts
    model.cost_doubts = problem.cost_doubts
    model.keyed = families.keyed
    model.rules = _rules(builder)
    return model, builder


def _rules(builder: Builder) -> frozenset[int]:
    """The limits that are fixed only until --price names them."""
    numbered = enumerate(builder.quantities, builder.decisions)
    return frozenset(at for at, each in numbered if each.limit is not None and builder.limits[each.limit].is_fixed)


def _cells_for_numbers(problem: Problem) -> set[Cell]:
    sides = set(problem.dialog.sides())
    return {*problem.dialog.decisions, *sides, *map(problem.expressions.origin, sides)}


def _blocks(file: str, problem: Problem) -> list[Block]:
    dialog = problem.dialog
    areas = [(area, "decisions") for area in dialog.areas]
    constrained = {area for entry in dialog.entries for area in entry.areas} - set(dialog.areas)
    areas += [(area, "constraints") for area in _stacked(constrained)]
    blocks = [Block(file, area.sheet, range_name(area), kind) for area, kind in areas]
    if dialog.objective:
        blocks.append(Block(file, dialog.objective[0], address_of(dialog.objective).rpartition("!")[2], "objective"))
    return blocks


def _stacked(areas: Iterable[CellRange]) -> list[CellRange]:
    """The areas in order, with each joined to the one that it stands right below."""
    found: list[CellRange] = []
    for area in sorted(areas, key=lambda area: (area.sheet, area.left, area.width, area.top, area.height)):
        if found and found[-1].part(found[-1].height, 0, area.height, found[-1].width) == area:
            found[-1] = found[-1]._replace(height=found[-1].height + area.height)
        else:
            found.append(area)
    return found


def _notes(problem: Problem) -> list[str]:
    expressions = problem.expressions
    notes = expressions.notes()
    held = [(expressions.limits[symbol], user) for symbol, user in expressions.symbols.held.items()]
    if fixed := {limit.source: user for limit, user in held if not limit.is_fixed}:
        cells = [address_of(source) for source in fixed if not isinstance(source, Typed)]
        users = list(dict.fromkeys(map(address_of, fixed.values())))
        subject = f"The limit {cells[0]} is" if len(cells) == 1 else f"The limits {listed(cells)} are"
        notes.append(
            f"{subject} fixed: the model is not linear in {'it' if len(cells) == 1 else 'them'} at {listed(users, 3)}."
        )
    if blanks := list(dict.fromkeys(address_of(expressions.origin(cell)) for cell in problem.blanks)):
        verbs = "is empty, and counts" if len(blanks) == 1 else "are empty, and count"
        notes.append(f"{listed(blanks)} {verbs} as 0 in Solver's constraints.")
    if problem.dialog.ignores_whole and any(not entry.right for entry in problem.dialog.entries):
        notes.append("Whole numbers are not required, since Solver's option Ignore Integer Constraints is on.")
    return notes


def _where(source: Cell | Typed) -> Cell | str:
    return source.name if isinstance(source, Typed) else source


@dataclass(eq=False)
class SolverDocument:
    book: Book
    options: ReadOptions
    builder: Builder

    def patch(self, model: Model, bounds: NewBounds) -> WrittenModel:
        builder, sheet = self.builder, self.builder.problem.dialog.sheet
        moved: dict[int, Number] = {}
        for bound, value in bounds.items():
            if bound in model.given or (symbol := builder.quantities[owner_of(bound) - model.decisions].limit) is None:
                raise SelfCheckError("the repair moves a number that the workbook does not hold")
            moved[symbol] = value
        numbers = new_numbers(builder.limits, moved)
        book, losses, warnings = with_numbers(self.book, sheet, numbers)
        found, again = _read(book, sheet, self.options)
        read_back = {_where(limit.source): limit.value for limit in again.limits.values()}
        if any(read_back.get(_where(source)) != number for source, number in numbers.items()):
            raise SelfCheckError("the repaired workbook does not read back with the new limits")
        return WrittenModel([book.package.to_bytes()], found, [each.as_warning() for each in warnings], tuple(losses))
