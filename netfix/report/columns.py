"""Lays text out for a terminal. Users' text only ever goes in as `Text`, never as markup."""

import io
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from rich.cells import cell_len
from rich.console import Console, RenderableType
from rich.padding import Padding
from rich.segment import Segment, Segments
from rich.table import Table
from rich.text import Text

from netfix.report.screen import Screen

_GAP = 3


def render(parts: Sequence[RenderableType], screen: Screen) -> str:
    stream = io.StringIO()
    console = Console(
        file=stream,
        width=screen.width,
        height=25,
        force_terminal=screen.colour,
        force_jupyter=False,
        color_system="standard" if screen.colour else None,
    )
    for part in parts:
        console.print(part, crop=False)
    return "".join(f"{line.rstrip(' ')}\n" for line in stream.getvalue().split("\n")[:-1])


def columns(
    rows: list[list[str]], screen: Screen, indent: int, headers: Sequence[str] = (), numbers_from: int = 99
) -> RenderableType:
    """Aligned columns. Only the first may wrap; if the others leave it no room, each row becomes a few lines."""
    count = len(rows[0])
    widths = [max(cell_len(row[at]) for row in [*rows, *([headers] if headers else [])]) for at in range(count)]
    gap = _GAP if indent + sum(widths) + _GAP * (count - 1) <= screen.width else _GAP - 1
    room = screen.width - indent - sum(widths[1:]) - gap * (count - 1)
    if room < min(widths[0], 14):
        labels = [f"{headers[at].lower()} " if headers and at >= numbers_from else "" for at in range(count)]
        lines = Table.grid()
        lines.add_column(overflow="fold")
        for row in rows:
            lines.add_row(Text(row[0]))
            details = ", ".join(label + cell for label, cell in zip(labels[1:], row[1:], strict=True) if cell)
            lines.add_row(Padding(Text(details, overflow="fold"), (0, 0, 0, 2)))
        return Padding(lines, (0, 0, 0, indent))
    table = Table(box=None, padding=(0, gap, 0, 0), pad_edge=False, show_header=bool(headers), header_style="dim")
    for at, width in enumerate([min(widths[0], room), *widths[1:]]):
        table.add_column(
            headers[at] if headers else "",
            width=width,
            justify="right" if at >= numbers_from else "left",
            overflow="fold",
        )
    for row in rows:
        table.add_row(*map(Text, row))
    return Padding(table, (0, 0, 0, indent))


def hanging(label: str, text: str, width: int = 6, style: str = "") -> RenderableType:
    grid = Table.grid()
    grid.add_column(width=max(width, len(label) + 1), style="bold")
    grid.add_column(overflow="fold")
    grid.add_row(Text(label), Text(text, style))
    return grid


class Line(NamedTuple):
    """Words after a label, and a figure or a place at the right."""

    label: str
    indent: int
    words: str
    aside: str = ""
    style: str = ""


def with_asides(lines: Sequence[Line], screen: Screen) -> Iterator[RenderableType]:
    """The asides line up. One that would crowd out the words goes below them."""
    label_width = max(len(line.label) for line in lines) + 2
    aside_width = max((size for line in lines if (size := cell_len(line.aside)) <= screen.width // 3), default=0)
    longest = max(line.indent + cell_len(line.words) for line in lines)
    words_width = min(longest, screen.width - label_width - aside_width - 2)
    for line in lines:
        fits = cell_len(line.aside) <= aside_width
        grid = Table.grid()
        grid.add_column(width=label_width, style="bold")
        grid.add_column(width=words_width if line.aside and fits else screen.width - label_width, overflow="fold")
        words = Padding(Text(line.words, line.style, overflow="fold"), (0, 0, 0, line.indent))
        if line.aside and fits:
            grid.add_column(width=aside_width + 2, justify="right")
            grid.add_row(Text(line.label), words, Text(line.aside, "bold" if line.label else "dim"))
        else:
            grid.add_row(Text(line.label), words)
            if line.aside:
                grid.add_row("", Text(line.aside, "dim", justify="right", overflow="fold"))
        yield grid


def unbroken(text: str, indent: int) -> RenderableType:
    """Never wrapped, so that it can be copied."""
    return Segments([Segment(" " * indent + text), Segment.line()])
