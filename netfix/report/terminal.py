"""The report for a terminal: verdict, cause and cure. Users' text only ever goes in as `Text`, never as markup."""

import io
from collections.abc import Iterator, Sequence

from rich.cells import cell_len
from rich.console import Console, RenderableType
from rich.padding import Padding
from rich.table import Table
from rich.text import Text

from netfix.base.exact import format_number, size_of
from netfix.base.text import visible
from netfix.model.results import Bottleneck, Findings, Verdict
from netfix.report import wording
from netfix.report.screen import Screen
from netfix.report.tables import Summary

_GAP = 3
_MOST_BOTTLENECKS, _MOST_TERMS, _MOST_CHANGES, _MOST_SAVINGS = 8, 4, 20, 5
_SEE_ALL = "--all or --json shows everything"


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
        console.print(part)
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


def _hanging(label: str, text: str, width: int = 6, style: str = "") -> RenderableType:
    grid = Table.grid()
    grid.add_column(width=max(width, len(label) + 1), style="bold")
    grid.add_column(overflow="fold")
    grid.add_row(Text(label), Text(text, style))
    return grid


def report(result: Findings, screen: Screen) -> str:
    colour = "bold red" if result.shortfall else "bold green"
    parts: list[RenderableType] = [
        Text.assemble((f"{visible(result.title)}: ", "bold"), (wording.verdict(result), colour))
    ]
    if result.status == "unrepairable":
        parts += ["", Text("No permitted repair exists. With every bound at its limit:", "bold red")]
    parts += _causes(result, screen)
    if result.status == "repaired":
        parts += _cure(result, screen)
        parts += _savings(result, screen)
    elif result.goal and result.status == "feasible":
        parts.append(Text("Every bound can hold, so nothing needs to change."))
    if result.cost is not None:
        parts += [
            "",
            Text.assemble(
                (f"Running cost: {format_number(result.cost)}", "bold"), "" if result.not_proved else " (proved least)"
            ),
        ]
    remarks = [("Note", note) for note in result.notes]
    if result.status == "repaired" and result.goal and result.goal.objective != "total":
        parts += ["", *_proof(result.proved[2:], result.not_proved)]
    if remarks:
        parts += ["", *(_hanging(label, text) for label, text in remarks)]
    return render(parts, screen)


def _causes(result: Findings, screen: Screen) -> Iterator[RenderableType]:
    shown = result.bottlenecks[screen.first(_MOST_BOTTLENECKS)]
    for number, fault in enumerate(shown, 1):
        several = len(result.bottlenecks) > 1
        yield ""
        gap = f" (gap {format_number(fault.gap)})" if several else ""
        yield _hanging(f"#{number}" if several else "Why", wording.cause(fault) + gap)
        yield columns(_term_rows(fault, screen), screen, indent=8)
        if result.status == "unrepairable":
            yield _hanging("", wording.what_to_unlock(fault), style="yellow")
    if hidden := len(result.bottlenecks) - len(shown):
        yield ""
        yield Text(f"{wording.the_rest(hidden, 'bottleneck')} with smaller gaps; {_SEE_ALL}", "dim")


def _term_rows(fault: Bottleneck, screen: Screen) -> list[list[str]]:
    rows = []
    for side in ("needs", "allows"):
        terms = wording.ranked_terms(fault, side)
        shown = terms if len(terms) == _MOST_TERMS + 1 else terms[screen.first(_MOST_TERMS)]
        rows += [[wording.where(term), wording.bound_text(term), wording.place(term)] for term in shown]
        if rest := terms[len(shown) :]:
            rows.append(
                [
                    f"and {len(rest):,} more",
                    f"{format_number(sum(size_of(term.value) for term in rest))} in all",
                    "see --all",
                ]
            )
    return rows


def _cure(result: Findings, screen: Screen) -> Iterator[RenderableType]:
    heading, certainty = wording.cure(result)
    shown = wording.ranked_changes(result)[screen.first(_MOST_CHANGES)]
    headers, rows = wording.change_table(result, shown)
    yield ""
    yield Text.assemble((heading, "bold"), (f" ({certainty})", "green" if result.search_finished else "bold yellow"))
    yield columns(rows, screen, 2, headers, numbers_from=2)
    if hidden := len(result.changes) - len(shown):
        yield Text(f"  {wording.the_rest(hidden, 'change')}, none larger; {_SEE_ALL}", "dim")


def _savings(result: Findings, screen: Screen) -> Iterator[RenderableType]:
    if not result.savings:
        return
    shown = result.savings[screen.first(_MOST_SAVINGS)]
    yield ""
    yield Text("Locks and limits that hold the penalty up", "bold")
    rows = [[wording.where(saving), wording.bound_text(saving), format_number(saving.saves)] for saving in shown]
    yield columns(rows, screen, 2, ["Where", "Bound", "A unit saves at most"], numbers_from=2)
    if hidden := len(result.savings) - len(shown):
        yield Text(f"  {wording.the_rest(hidden, 'bound')}; {_SEE_ALL}", "dim")


def _proof(proved: Sequence[str], not_proved: Sequence[str]) -> Iterator[RenderableType]:
    for label, claims in (("Proved", proved), ("Not proved", not_proved)):
        for number, claim in enumerate(claims):
            yield _hanging("" if number else label, claim, width=12)


def verdict_report(verdict: Verdict, title: str, reading: str, screen: Screen) -> str:
    """What a saved result chose is shown, because it can change what the result says about the file."""
    heading = (f"{visible(title)}: ", "bold")
    read_with = [_hanging("Read with", visible(reading), width=12)] if reading else []
    if verdict.max_change:
        read_with.append(_hanging("Solved with", f"--max-change {verdict.max_change}", width=12))
    if not verdict:
        wrong = Text.assemble(heading, ("the result is wrong", "bold red"))
        return render([wrong, _hanging("Failed", f"{verdict.failed}: {verdict.reason}", 8)], screen)
    holds = Text.assemble(heading, ("the result holds", "bold green"))
    return render([holds, *read_with, *_proof(verdict.proved, verdict.not_proved)], screen)


def summary_report(summaries: Sequence[Summary], totals: str, screen: Screen) -> str:
    count = 6 if any(summary.penalty for summary in summaries) else 4
    rows = [[visible(cell) for cell in summary[:count]] for summary in summaries]
    headers = [name.capitalize() for name in Summary._fields[:count]]
    return render([columns(rows, screen, 0, headers, numbers_from=2), "", Text(totals, "bold")], screen)
