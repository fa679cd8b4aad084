"""Inputs that could be misread: the right value, and the doubt or note that goes with it."""

import csv
import json
import random
from fractions import Fraction

import networkx as nx
import pytest

import netfix
from tests import generate
from tests.conftest import FAULTS, SAMPLES, cli

ENDS = "node,supply,demand\na,5,\nb,,5\n"
# A file, the options, its shortfall, and words that a doubt must hold.
DOUBTS = [
    ("negative-lower-station.csv", {}, 0, '"station"'),
    ("units.csv", {}, 0, "m3/day.*m3/h"),
    ("signed.csv", {"column": {"demand": "supply_demand"}}, 10, "opposite signs"),
    ("undeclared.csv", {}, 30, '"north" is not among'),
    ("type-row.csv", {}, 0, "row of types"),
    ("ignored-gain.csv", {"ignore_column": "amplitude"}, 5, "amplitude"),
]
# A file, its shortfall, and words that a note must hold.
CLEAR = [
    ("capacity-mw.csv", 90, "capacity_mw"),
    ("signed.csv", 0, "supply_demand"),
    ("plant-capacity.csv", 0, "P1 and P2"),
    ("spare-supply.csv", 50, "supply_max"),
    ("power.csv", 0, "power"),
    ("infinite-cost.csv", 0, "infinite cost"),
    ("wrapped-header.csv", 0, ""),
    ("wrapped-unit.csv", 6, "Length"),
    ("merge-case.yaml", 45, ""),
    ("no-break-space.json", 6, ""),
    ("escapes.json", 6, ""),
]


@pytest.mark.parametrize(("name", "options", "shortfall", "words"), DOUBTS, ids=[row[0] for row in DOUBTS])
def test_a_doubt_is_a_warning_or_under_strict_an_error(name, options, shortfall, words):
    result = netfix.check(FAULTS / name, **options)
    assert (result.shortfall, len(result.warnings)) == (shortfall, 1)
    with pytest.raises(netfix.InputError, match=words):
        netfix.check(FAULTS / name, strict=True, **options)
    with pytest.raises(netfix.InputError, match=words):
        netfix.repair(netfix.load(FAULTS / name, **options), strict=True)


@pytest.mark.parametrize(("name", "shortfall", "words"), CLEAR, ids=[row[0] for row in CLEAR])
def test_one_sensible_meaning_is_taken(name, shortfall, words):
    result = netfix.check(FAULTS / name, strict=True)
    assert result.shortfall == shortfall
    assert words in " ".join(result.notes)


@pytest.mark.parametrize("sample", SAMPLES, ids=lambda path: path.name)
def test_the_samples_raise_no_doubt(sample):
    assert netfix.repair(sample, strict=True).warnings == []
    assert all("no cost was read" in warning for warning in netfix.repair(sample, min_cost=True).warnings)


@pytest.mark.parametrize(
    ("header", "cells", "is_doubted"),
    [
        ("Pmax", "3,4", True),
        ("flow_limit", "3,4", True),
        ("storage_capacity", "3,4", True),
        ("line_loss_pct", "2,0", True),
        ("oneway", "yes,no", True),
        ("Month", "1,2", True),
        ("product_type", "oil,gas", True),
        ("split_ratio", "0.4,0.6", True),
        ("min_lot", "5,5", True),
        ("line_loss_pct", "0,0", False),
        ("Month", "1,1", False),
        ("capex", "3,4", False),
        ("cap_cost", "3,4", False),
        ("max_speed", "3,4", False),
        ("capacity_class", "low,high", False),
    ],
)
def test_unused_columns(write, header, cells, is_doubted):
    first, second = cells.split(",")
    done = cli("check", write("a.csv", f"from,to,lower,{header}\na,b,9,{first}\nb,c,9,{second}\n"))
    assert done.exit_code == 0
    assert (header in done.stderr, header in done.stdout.partition("\n")[0]) == (is_doubted, is_doubted)


def test_doubts_reach_batches(write):
    done = cli("check", FAULTS / "units.csv", FAULTS / "undeclared.csv", "--json")
    assert [len(json.loads(line)["warnings"]) for line in done.stdout.splitlines()] == [1, 1]
    assert done.stderr.count("warning:") == 2


def test_a_junction_need_not_be_listed(write):
    write("a.nodes.csv", ENDS)
    assert netfix.check(write("a.csv", "from,to\na,hub\nhub,b\n"), strict=True).status == "feasible"


def test_a_signed_column_that_fits_both_ways_is_refused(write):
    write("a.nodes.csv", "node,b\nx,5\ny,-5\n")
    with pytest.raises(netfix.InputError, match=r'--column supply="b".*--column demand="b"'):
        netfix.check(write("a.csv", "from,to\nx,y\ny,x\n"))


def test_a_side_in_brackets_is_no_unit(write):
    write("a.nodes.csv", "node,Supply (max),Demand\na,9,\nb,,5\n")
    assert netfix.check(write("a.csv", "from,to\na,b\n"), strict=True).status == "feasible"


