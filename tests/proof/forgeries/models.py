"""Models: the verdict, the bottlenecks, and that a repair is valid."""

import netfix
from tests.proof.forgeries.networks import twice
from tests.proof.forging import GONE, Honest


def lp(*constraints, bounds=(), objective="x + 3 y", whole=""):
    general = ["General", f" {whole}"] if whole else []
    lines = [f" {line}" for line in constraints], [f" {line}" for line in bounds]
    return "\n".join(["Minimize", f" cost: {objective}", "Subject To", *lines[0], "Bounds", *lines[1], *general, "End"])


def weighted(weights, kind="shortage"):
    return {"kind": kind, "members": list(weights), "weights": list(weights.values())}


SHORT = "no values break the constraints by less"
VALID = [SHORT, "a solution meets the changed bounds, each rounded outward"]
BEST = ["no permitted repair costs less than the optimum", "the reasons add up"]
LEAST = [*VALID, *BEST]

# The columns are x, y and the sums of the two constraints. The least repair lowers the order to 6.
OVEN = lp("order: x + y >= 10", "oven: 2 x + 4 y <= 12")
LARGE_OVEN = OVEN.replace("12", "30")
TWO_FAULTS = lp("a: 2 x >= 8", "b: 2 y >= 6", bounds=["x <= 1", "y <= 2"])
# The mix must go to 5/3, which no decimal is. The first model can live with more, and the second cannot.
LOOSE_MIX = lp("mix: x = 1", "least: 3 x >= 5", objective="x")
TIGHT_MIX = lp("mix: x = 1", "least: 3 x >= 5", "most: 3 x <= 5", objective="x")

BAKERY = Honest(OVEN, LEAST)
HELD = Honest(OVEN, LEAST, lock="order")
LOCKED = Honest(OVEN, [SHORT, "no permitted change"], lock="*")
MINIMAL = Honest(OVEN, [SHORT], run=netfix.check, minimal=True)
SINCE = Honest(OVEN, LEAST, since=LARGE_OVEN)
TOO_LITTLE = Honest(OVEN, [SHORT, "no permitted change"], since=OVEN.replace("12", "19"))
TOLERATED = Honest(OVEN, ["a solution meets every bound to within 4"], tolerance=4)
FEASIBLE = Honest(LARGE_OVEN, ["a solution meets every bound."])
TWO = Honest(TWO_FAULTS, LEAST)
CHECKED = Honest(TWO_FAULTS, [SHORT], run=netfix.check)
CROSSED = Honest(lp("a: x + 2 y >= 1", bounds=["5 <= x <= 3"]), LEAST, price={"x:upper": 2})
FITTED = Honest(LOOSE_MIX, LEAST, lock="least")
NEARLY = Honest(TIGHT_MIX, [SHORT, "the changed equalities to 17 digits", *BEST], lock=["least", "most"])

FLOWS, WEIGHTS, SUMS = "certificate.check_flows", "certificate.check_weights", "certificate.node_flows"
UNACCOUNTED = "shortfall: do not account for it"
SHORTFALL = [
    BAKERY.forged("the least digest", "network: another network", {"certificate.network": ""}),
    BAKERY.forged("the greatest digest", "network: another network", {"certificate.network": "z"}),
    BAKERY.shown_for("another coefficient", "network: another network", OVEN.replace("4 y", "5 y")),
    BAKERY.forged("called a network", "network: another network", {"model": GONE}),
    MINIMAL.forged("given periods", "network: another model", {"periods": ["Mon"]}),
    BAKERY.forged("a model with flows", "flows: only a network", {"flows": [1]}),
    BAKERY.forged("no check", "check flows: expected 4", {FLOWS: None}),
    BAKERY.forged("too few weights", "check weights: expected 2", {WEIGHTS: [1]}),
    BAKERY.forged("a check past a bound", "shortfall: outside its bounds", {FLOWS: [6, 0, 6, 12]}),
    BAKERY.forged("a weight on no bound", "shortfall: weights are wrong", {WEIGHTS: [1, 0]}),
    BAKERY.forged("more than is least", UNACCOUNTED, {FLOWS: [5, 0, 10, 10], "shortfall": 5}),
    BAKERY.forged(
        "a weight above 1", UNACCOUNTED, {FLOWS: [5, 0, 10, 10], WEIGHTS: ["1.25", "-0.625"], "shortfall": 5}
    ),
    *BAKERY.misstated("shortfall: not the least", "shortfall"),
    CROSSED.forged("a crossing left out", "shortfall: not the least", {"shortfall": 0}),
    BAKERY.forged("a lower bound where all is proved", UNACCOUNTED, {"shortfall_at_least": 1}),
    LOCKED.forged("unrepairable with an optimum", "changes: no penalty", {"optimum": 0}),
    LOCKED.forged("unrepairable with a least penalty", "changes: no penalty", {"penalty_at_least": 0}),
    LOCKED.forged("unrepairable with values", "changes: no penalty", {"values": {"x": 0, "y": 0}}),
]


