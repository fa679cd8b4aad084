"""The terms of a reason or bottleneck as rows: what needs, and what allows. Those of one series are summed."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from netfix.base.exact import Number, size_of
from netfix.base.text import joined
from netfix.model.results import Bottleneck, Term
from netfix.report import conflicts, wording
from netfix.report.amounts import WEIGHTED_DIGITS, figure, stated, times
from netfix.report.causes import Changed
from netfix.report.names import bound_name, counts_for, folded, for_keys, model_name
from netfix.report.naming import Namer, and_the_like, sorted_into
from netfix.report.surplus import is_surplus

# A series with more terms than this gets one row for them all, and so does a family with more rows.
_MOST_APART = 4
_MOST_EDITED, _MOST_NAMED, _MOST_LISTED = 4, 8, 12
# A term stands out if it is so many times the usual one.
_FAR = 3
_SHORTAGE, _SURPLUS = {"needs": "needs", "allows": "allows"}, {"needs": "has", "allows": "room"}


class TermRow(NamedTuple):
    where: str
    bound: str
    place: str


@dataclass
class ConflictSide:
    name: str
    # What stands before its rows; empty if the sentence has said it all.
    label: str
    # The terms of each row; those that tell most come first.
    groups: list[list[Term]]
    total: Number
    # The least that the digits of its bounds must show.
    gap: Number
    namer: Namer
    # The running key that the sentence has given.
    said: str | None = None
    # The sentence has one name for all these terms, so a row tells only which it has.
    is_named: bool = False

    def first(self, count: int | None, sign: str = "x") -> tuple[list[TermRow], TermRow | None]:
        """So many rows, or one more if that is all, and a row for the rest. An edited bound shows in any case."""
        if not self.label:
            return [], None
        shown = self.groups
        # In a model the row for the rest is always shown, since it names families.
        has_rest_row = count is not None and count > (0 if model_name(shown[0][0]) else 1)
        if count is not None and not (has_rest_row and len(shown) <= count + 1):
            shown = shown[: max(count, sum(group[0].was is not None for group in shown[:_MOST_EDITED]))]
        rows = [self._row(position, sign) for position in range(len(shown))]
        if not (hidden := self.groups[len(shown) :]):
            return rows, None
        rest = f"and {sum(map(len, hidden)):,} more{self._further_families(shown, hidden)}"
        return rows, TermRow(rest, f"{figure(self.total - sum(self._sizes[: len(shown)]))} in all", "")

    @cached_property
    def _sizes(self) -> list[Number]:
        return list(map(size_of_group, self.groups))

    @cached_property
    def _terms(self) -> list[Term]:
        return [term for group in self.groups for term in group]

    @cached_property
    def _rows(self) -> dict[int, TermRow]:
        """Fitting the screen asks for a row many times, and a row may sum thousands of terms."""
        return {}

    def _row(self, position: int, sign: str) -> TermRow:
        if position not in self._rows:
            group = self.groups[position]
            amounts = self._amount(group[0], sign) if len(group) == 1 else self._sum(group, sign)
            self._rows[position] = TermRow(self._where(position), amounts, self.namer.place(group[0]))
        return self._rows[position]

    def _where(self, position: int) -> str:
        group = self.groups[position]
        if spelt := self.namer.by_terms(group[0]):
            return and_the_like(spelt, len(group))
        if self.is_named:
            return self.namer.which(group, self._terms, self.said)
        words = self.namer.several(group, self.said)
        return self.namer.after(words, self.groups[position - 1][0], group[0]) if position else words

    def _amount(self, term: Term, sign: str) -> str:
        if self.namer.by_terms(term) and not term.held_by and term.was is None:
            return "" if term.weight == 1 else f"counts as {figure(counts_for(term))}"
        if not self.namer.is_sheet or term.weight == 1 or not term.value:
            return wording.bound_text(term, sign, term.weight, self._gap_in(term))
        return f"{wording.bound_text(term, gap=self._gap_in(term))}, {self._verb} {figure(counts_for(term))}"

    def _gap_in(self, term: Term) -> Number:
        return Fraction(self.gap) / (term.weight or 1)

    @property
    def _verb(self) -> str:
        """A sheet's weights are told by what they come to."""
        return "takes" if self.name == "needs" else "gives"

    def _sum(self, group: list[Term], sign: str) -> str:
        """`demand 650 each, 15600 in all`, or `demand 580 in all, most 170 in May`."""
        term, weights = group[0], {each.weight or 1 for each in group}
        total = f"{figure(size_of_group(group), WEIGHTED_DIGITS if len(weights) > 1 else None)} in all"
        held = f" ({wording.held(term.held_by)})" if term.held_by else ""
        if self.namer.by_terms(term):
            return total + held
        if self.namer.is_sheet and weights != {1}:
            total = f"which {self._verb} {total}"
        if len({each.value for each in group}) == 1:
            weight = term.weight if len(weights) == 1 and not self.namer.is_sheet else None
            each = (
                f"{bound_name(term)} {times(stated(term.value, self._gap_in(term)), weight, sign)} each{held}, {total}"
            )
            return each if len(weights) == 1 or self.namer.is_sheet else f"{each}, weighted"
        if weights != {1}:
            return f"{bound_name(term)} {total}, weighted{held}"
        if self.name == "allows" or not model_name(term):
            return f"{bound_name(term)} {total}{held}"
        most = max(group, key=counts_for)
        which = for_keys(self.namer.which([most], group, self.said))
        return f"{bound_name(term)} {total}{held}, most {stated(size_of(most.value), self.gap)} {which}"

    def _further_families(self, shown: list[list[Term]], hidden: list[list[Term]]) -> str:
        """In a model, names the families that no row shows."""
        if self.is_named or not model_name(hidden[0][0]):
            return ""
        seen = {self.namer.family(group[0]) for group in shown}
        unseen = [group[0] for group in hidden if self.namer.family(group[0]) not in seen]
        words = [self.namer.in_passing(own, with_keys=False) for own in sorted_into(unseen, self.namer.family)]
        return f", as in {joined(words) if len(words) <= _MOST_NAMED else folded(words, len(words))}" if words else ""


