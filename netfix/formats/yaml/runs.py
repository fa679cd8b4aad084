"""Finds long lists of plain numbers, such as a value for each hour of a year, so that the parser can skip them."""

import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

_NUMBER = r"(?:-?+[0-9]++(?:\.[0-9]++)?+|null)"
# In brackets a run is a whole list. With dashes it is some lines that are indented alike.
IN_BRACKETS = rf"\[[ \r\n]*+({_NUMBER}(?:,[ \r\n]*+{_NUMBER}){{30,}}+)[ \r\n]*+\]"
_WITH_DASHES = rf"\n( *+)- ({_NUMBER}(?:\r?\n\1- {_NUMBER}(?=[\r\n]|\Z)){{30,}})"
_ITEM = re.compile(_NUMBER)


class NumberRun(NamedTuple):
    """From the start of the first number to the end of the last."""

    start: int
    text: str

    @property
    def end(self) -> int:
        return self.start + len(self.text)

    @property
    def first(self) -> str:
        return next(self.numbers())[2]

    @property
    def size(self) -> int:
        return (self.text.count(",") or self.text.count("\n")) + 1

    def numbers(self) -> Iterator[tuple[int, int, str]]:
        """The start, the end and the text of each."""
        return ((self.start + item.start(), self.start + item.end(), item[0]) for item in _ITEM.finditer(self.text))

    def with_commas(self) -> str:
        return self.text if "," in self.text else self.text.replace("- ", ",")


def number_runs(text: str) -> dict[int, NumberRun]:
    """By where they start. Only the parser can tell whether they are lists, and no part of a comment or a text."""
    found = [NumberRun(match.start(1), match[1]) for match in re.finditer(IN_BRACKETS, text)]
    found += [NumberRun(match.start(2), match[2]) for match in re.finditer(_WITH_DASHES, text)]
    return {run.start: run for run in sorted(found)}


def without_runs(text: str, runs: Mapping[int, NumberRun]) -> str:
    """The text with spaces for all but the first number of each run."""
    pieces, done = [], 0
    for run in runs.values():
        pieces += [text[done : run.start], run.first.ljust(len(run.text))]
        done = run.end
    return "".join([*pieces, text[done:]])
