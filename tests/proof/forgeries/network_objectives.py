"""Plain networks: valid repairs that are not the best, and evidence that does not show that they are."""

from tests.proof.forgeries.networks import (
    CROSSED,
    FEASIBLE,
    PIPES,
    SUPPLY,
    TWO_PIPES,
    TWO_TOWNS,
    VALID,
    WIDE_PIPES,
    shortage,
)
from tests.proof.forging import GONE, Honest

LONG_PIPES = TWO_PIPES.replace("10", "17").replace(", max_upper: 6", "")
TWO_RANKS = """
nodes:
  well: {supply_max: 10, penalty: fixed}
  a: {demand: 8, penalty: 1, priority: 1}
  b: {demand: 8, penalty: 5, priority: 2}
arcs: [{from: well, to: a}, {from: well, to: b}]
"""
# The cost has no floor, as the ring earns 1 for each unit.
ENDLESS_RING = "arcs: [{from: a, to: b, cost: -1}, {from: b, to: a}]"
EQUAL_PIPES = """
nodes: {a: {supply: 10}, b: {demand: 10}}
arcs: [{from: a, to: b, upper: 4, cost: 1}, {from: a, to: b, upper: 4, cost: 3}]
"""
FAIRLY = [*VALID, "no repair has fairer shares than the exact ones, and"], ["all hold at once"]

CHEAPEST = Honest(WIDE_PIPES, ["a flow meets", "no flow within the bounds is cheaper"], min_cost=True)
TIED = Honest(EQUAL_PIPES, [*VALID, "smaller total", "no such repair is cheaper", "the reasons"], min_cost=True)
RING = Honest(ENDLESS_RING, ["a flow meets"])
FINE_RING = Honest(ENDLESS_RING.replace("to: a", "to: a, lower: 0.1"), ["a flow meets"])
MINIMAX = Honest(LONG_PIPES, [*VALID, "smaller largest penalty", "with that largest penalty"], objective="minimax")
TOTAL = Honest(LONG_PIPES, [*VALID, "smaller total", "the reasons"])
FAIR = Honest(TWO_TOWNS, *FAIRLY, objective="fair")
FAIR_PIPES = Honest(TWO_PIPES, *FAIRLY, objective="fair")
RANKED = Honest(TWO_RANKS, [*VALID, "costs any priority less", "the reasons"], by_priority=True)
RANKED_FAIR = Honest(TWO_RANKS, [*VALID, "priority by priority"], ["all hold"], by_priority=True, objective="fair")

UNEXPLAINED = {"reasons": [], "savings": [], "changes.0.reason": None}
FEWEST = Honest(
    TWO_PIPES, [*VALID, "these same bounds"], ["HiGHS found so"], edits={"objective": "fewest", **UNEXPLAINED}
)

DEARER, LARGEST = "optimality: not the cheapest", "optimality: largest penalty is least"
UNFORCED, COSTLIER = "optimality: not forced", "cost optimality: not the cheapest to run"
OTHER_PIPE = {"flows": [4, 6], "penalty": 14, "changes.0.arc": 2, "changes.0.unit_penalty": 7, "changes.0.penalty": 14}
OVERDONE = {"flows": [7, 3], "penalty": 6, "changes.0.new": 7, "changes.0.penalty": 6}
RAISED = {"changes.0.bound": "upper", "changes.0.old": 3, "changes.0.new": 5, "changes.0.unit_penalty": 3}
FIRST_RANK_CUT = {
    "flows": [2, 8],
    "certificate.node_flows": [10, 2, 8],
    "penalty": 6,
    "changes.0.node": "a",
    "changes.0.unit_penalty": 1,
    "changes.0.penalty": 6,
}
ALL_ON_ONE = {"flows": [6, 4], "penalty": 4, "changes.1": GONE, "changes.0.new": 6, "changes.0.penalty": 4}
ENDLESS = {"min_cost": True, "certificate.cost_potentials": [0, 0, 0]}

LEVELS, STAGES, COSTS = (f"certificate.{key}" for key in ("fair_levels", "priority_potentials", "cost_potentials"))
AS_MINIMAX = {"objective": "minimax", "certificate.minimax_cut": shortage(1)}
COSTLIER_TIE = {"flows": [4, 6], "cost": 22, "changes.0.arc": 2}
COSTLIER_ROUNDING = {"flows": [4, 5], "cost": 19, "changes.0.arc": 2}
RAISED_AGAIN = {
    LEVELS: lambda levels: [*levels, {"share": "0.5", "set": {"kind": "surplus", "members": [2]}}],
    "certificate.fair_ranks": [1, 1],
}
CUT_TOO_FAR = {
    "flows": [8, 1],
    "certificate.node_flows": [9, 8, 1],
    "penalty": 35,
    "changes.0.new": 1,
    "changes.0.penalty": 35,
}

