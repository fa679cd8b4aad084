"""Checks the bounds that a repair passes by what the tolerance lets pass."""

from collections.abc import Callable

from netfix.base.exact import format_roughly
from netfix.model.results import Findings
from netfix.proof.claims import Claims, require


def prove_easing(result: Findings, bounds: int, is_stuck: Callable[[int], bool], claims: Claims) -> None:
    """`bounds` is how many there are, and `is_stuck` tells whether one is a number that may not move."""
    eased = result.certificate.eased
    are_stuck = all(0 <= bound < bounds and is_stuck(bound) for bound in eased)
    require(are_stuck, "tolerance", "it eases what is no fixed bound")
    total = sum(eased.values())
    require(min(eased.values()) > 0 and total <= result.tolerance, "tolerance", "the eased bounds are not within it")
    claims.proved.append(f"for what follows, fixed bounds are eased by {format_roughly(total)}, within the tolerance")
