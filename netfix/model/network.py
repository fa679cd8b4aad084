"""The validated model: a network as its file states it, kept in columns."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple, TypeAlias

from netfix.base import vectors
from netfix.base.errors import Fault, Place
from netfix.base.vectors import Vector

# An exact number, plus or minus UNLIMITED, FIXED, a label, or None for a key left out.
Value: TypeAlias = Any
Part = Literal["arcs", "nodes"]

FIXED = "fixed"

BOUND_KEYS = ("lower", "upper", "lower_penalty", "upper_penalty", "min_lower", "max_upper")
SUPPLY_KEYS = ("supply", "supply_min", "supply_max")
DEMAND_KEYS = ("demand", "demand_min", "demand_max")
ARC_KEYS = ("from", "to", "id", *BOUND_KEYS, "cost")
NODE_KEYS = (*SUPPLY_KEYS, *DEMAND_KEYS, "penalty", *BOUND_KEYS)
DEFAULTS: Mapping[str, Value] = {"lower_penalty": 1, "upper_penalty": 1, "balance_penalty": FIXED}


@dataclass(eq=False)
class Column:
    """One field of many rows: the distinct values, and for each row which of them it has.

    Work done per value (parsing, scaling) is then done once, however many rows share it.
    """

    values: list[Value]
    codes: Vector

    @classmethod
    def of(cls, items: Iterable[Value]) -> "Column":
        return cls(*vectors.encode(items))

    def __getitem__(self, row: int) -> Value:
        return self.values[self.codes[row]]

    def tolist(self) -> list[Value]:
        return list(map(self.values.__getitem__, self.codes.tolist()))

    def map(self, function: Callable[[Value], Value]) -> "Column":
        return Column(list(map(function, self.values)), self.codes)

    def take(self, rows: Iterable[int]) -> "Column":
        return Column.of(map(self.tolist().__getitem__, rows))

    def rows_where(self, test: Callable[[Value], object]) -> list[int]:
        chosen = [code for code, value in enumerate(self.values) if test(value)]
        if not chosen:
            return []
        wanted = vectors.mask(vectors.like(self.codes, chosen), len(self.values))
        return list(vectors.nonzero(wanted[self.codes]).tolist())


@dataclass(eq=False)
class Table:
    """Rows of arcs or of nodes, with a column for each key that some row states."""

    size: int = 0
    columns: dict[str, Column] = field(default_factory=dict)
    file: str | None = None
    # Finds where a row's key is stated, which only errors and reports need.
    place: Callable[[int, str], Place] = lambda row, key: Place()

    def get(self, row: int, key: str) -> Value:
        return self.columns[key][row] if key in self.columns and row < self.size else None

    def values(self, key: str) -> list[Value]:
        return self.columns[key].tolist() if key in self.columns else [None] * self.size

    def states(self, *keys: str) -> bool:
        return any(value is not None for key in keys if key in self.columns for value in self.columns[key].values)


class Cell(NamedTuple):
    part: Part
    row: int
    key: str


@dataclass(eq=False, repr=False)
class Network:
    """A network that has been read and validated. Its attributes are internal."""

    title: str
    names: list[Hashable]
    tails: Vector
    heads: Vector
    arcs: Table
    # Row i describes names[i]; nodes that only arcs mention come after the last row.
    nodes: Table
    defaults: Mapping[str, Value] = field(default_factory=lambda: DEFAULTS)
    # The defaults that the file or the options set.
    chosen_defaults: frozenset[str] = frozenset()
    # Written as a tree: its root and leaves are free, and its inner bounds may be derived.
    is_tree: bool = False
    closed: bool = False
    # The reading options that gave this network, for the certificate.
    reading: Mapping[str, Any] = field(default_factory=dict)
    # Notes belong in the report. Doubts are signs that the file was read otherwise than its owner means.
    notes: list[str] = field(default_factory=list)
    doubts: list[Fault] = field(default_factory=list)
    # Any doubt is an error.
    strict: bool = False
    # The headers of unused columns that look as if they bear on the verdict.
    left_out: list[str] = field(default_factory=list)
    # What the reader keeps in order to hand the input back with only numbers changed.
    format: str = ""
    sources: list[Any] = field(default_factory=list)
    document: Any = None
    # For a multigraph, each arc's edge key.
    edge_keys: list[Hashable] | None = None

    def __repr__(self) -> str:
        return f"<Network {self.title!r}: {len(self.names)} nodes, {self.arcs.size} arcs>"

    def table(self, part: Part) -> Table:
        return self.arcs if part == "arcs" else self.nodes

    def edges(self, arcs: Vector) -> list[tuple[Hashable, ...]]:
        """The given arcs as (from, to), with the edge key as well for a multigraph."""
        arcs = vectors.convert(arcs, vectors.is_compiled(self.tails))
        parts = [map(self.names.__getitem__, ends[arcs].tolist()) for ends in (self.tails, self.heads)]
        if self.edge_keys is not None:
            parts.append(map(self.edge_keys.__getitem__, arcs.tolist()))
        return list(zip(*parts, strict=True))

    def edits_for(self, changes: Iterable[Any]) -> dict[Cell, Value]:
        """The cells that a repair's changes replace. A derived bound stays derived: it follows the children."""
        rows = {name: row for row, name in enumerate(self.names[: self.nodes.size])}
        edits: dict[Cell, Value] = {}
        for change in (change for change in changes if not change.derived):
            cell = (
                Cell("arcs", change.arc - 1, change.bound)
                if change.arc
                else Cell("nodes", rows[change.node], change.bound)
            )
            edits[cell] = change.new
            if self.is_tree and change.old < 0 == change.new:
                edits |= dict.fromkeys(self._spent_negative_amount(cell))
        return edits

    def _spent_negative_amount(self, cell: Cell) -> list[Cell]:
        """The cells to clear when a negative supply or demand reaches 0. Stated as 0, it would close a free end."""
        for exact, least, most in (SUPPLY_KEYS, DEMAND_KEYS):
            if cell.key == exact:
                return [cell]
            if cell.key == most and (self.nodes.get(cell.row, least) or 0) < 0:
                return [cell, cell._replace(key=least)]
        return []

    def edited(self, edits: Mapping[Cell, Value]) -> "Network":
        """A copy in which some stated values are replaced."""
        tables = {"arcs": replace(self.arcs), "nodes": replace(self.nodes)}
        fresh: dict[tuple[Part, str], list[Value]] = {}
        for (part, row, key), value in edits.items():
            if (part, key) not in fresh:
                fresh[part, key] = self.table(part).values(key)
            fresh[part, key][row] = value
        for (part, key), values in fresh.items():
            tables[part].columns = {**tables[part].columns, key: Column.of(values)}
        return replace(self, arcs=tables["arcs"], nodes=tables["nodes"])
