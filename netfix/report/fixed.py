"""Names the fixed variables behind the limits that a report shows. Pyomo writes them as constants."""

from collections.abc import Iterator, Sequence

from netfix.base.exact import parse_number
from netfix.base.text import joined
from netfix.model.keys import pieces_of_keyed
from netfix.model.model import FixedVariable
from netfix.model.results import Site
from netfix.report import changes
from netfix.report.amounts import amount
from netfix.report.names import name
from netfix.report.naming import ModelNamer, sorted_into
from netfix.report.story import Story

# A family with more series than this gets one note for them all.
_MOST_APART, _MOST_NAMED = 3, 8


def notes_on_fixed(story: Story, most: int | None) -> Iterator[str]:
    """`most` is how many mistakes the report may show, and how many rows in a table."""
    namer = story.namer
    if not isinstance(namer, ModelNamer) or not namer.model.fixed_in:
        return
    fixed_in = namer.model.fixed_in
    sites = {quantity: site for site in _shown(story, most) if (quantity := namer.quantity(site)) in fixed_in}
    for family in sorted_into(sites.values(), namer.family):
        series = sorted_into(family, namer.series)
        told_apart = series if story.show_all or len(series) <= _MOST_APART else [family]
        for own in told_apart:
            variables = [variable for site in own for variable in fixed_in[namer.quantity(site)]]
            words = list(map(_in_words, sorted_into(variables, _without_counters)))
            if len(words) > _MOST_NAMED and not story.show_all:
                words[_MOST_NAMED - 1 :] = [f"{len(words) - _MOST_NAMED + 1:,} more"]
            kind = "variables" if len({variable.label for variable in variables}) > 1 else "variable"
            yield f"The numbers of {namer.subject(own)} include the fixed {kind} {joined(words)}."


def _shown(story: Story, most: int | None) -> Iterator[Site]:
    result = story.result
    yield from (suspect.largest for suspect in result.suspects or () if suspect.largest)
    for chapter in story.chapters(most):
        yield from chapter.whole.bounds
        yield from chapter.changes
    if not story.by_reasons:
        yield from (change for line in story.lines_of(changes.ranked(result))[:most] for change in line)
    yield from story.savings(most)


def _without_counters(variable: FixedVariable) -> tuple[str, ...]:
    return tuple(pieces_of_keyed(variable.label, variable.keyed)[::2])


def _in_words(alike: Sequence[FixedVariable]) -> str:
    """`flow[sun,heat,3] = 90`, or `flow[sun,heat,*] (up to 90)` for several that differ only in their counters."""
    pieces = zip(*(pieces_of_keyed(variable.label, variable.keyed) for variable in alike), strict=True)
    text = "".join(texts[0] if len(set(texts)) == 1 else "*" for texts in pieces)
    values = {variable.value for variable in alike}
    largest = amount(parse_number(repr(max(values, key=abs))))
    return name(f"{text} = {largest}" if len(values) == 1 else f"{text} (up to {largest})")
