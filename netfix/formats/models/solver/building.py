"""From what a Solver model says to a Model.

A limit that stands alone on one side of one constraint is that constraint's own bound. Any other is a variable whose
two bounds are equal, so that it moves once for all who use it.
"""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import chain, repeat
from typing import NamedTuple

from netfix.base import vectors
from netfix.base.bounds import SIDES, bound_of, owner_of
from netfix.base.errors import Place
from netfix.base.exact import UNLIMITED, Amount, Number
from netfix.formats.models.solver.constraints import Constraint, Problem
from netfix.formats.models.solver.dialog import Relation, Typed
from netfix.formats.models.solver.labels import Labels
from netfix.formats.models.solver.naming import Naming
from netfix.formats.models.stated import default_prices
from netfix.formats.options import ReadOptions
from netfix.formats.tables.assemble import title_of
from netfix.formats.workbook.formulas.faults import Cell
from netfix.formats.workbook.rounding import SIGNIFICANT_DIGITS
from netfix.model.circulation import Columns
from netfix.model.model import Model, Terms
from netfix.model.table import FIXED, Column, Price


class Quantity(NamedTuple):
    """A shared limit or a constraint."""

    name: str
    value: Number
    relation: Relation
    # The symbol of the limit that its value is, or None if nothing in the workbook could move it.
    limit: int | None
    # The relation that decides its default price.
    priced_as: Relation
    # The cells that a pattern reaches it by. The first is its place, unless the limit is typed in the dialog.
    cells: list[Cell]
    # For a constraint that is named after its limit: the sum that it limits.
    limited: str | None = None


