"""A model as a linear form. Its quantities are the columns, and each constraint's row is its terms less its sum."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from itertools import repeat
from operator import attrgetter
from typing import TypeAlias, cast

from netfix.base import vectors
from netfix.base.bounds import bound_of, is_upper, owner_of, side_of
from netfix.base.errors import InputError, Place, refusal
from netfix.base.exact import Number, size_of
from netfix.base.rational import Ratios, plain
from netfix.base.text import listed, visible
from netfix.base.vectors.groups import Groups
from netfix.model.circulation import Columns
from netfix.model.fingerprint import model_fingerprint
from netfix.model.linear.form import AnySite, LinearForm, Members, Row, is_endless, quick
from netfix.model.model import Model
from netfix.model.results import Findings, Goal, Kind, Site
from netfix.model.since import Comparison
from netfix.model.table import FIXED, Column, Value
from netfix.model.what_if import model_with_what_if

WHOLE = "whole"
# A constraint or else a variable, and which of its bounds.
_Address: TypeAlias = tuple[str | None, str | None, str]


@dataclass(eq=False)
class ModelForm(LinearForm):
    model: Model

    described_as = "a model"
    engine_name = "linear"
    has_sums = True
    has_one_sign = False

    def __post_init__(self) -> None:
        super().__post_init__()
        # A bound is often in a bottleneck, a reason and a change, and in the proof of each.
        self._address = cache(partial(_address, self.model))
        self._place = cache(partial(_place, self.model))
        self._label = cache(self.model.label)
        self._fingerprint = cache(partial(model_fingerprint, self.model))

    @property
    def file(self) -> str | None:
        return self.model.file

    @property
    def digits(self) -> int:
        return self.model.digits

    @property
    def variables(self) -> int:
        return self.model.variables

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
        return bool(limit) and bound not in self.model.given and not self.is_hold(owner_of(bound))

    def costs(self) -> list[Number]:
        return self.columns.cost.map(lambda cost: quick(-cost if self.model.maximise else cost)).tolist()

    def stated_cost(self, values: Sequence[Number]) -> Number:
        return super().stated_cost(values) + quick(self.model.cost_constant)

    def held_by(self, bound: int, limit: Number, goal: Goal) -> str:
        if self.is_hold(owner_of(bound)):
            return WHOLE
        if bound in self.model.given:
            return "given"
        holder = super().held_by(bound, limit, goal)
        return "0" if holder == "min_lower" and not limit else holder

    def fingerprint(self) -> str:
        return self._fingerprint()

    def is_one_number(self, column: int) -> bool:
        return column in self.model.equalities or self.is_hold(column)

    def is_listed(self, bound: int, value: Number) -> bool:
        """That a variable is at least 0 goes without saying."""
        if value or is_upper(bound):
            return True
        column = owner_of(bound)
        return column >= self.model.decisions or self.is_one_number(column)

    def kind_of(self, weights: Mapping[int, Number]) -> Kind:
        return "shortage"

    def members(self, weights: Mapping[int, Number]) -> Members:
        names, first, count = self.model.names, self.model.variables, self.model.constraints
        rows = [row for row in weights if row < count]
        return Members([names[first + row] for row in rows], None, [plain(size_of(weights[row])) for row in rows])

    def crossed_members(self, column: int) -> Members:
        return Members([self.model.names[column]], None, [1])

    def sites(self, make: Callable[..., AnySite], bounds: Sequence[int], *fields: Iterable[object]) -> list[AnySite]:
        addresses, places = self.addresses(bounds), list(map(self._place, bounds))
        known: dict[str, Iterable[object]] = {name: map(attrgetter(name), places) for name in Place._fields}
        known["bound"] = (side for _, _, side in addresses)
        known["derived"] = repeat(False)
        sites = list(map(make, *(known.get(name, repeat(None)) for name in Site.__match_args__), *fields))
        was = self.since.was if self.since else {}
        for site, bound, address in zip(sites, bounds, addresses, strict=True):
            site.constraint, site.variable, _ = address
            site.label = self._label(_quantity(self.model, owner_of(bound)))
            site.was = was.get(bound)
        return sites

    def addresses(self, bounds: Sequence[int]) -> Sequence[_Address]:
        return list(map(self._address, bounds))

    def state_values(self, result: Findings, values: list[Number]) -> None:
        count = self.model.decisions
        result.values = dict(zip(self.model.names, Ratios(values[:count]), strict=False))
        result.certificate.node_flows = Ratios(values[count:])

    def unbounded(self, columns: list[int]) -> InputError:
        names = listed([self.column_name(column) for column in columns if column < self.model.decisions], 8)
        hint = "give one of them a bound that is fixed or has a penalty above 0, or leave out --min-cost"
        return refusal(f"the objective is unbounded: nothing limits {names}", hint, self.file)

    def column_name(self, column: int) -> str:
        quantity = _quantity(self.model, column)
        return visible(self.model.label(quantity) or self.model.names[quantity])

    def row_name(self, row: int) -> str:
        return self.column_name(self.model.variables + row)


def _quantity(model: Model, column: int) -> int:
    """A column that holds a whole variable goes by that variable."""
    return column if column < len(model.names) else model.whole[column - len(model.names)]


def _address(model: Model, bound: int) -> _Address:
    column = owner_of(bound)
    quantity = _quantity(model, column)
    side = "upper" if is_upper(bound) else "lower"
    if column != quantity or column in model.equalities:
        side = "value"
    name = model.names[quantity]
    return (None, name, side) if quantity < model.decisions else (name, None, side)


def _place(model: Model, bound: int) -> Place:
    return model.place(bound_of(_quantity(model, owner_of(bound)), side_of(bound)))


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
    own_rows, values = vectors.counting(kept, model.constraints), [*map(quick, coefficients.values), -1]
    # Each row has its constraint's terms, and last -1 times the constraint's own column.
    entry_rows = vectors.concat([constraints[kept], own_rows])
    entry_columns = vectors.concat([variables[kept], own_rows + model.variables])
    entry_codes = vectors.concat([coefficients.like(kept).codes[kept], own_rows * 0 + len(values) - 1])
    by_row = Groups.by_owner(vectors.counting(kept, len(entry_rows)), entry_rows, model.constraints)
    columns = tuple(entry_columns[by_row.items].tolist())
    numbers = tuple(Column(values, entry_codes[by_row.items]).tolist())
    rows = [Row(columns[own], numbers[own]) for own in by_row.slices()]
    return ModelForm(model, rows, model.columns, range(len(rows)), since, model)
