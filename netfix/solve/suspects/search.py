"""Tries the candidates, the likeliest first, until the count of work runs out."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from functools import partial

from netfix.base.bounds import owner_of
from netfix.base.exact import Number, size_of
from netfix.base.rational import plain
from netfix.model.families import Families, Family, Series, families_of
from netfix.model.linear.form import Sparse, outward, quick, sparse
from netfix.model.linear.of_model import ModelForm
from netfix.model.model import Model
from netfix.model.results import Findings, Goal, Suspect
from netfix.solve.linear import describe
from netfix.solve.linear.conflicts import Conflict, conflict_of, conflicts
from netfix.solve.linear.steps import LinearSteps
from netfix.solve.suspects.candidates import Candidate, Candidates
from netfix.solve.suspects.trials import NotTriedError, Trials

# Two series that differ only in one of these words are often set by one mistake.
_PAIRS = {word: pair for pair in ("up/down", "lower/upper", "min/max") for word in pair.split("/")}
_PAIRED_WORD = re.compile(rf"(?<![a-z])(?:{'|'.join(_PAIRS)})(?![a-z])", re.I)


def with_suspects(answer: Callable[[LinearSteps], Findings], model: Model, steps: LinearSteps) -> Findings:
    """The answer, with its suspects if the model is infeasible: the fewest changes first, then those not tried."""
    result = answer(steps)
    if result.status != "feasible":
        suspects = _SuspectSearch(_without_residues(steps, model, result), families_of(model), result).suspects()
        result.suspects = sorted(suspects, key=lambda suspect: (not suspect.tried, suspect.count or 0))
    return result


def _without_residues(steps: LinearSteps, model: Model, result: Findings) -> LinearSteps:
    """With all else locked, a gap that the tolerance lets pass would rule out every suspect."""
    eased = dict(result.certificate.eased)
    for bound, new in model.bounds_for(result.changes).items():
        if 0 < (move := plain((new - steps.form.bounds.at(bound)) * outward(bound))) <= result.tolerance:
            eased[bound] = move
    if not eased or sum(eased.values()) > result.tolerance:
        return steps
    without = LinearSteps(steps.form.eased(eased), steps.request)
    without.checked = steps.checked
    return without


class _SuspectSearch:
    def __init__(self, steps: LinearSteps, families: Families, result: Findings) -> None:
        form = steps.form
        assert result.goal and isinstance(form, ModelForm)
        goal = Goal(max_change=result.goal.max_change)
        known = _known_conflicts(form, steps.faults, result)
        self.form, self.smallest = form, min(known, key=lambda conflict: len(conflict.bounds), default=None)
        self.candidates = Candidates(form, families, goal, known)
        self.trials = Trials(steps, form, result, goal)
        # With whole numbers these hold only for the values that were chosen, but they still show where to look first.
        rows = (row for cut in result.certificate.reason_sets for row in cut.members)
        self.in_reasons = set() if known else {form.model.variables + row for row in rows}
        # The series that are enough alone, or may be.
        self.suspected: set[Series] = set()
        self.judged: set[frozenset[int]] = set()

    def suspects(self) -> Iterator[Suspect]:
        candidates, smallest = self.candidates, self.smallest
        # Where only whole numbers fail, no conflict holds for all of them, and anything may be enough.
        involved = candidates.series_of(smallest.bounds if smallest else self.form.movable(candidates.limits))
        singles = {series: candidates.of_series(series) for series in involved}
        possible = [series for series in involved if candidates.could_be_enough(singles[series])]
        possible.sort(key=lambda series: self._unlikeliness(singles[series]))
        # Every family has a turn before any has a second, so that one with many series cannot hide the others.
        firsts: dict[Family, Series] = {}
        for series in possible:
            firsts.setdefault(series.family, series)
        families = dict.fromkeys(series.family for series in involved)
        yield from self._among_series(firsts.values(), singles)
        yield from self._among(candidates.of_family(family) for family in families if family not in firsts)
        yield from self._among_series(possible, singles)
        yield from self._among(self._pairs(involved))
        yield from self._among(candidates.of_family(each) for each in firsts if self.suspected.isdisjoint(each.series))

    def _among(self, candidates: Iterable[Candidate]) -> Iterator[Suspect]:
        return filter(None, map(self._judged, candidates))

    def _among_series(self, chosen: Iterable[Series], singles: Mapping[Series, Candidate]) -> Iterator[Suspect]:
        for series in chosen:
            if found := self._judged(singles[series]):
                self.suspected.add(series)
                yield found

    def _unlikeliness(self, candidate: Candidate) -> tuple[bool, bool, Number]:
        """First what the repair has changed, then what its reasons name, then what need move least for its size."""
        is_changed = not candidate.bounds.isdisjoint(self.trials.changed)
        is_in_a_reason = not candidate.members.isdisjoint(self.in_reasons)
        strain = self.candidates.strain(candidate, self.smallest) if self.smallest else 0
        return not is_changed, not is_in_a_reason, strain

    def _pairs(self, involved: list[Series]) -> Iterator[Candidate]:
        """Two series such as `ramp_up(coal,*)` and `ramp_down(coal,*)`, of which neither is enough alone."""
        for series in involved:
            if series in self.suspected or not (words := list(_PAIRED_WORD.finditer(series.text))):
                continue
            word, pair = words[-1][0], _PAIRS[words[-1][0].lower()]
            before, after = series.text[: words[-1].start()], series.text[words[-1].end() :]
            other = next(each for each in pair.split("/") if each != word.lower())
            other = other.upper() if word.isupper() else other.title() if word.istitle() else other
            partner = self.candidates.series_called(before + other + after)
            if partner and partner not in self.suspected:
                yield self.candidates.of_pair(before + pair + after, series, partner)

    def _judged(self, candidate: Candidate) -> Suspect | None:
        """None if it is not enough alone, or if the same bounds have been judged under another name."""
        candidates = self.candidates
        if candidate.bounds in self.judged or not candidates.could_be_enough(candidate):
            return None
        self.judged.add(candidate.bounds)
        try:
            moved = self.trials.changes(candidate.bounds, partial(candidates.alone, candidate))
        except NotTriedError:
            in_conflict = candidate.bounds.intersection(self.smallest.bounds) if self.smallest else candidate.bounds
            is_rule = self.form.model.rules.issuperset(map(owner_of, in_conflict))
            return Suspect(name=candidate.name, patterns=candidates.patterns(candidate), rule=is_rule, tried=False)
        return self._suspect(candidate, moved) if moved else None

    def _suspect(self, candidate: Candidate, moved: Sparse) -> Suspect:
        sizes = {bound: size_of(new - self.form.bounds.at(bound)) for bound, new in moved.items()}
        largest = max(sizes, key=sizes.__getitem__)
        change = describe.changes(self.form, {largest: moved[largest]}, [], {})[0]
        to_rules = [bound for bound in moved if owner_of(bound) in self.form.model.rules]
        return Suspect(
            name=candidate.name,
            patterns=self.candidates.patterns(candidate),
            rule=2 * len(to_rules) >= len(moved),
            tried=True,
            count=len(moved),
            total=plain(sum(sizes.values())),
            largest=replace(change, unit_penalty=1, penalty=plain(sizes[largest])),
        )


def _known_conflicts(form: ModelForm, faults: list[Conflict], result: Findings) -> list[Conflict]:
    """The check's conflicts and the reasons, less those of mere rounding and those of some whole values only."""
    certificate = result.certificate
    found = [fault for fault in faults if fault.cut.kind == "crossed" or max(fault.cut.members) < len(form.rows)]
    at_limits: Sparse = sparse(list(map(quick, certificate.weights or ())))
    if at_limits and max(at_limits) < len(form.rows):
        found += conflicts(form, at_limits, form.bounds)
    for cut in certificate.reason_sets:
        if cut.kind != "crossed" and max(cut.members) < len(form.rows):
            by_row = dict(zip(cut.members, map(quick, cut.weights), strict=True))
            found.append(conflict_of(form, by_row, form.bounds))
    return [conflict for conflict in found if conflict.gap > result.tolerance]
