"""Keys as people spell them."""

import re
from collections.abc import Collection
from difflib import get_close_matches
from functools import lru_cache

NAME_KEYS = ("from", "to", "id", "node", "parent", "period")
_SPELLINGS = {
    "from": "source tail start startnode origin i src fromnode sourcenode",
    "to": "target head end endnode destination j dst dest tonode targetnode",
    "upper": "capacity cap max ub upperbound maximum maxflow maxcapacity upperlimit",
    "lower": "min low lb lowerbound minimum minflow lowerlimit",
    "cost": "weight unitcost",
    "node": "name nodeid nodename",
    "id": "arcid edgeid",
    "two_way": "bidirectional undirected isbothdirection bothdirections bothways isbidirectional istwoway",
    "gain": "efficiency yield multiplier gains gainfactor",
    "loss": "losses lossrate lossfactor",
    "period": "periodid timestep",
}
ALIASES = {alias: key for key, aliases in _SPELLINGS.items() for alias in aliases.split()}

_DESCRIPTIVE = frozenset(
    """lat latitude lon long lng longitude x y z coord coordinate easting northing elevation altitude height zip zipcode
    postcode code id no nr index phone population pop area""".split()
)
# Beside the word cost, these show that it is no price for each unit.
_OTHER_COSTS = frozenset("fixed total setup open opening hold holding stock storage inventory shortage".split())
_PERCENT = re.compile(r"%|(?:(?<![a-zA-Z])p|P)(?i:ct|er ?cent(?:age)?)(?![a-z])")
_NUMBER = re.compile(r"[+\-\u2212]?[.,]?\d[\d.,/ ]*(?:[eE][+-]?\d+)?%?")
_BRACKETS = re.compile(r"\s*[(\[]([^()\[\]]*)[)\]]\s*$")
_WORD = re.compile(r"[A-Z]+(?![a-z])|[^\W\d_][^\W\d_A-Z]*|\d+")
# In brackets these are part of the key, as in `Supply (max)`, and no unit.
_SIDES = {"min": "min", "minimum": "min", "max": "max", "maximum": "max"}
_UNIT_SUFFIX = re.compile(
    r"[kmgt]?wh?|[kmg]bps|[kmg]?m3|[km]?t|kg|tons?|tonnes?|mcm|bcm|mcf|mmcfd?|taf|cfs|mgd|bpd|gpm"
)
_WITH_UNIT = re.compile(
    rf"[$€£] ?{_NUMBER.pattern}|\d[\d.,' ]{{0,40}}(?:[$€£]|units?|pcs|pallets?|{_UNIT_SUFFIX.pattern})(?:/[a-z]+)?",
    re.IGNORECASE,
)


@lru_cache(maxsize=4096)
def squeezed(key: str) -> str:
    """`Lower penalty`, `lower-penalty` and `LowerPenalty` are one key."""
    return re.sub(r"[\s_\-]+", "", key).casefold()


def bare(header: str) -> str:
    """A header without its unit, so that `Capacity (MW)` is a capacity."""
    return squeezed(_BRACKETS.sub("", header[:200].lstrip("# ")))


def side_in_brackets(header: str) -> str:
    match = _BRACKETS.search(header[:200])
    return _SIDES.get(squeezed(match[1]), "") if match else ""


def words_of(header: str) -> list[str]:
    """The words of a header, in lower case: `vehicleCap_MW` is vehicle, cap and mw."""
    return [word.casefold() for word in _WORD.findall(_BRACKETS.sub("", header[:200]))]


def unit_of(header: str) -> str:
    """The unit in brackets, or a well-known one after an underscore; empty if there is none."""
    if match := _BRACKETS.search(header[:200]):
        return "" if side_in_brackets(header) else match[1].strip()
    _, joint, last = header.rpartition("_")
    return last if joint and _UNIT_SUFFIX.fullmatch(last.casefold()) else ""


def spellings(keys: Collection[str]) -> dict[str, str]:
    return {squeezed(key): key for key in keys}


def suggestion(unknown: str, keys: Collection[str]) -> str:
    known = spellings(keys) | {alias: key for alias, key in ALIASES.items() if key in keys}
    close = get_close_matches(squeezed(unknown[:100]), known, n=1)
    return f'did you mean "{known[close[0]]}"?' if close else f"the keys here are {', '.join(keys)}"


def one_slip_apart(first: str, second: str) -> bool:
    """One letter added, dropped or changed, or two neighbours swapped."""
    same = next(
        (i for i, (a, b) in enumerate(zip(first, second, strict=False)) if a != b), min(len(first), len(second))
    )
    a, b = first[same:], second[same:]
    return a != b and (a[1:] in (b, b[1:]) or a == b[1:] or (a[:2] == b[1::-1] and a[2:] == b[2:]))


def is_number(text: str) -> bool:
    return _NUMBER.fullmatch(text) is not None


def is_amount(text: str) -> bool:
    """A number, with or without a unit: `20`, `20 t` or `$20`."""
    return is_number(text) or _WITH_UNIT.fullmatch(text) is not None


@lru_cache(maxsize=4096)
def is_descriptive(header: str) -> bool:
    """Whether a header names what has no bearing on flow, such as a coordinate or a postcode."""
    words = words_of(header)
    return bool(words) and "per" not in words and not _DESCRIPTIVE.isdisjoint((words[-1], "".join(words)))


def names_a_unit_cost(header: str) -> bool:
    """Whether a header names a cost for each unit, as `Production cost` does and `Fixed cost` does not."""
    words = set(words_of(header))
    is_run_together = bare(header) in ("unitcost", "costperunit", "productioncost", "prodcost", "variablecost")
    return is_run_together or (not words.isdisjoint(("cost", "costs")) and words.isdisjoint(_OTHER_COSTS))


def is_in_percent(header: str) -> bool:
    return _PERCENT.search(header) is not None


def without_percent(header: str) -> str:
    """`Loss %` and `loss_pct` as `loss`."""
    return bare(_PERCENT.sub("", header)).removesuffix("in")


def speaks_of_a_total(label: str) -> bool:
    """`Subtotal` and `Total North` as well as `Total`. A node might be called so."""
    return is_total(label) or not {"total", "totals", "subtotal", "subtotals"}.isdisjoint(words_of(label))


def is_total(name: str) -> bool:
    return squeezed(name[:40]).rstrip(":") in ("total", "totals", "grandtotal", "sum", "summe", "итого", "всего")
