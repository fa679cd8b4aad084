"""Works out which column holds which key. Every table and every graph goes through here."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import cache
from typing import Literal
from unicodedata import normalize

from netfix.base.errors import Faults, Place, refusal
from netfix.base.text import listed, quoted, unguard_formula
from netfix.formats.options import ReadOptions
from netfix.formats.tables.hints import or_a_map
from netfix.formats.tables.hunches import hunch_about
from netfix.formats.tables.keys import (
    NAME_KEYS,
    bare,
    is_in_percent,
    one_slip_apart,
    side_in_brackets,
    spellings,
    squeezed,
    without_percent,
)
from netfix.formats.tables.vocabulary import (
    ALIASES,
    ORDINARY_WORDS,
    SIGNED_HEADERS,
    is_descriptive,
    names_a_capacity,
    names_a_place,
    without_unit,
)
from netfix.model.network import ARC_KEYS, DEMAND_KEYS, GAIN_KEYS, NODE_KEYS, STOCK_KEYS, SUPPLY_KEYS, WAY_KEYS

Shape = Literal["arcs", "nodes", "tree"]
KEYS: dict[Shape, tuple[str, ...]] = {
    "arcs": (*ARC_KEYS, "period"),
    "nodes": ("node", *NODE_KEYS, "period"),
    "tree": ("node", "parent", *NODE_KEYS, *WAY_KEYS, "period"),
}
_ALL_KEYS = spellings({*KEYS["arcs"], *KEYS["tree"]})
NEEDS: dict[Shape, set[str]] = {"arcs": {"from", "to"}, "tree": {"node", "parent"}, "nodes": {"node"}}
# Version 0.1 passed over columns with these names, whatever they held, and its files must still open.
# So they are taken only if their cells fit.
LATER_KEYS = frozenset({"priority", "two_way", "lead", "supply_cost", *STOCK_KEYS})
_NEW_KEYS = LATER_KEYS | {"period", *GAIN_KEYS}
# Stands for `supply` or `demand` until the arcs have shown which.
SIGNED = "signed"
_AMOUNT_KEYS = ("upper", SIGNED, *SUPPLY_KEYS, *DEMAND_KEYS)


@dataclass
class Header:
    shape: Shape
    cells: list[str]
    place: Place
    # The ends and names come from a graph's structure, and several attributes may hold one key.
    of_graph: bool = False
    as_first_release: bool = False
    # Its cells were found in a file, and might be a row of data.
    is_typed: bool = False
    # The texts in the line above, by position. In a header of two rows they say what the columns are.
    above: Mapping[int, str] = field(default_factory=dict)
    positions: dict[str, int] = field(default_factory=dict)
    # In a graph, further attributes that hold a key.
    synonyms: dict[int, str] = field(default_factory=dict)
    # Keys taken on the header's wording alone. If the cells do not bear them out, the column is left unused.
    guessed: set[str] = field(default_factory=set)
    # Columns that netfix does not use and that --ignore-column does not name.
    others: list[int] = field(default_factory=list)
    # Unused columns, ignored ones too, that look as if they bear on the answer, each with the header that suggests it.
    telling: dict[int, str] = field(default_factory=dict)
    # For a transportation table, the labels of its margins.
    margins: Sequence[str] = ()
    # The header for a period column that a repair adds: one that the same options will read as that.
    new_period: str = "period"

    @property
    def keys(self) -> list[str]:
        return [key for key in KEYS[self.shape] if not (self.of_graph and key in (*NEEDS[self.shape], "period"))]

    @property
    def wanted(self) -> list[int]:
        """The columns whose cells matter."""
        unnamed = (position for position in self.others if not self.cells[position])
        return list(dict.fromkeys([*self.positions.values(), *self.synonyms, *self.telling, *unnamed]))

    @property
    def has_only_names(self) -> bool:
        return self.positions.keys() <= set(NAME_KEYS)

    def label(self, key: str) -> str:
        return quoted(self.cells[self.positions[key]])


def shape_of(keys: Collection[str]) -> Shape:
    if "parent" in keys:
        return "tree"
    return "nodes" if "node" in keys else "arcs"


def mapped_columns(options: ReadOptions) -> dict[str, list[str]]:
    """For each key, the headers that --column gives it."""
    mapped: dict[str, list[str]] = {}
    for key, headers in options.column.items():
        if squeezed(key) not in _ALL_KEYS:
            raise refusal(
                f"--column names the key {quoted(key)}, which does not exist",
                f"write --column KEY=HEADER with one of {', '.join(sorted(_ALL_KEYS.values()))}",
            )
        several = headers if isinstance(headers, list | tuple) else [headers]
        mapped.setdefault(_ALL_KEYS[squeezed(key)], []).extend(map(str, several))
    return mapped


def suggestion(unknown: str, keys: Collection[str]) -> str:
    known = spellings(keys) | {alias: key for alias, key in ALIASES.items() if key in keys}
    close = get_close_matches(squeezed(unknown[:100]), known, n=1)
    return f'did you mean "{known[close[0]]}"?' if close else f"the keys here are {', '.join(keys)}"


def key_words(options: ReadOptions) -> set[str]:
    """Every header that stands for a key, squeezed."""
    mapped = (squeezed(header) for headers in mapped_columns(options).values() for header in headers)
    return {*_ALL_KEYS, *ALIASES, *SIGNED_HEADERS, *mapped}


def _is_ignored(cell: str, options: ReadOptions) -> bool:
    return squeezed(cell) in map(squeezed, options.ignore_column)


_spellings = cache(spellings)


def key_of(cell: str, keys: Collection[str], options: ReadOptions) -> str | None:
    if _is_ignored(cell, options):
        return None
    for key, headers in mapped_columns(options).items():
        if key in keys and squeezed(cell) in map(squeezed, headers):
            return key
    known, word = _spellings(tuple(keys)), bare(cell)
    if not options.first_release and word + side_in_brackets(cell) in known:
        word += side_in_brackets(cell)
    found = known.get(word) or ALIASES.get(word)
    return found if found in keys and not (options.first_release and found in _NEW_KEYS) else None


def is_header(cells: Sequence[str], shape: Shape, options: ReadOptions) -> bool:
    keys = {key_of(cell, KEYS[shape], options) for cell in set(cells)} - {None}
    words = set(map(bare, set(cells)))
    if shape != "arcs" and (keys or not words.isdisjoint(SIGNED_HEADERS)) and (not cells[0] or "id" in words):
        keys.add("node")
    return NEEDS[shape] <= keys and any(cells[1:])


def states_something(cells: Sequence[str], options: ReadOptions) -> bool:
    """Whether some header stands for an amount that a node can have."""
    keys = tuple(key for key in NODE_KEYS if key != "priority")
    return any(
        key_of(cell, keys, options) or names_a_capacity(cell) or _key_before_unit(cell) or _is_signed(cell)
        for cell in cells
    )


def column_of_ends(
    cells: Sequence[str], texts: Callable[[int], Iterable[str]], ends: Collection[str], options: ReadOptions
) -> int | None:
    """The position of a node table's names where no header tells: the one column that mostly holds the arcs' ends."""

    def holds_ends(position: int) -> bool:
        names = {normalize("NFC", unguard_formula(text.strip())) for text in texts(position)} - {""}
        return 2 * sum(name in ends for name in names) > len(names)

    free = (
        position
        for position, cell in enumerate(cells)
        if cell and not (_is_ignored(cell, options) or states_something([cell], options))
        if key_of(cell, ("period", "priority", "cost"), options) is None
    )
    found = list(filter(holds_ends, free))
    return found[0] if len(found) == 1 and states_something(cells, options) else None


def names_past_row_numbers(
    cells: Sequence[str], texts: Callable[[int], list[str]], ends: Collection[str], options: ReadOptions
) -> int | None:
    """The position of a node table's names, if its unnamed first column is empty or only counts the rows."""
    is_headed = any(bare(cell) == "id" or key_of(cell, ("node",), options) for cell in cells)
    if cells[0] or is_headed or options.reads_less:
        return None
    first = [text.strip() for text in texts(0)]
    is_counter = any(first == [str(at) for at, _ in enumerate(first, start)] for start in (0, 1))
    if (any(first) and not is_counter) or (position := column_of_ends(cells, texts, ends, options)) is None:
        return None
    # Where the nodes are numbered, the row numbers are ends by chance.
    holds_more = len({text.strip() for text in texts(position)}.intersection(ends)) > len({*first}.intersection(ends))
    return position if holds_more or names_a_place(cells[position]) else None


