"""Transportation tables and square matrices, and the options that name a source and a sink."""

import random
from pathlib import Path

import networkx as nx
import openpyxl
import pytest

import netfix
from tests.conftest import FAULTS, ROOT, cli
from tests.formats.test_writing import versions

FORMS = {
    "commas": ",W 1,W2,supply\nP1,6,-,100\nP2,3,4,[50|100]\ndemand,80,120,200\n",
    "semicolons": 'Costs;;;\nPlant;W 1;W2;Capacity (t)\nP1;6,0;x;100\nP2;3;4;"[50,0|100,0]"\nRequirement;80;120;\n',
    "aligned": "Costs per tonne\n\n      W 1   W2   Supply\nP1      6           100\nP2      3    4     [ 50|100]\n"
    "Demand  80  120\n",
    "single spaces": "W1 W2 supply\nP1 6 x 100\nP2 3 4 [50|100]\ndemand 80 120\n",
    "ruled": "| | W 1 | W2 | supply |\n|---|---|---|---|\n| P1 | 6 | - | 100 |\n| P2 | 3 | 4 | [50|100] |\n"
    "| demand | 80 | 120 | |\n",
}


@pytest.mark.parametrize("form", FORMS)
def test_a_repair_goes_into_the_right_cell(write, form):
    before, after = versions(FORMS[form].replace("120", "100").replace("200", "180"))
    result = netfix.repair(write("a.txt", before), price={"P2": 1}, min_cost=True)
    assert (result.penalty, result.cost, len(result.flows)) == (50, 880, 3)
    result.save(in_place=True)
    assert Path("a.txt").read_text() == after


def test_a_source_and_a_destination_of_one_name_are_two_places(write):
    result = netfix.repair(write("a.csv", ",1,2,supply\n1,9,1,5\n2,1,9,5\ndemand,5,5,\n"), min_cost=True)
    assert (result.cost, result.flows) == (10, [0, 5, 5, 0])


def test_nodes_may_be_called_what_headers_are(write):
    path = write("a.csv", ",start,mid,end\nstart,0,4,1\nmid,0,0,3\nend,0,0,0\n")
    assert netfix.check(path, source="start", sink="end", require=6).shortfall == 2


def test_the_cells_may_be_capacities():
    assert netfix.repair(FAULTS / "matrix.csv", matrix="upper").penalty == 200 - 18


@pytest.mark.parametrize("style", ["csv", "aligned", "xlsx"])
def test_square_matrices_agree_with_networkx(write, style):
    for seed in range(15):
        rng, names = random.Random(seed), list("abcde")
        cells = {
            (a, b): rng.randint(1, 30)
            for a in names
            for b in names
            if a != b and (rng.random() < 0.5 or a + b in ("ab", "de"))
        }
        rows = [["", *names], *([a, *(cells.get((a, b), "") for b in names)] for a in names)]
        if style == "xlsx":
            workbook = openpyxl.Workbook()
            list(map(workbook.active.append, rows))
            workbook.save(path := "a.xlsx")
        else:
            line = ",".join if style == "csv" else lambda row: "".join(cell.rjust(5) for cell in row)
            path = write("a.txt", "".join(line(list(map(str, row))) + "\n" for row in rows))
        most = nx.maximum_flow_value(
            nx.DiGraph([(*pair, {"capacity": value}) for pair, value in cells.items()]), "a", "e"
        )
        with pytest.raises(netfix.InputError, match=f"maximum flow is {most}\n"):
            netfix.check(path, source="a", sink="e")
        ends = {"source": "a", "sink": "e", "require": most + 3}
        result = netfix.repair(path, **ends)
        assert result.shortfall == 3
        if result.status == "repaired":
            result.save(in_place=True)
            assert netfix.check(path, **ends).status == "feasible"


@pytest.mark.parametrize("name", ["a.csv", "a.yaml", "a.min", "a.xlsx"])
def test_source_and_sink_take_the_place_of_open_ends_in_every_format(write, name):
    Path("a.min").write_text("p min 4 3\na 1 2 0 4 0\na 4 2 0 9 0\na 2 3 0 9 0\n")
    if name != "a.min":
        cli("convert", write("b.csv", "from,to,upper\n1,2,4\n4,2,9\n2,3,9\n"), name)
    ends = "--source", "1", "--sink", "3", "--require", "6"
    done = cli("solve", name, *ends, "--price", "*=2", "--json", "-o", f"out{Path(name).suffix}")
    assert '"penalty":4,' in done.stdout
    assert cli("verify", name, write("result.json", done.stdout)).exit_code == 0
    assert cli("check", f"out{Path(name).suffix}", *ends).exit_code == 0


def test_source_is_still_the_name_of_the_first_argument():
    assert netfix.repair(source=ROOT / "samples/gas.yaml").penalty == 234


def test_several_node_tables_are_joined_and_each_written_back(write):
    write("plants.csv", "node,supply_max,penalty\na,3,1\n")
    write("towns.csv", "node,demand,upper\nb,5,\na,,4\n")
    tables = "--nodes", "plants.csv", "--nodes", "towns.csv"
    done = cli("solve", write("a.csv", "from,to\na,b\n"), *tables, "-o", "b.csv", "--json")
    assert [Path(name).read_text()[-6:] for name in ("b.nodes.csv", "b.nodes.2.csv")] == ["a,5,1\n", "\na,,5\n"]
    assert cli("check", "b.csv").exit_code == cli("verify", "a.csv", write("r.json", done.stdout)).exit_code == 0
    write("towns.csv", "node,supply_max\na,4\n")
    assert "towns.csv:2: supply_max differs from that at plants.csv:2" in cli("check", "a.csv", *tables).stderr
