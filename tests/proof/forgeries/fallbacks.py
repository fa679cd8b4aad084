"""Repairs that pass fixed bounds within the tolerance, and a plain network's repair that the time limit cut short."""

from tests.proof.forgeries import losses, models, networks
from tests.proof.forging import Honest

EASED, STUCK, WITHIN = "certificate.eased", "tolerance: no fixed bound", "tolerance: not within it"
BY_ONE = "fixed bounds are eased by 1"

# The first pipe must give 2. The last arc is 1 short at its upper bound, which has the number 5.
RING = """
arcs:
  - {from: a, to: b, upper: 4}
  - {from: b, to: a, lower: 6, lower_penalty: 2}
  - {from: c, to: d, upper: 3, upper_penalty: fixed}
  - {from: d, to: c, lower: 4, lower_penalty: fixed}
"""
NETWORK = Honest(RING, [networks.SHORT, BY_ONE, *networks.LEAST[1:]], tolerance=1)
MODEL = Honest(
    models.lp("order: x >= 10", "oven: 2 x <= 12", "fix1: y >= 4", "fix2: y <= 3"),
    [models.SHORT, BY_ONE, *models.LEAST[1:]],
    tolerance=1,
    lock="fix*",
)

STOPPED = {"search_finished": False, "penalty_at_least": 4, "reasons": [], "savings": [], "changes.0.reason": None}
ROUGH = Honest(networks.TWO_PIPES, [*networks.VALID, "costs less than 4"], ["no repair is better"], edits=STOPPED)
BARE = "optimality: cut short has no"


def eased_by(amount):
    return {f"{EASED}.0.1": amount}


WIDER = RING.replace("upper: 4", "upper: 6")
LEAKY = Honest(RING + "  - {from: e, to: f, gain: 0.5}", [losses.VALID[0], BY_ONE, *losses.LEAST[1:]], tolerance=2)
ROUGH_AND_EASED = Honest(
    RING.replace("upper: 4", "upper: 4, upper_penalty: 0.5"),
    [networks.SHORT, BY_ONE, "the flow balances", "costs less than 1."],
    ["no repair is better"],
    tolerance=1,
    edits=STOPPED | {"penalty_at_least": 1},
)
ROUGH_LOWERING = Honest(
    networks.RING.replace("y: 2", "y: 0.5"),
    [*networks.VALID, "costs less than 1."],
    ["no repair is better"],
    edits=STOPPED | {"penalty_at_least": 1},
)
EASED_FROM_THE_START = Honest(
    RING,
    [networks.SHORT, "eased by 2", *networks.LEAST[1:]],
    tolerance=1,
    edits={"tolerance": 2, EASED: lambda pairs: [[0, 1], *pairs]},
)

# A third ring earns 1 for each unit. Easing in halves changes the scale, and with it the stand-in for unlimited.
EARNING = Honest(RING + "  - {from: e, to: f, cost: -1}\n  - {from: f, to: e}", NETWORK.proves, tolerance=1)
AT_STAND_IN = {
    EASED: [[5, "0.5"], [6, "0.5"]],
    "flows": [6, 6, "3.5", "3.5", 10, 10],
    "min_cost": True,
    "cost": -10,
    "certificate.cost_potentials": [0] * 7,
}

TWO_LANES = "  - {from: e, to: f, lower: 1, upper: 1}\n" * 2 + "  - {from: f, to: e, lower: -inf}"
LANES = Honest(RING + TWO_LANES, NETWORK.proves, tolerance=1)
ROUGH_TOWNS = Honest(
    networks.TWO_TOWNS,
    [*networks.VALID, "costs less than 8"],
    ["no repair is better"],
    edits=STOPPED | {"penalty_at_least": 8, "changes.1.reason": None},
)

FITS = [
    (NETWORK, WIDER),
    (NETWORK, RING.replace("upper: 4", "upper: 5").replace("lower: 6", "lower: 7")),
    (MODEL, MODEL.text.replace("12", "20").replace("10", "6")),
    (LEAKY, LEAKY.text.replace("upper: 4", "upper: 6")),
]

