"""Drafts of ordinary sets of tables are right without edits."""

import json
import os
import re
from contextlib import suppress
from itertools import combinations, permutations
from random import Random

import pytest

import netfix
from tests.conftest import cli
from tests.formats.scatter import random_network, scattered, statements, workbook

SHIPPING = """
nodes: {Oak: {supply_max: 60}, Pine: {supply_max: 50}, Kelby: {demand: 45}, Norr: {demand: 25}, Ayr: {demand: 30}}
arcs:
  - {from: Oak, to: Kelby, cost: 4}
  - {from: Oak, to: Norr, cost: 7}
  - {from: Oak, to: Ayr, cost: 5}
  - {from: Pine, to: Kelby, cost: 6}
  - {from: Pine, to: Norr, cost: 3}
  - {from: Pine, to: Ayr, cost: 8}
"""
MATRIX = ",Kelby,Norr,Ayr\nOak,4,7,5\nPine,6,3,8\n"
TURNED = ",Oak,Pine\nKelby,4,6\nNorr,7,3\nAyr,5,8\n"
LANES = "Oak,Kelby,4\nOak,Norr,7\nOak,Ayr,5\nPine,Kelby,6\nPine,Norr,3\nPine,Ayr,8\n"
MILLS, SHOPS = "Oak,60\nPine,50\n", "Kelby,45\nNorr,25\nAyr,30\n"
LISTS = {"m.csv": "mill,capacity\n" + MILLS, "s.csv": "shop,demand\n" + SHOPS}


def margins(right="Supply", below="Demand", corner="", top=""):
    return f"{top},Kelby,Norr,Ayr,{right}\nOak,4,7,5,60\nPine,6,3,8,50\n{below},45,25,30,{corner}\n"


def each_row(text, more):
    return "".join(f"{row},{extra}\n" for row, extra in zip(text.splitlines(), more.split(), strict=True))


def numbered(text, first="", second=""):
    for names, prefix in (("Oak Pine", first), ("Kelby Norr Ayr", second)):
        for number, name in enumerate(names.split(), 1):
            text = text.replace(name, f"{prefix}{number}")
    return text


