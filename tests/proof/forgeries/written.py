"""Repaired files that the repair's flow does not fit, as a faulty writer might leave them."""

from tests.proof.forgeries.losses import LEAKY_PIPE, LOSS
from tests.proof.forgeries.models import BAKERY, NEARLY, OVEN, TIGHT_MIX
from tests.proof.forgeries.networks import CROSSED, PIPES, RING, TWO_PIPES

WIDER = TWO_PIPES.replace("upper: 4", "upper: 6")

FORGERIES = [
    PIPES.written_as("too small an upper bound", TWO_PIPES.replace("upper: 4", "upper: 5.9")),
    CROSSED.written_as("too large a lower bound", RING.replace("lower: 5", "lower: 3.1")),
    PIPES.written_as("an arc turned round", WIDER.replace("from: a, to: b", "from: b, to: a", 1)),
    LOSS.written_as("too small a bound with losses", LEAKY_PIPE.replace("8", "19")),
    LOSS.written_as("another loss", LEAKY_PIPE.replace("8", "20").replace("0.5", "0.6")),
    BAKERY.written_as("too large an order", OVEN.replace("10", "6.0000000000000001")),
    BAKERY.written_as("one variable more", OVEN.replace(">= 10", "+ z >= 6")),
    NEARLY.written_as("an equality cut short", TIGHT_MIX.replace("= 1", "= 1.66666666666667")),
]
