"""Plain networks: the verdict, the bottlenecks, and that a repair is valid."""

import netfix
from tests.proof.forging import GONE, Honest

SHORT = "by exactly the shortfall, which the bottlenecks' gaps cover"
VALID = [SHORT, "the flow balances"]
LEAST = [*VALID, "no permitted repair has a smaller total penalty", "the reasons add up"]
DEAD_END = ["by exactly the shortfall", "no permitted change"]

# The nodes are a, b and the outside. The arcs are the two pipes, the supply and the demand.
TWO_PIPES = """
nodes: {a: {supply: 10}, b: {demand: 10}}
arcs: [{from: a, to: b, upper: 4, upper_penalty: 2}, {from: a, to: b, upper: 4, upper_penalty: 7, max_upper: 6}]
"""
WIDE_PIPES = """
nodes: {a: {supply: 10}, b: {demand: 10}}
arcs: [{from: a, to: b, lower: 1, upper: 8, cost: 1}, {from: a, to: b, lower: 1, upper: 12, cost: 3}]
"""
TWO_TOWNS = """
nodes: {well: {supply_max: 50}, a: {demand: 7}, b: {demand: 5}}
arcs: [{from: well, to: a, upper: 4, upper_penalty: 2}, {from: well, to: b, upper: 4, upper_penalty: 3}]
"""
BACKWARDS = "nodes: {a: {demand: 5}, b: {supply: 5}}\narcs: [{from: a, to: b, upper: 3, two_way: true}]"
RING = "arcs: [{from: a, to: b, lower: 5, upper: 3, lower_penalty: 2, upper_penalty: 3}, {from: b, to: a}]"
TWO_DAYS = """
periods: [Mon, Tue]
nodes: {a: {supply_max: 9}, b: {demand: [3, 6]}}
arcs: [{from: a, to: b, upper: 4}]
"""

PIPES = Honest(TWO_PIPES, LEAST)
LIMITED = Honest(TWO_PIPES.replace("2}", "2, max_upper: 5}"), LEAST)
LOCKED = Honest(TWO_PIPES, DEAD_END, lock="*")
CAPPED = Honest(TWO_PIPES, DEAD_END, max_change="10%")
TOLERATED = Honest(TWO_PIPES, ["a flow meets every bound to within 2"], tolerance=2)
FEASIBLE = Honest(WIDE_PIPES, ["a flow meets every bound."])
FEASIBLE_CHECK = Honest(WIDE_PIPES, ["a flow meets every bound."], run=netfix.check)
TOWNS = Honest(TWO_TOWNS, LEAST)
CHECKED = Honest(TWO_TOWNS, [SHORT], run=netfix.check)
SINCE = Honest(TWO_TOWNS, LEAST, since=TWO_TOWNS.replace("upper: 4", "upper: 9"))
TOO_LITTLE = Honest(TWO_TOWNS, DEAD_END, since=TWO_TOWNS.replace("upper: 4", "upper: 6"))
TWO_WAY = Honest(BACKWARDS, LEAST)
CROSSED = Honest(RING, LEAST)
BELOW = {"flows": [3, 3], "certificate.check_flows": [3, 3]}
TOLERATED_BELOW = Honest(RING, ["to within 2"], tolerance=2, edits=BELOW)
TOLERATED_ABOVE = Honest(RING, ["to within 2"], tolerance=2, edits=BELOW | {"flows": [5, 5]})
DAYS = Honest(TWO_DAYS, LEAST)


def shortage(*members):
    return {"kind": "shortage", "members": members}


def twice(items):
    return items * 2


SUPPLY = {"node": "a", "bound": "supply", "value": 10, "held_by": "fixed", "saves": 1}
CHANGE = {"arc": 1, "from": "a", "to": "b", "bound": "upper", "old": 8, "new": 9, "unit_penalty": 1, "penalty": 1}
FAULT = {"kind": "shortage", "nodes": ["b"], "needs": 2, "allows": 1, "gap": 1, "bounds": []}