SHIPPING_SETS = {
    "bare matrix": {"a.csv": MATRIX, **LISTS},
    "bare matrix with a corner": {"a.csv": "plant" + MATRIX, **LISTS},
    "bare matrix, turned": {"a.csv": TURNED, **LISTS},
    "lists named by their files": {"costs.csv": MATRIX, "supply.csv": ",0\n" + MILLS, "demand.csv": "n,qty\n" + SHOPS},
    "lists without headers": {"a.csv": MATRIX, "b.csv": MILLS, "c.csv": SHOPS},
    "lists as rows": {"a.csv": MATRIX, "b.csv": "Oak,Pine\n60,50\n", "c.csv": "shop,Kelby,Norr,Ayr\nDemand,45,25,30\n"},
    "a matrix written by pandas": {"a.csv": ",mill,Kelby,Norr,Ayr\n0,Oak,4,7,5\n1,Pine,6,3,8\n", **LISTS},
    "all written by pandas": {
        "a.csv": ",from,Kelby,Norr,Ayr\n0,Oak,4,7,5\n1,Pine,6,3,8\n",
        "m.csv": ",mill,capacity\n0,Oak,60\n1,Pine,50\n",
        "s.csv": ",store,demand\n0,Kelby,45\n1,Norr,25\n2,Ayr,30\n",
    },
    "a matrix with its rows counted": {"a.csv": "No,mill,Kelby,Norr,Ayr\n1,Oak,4,7,5\n2,Pine,6,3,8\n", **LISTS},
    "names after the cells": {"a.csv": "Kelby,Norr,Ayr,mill\n4,7,5,Oak\n6,3,8,Pine\n", **LISTS},
    "a word beside the rows": {"a.csv": ",,To\n,,Kelby,Norr,Ayr\nFrom,Oak,4,7,5\n,Pine,6,3,8\n", **LISTS},
    "supplies before the names": {
        "a.csv": "Supply,mill,Kelby,Norr,Ayr\n60,Oak,4,7,5\n50,Pine,6,3,8\n",
        "s.csv": LISTS["s.csv"],
    },
    "numbered orders": {"a.csv": MATRIX, **LISTS, "s.csv": "order,shop,qty\n1,Kelby,45\n2,Norr,25\n3,Ayr,30\n"},
    "orders with ids": {"a.csv": MATRIX, **LISTS, "s.csv": "shop,order_id,qty\nKelby,7,45\nNorr,9,25\nAyr,4,30\n"},
    "a plan without names beside the costs": {"a.csv": MATRIX, **LISTS, "x.csv": "45,0,15\n0,25,15\n"},
    "lists with totals": {"a.csv": MATRIX, **{name: text + "Total,100\n" for name, text in LISTS.items()}},
    "one node table": {
        "a.csv": MATRIX,
        "b.csv": "site,capacity,demand\nOak,60,\nPine,50,\nKelby,,45\nNorr,,25\nAyr,,30\n",
    },
    "kinds of nodes": {
        "a.csv": "from,to,cost\n" + LANES,
        "b.csv": "site,amount,type\n" + each_row(MILLS + SHOPS, "plant plant shop shop shop"),
    },
    "supply and demand as kinds": {
        "a.csv": "from,to,cost\n" + LANES,
        "b.csv": "site,value,type\n" + each_row(MILLS + SHOPS, "supply supply demand demand demand"),
    },
    "i, j": {"d.csv": "i,j,value\n" + LANES, "a.csv": "i,value\n" + MILLS, "b.csv": "j,value\n" + SHOPS},
    "i, j with letters": {"1.csv": "i,j,c\n" + LANES, "2.csv": "i,a\n" + MILLS, "3.csv": "j,b\n" + SHOPS},
    "an empty column": {
        "1.csv": "mill,,shop,rate\n" + LANES.replace("Oak,", "Oak,,").replace("Pine,", "Pine,,"),
        **LISTS,
    },
    "no headers": {"1.csv": LANES, "2.csv": MILLS, "3.csv": SHOPS},
    "own words": {"1.csv": "mill,shop,rate\n" + LANES, **LISTS},
    "ends in reverse": {
        "1.csv": "kunde,werk,preis\n" + "".join("{1},{0},{2}\n".format(*row.split(",")) for row in LANES.split()),
        **LISTS,
    },
    "more columns": {
        "lanes.csv": "from_mill,to_shop,cost_per_unit,distance_km\n" + each_row(LANES, "10 20 30 40 50 60"),
        "mills.csv": "mill,capacity,city,latitude,fixed_cost\n" + each_row(MILLS, "Leeds,53.1,900 York,54.2,800"),
        "shops.csv": "shop,demand,priority\n" + each_row(SHOPS, "High Low High"),
    },
    "towns that are shops": {
        "lanes.csv": "mill,shop,rate\n" + LANES,
        "mills.csv": "mill,town,capacity\nOak,Kelby,60\nPine,Norr,50\n",
        "shops.csv": "id,name,demand\n1,Kelby,45\n2,Norr,25\n3,Ayr,30\n",
    },
    "closed lanes": {
        "1.csv": "from,to,cost,open\n" + each_row(LANES + "Pine,Oak,1\n", "yes yes yes yes yes yes no"),
        **LISTS,
    },
    "amounts in every row": {
        "1.csv": "plant,shop,cost,capacity,demand\n" + each_row(LANES, "60,45 60,25 60,30 50,45 50,25 50,30")
    },
    "spare supply": {"a.csv": MATRIX, "m.csv": "mill,supply\n" + MILLS, "s.csv": LISTS["s.csv"]},
    "a textbook's sheet": {
        "a.csv": f"Unit cost{MATRIX}\nShipments,Kelby,Norr,Ayr,Total shipped,,Supply\nOak,45,0,15,60,<=,60\n"
        "Pine,0,25,15,40,<=,50\nTotal received,45,25,30\n,=,=,=\nDemand,45,25,30\n"
    },
    "a title of two cells": {"a.csv": "Data,for May\n,To,,,\n" + margins(top="From")},
    "a copy of the matrix": {"a.csv": margins(), "b.csv": MATRIX},
    "two header rows": {"a.csv": ",To,,,\n" + margins(top="From")},
    "margins": {"a.csv": margins()},
    "odd margins": {"a.csv": margins("Have", "Want")},
    "foreign margins": {"a.csv": margins("Tarjonta", "Kysyntä", top="Tehdas")},
    "odd margins with a sum": {"a.csv": margins("a_i", "b_j", "110")},
    "one odd margin": {"a.csv": margins("Have")},
    "the other odd margin": {"a.csv": margins(below="Want")},
    "margins without labels": {"a.csv": margins("", "")},
    "margins called total": {"a.csv": margins("Total", "Total")},
    "margins, turned": {"a.csv": ",Oak,Pine,Orders\nKelby,4,6,45\nNorr,7,3,25\nAyr,5,8,30\nStock,60,50,\n"},
    "margins first": {"a.csv": ",Supply,Kelby,Norr,Ayr\nDemand,,45,25,30\nOak,60,4,7,5\nPine,50,6,3,8\n"},
    "margins outside the names": {"a.csv": ",,45,25,30\n,,Kelby,Norr,Ayr\n60,Oak,4,7,5\n50,Pine,6,3,8\n"},
    "a labelled margin above": {"a.csv": "Demand,45,25,30,\n,Kelby,Norr,Ayr,Supply\nOak,4,7,5,60\nPine,6,3,8,50\n"},
    "a margin above, in a sheet": {"a.xlsx": {"Plan": ",45,25,30\n" + MATRIX, "Mills": LISTS["m.csv"]}},
    "all lanes allowed": {"a.csv": "i,j,allowed\n" + re.sub(r"\d", "1", LANES), "b.csv": "i,j,cost\n" + LANES, **LISTS},
    "costs that are not per unit": {
        "a.csv": MATRIX,
        **LISTS,
        "m.csv": "mill,capacity,construction cost,running cost/day\n" + each_row(MILLS, "9000,80 7000,70"),
    },
    "margins apart": {"a.csv": ",Kelby,Norr,Ayr,,Supply\nOak,4,7,5,,60\nPine,6,3,8,,50\n\nDemand,45,25,30,,\n"},
    "one margin and a list": {"a.csv": ",Kelby,Norr,Ayr,Have\nOak,4,7,5,60\nPine,6,3,8,50\n", "s.csv": LISTS["s.csv"]},
    "titles and notes": {"a.csv": f"Freight for May\nin pounds\n{margins()}Source: the carrier's list of rates\n"},
    "semicolons": {"a.txt": margins().replace(",", ";").replace(";4;", ";4,0;")},
    "spaces": {
        "a.txt": "        Kelby  Norr  Ayr  Supply\nOak     4  7  5  60\nPine    6  3  8  50\nDemand  45  25  30\n"
    },
    "one file": {"a.csv": f"Costs\n{MATRIX}\nMills\n{LISTS['m.csv']}\nShops\n{LISTS['s.csv']}"},
    "one file, no gaps": {"a.csv": f"from,to,cost\n{LANES}{LISTS['m.csv']}{LISTS['s.csv']}"},
    "sheets": {"a.xlsx": {"Rates": MATRIX, "Mills": LISTS["m.csv"], "Shops": LISTS["s.csv"], "Notes": "Read me"}},
    "side by side": {
        "a.xlsx": {
            "Plan": "\n,The plan for May\n\n,mill,capacity,,shop,demand,,,Kelby,Norr,Ayr\n"
            ",Oak,60,,Kelby,45,,Oak,4,7,5\n,Pine,50,,Norr,25,,Pine,6,3,8\n,,,,Ayr,30\n"
        }
    },
    "shipments beside costs": {
        "a.xlsx": {
            "Model": f"Unit costs\n{MATRIX}\nShipments\n"
            ",Kelby,Norr,Ayr,Supply\nOak,45,0,15,60\nPine,0,25,15,50\nDemand,45,25,30\n"
        }
    },
}
NUMBERED_SETS = {
    "lists by id": (
        "source ",
        "destination ",
        {"a.csv": MATRIX, "m.csv": "id,capacity\n" + MILLS, "s.csv": "id,demand\n" + SHOPS},
    ),
    "i, j": ("source ", "destination ", SHIPPING_SETS["i, j"]),
    "i, j with letters": ("source ", "destination ", SHIPPING_SETS["i, j with letters"]),
    "own words": ("mill ", "shop ", SHIPPING_SETS["own words"]),
    "bare matrix": ("mill ", "shop ", SHIPPING_SETS["bare matrix"]),
    "bare matrix with a corner": ("mill ", "shop ", SHIPPING_SETS["bare matrix with a corner"]),
    "bare matrix, turned": ("mill ", "shop ", SHIPPING_SETS["bare matrix, turned"]),
    "margins": ("source ", "destination ", SHIPPING_SETS["margins"]),
    "odd margins": ("source ", "destination ", SHIPPING_SETS["odd margins"]),
    "lists named by their files": ("source ", "destination ", SHIPPING_SETS["lists named by their files"]),
}
PIPES = "arcs: [{from: Oak, to: Kelby, upper: 13}, {from: Oak, to: Norr, upper: 10}]\n"
WEEKS = "periods: [1, 2]\nnodes: {Kelby: {demand: [10, 14]}, Norr: {demand: [12, 9]}}\n" + PIPES
PIPE_LIST = {"p.csv": "a,b,max\nOak,Kelby,13\nOak,Norr,10\n"}
SQUARE = """
nodes: {1: {supply: 5}, 2: {supply: 0}, 3: {supply: -5}}
arcs: [{from: 1, to: 2, cost: 2, upper: 7}, {from: 1, to: 3, cost: 9, upper: 1}, {from: 2, to: 3, cost: 3, upper: 8}]
"""
STAGES = """
nodes: {Oak: {supply_max: 60}, Pine: {supply_max: 50}, Hub A: {upper: 70}, Hub B: {upper: 80}, Kelby: {demand: 45}}
arcs:
  - {from: Oak, to: Hub A, cost: 2}
  - {from: Oak, to: Hub B, cost: 5}
  - {from: Pine, to: Hub A, cost: 4}
  - {from: Pine, to: Hub B, cost: 1}
  - {from: Hub A, to: Kelby, cost: 3}
  - {from: Hub B, to: Kelby, cost: 6}
"""
HUBS = {"h.csv": "hub,capacity\nHub A,70\nHub B,80\n", "m.csv": LISTS["m.csv"], "s.csv": "shop,demand\nKelby,45\n"}
OTHER_SETS = {
    "a column for each node": (WEEKS, {**PIPE_LIST, "w.csv": "week,Kelby,Norr\n1,10,12\n2,14,9\n"}),
    "a column for each week": (WEEKS, {**PIPE_LIST, "w.csv": "shop,1,2\nKelby,10,14\nNorr,12,9\n"}),
    "a row for each week": (
        WEEKS,
        {**PIPE_LIST, "w.csv": "shop,week,demand\nKelby,1,10\nKelby,2,14\nNorr,1,12\nNorr,2,9\n"},
    ),
    "months": (
        WEEKS.replace("[1, 2]", "[Jan, Feb]"),
        {**PIPE_LIST, "demand.csv": ",Jan,Feb\nKelby,10,14\nNorr,12,9\n"},
    ),
    "square matrices": (
        SQUARE,
        {
            "a.xlsx": {
                "cost": ",1,2,3\n1,,2,9\n2,,,3\n3,,,\n",
                "capacity": ",1,2,3\n1,,7,1\n2,,,8\n3,,,\n",
                "sup_dem": ",sup_dem\n1,5\n2,0\n3,-5\n",
            }
        },
    ),
    "i, j in one network": (
        SQUARE,
        {"a.csv": "i,j,c,u\n1,2,2,7\n1,3,9,1\n2,3,3,8\n", "n.csv": "i,b\n1,5\n2,0\n3,-5\n"},
    ),
    "nodes with an index and positions": (
        SQUARE,
        {"a.csv": "i,j,c,u\n1,2,2,7\n1,3,9,1\n2,3,3,8\n", "n.csv": ",posx,posy,supply\n1,0,1,5\n2,1,1,0\n3,2,0,-5\n"},
    ),
    "a list for each key": (
        SQUARE,
        {
            "cost.csv": "i,j,value\n1,2,2\n1,3,9\n2,3,3\n",
            "capacity.csv": "i,j,value\n2,3,8\n1,2,7\n1,3,1\n",
            "n.csv": "node,net\n1,5\n2,0\n3,-5\n",
        },
    ),
    "two stages of matrices": (
        STAGES,
        {"1.csv": ",Hub A,Hub B\nOak,2,5\nPine,4,1\n", "2.csv": ",Kelby\nHub A,3\nHub B,6\n", **HUBS},
    ),
    "one capacity for mills and hubs": (
        STAGES,
        {
            "1.csv": ",Hub A,Hub B,Kelby\nOak,2,5,\nPine,4,1,\nHub A,,,3\nHub B,,,6\n",
            "2.csv": "site,capacity,demand\nOak,60,\nPine,50,\nHub A,70,\nHub B,80,\nKelby,,45\n",
        },
    ),
    "a square of capacities": (
        "arcs: [{from: s, to: s, upper: 0}, {from: s, to: t, upper: 5}, {from: t, to: s, upper: 0}, "
        "{from: t, to: t, upper: 0}]",
        {"1.csv": ",s,t\ns,0,5\nt,0,0\n"},
    ),
    "two stages of lists": (
        STAGES,
        {
            "1.csv": "mill,hub,rate\nOak,Hub A,2\nOak,Hub B,5\nPine,Hub A,4\nPine,Hub B,1\n",
            "2.csv": "hub,shop,rate\nHub A,Kelby,3\nHub B,Kelby,6\n",
            **HUBS,
        },
    ),
    "ids": (
        "arcs: [{id: P1, from: A, to: B, upper: 4}, {id: P2, from: A, to: B, upper: 6}]",
        {"1.csv": "pipe,start,end\nP1,A,B\nP2,A,B\n", "2.csv": "pipe,max flow\nP2,6\nP1,4\n"},
    ),
    "a cost of supply": (
        "nodes: {Oak: {supply_max: 30, supply_cost: 5}, Kelby: {demand: 9, penalty: 70}}\n"
        "arcs: [{from: Oak, to: Kelby}]",
        {
            "1.csv": "origin,destination\nOak,Kelby\n",
            "2.csv": "plant,max output,production cost\nOak,30,5\n",
            "3.csv": "customer,orders,unmet_penalty\nKelby,9,70\n",
        },
    ),
    "a tree": (
        "tree: {name: A, upper: 9, children: [{name: B, lower: 4}, {name: C, lower: 7}]}",
        {"t.csv": "unit,parent,least,most\nA,,,9\nB,A,4,\nC,A,7,\n"},
    ),
}


