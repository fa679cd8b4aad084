"""The patterns of --lock and --price: which bounds of a network or a model they name."""

import re
from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from difflib import get_close_matches
from functools import cached_property
from itertools import compress, count
from operator import itemgetter, ne
from typing import Protocol
from unicodedata import normalize

from netfix.base import vectors
from netfix.base.bounds import UPPER, owner_of, side_of
from netfix.base.errors import Fault, InputError
from netfix.base.text import listed, quoted
from netfix.base.vectors import Vector
from netfix.model.circulation import Circulation
from netfix.model.model import Model

_SIDES = {":lower": (0,), ":upper": (1,)}
_RESPELT = re.compile(r"[ \[\](),]|(?<=\w)-")
# Looking for near names is slow, so only this many are compared.
_MOST_COMPARED = 50_000


class UnmatchedError(InputError):
    """A pattern, or a saved table of edits, names nothing in this input."""


class Matcher(Protocol):
    file: str | None
    # The note for a pattern that names something, but no bound that can move.
    without_bounds: str

    def named(self, pattern: str) -> Vector | None:
        """A mask of the arcs or quantities that the pattern names. None if it names nothing."""

    def movable(self, chosen: Vector, side: int) -> Vector:
        """Those of the mask whose bound on this side a price can move."""

    def candidates(self, pattern: str) -> tuple[str, Sequence[str]]:
        """The part of a pattern that names nothing, and the names that it may have meant."""


def bounds_named(matcher: Matcher, option: str, pattern: str) -> dict[int, Vector]:
    """For each side that a pattern names, a mask of the arcs or quantities."""
    ending = pattern[-6:].lower()
    stem, sides = (pattern[:-6], _SIDES[ending]) if ending in _SIDES else (pattern, (0, 1))
    if (chosen := matcher.named(stem)) is None:
        # The ending may be part of a name.
        chosen, sides = matcher.named(pattern), (0, 1)
    if chosen is None:
        hint = _nearest(*matcher.candidates(stem))
        raise UnmatchedError(Fault(f"{option} {quoted(pattern)} matches nothing", hint, matcher.file))
    return {side: matcher.movable(chosen, side) for side in sides}


def _nearest(unknown: str, known: Sequence[str]) -> str:
    typed = unknown.replace("*", "").casefold()[:200]
    alike = sorted(known, key=lambda name: not name.casefold().startswith(typed[:2]))[:_MOST_COMPARED]
    folded = {name.casefold(): name for name in alike}
    nearest = [quoted(folded[name]) for name in get_close_matches(typed, folded, 3, cutoff=0)]
    return f"the nearest names are {listed(nearest)}" if nearest else "the network has no names"


def _wildcard(pattern: str) -> Callable[[str], object]:
    first, *rest = (re.escape(piece).replace(r"\?", ".") for piece in normalize("NFC", pattern).split("*"))
    # Taking each middle piece at its first place loses no match, and never backtracks.
    middle = "".join(f"(?>.*?{piece})" for piece in rest[:-1])
    return re.compile(first + middle + (f".*{rest[-1]}" if rest else ""), re.DOTALL).fullmatch


def _arc_readings(pattern: str) -> Iterator[tuple[str, str]]:
    """The pattern as a tail and a head. A name may itself hold an arrow, so every arrow is tried as the divide."""
    for arrow in re.finditer("->|→", pattern):
        yield pattern[: arrow.start()].strip(), pattern[arrow.end() :].strip()


