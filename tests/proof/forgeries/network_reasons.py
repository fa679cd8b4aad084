"""Plain networks: reasons that are not the level sets of the potentials."""

from tests.proof.forgeries.network_objectives import MINIMAX, TIGHT_TOWNS
from tests.proof.forgeries.networks import CROSSED, FAULT, LEAST, LIMITED, PIPES, RING, TOWNS, TWO_PIPES, TWO_WAY, twice
from tests.proof.forging import GONE, Honest

# The set of b lies within that of a, b and c.
CHAIN = """
nodes: {well: {supply_max: 50}, a: {demand: 3}, b: {demand: 6}, c: {demand: 2}}
arcs:
  - {from: well, to: a, upper: 4, upper_penalty: 1}
  - {from: a, to: b, upper: 4, upper_penalty: 3}
  - {from: a, to: c}
"""
NESTED = Honest(CHAIN, LEAST)

NONE, NO_SET = "reasons: has none", "reasons: no set of the potentials"
FOREIGN, NOT_LEVEL = "reasons: not of this network", "reasons: not level sets"
SUMS, OTHER_SET, BORDER = "reasons: the sums or the price", "reasons: is not the set", "reasons: does not lie on"
HOMES, PARENTS, SUBJECTS = (f"certificate.nesting.{part}" for part in ("homes", "parents", "subjects"))

POTENTIALS, APART = "certificate.potentials", "reasons: neither holds the other"
NO_GAP = {"kind": "shortage", "nodes": ["b"], "needs": 4, "allows": 4, "gap": 0, "price": 1}
CROSSING = {"kind": "crossed", "nodes": ["a", "b"], "needs": 5, "allows": 3, "gap": 2}


def the_other(reason):
    return 3 - reason


def demands_saving(**towns):
    """Each town has its demand, and what a unit less of it would save."""
    saving = {"bound": "demand", "held_by": "fixed"}
    return {
        "savings": [saving | {"node": town, "value": value, "saves": saves} for town, (value, saves) in towns.items()]
    }


DRAIN = """
nodes: {sea: {demand_max: 50}, a: {supply: 3}, b: {supply: 6}, c: {supply: 2}}
arcs:
  - {from: a, to: sea, upper: 4, upper_penalty: 1}
  - {from: b, to: a, upper: 4, upper_penalty: 3}
  - {from: c, to: a}
"""
# With a flow of 4 both bounds move, one for the crossing and one for a set.
SQUEEZE = "\narcs: [{from: a, to: b, lower: 5, upper: 3, lower_penalty: 3}]"
CROSSINGS = """
arcs:
  - {from: a, to: b, lower: 0, upper: -2, lower_penalty: fixed}
  - {from: a, to: b, lower: -1, upper: -3, upper_penalty: 2}
  - {from: b, to: a, lower: -9}
"""
DRAINED = Honest(DRAIN, LEAST)
FREE = Honest(TWO_PIPES.replace("y: 2", "y: 0"), LEAST)
ONLY_DOWN = Honest(RING.replace("y: 3", "y: fixed"), LEAST)
ONLY_UP = Honest(RING.replace("y: 2", "y: fixed"), LEAST)
PUSHED_DOWN = Honest(RING.replace("to: a", "to: a, upper: 1, upper_penalty: fixed"), LEAST)
SQUEEZED_AT_HEAD = Honest("nodes: {a: {supply_max: 9}, b: {demand: 4}}" + SQUEEZE, LEAST)
SQUEEZED_AT_TAIL = Honest("nodes: {a: {supply: 4}, b: {demand_max: 9}}" + SQUEEZE, LEAST)
TWO_CROSSINGS = Honest(CROSSINGS, LEAST)
FIRST_REVISION = Honest(TWO_PIPES, LEAST, edits={"certificate.revision": 1})
# A set without a gap may have a level of its own. It is then no reason, and its nodes count for the set around it.
TWO_LEVELS = {POTENTIALS: [0, 2, 1, 0], HOMES: [-1, 0, 1, -1], PARENTS: [-1, -1], SUBJECTS: [0]}
THREE_LEVELS = {POTENTIALS: [0, 1, 4, 2, 0], HOMES: [-1, 0, 1, 2, -1], PARENTS: [-1, 0, 0], SUBJECTS: [0, 1]}
UNTOLD = Honest(TIGHT_TOWNS, LEAST, edits=TWO_LEVELS | demands_saving(a=(7, 2), b=(4, 1)))
UNTOLD_INSIDE = Honest(
    CHAIN.replace("to: c", "to: c, upper: 2"), LEAST, edits=THREE_LEVELS | demands_saving(a=(3, 1), b=(6, 4), c=(2, 2))
)

