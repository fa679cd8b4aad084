"""Small pieces of HTML. All text passes through `text`, so that users' names stay text."""

import re
from collections.abc import Sequence
from html import escape

from netfix.report.names import CLOSE, OPEN

_NAME_OR_ARROW = re.compile(f"{OPEN}([^{CLOSE}]*){CLOSE}|-&gt;")


def text(words: str) -> str:
    """The words escaped, with real arrows, and with each name kept on one line."""

    def shown(match: re.Match[str]) -> str:
        if match[1] is None:
            return "→"
        return match[1] if re.fullmatch(r"[\w.]*", match[1]) else f'<span class="name">{match[1]}</span>'

    return _NAME_OR_ARROW.sub(shown, escape(words))


def paragraph(words: str, kind: str = "") -> str:
    return f'<p class="{kind}">{text(words)}</p>' if kind else f"<p>{text(words)}</p>"


def table(headers: Sequence[str], rows: Sequence[Sequence[str]], kind: str) -> str:
    def line(tag: str, cells: Sequence[str]) -> str:
        return "<tr>" + "".join(f"<{tag}>{text(cell)}</{tag}>" for cell in cells) + "</tr>\n"

    content = f"<thead>{line('th', headers)}</thead><tbody>{''.join(line('td', row) for row in rows)}</tbody>"
    # On a narrow screen the style sheet labels each figure of a change, and these two headers vary.
    labels = f" style=\"--rate:'{headers[5]}';--cause:'{headers[7]}'\"" if kind == "changes" else ""
    return f'<div class="wide"><table class="{kind}"{labels}>{content}</table></div>'


def figure(picture: str, caption: str = "", kind: str = "") -> str:
    """Both are HTML already."""
    return f'<figure class="{kind}">{picture}{f"<figcaption>{caption}</figcaption>" if caption else ""}</figure>'


def key(kind: str, words: str) -> str:
    """One entry of a chart's legend."""
    return f'<span class="key"><i class="{kind}"></i>{text(words)}</span>'
