"""Models: valid repairs that are not the best, and false reasons and savings."""

from tests.proof.forgeries.models import (
    BAKERY,
    CROSSED,
    HELD,
    LARGE_OVEN,
    LEAST,
    OVEN,
    SINCE,
    SUMS,
    TWO,
    TWO_FAULTS,
    VALID,
    lp,
    moved_to,
    weighted,
)
from tests.proof.forgeries.networks import FAULT, twice
from tests.proof.forging import GONE, Honest

CHEAPEST = Honest(LARGE_OVEN, ["a solution meets", "no equally good solution has a better"], min_cost=True)
MINIMAX = Honest(OVEN, [*VALID, "smaller largest penalty", "with that largest penalty"], objective="minimax")
FAIR = Honest(OVEN, [*VALID, "no repair has fairer shares"], objective="fair")
TWO_FAIR = Honest(TWO_FAULTS, [*VALID, "no repair has fairer shares"], objective="fair")
LIMITED = Honest(OVEN, LEAST, max_change=3)
BEYOND = Honest(lp("a: 2 x >= 14", bounds=["5 <= x <= 3"], objective="x"), LEAST, lock="a")

POTENTIALS, LEVELS, SETS = (f"certificate.{key}" for key in ("potentials", "weighted_levels", "reason_sets"))
DEARER, LARGEST = "optimality: not the cheapest", "optimality: largest penalty is least"
UNFORCED, COSTLIER = "optimality: not forced", "cost optimality: not the cheapest"
OVERDONE = moved_to(5, 5) | {"optimum": 5, "values.x": 5, SUMS: [5, 10]}
CONFLICT = weighted({0: 1, 1: "-0.5"})

BEST = [
    HELD.forged("the dearer repair", DEARER, BAKERY.options_taken),
    HELD.forged(
        "the dearer repair, with the cheaper one's potentials", DEARER, BAKERY.options_taken | {POTENTIALS: [1, "-0.5"]}
    ),
    BAKERY.forged("more than is needed", DEARER, OVERDONE),
    BAKERY.forged("more than is needed, with no tension", DEARER, OVERDONE | {POTENTIALS: [0, 0]}),
    BAKERY.forged("called the fewest", "status: fewest", {"objective": "fewest"}),
    BAKERY.forged("a cost without its proof", "cost: not the cost", {"cost": 6}),
    *CHEAPEST.misstated("cost: not the cost", "cost"),
    CHEAPEST.forged("a worse solution", COSTLIER, {"values.x": 11, SUMS: [11, 22], "cost": 11}),
    CHEAPEST.forged(
        "a worse solution, with no tension",
        COSTLIER,
        {"certificate.cost_potentials": [0, 0], "values.x": 11, SUMS: [11, 22], "cost": 11},
    ),
    MINIMAX.forged("minimax without its set", LARGEST, {LEVELS: []}),
    *MINIMAX.misstated(LARGEST, f"{LEVELS}.0.share"),
    MINIMAX.forged("minimax with an endless set", LARGEST, {f"{LEVELS}.0.set": weighted({0: 1})}),
    BAKERY.forged(
        "the least total called minimax", LARGEST, {"objective": "minimax", LEVELS: [{"share": 4, "set": CONFLICT}]}
    ),
    MINIMAX.forged("minimax with false potentials", DEARER, {POTENTIALS: [0, 0]}),
    FAIR.forged("a level too high", UNFORCED, {f"{LEVELS}.0.share": "0.3"}),
    FAIR.forged("a level too low", UNFORCED, {f"{LEVELS}.0.share": "0.2"}),
    FAIR.forged("a level with an endless set", UNFORCED, {f"{LEVELS}.0.set": weighted({0: 1})}),
    FAIR.forged("a level that moves nothing", UNFORCED, {LEVELS: twice}),
    TWO_FAIR.forged("levels that rise", UNFORCED, {LEVELS: lambda levels: levels[::-1]}),
    TWO_FAIR.forged("a level left out", "optimality: does not keep to", {f"{LEVELS}.1": GONE}),
    BAKERY.forged(
        "the least total called fair",
        "optimality: does not keep to",
        {"objective": "fair", LEVELS: [{"share": "0.25", "set": CONFLICT}]},
    ),
]