FORGERIES = [
    MINIMAX.forged("minimax with a reason", NONE, {"reasons": [FAULT | {"price": 1}]}),
    MINIMAX.forged("minimax at limits", NONE, {"at_limits": 1}),
    MINIMAX.forged("minimax with a change's reason", NONE, {"changes.0.reason": 1}),
    PIPES.forged("reasons in the first revision", NONE, {"certificate.nesting": GONE, "certificate.revision": 1}),
    PIPES.forged("reasons without sets", "reasons: do not match", {"certificate.nesting": GONE}),
    PIPES.forged("more reasons than sets", "reasons: do not match", {"reasons": twice}),
    PIPES.forged("a node without a home", FOREIGN, {HOMES: [-1, 0]}),
    PIPES.forged("a home past the last set", FOREIGN, {HOMES: [1, 0, -1]}),
    PIPES.forged("a home before the first set", FOREIGN, {HOMES: [-2, 0, -1]}),
    PIPES.forged("a home far out of range", FOREIGN, {HOMES: [10**30, 0, -1]}),
    PIPES.forged("an empty set", FOREIGN, {PARENTS: [-1, -1]}),
    PIPES.forged("a set within itself", FOREIGN, {PARENTS: [0]}),
    PIPES.forged("a set within no set", FOREIGN, {PARENTS: [-2]}),
    NESTED.forged("two levels in one set", NOT_LEVEL, {HOMES: [-1, 0, 1, 1, -1], PARENTS: [-1, -1]}),
    NESTED.forged("the higher level outside", NOT_LEVEL, {HOMES: [-1, 1, 0, 1, -1]}),
    NESTED.forged("a set within its own level", NOT_LEVEL, {HOMES: [-1, 0, 1, 2, -1], PARENTS: [-1, 0, 0]}),
    PIPES.forged("the outside above 0", NOT_LEVEL, {"certificate.potentials": [1, 3, 1]}),
    NESTED.forged("neighbours kept apart", "reasons: neither holds the other", {PARENTS: [-1, -1]}),
    PIPES.forged("a reason past the last set", NO_SET, {SUBJECTS: [1]}),
    PIPES.forged("a reason before the first set", NO_SET, {SUBJECTS: [-1]}),
    CROSSED.forged("a crossing past the last arc", NO_SET, {SUBJECTS: [2]}),
    PIPES.forged("one reason twice", NO_SET, {"reasons": twice, SUBJECTS: twice}),
    PIPES.forged("a shortage called a surplus", SUMS, {"reasons.0.kind": "surplus", "reasons.0.price": -2}),
    CROSSED.forged("a crossing of a sound arc", SUMS, {SUBJECTS: [1]}),
    *PIPES.misstated(SUMS, "reasons.0.needs", "reasons.0.allows", "reasons.0.gap", "reasons.0.price"),
    *LIMITED.misstated("reasons: at_limits", "at_limits"),
    TOWNS.forged("a reason left out", "reasons: do not add up", {"reasons.1": GONE, f"{SUBJECTS}.1": GONE}),
    NESTED.forged("an inner reason set free", OTHER_SET, {"reasons.1.within": None}),
    TOWNS.forged("a reason put within another", OTHER_SET, {"reasons.1.within": 1}),
    TOWNS.forged("a reason within reason 0", OTHER_SET, {"reasons.1.within": 0}),
    TOWNS.forged("a reason within no such reason", OTHER_SET, {"reasons.1.within": 3}),
    TOWNS.forged("another node", OTHER_SET, {"reasons.1.nodes": ["well"]}),
    TOWNS.forged("weights on nodes", OTHER_SET, {"reasons.1.weights": [2]}),
    CROSSED.forged("a crossing with one end", OTHER_SET, {"reasons.0.nodes": ["a"]}),
    TOWNS.forged("a change for the other reason", BORDER, {"changes.0.reason": 2}),
    NESTED.forged("a change inside its reason", BORDER, {"changes.1.reason": 1}),
    TOWNS.forged("a paid change for no reason", BORDER, {"changes.0.reason": None}),
    TOWNS.forged("a change for no such reason", BORDER, {"changes.0.reason": 3}),
    PIPES.forged(
        "an unknown revision without sets",
        "reasons: do not match",
        {"certificate.nesting": GONE, "certificate.revision": -1},
    ),
    PIPES.forged("a home too many", FOREIGN, {HOMES: [-1, 0, -1, -1]}),
    NESTED.forged("a low node in a high set", NOT_LEVEL, {HOMES: [-1, 0, 0, 1, -1], PARENTS: [-1, -1]}),
    NESTED.forged("level 0 within a shortage", NOT_LEVEL, {HOMES: [2, 0, 1, 0, -1], PARENTS: [-1, 0, 0]}),
    DRAINED.forged("level 0 within a surplus", NOT_LEVEL, {HOMES: [2, 0, 1, 0, -1], PARENTS: [-1, 0, 0]}),
    DRAINED.forged("a surplus within its own level", NOT_LEVEL, {HOMES: [-1, 0, 1, 2, -1], PARENTS: [-1, 0, 0]}),
    TWO_WAY.forged("the outside below 0", NOT_LEVEL, {POTENTIALS: [-1, -2, -1]}),
    DRAINED.forged("neighbouring surpluses kept apart", APART, {PARENTS: [-1, -1]}),
    NESTED.forged("one level split in two", APART, {HOMES: [-1, 0, 1, 2, -1], PARENTS: [-1, 0, -1]}),
    UNTOLD.forged("a reason without a gap", SUMS, {"reasons": lambda told: [*told, NO_GAP], SUBJECTS: [0, 1]}),
    PUSHED_DOWN.forged(
        "a crossing without a price", SUMS, {"reasons": lambda told: [*told, CROSSING | {"price": 0}], SUBJECTS: [0, 0]}
    ),
    TOWNS.forged("a change for an earlier reason", BORDER, {"changes.1.reason": 1}),
    NESTED.forged("a change at 1 for no reason", BORDER, {"changes.0.reason": None}),
    ONLY_DOWN.forged("a paid lowering for no reason", BORDER, {"changes.0.reason": None}),
    ONLY_UP.forged("a paid raising for no reason", BORDER, {"changes.0.reason": None}),
    FREE.forged("a free change for no such reason", BORDER, {"changes.0.reason": 9}),
    SQUEEZED_AT_HEAD.forged("a raising for a surplus that it enters", BORDER, {"changes.1.reason": the_other}),
    SQUEEZED_AT_TAIL.forged("a raising for a shortage that it leaves", BORDER, {"changes.1.reason": the_other}),
    TWO_CROSSINGS.forged("a change for a later crossing", BORDER, {"changes.0.reason": the_other}),
    TWO_CROSSINGS.forged("a change for an earlier crossing", BORDER, {"changes.1.reason": the_other}),
]
