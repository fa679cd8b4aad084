"""What differs from an earlier version of the input."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from netfix.base.errors import Fault
from netfix.base.exact import Amount
from netfix.model.results import Bottleneck

NOT_ENOUGH = "Taking edits back is not enough. Leave out --since to let other bounds move."


class Passage(NamedTuple):
    """An arc, a node, a constraint or a variable that only one of the two versions has."""

    name: str
    came: bool
    # The nodes, or the constraints, that it touches.
    touches: frozenset[str]
    # It joins two nodes, and so plays no part in a set that holds both.
    is_arc: bool = False


@dataclass(frozen=True)
class Comparison:
    # The earlier value of each bound that differs, by the bound's number.
    was: Mapping[int, Amount]
    passages: list[Passage] = field(default_factory=list)
    # Numbers that differ but are no bounds, such as gains and coefficients, in words.
    others: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    doubts: list[Fault] = field(default_factory=list)
    # The files that the earlier version was read from.
    files: list[str] = field(default_factory=list)
    # The edits that a lock or the bound's own limit keeps from being taken back in full.
    stopped: frozenset[int] = frozenset()

    def holder(self, bound: int, otherwise: str) -> str:
        """What holds a bound at its limit, given what its price and limit alone would say."""
        return otherwise if bound in self.stopped or otherwise.startswith("--") else "--since"

    def marked(self, fault: Bottleneck) -> Bottleneck:
        """The fault with the bounds that differ first, and with what came or went at its border."""
        nodes = set(map(str, fault.nodes))
        near = [
            each
            for each in self.passages
            if not nodes.isdisjoint(each.touches) and not (each.is_arc and each.touches <= nodes)
        ]
        came, went = ([each.name for each in near if each.came == kind] for kind in (True, False))
        # Crossed bounds are told in their own order.
        bounds = fault.bounds if fault.kind == "crossed" else sorted(fault.bounds, key=lambda term: term.was is None)
        return replace(fault, bounds=bounds, came=came, went=went)
