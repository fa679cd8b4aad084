"""The report for a terminal: verdict, cause and cure."""

from collections.abc import Iterator, Sequence

from rich.text import Text

from netfix.base.exact import format_roughly, parse_number
from netfix.base.text import visible
from netfix.model.goal import as_typed
from netfix.model.model import Model
from netfix.model.network import Network
from netfix.model.results import Findings, SetDetails, Verdict
from netfix.report import changes, suspects, wording
from netfix.report.columns import ReportLine, hanging, laid_out, paragraph, render, table, width_of
from netfix.report.first_screen import SEE_ALL, first_screen
from netfix.report.fixed import notes_on_fixed
from netfix.report.names import name, with_quotes_whole
from netfix.report.screen import Screen
from netfix.report.story import Story
from netfix.report.tables import Summary

# A report leaves room for two prompts on a screen of 40 lines, but a long ending does not crowd out the reasons.
_SCREEN, _LEAST_ROOM = 38, 22
_MOST_SUSPECTS, _MOST_CHANGES, _MOST_SAVINGS, _FEW_SAVINGS = 6, 20, 5, 2
_LONGEST_IN_SUMMARY = 40
# The width of the labels before claims.
_CLAIMS = 12


def report(source: Network | Model | None, result: Findings, set_details: SetDetails | None, screen: Screen) -> str:
    story = Story(source, result, set_details, show_all=screen.show_all)
    opening = [*_verdict(result, screen), *_suspects(story, screen), *_lead(result, screen)]
    ending = list(_ending(story, screen))
    if story.count or story.free_changes:
        room = max(_SCREEN - len(opening) - 1 - len(ending), _LEAST_ROOM)
        opening += [Text(), *first_screen(story, screen, room)]
    return render(opening + ending, screen)


def _certainty(words: str) -> tuple[str, str]:
    shown = f" ({words})".replace("NOT PROVED", name("NOT PROVED")) if words else ""
    return shown, "bold yellow" if "NOT PROVED" in words else "green"


def _verdict(result: Findings, screen: Screen) -> Iterator[Text]:
    title = (f"{name(result.title)}: ", "bold")
    if wording.has_reasons(result):
        total, certainty = wording.total(result)
        verdict = (wording.verdict(result, with_shortfall=False), "bold red")
        yield from paragraph(screen, title, verdict, (f"; {total}", "bold"), _certainty(certainty))
        return
    verdict = (wording.verdict(result), "bold green" if result.status == "feasible" else "bold red")
    yield from paragraph(screen, title, verdict, _certainty(wording.shortfall_doubt(result)))


def _lead(result: Findings, screen: Screen) -> Iterator[Text]:
    """What comes before the conflicts where no repair is told."""
    if result.status == "unrepairable":
        lead = " With every bound at its limit:" if result.bottlenecks else ""
        yield from (Text(), *paragraph(screen, (wording.dead_end(result) + lead, "bold red")))
    elif result.status == "feasible" and (result.goal or result.shortfall):
        yield from paragraph(screen, (wording.all_holds(result), ""))


def _suspects(story: Story, screen: Screen) -> Iterator[Text]:
    if (found := suspects.to_tell(story.result)) is None:
        return
    yield Text()
    if not found:
        yield from paragraph(screen, (suspects.NONE_IS_ENOUGH, ""))
        return
    shown = found if len(found) == _MOST_SUSPECTS + 1 else found[screen.first(_MOST_SUSPECTS)]
    yield from paragraph(screen, (suspects.heading(found), "bold"))
    rows = hanging(suspects.rows(shown, story.namer), screen)
    has_room = len(rows) == len(shown)
    yield from rows if has_room else hanging(suspects.rows(shown, story.namer, explains=False), screen)
    if hidden := len(found) - len(shown):
        yield from _more(f"and {hidden:,} more", screen)
    if advice := suspects.advice(shown, story.namer, has_room):
        yield from laid_out([ReportLine("  ", advice, style="dim")], screen)
    if command := suspects.command(found, story.unlocker.in_python):
        lead, options = command
        fits = width_of(f"  {lead} {options}") <= screen.width
        yield from [Text(f"  {lead} {options}")] if fits else [Text(f"  {lead}"), Text(f"    {options}")]


