"""Chooses a workbook's tables, reads them, and hands the workbook back with only the repaired cells changed."""

import re
from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass, field

from netfix.base.errors import Fault, Faults, refusal
from netfix.base.text import listed, quoted
from netfix.formats.options import ReadOptions
from netfix.formats.tables.build import TableEdits
from netfix.formats.tables.decimals import by_its_own_mark
from netfix.formats.tables.grid import Address, Addresses, Grid
from netfix.formats.tables.headers import Header, assign_columns
from netfix.formats.tables.matrix import Matrix, find_matrices, matrix_rows
from netfix.formats.tables.rows import Rows, read_rows
from netfix.formats.tables.values import Dialect, table_dialect
from netfix.formats.workbook.blocks import Block, fill_block, find_blocks
from netfix.formats.workbook.cells import Book, Sheet, cell_name, corners_of
from netfix.formats.workbook.package import Package
from netfix.formats.workbook.repairing import ChosenRange, repaired
from netfix.formats.workbook.shown import column_texts, inspect_cells, without_totals
from netfix.model.table import Column


@dataclass(eq=False)
class _Cells:
    """The cells of some tables."""

    blocks: list[Block]

    def __contains__(self, cell: object) -> bool:
        return any(cell in block for block in self.blocks)


@dataclass(eq=False)
class WorkbookFile:
    book: Book
    losses: Sequence[Fault] = ()
    warnings: Sequence[Fault] = ()
    # Of the last reading: where its tables lie, and the ranges that the options chose.
    addresses: Addresses = field(default_factory=dict)
    ranges: list[ChosenRange] = field(default_factory=list)

    @classmethod
    def open(cls, package: Package, name: str) -> "WorkbookFile":
        return cls(Book(package, name))

    def to_bytes(self) -> bytes:
        return self.book.package.to_bytes()

    def read(self, is_main: bool, options: ReadOptions, faults: Faults) -> list[Rows]:
        blocks: list[Block] = []
        matrices: list[Matrix] = []
        strays: list[Fault] = []
        for grid in self._grids(options if is_main else ReadOptions()):
            found, doubts = find_blocks(grid, options)
            for block in (block for block in found if block.shape != "nodes"):
                fill_block(block, found, options)
            own = list(find_matrices(grid, _Cells([block for block in found if block.shape != "nodes"])))
            # The margin of a matrix can look like the header of a node table.
            blocks += [block for block in found if all(block.top != matrix.top for matrix in own)]
            matrices, strays = matrices + own, strays + doubts
        main = self._only_one([*(block for block in blocks if block.shape != "nodes"), *matrices]) if is_main else None
        dialect = table_dialect(lambda text: by_its_own_mark(text, options.decimal), options.unlimited)
        if isinstance(main, Matrix):
            self.addresses = matrix_rows(main, dialect, options, faults)
        else:
            self.addresses = _block_rows(self.book, main, dialect, options, faults) if main else {}
        if not (main and (main.has_margins if isinstance(main, Matrix) else main.shape == "tree")):
            self._add_node_tables(blocks, dialect, options, faults)
            if not self.addresses:
                raise refusal(
                    'no sheet has a header row with a "node" column',
                    "add one, or use --column node=HEADER",
                    self.book.name,
                )
            next(iter(self.addresses)).doubts += strays
        inspect_cells(self.book, self.addresses)
        return list(self.addresses)

    def _add_node_tables(self, blocks: list[Block], dialect: Dialect, options: ReadOptions, faults: Faults) -> None:
        ends = (rows.table.labels(key).values for rows in self.addresses for key in ("from", "to"))
        names: Container[str] | None = {name for column in ends for name in column if name} or None
        for block in (block for block in blocks if block.shape == "nodes"):
            fill_block(block, blocks, options, names)
            rows = _block_rows(self.book, block, dialect, options, own := Faults())
            # A list of names and coordinates, say, is no concern of netfix's.
            if any(len(each.header.positions) > 1 or each.doubts for each in rows):
                self.addresses |= rows
                faults.found += own.found if any(len(each.header.positions) > 1 for each in rows) else []

    def _grids(self, options: ReadOptions) -> list[Grid]:
        ranges = self.ranges = list(map(self._sheet_and_cells, options.range))
        titles = list(dict.fromkeys([*map(self._title, options.sheet), *(title for title, _ in ranges if title)]))
        grids: list[Grid] = []
        for title in titles or self.book.parts:
            sheet, chosen = self.book.sheet(title), [corners for own, corners in ranges if own in (title, None)]
            grids += [_cut(sheet, *corners) for corners in chosen] or [sheet]
        return grids

    def _title(self, typed: str) -> str:
        for title in self.book.parts:
            if title.strip().casefold() == typed.strip().casefold():
                return title
        hint = f"the sheets are {listed(list(map(quoted, self.book.parts)), 20)}"
        raise refusal(f"there is no sheet {quoted(typed)}", hint, self.book.name)

    def _sheet_and_cells(self, typed: str) -> ChosenRange:
        title, _, cells = typed.rpartition("!")
        try:
            corners = corners_of(cells.strip() or "?")
        except ValueError as error:
            raise refusal(f"--range is {quoted(typed)}", "write it as A1:F6, or as Sheet!A1:F6") from error
        return self._title(re.sub(r"^'(.*)'$", r"\1", title)) if title else None, corners

    def _only_one(self, found: list[Block | Matrix]) -> Block | Matrix:
        if len(found) == 1:
            return found[0]
        if not found:
            raise refusal(
                'no sheet has a header row with "from" and "to", or with "node" and "parent", or a matrix',
                "add one, or map yours with --column from=HEADER --column to=HEADER",
                self.book.name,
            )
        places = [f"{quoted(each.grid.name)} {':'.join(cell_name(*cell) for cell in each.corners)}" for each in found]
        message = f"several tables could be the network: {listed(places, 12)}"
        raise refusal(message, "choose with --sheet NAME, or with --range CELLS", self.book.name)

    def edited(self, edits: Mapping[Rows, TableEdits], mark: str) -> "WorkbookFile":
        book, losses, warnings = repaired(self.book, self.addresses, edits, self.ranges)
        return WorkbookFile(book, losses, warnings)


def _cut(sheet: Sheet, first: Address, last: Address) -> Grid:
    rows = ((row, cells) for row, cells in sheet.cells.items() if first[0] <= row <= last[0])
    cells = {row: {column: text for column, text in own.items() if first[1] <= column <= last[1]} for row, own in rows}
    return Grid(sheet.name, cells, sheet.place)


def _block_rows(book: Book, block: Block, dialect: Dialect, options: ReadOptions, faults: Faults) -> Addresses:
    grid, lines = block.grid, without_totals(book, block.grid.name, block.rows, block.columns)

    def address(row: int, position: int) -> Address:
        return lines[row], block.columns[position]

    header = Header(block.shape, block.headers, grid.place(block.top, block.columns[0]))
    assign_columns(header, options, faults)
    # Cells under no header are notes beside the table.
    header.others = [position for position in header.others if header.cells[position]]
    sheet, keys = book.sheet(grid.name), {at: key for key, at in header.positions.items()}
    cells = {at: Column.of(column_texts(sheet, lines, block.columns[at], keys.get(at))) for at in header.wanted}
    rows = Rows(
        header, f"the sheet {quoted(grid.name)}", len(lines), cells, lambda row, at: grid.place(*address(row, at))
    )
    rows.doubts += block.doubts
    return {read_rows(rows, lambda texts: dialect, faults): address}
