"""Chooses the reasons that a report shows, and puts each into words."""

import heapq
from operator import mul
from typing import NamedTuple

from netfix.base.exact import Number, format_number
from netfix.base.text import counted
from netfix.model.listing import numbers_of, picked
from netfix.model.results import Bottleneck, Change, CloseUps, Findings
from netfix.report import wording

# Seeing a reason whole takes a pass over the arcs, so the rest of a long list are named by their own nodes.
_MOST_SEEN_WHOLE = 25


class Chapter(NamedTuple):
    number: int
    whole: Bottleneck
    sentence: str
    arithmetic: str
    changes: list[Change]
    # Points to a small violated set inside a large one; may be empty.
    pointer: str
    is_nested: bool


class Story:
    def __init__(self, result: Findings, close_ups: CloseUps | None) -> None:
        self.result, self.close_ups = result, close_ups
        self.shares = list(map(mul, numbers_of(result.reasons, "gap"), numbers_of(result.reasons, "price")))
        self.within = numbers_of(result.reasons, "within")
        # The positions of each reason's changes, and under 0 of those that have none.
        self.answers: dict[Number, list[int]] = {}
        for position, reason in enumerate(numbers_of(result.changes, "reason")):
            self.answers.setdefault(reason, []).append(position)
        self.seen: dict[int, tuple[Bottleneck, str]] = {}

    def chapters(self, most: int | None, times: str = "x") -> list[Chapter]:
        """The dearest reasons, in the result's order: nested ones follow their parent."""
        reasons, chapters = self.result.reasons, list[Chapter]()
        dearest = heapq.nlargest(most or len(reasons), range(len(reasons)), key=self.shares.__getitem__)
        for index in dearest[:_MOST_SEEN_WHOLE]:
            if self.close_ups and index not in self.seen:
                whole = self.close_ups.whole(index)
                self.seen[index] = whole, wording.pointer(whole, self.result.periods, self.close_ups)
        chosen = {index + 1 for index in dearest}
        for number, reason in zip(sorted(chosen), picked(reasons, sorted(dearest)), strict=True):
            outer = reason.within
            while outer and outer not in chosen:
                outer = int(self.within[outer - 1])
            if number - 1 in self.seen:
                whole, pointer = self.seen[number - 1]
                sentence = wording.cause(whole, self.result.periods, in_file_order=True)
            else:
                whole, pointer = (
                    Bottleneck(reason.kind, reason.nodes, reason.needs, reason.allows, reason.gap, [], reason.periods),
                    "",
                )
                sentence = wording.brief_cause(
                    whole, self.result.periods, number < len(reasons) and self.within[number] == number
                )
            lead = (
                "" if not outer else "of those, " if chapters and chapters[-1].number == outer else f"within {outer}, "
            )
            arithmetic = f" {times} ".join(map(format_number, (reason.gap, reason.price)))
            arithmetic += f" = {format_number(self.shares[number - 1])}"
            changes = self._changes(number)
            chapters.append(Chapter(number, whole, lead + sentence, arithmetic, changes, pointer, bool(outer)))
        return chapters

    def free_changes(self) -> list[Change]:
        return self._changes(0)

    def _changes(self, reason: int) -> list[Change]:
        return wording.largest_first(picked(self.result.changes, self.answers.get(reason, [])))

    def remainder(self, chapters: list[Chapter]) -> list[tuple[str, Number]]:
        """What must be added to the chapters' shares to give the penalty."""
        result, rows = self.result, list[tuple[str, Number]]()
        if hidden := len(result.reasons) - len(chapters):
            changes = len(result.changes) - len(self.answers.get(0, ())) - sum(len(each.changes) for each in chapters)
            words = f"{wording.the_rest(hidden, 'reason')}, none dearer, with {counted(changes, 'change')}"
            rows.append((words, sum(self.shares) - sum(self.shares[each.number - 1] for each in chapters)))
        if result.at_limits:
            stop = "a limit, 0 or their priority" if result.goal and result.goal.by_priority else "a limit or 0"
            rows.append((f"less what was saved on bounds that moved until {stop} stopped them", -result.at_limits))
        return rows
