"""One self-contained HTML page: no script, and nothing to fetch."""

from collections.abc import Iterator
from html import escape
from importlib.resources import files

from netfix import __version__
from netfix.base.text import counted, visible
from netfix.model.model import Model
from netfix.model.network import Network
from netfix.model.results import Findings, SetDetails
from netfix.report import changes, suspects, wording
from netfix.report.amounts import amount
from netfix.report.fixed import notes_on_fixed
from netfix.report.names import crowd_out, name, place, unbroken, without_file
from netfix.report.page import markup
from netfix.report.page.bars import stacked_bars
from netfix.report.page.gaps import gap_charts
from netfix.report.page.markup import paragraph, text
from netfix.report.page.picture import Painter
from netfix.report.page.sketches import sketch_of
from netfix.report.page.timeline import Timeline
from netfix.report.story import Chapter, Story

_MOST_CHAPTERS, _MOST_TIMELINES, _MOST_TERMS, _MOST_SAVINGS = 25, 10, 5, 10
# Of the changes, so many are in view and so many are on the page.
_OPEN_ROWS, _MOST_ROWS = 12, 500
_TIPS = "".join(
    f'<marker id="{tip}" viewBox="0 0 10 10" refX="9" refY="5" markerWidth="{size}" markerHeight="{size}" '
    f'markerUnits="userSpaceOnUse" orient="auto"><path d="M0,0L10,5L0,10z" fill="{colour}"/></marker>'
    for tip, size, colour in (("tip", 9, "#8793a3"), ("tip-border", 10, "#b3261e"), ("tip-changed", 13, "#0b57d0"))
)
_DEFINITIONS = (
    f'<svg width="0" height="0" style="position:absolute" aria-hidden="true"><defs>{_TIPS}'
    '<pattern id="hatch" width="6" height="6" patternUnits="userSpaceOnUse" patternTransform="rotate(45)">'
    '<rect width="6" height="6" fill="#fbe4e2"/><rect width="2" height="6" fill="#e08c86"/></pattern></defs></svg>'
)
_LEGEND = (
    ('<rect class="halo" x="1" y="1" width="34" height="14" rx="5"/>', "in a violated set"),
    ('<path class="arc border" d="M0,8H34"/>', "arc on its border"),
    ('<path class="arc changed" d="M0,8H34"/>', "changed bound, old → new"),
)


def page(source: Network | Model, result: Findings, set_details: SetDetails | None) -> str:
    return (
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">\n"
        f"<title>{escape(visible(result.title))}</title>\n{_style()}\n</head>\n"
        f'<body class="netfix">\n{_content(source, result, set_details)}\n</body>\n</html>\n'
    )


def fragment(source: Network | Model, result: Findings, set_details: SetDetails | None) -> str:
    """The page for a notebook, whose own styles and formulas must stay apart from ours."""
    classes = "netfix tex2jax_ignore mathjax_ignore"
    return f'{_style()}\n<div class="{classes}">\n{_content(source, result, set_details, in_notebook=True)}\n</div>'


def _style() -> str:
    return f"<style>\n{files(__package__).joinpath('page.css').read_text(encoding='utf-8')}</style>"


def _content(
    source: Network | Model, result: Findings, set_details: SetDetails | None, in_notebook: bool = False
) -> str:
    story = Story(source, result, set_details, sign="×", in_notebook=in_notebook)
    chapters = story.chapters(_MOST_CHAPTERS)
    pictures = _Pictures(source, story, chapters)
    if result.is_model:
        # What to look at matters more here than the repair, which may well enlarge an innocent limit.
        body = [*_suspects(story), *pictures.overview(), *_chapters(story, chapters, pictures), *_cure(story)]
    else:
        body = [*_cure(story), *pictures.overview(), *_chapters(story, chapters, pictures)]
    title = f"<h1>{escape(visible(result.title))}</h1>"
    parts = [title, _verdict(result), *body, *_savings(story), *_small_print(source, story), _DEFINITIONS]
    return "\n".join(filter(None, parts))


