"""Every feature of the model in every form of input, with awkward names and blank cells."""

import csv
import itertools
import json
import random
import re
from fractions import Fraction
from pathlib import Path

import networkx as nx
import pandas as pd
import polars as pl
import pytest
import yaml

import netfix
from netfix.engines import fast_installed
from tests.formats.test_graph_files import WRITERS
from tests.formats.workbooks import book
from tests.model.plans import PlanProgram, plan

FEATURES = [
    dict.fromkeys(chosen, True)
    for size in range(4)
    for chosen in itertools.combinations(("two_way", "periods", "gains"), size)
    if "gains" not in chosen or fast_installed()
]
NAMES = [
    "start",
    "end",
    "B",
    "b c",
    "name",
    "supply",
    "7",
    "007",
    "Köln, Süd",
    'the "old" well',
    "x",
    "a&b;",
    "NO",
    "東京",
]
PERIODS = ["May, early", "w 2", "1st", "end", "été"]
# A column that netfix has no use for, and a block that stands beside the tables.
STRAY, STRAY_BLOCK = "surveyed", [["Checked on", 12]]


class Program(PlanProgram):
    def __init__(self, spec):
        """A cost of supply is that of an arc from a node that has the supply."""
        nodes, arcs = {}, list(spec["arcs"])
        for name, row in spec["nodes"].items():
            nodes[name] = dict(row)
            if "supply_cost" in row:
                keys = [key for key in row if key.startswith("supply") or key == "penalty"]
                nodes[name, "supply"] = {key: nodes[name].pop(key) for key in keys}
                arcs.append({"from": (name, "supply"), "to": name, "cost": nodes[name, "supply"].pop("supply_cost")})
        super().__init__(spec | {"nodes": nodes, "arcs": arcs})


def awkward_plan(seed, features):
    spec, rng = json.loads(json.dumps(plan(seed, **features), default=float)), random.Random(seed)
    names = dict(zip(spec["nodes"], rng.sample(NAMES, len(spec["nodes"])), strict=True))
    for row in spec["nodes"].values():
        if any(key.startswith("supply") for key in row) and rng.random() < 0.5:
            row["supply_cost"] = rng.randint(1, 6)
    spec["nodes"] = {names[name]: row for name, row in spec["nodes"].items()}
    spec["arcs"] = [arc | {end: names[arc[end]] for end in ("from", "to")} for arc in spec["arcs"]]
    return spec | ({"periods": rng.sample(PERIODS, len(spec["periods"]))} if "periods" in spec else {})


def tables_of(spec, rng):
    """The arcs and the nodes as a header and rows, with the columns in any order and None for a blank."""
    periods = spec.get("periods", [])
    for items in (spec["arcs"], [{"node": name, **row} for name, row in spec["nodes"].items()]):
        rows = []
        for item in items:
            lists = {key: value for key, value in item.items() if isinstance(value, list)}
            names = {key: value for key, value in item.items() if key in ("from", "to", "id", "node")}
            rows.append({key: value for key, value in item.items() if key not in lists} | {STRAY: 1999})
            for at, period in enumerate(periods if lists or item is items[0] else ()):
                rows.append(names | {"period": period} | {key: values[at] for key, values in lists.items()})
        keys = list(dict.fromkeys(key for row in rows for key in row))
        rng.shuffle(keys)
        yield [keys, *([row.get(key) for key in keys] for row in rows)]


def as_text(spec, rng):
    Path("a.yaml").write_text(yaml.safe_dump(spec, allow_unicode=True, default_flow_style=None), "utf-8")
    return "a.yaml", {}


def as_json(spec, rng):
    Path("a.json").write_text(json.dumps(spec))
    return "a.json", {}


def as_csv(spec, rng):
    for name, rows in zip(("a.csv", "a.nodes.csv"), tables_of(spec, rng), strict=True):
        with open(name, "w", newline="", encoding="utf-8") as stream:
            csv.writer(stream, delimiter=rng.choice(",;\t")).writerows([*STRAY_BLOCK, [], *rows])
    return "a.csv", {}


def as_map(spec, rng):
    entries = []
    for name, (keys, *rows) in zip(("lanes.csv", "sites.csv"), tables_of(spec, rng), strict=True):
        headers = [key if key == STRAY else f"c{at}" for at, key in enumerate(keys)]
        with open(name, "w", newline="", encoding="utf-8") as stream:
            csv.writer(stream).writerows([headers, *rows])
        entries.append({"file": name, "columns": {key: f"c{at}" for at, key in enumerate(keys) if key != STRAY}})
    Path("map.yaml").write_text(yaml.safe_dump({"tables": entries}))
    return "map.yaml", {}


