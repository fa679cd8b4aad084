"""Finds the column or index of a frame that names the nodes."""

from collections.abc import Collection
from dataclasses import dataclass

from netfix.base.errors import InputError, Place
from netfix.base.text import listed, quoted
from netfix.formats.frames.columns import FrameColumn
from netfix.formats.options import ReadOptions
from netfix.formats.tables.headers import KEYS, Shape, key_of, mapped_columns
from netfix.formats.tables.keys import bare, squeezed


def naming_column(
    columns: list[FrameColumn], shape: Shape, ends: Collection[str] | None, options: ReadOptions, place: Place
) -> FrameColumn:
    """By its header if that tells, and otherwise by its content. A tree has no `ends`, so its parents serve."""
    if ends is None:
        parents = next((column for column in columns if key_of(column.label, ("parent",), options)), None)
        if parents is None:
            raise _no_such_column(columns, shape, "from", place)
        ends = set(parents.texts) - {""}
    finder = _NameFinder(columns, ends, options, place)
    names = finder.by_header() or finder.by_content(shape)
    if names is None:
        raise _no_such_column(columns, shape, "node", place)
    return names


def _no_such_column(columns: list[FrameColumn], shape: Shape, key: str, place: Place) -> InputError:
    needed = '"node"' if shape == "nodes" else '"from" and "to", or "node" and "parent"'
    has = listed([quoted(column.label) for column in columns if column.label], 8) or "none"
    hint = f'rename yours, or map them as in column={{"{key}": "HEADER"}}'
    return place.refusal(f"the table has no column {needed}; it has {has}", hint)


@dataclass
class _NameFinder:
    columns: list[FrameColumn]
    # The names at the ends of the arcs.
    ends: Collection[str]
    options: ReadOptions
    place: Place

    def by_header(self) -> FrameColumn | None:
        claimants = self._claimants()
        if not claimants:
            return None
        # Where the index and a column both claim the names, the arcs show which has them.
        if "node" not in mapped_columns(self.options) and not any(map(self._held, claimants)):
            levels = [column for column in self.columns if column.in_index and not _counts_rows(column)]
            claimants += filter(self._held, levels)
        return max(claimants, key=lambda each: (self._held(each), squeezed(each.label) == "node", not each.in_index))

    def _claimants(self) -> list[FrameColumn]:
        """Those headed as names. An `id` counts too, unless a column is so headed."""
        headed = [column for column in self.columns if key_of(column.label, ("node",), self.options)]
        for mapped in reversed(mapped_columns(self.options).get("node", [])):
            headed = [column for column in headed if squeezed(column.label) == squeezed(mapped)] or headed
        own = [quoted(column.label) for column in headed if not column.in_index]
        if len(own) > 1:
            hint = 'choose one with column={"node": "HEADER"}, or drop one with ignore_column="HEADER"'
            raise self.place.refusal(f"the columns {listed(own)} both stand for node", hint)
        if own:
            return headed
        return headed + [column for column in self.columns if bare(column.label) == "id"]

    def by_content(self, shape: Shape) -> FrameColumn | None:
        free = [column for column in self.columns if not key_of(column.label, KEYS[shape], self.options)]
        labelled = list(filter(self._suits_with_label, free))
        unlabelled = list(filter(self._suits_without_label, free))
        stated = [column for column in unlabelled if not _counts_rows(column)]
        if not stated:
            return self._only_best(unlabelled + labelled)
        best = max(stated, key=self._held)
        if self._held(best) >= max(map(self._held, labelled), default=0):
            return best
        return self._only_best(labelled)

    def _suits_with_label(self, column: FrameColumn) -> bool:
        if not column.label or squeezed(column.label) in map(squeezed, self.options.ignore_column):
            return False
        has_periods = any(key_of(each.label, ("period",), self.options) for each in self.columns)
        return self._fits(column) and (has_periods or len(set(column.texts)) == len(column.texts))

    def _suits_without_label(self, column: FrameColumn) -> bool:
        """An unnamed index may, and so may an unnamed first column such as `to_csv` makes of one."""
        first = next((each for each in self.columns if not each.in_index), None)
        if column.label or not (column.in_index or column is first):
            return False
        if _counts_rows(column):
            return self._fits(column)
        return self._held(column) > 0 or not is_whole(column)

    def _only_best(self, candidates: list[FrameColumn]) -> FrameColumn | None:
        """The one that holds the most ends. A tie between columns that differ is refused."""
        distinct = {tuple(column.texts): column for column in candidates}.values()
        most = max(map(self._held, distinct), default=0)
        best = [column for column in distinct if self._held(column) == most]
        if len(best) > 1:
            labels = listed([quoted(each.label) if each.label else "the row numbers" for each in best], 8)
            hint = 'call one "node", as a column or as the index'
            raise self.place.refusal(f"{labels} could each name the nodes", hint)
        return best[0] if best else None

    def _held(self, column: FrameColumn) -> int:
        """How many of the ends it holds."""
        return len({text.strip() for text in column.texts}.intersection(self.ends))

    def _fits(self, column: FrameColumn) -> bool:
        """Whether it holds all the ends, or nothing else. Under a header, it is enough that most are ends."""
        names = {text.strip() for text in column.texts}
        is_mostly_ends = bool(column.label) and 2 * len(names.intersection(self.ends)) > len(names)
        return is_mostly_ends or names.issuperset(self.ends) or names.issubset(self.ends)


def is_whole(column: FrameColumn) -> bool:
    return column.series.dtype.kind in "iu" if column.in_index else all(type(each) is int for each in column.values)


def _counts_rows(column: FrameColumn) -> bool:
    """Whether it holds just the numbers that pandas gives to rows, in any order."""
    return is_whole(column) and set(column.values) == set(range(len(column.values)))
