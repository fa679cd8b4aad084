"""Models and losses: tight sets, nested reasons, and the lower bound on the penalty."""

import netfix
from tests.proof.forgeries import losses
from tests.proof.forgeries.model_objectives import (
    COSTLIER,
    DEARER,
    LARGEST,
    LEVELS,
    OUTSIDE,
    POTENTIALS,
    SETS,
    UNFORCED,
    UNSPLIT,
)
from tests.proof.forgeries.models import (
    BEST,
    FLOWS,
    LARGE_OVEN,
    LEAST,
    OVEN,
    SHORT,
    TWO_FAULTS,
    UNACCOUNTED,
    UNFOUNDED,
    VALID,
    WEIGHTS,
    lp,
    weighted,
)
from tests.proof.forging import GONE, Honest

FAIRLY = [*VALID, "no repair has fairer shares"]
# The third constraint is just met, and takes no part.
WITH_TIGHT = lp(
    "order: x + y >= 10", "oven: 2 x + 4 y <= 12", "tight: z >= 1", bounds=["z <= 1"], objective="x + y + z"
)
JUST_MET = weighted({2: 1})
TIGHT_TERMS = [
    {"constraint": "tight", "bound": "lower", "value": 1, "adds_to": "needs", "weight": 1},
    {"variable": "z", "bound": "upper", "value": 1, "adds_to": "allows", "weight": 1},
]
NO_GAP = {
    "kind": "shortage",
    "nodes": ["tight"],
    "weights": [1],
    "needs": 1,
    "allows": 1,
    "gap": 0,
    "bounds": TIGHT_TERMS,
}
DRAGGED_IN = {
    f"{SETS}.0": weighted({0: 1, 1: "-0.5", 2: 1}),
    "reasons.0": lambda told: (
        told | {key: told[key] + NO_GAP[key] for key in ("nodes", "weights", "needs", "allows", "bounds")}
    ),
}
HELD_TIGHT = ["tight", "z"]

TIGHT = Honest(WITH_TIGHT, LEAST, lock=HELD_TIGHT)
TIGHT_FAIR = Honest(WITH_TIGHT, FAIRLY, lock=HELD_TIGHT, objective="fair")
TIGHT_MINIMAL = Honest(WITH_TIGHT, [SHORT], run=netfix.check, minimal=True)
SHRUNK = Honest(
    TWO_FAULTS,
    [SHORT],
    run=netfix.check,
    minimal=True,
    edits=dict.fromkeys(("bottlenecks.1", "certificate.sets.1", "certificate.minimal_sets.1"), GONE),
)
DOUBLED = Honest(lp("order: 2 x + 2 y >= 20", "oven: x + 2 y <= 6"), [SHORT], run=netfix.check)
TIED = Honest(
    lp("need: x + y >= 10", bounds=["x <= 4", "y <= 4"]),
    [*VALID, BEST[0], "no equally good", BEST[1]],
    lock="need",
    min_cost=True,
)
NO_SAVING = Honest(OVEN, LEAST, max_change=4, lock="oven")
FREE = Honest(OVEN, [*VALID, "largest penalty", "with that largest"], objective="minimax", price={"order": 0})
EXACT_MIX = Honest(lp("mix: x = 1", "least: 2 x >= 4", objective="x"), LEAST, lock="least")
OWING = Honest(lp("debt: -2 x <= -1", bounds=["x <= 0"], objective="x"), LEAST)
FEASIBLE_FAIR = Honest(LARGE_OVEN, ["a solution meets"], objective="fair")
FEASIBLE_MINIMAX = Honest(LARGE_OVEN, ["a solution meets"], objective="minimax")
FEASIBLE_RANKED = Honest(losses.LEAKY_RANKS.replace("20", "40"), ["a flow meets"], by_priority=True)
TWO_LEVELS = [{"share": "0.6", "set": weighted({row: 1})} for row in (0, 1)]
EQUAL_SHARES = Honest(
    lp("a: 2 x >= 8", "b: 2 y >= 8", bounds=["x <= 1", "y <= 1"]), FAIRLY, objective="fair", edits={LEVELS: TWO_LEVELS}
)
GIVEN_UP = Honest(lp("a: 2 x >= 8", bounds=["x <= 0"], objective="x"), FAIRLY, objective="fair", max_change="100%")

