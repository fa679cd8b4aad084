"""Sorts reasons or bottlenecks into mistakes: those with the same series in them are told once."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from itertools import chain, islice

from netfix.base.exact import Number
from netfix.model.results import Bottleneck, Findings, Reason
from netfix.report.causes import WHOLE
from netfix.report.naming import Namer, sorted_into

Finding = Bottleneck | Reason
# What two conflicts must share in order to be one mistake.
Marks = frozenset[Hashable]

# With more mistakes than this, those with the same families are one.
_MOST_BY_SERIES = 4
_MOST_COMPARED = 50


@dataclass(slots=True)
class Mistake:
    # Those of its reasons or bottlenecks, the worst first.
    positions: list[int]
    # Their shares of the penalty, or their gaps, in all.
    size: Number
    # With whole numbers: the conflicts that hold for all of them. They are told in the place of the reasons.
    stand_ins: Sequence[Bottleneck] = ()


def mistakes_in(found: Sequence[Finding], sizes: Sequence[Number], result: Findings, namer: Namer) -> list[Mistake]:
    """The largest first; or, if each is a mistake of its own, in the result's order."""
    groups = _alike_in_a_model(found, result, namer) if result.is_model else _alike_over_periods(found)
    mistakes = [
        Mistake(sorted(group, key=lambda position: -sizes[position]), sum(sizes[position] for position in group))
        for group in groups
    ]
    if len(mistakes) < len(found):
        mistakes.sort(key=lambda mistake: -mistake.size)
    if found is result.reasons and any(map(rests_on_choice, found)):
        return _with_sure_conflicts_first(mistakes, result, namer)
    return mistakes


def rests_on_choice(fault: Finding) -> bool:
    """Whether it holds only for the whole values that HiGHS chose."""
    return any(term.held_by == WHOLE for term in fault.bounds or ())


def _is_one_mistake(result: Findings) -> bool:
    """What is enough alone takes part in every conflict."""
    return any(suspect.tried for suspect in result.suspects or ())


def _alike_over_periods(found: Sequence[Finding]) -> list[list[int]]:
    """A series is a node over the periods. A reason also has the nodes of those inside it, which follow it."""
    nodes = [frozenset(fault.nodes) for fault in found]
    for position, fault in reversed(list(enumerate(found))):
        if isinstance(fault, Reason) and fault.within:
            nodes[fault.within - 1] |= nodes[position]
    return sorted_into(range(len(found)), lambda position: (found[position].kind, nodes[position]))


def _series_in(fault: Finding, namer: Namer) -> Marks:
    """Limits of 0 do not count: which of them take part is a matter of chance, hour by hour."""
    return frozenset(namer.series(term) for term in fault.bounds or () if term.value)


def _alike_in_a_model(found: Sequence[Finding], result: Findings, namer: Namer) -> list[list[int]]:
    if len(found) == 1 or (found and _is_one_mistake(result)):
        return [list(range(len(found)))]
    series = [_series_in(fault, namer) | {fault.kind} for fault in found]
    groups = sorted_into(range(len(found)), series.__getitem__)
    groups = _with_subsets_joined(groups, [_finer(found[group[0]], series[group[0]], namer) for group in groups])
    if len(groups) <= _MOST_BY_SERIES:
        return groups

    def families(group: list[int]) -> Marks:
        first = found[group[0]]
        return frozenset([first.kind, *(namer.family(term) for term in first.bounds or () if term.value)])

    groups = [list(chain.from_iterable(alike)) for alike in sorted_into(groups, families)]
    return _with_subsets_joined(groups, list(map(families, groups)))


def _finer(fault: Finding, series: Marks, namer: Namer) -> Marks:
    """Where no key runs, a series is a whole family. Then only the bounds show that a conflict is part of another."""
    terms = [term for term in fault.bounds or () if term.value]
    if any(namer.key(term) is not None for term in terms):
        return series
    return frozenset([fault.kind, *(term.address for term in terms)])


def _with_subsets_joined(groups: list[list[int]], marks: list[Marks]) -> list[list[int]]:
    """A conflict that only lacks some part of another is the same: at night it has no sun in it."""
    homes: dict[int, list[int]] = {}
    for index in sorted(range(len(groups)), key=lambda index: -len(marks[index])):
        wider = (home for home in islice(homes, _MOST_COMPARED) if marks[index] <= marks[home])
        homes.setdefault(next(wider, index), []).extend(groups[index])
    return sorted(homes.values(), key=min)


def _with_sure_conflicts_first(mistakes: list[Mistake], result: Findings, namer: Namer) -> list[Mistake]:
    """The check's conflicts that hold for all whole values. Each takes over the reasons that only repeat it."""
    sure = [fault for fault in result.bottlenecks if not rests_on_choice(fault)]
    first = []
    for group in _alike_in_a_model(sure, result, namer):
        faults = [sure[position] for position in sorted(group)]
        series = frozenset().union(*(_series_in(fault, namer) for fault in faults))
        taken = Mistake([], 0, faults)
        others = []
        for mistake in mistakes:
            worst = result.reasons[mistake.positions[0]]
            own = _series_in(worst, namer)
            if _is_one_mistake(result) or own <= series or (rests_on_choice(worst) and own & series):
                taken.positions += mistake.positions
                taken.size += mistake.size
            else:
                others.append(mistake)
        first.append(taken)
        mistakes = others
    return first + mistakes
