"""What a proof claims, and how it fails."""

from collections import Counter
from collections.abc import Hashable, Sequence
from typing import NamedTuple


class DisprovedError(Exception):
    """Its arguments are the condition that fails, and how."""


class Claims(NamedTuple):
    """What a proof shows, and what it leaves open, in words."""

    proved: list[str]
    not_proved: list[str]


def require(holds: object, condition: str, reason: str) -> None:
    if not holds:
        raise DisprovedError(condition, reason)


def are_same(claims: Sequence[Hashable], truths: Sequence[Hashable]) -> bool:
    """Whether the two hold the same items, in any order."""
    return claims == truths or Counter(claims) == Counter(truths)
