"""The order of the periods that tables name."""

import re
from collections.abc import Iterator, Sequence
from datetime import datetime
from itertools import pairwise

from netfix.base.errors import Fault, Place
from netfix.base.exact import parse_number
from netfix.base.text import quoted
from netfix.formats.tables.model_rules import period_labels
from netfix.formats.tables.rows import Rows

_ISO_DATE = re.compile(
    r"(?P<local>\d{4}-W?\d\d(?:-\d\d(?:[T ]\d\d:[\d:.]+)?)?)"
    r"(?:(?<=[:.\d]{5}) ?(?P<utc>Z|UTC|GMT)?(?P<offset>[+-]\d\d(?::?\d\d)?)?)?"
)
_MONTHS = "january february march april may june july august september october november december".split()
_WEEKDAYS = "monday tuesday wednesday thursday friday saturday sunday".split()
# Each name, whole or cut short, with its position and the length of its cycle.
_CALENDAR = {
    name[:length]: (position, len(names))
    for names in (_MONTHS, _WEEKDAYS)
    for position, name in enumerate(names, 1)
    for length in (3, 4, None)
}
_PIECE = re.compile(r"\d{1,9}|[^\W\d_]+")


def periods_of(tables: Sequence[Rows]) -> list[str]:
    """The labels in their stated order, or else in numeric or time order.

    Failing that they come as they appear, starting with the table that has the most.
    """
    columns = sorted(
        (rows.table.labels("period") for rows in tables if "period" in rows.table.columns),
        key=lambda column: -len(set(column.values) - {None}),
    )
    labels = list(dict.fromkeys(label for column in columns for label in column.values if label))
    place = tables[0].header.place
    return period_labels(stated_order(tables, labels) or _in_order(labels, place), place) if labels else []


def stated_order(tables: Sequence[Rows], labels: Sequence[str]) -> list[str]:
    """The labels in the order that the tables state. Empty if none states one."""
    wanted = set(labels)
    orders = {rows: [label for label in rows.period_order if label in wanted] for rows in tables if rows.period_order}
    longest = max(orders.values(), key=len, default=[])
    for rows, order in orders.items():
        if missing := wanted.difference(longest):
            message = f"the ordered categories of the periods lack {quoted(min(missing))}"
            raise rows.header.place.refusal(message, "list every period among them")
        if list(filter(set(order).__contains__, longest)) != order:
            raise rows.header.place.refusal("the tables order the periods differently", "give them the same categories")
    return longest


def _in_order(labels: list[str], place: Place) -> list[str]:
    try:
        numbers = {parse_number(label): label for label in labels}
    except ValueError:
        dates = [date for label in labels if (date := _ISO_DATE.fullmatch(label))]
        if len(dates) < len(labels):
            return labels
        if any(date["offset"] for date in dates):
            return _by_instant(dates, place)
        return sorted(labels, key=lambda label: label.replace(" ", "T", 1))
    if len(numbers) < len(labels):
        raise place.refusal("a period's number is written in two ways", "write each one way, such as 1 and not 01")
    return [numbers[number] for number in sorted(numbers)]


def _by_instant(dates: list[re.Match[str]], place: Place) -> list[str]:
    """Sort times that have an offset. When the clocks go back, 02:30+02:00 comes before 02:00+01:00."""
    labels: dict[datetime, str] = {}
    for date in dates:
        if not (date["offset"] or date["utc"]):
            message = f"the period {quoted(date[0])} has no offset from UTC, but others do"
            raise place.refusal(message, "give every time its offset, as in 2025-01-01T00:00+01:00")
        try:
            instant = datetime.fromisoformat(date["local"] + (date["offset"] or "Z"))
        except ValueError as error:
            raise place.refusal(f"the period {quoted(date[0])} is not a real time", "correct it") from error
        if labels.setdefault(instant, date[0]) != date[0]:
            message = f"the periods {quoted(labels[instant])} and {quoted(date[0])} are the same moment"
            raise place.refusal(message, "write each one way")
    return [labels[instant] for instant in sorted(labels)]


def order_doubts(labels: Sequence[str], place: Place) -> Iterator[Fault]:
    """Doubt labels that are kept as they appear but plainly go back in time, as `Feb, Jan` or `W10, W9` do."""
    if all(map(_ISO_DATE.fullmatch, labels)) or _are_numbers(labels):
        return
    for first, second in pairwise(labels):
        if _goes_back(first, second):
            yield place.fault(
                f"the period {quoted(first)} comes before {quoted(second)}, as in the table, and the order matters",
                "put the rows in the order of time, or write the periods as numbers or as dates such as 2026-01-31",
            )
            return


def _are_numbers(labels: Sequence[str]) -> bool:
    try:
        list(map(parse_number, labels))
    except ValueError:
        return False
    return True


def _goes_back(first: str, second: str) -> bool:
    """Whether the second label is the earlier one, be the day or the month written first."""
    pieces = [_PIECE.findall(label.casefold()) for label in (first, second)]
    if len(pieces[0]) != len(pieces[1]):
        return False
    # For each piece that differs, whether it goes back.
    steps: list[bool] = []
    for old, new in (pair for pair in zip(*pieces, strict=True) if pair[0] != pair[1]):
        if old.isdecimal() and new.isdecimal():
            if len(old) == len(new) == 4:
                return int(new) < int(old)
            # After week 52 or hour 23 the count starts again.
            steps.append(int(new) < int(old) and not (int(new) <= 1 and int(old) >= 4))
        elif old in _CALENDAR and new in _CALENDAR:
            before, cycle = _CALENDAR[old]
            after, _ = _CALENDAR[new]
            steps.append(0 < 2 * (before - after) < cycle)
        else:
            return False
    return bool(steps) and all(steps)
