"""Chooses the reasons or bottlenecks that a report shows, and puts each into words."""

import heapq
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from operator import mul

from netfix.base.exact import Number
from netfix.base.text import counted, joined
from netfix.model.listing import numbers_of, picked
from netfix.model.results import Bottleneck, Change, Findings, Reason, SetDetails
from netfix.report import causes, wording
from netfix.report.amounts import amount, figure, stated
from netfix.report.hints import what_to_unlock, with_holders
from netfix.report.names import MOST_NAMES, bound_phrase, counts_for, folded, name
from netfix.report.sides import Side, sides_of

# Seeing a reason whole takes a pass over the arcs, so the rest of a long list are named by their own nodes.
_MOST_SEEN_WHOLE = 25
_MOST_STOPPED, _MOST_ADDED, _MOST_SAVINGS_SEARCHED = 3, 6, 200
_MOST_BEHIND, _MOST_EDITS = 3, 2


@dataclass
class Chapter:
    """One reason or bottleneck, as it is told."""

    number: int
    whole: Bottleneck
    sentence: str
    # Its share of the penalty, or for a bottleneck its gap.
    size: Number
    sides: list[Side]
    # Further sentences: what was edited, what came and went, and where to look first.
    remarks: list[str]
    price: Number | None = None
    changes: list[Change] = field(default_factory=list)
    is_nested: bool = False
    # If no repair exists: the ways out, and options for them.
    way_out: tuple[str, list[str]] | None = None


