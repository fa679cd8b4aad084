"""The least penalty agrees with the paper's LP, on every engine."""

import json
import random
import sys
from fractions import Fraction

import pytest

import netfix
from netfix.base import tuning
from netfix.formats.writing import patch
from netfix.solve.flows import refine
from tests import generate
from tests.bench.networks import network_csv
from tests.conftest import ROOT, needs_fast
from tests.oracle import Program


def assert_matches_lp(spec, folder, engine):
    network = netfix.load(generate.save(spec, folder))
    result, program = netfix.repair(network, engine=engine), Program(spec)
    penalty, _ = program.best()
    assert result.status == ("feasible" if program.feasible() else "unrepairable" if penalty is None else "repaired")
    if penalty is not None:
        assert float(result.penalty) == pytest.approx(penalty, abs=1e-6)
        (folder / "repaired.json").write_bytes(patch(network, network.edits_for(result.changes)).contents[0])
        assert netfix.check(folder / "repaired.json").status == "feasible"
    return result


def test_random_networks(tmp_path, engine):
    specs = (generate.network(seed, fractions=seed % 3 == 0) for seed in range(250))
    statuses = {assert_matches_lp(spec, tmp_path, engine).status for spec in specs}
    assert statuses == {"feasible", "repaired", "unrepairable"}


def test_random_trees(tmp_path, engine):
    for seed in range(120):
        spec = generate.tree(seed, fractions=seed % 3 == 0)
        by_tree, by_flow = (assert_matches_lp(spec, tmp_path, "auto"), assert_matches_lp(spec, tmp_path, engine))
        assert by_tree.engine == "tree"
        assert (by_tree.penalty, by_tree.shortfall, by_tree.bottlenecks) == (
            by_flow.penalty,
            by_flow.shortfall,
            by_flow.bottlenecks,
        )


def test_trees_written_as_arcs_in_any_direction(tmp_path):
    for seed in range(150):
        spec, rng = generate.network(seed, nodes=12, arcs=11), random.Random(seed)
        names = [*spec["nodes"], *(f"m{index}" for index in range(12))]
        for index, arc in enumerate(spec["arcs"], 1):
            arc["from"], arc["to"] = rng.sample([names[index], rng.choice(names[:index])], 2)
            spec["nodes"].setdefault(names[index], {})
        assert assert_matches_lp(spec, tmp_path, "tree").engine == "tree"


def unlocked(node):
    """Large random trees nearly always hold some lock that rules a repair out."""
    row = {
        key: 97 if value == "fixed" else value for key, value in node.items() if key not in ("min_lower", "max_upper")
    }
    return row | ({"children": list(map(unlocked, row["children"]))} if "children" in row else {})


@pytest.mark.parametrize("reach", [2, 6, None])
def test_trees_deep_enough_to_split_the_slope_blocks(tmp_path, monkeypatch, reach):
    monkeypatch.setattr(tuning, "STAIRCASE_BLOCK", 4)
    repaired = 0
    for seed in range(12):
        spec = {"tree": unlocked(generate.tree(seed, nodes=120, reach=reach)["tree"])}
        repaired += assert_matches_lp(spec, tmp_path, "tree").status == "repaired"
    assert repaired > 6


def test_a_very_deep_tree_needs_no_recursion(write):
    rows = "".join(f"n{index},n{index - 1},,\n" for index in range(1, 5000))
    result = netfix.repair(write("deep.csv", f"node,parent,lower,upper\nn0,,,7\n{rows}leaf,n4999,10,\n"))
    assert (result.engine, result.penalty) == ("tree", 3)


@pytest.mark.parametrize("rounds", [0, 1, 99], ids=["direct", "hand-over", "contraction"])
def test_forced_contraction_and_hand_over(tmp_path, monkeypatch, engine, rounds):
    settings = {"REFINE_FEWEST_ARCS": 0, "REFINE_WIDESPREAD": 1, "REFINE_MOST_GROUPS": 1, "REFINE_ROUNDS": rounds}
    for name, value in (settings | {"REFINE_COSTLY_ROUNDS": rounds}).items():
        monkeypatch.setattr(tuning, name, value)
    splits, split = [], refine._split
    # Without its border the split is as coarse as it can be, which takes more rounds.
    monkeypatch.setattr(refine, "_split", lambda *given: splits.append(1) or split(*given[:3], given[3][:0]))
    for seed in range(60):
        assert_matches_lp(generate.network(seed, nodes=12, arcs=40), tmp_path, engine)
    assert bool(splits) == bool(rounds)


@needs_fast
@pytest.mark.parametrize("family", ["mesh", "grid", "stages"])
@pytest.mark.parametrize("damage", ["local", "global"])
def test_engines_agree_on_larger_networks(write, family, damage):
    network = netfix.load(write("net.csv", network_csv(family, 3200, damage, seed=2)))
    fast, plain = netfix.repair(network), netfix.repair(network, engine="networkx")
    assert (fast.engine, fast.penalty, fast.bottlenecks) == ("fast", plain.penalty, plain.bottlenecks)


@needs_fast
def test_large_graph_shortcuts_find_the_same_sets(tmp_path, monkeypatch):
    networks = [netfix.load(generate.save(generate.network(seed, nodes=90, arcs=200), tmp_path)) for seed in range(25)]
    cuts = [netfix.check(network).certificate.check_cut for network in networks]
    monkeypatch.setattr(tuning, "NEARBY_LARGE_NODES", 0)
    monkeypatch.setattr(tuning, "NEARBY_SHARE", 0.8)
    monkeypatch.setattr(tuning, "NEARBY_SEEDS", 1)
    assert [netfix.check(network, engine="fast").certificate.check_cut for network in networks] == cuts


