"""Networks with losses: what the proof on the linear form does for them alone."""

from tests.proof.forgeries.model_objectives import DEARER, LEVELS, POTENTIALS, SAVINGS, SETS, UNFORCED
from tests.proof.forgeries.models import SUMS, moved_to, weighted
from tests.proof.forgeries.network_objectives import TWO_RANKS
from tests.proof.forgeries.networks import SUPPLY, TWO_TOWNS
from tests.proof.forging import GONE, Honest

VALID = ["no flow leaves the nodes less out of balance", "a flow meets the changed bounds"]
LEAST = [*VALID, "no permitted repair costs less", "the reasons add up"]

LEAKY_PIPE = "nodes: {a: {supply_max: 30}, b: {demand: 10}}\narcs: [{from: a, to: b, upper: 8, gain: 0.5}]"
# The supply must go to exactly 40/3.
GLUT = "nodes: {a: {supply: 20, penalty: 1}, b: {demand: 10}}\narcs: [{from: a, to: b, gain: 0.75}]"
BACKWARDS = """
nodes: {a: {supply_max: 30}, b: {}, c: {demand: 4}}
arcs: [{from: b, to: a, upper: 3, two_way: true}, {from: b, to: c, gain: 0.5}]
"""
LEAKY_RANKS = (
    TWO_RANKS.replace("10", "20").replace("to: a", "to: a, gain: 0.5").replace("to: b", "to: b, gain: 0.5, upper: 50")
)

LOSS = Honest(LEAKY_PIPE, LEAST)
THIRDS = Honest(LEAKY_PIPE.replace("0.5", "0.75"), LEAST)
SURPLUS = Honest(GLUT, LEAST)
TWO_WAY = Honest(BACKWARDS, LEAST)
RANKED = Honest(LEAKY_RANKS, [*VALID, "costs any priority less", "the reasons"], by_priority=True)
RANKED_FAIR = Honest(LEAKY_RANKS, [*VALID, "priority by priority"], by_priority=True, objective="fair")

FIRST_RANK_CUT = {
    "flows": [4, 16],
    SUMS: [20, 2, 8],
    "penalty": 6,
    "optimum": 6,
    "changes.0.node": "a",
    "changes.0.unit_penalty": 1,
    "changes.0.penalty": 6,
}
SWAYED = {"reasons.0.kind": "surplus", f"{SETS}.0": {"kind": "surplus", "members": [1, 2], "weights": [2, -9]}}

TWO_LEAKS = Honest(TWO_TOWNS.replace("y: 2", "y: 2, gain: 0.5"), LEAST)
FORWARD = Honest(BACKWARDS.replace("from: b, to: a", "from: a, to: b"), LEAST)
CHEAPEST = Honest(LEAKY_PIPE, [*LEAST[:3], "flow is cheaper to run", LEAST[3]], min_cost=True)
# A negative demand is a supply, and a negative supply a demand.
NEGATED = Honest(GLUT.replace("supply: 20", "demand: -20").replace("demand: 10", "supply: -10"), LEAST)
RAISED_BY_RANK = Honest(LEAKY_PIPE.replace("8,", "8, upper_penalty: 3, priority: 1,"), RANKED.proves, by_priority=True)
UNRANKED_FAIR = Honest(LEAKY_RANKS, [*VALID, "no repair has fairer shares."], objective="fair")
GIVEN_UP = Honest(
    LEAKY_RANKS.replace("20", "16").replace("penalty: 1", "penalty: fixed"), RANKED_FAIR.proves, **RANKED_FAIR.options
)

FORGERIES = [
    RANKED_FAIR.forged("a level that a later priority could lift", UNFORCED, {f"{LEVELS}.0.set": weighted({2: 1})}),
    LOSS.forged("no weights", "network: another network", {"certificate.check_weights": GONE}),
    LOSS.forged("a weight on the outside", "check weights: outside is not 0", {"certificate.check_weights.2": 1}),
    LOSS.forged("whole values in a network", "certificate: another model", {"certificate.whole": [1]}),
    LOSS.forged("a flow that loses nothing", "balance: at node b", {"flows": [10], SUMS: [10, 10]}),
    TWO_WAY.forged("both ways at once", "flows: both ways", {f"{SUMS}.0": 9}),
    THIRDS.forged("the long digits of a model", "bounds: not the move", {"changes.0.new": f"13.{'3' * 40}4"}),
    LOSS.forged("too large a change", "bounds: not the move", moved_to(21, 13)),
    SURPLUS.forged(
        "a rounded supply that no flow fits", "bounds: past its changed bound", moved_to("13.33333", "6.66667")
    ),
    LOSS.forged("a shortage called a surplus, by the outside", "certificate: not of this network", SWAYED),
    RANKED.forged("the first priority cut", DEARER, FIRST_RANK_CUT),
    RANKED.forged("a priority left out", "optimality: for each priority", {"certificate.priority_potentials.2": GONE}),
    RANKED.forged("priorities with false reasons", DEARER, {POTENTIALS: [0, 0, 0, 0]}),
    RANKED.forged("priorities with a saving", SAVINGS, {"savings": [SUPPLY]}),
    RANKED_FAIR.forged("a level without a priority", "optimality: for each level", {"certificate.fair_ranks": []}),
    RANKED_FAIR.forged("the first priority cut fairly", UNFORCED, FIRST_RANK_CUT | {"certificate.fair_ranks": [0]}),
    SURPLUS.forged("a surplus called a shortage", "certificate: another kind", {f"{SETS}.0.kind": "shortage"}),
    TWO_WAY.forged("less backwards than the flow", "flows: both ways", {f"{SUMS}.0": 1}),
    RANKED.forged(
        "one priority more",
        "optimality: for each priority",
        {"certificate.priority_potentials": lambda each: [*each, [0] * 4]},
    ),
    RANKED.forged("reasons that a fall would undo", DEARER, {POTENTIALS: ["2.5", 4, 5, 0]}),
    RANKED.forged("reasons that a rise would undo", DEARER, {POTENTIALS: ["2.5", 6, 5, 0]}),
    RANKED_FAIR.forged("a priority without a level", "optimality: for each level", {"certificate.fair_ranks": [1, 1]}),
    GIVEN_UP.forged("a share that only a later priority bears", UNFORCED, {"certificate.fair_ranks": [0]}),
]