class Story:
    def __init__(self, result: Findings, set_details: SetDetails | None, sign: str = "x") -> None:
        """`sign` is the one for multiplying."""
        self.result, self.set_details, self.sign = result, set_details, sign
        self.by_reasons = wording.has_reasons(result)
        self.shares = list(map(mul, numbers_of(result.reasons, "gap"), numbers_of(result.reasons, "price")))
        self.within = numbers_of(result.reasons, "within")
        # The positions of each reason's changes, and under 0 of those that have none.
        self.answers: dict[Number, list[int]] = {}
        for position, reason in enumerate(numbers_of(result.changes, "reason")):
            self.answers.setdefault(reason, []).append(position)
        self.count = 0 if result.status == "feasible" else len(self.shares if self.by_reasons else result.bottlenecks)
        self._told: dict[int, Chapter] = {}

    def chapters(self, most: int | None) -> list[Chapter]:
        """The largest bottlenecks, or the dearest reasons in the result's order: nested ones follow their parent."""
        count = min(most or self.count, self.count)
        if not self.by_reasons:
            fresh = [index for index in range(count) if index not in self._told]
            self._told |= zip(fresh, map(self._bottleneck, fresh, picked(self.result.bottlenecks, fresh)), strict=True)
            return [self._told[index] for index in range(count)]
        dearest = heapq.nlargest(count, range(self.count), key=self.shares.__getitem__)
        self._tell(dearest)
        chosen, chapters = {index + 1 for index in dearest}, list[Chapter]()
        for number in sorted(chosen):
            chapter, outer = self._told[number - 1], self.within[number - 1]
            while outer and outer not in chosen:
                outer = self.within[int(outer) - 1]
            if outer:
                lead = "of those, " if chapters[-1].number == outer else f"within {outer}, "
                chapter = replace(chapter, sentence=lead + chapter.sentence, is_nested=True)
            chapters.append(chapter)
        return chapters

    def _tell(self, indices: list[int]) -> None:
        fresh = [index for index in indices if index not in self._told]
        for index, reason in zip(fresh, picked(self.result.reasons, fresh), strict=True):
            self._told[index] = self._reason(index, reason)

    def _reason(self, index: int, reason: Reason) -> Chapter:
        changes, periods = self._changes(index + 1), self.result.periods
        changed, sums = {change.address for change in changes}, (reason.needs, reason.allows, reason.gap)
        whole = Bottleneck(reason.kind, reason.nodes, *sums, reason.bounds or [], reason.periods, reason.weights)
        if reason.bounds is None and self.set_details and len(self._told) < _MOST_SEEN_WHOLE:
            whole = self.set_details.whole(index)
        remarks = [*_edits(whole), *_came_and_went(reason)]
        if whole.bounds:
            sentence = causes.cause(whole, periods, True, changed)
            remarks += filter(None, [causes.pointer(whole, periods, self.set_details)])
        else:
            has_inner = index + 1 < self.count and self.within[index + 1] == index + 1
            sentence = causes.brief_cause(whole, periods, has_inner)
        sides = sides_of(whole, changed, periods)
        return Chapter(index + 1, whole, sentence, self.shares[index], sides, remarks, reason.price, changes)

    def _bottleneck(self, index: int, fault: Bottleneck) -> Chapter:
        periods, is_stuck = self.result.periods, self.result.status == "unrepairable"
        sentence = causes.cause(fault, periods) + (" " + name(f"(gap {amount(fault.gap)})") if self.count > 1 else "")
        remarks = [*_edits(fault), *_came_and_went(fault)]
        # At the limits the bounds are other ones than the details know.
        if not is_stuck and index < _MOST_SEEN_WHOLE:
            remarks += filter(None, [causes.pointer(fault, periods, self.set_details)])
        fault = replace(fault, bounds=with_holders(fault.bounds, self.result)) if is_stuck else fault
        way_out = what_to_unlock(fault) if is_stuck else None
        sides = sides_of(fault, self._changed, periods)
        return Chapter(index + 1, fault, sentence, fault.gap, sides, remarks, way_out=way_out)

    @cached_property
    def _changed(self) -> set[tuple[object, ...]]:
        return {change.address for change in self.result.changes}

    def behind_whole_values(self) -> list[str]:
        """If a reason rests on a chosen whole value: the causes of the largest bottlenecks that no reason tells."""
        reasons = self.result.reasons[:_MOST_SEEN_WHOLE] if self.result.certificate.whole else []
        if not any(term.held_by == causes.WHOLE for reason in reasons for term in reason.bounds or ()):
            return []
        told = [{term.address for term in reason.bounds or ()} for reason in reasons]
        faults = self.result.bottlenecks[:_MOST_SEEN_WHOLE]
        others = [fault for fault in faults if {term.address for term in fault.bounds} not in told]
        return [causes.cause(fault, ()) for fault in others[:_MOST_BEHIND]]

    def arithmetic(self, chapter: Chapter) -> str:
        return "" if chapter.price is None else wording.product(chapter.whole.gap, chapter.price, self.sign)

    def instruction(self, change: Change) -> str:
        """Where some change costs less than the reasons count, each says what it costs."""
        return wording.instruction(change) + (", " + name(f"for {amount(change.penalty)}") if self._stopped else "")

    @cached_property
    def free_changes(self) -> list[Change]:
        return self._changes(0) if self.by_reasons else []

    def _changes(self, reason: int) -> list[Change]:
        return wording.largest_first(picked(self.result.changes, self.answers.get(reason, [])))

    def ending(self, chapters: list[Chapter]) -> list[tuple[str, str]]:
        """What the chapters leave out, each with its figure. With the reasons' shares these add up to the penalty."""
        result, hidden, rows = self.result, self.count - len(chapters), list[tuple[str, str]]()
        if not self.by_reasons:
            return [(f"{wording.the_rest(hidden, 'bottleneck')}, none larger", "")] if hidden else []
        if hidden:
            changes = len(result.changes) - len(self.answers.get(0, ())) - sum(len(each.changes) for each in chapters)
            words = f"{wording.the_rest(hidden, 'reason')}, none dearer, with {counted(changes, 'change')}"
            rows.append((words, figure(self._all_shares - sum(each.size for each in chapters))))
        rows += self._at_limits
        if _rounding_shows(wording.least_penalty(result), result.penalty or 0):
            rows.append(("with the changes rounded outward, the penalty is", figure(result.penalty or 0)))
        return rows

    @cached_property
    def _all_shares(self) -> Number:
        return sum(self.shares)

    @cached_property
    def _at_limits(self) -> list[tuple[str, str]]:
        """Why the penalty is less than the reasons' sum: a cheap bound gave all it could, below their price."""
        result, rows = self.result, list[tuple[str, str]]()
        if not result.at_limits:
            return rows
        stopped, left = self._stopped, result.at_limits
        stopped = stopped if len(stopped) == _MOST_STOPPED + 1 else stopped[:_MOST_STOPPED]
        holds = {saving.address: saving.held_by for saving in result.savings[:_MOST_SAVINGS_SEARCHED]}
        for change, price in stopped:
            hold = f" ({wording.held(holds[change.address]).removeprefix('at ')})" if change.address in holds else ""
            words = (
                f"{bound_phrase(change)} stops at {stated(change.new)}{hold}; up to there a unit costs "
                f"{amount(change.unit_penalty)}, not {amount(price)} as the reasons count"
            )
            rows.append((words, wording.product(wording.step(change), change.unit_penalty - price, self.sign)))
            left -= wording.step(change) * (price - change.unit_penalty)
        if left:
            stop = "a limit, 0 or their priority" if result.goal and result.goal.by_priority else "a limit or 0"
            words = f"{'other' if rows else 'some'} bounds cost less than the reasons count, until {stop} stops them"
            rows.append((words, figure(-left)))
        if 1 < len(result.changes) <= _MOST_ADDED and wording.least_penalty(result) == result.penalty:
            paid = sorted(
                filter(lambda each: each.penalty, result.changes), key=lambda each: (each.reason, -each.penalty)
            )
            penalties = " + ".join(figure(change.penalty) for change in paid) or "nothing"
            rows.append((f"in all, the changes cost {penalties}", figure(result.penalty or 0)))
        return rows

    @cached_property
    def _stopped(self) -> list[tuple[Change, Number]]:
        """The changes that cost less a unit than the reasons count for them, each with that higher price."""
        result = self.result
        is_slight = self.count > _MOST_ADDED and 100 * result.at_limits < wording.least_penalty(result)
        if not result.at_limits or is_slight or self.count > _MOST_SEEN_WHOLE:
            return []
        self._tell(list(range(self.count)))
        prices: dict[tuple[object, ...], Number] = dict.fromkeys(self._changed, 0)
        for chapter in self._told.values():
            for term in chapter.whole.bounds:
                if term.address in prices:
                    prices[term.address] += (chapter.price or 0) * (term.weight or 1)
        priced = ((change, prices[change.address]) for change in self.result.changes)
        saved = [(wording.step(each) * (price - each.unit_penalty), each, price) for each, price in priced]
        saved = sorted((row for row in saved if row[0] > 0), key=lambda row: -row[0])
        # The two ways of a pipe share an address, so the account is given only if it adds up.
        return [row[1:] for row in saved] if sum(row[0] for row in saved) == self.result.at_limits else []


def _rounding_shows(least: Number, penalty: Number) -> bool:
    """Whether the rounded changes cost visibly more than the verdict says."""
    return (penalty - least) * (10**5 if "~" in figure(least) else 10**9) > least


def _edits(fault: Bottleneck) -> Iterator[str]:
    """Names the edited bounds ahead of the terms, unless all are among what needs and so come first anyway."""
    edited = sorted((term for term in fault.bounds if term.was is not None), key=counts_for, reverse=True)
    if any(term.adds_to == "allows" for term in edited):
        rest = [f"{len(edited) - _MOST_EDITS:,} more"] * (len(edited) > _MOST_EDITS)
        yield f"edited since then: {joined([*map(wording.edit, edited[:_MOST_EDITS]), *rest])}"


def _came_and_went(fault: Bottleneck | Reason) -> Iterator[str]:
    for words, items in (("new since then", fault.came), ("gone since then", fault.went)):
        if items:
            yield f"{words}: {folded(list(map(name, items[:MOST_NAMES])), len(items))}"
