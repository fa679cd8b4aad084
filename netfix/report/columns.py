"""Lays text out for a terminal. Users' text only ever goes in as `Text`, never as markup, and no name is broken."""

import io
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from rich.cells import cell_len
from rich.text import Text

from netfix.report.names import CLOSE, OPEN, unmarked
from netfix.report.screen import Screen

_GAP, _LEAST_REMARK = 3, 24
# A word, with the spaces before it. A marked name counts as one word, and an arrow stays with the name before it.
_WORD = re.compile(f"( *)((?:{OPEN}[^{CLOSE}]*{CLOSE}|[^ ])+(?: ->(?= ))?)")


class ReportLine(NamedTuple):
    """Words that hang from a label, and a figure or a place at the right."""

    label: str
    words: str
    aside: str = ""
    style: str = ""
    label_style: str = "bold"
    # Never wrapped, so that it can be copied.
    is_verbatim: bool = False


def width_of(text: str) -> int:
    return len(text) if text.isascii() else cell_len(unmarked(text))


def padded(text: str, width: int) -> str:
    return text + " " * (width - width_of(text))


def render(rows: Iterable[Text], screen: Screen) -> str:
    if not screen.colour:
        return "".join(f"{row.plain.rstrip(' ')}\n" for row in rows)
    from rich.console import Console

    stream = io.StringIO()
    console = Console(file=stream, force_terminal=True, force_jupyter=False, color_system="standard")
    for row in rows:
        row.rstrip()
        console.print(row, soft_wrap=True)
    return stream.getvalue()


def wrapped(text: str, width: int, first_width: int | None = None) -> list[str]:
    """The text in lines. Only a name that no line could hold is broken, and then only at its spaces."""
    lines, room = [""], width if first_width is None else first_width
    for spaces, word in _words(text, width):
        if width_of(lines[-1] + spaces + word) <= room or not (lines[-1] or room < width):
            lines[-1] += spaces + word
        else:
            lines.append(word)
            room = width
    return lines


def _words(text: str, width: int) -> Iterator[tuple[str, str]]:
    for spaces, marked in _WORD.findall(text):
        word = unmarked(marked)
        if width_of(word) <= width:
            yield spaces, word
        else:
            yield from re.findall("( *)([^ ]+)", spaces + word)


def paragraph(screen: Screen, *pieces: tuple[str, str]) -> list[Text]:
    """Pieces of text, each with its style, wrapped as one."""
    text = Text.assemble(*((unmarked(words), style) for words, style in pieces))
    start = 0
    rows = []
    for line in wrapped("".join(words for words, _ in pieces), screen.width):
        start = text.plain.index(line, start)
        rows.append(text[start : start + len(line)])
        start += len(line)
    return rows


def laid_out(lines: Sequence[ReportLine], screen: Screen) -> list[Text]:
    """The asides line up at the right. One that would crowd out the words goes below them."""
    lengths = (width_of(line.label + line.words) + _GAP + width_of(line.aside) for line in lines if line.aside)
    edge = min(max(lengths, default=0), screen.width)
    return [row for line in lines for row in _rows(line, edge, screen.width)]


def _rows(line: ReportLine, edge: int, width: int) -> list[Text]:
    if line.is_verbatim:
        return [Text(line.label + line.words)]
    indent, aside = width_of(line.label), width_of(line.aside)
    room = max(width - indent, 1)
    parts, beside = wrapped(line.words, room, room - aside - 2 if aside else None), 0
    # A verb does not stay behind alone.
    is_stranded = len(parts) > 1 and width_of(parts[0]) <= len("raise")
    if aside and (is_stranded or aside > width // 2):
        parts = wrapped(line.words, room)
        if width_of(parts[-1]) + 2 + aside > room:
            parts.append("")
        beside = len(parts) - 1
    rows = [Text.assemble((line.label, line.label_style), (parts[0], line.style))]
    # A long name gives up its indent before it runs over the edge.
    rows += (Text.assemble(" " * min(indent, width - width_of(part)), (part, line.style)) for part in parts[1:])
    if aside:
        rows[beside].append(" " * max(edge - rows[beside].cell_len - aside, 1))
        rows[beside].append(line.aside, "bold" if line.label[:1].strip() else "dim")
    return rows


def hanging(rows: Sequence[tuple[str, str, str]], screen: Screen) -> list[Text]:
    """Two aligned columns and a remark that wraps beside them. After long names, the rest goes below."""
    first, second = (max(width_of(row[at]) for row in rows) for at in (0, 1))
    longest = max(width_of(row[2]) for row in rows)
    room = screen.width - 2 - first - second - 2 * _GAP
    gap = " " * (_GAP if longest <= room else _GAP - 1)
    lines = []
    for subject, count, remark in rows:
        if room + 2 >= min(longest, _LEAST_REMARK):
            label = unmarked(f"  {padded(subject, first)}{gap}{padded(count, second)}{gap}")
            lines.append(ReportLine(label, remark, label_style=""))
        else:
            lines += [ReportLine("  ", subject), ReportLine("      ", f"{count}, {remark}" if remark else count)]
    return laid_out(lines, screen)


def table(
    headers: Sequence[str], rows: list[list[str]], screen: Screen, indent: int = 2, numbers_from: int = 2
) -> list[Text]:
    """Aligned columns. A first cell that is too long for its column takes a line of its own."""
    widths = [max(width_of(row[at]) for row in [headers, *rows]) for at in range(len(headers))]
    gap = _GAP if indent + sum(widths) + _GAP * (len(widths) - 1) <= screen.width else _GAP - 1
    room, margin = screen.width - indent - sum(widths[1:]) - gap * (len(widths) - 1), " " * indent
    if room < min(widths[0], width_of(headers[0])):
        return _listed(headers, rows, screen, margin, numbers_from)
    widths[0], lines = min(widths[0], room), []
    for row, style in [(headers, "dim"), *((row, "") for row in rows)]:
        cells = list(map(unmarked, row))
        if width_of(cells[0]) > room:
            lines += laid_out([ReportLine(margin, row[0])], screen)
            cells[0] = ""
        aligned = (
            padded(cell, width) if at < numbers_from else " " * (width - width_of(cell)) + cell
            for at, (cell, width) in enumerate(zip(cells, widths, strict=True))
        )
        lines.append(Text(margin + (" " * gap).join(aligned), style))
    return lines


def _listed(
    headers: Sequence[str], rows: list[list[str]], screen: Screen, margin: str, numbers_from: int
) -> list[Text]:
    """A table too wide for the screen, with a few lines for each row."""
    labels = [f"{header.lower()} " if at >= numbers_from else "" for at, header in enumerate(headers)]
    lines = []
    for row in rows:
        details = (f"{OPEN}{label}{cell}{CLOSE}" for label, cell in zip(labels[1:], row[1:], strict=True) if cell)
        lines += [ReportLine(margin, row[0]), ReportLine(f"{margin}  ", ", ".join(details))]
    return laid_out(lines, screen)
