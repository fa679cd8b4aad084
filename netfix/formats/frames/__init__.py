"""pandas and polars tables. Neither library is imported: a frame is known by what it can do."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from typing import TypeGuard

from netfix.base.errors import Faults, Place, refusal
from netfix.base.text import listed, quoted
from netfix.formats.frames.columns import Frame as Frame
from netfix.formats.frames.columns import cell_text, columns_of, copy_with, index_of, with_rows
from netfix.formats.options import ReadOptions
from netfix.formats.patching import read_back, require_own_rows, require_same
from netfix.formats.tables.build import Tables, build_network
from netfix.formats.tables.doubts import name_doubts
from netfix.formats.tables.headers import NEEDS, Header, Shape, assign_columns, is_header
from netfix.formats.tables.rows import Rows, read_rows
from netfix.formats.tables.values import spelled, table_dialect
from netfix.model.network import Edits, Network, Written
from netfix.model.table import Column


@dataclass(eq=False)
class FramesDocument:
    frames: list[Frame]
    tables: Tables

    def patch(self, network: Network, edits: Edits) -> Written:
        raise refusal("a data frame has no file to write into", "name a file to save it to, or use repaired_tables()")

    def repaired(self, network: Network, edits: Edits) -> tuple[list[Frame], Network]:
        """The copies, and what they read back as."""
        require_own_rows(network, edits)
        frames = []
        for frame, (rows, own) in zip(self.frames, self.tables.edits(edits).items(), strict=True):
            texts: dict[int, dict[int, str]] = {}
            for spot, value in own.cells.items():
                texts.setdefault(spot.position, {})[spot.row] = spelled(spot.key, value, rows.dialect)
            width = len(rows.header.cells)
            if own.new_rows:
                period, added = own.added(rows)
                likes = [new.like for new in sorted(own.new_rows, key=lambda new: (new.position, new.like))]
                naming = {
                    position for key, position in rows.header.positions.items() if key in ("from", "to", "id", "node")
                }
                frame = with_rows(frame, width, likes, naming, period, [cells.pop(period) for cells in added])
                for row, cells in enumerate(added, rows.size):
                    for position in cells.keys() - naming:
                        texts.setdefault(position, {})[row] = cells[position]
                width = max(width, period + 1)
            frames.append(copy_with(frame, texts, width))
        found, _ = read_back(
            network,
            lambda options: read_frames(frames, options),
            lambda options: replace(options, column=options.column | self.tables.settled),
        )
        require_same(network.edited(edits), found)
        return frames, found


def is_frame(thing: object) -> TypeGuard[Frame]:
    return (hasattr(thing, "iloc") or hasattr(thing, "get_columns")) and hasattr(thing, "columns")


def read_frames(frames: Sequence[Frame], options: ReadOptions) -> Network:
    """The arcs or the tree, then any nodes."""
    faults, objects = Faults(), dict[Hashable, Hashable]()
    main, *nodes = (_rows(frame, position == 0, objects, options, faults) for position, frame in enumerate(frames))
    network = build_network(
        "table", tables := Tables(main, nodes), options, faults, lambda name: objects.get(name, name)
    )
    network.document = FramesDocument([copy_with(frame, {}, 0) for frame in frames], tables)
    network.doubts += name_doubts(network, Place(item="table"))
    return network


def _rows(frame: Frame, is_main: bool, objects: dict[Hashable, Hashable], options: ReadOptions, faults: Faults) -> Rows:
    name, columns = "arcs" if is_main else "nodes", columns_of(frame)
    shapes: tuple[Shape, ...] = ("arcs", "tree") if is_main else ("nodes",)
    # The names may be in the index.
    for candidate in (columns, index_of(frame) + columns):
        labels = [label for label, _ in candidate]
        if labels and (shape := next((shape for shape in shapes if is_header(labels, shape, options)), None)):
            break
    else:
        needed = '"from" and "to", or "node" and "parent"' if is_main else '"node"'
        message = f"the table has no column {needed}; it has {listed([quoted(label) for label, _ in columns], 8)}"
        raise Place(item=name).refusal(message, 'rename yours, or map them as in column={"from": "HEADER"}')
    header = Header(shape, labels, Place(item=name))
    assign_columns(header, options, faults)
    named, cells = {header.positions.get(key) for key in NEEDS[shape]}, {}
    for position in header.wanted:
        values = candidate[position][1]()
        cells[position] = Column.of(texts := list(map(cell_text, values)))
        if position in named:
            for text, value in dict(zip(texts, values, strict=True)).items():
                if not isinstance(value, str):
                    objects.setdefault(text, int(value) if isinstance(value, float) and value.is_integer() else value)
    rows = Rows(header, f"the {name}", len(frame), cells, lambda row, at: Place(item=f"{name}, row {row}"))
    return read_rows(rows, lambda texts: table_dialect(markers=options.unlimited), faults)
