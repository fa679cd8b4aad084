"""Sorts bounds into series and families, and names many of them at once, with what they share said once."""

import re
from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import cached_property
from typing import TypeVar

from netfix.base.exact import Number, size_of
from netfix.base.text import shared_start
from netfix.model.families import Series, families_of
from netfix.model.model import Model
from netfix.model.results import Findings, Site
from netfix.report import names
from netfix.report.axis import Axis, axis_of
from netfix.report.names import name

Item = TypeVar("Item")
AnySite = TypeVar("AnySite", bound=Site)

# Where a name may be cut: after the start of a key, and before its end.
_UP_TO_KEY, _FROM_KEY_END = re.compile(r".*[_,(\[]|"), re.compile(r"[_,)\]].*|$")
# Between square brackets, or where commas part the keys, an underscore is part of a key.
_WHOLE_KEYS = re.compile(r"\[.*?\]|\([^(),]*,.*\)")
_STARS = re.compile(r"\*(?:[_,]+\*)+")
_STAR_KEY = re.compile(r"\(\*\)$|\[\*\]$|(?<=[(\[,])\*,|,\*(?=[)\]]$)")
_SHORT_NAME, _MOST_READ = 8, 50


def sorted_into(items: Iterable[Item], key: Callable[[Item], Hashable]) -> list[list[Item]]:
    """The items that have the same key, in the order of their first."""
    found: dict[Hashable, list[Item]] = {}
    for item in items:
        found.setdefault(key(item), []).append(item)
    return list(found.values())


def and_the_like(first: str, count: int) -> str:
    """For a family of nameless constraints."""
    return f"{first} and {count - 1:,} like it" if count > 1 else first


class Namer:
    """For a network, where a series is one arc or node over the periods. Also for a result without its model.

    Where a method takes `said`, that is a running key which the sentence has given already.
    """

    # Whether amounts are told without their weights.
    is_sheet = False

    def __init__(self, result: Findings, is_exact: bool = False) -> None:
        self.periods, self.is_exact = Axis(result.periods), is_exact

    def gap(self, difference: Number) -> Number:
        """The least that the digits of a bound must show."""
        return 0 if self.is_exact else size_of(difference)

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

    def keys_under(self, pattern: str, site: Site) -> str:
        """What the `*` of a name stands for in this member, but for the running key."""
        return names.owner(site)

    def when(self, sites: Sequence[Site], said: str | None = None) -> str:
        keys = {key for key in map(self.key, sites) if key is not None}
        return self.axis(sites).short_span(keys) if keys - {said} else ""

    def several(self, sites: Sequence[Site], said: str | None = None) -> str:
        """Members of one family, as in `demand(*) in 24 hours`."""
        if len(sites) == 1:
            return self.one(sites[0], said)
        return f"{self.subject(sites, said)} {self.when(sites, said) or f'({len(sites):,})'}"

    def after(self, words: str, above: Site, site: Site) -> str:
        """The words of a row, without a long name that the row above it has."""
        return words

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

    def signed_variables(self, sites: Sequence[Site]) -> list[str]:
        """The families of the variables from 0 up that are in these constraints, and have no bound among them."""
        return []


class ModelNamer(Namer):
    def __init__(self, model: Model, result: Findings, is_exact: bool = False) -> None:
        super().__init__(result, is_exact)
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
        return self.axis_over(list(dict.fromkeys(map(self.series, sites))))

    def axis_over(self, series: Sequence[Series]) -> Axis:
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
        start, end = self._ends(among)
        texts = self._texts(sites)
        first, rest = texts[: names.MOST_NAMES], texts[names.MOST_NAMES :]
        own = [keys for text in first if (keys := _keys_between(start, text, end))]
        return names.folded(own, len(own) + len(rest))

    def keys_under(self, pattern: str, site: Site) -> str:
        text = self._text(site)
        start, end = pattern.partition("*")[0], pattern.rpartition("*")[2]
        if "*" in pattern and text.startswith(start):
            return _keys_between(start, text, end)
        return "" if self.key(site) is not None else name(text)

    def several(self, sites: Sequence[Site], said: str | None = None) -> str:
        if self.series(sites[0]).family.is_nameless:
            return self.subject(sites)
        return super().several(sites, said)

    def after(self, words: str, above: Site, site: Site) -> str:
        family = self.series(site).family
        is_repeated = family is self.family(above) and len(family.name) > _SHORT_NAME and not self.is_sheet
        return words.replace(family.name, "...", 1) if is_repeated else words

    def in_passing(self, sites: Sequence[Site], with_keys: bool = True) -> str:
        family = self.series(sites[0]).family
        if spelt := self.by_terms(sites[0]):
            return and_the_like(spelt, len(self._texts(sites)))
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

    def signed_variables(self, sites: Sequence[Site]) -> list[str]:
        model, families = self.model, self.families
        rows = [self.quantity(site) for site in sites[:_MOST_READ] if site.constraint and not self.by_terms(site)]
        variables = (each for row in rows if row >= model.variables for each, _ in families.terms(row)[:_MOST_READ])
        found = dict.fromkeys(families.series(each).family for each in variables if model.columns.lower[each] == 0)
        named = set(map(self.family, sites))
        return [name(family.name) for family in found if family not in named]

    def _text(self, site: Site) -> str:
        """Its series, or if it has no running key its name."""
        return (names.model_name(site) or "") if self.key(site) is None else self.series(site).text

    def _texts(self, sites: Sequence[Site]) -> list[str]:
        return list(dict.fromkeys(map(self._text, sites)))

    def _in_one(self, sites: Sequence[Site]) -> str:
        """`order(town,*)` for `order(town,bread)` and `order(town,rolls)`."""
        start, end = self._ends(sites)
        if all(self._text(site) == start for site in sites):
            return start
        return _STARS.sub("*", f"{start}*{end}") if start else self.series(sites[0]).family.text

    def _ends(self, sites: Sequence[Site]) -> tuple[str, str]:
        """What their names share. Mostly the first few show that it is only what the whole family shares."""
        ends = _shared_ends(self._texts(sites[:_MOST_READ]))
        return ends if "*".join(ends) == self.series(sites[0]).family.text else _shared_ends(self._texts(sites))


def _keys_between(start: str, text: str, end: str) -> str:
    """Without the `*` of a running key, or the names of the Pyomo blocks between keys."""
    keys = re.sub(r"\]\.[\w.]+\[", ",", text.removeprefix(start).removesuffix(end))
    keys = re.sub(r"^\*[_,]*|[_,]+\*", "", keys)
    return name(keys) if keys else ""


def _shared_ends(texts: Sequence[str]) -> tuple[str, str]:
    """What all these names start with and end with, in whole keys."""
    if len(texts) == 1:
        return texts[0], ""
    masked = _WHOLE_KEYS.sub(lambda keys: keys[0].replace("_", "\0"), texts[0])
    start = _UP_TO_KEY.findall(masked[: len(shared_start(texts))])[0]
    tail = masked[len(masked) - len(shared_start([text[len(start) :][::-1] for text in texts])) :]
    return start.replace("\0", "_"), _FROM_KEY_END.findall(tail)[0].replace("\0", "_")