def drafted(write, files):
    for name, content in files.items():
        write(name, workbook(content) if isinstance(content, dict) else content)
    done = cli("map", *files)
    assert done.exit_code == 0, done.output
    return write("map.yaml", done.stdout)


def assert_reads_as(write, files, wanted):
    draft = drafted(write, files)
    print(draft.read_text())
    assert statements(netfix.load(draft)) == statements(netfix.load(write("wanted.yaml", wanted)))


@pytest.mark.parametrize("name", SHIPPING_SETS)
def test_one_network_in_many_layouts(write, name):
    assert_reads_as(write, SHIPPING_SETS[name], SHIPPING)


@pytest.mark.parametrize(
    "names",
    [
        "Source 1,Source 2,Dest 1,Dest 2,Dest 3",
        "Supply A,Supply B,Demand A,Demand B,Demand C",
        "Stockton,Costa Mill,West End,Needham,North Store",
        "H1,H2,T1,T2,T3",
        "A,B,C,D,E",
        "MIN,PIT,ATL,BOS,CHI",
        "A,B,1,2,3",
        "101,102,201,202,203",
    ],
)
@pytest.mark.parametrize(
    "name",
    ["bare matrix", "bare matrix with a corner", "odd margins", "foreign margins", "margins", "i, j", "own words"],
)
def test_names_that_look_like_headers(write, name, names):
    def renamed(text):
        return re.sub("Oak|Pine|Kelby|Norr|Ayr", lambda old: new[old[0]], text)

    new = dict(zip(["Oak", "Pine", "Kelby", "Norr", "Ayr"], names.split(","), strict=True))
    assert_reads_as(write, {file: renamed(text) for file, text in SHIPPING_SETS[name].items()}, renamed(SHIPPING))


