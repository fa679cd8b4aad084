"""Reads and patches a network whose tables lie in one file or several."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Protocol

from netfix.base.errors import Fault, Faults, InputError, Place
from netfix.formats.interface import File
from netfix.formats.options import ReadOptions
from netfix.formats.patching import read_back, require_own_rows, require_same
from netfix.formats.paths import find_node_tables
from netfix.formats.tables.assemble import title_of
from netfix.formats.tables.build import TableEdits, Tables, build_network
from netfix.formats.tables.doubts import name_doubts, numbered_twice
from netfix.formats.tables.matrix_tables import fits_node_tables, turn_if_transposed
from netfix.formats.tables.rows import Rows
from netfix.formats.tables.unread import Leftover, account_for
from netfix.model.network import Edits, Network, Written


class TableFile(Protocol):
    """A file that holds tables."""

    @property
    def losses(self) -> Sequence[Fault]:
        """What its edits have replaced besides numbers."""

    @property
    def warnings(self) -> Sequence[Fault]:
        """What else there is to say of its edits. These do not stop --in-place."""

    def read(self, main: Rows | None, options: ReadOptions, faults: Faults) -> list[Rows]:
        """Its node tables for the `main` table. Without one it must hold the arcs or the tree, which come first."""

    def leftovers(self) -> Iterable[Leftover]:
        """All its cells that may hold a number, with what the tables last read cover of them."""

    def edited(self, edits: Mapping[Rows, TableEdits], mark: str) -> "TableFile":
        """A copy with new values in the tables last read. `mark` is the decimal mark for a table that has none."""

    def to_bytes(self) -> bytes: ...


@dataclass(eq=False)
class TablesDocument:
    title: str
    files: list[TableFile]
    tables: Tables
    file_of: dict[Rows, TableFile]

    def patch(self, network: Network, edits: Edits) -> Written:
        values: dict[TableFile, dict[Rows, TableEdits]] = {file: {} for file in self.files}
        for rows, own in self.tables.edits(edits).items():
            if own.cells or own.new_rows:
                values[self.file_of[rows]][rows] = own
        marks = list(dict.fromkeys(rows.decimal_mark for rows in self.tables.all if rows.decimal_mark))
        files = [file.edited(own, marks[0] if marks else ".") if own else file for file, own in values.items()]

        def spelled_out(options: ReadOptions) -> ReadOptions:
            decimal = marks[0] if len(marks) == 1 else None
            return replace(options, decimal=decimal, column=options.column | self.tables.settled)

        require_own_rows(network, edits)
        found, warnings = read_back(network, lambda options: _read_files(self.title, files, options), spelled_out)
        require_same(network.edited(edits), found)
        warnings += [fault.as_warning() for file in files for fault in file.warnings]
        losses = tuple(loss for file in files for loss in file.losses)
        return Written([file.to_bytes() for file in files], found, warnings, losses)


def read_tables(file: File, open_file: Callable[[File], TableFile]) -> Network:
    """The main file, with the node tables that the options name or that lie beside it."""
    beside = [File(path, file.options, file.inputs) for path in file.options.nodes or find_node_tables(file.path)]
    files = [open_file(each) for each in (file, *beside)]
    network = _read_files(title_of(file.name), files, file.options)
    network.origin = network.origin._replace(files={each.path: each.data for each in beside})
    network.doubts += name_doubts(network, Place(file.name))
    account_for(network, (leftover for each in files for leftover in each.leftovers()))
    return network


def _read_files(title: str, files: list[TableFile], options: ReadOptions) -> Network:
    faults = Faults()
    file_of = dict.fromkeys(files[0].read(None, options, faults), files[0])
    main = next(iter(file_of))
    try:
        file_of |= {rows: file for file in files[1:] for rows in file.read(main, options, faults)}
    except InputError as error:
        # With a header in its corner, a bare matrix may as well be a list that was not understood.
        if main.unless_listed and main.header.cells[0] != "from":
            raise InputError(*main.unless_listed.faults, *error.faults) from None
        raise
    nodes = list(file_of)[1:]
    if main.unless_listed:
        if not fits_node_tables(main, nodes):
            raise main.unless_listed
        turn_if_transposed(main, nodes)
    network = build_network(title, tables := Tables(main, nodes), options, faults)
    if len(nodes) > 1 or main.is_matrix:
        network.doubts += numbered_twice(network)
    network.document = TablesDocument(title, files, tables, file_of)
    return network
