"""Chooses the mistakes that a report shows, and puts each into words."""

import heapq
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from operator import mul

from netfix.base.exact import Number
from netfix.base.text import counted, joined
from netfix.model.listing import numbers_of, picked
from netfix.model.model import Model
from netfix.model.network import Network
from netfix.model.results import Bottleneck, Change, Findings, Reason, Saving, SetDetails
from netfix.report import causes, changes, conflicts, wording
from netfix.report.amounts import amount, figure
from netfix.report.changes import Instructions
from netfix.report.hints import Unlocker, with_holders
from netfix.report.mistakes import Finding, Mistake, mistakes_in, rests_on_choice
from netfix.report.names import MOST_NAMES, counts_for, folded, name, unbroken
from netfix.report.naming import ModelNamer, Namer, sorted_into
from netfix.report.repeats import how_often, only_key
from netfix.report.sheet_names import SheetNamer
from netfix.report.sides import ConflictSide, sides_of
from netfix.report.stops import MOST_REASONS, account_of_stops, stopped_changes

# Seeing a reason whole takes a pass over the arcs, so the rest of a long list are named by their own nodes.
_MOST_SEEN_WHOLE = 25
_MOST_EDITS, _MOST_OF_A_SERIES, _MOST_SAVINGS_SEARCHED = 2, 2, 200


@dataclass(kw_only=True)
class Chapter:
    """One mistake, as it is told."""

    number: int
    # All its reasons or bottlenecks, and the worst of them, which is told in full.
    faults: Sequence[Finding]
    whole: Bottleneck
    # How often it comes; empty if it comes once.
    heading: str
    sentence: str
    # Its share of the penalty, or its gaps.
    size: Number
    # What stands at the right: the share of the penalty.
    figure: str = ""
    sides: list[ConflictSide]
    # The families that take part and add nothing to the sums.
    through: str = ""
    # Further sentences: what was edited, what came and went, and where to look first.
    remarks: list[str]
    changes: list[Change] = field(default_factory=list)
    instructions: Instructions
    is_nested: bool = False
    # If no repair exists: the ways out, and options for them.
    way_out: tuple[str, list[str]] | None = None


