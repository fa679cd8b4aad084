"""Applies --lock and --price to a circulation. The network itself, and so the file, stays as it is."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from difflib import get_close_matches
from functools import cached_property
from unicodedata import normalize

from netfix.base import vectors
from netfix.base.errors import Fault, InputError
from netfix.base.text import listed, quoted
from netfix.base.vectors import Vector
from netfix.model.circulation import Circulation
from netfix.model.results import Goal
from netfix.model.table import FIXED, Column, Price

_SIDES = {":lower": (0,), ":upper": (1,)}
# Looking for near names is slow, so only this many are compared.
_MOST_COMPARED = 50_000


class UnmatchedError(InputError):
    """A pattern names nothing in this network."""


def with_what_if(circulation: Circulation, goal: Goal | None) -> Circulation:
    """A later pattern beats an earlier one, and any price beats any lock."""
    if goal is None or not (goal.locks or goal.prices):
        return circulation
    matcher, notes = _Matcher(circulation), []
    columns = [circulation.columns.lower_penalty, circulation.columns.upper_penalty]
    settings: list[tuple[str, str, Price]] = [("--lock", pattern, FIXED) for pattern in goal.locks]
    for option, pattern, price in settings + [("--price", *priced) for priced in goal.prices]:
        arcs, sides = matcher.bounds(option, pattern)
        if not arcs.any():
            notes.append(f"{option} {quoted(pattern)} names only nodes that state no bound; arcs are named FROM->TO.")
        for side in sides:
            values, codes = columns[side].values, columns[side].codes
            columns[side] = Column([*values, price], vectors.where(arcs, len(values), codes))
    priced = circulation.columns._replace(lower_penalty=columns[0], upper_penalty=columns[1])
    return replace(circulation, columns=priced, notes=notes)


def _wildcard(pattern: str) -> Callable[[str], object]:
    first, *rest = (re.escape(piece).replace(r"\?", ".") for piece in normalize("NFC", pattern).split("*"))
    # Taking each middle piece at its first place loses no match, and never backtracks.
    middle = "".join(f"(?>.*?{piece})" for piece in rest[:-1])
    return re.compile(first + middle + (f".*{rest[-1]}" if rest else ""), re.DOTALL).fullmatch


def _arc_readings(pattern: str) -> Iterator[tuple[str, str]]:
    """A name may itself hold an arrow, so every arrow is tried as the divide."""
    for arrow in re.finditer("->|→", pattern):
        yield pattern[: arrow.start()].strip(), pattern[arrow.end() :].strip()


class _Matcher:
    def __init__(self, circulation: Circulation) -> None:
        self.circulation, self.network = circulation, circulation.network

    @cached_property
    def names(self) -> list[str]:
        return [normalize("NFC", str(name)) for name in self.network.names]

    def nodes(self, pattern: str) -> Vector:
        return vectors.like(self.network.tails, map(bool, map(_wildcard(pattern), self.names))) != 0

    def bounds(self, option: str, pattern: str) -> tuple[Vector, tuple[int, ...]]:
        """A mask of the circulation's arcs, and which of their sides."""
        stem, sides = (
            (pattern[:-6], _SIDES[pattern[-6:].lower()]) if pattern[-6:].lower() in _SIDES else (pattern, (0, 1))
        )
        if (arcs := self.arcs(stem)) is not None:
            return arcs, sides
        # The ending may be part of a name.
        if (arcs := self.arcs(pattern)) is not None:
            return arcs, (0, 1)
        raise self.unmatched(option, pattern, stem)

    def arcs(self, pattern: str) -> Vector | None:
        """None if the pattern names nothing."""
        network = self.network
        rows = vectors.full(network.tails, network.arcs.size, pattern == "*")
        for tail, head in _arc_readings(pattern):
            rows = rows | (self.nodes(tail)[network.tails] & self.nodes(head)[network.heads])
        nodes = vectors.full(rows, len(self.names), False)
        if pattern == "*" or not rows.any():
            nodes, matches = self.nodes(pattern), _wildcard(pattern)
            labelled = network.arcs.labels("id").rows_where(lambda label: label and matches(label))
            rows[vectors.like(rows, labelled)] = True
        return self.circulation.arcs_of(rows, nodes) if rows.any() or nodes.any() else None

    def unmatched(self, option: str, pattern: str, stem: str) -> InputError:
        ends = next(_arc_readings(stem), None)
        unknown = [name for name in ends or [stem] if not self.nodes(name).any()]
        if unknown:
            known = self.names + [label for label in self.network.arcs.labels("id").values if label and not ends]
        else:
            unknown, known = [stem], [f"{edge[0]}->{edge[1]}" for edge in self.network.edges()]
        typed = unknown[0].replace("*", "").casefold()[:200]
        alike = sorted(known, key=lambda name: not name.casefold().startswith(typed[:2]))[:_MOST_COMPARED]
        folded = {name.casefold(): name for name in alike}
        nearest = [quoted(folded[name]) for name in get_close_matches(typed, folded, 3, cutoff=0)]
        hint = f"the nearest names are {listed(nearest)}" if nearest else "the network has no names"
        return UnmatchedError(Fault(f"{option} {quoted(pattern)} matches nothing", hint, self.network.arcs.file))
