"""Sorts bounds into series and families, and names many of them at once, with what they share said once."""

import re
from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import cached_property
from itertools import pairwise
from typing import TypeVar

from netfix.base.bounds import lower_of
from netfix.base.exact import Number
from netfix.base.text import shared_start
from netfix.model.families import Series, families_of
from netfix.model.model import Model
from netfix.model.network import Network
from netfix.model.results import Findings, Site
from netfix.report import names
from netfix.report.axis import Axis, axis_of
from netfix.report.names import name

Item = TypeVar("Item")
AnySite = TypeVar("AnySite", bound=Site)

# Where a name may be cut: after the start of a key, and before its end.
_UP_TO_KEY, _FROM_KEY_END = re.compile(r".*[_,(\[]|"), re.compile(r"[_,)\]].*|$")
_STARS = re.compile(r"\*(?:[_,]+\*)+")
_STAR_KEY = re.compile(r"\(\*\)$|\[\*\]$|(?<=[(\[,])\*,|,\*(?=[)\]]$)")
_TYPED = re.compile(r"the dialog's typed \w+ for | [<>]?= its typed \w+$")
# A limit's name goes on with the sum that it bounds.
_LIMITED = re.compile(r"(?<=[\d)]) on (?:[^()]+!)?[A-Z]+\d+$")
_CELL = re.compile(r"(?:(.*) \()?([A-Z]+)(\d+)\)?")


def sorted_into(items: Iterable[Item], key: Callable[[Item], Hashable]) -> list[list[Item]]:
    """The items that have the same key, in the order of their first."""
    found: dict[Hashable, list[Item]] = {}
    for item in items:
        found.setdefault(key(item), []).append(item)
    return list(found.values())


def and_the_like(first: str, count: int) -> str:
    """For a family of nameless constraints."""
    return f"{first} and {count - 1:,} like it" if count > 1 else first


def namer_for(source: Network | Model | None, result: Findings) -> "Namer":
    if not isinstance(source, Model):
        return Namer(result)
    return SheetNamer(source, result) if result.read else ModelNamer(source, result)


class Namer:
    """For a network, where a series is one arc or node over the periods. Also for a result without its model.

    Where a method takes `said`, that is a running key which the sentence has given already.
    """

    # Whether amounts are told without their weights.
    is_sheet = False

    def __init__(self, result: Findings) -> None:
        self.periods = Axis(result.periods)

    def series(self, site: Site) -> Hashable:
        return site.arc, site.node, site.constraint, site.variable

    def family(self, site: Site) -> Hashable:
        return self.series(site)

    def kin(self, sites: Sequence[AnySite]) -> list[list[AnySite]]:
        """Sorts bounds into those that can go by one name."""
        return sorted_into(sites, self.family)

    def key(self, site: Site) -> str | None:
        return site.period

    def axis(self, sites: Sequence[Site]) -> Axis:
        return self.periods

    def one(self, site: Site, said: str | None = None) -> str:
        """What has this bound."""
        return names.where(site)

    def subject(self, sites: Sequence[Site], said: str | None = None) -> str:
        """One name for members of one family."""
        return names.owner(sites[0])

    def which(self, sites: Sequence[Site], among: Sequence[Site], said: str | None = None) -> str:
        """What tells these from the others that one subject names; empty if they need no telling."""
        if len(among) == 1:
            return ""
        return " ".join(filter(None, [self.other_keys(sites, among), self.when(sites, said)]))

    def other_keys(self, sites: Sequence[Site], among: Sequence[Site]) -> str:
        """The same, but for the running key."""
        return ""

    def when(self, sites: Sequence[Site], said: str | None = None) -> str:
        keys = {key for key in map(self.key, sites) if key is not None}
        return self.axis(sites).short_span(keys) if keys - {said} else ""

    def several(self, sites: Sequence[Site], said: str | None = None) -> str:
        """Members of one family, as in `demand(*) in 24 hours`."""
        if len(sites) == 1:
            return self.one(sites[0], said)
        return f"{self.subject(sites, said)} {self.when(sites, said) or f'({len(sites):,})'}"

    def in_passing(self, sites: Sequence[Site], with_keys: bool = True) -> str:
        """Members of one family, without their running key."""
        return self.subject(sites)

    def by_terms(self, site: Site) -> str | None:
        """A nameless constraint with its terms."""
        return None

    def is_alone(self, site: Site) -> bool:
        """Whether its series has no other member."""
        return True

    def pattern(self, site: Site) -> str | None:
        """For --price: the series of this bound, unless its own name says as much."""
        return None

    def place(self, site: Site) -> str:
        return names.further_place(site)

    def short(self, text: str) -> str:
        """Without what the report says once for all names."""
        return text

    def coefficients(self, site: Site) -> list[Number]:
        """Those of a constraint."""
        return []


