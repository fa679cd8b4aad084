"""Two-way arcs, periods and gains, alone and together."""

import itertools
import json
from fractions import Fraction
from pathlib import Path

import jsonschema
import networkx as nx
import pandas as pd
import pytest

import netfix
from netfix.base import limits
from tests import generate
from tests.conftest import ROOT, cli, needs_fast
from tests.formats.test_graph_files import WRITERS
from tests.model.plans import PlanProgram, plan

NAMES = ("two_way", "periods", "gains")
FEATURES = [
    pytest.param(dict.fromkeys(chosen, True), id="+".join(chosen))
    for size in (1, 2, 3)
    for chosen in itertools.combinations(NAMES, size)
]
QUARTER = """periods: [Jan, Feb, Mar]
nodes:
  plant: {supply_max: [150, 90, 100]}
  store: {stock_start: 5, stock_max: 15, stock_penalty: 3}
  shop:  {demand: [0, 100, 140]}
arcs:
  - {from: plant, to: store, upper: 110}
  - {from: store, to: shop, lead: 1}
"""


def saved(result):
    return json.loads(result.to_json(), parse_float=str)


@pytest.mark.parametrize("features", FEATURES)
def test_against_a_direct_program(tmp_path, features, engine):
    statuses = set()
    for seed in range(70) if engine == "networkx" else range(70, 110):
        spec = plan(seed, **features)
        network = netfix.load(generate.save(spec, tmp_path))
        result = netfix.repair(network, min_cost=seed % 2 == 0, engine="auto" if network.has_gains else engine)
        penalty, cost = PlanProgram(spec).best(min_cost=seed % 2 == 0)
        assert (result.optimum if network.has_gains else result.penalty) == pytest.approx(penalty, abs=1e-6)
        assert result.cost == pytest.approx(cost, abs=1e-5)
        assert netfix.verify(network, saved(result))
        assert result.report() and "<svg" in result.to_html()
        statuses.add(result.status)
    assert {"repaired", "unrepairable"} <= statuses


@pytest.mark.parametrize("objective", ["minimax", "fair", "fewest"])
def test_the_other_objectives_on_two_way_plans(tmp_path, objective):
    for seed in range(30):
        spec = plan(seed, two_way=True, periods=seed % 2)
        result, program = netfix.repair(generate.save(spec, tmp_path), objective=objective), PlanProgram(spec)
        if result.status == "repaired":
            assert netfix.check(result.save(tmp_path / "b.json") or tmp_path / "b.json").status == "feasible"
            largest = max(change.penalty for change in result.changes)
            if objective == "minimax" and largest:
                assert program.minimum([], caps=program.minimax_caps(largest - 1)) is None
            if objective == "fewest" and len(program.moves) < 9:
                assert len(result.changes) == program.fewest()[0]


@pytest.mark.parametrize("features", FEATURES)
@pytest.mark.parametrize("extension", ["json", "yaml", "csv", "xlsx"])
def test_converted_and_repaired_files_pass_check(write, tmp_path, features, extension):
    for seed in range(5 if extension == "xlsx" else 14):
        original, name = generate.save(plan(seed, **features), tmp_path), f"{seed}.{extension}"
        assert cli("convert", original, name).exit_code == 0
        result = netfix.repair(name)
        assert (result.optimum or result.penalty) == (
            netfix.repair(original).optimum or netfix.repair(original).penalty
        )
        if result.flows is not None:
            result.save(in_place=True)
            assert netfix.check(name).status == "feasible"


@pytest.mark.parametrize("features", FEATURES)
def test_graphs_and_the_schema(write, tmp_path, features):
    validator = jsonschema.Draft202012Validator(json.loads(cli("schema").stdout))
    for seed in range(12):
        spec = json.loads(json.dumps(plan(seed, **features), default=float))
        assert validator.is_valid(spec)
        graph = nx.MultiDiGraph(**({"periods": spec["periods"]} if "periods" in spec else {}))
        graph.add_nodes_from(spec["nodes"].items())
        graph.add_edges_from(
            (arc["from"], arc["to"], {k: v for k, v in arc.items() if k not in ("from", "to")}) for arc in spec["arcs"]
        )
        result, by_file = netfix.repair(graph), netfix.repair(generate.save(spec, tmp_path))
        assert (result.optimum or result.penalty) == (by_file.optimum or by_file.penalty)
        if result.flows is not None:
            assert netfix.check(result.repaired_graph()).status == "feasible"
            for kind in ("gml", "json"):
                WRITERS[kind][0](graph, "net")
                netfix.repair("net").save(in_place=True)
                assert netfix.check("net").status == "feasible"


