"""The names at the ends of the drafted arcs, which tell sources from sinks."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from netfix.formats.map.draft import words
from netfix.formats.map.draft.amounts import Role
from netfix.formats.map.draft.blocks import Line
from netfix.formats.map.draft.proposals import Proposal


@dataclass(eq=False)
class Ends:
    """The names at the ends of the drafted arcs, with their prefixes."""

    arcs: Sequence[Proposal]

    @cached_property
    def tails(self) -> set[str]:
        return set[str]().union(*(arcs.prefixed(key) for arcs in self.arcs for key in ("from", "parent")))

    @cached_property
    def heads(self) -> set[str]:
        return set[str]().union(*(arcs.prefixed(key) for arcs in self.arcs for key in ("to", "node")))

    @cached_property
    def bare(self) -> set[str]:
        """All names as the files have them."""
        return set[str]().union(*(arcs.names(key) for arcs in self.arcs for key in ("from", "to", "node")))

    def role(self, names: Mapping[int, str], line: Line, prefix: str, has_periods: bool) -> Role:
        """Of the nodes that have a number other than 0 in this line."""
        signs: tuple[set[str], set[str]] = set(), set()
        for at, amount in line.amounts.items():
            if amount and at in names and names[at] in self.bare:
                signs[amount < 0].add(prefix + names[at])
        (above, below), signed = signs, None
        if below:
            as_supply, as_demand = (
                first <= self.tails and second <= self.heads for first, second in (signs, signs[::-1])
            )
            signed = "" if as_supply == as_demand else "supply" if as_supply else "demand"
        own = above | below or {prefix + name for name in names.values()}
        return Role(own.isdisjoint(self.heads), own.isdisjoint(self.tails), signed, has_periods)

    def prefix_for(self, names: set[str], labels: Sequence[str]) -> tuple[str, bool]:
        """The prefix of the side that these names belong to, and whether that is sure."""
        said = set(" ".join(map(words.kind_of, labels)).split())
        sides = {
            {"supply": "from", "capacity": "from", "demand": "to"}.get(words.meaning(each) or "") for each in labels
        }
        merits: dict[str, tuple[bool, ...]] = {}
        for arcs, key in ((arcs, key) for arcs in self.arcs for key in ("from", "to")):
            prefix, own, line = arcs.prefix.get(key, ""), arcs.names(key), arcs.line(key)
            is_named = bool(line and line.header and line.header == labels[0]) or bool(said & set(prefix.split()))
            merit = not own.isdisjoint(names), is_named, key in sides, own == names
            merits[prefix] = max(merit, merits.get(prefix, merit))
        best = max(merits, key=merits.__getitem__)
        return best, list(merits.values()).count(merits[best]) == 1
