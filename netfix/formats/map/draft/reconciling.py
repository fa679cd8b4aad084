"""Makes the drafted entries fit together, and marks where they may not."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations, permutations

from netfix.formats.map.draft import words
from netfix.formats.map.draft.proposals import Guess, Proposal, where_is

Subjects = dict[Proposal, set[tuple[str, ...]]]

_SPARE = Guess("supply_max", "read as the most that each can give; if all of it must leave, write supply", False)


def reconcile(proposals: Sequence[Proposal]) -> None:
    _take_titles_as_periods(proposals)
    subjects = {each: _subjects(each) for each in proposals}
    _object_to_repeats(subjects)
    arcs = {each: own for each, own in subjects.items() if "from" in each.keys and not each.objection}
    _check_missing_arcs(arcs)
    _check_half_tables(arcs)
    _allow_spare_supply([each for each in proposals if not each.objection])


def _take_titles_as_periods(proposals: Sequence[Proposal]) -> None:
    """Sheets, files or titles such as Jan and Feb each hold one period."""
    timeless = [each for each in proposals if "period" not in each.keys]
    titled = {each: title for each in timeless for title in reversed(each.piece.titles) if words.are_periods([title])}
    if len(set(titled.values())) > 1:
        for each, title in titled.items():
            each.period = title


def _subjects(proposal: Proposal) -> set[tuple[str, ...]]:
    """The nodes or the arcs that an entry speaks of."""
    if "from" not in proposal.keys:
        return {(name,) for name in proposal.prefixed("node") or proposal.names("id")}
    first, second = proposal.column("from"), proposal.column("to")
    if first and second:
        pairs = {(first.cells.get(row, ""), second.cells.get(row, "")) for row in proposal.chosen}
    else:
        labels = proposal.columns[0][1].within(proposal.rows).cells
        pairs = {(labels[row], strip.header) for strip in proposal.spread for row in strip.cells if row in labels}
        pairs = pairs if first else {(tail, head) for head, tail in pairs}
    return {(proposal.prefix.get("from", "") + tail, proposal.prefix.get("to", "") + head) for tail, head in pairs}


def _object_to_repeats(subjects: Subjects) -> None:
    """Two tables cannot both give one key to the same arcs or nodes. A guess gives way to what a word says."""
    tables = sorted(subjects, key=lambda each: not all(guess.is_sure for guess, _ in each.amounts))
    for earlier, later in combinations(tables, 2):
        periods = earlier.names("period"), later.names("period")
        are_apart = (any(periods) and periods[0].isdisjoint(periods[1])) or subjects[earlier].isdisjoint(
            subjects[later]
        )
        if not (are_apart or earlier.objection or later.objection) and (keys := _rival_keys(earlier, later)):
            other = where_is(earlier.piece, earlier.extent)
            later.objection = f"{other} gives their {min(keys)} too. Keep the one that holds, or correct a key."


def _rival_keys(first: Proposal, second: Proposal) -> set[str]:
    """The keys that both give. An exact supply or demand also clashes with either end of a range."""
    own, other = ({guess.key for guess, _ in each.amounts} for each in (first, second))
    ends = {f"{key}_{end}": key for key in (own | other) & {"supply", "demand"} for end in ("min", "max")}
    return {ends.get(key, key) for key in own} & {ends.get(key, key) for key in other}


def _check_missing_arcs(arcs: Subjects) -> None:
    """An arc exists if any table has it, even one that a list switches off or that has no capacity."""
    bounded = set[tuple[str, ...]]().union(*(own for each, own in arcs.items() if "upper" in each.keys))
    for each, own in arcs.items():
        if (missing := own - bounded) and missing != own:
            each.checks.append(
                f"no table gives {' -> '.join(min(missing))} a capacity, so it is unlimited, not closed."
            )
    for each, other in permutations(arcs, 2):
        if each.where and (kept := (_subjects(replace(each, where=[])) - arcs[each]) & arcs[other]):
            each.checks.append(
                f"{' -> '.join(min(kept))} is switched off here, but stays open because "
                f"{where_is(other.piece, other.extent)} has it. Remove it there, or give it an upper of 0."
            )


def _check_half_tables(arcs: Subjects) -> None:
    """A table that joins nearly all pairs of nodes, but each only one way, is usually meant both ways."""
    for each, own in arcs.items():
        nodes, pairs = len({name for pair in own for name in pair}), {pair for pair in own if pair[0] != pair[1]}
        is_full = nodes >= 5 and len(pairs) >= 0.9 * nodes * (nodes - 1) / 2
        if is_full and "two_way" not in each.keys and not any(pair[::-1] in pairs for pair in pairs):
            each.checks.append("each pair is joined one way only; if arcs run both ways, add all: {two_way: true}.")


def _allow_spare_supply(proposals: Sequence[Proposal]) -> None:
    """Supplies that exceed the demands are read as the most that each node can give, as in a transportation table."""
    supplies, demands = _sizes(proposals, "supply"), _sizes(proposals, "demand")
    may_differ = any(key in each.keys for each in proposals for key in ("loss", "gain", "period"))
    if not any(demands) or min(*supplies, *demands, 0) < 0:
        return
    if may_differ or sum(supplies) > sum(demands) * (1 + 1e-9):
        for each in proposals:
            if "supply_max" not in each.keys:
                each.columns = [(_SPARE if guess.key == "supply" else guess, strip) for guess, strip in each.columns]
                each.cells = _SPARE if each.cells and each.cells.key == "supply" else each.cells


def _sizes(proposals: Sequence[Proposal], key: str) -> list[float]:
    strips = (strip.within(each.chosen) for each in proposals for guess, strip in each.amounts if guess.key == key)
    return [size for strip in strips for size in strip.amounts.values()]
