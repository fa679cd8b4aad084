"""Chooses a workbook's tables, reads them, and hands the workbook back with only the repaired cells changed."""

import re
from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass, field, replace

from netfix.base.errors import Fault, Faults, InputError, refusal
from netfix.base.text import listed, quoted
from netfix.formats.options import ReadOptions
from netfix.formats.tables.build import TableEdits
from netfix.formats.tables.decimals import by_its_own_mark
from netfix.formats.tables.grid import Address, Addresses, Grid
from netfix.formats.tables.headers import Header, assign_columns
from netfix.formats.tables.matrix import Matrix, find_matrices, matrix_rows
from netfix.formats.tables.rows import Rows, read_rows
from netfix.formats.tables.values import Dialect, spelled, table_dialect
from netfix.formats.workbook.blocks import Block, fill_block, find_blocks
from netfix.formats.workbook.cells import Book, Sheet, cell_name, corners_of
from netfix.formats.workbook.package import Package
from netfix.formats.workbook.patching import patched_sheet, recalculating
from netfix.model.table import Column


@dataclass(eq=False)
class _Cells:
    """The cells of some tables."""

    blocks: list[Block]

    def __contains__(self, cell: object) -> bool:
        return any(cell in block for block in self.blocks)


@dataclass(eq=False)
class WorkbookFile:
    package: Package
    book: Book
    # Those parsed so far.
    sheets: dict[str, Sheet] = field(default_factory=dict)
    losses: Sequence[Fault] = ()
    addresses: Addresses = field(default_factory=dict)

    @classmethod
    def open(cls, package: Package, name: str) -> "WorkbookFile":
        return cls(package, Book(package, name))

    def to_bytes(self) -> bytes:
        return self.package.to_bytes()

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
            self.addresses = _block_rows(main, dialect, options, faults) if main else {}
        if not (main and (main.has_margins if isinstance(main, Matrix) else main.shape == "tree")):
            self._add_node_tables(blocks, dialect, options, faults)
            if not self.addresses:
                raise refusal(
                    'no sheet has a header row with a "node" column',
                    "add one, or use --column node=HEADER",
                    self.book.name,
                )
            next(iter(self.addresses)).doubts += strays
        self._look_at_cells(faults)
        return list(self.addresses)

    def _add_node_tables(self, blocks: list[Block], dialect: Dialect, options: ReadOptions, faults: Faults) -> None:
        ends = (rows.table.labels(key).values for rows in self.addresses for key in ("from", "to"))
        names: Container[str] | None = {name for column in ends for name in column if name} or None
        for block in (block for block in blocks if block.shape == "nodes"):
            fill_block(block, blocks, options, names)
            rows = _block_rows(block, dialect, options, own := Faults())
            # A list of names and coordinates, say, is no concern of netfix's.
            if any(len(each.header.positions) > 1 or each.doubts for each in rows):
                self.addresses |= rows
                faults.found += own.found if any(len(each.header.positions) > 1 for each in rows) else []

    def _grids(self, options: ReadOptions) -> list[Grid]:
        ranges = list(map(self._sheet_and_cells, options.range))
        titles = list(dict.fromkeys([*map(self._title, options.sheet), *(title for title, _ in ranges if title)]))
        grids: list[Grid] = []
        for title in titles or self.book.parts:
            if title not in self.sheets:
                self.sheets[title] = self.book.sheet(title, self.package.parts[self.book.parts[title]])
            sheet, chosen = self.sheets[title], [corners for own, corners in ranges if own in (title, None)]
            grids += [_cut(sheet, *corners) for corners in chosen] or [sheet]
        return grids

    def _title(self, typed: str) -> str:
        for title in self.book.parts:
            if title.strip().casefold() == typed.strip().casefold():
                return title
        hint = f"the sheets are {listed(list(map(quoted, self.book.parts)), 20)}"
        raise refusal(f"there is no sheet {quoted(typed)}", hint, self.book.name)

    def _sheet_and_cells(self, typed: str) -> tuple[str | None, tuple[Address, Address]]:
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

    def _used(self, rows: Rows) -> tuple[Sheet, set[Address]]:
        sheet, address = self.sheets[rows.header.place.sheet or ""], self.addresses[rows]
        if not (sheet.formulas or sheet.problems or sheet.merged):
            return sheet, set()
        return sheet, {address(row, position) for row in rows.kept for position in rows.header.positions.values()}

    def _look_at_cells(self, faults: Faults) -> None:
        """What the text of a cell does not show."""
        problems = []
        for rows in self.addresses:
            sheet, used = self._used(rows)
            hint = "open the workbook in Excel or LibreOffice, let it calculate, and save it; or type the value"
            problems += [sheet.place(*cell).fault(why, hint) for cell, why in sheet.problems.items() if cell in used]
            results = [cell for cell in sheet.formulas if cell in used]
            if results and all(sheet.at(*cell) == "0" for cell in results):
                message = "every formula in the table has the saved value 0, as when a script wrote it"
                rows.doubts.append(sheet.place(*results[0]).fault(message, hint))
            for cells in sheet.merged:
                (top, left), (bottom, right) = corners_of(cells)
                if sheet.at(top, left) and used.intersection(
                    [(min(top + 1, bottom), left), (top, min(left + 1, right))]
                ) - {(top, left)}:
                    message = f"the merged cells {cells} count as one value and some empty cells"
                    rows.doubts.append(sheet.place(top, left).fault(message, "unmerge them, and fill each in"))
                    break
        if problems:
            raise InputError(*problems)

    def _texts(self, rows: Rows, edits: TableEdits) -> dict[Address, str]:
        address, sheet = self.addresses[rows], self.sheets[rows.header.place.sheet or ""]
        texts = {
            address(spot.row, spot.position): spelled(spot.key, value, rows.dialect)
            for spot, value in edits.cells.items()
        }
        if not edits.new_rows:
            return texts
        (period, added), (bottom, left) = edits.added(rows), address(rows.size - 1, 0)
        new = {(row, left + at): text for row, cells in enumerate(added, bottom + 1) for at, text in cells.items()}
        width, top = len(rows.header.cells), rows.header.place.line or 1
        room = [(row, left + at) for row in range(bottom + 1, bottom + len(added) + 2) for at in range(width)]
        if period == width:
            new[top, left + width] = "period"
            room += [(row, left + at) for row in range(top, bottom + len(added) + 1) for at in (width, width + 1)]
        if address(0, 0) == address(0, 1) or any(sheet.at(*cell) for cell in room):
            message = "the repair adds rows for single periods, and there is no room for them around this table"
            raise rows.header.place.refusal(message, "give the table a sheet of its own, or write the repair as CSV")
        return texts | new

    def edited(self, edits: Mapping[Rows, TableEdits], mark: str) -> "WorkbookFile":
        by_sheet: dict[str, dict[Address, str]] = {}
        for rows, own in edits.items():
            by_sheet.setdefault(rows.header.place.sheet or "", {}).update(self._texts(rows, own))
        parts: dict[str, bytes | None] = {}
        sheets, losses = dict(self.sheets), []
        for title, texts in by_sheet.items():
            old = sheets[title]
            parts[old.part], changed_rows = patched_sheet(self.package.parts[old.part], old, texts)
            # All else is the same bytes, so only the rows that changed are parsed again.
            fresh = self.book.sheet(title, changed_rows)
            cells = old.cells | {row: fresh.cells.get(row, {}) for row, _ in texts} | fresh.cells
            formulas = {cell: formula for cell, formula in old.formulas.items() if cell not in texts}
            sheets[title] = replace(old, cells=dict(sorted(cells.items())), formulas=formulas)
            losses += self._losses(old, texts)
        drops_formulas = any(cell in self.sheets[title].formulas for title, texts in by_sheet.items() for cell in texts)
        parts |= recalculating(self.package.parts, drops_formulas)
        return WorkbookFile(self.package.replacing(parts), self.book, sheets, losses)

    def _losses(self, sheet: Sheet, texts: Mapping[Address, str]) -> list[Fault]:
        replaced = [cell for cell in texts if cell in sheet.formulas]
        hint = "a copy written with -o holds the number there; the workbook itself keeps its formulas"
        losses = [
            sheet.place(*cell).fault(f"the repair replaces the formula {quoted(formula, 200)} with {texts[cell]}", hint)
            for cell, formula in zip(replaced, sheet.formula_texts(replaced), strict=True)
        ]
        used = {
            cell for rows in self.addresses if rows.header.place.sheet == sheet.name for cell in self._used(rows)[1]
        }
        inputs, names = (
            [cell for cell in sheet.formulas if cell in used and cell not in texts],
            {cell_name(*cell) for cell in texts},
        )
        for cell, formula in zip(inputs, sheet.formula_texts(inputs), strict=True):
            if not names.isdisjoint(re.findall(r"(?<![!\w])[A-Z]{1,3}\d+", formula.replace("$", ""))):
                message = f"the formula {quoted(formula, 200)} refers to a repaired cell, so its value will change too"
                losses.append(
                    sheet.place(*cell).fault(message, "write a copy with -o, open and save it, and check it again")
                )
        return losses


def _cut(sheet: Sheet, first: Address, last: Address) -> Grid:
    rows = ((row, cells) for row, cells in sheet.cells.items() if first[0] <= row <= last[0])
    cells = {row: {column: text for column, text in own.items() if first[1] <= column <= last[1]} for row, own in rows}
    return Grid(sheet.name, cells, sheet.place)


def _block_rows(block: Block, dialect: Dialect, options: ReadOptions, faults: Faults) -> Addresses:
    grid, lines = block.grid, block.rows

    def address(row: int, position: int) -> Address:
        return lines[row], block.columns[position]

    header = Header(block.shape, block.headers, grid.place(block.top, block.columns[0]))
    assign_columns(header, options, faults)
    # Cells under no header are notes beside the table.
    header.others = [position for position in header.others if header.cells[position]]
    cells = {at: Column.of([grid.cells[row].get(block.columns[at], "") for row in lines]) for at in header.wanted}
    rows = Rows(
        header, f"the sheet {quoted(grid.name)}", len(lines), cells, lambda row, at: grid.place(*address(row, at))
    )
    rows.doubts += block.doubts
    return {read_rows(rows, lambda texts: dialect, faults): address}
