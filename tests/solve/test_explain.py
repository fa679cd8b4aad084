"""Bottlenecks, dead ends and savings, recomputed from the input."""

import itertools
import random
from math import inf

import pytest

import netfix
from tests import generate
from tests.conftest import FAULTS


def plain_network(seed):
    """No throughput and no crossed bounds, so that a set of names is all there is to a bottleneck."""
    spec = generate.network(seed, nodes=7, arcs=14)
    spec["arcs"] = [arc for arc in spec["arcs"] if arc.get("lower", 0) <= arc.get("upper", inf)] or [
        {"from": "n0", "to": "n1"}
    ]
    for name, row in spec["nodes"].items():
        spec["nodes"][name] = {
            key: value for key, value in row.items() if key in ("supply", "demand", "supply_max", "penalty")
        }
    return spec


def gap(spec, nodes, kind):
    """Hoffman's sum for a set, from the data alone."""
    ways = [(arc["from"], arc["to"], arc.get("lower", 0), arc.get("upper", inf)) for arc in spec["arcs"]]
    for name, row in spec["nodes"].items():
        ways += [
            (None, name, row.get("supply", 0), row.get("supply", row.get("supply_max", 0))),
            (name, None, *[row.get("demand", 0)] * 2),
        ]
    if kind == "surplus":
        ways = [(head, tail, lower, upper) for tail, head, lower, upper in ways]
    return sum(lower for tail, head, lower, _ in ways if tail in nodes and head not in nodes) - sum(
        upper for tail, head, _, upper in ways if head in nodes and tail not in nodes
    )


def subsets(names):
    return (set(chosen) for size in range(1, len(names) + 1) for chosen in itertools.combinations(names, size))


def test_sums_and_shortfall_follow_from_the_input(tmp_path, engine):
    for seed in range(200):
        spec = plain_network(seed)
        path = generate.save(spec, tmp_path)
        result, lines = netfix.check(path, closed=True, engine=engine), path.read_text().splitlines()
        names = sorted({*spec["nodes"], "n0", "n1"})
        assert result.shortfall == max(
            0, *(gap(spec, nodes, kind) for nodes in subsets(names) for kind in ("shortage", "surplus"))
        )
        gaps = [fault.gap for fault in result.bottlenecks]
        assert gaps == sorted(gaps, reverse=True)
        assert sum(gaps) >= result.shortfall
        for fault in result.bottlenecks:
            assert fault.needs - fault.allows == fault.gap == gap(spec, set(fault.nodes), fault.kind)
            for term in fault.bounds:
                assert f'"{term.bound}": {term.value}' in lines[term.line - 1]


def test_minimal_sets_hold_no_violated_subset(tmp_path, engine):
    shrunk = 0
    for seed in range(200):
        spec = plain_network(seed)
        network = netfix.load(generate.save(spec, tmp_path), closed=True)
        faults = netfix.check(network, minimal=True, engine=engine).bottlenecks
        shrunk += faults != netfix.check(network, engine=engine).bottlenecks
        for fault in faults:
            assert gap(spec, set(fault.nodes), fault.kind) == fault.gap
            proper = [nodes for nodes in subsets(fault.nodes) if len(nodes) < len(fault.nodes)]
            assert all(gap(spec, nodes, kind) <= 0 for nodes in proper for kind in ("shortage", "surplus"))
    assert shrunk > 10


@pytest.mark.parametrize("slack", [True, False], ids=["flexible supply", "exact totals"])
def test_planted_faults_are_found_one_each(tmp_path, engine, slack):
    for seed in range(40):
        rng, core = random.Random(seed), [f"core{index}" for index in range(8)]
        arcs = [{"from": a, "to": b, "upper": 999} for a in core for b in core if a != b]
        nodes, planted = {}, set()
        for index in range(rng.randint(1, 5)):
            amount, short, kind = rng.randint(20, 40), rng.randint(1, 19), rng.choice(["shortage", "surplus"])
            ends = (rng.choice(core), f"p{index}")[:: 1 if kind == "shortage" else -1]
            nodes[f"p{index}"] = {"demand": amount if kind == "shortage" else -amount}
            arcs.append({"from": ends[0], "to": ends[1], "upper": amount - short})
            planted.add((kind, f"p{index}", short))
        rest = sum(row["demand"] for row in nodes.values())
        nodes["core0"] = {"supply_min": -999, "supply_max": 999} if slack else {"supply": rest + 50}
        nodes["core1"] = {"demand": 50}
        result = netfix.check(generate.save({"nodes": nodes, "arcs": arcs}, tmp_path), engine=engine)
        assert {(fault.kind, *fault.nodes, fault.gap) for fault in result.bottlenecks} == planted


