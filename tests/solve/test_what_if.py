"""--lock, --price and --by-priority."""

import json
import random
import re
import shlex
from fractions import Fraction
from math import inf

import pytest

import netfix
from tests import generate
from tests.conftest import FAULTS, ROOT, cli
from tests.oracle import Program

GAS = ROOT / "samples/gas.yaml"


def test_patterns_act_as_prices_in_the_file_would(tmp_path, engine):
    for seed in range(100):
        spec, rng = generate.network(seed), random.Random(seed)
        network = netfix.load(generate.save(spec, tmp_path))
        arc, node, side = rng.choice(spec["arcs"]), rng.choice(list(spec["nodes"])), rng.choice(["lower", "upper"])
        options = {"lock": [f"{arc['from']}->*", node], "price": {f"* -> {arc['to']}:{side}": 2}}
        result = netfix.repair(network, engine=engine, **options)
        spec["nodes"][node] |= dict.fromkeys(("penalty", "lower_penalty", "upper_penalty"), "fixed")
        for other in spec["arcs"]:
            if other["from"] == arc["from"]:
                other["lower_penalty"] = other["upper_penalty"] = "fixed"
            if other["to"] == arc["to"]:
                other[f"{side}_penalty"] = 2
        assert result.penalty == pytest.approx(Program(spec).best()[0])
        assert netfix.verify(network, json.loads(result.to_json()))


@pytest.mark.parametrize(("pattern", "nearest"), [("capitol", "capital"), ("lake staton->*", "lake station")])
def test_a_pattern_that_matches_nothing(pattern, nearest):
    with pytest.raises(netfix.InputError, match=f'matches nothing\n  hint: the nearest names are "{nearest}"'):
        netfix.repair(GAS, lock=pattern)


def test_what_if_is_saved_and_shown_but_not_written(write):
    done = cli("solve", GAS, "--lock", "*", "--price", "c?pital=1", "--price", "port=2", "--json", "-o", "a.yaml")
    assert json.loads(done.stdout)["penalty"] == 15 + 12
    assert "{demand: 75, penalty: 80}" in (write("result.json", done.stdout).parent / "a.yaml").read_text()
    assert "Solved with --lock '*' --price 'c?pital=1' --price port=2" in cli("verify", GAS, "result.json").stdout
    assert not netfix.verify(GAS, json.loads(done.stdout.replace("port=2", "port=3")))


@pytest.mark.parametrize("name", ["it's $HOME", "a -> b:upper", "x=[1]", "tab\there", "n" * 90])
def test_a_hint_can_be_pasted(write, name):
    spec = {"nodes": {"s": {"supply_max": 9}, name: {"demand": 9}}, "arcs": [{"from": "s", "to": name, "upper": 5}]}
    command = "solve", write("a.json", json.dumps(spec)), "--upper-penalty", "fixed"
    hints = re.findall(r"^ +(--price .*)$", cli(*command).stdout, re.MULTILINE)
    assert [cli(*command, *shlex.split(hint)).exit_code for hint in hints] == [0, 0]


def with_priorities(seed):
    spec, rng = generate.network(seed, costs=True), random.Random(seed)
    for row in [*spec["arcs"], *spec["nodes"].values()]:
        row |= {"priority": rng.choice([1, 2, 7])} if rng.random() < 0.7 else {}
    for arc in spec["arcs"]:
        arc["cost"] = abs(arc["cost"]) if arc.get("lower", 0) >= 0 else 0
    return spec


def test_priorities_agree_with_staged_programs(tmp_path, engine):
    differed = 0
    for seed in range(120):
        spec = with_priorities(seed)
        network = netfix.load(generate.save(spec, tmp_path))
        result = netfix.repair(network, by_priority=True, min_cost=seed % 3 == 0, engine=engine)
        if result.status != "repaired":
            continue
        paid = dict.fromkeys(wanted := Program(spec).by_priority(), 0)
        for change in result.changes:
            paid[(spec["arcs"][change.arc - 1] if change.arc else spec["nodes"][change.node]).get("priority", inf)] += (
                change.penalty
            )
        assert paid == pytest.approx(wanted, abs=1e-6)
        assert sum(reason.gap * reason.price for reason in result.reasons) - result.at_limits == result.penalty
        plain = json.loads(netfix.repair(network).to_json())
        if plain["penalty"] != result.penalty:
            differed += 1
            plain["certificate"]["what_if"] = {"by_priority": True}
            assert not netfix.verify(network, plain)
    assert differed > 5


def test_fair_priorities_agree_with_staged_programs(tmp_path, engine):
    for seed in range(70):
        spec = with_priorities(seed)
        path = generate.save(spec, tmp_path)
        result, moves = (
            netfix.repair(path, objective="fair", by_priority=True, engine=engine),
            Program(spec).fair_moves(),
        )
        assert (moves is None) == (result.status == "unrepairable")
        shares = [float(Fraction(share)) for share, _ in result.certificate.fair_levels]
        assert all(any(abs(move / size - share) < 1e-4 for size, move in moves) for share in shares)
        total = sum(abs(change.new - change.old) for change in result.changes)
        assert moves is None or abs(total - sum(move for _, move in moves)) <= len(moves) + 1e-6
        assert netfix.verify(path, json.loads(result.to_json()))


def test_priorities_count_only_when_asked_for(write):
    plain, first = (netfix.repair(FAULTS / "tiers.yaml", by_priority=asked) for asked in (False, True))
    assert (plain.penalty, first.penalty, "--by-priority" in plain.notes[0]) == (60, 140, True)
    path = write("a.csv", "from,to,lower,upper,priority\na,b,9,5,high\n")
    assert netfix.repair(path).penalty == 4
    with pytest.raises(netfix.InputError, match=r'a\.csv:2: priority is "high"'):
        netfix.repair(path, by_priority=True)
