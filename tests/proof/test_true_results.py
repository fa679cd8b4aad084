"""True results of many shapes are proved, so that no check is stricter than the truth."""

import json

import pytest

from tests import generate
from tests.model.plans import plan
from tests.proof.forging import Honest
from tests.solve.systems import system

OPTIONS = [
    {},
    {"objective": "minimax"},
    {"max_change": 3},
    {"objective": "fair"},
    {"min_cost": True},
    {"max_change": "75%"},
    {"objective": "fair", "min_cost": True, "max_change": "150%"},
    {"by_priority": True, "min_cost": True},
    {"objective": "minimax", "min_cost": True},
    {"objective": "fair", "by_priority": True},
    {},
]


def ranked(spec):
    for number, arc in enumerate(spec["arcs"]):
        arc |= {"priority": 1 + number % 3, "cost": number % 4}
    return json.dumps(spec, default=str)


def network(seed):
    return Honest(ranked(generate.network(seed, fractions=seed % 2)), **OPTIONS[seed % len(OPTIONS)])


def network_with_gains(seed):
    return Honest(ranked(plan(seed, two_way=True, gains=True)), **OPTIONS[seed % len(OPTIONS)])


def model(seed):
    problem = system(seed)
    return Honest(problem.text(), **OPTIONS[seed % len(OPTIONS)] | {"price": problem.prices, "by_priority": False})


CASES = [
    (make, seed) for make, count in ((network, 66), (network_with_gains, 22), (model, 33)) for seed in range(count)
]


@pytest.mark.parametrize(("make", "seed"), CASES)
def test_a_true_result_is_proved(make, seed):
    verdict = make(seed).verdict()
    assert verdict, verdict.reason