@dataclass(eq=False)
class Builder:
    problem: Problem
    labels: Labels
    quantities: list[Quantity] = field(default_factory=list)
    # For each constraint, its terms by variable.
    rows: list[dict[int, Number]] = field(default_factory=list)
    # The variable of each shared limit, by symbol.
    shared: dict[int, int] = field(default_factory=dict)
    limits_of: dict[int, list[int]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        problem = self.problem
        self.limits, self.decisions = problem.expressions.limits, len(problem.dialog.decisions)
        self.naming = Naming(self.labels, self.limits)
        sums = [problem.objective, *(constraint.difference for constraint in problem.constraints)]
        uses = Counter(symbol for total in sums for symbol in total.terms.keys() & self.limits.keys())
        own_sides = [self._own_side(constraint, uses) for constraint in problem.constraints]
        for constraint, side in zip(problem.constraints, own_sides, strict=True):
            if side is not None:
                del uses[constraint.sides[side] or 0]
        self._add_shared(sorted(uses))
        for constraint, side in zip(problem.constraints, own_sides, strict=True):
            self._add_constraint(constraint, side)

    def _own_side(self, constraint: Constraint, uses: Counter[int]) -> int | None:
        """The side, 0 for left or 1 for right, whose limit can be the constraint's own bound."""
        terms, constant = constraint.difference
        for side, coefficient in ((1, -1), (0, 1)):
            symbol = constraint.sides[side]
            if symbol is not None and not constant and uses[symbol] == 1 and terms.get(symbol) == coefficient:
                return side
        return None

    def _add_shared(self, symbols: list[int]) -> None:
        users: dict[int | None, list[tuple[Constraint, int]]] = {}
        for constraint in self.problem.constraints:
            for side, symbol in enumerate(constraint.sides):
                users.setdefault(symbol, []).append((constraint, side))
        for variable, symbol in enumerate(symbols, self.decisions):
            own = users.get(symbol, [])
            relations = {_relation(constraint, side) for constraint, side in own}
            priced_as = relations.pop() if len(relations) == 1 else Relation.EQUAL
            limit, name = self.limits[symbol], self.naming.limit(symbol, [constraint for constraint, _ in own])
            cells = [*_cells(limit.source), *(cell for each, side in own for cell in _cells(_side(each, side)))]
            self.shared[symbol] = variable
            self.quantities.append(Quantity(name, limit.value, Relation.EQUAL, symbol, priced_as, cells))

    def _add_constraint(self, constraint: Constraint, side: int | None) -> None:
        terms, constant = constraint.difference
        cells = [constraint.left, *_cells(constraint.right)]
        if side is None or (symbol := constraint.sides[side]) is None:
            name, relation = self.naming.constraint(constraint), constraint.relation
            # A pattern for a shared limit's cell must not reach the other limits of its constraints.
            sums = [cell for cell, limit in zip(cells, constraint.sides, strict=False) if limit is None]
            quantity = Quantity(name, -constant, relation, None, relation, sums or cells)
        else:
            terms = {other: term if side else -term for other, term in terms.items() if other != symbol}
            limit, relation = self.limits[symbol], _relation(constraint, side)
            name, limited = self.naming.limit(symbol, [constraint]), self.naming.limited(constraint, side)
            quantity = Quantity(
                name,
                limit.value,
                relation,
                limit=symbol,
                priced_as=relation,
                cells=[*_cells(limit.source), *cells],
                limited=limited,
            )
        if used := [self.shared[symbol] for symbol in constraint.sides if symbol in self.shared and symbol]:
            self.limits_of[self.decisions + len(self.quantities)] = used
        self.quantities.append(quantity)
        self.rows.append(self._by_variable(terms))

    def _by_variable(self, terms: dict[int, Number]) -> dict[int, Number]:
        if self.shared.keys().isdisjoint(terms):
            return terms
        return {self.shared.get(symbol, symbol): term for symbol, term in terms.items()}

    def model(self, options: ReadOptions) -> Model:
        problem, first = self.problem, self.decisions
        decided = problem.dialog.decisions
        names = [*map(self.labels.name, decided), *_distinct(quantity.name for quantity in self.quantities)]
        numbered = list(enumerate(self.quantities, first))
        without_limit = [at for at, quantity in numbered if quantity.limit is None]
        terms = self._terms()
        return Model(
            title=title_of(self.labels.book.name),
            names=names,
            decisions=first,
            variables=first + len(self.shared),
            terms=terms,
            columns=Columns._make(column.like(terms.variables) for column in self._columns(options)),
            equalities=frozenset(at for at, quantity in numbered if quantity.relation is Relation.EQUAL),
            whole=sorted(problem.whole),
            given=frozenset(bound_of(at, side) for at in (*range(first), *without_limit) for side in SIDES),
            maximise=problem.dialog.maximise,
            cost_constant=problem.objective.constant,
            place=lambda bound: self.place(owner_of(bound)),
            label=self.label,
            limits_of=self.limits_of,
            digits=SIGNIFICANT_DIGITS,
            reading=options.given(),
            strict=options.strict,
        )

    def _terms(self) -> Terms:
        # openpyxl has loaded numpy already, if it is installed.
        compiled = vectors.numpy_installed()
        constraints = vectors.make(
            chain.from_iterable(repeat(at, len(row)) for at, row in enumerate(self.rows)), compiled
        )
        coefficients = Column.of(chain.from_iterable(row.values() for row in self.rows)).like(constraints)
        return Terms(constraints, vectors.make(chain.from_iterable(self.rows), compiled), coefficients)

    def _columns(self, options: ReadOptions) -> Columns:
        problem, decisions, others = self.problem, range(self.decisions), self.quantities
        usual = dict(zip((Relation.AT_LEAST, Relation.AT_MOST, Relation.EQUAL), default_prices(options), strict=True))
        from_zero, costs = problem.non_negative | problem.binary, self._by_variable(problem.objective.terms)
        lower: list[Amount] = [0 if at in from_zero else -UNLIMITED for at in decisions]
        upper: list[Amount] = [1 if at in problem.binary else UNLIMITED for at in decisions]
        lower += [-UNLIMITED if each.relation is Relation.AT_MOST else each.value for each in others]
        upper += [UNLIMITED if each.relation is Relation.AT_LEAST else each.value for each in others]
        prices: list[Price] = [FIXED] * self.decisions
        stops: list[Amount | None] = [None] * self.decisions
        for each in others:
            limit = None if each.limit is None else self.limits[each.limit]
            prices.append(usual[each.priced_as] if limit and not limit.is_fixed else FIXED)
            stops.append(0 if limit and limit.stops_at_zero else None)
        return Columns(
            lower=Column.of(lower),
            upper=Column.of(upper),
            lower_penalty=Column.of(prices),
            upper_penalty=Column.of(prices),
            min_lower=Column.of(stops),
            max_upper=Column.of([None] * len(lower)),
            cost=Column.of(costs.get(at, 0) for at in range(len(lower))),
        )

    def cells(self, at: int) -> list[Cell]:
        if at < self.decisions:
            return [self.problem.dialog.decisions[at]]
        return self.quantities[at - self.decisions].cells

    def place(self, at: int) -> Place:
        symbol = self.quantities[at - self.decisions].limit if at >= self.decisions else None
        if symbol is not None and isinstance(self.limits[symbol].source, Typed):
            return Place(self.labels.book.name, sheet=self.problem.dialog.sheet)
        return self.problem.expressions.workbook.place(self.cells(at)[0])

    def label(self, at: int) -> str | None:
        if at < self.decisions or not (quantity := self.quantities[at - self.decisions]).limited:
            return None
        return f"{quantity.name} on {quantity.limited}"


def _relation(constraint: Constraint, side: int) -> Relation:
    """How the other side stands to this one."""
    return constraint.relation if side else constraint.relation.flipped


def _side(constraint: Constraint, side: int) -> Cell | Typed:
    return constraint.right if side else constraint.left


def _cells(source: Cell | Typed) -> list[Cell]:
    return [] if isinstance(source, Typed) else [source]


def _distinct(names: Iterable[str]) -> list[str]:
    """The names, with a number after each that comes again."""
    seen: Counter[str] = Counter()
    found = []
    for name in names:
        seen[name] += 1
        found.append(name if seen[name] == 1 else f"{name} #{seen[name]}")
    return found