def as_workbook(spec, rng):
    arcs, nodes = tables_of(spec, rng)
    return book({"Lanes": {"A1": STRAY_BLOCK, "B4": arcs}, "Sites": {"A1": nodes}}), {}


def as_frames(make):
    def form(spec, rng):
        arcs, nodes = (make(keys, rows) for keys, *rows in tables_of(spec, rng))
        return arcs, {"nodes": nodes}

    return form


def polars_frame(keys, rows):
    return pl.DataFrame(
        [[cell if cell is None else str(cell) for cell in row] for row in rows],
        dict.fromkeys(keys, pl.String),
        orient="row",
    )


def graph_of(spec, rng=None):
    graph = nx.MultiDiGraph(**({"periods": spec["periods"]} if "periods" in spec else {}))
    graph.add_nodes_from(spec["nodes"].items())
    for arc in spec["arcs"]:
        data = {key: value for key, value in arc.items() if key not in ("from", "to")}
        graph.add_edge(arc["from"], arc["to"], **data, **{STRAY: 1999})
    return graph, {}


def as_graph_file(kind):
    def form(spec, rng):
        graph, _ = graph_of(spec)
        rows = (graph.graph, *graph.nodes.values(), *graph.edges.values())
        # GraphML has no lists, and one type for each attribute.
        for row in rows if kind == "graphml" else ():
            row |= {
                key: json.dumps(value, ensure_ascii=False) if key == "periods" else str(value).replace("'", "")
                for key, value in row.items()
            }
        WRITERS[kind][0](graph, f"graph.{kind}")
        return f"graph.{kind}", {}

    return form


FORMS = {
    "yaml": as_text,
    "json": as_json,
    "csv": as_csv,
    "map": as_map,
    "xlsx": as_workbook,
    "pandas": as_frames(lambda keys, rows: pd.DataFrame(rows, columns=keys)),
    "polars": as_frames(polars_frame),
    "graph": graph_of,
    "graphml": as_graph_file("graphml"),
    "gml": as_graph_file("gml"),
    "node-link": as_graph_file("json"),
}


def read_again(source, result):
    if isinstance(source, str):
        result.save(in_place=True)
        return netfix.load(source)
    if isinstance(source, nx.Graph):
        return netfix.load(result.repaired_graph())
    arcs, nodes = result.repaired_tables()
    return netfix.load(arcs, nodes=nodes)


def stated(network):
    """Every number of a network, by its arc's id or its node's name, its key and its period."""
    owners = {"arcs": network.arcs.values("id"), "nodes": map(str, network.names)}
    return {
        (part, owner, key, label): value
        for part in owners
        for row, owner in enumerate(owners[part])
        for key in network.table(part).columns
        for period, label in enumerate(network.periods or [None])
        if (value := network.table(part).get(row, key, period)) is not None and not isinstance(value, str)
    }


def numbers_of(spec):
    items = [("arcs", arc["id"], arc) for arc in spec["arcs"]] + [("nodes", *item) for item in spec["nodes"].items()]
    return {
        (part, owner, key, label): value if isinstance(value, bool) else Fraction(str(value))
        for part, owner, row in items
        for key, values in row.items()
        for period, label in enumerate(spec.get("periods", [None]))
        if not isinstance(value := values[period] if isinstance(values, list) else values, str)
    }


@pytest.mark.parametrize("form", FORMS)
def test_every_feature_in_every_form(write, form):
    repaired = 0
    for seed, features in enumerate(FEATURES * 2, 100 * list(FORMS).index(form)):
        spec = awkward_plan(seed, features)
        source, options = FORMS[form](spec, random.Random(seed))
        network = netfix.load(source, **options)
        result = netfix.repair(network, min_cost=True)

        # Each number is read, or else listed.
        numbers, notes = numbers_of(spec), " ".join(result.notes)
        assert stated(network) == numbers, seed
        assert form in ("yaml", "json") or STRAY in notes
        assert form not in ("csv", "xlsx") or re.search(r"does not use: (a.csv:1|Lanes!A1:B1)", notes)

        penalty, cost = Program(spec).best(min_cost=True)
        assert (result.optimum if network.has_gains else result.penalty) == pytest.approx(penalty, abs=1e-6), seed
        assert result.cost == pytest.approx(cost, abs=1e-4), seed

        if result.status == "repaired":
            repaired += 1
            for change in result.changes:
                owner = ("arcs", change.id) if change.arc else ("nodes", str(change.node))
                numbers[(*owner, change.bound, change.period)] = change.new
            again = read_again(source, result)
            assert netfix.check(again).status == "feasible", seed
            # A repaired graph also gains what networkx's own solvers need.
            assert form == "graph" or stated(again) == numbers, seed
    assert repaired > 1
