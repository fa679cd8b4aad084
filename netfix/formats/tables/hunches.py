"""Tells from its header and cells whether an unused column might bear on the answer."""

import re
from collections.abc import Callable, Collection
from typing import NamedTuple

from netfix.base.exact import parse_number
from netfix.formats.tables.keys import bare, words_of
from netfix.formats.tables.vocabulary import (
    BOUNDS,
    CLOSED,
    NO,
    OTHER_MEASURES,
    TICKS,
    TIMES,
    YES,
    beyond_a_network,
    counts_carriers,
    signs,
)


class Hunch(NamedTuple):
    looks_like: str
    hint: str
    # Whether these cells, none of them empty, would change the problem.
    matters: Callable[[Collection[str]], bool]


def _differ_from(neutral: int) -> Callable[[Collection[str]], bool]:
    def is_neutral(text: str) -> bool:
        try:
            return parse_number(text.rstrip("% ").replace(",", ".")) == neutral * (100 if text.endswith("%") else 1)
        except ValueError:
            return False

    return lambda texts: not all(map(is_neutral, texts))


def _holds_numbers(texts: Collection[str]) -> bool:
    return any(re.match(r"[+\-\u2212]?[.,]?\d", text) for text in texts)


def _is_a_count(texts: Collection[str]) -> bool:
    return _holds_numbers(texts) and _differ_from(1)(texts)


def _varies(texts: Collection[str]) -> bool:
    return len(texts) > 1


def _not_all(*words: str) -> Callable[[Collection[str]], bool]:
    return lambda texts: any(text.casefold() not in words for text in texts)


def _switches(*off: str) -> Callable[[Collection[str]], bool]:
    """A test for a column that switches some row off. A 0 or a 1 counts only where there is no other number."""

    def matters(texts: Collection[str]) -> bool:
        words = {text.casefold() for text in texts}
        return not words.isdisjoint(off) and not _holds_numbers(words - YES - NO)

    return matters


_NO_SWITCH = "everything counts; delete what is off"
_NO_LOSSES = "on arcs, name it with --column gain=HEADER, or loss=HEADER"
_NO_PRODUCTS = "netfix multiplies nothing; put the whole capacity in a column upper"
_ONE_WAY = "every arc is read as one-way; use --undirected, or a column two_way of true and false"
BOUND = Hunch("a bound", "if it is one, name its key with --column KEY=HEADER", _holds_numbers)
GAIN = Hunch("a gain", _NO_LOSSES, _differ_from(1))
LOSS = Hunch("a loss", _NO_LOSSES, _differ_from(0))
TWO_WAY = Hunch("a direction", _ONE_WAY, _not_all(*NO))
ONE_WAY = Hunch("a direction", _ONE_WAY, _not_all(*YES, "forward", "directed", "oneway"))
PERIOD = Hunch("a period", "all rows are read as one period; name it with --column period=HEADER", _varies)
LEAD = Hunch("a lead time", "if it counts periods, name it with --column lead=HEADER", _differ_from(0))
COMMODITY = Hunch("a commodity", "netfix models one; split the file by commodity", _varies)
SPLIT = Hunch("a fixed split", "netfix lets flow divide freely, and models no fixed ratios", _holds_numbers)
LOT = Hunch("a least lot", 'netfix does not model "zero or at least this much"', _differ_from(0))
CHARGE = Hunch("a fixed charge", "a network has costs per unit only", _differ_from(0))
RECIPE = Hunch("a recipe", "a network does not make one thing of others", bool)
COUNT = Hunch("a count that multiplies the capacity", _NO_PRODUCTS, _is_a_count)
ON = Hunch("an on/off switch", _NO_SWITCH, _switches("out of service", *NO, *CLOSED))
OFF = Hunch("an on/off switch", _NO_SWITCH, _switches(*YES, *TICKS, *CLOSED))

# By the sign that suggests them. The first that fits counts.
_HUNCHES = {"lot": LOT, "split": SPLIT, "loss": LOSS, "gain": GAIN, "two way": TWO_WAY, "one way": ONE_WAY}
_HUNCHES |= {"lead": LEAD, "period": PERIOD, "recipe": RECIPE, "commodity": COMMODITY}
_HUNCHES |= dict.fromkeys(BOUNDS, BOUND) | {"off": OFF, "on": ON}


def hunch_about(header: str, texts: Collection[str] = (), beside: str = "") -> Hunch | None:
    """What an unused column looks like, if its header suggests that it bears on the answer.

    `available` may head amounts or a switch. Only the column's `texts` tell which. It stands `beside` the header of
    the table's upper bounds.
    """
    if counts_carriers(header, beside):
        return COUNT
    if bare(header) in TIMES:
        return PERIOD
    if beyond_a_network(header) == "fixed charge":
        return CHARGE
    found = [hunch for sign, hunch in _HUNCHES.items() if sign in signs(header)]
    if found[:1] == [BOUND] and found[-1] in (ON, OFF) and not _holds_numbers({*texts} - YES - NO):
        return found[-1]
    measures_something_else = not OTHER_MEASURES.isdisjoint(words_of(header))
    if not found or (measures_something_else and found[0] in (BOUND, LOSS, GAIN, SPLIT, LOT)):
        return None
    return found[0]
