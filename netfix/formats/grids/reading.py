"""The strict reader: finds a network's tables in one file or several, without a map."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field
from typing import cast

from netfix.base.errors import Fault, Faults, InputError, Place, refusal
from netfix.base.text import listed, quoted
from netfix.formats.grids.blocks import Cover, blocks_of, uncovered
from netfix.formats.grids.document import TablesDocument
from netfix.formats.grids.files import Editable, GridFile
from netfix.formats.grids.grid import Address, Grid, range_name
from netfix.formats.grids.layout import ListLayout
from netfix.formats.grids.lists import fill_list, find_lists, list_by_content, names_by_content
from netfix.formats.grids.matrices import (
    MatrixLayout,
    find_bare_matrices,
    find_loose_matrices,
    find_matrices,
    with_supply_costs,
)
from netfix.formats.grids.matrix_tables import doubt_shipments, fits_node_tables, matrix_rows, turn_if_transposed
from netfix.formats.grids.unread import account_for
from netfix.formats.interface import File
from netfix.formats.options import ReadOptions
from netfix.formats.paths import find_node_tables
from netfix.formats.tables.assemble import title_of
from netfix.formats.tables.build import Tables, build_network
from netfix.formats.tables.doubts import name_doubts, numbered_twice
from netfix.formats.tables.headers import SIGNED
from netfix.formats.tables.hints import or_a_map
from netfix.formats.tables.rows import Rows
from netfix.model.network import Network
from netfix.model.results import Block


def read_tables(file: File, open_file: Callable[[File], GridFile]) -> Network:
    """The main file, with the node tables that the options name or that lie beside it."""
    beside = [File(path, file.options, file.inputs) for path in file.options.nodes or find_node_tables(file.path)]
    network, readers = _read(title_of(file.name), [open_file(each) for each in (file, *beside)], file.options)
    network.origin = network.origin._replace(files={each.path: each.data for each in beside})
    network.doubts += name_doubts(network, Place(file.name))
    account_for(network, (leftover for reader in readers for leftover in reader.file.leftovers(reader.covers)))
    return network


def _read(title: str, files: Sequence[GridFile], options: ReadOptions) -> tuple[Network, list["_TableReader"]]:
    faults = Faults()
    first, *others = readers = [_TableReader(file, options, faults) for file in files]
    first.read(None)
    main = first.tables[0]
    try:
        for reader in others:
            reader.read(main)
    except InputError as error:
        # With a header in its corner, a bare matrix may as well be a list that was not understood.
        if main.unless_listed and main.header.cells[0] != "from":
            raise InputError(*main.unless_listed.faults, *error.faults) from None
        raise
    file_of: dict[Rows, Editable] = {rows: reader.file for reader in readers for rows in reader.tables}
    nodes = list(file_of)[1:]
    if main.unless_listed:
        if not fits_node_tables(main, nodes):
            raise main.unless_listed
        turn_if_transposed(main, nodes)
    network = build_network(title, tables := Tables(main, nodes), options, faults)
    if len(nodes) > 1 or main.is_matrix:
        network.doubts += numbered_twice(network)
    network.document = TablesDocument(
        files, tables, file_of, lambda edited, options: _read(title, cast(list[GridFile], edited), options)[0]
    )
    return network, readers


@dataclass(eq=False)
class Layouts:
    """What headers and margins plainly mark in some grids."""

    lists: list[ListLayout] = field(default_factory=list)
    matrices: list[MatrixLayout] = field(default_factory=list)
    # A doubt for each header of supplies or demands that names no nodes.
    nameless: dict[tuple[Grid, Address], Fault] = field(default_factory=dict)

    @property
    def networks(self) -> list[ListLayout | MatrixLayout]:
        return [*(each for each in self.lists if each.shape != "nodes"), *self.matrices]


def find_layouts(grids: Sequence[Grid], options: ReadOptions, with_arcs: bool = True) -> Layouts:
    """The lists and the plain matrices. A list of nodes has no rows yet, since the arcs tell where it ends."""
    found = Layouts()
    for grid in grids:
        lists, nameless = find_lists(grid, options)
        lists = [each for each in lists if with_arcs or each.shape == "nodes"]
        of_arcs = [each for each in lists if each.shape != "nodes"]
        for each in of_arcs:
            fill_list(each, lists, options)
        matrices = find_matrices(grid, of_arcs)
        # The margin of a matrix can look like the header of a node table.
        tops = {matrix.corners[0][0] for matrix in matrices}
        found.lists += [each for each in lists if each.top not in tops]
        found.matrices += matrices
        found.nameless |= {(grid, cell): doubt for cell, doubt in nameless.items()}
    return found


@dataclass(eq=False)
class _TableReader:
    """Reads the tables of one file."""

    file: GridFile
    options: ReadOptions
    faults: Faults
    tables: list[Rows] = field(default_factory=list)
    covers: dict[Grid, list[Cover]] = field(default_factory=dict)

    def read(self, main: Rows | None) -> None:
        """Read the node tables for the `main` table. Without one, the arcs or the tree come first."""
        if only := self.file.only_table(main, self.options, self.faults):
            self.tables.append(only)
        else:
            self._search(main)
        if self.file.doubt:
            self.tables[0].doubts.insert(0, self.file.doubt)

    def _search(self, main: Rows | None) -> None:
        if main:
            grids = next(iter(self.file.choices(ReadOptions())))
            self._read_nodes(grids, find_layouts(grids, self.options), main.ends())
        else:
            grids, found = self._find_network()
            if self._read_network(found.networks[0]):
                self._read_nodes(grids, found, self.tables[0].ends())
        if grids[0].is_text and len(self.covers[grids[0]]) == 1:
            # Where a text holds one table, there is no need to say which was read.
            self.tables[0].blocks.clear()
        self.file.account_for_choice(self.covers, self.tables[0])
        self.file.inspect(self.tables)

    def _find_network(self) -> tuple[list[Grid], Layouts]:
        """The first choice of grids that holds arcs, a tree or a matrix. There must be just one of those."""
        file, options = self.file, self.options
        # A Solver model says more than a loose reading of its tables can, unless the options ask for one.
        is_loose = not file.has_decisions or options.matrix or options.column or options.range or options.nodes
        for grids in file.choices(options):
            found = find_layouts(grids, options, file.may_list_arcs())
            for find in (find_loose_matrices, find_bare_matrices):
                if is_loose and not found.networks:
                    found.matrices = [matrix for grid in grids for matrix in find(grid, options)]
            if len(found.networks) > 1:
                places = listed(list(map(_named, found.networks)), 12)
                raise refusal(f"several tables could be the network: {places}", or_a_map(file.how_to_choose), file.name)
            if found.networks:
                return grids, found
        raise file.no_network(options)

    def _read_network(self, layout: ListLayout | MatrixLayout) -> bool:
        """Read the arcs, the tree or the matrix. Returns whether node tables go with it."""
        if isinstance(layout, ListLayout):
            self._take_list(layout, self._list_rows(layout, self.faults))
            return layout.shape == "arcs"
        layout = with_supply_costs(layout, self.options)
        self.tables += matrix_rows(self.file, layout, self.options, self.faults)
        arcs = self.tables[0]
        self._record(layout, arcs, layout.cover, "a transportation table" if layout.has_margins else "a matrix")
        if layout.is_bare:
            arcs.unless_listed = self.file.no_network(self.options, is_bare_matrix=True)
        first_cell = layout.view.origin(layout.rows[0], layout.columns[0])
        if not self.options.matrix and self.file.is_decision(layout.grid, first_cell):
            doubt_shipments(arcs)
        return not layout.has_margins

    def _read_nodes(self, grids: Sequence[Grid], found: Layouts, ends: Collection[str]) -> None:
        listed_nodes = set[object]()
        for layout in (each for each in found.lists if each.shape == "nodes"):
            # A header right above another is the upper row of that one.
            if layout.end == layout.top + 1 or self._is_read(layout.grid, (layout.top, layout.columns[-1])):
                continue
            fill_list(layout, found.lists, self.options, ends or None)
            layout.names = names_by_content(layout, ends, self.options)
            rows = self._list_rows(layout, own := Faults())
            # A list of names and coordinates, say, is no concern of netfix's.
            if len(rows.header.positions) > 1:
                self._take_list(layout, rows)
                self.faults.found += own.found
                listed_nodes.update(rows.table.values("node"))
            elif rows.doubts:
                self._take_list(layout, rows)
        for grid in grids:
            self._read_nodes_by_content(grid, ends, listed_nodes)
        if not self.tables:
            hint = or_a_map("add one, or name the columns, as in --column node=HEADER --column demand=HEADER")
            raise refusal('no sheet has a header row with a "node" column', hint, self.file.name)
        self.tables[0].doubts += (doubt for where, doubt in found.nameless.items() if not self._is_read(*where))

    def _read_nodes_by_content(self, grid: Grid, ends: Collection[str], listed_nodes: set[object]) -> None:
        for cells in blocks_of(uncovered(grid.content, self.covers.get(grid, ()))):
            if layout := list_by_content(grid, cells, ends, self.options):
                rows = self._list_rows(layout, own := Faults())
                if not own.found and self._is_input(grid, rows, listed_nodes):
                    self._take_list(layout, rows)

    def _is_input(self, grid: Grid, rows: Rows, listed_nodes: set[object]) -> bool:
        """Whether a table that only its content marks as one of nodes is no copy, no log and no result."""
        names = rows.table.values("node")
        is_log = len(set(names)) < len(names) and not rows.table.states("period")
        is_signed = SIGNED in rows.header.positions
        amounts = (cell for cell, key in rows.cells_read().items() if key != "node")
        has_formulas = any(self.file.is_computed(grid, cell) for cell in amounts)
        is_result = (has_formulas and (is_signed or self.file.has_decisions)) or (is_signed and listed_nodes)
        return listed_nodes.isdisjoint(names) and not (is_log or is_result)

    def _is_read(self, grid: Grid, cell: Address) -> bool:
        return any(cover.has(cell) for cover in self.covers.get(grid, ()))

    def _list_rows(self, layout: ListLayout, faults: Faults) -> Rows:
        self.file.trim(layout)
        self.file.check_widths(layout, self.faults)
        header = layout.keyed_header(self.options, faults)
        # Cells under no header are notes beside the table.
        header.others = [position for position in header.others if header.cells[position]]
        return layout.read(self.file, header, self.options, faults)

    def _take_list(self, layout: ListLayout, rows: Rows) -> None:
        read = rows.header.positions.values()
        columns = (column for at, column in enumerate(layout.columns) if rows.header.cells[at] or at in read)
        names = [layout.columns[at] for at in read] if rows.header.has_only_names else ()
        cover = Cover({layout.top, *layout.rows}, frozenset(columns), name_columns=names)
        self.tables.append(rows)
        self._record(layout, rows, cover, "a tree" if layout.shape == "tree" else layout.shape)

    def _record(self, layout: ListLayout | MatrixLayout, rows: Rows, cover: Cover, read_as: str) -> None:
        self.covers.setdefault(layout.grid, []).append(cover)
        rows.blocks.append(Block(self.file.name, rows.header.place.sheet, range_name(*layout.corners), read_as))


def _named(layout: ListLayout | MatrixLayout) -> str:
    cells = range_name(*layout.corners)
    return cells if layout.grid.is_text else f"{quoted(layout.grid.name)} {cells}"
