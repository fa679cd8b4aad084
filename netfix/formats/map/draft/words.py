"""What the words of a header, a title or a file's name suggest. The draft asks only where content cannot tell."""

import re
from collections.abc import Collection
from functools import lru_cache

from netfix.formats.options import ReadOptions
from netfix.formats.tables.headers import KEYS, key_of
from netfix.formats.tables.keys import bare, side_in_brackets, words_of
from netfix.formats.tables.vocabulary import is_total

_OWN_KEYS = (*KEYS["arcs"], *KEYS["tree"])
# The words that suggest each meaning, also in the plural. A * stands for any ending. The first that fits counts.
_MEANINGS = {
    "other": "lat latitude lon lng long longitude coord coordinate x y zip postal postcode fixed setup opening capex "
    "construction investment pressure voltage diameter elevation population speed emission carbon",
    "penalty": "penalt* unmet unserved shortage shortfall stockout backorder",
    "cost": "cost price freight fare toll fee charge expense kosten preis coût cout coste costo precio custo "
    "стоимост* цена цены тариф* затрат*",
    "loss": "loss losses leak leakage evaporation shrinkage spoilage",
    "gain": "gain efficiency yield multiplier",
    "signed": "net surplus balance imbalance injection",
    "demand": "demand* dem req requir* need needed order ordered consumption load request* forecast sales usage bedarf "
    "nachfrage besoin спрос потребност*",
    "supply": "supply supplies supplied sup avail* output production generation offer inflow angebot offre oferta "
    "запас* предложени*",
    "lower": "min minimum lower least lb",
    "capacity": "capacit* capacidad* cap max maximum limit upper ub throughput bandwidth most rating kapazit* мощност*",
    "stock": "stock inventory reserve",
    "rate": "rate tariff usd eur gbp",
    "distance": "dist distance km mile mileage length time duration minute hour",
    "result": "flow shipment shipped solution result decision alloc* optimal plan "
    "total sum lhs slack sent received delivered used",
}
_SIGNS = {
    meaning: re.compile(f"(?:{'|'.join(signs.split()).replace('*', '.*')})s?") for meaning, signs in _MEANINGS.items()
}
_SIDES = {
    "from": "from source src origin orig start tail sender upstream von i u",
    "to": "to target destination dest dst end head sink receiver downstream nach j v",
}
_KINDS = {
    "from": "plant factory mill supplier producer mine farm well field refinery vendor generator",
    "to": "customer client shop store market retailer consumer region city town outlet",
}
_PLACES = "node name id site location place station bus junction vertex depot warehouse dc hub facility index no"
_NO_KIND = {*" ".join(_SIDES.values()).split(), "id", "name", "no", "nr", "number", "code", "node", "index", "idx"}
_GENERIC = {*_NO_KIND, *_PLACES.split(), *" ".join(_KINDS.values()).split(), "centre", "center"}
_PERIOD_WORDS = "period t time timestep timestamp snapshot date datetime hour day week wk month quarter year season"
_PERIOD = re.compile(
    r"\d{4}[-/.]?[WQ]\d\d?|\d{4}[-/]\d\d?(?:[-/]\d\d?.*)?|\d\d?[./]\d\d?[./]\d{2,4}|\d\d?:\d\d(?::\d\d)?"
    r"|(?:period|week|wk|month|day|hour|year|quarter|q)[ _-]?\d+(?:[ _-]\d{2,4})?"
    r"|(?:jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?|sep(?:t|tember)?|oct(?:ober)?"
    r"|nov(?:ember)?|dec(?:ember)?)(?:[ _-]?\d{2,4})?|(?:mon|tues?|wed(?:nes)?|thu(?:rs)?|fri|sat(?:ur)?|sun)(?:day)?",
    re.IGNORECASE,
)


@lru_cache(maxsize=4096)
def own_key(header: str) -> str | None:
    """The key that netfix would read this header as without a map."""
    return key_of(header, _OWN_KEYS, ReadOptions())


@lru_cache(maxsize=4096)
def meanings(text: str) -> list[str]:
    """All that the words suggest, the most telling first."""
    words = [*words_of(text), side_in_brackets(text)]
    found = [meaning for meaning, sign in _SIGNS.items() if any(map(sign.fullmatch, words))]
    if found and words[-2:-1] in (["id"], ["code"], ["no"], ["nr"]):
        return ["other"]
    if ({"supply", "demand"} <= set(found) or bare(text) == "supplydemand") and found[0] in ("supply", "demand"):
        return ["signed"]
    return found or (["cost"] if re.search("[$€£]", text) else [])


def meaning(text: str) -> str | None:
    return next(iter(meanings(text)), None)


def side_of(header: str) -> str | None:
    """`from` or `to`, if the header says which end of an arc it names."""
    words = words_of(header)
    if own_key(header) in _SIDES:
        return own_key(header)
    if (
        words[-1:] in (["0"], ["1"], ["2"], ["a"], ["b"])
        and len(words) == 2
        and words[0] in ("node", "bus", "junction", "vertex")
    ):
        return {"0": "from", "a": "from", "2": "to", "b": "to"}.get(words[1])
    if len(words) > 1 and (words[-1].isdecimal() or len(words[-1]) == 1):
        return None
    sides = [side for side, own in _SIDES.items() if any(word in own.split() for word in words if len(word) > 1)]
    return sides[0] if len(sides) == 1 and not meanings(header) else None


def kind_of(header: str) -> str:
    """What a column of names lists: `from_warehouse` and `Warehouses` both list a warehouse."""
    words = (re.sub("ies$", "y", word) if word.endswith("ies") else word.removesuffix("s") for word in words_of(header))
    return " ".join(word for word in words if word not in _NO_KIND and not word.isdecimal())


def usual_side(header: str) -> str | None:
    """The end of an arc at which such places usually are: a plant sends, and a shop receives."""
    words = set(kind_of(header).split())
    return next((side for side, kinds in _KINDS.items() if not words.isdisjoint(kinds.split())), None)


def heads_names(header: str) -> bool:
    """Whether numbers under this header would be names: `Plant ID` says so, and `North Plant` is a name itself."""
    words = words_of(header)
    is_end = side_of(header) and (own_key(header) or words[0] in _GENERIC)
    return bool(is_end or (words and all(word in _GENERIC or kind_of(word) in _GENERIC for word in words)))


def names_an_amount(label: str) -> bool:
    """`Supply` and `Plant capacity (t)`, but no node called `Demand 2` or `Supply depot`."""
    *first, last = words_of(label) or [""]
    is_place = last in _GENERIC and not {"at", "of", "per", "by"}.intersection(first)
    is_name = first and (last.isdecimal() or (len(last) == 1 and last not in "tm") or is_place)
    return not is_name and (
        is_total(label) or last == "rhs" or meaning(label) not in (None, "distance", "rate", "loss", "gain")
    )


def heads_periods(header: str) -> bool:
    words = [word.removesuffix("s") for word in words_of(header) if word not in ("id", "no", "number", "index")]
    return len(words) == 1 and words[0] in _PERIOD_WORDS.split()


def are_periods(labels: Collection[str]) -> bool:
    return bool(labels) and all(map(_PERIOD.fullmatch, labels))


def may_be_period(header: str) -> bool:
    """Beside others like it, and over amounts: `Jan`, but also `3` or `t3`."""
    return are_periods([header]) or re.fullmatch("[thp]?[0-9]+", header, re.IGNORECASE) is not None
