"""The one vocabulary: the words by which every reader, every doubt and `netfix map` tell what a header means.

A header is read as a key only if it is spelt as one, or says it plainly. Words that merely suggest a meaning make a
guess in a draft, and a doubt where the column goes unread.
"""

import re
from collections.abc import Collection, Mapping
from functools import lru_cache
from itertools import pairwise

from netfix.formats.tables.keys import UNIT, bare, side_in_brackets, squeezed, words_of


def _set(words: str) -> frozenset[str]:
    return frozenset(words.split())


def _patterns(table: Mapping[str, str]) -> dict[str, re.Pattern[str]]:
    """Each word also stands for its plural, and a * for any ending."""
    return {name: re.compile(f"(?:{'|'.join(words.split()).replace('*', '.*')})s?") for name, words in table.items()}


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
# One letter from a key or an alias, but words in their own right.
ORDINARY_WORDS = _set("""height eight wright same game power tower mower rower lover loser flower slower blower supper
    inflow host post most lost coat coast cast supple remand patent""")
SIGNED_HEADERS = _set("""supplydemand demandsupply supplyordemand netsupply netdemand netflow b imbalance balance inflow
    netinflow injection netinjection""")
SUPPLY_MARGINS = _set("supply supplies capacity capacities available availability")
DEMAND_MARGINS = _set("demand demands requirement requirements required")

# What a number may be. The first meaning that fits is the most telling.
_AMOUNTS = {
    "other": "lat latitude lon lng long longitude coord coordinate zip postal postcode fixed setup opening capex "
    "construction investment pressure voltage diameter elevation population speed emission carbon",
    "penalty": "penalt* unmet unserved shortage shortfall stockout backorder",
    "cost": "cost price freight fare toll fee charge expense kosten preis coût cout coste costo precio custo "
    "стоимост* цена цены тариф* затрат*",
    "loss": "loss losses lossrate lossfactor leak leakage evaporation shrinkage spoilage",
    "gain": "gain gainfactor amplitude efficiency eff yield multiplier",
    "signed": "net surplus balance imbalance injection supplydemand",
    "demand": "demand* dem req requir* need needed orders ordered orderq* consumption load request* forecast sales "
    "usage outflow bedarf nachfrage besoin спрос потребност*",
    "supply": "supply supplies supplied sup avail* output production generation offer inflow angebot offre oferta "
    "запас* предложени*",
    "lower": "min minimum lower least atleast lb pmin qmin minflow lowerbound",
    "capacity": "capacit* capacidad* cap max maximum limit upper ub bound throughput bandwidth most atmost rating pmax "
    "qmax fmax pnom snom maxflow upperbound kapazit* мощност*",
    "stock": "stock inventory storage reserve",
    "rate": "rate tariff usd eur gbp",
    "distance": "dist distance km mile mileage length time duration minute hour",
    "result": "flow shipment shipped solution result decision alloc* optimal plan total sum lhs slack sent received "
    "delivered used",
}
# The meanings that bear on the verdict.
BOUNDS = _set("signed demand supply lower capacity stock")
# What a column may say besides an amount.
_FEATURES = {
    "lot": "lot minlot lotsize batch minbatch moq semicontinuous ifused ifopen",
    "split": "split ratio proportion fraction blend",
    "two way": "twoway bidirectional bidirected bidir undirected bothdirection bothways reversible duplex",
    "one way": "direction directed oneway dir",
    "lead": "leadtime",
    "period": "period periodid timestep snapshot",
    "recipe": "recipe bom billof ingredient nutrient formulation",
    "commodity": "commodity commodities commodityid product sku material",
    "off": "closed disabled blocked forbidden banned excluded inactive unavailable outofservice offline notallowed",
    "on": "allowed allow active inservice service enabled enable open available availability status permitted on "
    "onoff online operational operating use usable used inuse include included exists valid connected",
}
_SIGNS = _patterns(_AMOUNTS | _FEATURES)
# In a matrix's corner or title, these say plainly what its cells are.
_TITLES = _patterns(
    {
        "cost": "cost rate price tariff freight",
        "upper": "capacity capacities cap limit max maximum upper",
        "flow": "shipped shipments decisions",
    }
)
# Beside a word for a capacity, these show that a title speaks of the margins, the aim or the whole plan.
NOT_OF_THE_CELLS = _set("""supply supplies demand demands plant plants factory production profit profits revenue margin
    distance distances plan planning problem model""")
