"""A small chart over periods, as inline SVG. Many periods share a column, so its size does not grow with them."""

import math
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from html import escape
from itertools import groupby

from netfix.base.exact import Amount, Number, format_number, ratio, size_of
from netfix.base.text import visible
from netfix.report.names import unmarked
from netfix.report.page import markup

_WIDTH, _HEIGHT = 300, 150
_LEFT, _RIGHT, _TOP, _BOTTOM = 42, 296, 10, 130
_MOST_COLUMNS, _MOST_PAIRS, _LONGEST_LABEL, _CHARACTER = 60, 12, 19, 6.2


class Periods:
    """A span of periods, cut into columns of equally many; the last may have fewer."""

    def __init__(self, labels: Sequence[str], first: int, last: int) -> None:
        self.labels = labels[first : last + 1]
        self.first = first
        self.count = last + 1 - first
        self.per_column = -(-self.count // _MOST_COLUMNS)
        self.starts = range(0, self.count, self.per_column)

    def columns(self, values: Sequence[Amount], merge: Callable[[Sequence[Amount]], Amount]) -> list[Amount]:
        """From a value for each period of the span, one for each column."""
        return [merge(values[start : start + self.per_column]) for start in self.starts]

    def x(self, column: float) -> float:
        return _LEFT + (_RIGHT - _LEFT) * column / len(self.starts)


def mean(values: Sequence[Amount]) -> Amount:
    return Fraction(sum(values)) / len(values)


def _round_step(size: Number) -> Number:
    """The least of 1, 2, 2.5 or 5 times a power of ten that is no smaller."""
    power = Fraction(10) ** math.floor(math.log10(size.numerator) - math.log10(size.denominator))
    step = next(step for factor in (1, 2, Fraction(5, 2), 5, 10, 20) if (step := factor * power) >= size)
    return ratio(step.numerator, step.denominator)


def _tick(value: Number) -> str:
    if 10**4 <= size_of(value) < 10**12:
        unit, suffix = next(pair for pair in ((10**9, "G"), (10**6, "M"), (10**3, "k")) if size_of(value) >= pair[0])
        return format_number(Fraction(value) / unit) + suffix
    exact = format_number(value)
    return exact if len(exact) <= 6 or not 1e-300 < size_of(value) < 1e300 else f"{float(value):.2g}"


class Chart:
    def __init__(self, periods: Periods, values: Iterable[Amount]) -> None:
        """The scale takes in these values, and 0."""
        finite = [0, *(value for value in values if not isinstance(value, float))]
        self.periods, self.shapes = periods, list[str]()
        self.step = _round_step(Fraction(max(finite) - min(finite) or 1) / 4)
        self.low = math.floor(Fraction(min(finite)) / self.step)
        self.high = max(math.ceil(Fraction(max(finite)) / self.step), self.low + 1)

    def y(self, value: Amount) -> float:
        return _BOTTOM - (_BOTTOM - _TOP) * float((Fraction(value) / self.step - self.low) / (self.high - self.low))

    def steps(self, kind: str, values: Sequence[Amount], is_filled: bool = False) -> None:
        """A level for each column. An unlimited one is left blank."""
        path, column, is_open = "", 0, False
        for level, run in groupby(None if isinstance(value, float) else f"{self.y(value):.1f}" for value in values):
            start, column = column, column + len(list(run))
            if level:
                path += f"V{level}" if is_open else f"M{self.periods.x(start):.1f},{level}"
                path += f"H{self.periods.x(column):.1f}"
            is_open = bool(level)
        if path:
            closing = f"V{self.y(0):.1f}H{_LEFT}z" if is_filled else ""
            self.shapes.append(f'<path class="{kind}{" area" if is_filled else " line"}" d="{path}{closing}"/>')

    def pair(self, needs: Sequence[Amount], allows: Sequence[Amount]) -> None:
        """Two bars for each column, or if those would be too thin a line over an area."""
        if len(needs) > _MOST_PAIRS:
            self.steps("allows", allows, is_filled=True)
            self.steps("needs", needs)
            return
        x, ground = self.periods.x, self.y(0)
        width = min(0.38, 0.13 * len(needs))
        for kind, values, offset in (("needs", needs, 0.5 - width), ("allows", allows, 0.5)):
            bars = ((x(at + offset), x(at + offset + width), self.y(value)) for at, value in enumerate(values) if value)
            path = "".join(f"M{left:.1f},{ground:.1f}V{top:.1f}H{right:.1f}V{ground:.1f}z" for left, right, top in bars)
            self.shapes.append(f'<path class="{kind} area" d="{path}"/>')

    def mark(self, column: int, old: Number, new: Number, title: str) -> None:
        """A change, from its old level to its new."""
        x = self.periods.x(column + 0.5)
        self.shapes.append(
            f'<g class="mark"><title>{escape(title)}</title><path d="M{x:.1f},{self.y(old):.1f}V{self.y(new):.1f}"/>'
            f'<circle cx="{x:.1f}" cy="{self.y(new):.1f}" r="{4 if len(self.periods.starts) < 25 else 2.5}"/></g>'
        )

    def figure(self, title: str, keys: str) -> str:
        """The chart under its title, with the HTML of its legend."""
        return markup.figure(f"<b>{markup.text(title)}</b>{self._svg(unmarked(title))}", keys)

    def _svg(self, label: str) -> str:
        levels = [step * self.step for step in range(self.low, self.high + 1)]
        grid = "".join(f"M{_LEFT},{self.y(level):.1f}H{_RIGHT}" for level in levels)
        ticks = "".join(
            f'<text class="end" x="{_LEFT - 4}" y="{self.y(level) + 4:.1f}">{_tick(level)}</text>' for level in levels
        )
        return (
            f'<svg class="chart" viewBox="0 0 {_WIDTH} {_HEIGHT}" role="img" aria-label="{escape(label)}">'
            f'<path class="grid" d="{grid}"/>{ticks}{self._period_labels()}{"".join(self.shapes)}</svg>'
        )

    def _period_labels(self) -> str:
        """One under each column if they fit, and otherwise the first and the last."""
        periods = self.periods

        def label(at: int, x: float, anchor: str = "") -> str:
            words = visible(periods.labels[at])
            words = words if len(words) <= _LONGEST_LABEL else f"{words[: _LONGEST_LABEL - 1]}…"
            return f'<text class="{anchor}" x="{x:.1f}" y="{_HEIGHT - 5}">{escape(words)}</text>'

        if periods.count == 1 or periods.count * max(map(len, periods.labels)) * _CHARACTER < _RIGHT - _LEFT - 8:
            return "".join(label(at, periods.x(at + 0.5)) for at in range(periods.count))
        return label(0, _LEFT, "start") + label(-1, _RIGHT, "end")
