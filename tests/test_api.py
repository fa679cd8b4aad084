import copy
import pickle
from fractions import Fraction
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import netfix
from tests.conftest import ROOT, cli


def test_a_graph_is_repaired_in_its_own_objects(capfd, engine):
    well, town = (0, "well"), 0
    graph = nx.MultiDiGraph()
    graph.add_node(well, demand=-0.3)
    graph.add_node(town, demand=np.float32(0.1), colour="red")
    graph.add_node("", demand=np.float64(0.2))
    graph.add_edge(well, town, "old", capacity=0.05, upper_penalty=np.int32(9), weight=1)
    graph.add_edge(well, town, "new", capacity=0.05, upper_penalty=2)
    graph.add_edge(town, "", capacity=float("inf"))
    before = copy.deepcopy(graph)

    result = netfix.repair(graph, engine=engine)
    assert (result.status, result.penalty) == ("repaired", Fraction(2, 5))
    assert [(change.edge, change.bound, change.new) for change in result.changes] == [
        ((well, town, "new"), "upper", Fraction(1, 4))
    ]
    assert result.flows[town, "", 0] == Fraction(1, 5)
    assert result.bottlenecks[0].nodes == [well]
    assert netfix.verify(graph, result)
    repaired = result.repaired_graph()
    assert nx.network_simplex(repaired)[0] == Fraction(1, 20)
    assert repaired.nodes[town]["colour"] == "red"
    assert nx.utils.graphs_equal(graph, before)
    assert capfd.readouterr() == ("", "")


def test_ranges_and_priced_demands_become_demands_that_networkx_accepts():
    graph = nx.DiGraph([("a", "b", {"capacity": 3, "upper_penalty": "fixed", "weight": 2})])
    graph.nodes["a"]["supply_max"], graph.nodes["b"]["demand"] = 10, 5
    assert netfix.repair(graph).status == "unrepairable"
    assert nx.network_simplex(netfix.repair(graph, balance_penalty=1).repaired_graph())[0] == 6


def test_min_cost_agrees_with_networkx(engine):
    for seed in range(20):
        graph, rng = nx.gnm_random_graph(9, 40, seed, directed=True), np.random.default_rng(seed)
        for edge in graph.edges.values():
            edge.update(capacity=int(rng.integers(3, 9)), weight=int(rng.integers(-3, 9)))
        graph.nodes[0]["demand"], graph.nodes[1]["demand"] = -9, 9
        result = netfix.repair(graph, min_cost=True, engine=engine)
        assert result.cost == nx.network_simplex(result.repaired_graph())[0]


@pytest.mark.parametrize(
    ("graph", "message"),
    [
        (nx.Graph([(1, 2, {"lower": 1})]), "two-way arc cannot"),
        (nx.DiGraph([(1, 2, {"capacity": "lots"})]), r"edge \(1, 2\): capacity"),
        (7, "int"),
    ],
)
def test_only_bad_input_raises(graph, message):
    with pytest.raises(netfix.InputError, match=message):
        netfix.repair(graph)


def test_an_empty_graph_is_feasible():
    assert netfix.repair(nx.DiGraph(), min_cost=True).status == "feasible"


def test_the_time_limit_raises():
    with pytest.raises(netfix.NetfixError, match="time limit"):
        netfix.repair(ROOT / "samples/gas.yaml", time_limit=1e-9)


def test_a_result_does_all_that_the_command_does(write):
    path = write("gas.yaml", (ROOT / "samples/gas.yaml").read_text())
    result = netfix.repair(path)
    assert result.report() == cli("solve", path, "-o", "a.yaml", "--html", "a.html").stdout
    assert result.to_json() + "\n" == cli("solve", path, "--json", "-o", "a.csv").stdout
    assert result.to_html() == Path("a.html").read_text()
    assert "<svg" in result._repr_html_() and "<body" not in result._repr_html_()
    assert result.save("b.yaml") == result.save(Path("b.csv")) == []
    for name in ("{}.yaml", "{}.csv", "{}.nodes.csv"):
        assert Path(name.format("b")).read_bytes() == Path(name.format("a")).read_bytes()


def test_save_overwrites_an_input_only_on_request(write, monkeypatch, tmp_path):
    path = write("in/a.csv", "from,to,lower,upper,lower_penalty\na,b,9,5,fixed\n").absolute()
    result = netfix.repair("in/a.csv")
    monkeypatch.chdir("in")
    with pytest.raises(netfix.InputError, match="will not overwrite"):
        result.save("a.csv")
    with pytest.raises(netfix.InputError, match="no repaired network"):
        netfix.check(path).save("b.csv")
    result.save(in_place=True)
    assert path.read_text().endswith("a,b,9,9,fixed\n")


def test_the_result_of_a_graph_can_be_saved_verified_and_copied(write):
    graph = nx.MultiDiGraph([(1, (2, 3), {"capacity": 4})])
    graph.add_nodes_from([(1, {"demand": -5}), ((2, 3), {"demand": 5})])
    result = netfix.repair(graph)
    result.save("a.yaml")
    assert netfix.check("a.yaml").status == "feasible"
    assert netfix.verify(graph, write("result.json", result.to_json()))
    assert "1 -> (2, 3)" in result.report() and "(2, 3)" in result.to_html()
    assert copy.deepcopy(result).flows == {(1, (2, 3), 0): 5}
    assert pickle.loads(pickle.dumps(netfix.repair(ROOT / "samples/gas.yaml"))).penalty == 234
