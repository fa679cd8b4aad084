"""The search for a violated set of which no proper subset is violated."""

from collections.abc import Callable


class Shrinking:
    """Drops nodes in chunks that halve. A node that cannot go now can never go, so each is settled once."""

    def __init__(self, fault: int, candidates: list[int], owner: Callable[[int], int]) -> None:
        self.fault, self.candidates, self.owner = fault, candidates, owner
        self.undecided = sorted(set(map(owner, candidates)))
        self.chunk = len(self.undecided) // 2

    def trial(self) -> list[int]:
        dropped = set(self.undecided[: self.chunk])
        return [node for node in self.candidates if self.owner(node) not in dropped]

    def learn(self, violated: list[int] | None) -> None:
        """From a violated set within the trial, or from there being none."""
        if violated:
            kept = set(map(self.owner, violated))
            self.undecided = [node for node in self.undecided if node in kept] if len(kept) > 1 else []
            self.candidates = [node for node in self.candidates if self.owner(node) in kept]
            self.chunk = max(1, min(self.chunk, len(self.undecided) // 2))
        elif self.chunk > 1:
            self.chunk //= 2
        else:
            self.undecided.pop(0)
