"""`verify` accepts every true result and rejects forged ones, naming the condition."""

import copy
import json
import random
from fractions import Fraction

import pytest

import netfix
from netfix.errors import SelfCheckError
from netfix.report.json_out import result_json
from netfix.results import OBJECTIVES
from netfix.solve import run
from tests import generate
from tests.conftest import ROOT, SAMPLES, cli

TWO_PIPES = """nodes: {a: {supply: 10}, b: {demand: 10}}
arcs: [{from: a, to: b, upper: 4, upper_penalty: 2}, {from: a, to: b, upper: 4, upper_penalty: 7, max_upper: 6}]
"""


def saved(result):
    return json.loads(result_json(result, "net"), parse_float=str)


def numbers_in(data, path=()):
    for key, value in data.items() if isinstance(data, dict) else enumerate(data):
        if isinstance(value, dict | list):
            yield from numbers_in(value, (*path, key))
        elif key in (
            "shortfall",
            "penalty",
            "cost",
            "needs",
            "allows",
            "gap",
            "old",
            "new",
            "unit_penalty",
            "value",
        ) or path == ("flows",):
            yield (*path, key), value


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_true_results_hold_and_any_changed_number_fails(tmp_path, objective):
    for seed in range(50):
        spec, rng = generate.network(seed, arcs=7, fractions=seed % 3 == 0), random.Random(seed)
        spec["arcs"] = [
            {**arc, "cost": 1 + index}
            for index, arc in enumerate(spec["arcs"])
            if arc["from"] != arc["to"] and arc.get("lower", 0) >= 0
        ]
        network = netfix.load(generate.save(spec, tmp_path))
        for result in (netfix.check(network), netfix.repair(network, objective=objective, min_cost=seed % 2 == 0)):
            data = saved(result)
            assert netfix.verify(network, data)
            places = [pair for pair in numbers_in(data) if pair[1] is not None and pair[0][0] != "savings"]
            for (*path, last), value in rng.sample(places, min(4, len(places))):
                holder = forged = copy.deepcopy(data)
                for key in path:
                    holder = holder[key]
                holder[last] = str(Fraction(value) + Fraction(7, 3) * 3)
                assert not netfix.verify(network, forged), (seed, path, last)


def test_a_valid_repair_that_is_not_the_cheapest(write):
    path = write("net.yaml", TWO_PIPES)
    data = saved(netfix.repair(path))
    data["flows"], data["penalty"] = [4, 6], 14
    data["changes"][0] |= {"arc": 2, "unit_penalty": 7, "penalty": 14}
    verdict = netfix.verify(path, data)
    assert verdict.failed == "optimality"
    assert "not the cheapest" in verdict.reason


@pytest.mark.parametrize(
    ("forgery", "condition"),
    [
        ({"flows": [6, 3]}, "balance"),
        ({"flows": [3, 7]}, "locks and limits"),
        ({"flows": [6]}, "flows"),
        ({"changes": []}, "bounds"),
        ({"penalty": 3}, "penalty"),
        ({"status": "feasible"}, "status"),
        ({"status": "unrepairable"}, "bottlenecks"),
        ({"shortfall": 0}, "shortfall"),
        ({"bottlenecks": []}, "bottlenecks"),
        ({"objective": "minimax"}, "optimality"),
        ({"objective": "fair"}, "optimality"),
    ],
)
def test_the_failed_condition_is_named(write, forgery, condition):
    path = write("net.yaml", TWO_PIPES)
    done = cli("verify", path, write("result.json", json.dumps(saved(netfix.repair(path)) | forgery)))
    assert done.exit_code == 1
    assert f"Failed  {condition}:" in done.stdout


def test_a_result_for_another_network(write):
    result = write("result.json", cli("solve", write("net.yaml", TWO_PIPES), "--json").stdout)
    assert "another network" in cli("verify", write("other.yaml", TWO_PIPES.replace("7", "8")), result).stdout
    assert cli("verify", write("respelled.yaml", TWO_PIPES.replace("4", "4.0")), result).exit_code == 0


def test_reading_options_travel_in_the_certificate(write):
    path = write("net.csv", "from,to,Pmin,upper\na,b,5,-1\nb,c,0,3\n")
    options = "--column", "lower=Pmin", "--unlimited", "-1", "--upper-penalty", "1/3"
    done = cli("verify", path, write("result.json", cli("solve", path, "--json", *options).stdout))
    assert done.exit_code == 0
    assert f"Read with   {' '.join(options)}" in done.stdout


@pytest.mark.parametrize(
    "text", ["", "{", "[]", "null", '{"schema": 1}', '{"schema": 2}', "[" * 100_000, '{"schema": NaN}'], ids=len
)
def test_malformed_json_is_exit_2(write, text):
    done = cli("verify", SAMPLES[0], write("result.json", text))
    assert done.exit_code == 2
    assert "internal" not in done.stderr


def test_damaged_results_never_crash(write):
    path, rng = ROOT / "samples/gas.yaml", random.Random(1)
    data, refused = saved(netfix.repair(path, objective="fair", min_cost=True)), 0
    for _ in range(400):
        holder = forged = copy.deepcopy(data)
        key = rng.choice(list(holder))
        while isinstance(holder[key], dict | list) and holder[key] and rng.random() < 0.8:
            holder = holder[key]
            key = rng.choice(list(holder) if isinstance(holder, dict) else range(len(holder)))
        holder[key] = rng.choice([None, -1, 10**30, "x", [], {}, True, [[]], "1/0"])
        try:
            refused += not netfix.verify(path, forged)
        except netfix.InputError:
            refused += 1
    assert refused > 200


def test_a_wrong_answer_is_withheld(monkeypatch):
    find_repair = run.find_repair

    def spoiled(*given):
        repair = find_repair(*given)
        repair.flow[0] += 1
        return repair

    monkeypatch.setattr(run, "find_repair", spoiled)
    with pytest.raises(SelfCheckError, match="please report"):
        netfix.repair(ROOT / "samples/gas.yaml")


@pytest.mark.parametrize("result", sorted((ROOT / "tests/saved").glob("*.result.json")), ids=lambda path: path.name)
def test_results_of_schema_1_still_verify(result):
    assert netfix.verify(result.with_name("network.yaml"), result)
