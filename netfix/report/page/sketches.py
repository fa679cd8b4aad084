"""What a picture shows of its input: the nodes, the arcs, and the facts to write on each."""

import re
from collections import Counter
from collections.abc import Hashable, Sequence
from functools import cached_property
from typing import Literal, Protocol, TypeAlias, cast

from netfix.base import vectors
from netfix.base.exact import Amount, Number, size_of
from netfix.base.text import shortened
from netfix.base.vectors import Vector
from netfix.model.embedding import Embedding, embed
from netfix.model.model import Model
from netfix.model.network import DEMAND_KEYS, GAIN_KEYS, STOCK_KEYS, SUPPLY_KEYS, Network
from netfix.model.results import Findings, Site
from netfix.model.table import Table, singles
from netfix.report.amounts import figure

# A node or an arc of the picture, by its position.
Part: TypeAlias = tuple[Literal["node", "arc"], int]

# A bound this many times all the forced flow only stands for "no bound".
_FAR_BEYOND = 1000
_MOST_FURTHER = 2
_ADDRESSES = re.compile(r" \([^()]*![A-Z]+\d+\).*")
_FORCING_KEYS = ("lower", *SUPPLY_KEYS[:2], *DEMAND_KEYS[:2], *STOCK_KEYS[:2])


class Sketch(Protocol):
    tails: Vector
    heads: Vector
    size: int

    def name(self, node: int) -> Hashable: ...

    def title(self, arc: int) -> str: ...

    def node_of(self, name: Hashable) -> int | None:
        """The node for one of the names in a set's `nodes`."""

    def part_of(self, site: Site) -> Part | None:
        """The node or arc that has this bound."""

    def facts(self, part: Part, changed: set[str]) -> list[str]:
        """Its bounds and its flow. `changed` has the bounds that are shown as changes."""


def sketch_of(source: Network | Model, result: Findings) -> Sketch | None:
    """The sketch of a network, or of the network in a model; None for a model that is none."""
    if isinstance(source, Network):
        return NetworkSketch(source, result)
    embedding = embed(source)
    # Without a node there is nothing to draw but loose variables.
    return ModelSketch(source, embedding, result) if embedding and len(embedding.bounded) < source.constraints else None


def _range(values: Sequence[Number]) -> str:
    """The least and the greatest over the periods."""
    return " to ".join(map(figure, dict.fromkeys((min(values), max(values)))))


