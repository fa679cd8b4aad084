"""Reads a network through a map."""

import os
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import cast

from netfix.base.errors import Fault, Faults, InputError, Place
from netfix.base.files import identity
from netfix.base.text import listed, quoted
from netfix.formats.csv.document import TextFile
from netfix.formats.grids.files import Editable, GridFile
from netfix.formats.grids.layout import KeyLayout
from netfix.formats.interface import File
from netfix.formats.map.document import MapDocument
from netfix.formats.map.doubts import doubt_layouts, turned_tables, unmatched_periods
from netfix.formats.map.entries import Entry, read_entries
from netfix.formats.map.folder import path_in_folder
from netfix.formats.map.inline import Inline
from netfix.formats.map.locating import Area, area_of, layout_of
from netfix.formats.map.unread import Use, account_for_files
from netfix.formats.options import ReadOptions
from netfix.formats.tables.build import Tables, build_network
from netfix.formats.tables.periods import periods_of
from netfix.formats.tables.rows import Rows
from netfix.formats.workbook import open_tables
from netfix.formats.yaml.stated import Stated, read_stated
from netfix.model.network import Network
from netfix.model.results import Block


def read_map(file: File, stated: Stated) -> Network:
    contents: dict[str, bytes] = {}
    files: list[GridFile] = []
    for path, entry in _files_named(stated).items():
        _require_own_file(entry, path, [file.path, *contents])
        try:
            contents[path] = file.inputs[path]
            files.append(open_tables(File(path, _options_for(entry, file.options), file.inputs), entry.separator))
            files[-1].grids()
        except InputError as error:
            raise InputError(*(_named_by(entry, fault) for fault in error.faults)) from error
    network, uses = _read(stated, files, file.options)
    doubt_layouts(network, uses)
    account_for_files(network, files, uses, file.options)
    network.origin = network.origin._replace(files=contents)
    if given := [f"--{name}" for name in ("column", "matrix") if getattr(file.options, name)]:
        network.doubts.append(Place(file.name).fault(f"a map takes no {listed(given, 2, 'or')}", "say it in the map"))
    return network


def _path_of(stated: Stated, entry: Entry) -> str:
    return path_in_folder(stated.reader.source.path, entry.file, entry.place)


def _files_named(stated: Stated) -> dict[str, Entry]:
    """For each file its first entry, with the encoding and the separator that any of its entries gives."""
    firsts: dict[str, Entry] = {}
    for entry in read_entries(stated)[0]:
        first = firsts.setdefault(_path_of(stated, entry), entry)
        for key in ("encoding", "separator"):
            given = {getattr(first, key), getattr(entry, key)} - {None}
            if len(given) > 1:
                raise entry.place.refusal(f"another entry gives this file another {key}", "state it once")
            setattr(first, key, min(given, default=None))
    return firsts


def _options_for(entry: Entry, options: ReadOptions) -> ReadOptions:
    """An entry's own settings come before the options."""
    return replace(
        options,
        encoding=entry.encoding or options.encoding,
        decimal=entry.decimal or options.decimal,
        unlimited=[*entry.unlimited, *options.unlimited],
    )


def _named_by(entry: Entry, fault: Fault) -> Fault:
    if fault.file is None:
        return entry.place.fault(fault.message, fault.hint)
    return fault._replace(message=f"{fault.message} (read by {entry.place})")


def _require_own_file(entry: Entry, path: str, others: list[str]) -> None:
    """Refuse a path that is no ordinary file, or a file's second name: a repair is written to each name."""
    if not os.path.isfile(path):
        problem = "is no ordinary file" if os.path.exists(path) else "does not exist"
        hint = "name a table by its path from the map's own folder"
        raise entry.place.refusal(f"the file {quoted(path, 200)} {problem}", hint)
    if same := next((other for other in others if identity(other) == identity(path)), None):
        raise entry.place.refusal(
            f"{quoted(path, 200)} is the same file as {quoted(same, 200)}", "name each table's file one way"
        )