@pytest.mark.parametrize("name", NUMBERED_SETS)
def test_both_sides_numbered_from_one(write, name):
    first, second, files = NUMBERED_SETS[name]
    assert_reads_as(write, {file: numbered(text) for file, text in files.items()}, numbered(SHIPPING, first, second))


@pytest.mark.parametrize("name", OTHER_SETS)
def test_other_networks(write, name):
    assert_reads_as(write, OTHER_SETS[name][1], OTHER_SETS[name][0])


BARE = "4,7,5\n6,3,8\n"


@pytest.mark.parametrize(
    "files",
    [
        {"a.csv": BARE, "b.csv": "60\n50\n", "c.csv": "45\n25\n30\n"},
        {"a.csv": BARE, "b.csv": "60,50\n", "c.csv": "45,25,30\n"},
        {"a.csv": "Costs\n\n" + BARE, **LISTS},
        {"a.csv": "4,6\n7,3\n5,8\n", "supply.csv": "60\n50\n", "b.csv": "demand\n45\n25\n30\n"},
        {"a.csv": "4;7;5;60\n6;3;8;50\n45;25;30\n"},
        {"a.txt": "4 7 5 60\n6 3 8 50\n45 25 30\n"},
    ],
)
def test_a_matrix_without_names_goes_by_position(write, files):
    assert_reads_as(write, files, numbered(SHIPPING, "source ", "destination "))
    assert "CHECK: rows and columns are matched" in drafted(write, files).read_text()
    assert not netfix.load("map.yaml").doubts


