"""Says how often one mistake comes, and over which keys."""

from collections.abc import Sequence

from netfix.model.results import Bottleneck, Term
from netfix.report.axis import Axis
from netfix.report.mistakes import Finding
from netfix.report.names import counts_for
from netfix.report.naming import Namer


def only_key(fault: Bottleneck, namer: Namer, is_repeated: bool) -> str | None:
    """The one running key of a model's conflict, which is then said once. A lone one is worth that only as a time."""
    terms = [term for term in fault.bounds if term.value and namer.key(term) is not None]
    keys = set(map(namer.key, terms))
    if len(keys) != 1 or not (is_repeated or namer.axis(terms).times):
        return None
    return keys.pop()


def leading_terms(faults: Sequence[Finding], namer: Namer) -> list[list[Term]]:
    """Of each conflict, its terms of the family that says where it is: the worst one's largest need, if that runs."""
    terms = [term for term in faults[0].bounds or () if term.value]
    lead = max(terms, key=lambda term: (namer.key(term) is not None, term.adds_to == "needs", counts_for(term)))
    family = namer.family(lead)
    return [[term for term in each.bounds or () if term.value and namer.family(term) == family] for each in faults]


def keys_of(faults: Sequence[Finding], namer: Namer) -> tuple[Axis, list[set[str]]]:
    """The periods or the running keys of each conflict, and their axis."""
    if namer.periods.keys:
        return namer.periods, [set(fault.periods or ()) for fault in faults]
    leading = leading_terms(faults, namer)
    keys = [{key for key in map(namer.key, terms) if key is not None} for terms in leading]
    return namer.axis([term for terms in leading for term in terms]), keys


def how_often(faults: Sequence[Finding], namer: Namer) -> str:
    """`in 21 hours from 03:00 to 23:00`. The worst comes first."""
    axis, keys = keys_of(faults, namer)
    all_keys = set().union(*keys) if all(keys) else set()
    words = ["twice" if len(faults) == 2 else f"{len(faults):,} times"]
    if not namer.periods.keys and len(all_keys) != len(faults):
        words = [f"{len(faults):,} conflicts"]
    if not namer.periods.keys and (whom := _other_keys(faults, namer)):
        words.append(f"for {whom}")
    if axis.times and len(all_keys) == len(faults):
        words[0] = axis.counted_span(all_keys)
    elif all_keys:
        words.append(axis.span(all_keys))
    return ", ".join(words)


def _other_keys(faults: Sequence[Finding], namer: Namer) -> str:
    """The keys besides the running one, if each conflict has one, and those tell them apart."""
    leading = leading_terms(faults, namer)
    if not all(leading) or len({terms[0].address for terms in leading}) == 1:
        return ""
    if any(namer.other_keys(own[:1], [own[0], own[-1]]) for own in leading):
        return ""
    terms = [term for own in leading for term in own]
    return namer.other_keys(terms, terms)
