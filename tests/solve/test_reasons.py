"""Reasons, recomputed from the input."""

import itertools
import json
from fractions import Fraction
from math import inf

import pytest

import netfix
from netfix.base import tuning
from tests import generate
from tests.bench.networks import network_csv
from tests.conftest import ROOT, cli, needs_fast
from tests.oracle import flattened


def ways(spec):
    """Each (tail, head, lower, upper), with (name, 0) for an inlet, (name, 1) for an outlet and None outside."""
    found = [((arc["from"], 1), (arc["to"], 0), arc.get("lower", 0), arc.get("upper", inf)) for arc in spec["arcs"]]
    for name, row in spec["nodes"].items():
        is_split = "lower" in row or "upper" in row
        found.append(((name, 0), (name, 1), row.get("lower", 0 if is_split else -inf), row.get("upper", inf)))
        for key in (key for key in ("supply", "demand") if any(stated.startswith(key) for stated in row)):
            low, high = row.get(key, row.get(f"{key}_min", 0)), row.get(key, row.get(f"{key}_max", inf))
            gives, (low, high) = (key == "supply") != (high < 0), (-high, -low) if high < 0 else (low, high)
            found.append((None, (name, 0), low, high) if gives else ((name, 1), None, low, high))
    return found


def possible_sums(spec, nodes, kind):
    """Needs and allows, for each way in which the named nodes can lie in the set whole or by half."""
    halves = [[(0, 1), (0,), (1,)] if spec["nodes"][name].keys() & {"lower", "upper"} else [(0, 1)] for name in nodes]
    for choice in itertools.product(*halves):
        inside = {(name, half) for name, chosen in zip(nodes, choice, strict=True) for half in chosen}
        terms = [
            low if (tail in inside) == (kind == "shortage") else -high
            for tail, head, low, high in ways(spec)
            if (tail in inside) != (head in inside)
        ]
        yield sum(term for term in terms if term > 0), -sum(term for term in terms if term < 0)


def all_nodes(reasons, number):
    inner = (all_nodes(reasons, at) for at, reason in enumerate(reasons, 1) if reason.within == number)
    return reasons[number - 1].nodes + [node for nodes in inner for node in nodes]


def assert_explained(spec, result):
    assert sum(reason.gap * reason.price for reason in result.reasons) - result.at_limits == result.penalty
    for number, reason in enumerate(result.reasons, 1):
        assert reason.price > 0 and reason.needs - reason.allows == reason.gap > 0
        if reason.kind == "crossed":
            assert reason.gap in {low - high for _, _, low, high in ways(spec)}
            continue
        nodes = all_nodes(result.reasons, number)
        assert len(set(nodes)) == len(nodes)
        assert (reason.needs, reason.allows) in possible_sums(spec, nodes, reason.kind)
    for change in result.changes:
        assert change.reason or not change.penalty
        assert not change.reason or {*(change.edge or [change.node])} & {*all_nodes(result.reasons, change.reason)}


def test_reasons_follow_from_the_input(tmp_path, engine):
    seen = set()
    for seed in range(300):
        spec = generate.network(seed, fractions=seed % 3 == 0, costs=True)
        for arc in spec["arcs"]:
            arc["cost"] = abs(arc["cost"]) if arc.get("lower", 0) >= 0 else 0
        options = {"min_cost": seed % 5 == 0, "max_change": None if seed % 4 else 4}
        result = netfix.repair(generate.save(spec, tmp_path), closed=True, engine=engine, **options)
        if result.status == "repaired":
            assert_explained(spec, result)
            seen |= {reason.kind for reason in result.reasons} | {"limits" if result.at_limits else "plain"}
            seen |= {"nested" for reason in result.reasons if reason.within}
    assert seen == {"shortage", "surplus", "crossed", "limits", "plain", "nested"}


def test_reasons_of_trees(tmp_path):
    for seed in range(120):
        spec = generate.tree(seed, 7)
        result = netfix.repair(generate.save(spec, tmp_path), engine="tree")
        if result.status == "repaired":
            assert_explained(flattened(spec["tree"]), result)


