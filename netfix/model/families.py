"""Sorts a model's constraints and variables into families, and those into series.

A family is one line of the owner's code: `ramp_up(unit, hour)`. A series is its members that differ only in the running
key: `ramp_up(coal,*)`. They only sort and word things: no verdict or penalty depends on how a name was split.
"""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple
from weakref import WeakKeyDictionary, proxy

from netfix.base import vectors
from netfix.base.exact import UNLIMITED, Amount, Number, format_roughly, size_of
from netfix.base.text import shared_start
from netfix.base.vectors.groups import Groups
from netfix.model import keys
from netfix.model.model import Model
from netfix.model.table import Column

# A nameless constraint is shown by this many of its terms.
_TERMS_SHOWN = 3


@dataclass(eq=False)
class Family:
    name: str
    # All its members in one name, as in `ramp_up(*)`.
    text: str
    series: list["Series"] = field(default_factory=list)
    is_nameless: bool = False

    @property
    def members(self) -> list[int]:
        return sorted(quantity for series in self.series for quantity in series.members)


@dataclass(eq=False)
class Series:
    """The members of a family that have no running key make one series too, with the family's text."""

    family: Family
    text: str
    # Each member's quantity, and its running key.
    members: dict[int, str | None] = field(default_factory=dict)


class Member(NamedTuple):
    """What a report needs to know of one constraint or variable."""

    family: str
    keys: tuple[str, ...]
    series: str
    running: str | None
    # Its name as the owner wrote it, with its terms if it is only a number.
    shown: str


class _FamilyHeading(NamedTuple):
    """What the members of a family have in common. Names without brackets need a closer look."""

    kind: str
    stem: str


_KEYED, _BRACKETS, _WORDS, _NAMELESS = "keyed", "brackets", "words", "nameless"


class _Headings:
    """The headings of a run of quantities, worked out once for each outline of a name."""

    def __init__(self, model: Model, quantities: range) -> None:
        self.first, like = quantities.start, model.terms.variables
        pairs = zip(map(model.keyed, quantities), model.labels[self.first : quantities.stop], strict=True)
        # A family that the source names is told from an outline by its tuple.
        outlines = Column.of((keyed.family,) if keyed else keys.outline(name) for keyed, name in pairs).like(like)
        headings = Column.of(_heading(each, self.first >= model.decisions) for each in outlines.values).like(like)
        self.headings, self.codes = headings.values, headings.codes[outlines.codes]
        members = vectors.counting(like, len(quantities)) + self.first
        self.groups = Groups.by_owner(members, self.codes, len(self.headings))

    def around(self, quantity: int) -> tuple[_FamilyHeading, list[int]]:
        """A quantity's heading, and all the quantities under it."""
        code = self.codes[quantity - self.first]
        return self.headings[code], self.groups.at(code)


