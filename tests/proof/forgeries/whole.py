"""Models with whole numbers. HiGHS chose the values, so the true results are saved ones."""

from tests.proof.forgeries.models import FLOWS, LEAST, SHORT, SUMS, WEIGHTS, lp, moved_to
from tests.proof.forging import GONE, Honest

HELD = "with these whole values, "
BROKEN, CHOSEN = f"{HELD}the constraints must be broken", "no other whole values meet every bound"
REPAIRED = ["a solution meets the changed bounds", f"{HELD}no permitted repair costs less"]
BETTER = "no other whole values give a better repair (HiGHS"

# Only fractions lie between the two limits. The columns are x, the two sums, and x as it is held.
GAP = lp("low: 2 x >= 3", "high: 4 x <= 7", objective="x", whole="x")

WHOLE = Honest(GAP, [BROKEN, *REPAIRED, "less than 0", "the reasons"], [CHOSEN, BETTER], saved="gap.json")
LOCKED = Honest(
    GAP, [BROKEN, f"{HELD}no permitted change"], [CHOSEN, "would allow a repair"], saved="locked.json", lock="*"
)
ANYHOW = Honest(
    GAP.replace("7", "5"),
    [SHORT, *REPAIRED, "less than 0.5", "the reasons"],
    ["no larger in whole numbers", BETTER],
    saved="anyhow.json",
)
CHEAPEST = Honest(
    GAP.replace("7", "17"),
    ["a solution meets", f"{HELD}no equally good"],
    ["a better objective"],
    saved="cheapest.json",
    min_cost=True,
)

RELAXED, UNBOUNDED = "certificate.relaxed_potentials", "optimality: penalty_at_least does not follow"
IN_FRACTIONS = {"certificate.check_whole": [], FLOWS: ["1.5", 3, 6], WEIGHTS: [0, 0]}

UNCHANGED = {"values.x": 2, "certificate.whole": [2], SUMS: [4, 8, 2], "changes": [], "penalty": 0, "optimum": 0}

STOPPED = Honest(
    GAP, WHOLE.proves, [CHOSEN, "the search did not finish"], saved="gap.json", edits={"search_finished": False}
)
# What is proved after a claim that rests on the whole values rests on them too. Here that is the second held value.
SECOND = lp("low: 2 x >= 3", "high: 4 x <= 7", "idle: y <= 1", objective="0 y + 0 x", whole="y x")
LEVELLED = Honest(
    SECOND,
    [
        BROKEN,
        REPAIRED[0],
        f"{HELD}no repair has a smaller",
        f"{HELD}no repair with that",
        f"{HELD}no equally good",
        "less than 0",
    ],
    [CHOSEN, BETTER],
    saved="levelled.json",
    objective="minimax",
    min_cost=True,
    edits={"certificate.cost_potentials": [0] * 5},
)
# The potentials put nothing on the held value, so the repair is the least of all.
OUTRIGHT = Honest(
    lp("low: 2 x >= 4", "high: 4 x <= 4", objective="x", whole="x"),
    LEAST,
    saved="outright.json",
    edits={"certificate.whole": [1], SUMS: [2, 4, 1], "certificate.potentials": [1, "-0.5", 0]},
)

FORGERIES = [
    WHOLE.forged("too many whole values", "certificate: another model", {"certificate.whole": [1, 1]}),
    WHOLE.forged("a check that leaves its whole value", "shortfall: not the whole ones", {FLOWS: ["1.5", 3, 6, 1]}),
    WHOLE.forged("one choice's shortfall called proved", "shortfall: misstates", {"shortfall_at_least": GONE}),
    *WHOLE.misstated("shortfall: misstates", "shortfall_at_least"),
    CHEAPEST.forged("feasible in fractions", "shortfall: are not whole", IN_FRACTIONS),
    CHEAPEST.forged(
        "a solution in fractions", "values: has a fraction", {"certificate.whole": [], "values.x": "1.5", SUMS: [3, 6]}
    ),
    ANYHOW.forged(
        "a repair in fractions",
        "values: has a fraction",
        moved_to("2.5", "0.5") | {"certificate.whole": [], "values.x": "1.25", SUMS: ["2.5", 5]},
    ),
    WHOLE.forged(
        "a whole value called a bound", "bottlenecks: does not follow", {"bottlenecks.0.bounds.1.held_by": GONE}
    ),
    WHOLE.forged("a whole value called an edit", "since: earlier value", {"bottlenecks.0.bounds.1.was": 2}),
    WHOLE.forged("one choice's penalty called least", "optimality: no lower bound", {"penalty_at_least": GONE}),
    *ANYHOW.misstated(UNBOUNDED, "penalty_at_least"),
    ANYHOW.forged("a least penalty from an endless rise", UNBOUNDED, {RELAXED: [1, 0], "penalty_at_least": 3}),
    ANYHOW.forged("a least penalty from an endless fall", UNBOUNDED, {RELAXED: [2, -1], "penalty_at_least": 1}),
    WHOLE.shown_for(
        "repaired with no change", "penalty: is not the sum", CHEAPEST.text, CHEAPEST.options_taken | UNCHANGED
    ),
]
