"""Folding and racing, forced on small networks. They agree with the LP, and no winner shows in the answer."""

import json
import random
from fractions import Fraction
from functools import partial

import pytest

import netfix
from netfix.base import tuning
from netfix.base.race import Race
from netfix.engines import direct
from tests import generate
from tests.bench.networks import network_csv, tree_csv
from tests.bench.shapes import SHAPES, shape_csv
from tests.conftest import cli, needs_fast
from tests.solve.test_repair import assert_matches_lp

NEVER = 10**9


@pytest.fixture
def tune(monkeypatch):
    def set_all(**settings):
        for name, value in settings.items():
            monkeypatch.setattr(tuning, name, value)

    set_all(FOLD_FEWEST_ARCS=0, STAIRCASE_BLOCK=4)
    return set_all


@pytest.mark.parametrize(("nodes", "arcs"), [(6, 8), (14, 20), (10, 40)])
@pytest.mark.parametrize("share", [0.01, 2], ids=["in rounds", "node by node"])
def test_forced_folding(tmp_path, monkeypatch, tune, engine, nodes, arcs, share):
    tune(FOLD_FIRST_SHARE=share, FOLD_SHARE=share)
    if share > 1:
        monkeypatch.setattr(direct, "_methods", lambda *given: [partial(direct._by_steps, *given)])
    specs = (generate.network(seed, nodes, arcs, fractions=seed % 3 == 0) for seed in range(60))
    assert {"repaired", "unrepairable"} <= {assert_matches_lp(spec, tmp_path, engine).status for spec in specs}


@needs_fast
@pytest.mark.parametrize("share", [0.01, 0.3, 2])
def test_large_trees_are_folded(tmp_path, tune, share):
    tune(FAST_ENGINE_ARCS=0, FOLD_FIRST_SHARE=share, FOLD_SHARE=share)
    for seed in range(60):
        spec = generate.tree(seed, fractions=seed % 3 == 0)
        assert assert_matches_lp(spec, tmp_path, "auto").engine == "tree"


@pytest.mark.parametrize("share", [0.01, 2])
def test_no_flow_runs_in_circles_for_nothing(write, tune, engine, share):
    tune(FOLD_FIRST_SHARE=share, FOLD_SHARE=share)
    rings = "".join(f"a,r{ring},,\nr{ring},s{ring},,\ns{ring},a,,\nr{ring},a,,\n" for ring in range(5))
    result = netfix.repair(write("net.csv", f"from,to,lower,upper\na,b,9,\nb,a,0,4\n{rings}"), engine=engine)
    assert (result.penalty, set(result.flows[2:])) == (5, {0})


def test_folding_keeps_the_running_cost_least(tmp_path, tune, engine):
    for seed in range(80):
        path, answers = generate.save(generate.network(seed, nodes=10, arcs=14, costs=True), tmp_path), []
        for fewest in (0, NEVER):
            tune(FOLD_FEWEST_ARCS=fewest)
            try:
                answers.append(netfix.repair(path, engine=engine, min_cost=True).cost)
            except netfix.InputError:
                answers.append("unbounded")
        assert answers[0] == answers[1]


@needs_fast
@pytest.mark.parametrize("share", [0.01, 2], ids=["folded", "whole"])
def test_every_method_gives_the_same_bytes(tmp_path, monkeypatch, tune, share):
    tune(RACE_FEWEST_ARCS=0, FOLD_FIRST_SHARE=share)
    monkeypatch.setattr(direct, "mostly_folds", lambda problem: True)
    methods = direct._methods
    for seed in range(70):
        spec, texts = generate.network(seed, nodes=10, arcs=26, fractions=seed % 3 == 0), set()
        for winner in range(3):
            monkeypatch.setattr(direct, "_methods", lambda *given, winner=winner: [methods(*given)[winner]])
            texts.add(assert_matches_lp(spec, tmp_path, "fast").to_json())
        assert len(texts) == 1


