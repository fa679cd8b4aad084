"""Guesses which key a column or a matrix of numbers holds, and marks each guess that has a rival."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import NamedTuple

from netfix.base.text import listed, quoted
from netfix.formats.map.draft.pieces import Strip
from netfix.formats.map.draft.proposals import Guess
from netfix.formats.map.draft.words import own_key
from netfix.formats.tables.keys import NAME_KEYS, bare, words_of
from netfix.formats.tables.values import unreadable
from netfix.formats.tables.vocabulary import (
    HOLDING,
    PER_UNIT,
    TIMES,
    is_descriptive,
    is_total,
    meaning,
    meanings,
    strange_words,
)
from netfix.model.network import ARC_KEYS, DEMAND_KEYS, GAIN_KEYS, NODE_KEYS, SUPPLY_KEYS

UNKNOWN_CELLS = Guess("cost", "nothing says what these numbers are; for capacities write upper", is_sure=False)
_ARC_MEANINGS = {"cost": "cost", "rate": "cost", "capacity": "upper", "lower": "lower", "loss": "loss", "gain": "gain"}
_BEAR_ON_THE_VERDICT = ("lower", "upper", *GAIN_KEYS, *SUPPLY_KEYS, *DEMAND_KEYS)
_TEXTBOOK_LETTERS = {"c": "cost", "u": "upper", "l": "lower"}


class Role(NamedTuple):
    """What the arcs and the signs show of the nodes that have an amount."""

    # Nothing enters any of them, or nothing leaves any of them.
    are_sources: bool
    are_sinks: bool
    # For amounts of both signs: the key under which they can flow, or "" if the arcs do not show it.
    signed: str | None


def _said(key: str, label: str) -> Guess:
    return Guess(key, f"{quoted(label)} says so")


def first_of(guesses: Iterable[Guess | None]) -> Guess | None:
    return next(filter(None, guesses), None)


def arc_key(label: str) -> Guess | None:
    """The key of an arc that a header or a title suggests."""
    own, found = own_key(label), meanings(label)
    if own in ARC_KEYS and own not in NAME_KEYS:
        return _said(own, label)._replace(is_sure=bare(label) != "weight")
    if bare(label) in _TEXTBOOK_LETTERS:
        return Guess(_TEXTBOOK_LETTERS[bare(label)], f"textbooks use {quoted(label)} for it", is_sure=False)
    if found[:1] == ["distance"]:
        return Guess("cost", f"{quoted(label)} is no price, but stands in for one", is_sure=False)
    key = next((_ARC_MEANINGS[each] for each in found if each in _ARC_MEANINGS), None)
    if not key or found[0] in ("other", "penalty"):
        return None
    if {*found} - {*_ARC_MEANINGS, "result"}:
        return Guess(key, f"is {quoted(label)} the {key} of the whole arc? netfix multiplies nothing", is_sure=False)
    return _said(key, label)


def node_key(label: str, role: Role, has_amount: bool = False) -> Guess | None:
    """The key of a node that a header or a title suggests. `has_amount`: another column is its supply or demand."""
    own = own_key(label)
    found = meanings(label)
    first = meaning(label)
    if first == "signed" or (bare(label) == "b" and role.signed is not None):
        return by_role(role, is_signed=True)
    if own in NODE_KEYS and own not in ("supply", "demand") and (own not in ("upper", "lower") or bare(label) == own):
        return _said(own, label)
    if first in ("supply", "demand"):
        return _supply_or_demand(label, first, role)
    if first == "stock" or (first in ("capacity", "lower") and "stock" not in found):
        return _bound(first, role, has_amount)
    if first == "penalty":
        reason = "the price of each unit by which a repair moves the amount"
        is_sure = "cost" in found or "penalt" in label.lower()
        return Guess("penalty", f"{quoted(label)}: {reason}" + ("" if is_sure else ", or an amount?"), is_sure)
    if first == "cost" and role.are_sources and (HOLDING | TIMES).isdisjoint(words_of(label)):
        is_sure = not PER_UNIT.isdisjoint(words_of(label)) or "supply" in found
        return Guess(
            "supply_cost", "the cost of one unit supplied" + ("" if is_sure else ", or a fixed cost?"), is_sure
        )
    return None


def _supply_or_demand(label: str, key: str, role: Role) -> Guess:
    if role.signed not in (None, "", key):
        return Guess(key, f"the arcs show the opposite signs; if they are right, write {role.signed}", is_sure=False)
    is_misplaced = role.are_sinks if key == "supply" else role.are_sources
    if is_misplaced and role.signed is None:
        return Guess(key, f"{quoted(label)} says so, but the arcs run the other way", is_sure=False)
    found = meanings(label)
    return _said(key + ("_min" if "lower" in found else "_max" if "capacity" in found else ""), label)


def _bound(what: str, role: Role, has_amount: bool) -> Guess | None:
    """The key of a capacity, a minimum or a stock, which depends on where the nodes lie."""
    end, bound = ("min", "lower") if what == "lower" else ("max", "upper")
    if role.are_sources and not has_amount:
        return Guess(f"supply_{end}", "nothing enters these nodes, so it bounds what they supply", what != "stock")
    if what == "stock":
        return None
    if role.are_sinks and not has_amount:
        return Guess(f"demand_{end}", "nothing leaves these nodes; if they must get this much, write demand", False)
    return Guess(bound, f"a bound on what passes through; if it bounds a supply, write supply_{end}", is_sure=False)


def by_role(role: Role, is_signed: bool = False) -> Guess:
    """The key of an amount that no word explains."""
    if role.signed:
        return Guess(role.signed, f"the arcs show that a positive amount is a {role.signed}", is_signed)
    if role.signed is None and role.are_sources:
        return Guess("supply_max", "nothing enters these nodes, so it is taken for the most that they supply", False)
    if role.signed is None and role.are_sinks:
        return Guess("demand", "nothing leaves these nodes, so it is taken for their demand", is_sure=False)
    if role.signed is None and not is_signed:
        return Guess("upper", "read as the most that passes through; it may be a supply or a demand", is_sure=False)
    return Guess("supply", "a positive amount is read as a supply; if it is a demand, write demand", is_sure=False)


def unexplained(guesses: Mapping[Strip, Guess | None]) -> list[Strip]:
    """The columns of numbers about which no word says anything."""
    free = [strip for strip, guess in guesses.items() if not guess and strip.is_numeric and strip.amounts]
    return [each for each in free if is_total(each.header) or not (meaning(each.header) or is_descriptive(each.header))]


def one_for_each_key(guesses: Mapping[Strip, Guess | None], taken: Collection[str] = ()) -> list[tuple[Guess, Strip]]:
    """The best column for each key, in the table's order.

    Its rivals are the others for that key and, unless its header is spelt as a key, those that nothing explains.
    """
    by_key: dict[str, list[tuple[Guess, Strip]]] = {}
    for strip, guess in guesses.items():
        if guess and guess.key not in taken and strip.cells and _fits(guess.key, strip):
            by_key.setdefault(guess.key, []).append((guess, strip))
    chosen = []
    for candidates in by_key.values():
        guess, strip = max(candidates, key=_merit)
        rivals = [other for own, other in candidates if other is not strip and (own.is_sure or not guess.is_sure)]
        rivals += [] if own_key(strip.header) else unexplained(guesses)
        chosen.append((_with_rivals(_with_other_senses(guess, strip.header), rivals), strip))
    return sorted(chosen, key=lambda pair: pair[1].number)


def _merit(pair: tuple[Guess, Strip]) -> tuple[bool, ...]:
    guess, header = pair[0], pair[1].header
    return guess.is_sure, bare(header) == guess.key, not PER_UNIT.isdisjoint(words_of(header))


def _with_other_senses(guess: Guess, header: str) -> Guess:
    is_open = guess.is_sure and guess.key in _BEAR_ON_THE_VERDICT and not own_key(header) and meaning(header)
    if is_open and (words := strange_words(header)):
        return Guess(guess.key, f"{quoted(words[0])} may make it something else", is_sure=False)
    return guess


def _with_rivals(guess: Guess, rivals: Sequence[Strip]) -> Guess:
    if not rivals:
        return guess
    names = listed([quoted(each.header) if each.header else "an unnamed one" for each in rivals], 3, "or")
    return Guess(guess.key, ("" if guess.is_sure else f"{guess.reason}; ") + f"{names} could be it too", is_sure=False)


def _fits(key: str, strip: Strip) -> bool:
    return not unreadable(key, strip.names) if key in ("two_way", "priority", "lead") else strip.is_numeric
