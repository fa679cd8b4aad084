"""Joins several node tables by node."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from netfix.base.errors import Faults, Place
from netfix.base.text import quoted
from netfix.formats.tables.rows import Rows
from netfix.model.table import Column, Table, Value


class Spot(NamedTuple):
    """A cell of one of the input's tables."""

    rows: Rows
    row: int
    position: int

    @property
    def key(self) -> str:
        return next(key for key, position in self.rows.header.positions.items() if position == self.position)


@dataclass(eq=False)
class Joined:
    parts: Sequence[Rows]
    table: Table
    # For each row of the table, the rows behind it. Empty if the table is the only part.
    members: list[list[tuple[Rows, int]]] = field(default_factory=list)

    def spots(self, row: int, key: str) -> list[Spot]:
        """Where a value is stated."""
        members = self.members[row] if self.members else [(self.parts[0], row)]
        stating = [(rows, at) for rows, at in members if rows.table.get(at, key) is not None or not self.members]
        return [
            Spot(rows, rows.kept[at], rows.header.positions[key])
            for rows, at in stating
            if key in rows.header.positions
        ]

    def place(self, row: int, key: str) -> Place:
        spots = self.spots(row, key)
        rows, at = self.members[row][0]
        return spots[0].rows.place(spots[0].row, spots[0].position) if spots else rows.table.place(at, key)


def join(parts: Sequence[Rows], faults: Faults) -> Joined:
    if len(parts) < 2:
        return Joined(parts, parts[0].table if parts else Table())
    by_name: dict[Value, list[tuple[Rows, int]]] = {}
    for rows in parts:
        for at, name in enumerate(rows.table.values("node")):
            members = by_name.setdefault(name, [])
            if members and members[-1][0] is rows:
                message = (
                    f"the node {quoted(name)} is repeated; it is first at {rows.table.place(members[-1][1], 'node')}"
                )
                faults.add_at(rows.table.place(at, "node"), message, "merge the two, or rename one")
            members.append((rows, at))
    joined = Joined(parts, Table(len(by_name), {}, parts[0].table.file), list(by_name.values()))
    for key in dict.fromkeys(key for rows in parts for key in rows.table.columns):
        joined.table.columns[key] = Column.of(_agreed(members, key, faults) for members in joined.members)
    joined.table.place = joined.place
    return joined


def _agreed(members: list[tuple[Rows, int]], key: str, faults: Faults) -> Value:
    stating = [(rows.table, at) for rows, at in members if rows.table.get(at, key) is not None]
    for table, at in stating[1:]:
        if table.get(at, key) != stating[0][0].get(stating[0][1], key):
            message = f"{key} differs from that at {stating[0][0].place(stating[0][1], key)}"
            faults.add_at(table.place(at, key), message, "state it in one table only")
    return stating[0][0].get(stating[0][1], key) if stating else None