@pytest.mark.parametrize("mark", ["M", "NA", "inf"])
def test_marks_for_no_route(write, mark):
    files = {"a.csv": MATRIX.replace("7", mark), **LISTS}
    assert_reads_as(write, files, SHIPPING.replace("  - {from: Oak, to: Norr, cost: 7}\n", ""))
    assert "CHECK" in comment_of(drafted(write, files), "empty:")


def test_a_column_with_words_is_not_dropped(write):
    assert 'cost is "ask"' in drafted(write, {"a.csv": MATRIX.replace("7", "ask"), **LISTS}).read_text()
    weeks = "week,Kelby,Norr,Ayr\n1,4,ask,3\n2,4,5,3\n"
    assert 'demand is "ask"' in drafted(write, {"a.csv": MATRIX, **LISTS, "s.csv": weeks}).read_text()


def test_gaps_that_read_two_ways_are_to_be_checked(write):
    assert "add empty: 0" in drafted(write, {"costs.csv": MATRIX.replace("7", "0"), **LISTS}).read_text()
    assert "add empty: 0" not in drafted(write, {"costs.csv": ",A,B\nA,0,4\nB,5,0\n"}).read_text()
    files = {"costs.csv": MATRIX, "capacities.csv": MATRIX.replace("7", ""), **LISTS}
    assert "CHECK: no table gives Oak -> Norr a capacity" in drafted(write, files).read_text()


