"""Fits the mistakes, and as many of their terms as there is room for, on one screen."""

from collections.abc import Iterator, Mapping

from rich.text import Text

from netfix.report import wording
from netfix.report.changes import Instructions
from netfix.report.columns import ReportLine, laid_out, padded, width_of
from netfix.report.names import crowd_out, model_name, unbroken, without_file
from netfix.report.screen import Screen
from netfix.report.story import Chapter, Story

SEE_ALL = "--all or --json shows everything"
_MOST_CHAPTERS, _MOST_TERMS, _MOST_CHANGES = 8, 4, 3
# So many of the largest show a term on each side before a further one is told at all.
_WITH_TERMS = 3


def first_screen(story: Story, screen: Screen, room: int) -> list[Text]:
    """The story in `room` rows, if its largest chapter allows."""
    if screen.show_all:
        chapters = story.chapters(None)
        return _rows(story, chapters, dict.fromkeys((chapter.number for chapter in chapters), None), screen)
    for most in range(min(story.count, _MOST_CHAPTERS) or 1, 0, -1):
        chapters = story.chapters(most)
        by_size = [chapter.number for chapter in sorted(chapters, key=lambda chapter: -chapter.size)]
        terms = {number: 1 if rank < _WITH_TERMS else 0 for rank, number in enumerate(by_size)}
        if len(rows := _rows(story, chapters, terms, screen)) <= room:
            break
    for count in range(1, _MOST_TERMS + 1):
        for number in by_size:
            if terms[number] != count - 1:
                continue
            if len(longer := _rows(story, chapters, terms | {number: count}, screen)) <= max(room, len(rows)):
                terms[number], rows = count, longer
    return rows


def _rows(story: Story, chapters: list[Chapter], terms: Mapping[int, int | None], screen: Screen) -> list[Text]:
    """`terms` has how many to show on each side of each chapter."""
    lines = list(_lines(story, chapters, terms, screen))
    places = [line.aside for line in lines if _has_place(line)]
    choices = [lines]
    if crowd_out(places):
        for lead in ("line ", ":"):
            choices.append([line._replace(aside=without_file(line.aside, lead)) for line in lines])
    return min((laid_out(each, screen) for choice in choices for each in (_flush_left(choice), choice)), key=len)


def _has_place(line: ReportLine) -> bool:
    """Whether the aside is a place, with or without its file."""
    return line.label.startswith(" ") and (":" in line.aside or "!" in line.aside or line.aside.startswith("line "))


def _flush_left(lines: list[ReportLine]) -> list[ReportLine]:
    """Pads the places to one width, so that they start in one column."""
    widest = max((width_of(line.aside) for line in lines if _has_place(line)), default=0)
    return [line._replace(aside=padded(line.aside, widest)) if _has_place(line) else line for line in lines]


def _lines(
    story: Story, chapters: list[Chapter], terms: Mapping[int, int | None], screen: Screen
) -> Iterator[ReportLine]:
    width = len(str(chapters[-1].number if chapters else 0)) + 2
    margin = " " * (width if story.by_reasons else max(width + 1, 6))
    inner = f"{margin}  "
    for chapter in chapters:
        label = str(chapter.number) if story.by_reasons else f"#{chapter.number}" if story.count > 1 else "Why"
        if not story.by_reasons and chapter is not chapters[0]:
            yield ReportLine("", "")
        yield ReportLine(label.ljust(len(margin)), chapter.heading or chapter.sentence, chapter.figure)
        if chapter.heading:
            yield ReportLine(margin, chapter.sentence)
        yield from (ReportLine(inner, remark, style="yellow") for remark in chapter.remarks)
        yield from _terms(chapter, terms[chapter.number], inner if story.by_reasons else margin, screen)
        yield from _changes(chapter.instructions, inner, screen)
        if chapter.way_out:
            ways, options = chapter.way_out
            yield ReportLine(margin, ways + (" For example:" if options else ""), style="yellow")
            yield from (ReportLine(inner, option, is_verbatim=True) for option in options)
    if story.free_changes:
        yield ReportLine(margin, "at no penalty", "0")
        yield from _changes(story.free_changes, inner, screen)
    ending = [ReportLine(margin, words, figure, "dim") for words, figure in story.ending(chapters)]
    if not story.by_reasons and ending:
        yield from (ReportLine("", ""), ReportLine("", f"{ending[0].words}; {SEE_ALL}", style="dim"))
        return
    yield from ending
    if len(chapters) < story.count:
        yield ReportLine(margin, SEE_ALL, style="dim")


def _terms(chapter: Chapter, count: int | None, margin: str, screen: Screen) -> Iterator[ReportLine]:
    rows = []
    for side in chapter.sides:
        own, rest = side.first(count)
        if rest and count and (count > 1 or model_name(side.groups[0][0])):
            own.append(rest)
        # With no row to spare, the count of the rest goes on the last one, if it fits there.
        elif rest and own and width_of(f"{margin}allows {'  '.join(own[-1])}, {rest.where}") <= screen.width:
            own[-1] = own[-1]._replace(bound=f"{own[-1].bound}, {rest.where}")
        rows += [(f"{margin}{'' if at else side.label:<7}", *row) for at, row in enumerate(own)]
    widest = max((width_of(subject) for _, subject, bound, _ in rows if bound), default=0)
    is_aligned = all(widest + width_of(label + bound + at) + 4 <= screen.width for label, _, bound, at in rows)
    for label, subject, bound, at in rows:
        lead = padded(subject, widest) if is_aligned else subject
        yield ReportLine(
            label,
            f"{lead}  {unbroken(bound)}" if subject and bound else subject or unbroken(bound),
            at,
            label_style="dim",
        )
    if chapter.through:
        yield ReportLine(f"{margin}through ", chapter.through, label_style="dim")


def _changes(instructions: Instructions, margin: str, screen: Screen) -> Iterator[ReportLine]:
    told, hidden = instructions.first(None if screen.show_all else _MOST_CHANGES)
    yield from (ReportLine(margin, words, place, "cyan") for words, place in told)
    if hidden:
        yield ReportLine(margin, f"{wording.the_rest(hidden, 'change')}; {SEE_ALL}", style="dim")
