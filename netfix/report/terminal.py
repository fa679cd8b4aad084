"""The report for a terminal: verdict, cause and cure."""

from collections.abc import Iterator, Sequence

from rich.console import RenderableType
from rich.text import Text

from netfix.base.exact import format_number, format_roughly, parse_number
from netfix.base.text import visible
from netfix.model.goal import as_typed
from netfix.model.results import Bottleneck, Change, CloseUps, Findings, Verdict
from netfix.model.table import FIXED
from netfix.report import wording
from netfix.report.columns import Line, columns, hanging, render, unbroken, with_asides
from netfix.report.screen import Screen
from netfix.report.story import Chapter, Story
from netfix.report.tables import Summary

# The verdict and the reasons leave room for a prompt on a screen of 40 lines.
_FIRST_SCREEN, _MOST_REASONS, _MOST_ANSWERS = 37, 8, 3
_MOST_BOTTLENECKS, _MOST_TERMS, _MOST_CHANGES, _MOST_SAVINGS = 8, 4, 20, 5
_LONGEST_IN_SUMMARY = 40
_SEE_ALL = "--all or --json shows everything"


def report(result: Findings, close_ups: CloseUps | None, screen: Screen) -> str:
    title = (f"{visible(result.title)}: ", "bold")
    parts: list[RenderableType]
    if wording.has_reasons(result):
        verdict = (f"infeasible{wording.left_out(result)}", "bold red")
        heading = Text.assemble(title, verdict, (f"; {wording.total(result)}", "bold"), (" (proved)", "green"))
        parts = _first_screen(heading, Story(result, close_ups), screen)
    else:
        parts = [Text.assemble(title, (wording.verdict(result), "bold red" if result.shortfall else "bold green"))]
        if result.status == "repaired" and result.has_gains:
            parts[0] = Text.assemble(
                title, (wording.verdict(result), "bold red"), (f"; {wording.total(result)}", "bold")
            )
        if result.status == "unrepairable":
            parts += ["", Text("No permitted repair exists. With every bound at its limit:", "bold red")]
        parts += _causes(result, close_ups, screen)
        if result.status == "repaired":
            parts += _cure(result, screen)
        elif result.goal and result.status == "feasible":
            parts.append(Text("Every bound can hold, so nothing needs to change."))
        if behind := wording.behind(result):
            parts += ["", Text(behind, "dim")]
    parts += _savings(result, screen)
    if result.cost is not None:
        parts += [
            "",
            Text.assemble(
                (f"Running cost: {wording.amount(result.cost, result)}", "bold"),
                "" if result.not_proved else " (proved least)",
            ),
        ]
    remarks = [("Note", note) for note in result.notes]
    if result.status == "repaired" and result.goal and result.goal.objective != "total":
        parts += ["", *_proof(result.proved[2:], result.not_proved)]
    if remarks:
        parts += ["", *(hanging(label, text) for label, text in remarks)]
    return render(parts, screen)


def _first_screen(heading: Text, story: Story, screen: Screen) -> list[RenderableType]:
    """As many of the dearest reasons as fit."""
    for most in [None] if screen.show_all else range(_MOST_REASONS, 0, -1):
        parts = [heading, "", *with_asides(list(_story_lines(story, story.chapters(most), screen)), screen)]
        if most is None or render(parts, screen).count("\n") <= _FIRST_SCREEN:
            break
    return parts


def _story_lines(story: Story, chapters: list[Chapter], screen: Screen) -> Iterator[Line]:
    def answers(changes: list[Change]) -> Iterator[Line]:
        shown = changes if len(changes) == _MOST_ANSWERS + 1 else changes[screen.first(_MOST_ANSWERS)]
        yield from (Line("", 2, wording.instruction(change), wording.place(change), "cyan") for change in shown)
        if hidden := len(changes) - len(shown):
            yield Line("", 2, f"{wording.the_rest(hidden, 'change')}; {_SEE_ALL}", style="dim")

    for chapter in chapters:
        yield Line(str(chapter.number), 0, chapter.sentence, chapter.arithmetic)
        if chapter.pointer:
            yield Line("", 2, chapter.pointer, style="yellow")
        yield from answers(chapter.changes)
    if free := story.free_changes():
        yield Line("", 0, "at no penalty", "0")
        yield from answers(free)
    yield from (Line("", 0, words, format_number(amount), "dim") for words, amount in story.remainder(chapters))
    if len(chapters) < len(story.shares):
        yield Line("", 0, _SEE_ALL, style="dim")