def test_the_production_plan():
    result = netfix.repair(ROOT / "samples/production.csv")
    told = [(reason.nodes, reason.within, reason.gap, reason.price) for reason in result.reasons]
    assert told == [(["January"], None, 10, 14), (["February"], 1, 35, 3), (["March"], 2, 25, 3)]
    assert [change.reason for change in result.changes] == [1, 2, 3]


@needs_fast
@pytest.mark.parametrize("sweeps", [0, 1, 10**6])
def test_sweeps_and_searches_give_the_same_potentials(write, monkeypatch, sweeps):
    network = netfix.load(write("net.csv", network_csv("stages", 3300, "global")))
    plain = netfix.repair(network).to_json()
    monkeypatch.setattr(tuning, "PATH_SWEEPS", sweeps)
    assert netfix.repair(network).to_json() == plain


def test_deep_nesting_stays_linear(write):
    def solved(length):
        rows = "".join(f"n{index},n{index + 1},,5\n" for index in range(length))
        return netfix.repair(
            write("a.csv", f"from,to,lower,upper,lower_penalty\n{rows}end,n0,9,,fixed\n".replace(",5\n", ",5,\n"))
        )

    short, long = solved(300), solved(3000)
    assert [reason.within for reason in long.reasons[:3]] == [None, 1, 2]
    assert len(long.to_json()) < 12 * len(short.to_json())
    assert len(long.report().splitlines()) < 50


def test_every_field_of_a_reason_rejects_a_mutation(tmp_path):
    tried = 0
    for seed in range(30):
        network = netfix.load(generate.save(generate.network(seed), tmp_path))
        data = json.loads(netfix.repair(network).to_json())
        edits = [(data, "at_limits", 99), (data, "reasons", data["reasons"][1:])] if data["reasons"] else []
        for reason in data["reasons"]:
            edits += [(reason, key, str(Fraction(reason[key]) + 1)) for key in ("needs", "allows", "gap", "price")]
            edits += [
                (reason, "nodes", [*reason["nodes"], "moon"]),
                (reason, "within", None if reason["within"] else 1),
            ]
            edits.append((reason, "kind", "surplus" if reason["kind"] == "shortage" else "shortage"))
        edits += [(change, "reason", other) for change in data["changes"] if change["penalty"] for other in (None, 99)]
        for holder, key, value in edits:
            true, holder[key] = holder[key], value
            assert not netfix.verify(network, data), (seed, key)
            holder[key], tried = true, tried + 1
        assert netfix.verify(network, data)
    assert tried > 200


def test_the_report_points_into_a_large_set(write):
    feeds = "".join(f"hub,t{index},,\nt{index},out,{need},\n" for index, need in enumerate([1, 1, 1, 1, 1, 1, 30]))
    path = write("a.csv", f"from,to,lower,upper\nwell,hub,,20\n{feeds}".replace("hub,t6,,", "hub,t6,,25"))
    shown = " ".join(cli("check", path).stdout.split())
    assert "look first here: t6 needs 30, but at most 25 can reach it" in shown
    assert "netfix solve finds them all" in shown


def test_a_large_set_is_named_by_its_largest_terms_and_the_first_screen_fits(write):
    text = network_csv("grid", 1200, "global").replace("n1", "a rather long name of a node number 1")
    lines = cli("solve", write("net.csv", text)).stdout.splitlines()
    assert max(map(len, lines)) <= 80
    assert next(at for at, line in enumerate(lines) if "more reasons" in line) < 38
    rows = "".join(f"n{index},n{index + 1},{90 if index == 7 else 0},\n" for index in range(7))
    path = write("a.csv", f"from,to,lower,upper\nwell,n0,,5\n{rows}n7,town,90,\n")
    assert "n7, n0, n1 and 5 more need 90" in cli("check", path).stdout


def test_a_stand_in_for_unlimited_is_not_drawn(write):
    page = netfix.repair(write("a.csv", "from,to,lower,upper\na,b,9,1e12\nb,c,,5\nc,d,,70\n")).to_html()
    assert "upper 70" in page and "1000000000000" not in page