def assign_columns(header: Header, options: ReadOptions, faults: Faults) -> None:
    """Give each column its key, or list it as unused. Positions that the header has already are kept."""
    _take_named(header, options, faults)
    if header.shape != "arcs" and not header.of_graph and "node" not in header.positions:
        position = next((at for at, cell in enumerate(header.cells) if bare(cell) == "id"), 0)
        header.positions = {key: at for key, at in header.positions.items() if at != position} | {"node": position}
        header.others = [at for at in header.others if at != position]
    spellings_of_period = (*mapped_columns(options).get("period", ()), "period", "timestep", "period_id")
    header.new_period = next((cell for cell in spellings_of_period if not _is_ignored(cell, options)), "period")
    header.as_first_release = options.first_release
    if options.first_release:
        return
    _refuse_slips(header, faults)
    _take_guessed(header, options)
    header.guessed |= (LATER_KEYS & header.positions.keys()) - mapped_columns(options).keys()
    _mark_telling(header)


def _mark_telling(header: Header) -> None:
    used = {*header.positions.values(), *header.synonyms}
    upper = header.cells[header.positions["upper"]] if "upper" in header.positions else ""
    for position, cell in enumerate(header.cells):
        if position not in used and hunch_about(cell, beside=upper):
            header.telling[position] = cell
    for position in header.others:
        # A title starts in the first column.
        above = header.above.get(position, "") if position else ""
        if hunch_about(above) and not is_descriptive(header.cells[position]):
            header.telling.setdefault(position, above)