def shrunk_to(cut):
    return {"certificate.sets.0": cut, "certificate.minimal_sets.0": cut}


UNFOUNDED, FOREIGN = "bottlenecks: does not follow", "certificate: not of this network"
BOTTLENECKS = [
    CHECKED.forged("a bottleneck without a set", "bottlenecks: do not match", {"certificate.sets.1": GONE}),
    LOCKED.forged(
        "unrepairable for no reason", "bottlenecks: do not match", {"bottlenecks": [], "certificate.sets": []}
    ),
    CHECKED.forged("one fault twice", "bottlenecks: overlap", {"bottlenecks": twice, "certificate.sets": twice}),
    CHECKED.forged("a fault left out", "bottlenecks: fall short", {"bottlenecks.1": GONE, "certificate.sets.1": GONE}),
    MINIMAL.forged("weights for another set", "bottlenecks: no weights", {"certificate.sets.0.members": [0]}),
    MINIMAL.forged("an empty set", FOREIGN, shrunk_to(weighted({}))),
    MINIMAL.forged("a row before the first", FOREIGN, shrunk_to(weighted({0: 1, -1: "-0.5"}))),
    MINIMAL.forged("a row after the last", FOREIGN, shrunk_to(weighted({0: 1, 2: "-0.5"}))),
    MINIMAL.forged("a row with no weight", FOREIGN, shrunk_to(weighted({0: 1, 1: 0}))),
    MINIMAL.forged("a row twice", FOREIGN, shrunk_to(weighted({0: 1, 1: 1}) | {"members": [0, 0]})),
    MINIMAL.forged("too few weights for a set", FOREIGN, {"certificate.minimal_sets.0.weights": [1]}),
    MINIMAL.forged(
        "a surplus in a model", "certificate: another kind", shrunk_to(weighted({0: 1, 1: "-0.5"}, "surplus"))
    ),
    CROSSED.forged("two columns in a crossing", FOREIGN, {"certificate.sets.0.members": [0, 1]}),
    CROSSED.forged("a crossing before the first column", FOREIGN, {"certificate.sets.0.members": [-1]}),
    CROSSED.forged("a crossing after the last column", FOREIGN, {"certificate.sets.0.members": [3]}),
    CROSSED.forged("a crossing with weights", FOREIGN, {"certificate.reason_sets.0.weights": [1]}),
    LOCKED.forged("unrepairable without its lock", UNFOUNDED, BAKERY.options_taken),
    LOCKED.forged("another holder", UNFOUNDED, {"bottlenecks.0.bounds.0.held_by": "--max-change"}),
    *BAKERY.misstated(UNFOUNDED, "bottlenecks.0.needs", "bottlenecks.0.allows", "bottlenecks.0.gap"),
    BAKERY.forged("another kind", UNFOUNDED, {"bottlenecks.0.kind": "surplus"}),
    BAKERY.forged("another constraint", UNFOUNDED, {"bottlenecks.0.nodes.1": "moon"}),
    BAKERY.forged("periods in a bottleneck", UNFOUNDED, {"bottlenecks.0.periods": ["Mon", "Tue"]}),
    BAKERY.forged("another weight of a row", UNFOUNDED, {"bottlenecks.0.weights.1": 1}),
    BAKERY.forged("a bound left out", UNFOUNDED, {"bottlenecks.0.bounds.1": GONE}),
    BAKERY.forged("another bound", UNFOUNDED, {"bottlenecks.0.bounds.1.constraint": "moon"}),
    BAKERY.forged("another value", UNFOUNDED, {"bottlenecks.0.bounds.1.value": 13}),
    BAKERY.forged("the other side of the sum", UNFOUNDED, {"bottlenecks.0.bounds.1.adds_to": "needs"}),
    BAKERY.forged("another weight of a bound", UNFOUNDED, {"bottlenecks.0.bounds.1.weight": 1}),
    CHECKED.forged("a set without a bottleneck", "bottlenecks: do not match", {"bottlenecks.1": GONE}),
    MINIMAL.forged("weights for a smaller set", "bottlenecks: no weights", {"certificate.sets.0.members": [0, 1, 1]}),
    MINIMAL.forged("too many weights for a set", FOREIGN, {"certificate.minimal_sets.0.weights": [1, 1, 1]}),
]


