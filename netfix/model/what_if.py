"""Applies --lock, --price and --since to the prices and limits. The input itself, and so the file, stays as it is."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple, TypeVar

from netfix.base import vectors
from netfix.base.bounds import LOWER, SIDES, UPPER, bound_of, owner_of, side_of, upper_of
from netfix.base.errors import Fault
from netfix.base.exact import Amount
from netfix.base.text import quoted
from netfix.base.vectors import Vector
from netfix.model.circulation import Circulation, Columns
from netfix.model.model import Model
from netfix.model.patterns import Matcher, ModelMatcher, NetworkMatcher, UnmatchedError, bounds_named
from netfix.model.results import Goal
from netfix.model.since import Comparison
from netfix.model.table import FIXED, Column, Price

Item = TypeVar("Item")


class _Applied(NamedTuple):
    columns: Columns
    notes: list[str]
    since: Comparison | None
    # The rows that a pattern has named.
    named: Vector | None = None


def with_what_if(circulation: Circulation, goal: Goal | None, since: Comparison | None = None) -> Circulation:
    matcher = NetworkMatcher(circulation, either_way=not (goal and goal.names_arcs_as_stored))
    columns, notes, since, _ = _applied(circulation.columns, matcher, goal, since)
    if columns is circulation.columns and since is None:
        return circulation
    return replace(circulation, columns=columns, notes=notes, since=since)


def model_with_what_if(model: Model, goal: Goal | None, since: Comparison | None) -> tuple[Model, Comparison | None]:
    columns = model.columns
    if goal and since:
        # A variable stops at 0 only since its bound is not negative today. That is no limit of the owner's.
        edited = {owner_of(bound) for bound, was in since.was.items() if side_of(bound) == LOWER and was < 0}
        stops = {row: None for row in edited if 0 <= row < model.variables and columns.min_lower[row] == 0}
        columns = columns._replace(min_lower=_with_values(columns.min_lower, stops))
    columns, notes, since, named = _applied(columns, ModelMatcher(model), goal, since)
    model = replace(model, columns=columns, notes=model.notes + notes)
    if named is not None:
        # What the user has locked or priced is no longer fixed by default.
        model.rules = model.rules.difference(vectors.nonzero(named).tolist())
    if goal and goal.prices:
        freed = {variable for variable in model.presumed_binary if columns.upper_penalty[variable] != FIXED}
        model.given -= set(map(upper_of, freed))
    return model, since


def _applied(columns: Columns, matcher: Matcher, goal: Goal | None, since: Comparison | None) -> _Applied:
    """A later pattern beats an earlier one, and any price beats any lock."""
    if since and not all(0 <= owner_of(bound) < len(columns.lower.codes) for bound in since.was):
        raise UnmatchedError(Fault("the edits are those of another input", "solve it again", matcher.file))
    if goal is None:
        return _Applied(columns, [], since)
    if since:
        columns = _with_edits_priced(columns, since)
    notes = []
    named = None
    settings: list[tuple[str, str, Price]] = [("--lock", pattern, FIXED) for pattern in goal.locks]
    for option, pattern, price in settings + [("--price", *priced) for priced in goal.prices]:
        prices, masks = [columns.lower_penalty, columns.upper_penalty], bounds_named(matcher, option, pattern)
        if not any(mask.any() for mask in masks.values()):
            notes.append(f"{option} {quoted(pattern)} {matcher.without_bounds}.")
        for side, mask in masks.items():
            named = mask if named is None else named | mask
            values, codes = prices[side].values, prices[side].codes
            prices[side] = Column([*values, price], vectors.where(mask, len(values), codes))
        columns = columns._replace(lower_penalty=prices[0], upper_penalty=prices[1])
    if since:
        columns, since = _only_edits_moving(columns, since, goal)
    return _Applied(columns, notes, since, named)


def _is_looser(value: Amount, other: Amount, side: int) -> bool:
    return value > other if side == UPPER else value < other


def _tightened(columns: Columns, since: Comparison, side: int) -> dict[int, Amount]:
    """The rows whose bound on this side was looser, with the value that it had."""
    now = columns.upper if side == UPPER else columns.lower
    edits = ((owner_of(bound), was) for bound, was in since.was.items() if side_of(bound) == side)
    return {row: was for row, was in edits if _is_looser(was, now[row], side)}


def _with_edits_priced(columns: Columns, since: Comparison) -> Columns:
    """A fixed number that was edited can be taken back at 1 a unit."""

    def priced(side: int) -> Column[Price]:
        prices = columns.prices(side)
        return _with_values(prices, {row: 1 for row in _tightened(columns, since, side) if prices[row] == FIXED})

    return columns._replace(lower_penalty=priced(LOWER), upper_penalty=priced(UPPER))


def _only_edits_moving(columns: Columns, since: Comparison, goal: Goal) -> tuple[Columns, Comparison]:
    """Locks all but the edits. Each of those stops at its earlier value, or at its own limit if that comes first."""
    prices: list[Column[Price]] = []
    limits = [columns.min_lower, columns.max_upper]
    stopped = set[int]()
    for side in SIDES:
        edits, stated = _tightened(columns, since, side), columns.prices(side)
        stops: dict[int, Amount | None] = {}
        for row, was in edits.items():
            limit = limits[side][row]
            is_limited = limit is not None and _is_looser(was, limit, side) and not goal.since_passes_stops
            if not is_limited:
                stops[row] = None if isinstance(was, float) else was
            if is_limited or stated[row] == FIXED:
                stopped.add(bound_of(row, side))
        locked = Column[Price]([FIXED], stated.codes * 0)
        prices.append(_with_values(locked, {row: stated[row] for row in edits}))
        limits[side] = _with_values(limits[side], stops)
    columns = columns._replace(
        lower_penalty=prices[LOWER], upper_penalty=prices[UPPER], min_lower=limits[LOWER], max_upper=limits[UPPER]
    )
    return columns, replace(since, stopped=frozenset(stopped))


def _with_values(column: Column[Item], values: Mapping[int, Item]) -> Column[Item]:
    """A copy in which some rows have other values."""
    fresh, codes = Column.of(values.values()).like(column.codes), column.codes.copy()
    codes[vectors.like(codes, values)] = fresh.codes + len(column.values)
    return Column([*column.values, *fresh.values], codes)
