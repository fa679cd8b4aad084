"""Joins the rows that speak of one node or one arc into one, with a value for each period where they differ."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import compress, repeat
from typing import NamedTuple, cast

from netfix.base.errors import Faults, Place
from netfix.base.text import counted
from netfix.formats.tables.keys import NAME_KEYS
from netfix.formats.tables.matching import ALWAYS, Matched, match_rows
from netfix.formats.tables.model_rules import check_size
from netfix.formats.tables.rows import Rows
from netfix.formats.tables.values import first_few
from netfix.model.network import CONSTANT_KEYS
from netfix.model.table import Column, Single, Table, Value, folded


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


class _JoinedRow(NamedTuple):
    """One of the rows behind a joined row."""

    rows: Rows
    row: int
    # None if it holds in all periods.
    period: int | None

    def spot(self, key: str) -> Spot:
        return Spot(self.rows, self.rows.kept[self.row], self.rows.header.positions[key])

    def states(self, key: str) -> bool:
        return self.rows.table.get(self.row, key) is not None

    def place(self, key: str) -> Place:
        return self.rows.table.place(self.row, key)


@dataclass(eq=False)
class Joined:
    """One table made of several, which knows the cells behind its values."""

    parts: Sequence[Rows]
    table: Table
    periods: Sequence[str] = ()
    # Empty if the table is its one part, row for row.
    matched: Sequence[Matched] = ()

    def _members(self, row: int, period: int | None) -> list[_JoinedRow]:
        """The rows for just this period or, given None, those for all periods."""
        if not self.matched:
            return [_JoinedRow(self.parts[0], row, None)] if period is None else []
        slot = row, ALWAYS if period is None else period
        return [_JoinedRow(part.rows, part.row_of[slot], period) for part in self.matched if slot in part.row_of]

    def _stating(self, row: int, key: str, period: int | None) -> list[_JoinedRow]:
        stating = [each for each in self._members(row, period) if each.states(key)]
        if stating or period is not None:
            return stating or self._stating(row, key, None)
        # What cannot differ from period to period may be stated in any period's row.
        periods = range(len(self.periods)) if key in CONSTANT_KEYS else ()
        return [each for period in periods for each in self._members(row, period) if each.states(key)]

    def targets(self, row: int, key: str, period: int | None) -> list[Spot | NewRow]:
        """Where a new value goes: where the old one is stated, or else in a row for that period alone."""
        targets: list[Spot | NewRow] = []
        for member in self._stating(row, key, period):
            if period in (member.period, None):
                targets.append(member.spot(key))
            elif own := [each for each in self._members(row, period) if each.rows is member.rows]:
                targets.append(own[0].spot(key))
            else:
                like, position = member.rows.kept[member.row], period or 0
                targets.append(NewRow(member.rows, like, self.periods[position], position))
        return targets

    def inheriting(self, row: int, key: str) -> list[int]:
        """The periods that take their value from a row for all periods."""
        stating = (self._stating(row, key, period) for period in range(len(self.periods)))
        return [period for period, members in enumerate(stating) if members and members[0].period is None]

    def place(self, row: int, key: str, period: int | None = None) -> Place:
        if key not in NAME_KEYS and (stating := self._stating(row, key, period)):
            return stating[0].place(key)
        part = next(part for part in self.matched if row in part.first_row_of)
        return part.rows.table.place(part.first_row_of[row], key)


def join(parts: Sequence[Rows], periods: Sequence[str], faults: Faults) -> Joined:
    """Join tables of arcs, or of nodes. A row for one period overrides a row for all."""
    if len(parts) < 2 and not any(rows.table.states("period") or _repeats_a_node(rows.table) for rows in parts):
        table = parts[0].table if parts else Table()
        table.columns.pop("period", None)
        return Joined(parts, table, periods)
    matched, size = match_rows(parts, periods, faults)
    check_size(size, periods, parts[0].table.file)
    joined = Joined(parts, Table(size, {}, parts[0].table.file), periods, matched)
    for key in dict.fromkeys(key for rows in parts for key in rows.table.columns if key != "period"):
        joined.table.columns[key] = _merged(joined, key, faults)
    joined.table.place = joined.table.place_in_period = joined.place
    if parts[0].header.shape == "arcs":
        _doubt_gaps(joined)
    return joined


def _repeats_a_node(table: Table) -> bool:
    names = set(table.columns["node"].values) if "node" in table.columns else {""}
    return "" not in names and len(names) < table.size


class _Statements(NamedTuple):
    """The cells that one table fills under a key. Each item has a slot for all periods, then one for each."""

    part: Matched
    is_filled: list[int]
    slots: list[int]
    values: list[Single]

    def place(self, at: int, key: str) -> Place:
        return self.part.rows.table.place(list(compress(range(len(self.is_filled)), self.is_filled))[at], key)


def _statements(joined: Joined, key: str, width: int) -> Iterator[_Statements]:
    for part in joined.matched:
        if key not in part.rows.table.columns:
            continue
        column = cast(Column[Single], part.rows.table.columns[key])
        is_filled = column.map(lambda value: int(value is not None and value != "")).tolist()
        slots = part.items
        if width > 1:
            slots = [item * width + period + 1 for item, period in zip(part.items, part.periods, strict=True)]
        yield _Statements(part, is_filled, list(compress(slots, is_filled)), list(compress(column.tolist(), is_filled)))


def _merged(joined: Joined, key: str, faults: Faults) -> Column[Value]:
    width = 1 if key in CONSTANT_KEYS else len(joined.periods) + 1
    tables, stated = list(_statements(joined, key, width)), dict[int, Single]()
    # Going backwards leaves the first value of each slot.
    for own in reversed(tables):
        stated.update(zip(reversed(own.slots), reversed(own.values), strict=True))
    has_repeats = len(stated) < sum(len(own.slots) for own in tables)
    for own in tables:
        if has_repeats and (firsts := list(map(stated.__getitem__, own.slots))) != own.values:
            for at in first_few(at for at, value in enumerate(own.values) if value != firsts[at]):
                first = next(other for other in tables if own.slots[at] in other.slots)
                message = f"{key} differs from that at {first.place(first.slots.index(own.slots[at]), key)}"
                faults.add_at(own.place(at, key), message, "state it once")
    usual = list(map(stated.get, range(0, joined.table.size * width, width)))
    values = list[Value](usual)
    for item in {slot // width for slot in stated if slot % width}:
        values[item] = folded(tuple(map(stated.get, range(item * width + 1, (item + 1) * width), repeat(usual[item]))))
    return Column.of(values)


def _doubt_gaps(joined: Joined) -> None:
    """Doubt the arcs that have an upper bound in some periods, and no row at all for the others."""
    if not joined.periods or not (parts := [part for part in joined.matched if "upper" in part.rows.table.columns]):
        return
    counts = sum((Counter(part.items) for part in parts), Counter[int]())
    timeless = {item for part in parts for item in compress(part.items, map(ALWAYS.__eq__, part.periods))}
    partial = [
        arc
        for arc, upper in enumerate(joined.table.values("upper"))
        if upper is not None and counts[arc] < len(joined.periods) and arc not in timeless
    ]
    if partial:
        message = f"{counted(len(partial), 'arc')} with rows for some periods only: in the others there is no bound"
        hint = "add a row without a period, with upper 0 if the arc is closed then"
        joined.parts[0].doubts.append(joined.place(partial[0], "period").fault(message, hint))
