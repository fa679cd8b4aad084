"""Results that the time limit cut short. They are made from finished ones."""

import netfix
from tests.proof.forgeries.models import FLOWS, OVEN, WEIGHTS
from tests.proof.forging import GONE, Honest

LEAST, BETTER = "that the shortfall is the least", "that no repair is better"
WORKS = "a solution meets the changed bounds"

# The order is missed by 5 where 4 would do.
ROUGH = {FLOWS: [5, 0, 10, 10], "shortfall": 5, "shortfall_at_least": 4}
CHECK = Honest(OVEN, ["by less than 4"], [LEAST], run=netfix.check, edits=ROUGH)
STOPPED = {
    "search_finished": False,
    "certificate.potentials": None,
    "certificate.relaxed_potentials": ["0.5", "-0.25"],
    "penalty_at_least": 2,
    "reasons": [],
    "savings": [],
    "changes.0.reason": None,
}
REPAIR = Honest(OVEN, ["by less than the shortfall", WORKS, "no repair costs less than 2"], [BETTER], edits=STOPPED)

FORGERIES = [
    *CHECK.misstated("shortfall: do not account for it", "shortfall_at_least"),
    CHECK.forged("a rough shortfall called least", "shortfall: do not account for it", {"shortfall_at_least": GONE}),
    CHECK.forged("a verdict that the tolerance leaves open", "shortfall: within the tolerance", {"tolerance": 4}),
    CHECK.forged("a bound that shows nothing", "shortfall: within", {WEIGHTS: [0, 0], "shortfall_at_least": 0}),
    *REPAIR.misstated("optimality: penalty_at_least does not follow", "penalty_at_least"),
    REPAIR.forged("a rough repair called least", "optimality: does not follow", {"penalty_at_least": GONE}),
    REPAIR.forged("a rough repair called finished", "potentials: expected", {"search_finished": GONE}),
    REPAIR.forged("a rough repair with a cost", "cost: cut short has none", {"cost": 6}),
    REPAIR.forged("a rough repair with a reason", "reasons: has none", {"changes.0.reason": 1}),
]
