"""A model as a linear form. Its quantities are the columns, and each constraint's row is its terms less its sum."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import NamedTuple, cast

from netfix.base import vectors
from netfix.base.exact import Amount, Number, size_of
from netfix.base.rational import plain
from netfix.base.text import visible
from netfix.base.vectors.groups import Groups
from netfix.model.circulation import Columns
from netfix.model.fingerprint import model_fingerprint
from netfix.model.linear.form import AnySite, LinearForm, Members, Row, is_endless, quick
from netfix.model.model import Model
from netfix.model.results import Goal, Kind
from netfix.model.since import Comparison
from netfix.model.table import FIXED, Column, Value
from netfix.model.what_if import model_with_what_if

WHOLE = "whole"


class _Named(NamedTuple):
    """A bound's constraint or variable and its side, its place, its label and its earlier value."""

    address: tuple[str | None, str | None, str]
    place: tuple[object, ...]
    label: str | None
    was: Amount | None


@dataclass(eq=False)
class ModelForm(LinearForm):
    model: Model
    # The values at which the whole variables are held, if they are. Each has a row and a column after the model's.
    held: Sequence[int] = ()

    @property
    def file(self) -> str | None:
        return self.model.file

    def holding(self, values: Sequence[int]) -> "ModelForm":
        """The form with one more constraint for each whole variable, which holds it at this value."""
        model, first = self.model, len(self.model.names)
        rows = [Row((variable, column), (1, -1)) for column, variable in enumerate(model.whole, first)]
        fields: tuple[Sequence[Value], ...] = (
            values,
            values,
            *([each] * len(rows) for each in (FIXED, FIXED, None, None, 0)),
        )
        joined = (
            Column.joined([own, Column.of(more).like(own.codes)])
            for own, more in zip(cast(Sequence[Column[Value]], self.columns), fields, strict=True)
        )
        # Bounds without a whole number between them are broken whatever the constraints do.
        loose = [row for row, variable in enumerate(model.whole, len(self.rows)) if not self.has_whole_value(variable)]
        columns = Columns._make(joined)
        return replace(self, rows=self.rows + rows, columns=columns, elastic=[*self.elastic, *loose], held=values)

    def has_whole_value(self, variable: int) -> bool:
        low, high = sorted(side[variable] for side in self.bounds)
        return is_endless(low) or math.ceil(low) <= high

    def is_hold(self, column: int) -> bool:
        return column >= len(self.model.names)

    def are_whole(self, values: Sequence[Number]) -> bool:
        return all(values[variable].denominator == 1 for variable in self.model.whole)

    def could_be_lifted(self, bound: int, limit: Number) -> bool:
        """The 0 of a balance is no lock."""
        return bool(limit) and bound not in self.model.given and not self.is_hold(bound // 2)

    def costs(self) -> list[Number]:
        return self.columns.cost.map(lambda cost: quick(-cost if self.model.maximise else cost)).tolist()

    def stated_cost(self, values: Sequence[Number]) -> Number:
        return super().stated_cost(values) + quick(self.model.cost_constant)

    def held_by(self, bound: int, limit: Number, goal: Goal) -> str:
        if self.is_hold(bound // 2):
            return WHOLE
        if bound in self.model.given:
            return "given"
        holder = super().held_by(bound, limit, goal)
        return "0" if holder == "min_lower" and not limit else holder

    def fingerprint(self) -> str:
        return model_fingerprint(self.model)

    def is_one_number(self, column: int) -> bool:
        return column in self.model.equalities or self.is_hold(column)

    def is_listed(self, bound: int, value: Number) -> bool:
        """That a variable is at least 0 goes without saying."""
        return bool(value or bound % 2 or bound >= 2 * self.model.decisions or self.is_one_number(bound // 2))

    def kind_of(self, weights: Mapping[int, Number]) -> Kind:
        return "shortage"

    def members(self, weights: Mapping[int, Number]) -> Members:
        names, first, count = self.model.names, self.model.variables, self.model.constraints
        rows = [row for row in weights if row < count]
        return Members([names[first + row] for row in rows], None, [plain(size_of(weights[row])) for row in rows])

    def crossed_members(self, column: int) -> Members:
        return Members([self.model.names[column]], None, [1])

    def sites(self, make: Callable[..., AnySite], bounds: Sequence[int], *fields: Iterable[object]) -> list[AnySite]:
        named = map(self._named, bounds)
        return [
            make(
                None,
                None,
                None,
                None,
                side,
                False,
                None,
                *place,
                *own,
                constraint=constraint,
                variable=variable,
                label=label,
                was=was,
            )
            for ((constraint, variable, side), place, label, was), *own in zip(named, *fields, strict=False)
        ]

    def addresses(self, bounds: Sequence[int]) -> Sequence[tuple[object, ...]]:
        return [self._named(bound).address for bound in bounds]

    @cached_property
    def _named(self) -> Callable[[int], _Named]:
        """A bound is often in a bottleneck, a reason and a change, and finding its line takes a search."""
        model, was = self.model, self.since.was if self.since else {}

        @cache
        def named(bound: int) -> _Named:
            quantity = self._quantity(bound // 2)
            side = "value" if self.is_one_number(bound // 2) else "upper" if bound % 2 else "lower"
            name = model.names[quantity]
            address = (None, name, side) if quantity < model.decisions else (name, None, side)
            return _Named(address, model.place(2 * quantity + bound % 2)[:4], model.label(quantity), was.get(bound))

        return named

    def column_name(self, column: int) -> str:
        quantity = self._quantity(column)
        return visible(self.model.label(quantity) or self.model.names[quantity])

    def row_name(self, row: int) -> str:
        return self.column_name(self.model.variables + row)

    def _quantity(self, column: int) -> int:
        model = self.model
        return column if column < len(model.names) else model.whole[column - len(model.names)]


def model_form(model: Model, goal: Goal | None = None, since: Comparison | None = None) -> ModelForm:
    model, since = model_with_what_if(model, goal, since)
    constraints, variables, coefficients = model.terms
    # A shared limit that stays at 0 adds nothing, and its terms would hide a network.
    lower, upper, down, up, *_ = model.columns
    idle = [
        limit
        for limit in range(model.decisions, model.variables)
        if lower[limit] == upper[limit] == 0 and down[limit] == up[limit] == FIXED
    ]
    kept = vectors.nonzero(~vectors.mask(vectors.like(variables, idle), model.variables)[variables])
    by_row = Groups.by_owner(kept, constraints[kept], model.constraints)
    columns, numbers = variables[by_row.items].tolist(), coefficients.like(kept).at(by_row.items).map(quick).tolist()
    rows = [
        Row([*columns[own], column], [*numbers[own], -1]) for column, own in enumerate(by_row.slices(), model.variables)
    ]
    return ModelForm(model, rows, model.columns, range(len(rows)), since, model)
