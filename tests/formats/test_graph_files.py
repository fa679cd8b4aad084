"""GraphML, GML, node-link JSON and data frames give what the same graph or table gives."""

import json
import random
import re
from fractions import Fraction
from pathlib import Path

import networkx as nx
import pandas as pd
import polars as pl
import pytest

import netfix
from tests import generate
from tests.conftest import FAULTS
from tests.formats.test_reading import mutated

WRITERS = {
    "graphml": (nx.write_graphml, nx.read_graphml),
    "gml": (nx.write_gml, nx.read_gml),
    "json": (
        lambda graph, name: Path(name).write_text(json.dumps(nx.node_link_data(graph, edges="links"), indent=1)),
        lambda name: nx.node_link_graph(json.loads(Path(name).read_text()), edges="links"),
    ),
}


def graph_of(seed):
    spec, graph = generate.network(seed), nx.MultiDiGraph()
    graph.add_nodes_from(
        (f"{name} é&", {key: value for key, value in row.items() if value != "fixed"})
        for name, row in spec["nodes"].items()
    )
    for arc in spec["arcs"]:
        data = {key: value for key, value in arc.items() if key not in ("from", "to") and value != "fixed"}
        graph.add_edge(f"{arc['from']} é&", f"{arc['to']} é&", **data)
    graph.add_edge("x", "y", lower=2.5, lower_penalty=9.0)
    graph.add_edge("y", "x", capacity=1)
    return graph


@pytest.mark.parametrize("kind", WRITERS)
def test_round_trips(write, kind):
    save, load = WRITERS[kind]
    for seed in range(40):
        save(graph := graph_of(seed), "net")
        before, result = Path("net").read_text(), netfix.repair("net")
        assert result.penalty == netfix.repair(graph).penalty
        if result.flows is not None:
            result.save(in_place=True)
            assert netfix.check("net").status == netfix.check(load("net")).status == "feasible"
            numbers = r"-?[\d.]+|long|double"
            assert re.sub(numbers, "", Path("net").read_text()) == re.sub(numbers, "", before)


def test_a_default_counts_and_is_overridden_where_it_is_repaired(write):
    result = netfix.repair(FAULTS / "small.graphml")
    assert (result.penalty, [change.line for change in result.changes]) == (Fraction(3, 10), [9, 10])
    result.save("b.graphml")
    assert [data for _, _, data in nx.read_graphml("b.graphml").edges(data=True)] == [{"Capacity": 0.3}] * 2


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("small.graphml", ">0.2<", ">lots<", "small.graphml:10: Capacity"),
        ("small.graphml", "<graphml", '<!DOCTYPE g [<!ENTITY a "b">]><graphml', "entities"),
        ("small.graphml", "</graph>", "", "not valid XML"),
        ("small.gml", "capacity 3", "capacity 3 capacity 4", "small.gml:5: upper is a list"),
        ("small.gml", "target 1", "target 7", 'small.gml:5: the edge ends at "7"'),
        ("node-link.json", '"capacity":3', '"capacty":3', "slip"),
    ],
)
def test_errors_have_lines(write, name, old, new, message):
    with pytest.raises(netfix.InputError, match=message):
        netfix.check(write(name, (FAULTS / name).read_text().replace(old, new)))


@pytest.mark.parametrize("name", ["small.graphml", "small.gml", "node-link.json", "matrix.csv"])
def test_mutated_files_give_an_answer_or_a_clear_error(write, name):
    rng, outcomes = random.Random(1), set()
    for _ in range(300):
        try:
            result = netfix.repair(write(name, mutated((FAULTS / name).read_bytes(), rng)))
            outcomes.add(result.flows is None or result.save(in_place=True) == [])
        except netfix.InputError:
            outcomes.add("error")
    assert outcomes == {True, "error"}


@pytest.mark.parametrize(
    "make", [pd.DataFrame, lambda rows: pl.DataFrame(rows, strict=False)], ids=["pandas", "polars"]
)
def test_frames_give_what_files_give(write, tmp_path, make):
    for seed in range(40):
        spec = json.loads(
            json.dumps(generate.network(seed)).replace('"fixed"', "77").replace('"upper": -1', '"upper": -2')
        )
        spec["arcs"][0]["lower"] = 2.5
        spec["arcs"][0].pop("min_lower", None)
        tables = spec["arcs"], [{"node": name, "penalty": None, **row} for name, row in spec["nodes"].items()]
        arcs, nodes = (make({key: [row.get(key) for row in rows] for row in rows for key in row}) for rows in tables)
        before, result = str(arcs), netfix.repair(arcs, nodes=nodes)
        assert result.penalty == netfix.repair(generate.save(spec, tmp_path)).penalty
        assert netfix.verify(arcs, result, nodes=nodes)
        if result.flows is not None:
            repaired_arcs, repaired_nodes = result.repaired_tables()
            result.save(f"{seed}.csv")
            assert (
                netfix.check(repaired_arcs, nodes=repaired_nodes).status
                == netfix.check(f"{seed}.csv").status
                == "feasible"
            )
        assert str(arcs) == before


def test_pandas_indexes_narrow_floats_and_numbered_nodes():
    arcs = pd.DataFrame({"source": [0], "target": [1], "capacity": pd.Series([0.1], dtype="float32")})
    result = netfix.repair(arcs.set_index(["source", "target"]), nodes=pd.DataFrame({"demand": [-0.3, 0.3]}))
    assert (result.penalty, result.changes[0].edge) == (Fraction(1, 5), (0, 1))
    assert result.repaired_tables()[0].loc[(0, 1), "capacity"] == 0.3
    with pytest.raises(netfix.InputError, match="arcs, row 0: capacity"):
        netfix.check(arcs.assign(capacity="lots"))
