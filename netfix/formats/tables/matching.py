"""Finds the rows that speak of one node or one arc: in several tables, or for several periods.

Nodes match by name. Arcs match by id, or else by their ends.
"""

from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import compress
from typing import NamedTuple

from netfix.base.errors import Faults
from netfix.base.text import listed, quoted
from netfix.formats.tables.hints import or_a_map
from netfix.formats.tables.rows import Rows
from netfix.formats.tables.values import first_few
from netfix.model.table import Column, Value

ALWAYS = -1


class _RowName(NamedTuple):
    # A node's name or an arc's id; failing that, the arc's ends.
    parts: tuple[Value, ...]
    # Tells apart the parallel arcs of one table.
    copy: int = 0

    def __str__(self) -> str:
        return " -> ".join(map(quoted, self.parts))


@dataclass(eq=False)
class Matched:
    """A table, and for each of its rows the item (a node or an arc) and the period that it speaks of."""

    rows: Rows
    items: list[int]
    # A position among the periods, or ALWAYS.
    periods: list[int]

    @cached_property
    def row_of(self) -> dict[tuple[int, int], int]:
        """A function that finds the row for an item and a period."""
        return dict(zip(zip(self.items, self.periods, strict=True), range(len(self.items)), strict=True))

    @cached_property
    def first_row_of(self) -> dict[int, int]:
        return dict(zip(reversed(self.items), reversed(range(len(self.items))), strict=True))


def match_rows(tables: Sequence[Rows], periods: Sequence[str], faults: Faults) -> tuple[list[Matched], int]:
    """The tables with their items, which are numbered as they appear, and how many items there are."""
    matched, position = list[Matched](), {label: at for at, label in enumerate(periods)}
    numbers, size = dict[_RowName, int](), 0
    # The arcs of the earlier tables by their ends, each with whether it has an id.
    between: dict[Hashable, dict[int, bool]] = {}
    for rows in tables:
        when = _periods(rows, position, faults)
        names = _distinct_names(rows, _names(rows), when, faults)
        if rows.header.shape != "arcs" or len(tables) == 1:
            items = names.map(lambda name: numbers.setdefault(name, len(numbers)))
            size = len(numbers)
        else:
            items, size = _arcs_among(rows, names, numbers, between, size, faults)
        matched.append(Matched(rows, items.tolist(), when))
    return matched, size


def _periods(rows: Rows, position: dict[str, int], faults: Faults) -> list[int]:
    labels = rows.table.labels("period")
    if unknown := first_few(labels.rows_where(lambda label: label and label not in position)):
        for row in unknown:
            message = f"{quoted(labels[row])} is not one of the periods"
            faults.add_at(rows.table.place(row, "period"), message, f"they are {listed(list(position), 13)}")
        faults.raise_any()
    return labels.map(lambda label: position[label] if label else ALWAYS).tolist()


def _names(rows: Rows) -> Column[_RowName]:
    table = rows.table
    keys = ("id", "from", "to") if rows.header.shape == "arcs" else ("node",)
    stated = Column.of(zip(*map(table.values, keys), strict=True))
    if rows.header.shape == "arcs":
        stated = stated.map(lambda arc: arc[:1] if arc[0] else arc[1:])
    names = Column.of(map(_RowName, stated.values))
    return Column(names.values, names.codes[stated.codes])


def _distinct_names(rows: Rows, names: Column[_RowName], periods: list[int], faults: Faults) -> Column[_RowName]:
    """Give each row of a repeated name a name of its own, or report it.

    Arcs with the same ends are simply parallel, unless a row for one period must be matched to them.
    """
    codes, is_arcs = names.codes.tolist(), rows.header.shape == "arcs"
    if len(set(zip(codes, periods, strict=True))) == len(codes):
        return names
    by_period = set(compress(codes, map(ALWAYS.__ne__, periods)))
    firsts = dict[tuple[int, int], int]()
    copies = Counter[int]()
    distinct = []
    for row, (code, period) in enumerate(zip(codes, periods, strict=True)):
        if (first := firsts.setdefault((code, period), row)) != row:
            copies[code] += 1
            if not is_arcs or code in by_period:
                _report_repeat(rows, names.values[code], first, row, faults)
        distinct.append(names.values[code]._replace(copy=copies[code]))
    if not is_arcs:
        faults.raise_any()
    return Column.of(distinct)


def _report_repeat(rows: Rows, name: _RowName, first: int, row: int, faults: Faults) -> None:
    table, period = rows.table, rows.table.get(row, "period")
    what = "node"
    hint = or_a_map("merge the two, or rename one; if the rows are for periods, add --column period=HEADER")
    if rows.header.shape == "arcs":
        what, hint = "arc", "give parallel arcs each an id, or use --ignore-column"
    elif "period" in table.columns:
        hint = "merge the two rows, or correct the period or the name"
    when = f" for the period {quoted(period)}" if period else ""
    message = f"the {what} {name} is repeated{when}; it is first at {table.place(first, 'period')}"
    faults.add_at(table.place(row, "period"), message, hint)


def _arcs_among(
    rows: Rows,
    names: Column[_RowName],
    numbers: dict[_RowName, int],
    between: dict[Hashable, dict[int, bool]],
    size: int,
    faults: Faults,
) -> tuple[Column[int], int]:
    """Number the arcs of one table of several. Where either row lacks an id, the ends must leave no choice."""
    table, codes = rows.table, names.codes.tolist()
    first_rows = dict(zip(reversed(codes), reversed(range(len(codes))), strict=True))
    ends = [(table.get(first_rows[at], "from"), table.get(first_rows[at], "to")) for at in range(len(names.values))]
    parallel, items = Counter(ends), []
    for code, (name, pair) in enumerate(zip(names.values, ends, strict=True)):
        has_id = len(name.parts) == 1
        if has_id and name in numbers:
            items.append(numbers[name])
            continue
        fitting = [arc for arc, has_its_id in between.get(pair, {}).items() if not (has_id and has_its_id)]
        if fitting and (len(fitting) > 1 or parallel[pair] > 1):
            message = f"there are several arcs {_RowName(pair)}, and the tables cannot be joined by their ends"
            faults.add_at(table.place(first_rows[code], "from"), message, "give each an id, in every table")
        items.append(fitting[0] if fitting else size)
        if not fitting:
            size += 1
        if has_id:
            numbers[name] = items[-1]
    for name, pair, item in zip(names.values, ends, items, strict=True):
        arcs = between.setdefault(pair, {})
        arcs[item] = arcs.get(item, False) or len(name.parts) == 1
    return Column(items, names.codes), size
