"""One self-contained HTML page: no script, and nothing to fetch."""

from collections.abc import Iterator, Sequence
from html import escape
from importlib.resources import files

from netfix import __version__
from netfix.base.exact import format_number
from netfix.base.text import counted, visible
from netfix.model.network import Network
from netfix.model.results import Bottleneck, Change, CloseUps, Findings
from netfix.report import wording
from netfix.report.page.picture import Painter
from netfix.report.story import Chapter, Story

_MOST_NODES, _MOST_ARCS = 60, 150
_MOST_BOTTLENECKS, _MOST_TERMS, _MOST_ROWS = 25, 6, 500
_TIPS = "".join(
    f'<marker id="{name}" viewBox="0 0 10 10" refX="9" refY="5" markerWidth="{size}" markerHeight="{size}" '
    f'markerUnits="userSpaceOnUse" orient="auto"><path d="M0,0L10,5L0,10z" fill="{colour}"/></marker>'
    for name, size, colour in (("tip", 9, "#8793a3"), ("tip-border", 10, "#b3261e"), ("tip-changed", 13, "#0b57d0"))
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


def page(network: Network, result: Findings, close_ups: CloseUps | None) -> str:
    return (
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">\n"
        f"<title>{escape(visible(result.title))}</title>\n{_style()}\n</head>\n"
        f'<body class="netfix">\n{_content(network, result, close_ups)}\n</body>\n</html>\n'
    )


def fragment(network: Network, result: Findings, close_ups: CloseUps | None) -> str:
    """The same for a notebook, whose own styles and formulas must stay apart from ours."""
    classes = "netfix tex2jax_ignore mathjax_ignore"
    return f'{_style()}\n<div class="{classes}">\n{_content(network, result, close_ups)}\n</div>'


def _style() -> str:
    return f"<style>\n{files(__package__).joinpath('page.css').read_text(encoding='utf-8')}</style>"


def _content(network: Network, result: Findings, close_ups: CloseUps | None) -> str:
    return "\n".join([_DEFINITIONS, f"<h1>{escape(visible(result.title))}</h1>", *_body(network, result, close_ups)])


def _body(network: Network, result: Findings, close_ups: CloseUps | None) -> Iterator[str]:
    story = Story(result, close_ups)
    chapters = story.chapters(_MOST_BOTTLENECKS, "×")
    told = [(chapter.number, chapter.whole) for chapter in chapters] or list(enumerate(result.bottlenecks, 1))
    painter, verdict = Painter(network, result, told, close_ups), wording.verdict(result)
    is_small = 0 < len(network.names) <= _MOST_NODES and network.arcs.size <= _MOST_ARCS
    yield (
        f'<p class="verdict {result.status}"><b>{escape(verdict[0].upper() + verdict[1:])}.</b>'
        f" {escape(_outcome(result))}</p>"
    )
    if is_small:
        yield f"<figure>{painter.whole()}</figure>"
    yield _legend(result)
    if wording.has_reasons(result):
        yield from _reasons(story, chapters, painter)
    else:
        yield from _bottlenecks(result, close_ups, None if is_small else painter)
    yield from _cure(result)
    yield from (f'<p class="soft">{escape(note)}</p>' for note in result.warnings + result.notes)
    claims = f"Proved: {'; '.join(result.proved)}." + "".join(f" Not proved: {claim}." for claim in result.not_proved)
    size = f"{counted(len(network.names), 'node')}, {counted(network.arcs.size, 'arc')}"
    yield f"<footer>{escape(claims)}<br>{size}. Made by netfix {__version__}.</footer>"


def _reasons(story: Story, chapters: list[Chapter], painter: Painter) -> Iterator[str]:
    changed = wording.changed_bounds(story.result)
    yield "<h2>Why it costs this much</h2>"
    for chapter in chapters:
        yield f'<section class="reason{" nested" if chapter.is_nested else ""}">'
        yield f'<h3><span class="sum">{chapter.arithmetic}</span>{_tag(chapter.number)}{escape(chapter.sentence)}</h3>'
        yield "<div>"
        if chapter.pointer:
            yield f"<p>{escape(chapter.pointer)}</p>"
        yield _instructions(chapter.changes)
        yield _terms(chapter.whole, changed)
        yield f"</div>{_figure(painter, chapter.number, chapter.whole)}</section>"
    if free := story.free_changes():
        yield f"<h3>At no penalty</h3>{_instructions(free)}"
    for words, amount in story.remainder(chapters):
        yield f'<p><span class="sum">{format_number(amount)}</span>{words}</p>'


def _instructions(changes: list[Change]) -> str:
    items = (f"<li>{escape(wording.instruction(change, '→'))}</li>" for change in changes[:_MOST_TERMS])
    return f"<ul>{''.join(items)}</ul>{_rest(len(changes) - _MOST_TERMS, 'change')}"


def _bottlenecks(result: Findings, close_ups: CloseUps | None, painter: Painter | None) -> Iterator[str]:
    is_stuck, changed = result.status == "unrepairable", wording.changed_bounds(result)
    if result.bottlenecks:
        yield f"<h2>{'What still fails with every bound at its limit' if is_stuck else 'Why it fails'}</h2>"
    for number, fault in enumerate(result.bottlenecks[:_MOST_BOTTLENECKS], 1):
        cause = escape(wording.cause(fault, result.periods))
        yield f"<h3>{_tag(number)}{cause} (gap {wording.amount(fault.gap, fault)})</h3>"
        if not is_stuck and (pointer := wording.pointer(fault, result.periods, close_ups)):
            yield f"<p>{escape(pointer)}</p>"
        if painter:
            yield _figure(painter, number, fault)
        yield _terms(fault, changed)
        if is_stuck:
            ways, options = wording.what_to_unlock(fault)
            yield f"<p>{escape(ways)}" + "".join(f"<br><code>{escape(option)}</code>" for option in options) + "</p>"
    yield _rest(len(result.bottlenecks) - _MOST_BOTTLENECKS, "bottleneck")
    if behind := wording.behind(result):
        yield f'<p class="soft">{behind}</p>'


def _tag(number: int) -> str:
    return f'<span class="tag">{number}</span>'


def _figure(painter: Painter, number: int, fault: Bottleneck) -> str:
    picture, caption = painter.around(number, fault)
    return f"<figure>{picture}<figcaption>{caption}</figcaption></figure>"


def _outcome(result: Findings) -> str:
    cost = "" if result.cost is None else f" The running cost is {wording.amount(result.cost, result)}."
    if result.status == "repaired":
        assert result.penalty is not None
        return (
            f"Changing {counted(len(result.changes), 'bound')} repairs it, "
            f"at a penalty of {format_number(result.penalty)}.{cost}"
        )
    if result.status == "infeasible":
        return f"It has {counted(len(result.bottlenecks), 'bottleneck')}."
    return f"Every bound can hold.{cost}" if result.status == "feasible" else "No permitted change can repair it."


def _legend(result: Findings) -> str:
    keys = _LEGEND[: 3 if result.changes else 2 if result.bottlenecks else 0]
    items = "".join(f'<span><svg width="36" height="16">{shape}</svg>{words}</span>' for shape, words in keys)
    return f'<p class="legend soft">{items}</p>'


def _terms(fault: Bottleneck, changed: set[tuple[object, ...]]) -> str:
    rows = []
    for side in ("needs", "allows"):
        terms = wording.ranked_terms(fault, side, changed)
        rows += [
            [wording.where(term, "→"), wording.bound_text(term), side, wording.place(term)]
            for term in terms[:_MOST_TERMS]
        ]
        if rest := terms[_MOST_TERMS:]:
            rows.append(
                [
                    f"and {len(rest):,} more",
                    f"{wording.amount(sum(map(wording.counts_for, rest)), fault)} in all",
                    side,
                    "",
                ]
            )
    return _table(["Where", "Bound", "Adds to", "Stated at"], rows, "terms")


def _cure(result: Findings) -> Iterator[str]:
    if result.status != "repaired":
        return
    yield "<h2>{} ({})</h2>".format(*map(escape, wording.cure(result)))
    yield _table(*wording.change_table(result, wording.ranked_changes(result)[:_MOST_ROWS], "→"), "changes")
    yield _rest(len(result.changes) - _MOST_ROWS, "change")
    if result.savings:
        rows = [
            [wording.where(saving, "→"), wording.bound_text(saving), format_number(saving.saves)]
            for saving in result.savings[:10]
        ]
        yield "<h2>Locks and limits that hold the penalty up</h2>"
        yield _table(["Where", "Bound", "A unit saves at most"], rows, "savings")
        yield _rest(len(result.savings) - len(rows), "bound")


def _rest(count: int, noun: str) -> str:
    return (
        f'<p class="soft">… {wording.the_rest(count, noun)}, none larger. netfix --json lists them all.</p>'
        if count > 0
        else ""
    )


def _table(headers: Sequence[str], rows: Sequence[Sequence[str]], kind: str) -> str:
    def line(tag: str, cells: Sequence[str]) -> str:
        pairs = ((cell, ' class="right"' if at > 1 and kind != "terms" else "") for at, cell in enumerate(cells))
        return "<tr>" + "".join(f"<{tag}{align}>{escape(cell)}</{tag}>" for cell, align in pairs) + "</tr>\n"

    return (
        f'<table class="{kind}"><thead>{line("th", headers)}</thead><tbody>'
        f"{''.join(line('td', row) for row in rows)}</tbody></table>"
    )
