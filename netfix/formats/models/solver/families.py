"""The families of a Solver model: each line of its dialog is one."""

import re
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

from netfix.formats.grids.grid import cell_name
from netfix.formats.models.solver.building import Builder
from netfix.formats.models.solver.dialog import DialogLine, Typed, range_name
from netfix.formats.workbook.formulas.faults import Cell
from netfix.model.keys import Keyed


@dataclass(eq=False)
class DialogFamilies:
    """A line's members are its constraints and the limits that only it has. Any other limit is a family alone."""

    builder: Builder

    def keyed(self, quantity: int) -> Keyed:
        labels, cells = self.builder.labels, self.builder.cells(quantity)
        if not cells:
            # A number that is typed into the dialog for a whole line.
            typed_in = self._line_of[quantity]
            return Keyed(self._names[typed_in], (), self._patterns[typed_in])
        cell = cells[0]
        keys = (" ".join(labels.words(cell)) or cell_name(*cell[1:]),)
        if quantity < self.builder.decisions:
            area = next(area for area in self.builder.problem.dialog.areas if area.holds(cell))
            corner = area.sheet, area.top + area.height - 1, area.left + area.width - 1
            first = area.sheet, area.top, area.left
            name = labels.range_name(first, corner) if first != corner else labels.name(first)
            return Keyed(name, keys, _on_sheet(area.sheet, range_name(area)))
        if (line := self._line_of.get(quantity)) is None:
            return Keyed(labels.name(cell), keys, _on_sheet(cell[0], cell_name(*cell[1:])))
        return Keyed(self._names[line], keys, self._patterns[line])

    def named(self, pattern: str) -> list[int]:
        """The members of the line that a pattern spells, as in `E9:E10 <= F9:F10`."""
        lines = {line for line, own in enumerate(self._patterns) if _bare(own) == _bare(pattern)}
        if not lines:
            return []
        members = [quantity for quantity, line in self._line_of.items() if line in lines]
        # A constraint without a limit of its own would bring in the limits that it shares with other lines.
        quantities, first = self.builder.quantities, self.builder.decisions
        return [at for at in members if quantities[at - first].limit is not None] or members

    @cached_property
    def _line_of(self) -> dict[int, int]:
        """The position of each member's line, by quantity."""
        builder, constraints = self.builder, self.builder.problem.constraints
        found = {at: each.line for at, each in enumerate(constraints, builder.decisions + len(builder.shared))}
        users = defaultdict(set)
        for constraint in constraints:
            for symbol in constraint.sides:
                users[symbol].add(constraint.line)
        for symbol, variable in builder.shared.items():
            if len(users[symbol]) == 1:
                found[variable] = min(users[symbol])
        return found

    @cached_property
    def _patterns(self) -> list[str]:
        return list(map(self._spelled, self.builder.problem.dialog.entries))

    @cached_property
    def _names(self) -> list[str]:
        """Each line as the dialog has it, after the labels of its right side, or else of its left."""
        names = []
        for line, pattern in zip(self.builder.problem.dialog.entries, self._patterns, strict=True):
            sides = [line.left] if isinstance(line.right, Typed) or not line.right else [line.right, line.left]
            labels = [self.builder.labels.in_common(cells[0], cells[-1]) for cells in sides]
            label = next(filter(None, labels), None)
            names.append(f"{label} ({pattern})" if label else pattern)
        return names

    def _spelled(self, line: DialogLine) -> str:
        right = line.right.text if isinstance(line.right, Typed) else self._span(line.right)
        return f"{self._span(line.left)} {line.relation.sign} {right}"

    def _span(self, cells: list[Cell]) -> str:
        if not cells:
            return ""
        ends = ":".join(dict.fromkeys(cell_name(*cell[1:]) for cell in (cells[0], cells[-1])))
        return ends if cells[0][0] == self.builder.problem.dialog.sheet else _on_sheet(cells[0][0], ends)


def _on_sheet(title: str, cells: str) -> str:
    return f"{title}!{cells}" if title.isalnum() else "'{}'!{}".format(title.replace("'", "''"), cells)


def _bare(pattern: str) -> str:
    return re.sub(r"[\s$]", "", pattern).casefold()
