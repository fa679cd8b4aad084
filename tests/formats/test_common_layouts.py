"""The layouts that need no map, and the refusals of those that do."""

import csv
import json

import pandas as pd
import pytest

import netfix
from tests.conftest import cli
from tests.formats.workbooks import book

RATES = [["Rate", "Kelby", "Norr"], ["Oak", 4, 7], ["Pine", 6, 3]]
MILLS, SHOPS = [["mill", "capacity"], ["Oak", 60], ["Pine", 50]], [["demand", "shop"], [45, "Kelby"], [55, "Norr"]]
LANES = [["from", "to", "cost"], ["Oak", "Kelby", 4], ["Oak", "Norr", 7], ["Pine", "Kelby", 6], ["Pine", "Norr", 3]]


def margins(supply, demand):
    return [[None, "Kelby", "Norr", supply], ["Oak", 4, 7, 60], ["Pine", 6, 3, 50], [demand, 45, 55, None]]


def turned(rows):
    return list(map(list, zip(*rows, strict=True)))


def saved(kind, tables, options):
    """The tables as one workbook, or as text files."""
    if kind == "xlsx":
        return book({"Plan": {f"B{1 + 7 * at}": rows for at, rows in enumerate(tables)}}), options
    names = ["a.csv", "a.nodes.csv", "a.nodes.2.csv"]
    for name, rows in zip(names, tables, strict=False):
        with open(name, "w", newline="") as stream:
            csv.writer(stream).writerows(rows)
    return "a.csv", options


LAYOUTS = {
    "colons": ([margins("Supply:", "Demand :")], {}),
    "transposed": ([turned(margins("Supply", "Demand"))], {}),
    "named margins": ([margins("Output", "Orders")], {"column": {"supply": "Output", "demand": "orders"}}),
    "transposed and named": ([turned(margins("Output", "Demand"))], {"column": {"supply_max": "Output"}}),
    "bare": ([RATES, MILLS, SHOPS], {}),
    "bare and transposed": ([turned(RATES), MILLS, SHOPS], {}),
    "names by content": ([LANES, MILLS, SHOPS], {}),
    "a repeated key": ([LANES, MILLS, SHOPS], {"column": {"node": ["mill", "shop"]}}),
}


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_same_problem_in_each_layout(write, layout, kind):
    name, options = saved(kind, *LAYOUTS[layout])
    result = netfix.repair(name, min_cost=True, strict=True, **options)
    assert result.cost == 45 * 4 + 5 * 7 + 50 * 3
    assert netfix.verify(name, json.loads(result.to_json()))
    if "from" not in LAYOUTS[layout][0][0][0]:
        result = netfix.repair(name, matrix="upper", **options)
        result.save(in_place=True)
        assert (result.penalty, netfix.check(name, matrix="upper", **options).status) == (80, "feasible")


def test_a_repeated_column_on_the_command_line_and_for_frames(write):
    name, _ = saved("csv", [LANES, MILLS, SHOPS], {})
    assert cli("check", name, "--column", "node=mill", "--column", "node=shop").exit_code == 0
    assert '"store" matches no column' in cli("check", name, "--column", "node=store", "--column", "node=shop").stderr
    arcs, *nodes = (pd.DataFrame(rows, columns=header) for header, *rows in (LANES, MILLS, SHOPS))
    assert netfix.repair(arcs, nodes=nodes, column={"node": ["mill", "shop"]}, min_cost=True).cost == 365


def test_a_bare_matrix_with_no_title_is_a_doubt(write):
    name, _ = saved("csv", [[[None, *RATES[0][1:]], *RATES[1:]], MILLS, SHOPS], {})
    assert "nothing says what the cells are" in netfix.check(name).warnings[0]
    assert netfix.check(name, matrix="cost", strict=True).status == "feasible"


def test_plants_and_shops_that_are_both_numbered_from_one(write):
    tables = [[None, 1, 2], [1, 4, 7]], [["plant", "supply_max"], [1, 99]], [["shop", "demand"], [1, 45], [2, 55]]
    assert "read as one node" in netfix.check(saved("csv", tables, {})[0], matrix="cost").warnings[0]


def test_a_node_table_beside_the_arcs_is_no_part_of_them(write):
    name = book({"Plan": {"A1": [row[:2] for row in LANES], "D1": [*MILLS, ["Kelby", 40]], "G1": SHOPS}})
    assert netfix.check(name, strict=True).shortfall == 5


def test_a_wide_matrix_of_dashes_keeps_a_node_called_x(write):
    names = ["x", *(f"n{at}" for at in range(150))]
    rows = [[name, *("5" if across == down + 1 else "x" for across in range(151))] for down, name in enumerate(names)]
    name, _ = saved("csv", [[[None, *names], *rows]], {})
    assert netfix.check(name, source="x", sink="n149", require=7).shortfall == 2


def test_a_cost_of_supply(write):
    write("a.nodes.csv", "node,supply_max,supply_cost,demand\nOak,30,5,\nPine,25,1,\nKelby,,,40\n")
    name = write("a.csv", "from,to,cost\nOak,Kelby,4\nPine,Kelby,6\n")
    result = netfix.repair(name, min_cost=True, strict=True)
    assert result.cost == 25 * 7 + 15 * 9
    write("b.csv", "node,supply_max,cost,demand\nOak,30,5,\nPine,25,1,\nKelby,,,40\n")
    assert '--column supply_cost="cost"' in netfix.repair(name, nodes="b.csv", min_cost=True).warnings[0]
    assert netfix.repair(name, nodes="b.csv", column={"supply_cost": "cost"}, min_cost=True).cost == result.cost
    # A result from before the key was read still verifies.
    earlier = json.loads(netfix.repair(name, ignore_column="supply_cost").to_json())
    earlier["certificate"]["reading"] = {}
    assert netfix.verify(name, earlier)
    tree = "tree: {name: r, supply_cost: 3, children: [{name: a, demand: 4}]}"
    assert netfix.repair(write("t.yaml", tree), min_cost=True).cost == 12
    exact = write("e.yaml", "nodes: {a: {supply: 4, supply_cost: 3}, b: {demand: 4}}\narcs: [{from: a, to: b}]")
    for other in ("e.min", "f.csv", "g.xlsx"):
        assert (cli("convert", exact, other).exit_code, netfix.repair(other, min_cost=True).cost) == (0, 12)


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ([[["mill", "shop", "rate"], ["Oak", "Kelby", 4]]], "--column from=HEADER"),
        ([[["plant", "shop", "rate"], [1, 1, 4], [2, 1, 6]], MILLS], "--column"),
        ([LANES[1:]], "looks like data"),
        ([MILLS], "after --nodes"),
        ([RATES], "--column supply=HEADER"),
        ([LANES, [["week", "Kelby", "Norr"], [1, 10, 12]]], "run across"),
        ([LANES, [["shop", "wk", "demand"], ["Norr", 1, 5], ["Norr", 2, 6]]], "--column period=HEADER"),
        ([LANES, [["node", "most"], ["Oak", 9]]], "--column demand=HEADER"),
        ([[*margins("Supply", "Demand"), *margins("Supply", "Demand")]], "several tables"),
    ],
)
def test_a_refusal_about_layout_names_the_way_on(write, tables, words):
    done = cli("check", saved("csv", tables, {})[0])
    assert (done.exit_code, words in done.stderr, done.stderr.rstrip().endswith("netfix map")) == (2, True, True)
    done = cli("check", saved("xlsx", tables, {})[0], "--strict")
    assert (done.exit_code, "netfix map" in done.stderr) == (2, True)
