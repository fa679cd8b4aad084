"""Finds patterns for --price that name some of a model's quantities, and no others."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Collection, Container, Iterable, Iterator, Sequence
from itertools import groupby
from operator import itemgetter
from unicodedata import normalize

from netfix.base.text import shared_start
from netfix.model.patterns import ModelMatcher


def patterns_for(
    matcher: ModelMatcher, guesses: Sequence[str], wanted: Collection[int], allowed: Container[int]
) -> list[str]:
    """They name all that is wanted and only what is allowed. Those of the guesses that do so come first."""
    found, left = [], set(wanted)
    for guess in guesses:
        named = matcher.quantities(guess)
        if not left.isdisjoint(named) and all(map(allowed.__contains__, named)):
            found.append(guess)
            left.difference_update(named)
    if left:
        others = _by_length(name for name, quantity in matcher.spellings if quantity not in allowed)
        # Not their labels, which two may share, as the halves of a range do.
        own = sorted(normalize("NFC", matcher.model.names[quantity]) for quantity in left)
        for length, names in _by_length(own).items():
            found += _of_one_length(names, others[length])
    return found


def _by_length(names: Iterable[str]) -> dict[int, list[str]]:
    found = defaultdict(list)
    for name in names:
        found[len(name)].append(name)
    return found


def _of_one_length(names: list[str], others: list[str]) -> Iterator[str]:
    """`c12?` for c120 to c129. Where that would name one of the others, the names are split by their next letter.

    Both lists are sorted.
    """
    start = shared_start([names[0], names[-1]])
    after = bisect_left(others, start)
    if start == names[0] or after == len(others) or not others[after].startswith(start):
        yield start.ljust(len(names[0]), "?")
        return
    for _, alike in groupby(names, itemgetter(len(start))):
        yield from _of_one_length(list(alike), others)