def size_of_group(group: list[Term]) -> Number:
    return counts_for(group[0]) if len(group) == 1 else sum(map(counts_for, group))


def sides_of(fault: Bottleneck, changed: Changed, namer: Namer, said: str | None, show_all: bool) -> list[ConflictSide]:
    """What needs, and then what allows. A model's limits of 0 are told apart, unless they were edited."""
    sides = []
    labels = _SURPLUS if is_surplus(fault, namer) else _SHORTAGE
    is_brief = not show_all and any(map(model_name, fault.bounds[:1]))
    for side, total in (("needs", fault.needs), ("allows", fault.allows)):
        terms = [term for term in fault.bounds if term.adds_to == side]
        if is_brief and fault.kind != "crossed":
            terms = [term for term in terms if term.value or term.was is not None]
        if not terms:
            continue
        groups = [[term] for term in terms] if show_all else _summed(terms, changed, namer)
        is_named = is_brief and len(namer.kin(terms)) == 1 and all(term.value for term in terms)
        is_told = is_named and fault.kind != "crossed" and conflicts.is_told_in_full(terms, namer)
        label = "" if is_told else labels[side]
        groups, gap = _ranked(groups, changed), namer.gap(fault.gap)
        sides.append(ConflictSide(side, label, groups, total=total, gap=gap, namer=namer, said=said, is_named=is_named))
    return sides


def _summed(terms: list[Term], changed: Changed, namer: Namer) -> list[list[Term]]:
    """An edited bound stays apart."""
    groups = [[term] for term in terms if term.was is not None]
    others = (term for term in terms if term.was is None)
    for family in sorted_into(others, lambda term: (namer.family(term), term.bound, term.held_by)):
        if namer.key(family[0]) is None:
            found = _by_amount(family, changed, namer)
        else:
            found = sorted_into(family, namer.series)
            found = [family] if len(found) > _MOST_APART else found
        for group in found:
            groups += [group] if len(group) > _MOST_APART else [[term] for term in group]
    return groups


def _by_amount(family: list[Term], changed: Changed, namer: Namer) -> list[list[Term]]:
    """Without a running key, equal terms are summed. Of very many, only a few stay apart that stand out."""
    found = sorted_into(family, lambda term: (term.value, term.weight))
    if len(found) <= _MOST_LISTED or namer.is_sheet:
        return found
    usual = sorted(map(counts_for, family))[len(family) // 2]
    moved = [term for term in family if term.address in changed]
    large = [term for term in family if counts_for(term) > _FAR * usual]
    apart = {id(term) for few in (moved, large) if len(few) < _MOST_APART for term in few}
    return sorted_into(family, lambda term: id(term) if id(term) in apart else None)


def _ranked(groups: list[list[Term]], changed: Changed) -> list[list[Term]]:
    """Edited bounds, the largest one, those that the repair moves, closed arcs, and then the rest by size."""
    groups = sorted(groups, key=size_of_group, reverse=True)

    def rank(group: list[Term]) -> tuple[bool, ...]:
        term = group[0]
        is_closed = term.bound == "upper" and not term.value and not term.constraint
        return term.was is None, group is not groups[0], term.address not in changed, not is_closed

    return sorted(groups, key=rank)
