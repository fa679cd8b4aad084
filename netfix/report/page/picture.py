"""Draws a network, or the neighbourhood of a bottleneck, as inline SVG."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from html import escape
from typing import cast

from rich.cells import cell_len

from netfix.base import vectors
from netfix.base.exact import Amount, format_number, format_roughly, size_of
from netfix.base.text import visible
from netfix.model.network import DEMAND_KEYS, GAIN_KEYS, STOCK_KEYS, SUPPLY_KEYS, Network
from netfix.model.results import Bottleneck, Change, CloseUps, Findings
from netfix.model.table import Table, singles
from netfix.report.page.layout import ARROWHEAD, Layout, Point, Size, lay_out
from netfix.report.wording import bound_name

PAGE_WIDTH = 920
_LINE, _HALO, _LONGEST = 16, 7, 28
_MOST_MEMBERS, _MOST_ARCS, _MOST_CHANGES = 8, 14, 3
# Generous widths of one character, since the reader's fonts are unknown.
_CHARACTER = {"name": 8.8, "changed": 7.8, "": 6.9}


@dataclass
class _Box:
    # Each is (text, style).
    lines: list[tuple[str, str]]
    padding: int
    classes: list[str] = field(default_factory=list)
    title: str = ""
    fault: int | None = None
    # The most arcs that meet one side of a node; their arrowheads need room.
    arcs: int = 0

    @property
    def size(self) -> Size:
        if not self.lines:
            return 0, 0
        width = max(cell_len(text) * _CHARACTER[style] for text, style in self.lines)
        least = min(self.arcs, _MOST_ARCS) * ARROWHEAD + 6
        return max(width + 3 * self.padding, least), max(len(self.lines) * _LINE + 1.5 * self.padding, least)


class Painter:
    def __init__(
        self, network: Network, result: Findings, told: list[tuple[int, Bottleneck]], close_ups: CloseUps | None
    ) -> None:
        """`told` has the numbered sets, inner ones after outer."""
        self.network, self.told, self.close_ups = network, told, close_ups
        self.flows, self.has_gains = list(result.arc_flows or ()), result.has_gains
        self.row_of = {name: row for row, name in enumerate(network.names)}
        self.changes: dict[tuple[int | None, object], list[Change]] = {}
        for change in result.changes:
            self.changes.setdefault((change.arc, change.node), []).append(change)
        self.fault_of: dict[int, int] = {}
        self.border: set[int] = set()

    def _mark(self, told: list[tuple[int, Bottleneck]]) -> None:
        self.fault_of = {self.row_of[name]: number for number, fault in told for name in fault.nodes}
        self.border = {term.arc - 1 for _, fault in told for term in fault.bounds if term.arc}

    def whole(self) -> str:
        self._mark(self.told)
        return self._draw(list(range(len(self.network.names))), list(range(self.network.arcs.size)))

    def around(self, number: int, fault: Bottleneck) -> tuple[str, str]:
        """The picture, and a caption that says what it leaves out."""
        self._mark([(number, fault)])
        network = self.network
        terms = sorted(fault.bounds, key=lambda term: ((term.arc, term.node) not in self.changes, -size_of(term.value)))
        inside = {self.row_of[name] for name in fault.nodes}
        members: dict[int, None] = {}
        arcs: list[int] = []
        for term in terms:
            own = next(row for name in (term.edge or [term.node])[:2] if (row := self.row_of[name]) in inside)
            if (own in members or len(members) < _MOST_MEMBERS) and len(arcs) < _MOST_ARCS:
                members[own] = None
                arcs += [term.arc - 1] if term.arc and term.arc - 1 not in arcs else []
        border = len({term.arc for term in terms if term.arc})
        caption = (
            f"{len(arcs)} of the {border:,} arcs that count on its border"
            if len(arcs) < border
            else "all arcs that count on its border"
        )
        if len(inside) <= _MOST_MEMBERS:
            members |= dict.fromkeys(sorted(inside))
        else:
            caption = f"{len(members)} of its {len(inside):,} nodes, and {caption}"
        shown = vectors.mask(vectors.like(network.tails, members), len(network.names))
        arcs += [
            arc for arc in vectors.nonzero(shown[network.tails] & shown[network.heads]).tolist() if arc not in arcs
        ][:_MOST_ARCS]
        nodes = members | dict.fromkeys(int(ends[arc]) for arc in arcs for ends in (network.tails, network.heads))
        return self._draw(list(nodes), arcs, PAGE_WIDTH // 2), f"Shown: {caption}."

    def _facts(self, table: Table, row: int, keys: tuple[str, ...], changes: list[Change]) -> list[tuple[str, str]]:
        changed = {change.bound for change in changes}
        lines = []
        for key in keys:
            values = [cast(Amount, value) for value in singles(table.get(row, key)) if value is not None]
            shown = [value for value in values if not (self.close_ups and self.close_ups.plays_no_part(value))]
            if (
                shown
                and (any(shown) or key != "lower")
                and not (key in GAIN_KEYS and set(shown) == {1})
                and (key not in changed or self.network.periods)
            ):
                lines.append((f"{key} {self._range(shown)}", ""))
        for change in changes[:_MOST_CHANGES]:
            when = f" in {visible(change.period)[:_LONGEST]}" if change.period else ""
            lines.append(
                (f"{bound_name(change)} {self._range([change.old])} → {self._range([change.new])}{when}", "changed")
            )
        if len(changes) > _MOST_CHANGES:
            lines.append((f"and {len(changes) - _MOST_CHANGES:,} more", "changed"))
        return lines

    def _range(self, values: Sequence[Amount]) -> str:
        """Over the periods."""
        ends = dict.fromkeys((min(values), max(values)))
        return " to ".join(
            format_roughly(end) if self.has_gains and not isinstance(end, float) else format_number(end) for end in ends
        )

    def _node_box(self, row: int) -> _Box:
        name, changes = (visible(self.network.names[row]), self.changes.get((None, self.network.names[row]), []))
        short = name if len(name) <= _LONGEST else f"{name[: _LONGEST // 2]}…{name[1 - _LONGEST // 2 :]}"
        facts = self._facts(
            self.network.nodes, row, (*SUPPLY_KEYS, "lower", "upper", *DEMAND_KEYS, *STOCK_KEYS[:3]), changes
        )
        return _Box([(short, "name"), *facts], 8, _classes(node=True, changed=changes), name, self.fault_of.get(row))

    def _arc_box(self, arc: int) -> _Box:
        changes = self.changes.get((arc + 1, None), [])
        lines = self._facts(self.network.arcs, arc, ("lower", "upper", *GAIN_KEYS, "lead"), changes)
        if self.network.arcs.get(arc, "two_way"):
            lines.append(("both ways", ""))
        if self.flows:
            count = len(self.network.periods) or 1
            lines.append((f"flow {self._range(self.flows[arc * count : (arc + 1) * count])}", ""))
        return _Box(
            lines,
            4,
            _classes(arc=True, changed=changes, border=arc in self.border),
            self.network.arcs.label(arc, "id") or "",
        )

    def _draw(self, nodes: list[int], arcs: list[int], room: int = PAGE_WIDTH) -> str:
        local = {row: index for index, row in enumerate(nodes)}
        node_boxes, arc_boxes = list(map(self._node_box, nodes)), list(map(self._arc_box, arcs))
        for ends_of in (self.network.tails, self.network.heads):
            for node, count in Counter(local[ends_of[arc]] for arc in arcs).items():
                node_boxes[node].arcs = max(node_boxes[node].arcs, count)
        sizes = [(box.size[0] + 2 * _HALO, box.size[1] + 2 * _HALO) if box.fault else box.size for box in node_boxes]
        ends = [
            (local[self.network.tails[arc]], local[self.network.heads[arc]], box.size)
            for arc, box in zip(arcs, arc_boxes, strict=True)
        ]
        layouts = [lay_out(sizes, ends, is_sideways) for is_sideways in (True, False)]
        # Sideways reads best, unless it would have to shrink much more to fit the page.
        layout = min(layouts, key=lambda option: max(option.size[0] * (0.8 if option.is_sideways else 1), room))
        shapes = [_route(layout, route, box) for route, box in zip(layout.routes, arc_boxes, strict=True)]
        shapes += [
            _box(box, at)
            for box, at in zip([*arc_boxes, *node_boxes], [*layout.labels, *layout.nodes], strict=True)
            if box.lines
        ]
        width, height = layout.size
        fit = f"max-width:{width:.0f}px;--least:{0.6 * width:.0f}px"
        return (
            f'<svg viewBox="0 0 {width:.0f} {height:.0f}" width="{0.8 * width:.0f}" style="{fit}" role="img" '
            f'aria-label="The network">{"".join(shapes)}</svg>'
        )


def _classes(**candidates: object) -> list[str]:
    return [name for name, applies in candidates.items() if applies]


def _route(layout: Layout, route: list[Point], box: _Box) -> str:
    steps = [f"M{route[0][0]:.1f},{route[0][1]:.1f}"]
    for index in range(1, len(route)):
        (x0, y0), (x1, y1) = route[index - 1], route[index]
        if index % 2:
            if (x0, y0) != (x1, y1):
                steps.append(f"L{x1:.1f},{y1:.1f}")
        else:
            x, y = (x0 + x1) / 2, (y0 + y1) / 2
            bends = f"{x:.1f},{y0:.1f} {x:.1f},{y1:.1f}" if layout.is_sideways else f"{x0:.1f},{y:.1f} {x1:.1f},{y:.1f}"
            steps.append(f"C{bends} {x1:.1f},{y1:.1f}")
    return f'<path class="{" ".join(box.classes)}" d="{"".join(steps)}"/>'


def _box(box: _Box, centre: Point) -> str:
    (x, y), (width, height) = centre, box.size

    def frame(grow: int, attributes: str) -> str:
        left, top = x - width / 2 - grow, y - height / 2 - grow
        return (
            f'<rect {attributes} x="{left:.1f}" y="{top:.1f}" width="{width + 2 * grow:.1f}" '
            f'height="{height + 2 * grow:.1f}"/>'
        )

    parts = [f"<title>{escape(visible(box.title))}</title>"] if box.title else []
    if box.fault:
        parts.append(frame(_HALO, 'class="halo" rx="11"'))
    parts.append(frame(0, 'class="box" rx="6"'))
    for index, (text, style) in enumerate(box.lines):
        baseline = y + (index - (len(box.lines) - 1) / 2) * _LINE + 4.5
        parts.append(f'<text class="{style}" x="{x:.1f}" y="{baseline:.1f}">{escape(text)}</text>')
    if box.fault:
        left, top, span = x - width / 2 - _HALO - 4, y - height / 2 - _HALO - 4, 10 + 8 * len(str(box.fault))
        parts.append(f'<rect class="badge" rx="9" x="{left:.1f}" y="{top:.1f}" width="{span}" height="18"/>')
        parts.append(f'<text class="number" x="{left + span / 2:.1f}" y="{top + 13:.1f}">{box.fault}</text>')
    return f'<g class="{" ".join(box.classes)}">{"".join(parts)}</g>'