VERDICT = [
    PIPES.shown_for("another price", "network: another network", TWO_PIPES.replace("7", "8")),
    PIPES.forged("called a model", "network: another network", {"model": True}),
    PIPES.forged("given weights", "network: another network", {"certificate.check_weights": [0, 1, 0]}),
    DAYS.forged("later periods", "network: other periods", {"periods": ["Sat", "Sun"]}),
    DAYS.forged("earlier periods", "network: other periods", {"periods": ["Fri", "Sat"]}),
    PIPES.forged("the least digest", "network: another network", {"certificate.network": ""}),
    PIPES.forged("the greatest digest", "network: another network", {"certificate.network": "z"}),
    PIPES.forged("a lock on nothing", "network: options", {"certificate.what_if": {"lock": ["moon"]}}),
    PIPES.forged("an optimum", "status: no optimum", {"optimum": 1}),
    PIPES.forged("a least shortfall", "status: no lower bounds", {"shortfall_at_least": 1}),
    PIPES.forged("a least penalty", "status: no lower bounds", {"penalty_at_least": 1}),
    PIPES.forged("called feasible", "status: repaired or unrepairable", {"status": "feasible"}),
    PIPES.forged("a repair called a check", "status: repaired or unrepairable", {"status": "infeasible"}),
    CHECKED.forged("a check called feasible", "status: infeasible", {"status": "feasible"}),
    CHECKED.forged("a check called unrepairable", "status: infeasible", {"status": "unrepairable"}),
    FEASIBLE.forged("feasible called repaired", "status: feasible", {"status": "repaired"}),
    TOLERATED.forged("just past the tolerance", "status: repaired", {"tolerance": "1.9"}),
    FEASIBLE.forged("feasible with a bottleneck", "bottlenecks: has none", {"bottlenecks": [FAULT]}),
    FEASIBLE.forged("feasible with a set", "bottlenecks: has none", {"certificate.sets": [shortage(1)]}),
    FEASIBLE.forged("feasible with a change", "changes: only a repair", {"changes": [CHANGE]}),
    FEASIBLE.forged("feasible with a reason", "changes: only a repair", {"reasons": [FAULT | {"price": 1}]}),
    FEASIBLE.forged("feasible with a saving", "changes: only a repair", {"savings": [SUPPLY]}),
    FEASIBLE.forged("feasible at limits", "changes: only a repair", {"at_limits": 1}),
    *FEASIBLE.misstated("penalty: has none", "penalty"),
    LOCKED.forged("unrepairable with a change", "changes: only a repair", {"changes": [CHANGE]}),
    LOCKED.forged("unrepairable with a penalty", "changes: no penalty", {"penalty": 0}),
    LOCKED.forged("unrepairable with a cost", "changes: no penalty", {"cost": 0}),
    LOCKED.forged("unrepairable with flows", "changes: or flows", {"flows": [6, 4]}),
    PIPES.forged("a network with values", "flows: only a model", {"values": {"x": 1}}),
]

SHORTFALL = [
    PIPES.forged("no check", "check flows: found none", {"certificate.check_flows": None}),
    PIPES.forged("a short check", "check flows: expected 4", {"certificate.check_flows": [4, 4, 10]}),
    PIPES.forged("half units", "check flows: whole multiples", {"certificate.check_flows": ["3.5", 4, 10, 10]}),
    PIPES.forged("a check above a bound", "shortfall: outside its bounds", {"certificate.check_flows": [6, 4, 10, 10]}),
    PIPES.forged("a check below a bound", "shortfall: outside its bounds", {"certificate.check_flows": [4, 4, 8, 8]}),
    PIPES.forged("more than is least", "shortfall: no violated set", {"certificate.check_flows.0": 3, "shortfall": 3}),
    PIPES.forged("no set for the shortfall", "shortfall: no violated set", {"certificate.check_cut": None}),
    *PIPES.misstated("shortfall: it is 2, not", "shortfall"),
    CROSSED.forged("a crossing left out", "shortfall: it is 2, not 0", {"shortfall": 0}),
    PIPES.forged("an empty set", "certificate: not of this network", {"certificate.check_cut": shortage()}),
    PIPES.forged("a node before the first", "certificate: not of this", {"certificate.check_cut": shortage(-1, 1)}),
    PIPES.forged("a node after the last", "certificate: not of this", {"certificate.check_cut": shortage(1, 3)}),
    CROSSED.forged("two arcs in a crossing", "certificate: not of this", {"certificate.sets.0.members": [0, 1]}),
    CROSSED.forged("a crossing of no arc", "certificate: not of this", {"certificate.sets.0.members": [2]}),
]