# The second town gets just what it needs.
TIGHT_TOWNS = TWO_TOWNS.replace("demand: 5", "demand: 4")
PRESSING = """
nodes: {a: {supply: 15}, b: {demand: 15}}
arcs: [{from: a, to: b, lower: 12, lower_penalty: 2}, {from: a, to: b, lower: 12, lower_penalty: 7}]
"""
PRESSED = Honest(PRESSING, TOTAL.proves)
PRESSED_MINIMAX = Honest(PRESSING, MINIMAX.proves, objective="minimax")
FREE_MINIMAX = Honest(TWO_PIPES.replace("y: 2", "y: 0"), MINIMAX.proves, objective="minimax")
FEWEST_LOWERED = Honest(PRESSING, FEWEST.proves, ["did not finish"], edits=FEWEST.edits | {"search_finished": False})
ROUNDED = Honest(
    EQUAL_PIPES.replace("10", "9"),
    [*FAIRLY[0], "no rounding of these shares"],
    FAIRLY[1],
    objective="fair",
    min_cost=True,
)
FEWEST_OF_TWO = Honest(TWO_TOWNS, FEWEST.proves, FEWEST.leaves_open, edits=FEWEST.edits | {"changes.1.reason": None})
HALVES = Honest(LONG_PIPES.replace("17", "17.5").replace("y: 2", "y: 2.5"), TOTAL.proves)
UNRANKED_FAIR = Honest(TWO_RANKS, *FAIRLY, objective="fair")
TIGHT_FAIR = Honest(TIGHT_TOWNS, *FAIRLY, objective="fair")
EQUAL_SHARES = Honest(
    TWO_TOWNS.replace("demand: 5", "demand: 7"),
    *FAIRLY,
    objective="fair",
    edits={LEVELS: [{"share": "0.75", "set": shortage(town)} for town in (1, 2)]},
)
GIVEN_UP = Honest(
    TWO_RANKS.replace("10", "8").replace("penalty: 1", "penalty: fixed"),
    RANKED_FAIR.proves,
    ["all hold"],
    **RANKED_FAIR.options,
)


def stages(first):
    return {STAGES: [first, [0] * 4, [0] * 4], "certificate.potentials": [1, 1, 1, 0]}