class _Pictures:
    """Chooses the drawings for the whole input and for each chapter, and shows none twice."""

    def __init__(self, source: Network | Model, story: Story, chapters: list[Chapter]) -> None:
        result, self.namer = story.result, story.namer
        self.result, self.chapters, self.shown = result, chapters, set[str]()
        self.painter = Painter(sketch, result) if (sketch := sketch_of(source, result)) else None
        self.timeline = Timeline(source, result, self.namer) if isinstance(source, Network) and source.periods else None
        self.largest = {each.number for each in sorted(chapters, key=lambda each: -each.size)[:_MOST_TIMELINES]}

    def overview(self) -> Iterator[str]:
        # Over periods the sets differ by their periods, which a picture of the network cannot show.
        told = [] if self.timeline else self.chapters
        if self.painter and (picture := self.painter.whole(told)):
            yield markup.figure(picture) + self._legend()
        if self.timeline and not self.chapters:
            yield self._charts(self.timeline.of_plan())

    def of(self, chapter: Chapter) -> str:
        charts: list[str] = []
        if chapter.number in self.largest and (self.timeline or self.result.is_model):
            charts += gap_charts(chapter, self.namer)
            charts += self.timeline.of_chapter(chapter) if self.timeline else []
        return self._charts(charts) + ("" if self.timeline else self._worst(chapter))

    def _worst(self, chapter: Chapter) -> str:
        if not chapter.whole.bounds or not (self.painter or chapter.whole.needs):
            return ""
        if not self.painter:
            return "".join(self._new([stacked_bars(chapter, self.namer)]))
        if not (close_up := self.painter.around(chapter)):
            return ""
        return markup.figure(close_up[0], close_up[1] + self._legend())

    def _charts(self, charts: list[str]) -> str:
        return f'<div class="charts">{"".join(self._new(charts))}</div>' if charts else ""

    def _new(self, pictures: list[str]) -> list[str]:
        fresh = [picture for picture in pictures if picture not in self.shown]
        self.shown.update(fresh)
        return fresh

    def _legend(self) -> str:
        has_sets = bool(self.chapters) and not self.timeline
        keys = [*(_LEGEND[:2] if has_sets else ()), *(_LEGEND[2:] if self.result.changes else ())]
        items = "".join(f'<span><svg width="36" height="16">{shape}</svg>{words}</span>' for shape, words in keys)
        return "".join(self._new([f'<p class="legend soft">{items}</p>'] if keys else []))


def _verdict(result: Findings) -> str:
    verdict, sentences = wording.verdict(result), []
    if doubt := wording.shortfall_doubt(result):
        sentences.append(f"{doubt}.")
    if result.status == "repaired":
        count, penalty = counted(len(result.changes), "bound"), amount(result.penalty or 0)
        sentences.append(f"Changing {count} repairs it, at a penalty of {penalty}.")
    elif result.status == "infeasible" and result.bottlenecks:
        sentences.append(f"It has {counted(len(result.bottlenecks), 'bottleneck')}.")
    elif result.status != "infeasible":
        sentences.append(wording.all_holds(result) if result.status == "feasible" else wording.dead_end(result))
    if result.cost is not None:
        cost, certainty = wording.cost(result)
        sentences.append(f"{cost} ({certainty})." if certainty else f"{cost}.")
    return (
        f'<p class="verdict {result.status}"><b>{escape(verdict[0].upper() + verdict[1:])}.</b> '
        f"{escape(' '.join(sentences))}</p>"
    )


def _suspects(story: Story) -> Iterator[str]:
    if (found := suspects.to_tell(story.result)) is None:
        return
    if not found:
        yield paragraph(suspects.NONE_IS_ENOUGH)
        return
    yield f"<h2>{suspects.heading(found)}</h2>"
    yield markup.table(
        ["Suspect", "Takes", "Largest change"], suspects.rows(found[:_MOST_ROWS], story.namer), "suspects"
    )
    if advice := suspects.advice(found[:_MOST_ROWS], story.namer, is_explained=True):
        yield paragraph(advice, "soft")
    if command := suspects.command(found, story.unlocker.in_python):
        yield "<p>{} <code>{}</code></p>".format(*map(escape, command))


def _cure(story: Story) -> Iterator[str]:
    result = story.result
    if result.status != "repaired":
        return
    lines = [[change] for change in changes.ranked(result)[:_MOST_ROWS]]
    headers, rows = changes.table(result, lines, story.namer, story.numbers)
    if any(places := [story.namer.short(place(change)) for (change,) in lines]):
        places = list(map(without_file, places)) if crowd_out(places) else places
        headers, rows = [*headers, "Stated at"], [[*row, name(at)] for row, at in zip(rows, places, strict=True)]
    yield "<h2>{} ({})</h2>".format(*map(escape, wording.cure(result)))
    yield markup.table(headers, rows[:_OPEN_ROWS], "changes")
    if rest := rows[_OPEN_ROWS:]:
        yield f"<details><summary>{wording.the_rest(len(result.changes) - _OPEN_ROWS, 'change')}</summary>"
        yield markup.table(headers, rest, "changes") + _rest(len(result.changes) - _MOST_ROWS, "change") + "</details>"


