"""Repaired files that the repair's flow does not fit, as a faulty writer might leave them, and some that it fits."""

from tests.proof.forgeries import losses, models, networks
from tests.proof.forging import Honest

WIDER = networks.TWO_PIPES.replace("upper: 4", "upper: 6")
# The supply at a is cut to 0, which has no sign, so its links change. Both of c's demands have room.
DRAINED = """
nodes:
  a: {demand: -4, penalty: 1, upper: 20}
  c: {supply_min: -4, supply_max: -1, demand_max: 9}
  d: {supply: 8}
arcs: [{from: d, to: a}, {from: a, to: c, upper: 8, upper_penalty: fixed}]
"""
EMPTIED = DRAINED.replace("demand: -4", "demand: 0")
LEAKY_DRAINED, LEAKY_EMPTIED = (text.replace("to: c,", "to: c, gain: 0.5,") for text in (DRAINED, EMPTIED))
STARVED = """
nodes: {a: {supply: 2}, b: {supply: -4, penalty: 1, upper: 9}, c: {demand: 2}}
arcs: [{from: a, to: b}, {from: b, to: c}]
"""
IDLE = "nodes: {a: {demand: 0}}\narcs: [{from: a, to: b, lower: 1}]"
# No flow is above 4, but together they are.
JOINED = """
nodes: {a: {supply: 4}, b: {supply: 1}, c: {supply: -4, demand: 1}}
arcs: [{from: a, to: c, upper: 3}, {from: b, to: c}]
"""
# The supply is rounded down from 40/3, and the flow with it.
SPILL = """
nodes: {a: {supply: 20, penalty: 1}, b: {demand_max: 10, penalty: fixed}}
arcs: [{from: a, to: b, gain: 0.75}]
"""
UNBOUNDED = "nodes: {a: {demand: 5.5}, b: {supply: 5.5}}\narcs: [{from: a, to: b, lower: -3}]"

SIGNLESS = Honest(DRAINED, networks.LEAST)
LEAKY_SIGNLESS = Honest(LEAKY_DRAINED, losses.LEAST)
ROUNDED = Honest(SPILL, losses.LEAST)
UNFED = Honest(STARVED, networks.LEAST)
STOPPED = Honest(IDLE, networks.LEAST)
MERGED = Honest(JOINED, networks.LEAST)
TRICKLE = Honest("nodes: {a: {supply: 1}, b: {demand: 1}}\narcs: [{from: a, to: b, upper: 0}]", networks.LEAST)
FAINT = Honest(
    models.TIGHT_MIX.replace("3 x", "0.3 x").replace("5", "0.5"), models.NEARLY.proves, **models.NEARLY.options
)
REVERSED = Honest(UNBOUNDED, networks.LEAST)

FITS = [
    (networks.FEASIBLE, networks.WIDE_PIPES),
    (networks.TOLERATED, networks.TWO_PIPES),
    (networks.PIPES, WIDER),
    (networks.CROSSED, networks.RING.replace("lower: 5", "lower: 3")),
    (networks.TWO_WAY, networks.BACKWARDS.replace("3", "5")),
    (REVERSED, UNBOUNDED.replace("-3", "-5.5")),
    (REVERSED, UNBOUNDED.replace("-3", "-inf")),
    (SIGNLESS, EMPTIED),
    (UNFED, STARVED.replace("-4", "0")),
    (networks.PIPES, WIDER.replace("upper: 6,", "lower: -inf, upper: 6,", 1)),
    (LEAKY_SIGNLESS, LEAKY_EMPTIED),
    (losses.LOSS, losses.LEAKY_PIPE.replace("8", "20")),
    (ROUNDED, SPILL.replace("20", "13.33333")),
    (models.BAKERY, models.OVEN.replace("10", "6")),
    (models.BAKERY, models.lp("order: y + x >= 6", "oven: 4 y + 2 x <= 12", objective="3 y + x")),
    (models.BAKERY, models.OVEN.replace("10", "6").replace(" x", " w")),
    (models.FITTED, models.LOOSE_MIX.replace("= 1", "= 1.666667")),
    (models.NEARLY, models.TIGHT_MIX.replace("= 1", "= 1.6666666666666667")),
]

FORGERIES = [
    networks.PIPES.written_as("too small an upper bound", networks.TWO_PIPES.replace("upper: 4", "upper: 5.9")),
    networks.CROSSED.written_as("too large a lower bound", networks.RING.replace("lower: 5", "lower: 3.1")),
    networks.PIPES.written_as("a lower bound far above", WIDER.replace("upper: 6,", "lower: 99,", 1)),
    networks.PIPES.written_as("an arc turned round", WIDER.replace("from: a, to: b", "from: b, to: a", 1)),
    REVERSED.written_as("too little room backwards", UNBOUNDED.replace("-3", "-5.4")),
    SIGNLESS.written_as("a supply that is left", DRAINED.replace("demand: -4", "demand: 1")),
    STOPPED.written_as("no flow under a lower bound", IDLE),
    MERGED.written_as("a far larger demand", JOINED.replace("3", "4").replace("supply: -4, demand: 1", "demand: 99")),
    SIGNLESS.written_as("a demand with too little room", EMPTIED.replace("demand_max: 9", "demand_max: 2")),
    LEAKY_SIGNLESS.written_as("a supply that is left, with losses", LEAKY_DRAINED.replace("demand: -4", "demand: 1")),
    losses.LOSS.written_as("too small a bound with losses", losses.LEAKY_PIPE.replace("8", "19")),
    losses.LOSS.written_as("another loss", losses.LEAKY_PIPE.replace("8", "20").replace("0.5", "0.6")),
    models.BAKERY.written_as("too large an order", models.OVEN.replace("10", "6.0000000000000001")),
    models.BAKERY.written_as("one variable more", models.OVEN.replace(">= 10", "+ z >= 6")),
    models.BAKERY.written_as("one variable less", models.lp("order: x >= 6", "oven: 2 x >= 0", objective="x")),
    models.FITTED.written_as("a last digit more", models.LOOSE_MIX.replace("= 1", "= 1.6666670000000001")),
    models.NEARLY.written_as("an equality cut short", models.TIGHT_MIX.replace("= 1", "= 1.666666666666666")),
    TRICKLE.written_as("a flow of 1 under a lower bound", TRICKLE.text.replace("upper: 0", "lower: 9")),
    FAINT.written_as("an equality off in its last digit", FAINT.text.replace("= 1", "= 1.6666666666666669")),
    losses.LOSS.written_as("a greater loss", losses.LEAKY_PIPE.replace("8", "20").replace("0.5", "0.4")),
]
