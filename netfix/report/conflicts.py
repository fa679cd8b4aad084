"""Says why a model's conflict cannot hold: in its owner's units, with each family named once."""

import heapq
from collections import Counter
from collections.abc import Container, Hashable, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import chain

from netfix.base.exact import Number, size_of
from netfix.base.rational import plain
from netfix.base.text import joined
from netfix.model.results import Bottleneck, Term
from netfix.report import causes, names
from netfix.report.amounts import WEIGHTED_DIGITS, compared
from netfix.report.causes import valued
from netfix.report.mistakes import Finding
from netfix.report.names import counts_for, name, unmarked
from netfix.report.naming import Namer, sorted_into
from netfix.report.surplus import is_surplus

_MOST_UNITS_TRIED, _MOST_ROWS_READ, _MOST_PASSED = 12, 300, 12
# In characters: the names on one side of a sentence, and those that a conflict goes through.
_LONGEST_SIDE, _LONGEST_THROUGH = 60, 140


def in_own_units(fault: Bottleneck, namer: Namer) -> Bottleneck:
    """The conflict, scaled so that its weights are the model's own numbers, or 1."""
    factor = _best_factor(fault, namer)
    if factor == 1:
        return fault
    weights = {weight: plain((weight or 1) * factor) for weight in {term.weight for term in fault.bounds}}
    bounds = [replace(term, weight=weights[term.weight]) for term in fault.bounds]
    return replace(
        fault, needs=fault.needs * factor, allows=fault.allows * factor, gap=fault.gap * factor, bounds=bounds
    )


