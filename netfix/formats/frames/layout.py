"""Settles a frame's header: its shape, and what its index stands for."""

from collections.abc import Collection
from dataclasses import replace
from typing import NamedTuple

from netfix.base.errors import Faults, Place
from netfix.base.text import quoted
from netfix.formats.frames.columns import Frame, FrameColumn, columns_of
from netfix.formats.frames.naming import is_whole, naming_column
from netfix.formats.options import ReadOptions
from netfix.formats.tables.headers import KEYS, Header, Shape, assign_columns, is_header, key_of, mapped_columns
from netfix.formats.tables.keys import bare, squeezed


class FrameLayout(NamedTuple):
    header: Header
    # The column under each of the header's cells, and its place among all the frame's columns.
    columns: list[FrameColumn]
    places: list[int]
    notes: list[str]


def layout_of(frame: Frame, ends: Collection[str] | None, options: ReadOptions, faults: Faults) -> FrameLayout:
    """The layout of a frame of arcs or a tree; or, given the names at the arcs' `ends`, of a frame of nodes."""
    place = Place(item="arcs" if ends is None else "nodes")
    every = columns_of(frame)
    columns = [column for column in every if not _repeats_a_column(column, every)]
    shape = _shape_of(columns, options) if ends is None else "nodes"
    names = None if shape == "arcs" else naming_column(columns, shape, ends, options, place)
    notes = []
    if names and names.label and not key_of(names.label, ("node",), options) and bare(names.label) != "id":
        notes.append(f"{quoted(names.label)} in the {place.item} is read as the nodes' names.")
    columns = [column for column in columns if column is names or not _is_row_counter(column)]
    labels = [column.label or _stand_in(column, column is names, columns) for column in columns]
    chosen = _chosen_headers(columns, shape, options)
    if names:
        chosen["node"] = labels[columns.index(names)]
    header = Header(shape, labels, place)
    assign_columns(header, replace(options, column=chosen), faults)
    return FrameLayout(header, columns, [every.index(column) for column in columns], notes)


def _shape_of(columns: list[FrameColumn], options: ReadOptions) -> Shape:
    return "arcs" if is_header([column.label for column in columns], "arcs", options) else "tree"


def _repeats_a_column(level: FrameColumn, columns: list[FrameColumn]) -> bool:
    """Whether it is an index that has a column's name, as `set_index(drop=False)` leaves one."""
    return level.in_index and any(level.label == each.label != "" for each in columns if not each.in_index)


def _is_row_counter(column: FrameColumn) -> bool:
    """Whether it is an index of whole numbers with no name, which only counts the rows."""
    return column.in_index and not column.label and is_whole(column)


def _stand_in(column: FrameColumn, has_names: bool, columns: list[FrameColumn]) -> str:
    """A header for a column without one. Times are called `date`, which raises the doubt that they are periods."""
    is_time = column.in_index and any(word in str(column.series.dtype) for word in ("date", "time", "period"))
    label = "index" if has_names else "date" if is_time else ""
    while label and squeezed(label) in (squeezed(each.label) for each in columns):
        label += "'"
    return label


def _chosen_headers(columns: list[FrameColumn], shape: Shape, options: ReadOptions) -> dict[str, str | list[str]]:
    """The user's choice of headers, and a choice for each key that both the index and a column stand for.

    That is the one that spells the key out, or else the column. Of a key's headers, the last counts.
    """
    mapped = mapped_columns(options)
    chosen: dict[str, str | list[str]] = {**mapped}
    keys = {column: key_of(column.label, KEYS[shape], options) for column in columns}
    for level, key in keys.items():
        others = [column for column in columns if not column.in_index and keys[column] == key]
        if level.in_index and key and len(others) == 1:
            label = level.label if squeezed(level.label) == squeezed(key) else others[0].label
            chosen[key] = [label, *mapped.get(key, [])]
    return chosen
