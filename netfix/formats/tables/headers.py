"""Works out which column holds which key. Every table and every graph goes through here."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Literal
from unicodedata import normalize

from netfix.base.errors import Faults, Place, refusal
from netfix.base.text import listed, quoted, unguard_formula
from netfix.formats.options import ReadOptions
from netfix.formats.tables.hints import or_a_map
from netfix.formats.tables.keys import (
    ALIASES,
    NAME_KEYS,
    bare,
    is_descriptive,
    is_in_percent,
    one_slip_apart,
    side_in_brackets,
    spellings,
    squeezed,
    without_percent,
    words_of,
)
from netfix.formats.tables.suspects import Suspicion, suspicion_of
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

_SIGNED_HEADERS = """supplydemand demandsupply supplyordemand netsupply netdemand netflow b imbalance balance inflow
    netinflow injection netinjection""".split()
# Beside the word capacity, these show that the column is something else.
_NOT_THE_CAPACITY = """cost costs price penalty fee charge rate factor share ratio pct percent used utilization type id
    class unit units min minimum lower new added extra expansion reverse back storage stock tank""".split()
# One letter from a key or an alias, but words in their own right.
_ORDINARY_WORDS = """height eight wright same game power tower mower rower lover loser flower slower blower supper
    inflow host post most lost coat coast cast supple remand patent""".split()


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
    # Unused columns, ignored ones too, that look as if they bear on the answer.
    suspects: dict[int, Suspicion] = field(default_factory=dict)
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
        return list(dict.fromkeys([*self.positions.values(), *self.synonyms, *self.suspects, *unnamed]))

    @property
    def has_only_names(self) -> bool:
        return self.positions.keys() <= set(NAME_KEYS)

    def label(self, key: str) -> str:
        return quoted(self.cells[self.positions[key]])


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


def vocabulary(options: ReadOptions) -> set[str]:
    """Every header that stands for a key, squeezed."""
    mapped = (squeezed(header) for headers in mapped_columns(options).values() for header in headers)
    return {*_ALL_KEYS, *ALIASES, *_SIGNED_HEADERS, *mapped}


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
    if shape != "arcs" and (keys or not words.isdisjoint(_SIGNED_HEADERS)) and (not cells[0] or "id" in words):
        keys.add("node")
    return NEEDS[shape] <= keys and sum(map(bool, cells)) + (not cells[0]) > 1


def states_something(cells: Sequence[str], options: ReadOptions) -> bool:
    """Whether some header stands for an amount that a node can have."""
    keys = tuple(key for key in NODE_KEYS if key != "priority")
    return any(
        key_of(cell, keys, options) or names_a_capacity(cell) or bare(cell).replace("/", "") in _SIGNED_HEADERS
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
    _take_guessed(header)
    header.guessed |= (LATER_KEYS & header.positions.keys()) - mapped_columns(options).keys()
    used = {*header.positions.values(), *header.synonyms}
    for position, cell in enumerate(header.cells):
        if position not in used and (suspicion := suspicion_of(cell)):
            header.suspects[position] = suspicion
    # A title starts in the first column.
    for position in (at for at in header.others if at and at in header.above and at not in header.suspects):
        if (suspicion := suspicion_of(header.above[position])) and not is_descriptive(header.cells[position]):
            header.suspects[position] = suspicion._replace(
                hint="netfix reads one row of headers; move it into that row"
            )


def _take_named(header: Header, options: ReadOptions, faults: Faults) -> None:
    cells, mapped = header.cells, mapped_columns(options)
    # Where a table has several of a key's headers, the last one given counts.
    present, taken = set(map(squeezed, cells)), set(header.positions.values())
    chosen = {key: squeezed(name) for key, names in mapped.items() for name in names if squeezed(name) in present}
    for position, cell in ((position, cell) for position, cell in enumerate(cells) if position not in taken):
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
        if near and bare(cell) not in _ORDINARY_WORDS:
            hint = f"correct the header, or use --column {near}={quoted(cell)} or --ignore-column {quoted(cell)}"
            faults.add_at(header.place, f'the column {quoted(cell)} looks like a slip for "{near}"', hint)


def _take_guessed(header: Header) -> None:
    """Where a header has one sensible meaning, take it."""
    unused = [(position, header.cells[position]) for position in header.others]
    candidates = {}
    if "upper" not in header.positions:
        candidates["upper"] = [position for position, cell in unused if names_a_capacity(cell)]
    if header.shape == "nodes" and not header.positions.keys() & {*SUPPLY_KEYS, *DEMAND_KEYS}:
        # Beside `r` and `g`, as Gephi writes them, `b` is blue.
        signed = set(_SIGNED_HEADERS) - ({"b"} if {"r", "g"} <= set(map(bare, header.cells)) else set())
        candidates[SIGNED] = [position for position, cell in unused if bare(cell).replace("/", "") in signed]
    if "loss" in header.keys and header.positions.keys().isdisjoint(GAIN_KEYS):
        words = {position: without_percent(cell) for position, cell in unused if is_in_percent(cell)}
        shares = {position: key for position, word in words.items() if (key := ALIASES.get(word, word)) in GAIN_KEYS}
        candidates |= {key: list(shares) for key in shares.values()}
    for key, positions in candidates.items():
        if len(positions) == 1:
            header.positions[key] = positions[0]
            header.others.remove(positions[0])
            header.guessed.add(key)


def names_a_capacity(cell: str) -> bool:
    words = set(words_of(cell))
    return bool(words & {"capacity", "capacities", "cap"}) and words.isdisjoint(_NOT_THE_CAPACITY)


def require_mapped_columns(headers: Sequence[Header], options: ReadOptions, faults: Faults) -> None:
    """Refuse a --column that has no effect."""
    margins = {squeezed(label) for header in headers for label in header.margins}
    for key, names in mapped_columns(options).items():
        present = {squeezed(cell) for header in headers if key in header.positions for cell in header.cells}
        taken = {squeezed(header.cells[header.positions[key]]) for header in headers if key in header.positions}
        found = (taken if len(names) == 1 else present) | (margins if key in SUPPLY_KEYS + DEMAND_KEYS else set())
        for name in (name for name in names if squeezed(name) not in found):
            cells = [quoted(cell) for header in headers for cell in header.cells if cell]
            message = f"--column {key}={quoted(name)} matches no column of a table that takes {key}"
            faults.add_at(headers[0].place, message, f"the columns are {listed(cells, 20) or 'none'}")
