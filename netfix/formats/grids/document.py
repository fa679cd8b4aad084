"""Writes a repair into the files that a network's tables came from, and reads them back."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from netfix.formats.grids.files import Editable
from netfix.formats.options import ReadOptions
from netfix.formats.patching import read_back, require_own_rows, require_same
from netfix.formats.tables.build import TableEdits, Tables
from netfix.formats.tables.rows import Rows
from netfix.model.network import Edits, Network, Written

EditsByFile = dict[Editable, dict[Rows, TableEdits]]


@dataclass(eq=False)
class TablesDocument:
    files: Sequence[Editable]
    tables: Tables
    file_of: dict[Rows, Editable]
    # Reads the network again, from the edited files.
    read: Callable[[Sequence[Editable], ReadOptions], Network]

    def patch(self, network: Network, edits: Edits) -> Written:
        shares = self.shared_out(network, edits)
        marks = list(dict.fromkeys(rows.decimal_mark for rows in self.tables.all if rows.decimal_mark))
        files = [_edited(file, shares[file], marks) for file in self.files]

        def spelled_out(options: ReadOptions) -> ReadOptions:
            decimal = marks[0] if len(marks) == 1 else None
            return replace(options, decimal=decimal, column=options.column | self.tables.settled)

        found, warnings = read_back(network, lambda options: self.read(files, options), spelled_out)
        self.require_same(network, network.edited(edits), found)
        warnings += [fault.as_warning() for file in files for fault in file.warnings]
        losses = tuple(loss for file in files for loss in file.losses)
        return Written([file.to_bytes() for file in files], found, warnings, losses)

    def shared_out(self, network: Network, edits: Edits) -> EditsByFile:
        """What each file is to take. A value goes where the old one stands, or into a new row of the same table."""
        require_own_rows(network, edits)
        return self.by_file(self.tables.edits(edits))

    def by_file(self, edits: dict[Rows, TableEdits]) -> EditsByFile:
        shares: EditsByFile = {file: {} for file in self.files}
        for rows, own in edits.items():
            shares[self.file_of[rows]][rows] = own
        return shares

    def require_same(self, network: Network, wanted: Network, found: Network) -> None:
        require_same(wanted, found)


def _edited(file: Editable, edits: dict[Rows, TableEdits], marks: list[str]) -> Editable:
    if not any(own.cells or own.new_rows for own in edits.values()):
        return file
    own_marks = (rows.decimal_mark for rows in edits if rows.decimal_mark)
    return file.edited(edits, next(own_marks, marks[0] if marks else "."))
