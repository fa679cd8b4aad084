"""How bounds are numbered.

An arc, a column or a model's quantity owns two bounds: twice its own number for the lower one, and 1 more for the
upper one. Certificates are written in this numbering, so it must not change. Each function takes one number or a
vector of them.
"""

from typing import TypeVar

from netfix.base.vectors import Vector

LOWER, UPPER = 0, 1
SIDES = (LOWER, UPPER)

Numbers = TypeVar("Numbers", int, Vector)


def lower_of(owner: Numbers) -> Numbers:
    return owner * 2


def upper_of(owner: Numbers) -> Numbers:
    return owner * 2 + 1


def bound_of(owner: Numbers, side: int) -> Numbers:
    return owner * 2 + side


def bounds_of(owner: int) -> tuple[int, int]:
    return lower_of(owner), upper_of(owner)


def owner_of(bound: Numbers) -> Numbers:
    """The arc, column or quantity that has this bound."""
    return bound // 2


def side_of(bound: Numbers) -> Numbers:
    """LOWER or UPPER."""
    return bound % 2


def is_upper(bound: int) -> bool:
    return bound % 2 == UPPER


def opposite_of(bound: int) -> int:
    """The same owner's other bound."""
    return bound ^ 1