@pytest.mark.parametrize("features", FEATURES)
def test_verify_rejects_mutations(tmp_path, features):
    tried = set()
    for seed in range(10):
        network = netfix.load(generate.save(plan(seed, **features), tmp_path))
        data = saved(netfix.repair(network, min_cost=True))
        faults, terms = data["bottlenecks"], [term for fault in data["bottlenecks"] for term in fault["bounds"]]
        places = [(data, "optimum"), (data, "penalty"), (data, "shortfall"), (data, "cost")]
        places += [(change, key) for change in data["changes"][:2] for key in ("new", "period", "penalty")]
        places += [(term, key) for term in terms[:2] for key in ("weight", "period", "value")]
        places += [
            (fault[key], 0) for fault in faults + data["reasons"] for key in ("weights", "periods") if fault.get(key)
        ]
        arc = next(at for at, edge in enumerate(network.edges()) if edge[0] != edge[1] or at == network.arcs.size - 1)
        if data["flows"] and len(set(network.edges()[arc])) == 2:
            places.append((data["flows"][arc], 0) if "periods" in features else (data["flows"], arc))
        for holder, key in places:
            if isinstance(holder, list) or holder.get(key) is not None:
                true = holder[key]
                holder[key] = "p9" if str(true).startswith("p") else str(Fraction(true) + 1)
                assert not netfix.verify(network, data), (seed, key)
                holder[key] = true
                tried.add(key)
    assert {"new", "value"} <= tried


def test_a_two_way_pipe_is_widened_once_and_cannot_slip_past_a_station(write):
    graph = nx.Graph(
        [("station", "well", {"capacity": 70, "weight": 1}), ("station", "town", {"capacity": 100, "weight": 3})]
    )
    graph.add_nodes_from(
        [("well", {"demand": -80}), ("town", {"demand": 80}), ("station", {"capacity": 30, "upper_penalty": 2})]
    )
    result = netfix.repair(graph, min_cost=True)
    assert (result.penalty, result.cost, list(result.flows.values())) == (110, 320, [-80, 80])
    assert result.repaired_graph().edges["well", "station"]["capacity"] == 80
    nx.write_graphml(graph, "a.graphml")
    assert netfix.repair("a.graphml").penalty == 110
    write("a.nodes.csv", "node,supply\na,5\nb,-5\n")
    assert netfix.repair(write("a.csv", "from,to,upper\nb,a,3\n"), undirected=True).flows == [-5]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("upper: 110", "two_way: true, lower: 1", "two-way arc cannot have a lower"),
        ("upper: 110", "two_way: true, cost: -1", "negative cost"),
        ("upper: 110", "two_way: yes, loss: 2%", "a gain or a loss"),
        ("lead: 1", "two_way: 1, lead: 1", "lead time"),
        ("upper: 110", "gain: 2, loss: 0.1", "more than one of"),
        ("[0, 100, 140]", "[0, 100]", "a.yaml:5: demand is a list of another length"),
        ("periods: [Jan, Feb, Mar]", "", "needs periods"),
        ("Mar]", "Feb]", "repeated"),
        ("[Jan, Feb, Mar]", "1000000000000", "100,000 periods"),
        ("lead: 1", "lead: 0.5", "whole number"),
    ],
)
def test_refusals(write, old, new, message):
    with pytest.raises(netfix.InputError, match=message):
        netfix.check(write("a.yaml", QUARTER.replace(old, new)))


def test_a_plan_past_the_limit_is_refused_before_it_is_built(write, monkeypatch):
    monkeypatch.setattr(limits, "UNFOLDED", 8)
    with pytest.raises(netfix.InputError, match="past the limit of 8"):
        netfix.load(write("a.yaml", QUARTER))


def test_a_repair_turns_a_value_into_a_list_and_the_report_names_periods(write):
    result = netfix.repair(path := write("a.yaml", QUARTER))
    assert (result.penalty, result.flows) == (140, [[145, 90, 0], [100, 140, 0]])
    assert "raise the stock_max of store in Jan from 15 to 50" in result.report()
    result.save(in_place=True)
    assert path.read_text() == QUARTER.replace("max: 15,", "max: [50, 15, 15],").replace("110", "[145, 110, 110]")
    assert "customers need 380 from Mar to May" in " ".join(netfix.repair(ROOT / "samples/plan.yaml").report().split())


def test_a_repair_adds_the_rows_and_the_column_that_it_needs(write):
    nodes = "node;period;supply_max;demand\r\nplant;;9;\r\nshop;2026-02-01;;7,5\r\nshop;2026-01-01;;2\r\n"
    write("a.nodes.csv", nodes)
    path = write("a.csv", "from;to;upper\r\nplant;shop;5")
    assert cli("solve", path, "--in-place", "--flows", "flows.csv").exit_code == 0
    assert path.read_bytes() == b"from;to;upper;period\r\nplant;shop;5;\r\nplant;shop;7,5;2026-02-01\r\n"
    assert Path("flows.csv").read_text().splitlines()[1:] == [
        "1,,plant,shop,2026-01-01,2,0,5",
        "1,,plant,shop,2026-02-01,7.5,0,7.5",
    ]
    arcs = pd.DataFrame({"from": ["plant"], "to": ["shop"], "upper": [5]})
    table = pd.DataFrame(
        {
            "node": ["plant", "shop", "shop"],
            "period": [None, 2, 1],
            "supply_max": [9, None, None],
            "demand": [None, 7, 2],
        }
    )
    assert netfix.repair(arcs, nodes=table).repaired_tables()[0]["upper"].tolist() == [5, 7]