FORGERIES = [
    NETWORK.forged("an easing past the tolerance", WITHIN, eased_by(2)),
    NETWORK.forged("an easing inward", WITHIN, eased_by(-1)),
    NETWORK.forged("too little easing", "locks and limits: past a bound", eased_by("0.5")),
    NETWORK.forged("an eased bound that may move", STUCK, {EASED: [[1, 1]]}),
    NETWORK.forged("an eased bound that is missing", STUCK, {EASED: [[3, 1]]}),
    NETWORK.forged("an eased bound of another network", STUCK, {EASED: [[99, 1]]}),
    NETWORK.forged("an eased bound from the end", STUCK, {EASED: [[-2, 1]]}),
    MODEL.forged("a model's easing past the tolerance", WITHIN, eased_by(2)),
    MODEL.forged("a model's eased limit that may move", STUCK, {EASED: [[4, 1]]}),
    MODEL.forged("a model's eased limit that is missing", STUCK, {EASED: [[5, 1]]}),
    networks.LOCKED.forged("an easing without a repair", "tolerance: only a repair", {EASED: [[1, 1]]}),
    networks.FEASIBLE.forged(
        "a lower bound without changes", "status: no lower bounds", {"penalty_at_least": 1, "search_finished": False}
    ),
    *ROUGH.misstated("optimality: does not follow from the shortfall", "penalty_at_least"),
    ROUGH.forged("a rough flow with reasons", BARE, {"reasons": lambda _: networks.PIPES.json()["reasons"]}),
    ROUGH.forged("a rough flow with savings", BARE, {"savings": [networks.SUPPLY]}),
    ROUGH.forged("a rough flow with limits", BARE, {"at_limits": 1}),
    ROUGH.forged("a rough flow with a cost", BARE, {"cost": 0}),
    ROUGH.forged("a rough flow called fewest", "status: no lower bounds", {"objective": "fewest"}),
    ROUGH.forged("a rough flow's change with a reason", BARE, {"changes.0.reason": 1}),
    EARNING.forged("an eased flow at the stand-in for unlimited", "cost optimality: not the cheapest", AT_STAND_IN),
    NETWORK.forged("an easing of 0", WITHIN, eased_by(0)),
    NETWORK.forged("one easing inward to pay for another", WITHIN, {EASED: [[5, 2], [6, -1]]}),
    NETWORK.forged("an eased bound just past the last", STUCK, {EASED: [[8, 1]]}),
    NETWORK.forged("an eased bound just before the first", STUCK, {EASED: [[-1, 1]]}),
    NETWORK.forged("an eased lower bound that may move", STUCK, {EASED: [[2, 1]]}),
    MODEL.forged("an eased upper limit that may move", STUCK, {EASED: [[7, 1]]}),
    *ROUGH_AND_EASED.misstated("optimality: does not follow from the shortfall", "penalty_at_least"),
    NETWORK.written_as("an upper bound short by more than the easing", RING.replace("upper: 4", "upper: 4.9")),
    NETWORK.written_as("a lower bound over by more than the easing", WIDER.replace("lower: 6", "lower: 7.1")),
    MODEL.written_as("a limit short by more than the easing", MODEL.text.replace("12", "18").replace("10", "11.1")),
    LEAKY.written_as("a leaky pipe short by more than the easing", LEAKY.text.replace("upper: 4", "upper: 4.9")),
    NETWORK.forged("one of two eased bounds may move", STUCK, {EASED: lambda pairs: [*pairs, [1, 1]], "tolerance": 2}),
    networks.PIPES.forged("a fixed bound, counted from the end", STUCK, {EASED: [[-1, 1]], "tolerance": 1}),
    LANES.forged("an eased lower bound that is missing", STUCK, {EASED: [[12, 1]]}),
    ROUGH_TOWNS.forged("one rough change of two with a reason", BARE, {"changes.1.reason": 1}),
    LANES.written_as(
        "a node short by twice the easing", WIDER + TWO_LANES.replace("to: f", "to: a", 1).replace("to: f", "to: c")
    ),
]