# Beside the word capacity, these show that the column is something else.
_NOT_THE_CAPACITY = _set("""cost costs price penalty fee charge rate factor share ratio pct percent used utilization
    type id class unit units min minimum lower new added extra expansion reverse back storage stock tank""")
# A bound on one of these is no bound on the flow.
OTHER_MEASURES = _set("""cost costs price fee speed time duration travel length distance pressure temperature temp
    voltage height depth level elevation diameter lat lon x y type name id""")
_DESCRIPTIVE = _set("""lat latitude lon long lng longitude x y z coord coordinate easting northing elevation altitude
    height zip zipcode postcode code id no nr index phone population pop area""")
# Beside the word cost, these show that it is no price for each unit.
HOLDING = _set("hold holding stock storage inventory")
_OTHER_COSTS = HOLDING | _set("fixed total setup open opening shortage")
# Beside the word cost, these show that it is paid once, whatever flows.
_PAID_ONCE = _set("fixed fix setup open opening startup changeover activation")
# A bill of materials heads its amounts so.
_PARTS_FOR_ONE = _set("qtyper quantityper qtyperparent qtyperassembly quantityperassembly")
# Beside a node's name, these may head what it takes.
_QUANTITIES = _set("quantity qty volume units")
PER_UNIT = _set("unit per variable")
# A capacity may be that of one of these, of which there are several.
_CARRIERS = _set("""load trip truck lorry van vehicle container pallet wagon car train ship vessel barge flight bus
    shipment delivery run shift line machine""")
TIMES = _set("date datetime timestamp hour day week wk month quarter year season")

# What cells say in a column that switches rows on and off.
CLOSED = _set("off closed inactive disabled blocked forbidden unavailable down out outage shut retired")
NO = _set("0 0.0 false no n f nein non nee нет ✗ ✘ ✕ \u00d7 ❌ ☐")
YES = _set("1 1.0 true yes y t ja oui да")
TICKS = _set("x ✓ ✔ ✅ ☑")
# In a matrix, these say that there is nothing between the row and the column.
NO_ARC = ("", "-", "--", "–", "—", "x", "×")
# In a matrix of costs these usually say so too. Among capacities they could as well mean that there is no bound.
NO_ROUTE = _set("m inf infinity ∞ na n/a #n/a nan null none")

# The words for the two ends of an arc, for the places that are usually at each, and for any place or arc.
SIDES = {
    "from": _set("from source src origin orig start tail sender upstream von"),
    "to": _set("to target destination dest dst end head sink receiver downstream nach"),
}
PLACES_AT = {
    "from": _set("plant factory mill supplier producer mine farm well field refinery vendor generator"),
    "to": _set("customer client shop store market retailer consumer region city town outlet"),
}
LABELS = _set("id name no nr number code node index idx i j u v")
PLACES = _set("site location place station bus junction vertex depot warehouse dc hub facility centre center")
ARCS = _set("id arc edge link pipe line lane route")
# Beside the word for an amount, these leave it what it is.
_HARMLESS = PER_UNIT | _QUANTITIES | TIMES | LABELS | PLACES | PLACES_AT["from"] | PLACES_AT["to"] | ARCS
_HARMLESS |= _set("of in the flow amount total pct percent hourly daily weekly monthly yearly annual")
_MAKING = PLACES_AT["from"] | _set("prod produce gen make making manufacturing extraction source")


@lru_cache(maxsize=4096)
def signs(header: str) -> list[str]:
    """All that the words suggest, alone or run together in pairs. The most telling comes first."""
    words = words_of(header)
    clues = {*words, *map("".join, pairwise(words)), side_in_brackets(header)}
    return [name for name, sign in _SIGNS.items() if any(map(sign.fullmatch, clues))]


@lru_cache(maxsize=4096)
def meanings(header: str) -> list[str]:
    """What the numbers under a header may be. The most telling comes first."""
    found = [name for name in signs(header) if name in _AMOUNTS]
    if found and words_of(header)[-1:] in (["id"], ["code"], ["no"], ["nr"]):
        return ["other"]
    if found[:2] == ["demand", "supply"]:
        return ["signed"]
    return found or (["cost"] if re.search("[$€£]", header) else [])


def meaning(header: str) -> str | None:
    return next(iter(meanings(header)), None)


def singulars(header: str) -> list[str]:
    return [re.sub("ies$", "y", word).removesuffix("s") for word in words_of(header)]


