"""Reads long runs of plain statements in an LP file at once, as programs write them.

The text is split into words, and each distinct word is looked at once. It gets a letter for its kind, so that a run
is a match in the file's string of letters. Whatever is unusual or wrong is left to the reader of single statements.
"""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import compress, count, repeat
from operator import attrgetter
from typing import cast

from netfix.base import tuning, vectors
from netfix.base.bounds import LOWER, SIDES, UPPER
from netfix.base.errors import InputError, Place
from netfix.base.vectors import Vector
from netfix.formats.models.draft import UNSAID, Draft, Quantities
from netfix.formats.models.lp_syntax import Syntax
from netfix.formats.models.numbers import read_bound, read_number
from netfix.formats.models.stated import NO_LOWER, NO_UPPER

# The letters are the names of the groups in `Syntax.word`.
_LABEL, _NAME, _UNSIGNED, _SIGNED, _MINUS, _LESS, _GREATER, _EQUAL, _FREE = b"cxnsmlgef"
_SUM = rb"(?:[pm]?n?|s)x(?:(?:[pm]n?|s)x)*"
# Each looks ahead, to be sure that its last statement ends there.
_COSTS = re.compile(_SUM + rb"(?=[pms])")
_CONSTRAINTS = re.compile(rb"(?:c(?>" + _SUM + rb")[lge][nsi](?=c))++")
_BOUNDS = re.compile(rb"(?:[nsi]lx(?:l[nsi]|(?=[nsix]))|x[lge][nsi]|xf)++")
_NAMES = re.compile(rb"x++")
_BLOCK = 2**17


class _NotPlainError(Exception):
    """A run holds something that needs a closer look. Nothing has been stated for it yet."""