SUMS, BORDER, OTHER_SET = "bottlenecks: has sums", "bottlenecks: does not list", "bottlenecks: is not the set"
BOTTLENECKS = [
    CHECKED.forged("a bottleneck without a set", "bottlenecks: do not match", {"certificate.sets.1": GONE}),
    CHECKED.forged("a set without a bottleneck", "bottlenecks: do not match", {"bottlenecks.1": GONE}),
    LOCKED.forged("unrepairable for no reason", "bottlenecks: some", {"bottlenecks": [], "certificate.sets": []}),
    CHECKED.forged("one fault twice", "bottlenecks: overlap", {"bottlenecks": twice, "certificate.sets": twice}),
    CROSSED.forged("one crossing twice", "bottlenecks: overlap", {"bottlenecks": twice, "certificate.sets": twice}),
    CHECKED.forged("a fault left out", "bottlenecks: less than", {"bottlenecks.1": GONE, "certificate.sets.1": GONE}),
    CHECKED.forged("an innocent set", "bottlenecks: 2 is not violated", {"certificate.sets.1": shortage(0)}),
    CHECKED.forged(
        "a set without a gap",
        "bottlenecks: 1 is not violated",
        {"certificate.sets.0": shortage(0, 1, 2, 3), "certificate.sets.1": GONE, "bottlenecks.1": GONE},
    ),
    LOCKED.forged("unrepairable without its lock", "bottlenecks: not violated", PIPES.options_taken),
    CAPPED.forged("unrepairable at a share that is enough", "bottlenecks: not violated", {"max_change": "25%"}),
    CAPPED.forged("unrepairable at a step that is enough", "bottlenecks: not violated", {"max_change": "1"}),
    *CHECKED.misstated(SUMS, "bottlenecks.0.needs", "bottlenecks.0.allows", "bottlenecks.1.gap"),
    CHECKED.forged("another kind", OTHER_SET, {"bottlenecks.0.kind": "surplus"}),
    CHECKED.forged("another node", OTHER_SET, {"bottlenecks.0.nodes": ["b"]}),
    CHECKED.forged("a period where there are none", OTHER_SET, {"bottlenecks.0.periods": []}),
    CHECKED.forged("weights on nodes", OTHER_SET, {"bottlenecks.0.weights": [2]}),
    DAYS.forged("another day", OTHER_SET, {"bottlenecks.0.periods": ["Mon"]}),
    DAYS.forged("no day", OTHER_SET, {"bottlenecks.0.periods": GONE}),
    DAYS.forged("a node without its day", OTHER_SET, {"bottlenecks.0.nodes": ["b", "b"]}),
    CHECKED.forged("a bound left out", BORDER, {"bottlenecks.0.bounds.1": GONE}),
    CHECKED.forged("bounds told twice", BORDER, {"bottlenecks.0.bounds": twice}),
    CHECKED.forged("another arc", BORDER, {"bottlenecks.0.bounds.1.arc": 2}),
    CHECKED.forged("another value", BORDER, {"bottlenecks.0.bounds.1.value": 3}),
    CHECKED.forged("the other side of the sum", BORDER, {"bottlenecks.0.bounds.1.adds_to": "needs"}),
    CHECKED.forged("a weight on a bound", BORDER, {"bottlenecks.0.bounds.1.weight": 2}),
    CAPPED.forged("another holder", BORDER, {"bottlenecks.0.bounds.1.held_by": "max_upper"}),
]

