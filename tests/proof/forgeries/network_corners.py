"""Plain networks with negative bounds, fractions, throughput and zeros, where a check has a branch of its own."""

import netfix
from tests.proof.forgeries.network_objectives import FAIRLY
from tests.proof.forgeries.network_reasons import CHAIN, NESTED
from tests.proof.forgeries.networks import (
    BORDER,
    DEAD_END,
    LEAST,
    OTHER_SET,
    PAST,
    RELIEF,
    RING,
    SHORT,
    TWO_PIPES,
    TWO_TOWNS,
)
from tests.proof.forging import GONE, Honest

TENTHS = TWO_TOWNS.replace("7", "4.3").replace("5}", "4.1}").replace("y: 2", "y: 0.5")
# The nodes are a, b, the outside and b's exit.
STATION = "nodes: {a: {supply_max: 9}, b: {demand_min: 5, upper: 3}}\narcs: [{from: a, to: b}]"
BACKFLOW = """
nodes: {a: {demand: 6}, b: {supply_max: 9, penalty: fixed}}
arcs: [{from: a, to: b, lower: -4, upper: -2, lower_penalty: 3}]
"""
CLOSED = """
nodes: {a: {supply_max: 9, penalty: fixed}, b: {demand: 1}}
arcs: [{from: a, to: b, upper: 0}]
"""
# A negative demand is a supply.
NEGATED = "nodes: {a: {demand: -6, penalty: 1}, b: {demand: 4}}\narcs: [{from: a, to: b}]"
FORCED = """
nodes: {a: {supply_max: 9}, b: {demand_max: 1, penalty: fixed}}
arcs: [{from: a, to: b, lower: 4, min_lower: 2, lower_penalty: 5}]
"""
TWO_STAGES = (
    "periods: [Mon, Tue]\nnodes: {a: {supply: [2, 0], stock_max: 9}, b: {demand: [0, 3]}}\narcs: [{from: a, to: b}]"
)


def backwards(items):
    return items[::-1]


FINE = Honest(TENTHS, LEAST)
THROUGH = Honest(STATION.replace("min: 5", "min: 5, penalty: 9"), LEAST)
NEGATIVE = Honest(BACKFLOW, LEAST, max_change="50%")
OPENED = Honest(CLOSED, LEAST)
UNFAIR = Honest(CLOSED, DEAD_END, objective="fair")
STILL = Honest(CLOSED, DEAD_END, max_change=0)
FAIR_AND_CAPPED = Honest(BACKFLOW, DEAD_END, objective="fair", max_change=1)
FAIR_AND_NARROW = Honest(TWO_PIPES, DEAD_END, objective="fair", max_change="10%")
FAIRLY_NEGATIVE = Honest(BACKFLOW, *FAIRLY, objective="fair")
NEGATIVE_LOCK = Honest(BACKFLOW.replace("y: 3", "y: fixed").replace("6}", "6, penalty: 1}"), LEAST)
STOPPED = Honest(FORCED, DEAD_END)
JUST_ENOUGH = Honest(TWO_PIPES, LEAST, max_change=2)
NEGATED_SINCE = Honest(NEGATED, LEAST, since=NEGATED.replace("-6", "-4"))
CROSSED_SINCE = Honest(RING, LEAST, since=RING.replace("lower: 5", "lower: 1"))
CHAIN_SINCE = Honest(
    CHAIN.replace("to: c}", "to: c}\n  - {from: b, to: well, upper: 1}"),
    LEAST,
    since=CHAIN.replace("upper: 4", "upper: 20").replace("to: c}", "to: c}\n  - {from: b, to: well, upper: 1}"),
)
REORDERED = Honest(
    TWO_STAGES, [SHORT], run=netfix.check, edits={"bottlenecks.0.nodes": backwards, "bottlenecks.0.periods": backwards}
)


def station(bounds, *arcs):
    """A node with bounds on its throughput, whose inlet and exit can lie in different reasons."""
    nodes = (
        f"well: {{supply_max: 9}}, sea: {{demand_max: 9}}, mine: {{supply: 3}}, town: {{demand: 3}}, n: {{{bounds}}}"
    )
    rows = (
        f"{{from: {tail}, to: {head}, upper: {upper}, upper_penalty: {price}}}" for tail, head, upper, price in arcs
    )
    return Honest(f"nodes: {{{nodes}}}\narcs: [{', '.join(rows)}]", LEAST)


DUMPED, FED = ("mine", "sea", 9, 1), ("well", "town", 9, 1)
BOTH_SHORT = station("lower: 5", ("well", "n", 1, 2), ("n", "town", 9, 1), DUMPED)
FULL_BEHIND = station("lower: 5", ("mine", "n", 9, 1), ("n", "sea", 1, 2), FED)
FULL_BEFORE = station("upper: 2", ("mine", "n", 9, 1), ("n", "sea", 1, 1), FED)
FULL_THEN_SHORT = station(
    "upper: 1, upper_penalty: 5",
    ("mine", "n", 9, 1),
    ("n", "town", 9, 1),
    ("mine", "sea", 1, 1),
    ("well", "town", 1, 1),
    ("mine", "town", 0, 9),
)
SHORT_THEN_FULL = station("lower: 5, lower_penalty: 9", ("well", "n", 1, 1), ("n", "sea", 1, 1), DUMPED, FED)

ONE_FAULT = {"bottlenecks.1": GONE, "certificate.sets.1": GONE}
UNCOVERED = ["by exactly the shortfall."]
SHRUNK = Honest(TWO_TOWNS, UNCOVERED, run=netfix.check, edits=ONE_FAULT | {"certificate.minimal": True})
FIRST_REVISION = Honest(TWO_TOWNS, UNCOVERED, run=netfix.check, edits=ONE_FAULT | {"certificate.revision": 1})

FORGERIES = [
    FINE.forged("a fault of a tenth left out", "bottlenecks: less than", ONE_FAULT),
    *FINE.misstated("penalty: come to 0.45,", "penalty"),
    THROUGH.forged("a leak after the outside", "balance: at node b", {"certificate.node_flows": [5, 5, 6]}),
    NEGATIVE.forged("past a share of a negative bound", PAST, {"max_change": "49.9%"}),
    OPENED.forged("a 0 opened fairly", PAST, {"objective": "fair"}),
    UNFAIR.forged("a 0 that cannot move for another reason", BORDER, {"objective": "total", "max_change": "0"}),
    NESTED.forged("relief from inside a fault", RELIEF, {"changes.1.relieves": 1}),
    NESTED.forged("relief of no fault at all", RELIEF, {"changes.1.relieves": 9}),
    NESTED.forged("an innocent node added", OTHER_SET, {"bottlenecks.0.nodes": lambda nodes: [*nodes, "well"]}),
    NEGATED_SINCE.forged("an earlier value with the other sign", "since: earlier value", {"changes.0.was": 4}),
]
