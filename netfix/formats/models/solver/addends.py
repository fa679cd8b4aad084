"""Finds the numbers that a constraint's formulas add or subtract, such as the demand in =stock+made-demand.

They are no limits. But a reason should name them, where it would otherwise show a total that stands in no cell.
"""

from collections.abc import Iterable, Iterator
from contextlib import suppress

from netfix.base import limits
from netfix.formats.workbook.formulas.calculation import Calculation
from netfix.formats.workbook.formulas.evaluation import Evaluator
from netfix.formats.workbook.formulas.faults import Cell, ExcelError, FormulaError
from netfix.formats.workbook.formulas.parsing import Call, Chain, Node
from netfix.formats.workbook.formulas.references import AreaReference, Name, TablePart
from netfix.formats.workbook.formulas.values import CellRange, is_amount


def find_addends(calculation: Calculation, sides: Iterable[Cell]) -> list[Cell]:
    """The numbers, and the formulas other than sums, that these cells add up. Decisions and limits are left out.

    The list is empty for a large model, which would be slowed by a variable for each.
    """
    workbook, waiting = calculation.workbook, list(sides)
    seen = set(waiting)
    found = []
    steps = 0
    while waiting:
        if (cell := waiting.pop()) in calculation.values:
            continue
        if (stated := workbook.formula(cell)) is None:
            found += [cell] if is_amount(workbook.saved(cell)) else []
        elif not stated.kind:
            # A faulty formula is reported when it is worked out.
            with suppress(FormulaError, ExcelError, RecursionError):
                if not _is_sum(tree := workbook.tree_of(stated)) and not isinstance(
                    tree, AreaReference | Name | TablePart
                ):
                    found.append(cell)
                for area in _added(calculation.evaluator(cell, stated), tree, takes_ranges=False):
                    cells = [(area.sheet, *address) for address in workbook.occupied(area)]
                    waiting += [each for each in cells if each not in seen]
                    seen.update(cells)
                    if (steps := steps + 1 + len(cells)) > limits.SOLVER_ADDED_CELLS:
                        return []
    return sorted(found)


def _is_sum(node: Node) -> bool:
    return node.name == "SUM" if isinstance(node, Call) else isinstance(node, Chain) and node.operators[0] in "+-"


def _added(evaluator: Evaluator, node: Node, takes_ranges: bool) -> Iterator[CellRange]:
    evaluator.workbook.budget.spend(1)
    if isinstance(node, Name):
        yield from _added(*evaluator.named(node), takes_ranges)
    elif isinstance(node, AreaReference | TablePart):
        areas = evaluator.areas(node) if isinstance(node, AreaReference) else [evaluator.table_part(node)]
        yield from (area for area in areas if takes_ranges or area.height == area.width == 1)
    elif isinstance(node, Call | Chain) and _is_sum(node):
        parts = node.arguments if isinstance(node, Call) else node.operands
        for part in parts:
            yield from _added(evaluator, part, isinstance(node, Call))