def test_a_file_for_each_period(write):
    files = {"Jan.csv": MATRIX, "Feb.csv": MATRIX.replace("7", "9"), **LISTS}
    assert_reads_as(write, files, "periods: [Jan, Feb]" + SHIPPING.replace("7", "[7, 9]"))


def test_rows_without_labels_are_periods(write):
    files = {"a.csv": MATRIX, **LISTS, "s.csv": "Kelby,Norr,Ayr\n45,25,30\n40,25,30\n"}
    assert_reads_as(write, files, "periods: 2" + SHIPPING.replace("45", "[45, 40]"))
    assert "CHECK" in comment_of(drafted(write, files), "numbered:")


def test_a_sum_where_the_margins_meet_is_no_doubt(write):
    assert not netfix.load(drafted(write, {"a.csv": margins(corner="110")})).doubts


def test_a_repair_goes_into_a_margin_above_the_header(write):
    draft = drafted(write, {"a.csv": ",,45,25\n,,Kelby,Norr\n60,Oak,4,\n20,Pine,,3\n"})
    assert "not read" not in draft.read_text()
    assert not netfix.load(draft).doubts
    assert cli("solve", draft, "--price", "Norr=1", "--in-place").exit_code == 0
    assert (draft.parent / "a.csv").read_text() == ",,45,20\n,,Kelby,Norr\n60,Oak,4,\n20,Pine,,3\n"