def moved_to(new, penalty):
    return {"changes.0.new": new, "changes.0.penalty": penalty, "penalty": penalty}


PAST, UNROUNDED, UNSUMMED = "locks and limits: past a bound", "bounds: not the move", "penalty: is not the sum"
FIT = "certificate.fitted_flows"
REPAIR = [
    FEASIBLE.forged(
        "feasible values that do not add up", "balance: at order", {"values": {"x": 9, "y": 0}, SUMS: [10, 18]}
    ),
    FEASIBLE.forged("feasible values past a bound", PAST, {"values": {"x": 9, "y": 0}, SUMS: [9, 18]}),
    FEASIBLE.forged(
        "false values passed off as fitted",
        "values: needs no fitted",
        {"values": {"x": 0, "y": 0}, FIT: [0, 0, 0, 0], SUMS: [10, 0, 10, 20]},
    ),
    *FEASIBLE.misstated("penalty: no penalty", "optimum"),
    TOLERATED.forged(
        "a breach beyond the tolerance", "balance: at order", {"values": {"x": 5, "y": 0}, SUMS: [10, 10]}
    ),
    BAKERY.forged("no values", "values: other variables", {"values": None}),
    BAKERY.forged("one value more", "values: other variables", {"values.z": 1}),
    BAKERY.forged("values that do not add up", "balance: at oven", {"values": {"x": 5, "y": 1}}),
    BAKERY.forged("a negative amount", PAST, {"values": {"x": 14, "y": -4}, SUMS: [10, 12]}),
    BAKERY.forged("past a lock", PAST, HELD.options_taken),
    HELD.forged("past the largest step", PAST, {"max_change": "7"}),
    SINCE.forged("past the earlier value", PAST, TOO_LITTLE.options_taken),
    SINCE.forged("a change that was something else", "since: earlier value", {"changes.0.was": 31}),
    BAKERY.forged("a change of another bound", "changes: not one that", {"changes.0.constraint": "oven"}),
    BAKERY.forged("a change told twice", "changes: change 2 is not one", {"changes": twice}),
    TWO.forged("a change left out", "bounds: no change moves", {"changes.1": GONE}),
    *BAKERY.misstated("changes: misquotes", "changes.0.old"),
    TWO.forged("relief of the other fault", "changes: misquotes", {"changes.0.relieves": 2}),
    TWO.forged("relief denied", "changes: misquotes", {"changes.0.relieves": None}),
    BAKERY.forged("too small a change", UNROUNDED, moved_to(7, 3)),
    BAKERY.forged("too large a change", UNROUNDED, moved_to(5, 5)),
    NEARLY.forged("rounded inward", UNROUNDED, moved_to("1.6666666666666666", "0.6666666666666666")),
    *BAKERY.misstated("penalty: not priced", "changes.0.unit_penalty"),
    *BAKERY.misstated(UNSUMMED, "penalty", "optimum"),
    BAKERY.forged("a cheaper change", "penalty: not priced", {"changes.0.penalty": 3, "penalty": 3}),
    NEARLY.forged("an equality cut short", "bounds: too few digits", moved_to("1.666667", "0.666667")),
    NEARLY.forged(
        "an equality rounded inward",
        "bounds: not the move",
        moved_to("1.66666666666666666666", "0.66666666666666666666"),
    ),
    *FITTED.misstated("values: not the ones that fit", "values.x"),
    FITTED.forged("fitted values that do not add up", "balance: at least", {f"{FIT}.2": 6}),
    FITTED.forged("fitted values above the equality", "bounds: past a bound", {"values.x": 2, FIT: [2, 2, 6]}),
    FITTED.forged(
        "fitted values below the equality", "bounds: past a bound", {"values.x": "5/3", FIT: ["5/3", "5/3", 5]}
    ),
    BAKERY.forged(
        "fitted values for no reason", "values: the exact ones fit", {FIT: [6, 0, 6, 12], SUMS: [6, 0, 6, 12]}
    ),
    BAKERY.forged("a value left out", "values: other variables", {"values.y": GONE}),
]

FORGERIES = [*SHORTFALL, *BOTTLENECKS, *REPAIR]
