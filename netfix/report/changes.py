"""The changes as instructions and as a table. Those of one series are summed."""

from collections.abc import Hashable, Sequence
from fractions import Fraction

from netfix.base.exact import Number, size_of
from netfix.model.results import Change, Findings
from netfix.report import wording
from netfix.report.amounts import amount, figure, percent, stated
from netfix.report.axis import KEY
from netfix.report.names import bound_name, bound_phrase, for_keys, name, unbroken
from netfix.report.naming import Namer, sorted_into
from netfix.report.wording import share, step

# A series with more changes than this gets one line for them all, and so does a family with more lines.
_MOST_APART, _MOST_HOURS_APART = 4, 3


def largest_first(changes: Sequence[Change]) -> list[Change]:
    return sorted(changes, key=lambda change: (change.penalty, step(change)), reverse=True)


def ranked(result: Findings) -> list[Change]:
    if result.goal and result.goal.objective == "fair":
        return sorted(result.changes, key=share, reverse=True)
    return largest_first(result.changes)


def summed(changes: Sequence[Change], namer: Namer) -> list[list[Change]]:
    """The changes of each line, in the order of their first."""

    def kind(change: Change) -> Hashable:
        return change.bound, change.new > change.old

    lines = []
    for family in sorted_into(changes, lambda change: (namer.family(change), kind(change))):
        most = _MOST_APART if namer.key(family[0]) is None else _MOST_HOURS_APART
        own: list[list[Change]] = []
        for series in sorted_into(family, namer.series):
            own += [series] if len(series) > most else [[change] for change in series]
        lines += [family] if len(own) > most else own
    order = {id(change): position for position, change in enumerate(changes)}
    return sorted(lines, key=lambda own: order[id(own[0])])


def move(change: Change, namer: Namer) -> str:
    gap = namer.gap(step(change))
    return name(f"from {stated(change.old, gap)} to {stated(change.new, gap)}")


def instruction(changes: Sequence[Change], namer: Namer) -> str:
    """`raise the upper bound of x from 5 to 8`, or the like for members of one family, the largest first."""
    first = changes[0]
    verb = "raise" if first.new > first.old else "cut"
    if len(changes) == 1:
        return f"{verb} {bound_phrase(first, namer.one(first))} {unbroken(move(first, namer) + wording.was(first))}"
    keys = set(map(namer.key, changes))
    axis = namer.axis(changes)
    count = axis.count(len(keys)) if len(keys) == len(changes) and axis.noun != KEY else f"{len(changes):,} times"
    words = f"{verb} {bound_phrase(first, namer.subject(changes))} {name(count)}"
    total = name(f"by {amount(sum(map(step, changes)))} in all")
    if all((change.old, change.new) == (first.old, first.new) for change in changes):
        return f"{words}, {unbroken(f'each {move(first, namer)}')}, {total}"
    return f"{words}, {total}; {_most_at(first, changes, namer)}, {move(first, namer)}"


def _most_at(change: Change, changes: Sequence[Change], namer: Namer) -> str:
    return unbroken(f"most {for_keys(namer.which([change], changes))}")


class Instructions:
    """Some changes in lines. A line is worded only when it is shown."""

    def __init__(self, lines: list[list[Change]], namer: Namer, with_costs: bool) -> None:
        self.lines, self.namer, self.with_costs = lines, namer, with_costs
        self._words: dict[int, str] = {}

    def first(self, count: int | None) -> tuple[list[tuple[str, str]], int]:
        """So many lines, or one more if that is all, each with its place. And the number of changes left out."""
        shown = self.lines if count is None or len(self.lines) == count + 1 else self.lines[:count]
        for position, line in enumerate(shown):
            if position not in self._words:
                cost = name(f"for {amount(sum(change.penalty for change in line))}")
                self._words[position] = instruction(line, self.namer) + (f", {cost}" if self.with_costs else "")
        told = [(self._words[position], self._place(line)) for position, line in enumerate(shown)]
        return told, sum(map(len, self.lines[len(shown) :]))

    def _place(self, line: list[Change]) -> str:
        places = {self.namer.place(change) for change in (line[0], line[-1])}
        return places.pop() if len(places) == 1 else ""


def table(
    result: Findings, lines: list[list[Change]], namer: Namer, numbers: Sequence[int]
) -> tuple[list[str], list[list[str]]]:
    """`numbers` has, for each reason or bottleneck, the number under which it is told."""
    is_fair, by_reasons = result.goal is not None and result.goal.objective == "fair", wording.has_reasons(result)
    headers = ["Where", "Bound", "Now", "New", "Change", "Share" if is_fair else "Per unit", "Penalty"]

    def cause(change: Change) -> str:
        if by_reasons:
            return str(numbers[change.reason - 1]) if change.reason else ""
        if change.relieves:
            return f"#{numbers[change.relieves - 1]}"
        return "behind" if result.bottlenecks else ""

    def row(changes: list[Change]) -> list[str]:
        first = changes[0]
        old, new = sum(change.old for change in changes), sum(change.new for change in changes)
        penalty, gap = sum(change.penalty for change in changes), namer.gap(new - old)
        return [
            namer.several(changes) + (", in all" if len(changes) > 1 else ""),
            bound_name(first),
            stated(old, gap) + (wording.was(first) if len(changes) == 1 else ""),
            stated(new, gap),
            _signed(new - old),
            percent(share(first)) if is_fair else figure(Fraction(penalty) / size_of(new - old)),
            figure(penalty),
            cause(first),
        ]

    return [*headers, "Reason" if by_reasons else "Relieves"], list(map(row, lines))


def _signed(value: Number) -> str:
    _, mark, size = figure(size_of(value)).rpartition("~")
    return f"{mark}{'+' if value > 0 else '-'}{size}"
