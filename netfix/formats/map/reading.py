"""Reads a network through a map, and writes a repair back into the map's files."""

import os
from bisect import bisect_left
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

from netfix.base.errors import Fault, InputError, Place, SelfCheckError
from netfix.base.files import identity
from netfix.base.text import listed, quoted
from netfix.formats.interface import File
from netfix.formats.map.entries import Entry, read_entries
from netfix.formats.map.files import NamedFile, open_file, options_for
from netfix.formats.map.folder import path_in_folder
from netfix.formats.map.inline import Inline
from netfix.formats.map.unread import Use, account_for
from netfix.formats.options import ReadOptions
from netfix.formats.patching import differences, read_back, require_own_rows, require_same
from netfix.formats.tables.build import TableEdits, Tables, build_network
from netfix.formats.tables.joining import Spot
from netfix.formats.tables.periods import periods_of
from netfix.formats.tables.restate import Row
from netfix.formats.tables.rows import Rows
from netfix.formats.yaml.stated import Stated, read_stated
from netfix.model.network import Edits, Network, Written
from netfix.model.results import Block
from netfix.model.table import Value


def read_map(file: File, stated: Stated) -> Network:
    contents: dict[str, bytes] = {}

    def opened(entry: Entry, path: str) -> NamedFile:
        _require_own_file(entry, path, [file.path, *contents])
        try:
            contents[path] = file.inputs[path]
            return open_file(File(path, options_for(entry, file.options), file.inputs), entry.separator)
        except InputError as error:
            raise InputError(*(_named_by(entry, fault) for fault in error.faults)) from error

    network, document = _read(stated, file.options, opened)
    account_for(network, document.files.values(), document.uses, file.options)
    network.origin = network.origin._replace(files=contents)
    if given := [f"--{name}" for name in ("column", "matrix") if getattr(file.options, name)]:
        network.doubts.append(Place(file.name).fault(f"a map takes no {listed(given, 2, 'or')}", "say it in the map"))
    return network


def _named_by(entry: Entry, fault: Fault) -> Fault:
    if fault.file is None:
        return entry.place.fault(fault.message, fault.hint)
    return fault._replace(message=f"{fault.message} (read by {entry.place})")


def _require_own_file(entry: Entry, path: str, others: list[str]) -> None:
    """It must be an ordinary file with one name, since a repair is written to each name."""
    if not os.path.isfile(path):
        problem = "is no ordinary file" if os.path.exists(path) else "does not exist"
        hint = "name a table by its path from the map's own folder"
        raise entry.place.refusal(f"the file {quoted(path, 200)} {problem}", hint)
    if same := next((other for other in others if identity(other) == identity(path)), None):
        raise entry.place.refusal(
            f"{quoted(path, 200)} is the same file as {quoted(same, 200)}", "name each table's file one way"
        )


def _read(
    stated: Stated, options: ReadOptions, opened: Callable[[Entry, str], NamedFile]
) -> tuple[Network, "MapDocument"]:
    (entries, single_rows), faults = read_entries(stated), stated.reader.faults
    paths = [path_in_folder(stated.reader.source.path, entry.file, entry.place) for entry in entries]
    files: dict[str, NamedFile] = {}
    sources: dict[Rows, tuple[NamedFile, Use]] = {}
    uses, blocks = [], []
    for entry, path in zip(entries, paths, strict=True):
        if path not in files:
            files[path] = opened(
                _settings_of([each for each, own in zip(entries, paths, strict=True) if own == path]), path
            )
        uses.append(use := Use(files[path].area(entry), None))
        if not entry.is_ignored:
            use.layout, rows = files[path].read(use.area, options_for(entry, options), faults)
            rows.doubts += use.area.doubts
            sources[rows] = files[path], use
            blocks.append(Block(path, rows.header.place.sheet, str(use.area.range), rows.header.shape))
    periods = stated.periods or periods_of(list(sources))
    inline = Inline.of(stated, single_rows, periods)
    tables = _arranged([*sources, *inline.tables()], entries[0].place)
    network = build_network(stated.title, tables, replace(options, column={}), faults, None, periods, stated.defaults)
    network.reading, network.read = options.given(), blocks
    network.document = document = MapDocument(inline, files, sources, uses, tables)
    return network, document


def _settings_of(entries: list[Entry]) -> Entry:
    """The first entry for a file, with the encoding and the separator that any of them gives."""
    settings: dict[str, str] = {}
    for entry in entries:
        for key, value in (("encoding", entry.encoding), ("separator", entry.separator)):
            if value and settings.setdefault(key, value) != value:
                raise entry.place.refusal(f"another entry gives this file another {key}", "state it once")
    return replace(entries[0], encoding=settings.get("encoding"), separator=settings.get("separator"))


def _arranged(parts: list[Rows], place: Place) -> Tables:
    arcs, trees, nodes = ([rows for rows in parts if rows.header.shape == shape] for shape in ("arcs", "tree", "nodes"))
    if arcs and trees:
        raise trees[0].header.place.refusal(
            "the map has both arcs and a tree", "write the network one way or the other"
        )
    if not arcs and not trees:
        raise place.refusal("the map reads no arcs", "add a table with from and to, or with node and parent")
    return Tables((arcs or trees)[0], [*trees[1:], *nodes], more_arcs=arcs[1:], is_stated=True)


@dataclass(eq=False)
class MapDocument:
    inline: Inline
    files: dict[str, NamedFile]
    # For each table that lies in a file: the file, and the entry's part of it.
    sources: dict[Rows, tuple[NamedFile, Use]]
    uses: list[Use]
    tables: Tables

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
            return _read(read_stated(source, options), options, lambda entry, path: files[path])[0]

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
                names = {key: name for key in ("node", "from", "to", "id") if (name := rows.table.get(row, key))}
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
