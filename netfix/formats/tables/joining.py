"""Joins the rows that speak of one node or one arc: in several node tables, or for several periods."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from netfix.base.errors import Faults, Place
from netfix.base.exact import parse_number
from netfix.base.text import counted, quoted
from netfix.formats.tables.model_rules import period_labels
from netfix.formats.tables.rows import Rows
from netfix.model.network import CONSTANT_KEYS
from netfix.model.table import Column, Single, Table, Value, folded

_ISO_DATE = re.compile(r"\d{4}-(?:W?\d\d)(?:-\d\d(?:[T ]\d\d:[\d:.]+Z?)?)?")


class Spot(NamedTuple):
    """A cell of one of the input's tables."""

    rows: Rows
    row: int
    position: int

    @property
    def key(self) -> str:
        return next(key for key, position in self.rows.header.positions.items() if position == self.position)


class NewRow(NamedTuple):
    """A row to add for one period. It repeats the naming cells of the row `like`."""

    rows: Rows
    like: int
    period: str
    position: int


class _Member(NamedTuple):
    rows: Rows
    row: int
    # None if it holds in all.
    period: int | None

    def spot(self, key: str) -> Spot:
        return Spot(self.rows, self.rows.kept[self.row], self.rows.header.positions[key])

    def place(self, key: str) -> Place:
        return self.rows.table.place(self.row, key)


@dataclass(eq=False)
class Joined:
    parts: Sequence[Rows]
    table: Table
    periods: Sequence[str] = ()
    # For each row of the table, the rows behind it. Empty if they are one and the same.
    members: list[list[_Member]] = field(default_factory=list)

    def _own(self, row: int) -> list[_Member]:
        return self.members[row] if self.members else [_Member(self.parts[0], row, None)]

    def _stating(self, row: int, key: str, period: int | None) -> list[_Member]:
        stating = [
            each
            for each in self._own(row)
            if each.period in (period, None) and each.rows.table.get(each.row, key) is not None
        ]
        return [each for each in stating if each.period is not None] or stating

    def targets(self, row: int, key: str, period: int | None) -> list[Spot | NewRow]:
        """Where a new value goes: where the old one is stated, or else in a row for that period alone."""
        targets: list[Spot | NewRow] = []
        for member in self._stating(row, key, period):
            own = (each for each in self._own(row) if each.rows is member.rows and each.period == period)
            if found := next(own, None):
                targets.append(found.spot(key))
            else:
                targets.append(
                    NewRow(member.rows, member.rows.kept[member.row], self.periods[period or 0], period or 0)
                )
        return targets

    def place(self, row: int, key: str, period: int | None = None) -> Place:
        return (self._stating(row, key, period) or self._own(row))[0].place(key)


def periods_of(tables: Sequence[Rows]) -> list[str]:
    """In numeric or date order, or else as they appear, starting with the table that has the most."""
    columns = sorted(
        (rows.table.labels("period") for rows in tables), key=lambda column: -len(set(column.values) - {None})
    )
    labels = list(dict.fromkeys(label for column in columns for label in column.values if label))
    if not labels:
        return []
    try:
        numbers = {parse_number(label): label for label in labels}
    except ValueError:
        return period_labels(
            sorted(labels) if all(map(_ISO_DATE.fullmatch, labels)) else labels, tables[0].header.place
        )
    if len(numbers) < len(labels):
        raise tables[0].header.place.refusal(
            "a period's number is written in two ways", "write each one way, such as 1 and not 01"
        )
    return period_labels([numbers[number] for number in sorted(numbers)], tables[0].header.place)


def join(parts: Sequence[Rows], periods: Sequence[str], faults: Faults) -> Joined:
    if len(parts) < 2 and not any(rows.table.states("period") for rows in parts):
        table = parts[0].table if parts else Table()
        table.columns.pop("period", None)
        return Joined(parts, table, periods)
    members = _grouped(parts, {label: period for period, label in enumerate(periods)}, faults)
    joined = Joined(parts, Table(len(members), {}, parts[0].table.file), periods, members)
    for key in dict.fromkeys(key for rows in parts for key in rows.table.columns if key != "period"):
        values = {rows: rows.table.values(key) for rows in parts}
        joined.table.columns[key] = Column.of(_merged(own, values, key, len(periods), faults) for own in members)
    joined.table.place = joined.table.place_in_period = joined.place
    if parts[0].header.shape == "arcs":
        _doubt_gaps(joined)
    return joined


def _grouped(parts: Sequence[Rows], position: dict[str, int], faults: Faults) -> list[list[_Member]]:
    """Nodes match by name; arcs by id, or else by their ends."""
    groups: list[list[_Member]] = []
    named: dict[tuple[Value, ...], list[_Member]] = {}
    seen: dict[tuple[object, ...], _Member] = {}
    for rows in parts:
        table, is_arcs = rows.table, rows.header.shape == "arcs"
        ends = zip(table.values("id"), table.values("from"), table.values("to"), strict=True)
        names = (
            [(label,) if label else (tail, head) for label, tail, head in ends]
            if is_arcs
            else list(zip(table.values("node")))
        )
        labels = table.labels("period").tolist()
        by_period = {name for name, label in zip(names, labels, strict=True) if label}
        for row, (name, label) in enumerate(zip(names, labels, strict=True)):
            member = _Member(rows, row, position[label] if label else None)
            first = seen.setdefault((rows, name, label), member)
            # Arcs with the same ends are simply parallel, unless a row for one period must be matched to them.
            if first is not member and (not is_arcs or name in by_period):
                what = f"the {'arc' if is_arcs else 'node'} {' -> '.join(map(quoted, name))}"
                hint = (
                    "give parallel arcs each an id, or use --ignore-column"
                    if is_arcs
                    else "merge the two, or rename one"
                )
                faults.add_at(
                    member.place("period"), f"{what} is repeated; it is first at {first.place('period')}", hint
                )
            if name not in named or first is not member:
                groups.append([])
                named[name] = groups[-1]
            named[name].append(member)
    return groups


def _merged(members: list[_Member], values: dict[Rows, list[Value]], key: str, periods: int, faults: Faults) -> Value:
    stated: dict[int | None, tuple[Single, _Member]] = {}
    for member in members:
        value = values[member.rows][member.row]
        if value is not None and value != "" and not isinstance(value, tuple):
            first, where = stated.setdefault(None if key in CONSTANT_KEYS else member.period, (value, member))
            if first != value:
                faults.add_at(member.place(key), f"{key} differs from that at {where.place(key)}", "state it once")
    usual = stated.pop(None)[0] if None in stated else None
    return folded(tuple(stated[at][0] if at in stated else usual for at in range(periods))) if stated else usual


def _doubt_gaps(joined: Joined) -> None:
    uppers = joined.table.values("upper")
    partial = [
        own
        for own, upper in zip(joined.members, uppers, strict=True)
        if upper is not None and len(own) < len(joined.periods) and all(each.period is not None for each in own)
    ]
    if partial:
        message = f"{counted(len(partial), 'arc')} with rows for some periods only: in the others there is no bound"
        joined.parts[0].doubts.append(
            partial[0][0]
            .place("period")
            .fault(message, "add a row without a period, with upper 0 if the arc is closed then")
        )