def _chapters(story: Story, chapters: list[Chapter], pictures: _Pictures) -> Iterator[str]:
    if chapters:
        is_stuck = story.result.status == "unrepairable"
        why = "What still fails with every bound at its limit" if is_stuck else "Why it fails"
        if story.result.near_miss:
            why = "What a solver may refuse"
        yield f"<h2>{'Why it costs this much' if story.by_reasons and not story.is_brief else why}</h2>"
    for chapter in chapters:
        yield f'<section class="reason{" nested" if chapter.is_nested else ""}">'
        tag = f'<span class="tag">{chapter.number}</span>'
        heading = f"{text(chapter.heading)}<br>" if chapter.heading else ""
        yield f"<h3>{_sum(chapter.figure)}{tag}{heading}{text(chapter.sentence)}</h3>"
        yield "<div>"
        yield from map(paragraph, chapter.remarks)
        yield _instructions(chapter.instructions) + _terms(chapter)
        if chapter.way_out:
            ways, options = chapter.way_out
            yield f"<p>{text(ways)}{''.join(f'<br><code>{escape(option)}</code>' for option in options)}</p>"
        yield f"</div>{pictures.of(chapter)}</section>"
    if story.free_changes:
        yield f"<h3>At no penalty</h3>{_instructions(story.free_changes)}"
    yield from (f"<p>{_sum(figure)}{text(words)}</p>" for words, figure in story.ending(chapters))
    if behind := wording.behind(story.result):
        yield paragraph(behind, "soft")


def _sum(figure: str) -> str:
    return f'<span class="sum">{figure}</span>' if figure else ""


def _instructions(instructions: changes.Instructions) -> str:
    told, hidden = instructions.first(_MOST_TERMS)
    items = "".join(f"<li>{text(words)}</li>" for words, _ in told)
    return f"<ul>{items}</ul>{_rest(hidden, 'change')}" if items else ""


def _terms(chapter: Chapter) -> str:
    rows = []
    for side in chapter.sides:
        own, rest = side.first(_MOST_TERMS, "×")
        rows += [("" if at else side.label, row) for at, row in enumerate([*own, rest] if rest else own)]
    places = [row.place for _, row in rows if row.place]
    is_long = crowd_out(places)
    cells = [
        [side, row.where, unbroken(row.bound), name(without_file(row.place) if is_long else row.place)]
        for side, row in rows
    ]
    headers = ["", "Where" if any(row.where for _, row in rows) else "", "Bound", "Stated at" if places else ""]
    table = markup.table(headers, cells, "terms") if rows else ""
    return table + (paragraph(f"through {chapter.through}", "through") if chapter.through else "")


def _savings(story: Story) -> Iterator[str]:
    if shown := story.savings(_MOST_SAVINGS):
        yield f"<h2>{wording.SAVINGS}</h2>"
        yield markup.table(*wording.savings_table(shown, story.namer), "savings")
        yield _rest(len(story.result.savings) - len(shown), "bound")
        if option := next(story.unlocker.for_savings(shown), None):
            yield f"<p>To unlock one: <code>{escape(option)}</code></p>"


def _small_print(source: Network | Model, story: Story) -> Iterator[str]:
    result = story.result
    if result.read:
        yield paragraph(f"Read {wording.what_was_read(result, story.namer)}.", "soft")
    yield from (f'<p class="soft">{escape(note)}</p>' for note in result.warnings + wording.notes(result, story.namer))
    yield from (paragraph(note, "soft") for note in notes_on_fixed(story, _MOST_CHAPTERS))
    claims = f"Proved: {'; '.join(result.proved)}." if result.proved else ""
    claims += "".join(f" Not proved: {claim}." for claim in result.not_proved)
    if isinstance(source, Model):
        size = f"{counted(source.decisions, 'variable')}, {counted(source.constraints, 'constraint')}"
    else:
        size = f"{counted(len(source.names), 'node')}, {counted(source.arcs.size, 'arc')}"
    yield f"<footer>{escape(claims)}<br>{size}. Made by netfix {__version__}.</footer>"


def _rest(count: int, noun: str) -> str:
    words = f"… {wording.the_rest(count, noun)}, none larger. netfix --json lists them all."
    return paragraph(words, "soft") if count > 0 else ""