def test_a_table_of_demands_is_no_matrix_of_arcs(write):
    files = {"a.csv": "mill,shop,rate\n" + LANES, "m.csv": LISTS["m.csv"]}
    cases = {"demand.csv": "case,Kelby,Norr,Ayr\n1,45,25,30\n2,40,25,30\n"}
    assert_reads_as(write, files | cases, "periods: 2" + SHIPPING.replace("45", "[45, 40]"))
    assert "CHECK" in comment_of(drafted(write, files | cases), "period:")
    pairs = {**files, **LISTS, "demand.csv": MATRIX.replace("7", "9")}
    assert_reads_as(write, pairs, SHIPPING)
    assert "demands between pairs" in drafted(write, pairs).read_text()


def test_a_lane_that_another_table_keeps_open_is_to_be_checked(write):
    files = {"a.csv": "i,j,allowed\nOak,Kelby,1\nOak,Norr,0\n", "b.csv": "i,j,cost\n" + LANES, **LISTS}
    assert "CHECK: Oak -> Norr is switched off here, but stays open" in drafted(write, files).read_text()


@pytest.mark.parametrize(("pairs", "is_half"), [(combinations, True), (permutations, False)])
def test_half_a_table_of_distances_is_to_be_checked(write, pairs, is_half):
    rows = "".join(f"{first},{second},7\n" for first, second in pairs("ABCDE", 2))
    assert ("two_way" in drafted(write, {"a.csv": "from,to,km\n" + rows}).read_text()) == is_half


def test_signs_that_contradict_their_header_are_to_be_checked(write):
    draft = drafted(write, {"a.csv": "from,to\nOak,Kelby\n", "n.csv": "node,demand\nOak,5\nKelby,-5\n"})
    assert "write supply" in comment_of(draft, "demand:")


def test_a_column_that_has_a_rival_is_to_be_checked(write):
    shops = "shop,Annual_Sales,Annual_Returns\n" + each_row(SHOPS, "3 2 1")
    comment = comment_of(drafted(write, {"km.csv": TURNED, **LISTS, "s.csv": shops}), "demand:")
    assert 'CHECK: "Annual_Returns" could be it too' in comment
    for exact in (shops.replace("Annual_Sales", "demand"), shops.replace("Annual_Returns", "floor_area")):
        assert "CHECK" not in comment_of(drafted(write, {"km.csv": TURNED, **LISTS, "s.csv": exact}), "demand:")


def test_a_third_column_of_names_is_to_be_checked(write):
    lanes = "mill,shop,rate,depot\n" + each_row(LANES, "Ayr Kelby Norr Ayr Kelby Norr")
    assert 'CHECK: "depot" could be an end' in drafted(write, {"a.csv": lanes, **LISTS}).read_text()


@pytest.mark.parametrize(
    "text",
    [
        ",X,Y,Supply\np,1,2,5\nq,3,4,5\nDemand,6,6,\n",
        ",p,q,Demand\nX,1,3,6\nY,2,4,6\nSupply,5,5,\n",
        ",a,b\na,,4\nb,1,\n",
        "X Y Supply\np 1 2 5\nq 3 4 5\nDemand 6 6\n",
        "from;to;upper\n# checked\n# in May\na;b;4\n",
    ],
)
def test_a_draft_reads_what_the_strict_reader_does(write, text):
    assert statements(netfix.load(drafted(write, {"a.csv": text}))) == statements(netfix.load("a.csv"))