PAST, RELIEF, SAVINGS = "locks and limits: past a bound", "changes: which bottleneck", "savings: do not follow"
REPAIR = [
    FEASIBLE.forged("a feasible flow that leaks", "balance: at node a", {"flows": [7, 2]}),
    FEASIBLE.forged("a feasible flow above a bound", PAST, {"flows": [9, 1]}),
    FEASIBLE.forged("a feasible flow below a bound", PAST, {"flows": [0, 10]}),
    TOLERATED.forged("a leak beyond the tolerance", "balance: differ by 1", {"flows": [3, 4]}),
    PIPES.forged("a flow that leaks", "balance: what enters", {"flows": [6, 3]}),
    PIPES.forged("a leak at the last node", "balance: at node b", {"certificate.node_flows": [10, 9]}),
    PIPES.forged("too few flows", "flows: expected 2", {"flows": [6]}),
    TWO_WAY.forged("both ways at once", "flows: both ways", {"certificate.node_flows.0": 6}),
    PIPES.forged("past a limit", PAST, {"flows": [3, 7]}),
    PIPES.forged("below a fixed demand", PAST, {"flows": [4, 4], "certificate.node_flows": [8, 8]}),
    PIPES.forged("past a lock", PAST, LOCKED.options_taken),
    PIPES.forged("past the largest step", PAST, {"max_change": "1.99"}),
    PIPES.forged("past the largest share", PAST, {"max_change": "49.9%"}),
    CROSSED.forged("below the largest step", PAST, {"max_change": "1"}),
    SINCE.forged("past the earlier value", PAST, TOO_LITTLE.options_taken),
    PIPES.forged("a change of another arc", "changes: not one that", {"changes.0.arc": 2}),
    PIPES.forged("a change told twice", "changes: change 2 is not one", {"changes": twice}),
    TOWNS.forged("a change left out", "bounds: no change moves", {"changes.1": GONE}),
    CROSSED.forged("a lowering left out", "bounds: no change moves", {"changes": []}),
    *PIPES.misstated("changes: misquotes", "changes.0.old"),
    *PIPES.misstated("bounds: exactly as far", "changes.0.new"),
    *PIPES.misstated("penalty: not priced", "changes.0.unit_penalty", "changes.0.penalty"),
    *PIPES.misstated("penalty: come to 4", "penalty"),
    PIPES.forged("no penalty", "penalty: missing", {"penalty": None}),
    TOWNS.forged("relief of the other fault", RELIEF, {"changes.0.relieves": 2}),
    TOWNS.forged("relief denied", RELIEF, {"changes.0.relieves": None}),
    TOWNS.forged("relief of no such fault", RELIEF, {"changes.0.relieves": 3}),
    PIPES.forged("a saving left out", SAVINGS, {"savings": []}),
    PIPES.forged("an invented saving", SAVINGS, {"savings.0": SUPPLY}),
    *LIMITED.misstated(SAVINGS, "savings.1.saves", "savings.1.value"),
    LIMITED.forged("a saving of another holder", SAVINGS, {"savings.1.held_by": "fixed"}),
    SINCE.forged("a saving under --since", SAVINGS, {"savings": [SUPPLY]}),
    TWO_WAY.forged("less backwards than the flow", "flows: both ways", {"certificate.node_flows.0": 4}),
]

EARLIER = "since: earlier value"
SINCE_FORGED = [
    SINCE.forged("a change that was something else", EARLIER, {"changes.0.was": 8}),
    SINCE.forged("an edit denied", EARLIER, {"bottlenecks.0.bounds.0.was": GONE}),
    SINCE.forged("an edit invented in a reason", EARLIER, {"reasons.0.bounds.1.was": 3}),
    PIPES.forged("an edit invented in a saving", EARLIER, {"savings.0.was": 3}),
    SINCE.forged(
        "a reason that blames another arc",
        "reasons: does not list",
        {"reasons.0.bounds.0.arc": 2, "reasons.0.bounds.0.to": "b"},
    ),
    SINCE.forged(
        "a later reason that lacks a bound",
        "reasons: reason 2 does not list",
        {"reasons.0.bounds": GONE, "reasons.1.bounds.1": GONE},
    ),
]

FORGERIES = [*VERDICT, *SHORTFALL, *BOTTLENECKS, *REPAIR, *SINCE_FORGED]
