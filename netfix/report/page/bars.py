"""Draws a reason as two stacked bars: what is needed, and what is allowed."""

from fractions import Fraction
from html import escape

from netfix.base.exact import Number
from netfix.report import wording
from netfix.report.amounts import compared, figure
from netfix.report.names import counts_for, unmarked, where
from netfix.report.page import markup
from netfix.report.story import Chapter

_MOST_PARTS = 8
# A smaller share of the bar could not be seen.
_LEAST_SHARE = Fraction(1, 50)


def stacked_bars(chapter: Chapter) -> str:
    fault, changed = chapter.whole, {change.address for change in chapter.changes}

    def part(kind: str, size: Number, label: str, details: str) -> str:
        width = float(100 * Fraction(size) / fault.needs)
        title = escape(unmarked(f"{label}: {details}"))
        inside = f"<b>{escape(unmarked(label))}</b>{figure(size)}" if width > 7 else ""
        return f'<span class="{kind}" style="width:{width:.2f}%" title="{title}">{inside}</span>'

    def parts(side: str) -> str:
        terms = sorted((term for term in fault.bounds if term.adds_to == side and term.value), key=counts_for)[::-1]
        shown = [term for term in terms[:_MOST_PARTS] if counts_for(term) >= _LEAST_SHARE * fault.needs]
        drawn = [
            part("moved" if term.address in changed else side, counts_for(term), where(term), wording.bound_text(term))
            for term in shown
        ]
        if rest := sum(map(counts_for, terms[len(shown) :])):
            label = f"{len(terms) - len(shown):,} {'more' if shown else 'bounds'}"
            drawn.append(part(side, rest, label, f"{figure(rest)} in all"))
        return "".join(drawn)

    needs, allows = compared(fault.needs, fault.allows)
    bars = (
        f'<div class="soft">needed: {needs}</div><div class="bar">{parts("needs")}</div>'
        f'<div class="soft">allowed: {allows}</div>'
        f'<div class="bar">{parts("allows")}{part("gap", fault.gap, "gap", figure(fault.gap))}</div>'
    )
    return markup.figure(bars, markup.key("moved", "changed by the repair") if changed else "", "bars")