def comment_of(draft, start):
    return next(line for line in draft.read_text().splitlines() if line.strip().startswith(start)).partition("#")[2]


def test_an_unlabelled_matrix_is_to_be_checked(write):
    assert "CHECK" in comment_of(drafted(write, SHIPPING_SETS["bare matrix"]), "cells:")
    assert "CHECK" not in comment_of(drafted(write, {"costs.csv": MATRIX, **LISTS}), "cells:")


def test_what_has_no_place_stands_commented_out(write):
    text = drafted(write, SHIPPING_SETS["more columns"] | {"fuel.csv": "fuel,litres\ndiesel,4\npetrol,5\n"}).read_text()
    assert "# KEY: distance_km" in text
    assert '# - {file: fuel.csv, range: "A1:B3", ignore: true}' in text


def test_two_versions_of_a_table_are_not_both_read(write):
    draft = drafted(write, {"a.csv": MATRIX, **LISTS, "t.csv": LISTS["s.csv"].replace("45", "46")})
    assert statements(netfix.load(draft)) == statements(netfix.load(write("wanted.yaml", SHIPPING)))
    assert "gives their demand too" in draft.read_text()


def test_a_draft_that_cannot_be_read_says_so(write):
    assert (
        'cannot be read yet: a.csv:3: cost is "?"'
        in drafted(write, {"a.csv": margins().replace("3,8", "?,8")}).read_text()
    )
    assert "no arcs were found" in drafted(write, {"m.csv": LISTS["m.csv"]}).read_text()


def test_the_draft_names_files_from_its_own_folder(write):
    path = write("data/a.csv", margins())
    assert cli("map", path, "-o", "data/map.yaml").exit_code == 0
    assert netfix.check("data/map.yaml").status == "feasible"
    assert "exists" in cli("map", path, "-o", "data/map.yaml").stderr
    assert "folder" in cli("map", path, "-o", "data/deeper/map.yaml").stderr
    assert "file: a.csv" in cli("map", os.path.abspath(path)).stdout


def test_names_stay_text(write):
    files = {"a: #b.csv": 'from,to,"cost\nnodes: {x: 1}"\n' + LANES, **LISTS}
    assert_reads_as(write, files, SHIPPING)


@pytest.mark.parametrize("seed", range(30))
def test_drafts_of_random_layouts_are_right_or_unsure(write, seed):
    network = random_network(random := Random(seed))
    draft = drafted(write, scattered(random, network)[0])
    wanted = statements(netfix.load(write("wanted.json", json.dumps(network))))
    print(text := draft.read_text())
    with suppress(netfix.InputError):
        if statements(netfix.load(draft)) == wanted:
            return
    assert "CHECK: " in text


@pytest.mark.parametrize(
    ("arcs", "nodes", "marked"),
    [
        ("Capacity used", "Weekly demand", ["Capacity used"]),
        ("Min transit days", "Customer orders", ["Min transit days"]),
        ("Lane limit", "Demand growth", ["Demand growth"]),
        ("Lane limit", "Unmet demand", ["Unmet demand"]),
    ],
)
def test_a_word_that_may_change_what_an_amount_is_gets_a_check(write, arcs, nodes, marked):
    draft = cli("map", write("a.csv", f"from,to,{arcs}\n{LANES}"), write("s.csv", f"shop,{nodes}\n{SHOPS}")).stdout
    assert re.findall(r"\w: (.+?) +# CHECK", draft) == marked


def test_demands_that_may_be_between_pairs_get_a_check(write):
    pairs = write("b.csv", "origin,destination,demand\nOak,Kelby,45\nPine,Ayr,30\n")
    assert "would need a model" in cli("map", write("a.csv", f"from,to,capacity\n{LANES}"), pairs).stdout


def test_a_tree_has_its_children_in_another_column_than_its_parents(write):
    draft = cli("map", write("a.csv", "parent,unit,upper\nworks,shop,5\nshop,line,3\n")).stdout
    assert re.search(r"node: unit +# CHECK", draft)
