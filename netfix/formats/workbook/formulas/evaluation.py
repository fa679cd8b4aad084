"""Works out the tree of one formula."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import TypeVar, cast

from netfix.formats.workbook.formulas import sums
from netfix.formats.workbook.formulas.faults import Cell, ExcelError, LackingError, NotLinearError, UnknownError
from netfix.formats.workbook.formulas.functions import FUNCTIONS
from netfix.formats.workbook.formulas.linear import Linear, combination
from netfix.formats.workbook.formulas.locating import Locator
from netfix.formats.workbook.formulas.operators import OPERATORS
from netfix.formats.workbook.formulas.parsing import Call, Chain, Literal, Node
from netfix.formats.workbook.formulas.references import AreaReference, Name, OtherFile, TablePart, parse_reference
from netfix.formats.workbook.formulas.values import (
    Array,
    CellRange,
    Scalar,
    Value,
    amount,
    elementwise,
    grid,
    require_small,
    text,
    truth,
    whole,
)

Item = TypeVar("Item")
Result = TypeVar("Result")

_SUBTOTALS = {1: "AVERAGE", 2: "COUNT", 3: "COUNTA", 4: "MAX", 5: "MIN", 6: "PRODUCT", 9: "SUM"}


class PendingError(Exception):
    """These cells must be worked out first. The formula is then started again."""

    def __init__(self, cells: list[Cell]) -> None:
        self.cells = cells


def each(work: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
    """The result for every item. What is pending is gathered, so that the formula is started again only once."""
    results, pending = [], []
    for item in items:
        try:
            results.append(work(item))
        except PendingError as error:
            pending += error.cells
    if pending:
        raise PendingError(pending)
    return results


@dataclass(eq=False)
class Evaluator(Locator):
    """Works out one formula.

    `as_array` is true within an array formula. Outside one, a range in place of a value gives one of its cells.
    """

    # What LET has named.
    variables: Mapping[str, Value] = field(default_factory=dict)

    def value(self, node: Node, as_array: bool) -> Value:
        """A reference stays a reference. An error value is returned, not raised."""
        try:
            if isinstance(node, AreaReference):
                areas = self.areas(node)
                return areas if len(areas) > 1 else areas[0]
            if isinstance(node, Chain):
                return self._chain(node, as_array)
            if isinstance(node, Literal):
                return node.value
            if isinstance(node, Call):
                return self._call(node, as_array)
            if isinstance(node, TablePart):
                return self.table_part(node)
            if isinstance(node, OtherFile):
                raise UnknownError("a cell of another workbook")
            return self._name(node)
        except ExcelError as error:
            return error

    def _name(self, name: Name) -> Value:
        if name.name.lower() in self.variables:
            return self.variables[name.name.lower()]
        evaluator, tree = self.named(name)
        return evaluator.value(tree, True)

    def fetched(self, value: Value, as_array: bool) -> Scalar | Array:
        """The values in place of a reference."""
        if isinstance(value, list):
            return ExcelError("#VALUE!", "it takes several areas as one value")
        if not isinstance(value, Array | CellRange):
            return value
        if value.height == value.width == 1:
            return value.at(0, 0)
        if as_array or isinstance(value, Array):
            return value.array()
        row = self.cell[1] - value.top if value.height > 1 else 0
        column = self.cell[2] - value.left if value.width > 1 else 0
        if 0 <= row < value.height and 0 <= column < value.width:
            return value.at(row, column)
        return ExcelError("#VALUE!", "it takes a range as one value, and is no array formula")

    def operand(self, node: Node, as_array: bool) -> Scalar | Array:
        return self.fetched(self.value(node, as_array), as_array)

    def _operands(self, nodes: list[Node], as_array: bool) -> list[Scalar | Array]:
        return each(lambda node: self.operand(node, as_array), nodes)

    def _chain(self, chain: Chain, as_array: bool) -> Value:
        self.workbook.budget.spend(len(chain.operands))
        if chain.operators[0] in ", :":
            return _joined([self.value(node, as_array) for node in chain.operands], chain.operators[0])
        operands = self._operands(chain.operands, as_array)
        if chain.operators[0] in "+-":
            signs = [1, *(1 if operator == "+" else -1 for operator in chain.operators)]

            def added(*values: Scalar) -> Scalar:
                return combination(zip(signs, map(amount, values), strict=True))

            return elementwise(added, operands, self.workbook.budget)
        result = operands[0]
        for operator, operand in zip(chain.operators, operands[1:], strict=True):
            result = cast(Scalar | Array, elementwise(OPERATORS[operator], [result, operand], self.workbook.budget))
        return result

    def _call(self, call: Call, as_array: bool) -> Value:
        try:
            if call.name in FUNCTIONS:
                return self._function(call, as_array)
            if (result := self._special(call, as_array)) is not NotImplemented:
                return result
            # Its saved value may stand for it, but not if a decision feeds it.
            for item, _ in sums.items(*each(lambda node: self.value(node, True), call.arguments)):
                if isinstance(item, Linear):
                    if item.symbols.has_decision_terms(item):
                        raise LackingError(call.name)
                    item.settled()
            raise UnknownError(call.name)
        except NotLinearError as error:
            if error.cell is None:
                error.function = error.function or call.name
            raise

    def _function(self, call: Call, as_array: bool) -> Value:
        function, budget = FUNCTIONS[call.name], self.workbook.budget
        if (kinds := function.kinds(len(call.arguments))) is None:
            raise UnknownError(f"{call.name} with {len(call.arguments)} arguments")

        def argument(at: int) -> Value:
            node = call.arguments[at]
            return self.operand(node, as_array) if kinds[at] == "v" else self.value(node, as_array or kinds[at] == "a")

        arguments = each(argument, range(len(kinds)))
        singles = [at for at, kind in enumerate(kinds) if kind == "v"]

        def applied(*values: Scalar) -> Value:
            for at, value in zip(singles, values, strict=True):
                arguments[at] = value
            return function.work(budget, *arguments) if function.counts_steps else function.work(*arguments)

        return elementwise(applied, [cast(Scalar | Array, arguments[at]) for at in singles], budget)

    def _special(self, call: Call, as_array: bool) -> Value:
        """The functions that leave arguments out, or look at the sheet. NotImplemented for any other."""
        match call.name, call.arguments:
            case "IF", [condition, *branches] if 1 <= len(branches) <= 2:
                return self._choice(condition, [*branches, Literal(False)], lambda test: not truth(test), as_array)
            case "CHOOSE", [condition, *branches]:
                return self._choice(condition, branches, lambda position: whole(position) - 1, as_array)
            case "IFS", [condition, result, *others]:
                otherwise = Call("IFS", others) if others else Literal(ExcelError("#N/A"))
                return self._special(Call("IF", [condition, result, otherwise]), as_array)
            case "IFERROR" | "IFNA", [tried, otherwise]:

                def has_failed(value: Scalar) -> bool:
                    return isinstance(value, ExcelError) and (call.name == "IFERROR" or value.code == "#N/A")

                return self._choice(tried, [tried, otherwise], has_failed, as_array)
            case "LET", [Name(_, name), stated, *others] if others:
                inner = replace(self, variables={**self.variables, name.lower(): self.value(stated, True)})
                return inner.value(Call("LET", others) if len(others) > 1 else others[0], as_array)
            case "ROW" | "COLUMN", [] | [_]:
                return self._coordinates(call, as_array)
            case "SINGLE", [inner_node]:
                return grid(self.operand(inner_node, False)).at(0, 0)
            case "INDIRECT", [spelled]:
                return self._indirect(self.operand(spelled, as_array))
            case "ANCHORARRAY", [AreaReference() as first]:
                return self._spilled(self.areas(first)[0])
            case "SUBTOTAL", [Literal(int(code)), *ranges] if code % 100 in _SUBTOTALS:
                shown = each(lambda node: self._subtotalled(self.value(node, as_array)), ranges)
                return FUNCTIONS[_SUBTOTALS[code % 100]].work(*shown)
        return cast(Value, NotImplemented)

    def _choice(self, condition: Node, branches: list[Node], choose: Callable[[Scalar], int], as_array: bool) -> Value:
        def position(value: Scalar) -> int:
            if not 0 <= (chosen := choose(value)) < len(branches):
                raise ExcelError("#VALUE!", "it has no such choice")
            return chosen

        test = self.operand(condition, as_array)
        if not isinstance(test, Array):
            branch = branches[position(test)]
            return test if branch is condition else self.value(branch, as_array)
        values = [test, *self._operands(branches, True)]
        return elementwise(lambda value, *choices: choices[position(value)], values, self.workbook.budget)

    def _coordinates(self, call: Call, as_array: bool) -> Value:
        cells = (
            grid(self.value(call.arguments[0], False)) if call.arguments else CellRange(self.source, *self.cell, 1, 1)
        )
        if not isinstance(cells, CellRange):
            raise ExcelError("#VALUE!")
        first, shape = (cells.top, (cells.height, 1)) if call.name == "ROW" else (cells.left, (1, cells.width))
        if not as_array:
            return first
        require_small(max(shape), self.workbook.budget)
        return Array(*shape, {at: first + at for at in range(max(shape))})

    def _indirect(self, spelled: Scalar | Array) -> Value:
        if isinstance(spelled, Array) or (reference := parse_reference(text(spelled))) is None:
            raise UnknownError("this kind of INDIRECT")
        return replace(self, shift=(0, 0)).value(reference, True)

    def _spilled(self, first: CellRange) -> CellRange:
        """The cells that A1# means."""
        formulas = self.workbook.formulas(first.sheet)
        if (stated := formulas.get((first.top, first.left))) is None or not stated.kind:
            raise UnknownError("a spilled range")
        height = width = 1
        while formulas.get((first.top + height, first.left)) is stated:
            height += 1
        while formulas.get((first.top, first.left + width)) is stated:
            width += 1
        return first.part(0, 0, height, width)

    def _subtotalled(self, cells: Value) -> Array:
        """A range without the other subtotals in it."""
        if not isinstance(cells, CellRange) or self.workbook.hides_rows(cells):
            raise UnknownError("SUBTOTAL over hidden rows")
        formulas, listed = self.workbook.formulas(cells.sheet), dict(cells.array().listed)
        for position in list(listed):
            stated = formulas.get((cells.top + position // cells.width, cells.left + position % cells.width))
            if stated and "SUBTOTAL(" in stated.text.upper():
                del listed[position]
        return Array(cells.height, cells.width, listed)


def _joined(values: list[Value], operator: str) -> Value:
    """References joined by a comma (all of them), a colon (all between them) or a space (what they share)."""
    areas = [area for value in values for area in (value if isinstance(value, list) else [value])]
    ranges = [area for area in areas if isinstance(area, CellRange)]
    if len(ranges) < len(areas):
        return next((area for area in areas if isinstance(area, ExcelError)), ExcelError("#VALUE!"))
    if operator == ",":
        return ranges
    if len({area.sheet for area in ranges}) > 1:
        raise ExcelError("#VALUE!", "it joins ranges of different sheets")
    first, last = (min, max) if operator == ":" else (max, min)
    top, left = first(area.top for area in ranges), first(area.left for area in ranges)
    height = last(area.top + area.height for area in ranges) - top
    width = last(area.left + area.width for area in ranges) - left
    if height <= 0 or width <= 0:
        raise ExcelError("#NULL!", "its ranges share no cell")
    return ranges[0]._replace(top=top, left=left, height=height, width=width)
