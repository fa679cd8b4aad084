"""Applies --lock, --price and --since to the prices and limits. The input itself, and so the file, stays as it is."""

from dataclasses import replace
from typing import NamedTuple

from netfix.base import vectors
from netfix.base.errors import Fault
from netfix.base.text import quoted
from netfix.model.circulation import Circulation, Columns
from netfix.model.model import Model
from netfix.model.patterns import Matcher, ModelMatcher, NetworkMatcher, UnmatchedError, bounds_named
from netfix.model.results import Goal
from netfix.model.since import Comparison, only_edits_moving, with_edits_priced
from netfix.model.table import FIXED, Column, Price


class _Applied(NamedTuple):
    columns: Columns
    notes: list[str]
    since: Comparison | None


def with_what_if(circulation: Circulation, goal: Goal | None, since: Comparison | None = None) -> Circulation:
    matcher = NetworkMatcher(circulation, either_way=not (goal and goal.names_arcs_as_stored))
    columns, notes, since = _applied(circulation.columns, matcher, goal, since)
    if columns is circulation.columns and since is None:
        return circulation
    return replace(circulation, columns=columns, notes=notes, since=since)


def model_with_what_if(model: Model, goal: Goal | None, since: Comparison | None) -> tuple[Model, Comparison | None]:
    columns, notes, since = _applied(model.columns, ModelMatcher(model), goal, since)
    return replace(model, columns=columns, notes=model.notes + notes), since


def _applied(columns: Columns, matcher: Matcher, goal: Goal | None, since: Comparison | None) -> _Applied:
    """A later pattern beats an earlier one, and any price beats any lock."""
    if since and not all(0 <= bound < 2 * len(columns.lower.codes) for bound in since.was):
        raise UnmatchedError(Fault("the edits are those of another input", "solve it again", matcher.file))
    if goal is None:
        return _Applied(columns, [], since)
    columns, notes = with_edits_priced(columns, since) if since else columns, []
    settings: list[tuple[str, str, Price]] = [("--lock", pattern, FIXED) for pattern in goal.locks]
    for option, pattern, price in settings + [("--price", *priced) for priced in goal.prices]:
        prices, masks = [columns.lower_penalty, columns.upper_penalty], bounds_named(matcher, option, pattern)
        if not any(mask.any() for mask in masks.values()):
            notes.append(f"{option} {quoted(pattern)} {matcher.without_bounds}.")
        for side, mask in masks.items():
            values, codes = prices[side].values, prices[side].codes
            prices[side] = Column([*values, price], vectors.where(mask, len(values), codes))
        columns = columns._replace(lower_penalty=prices[0], upper_penalty=prices[1])
    if since:
        columns, since = only_edits_moving(columns, since)
    return _Applied(columns, notes, since)
