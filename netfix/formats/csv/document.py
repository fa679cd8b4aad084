"""A text file that holds a table or a matrix, and the patching of numbers in it."""

import csv
import io
from collections.abc import Iterator, Mapping, Sequence

from netfix.base.errors import Fault, Faults
from netfix.formats.csv.finding import find_main, find_nodes, no_main_table
from netfix.formats.csv.grid import TextGrid, lines_above, other_lines
from netfix.formats.csv.patching import TextCell, cell_splice, field_at
from netfix.formats.csv.records import Heading, record_at
from netfix.formats.csv.sheet import read_sheet
from netfix.formats.options import ReadOptions
from netfix.formats.source import LINE_END, Source, Splice
from netfix.formats.tables.build import TableEdits
from netfix.formats.tables.decimals import in_style_of, unmistakable
from netfix.formats.tables.grid import Addresses
from netfix.formats.tables.hints import or_a_map
from netfix.formats.tables.joining import Spot
from netfix.formats.tables.keys import NAME_KEYS
from netfix.formats.tables.matrix import Matrix, with_supply_costs
from netfix.formats.tables.matrix_tables import cover_of, matrix_rows, numbers_of
from netfix.formats.tables.rows import Rows
from netfix.formats.tables.unread import Cover, Leftover
from netfix.formats.tables.values import text_dialect


class TextFile:
    losses: Sequence[Fault] = ()
    warnings: Sequence[Fault] = ()

    def __init__(self, source: Source) -> None:
        self.source, self.separator = source, ","
        # For a table, the line of each row. For a matrix, its grid and where its tables' cells lie in it.
        self.lines: Sequence[int] = ()
        self.grid: TextGrid | None = None
        self.addresses: Addresses = {}
        self.header_line, self.covers = 1, list[Cover]()

    def read(self, main: Rows | None, options: ReadOptions, faults: Faults) -> list[Rows]:
        found = find_nodes(self.source, main, options) if main else find_main(self.source, options)
        if isinstance(found, Heading):
            is_by_content = "node" in found.header.positions
            rows, self.lines = read_sheet(self.source, found, options, faults)
            tables, self.separator, self.header_line = [rows], found.separator, found.record.line
            if is_by_content:
                rows.notes.insert(0, f"{rows.header.label('node')} in {rows.name} is read as the names of the nodes.")
        else:
            tables = self._read_matrix(*found, options, faults)
        tables[0].doubts[:0] = filter(None, [self.source.doubt])
        return tables

    def _read_matrix(self, grid: TextGrid, matrix: Matrix, options: ReadOptions, faults: Faults) -> list[Rows]:
        matrix = with_supply_costs(matrix, options)
        self.grid, self.separator, self.covers = grid, grid.separator, [cover_of(matrix)]
        dialect = text_dialect(numbers_of(matrix), grid.separator.strip() or ",", options)
        self.addresses = matrix_rows(matrix, dialect, options, faults)
        if matrix.is_bare:
            next(iter(self.addresses)).unless_listed = no_main_table(self.source, options, is_bare_matrix=True)
        return list(self.addresses)

    def leftovers(self) -> Iterator[Leftover]:
        """The cells that may be unread: those around a matrix, or above a table's header."""
        hint = or_a_map("a file holds one table: move this one to a file of its own, or start its lines with #")
        if self.grid is None:
            grids = [lines_above(self.source, self.separator, self.header_line)] if self.header_line > 1 else []
        else:
            grids = [self.grid, *([other_lines(self.source, self.grid)] if self.grid.spans else [])]
        for grid in grids:
            yield Leftover(grid, self.covers if grid is self.grid else (), grid.range_name, hint)

    def edited(self, edits: Mapping[Rows, TableEdits], mark: str) -> "TextFile":
        splices = [
            cell_splice(self.source, self.separator, self._cell(spot), spot, value, mark)
            for own in edits.values()
            for spot, value in own.cells.items()
        ]
        for rows, own in edits.items():
            if own.new_rows:
                splices += self._additions(rows, own, rows.decimal_mark or mark)
        return TextFile(self.source.spliced(splices))

    def _additions(self, rows: Rows, edits: TableEdits, mark: str) -> Iterator[Splice]:
        """The new rows after the last, and a period column if there is none yet."""
        if self.grid:
            raise rows.header.place.refusal("a matrix cannot hold a value for one period", "write the repair as YAML")
        (period, added), text, width = edits.added(rows), self.source.text, len(rows.header.cells)
        ending = first[0] if (first := LINE_END.search(text)) else "\n"
        if period == width:
            for line in (rows.header.place.line or 1, *self.lines):
                record = record_at(text, self.source.line_starts[line - 1], line, self.separator)
                assert record
                end = record.end
                while text[end - 1] in "\r\n":
                    end -= 1
                yield (
                    end,
                    end,
                    self.separator * (width + 1 - len(record.cells))
                    + (_field(rows.header.new_period, self.separator) if line == rows.header.place.line else ""),
                )
        numbers = {position for key, position in rows.header.positions.items() if key not in NAME_KEYS}
        stream = io.StringIO()
        for cells in added:
            texts = [cells.get(at, "") for at in range(max(width, period + 1))]
            texts = [
                unmistakable(in_style_of("", cell, mark), mark) if at in numbers else cell
                for at, cell in enumerate(texts)
            ]
            writer = csv.writer(
                stream,
                delimiter=self.separator,
                lineterminator=ending,
                quoting=csv.QUOTE_ALL if texts[0].startswith("#") else csv.QUOTE_MINIMAL,
            )
            writer.writerow(texts)
        yield len(text), len(text), ("" if text[-1] in "\r\n" else ending) + stream.getvalue()

    def to_bytes(self) -> bytes:
        return self.source.to_bytes()

    def _cell(self, spot: Spot) -> TextCell:
        if not self.grid:
            return field_at(self.source, self.separator, self.lines[spot.row], spot.position)
        row, column = self.addresses[spot.rows](spot.row, spot.position)
        if self.grid.spans:
            return TextCell(*self.grid.spans[row, column], is_aligned=True)
        return field_at(self.source, self.separator, self.grid.lines[row], column)


def _field(text: str, separator: str) -> str:
    return '"' + text.replace('"', '""') + '"' if separator in text or '"' in text else text
