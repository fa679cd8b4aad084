"""The arcs, nodes and single rows that a map states itself, as tables to be joined with those of its files."""

import re
from bisect import bisect_left
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from netfix.base.errors import Fault, Place
from netfix.formats.source import LINE_END, Source, Splice
from netfix.formats.tables.build import TableEdits
from netfix.formats.tables.headers import Header, shape_of
from netfix.formats.tables.joining import Spot
from netfix.formats.tables.keys import NAME_KEYS
from netfix.formats.tables.model_rules import check_lists
from netfix.formats.tables.restate import Row
from netfix.formats.tables.rows import Rows
from netfix.formats.tables.values import spelled
from netfix.formats.yaml import nodes as yaml_nodes
from netfix.formats.yaml.patching import Patcher, Record
from netfix.formats.yaml.stated import Stated
from netfix.formats.yaml.writing import YamlSyntax
from netfix.model.table import Cell, Column, Table, Value, at


@dataclass(eq=False)
class Inline:
    """The map's own file."""

    stated: Stated
    source: Source
    # The records of each group, and their values.
    groups: list[tuple[Sequence[Record], Table]]
    periods: Sequence[str]
    # For each table that was made: its group, and the record and period behind each of its rows.
    origins: dict[Rows, tuple[int, list[tuple[int, int | None]]]] = field(default_factory=dict)
    # Every table of the map, as it was before the network took its names.
    unjoined: dict[Rows, Table] = field(default_factory=dict)
    losses: Sequence[Fault] = ()
    warnings: Sequence[Fault] = ()

    @classmethod
    def of(cls, stated: Stated, rows: Sequence[Record], periods: Sequence[str]) -> "Inline":
        alike: dict[frozenset[str], list[Record]] = {}
        for record in rows:
            alike.setdefault(frozenset(record.fields), []).append(record)
        own = [
            ([records[row] for row in range(len(records))], stated.tables[part])
            for part, records in stated.records.items()
            if len(records)
        ]
        single = [(records, stated.reader.table(records)) for records in alike.values()]
        return cls(stated, stated.reader.source, [*own, *single], periods)

    def tables(self) -> list[Rows]:
        """Each item of a list becomes a row for its period."""
        for _, table in self.groups:
            check_lists(table, self.periods if "period" not in table.columns else [], self.stated.reader.faults)
        self.stated.reader.faults.raise_any()
        return [self._rows(group, self.periods) for group in range(len(self.groups))]

    def _rows(self, group: int, periods: Sequence[str]) -> Rows:
        table = self.groups[group][1]
        values = {key: table.values(key) for key in table.columns}
        origins: list[tuple[int, int | None]] = [(row, None) for row in range(table.size)]
        lists = [row for row in range(table.size) if any(isinstance(own[row], tuple) for own in values.values())]
        origins += [(row, period) for row in lists for period in range(len(periods))]

        def value(key: str, row: int, period: int | None) -> Value:
            own = values[key][row]
            if isinstance(own, tuple):
                return None if period is None else own[period]
            return own if period is None or key in NAME_KEYS else None

        columns = {key: Column.of(value(key, *origin) for origin in origins) for key in values}
        if lists:
            columns["period"] = Column.of(None if period is None else periods[period] for _, period in origins)
        keys = list(columns)
        positions = {key: at for at, key in enumerate(keys)}
        header = Header(shape_of(keys), keys, table.place(0, keys[0]), positions=positions)
        rows = Rows(header, "the map", len(origins), {}, lambda row, at: table.place(origins[row][0], keys[at]))
        rows.table = Table(len(origins), columns, table.file, lambda row, key: table.place(origins[row][0], key))
        rows.kept, rows.dialect = range(len(origins)), self.stated.reader.dialect
        self.origins[rows] = group, origins
        return rows

    def edited(self, edits: Mapping[Rows, TableEdits], mark: str) -> "Inline":
        splices, warnings = self._splices({spot: own.cells[spot] for own in edits.values() for spot in own.cells}), []
        if new_rows := self._new_rows(edits):
            splices.append(self._addition(new_rows))
            message = "no cell holds a value for one period alone"
            warnings.append(Place(self.source.name).fault(message, "so the map's tables gain a row for each"))
        return replace(self, source=self.source.spliced(splices), warnings=warnings)

    def to_bytes(self) -> bytes:
        return self.source.to_bytes()

    def _new_rows(self, edits: Mapping[Rows, TableEdits]) -> list[Row]:
        found: dict[tuple[Value, ...], Row] = {}
        for rows, table in self.unjoined.items():
            new_rows = edits[rows].new_rows if rows in edits else {}
            for new in sorted(new_rows, key=lambda new: (new.like, new.position)):
                row = bisect_left(rows.kept, new.like)
                names = {key: name for key in ("node", "from", "to", "id") if (name := table.get(row, key))}
                for key, value in new_rows[new].items():
                    found[*names.values(), new.period, key] = names | {"period": new.period, key: value}
        return list(found.values())

    def _splices(self, values: Mapping[Spot, Value]) -> list[Splice]:
        stated, records = self.stated, [record for own, _ in self.groups for record in own]
        texts: dict[Cell, str] = {}
        old: dict[Cell, Value] = {}
        for spot, value in values.items():
            group, origins = self.origins[spot.rows]
            row, period = origins[spot.row]
            cell = Cell("arcs", sum(len(own) for own, _ in self.groups[:group]) + row, spot.key, period)
            texts[cell] = spelled(spot.key, value, stated.reader.dialect)
            old[cell] = self.groups[group][1].get(row, spot.key)

        def items(cell: Cell) -> list[str]:
            return [
                texts.get(cell._replace(period=period), spelled(cell.key, at(old[cell], period), stated.reader.dialect))
                for period in range(len(self.periods))
            ]

        return list(Patcher(self.source, {"arcs": records}, stated.aliases).splices(texts, items))

    def _addition(self, rows: Sequence[Row]) -> Splice:
        assert self.stated.listing
        listing, text = yaml_nodes.resolved(self.stated.listing), self.stated.reader.source.text
        assert isinstance(listing, yaml_nodes.Sequence)
        syntax, first = YamlSyntax(yaml_nodes.looks_like_json(text)), listing.items[0].start
        entries = [f"{{{syntax.text('row')}: {syntax.mapping(row)}}}" for row in rows]
        if listing.block_end is None:
            return first, first, "".join(f"{entry}, " for entry in entries)
        indent = re.findall(r"^ *(?=-\s)", text[:first], re.MULTILINE)[-1]
        line_end, usual = LINE_END.search(text, listing.block_end), LINE_END.search(text)
        end = line_end.start() if line_end else len(text)
        return end, end, "".join(f"{usual[0] if usual else chr(10)}{indent}- {entry}" for entry in entries)
