"""The same cells give the same network as text, as a workbook and through a map."""

import json
from pathlib import Path

import pytest

import netfix
from netfix.base import tuning
from netfix.formats.map.draft import draft_map
from tests.formats.scatter import statements, workbook

ARCS, NODES = "from,to,capacity\nmill,shop,5\n", "node,supply,demand\nmill,8,\nshop,,8\n"
SEVERAL = {
    "nodes below": f"{ARCS}\n{NODES}",
    "nodes right below": ARCS + NODES,
    "nodes above": f"{NODES}\n{ARCS}",
    "under titles": f"Lanes\n{ARCS}\nSites\n{NODES}",
    "side by side": "from,to,capacity,,node,supply,demand\nmill,shop,5,,mill,8,\n,,,,shop,,8\n",
    "lower at the side": "from,to,capacity,,,\nmill,shop,5,,node,supply\n,,,,mill,8\n,,,,shop,-8\n",
    "names by content": f"{ARCS}\nplant,supply\nmill,8\n\ncustomer,demand\nshop,8\n",
    "below a square": f",mill,shop\nmill,,5\nshop,,\n\n{NODES}",
    "below a bare matrix": f"capacity,shop\nmill,5\n\n{NODES}",
}


@pytest.mark.parametrize("layout", SEVERAL)
def test_several_tables_in_one_file(write, monkeypatch, layout):
    monkeypatch.setattr(tuning, "QUICK_READ_CHARACTERS", 0)
    text, book = write("a.csv", SEVERAL[layout]), write("a.xlsx", workbook({"Plan": SEVERAL[layout]}))
    assert statements(netfix.load(text, strict=True)) == statements(netfix.load(book, strict=True))
    result = netfix.repair(text)
    assert (result.shortfall, len(result.read) > 1) == (3, True)
    result.save(in_place=True)
    assert text.read_text() == SEVERAL[layout].replace("5", "8")


def test_a_result_saved_when_a_text_held_one_table_still_verifies(write):
    earlier = json.loads(netfix.check(write("a.csv", ARCS)).to_json())
    verdict = netfix.verify(write("a.csv", SEVERAL["nodes above"]), earlier)
    assert verdict and "used less of the file" in verdict.not_proved[-1]


LIST = "{file: a.txt, columns: {from: from, to: to, upper: upper}}"
MATRIX = "{file: a.txt, columns: {from: 1}, across: to, cells: upper}"
SQUARE = {("a", "b"): 4, ("a", "c"): 2, ("b", "c"): 3, ("c", "a"): 1}
SPACED = {("P 1", "Q 2"): 4, ("P 1", "R 3"): 2, ("Q 2", "P 1"): 5, ("Q 2", "R 3"): 3, ("R 3", "P 1"): 1}


@pytest.mark.parametrize(
    ("text", "entry", "uppers"),
    [
        ("from,to,upper\na,b,5\n#1,b,4\nc,#1,3\n", LIST, {("a", "b"): 5, ("#1", "b"): 4, ("c", "#1"): 3}),
        ("from,to,upper\n#1,b,4\n#2,b,3\n", LIST, {("#1", "b"): 4, ("#2", "b"): 3}),
        ("| from | to | upper |\n|---|---|---|\n| a | b | 4 |\n", LIST, {("a", "b"): 4}),
        (",#1,b\n#1,,4\n# none yet\nb,3,\n", MATRIX, {("#1", "b"): 4, ("b", "#1"): 3}),
        ("     a    b    c\na         4    2\nb              3\nc    1\n", MATRIX, SQUARE),
        ("max  a    b    c\n-----------\na         4    2\nb              3\nc    1\n", MATRIX, SQUARE),
        ("     a    b    c\na         4    2\n\nb              3\nc    1\n", MATRIX, SQUARE),
        ("      P 1   Q 2   R 3\nP 1           4     2\nQ 2     5           3\nR 3     1\n", MATRIX, SPACED),
        ("a b c\na - 4 2\nb - - 3\nc 1 - -\n", MATRIX, SQUARE),
        ("     a    b\na         4\nb\n", MATRIX, {("a", "b"): 4}),
    ],
)
def test_text_is_cut_alike_with_and_without_a_map(write, text, entry, uppers):
    write("a.txt", text)
    drafted = write("draft.yaml", draft_map(["a.txt"]).replace("cells: cost", "cells: upper"))
    for name in ("a.txt", write("map.yaml", f"tables: [{entry}]"), drafted):
        network = netfix.load(name, strict=True)
        assert dict(zip(network.edges(), network.arcs.values("upper"), strict=True)) == uppers


@pytest.mark.parametrize("above", ["Shipping from mills to shops, May 2026\n\n", "Plan\nin tonnes\n\n"])
@pytest.mark.parametrize("corner", ["", "cost "])
@pytest.mark.parametrize(
    "table",
    ["1 2 Supply\nOak 4 7 60\nDemand 45 5\n", "Oak Demand\n1 4 45\n2 7 5\nSupply 60\n"],
    ids=["plain", "turned"],
)
def test_titles_and_notes_are_no_part_of_an_aligned_matrix(write, above, corner, table):
    name = write("a.txt", f"{above}{corner}{table}\nUpdated 12 May\n")
    assert netfix.repair(name, min_cost=True, strict=True).cost == 45 * 4 + 5 * 7