@needs_fast
@pytest.mark.parametrize(("amount", "price"), [(9, 2**56), (2**56, 9), (2**57, 1), (9, 2**50), (2**52, 2**52)])
def test_numbers_near_64_bits_are_exact_and_quiet(write, tune, capfd, amount, price):
    tune(RACE_FEWEST_ARCS=0, RACE_ARCS=0, FOLD_FIRST_SHARE=0.01 if price == 9 else 2)
    text = f"from,to,lower,upper,lower_penalty,upper_penalty\na,b,{amount},,fixed,\n" + f"b,a,0,0,,{price}\n" * 200
    result = cli("solve", write("net.csv", text), "--engine", "fast", "--json")
    assert json.loads(result.stdout)["penalty"] == amount * price
    assert capfd.readouterr() == ("", "")


@needs_fast
def test_long_decimals_are_folded_too(tmp_path, tune):
    for seed in range(40):
        spec = generate.network(seed, nodes=12, arcs=16)
        spec["arcs"].append(
            {"from": "n0", "to": "n1", "lower": 1 + Fraction(1, 10 ** random.Random(seed).randint(18, 40))}
        )
        spec["nodes"] = {"n0": {}, "n1": {}} | spec["nodes"]
        path = generate.save(spec, tmp_path)
        assert netfix.repair(path, engine="fast").penalty == netfix.repair(path, engine="networkx").penalty


@needs_fast
@pytest.mark.parametrize("shape", [*SHAPES, "deep", "wide"])
def test_shapes_fold_to_the_penalty_of_the_plain_simplex(write, monkeypatch, shape):
    network = netfix.load(write("net.csv", shape_csv(shape, 3200) if shape in SHAPES else tree_csv(shape, 3200)))
    folded = netfix.repair(network)
    monkeypatch.setattr(tuning, "FOLD_FIRST_SHARE", 2)
    assert folded.penalty == netfix.repair(network, engine="fast").penalty


def test_processes_change_nothing(write, tune, engine):
    path = write("net.csv", network_csv("grid", 1600, "global"))
    tune(RACE_FEWEST_ARCS=0, RACE_ARCS=NEVER, RACE_ARCS_WITHOUT_FORK=NEVER)
    alone = netfix.repair(path, engine=engine).to_json()
    tune(RACE_ARCS=0, RACE_ARCS_WITHOUT_FORK=0)
    assert netfix.repair(path, engine=engine).to_json() == alone
    assert cli("solve", path, "--json", "--engine", engine).stdout == f"{alone}\n"
    tune(TURN_SECONDS_PER_ARC=0)
    assert cli("solve", path, "--json", "--engine", engine, "-j1").stdout == f"{alone}\n"


@needs_fast
@pytest.mark.parametrize("shape", ["basin", "chain", "transport"])
def test_a_run_holds_at_most_one_race(write, monkeypatch, tune, shape):
    tune(RACE_FEWEST_ARCS=0, RACE_ARCS_WITHOUT_FORK=0)
    races = []

    def answer(self, tick):
        races.append(self)
        return self.methods[0]()

    monkeypatch.setattr(Race, "start", lambda self, count: None)
    monkeypatch.setattr(Race, "answer", answer)
    assert netfix.repair(write("net.csv", shape_csv(shape, 4000)), engine="fast").status == "repaired"
    assert len(races) == 1


@needs_fast
def test_the_other_solvers_stand_by_for_a_contracted_network(write, monkeypatch, tune):
    """The simplex alone is close to quadratic on a long ladder, which contracts to a ladder."""
    tune(RACE_FEWEST_ARCS=0, RACE_ARCS_WITHOUT_FORK=0)
    races = []
    monkeypatch.setattr(Race, "start", lambda self, count: None)
    monkeypatch.setattr(Race, "answer", lambda self, tick: races.append(self) or self.methods[0]())
    netfix.repair(write("net.csv", shape_csv("ladder", 8000)), engine="fast")
    assert (races[0].starters, len(races[0].methods)) == (1, 3)
