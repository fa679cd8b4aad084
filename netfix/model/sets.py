"""Many sets of evidence at once, in the circulation's numbering."""

from collections.abc import Sequence
from dataclasses import dataclass

from netfix.base import vectors
from netfix.base.vectors import Vector
from netfix.base.vectors.groups import Groups
from netfix.model.listing import Listing
from netfix.model.results import Cut, Kind

KINDS: tuple[Kind, ...] = ("shortage", "surplus", "crossed")
SHORTAGE, SURPLUS, CROSSED = range(3)


def kinds_of(codes: Vector) -> list[Kind]:
    return list(map(KINDS.__getitem__, codes.tolist()))


class Cuts(Listing[Cut]):
    def __init__(self, kinds: Vector, members: Groups) -> None:
        super().__init__(kinds, {})
        self.kinds, self.members = kinds, members

    def rows(self, positions: Vector) -> list[Cut]:
        return list(map(Cut, kinds_of(self.kinds[positions]), self.members.take(positions).lists()))


@dataclass(eq=False)
class Violations:
    """In each, lower bounds ask for more than upper bounds let through: its gap is the one sum minus the other."""

    kinds: Vector
    # The nodes of each set, or if it is crossed its arc.
    members: Groups
    # The arcs on each border whose lower bounds count, and those whose upper bounds count.
    forcing: Groups
    limiting: Groups
    gaps: Vector

    def __len__(self) -> int:
        return len(self.kinds)

    @classmethod
    def joined(cls, parts: Sequence["Violations"]) -> "Violations":
        return cls(
            vectors.concat([part.kinds for part in parts]),
            Groups.joined([part.members for part in parts]),
            Groups.joined([part.forcing for part in parts]),
            Groups.joined([part.limiting for part in parts]),
            vectors.concat([part.gaps for part in parts]),
        )

    def __add__(self, other: "Violations") -> "Violations":
        return self.joined([self, other])

    def take(self, positions: Vector) -> "Violations":
        groups = self.members.take(positions), self.forcing.take(positions), self.limiting.take(positions)
        return Violations(self.kinds[positions], *groups, self.gaps[positions])

    def only(self, kept: Vector) -> "Violations":
        return self if kept.all() else self.take(vectors.nonzero(kept))

    def cuts(self) -> Cuts:
        return Cuts(self.kinds, self.members)
