"""A text file that holds tables."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property

from netfix.base.errors import Faults, InputError
from netfix.base.text import quoted
from netfix.formats.csv.finding import find_main, find_nodes, no_main_table
from netfix.formats.csv.grid import TextGrid, other_grids, text_grid
from netfix.formats.csv.lines import check_widths, require_closed_quotes, skip_comments
from netfix.formats.csv.patching import added_rows, cell_splice, has_room
from netfix.formats.csv.plain import holds_more, quick_cells, require_whole_last_row, whole_list
from netfix.formats.csv.records import Heading
from netfix.formats.grids.blocks import Cover
from netfix.formats.grids.files import GridFile
from netfix.formats.grids.grid import Address, Grid, Region
from netfix.formats.grids.unread import Leftover
from netfix.formats.options import ReadOptions
from netfix.formats.source import Source
from netfix.formats.tables import quick
from netfix.formats.tables.build import TableEdits
from netfix.formats.tables.hints import or_a_map
from netfix.formats.tables.rows import Rows
from netfix.formats.tables.values import Dialect, text_dialect
from netfix.model.table import Table


class TextFile(GridFile):
    how_to_choose = "keep one in a file"

    def __init__(self, source: Source, separator: str | None = None) -> None:
        self.source, self.name, self.separator = source, source.name, separator
        self.doubt = source.doubt
        # The header of its list, if one was found, and whether that list is all there is.
        self.heading: Heading | None = None
        self.is_one_list = False

    @cached_property
    def grid(self) -> TextGrid:
        """The cells that were last read. Of a file that is one list, they may end with the header."""
        return text_grid(self.source, self.separator)

    def grids(self) -> dict[str | None, Grid]:
        return {None: self.grid}

    def title(self, grid: Grid) -> str:
        return quoted(self.name, 300)[1:-1]

    def dialect(self, texts: Table, options: ReadOptions) -> Dialect:
        return text_dialect(texts, self.grid.separator.strip(" ") or ",", options)

    def trim(self, region: Region) -> None:
        require_closed_quotes(region, self.grid)
        skip_comments(region, self.grid)

    def check_widths(self, region: Region, faults: Faults, is_matrix: bool = False) -> None:
        if region.rows:
            check_widths(region, self.grid, faults, is_matrix)

    def only_table(self, main: Rows | None, options: ReadOptions, faults: Faults) -> Rows | None:
        source = self.source
        heading = self.heading = find_nodes(source, main, options) if main else find_main(source, options)
        if heading is None:
            return None
        if quick.is_worthwhile(source.text) and (rows := self._read_quickly(heading, options, faults)):
            return rows
        self.grid = text_grid(source, heading.separator, heading.record.line)
        if main and self.grid.commented:
            self.grid.take_as_names(main.ends())
        if holds_more(self.grid, heading, options):
            return None
        layout = whole_list(self.grid, heading)
        header = layout.keyed_header(options, faults)
        self.trim(layout)
        self.check_widths(layout, faults)
        require_whole_last_row(layout, self.grid, source.text, faults)
        self.is_one_list = True
        return layout.read(self, header, options, faults)

    def _read_quickly(self, heading: Heading, options: ReadOptions, faults: Faults) -> Rows | None:
        text, own = self.source.text, Faults()
        # The first row below the header shows whether there is more to the file.
        first_lines = Source(self.source.path, text[: text.find("\n", heading.record.end) + 1 or None])
        self.grid = text_grid(first_lines, heading.separator, heading.record.line)
        layout = whole_list(self.grid, heading)
        header = layout.keyed_header(options, own)
        may_be_square = any(self.grid.at(row, 1) in heading.cells[1:] for row in layout.rows)
        if may_be_square or holds_more(self.grid, heading, options) or not (cut := quick_cells(text, heading, header)):
            return None
        cells, layout.rows = cut
        faults.found += own.found
        self.is_one_list = True
        return layout.read(self, header, options, faults, cells)

    def choices(self, options: ReadOptions) -> Iterator[list[Grid]]:
        first = self.grid = self.grid if self.heading else text_grid(self.source)
        yield [first]
        if not self.heading:
            for grid in other_grids(self.source, first):
                self.grid = grid
                yield [grid]

    def may_list_arcs(self) -> bool:
        """Cut at its spaces, a title such as `Rates from mills to shops` would be a header."""
        return self.heading is not None

    def no_network(self, options: ReadOptions, is_bare_matrix: bool = False) -> InputError:
        return no_main_table(self.source, options, is_bare_matrix)

    def leftovers(self, covers: Mapping[Grid, Sequence[Cover]]) -> Iterator[Leftover]:
        grid: Grid = self.grid
        if self.is_one_list and self.heading:
            above = {row: own for row, own in grid.cells.items() if row < self.heading.record.line}
            grid = Grid(grid.name, above, grid.place, commented=grid.commented)
        hint = or_a_map("move them to a file of their own, or start their lines with #")
        yield Leftover(grid, covers.get(grid, ()), self._lines_name, hint)

    def _lines_name(self, first: Address, last: Address) -> str:
        return f"{self.name}:{first[0]}" + (f"-{last[0]}" if last[0] > first[0] else "")

    def edited(self, edits: Mapping[Rows, TableEdits], mark: str) -> "TextFile":
        splices = []
        for rows, own in edits.items():
            own_mark = rows.decimal_mark or mark
            splices += [cell_splice(self.source, self.grid, spot, value, own_mark) for spot, value in own.cells.items()]
            if own.new_rows and not (self.is_one_list or has_room(self.grid, rows)):
                message = "the repair adds rows for single periods, and there is no room for them around this table"
                raise rows.header.place.refusal(message, "write the repair as YAML")
            if own.new_rows:
                splices += added_rows(self.source, self.grid.separator, rows, own, own_mark)
        return TextFile(self.source.spliced(splices), self.grid.separator)

    def to_bytes(self) -> bytes:
        return self.source.to_bytes()
