"""Writes a repair into the cells that a map read, and into the map itself where no cell can hold it."""

from bisect import bisect_left
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

from netfix.base.errors import SelfCheckError
from netfix.formats.map.files import NamedFile
from netfix.formats.map.inline import Inline
from netfix.formats.map.unread import Use
from netfix.formats.options import ReadOptions
from netfix.formats.patching import differences, read_back, require_own_rows, require_same
from netfix.formats.tables.build import TableEdits, Tables
from netfix.formats.tables.joining import Spot
from netfix.formats.tables.restate import Row
from netfix.formats.tables.rows import Rows
from netfix.formats.yaml.stated import Stated, read_stated
from netfix.model.network import Edits, Network, Written
from netfix.model.table import Table, Value


@dataclass(eq=False)
class MapDocument:
    """What is kept of a map in order to patch its files."""

    # Reads the network from a map and its files.
    read: Callable[[Stated, ReadOptions, Mapping[str, NamedFile]], Network]
    inline: Inline
    files: dict[str, NamedFile]
    # For each table that lies in a file: the file, and the entry's part of it.
    sources: dict[Rows, tuple[NamedFile, Use]]
    tables: Tables
    # Each table as it was before the network took its names.
    unjoined: dict[Rows, Table]

    def patch(self, network: Network, edits: Edits) -> Written:
        values, new_rows = self._targets(edits, len(network.periods))
        if new_rows:
            require_own_rows(network, edits)
        self._require_own_cells(values)
        by_file: dict[NamedFile, dict[Rows, TableEdits]] = {}
        for spot, value in self._once_a_cell(values).items():
            own = by_file.setdefault(self.sources[spot.rows][0], {})
            own.setdefault(spot.rows, TableEdits({}, {})).cells[spot] = value
        files = {path: file.edited(by_file[file]) if file in by_file else file for path, file in self.files.items()}
        source = self.inline.patched({spot: values[spot] for spot in values if spot.rows not in self.sources}, new_rows)
        marks = {rows.decimal_mark for rows in self.sources} - {""}

        def read(options: ReadOptions) -> Network:
            return self.read(read_stated(source, options), options, files)

        found, warnings = read_back(
            network, read, lambda old: replace(old, decimal=min(marks) if len(marks) == 1 else None)
        )
        _require_nothing_else_moved(network, network.edited(edits), found)
        if new_rows:
            warnings.append("no cell holds a value for one period alone, so the map's tables gain a row for each")
        warnings += [fault.as_warning() for file in files.values() for fault in file.warnings]
        losses = tuple(loss for file in files.values() for loss in file.losses)
        return Written([source.to_bytes(), *(file.to_bytes() for file in files.values())], found, warnings, losses)

    def _targets(self, edits: Edits, periods: int) -> tuple[dict[Spot, Value], list[Row]]:
        """The new values of cells, and rows for the periods that now differ from the cell which holds for all."""
        values: dict[Spot, Value] = {}
        new_rows: dict[tuple[Value, ...], Row] = {}
        for rows, own in self.tables.edits(edits).items():
            values |= own.cells
            by_cell: dict[Spot, dict[str, Value]] = {}
            for new in sorted(own.new_rows, key=lambda new: (new.like, new.position)):
                for key, value in own.new_rows[new].items():
                    by_cell.setdefault(Spot(rows, new.like, rows.header.positions[key]), {})[new.period] = value
            for spot, by_period in by_cell.items():
                if len(by_period) == periods and len(set(by_period.values())) == 1 and not self._is_for_all(spot):
                    values[spot] = next(iter(by_period.values()))
                    continue
                row = bisect_left(rows.kept, spot.row)
                names = {
                    key: name for key in ("node", "from", "to", "id") if (name := self.unjoined[rows].get(row, key))
                }
                for period, value in by_period.items():
                    new_rows[*names.values(), period, spot.key] = names | {"period": period, spot.key: value}
        return values, list(new_rows.values())

    def _is_for_all(self, spot: Spot) -> bool:
        return spot.rows in self.sources and spot.key in self.sources[spot.rows][1].area.entry.all

    def _require_own_cells(self, values: Mapping[Spot, Value]) -> None:
        if spot := next(filter(self._is_for_all, values), None):
            message = f'the repair changes {spot.key} in this row, but the map gives it under "all"'
            hint = f"give {spot.key} a column in the table, or write one plain network with -o"
            raise spot.rows.place(spot.row, spot.position).refusal(message, hint)

    def _once_a_cell(self, values: Mapping[Spot, Value]) -> dict[Spot, Value]:
        """The values for the files. Of those for a cell that is read twice, one is kept."""
        spots = {}
        for spot in (spot for spot in values if spot.rows in self.sources):
            layout = self.sources[spot.rows][1].layout
            assert layout
            spots[layout.grid, layout.address(spot.row, spot.position)] = spot
        return {spot: values[spot] for spot in spots.values()}


def _require_nothing_else_moved(network: Network, wanted: Network, found: Network) -> None:
    """A cell or an anchor that gives two bounds cannot take a repair of one."""
    try:
        require_same(wanted, found)
    except SelfCheckError:
        cell = next(iter(differences(wanted, found)))
        message = f"the map reads this {cell.key} for several bounds, and the repair does not move them alike"
        hint = "give each bound a cell of its own, or write one plain network with -o"
        raise network.table(cell.part).place(cell.row, cell.key).refusal(message, hint) from None
