"""Guesses which key a column or a matrix of numbers holds."""

import re
from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

from netfix.base.text import quoted
from netfix.formats.map.draft import words
from netfix.formats.map.draft.blocks import Line
from netfix.formats.map.draft.proposals import Guess
from netfix.formats.tables.keys import NAME_KEYS, bare, words_of
from netfix.formats.tables.values import unreadable
from netfix.model.network import ARC_KEYS, NODE_KEYS

_ARC_MEANINGS = {"cost": "cost", "rate": "cost", "capacity": "upper", "lower": "lower", "loss": "loss", "gain": "gain"}
# The textbooks' letters.
_LETTERS = {"c": "cost", "cij": "cost", "u": "upper", "uij": "upper", "l": "lower", "lij": "lower"}
_PER_UNIT = {"unit", "per", "variable"}
# A cost for each day or year does not grow with the amount.
_PER_TIME = re.compile(r"(?:/|per)[ _]?(?:day|week|month|year)\W*$", re.IGNORECASE)


def _says(label: str) -> str:
    return f"{quoted(label)} says so"


def arc_key(label: str) -> Guess | None:
    """The key of an arc that a header or a title suggests."""
    own, meanings = words.own_key(label), words.meanings(label)
    if own in ARC_KEYS and own not in NAME_KEYS:
        return Guess(own, _says(label), bare(label) != "weight")
    if bare(label) in _LETTERS:
        return Guess(_LETTERS[bare(label)], f"textbooks use {quoted(label)} for it", is_sure=False)
    first = words.meaning(label)
    if first in ("supply", "demand", "signed", "stock"):
        first = next((each for each in meanings if each in ("capacity", "lower")), None)
    if first == "penalty":
        return Guess(
            "lower_penalty" if "lower" in meanings else "upper_penalty", "is it the price of moving this bound?", False
        )
    if first in ("capacity", "lower") and "distance" in meanings:
        return None
    if first == "cost" and "distance" in meanings and "per" in words_of(label):
        return Guess("cost", "is it the cost of one unit over the whole arc? netfix multiplies nothing", False)
    if first == "distance":
        return Guess(
            "cost", f"{quoted(label)} is no price, but stands in for one; the verdict does not depend on it", False
        )
    return Guess(_ARC_MEANINGS[first], _says(label)) if first in _ARC_MEANINGS else None


class Role(NamedTuple):
    """What the arcs and the signs show of the nodes that have an amount."""

    # Nothing enters any of them, or nothing leaves any of them.
    are_sources: bool
    are_sinks: bool
    # For amounts of both signs: the key under which they can flow, or "" if the arcs do not show it.
    signed: str | None
    has_periods: bool = False


def node_key(label: str, role: Role, has_amount: bool = False) -> Guess | None:
    """The key of a node that a header or a title suggests. `has_amount`: another column is its supply or demand."""
    own, meanings, first = words.own_key(label), words.meanings(label), words.meaning(label)
    if first == "signed" or (role.signed is not None and (first in ("supply", "demand") or bare(label) == "b")):
        if first == "signed" or bare(label) == "b":
            return by_role(role, is_named=True)
        if role.signed not in ("", first):
            reason = f"{_says(label)}, but the arcs show the opposite signs; if they are right, write {role.signed}"
            return Guess(first or "", reason, is_sure=False)
        return Guess(first or "", f"{_says(label)}; a negative amount is the opposite")
    if own in NODE_KEYS and (own not in ("upper", "lower") or bare(label) == own):
        return Guess(own, _says(label))
    if first in ("supply", "demand"):
        end = "_min" if "lower" in meanings else "_max" if "capacity" in meanings else ""
        return Guess(first + end, _says(label))
    if first in ("capacity", "lower") and "stock" not in meanings and "storage" not in words_of(label):
        end, bound = ("max", "upper") if first == "capacity" else ("min", "lower")
        if role.are_sources and not has_amount:
            return Guess(f"supply_{end}", "nothing enters these nodes, so it bounds what they supply")
        if role.are_sinks and not has_amount:
            return Guess(
                f"demand_{end}", "nothing leaves these nodes; if they must get just this much, write demand", False
            )
        return Guess(
            bound, f"read as a bound on what passes through; if it bounds a supply, write supply_{end}", has_amount
        )
    if first in ("capacity", "lower", "stock") and role.has_periods:
        key = {"capacity": "stock_max", "lower": "stock_min"}.get(first or "", "stock_start")
        return Guess(key, "is it about what the node holds from period to period?", is_sure=False)
    if first == "stock" and role.are_sources and not has_amount:
        return Guess("supply_max", "nothing enters these nodes, so their stock is what they can supply")
    if first == "penalty":
        return Guess("penalty", f"{quoted(label)}: the price of each unit by which a repair moves the amount")
    if first in ("cost", "rate") and not {"holding", "storage", "inventory", "stock"}.isdisjoint(words_of(label)):
        return Guess("stock_cost", _says(label)) if role.has_periods else None
    if first == "cost" and role.are_sources and not _PER_TIME.search(label):
        is_sure = not _PER_UNIT.isdisjoint(words_of(label)) or "supply" in meanings
        return Guess(
            "supply_cost", "the cost of one unit supplied" + ("" if is_sure else ", or a fixed cost?"), is_sure
        )
    return None


def by_role(role: Role, is_named: bool = False) -> Guess:
    """The key of an amount that no word explains."""
    if role.signed:
        return Guess(
            role.signed, f"the arcs show that a positive amount is a {role.signed}, and a negative the opposite"
        )
    if role.signed is None and role.are_sources:
        return Guess("supply_max", "nothing enters these nodes, so it is taken for the most that they supply", is_named)
    if role.signed is None and role.are_sinks:
        return Guess("demand", "nothing leaves these nodes, so it is taken for their demand", is_named)
    if role.signed is None and not is_named:
        return Guess("upper", "read as the most that passes through; it may be a supply or a demand", is_sure=False)
    return Guess("supply", "a positive amount is read as a supply; if it is a demand, write demand", is_sure=False)


def first_of(guesses: Iterable[Guess | None]) -> Guess | None:
    return next(filter(None, guesses), None)


def one_for_each_key(
    guessed: Sequence[tuple[Guess | None, Line]], taken: Collection[str] = ()
) -> list[tuple[Guess, Line]]:
    """The best column for each key, in the table's order. One whose cells cannot be that key is passed over."""
    by_key: dict[str, list[tuple[Guess, Line]]] = {}
    for guess, line in guessed:
        if guess and guess.key not in taken and line.cells and _fits(guess.key, line):
            by_key.setdefault(guess.key, []).append((guess, line))

    def merit(pair: tuple[Guess, Line]) -> tuple[bool, ...]:
        guess, header = pair[0], pair[1].header
        is_per_unit = not _PER_UNIT.isdisjoint(words_of(header))
        return guess.is_sure, bare(header) == guess.key, is_per_unit, words.meaning(header) != "distance"

    chosen = []
    for candidates in by_key.values():
        guess, line = max(candidates, key=merit)
        if others := [
            other.header for each, other in candidates if other is not line and each.is_sure >= guess.is_sure
        ]:
            guess = Guess(guess.key, f"{quoted(others[0])} could be it too", is_sure=False)
        chosen.append((guess, line))
    return sorted(chosen, key=lambda pair: pair[1].number)


def _fits(key: str, line: Line) -> bool:
    if key in ("two_way", "priority", "lead"):
        return not unreadable(key, line.names)
    return line.is_numeric