def _ending(story: Story, screen: Screen) -> Iterator[Text]:
    """All that follows the reasons or bottlenecks, each part after a blank line."""
    result, parts = story.result, list[list[Text]]()
    if result.status == "repaired" and not story.by_reasons:
        parts.append(list(_cure(story, screen)))
    if behind := wording.behind(result):
        parts.append(paragraph(screen, (behind, "dim")))
    if result.savings:
        parts.append(list(_savings(story, _FEW_SAVINGS if story.count > _MOST_SAVINGS else _MOST_SAVINGS, screen)))
    if result.cost is not None:
        cost, certainty = wording.cost(result)
        parts.append(paragraph(screen, (cost, "bold"), _certainty(certainty)))
    if result.status == "repaired" and result.goal and result.goal.objective != "total":
        parts.append(laid_out(list(_claims(result.proved[2:], result.not_proved)), screen))
    else:
        # A report by reasons gives no shortfall, so it needs no caveat about one.
        doubts = [claim for claim in result.not_proved if not (story.by_reasons and "the shortfall" in claim)]
        parts.append(laid_out(list(_claims((), doubts)), screen))
    read = [ReportLine("Read  ", wording.what_was_read(result, story.namer, screen.show_all))] if result.read else []
    notes = [ReportLine("Note  ", with_quotes_whole(note)) for note in wording.notes(result, story.namer)]
    fixed = notes_on_fixed(story, None if screen.show_all else _MOST_CHANGES)
    notes += [ReportLine("Note  ", note) for note in fixed]
    parts.append(laid_out(read + notes, screen))
    for part in filter(None, parts):
        yield from (Text(), *part)


def _cure(story: Story, screen: Screen) -> Iterator[Text]:
    result = story.result
    heading, certainty = wording.cure(result)
    shown = story.lines_of(changes.ranked(result))[screen.first(_MOST_CHANGES)]
    yield from paragraph(screen, (heading, "bold"), _certainty(certainty))
    yield from table(*changes.table(result, shown, story.namer, story.numbers), screen)
    if hidden := len(result.changes) - sum(map(len, shown)):
        yield from _more(f"{wording.the_rest(hidden, 'change')}, none larger", screen)


def _savings(story: Story, most: int, screen: Screen) -> Iterator[Text]:
    result = story.result
    shown = story.savings(None if screen.show_all else most)
    yield from paragraph(screen, (wording.SAVINGS, "bold"))
    yield from table(*wording.savings_table(shown, story.namer), screen)
    if hidden := len(result.savings) - len(shown):
        yield from _more(wording.the_rest(hidden, "bound"), screen)
    hints = (f"  To unlock one: {option}" for option in story.unlocker.for_savings(shown))
    if hint := next((hint for hint in hints if width_of(hint) <= screen.width), None):
        yield Text(hint)


def _more(words: str, screen: Screen) -> list[Text]:
    return laid_out([ReportLine("  ", f"{words}; {SEE_ALL}", style="dim")], screen)


def _claims(proved: Sequence[str], not_proved: Sequence[str]) -> Iterator[ReportLine]:
    for label, claims in (("Proved", proved), ("Not proved", not_proved)):
        yield from (ReportLine(("" if number else label).ljust(_CLAIMS), claim) for number, claim in enumerate(claims))


def verdict_report(verdict: Verdict, title: str, screen: Screen) -> str:
    """The outcome of `verify`, with what the saved result chose, since that can change what it says about the file."""
    heading = (f"{visible(title)}: ", "bold")
    goal = {"max_change": verdict.max_change, **verdict.what_if} if verdict.max_change else verdict.what_if
    goal = {**goal, "tolerance": verdict.tolerance} if verdict.tolerance else goal
    chosen = (("Read with", verdict.reading), ("Solved with", goal))
    read_with = [ReportLine(label.ljust(_CLAIMS), visible(as_typed(options))) for label, options in chosen if options]
    if not verdict:
        wrong = paragraph(screen, heading, ("the result is wrong", "bold red"))
        return render(wrong + laid_out([ReportLine("Failed  ", f"{verdict.failed}: {verdict.reason}")], screen), screen)
    holds = paragraph(screen, heading, ("the result holds", "bold green"))
    return render(holds + laid_out([*read_with, *_claims(verdict.proved, verdict.not_proved)], screen), screen)


def summary_report(summaries: Sequence[Summary], totals: str, screen: Screen) -> str:
    count = 6 if any(summary.penalty for summary in summaries) else 4
    rows = [
        [_shortened(visible(cell)) if at > 1 else visible(cell) for at, cell in enumerate(summary[:count])]
        for summary in summaries
    ]
    headers = [name.capitalize() for name in Summary._fields[:count]]
    return render([*table(headers, rows, screen, 0), Text(), *paragraph(screen, (totals, "bold"))], screen)


def _shortened(number: str) -> str:
    return format_roughly(parse_number(number, len(number))) if len(number) > _LONGEST_IN_SUMMARY else number