class ModelNamer(Namer):
    def __init__(self, model: Model, result: Findings) -> None:
        super().__init__(result)
        self.model, self.families = model, families_of(model)
        self._axes: dict[frozenset[Series], Axis] = {}

    @cached_property
    def _variables(self) -> dict[str | None, int]:
        return dict(zip(self.model.names, range(self.model.decisions), strict=False))

    @cached_property
    def _constraints(self) -> dict[str | None, int]:
        first = self.model.decisions
        return dict(zip(self.model.names[first:], range(first, len(self.model.names)), strict=True))

    def quantity(self, site: Site) -> int:
        return self._constraints[site.constraint] if site.variable is None else self._variables[site.variable]

    def series(self, site: Site) -> Series:
        return self.families.series(self.quantity(site))

    def family(self, site: Site) -> Hashable:
        return self.series(site).family

    def key(self, site: Site) -> str | None:
        quantity = self.quantity(site)
        return self.families.series(quantity).members[quantity]

    def axis(self, sites: Sequence[Site]) -> Axis:
        series = dict.fromkeys(map(self.series, sites))
        if (known := frozenset(series)) not in self._axes:
            keys = dict.fromkeys(key for each in series for key in each.members.values())
            self._axes[known] = axis_of([key for key in keys if key is not None])
        return self._axes[known]

    def one(self, site: Site, said: str | None = None) -> str:
        key = self.key(site)
        if key is None or key == said:
            return name(self._text(site))
        axis = self.axis([site])
        return f"{name(self._text(site))} {axis.at(key)}" if axis.times else names.owner(site)

    def subject(self, sites: Sequence[Site], said: str | None = None) -> str:
        if len(sites) == 1:
            return self.one(sites[0], said)
        if self.series(sites[0]).family.is_nameless:
            return and_the_like(self.one(sites[0]), len(sites))
        return name(self._in_one(sites))

    def other_keys(self, sites: Sequence[Site], among: Sequence[Site]) -> str:
        start, end = _shared_ends(self._texts(among))
        own = [text.removeprefix(start).removesuffix(end) for text in self._texts(sites)]
        own = [name(_STAR_KEY.sub("", f"({text})")[1:-1]) for text in own if text]
        return names.folded(own, len(own))

    def several(self, sites: Sequence[Site], said: str | None = None) -> str:
        if self.series(sites[0]).family.is_nameless:
            return self.subject(sites)
        return super().several(sites, said)

    def in_passing(self, sites: Sequence[Site], with_keys: bool = True) -> str:
        family, count = self.series(sites[0]).family, len(self._texts(sites))
        if spelt := self.by_terms(sites[0]):
            return and_the_like(spelt, count)
        if len(sites) == 1 and with_keys and not self.axis(sites).times:
            return self.one(sites[0])
        return name(_STAR_KEY.sub("", self._in_one(sites)) if with_keys else family.name)

    def by_terms(self, site: Site) -> str | None:
        if not self.series(site).family.is_nameless:
            return None
        return name(self.families.member(self.quantity(site)).shown)

    def place(self, site: Site) -> str:
        """A model is one file, which the verdict has named."""
        return names.without_file(names.place(site))

    def is_alone(self, site: Site) -> bool:
        return len(self.series(site).members) == 1

    def pattern(self, site: Site) -> str | None:
        return None if self.key(site) is None else self.series(site).text

    def coefficients(self, site: Site) -> list[Number]:
        quantity = self.quantity(site)
        if quantity < self.model.variables:
            return []
        return [coefficient for _, coefficient in self.families.terms(quantity)]

    def _text(self, site: Site) -> str:
        """Its series, or if it has no running key its name."""
        return (names.model_name(site) or "") if self.key(site) is None else self.series(site).text

    def _texts(self, sites: Sequence[Site]) -> list[str]:
        return list(dict.fromkeys(map(self._text, sites)))

    def _in_one(self, sites: Sequence[Site]) -> str:
        """`order(town,*)` for `order(town,bread)` and `order(town,rolls)`."""
        texts = self._texts(sites)
        if len(texts) == 1:
            return texts[0]
        start, end = _shared_ends(texts)
        return _STARS.sub("*", f"{start}*{end}") if start else self.series(sites[0]).family.text