@pytest.mark.parametrize("narrow", range(6))
def test_one_fault_is_told_once_from_the_smaller_side(tmp_path, narrow):
    arcs = [{"from": f"n{i}", "to": f"n{i + 1}", "upper": 4 if i == narrow else 99} for i in range(6)]
    spec = {"nodes": {"n0": {"supply": 9}, "n6": {"demand": 9}}, "arcs": arcs}
    (fault,) = netfix.check(generate.save(spec, tmp_path)).bottlenecks
    assert (fault.gap, len(fault.nodes)) == (5, min(narrow + 1, 6 - narrow))


def test_a_saving_is_never_below_what_one_more_unit_gains(tmp_path, engine):
    tried = 0
    for seed in range(150):
        spec = generate.network(seed)
        result = netfix.repair(generate.save(spec, tmp_path), engine=engine)
        savings = {(saving.arc, saving.bound): saving.saves for saving in result.savings}
        for number, arc in enumerate(spec["arcs"] if result.status == "repaired" else (), 1):
            if "upper" in arc and arc.get("upper_penalty") == "fixed" and "max_upper" not in arc:
                arc["upper"] += 1
                gain = result.penalty - netfix.repair(generate.save(spec, tmp_path), engine=engine).penalty
                arc["upper"] -= 1
                assert gain <= savings.get((number, "upper"), 0)
                tried += gain > 0
    assert tried


def test_the_gaps_cover_the_shortfall_where_supplies_are_exact(tmp_path, engine):
    assert [fault.gap for fault in netfix.check(FAULTS / "main-gap.yaml", engine=engine).bottlenecks] == [14]
    for seed in range(400):
        rng = random.Random(seed)
        names = [f"n{index}" for index in range(rng.randint(3, 9))]
        supplies = [rng.choice([0, rng.randint(-9, 9)]) for _ in names[1:]]
        spec = {
            "nodes": {
                name: {"supply": amount} for name, amount in zip(names, [-sum(supplies), *supplies], strict=True)
            },
            "arcs": [
                {"from": rng.choice(names), "to": rng.choice(names), "upper": rng.randint(0, 7)} for _ in range(12)
            ],
        }
        result = netfix.check(generate.save(spec, tmp_path), engine=engine)
        assert sum(gap(spec, set(fault.nodes), fault.kind) for fault in result.bottlenecks) >= result.shortfall


@pytest.mark.parametrize("length", [1, 3, 2000])
@pytest.mark.parametrize("busiest", ["hub", "a0-0"])
@pytest.mark.parametrize("is_reversed", [False, True])
def test_faults_that_meet_at_a_hub_are_told_apart_at_any_size(write, length, busiest, is_reversed):
    arcs = [(busiest, busiest, 0, 1)] * 9
    for branch, (inlet, need) in enumerate([(5, 10), (7, 20), (30, 30)]):
        chain = [f"a{branch}-{step}" for step in range(length + 1)]
        arcs += [("hub", chain[0], 0, inlet), *((a, b, 0, 99) for a, b in itertools.pairwise(chain))]
        arcs.append((chain[-1], "hub", need, need))
    rows = [f"{b},{a},{low},{high}" if is_reversed else f"{a},{b},{low},{high}" for a, b, low, high in arcs]
    result = netfix.check(write("hub.csv", "\n".join(["from,to,lower,upper", *rows, ""])))
    assert [fault.gap for fault in result.bottlenecks] == [13, 5]
