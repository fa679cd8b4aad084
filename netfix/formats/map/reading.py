"""Reads a network through a map."""

import os
from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from netfix.base.errors import Fault, InputError, Place
from netfix.base.files import identity
from netfix.base.text import listed, quoted
from netfix.formats.interface import File
from netfix.formats.map.document import MapDocument
from netfix.formats.map.doubts import doubt_layouts, turned_tables, unmatched_periods
from netfix.formats.map.entries import Entry, read_entries
from netfix.formats.map.files import NamedFile, open_file, options_for
from netfix.formats.map.folder import path_in_folder
from netfix.formats.map.inline import Inline
from netfix.formats.map.unread import Use, account_for_files
from netfix.formats.options import ReadOptions
from netfix.formats.tables.build import Tables, build_network
from netfix.formats.tables.layout import Layout
from netfix.formats.tables.periods import periods_of
from netfix.formats.tables.rows import Rows
from netfix.formats.yaml.stated import Stated
from netfix.model.network import Network
from netfix.model.results import Block


class _Read(NamedTuple):
    network: Network
    files: dict[str, NamedFile]
    uses: list[Use]


def read_map(file: File, stated: Stated) -> Network:
    contents: dict[str, bytes] = {}

    def opened(entry: Entry, path: str) -> NamedFile:
        _require_own_file(entry, path, [file.path, *contents])
        try:
            contents[path] = file.inputs[path]
            return open_file(File(path, options_for(entry, file.options), file.inputs), entry.separator)
        except InputError as error:
            raise InputError(*(_named_by(entry, fault) for fault in error.faults)) from error

    network, files, uses = _read(stated, file.options, opened)
    doubt_layouts(network, uses)
    account_for_files(network, files.values(), uses, file.options)
    network.origin = network.origin._replace(files=contents)
    if given := [f"--{name}" for name in ("column", "matrix") if getattr(file.options, name)]:
        network.doubts.append(Place(file.name).fault(f"a map takes no {listed(given, 2, 'or')}", "say it in the map"))
    return network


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


def _read(stated: Stated, options: ReadOptions, opened: Callable[[Entry, str], NamedFile]) -> _Read:
    (entries, single_rows), faults = read_entries(stated), stated.reader.faults
    paths = {entry: path_in_folder(stated.reader.source.path, entry.file, entry.place) for entry in entries}
    files = {
        path: opened(_settings_of([entry for entry in entries if paths[entry] == path]), path)
        for path in dict.fromkeys(paths.values())
    }
    areas = {files[path].area(entry): files[path] for entry, path in paths.items()}
    uses = [Use(area, None if area.entry.is_ignored else file.layout(area)) for area, file in areas.items()]
    sources: dict[Rows, tuple[NamedFile, Use]] = {}
    blocks = []
    for use, area, layout in ((use, use.area, use.layout) for use in uses if use.layout):
        for layer in _layers(layout, [other.layout for other in uses if other.layout]):
            rows = areas[area].read(area, layer, options_for(area.entry, options), faults)
            sources[rows] = areas[area], replace(use, layout=layer)
        rows.doubts += area.doubts
        blocks.append(Block(paths[area.entry], rows.header.place.sheet, str(area.range), layout.shape))
    periods = stated.periods or periods_of(list(sources))
    doubts = [] if stated.periods else list(unmatched_periods(list(sources), periods))
    inline = Inline.of(stated, single_rows, periods)
    tables = _arranged([*sources, *inline.tables()], entries[0].place)
    unjoined = {rows: replace(rows.table, columns=dict(rows.table.columns)) for rows in tables.all}
    network = build_network(stated.title, tables, replace(options, column={}), faults, None, periods, stated.defaults)
    network.doubts += (*doubts, *turned_tables(unjoined))
    network.reading, network.read = options.given(), blocks
    network.document = MapDocument(_read_again, inline, files, sources, tables, unjoined)
    return _Read(network, files, uses)


def _read_again(stated: Stated, options: ReadOptions, files: Mapping[str, NamedFile]) -> Network:
    return _read(stated, options, lambda entry, path: files[path]).network


def _layers(layout: Layout, others: Sequence[Layout]) -> list[Layout]:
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