TIGHT_SETS = [
    TIGHT_MINIMAL.forged(
        "a bottleneck without a gap",
        UNFOUNDED,
        {"bottlenecks": [NO_GAP], "certificate.sets": [JUST_MET], "certificate.minimal_sets": [JUST_MET]},
    ),
    TIGHT.forged("an innocent constraint in a reason", UNSPLIT, DRAGGED_IN),
    TIGHT.forged(
        "minimax by a set that bears nothing",
        LARGEST,
        {"objective": "minimax", LEVELS: [{"share": 4, "set": JUST_MET}]},
    ),
    TIGHT_FAIR.forged("a level of 0", UNFORCED, {LEVELS: lambda levels: [*levels, {"share": 0, "set": JUST_MET}]}),
    GIVEN_UP.forged("a share past every limit", UNFORCED, {f"{LEVELS}.0.share": 2}),
    DOUBLED.forged(
        "a weight below -1", UNACCOUNTED, {FLOWS: [11, 0, 22, 6], WEIGHTS: ["0.625", "-1.25"], "shortfall": 5}
    ),
    TIED.forged(
        "the costlier of two best repairs",
        COSTLIER,
        {"values": {"x": 4, "y": 6}, "changes.0.variable": "y", "cost": 22},
    ),
]

# Each constraint is a reason. The first and the second share a variable but no sum, and the third has one term.
SUMMED = lp("a: x + 2 y >= 8", "b: x + 2 z >= 6", "c: 2 w >= 4", bounds=["x <= 0", "y <= 1", "z <= 1", "w <= 1"])
MIXED = lp("a: 2 y >= 8", bounds=["5 <= x <= 4", "y <= 1"])
APART = Honest(SUMMED, LEAST, lock="x")
INSIDE = Honest(SUMMED, LEAST, lock="x", edits={"reasons.2.within": 1})
ALIKE = Honest(
    lp("a: x + y >= 10", "b: x + y >= 8", "c: 2 x + 4 y <= 12"), LEAST, price={"c": 5}, edits={"reasons.1.within": 1}
)
CROSSING_LAST = Honest(MIXED, LEAST, price={"x:upper": 2})
CROSSING_FIRST = Honest(MIXED.replace("5 <=", "9 <="), LEAST, price={"x:upper": 2})

NESTING = [
    APART.forged("a reason within one that lacks its sum", OUTSIDE, {"reasons.1.within": 1}),
    CROSSING_LAST.forged("a crossing within a reason", OUTSIDE, {"reasons.1.within": 1}),
    CROSSING_FIRST.forged("a reason within a crossing", OUTSIDE, {"reasons.1.within": 1}),
    losses.TWO_LEAKS.forged("nested reasons in a network", OUTSIDE, {"reasons.1.within": 1}),
    CROSSING_LAST.forged(
        "one bound below its price", "reasons: at_limits", {"reasons.1.price": "0.5", "at_limits": "-0.5"}
    ),
]

RELAXED, UNBOUNDED = "certificate.relaxed_potentials", "optimality: penalty_at_least does not follow"


def bounded(text, least, potentials, **options):
    """A true repair that also claims the lower bound which these potentials give."""
    proves = [*VALID, BEST[0], f"no repair costs less than {least},", BEST[1]]
    return Honest(text, proves, edits={"penalty_at_least": least, RELAXED: potentials}, **options)


UNEVEN = {"x:lower": 2, "x:upper": 3, "a": 7}
RISING = lp("a: x >= 20", bounds=["4 <= x <= 10"], objective="x")
FALLING = lp("a: x <= 2", bounds=["10 <= x <= 14"], objective="x")
RISES = bounded(RISING, 30, [3], price=UNEVEN)
RISES_TO_A_LIMIT = bounded(RISING, 46, [7], price=UNEVEN, max_change=6)
FALLS = bounded(FALLING.replace("10 <=", "-1 <=").replace("<= 2", "<= -4"), 6, [-2], price=UNEVEN)
FALLS_TO_A_LOCK = bounded(FALLS.text, 6, [-2], price=UNEVEN | {"a": "fixed"})
FALLS_TO_A_LIMIT = bounded(FALLING, 31, [-7], price=UNEVEN, max_change=5)
CROSSES = bounded(lp("a: x + 2 y >= 1", bounds=["9 <= x <= 5"]), 8, [0], price=UNEVEN)
CROSSES_UPWARD = bounded(lp("a: x + 2 y >= 1", bounds=["9 <= x <= 5"]), 8, [0], price={"x:lower": 3, "x:upper": 2})

LOWER_BOUNDS = [
    RISES.forged("a bound from a rise that has no end", UNBOUNDED, {RELAXED: ["-0.5"], "penalty_at_least": -8}),
    FALLS.forged("a bound from a fall that has no end", UNBOUNDED, {RELAXED: ["0.5"], "penalty_at_least": -9}),
    RISES.forged("a bound from a rise that pays", UNBOUNDED, {RELAXED: [4], "penalty_at_least": 40}),
    FALLS.forged("a bound from a fall that pays", UNBOUNDED, {RELAXED: [-3], "penalty_at_least": 9}),
    RISES.forged("a tension below the price of a raised bound", DEARER, {POTENTIALS: ["2.5"]}),
    FALLS_TO_A_LOCK.forged(
        "a bound from a locked fall that has no end", UNBOUNDED, {RELAXED: ["0.5"], "penalty_at_least": -9}
    ),
]

FORGERIES = [*TIGHT_SETS, *NESTING, *LOWER_BOUNDS]
