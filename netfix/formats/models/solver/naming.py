"""What the limits and constraints of a Solver model are called, and which cells a pattern means."""

import re
from collections.abc import Callable
from contextlib import suppress
from fnmatch import translate
from typing import NamedTuple

from netfix.formats.models.solver.constraints import Constraint
from netfix.formats.models.solver.dialog import Relation, Typed
from netfix.formats.models.solver.expressions import Limit
from netfix.formats.models.solver.labels import Labels, address_from, folded
from netfix.formats.workbook.formulas.calculation import Calculation
from netfix.formats.workbook.formulas.faults import Cell, FormulaError
from netfix.formats.workbook.formulas.references import parse_reference
from netfix.formats.workbook.formulas.values import CellRange
from netfix.formats.workbook.formulas.workbook import Workbook

_TYPED = {Relation.AT_MOST: "maximum", Relation.EQUAL: "value", Relation.AT_LEAST: "minimum"}


class Naming(NamedTuple):
    """No name holds a number that a repair may change, since --since matches bounds by name."""

    labels: Labels
    limits: dict[int, Limit]

    def limit(self, symbol: int, users: list[Constraint]) -> str:
        """It says which cell to change, or that the number is in the dialog."""
        limit = self.limits[symbol]
        if not isinstance(limit.source, Typed):
            name = self.labels.name(limit.source)
        else:
            first, last = users[0].left, users[-1].left
            cells = self.labels.name(first) if first == last else self.labels.range_name(first, last)
            name = f"the dialog's typed {_TYPED[users[0].relation]} for {cells}"
        return f"what is added to {name}" if limit.follows else name

    def limited(self, constraint: Constraint, side: int) -> str | None:
        """The address of the sum that faces the limit on this side, unless the limit's name has it."""
        source = self.limits[constraint.sides[side] or 0].source
        other = constraint.left if side else constraint.right
        return None if isinstance(source, Typed) or isinstance(other, Typed) else address_from(other, source)

    def constraint(self, constraint: Constraint) -> str:
        left, relation, right = constraint[:3]
        other = f"its typed {_TYPED[relation]}" if isinstance(right, Typed) else self.labels.beside(right, left)
        return f"{self.labels.name(left)} {relation.sign} {other}"


def meanings(pattern: str, labels: Labels, workbook: Workbook, sheet: str) -> list[Callable[[Cell], bool]]:
    """Tests for the cells that a pattern may mean. The label comes first, since Q1 is an address as well."""
    tests = [labels.labelled(re.compile(translate(folded(pattern).replace("[", "[[]"))).match)]
    title, mark, cells = pattern.strip().rpartition("!")
    if title and not title.startswith("'"):
        title = "'{}'".format(title.replace("'", "''"))
    if parse_reference(spelled := title + mark + cells):
        with suppress(FormulaError):
            found = Calculation(workbook).outcome(spelled, sheet)
            areas = found if isinstance(found, list) else [found] if isinstance(found, CellRange) else []
            tests.append(lambda cell: any(area.holds(cell) for area in areas))
    return tests
