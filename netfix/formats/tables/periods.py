"""The order of the periods that tables name."""

import re
from collections.abc import Sequence
from datetime import datetime

from netfix.base.errors import Place
from netfix.base.exact import parse_number
from netfix.base.text import quoted
from netfix.formats.tables.model_rules import period_labels
from netfix.formats.tables.rows import Rows

_ISO_DATE = re.compile(
    r"(?P<local>\d{4}-W?\d\d(?:-\d\d(?:[T ]\d\d:[\d:.]+)?)?)"
    r"(?:(?<=[:.\d]{5}) ?(?P<utc>Z|UTC|GMT)?(?P<offset>[+-]\d\d(?::?\d\d)?)?)?"
)


def periods_of(tables: Sequence[Rows]) -> list[str]:
    """The labels in numeric or time order, or else as they appear, starting with the table that has the most."""
    columns = sorted(
        (rows.table.labels("period") for rows in tables if "period" in rows.table.columns),
        key=lambda column: -len(set(column.values) - {None}),
    )
    labels = list(dict.fromkeys(label for column in columns for label in column.values if label))
    place = tables[0].header.place
    return period_labels(_in_order(labels, place), place) if labels else []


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
