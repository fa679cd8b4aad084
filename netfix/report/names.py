"""Names single bounds and their places, and folds a list of names.

A user's name stands between two marks, so that a terminal or a page can keep it on one line.
"""

import os
import re
from collections.abc import Sequence

from netfix.base.errors import Place
from netfix.base.exact import Number, size_of
from netfix.base.text import joined, visible
from netfix.model.results import Site, Term

# No user's text holds these, since `visible` escapes them.
OPEN, CLOSE = "\ufffe", "\uffff"
MOST_NAMES = 4
_LONGEST_NAMES, _LONGEST_PLACE = 48, 24
_PLURAL = re.compile(rf"(?:{OPEN}| )[a-z]+[^\Wsuia]s{CLOSE}$")


def name(value: object) -> str:
    return f"{OPEN}{visible(value)}{CLOSE}"


def unbroken(words: str) -> str:
    """Keeps words on one line, whatever names they hold."""
    return f"{OPEN}{unmarked(words)}{CLOSE}"


def with_quotes_whole(sentence: str) -> str:
    """Marks the quoted names in a finished sentence."""
    return re.sub('"[^"]{1,64}"', lambda match: name(match[0]), sentence)


def unmarked(text: str) -> str:
    return text.replace(OPEN, "").replace(CLOSE, "")


def are_several(names: Sequence[str]) -> bool:
    """Whether a verb after these takes the plural, as it does after `customers`."""
    return len(names) > 1 or bool(names and names[0].startswith(OPEN) and _PLURAL.search(names[0]))


def model_name(site: Site) -> str | None:
    """The constraint or variable as its owner wrote it; None in a network."""
    return site.label or site.constraint or site.variable


def owner(site: Site) -> str:
    """The arc, node, constraint or variable that has the bound."""
    if site.edge is None:
        return name(model_name(site) or site.node)
    return f"{name(site.edge[0])} -> {name(site.edge[1])}" + (f" ({name(site.id)})" if site.id else "")


def where(site: Site) -> str:
    return owner(site) + (f" in {name(site.period)}" if site.period else "")


def bound_name(site: Site) -> str:
    return f"derived {site.bound}" if site.derived else site.bound


def bound_phrase(site: Site, who: str) -> str:
    """The bound as the subject of a sentence, such as `the demand of town`. `who` names what has it."""
    if site.edge:
        return who if site.bound == "upper" else f"the minimum on {who}"
    if site.constraint or site.bound == "value":
        return who
    return f"the {bound_name(site)}{' bound' if site.bound in ('lower', 'upper') else ''} of {who}"


def place(site: Site) -> str:
    """Without the folder, which would crowd out the names and means nothing to whoever is sent the report."""
    if not (site.file and (site.line or site.sheet)):
        return ""
    return str(Place(os.path.basename(site.file), site.line, site.sheet, site.cell))


def further_place(site: Site) -> str:
    """The place, unless the name holds it already: the cell's address, or the sheet of a number that has no cell."""
    label = model_name(site) or ""
    is_named = re.search(rf"!{re.escape(site.cell)}\b", label) if site.cell else site.sheet and "!" in label
    return "" if is_named else place(site)


def crowd_out(places: Sequence[str]) -> bool:
    """Whether the places are all in one file, whose long name would take the room of what matters more."""
    return len({each.rpartition(":")[0] for each in places}) == 1 and max(map(len, places)) > _LONGEST_PLACE


def without_file(place: str, lead: str = "line ") -> str:
    _, colon, rest = place.rpartition(":")
    return lead + rest if colon and rest.isdecimal() else rest


def counts_for(term: Term) -> Number:
    return size_of(term.value) if term.weight in (None, 1) else size_of(term.value) * term.weight


def for_keys(which: str) -> str:
    """`for Ayr at 3` of `Ayr at 3`. Keys that start with their own `at` stay as they are."""
    return f"for {which}" if which.startswith(OPEN) else which


def folded(names: Sequence[str], count: int) -> str:
    """The first few of so many, as in `demand(shop3), demand(shop9) and 38 more`."""
    first = list(names[: MOST_NAMES - 1])
    while len(first) > 1 and sum(len(unmarked(each)) for each in first) > _LONGEST_NAMES:
        first.pop()
    return joined([*first, f"{count - len(first):,} more"] if count > len(first) else first)
