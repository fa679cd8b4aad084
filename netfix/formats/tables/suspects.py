"""Tells from its header and cells whether an unused column might bear on the answer."""

import re
from collections.abc import Callable, Collection
from itertools import pairwise
from typing import NamedTuple

from netfix.base.exact import parse_number
from netfix.formats.tables.keys import bare, words_of


class Suspicion(NamedTuple):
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


def _varies(texts: Collection[str]) -> bool:
    return len(texts) > 1


def _not_all(*words: str) -> Callable[[Collection[str]], bool]:
    return lambda texts: any(text.casefold() not in words for text in texts)


def _switches(*off: str) -> Callable[[Collection[str]], bool]:
    """A test for a column that switches some row off. A 0 or a 1 counts only where there is no other number."""

    def matters(texts: Collection[str]) -> bool:
        words = {text.casefold() for text in texts}
        return not words.isdisjoint(off) and not _holds_numbers(words - {"0", "1", "0.0", "1.0"})

    return matters


_CLOSED = """off closed inactive disabled blocked forbidden unavailable down out outage shut retired""".split()
_NO = """false no n f nein non nee нет ✗ ✘ ✕ \u00d7 ❌ ☐""".split()
# Where a column holds one of these, an empty cell says the opposite.
TICKS = frozenset("x✓✔✅☑")
_NO_SWITCH = "everything counts; delete what is off"
_NO_LOSSES = "on arcs, name it with --column gain=HEADER, or loss=HEADER"
_ONE_WAY = "every arc is read as one-way; use --undirected, or a column two_way of true and false"
BOUND = Suspicion("a bound", "if it is one, name its key with --column KEY=HEADER", _holds_numbers)
GAIN = Suspicion("a gain", _NO_LOSSES, _differ_from(1))
LOSS = Suspicion("a loss", _NO_LOSSES, _differ_from(0))
TWO_WAY = Suspicion("a direction", _ONE_WAY, _not_all("0", "false", "no", "n", "f"))
ONE_WAY = Suspicion("a direction", _ONE_WAY, _not_all("1", "true", "yes", "y", "t", "forward", "directed", "oneway"))
PERIOD = Suspicion("a period", "all rows are read as one period; name it with --column period=HEADER", _varies)
LEAD = Suspicion("a lead time", "if it counts periods, name it with --column lead=HEADER", _differ_from(0))
COMMODITY = Suspicion("a commodity", "netfix models one; split the file by commodity", _varies)
SPLIT = Suspicion("a fixed split", "netfix lets flow divide freely, and models no fixed ratios", _holds_numbers)
LOT = Suspicion("a least lot", 'netfix does not model "zero or at least this much"', _differ_from(0))
ON = Suspicion("an on/off switch", _NO_SWITCH, _switches("0", "0.0", "out of service", *_NO, *_CLOSED))
OFF = Suspicion(
    "an on/off switch", _NO_SWITCH, _switches("1", "1.0", "true", "yes", "y", "t", "ja", "oui", "да", *TICKS, *_CLOSED)
)

# Each with the words, or pairs of words run together, that suggest it. The first that fits counts.
_SIGNS = (
    (LOT, "lot minlot lotsize batch minbatch moq semicontinuous ifused ifopen"),
    (SPLIT, "split ratio proportion fraction blend"),
    (LOSS, "loss losses lossrate lossfactor leak leakage evaporation shrinkage spoilage"),
    (GAIN, "gain gains gainfactor amplitude efficiency eff multiplier yield"),
    (
        TWO_WAY,
        "twoway bidirectional bidirected bidir undirected bothdirection bothdirections bothways reversible duplex",
    ),
    (ONE_WAY, "direction directed oneway dir"),
    (LEAD, "leadtime"),
    (PERIOD, "period periods periodid timestep snapshot"),
    (COMMODITY, "commodity commodities commodityid product sku material"),
    (
        BOUND,
        "cap caps capacity capacities max maximum min minimum limit limits bound upper lower ub lb pmax pmin qmax qmin "
        "fmax pnom snom rating throughput bandwidth supply demand requirement required inflow outflow imbalance "
        "injection production consumption load stock inventory storage maxflow minflow upperbound lowerbound "
        "atmost atleast kapazität capacité capacidad capacidade capacità capaciteit",
    ),
    (OFF, "closed disabled blocked forbidden banned excluded inactive unavailable outofservice offline notallowed"),
    (
        ON,
        "allowed allow active inservice service enabled enable open available availability status permitted on onoff "
        "online operational operating use usable used inuse include included exists valid connected",
    ),
)
_TIMES = ("date", "datetime", "timestamp", "hour", "day", "week", "month", "quarter", "year", "season")
# A bound on one of these is no bound on the flow.
_OTHER_MEASURES = """cost costs price fee speed time duration travel length distance pressure temperature temp voltage
    height depth level elevation diameter lat lon x y type name id""".split()


def suspicion_of(header: str) -> Suspicion | None:
    """What an unused column looks like, if its header suggests that it bears on the answer."""
    words = words_of(header)
    clues = {*words, *map("".join, pairwise(words)), bare(header)}
    if bare(header) in _TIMES:
        return PERIOD
    found = next((suspicion for suspicion, signs in _SIGNS if not clues.isdisjoint(signs.split())), None)
    measures_something_else = found in (BOUND, LOSS, GAIN, SPLIT, LOT) and not clues.isdisjoint(_OTHER_MEASURES)
    return None if measures_something_else else found