def _shared_ends(texts: Sequence[str]) -> tuple[str, str]:
    """What all these names start with and end with, in whole keys."""
    if len(texts) == 1:
        return texts[0], ""
    start = _UP_TO_KEY.findall(shared_start(texts))[0]
    tail = shared_start([text[len(start) :][::-1] for text in texts])[::-1]
    return start, _FROM_KEY_END.findall(tail)[0]


class SheetNamer(ModelNamer):
    """For a Solver sheet, whose names are a label and a cell, as in `Oakmill Capacity (Plan!F9)`."""

    is_sheet = True

    def __init__(self, model: Model, result: Findings) -> None:
        super().__init__(model, result)
        self.sheet = result.read[0].sheet or ""
        self._own_sheet = re.compile(rf"(?<![^ ({names.OPEN}]){re.escape(self.sheet)}!")

    def key(self, site: Site) -> str | None:
        return None

    def is_alone(self, site: Site) -> bool:
        """A limit and its constraint are one thing, unless the line has a range."""
        return not re.search(r"\d:[A-Z]", self.series(site).text)

    def short(self, text: str) -> str:
        return self._own_sheet.sub("", text) if self._is_unmistakable else text

    @cached_property
    def _is_unmistakable(self) -> bool:
        """The name of another sheet may end in this one's."""
        sheets = {self.model.place(lower_of(quantity)).sheet or "" for quantity in range(len(self.model.names))}
        return not any(other.endswith(f" {self.sheet}") for other in sheets)

    def place(self, site: Site) -> str:
        return "in the dialog" if _TYPED.match(site.constraint or "") else names.further_place(site)

    def kin(self, sites: Sequence[AnySite]) -> list[list[AnySite]]:
        """Neighbours with one label are often entered line by line."""
        return [list(sites)] if sites and _shared_words(self._texts(sites)) else super().kin(sites)

    def subject(self, sites: Sequence[Site], said: str | None = None) -> str:
        """`Demand (B12:D12)` for `Demand Ayr (B12)` and its neighbours."""
        texts = self._texts(sites)
        cells = [match for text in texts if (match := _CELL.fullmatch(text))]
        shared = _shared_words(texts)
        if len(texts) == 1 or len(cells) < len(texts) or not (shared or not any(cell[1] for cell in cells)):
            return names.folded(list(map(name, texts[:1])), len(texts))
        area = _area([(cell[2], int(cell[3])) for cell in cells])
        return name(f"{' '.join(shared)} ({area})" if shared else area)

    def other_keys(self, sites: Sequence[Site], among: Sequence[Site]) -> str:
        shared = _shared_words(self._texts(among))
        own = [" ".join(word for word in text.split() if word not in shared) for text in self._texts(sites)]
        return names.folded([name(re.sub(r"^\((\w+)\)$", r"\1", text)) for text in own], len(own))

    def several(self, sites: Sequence[Site], said: str | None = None) -> str:
        return self.subject(sites)

    def in_passing(self, sites: Sequence[Site], with_keys: bool = True) -> str:
        return self.subject(sites)

    def _text(self, site: Site) -> str:
        return _LIMITED.sub("", _TYPED.sub("", self.short(names.model_name(site) or "")))


def _shared_words(texts: Sequence[str]) -> list[str]:
    """Those that all the labels have. `Month` is not among them where only a number would be left of `Month 3`."""
    labels = [(match[1] or "").split() if (match := _CELL.fullmatch(text)) else [] for text in texts]
    shared = [word for word in labels[0] if all(word in label for label in labels)]
    counted = {word for word, after in pairwise(labels[0]) if after.isdecimal() and after not in shared}
    return [word for word in shared if word not in counted] or shared


def _area(cells: list[tuple[str, int]]) -> str:
    """The range that these cells fill, each given by its column and its row; or else their count."""
    columns = {sum(26**place * (ord(letter) - 64) for place, letter in enumerate(column[::-1])) for column, _ in cells}
    rows = {row for _, row in cells}
    if (max(columns) - min(columns) + 1) * (max(rows) - min(rows) + 1) != len(set(cells)):
        return f"{len(cells):,} cells"
    ordered = sorted(cells, key=lambda cell: (len(cell[0]), cell))
    return ":".join(f"{column}{row}" for column, row in (ordered[0], ordered[-1]))
