"""Draws a network, or the neighbourhood of a reason or bottleneck, as inline SVG."""

from collections import Counter
from dataclasses import dataclass, field
from heapq import nlargest
from html import escape

from rich.cells import cell_len

from netfix.base import vectors
from netfix.base.text import counted, shortened, visible
from netfix.model.results import Change, Findings
from netfix.report.amounts import figure, stated
from netfix.report.names import bound_name, counts_for
from netfix.report.page.layout import ARROWHEAD, Placement, Point, Size, lay_out
from netfix.report.page.sketches import Part, Sketch
from netfix.report.story import Chapter

PAGE_WIDTH = 920
_LINE, _HALO = 16, 7
_MOST_MEMBERS, _MOST_ARCS, _MOST_CHANGES, _MOST_CANDIDATES = 8, 14, 3, 200
# The largest network that is drawn whole, and the largest that needs no details beside that.
_WHOLE_NODES, _WHOLE_ARCS, _CLEAR_ARCS = 60, 150, 20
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
    def __init__(self, sketch: Sketch, result: Findings) -> None:
        self.sketch = sketch
        self.changes: dict[Part | None, list[Change]] = {}
        for change in result.changes:
            self.changes.setdefault(sketch.part_of(change), []).append(change)
        self.fault_of: dict[int, int] = {}
        self.border: set[Part | None] = set()
        # The nodes and arcs of each picture so far.
        self.drawn: set[tuple[frozenset[int], frozenset[int]]] = set()

    def _mark(self, chapters: list[Chapter]) -> None:
        """Inner sets come after outer ones, so a node gets the number of its innermost."""
        faults = [(fault, chapter.number) for chapter in chapters for fault in (chapter.whole, *chapter.faults[1:])]
        nodes = ((self.sketch.node_of(name), number) for fault, number in faults for name in fault.nodes)
        self.fault_of = {node: number for node, number in nodes if node is not None}
        self.border = {self.sketch.part_of(term) for fault, _ in faults for term in fault.bounds or ()}

    def whole(self, chapters: list[Chapter]) -> str:
        """The whole network with these sets marked; empty if it is too large to read."""
        if not (0 < self.sketch.size <= _WHOLE_NODES and len(self.sketch.tails) <= _WHOLE_ARCS):
            return ""
        self._mark(chapters)
        return self._draw(list(range(self.sketch.size)), list(range(len(self.sketch.tails))))

    def around(self, chapter: Chapter) -> tuple[str, str] | None:
        """A close-up, and a caption that says what it leaves out. None if an earlier picture shows as much."""
        sketch = self.sketch
        if len(sketch.tails) <= _CLEAR_ARCS and self.drawn:
            return None
        self._mark([chapter])
        members, arcs = self._chosen(chapter)
        border = sum(part is not None and part[0] == "arc" for part in self.border)
        caption = f"{len(arcs)} of the {border:,} arcs" if len(arcs) < border else "all arcs"
        caption += " that count on its border"
        if len(self.fault_of) <= _MOST_MEMBERS:
            members |= dict.fromkeys(sorted(self.fault_of))
        else:
            caption = f"{len(members)} of its {len(self.fault_of):,} nodes, and {caption}"
        shown = vectors.mask(vectors.like(sketch.tails, members), sketch.size)
        between = vectors.nonzero(shown[sketch.tails] & shown[sketch.heads]).tolist()
        inside = [arc for arc in between if arc not in arcs]
        # A cost curve can be a dozen parallel arcs, which would bury the border.
        routes = {(int(sketch.tails[arc]), int(sketch.heads[arc])): arc for arc in reversed(inside)}
        if len(routes) < len(inside):
            caption += "; of parallel arcs inside it, only the first"
        arcs += sorted(routes.values())[:_MOST_ARCS]
        nodes = members | dict.fromkeys(int(ends[arc]) for arc in arcs for ends in (sketch.tails, sketch.heads))
        if not nodes or (frozenset(nodes), frozenset(arcs)) in self.drawn:
            return None
        return self._draw(list(nodes), arcs, PAGE_WIDTH // 2), f"Shown: {caption}."

    def _chosen(self, chapter: Chapter) -> tuple[dict[int, None], list[int]]:
        """The nodes of the set and the arcs on its border that have its changes and its largest terms."""
        sketch, members, arcs = self.sketch, dict[int, None](), list[int]()
        changed = [term for term in chapter.whole.bounds if sketch.part_of(term) in self.changes]
        terms = [
            term for some in (changed, chapter.whole.bounds) for term in nlargest(_MOST_CANDIDATES, some, counts_for)
        ]
        for kind, at in filter(None, dict.fromkeys(map(sketch.part_of, terms))):
            ends = [int(sketch.tails[at]), int(sketch.heads[at])] if kind == "arc" else [at]
            own = next((node for node in ends if node in self.fault_of), ends[0])
            if (own in members or len(members) < _MOST_MEMBERS) and len(arcs) < _MOST_ARCS:
                members[own] = None
                arcs += [at] if kind == "arc" else []
        return members, arcs

    def _lines(self, part: Part) -> list[tuple[str, str]]:
        changes = self.changes.get(part, [])
        lines = [(fact, "") for fact in self.sketch.facts(part, {change.bound for change in changes})]
        if len(changes) > _MOST_CHANGES:
            counts = Counter(map(bound_name, changes))
            return lines + [
                (f"{bound} changed in {counted(count, 'period')}", "changed") for bound, count in counts.items()
            ]
        for change in changes:
            when = f" in {shortened(change.period)}" if change.period else ""
            old, new = figure(change.old), figure(change.new)
            if old.lstrip("~") == new.lstrip("~"):
                old, new = stated(change.old), stated(change.new)
            lines.append((f"{bound_name(change)} {old} → {new}{when}", "changed"))
        return lines

    def _node_box(self, node: int) -> _Box:
        name = str(self.sketch.name(node))
        classes = _classes(node=True, changed=("node", node) in self.changes)
        return _Box(
            [(shortened(name), "name"), *self._lines(("node", node))], 8, classes, name, self.fault_of.get(node)
        )

    def _arc_box(self, arc: int) -> _Box:
        part: Part = "arc", arc
        classes = _classes(arc=True, changed=part in self.changes, border=part in self.border)
        return _Box(self._lines(part), 4, classes, self.sketch.title(arc))

    def _draw(self, nodes: list[int], arcs: list[int], room: int = PAGE_WIDTH) -> str:
        self.drawn.add((frozenset(nodes), frozenset(arcs)))
        local = {row: index for index, row in enumerate(nodes)}
        node_boxes, arc_boxes = list(map(self._node_box, nodes)), list(map(self._arc_box, arcs))
        for ends_of in (self.sketch.tails, self.sketch.heads):
            for node, count in Counter(local[ends_of[arc]] for arc in arcs).items():
                node_boxes[node].arcs = max(node_boxes[node].arcs, count)
        sizes = [(box.size[0] + 2 * _HALO, box.size[1] + 2 * _HALO) if box.fault else box.size for box in node_boxes]
        ends = [
            (local[self.sketch.tails[arc]], local[self.sketch.heads[arc]], box.size)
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


def _route(layout: Placement, route: list[Point], box: _Box) -> str:
    steps = [f"M{route[0][0]:.1f},{route[0][1]:.1f}"]
    for index in range(1, len(route)):
        x0, y0 = route[index - 1]
        x1, y1 = route[index]
        if index % 2:
            if (x0, y0) != (x1, y1):
                steps.append(f"L{x1:.1f},{y1:.1f}")
        else:
            x, y = (x0 + x1) / 2, (y0 + y1) / 2
            bends = f"{x:.1f},{y0:.1f} {x:.1f},{y1:.1f}" if layout.is_sideways else f"{x0:.1f},{y:.1f} {x1:.1f},{y:.1f}"
            steps.append(f"C{bends} {x1:.1f},{y1:.1f}")
    return f'<path class="{" ".join(box.classes)}" d="{"".join(steps)}"/>'


def _box(box: _Box, centre: Point) -> str:
    x, y = centre
    width, height = box.size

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