class Runs:
    """Each public method reads the run that starts at an offset, if one does, and returns the offset after it."""

    def __init__(self, text: str, syntax: Syntax, draft: Draft, compiled: bool, unused: list[str]) -> None:
        """`unused` gets the variables that a run of bounds is the first to name."""
        self.draft, self.unused = draft, unused
        positions = defaultdict[str, int](count().__next__)
        self.one = positions["1"]
        blocks = [_words(block, start, positions, compiled) for start, block in _blocks(text)]
        # For each word of the text: which spelling it has, where it starts, and its kind.
        self.words, self.offsets = map(vectors.concat, zip(*blocks, strict=True))
        self.spellings = list(positions)
        kinds = map(attrgetter("lastgroup"), syntax.word.finditer(" ".join([*self.spellings, ""])))
        self.kinds = vectors.like(self.words, "".join(kinds).encode())[self.words]
        self.letters = bytes(self.kinds.tolist())
        # For each spelling: its variable, once a run has had it.
        self.variable_of = vectors.full(self.words, len(self.spellings), -1)
        self._declined_until = 0

    def costs(self, at: int, end: int, add: Callable[[list[int], list[int]], None]) -> int:
        """All but the last term of the objective, which ends at `end`. `add` takes the variables and their codes."""

        def read(run: slice) -> None:
            names = self._positions(run, _NAME)
            codes = self._coefficients(names)
            add(self._variables(names).tolist(), codes.tolist())

        return self._take(_COSTS, at, read, self._position_at(end))

    def constraints(self, at: int) -> int:
        return self._take(_CONSTRAINTS, at, self._read_constraints, len(self.letters))

    def bounds(self, at: int) -> int:
        return self._take(_BOUNDS, at, self._read_bounds, len(self.letters))

    def known_names(self, at: int, add: Callable[[list[int]], None]) -> int:
        """A list of variables that have appeared before."""

        def read(run: slice) -> None:
            names = map(self.spellings.__getitem__, self.words[run].tolist())
            try:
                add(list(map(self.draft.variables.numbers.__getitem__, names)))
            except KeyError:
                raise _NotPlainError from None

        return self._take(_NAMES, at, read, len(self.letters))

    def _position_at(self, offset: int) -> int:
        return bisect_left(cast(Sequence[int], self.offsets), offset)

    def _take(self, pattern: re.Pattern[bytes], at: int, read: Callable[[slice], None], stop: int) -> int:
        if at < self._declined_until:
            return at
        start = self._position_at(at)
        run = pattern.match(self.letters, start, stop)
        if not run or run.end() == len(self.letters) or self.offsets[start] != at:
            return at
        end = int(self.offsets[run.end()])
        if run.end() - start >= tuning.LP_RUN_WORDS:
            try:
                read(slice(*run.span()))
                return end
            except (_NotPlainError, InputError):
                pass
        self._declined_until = end
        return at

    def _read_constraints(self, run: slice) -> None:
        constraints = self.draft.constraints
        labels, names = self._positions(run, _LABEL), self._positions(run, _NAME)
        limits = self._positions(run, _LESS, _GREATER, _EQUAL) + 1
        codes, limit_codes = self._coefficients(names), self._values(limits)
        is_stated = self.kinds[limits - 1] != _LESS, self.kinds[limits - 1] != _GREATER
        bounds = [vectors.where(is_stated[side], limit_codes, (NO_LOWER, NO_UPPER)[side]) for side in SIDES]
        _require_possible(*bounds)

        rows = vectors.run_numbers(self.kinds[run] == _LABEL)[names - run.start] + len(constraints)
        self.draft.add_terms(*map(vectors.packed, (rows, self._variables(names), codes)))
        constraints.names += [self.spellings[word][:-1] for word in self.words[labels].tolist()]
        constraints.first_spots.extend(vectors.packed(self.offsets[labels]))
        for side in SIDES:
            constraints.codes[side].extend(vectors.packed(bounds[side]))
            constraints.spots[side].extend(vectors.packed(vectors.where(is_stated[side], self.offsets[limits], UNSAID)))

    def _read_bounds(self, run: slice) -> None:
        names = self._positions(run, _NAME)
        after = self.kinds[names + 1]
        has_first = self.kinds[names - 1] == _LESS
        is_free = after == _FREE
        is_stated = (
            has_first | is_free | (after == _GREATER) | (after == _EQUAL),
            is_free | (after == _LESS) | (after == _EQUAL),
        )
        # The word that states each bound: its number, or the name before `free`.
        last = vectors.where(is_free, names, names + 2)
        stating = vectors.where(has_first, names - 2, last), last

        variables, known = self.draft.variables, len(self.draft.variables)
        numbers = self._variables(names)
        self.unused += variables.names[known:]
        found = []
        for side in SIDES:
            chosen = vectors.nonzero(is_stated[side])
            _require_unsaid(variables, numbers[chosen].tolist(), side)
            at = stating[side][chosen]
            codes = vectors.full(at, len(at), (NO_LOWER, NO_UPPER)[side])
            with_value = vectors.nonzero(~is_free[chosen])
            codes[with_value] = self._values(at[with_value])
            found.append((numbers[chosen], codes, self.offsets[at]))
        _require_possible(found[LOWER][1], found[UPPER][1])
        for side, (owners, codes, spots) in enumerate(found):
            variables.state_all(owners.tolist(), side, codes.tolist(), spots.tolist())

    def _positions(self, run: slice, *kinds: int) -> Vector:
        """Those of the run's words that are of one of these kinds."""
        chosen = self.kinds[run] == kinds[0]
        for kind in kinds[1:]:
            chosen = chosen | (self.kinds[run] == kind)
        return vectors.nonzero(chosen) + cast(int, run.start)

    def _variables(self, names: Vector) -> Vector:
        """The variable at each of these positions. New ones are added in the order of the text."""
        variables = self.draft.variables
        unseen = names[vectors.nonzero(self.variable_of[self.words[names]] < 0)]
        by_word = unseen[vectors.order(self.words[unseen])]
        firsts = vectors.ordered(by_word[vectors.nonzero(vectors.run_starts(self.words[by_word]))])
        spelt = list(map(self.spellings.__getitem__, self.words[firsts].tolist()))
        # A single statement may have named some of them.
        numbers = vectors.like(names, map(variables.numbers.get, spelt, repeat(-1)))
        is_new = numbers < 0
        new = vectors.nonzero(is_new)
        numbers[new] = vectors.counting(new, len(new)) + len(variables)
        variables.add_all(list(compress(spelt, is_new.tolist())), vectors.packed(self.offsets[firsts[new]]))
        self.variable_of[self.words[firsts]] = numbers
        return self.variable_of[self.words[names]]

    def _coefficients(self, names: Vector) -> Vector:
        """The code of the signs and the number before each of these positions."""
        before = self.kinds[names - 1]
        numbers = vectors.where((before == _UNSIGNED) | (before == _SIGNED), self.words[names - 1], self.one)
        is_negated = vectors.where(before == _UNSIGNED, self.kinds[names - 2], before) == _MINUS

        def code(word: int) -> int:
            spelling = self.spellings[word] if word >= 0 else f"-{self.spellings[~word]}"
            return self.draft.table.code(read_number(spelling, Place))

        return vectors.each(code, vectors.where(is_negated, -numbers - 1, numbers))

    def _values(self, positions: Vector) -> Vector:
        """The code of the bound at each of these positions."""
        table = self.draft.table
        return vectors.each(lambda word: table.code(read_bound(self.spellings[word], Place)), self.words[positions])


def _blocks(text: str) -> Iterator[tuple[int, str]]:
    """Some whole lines at a time, with their offset."""
    start = 0
    while start <= len(text):
        end = text.find("\n", start + _BLOCK) + 1 or len(text) + 1
        yield start, text[start:end]
        start = end


def _words(block: str, start: int, positions: defaultdict[str, int], compiled: bool) -> tuple[Vector, Vector]:
    """The position of each word's spelling, and the word's offset."""
    pieces = block.replace("\n", " ").replace("\r", " ").replace("\t", " ").split(" ")
    lengths = vectors.make(map(len, pieces), compiled)
    offsets = vectors.sums_before(lengths + 1)[vectors.nonzero(lengths)] + start
    return vectors.make(map(positions.__getitem__, filter(None, pieces)), compiled), offsets


def _require_possible(lower: Vector, upper: Vector) -> None:
    if (lower == NO_UPPER).any() or (upper == NO_LOWER).any():
        raise _NotPlainError


def _require_unsaid(kind: Quantities, numbers: list[int], side: int) -> None:
    """A bound that is stated twice may need a doubt."""
    if len(set(numbers)) < len(numbers) or max(map(kind.spots[side].__getitem__, numbers), default=UNSAID) != UNSAID:
        raise _NotPlainError