def _causes(result: Findings, close_ups: CloseUps | None, screen: Screen) -> Iterator[RenderableType]:
    changed = wording.changed_bounds(result)
    shown = result.bottlenecks[screen.first(_MOST_BOTTLENECKS)]
    for number, fault in enumerate(shown, 1):
        several = len(result.bottlenecks) > 1
        yield ""
        gap = f" (gap {wording.amount(fault.gap, fault)})" if several else ""
        yield hanging(f"#{number}" if several else "Why", wording.cause(fault, result.periods) + gap)
        # At the limits the bounds are other ones than the close-ups know.
        if (
            result.status != "unrepairable"
            and number <= _MOST_BOTTLENECKS
            and (pointer := wording.pointer(fault, result.periods, close_ups))
        ):
            yield hanging("", pointer, style="yellow")
        yield columns(_term_rows(fault, changed, screen), screen, indent=8)
        if result.status == "unrepairable":
            ways, options = wording.what_to_unlock(fault)
            yield hanging("", ways + (" For example:" if options else ""), style="yellow")
            yield from (unbroken(option, 8) for option in options)
    if hidden := len(result.bottlenecks) - len(shown):
        yield ""
        yield Text(f"{wording.the_rest(hidden, 'bottleneck')} with smaller gaps; {_SEE_ALL}", "dim")


def _term_rows(fault: Bottleneck, changed: set[tuple[object, ...]], screen: Screen) -> list[list[str]]:
    rows = []
    for side in ("needs", "allows"):
        terms = wording.ranked_terms(fault, side, changed)
        shown = terms if len(terms) == _MOST_TERMS + 1 else terms[screen.first(_MOST_TERMS)]
        rows += [[wording.where(term), wording.bound_text(term), wording.place(term)] for term in shown]
        if rest := terms[len(shown) :]:
            rows.append(
                [
                    f"and {len(rest):,} more",
                    f"{wording.amount(sum(map(wording.counts_for, rest)), fault)} in all",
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
    for saving in (saving for saving in shown if saving.held_by == FIXED and saving.bound != "stock_start"):
        if len(hint := f"To unlock one: {wording.price_option(saving)}") + 2 <= screen.width:
            yield unbroken(hint, 2)
            break


def _proof(proved: Sequence[str], not_proved: Sequence[str]) -> Iterator[RenderableType]:
    for label, claims in (("Proved", proved), ("Not proved", not_proved)):
        for number, claim in enumerate(claims):
            yield hanging("" if number else label, claim, width=12)


def verdict_report(verdict: Verdict, title: str, screen: Screen) -> str:
    """What a saved result chose is shown, because it can change what the result says about the file."""
    heading = (f"{visible(title)}: ", "bold")
    goal = {"max_change": verdict.max_change, **verdict.what_if} if verdict.max_change else verdict.what_if
    chosen = (("Read with", verdict.reading), ("Solved with", goal))
    read_with = [hanging(label, visible(as_typed(options)), width=12) for label, options in chosen if options]
    if not verdict:
        wrong = Text.assemble(heading, ("the result is wrong", "bold red"))
        return render([wrong, hanging("Failed", f"{verdict.failed}: {verdict.reason}", 8)], screen)
    holds = Text.assemble(heading, ("the result holds", "bold green"))
    return render([holds, *read_with, *_proof(verdict.proved, verdict.not_proved)], screen)


def summary_report(summaries: Sequence[Summary], totals: str, screen: Screen) -> str:
    count = 6 if any(summary.penalty for summary in summaries) else 4
    rows = [
        [_shortened(visible(cell)) if at > 1 else visible(cell) for at, cell in enumerate(summary[:count])]
        for summary in summaries
    ]
    headers = [name.capitalize() for name in Summary._fields[:count]]
    return render([columns(rows, screen, 0, headers, numbers_from=2), "", Text(totals, "bold")], screen)


def _shortened(number: str) -> str:
    return format_roughly(parse_number(number, len(number))) if len(number) > _LONGEST_IN_SUMMARY else number