def _read(stated: Stated, files: Sequence[GridFile], options: ReadOptions) -> tuple[Network, list[Use]]:
    """`files` are in the order in which the map first names them."""
    entries, single_rows = read_entries(stated)
    faults = stated.reader.faults
    paths = {entry: _path_of(stated, entry) for entry in entries}
    by_path = dict(zip(dict.fromkeys(paths.values()), files, strict=True))
    _share_hashed_names(files)
    areas = [area_of(entry, by_path[path], faults) for entry, path in paths.items()]
    uses = [Use(area, None if area.entry.is_ignored else layout_of(area)) for area in areas]
    sources: dict[Rows, Use] = {}
    file_of: dict[Rows, Editable] = {}
    blocks = []
    for area, layout in ((use.area, use.layout) for use in uses if use.layout):
        file = by_path[paths[area.entry]]
        for layer in _layers(layout, [other.layout for other in uses if other.layout]):
            rows = _rows_of(file, area, layer, options, faults)
            if file.doubt and file not in file_of.values():
                rows.doubts.insert(0, file.doubt)
            sources[rows], file_of[rows] = Use(area, layer), file
        rows.doubts += area.doubts
        blocks.append(Block(paths[area.entry], rows.header.place.sheet, str(area.extent), layout.shape))
    periods = stated.periods or periods_of(list(sources))
    doubts = [] if stated.periods else list(unmatched_periods(list(sources), periods))
    inline = Inline.of(stated, single_rows, periods)
    file_of |= dict.fromkeys(inline.tables(), inline)
    tables = _arranged(list(file_of), entries[0].place)
    inline.unjoined = {rows: replace(rows.table, columns=dict(rows.table.columns)) for rows in tables.all}
    network = build_network(stated.title, tables, replace(options, column={}), faults, None, periods, stated.defaults)
    network.doubts += (*doubts, *turned_tables(inline.unjoined))
    network.document = MapDocument([inline, *files], tables, file_of, _read_again, sources)
    network.reading, network.read = options.given(), blocks
    return network, uses


def _share_hashed_names(files: Sequence[GridFile]) -> None:
    """A name such as `#1` that one text shows to be a name starts no comment in another."""
    grids = [file.grid for file in files if isinstance(file, TextFile)]
    names = set[str]().union(*(grid.hashed_names for grid in grids))
    for grid in grids:
        grid.take_as_names(names)


def _rows_of(file: GridFile, area: Area, layout: KeyLayout, options: ReadOptions, faults: Faults) -> Rows:
    dialect_for = partial(file.dialect, options=_options_for(area.entry, options))
    rows = layout.read(file.title(area.grid), dialect_for, faults, area.place)
    known = len(rows.doubts)
    try:
        file.inspect([rows])
    except InputError as error:
        raise InputError(*(_named_by(area.entry, fault) for fault in error.faults)) from error
    rows.doubts[known:] = [_named_by(area.entry, fault) for fault in rows.doubts[known:]]
    return rows


def _read_again(files: Sequence[Editable], options: ReadOptions) -> Network:
    own, *named = files
    assert isinstance(own, Inline)
    return _read(read_stated(own.source, options), cast(list[GridFile], named), options)[0]


def _layers(layout: KeyLayout, others: Sequence[KeyLayout]) -> list[KeyLayout]:
    """Split a node table so that no part names a node twice.

    A list of arcs may repeat a node's amount in each of its rows. It is then several tables, which must agree.
    """
    ends = (
        other.columns.get(key)
        for other in others
        for key in ("from", "to")
        if other.grid is layout.grid and other.top == layout.top
    )
    if "node" not in layout.columns or layout.columns["node"] not in ends:
        return [layout]
    naming = [layout.columns[key] for key in ("node", "period") if key in layout.columns]
    seen, layers = Counter[tuple[str, ...]](), defaultdict[int, list[int]](list)
    for row in layout.chosen:
        seen[name := tuple(layout.grid.at(row, column) for column in naming)] += 1
        layers[seen[name]].append(row)
    return [replace(layout, rows=rows) for rows in layers.values()]


def _arranged(parts: list[Rows], place: Place) -> Tables:
    arcs, trees, nodes = ([rows for rows in parts if rows.header.shape == shape] for shape in ("arcs", "tree", "nodes"))
    if arcs and trees:
        raise trees[0].header.place.refusal(
            "the map has both arcs and a tree", "write the network one way or the other"
        )
    if not arcs and not trees:
        raise place.refusal("the map reads no arcs", "add a table with from and to, or with node and parent")
    return Tables((arcs or trees)[0], [*trees[1:], *nodes], more_arcs=arcs[1:], is_stated=True)