NONE, UNFOUNDED, UNSPLIT = "reasons: has none", "reasons: does not follow from its", "reasons: their prices"
OUTSIDE, UNNAMED, SAVINGS = "reasons: not within", "reasons: not in the reason", "savings: do not follow"
SAVING = {"constraint": "order", "bound": "lower", "value": 10, "held_by": "fixed", "saves": 2}
CROSSING = {
    "reasons": lambda told: [*told, *CROSSED.json()["reasons"]],
    SETS: lambda sets: [*sets, {"kind": "crossed", "members": [0]}],
}
REASONS = [
    BEYOND.forged("a crossing that explains nothing", "reasons: do not add up", CROSSING | {"at_limits": 4}),
    MINIMAX.forged("minimax with a reason", NONE, {"reasons": [FAULT | {"price": 1}]}),
    MINIMAX.forged("minimax at limits", NONE, {"at_limits": 1}),
    MINIMAX.forged("minimax with a change's reason", NONE, {"changes.0.reason": 1}),
    BAKERY.forged("reasons in an early revision", NONE, {"certificate.revision": 2}),
    BAKERY.forged("more reasons than sets", "reasons: do not match", {"reasons": twice}),
    BAKERY.forged("a reason with another gap", UNFOUNDED, {"reasons.0.gap": 5}),
    BAKERY.forged(
        "a reason for nothing", UNFOUNDED, {"reasons": lambda told: [*told, told[0] | {"price": 0}], SETS: twice}
    ),
    TWO.forged("a reason within itself", OUTSIDE, {"reasons.0.within": 1}),
    TWO.forged("a reason within reason 0", OUTSIDE, {"reasons.1.within": 0}),
    BAKERY.forged("a dearer reason", UNSPLIT, {"reasons.0.price": 2}),
    BAKERY.forged("a cheaper reason", UNSPLIT, {"reasons.0.price": "0.5"}),
    TWO.forged("a reason left out", UNSPLIT, {"reasons.1": GONE, f"{SETS}.1": GONE}),
    *LIMITED.misstated("reasons: at_limits", "at_limits"),
    CROSSED.forged("less than nothing at limits", "reasons: at_limits", {"reasons.0.price": "0.5", "at_limits": -1}),
    TWO.forged("a change for the other reason", UNNAMED, {"changes.0.reason": 2}),
    TWO.forged("a paid change for no reason", UNNAMED, {"changes.0.reason": None}),
    TWO.forged("a change for reason 0", UNNAMED, {"changes.1.reason": 0}),
    TWO.forged("a change for no such reason", UNNAMED, {"changes.0.reason": 3}),
    HELD.forged("a saving left out", SAVINGS, {"savings": []}),
    *HELD.misstated(SAVINGS, "savings.0.saves", "savings.0.value"),
    HELD.forged("a saving of another holder", SAVINGS, {"savings.0.held_by": "min_lower"}),
    BAKERY.forged("an invented saving", SAVINGS, {"savings": [SAVING]}),
    SINCE.forged("a saving under --since", SAVINGS, {"savings": [SAVING]}),
    MINIMAX.forged("minimax with a saving", SAVINGS, {"savings": [SAVING]}),
    BAKERY.forged("more sets than reasons", "reasons: do not match", {SETS: twice}),
    BAKERY.forged("one reason twice", UNSPLIT, {"reasons": twice, SETS: twice}),
    BAKERY.forged("a reason without bounds", "reasons: reason 1 does not follow", {"reasons.0.bounds": GONE}),
]

FORGERIES = [*BEST, *REASONS]
