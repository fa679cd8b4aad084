"""What the vocabulary makes of the headers over names and periods."""

import re
from collections.abc import Collection
from functools import lru_cache

from netfix.formats.options import ReadOptions
from netfix.formats.tables.headers import KEYS, key_of
from netfix.formats.tables.keys import words_of
from netfix.formats.tables.vocabulary import LABELS, PLACES, PLACES_AT, SIDES, TIMES, is_total, meaning, singulars

_NO_KIND = LABELS | SIDES["from"] | SIDES["to"]
_GENERIC = _NO_KIND | PLACES | PLACES_AT["from"] | PLACES_AT["to"]
_PERIOD = re.compile(
    r"\d{4}[-/.]?[WQ]\d\d?|\d{4}[-/]\d\d?(?:[-/]\d\d?.*)?|\d\d?[./]\d\d?[./]\d{2,4}|\d\d?:\d\d(?::\d\d)?"
    r"|(?:period|week|wk|month|day|hour|year|quarter|q)[ _-]?\d+(?:[ _-]\d{2,4})?"
    r"|(?:jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?|sep(?:t|tember)?|oct(?:ober)?"
    r"|nov(?:ember)?|dec(?:ember)?)(?:[ _-]?\d{2,4})?|(?:mon|tues?|wed(?:nes)?|thu(?:rs)?|fri|sat(?:ur)?|sun)(?:day)?",
    re.IGNORECASE,
)


@lru_cache(maxsize=4096)
def own_key(header: str) -> str | None:
    """The key that the strict reader takes this header for."""
    return key_of(header, (*KEYS["arcs"], *KEYS["tree"]), ReadOptions())


def side_of(header: str) -> str | None:
    """`from` or `to`, if the header says which end of an arc it names."""
    if own_key(header) in SIDES:
        return own_key(header)
    sides = [side for side, words in SIDES.items() if not words.isdisjoint(words_of(header))]
    return sides[0] if len(sides) == 1 and not meaning(header) else None


def kind_of(header: str) -> str:
    """What a column of names lists: `from_warehouse` and `Warehouses` both list a warehouse."""
    return " ".join(word for word in singulars(header) if word not in _NO_KIND and not word.isdecimal())


def usual_side(label: str) -> str | None:
    """The end of an arc at which such amounts or places usually are: a supply or a plant sends."""
    by_amount = {"supply": "from", "stock": "from", "capacity": "from", "demand": "to"}.get(meaning(label) or "")
    return by_amount or next((side for side in SIDES if not PLACES_AT[side].isdisjoint(singulars(label))), None)


def heads_names(header: str) -> bool:
    """Whether numbers under this header would be names: `Plant ID` says so, and `North Plant` is a name itself."""
    return own_key(header) in SIDES or (bool(header) and _GENERIC.issuperset(singulars(header) or [""]))


def names_an_amount(label: str) -> bool:
    """`Supply` and `Plant capacity (t)`, but no node called `Demand 2`, `Supply depot` or `MIN`."""
    *first, last = words_of(label) or [""]
    is_name = first and (last.isdecimal() or len(last) == 1 or last in _GENERIC)
    return not is_name and (is_total(label) or meaning(label) not in (None, "lower"))


def heads_periods(header: str) -> bool:
    words = set(singulars(header)) - LABELS
    return own_key(header) == "period" or (len(words) == 1 and words <= TIMES | {"t", "snapshot"})


def are_periods(labels: Collection[str]) -> bool:
    return bool(labels) and all(map(_PERIOD.fullmatch, labels))


def may_be_period(header: str) -> bool:
    """Beside others like it, and over amounts: `Jan`, but also `3` or `t3`."""
    return are_periods([header]) or re.fullmatch("[thp]?[0-9]+", header, re.IGNORECASE) is not None
