"""Looks up labels and numbers in a network, to tell what an unread cell speaks of and whether it is a copy."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import combinations

from netfix.base.exact import parse_number
from netfix.formats.tables.decimals import by_its_own_mark
from netfix.formats.tables.keys import is_number
from netfix.formats.tables.vocabulary import names_a_unit_cost, signs
from netfix.model.network import ARC_KEYS, DEMAND_KEYS, GAIN_KEYS, NODE_KEYS, STOCK_KEYS, SUPPLY_KEYS, Network
from netfix.model.table import Single, singles

# Added to the name of a destination that is also the name of a source.
DESTINATION = " (destination)"
# What people write between the two ends of an arc.
_JOINT = re.compile(r"-+>|=>|[-\u2013\u2014→>_/,]| to ")
# The keys that a heading may stand for, by what its words suggest.
_KEYS = {
    "lower": ("lower", "min_lower", "supply", "supply_min", "demand", "demand_min", "stock_min"),
    "capacity": ("upper", "max_upper", "supply", "supply_max", "demand_max", "stock_max"),
    "supply": (*SUPPLY_KEYS, "upper", "lower"),
    "demand": (*DEMAND_KEYS, "lower"),
    "stock": (*STOCK_KEYS, *SUPPLY_KEYS),
    "loss": GAIN_KEYS,
    "gain": GAIN_KEYS,
    "lead": ("lead",),
    "penalty": tuple(key for key in (*ARC_KEYS, *NODE_KEYS) if key.endswith("penalty")),
}


@dataclass(eq=False)
class Known:
    """The network's names, and the numbers that were read for each node and for each pair of nodes."""

    network: Network

    @cached_property
    def keys(self) -> list[str]:
        return [str(name).removesuffix(DESTINATION).casefold() for name in self.network.names]

    @cached_property
    def nodes(self) -> set[str]:
        return set(self.keys)

    @cached_property
    def numbers(self) -> dict[frozenset[str], set[tuple[str, Single]]]:
        """For each node and each pair of nodes, its keys and their values."""
        network, found = self.network, defaultdict[frozenset[str], set[tuple[str, Single]]](set)
        ends = (map(self.keys.__getitem__, nodes.tolist()) for nodes in (network.tails, network.heads))
        for table, owners in ((network.nodes, zip(self.keys)), (network.arcs, zip(*ends, strict=True))):
            for owner, *values in zip(owners, *map(table.values, table.columns), strict=False):
                found[frozenset(owner)].update(
                    (key, item) for key, value in zip(table.columns, values, strict=True) for item in singles(value)
                )
        return found

    @cached_property
    def arcs(self) -> dict[str, list[str]]:
        """The ends of the arcs, by id. An id that is a number might be any number."""
        network = self.network
        arcs = zip(network.arcs.labels("id").tolist(), network.tails.tolist(), network.heads.tolist(), strict=True)
        return {
            label.casefold(): [str(network.names[end]) for end in ends]
            for label, *ends in arcs
            if label and not is_number(label)
        }

    def is_node(self, text: str) -> bool:
        return text.casefold() in self.nodes

    def nodes_in(self, label: str) -> list[str]:
        """The node that a label names, or the ends of its arc: by id, or as in `mill -> shop`."""
        if self.is_node(label):
            return [label]
        if is_number(label):
            return []
        for joint in _JOINT.finditer(label[:200]):
            if all(map(self.is_node, ends := [label[: joint.start()].strip(), label[joint.end() :].strip()])):
                return ends
        return self.arcs.get(label.casefold(), [])

    def is_copy(self, text: str, labels: Sequence[str], heading: str) -> bool:
        """Whether the number was read for one of these nodes or an arc between them, as what the heading says."""
        try:
            number = parse_number(by_its_own_mark(text, "."))
        except ValueError:
            return False
        keys = [label.casefold() for label in labels[-4:]]
        owners = map(frozenset, (*zip(keys), *combinations(keys, 2)))
        meant = _keys_meant("" if self.is_node(heading) else heading)
        return any((key, number) in self.numbers.get(owner, ()) for owner in owners for key in meant)


@lru_cache(maxsize=4096)
def _keys_meant(heading: str) -> set[str]:
    """The keys that a heading may stand for. One that says nothing may stand for any."""
    if names_a_unit_cost(heading):
        return {"cost", "supply_cost"}
    return {*ARC_KEYS, *NODE_KEYS}.intersection(*(_KEYS[sign] for sign in signs(heading) if sign in _KEYS))
