"""The validated model: a network as its file states it."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple, Protocol, TypeAlias

from netfix.base import vectors
from netfix.base.errors import Fault
from netfix.base.exact import Amount
from netfix.base.vectors import Vector
from netfix.model.input import Input
from netfix.model.results import Change
from netfix.model.table import FIXED, Cell, Column, Part, Price, Single, Table, Value, at

BOUND_KEYS = ("lower", "upper", "lower_penalty", "upper_penalty", "min_lower", "max_upper")
SUPPLY_KEYS = ("supply", "supply_min", "supply_max")
DEMAND_KEYS = ("demand", "demand_min", "demand_max")
STOCK_KEYS = ("stock_start", "stock_min", "stock_max", "stock_penalty", "stock_cost")
GAIN_KEYS = ("gain", "loss", "amplitude")
# In a tree, these keys of a node describe the arc from its parent.
WAY_KEYS = ("id", "cost", "two_way", *GAIN_KEYS, "lead")
ARC_KEYS = ("from", "to", "id", *BOUND_KEYS, *WAY_KEYS[1:], "priority")
NODE_KEYS = (*SUPPLY_KEYS, *DEMAND_KEYS, "penalty", "supply_cost", *BOUND_KEYS, *STOCK_KEYS, "priority")
# These cannot differ from period to period.
CONSTANT_KEYS = ("from", "to", "node", "parent", "id", "two_way", "lead", "priority", "stock_start")
DEFAULTS: Mapping[str, Price] = {"lower_penalty": 1, "upper_penalty": 1, "balance_penalty": FIXED}

Edits: TypeAlias = Mapping[Cell, Value]


class Written(NamedTuple):
    # The network, then its node tables.
    contents: list[bytes]
    # What a reader makes of the contents.
    network: "Network"
    warnings: list[str]
    # What the contents no longer hold. A copy may lose it, but the input itself may not.
    losses: tuple[Fault, ...] = ()


class OtherReading(NamedTuple):
    """Another plausible reading of the node table, and the doubt to raise if it gives the other verdict."""

    nodes: Table
    doubt: Fault


class Document(Protocol):
    """What a reader keeps in order to hand a file back with only numbers changed."""

    def patch(self, network: "Network", edits: Edits) -> Written: ...


@dataclass(eq=False, repr=False)
class Network(Input):
    """A network that has been read and validated. Its attributes are internal."""

    names: list[Hashable]
    tails: Vector
    heads: Vector
    arcs: Table
    # Row i describes names[i]; nodes that only arcs mention come after the last row.
    nodes: Table
    defaults: Mapping[str, Price] = field(default_factory=lambda: DEFAULTS)
    # The defaults that the file or the options set.
    chosen_defaults: frozenset[str] = frozenset()
    # Written as a tree: its root and leaves are free, and its inner bounds may be derived.
    is_tree: bool = False
    closed: bool = False
    # Their labels, in order; empty for a network without periods.
    periods: Sequence[str] = ()
    # The source and the sink whose supply and demand are the flow that --require asks for.
    terminals: tuple[int, ...] = ()
    # For a graph, further names by which options may call a node, each with the node's row.
    other_names: Sequence[tuple[str, int]] = ()
    # For a multigraph, each arc's edge key.
    edge_keys: list[Hashable] | None = None
    # Why a column could not be read as this key, for whoever comes to need it.
    unreadable: dict[str, Fault] = field(default_factory=dict)
    has_unused_columns: bool = False
    # Doubts that matter only under --min-cost.
    cost_doubts: list[Fault] = field(default_factory=list)
    other_readings: list[OtherReading] = field(default_factory=list)
    # If nothing forces a flow: the tables beside the input that look like its demands.
    demand_tables: list[str] = field(default_factory=list)
    document: Document | None = None

    def __repr__(self) -> str:
        return f"<Network {self.title!r}: {len(self.names)} nodes, {self.arcs.size} arcs>"

    @property
    def has_gains(self) -> bool:
        return any(value != (0 if key == "loss" else 1) for key in GAIN_KEYS for value in self.arcs.stated(key))

    @property
    def forces_flow(self) -> bool:
        """Whether some number rules out that nothing flows at all."""

        def amounts(*keys: str) -> list[Amount]:
            return [value for table in (self.arcs, self.nodes) for key in keys for value in table.stated(key)]

        return (
            any(amounts("supply", "demand", "stock_start"))
            or any(least > 0 for least in amounts("lower", "supply_min", "demand_min", "stock_min"))
            or any(most < 0 for most in amounts("upper", "supply_max", "demand_max", "stock_max"))
        )

    @property
    def two_way_arcs(self) -> list[int]:
        return self.arcs.rows_with("two_way", bool)

    def directions(self) -> tuple[Vector, Vector]:
        """The tails and heads of the arcs, and of the two-way ones turned round."""
        back = vectors.like(self.tails, self.two_way_arcs)
        return vectors.concat([self.tails, self.heads[back]]), vectors.concat([self.heads, self.tails[back]])

    def table(self, part: Part) -> Table:
        return self.arcs if part == "arcs" else self.nodes

    def edges(self, arcs: Vector | None = None) -> list[tuple[Hashable, ...]]:
        """The given arcs, or all, as (from, to), with the edge key as well for a multigraph."""
        arcs = vectors.counting(self.tails, self.arcs.size) if arcs is None else arcs
        arcs = vectors.convert(arcs, vectors.is_compiled(self.tails))
        parts = [map(self.names.__getitem__, ends[arcs].tolist()) for ends in (self.tails, self.heads)]
        if self.edge_keys is not None:
            parts.append(map(self.edge_keys.__getitem__, arcs.tolist()))
        return list(zip(*parts, strict=True))

    def with_text_names(self) -> "Network":
        """The same network as a file or a saved result would name it."""
        return replace(self, names=list(map(str, self.names)), edge_keys=None)

    def edits_for(self, changes: Iterable[Change]) -> dict[Cell, Value]:
        """The cells that a repair's changes replace. A derived bound stays derived: it follows the children."""
        rows = {name: row for row, name in enumerate(self.names[: self.nodes.size])}
        periods: dict[str | None, int] = {label: period for period, label in enumerate(self.periods)}
        edits: dict[Cell, Value] = {}
        for change in changes:
            if change.derived:
                continue
            period = None if change.bound in CONSTANT_KEYS else periods.get(change.period)
            if change.arc:
                cell = Cell("arcs", change.arc - 1, change.bound, period)
            else:
                cell = Cell("nodes", rows[change.node], change.bound, period)
            edits[cell] = change.new
            if self.is_tree and change.old < 0 == change.new:
                edits |= dict.fromkeys(self._spent_negative_amount(cell))
        return edits

    def _spent_negative_amount(self, cell: Cell) -> list[Cell]:
        """The cells to clear when a negative supply or demand reaches 0. Stated as 0, it would close a free end."""
        for exact, least, most in (SUPPLY_KEYS, DEMAND_KEYS):
            if cell.key == exact:
                return [cell]
            if cell.key == most and (self.nodes.amount(cell.row, least, cell.period) or 0) < 0:
                return [cell, cell._replace(key=least)]
        return []

    def edited(self, edits: Edits) -> "Network":
        """A copy in which some stated values are replaced."""
        tables = {"arcs": replace(self.arcs), "nodes": replace(self.nodes)}
        fresh: dict[tuple[Part, str], list[Value]] = {}
        spread: dict[Cell, list[Single]] = {}
        for cell, value in edits.items():
            if cell.period is not None:
                if (whole := cell._replace(period=None)) not in spread:
                    old = self.table(cell.part).get(cell.row, cell.key)
                    spread[whole] = [at(old, period) for period in range(len(self.periods))]
                spread[whole][cell.period] = at(value, 0)
        wholes = {cell: value for cell, value in edits.items() if cell.period is None}
        for cell, value in (wholes | {cell: tuple(values) for cell, values in spread.items()}).items():
            if (cell.part, cell.key) not in fresh:
                fresh[cell.part, cell.key] = self.table(cell.part).values(cell.key)
            fresh[cell.part, cell.key][cell.row] = value
        for (part, key), values in fresh.items():
            tables[part].columns = {**tables[part].columns, key: Column.of(values)}
        return replace(self, arcs=tables["arcs"], nodes=tables["nodes"])
