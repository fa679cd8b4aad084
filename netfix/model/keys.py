"""Splits a model's name into its family's part and its keys, and finds the keys that may run."""

import re
from collections.abc import Callable, Iterable, Sequence
from string import digits
from typing import NamedTuple

_DATE = r"\d{4}[-_/.]\d\d[-_/.]\d\d(?:[ T_]?\d\d(?:[:_]\d\d){1,2}(?:[+_]\d\d[:_]\d\d)?)?"
_CLOCK = r"\d\d?:\d\d(?::\d\d)?"
_UNIT = r"(?:t|ts|time|h|hr|hour|d|day|w|wk|week|m|month|q|y|yr|year|period|step|slot)[ -]?\d+"
_DAY = r"mon|tue|wed|thu|fri|sat|sun|(?:mon|tues|wednes|thurs|fri|satur|sun)day"
_MONTH = (
    r"jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec|"
    r"january|february|march|april|june|july|august|september|october|november|december"
)
_COUNTER = rf"{_DATE}|{_CLOCK}|\d+(?:[.-]\d+)?|(?i:{_UNIT}|{_DAY}|{_MONTH})"
# Between the marks that part keys, or as the digits that end a name.
_COUNTERS = re.compile(rf"((?<=[_,(\[])(?:{_COUNTER})(?=[_,)\]]|$)|(?<=[^\W\d_])\d+$)")
_AFTER_A_MARK = re.compile(rf"[_,(\[](?:{_COUNTER})[_,)\]]")
_IS_COUNTER = re.compile(_COUNTER).fullmatch
_IS_DATE = re.compile(f"{_DATE}|{_CLOCK}").fullmatch
# d1 is as often a depot as a day, and m1 a machine.
_IS_UNCLEAR = re.compile(r"(?i:[dhmqwy][ -]?)?\d.*").fullmatch
_IS_NAMELESS = re.compile(r"(?:_?[cCrR]|x|row|ROW|cons?|constr|auto_c_)\d+|constr\(\d+\)").fullmatch
_OPENING = {")": "(", "]": "["}
_BEFORE_KEY = "([,'\" "
_STARS = re.compile(r"(?<=[(\[])[('\"]*\*(?:[(),'\" ]+\*)*[)'\"]*(?=[)\]])")
_FIRST_WORD = re.compile(r"_*[^_]+?(?=_|\d*$)|.*", re.DOTALL)


class Keyed(NamedTuple):
    """A quantity's family and keys, where the model's source knows them."""

    family: str
    keys: tuple[str, ...]
    # For a family whose members are not named `family(keys)`: what names them all in --price. It has no series.
    pattern: str | None = None


def is_nameless(name: str) -> bool:
    """Whether a constraint's name is a mere number, such as c12 or R7."""
    return bool(_IS_NAMELESS(name))


def outline(name: str) -> str:
    """The name with 0 for its keys in brackets, or for the digits that end it. Many names share one outline."""
    opening = _OPENING.get(name[-1:])
    if opening is None or opening not in name:
        start = name.rstrip(digits)
        return name if start == name else f"{start}0"
    # Calliope's `constraints(a)(x)` has two pairs.
    start = name.rpartition(")(")[0]
    return f"{start})(0)" if start else f"{name.partition(opening)[0]}{opening}0{name[-1]}"


def before_brackets(outlined: str) -> str | None:
    """What stands before the keys, in the outline of `a(x,y)` or `a[x,y]`."""
    return outlined[:-3] if len(outlined) > 3 and outlined.endswith(("(0)", "[0]")) else None


def first_word(name: str) -> str:
    """`ramp` of `ramp_up_3`, and `need` of `need3`."""
    match = _FIRST_WORD.match(name)
    return match[0] if match else name


def have_counters(names: Iterable[str]) -> bool:
    """Whether some of these names in brackets may have a running key."""
    return bool(_AFTER_A_MARK.search(" ".join(names)))


def pieces_of(name: str, stem: str) -> list[str]:
    """The name, cut around its counters: the keys that are numbers, dates or days. They are at the odd positions."""
    pieces = _COUNTERS.split(name[max(len(stem) - 1, 0) :])
    pieces[0] = stem[:-1] + pieces[0]
    return pieces


def own_keys(keyed: Keyed | None) -> Keyed | None:
    """None where a library's name has no keys but a counter: `ramp_3` may be one of many that a loop has named."""
    return keyed if keyed and (keyed.keys or not _COUNTERS.search(keyed.family)) else None


def pieces_of_keyed(name: str, keyed: Keyed, is_cut: Callable[[str], object] = _IS_COUNTER) -> list[str]:
    """The same for a name whose keys are known, where only a whole key is a counter."""
    pieces, start = [], 0
    end = len(keyed.family) if name.startswith(keyed.family) else 0
    for key in keyed.keys:
        at = name.find(key, end + 1)
        while at > 0 and name[at - 1] not in _BEFORE_KEY:
            at = name.find(key, at + 1)
        if at < 0:
            continue
        end = at + len(key)
        if is_cut(key):
            pieces += [name[start:at], key]
            start = end
    return [*pieces, name[start:]]


def family_text(name: str, keyed: Keyed) -> str:
    """`plant[*].cap[*]` for `plant[a].cap[b,1]`."""
    return _STARS.sub("*", "*".join(pieces_of_keyed(name, keyed, lambda key: True)[::2]))


def running_position(alike: Sequence[Sequence[str]]) -> int:
    """Which piece runs, among names that differ only in their counters. Time comes first, then the longest run."""

    def rank(position: int) -> tuple[bool, bool, bool, int, int]:
        counter, count = alike[0][position], len({pieces[position] for pieces in alike})
        return count > 1, bool(_IS_DATE(counter)), not _IS_UNCLEAR(counter), count, position

    return max(range(1, len(alike[0]), 2), key=rank)


def keys_of(name: str, family: str, running: str | None) -> tuple[str, ...]:
    """A name's keys. Where only single underscores part them, just the running key is told from the rest."""
    text = name.removeprefix(family)
    text = text[1:-1] if text[:1] in ("(", "[") else text.strip("_")
    for mark in (",", "__"):
        if mark in text:
            return tuple(text.split(mark))
    if running is None:
        return (text,) if text else ()
    before, found, after = f"_{text}_".rpartition(f"_{running}_")
    if not found:
        before, _, after = text.rpartition(running)
    return tuple(key for key in (before.strip("_"), running, after.strip("_")) if key)
