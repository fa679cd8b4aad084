"""The terms of a reason or bottleneck as rows: what needs, and what allows."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from netfix.base.exact import Number
from netfix.model.results import Bottleneck, Term
from netfix.report import wording
from netfix.report.amounts import figure
from netfix.report.causes import Changed
from netfix.report.names import bound_name, counts_for, further_place, owner, place, span, where

# A bound that counts in more periods than this gets one row for them all.
_MOST_PERIODS = 4
_MOST_EDITED = 4


class Row(NamedTuple):
    where: str
    bound: str
    place: str


@dataclass
class Side:
    name: str
    # The terms of each row; those that tell most come first.
    groups: list[list[Term]]
    total: Number
    periods: Sequence[str]

    def first(self, count: int | None, sign: str = "x") -> tuple[list[Row], Row | None]:
        """So many rows, or one more if that is all, and a row for the rest. An edited bound shows in any case."""
        shown = self.groups
        if count is not None and not (count > 1 and len(shown) <= count + 1):
            shown = shown[: max(count, sum(group[0].was is not None for group in shown[:_MOST_EDITED]))]
        rows = [self._row(group, sign) for group in shown]
        if not (hidden := sum(map(len, self.groups[len(shown) :]))):
            return rows, None
        return rows, Row(f"and {hidden:,} more", f"{figure(self.total - sum(map(_size, shown)))} in all", "")

    def _row(self, group: list[Term], sign: str) -> Row:
        term = group[0]
        if len(group) == 1:
            return Row(where(term), wording.bound_text(term, sign), further_place(term))
        held = f" ({wording.held(term.held_by)})" if term.held_by else ""
        counted = "" if all(each.weight in (None, 1) for each in group) else ", weighted"
        when = span((each.period or "" for each in group), self.periods)
        when = when if len(when) < 24 else f"in {len(group):,} periods"
        return Row(
            f"{owner(term)} {when}", f"{bound_name(term)} {figure(_size(group))} in all{counted}{held}", place(term)
        )

    def unfolded(self) -> "Side":
        """The side with a row for every term."""
        return Side(self.name, [[term] for group in self.groups for term in group], self.total, self.periods)


def _size(group: list[Term]) -> Number:
    return counts_for(group[0]) if len(group) == 1 else sum(map(counts_for, group))


def sides_of(fault: Bottleneck, changed: Changed, periods: Sequence[str]) -> list[Side]:
    """What needs, and then what allows."""
    return [
        Side(side, _ranked(_grouped(terms) if periods else [[term] for term in terms], changed), total, periods)
        for side, total in (("needs", fault.needs), ("allows", fault.allows))
        if (terms := [term for term in fault.bounds if term.adds_to == side])
    ]


def _grouped(terms: list[Term]) -> list[list[Term]]:
    """One bound in many periods is one group. An edited one stays apart."""
    alike: dict[tuple[object, ...], list[Term]] = {}
    for term in terms:
        alike.setdefault((term.arc, term.node, term.bound, term.held_by, term.was is None), []).append(term)
    groups = []
    for group in alike.values():
        groups += [group] if len(group) > _MOST_PERIODS and group[0].was is None else [[term] for term in group]
    return groups


def _ranked(groups: list[list[Term]], changed: Changed) -> list[list[Term]]:
    """Edited bounds, the largest one, those that the repair moves, closed arcs, and then the rest by size."""
    groups = sorted(groups, key=_size, reverse=True)

    def rank(group: list[Term]) -> tuple[bool, ...]:
        term = group[0]
        is_closed = term.bound == "upper" and not term.value and not term.constraint
        return term.was is None, group is not groups[0], term.address not in changed, not is_closed

    return sorted(groups, key=rank)