FORGERIES = [
    PIPES.forged("the dearer pipe", DEARER, OTHER_PIPE),
    PIPES.forged("the dearer pipe, at its own price", DEARER, OTHER_PIPE | {"certificate.potentials": [0, 7, 0]}),
    PIPES.forged("more than is needed", DEARER, OVERDONE),
    CROSSED.forged(
        "the dearer end of a crossing", DEARER, RAISED | {"flows": [5, 5], "penalty": 6, "changes.0.penalty": 6}
    ),
    FEWEST.forged("fewest, but more than is needed", DEARER, OVERDONE),
    FEWEST.forged("fewest with a saving", "savings: do not follow", {"savings": [SUPPLY]}),
    PIPES.forged("a cost without its proof", "cost: without the certificate", {"cost": 0}),
    *CHEAPEST.misstated("cost: not the cost", "cost"),
    CHEAPEST.forged("no cost", "cost: not the cost", {"cost": None}),
    CHEAPEST.forged(
        "a costlier flow", COSTLIER, {"flows": [7, 3], "cost": 16, "certificate.cost_potentials": [0, 3, 0]}
    ),
    CHEAPEST.forged(
        "a costlier flow, at the lower cost",
        COSTLIER,
        {"flows": [7, 3], "cost": 16, "certificate.cost_potentials": [0, 1, 0]},
    ),
    FEASIBLE.forged(
        "cheapest without potentials", "cost potentials: found none", {"min_cost": True, "flows": [8, 2], "cost": 14}
    ),
    RING.forged("a flow at the stand-in for unlimited", COSTLIER, ENDLESS | {"flows": [1, 1], "cost": -1}),
    FINE_RING.forged("a flow in tenths at the stand-in", COSTLIER, ENDLESS | {"flows": ["0.2", "0.2"], "cost": "-0.2"}),
    FINE_RING.forged("a whole flow past the stand-in", COSTLIER, ENDLESS | {"flows": [1, 1], "cost": -1}),
    RING.forged("a flow past the stand-in", COSTLIER, ENDLESS | {"flows": [7, 7], "cost": -7}),
    MINIMAX.forged("minimax without its set", LARGEST, {"certificate.minimax_cut": None}),
    MINIMAX.forged("minimax with an innocent set", LARGEST, {"certificate.minimax_cut": shortage(0)}),
    MINIMAX.forged(
        "one step above the least level",
        LARGEST,
        {
            "flows": [12, 5],
            "penalty": 23,
            "changes.0.new": 12,
            "changes.0.penalty": 16,
            "changes.1.new": 5,
            "changes.1.penalty": 7,
        },
    ),
    TOTAL.forged(
        "the least total called minimax", LARGEST, {"objective": "minimax", "certificate.minimax_cut": shortage(1)}
    ),
    MINIMAX.forged("minimax with false potentials", DEARER, {"certificate.potentials": [0, 0, 0]}),
    FAIR.forged("a level too high", UNFORCED, {"certificate.fair_levels.0.share": 1}),
    FAIR.forged("a level too low", UNFORCED, {"certificate.fair_levels.0.share": "0.5"}),
    FAIR.forged("levels that rise", UNFORCED, {"certificate.fair_levels": lambda levels: levels[::-1]}),
    FAIR.forged(
        "a level that moves nothing", UNFORCED, {"certificate.fair_levels.1": {"share": "0.5", "set": shortage(1)}}
    ),
    FAIR.forged(
        "an arc at both of its bounds",
        "optimality: contradicts",
        {"certificate.fair_levels.1.set": {"kind": "surplus", "members": [1]}},
    ),
    FAIR.forged("a level of no node", "certificate: not of this", {"certificate.fair_levels.1.set": shortage(9)}),
    FAIR.forged("a level left out", "optimality: not a rounding", {"certificate.fair_levels.1": GONE}),
    FAIR_PIPES.forged("all on one pipe, called fair", "optimality: not a rounding", ALL_ON_ONE),
    RANKED.forged("the first priority cut", DEARER, FIRST_RANK_CUT),
    RANKED.forged("a priority left out", "optimality: for each priority", {"certificate.priority_potentials.2": GONE}),
    RANKED.forged("priorities with false reasons", DEARER, {"certificate.potentials": [1, 1, 1, 0]}),
    RANKED.forged("priorities with a saving", "savings: do not follow", {"savings": [SUPPLY]}),
    RANKED_FAIR.forged("a level without a priority", "optimality: for each level", {"certificate.fair_ranks": []}),
    RANKED_FAIR.forged("the first priority cut fairly", UNFORCED, FIRST_RANK_CUT | {"certificate.fair_ranks": [0]}),
    RANKED_FAIR.forged("the first priority cut, past the shares", "optimality: not a rounding", FIRST_RANK_CUT),
    TIED.forged("the costlier repair, at the higher cost", COSTLIER, COSTLIER_TIE | {COSTS: [0, 3, 0]}),
    TIED.forged("the costlier repair, at the lower cost", COSTLIER, COSTLIER_TIE | {COSTS: [0, 1, 0]}),
    TIED.forged("a level of 2 where 1 would do", LARGEST, AS_MINIMAX | {"min_cost": False, "cost": None}),
    PRESSED.forged(
        "the least total of lower bounds called minimax", LARGEST, AS_MINIMAX | {"certificate.minimax_cut": shortage(0)}
    ),
    ROUNDED.forged("the costlier rounding, at the higher cost", COSTLIER, COSTLIER_ROUNDING | {COSTS: [0, 3, 0]}),
    ROUNDED.forged("the costlier rounding, at the lower cost", COSTLIER, COSTLIER_ROUNDING | {COSTS: [0, 1, 0]}),
    FEWEST.forged("fewest, but a raised bound is dearer", DEARER, {"certificate.potentials": [0, 3, 0]}),
    FEWEST_LOWERED.forged("fewest, but a lowered bound is dearer", DEARER, {"certificate.potentials": [3, 0, 0]}),
    RANKED.forged("the first priority cut, hidden in a fall", DEARER, FIRST_RANK_CUT | stages([1, 1, 1, 0])),
    RANKED.forged("the first priority cut, hidden in a rise", DEARER, FIRST_RANK_CUT | stages([0, 1, 0, 0])),
    RANKED.forged("one priority more", "optimality: for each priority", {STAGES: lambda each: [*each, [0] * 4]}),
    RANKED.forged("reasons that a fall would undo", DEARER, {"certificate.potentials": [6, 5, 6, 0]}),
    RANKED.forged("reasons that a rise would undo", DEARER, {"certificate.potentials": [5, 6, 5, 0]}),
    RANKED_FAIR.forged("a priority without a level", "optimality: for each level", {"certificate.fair_ranks": [1, 1]}),
    RANKED_FAIR.forged("a demand at both of its bounds", "optimality: contradicts", RAISED_AGAIN),
    RANKED_FAIR.forged("a cut below the share", "optimality: not a rounding", CUT_TOO_FAR),
    GIVEN_UP.forged("a share past every limit", UNFORCED, {f"{LEVELS}.0.share": 2}),
    GIVEN_UP.forged("a share that only a later priority bears", UNFORCED, {"certificate.fair_ranks": [0]}),
    TIGHT_FAIR.forged("a level of 0", UNFORCED, {LEVELS: lambda levels: [*levels, {"share": 0, "set": shortage(2)}]}),
    FEWEST_OF_TWO.forged(
        "fewest, but an unchanged arc could carry less", DEARER, {"certificate.potentials": [-1, 1, 2, 0]}
    ),
    HALVES.forged("the least total in halves called minimax", LARGEST, AS_MINIMAX),
]