def test_a_name_with_a_hash_in_a_node_table(write):
    write("a.csv", "from,to,upper\na,#1,5\n")
    write("a.nodes.csv", "node,supply\na,8\n#1,-8\n")
    entries = LIST.replace("a.txt", "a.csv"), "{file: a.nodes.csv, columns: {node: node, supply: supply}}"
    for name in ("a.csv", write("map.yaml", f"tables: [{', '.join(entries)}]")):
        assert netfix.check(name, strict=True).shortfall == 3


def test_a_row_of_a_matrix_that_is_commented_out_is_a_doubt(write):
    name = write("a.csv", ",Ayr,Supply\nOak,4,60\n#2,6,50\nDemand,45,\n")
    assert "starting with # skipped" in netfix.check(name).warnings[0]


def test_cells_that_stand_under_no_header_are_refused_by_both_routes(write):
    write("a.txt", "     a    b    c\na    -    4    2\nb      3     1\nc    1    -    -\n")
    with pytest.raises(netfix.InputError, match="no header row"):
        netfix.load("a.txt")
    with pytest.raises(netfix.InputError, match=r"a\.txt:3: .*spaces do not show which"):
        netfix.load(write("map.yaml", f"tables: [{MATRIX}]"))


def test_a_matrix_that_ends_at_an_unclear_row_is_a_doubt(write):
    write("n.csv", "node,supply_max,demand\nOak,9,\nAyr,,3\nBath,,3\n")
    name = write("a.txt", "cost Ayr Bath Cork\nOak 5 2 1\nElm 2 1\n")
    assert "a.txt:3: the matrix is read only up to this line" in netfix.check(name, nodes="n.csv").warnings[0]


def test_a_repair_of_aligned_text_through_a_map(write):
    text = "     a    b    c\na         4    2\nb              3\nc    1\n"
    write("a.txt", text)
    netfix.repair(write("map.yaml", f"tables: [{MATRIX}]"), source="b", sink="c", require=12).save(in_place=True)
    assert Path("a.txt").read_text() == text.replace(" 3", "12")


def as_text_and_workbook(write, text):
    return [write("a.csv", text), write("a.xlsx", workbook({"Plan": text}))]


@pytest.mark.parametrize(
    "text",
    [
        f"{ARCS},,\nShop,Weekly,\nshop,12,\n",
        f"{ARCS}\nShop,Region,Weekly\nshop,North,12\n",
        f"{ARCS}\nnode,type,quantity\nshop,outlet,12\n",
        "from,to,capacity,,Shop,Weekly\nmill,shop,5,,shop,12\n",
        f"{ARCS}\nnode,supply_max\nmill,8\n\nShop,Weekly\nshop,12\n",
    ],
)
def test_a_table_of_unknown_headers_is_doubted_and_joins_no_other(write, text):
    for path in as_text_and_workbook(write, text):
        network = netfix.load(path)
        assert list(network.edges()) == [("mill", "shop")] and 12 not in network.nodes.values("supply_max")
        assert any("labelled with nodes" in warning for warning in netfix.check(path).warnings)


@pytest.mark.parametrize(
    "text",
    [
        f"{ARCS}\nnode,supply\nmill,8\n\ncustomer,demand\nshop,8\n",
        "capacity,shop,,node,supply,demand\nmill,5,,mill,8,\n,,,shop,,8\n",
    ],
)
def test_neighbouring_tables_keep_their_own_cells(write, text):
    for path in as_text_and_workbook(write, text):
        assert netfix.check(path, strict=True).shortfall == 3


@pytest.mark.parametrize(
    ("arcs", "nodes"),
    [
        (ARCS, ",Ort,supply,demand\n0,mill,8,\n1,shop,,8\n"),
        (ARCS, "| Site | supply | demand |\n|---|---|---|\n| mill | 8 | |\n| shop | | 8 |\n"),
        ("from,to,capacity\n1,0,5\n", ",site,supply,demand\n0,1,8,\n1,0,,8\n"),
        ("from,to,capacity\n0,1,5\n", ",x,supply,demand\n0,1,8,\n1,0,,8\n"),
    ],
)
def test_row_numbers_give_way_to_a_column_of_names(write, arcs, nodes):
    assert netfix.repair(write("a.csv", arcs), nodes=write("n.txt", nodes), strict=True).penalty == 3
    if "|" not in nodes:
        assert netfix.repair(write("a.xlsx", workbook({"A": arcs, "N": nodes})), strict=True).penalty == 3


@pytest.mark.parametrize(("pad", "more"), [("", ","), (",", ","), (",,", ",,")])
def test_a_list_above_another_takes_rows_for_single_periods(write, pad, more):
    nodes = "\nnode,period,supply_max,demand\nmill,,9,\nshop,1,,4\nshop,2,,8\n"
    path = write("a.csv", f"from,to,capacity{pad}\nmill,shop,5{pad}\n{nodes}")
    netfix.repair(path).save(in_place=True)
    assert path.read_text() == f"from,to,capacity,period{pad[1:]}\nmill,shop,5{more}\nmill,shop,8,2\n{nodes}"
    assert netfix.check(path, strict=True).status == "feasible"


def test_a_list_beside_another_takes_no_rows(write):
    text = "from,to,capacity,,node,period,supply,demand\nmill,shop,5,,mill,1,4,\n"
    text += ",,,,mill,2,8,\n,,,,shop,1,,4\n,,,,shop,2,,8\n"
    with pytest.raises(netfix.InputError, match="no room"):
        netfix.repair(write("a.csv", text)).save(in_place=True)


def test_a_list_parted_by_spaces_is_told_so(write):
    with pytest.raises(netfix.InputError, match="use commas or tabs"):
        netfix.load(write("a.txt", "from  to    capacity\nmill  shop  5\n"))
