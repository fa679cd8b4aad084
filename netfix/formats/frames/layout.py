"""Settles a frame's header: what its index stands for, and which column names the nodes."""

from collections.abc import Collection
from dataclasses import replace
from typing import NamedTuple

from netfix.base.errors import Faults, Place
from netfix.base.text import listed, quoted
from netfix.formats.frames.columns import Frame, FrameColumn, columns_of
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
    place, every = Place(item="arcs" if ends is None else "nodes"), columns_of(frame)
    columns = [column for column in every if not _repeats_a_column(column, every)]
    shape: Shape = "nodes"
    if ends is None:
        shape = "arcs" if is_header([column.label for column in columns], "arcs", options) else "tree"
    names, notes = None, []
    if shape != "arcs":
        parents = next((each for each in columns if key_of(each.label, ("parent",), options)), None)
        if ends is not None or parents:
            ends = ends if ends is not None else set(parents.texts if parents else ()) - {""}
            names = _naming_column(columns, shape, ends, options, place)
        if names is None:
            needed = '"node"' if shape == "nodes" else '"from" and "to", or "node" and "parent"'
            has = listed([quoted(column.label) for column in columns if column.label], 8) or "none"
            key = "node" if shape == "nodes" or parents else "from"
            hint = f'rename yours, or map them as in column={{"{key}": "HEADER"}}'
            raise place.refusal(f"the table has no column {needed}; it has {has}", hint)
        if names.label and not key_of(names.label, ("node",), options) and bare(names.label) != "id":
            notes.append(f"{quoted(names.label)} in the {place.item} is read as the nodes' names.")
    # An index of whole numbers with no name only counts the rows.
    columns = [each for each in columns if each is names or each.label or not each.in_index or not _is_whole(each)]
    labels = [column.label or _stand_in(column, column is names, columns) for column in columns]
    mapped = mapped_columns(options)
    # Of a key's headers, the last counts.
    chosen: dict[str, str | list[str]] = {**mapped}
    chosen |= {key: [label, *mapped.get(key, [])] for key, label in _chosen_over_index(columns, shape, options).items()}
    chosen |= {"node": labels[columns.index(names)]} if names else {}
    header = Header(shape, labels, place)
    assign_columns(header, replace(options, column=chosen), faults)
    return FrameLayout(header, columns, [every.index(column) for column in columns], notes)


def _repeats_a_column(level: FrameColumn, columns: list[FrameColumn]) -> bool:
    """Whether it is an index that has a column's name, as `set_index(drop=False)` leaves one."""
    return level.in_index and any(level.label == each.label != "" for each in columns if not each.in_index)


def _is_whole(column: FrameColumn) -> bool:
    return column.series.dtype.kind in "iu" if column.in_index else all(type(each) is int for each in column.values)


def _stand_in(column: FrameColumn, has_names: bool, columns: list[FrameColumn]) -> str:
    """A header for a column without one. Times are called `date`, which raises the doubt that they are periods."""
    is_time = column.in_index and any(word in str(column.series.dtype) for word in ("date", "time", "period"))
    label = "index" if has_names else "date" if is_time else ""
    while label and squeezed(label) in (squeezed(each.label) for each in columns):
        label += "'"
    return label


def _chosen_over_index(columns: list[FrameColumn], shape: Shape, options: ReadOptions) -> dict[str, str]:
    """For each key that both the index and a column stand for: the one that spells it out, or else the column."""
    chosen = {}
    keys = {column: key_of(column.label, KEYS[shape], options) for column in columns}
    for level, key in keys.items():
        others = [column for column in columns if not column.in_index and keys[column] == key]
        if level.in_index and key and len(others) == 1:
            chosen[key] = level.label if squeezed(level.label) == squeezed(key) else others[0].label
    return chosen


def _naming_column(
    columns: list[FrameColumn], shape: Shape, ends: Collection[str], options: ReadOptions, place: Place
) -> FrameColumn | None:
    """The column or index with the nodes' names: by its header if that tells, and otherwise by its content."""

    def held(column: FrameColumn) -> int:
        return len({text.strip() for text in column.texts}.intersection(ends))

    headed = [column for column in columns if key_of(column.label, ("node",), options)]
    for mapped in reversed(mapped_columns(options).get("node", [])):
        headed = [column for column in headed if squeezed(column.label) == squeezed(mapped)] or headed
    own = [column for column in headed if not column.in_index]
    if len(own) > 1:
        hint = 'choose one with column={"node": "HEADER"}, or drop one with ignore_column="HEADER"'
        raise place.refusal(f"the columns {listed([quoted(each.label) for each in own])} both stand for node", hint)
    ids = [column for column in columns if bare(column.label) == "id" and not own]
    if headed or ids:
        # Where the index and a column both claim the names, the arcs show which has them.
        if "node" not in mapped_columns(options) and not any(map(held, headed + ids)):
            headed += [level for level in columns if level.in_index and not _counts_rows(level) and held(level)]
        return max(headed + ids, key=lambda each: (held(each), squeezed(each.label) == "node", not each.in_index))

    free = [column for column in columns if not key_of(column.label, KEYS[shape], options)]
    ignored = set(map(squeezed, options.ignore_column))
    fitting = [column for column in free if column.label and squeezed(column.label) not in ignored]
    has_periods = any(key_of(column.label, ("period",), options) for column in columns)
    fitting = [
        each for each in fitting if _fits(each, ends) and (has_periods or len(set(each.texts)) == len(each.texts))
    ]
    # An unnamed index, or an unnamed first column such as `to_csv` makes of one.
    first = next((column for column in columns if not column.in_index), None)
    unnamed = [column for column in free if not column.label and (column.in_index or column is first)]
    unnamed = [
        each for each in unnamed if (_fits(each, ends) if _counts_rows(each) else held(each) or not _is_whole(each))
    ]
    if stated := [column for column in unnamed if not _counts_rows(column)]:
        best = max(stated, key=held)
        if held(best) >= max(map(held, fitting), default=0):
            return best
    candidates = {tuple(column.texts): column for column in unnamed + fitting if column in fitting or not stated}
    most = max(map(held, candidates.values()), default=0)
    best_ones = [column for column in candidates.values() if held(column) == most]
    if len(best_ones) > 1:
        labels = listed([quoted(each.label) if each.label else "the row numbers" for each in best_ones], 8)
        raise place.refusal(f"{labels} could each name the nodes", 'call one "node", as a column or as the index')
    return best_ones[0] if best_ones else None


def _counts_rows(column: FrameColumn) -> bool:
    """Whether it holds just the numbers that pandas gives to rows, in any order."""
    return _is_whole(column) and set(column.values) == set(range(len(column.values)))


def _fits(column: FrameColumn, ends: Collection[str]) -> bool:
    """Whether it holds all the arcs' ends, or nothing else. Under a header, it is enough that most are ends."""
    names = {text.strip() for text in column.texts}
    is_mostly_ends = bool(column.label) and 2 * len(names.intersection(ends)) > len(names)
    return is_mostly_ends or names.issuperset(ends) or names.issubset(ends)
