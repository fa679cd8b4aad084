"""Finds a workbook's tables, reads them, and hands the workbook back with only the repaired cells changed."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from functools import partial

from netfix.base.errors import Fault, Faults, InputError, refusal
from netfix.base.text import listed, quoted
from netfix.formats.options import ReadOptions
from netfix.formats.tables.build import TableEdits
from netfix.formats.tables.grid import Address, Addresses, Grid, range_name
from netfix.formats.tables.headers import SIGNED, Header, assign_columns
from netfix.formats.tables.hints import or_a_map
from netfix.formats.tables.matrix import (
    Matrix,
    find_bare_matrices,
    find_loose_matrices,
    find_matrices,
    with_supply_costs,
)
from netfix.formats.tables.matrix_tables import cover_of, doubt_shipments, matrix_rows
from netfix.formats.tables.parsing import read_rows
from netfix.formats.tables.rows import Rows
from netfix.formats.tables.unread import Cover, Leftover, blocks_of, uncovered
from netfix.formats.tables.values import sheet_dialect
from netfix.formats.workbook.blocks import Block, block_by_content, fill_block, find_blocks
from netfix.formats.workbook.book import Book
from netfix.formats.workbook.cells import Sheet
from netfix.formats.workbook.choosing import Choice, choose
from netfix.formats.workbook.opened import OpenBook
from netfix.formats.workbook.package import Package
from netfix.formats.workbook.repairing import repaired
from netfix.formats.workbook.shown import cells_read, column_texts, inspect_cells, sheet_of, without_totals
from netfix.model import results
from netfix.model.table import Column


@dataclass(eq=False)
class _Cells:
    """The cells of some tables."""

    blocks: list[Block]

    def __contains__(self, cell: object) -> bool:
        return any(cell in block for block in self.blocks)


@dataclass(eq=False)
class WorkbookFile(OpenBook):
    # Of the last reading: what its tables cover of each grid, and what the options chose.
    covers: dict[Grid, list[Cover]] = field(default_factory=dict)
    choice: Choice = field(init=False)

    @classmethod
    def open(cls, package: Package, name: str) -> "WorkbookFile":
        return cls(Book(package, name))

    def read(self, main: Rows | None, options: ReadOptions, faults: Faults) -> list[Rows]:
        self.choice, self.addresses, self.covers = choose(self.book, ReadOptions() if main else options), {}, {}
        blocks: list[Block] = []
        matrices: list[tuple[Grid, Matrix]] = []
        nameless: dict[tuple[Grid, Address], Fault] = {}
        for grid in self.choice.grids:
            found, doubts = find_blocks(grid, options)
            for block in (block for block in found if block.shape != "nodes"):
                fill_block(block, found, options)
            own = find_matrices(grid, _Cells([block for block in found if block.shape != "nodes"]))
            # The margin of a matrix can look like the header of a node table.
            blocks += [block for block in found if all(block.top != matrix.top for matrix in own)]
            matrices += [(grid, matrix) for matrix in own]
            nameless |= {(grid, cell): doubt for cell, doubt in doubts.items()}
        takes_nodes = main is not None or self._read_main(blocks, matrices, options, faults)
        if takes_nodes:
            self._read_nodes(blocks, (main or next(iter(self.addresses))).ends(), options, faults)
        if not self.addresses:
            hint = or_a_map("add one, or name the columns, as in --column node=HEADER --column demand=HEADER")
            raise refusal('no sheet has a header row with a "node" column', hint, self.book.name)
        first = next(iter(self.addresses))
        if takes_nodes:
            first.doubts += (doubt for (grid, cell), doubt in nameless.items() if not self._is_read(grid, cell))
        if skipped := [title for title in self.book.parts if all(grid.name != title for grid in self.choice.grids)]:
            first.notes.append(
                f"Sheets that were not chosen, and are not used: {listed(list(map(quoted, skipped)), 30)}."
            )
        self.choice.require_tables(self.covers)
        inspect_cells(self.book, self.addresses)
        return list(self.addresses)

    def _is_read(self, grid: Grid, cell: Address) -> bool:
        return any(cover.has(cell) for cover in self.covers.get(grid, ()))

    def _read_main(
        self, blocks: list[Block], matrices: list[tuple[Grid, Matrix]], options: ReadOptions, faults: Faults
    ) -> bool:
        """Read the one table of arcs, tree or matrix. Returns whether node tables go with it."""
        found: list[tuple[Grid, Block | Matrix]] = [(block.grid, block) for block in blocks if block.shape != "nodes"]
        found += matrices
        # A Solver model says more than a loose reading of its tables can, unless the options ask for one.
        is_loose = not self.decisions or options.matrix or options.column or options.range or options.nodes
        for find in (find_loose_matrices, find_bare_matrices) if is_loose else ():
            found = found or [(grid, matrix) for grid in self.choice.grids for matrix in find(grid, options)]
        if not found:
            raise self._no_main_table()
        if len(found) > 1:
            places = [f"{quoted(grid.name)} {range_name(*each.corners)}" for grid, each in found]
            hint = or_a_map("if one is the whole network, choose it with --sheet NAME or --range CELLS")
            raise refusal(f"several tables could be the network: {listed(places, 12)}", hint, self.book.name)
        ((grid, main),) = found
        if isinstance(main, Block):
            self._take(main, self._block_rows(main, options, faults))
            return main.shape == "arcs"
        main = with_supply_costs(main, options)
        self.addresses |= matrix_rows(main, sheet_dialect(options), options, faults)
        self.covers[grid], arcs = [cover_of(main)], next(iter(self.addresses))
        arcs.blocks.append(self._block(grid, main, "a transportation table" if main.has_margins else "a matrix"))
        if main.is_bare:
            arcs.unless_listed = self._no_main_table()
        if not options.matrix and self.is_decision(grid.name, main.in_file(main.rows[0], main.columns[0])):
            doubt_shipments(arcs)
        return not main.has_margins

    def _no_main_table(self) -> InputError:
        return refusal(
            'no sheet has a header row with "from" and "to", or with "node" and "parent", or a matrix',
            or_a_map(
                "name the ends of a list with --column from=HEADER --column to=HEADER; "
                "a matrix needs a supply column and a demand row, or node tables that list its names"
            ),
            self.book.name,
        )

    def _read_nodes(self, blocks: list[Block], ends: Collection[str], options: ReadOptions, faults: Faults) -> None:
        listed_nodes = set[object]()
        for block in (block for block in blocks if block.shape == "nodes"):
            # A header right above another is the upper row of that one.
            if block.end == block.top + 1 or self._is_read(block.grid, (block.top, block.columns[-1])):
                continue
            fill_block(block, blocks, options, ends or None)
            (rows,) = addresses = self._block_rows(block, options, own := Faults())
            # A list of names and coordinates, say, is no concern of netfix's.
            if (has_keys := len(rows.header.positions) > 1) or rows.doubts:
                self._take(block, addresses)
                faults.found += own.found if has_keys else []
                listed_nodes.update(rows.table.values("node") if has_keys else ())
        for grid in self.choice.grids:
            for cells in blocks_of(uncovered(grid.cells, self.covers.get(grid, ()))):
                if not (other := block_by_content(grid, cells, ends, options)):
                    continue
                (rows,) = addresses = self._block_rows(other, options, own := Faults())
                if not own.found and self._is_input(rows, addresses, listed_nodes):
                    rows.notes.insert(
                        0, f"{rows.header.label('node')} in {rows.name} is read as the names of the nodes."
                    )
                    self._take(other, addresses)

    def _is_input(self, rows: Rows, addresses: Addresses, listed_nodes: set[object]) -> bool:
        """Whether a table that only its content marks as one of nodes is no copy, no log and no result."""
        names, sheet = rows.table.values("node"), sheet_of(self.book, rows)
        is_log = len(set(names)) < len(names) and not rows.table.states("period")
        is_signed = SIGNED in rows.header.positions
        has_formulas = any(cell in sheet.formulas for cell, key in cells_read(rows, addresses).items() if key != "node")
        is_result = (has_formulas and (is_signed or self.decisions)) or (is_signed and listed_nodes)
        return listed_nodes.isdisjoint(names) and not (is_log or is_result)

    def _take(self, block: Block, addresses: Addresses) -> None:
        (rows,) = addresses
        rows.blocks.append(self._block(block.grid, block, "a tree" if block.shape == "tree" else block.shape))
        # Cells under no header are notes beside the table.
        read = rows.header.positions.values()
        columns = (column for at, column in enumerate(block.columns) if rows.header.cells[at] or at in read)
        names = [block.columns[at] for at in read] if rows.header.has_only_names else ()
        self.covers.setdefault(block.grid, []).append(
            Cover({block.top, *block.rows}, frozenset(columns), name_columns=names)
        )
        self.addresses |= addresses

    def _block(self, grid: Grid, table: Block | Matrix, read_as: str) -> results.Block:
        return results.Block(self.book.name, grid.name, range_name(*table.corners), read_as)

    def _block_rows(self, block: Block, options: ReadOptions, faults: Faults) -> Addresses:
        grid = block.grid
        lines = block.rows = without_totals(self.book, grid.name, block.rows, block.columns)

        def address(row: int, position: int) -> Address:
            return lines[row], block.columns[position]

        header = Header(block.shape, block.headers, grid.place(block.top, block.columns[0]), is_typed=True)
        header.above = {at: text for at, column in enumerate(block.columns) if (text := grid.at(block.top - 1, column))}
        if block.names is not None:
            header.positions["node"] = block.names - block.columns[0]
        assign_columns(header, options, faults)
        header.others = [position for position in header.others if header.cells[position]]
        sheet, keys = self.book.sheet(grid.name), {at: key for key, at in header.positions.items()}
        cells = {at: Column.of(column_texts(sheet, lines, block.columns[at], keys.get(at))) for at in header.wanted}
        name = f"the sheet {quoted(grid.name)}"
        rows = Rows(header, name, len(lines), cells, lambda row, at: grid.place(*address(row, at)))
        rows.doubts += block.doubts
        return {read_rows(rows, lambda texts: sheet_dialect(options), faults): address}

    def leftovers(self) -> Iterator[Leftover]:
        hint = "if they do not belong, choose what does with --sheet or --range"
        hint = f"{hint}; or read the Solver model with --solver" if self.decisions else or_a_map(hint)
        for title in dict.fromkeys(grid.name for grid in self.choice.grids):
            covers = [cover for grid, own in self.covers.items() if grid.name == title for cover in own]
            sheet = self.book.sheet(title)
            yield Leftover(sheet, covers, partial(_name_of, title), hint, partial(self._is_excused, sheet))

    def _is_excused(self, sheet: Sheet, cell: Address) -> bool:
        """Whether an unread number is a result, be it a formula's or Solver's, or lies outside the chosen ranges."""
        is_report = sheet.at(1, 1).startswith("Microsoft Excel") and bool(self.decisions)
        is_total = not without_totals(self.book, sheet.name, cell[:1], cell[1:])
        is_result = is_report or is_total or self.is_computed(sheet, cell)
        return is_result or not self.choice.has(sheet.name, cell)

    def edited(self, edits: Mapping[Rows, TableEdits], mark: str) -> "WorkbookFile":
        book, losses, warnings = repaired(self.book, self.addresses, edits, self.choice.ranges)
        return WorkbookFile(book, losses, warnings)


def _name_of(title: str, first: Address, last: Address) -> str:
    return f"{title}!{range_name(first, last)}"