class NetworkSketch:
    def __init__(self, network: Network, result: Findings) -> None:
        self.network, self.flows = network, list(result.arc_flows or ())
        self.tails, self.heads, self.size = network.tails, network.heads, len(network.names)
        self.rows = {name: row for row, name in enumerate(network.names)}
        self.periods = len(network.periods) or 1

    def name(self, node: int) -> Hashable:
        return self.network.names[node]

    def title(self, arc: int) -> str:
        return self.network.arcs.label(arc, "id") or ""

    def node_of(self, name: Hashable) -> int | None:
        return self.rows[name]

    def part_of(self, site: Site) -> Part | None:
        return ("arc", site.arc - 1) if site.arc else ("node", self.rows[site.node])

    def facts(self, part: Part, changed: set[str]) -> list[str]:
        kind, row = part
        network = self.network
        # Over periods a changed bound still has its stated value in the others.
        hidden = set() if network.periods else changed
        if kind == "node":
            keys = (*SUPPLY_KEYS, "lower", "upper", *DEMAND_KEYS, *STOCK_KEYS[:3])
            return self._stated(network.nodes, row, [key for key in keys if key not in hidden])
        lines = self._stated(
            network.arcs, row, [key for key in ("lower", "upper", *GAIN_KEYS, "lead") if key not in hidden]
        )
        if network.arcs.get(row, "two_way"):
            lines.append("both ways")
        if self.flows:
            lines.append(f"flow {_range(self.flows[row * self.periods : (row + 1) * self.periods])}")
        return lines

    def _stated(self, table: Table, row: int, keys: list[str]) -> list[str]:
        lines = []
        for key in keys:
            values = [value for value in self._finite(table, row, key) if size_of(value) <= self._far_beyond]
            says_nothing = (key == "lower" and not any(values)) or (key in GAIN_KEYS and set(values) == {1})
            if values and not says_nothing:
                lines.append(f"{key} {_range(values)}")
        return lines

    @staticmethod
    def _finite(table: Table, row: int, key: str) -> list[Number]:
        values = cast(tuple[Amount | None, ...], singles(table.get(row, key)))
        return [value for value in values if value is not None and not isinstance(value, float)]

    @cached_property
    def _far_beyond(self) -> Number:
        forced: Number = 0
        for table in (self.network.arcs, self.network.nodes):
            for column in (table.columns[key] for key in _FORCING_KEYS if key in table.columns):
                for code, count in Counter(column.codes.tolist()).items():
                    values = singles(column.values[code])
                    each = sum(size_of(value) for value in values if isinstance(value, Number))
                    forced += each * count * (self.periods // len(values))
        return _FAR_BEYOND * max(forced, _FAR_BEYOND)


class ModelSketch:
    """Constraints with several terms are the nodes, and variables the arcs. Other constraints are facts on those."""

    def __init__(self, model: Model, embedding: Embedding, result: Findings) -> None:
        self.model, self.values, self.bounded = model, result.values, embedding.bounded
        first = model.variables
        self.quantities = [quantity for quantity in range(first, len(model.names)) if quantity not in self.bounded]
        self.nodes = {quantity - first: node for node, quantity in enumerate(self.quantities)}
        self.further: dict[int, list[int]] = {}
        for quantity, other in self.bounded.items():
            self.further.setdefault(other, []).append(quantity)
        tails, heads = embedding.tails.tolist(), embedding.heads.tolist()

        def past_joints(node: int) -> int:
            while node + first in self.bounded:
                node = heads[node + first]
            return node

        # The outside is drawn apart for what enters and for what leaves, and only if it is needed.
        ends = [[-1 if tail == embedding.outside else tail for tail in tails[:first]], map(past_joints, heads[:first])]
        self.tails, self.heads = (
            vectors.like(embedding.tails, [self.nodes.setdefault(end, len(self.nodes)) for end in side])
            for side in ends
        )
        self.size = len(self.nodes)
        self.variables = {name: quantity for quantity, name in enumerate(model.names[:first])}
        self.constraints = {name: quantity for quantity, name in enumerate(model.names[first:], first)}

    def _label(self, quantity: int) -> str:
        label = self.model.label(quantity) or self.model.names[quantity]
        # A box has room for a cell's label, but not for its addresses too.
        return _ADDRESSES.sub("", label) if self.model.read else label

    def name(self, node: int) -> Hashable:
        return self._label(self.quantities[node]) if node < len(self.quantities) else "(outside)"

    def title(self, arc: int) -> str:
        return self._label(arc)

    def node_of(self, name: Hashable) -> int | None:
        # Crossed bounds may be those of a variable, which is an arc.
        quantity = self.constraints.get(str(name))
        return None if quantity is None else self.nodes.get(quantity - self.model.variables)

    def part_of(self, site: Site) -> Part | None:
        quantity = self.constraints.get(site.constraint) if site.constraint else self.variables.get(site.variable or "")
        if quantity is None:
            return None
        quantity = self.bounded.get(quantity, quantity)
        first = self.model.variables
        return ("arc", quantity) if quantity < first else ("node", self.nodes[quantity - first])

    def facts(self, part: Part, changed: set[str]) -> list[str]:
        kind, at = part
        if kind == "node" and at >= len(self.quantities):
            return []
        quantity = at if kind == "arc" else self.quantities[at]
        further = self.further.get(quantity, [])
        lines = [f"{key} {figure(value)}" for key, value in self._bounds(quantity) if further or key not in changed]
        for other in further[:_MOST_FURTHER]:
            lines += (f"{shortened(self._label(other))}: {key} {figure(value)}" for key, value in self._bounds(other))
        if kind == "node":
            return lines
        value = self.values.get(self.model.names[at]) if self.values else None
        return [shortened(self._label(at)) + ("" if value is None else f" = {figure(value)}"), *lines]

    def _bounds(self, quantity: int) -> list[tuple[str, Number]]:
        """Those that say something."""
        lower, upper = self.model.columns.lower[quantity], self.model.columns.upper[quantity]
        stated = [("value", lower)] if quantity in self.model.equalities else [("lower", lower), ("upper", upper)]
        return [(key, value) for key, value in stated if not isinstance(value, float) and (value or key != "lower")]
