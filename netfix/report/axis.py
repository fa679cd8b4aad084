"""Words for some of a plan's periods, or for some running keys of a model's series."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence, Set
from dataclasses import dataclass, field
from itertools import groupby, pairwise

from netfix.base.text import counted, joined
from netfix.report.names import name, unmarked

# Libraries respell a time in many ways: 2030-01-0107:00:00, 2030_01_01_07_00.
_STAMP = re.compile(r"(\d{4})\D(0[1-9]|1[012])\D(\d\d)(?:\D?(\d\d)\D(\d\d).*)?")
_MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split()
_LONGEST_SPAN = 24
_NOUNS_BY_STEP = {60: "hour", 24 * 60: "day"}
# What a running key is called when nothing shows that it is a time.
KEY = "key"


@dataclass
class Axis:
    """Keys in their order."""

    keys: Sequence[str]
    noun: str = "period"
    preposition: str = "in"
    # For times: each without what they all share.
    times: Mapping[str, str] = field(default_factory=dict)

    def label(self, key: str) -> str:
        return self.times.get(key, key)

    def at(self, key: str) -> str:
        return f"{self.preposition} {name(self.label(key))}"

    def span(self, keys: Iterable[str]) -> str:
        """`in Feb`, `from Feb to May`, `in Jan and Mar to May`, or `in 40 periods from Jan 2 to Dec 9`."""
        wanted = set(keys)
        runs = [list(run) for is_wanted, run in groupby(self.keys, wanted.__contains__) if is_wanted]
        if len(runs) > (1 if self.times else 2):
            return self.counted_span(wanted)
        # Beside amounts, `from 3 to 9` would read as a change.
        is_from = len(runs) == 1 and len(wanted) > 1 and self.noun != KEY
        return f"{'from' if is_from else self.preposition} {joined([self._ends(run[0], run[-1]) for run in runs])}"

    def counted_span(self, keys: Set[str]) -> str:
        ordered = [key for key in self.keys if key in keys]
        return f"{self.count(len(keys))} from {self._ends(ordered[0], ordered[-1])}"

    def count(self, keys: int) -> str:
        return f"{'at' if self.noun == KEY else 'in'} {counted(keys, self.noun)}"

    def short_span(self, keys: Collection[str]) -> str:
        """The span, or where that is long just `in 24 hours`."""
        span = self.span(keys)
        return span if len(unmarked(span)) < _LONGEST_SPAN or len(keys) == 1 else self.count(len(keys))

    def _ends(self, first: str, last: str) -> str:
        start, end = self.label(first), self.label(last)
        if self.times and ":" in start:
            end = end.removeprefix(start[: -len("00:00")])
        return name(start) if first == last else f"{name(start)} to {name(end)}"


def axis_of(keys: Sequence[str]) -> Axis:
    """The axis of a model's running keys, which are given in the model's order."""
    stamps = {key: match.groups() for key in keys if (match := _STAMP.fullmatch(key))}
    if len(stamps) == len(keys) and (axis := _time_axis(stamps)):
        return axis
    if all(re.search(r"\d", key) for key in keys):
        # Some libraries write 10 before 2.
        keys = sorted(keys, key=lambda key: list(map(int, re.findall(r"\d{1,18}", key))))
    return Axis(keys, KEY, "at")


def _date(stamp: tuple[str, ...], is_one_year: bool) -> str:
    year, month, day = stamp[:3]
    return f"{_MONTHS[int(month) - 1]} {int(day)}" if is_one_year else f"{year}-{month}-{day}"


def _minutes(stamp: tuple[str, ...]) -> int:
    """Counted as if each month had 31 days, which will do to find the shortest step."""
    year, month, day, hour, minute = (int(part or 0) for part in stamp)
    return (((year * 12 + month) * 31 + day) * 24 + hour) * 60 + minute


def _time_axis(stamps: Mapping[str, tuple[str, ...]]) -> Axis | None:
    """None if the short forms would not tell the times apart."""
    is_one_year = len({stamp[0] for stamp in stamps.values()}) == 1
    dates = {key: _date(stamp, is_one_year) for key, stamp in stamps.items()}
    clocks = {key: f"{stamp[3] or '00'}:{stamp[4] or '00'}" for key, stamp in stamps.items()}
    minutes = sorted(map(_minutes, stamps.values()))
    step = min((later - earlier for earlier, later in pairwise(minutes)), default=0)
    noun = _NOUNS_BY_STEP.get(step, "period")
    if set(clocks.values()) == {"00:00"}:
        axis = Axis(sorted(stamps), noun, "on", dates)
    else:
        is_one_day = len(set(dates.values())) == 1
        times = clocks if is_one_day else {key: f"{dates[key]} {clocks[key]}" for key in stamps}
        axis = Axis(sorted(stamps), noun, "at", times)
    return axis if len(set(axis.times.values())) == len(stamps) else None