def _best_factor(fault: Bottleneck, namer: Namer) -> Number:
    """Some term gets the weight 1. That may be a rule, which is how capacities come to count in their own unit."""
    needs, allows = ({term.weight or 1 for term in valued(fault, side)} for side in ("needs", "allows"))
    weights = needs | allows
    if weights <= {1}:
        return 1
    some = fault.bounds[:: len(fault.bounds) // _MOST_ROWS_READ + 1]
    own = {1, *(size_of(coefficient) for term in some for coefficient in namer.coefficients(term))}
    common = Counter(term.weight or 1 for term in fault.bounds).most_common(_MOST_UNITS_TRIED)
    # Where none is better, the largest need keeps its own unit.
    units = [term.weight or 1 for term in heapq.nlargest(1, valued(fault, "needs"), key=counts_for)]
    units += [*(min(side) for side in (needs, allows) if side), *(weight for weight, _ in common)]

    # Whether a plant is on is no amount to count in.
    are_amounts = {side: not any(map(_is_switch, valued(fault, side))) for side in ("needs", "allows")}

    def merit(unit: Number) -> tuple[bool, bool, bool, int]:
        count = sum(Fraction(weight) / unit in own for weight in weights)
        is_needs, is_allows = needs == {unit} and are_amounts["needs"], allows == {unit} and are_amounts["allows"]
        return count == len(weights), is_needs, is_allows, count

    return 1 / Fraction(max(units, key=merit))


def _is_switch(term: Term) -> bool:
    return term.variable is not None and size_of(term.value) == 1


def sentence(fault: Bottleneck, namer: Namer, said: str | None) -> str:
    """`said` is the running key that has been given already."""
    if fault.kind == "crossed":
        return causes.crossed(fault, namer.one(fault.bounds[0], said))
    needing, allowing = valued(fault, "needs"), valued(fault, "allows")
    # The sums are in the unit of a side whose terms all count as they stand.
    has_unit = any(side and all(term.weight in (None, 1) for term in side) for side in (needing, allowing))
    needs, allows = compared(fault.needs, fault.allows, None if has_unit else WEIGHTED_DIGITS)
    needs += "" if has_unit else " (weighted)"
    takers, are_several = _subjects(needing, namer, said)
    if is_surplus(fault, namer):
        limit = f"{_subjects(allowing, namer, said)[0]} can take {allows}" if allowing else "nothing can take it"
        return f"{takers} {'have' if are_several else 'has'} a surplus of {needs}, but {limit}"
    need = f"{takers} {'need' if are_several else 'needs'} {needs}"
    if not allowing:
        return f"{need}, but can get nothing"
    givers, are_several = _subjects(allowing, namer, said)
    return f"{need}, but {givers} {'allow' if are_several else 'allows'} {allows}"


def is_told_in_full(terms: list[Term], namer: Namer) -> bool:
    """Whether the sentence says all that there is to say of one side."""
    term = terms[0]
    is_plain = term.weight == 1 and term.held_by is None and term.was is None
    return len(terms) == 1 and is_plain and not namer.by_terms(term)


def _subjects(terms: list[Term], namer: Namer, said: str | None) -> tuple[str, bool]:
    """A name for each family of one side, as far as they fit, and whether the verb takes the plural."""
    if is_told_in_full(terms, namer) and not namer.is_sheet and (place := namer.place(terms[0])):
        return f"{namer.one(terms[0], said)} {name(f'({place})')}", False
    families = namer.kin(sorted(terms, key=counts_for, reverse=True))
    words = [namer.subject(own, said) for own in families[: names.MOST_NAMES]]
    if len(families) == 1:
        return words[0], _is_a_list(words[0])
    fit = len(families) < names.MOST_NAMES and len(unmarked("".join(words))) <= _LONGEST_SIDE
    if fit and not any(map(_is_a_list, words)):
        return joined(words), True
    if _is_a_list(words[0]):
        return f"{namer.one(families[0][0], said)} and {len(terms) - 1:,} more", True
    if namer.is_sheet or any(namer.by_terms(own[0]) for own in families):
        return f"{words[0]} and {len(terms) - len(families[0]):,} more", True
    words = [namer.in_passing(own) for own in families[: names.MOST_NAMES]]
    rest = len(families) - len(words)
    return joined([*words, f"{rest:,} more {'family' if rest == 1 else 'families'}"] if rest else words), True


def _is_a_list(subject: str) -> bool:
    """As `r1 and 5 like it` is."""
    return not subject.endswith(names.CLOSE)


def through(told: Bottleneck, alike: Sequence[Finding], namer: Namer) -> str:
    """The families that the sums do not show: those with limits of 0, and those that only a like conflict has."""
    shown = {namer.series(term): term for term in told.bounds if term.value}
    zeros = [term for term in alike[0].bounds or () if not term.value]
    terms = chain(zeros, *(each.bounds or () for each in alike[1:]))
    others = [term for term in terms if not _is_shown(term, shown, namer)]
    said = {namer.in_passing([term], with_keys=False) for term in shown.values()}
    # A further series of a family that the sums have is worth naming only by its keys.
    families = [
        own for own in sorted_into(others, namer.family) if not (own[0].value and namer.in_passing(own) in said)
    ]
    words = _named_in_passing(families, namer)
    # The families of the conflict that is told come first.
    told_families = set(map(namer.family, zeros))
    first_other = sum(1 for own in families if namer.family(own[0]) in told_families)
    if first_other < len(words):
        words[first_other] = f"(in the others) {words[first_other]}"
    rest = len(families) - len(words)
    mark = "; " if any(namer.by_terms(own[0]) for own in families) else ", "
    listed = mark.join(dict.fromkeys(words)) + (f" and {rest:,} more" if rest else "")
    return mark.join(filter(None, [listed, _variables(told, namer)]))


def _named_in_passing(families: list[list[Term]], namer: Namer) -> list[str]:
    """The first few families, with their keys if those are short."""
    words = [namer.in_passing(own) for own in families[:_MOST_PASSED]]
    if len(unmarked("".join(words))) > _LONGEST_THROUGH:
        words = [namer.in_passing(own, with_keys=False) for own in families[:_MOST_PASSED]]
    return [word + _closed(own, namer) for word, own in zip(words, families, strict=False)]


def _variables(fault: Bottleneck, namer: Namer) -> str:
    """Where no other family stands against those that need, the cause is in the signs and factors of variables."""
    needing = set(map(namer.family, valued(fault, "needs")))
    is_opposed = not needing.issuperset(map(namer.family, valued(fault, "allows")))
    if is_opposed or namer.is_sheet or not (words := namer.signed_variables(fault.bounds)):
        return ""
    return f"the {'variables' if len(words) > 1 else 'variable'} {names.folded(words, len(words))}"


def _closed(terms: list[Term], namer: Namer) -> str:
    """A variable's name alone would not say how it takes part."""
    count = len({term.address for term in terms})
    are_closed = all(term.variable and not term.value for term in terms)
    return f" {name(f'({count:,} held at 0)')}" if are_closed and count > 1 and not namer.is_sheet else ""


def _is_shown(term: Term, series: Container[Hashable], namer: Namer) -> bool:
    """A 0 without a running key stands for itself, since it may be the mistake."""
    return namer.series(term) in series and (bool(term.value) or namer.key(term) is not None)