def _take_named(header: Header, options: ReadOptions, faults: Faults) -> None:
    cells, mapped = header.cells, mapped_columns(options)
    # Where a table has several of a key's headers, the last one given counts.
    present, taken = set(map(squeezed, cells)), set(header.positions.values())
    chosen = {key: squeezed(name) for key, names in mapped.items() for name in names if squeezed(name) in present}
    for position, cell in enumerate(cells):
        if position in taken:
            continue
        key = key_of(cell, header.keys, options)
        if key is None or (key in chosen and squeezed(cell) != chosen[key]):
            if not _is_ignored(cell, options):
                header.others.append(position)
        elif key not in header.positions:
            header.positions[key] = position
        elif header.of_graph:
            header.synonyms[position] = key
        else:
            faults.add_at(
                header.place,
                f"the columns {header.label(key)} and {quoted(cell)} both stand for {key}",
                or_a_map(f"choose one with --column {key}=HEADER, or drop one with --ignore-column HEADER"),
            )


def _refuse_slips(header: Header, faults: Faults) -> None:
    keys = [key for key in header.keys if key not in header.positions and key not in _NEW_KEYS]
    lacking = {word: key for word, key in (spellings(keys) | ALIASES).items() if key in keys and len(word) > 3}
    for cell in (header.cells[position] for position in header.others):
        near = next((key for word, key in lacking.items() if one_slip_apart(bare(cell), word)), None)
        if near and bare(cell) not in ORDINARY_WORDS:
            hint = f"correct the header, or use --column {near}={quoted(cell)} or --ignore-column {quoted(cell)}"
            faults.add_at(header.place, f'the column {quoted(cell)} looks like a slip for "{near}"', hint)


def _take_guessed(header: Header, options: ReadOptions) -> None:
    """Where a header has one sensible meaning, take it."""
    unused = {position: header.cells[position] for position in header.others}
    candidates: dict[str, list[int]] = {}
    for position, cell in unused.items():
        if key := _sensible_key(cell, header):
            candidates.setdefault(key, []).append(position)
    # A header that needs its unit taken off gives way to any other.
    families = {key.partition("_")[0] for key in (*header.positions, *candidates) if key in _AMOUNT_KEYS}
    for position, cell in unused.items():
        key = "" if options.reads_less else _key_before_unit(cell)
        if key in header.keys and families.isdisjoint((key.partition("_")[0], SIGNED)):
            candidates.setdefault(key, []).append(position)
    if candidates.keys() >= {"gain", "loss"}:
        del candidates["gain"], candidates["loss"]
    for key, positions in candidates.items():
        if len(positions) == 1:
            header.positions[key] = positions[0]
            header.others.remove(positions[0])
            header.guessed.add(key)


def _sensible_key(cell: str, header: Header) -> str | None:
    """The key that a header says plainly, if no other column has it."""
    taken = header.positions.keys()
    if names_a_capacity(cell):
        return None if "upper" in taken else "upper"
    if _is_signed(cell) and header.shape == "nodes" and taken.isdisjoint(SUPPLY_KEYS + DEMAND_KEYS):
        # Beside `r` and `g`, as Gephi writes them, `b` is blue.
        is_blue = bare(cell) == "b" and {"r", "g"} <= set(map(bare, header.cells))
        return None if is_blue else SIGNED
    if is_in_percent(cell) and "loss" in header.keys and taken.isdisjoint(GAIN_KEYS):
        word = without_percent(cell)
        key = ALIASES.get(word, word)
        return key if key in GAIN_KEYS else None
    return None


def _is_signed(cell: str) -> bool:
    return bare(cell).replace("/", "") in SIGNED_HEADERS


def _key_before_unit(cell: str) -> str:
    """The key of a header such as `Capacity_Units` or `Demand MW`. Empty for any other."""
    rest = without_unit(cell)
    return "upper" if names_a_capacity(rest) else _spellings(SUPPLY_KEYS + DEMAND_KEYS).get(squeezed(rest), "")


def require_mapped_columns(headers: Sequence[Header], options: ReadOptions, faults: Faults) -> None:
    """Refuse a --column that has no effect."""
    margins = {squeezed(label) for header in headers for label in header.margins}
    for key, names in mapped_columns(options).items():
        present = {squeezed(cell) for header in headers if key in header.positions for cell in header.cells}
        taken = {squeezed(header.cells[header.positions[key]]) for header in headers if key in header.positions}
        found = (taken if len(names) == 1 else present) | (margins if key in SUPPLY_KEYS + DEMAND_KEYS else set())
        for name in names:
            if squeezed(name) not in found:
                cells = [quoted(cell) for header in headers for cell in header.cells if cell]
                message = f"--column {key}={quoted(name)} matches no column of a table that takes {key}"
                faults.add_at(headers[0].place, message, f"the columns are {listed(cells, 20) or 'none'}")