def test_costs_are_doubted_only_where_they_are_used():
    assert netfix.repair(FAULTS / "negative-lower-cost.csv", strict=True).status == "feasible"
    with pytest.raises(netfix.InputError, match="earns the cost"):
        netfix.repair(FAULTS / "negative-lower-cost.csv", strict=True, min_cost=True)
    with pytest.raises(netfix.InputError, match=r"infinite-cost\.csv:2: the cost is not finite"):
        netfix.repair(FAULTS / "infinite-cost.csv", min_cost=True)


def test_dimacs_gets_no_note_about_prices():
    assert not any("prices" in note for note in netfix.repair(FAULTS / "no-prices.max", require=9).notes)


def test_long_cells_and_pasted_headers(write):
    text = f'from,to,lower,upper,remark\na,b,5,3,"{"x, " * 60_000}"\nfrom,to,lower,upper,remark\nb,c,,,\n'
    result = netfix.check(write("a.csv", text))
    assert (result.shortfall, "row of headers" in result.warnings[0]) == (2, True)


@pytest.mark.parametrize("name", ["k" * 2000, "c1\x85\x9f", "a/b\\\U0001f600", "Zone:\u00a0A", "\u2028"], ids=len)
@pytest.mark.parametrize("escaped", [True, False])
def test_any_valid_json_is_read(write, name, escaped):
    data = {"nodes": {name: {"supply": 5}, "b": {"demand": 5}}, "arcs": [{"from": name, "to": "b", "upper": 3}]}
    path = write("a.json", json.dumps(data, ensure_ascii=escaped, separators=(",", "\n:")))
    assert [change.edge for change in netfix.repair(path).changes] == [(name, "b")]


def test_a_no_break_space_separates_a_key_but_stays_in_a_name(write):
    path = write("a.yaml", "arcs:\n- {from:\u00a0'Zone:\u00a0A', to: b, lower:\u00a05, upper: 3}\n")
    assert netfix.repair(path).changes[0].edge == ("Zone:\u00a0A", "b")


@pytest.mark.parametrize(
    ("edge", "node", "options"),
    [
        ({"Capacity": 1}, {}, {}),
        ({"Upper": 1}, {}, {}),
        ({"vehicleCap": 1}, {}, {}),
        ({}, {"capacity": 1}, {}),
        ({"Pmax": 1}, {}, {"column": {"upper": "Pmax"}}),
    ],
)
def test_graph_attributes_are_read_as_headers_are(edge, node, options):
    graph = nx.DiGraph([("a", "b", edge)])
    graph.add_nodes_from([("a", {"demand": -5}), ("b", {"demand": 5, **node})])
    result = netfix.repair(graph, **options)
    assert result.penalty == 4
    assert netfix.check(result.repaired_graph(), strict=True, **options).status == "feasible"


def test_a_graph_is_doubted_as_a_table_is():
    assert "leakage" in netfix.check(nx.DiGraph([(1, 2, {"leakage": 0.5})])).warnings[0]
    with pytest.raises(netfix.InputError, match="slip"):
        netfix.check(nx.DiGraph([(1, 2, {"capacty": 5})]))


def test_a_table_is_the_same_network_as_a_file_and_as_a_graph(write):
    spellings = {"upper": ["Capacity", "UB", "max flow", "Capacity (MW)"], "lower": ["Min", "LowerBound"]}
    for seed in range(60):
        spec, rng, graph = generate.network(seed, fractions=True), random.Random(seed), nx.MultiDiGraph()
        header = {key: rng.choice(names) for key, names in spellings.items()}
        arcs = [{header.get(key, key): value for key, value in arc.items()} for arc in spec["arcs"]]
        nodes = [{"node": name, "penalty": None, **row} for name, row in spec["nodes"].items()]
        arcs = [{key: "-1/1" if value == -1 else value for key, value in arc.items()} for arc in arcs]
        nodes = [{key: "-1/1" if value == -1 else value for key, value in row.items()} for row in nodes]
        for name, rows in (("a.csv", arcs), ("a.nodes.csv", nodes)):
            with open(name, "w", newline="") as stream:
                writer = csv.DictWriter(stream, list(dict.fromkeys(key for row in rows for key in row)))
                writer.writeheader()
                writer.writerows(rows)
        graph.add_nodes_from(spec["nodes"].items())
        graph.add_edges_from((arc["from"], arc["to"], arc) for arc in arcs)
        by_file, by_graph = netfix.repair("a.csv", closed=True), netfix.repair(graph)
        assert (by_file.status, by_file.shortfall, by_file.penalty) == (
            by_graph.status,
            by_graph.shortfall,
            by_graph.penalty,
        )
        if by_graph.flows is not None:
            assert netfix.check(by_graph.repaired_graph()).status == "feasible"


def test_a_repaired_graph_with_supply_demand_and_throughput_on_one_node():
    graph = nx.DiGraph([("a", "b", {"capacity": 1})])
    graph.add_nodes_from([("a", {"supply": 9, "demand": 5, "lower": 8}), ("b", {"demand": Fraction(4)})])
    repaired = netfix.repair(graph).repaired_graph()
    assert (netfix.check(repaired).status, nx.network_simplex(repaired)[1]["a"]["b"]) == ("feasible", 4)