class Story:
    def __init__(
        self,
        source: Network | Model | None,
        result: Findings,
        set_details: SetDetails | None,
        *,
        show_all: bool = False,
        sign: str = "x",
        in_notebook: bool = False,
    ) -> None:
        """With `show_all` each reason is told alone. `sign` is the one for multiplying."""
        self.result, self.set_details, self.show_all, self.sign = result, set_details, show_all, sign
        self.namer = _namer_for(source, result, show_all)
        self.unlocker = Unlocker(source, result, self.namer, in_notebook)
        self.by_reasons = wording.has_reasons(result)
        # A model's report leaves the prices of its conflicts to --all.
        self.is_brief = result.is_model and not show_all
        self.found = self._found()
        self.sizes = numbers_of(self.found, "gap")
        if self.by_reasons:
            self.sizes = list(map(mul, self.sizes, numbers_of(self.found, "price")))
        self.mistakes = self._mistakes()
        self.count = len(self.mistakes)
        self._told: dict[int, Chapter] = {}
        self._wholes: dict[int, Bottleneck] = {}

    def _found(self) -> Sequence[Finding]:
        if self.result.status == "feasible":
            return [self.result.near_miss] if self.result.near_miss else []
        return self.result.reasons if self.by_reasons else self.result.bottlenecks

    def _mistakes(self) -> list[Mistake]:
        if not self.show_all and (self.result.is_model or self.result.periods):
            return mistakes_in(self.found, self.sizes, self.result, self.namer)
        return [Mistake([position], size) for position, size in enumerate(self.sizes)]

    @cached_property
    def numbers(self) -> list[int]:
        """For each reason or bottleneck, the number of its mistake."""
        numbers = [0] * len(self.found)
        for number, mistake in enumerate(self.mistakes, 1):
            for position in mistake.positions:
                numbers[position] = number
        return numbers

    @cached_property
    def _within(self) -> Sequence[Number]:
        """For each mistake the number of the one around it, or 0. Only single reasons nest."""
        is_each_alone = self.by_reasons and self.numbers == list(range(1, self.count + 1))
        return numbers_of(self.found, "within") if is_each_alone else [0] * self.count

    @cached_property
    def _by_size(self) -> list[int]:
        """The positions of the largest mistakes. A conflict that holds for all whole values comes before any."""
        mistakes = self.mistakes
        return heapq.nlargest(
            self.count if self.show_all else _MOST_SEEN_WHOLE,
            range(self.count),
            key=lambda index: (bool(mistakes[index].stand_ins), mistakes[index].size),
        )

    def chapters(self, most: int | None) -> list[Chapter]:
        """The largest mistakes, in their order: nested ones follow their parent."""
        largest = self._by_size[:most]
        fresh = [index for index in largest if index not in self._told]
        faults = iter(picked(self.found, [position for index in fresh for position in self.mistakes[index].positions]))
        for index in fresh:
            self._told[index] = self._chapter(index, [next(faults) for _ in self.mistakes[index].positions])
        chosen, chapters = {index + 1 for index in largest}, list[Chapter]()
        for number in sorted(chosen):
            chapter, outer = self._told[number - 1], self._within[number - 1]
            while outer and outer not in chosen:
                outer = self._within[int(outer) - 1]
            if outer:
                lead = "of those, " if chapters[-1].number == outer else f"within {outer}, "
                chapter = replace(chapter, sentence=lead + chapter.sentence, is_nested=True)
            chapters.append(chapter)
        return chapters

    def _chapter(self, index: int, faults: Sequence[Finding]) -> Chapter:
        mistake = self.mistakes[index]
        namer = self.namer
        is_stuck = self.result.status == "unrepairable"
        faults = mistake.stand_ins or faults
        worst = faults[0]
        whole = self._whole(mistake.positions[0], worst) if isinstance(worst, Reason) else worst
        if is_stuck:
            whole = replace(whole, bounds=with_holders(whole.bounds, self.result))
        if self.result.is_model:
            whole = conflicts.in_own_units(whole, namer)
        own = self._changes([position + 1 for position in mistake.positions]) if self.by_reasons else []
        changed = {change.address for change in own} if self.by_reasons else self._changed
        said = only_key(whole, namer, len(faults) > 1) if self.is_brief else None
        return Chapter(
            number=index + 1,
            faults=faults,
            whole=whole,
            heading=how_often(faults, namer) if len(faults) > 1 else "",
            sentence=self._sentence(index, whole, changed, said, len(faults) > 1),
            size=mistake.size,
            figure=self._figure(mistake, whole, own, len(faults) > 1),
            sides=sides_of(whole, changed, namer, said, self.show_all),
            through=conflicts.through(whole, faults, namer) if self.is_brief else "",
            remarks=list(self._remarks(index, whole)),
            changes=own,
            instructions=self._instructions(own),
            way_out=self.unlocker.ways_out(whole) if is_stuck else None,
        )

    def _whole(self, position: int, reason: Reason) -> Bottleneck:
        """The reason with the bounds on its border, if those can be had."""
        if position in self._wholes:
            return self._wholes[position]
        if reason.bounds is None and self.set_details and len(self._wholes) < _MOST_SEEN_WHOLE:
            whole = self.set_details.whole(position)
        else:
            sums = reason.needs, reason.allows, reason.gap
            whole = Bottleneck(reason.kind, reason.nodes, *sums, reason.bounds or [], reason.periods, reason.weights)
        self._wholes[position] = replace(whole, came=reason.came, went=reason.went)
        return self._wholes[position]

    def _sentence(
        self, index: int, whole: Bottleneck, changed: causes.Changed, said: str | None, is_repeated: bool
    ) -> str:
        periods = self.namer.periods
        if self.result.is_model:
            sentence = conflicts.sentence(whole, self.namer, said)
            if said and not is_repeated:
                sentence = f"{self.namer.axis(whole.bounds).at(said)}, {sentence}"
            if rests_on_choice(whole):
                sentence = f"with the whole values that HiGHS chose, {sentence}"
        elif not self.by_reasons:
            sentence = causes.cause(whole, periods)
        elif whole.bounds:
            sentence = causes.cause(whole, periods, True, changed)
        else:
            after = self.mistakes[index].positions[0] + 1
            has_inner = after < len(self.found) and self.result.reasons[after].within == after
            sentence = causes.brief_cause(whole, periods, has_inner)
        if is_repeated:
            worst = f"worst {self.namer.axis(whole.bounds).at(said)}:" if said else "the worst:"
            return f"{unbroken(worst)} {sentence}"
        shows_gap = not self.by_reasons and self.count > 1
        return f"{sentence} {name(f'(gap {amount(whole.gap)})')}" if shows_gap else sentence

    def _figure(self, mistake: Mistake, whole: Bottleneck, own: list[Change], is_repeated: bool) -> str:
        if not self.by_reasons:
            return ""
        if self.is_brief:
            cost = _cost(sum(change.penalty for change in own), mistake.size)
            return f"costs {figure(cost)}{' in all' if is_repeated else ''}" if cost else ""
        if len(mistake.positions) > 1:
            return f"together {figure(mistake.size)}"
        return wording.product(whole.gap, Fraction(mistake.size) / whole.gap, self.sign)

    def _remarks(self, index: int, whole: Bottleneck) -> Iterator[str]:
        yield from _edits(whole, self.namer)
        for words, items in (("new since then", whole.came), ("gone since then", whole.went)):
            if items:
                shown = [name(self.namer.short(item)) for item in items[:MOST_NAMES]]
                yield f"{words}: {folded(shown, len(items))}"
        # At the limits the bounds are other ones than the details know.
        is_known = self.by_reasons or (self.result.status != "unrepairable" and index < _MOST_SEEN_WHOLE)
        if whole.bounds and is_known and (pointer := causes.pointer(whole, self.namer.periods, self.set_details)):
            yield pointer

    @cached_property
    def _changed(self) -> set[tuple[object, ...]]:
        return {change.address for change in self.result.changes}

    @cached_property
    def _answers(self) -> dict[Number, list[int]]:
        """The positions of each reason's changes, and under 0 of those that have none."""
        answers: dict[Number, list[int]] = {}
        for position, reason in enumerate(numbers_of(self.result.changes, "reason")):
            answers.setdefault(reason, []).append(position)
        return answers

    def _changes(self, reasons: list[int]) -> list[Change]:
        positions = [position for reason in reasons for position in self._answers.get(reason, ())]
        return changes.largest_first(picked(self.result.changes, positions))

    def lines_of(self, own: Sequence[Change]) -> list[list[Change]]:
        """The changes that are told together."""
        is_summed = not self.show_all and (self.result.is_model or self.result.periods)
        return changes.summed(own, self.namer) if is_summed else [[change] for change in own]

    def _instructions(self, own: list[Change]) -> Instructions:
        """Each says what it costs where some cost less than the reasons count, or would not add up to the figure."""
        lines = self.lines_of(own)
        is_priced = (
            self.is_brief and len(lines) > 1 and any(each.penalty not in (0, wording.step(each)) for each in own)
        )
        return Instructions(lines, self.namer, bool(own and self._stopped) or is_priced)

    @cached_property
    def free_changes(self) -> Instructions | None:
        own = self._changes([0]) if self.by_reasons else []
        return self._instructions(own) if own else None

    def savings(self, most: int | None) -> list[Saving]:
        """The locks that save most. A few stand for the others of their series."""
        savings = self.result.savings[: most and _MOST_SAVINGS_SEARCHED]
        if most:
            series = sorted_into(savings, lambda saving: (self.namer.series(saving), saving.bound))
            left_out = {id(saving) for own in series if self.namer.key(own[0]) for saving in own[_MOST_OF_A_SERIES:]}
            savings = [saving for saving in savings if id(saving) not in left_out]
        return with_holders(savings[:most], self.result)

    def ending(self, chapters: list[Chapter]) -> list[tuple[str, str]]:
        """What the chapters leave out, each with its figure. With the reasons' shares these add up to the penalty."""
        result, rows = self.result, list[tuple[str, str]]()
        hidden = len(self.found) - sum(len(self.mistakes[chapter.number - 1].positions) for chapter in chapters)
        if not self.by_reasons:
            return [(f"{wording.the_rest(hidden, 'bottleneck')}, none larger", "")] if hidden else []
        told = [change for chapter in chapters for change in chapter.changes]
        if hidden:
            count = len(result.changes) - len(self._answers.get(0, ())) - len(told)
            cost = self._all_shares - sum(chapter.size for chapter in chapters)
            if self.is_brief:
                cost = _cost((result.penalty or 0) - sum(change.penalty for change in told), cost)
            words = f"{wording.the_rest(hidden, 'reason')}, none dearer, with {counted(count, 'change')}"
            rows.append((words, figure(cost)))
        rows += self._at_limits
        if not self.is_brief and _rounding_shows(wording.least_penalty(result), result.penalty or 0):
            rows.append(("with the changes rounded outward, the penalty is", figure(result.penalty or 0)))
        return rows

    @cached_property
    def _all_shares(self) -> Number:
        return sum(self.sizes)

    @cached_property
    def _at_limits(self) -> list[tuple[str, str]]:
        return [] if self.is_brief else account_of_stops(self.result, self._stopped, self.namer, self.sign)

    @cached_property
    def _stopped(self) -> list[tuple[Change, Number]]:
        reasons = self.result.reasons
        if self.is_brief or not self.result.at_limits or len(reasons) > MOST_REASONS:
            return []
        priced = ((self._whole(position, reason), reason.price) for position, reason in enumerate(reasons))
        return stopped_changes(self.result, priced)


def _namer_for(source: Network | Model | None, result: Findings, is_exact: bool) -> Namer:
    if not isinstance(source, Model):
        return Namer(result, is_exact)
    return (SheetNamer if result.read else ModelNamer)(source, result, is_exact)


def _cost(penalty: Number, share: Number) -> Number:
    """What some changes cost. Their reasons' share says it without the rounding, unless others gain by them too."""
    return penalty if penalty < share or _rounding_shows(share, penalty) else share


def _rounding_shows(least: Number, penalty: Number) -> bool:
    """Whether the rounded changes cost visibly more than the verdict says."""
    return (penalty - least) * (10**5 if "~" in figure(least) else 10**9) > least


def _edits(fault: Bottleneck, namer: Namer) -> Iterator[str]:
    """Names the edited bounds ahead of the terms, unless all are among what needs and so come first anyway."""
    edited = sorted((term for term in fault.bounds if term.was is not None), key=counts_for, reverse=True)
    if any(term.adds_to == "allows" for term in edited):
        words = [wording.edit(term, namer) for term in edited[:_MOST_EDITS]]
        if len(edited) > _MOST_EDITS:
            words.append(f"{len(edited) - _MOST_EDITS:,} more")
        yield f"edited since then: {joined(words)}"
