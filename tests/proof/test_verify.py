"""`verify` accepts every true result and rejects forged ones, naming the condition."""

import copy
import json
import random
from fractions import Fraction

import pytest

import netfix
from netfix.base.errors import SelfCheckError
from netfix.base.exact import Scaled
from netfix.model.results import OBJECTIVES
from netfix.report.json_out import result_json
from netfix.solve import run
from netfix.solve.flows import steps
from tests import generate
from tests.conftest import FAULTS, ROOT, SAMPLES, cli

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
    for seed in range(8):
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


def test_the_failed_condition_is_named(write):
    path = write("net.yaml", TWO_PIPES)
    done = cli("verify", path, write("result.json", json.dumps(saved(netfix.repair(path)) | {"flows": [6, 3]})))
    assert done.exit_code == 1
    assert "Failed  balance:" in done.stdout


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
    find_repair = steps.find_repair

    def spoiled(*given):
        repair = find_repair(*given)
        repair.flow[0] += 1
        return repair

    monkeypatch.setattr(steps, "find_repair", spoiled)
    with pytest.raises(SelfCheckError, match="please report"):
        netfix.repair(ROOT / "samples/gas.yaml")


@pytest.mark.parametrize(
    ("listing", "fields"),
    [
        ("bottlenecks", "needs allows gap"),
        ("changes", "old new unit_penalty penalty relieves reason"),
        ("reasons", "needs allows gap price within"),
    ],
)
def test_the_self_check_reads_every_column_that_rows_are_made_from(monkeypatch, listing, fields):
    prove = run.prove_or_fail
    for field in fields.split():

        def spoiled(form, result, field=field):
            numbers = getattr(result, listing).numbers
            assert set(numbers) == set(fields.split())
            numbers[field] = Scaled(numbers[field].numerators + 1, numbers[field].denominator)
            prove(form, result)

        monkeypatch.setattr(run, "prove_or_fail", spoiled)
        with pytest.raises(SelfCheckError):
            netfix.repair(ROOT / "samples/production.csv")


@pytest.mark.parametrize("result", sorted((ROOT / "tests/saved").glob("*.result.json")), ids=lambda path: path.name)
def test_results_of_schema_1_still_verify(result):
    assert netfix.verify(result.with_name("network.yaml"), result)


@pytest.mark.parametrize("name", ["main-gap.yaml", "capacity-mw.csv"])
def test_revision_1_is_held_to_what_it_claimed(name):
    folder = ROOT / "tests/saved/revision-1"
    verdict = netfix.verify(folder / name, folder / f"{name}.result.json")
    assert verdict
    assert not any("cover" in claim for claim in verdict.proved)
    assert bool(verdict.not_proved) == (name == "capacity-mw.csv")


def test_invented_places_are_rejected():
    assert netfix.verify(FAULTS / "forged.yaml", FAULTS / "forged.result.json").failed == "bottlenecks"


def mutations(item):
    """For each checked field of a bound, a change or a saving, another value that it could have."""
    others = {"from": "moon", "to": "moon", "node": "moon", "id": "moon", "held_by": "--objective fair"}
    others["bound"] = "lower" if item["bound"] == "upper" else "upper"
    others["derived"] = not item.get("derived")
    others["adds_to"] = "needs" if item.get("adds_to") == "allows" else "allows"
    others |= {key: (item[key] or 0) + 50 for key in ("arc", "relieves") if key in item}
    others |= {key: str(Fraction(item[key]) + 1) for key in ("value", "saves") if key in item}
    optional = {"id", "derived", "held_by"} if "adds_to" in item else {"id", "derived"}
    found = [(key, value) for key, value in others.items() if key in item or key in optional]
    return found + [(key, None) for key in ("relieves", "held_by") if item.get(key) and "saves" not in item]


def test_every_field_of_every_place_rejects_a_mutation(tmp_path):
    seen = set()
    for seed in range(24):
        network = netfix.load(generate.save(generate.network(seed) if seed % 3 else generate.tree(seed, 6), tmp_path))
        data = saved(netfix.repair(network, max_change=None if seed % 4 else 3))
        terms = [term for fault in data["bottlenecks"] for term in fault["bounds"]]
        for item in terms[:3] + data["changes"][:2] + data["savings"][:2]:
            true = dict(item)
            for key, value in mutations(true):
                item[key] = value
                assert not netfix.verify(network, data), (seed, true, key)
                item.clear()
                item |= true
                seen.add(key)
        assert netfix.verify(network, data)
    assert {"held_by", "relieves", "saves", "node", "arc"} <= seen


def test_what_a_result_chose_is_shown(write):
    path = ROOT / "samples/gas.yaml"
    result = write("result.json", cli("solve", path, "--json", "--max-change", "50%", "--closed").stdout)
    assert "--max-change 50%" in cli("verify", path, result).stdout
    shown = json.loads(cli("verify", path, result, "--json").stdout)
    assert (shown["max_change"], shown["reading"]) == ("50%", {"closed": True})


def test_verify_shows_that_only_edits_could_move(write):
    path, earlier = write("new.yaml", TWO_PIPES), write("old.yaml", TWO_PIPES.replace("upper: 4", "upper: 5"))
    result = write("result.json", cli("solve", path, "--json", "--since", earlier).stdout)
    assert "Solved with --since" in cli("verify", path, result).stdout


@pytest.mark.parametrize("key", ["reasons", "savings", "optimum", "penalty_at_least"])
def test_a_check_with_part_of_a_repair_is_refused(write, key):
    path = write("net.yaml", TWO_PIPES)
    with pytest.raises(netfix.InputError, match="not a netfix result"):
        netfix.verify(path, saved(netfix.check(path)) | {key: 1})


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-32"])
def test_summary_reads_the_encodings_that_verify_reads(write, encoding):
    line = cli("solve", ROOT / "samples/gas.yaml", "--json").stdout
    assert cli("verify", ROOT / "samples/gas.yaml", write("one.json", line.encode(encoding))).exit_code == 0
    assert cli("summary", write("two.json", (line * 2).encode(encoding))).stdout.count(",234,") == 2


@pytest.mark.parametrize(
    "result", sorted((ROOT / "tests/saved").glob("revision-[23]/*.result.json")), ids=lambda path: path.name
)
def test_results_of_each_kind_still_verify(result):
    assert netfix.verify(result.with_name(".".join(result.name.split(".")[:2])), result)