@needs_fast
def test_a_huge_stand_in_for_unlimited_stays_on_the_fast_engine(write):
    path = write("net.csv", "from,to,lower,upper,cost\na,b,2.000001,1e12,1\nb,c,-1e15,1e30,-2\nc,a,0,1.5,0\n")
    result = netfix.repair(path, engine="fast", min_cost=True)
    assert (result.engine, str(result.penalty)) == ("fast", "500001/1000000")


@needs_fast
def test_what_scaling_cannot_do_falls_back_and_says_so(write):
    path = write("net.csv", f"from,to,lower,upper,lower_penalty\na,b,9,9,{2**70}\nb,a,0,4,\n")
    result = netfix.repair(path, engine="fast", objective="fewest")
    assert (result.engine, result.penalty, "64 bits" in result.warnings[0]) == ("networkx", 5, True)


@needs_fast
@pytest.mark.parametrize("forced", [True, False], ids=["refined and folded", "direct"])
@pytest.mark.parametrize("objective", ["total", "minimax", "fair"])
def test_long_prices_costs_and_amounts_together(tmp_path, monkeypatch, forced, objective):
    for name in ("REFINE_FEWEST_ARCS", "FOLD_FEWEST_ARCS") if forced else ():
        monkeypatch.setattr(tuning, name, 0)
    monkeypatch.setattr(tuning, "REFINE_WIDESPREAD", 1)
    for seed in range(50):
        spec, rng = generate.network(seed, nodes=9, arcs=20), random.Random(seed)
        for arc in (arc for arc in spec["arcs"] if arc.get("lower", 0) >= 0):
            for key in ("lower_penalty", "upper_penalty", "cost"):
                arc[key] = rng.randint(1, 3) + Fraction(rng.randint(0, 2), 10 ** rng.choice([3, 17, 50]))
            if seed % 2 and "upper" in arc and "max_upper" not in arc:
                arc["upper"] += Fraction(1, 10**19)
        network, options = (
            netfix.load(generate.save(spec, tmp_path)),
            {"objective": objective, "min_cost": seed % 3 == 0},
        )
        fast, plain = (netfix.repair(network, engine=name, **options) for name in ("fast", "networkx"))
        assert (fast.engine, fast.status) == ("fast", plain.status)
        assert objective == "fair" or (fast.penalty, fast.cost) == (plain.penalty, plain.cost)
        assert netfix.verify(network, json.loads(fast.to_json(), parse_float=str)) and fast.report()


@needs_fast
@pytest.mark.parametrize("refining", [True, False])
def test_long_decimals_stay_on_the_fast_engine(tmp_path, monkeypatch, refining):
    if refining:
        monkeypatch.setattr(tuning, "REFINE_FEWEST_ARCS", 0)
        monkeypatch.setattr(tuning, "REFINE_WIDESPREAD", 1)
    for seed in range(120):
        spec, rng = generate.network(seed, nodes=9, arcs=20, costs=True), random.Random(seed)
        spec["arcs"].append({"from": "n0", "to": "n1", "lower": 1 + Fraction(1, 10 ** rng.choice([19, 60]))})
        spec["nodes"] = {"n0": {}, "n1": {}} | spec["nodes"]
        for arc in spec["arcs"]:
            arc["cost"] = abs(arc.get("cost", 1)) if arc.get("lower", 0) >= 0 else 0
        network = netfix.load(generate.save(spec, tmp_path))
        options = {"min_cost": seed % 3 == 0, "max_change": None if seed % 4 else 7}
        fast, plain = (netfix.repair(network, engine=name, **options) for name in ("fast", "networkx"))
        assert (fast.penalty, fast.cost, fast.bottlenecks) == (plain.penalty, plain.cost, plain.bottlenecks)
        assert fast.engine == "fast"
        assert netfix.verify(network, json.loads(fast.to_json(), parse_float=str)) and fast.report()
        if not options["max_change"] and fast.flows is not None:
            fast.save(tmp_path / "repaired.json")
            assert netfix.check(tmp_path / "repaired.json", engine="fast", minimal=True).status == "feasible"
        assert netfix.check(network, engine="fast", minimal=True).shortfall == plain.shortfall


def test_the_papers_step_3_takes_the_cheapest_leaf_first(write):
    leaves = "[{name: dear, lower: 6, lower_penalty: 9}, {name: cheap, lower: 6, lower_penalty: 2}]"
    result = netfix.repair(write("t.yaml", f"tree: {{name: r, supply_max: 8, lower_penalty: 1, children: {leaves}}}"))
    assert [(c.node, c.old, c.new, c.derived) for c in result.changes] == [("r", 12, 8, True), ("cheap", 6, 2, False)]


def test_free_bounds_move_no_further_than_needed(write, engine):
    text = "from,to,lower,upper,lower_penalty,upper_penalty\na,b,9,20,fixed,\nb,a,0,4,,0\nb,a,0,3,,0\n"
    result = netfix.repair(write("net.csv", text), engine=engine)
    assert sum(change.new - change.old for change in result.changes) == 2


@needs_fast
def test_a_fast_engine_that_fails_to_load_falls_back(monkeypatch):
    monkeypatch.delitem(sys.modules, "netfix.engines.fast", raising=False)
    monkeypatch.setitem(sys.modules, "ortools.graph.python.max_flow", None)
    result = netfix.repair(ROOT / "samples/gas.yaml", engine="fast")
    assert (result.engine, result.penalty, "failed to load" in result.warnings[0]) == ("networkx", 234, True)