def titled_as(words: Collection[str]) -> set[str]:
    """What the words of a matrix's title say that its cells are: cost, upper or flow."""
    return {key for key, sign in _TITLES.items() if any(map(sign.fullmatch, words))}


def names_a_margin(label: str, margins: Collection[str]) -> bool:
    """`Supply`, `Supply (t)` and `Plant capacity`, but no node called `Demand 2`."""
    if label[:1].isdigit():
        return False
    words = words_of(label) if label[:1].isalpha() else []
    if len(words) < 2:
        return bare(label) in margins and not label.endswith(":")
    return len(words) == 2 and words[1] in margins


def names_a_capacity(header: str) -> bool:
    words = set(words_of(header))
    return bool(words & {"capacity", "capacities", "cap"}) and words.isdisjoint(_NOT_THE_CAPACITY)


def names_a_place(header: str) -> bool:
    return not (PLACES | PLACES_AT["from"] | PLACES_AT["to"]).isdisjoint(singulars(header))


def without_unit(header: str) -> str:
    """`Capacity_Units` and `Demand MW` without their last word. Empty if that is no unit."""
    *first, last = words_of(header) or [""]
    return " ".join(first) if last in ("qty", "quantity") or UNIT.fullmatch(last) else ""


def strange_words(header: str) -> list[str]:
    """The words that may make an amount something else, as in `Capacity used`, `Max temperature`, `Demand growth`."""
    plain = BOUNDS | {"loss", "gain"}
    words = (word for word in words_of(header) if word.isalpha() and not UNIT.fullmatch(word))
    return [word for word in words if meaning(word) not in plain and _HARMLESS.isdisjoint({word, *singulars(word)})]


def counts_carriers(header: str, capacity: str) -> bool:
    """Whether a column such as `loads` tells how many there are of what `capacity_per_load` is the capacity of."""
    words = singulars(re.sub(r"[()\[\]]", " ", capacity).replace("/", " per "))
    each = {second for first, second in pairwise(words) if first == "per"} - TIMES
    own = set(singulars(header))
    is_for_one = bool(each) or not _CARRIERS.isdisjoint(words)
    return is_for_one and not own.isdisjoint(each | _CARRIERS) and own.isdisjoint(OTHER_MEASURES | {"code"})


def names_a_unit_cost(header: str) -> bool:
    """Whether a header names a cost for each unit, as `Production cost` does and `Fixed cost` does not."""
    words = set(words_of(header))
    is_run_together = bare(header) in ("unitcost", "costperunit", "productioncost", "prodcost", "variablecost")
    return is_run_together or (not words.isdisjoint(("cost", "costs")) and words.isdisjoint(_OTHER_COSTS))


def beyond_a_network(header: str) -> str | None:
    """What a header suggests that no network holds: "recipe", "fixed charge" or "commodity"."""
    words = singulars(header)
    clues = {*words, *map("".join, pairwise(words))}
    is_charge = "cost" in signs(header) and not _PAID_ONCE.isdisjoint(clues)
    if "recipe" in signs(header) or bare(header) in _PARTS_FOR_ONE:
        return "recipe"
    if is_charge or bare(header).removesuffix("s") in ("fixedcost", "setupcost", "fixkosten"):
        return "fixed charge"
    is_item = bare(header) in ("item", "items", "itemid", "itemname")
    return "commodity" if is_item or "commodity" in signs(header) else None


def speaks_of_demands(label: str) -> bool:
    return "demand" in signs(label) or "signed" in signs(label) or not _QUANTITIES.isdisjoint(words_of(label))


def speaks_of_making(header: str) -> bool:
    """Whether the header of a capacity, or of the names beside it, suggests that the nodes make what flows."""
    return "supply" in signs(header) or not _MAKING.isdisjoint(singulars(header))


@lru_cache(maxsize=4096)
def is_descriptive(header: str) -> bool:
    """Whether a header names what has no bearing on flow, such as a coordinate or a postcode."""
    words = words_of(header)
    return bool(words) and "per" not in words and not _DESCRIPTIVE.isdisjoint((words[-1], "".join(words)))


def is_total(label: str) -> bool:
    return squeezed(label[:40]) in ("total", "totals", "grandtotal", "sum", "summe", "итого", "всего")


def speaks_of_a_total(label: str) -> bool:
    """`Subtotal` and `Total North` as well as `Total`. A node might be called so."""
    return is_total(label) or not {"total", "subtotal"}.isdisjoint(singulars(label))
