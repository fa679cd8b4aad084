"""Draws a reason as two stacked bars: what is needed, and what is allowed."""

from fractions import Fraction
from html import escape

from netfix.base.exact import Number
from netfix.report.amounts import compared, figure
from netfix.report.names import unmarked
from netfix.report.naming import Namer
from netfix.report.page import markup
from netfix.report.sides import ConflictSide, size_of_group
from netfix.report.story import Chapter
from netfix.report.surplus import is_surplus

_MOST_PARTS = 8
# A smaller share of the bar could not be seen.
_LEAST_SHARE = Fraction(1, 50)


def stacked_bars(chapter: Chapter, namer: Namer) -> str:
    fault, changed = chapter.whole, {change.address for change in chapter.changes}

    def part(kind: str, size: Number, label: str) -> str:
        width = float(100 * Fraction(size) / fault.needs)
        title = escape(unmarked(f"{label}: {figure(size)}"))
        inside = f"<b>{escape(unmarked(label))}</b>{figure(size)}" if width > 7 else ""
        return f'<span class="{kind}" style="width:{width:.2f}%" title="{title}">{inside}</span>'

    def parts(side: ConflictSide) -> str:
        groups = sorted(side.groups, key=size_of_group, reverse=True)[:_MOST_PARTS]
        shown = [group for group in groups if size_of_group(group) >= _LEAST_SHARE * fault.needs]
        drawn = []
        for group in shown:
            kind = "moved" if any(term.address in changed for term in group) else side.name
            drawn.append(part(kind, size_of_group(group), namer.several(group, side.said)))
        if rest := side.total - sum(map(size_of_group, shown)):
            count = sum(bool(term.value) for group in side.groups for term in group) - sum(map(len, shown))
            drawn.append(part(side.name, rest, f"{count:,} {'more' if shown else 'bounds'}"))
        return "".join(drawn)

    sides = {side.name: parts(side) for side in chapter.sides}
    needs, allows = compared(fault.needs, fault.allows)
    words = ("surplus", "can be taken") if is_surplus(fault, namer) else ("needed", "allowed")
    bars = (
        f'<div class="soft">{words[0]}: {needs}</div><div class="bar">{sides.get("needs", "")}</div>'
        f'<div class="soft">{words[1]}: {allows}</div>'
        f'<div class="bar">{sides.get("allows", "")}{part("gap", fault.gap, "gap")}</div>'
    )
    return markup.figure(bars, markup.key("moved", "changed by the repair") if changed else "", "bars")
