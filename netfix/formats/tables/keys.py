"""Takes the text of a header or a cell apart: its words, its unit, and whether it is a number."""

import re
from collections.abc import Collection
from functools import lru_cache

NAME_KEYS = ("from", "to", "id", "node", "parent", "period")
_PERCENT = re.compile(r"%|(?:(?<![a-zA-Z])p|P)(?i:ct|er ?cent(?:age)?)(?![a-z])")
_NUMBER = re.compile(r"[+\-\u2212]?[.,]?\d[\d.,/ ]*(?:[eE][+-]?\d+)?%?")
_BRACKETS = re.compile(r"\s*[(\[]([^()\[\]]*)[)\]][\s:]*$")
_WORD = re.compile(r"[A-Z]+(?![a-z])|[^\W\d_][^\W\d_A-Z]*|\d+")
# In brackets these are part of the key, as in `Supply (max)`, and no unit.
_SIDES = {"min": "min", "minimum": "min", "max": "max", "maximum": "max"}
_UNIT_SUFFIX = re.compile(
    r"[kmgt]?wh?|[kmg]bps|[kmg]?m3|[km]?t|kg|tons?|tonnes?|mcm|bcm|mcf|mmcfd?|taf|cfs|mgd|bpd|gpm"
)
UNIT = re.compile(rf"units?|pcs|pallets?|{_UNIT_SUFFIX.pattern}")
_WITH_UNIT = re.compile(
    rf"[$€£] ?{_NUMBER.pattern}|\d[\d.,' ]{{0,40}}(?:[$€£]|{UNIT.pattern})(?:/[a-z]+)?", re.IGNORECASE
)


@lru_cache(maxsize=4096)
def squeezed(key: str) -> str:
    """`Lower penalty`, `lower-penalty` and `LowerPenalty:` are one key."""
    return re.sub(r"[\s_\-]+", "", key).casefold().removesuffix(":")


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


def is_in_percent(header: str) -> bool:
    return _PERCENT.search(header) is not None


def without_percent(header: str) -> str:
    """`Loss %` and `loss_pct` as `loss`."""
    return bare(_PERCENT.sub("", header)).removesuffix("in")
