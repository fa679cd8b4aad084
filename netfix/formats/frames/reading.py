"""Reads a network from data frames, and makes repaired copies of them."""

from collections.abc import Collection, Hashable, Sequence
from dataclasses import dataclass, replace

from netfix.base.errors import Faults, InputError, Place, refusal
from netfix.formats.frames.columns import Frame, columns_of
from netfix.formats.frames.copying import plain_copy, with_numbers, with_rows
from netfix.formats.frames.layout import layout_of
from netfix.formats.options import ReadOptions
from netfix.formats.patching import read_back, require_own_rows, require_same
from netfix.formats.signposts import point_to_the_model, signposted_columns
from netfix.formats.tables.build import TableEdits, Tables, build_network
from netfix.formats.tables.doubts import name_doubts
from netfix.formats.tables.headers import NEEDS
from netfix.formats.tables.parsing import read_rows
from netfix.formats.tables.rows import Rows
from netfix.formats.tables.values import one_form, spelled, table_dialect
from netfix.model.network import Edits, Network, Written
from netfix.model.table import Column

_FIRST_ROWS = 200


@dataclass(eq=False)
class FramesDocument:
    frames: list[Frame]
    tables: Tables
    # For each frame, where the columns of its table stand among its `columns_of`.
    places: list[list[int]]

    def patch(self, network: Network, edits: Edits) -> Written:
        raise refusal("a data frame has no file to write into", "name a file to save it to, or use repaired_tables()")

    def repaired(self, network: Network, edits: Edits) -> tuple[list[Frame], Network]:
        """Copies of the frames with the edits, and what they read back as."""
        require_own_rows(network, edits)
        own_edits = self.tables.edits(edits)
        frames = list(map(_edited, self.frames, self.places, own_edits.keys(), own_edits.values()))
        found, _ = read_back(
            network,
            lambda options: read_frames(frames, options),
            lambda options: replace(options, column=options.column | self.tables.settled),
        )
        require_same(network.edited(edits), found)
        return frames, found


def _edited(frame: Frame, places: list[int], rows: Rows, edits: TableEdits) -> Frame:
    texts: dict[int, dict[int, str]] = {}
    for spot, value in edits.cells.items():
        texts.setdefault(places[spot.position], {})[spot.row] = spelled(spot.key, value, rows.dialect)
    if edits.new_rows:
        period, added = edits.added(rows)
        likes = [new.like for new in sorted(edits.new_rows, key=lambda new: (new.position, new.like))]
        naming = {at for key, at in rows.header.positions.items() if key in ("from", "to", "id", "node", "parent")}
        # A column that every new row fills needs no dtype with an empty value.
        copied = naming | set.intersection(*map(set, added))
        labels = [cells.pop(period) for cells in added]
        period_place = places[period] if period < len(places) else rows.header.new_period
        frame = with_rows(frame, likes, {places[at] for at in copied - {period}}, period_place, labels)
        for row, cells in enumerate(added, rows.size):
            for position in cells.keys() - naming:
                texts.setdefault(places[position], {})[row] = cells[position]
    return with_numbers(frame, texts) if texts else plain_copy(frame)


def read_frames(frames: Sequence[Frame], options: ReadOptions) -> Network:
    """Read a frame of arcs or a tree, and then any frames of nodes."""
    try:
        return point_to_the_model(_read(frames, options))
    except InputError as error:
        starts = ([[each.label, *each.texts] for each in columns_of(frame.head(_FIRST_ROWS))] for frame in frames)
        raise signposted_columns(error, starts) from None


def _read(frames: Sequence[Frame], options: ReadOptions) -> Network:
    faults = Faults()
    objects: dict[Hashable, Hashable] = {}
    main, main_places = _rows(frames[0], None, objects, options, faults)
    naming = [main.header.positions[key] for key in NEEDS[main.header.shape]] if frames[1:] else []
    ends = {text for position in naming for text in main.filled(position)}
    further = [_rows(frame, ends, objects, options, faults) for frame in frames[1:]]
    tables = Tables(main, [rows for rows, _ in further])
    places = [main_places, *(own for _, own in further)]
    network = build_network("table", tables, options, faults, lambda name: objects.get(name, name))
    network.document = FramesDocument(list(map(plain_copy, frames)), tables, places)
    network.doubts += name_doubts(network, Place(item="table"))
    return network


def _rows(
    frame: Frame, ends: Collection[str] | None, objects: dict[Hashable, Hashable], options: ReadOptions, faults: Faults
) -> tuple[Rows, list[int]]:
    """The frame as a table, and its columns' places. `objects` gains the Python object behind each name."""
    header, columns, places, notes = layout_of(frame, ends, options, faults)
    name = header.place.item
    named = {header.positions.get(key) for key in NEEDS[header.shape]}
    cells = {}
    for position in header.wanted:
        values, texts = columns[position].values, columns[position].texts
        cells[position] = Column.of(texts)
        if position in named:
            for text, value in dict(zip(texts, values, strict=True)).items():
                if not isinstance(value, str):
                    objects.setdefault(text, int(value) if isinstance(value, float) and value.is_integer() else value)
    rows = Rows(header, f"the {name}", len(frame), cells, lambda row, at: Place(item=f"{name}, row {row}"))
    rows.notes += notes
    if "period" in header.positions:
        rows.period_order = one_form(Column.of(columns[header.positions["period"]].order)).tolist()
    return read_rows(rows, lambda texts: table_dialect(markers=options.unlimited), faults), places