def test_a_tree_takes_periods(write):
    text = "periods: 2\ntree: {name: r, supply_max: [9, 3], lower_penalty: 1, children: [{name: a, lower: 5}]}"
    result = netfix.repair(write("a.yaml", text))
    assert [(change.node, change.period, change.new) for change in result.changes] == [("r", "2", 3), ("a", "2", 3)]


class TestGains:
    def test_the_shortfall_is_the_least_imbalance(self, tmp_path):
        for seed in range(60):
            spec = plan(seed, gains=True)
            for row in [*spec["nodes"].values(), *(arc for arc in spec["arcs"] if "lower" in arc)]:
                row.pop("upper", None), row.pop("max_upper", None)
            network = netfix.load(generate.save(spec, tmp_path))
            if network.has_gains:
                assert netfix.check(network).shortfall == pytest.approx(PlanProgram(spec).imbalance(), abs=1e-7)

    @pytest.mark.parametrize(
        ("arcs", "optimum"),
        [
            ("{from: a, to: b, upper: 10, gain: 0.999999999999}", Fraction(10, 999999999999)),
            ("{from: a, to: b, upper: 19.999999999999, gain: 0.5}", Fraction(1, 10**12)),
            (
                "{from: a, to: b, upper: 0, gain: 0.999999999}, {from: a, to: b, upper: 0, gain: 0.9999999991}",
                Fraction(10**11, 9999999991),
            ),
            (
                "{from: a, to: b, upper: 0, upper_penalty: fixed}, {from: b, to: b, upper: 1, gain: 1.000000000001}",
                10**13 - 1,
            ),
            (
                "{from: a, to: b, lower: 12, lower_penalty: 9}, "
                "{from: b, to: c, upper: 3, loss: 25%}, {from: c, to: b}",
                5,
            ),
        ],
    )
    def test_what_floats_cannot_see(self, write, arcs, optimum):
        result = netfix.repair(write("a.yaml", f"nodes: {{a: {{supply_max: 99}}, b: {{demand: 10}}}}\narcs: [{arcs}]"))
        assert result.optimum == optimum <= result.penalty <= optimum * Fraction(100001, 100000)
        result.save("b.yaml")
        assert netfix.check("b.yaml").status == "feasible"

    @needs_fast
    def test_a_long_chain_of_losses(self, write):
        rows = "".join(f"n{index},n{index + 1},,,0.0007\n" for index in range(1200))
        path = write("a.csv", f"from,to,lower,upper,loss\nwell,n0,,10,\n{rows}n1200,town,10,,\n")
        result = netfix.repair(path, lock="*:lower")
        assert result.optimum == 10 / Fraction(9993, 10000) ** 1200 - 10
        assert netfix.verify(path, saved(result))
        assert max(map(len, result.report().splitlines())) <= 80

    def test_an_exact_amount_keeps_its_digits_if_rounding_would_break_the_flow(self, write):
        text = "nodes: {a: {supply: 10}, b: {demand: 9, penalty: 1}}\narcs: [{from: a, to: b, gain: 1/3}]"
        assert [change.new for change in netfix.repair(write("a.yaml", text)).changes] == [Fraction(10, 3)]
        ranged = netfix.repair(write("a.yaml", text.replace("supply", "supply_max")))
        assert [change.new for change in ranged.changes] == [Fraction("3.33333")]

    def test_the_report_and_what_is_refused(self, write):
        canals = ROOT / "samples/canals.yaml"
        assert [(fault.needs, fault.allows) for fault in netfix.check(canals).bottlenecks][-1] == (90, 88)
        assert netfix.repair(canals, max_change="1%", lock="orchards").status == "unrepairable"
        assert "--objective fewest does not work" in cli("solve", canals, "--objective", "fewest").stderr
        assert netfix.repair(write("a.csv", "from,to,lower,upper,gain\na,b,9,5,1\n")).reasons
        assert netfix.check(write("a.csv", "from,to,lower,upper,Loss (%)\na,b,,10,20\nb,c,9,,\n")).shortfall == 1
        with pytest.raises(netfix.InputError, match="unbounded"):
            netfix.repair(write("a.csv", "from,to,cost,gain\na,b,-1,0.5\nb,a,0,2\n"), min_cost=True)
