"""Plain networks: reasons that are not the level sets of the potentials."""

from tests.proof.forgeries.network_objectives import MINIMAX
from tests.proof.forgeries.networks import CROSSED, FAULT, LEAST, LIMITED, PIPES, TOWNS, twice
from tests.proof.forging import GONE, Honest

# The set of b lies within that of a, b and c.
CHAIN = """
nodes: {well: {supply_max: 50}, a: {demand: 3}, b: {demand: 6}, c: {demand: 2}}
arcs:
  - {from: well, to: a, upper: 4, upper_penalty: 2}
  - {from: a, to: b, upper: 4, upper_penalty: 3}
  - {from: a, to: c}
"""
NESTED = Honest(CHAIN, LEAST)

NONE, NO_SET = "reasons: has none", "reasons: no set of the potentials"
FOREIGN, NOT_LEVEL = "reasons: not of this network", "reasons: not level sets"
SUMS, OTHER_SET, BORDER = "reasons: the sums or the price", "reasons: is not the set", "reasons: does not lie on"
HOMES, PARENTS, SUBJECTS = (f"certificate.nesting.{part}" for part in ("homes", "parents", "subjects"))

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
]
