"""Names bounds, places, sets of nodes and spans of periods.

A user's name stands between two marks, so that a terminal or a page can keep it on one line.
"""

import heapq
import os
import re
from collections.abc import Hashable, Iterable, Sequence
from itertools import groupby

from netfix.base.errors import Place
from netfix.base.exact import Number, size_of
from netfix.base.text import joined, visible
from netfix.model.results import Bottleneck, Site, Term

# No user's text holds these, since `visible` escapes them.
OPEN, CLOSE = "\ufffe", "\uffff"
MOST_NAMES = 4
_LONGEST_NAMES, _LONGEST_PLACE = 48, 24
_FAMILY = re.compile(r"[^\W\d_]*")
_LIMIT_CELL = re.compile(r"(.*?![A-Z]+\d+\)?) on ")
_PLURAL = re.compile(rf"(?:{OPEN}| )[a-z]+[^\Wsuia]s{CLOSE}$")


def name(value: object) -> str:
    return f"{OPEN}{visible(value)}{CLOSE}"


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


def brief(site: Site) -> str:
    """The owner, and for a sheet's limit without the sum that it bounds, which a term's row tells."""
    match = _LIMIT_CELL.match(model_name(site) or "") if site.sheet else None
    return name(match[1]) if match else owner(site)


def where(site: Site) -> str:
    return owner(site) + (f" in {name(site.period)}" if site.period else "")


def bound_name(site: Site) -> str:
    return f"derived {site.bound}" if site.derived else site.bound


def bound_phrase(site: Site) -> str:
    """The bound as the subject of a sentence, such as `the demand of town`."""
    if site.edge:
        return where(site) if site.bound == "upper" else f"the minimum on {where(site)}"
    if site.constraint or site.bound == "value":
        return brief(site)
    return f"the {bound_name(site)}{' bound' if site.bound in ('lower', 'upper') else ''} of {where(site)}"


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
    return size_of(term.value) * term.weight if term.weight else size_of(term.value)


def folded(names: Sequence[str], count: int) -> str:
    """The first few of so many, as in `demand(shop3), demand(shop9) and 38 more`."""
    first = list(names[: MOST_NAMES - 1])
    while len(first) > 1 and sum(len(unmarked(each)) for each in first) > _LONGEST_NAMES:
        first.pop()
    return joined([*first, f"{count - len(first):,} more"] if count > len(first) else first)


def representatives(terms: Sequence[Term]) -> list[Term]:
    """Of a model's terms, largest first, those that stand for the rest: the first of each family, or two of one."""
    families: dict[str, Term] = {}
    for term in terms:
        stem = _FAMILY.match(model_name(term) or "")
        families.setdefault(stem[0] if stem else "", term)
    return list(families.values()) if len(families) > 1 else list(terms[:2])


def set_name(fault: Bottleneck, periods: Sequence[str], in_file_order: bool) -> tuple[str, bool]:
    """Names a set by its nodes, a large one by those that carry its largest terms. Also says whether it is one node."""
    own: dict[Hashable, list[str]] = {node: [] for node in fault.nodes}
    for node, label in zip(fault.nodes, fault.periods or (), strict=False):
        own[node].append(label)

    def named(node: Hashable) -> str:
        return f"{name(node)} {span(own[node], periods)}" if own[node] else name(node)

    if len(own) <= MOST_NAMES:
        return joined(list(map(named, own if in_file_order else sorted(own, key=visible)))), len(own) == 1
    sizes: dict[Hashable, Number] = dict.fromkeys(own, 0)
    for term in fault.bounds:
        for node in term.edge[:2] if term.edge else [term.node]:
            if node in sizes:
                sizes[node] = max(sizes[node], counts_for(term))
    return folded(list(map(named, heapq.nlargest(MOST_NAMES, sizes, key=sizes.__getitem__))), len(own)), False


def span(labels: Iterable[str], periods: Sequence[str]) -> str:
    """`in Feb`, `from Feb to May`, `in Jan and Mar to May`, or `in 40 periods from Jan 2 to Dec 9`."""
    wanted = set(labels)
    runs = [list(run) for is_wanted, run in groupby(periods, wanted.__contains__) if is_wanted]
    if len(runs) > 2:
        return f"in {len(wanted):,} periods from {name(runs[0][0])} to {name(runs[-1][-1])}"
    words = [name(run[0]) if len(run) == 1 else f"{name(run[0])} to {name(run[-1])}" for run in runs]
    return f"{'from' if len(runs) == 1 and len(wanted) > 1 else 'in'} {joined(words)}"