class NetworkMatcher:
    def __init__(self, circulation: Circulation, either_way: bool) -> None:
        """With `either_way`, FROM->TO also names a two-way arc that is stored from TO to FROM."""
        self.either_way = either_way
        self.without_bounds = "names only nodes that state no bound; arcs are named FROM->TO"
        if circulation.network.terminals:
            self.without_bounds += ", and only --require sets the flow from source to sink"
        self.circulation, self.network, self.file = circulation, circulation.network, circulation.network.arcs.file

    @cached_property
    def names(self) -> list[str]:
        return [normalize("NFC", str(name)) for name in self.network.names]

    def nodes(self, pattern: str) -> Vector:
        """A mask of the nodes with such a name or, if there are none, with such another name."""
        matches, tails = _wildcard(pattern), self.network.tails
        found = vectors.flags(tails, map(matches, self.names))
        if not found.any():
            found[vectors.like(tails, [row for name, row in self.network.other_names if matches(name)])] = True
        return found

    def named(self, pattern: str) -> Vector | None:
        network = self.network
        rows = vectors.full(network.tails, network.arcs.size, pattern == "*")
        for tail, head in _arc_readings(pattern):
            starts, ends = self.nodes(tail), self.nodes(head)
            rows = rows | (starts[network.tails] & ends[network.heads])
            if self.either_way:
                is_two_way = vectors.mask(vectors.like(network.tails, network.two_way_arcs), len(rows))
                rows = rows | (is_two_way & starts[network.heads] & ends[network.tails])
        nodes = vectors.full(rows, len(self.names), False)
        if pattern == "*" or not rows.any():
            nodes, matches = self.nodes(pattern), _wildcard(pattern)
            labelled = network.arcs.labels("id").rows_where(lambda label: label and matches(label))
            rows[vectors.like(rows, labelled)] = True
        return self.circulation.arcs_of(rows, nodes) if rows.any() or nodes.any() else None

    def movable(self, chosen: Vector, side: int) -> Vector:
        return chosen

    def candidates(self, pattern: str) -> tuple[str, Sequence[str]]:
        network, ends = self.network, next(_arc_readings(pattern), None)
        for unknown in (name for name in ends or [pattern] if not self.nodes(name).any()):
            ids = [label for label in network.arcs.labels("id").values if label and not ends]
            return unknown, [*self.names, *ids, *(name for name, _ in network.other_names)]
        return pattern, [f"{edge[0]}->{edge[1]}" for edge in network.edges()]


class ModelMatcher:
    without_bounds = "names only bounds that never move"

    def __init__(self, model: Model) -> None:
        self.model, self.file, self.like = model, model.file, model.columns.lower.codes

    @cached_property
    def spellings(self) -> list[tuple[str, int]]:
        """Each quantity's name in the file, and as its owner wrote it, in the order of the alphabet."""
        model = self.model
        named = list(zip(model.names, count()))
        named += compress(zip(model.labels, count()), map(ne, model.labels, model.names))
        if model.written_label:
            written = map(model.written_label, range(len(model.names)))
            named += ((name, quantity) for quantity, name in enumerate(written) if name)
        return sorted([(normalize("NFC", name), quantity) for name, quantity in named], key=itemgetter(0))

    def spelt_like(self, pattern: str) -> Iterator[int]:
        """The quantities with a spelling that matches. Only those that start as the pattern does are looked at."""
        matches, spellings = _wildcard(pattern), self.spellings
        start = re.split(r"[*?]", normalize("NFC", pattern), maxsplit=1)[0]
        for position in range(bisect_left(spellings, start, key=itemgetter(0)), len(spellings)):
            name, quantity = spellings[position]
            if not name.startswith(start):
                return
            if matches(name):
                yield quantity

    def quantities(self, pattern: str) -> list[int]:
        """Those that a pattern names. Some may be listed twice."""
        found = [*self.spelt_like(pattern), *self.model.also_named(pattern)]
        if not found:
            # Libraries respell spaces and brackets: demand[New York] is demand_New_York_ or demand(New_York).
            matches = _wildcard(_RESPELT.sub("_", normalize("NFC", pattern)))
            found = [quantity for name, quantity in self.spellings if matches(_RESPELT.sub("_", name))]
        return found + [limit for quantity in found for limit in self.model.limits_of.get(quantity, ())]

    def named(self, pattern: str) -> Vector | None:
        found = self.quantities(pattern)
        if not found:
            self._refuse_fixed(pattern)
        return vectors.mask(vectors.like(self.like, found), len(self.model.names)) if found else None

    def _refuse_fixed(self, pattern: str) -> None:
        matches = _wildcard(pattern)
        for quantity, variables in self.model.fixed_in.items():
            if any(matches(variable.label) for variable in variables):
                hint = f"name a constraint that holds it, such as {quoted(self.model.labels[quantity])}, or unfix it"
                raise UnmatchedError(Fault(f"{quoted(pattern)} is fixed, so Pyomo makes it a mere number", hint))

    def movable(self, chosen: Vector, side: int) -> Vector:
        given = {owner_of(bound) for bound in self.model.given if side_of(bound) == side}
        if side == UPPER:
            given -= self.model.presumed_binary
        return chosen & ~vectors.mask(vectors.like(self.like, given), len(chosen))

    def candidates(self, pattern: str) -> tuple[str, Sequence[str]]:
        return pattern, self.model.labels
