"""Draws a mistake along its running key: its gap hour by hour, and what is needed against what is allowed."""

from collections.abc import Iterator
from fractions import Fraction

from netfix.base.exact import Number
from netfix.report.axis import KEY, Axis
from netfix.report.names import counts_for
from netfix.report.naming import Namer
from netfix.report.page import markup
from netfix.report.page.chart import Chart, Periods, mean
from netfix.report.repeats import keys_of, leading_terms
from netfix.report.story import Chapter
from netfix.report.surplus import is_surplus
from netfix.report.wording import step

ByKey = dict[str | None, Number]


def gap_charts(chapter: Chapter, namer: Namer) -> Iterator[str]:
    """Nothing for a mistake that has no running key, or only one."""
    axis, keys = keys_of(chapter.faults, namer)
    if len(set().union(*keys)) < 2:
        return
    periods = Periods([axis.label(key) for key in axis.keys], 0, len(axis.keys) - 1)
    if all(len(own) == 1 for own in keys):
        yield _gap_chart("Gap", _gaps(chapter, keys, namer), axis, periods)
        return
    # A gap that several hours share has no one place. The repair gives it one.
    moves: ByKey = {}
    for change in chapter.changes:
        moves[namer.key(change)] = moves.get(namer.key(change), 0) + step(change)
    if len(chapter.faults) > 1 and not moves.keys().isdisjoint(axis.keys):
        yield _gap_chart("Gap, as the repair closes it", moves, axis, periods)
    if not namer.periods.keys:
        yield _sides_chart(chapter, namer, axis, periods)


def _gaps(chapter: Chapter, keys: list[set[str]], namer: Namer) -> ByKey:
    """Each in the unit in which the worst is told."""
    weights: list[Number] = [1] * (len(keys) + 1)
    if not namer.periods.keys:
        weights = [terms[0].weight or 1 for terms in leading_terms([chapter.whole, *chapter.faults], namer)]
    gaps: ByKey = {}
    for (key,), fault, weight in zip(keys, chapter.faults, weights[1:], strict=True):
        gaps[key] = max(gaps.get(key, 0), fault.gap * Fraction(weights[0]) / weight)
    return gaps


def _stepwise(axis: Axis) -> str:
    return "by key" if axis.noun == KEY else f"{axis.noun} by {axis.noun}"


def _gap_chart(title: str, gaps: ByKey, axis: Axis, periods: Periods) -> str:
    columns = periods.columns([gaps.get(key, 0) for key in axis.keys], max)
    chart = Chart(periods, columns)
    chart.steps("needs", columns, is_filled=True)
    peaks = f", the highest of each {periods.per_column:,}" if periods.per_column > 1 else ""
    return chart.figure(f"{title}, {_stepwise(axis)}{peaks}", "")


def _sides_chart(chapter: Chapter, namer: Namer, axis: Axis, periods: Periods) -> str:
    sums: dict[str, ByKey] = {"needs": {}, "allows": {}}
    for term in chapter.whole.bounds:
        own, key = sums[term.adds_to], namer.key(term)
        own[key] = own.get(key, 0) + counts_for(term)
    needs, allows = (periods.columns([own.get(key, 0) for key in axis.keys], mean) for own in sums.values())
    chart = Chart(periods, [*needs, *allows])
    chart.pair(needs, allows)
    title = f"{'At worst' if len(chapter.faults) > 1 else 'Both sides'}, {_stepwise(axis)}"
    means = f", as means of {periods.per_column:,}" if periods.per_column > 1 else ""
    words = ("surplus", "can be taken") if is_surplus(chapter.whole, namer) else ("needed", "allowed")
    return chart.figure(title + means, markup.key("needs", words[0]) + markup.key("allows", words[1]))