class Families:
    """Works out a family when one of its members is first asked for."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self._series: dict[int, Series] = {}

    def series(self, quantity: int) -> Series:
        if quantity not in self._series:
            self._sort_those_like(quantity)
        return self._series[quantity]

    def member(self, quantity: int) -> Member:
        series, name = self.series(quantity), self.name(quantity)
        family, running = series.family, series.members[quantity]
        if family.is_nameless:
            return Member(family.name, (name,), series.text, None, f"{name}: {self.spelt_out(quantity)}")
        keyed = self.model.keyed(quantity)
        own_keys = keyed.keys if keyed else keys.keys_of(name, family.name, running)
        return Member(family.name, own_keys, series.text, running, name)

    def name(self, quantity: int) -> str:
        return self.model.labels[quantity]

    def terms(self, constraint: int) -> list[tuple[int, Number]]:
        """The variables of a constraint, given by its quantity, each with its coefficient."""
        terms, own = self.model.terms, self._terms_of(constraint)
        return [(int(terms.variables[term]), terms.coefficients[term]) for term in own]

    def spelt_out(self, constraint: int) -> str:
        """A constraint by its terms, cut short if long: `soc(0) = 0.12`."""
        terms, words = self.terms(constraint), []
        for variable, coefficient in terms[:_TERMS_SHOWN]:
            factor = "" if abs(coefficient) == 1 else f"{_short(size_of(coefficient))} "
            words.append(f"{'-' if coefficient < 0 else '+'} {factor}{self.name(variable)}")
        if len(terms) > _TERMS_SHOWN:
            words.append("+ ...")
        total = " ".join(words).removeprefix("+ ") or "0"
        if total.startswith("- "):
            total = f"-{total[2:]}"
        sense = self._sense(constraint)
        both: list[Amount] = [self.model.columns.lower[constraint], self.model.columns.upper[constraint]]
        limits = [_short(limit) for limit in both if not isinstance(limit, float)]
        if sense == "range":
            return f"{limits[0]} <= {total} <= {limits[1]}"
        return f"{total} {sense} {limits[0]}" if limits else total

    @cached_property
    def _of_decisions(self) -> _Headings:
        return _Headings(self.model, range(self.model.decisions))

    @cached_property
    def _of_others(self) -> _Headings:
        return _Headings(self.model, range(self.model.decisions, len(self.model.names)))

    def _sort_those_like(self, quantity: int) -> None:
        headings = self._of_decisions if quantity < self.model.decisions else self._of_others
        heading, quantities = headings.around(quantity)
        if heading.kind == _NAMELESS:
            self._sort_nameless(quantities)
        elif heading.kind == _KEYED:
            self._sort_keyed(heading.stem, quantities)
        elif heading.kind == _WORDS:
            self._sort_words(self._pieces(heading.stem, quantities))
        else:
            self._sort_in_brackets(heading.stem, quantities)

    def _pieces(self, stem: str, quantities: Sequence[int]) -> dict[int, list[str]]:
        return {quantity: keys.pieces_of(self.model.labels[quantity], stem) for quantity in quantities}

    def _sort_in_brackets(self, stem: str, quantities: Sequence[int]) -> None:
        name = self.name(quantities[0])
        family = Family(stem, f"{stem}{name[len(stem)]}*{name[-1]}" if len(quantities) > 1 else name)
        if keys.have_counters(map(self.model.labels.__getitem__, quantities)):
            self._add(family, self._pieces(stem, quantities))
        else:
            self._add_series(family, family.text, dict.fromkeys(quantities))

    def _sort_nameless(self, quantities: Sequence[int]) -> None:
        alike = defaultdict(list)
        for quantity in quantities:
            alike[self._shape(quantity)].append(quantity)
        for members in alike.values():
            name = self.name(members[0])
            text = f"{name} and the like" if len(members) > 1 else name
            self._add_series(Family(text, text, is_nameless=True), text, dict.fromkeys(members))

    def _sort_keyed(self, family: str, quantities: Sequence[int]) -> None:
        keyed = {quantity: each for quantity in quantities if (each := self.model.keyed(quantity))}
        if keyed[quantities[0]].pattern is not None:
            self._add_series(Family(family, family), family, dict.fromkeys(quantities))
        else:
            pieces = {quantity: keys.pieces_of_keyed(self.name(quantity), each) for quantity, each in keyed.items()}
            self._add(Family(family, keys.family_text(self.name(quantities[0]), keyed[quantities[0]])), pieces)

    def _sort_words(self, pieces: dict[int, list[str]]) -> None:
        """Names such as `max_flour` and `max_hours` share a word. Only a like shape makes them one family."""
        alike: dict[Hashable, dict[int, list[str]]] = defaultdict(dict)
        for members in _differing_in_counters(pieces):
            last = max(members)
            shape = self._shape(last) if last >= self.model.variables else len(members[last])
            alike[shape] |= members
        for members in alike.values():
            shared = shared_start([own[0] for own in members.values()])
            if any(own[0] != shared for own in members.values()):
                shared = shared[: shared.rfind("_") + 1] or shared
            name = shared.rstrip("_") if len(members) > 1 else self.name(min(members))
            self._add(Family(name, f"{shared}*"), members)

    def _add(self, family: Family, pieces: dict[int, list[str]]) -> None:
        """Splits a family into its series."""
        by_text: dict[str, dict[int, str | None]] = defaultdict(dict)
        if len(pieces) == 1:
            family.text = self.name(min(pieces))
        for members in _differing_in_counters(pieces):
            if len(members) == 1 or len(members[min(members)]) == 1:
                by_text[family.text] |= dict.fromkeys(members)
                continue
            at = keys.running_position(list(members.values()))
            for quantity, own in members.items():
                running, own[at] = own[at], "*"
                # Pyomo quotes a time, but a star needs no quotes.
                by_text["".join(own).replace("'*'", "*")][quantity] = running
        for text, running_keys in by_text.items():
            self._add_series(family, text, running_keys)

    def _add_series(self, family: Family, text: str, members: dict[int, str | None]) -> None:
        series = Series(family, text, members)
        family.series.append(series)
        self._series |= dict.fromkeys(members, series)

    def _shape(self, constraint: int) -> Hashable:
        """A constraint's sense, and the families of its variables."""
        return self._sense(constraint), self._variable_families[constraint - self.model.variables]

    @cached_property
    def _variable_families(self) -> list[frozenset[int]]:
        """For each constraint, the codes of its variables' headings. Shared limits all count as one more."""
        model, groups = self.model, self._by_constraint
        shared = vectors.full(model.terms.variables, model.variables - model.decisions, -1)
        codes = vectors.concat([self._of_decisions.codes, shared])[model.terms.variables[groups.items]]
        # Few differ, and equal ones share one object.
        return Column.of(map(frozenset, Groups(codes, groups.counts).lists())).tolist()

    def _sense(self, constraint: int) -> str:
        if constraint in self.model.equalities:
            return "="
        if self.model.columns.lower[constraint] == -UNLIMITED:
            return "<="
        return ">=" if self.model.columns.upper[constraint] == UNLIMITED else "range"

    def _terms_of(self, constraint: int) -> list[int]:
        """Its positions among the model's terms."""
        return self._by_constraint.at(constraint - self.model.variables)

    @cached_property
    def _by_constraint(self) -> Groups:
        owners = self.model.terms.constraints
        return Groups.by_owner(vectors.counting(owners, len(owners)), owners, self.model.constraints)


def _heading(outline: str | tuple[str], is_constraint: bool) -> _FamilyHeading:
    if isinstance(outline, tuple):
        return _FamilyHeading(_KEYED, outline[0])
    if is_constraint and keys.is_nameless(outline):
        return _FamilyHeading(_NAMELESS, "")
    if stem := keys.before_brackets(outline):
        return _FamilyHeading(_BRACKETS, stem)
    return _FamilyHeading(_WORDS, keys.first_word(outline))


def _short(number: Number) -> str:
    return format_roughly(number).removeprefix("about ")


def _differing_in_counters(pieces: dict[int, list[str]]) -> list[dict[int, list[str]]]:
    found: dict[tuple[str, ...], dict[int, list[str]]] = defaultdict(dict)
    for quantity, own in pieces.items():
        found[tuple(own[::2])][quantity] = own
    return list(found.values())


_KNOWN: WeakKeyDictionary[Model, Families] = WeakKeyDictionary()


def families_of(model: Model) -> Families:
    """The model's families, worked out once for as long as the model is in use."""
    if model not in _KNOWN:
        _KNOWN[model] = Families(proxy(model))
    return _KNOWN[model]
