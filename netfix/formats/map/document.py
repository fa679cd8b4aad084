"""Writes a repair into the cells that a map read, and into the map itself where no cell can hold it."""

from collections.abc import Iterable
from dataclasses import dataclass

from netfix.base.errors import SelfCheckError
from netfix.formats.grids.document import EditsByFile, TablesDocument
from netfix.formats.map.unread import Use
from netfix.formats.patching import differences, require_own_rows
from netfix.formats.tables.build import TableEdits
from netfix.formats.tables.joining import NewRow, Spot
from netfix.formats.tables.rows import Rows
from netfix.model.network import Edits, Network


@dataclass(eq=False)
class MapDocument(TablesDocument):
    """Its first file is the map itself."""

    # For each table that lies in a file, the entry's part of that file.
    sources: dict[Rows, Use]

    def shared_out(self, network: Network, edits: Edits) -> EditsByFile:
        """A new row goes into the map, whichever table it is for."""
        by_table = self.tables.edits(edits)
        for own in by_table.values():
            self._fold_periods(own, len(network.periods))
            self._require_own_cells(own)
        self._once_a_cell(by_table.values())
        shares = self.by_file({rows: TableEdits(own.cells, {}) for rows, own in by_table.items()})
        of_map = shares[self.files[0]]
        for rows, own in by_table.items():
            if own.new_rows:
                of_map.setdefault(rows, TableEdits({}, {})).new_rows.update(own.new_rows)
        if any(own.new_rows for own in of_map.values()):
            require_own_rows(network, edits)
        return shares

    def _fold_periods(self, edits: TableEdits, periods: int) -> None:
        """A value that is the same in every period needs no new rows: it goes into the cell that holds for all."""
        by_cell: dict[Spot, list[NewRow]] = {}
        for new, values in edits.new_rows.items():
            for key in values:
                by_cell.setdefault(Spot(new.rows, new.like, new.rows.header.positions[key]), []).append(new)
        for spot, rows in by_cell.items():
            distinct = {edits.new_rows[new][spot.key] for new in rows}
            if len(rows) == periods and len(distinct) == 1 and not self._is_for_all(spot):
                for new in rows:
                    edits.cells[spot] = edits.new_rows[new].pop(spot.key)
        for new in [new for new, values in edits.new_rows.items() if not values]:
            del edits.new_rows[new]

    def _is_for_all(self, spot: Spot) -> bool:
        return spot.rows in self.sources and spot.key in self.sources[spot.rows].area.entry.all

    def _require_own_cells(self, edits: TableEdits) -> None:
        if spot := next(filter(self._is_for_all, edits.cells), None):
            message = f'the repair changes {spot.key} in this row, but the map gives it under "all"'
            hint = f"give {spot.key} a column in the table, or write one plain network with -o"
            raise spot.rows.place(spot.row, spot.position).refusal(message, hint)

    def _once_a_cell(self, edits: Iterable[TableEdits]) -> None:
        """Of the values for a cell that is read twice, keep one."""
        seen = set()
        for own in edits:
            for spot in [spot for spot in own.cells if spot.rows in self.sources]:
                cell = self.sources[spot.rows].area.grid, spot.rows.address(spot.row, spot.position)
                if cell in seen:
                    del own.cells[spot]
                seen.add(cell)

    def require_same(self, network: Network, wanted: Network, found: Network) -> None:
        """A cell or an anchor that gives two bounds cannot take a repair of one."""
        try:
            super().require_same(network, wanted, found)
        except SelfCheckError:
            cell = next(iter(differences(wanted, found)))
            message = f"the map reads this {cell.key} for several bounds, and the repair does not move them alike"
            hint = "give each bound a cell of its own, or write one plain network with -o"
            raise network.table(cell.part).place(cell.row, cell.key).refusal(message, hint) from None
