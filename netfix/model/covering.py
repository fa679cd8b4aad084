"""Finds patterns for --price that name some of a model's quantities, and no others."""

from collections import defaultdict
from collections.abc import Collection, Container, Iterator, Sequence

from netfix.base.text import shared_start
from netfix.model.families import Families
from netfix.model.patterns import ModelMatcher


class PatternFinder:
    def __init__(self, matcher: ModelMatcher, families: Families) -> None:
        self.matcher, self.families = matcher, families

    def patterns(self, guesses: Sequence[str], wanted: Collection[int], allowed: Container[int]) -> list[str]:
        """They name all that is wanted and only what is allowed. Those of the guesses that do so come first."""
        found, left = [], set(wanted)
        for guess in guesses:
            named = self.matcher.quantities(guess)
            if not left.isdisjoint(named) and all(map(allowed.__contains__, named)):
                found.append(guess)
                left.difference_update(named)
        by_length = defaultdict(list)
        for quantity in sorted(left):
            by_length[len(self.families.name(quantity))].append(quantity)
        for quantities in by_length.values():
            found += self._of_one_length(quantities, allowed)
        return found

    def _of_one_length(self, quantities: list[int], allowed: Container[int]) -> Iterator[str]:
        """`c12?` for c120 to c129. Where such a pattern names too much, the names are split by their next letter."""
        names = list(map(self.families.name, quantities))
        start = shared_start(names)
        pattern = start.ljust(len(names[0]), "?")
        if all(map(allowed.__contains__, self.matcher.spelt_like(pattern))):
            yield pattern
        elif pattern == start:
            yield from (self.families.model.names[quantity] for quantity in quantities)
        else:
            by_letter = defaultdict(list)
            for quantity, name in zip(quantities, names, strict=True):
                by_letter[name[len(start)]].append(quantity)
            for alike in by_letter.values():
                yield from self._of_one_length(alike, allowed)
