"""Inputs whose headers say plainly what they hold are read so, or refused or doubted in those terms."""

import subprocess
import sys
from datetime import date
from pathlib import Path

import openpyxl
import pandas as pd
import polars as pl
import pytest
from openpyxl.workbook.defined_name import DefinedName

import netfix
from tests.conftest import ROOT, cli
from tests.formats.solver_books import solver_book
from tests.formats.workbooks import ARCS, NODES, book

pytestmark = pytest.mark.usefixtures("write")

PLANTS = [["Plant", "Kelby", "Norr", "Capacity", "Unit cost"], ["Oak", 4, 7, 60, 5], ["Pine", 6, 3, 70, 1]]
PLANTS += [["Demand", 45, 55, None, None]]


def as_csv(rows):
    Path("a.csv").write_text("".join(",".join("" if at is None else str(at) for at in row) + "\n" for row in rows))
    return "a.csv"


def as_sheet(rows):
    return book({"Plan": {"A1": rows}})


def doubts(path, **options):
    return " ".join(netfix.check(path, **options).warnings)


@pytest.mark.parametrize("saved", [as_csv, as_sheet])
@pytest.mark.parametrize("rows", [PLANTS, list(zip(*PLANTS, strict=True))], ids=["down", "across"])
def test_a_cost_of_supply_beside_a_matrix(saved, rows):
    path = saved(rows)
    assert '"Unit cost" looks like a cost' in netfix.repair(path, min_cost=True).warnings[0]
    assert '("Unit cost")' in " ".join(netfix.load(path).notes)
    assert not doubts(path)
    assert not netfix.repair(path, min_cost=True, ignore_column="Unit cost").warnings
    result = netfix.repair(path, min_cost=True, column={"supply_cost": "Unit cost"}, strict=True)
    assert result.cost == 55 * (3 + 1) + 15 * (6 + 1) + 30 * (4 + 5)


def test_a_matrix_with_supply_costs_is_repaired_in_place():
    path = as_csv([[*PLANTS[0][:4], "supply_cost"], *PLANTS[1:3], ["Demand", 45, 95]])
    cli("solve", path, "--price", "Pine=1", "--min-cost", "--strict", "-o", "b.csv")
    assert Path("b.csv").read_text() == Path(path).read_text().replace("70", "80")


@pytest.mark.parametrize(("header", "is_doubted"), [("Cost per tonne", True), ("Fixed cost", False)])
def test_an_unused_cost_in_a_node_table(write, header, is_doubted):
    write("a.csv", "from,to,cost\na,b,1\n")
    write("n.csv", f"node,supply,demand,{header}\na,5,,2\nb,,5,\n")
    arcs, nodes = "{from: from, to: to, cost: cost}", "{node: node, supply: supply, demand: demand}"
    write("m.yaml", f"tables:\n- {{file: a.csv, columns: {arcs}}}\n- {{file: n.csv, columns: {nodes}}}\n")
    for result in (netfix.repair("a.csv", nodes="n.csv", min_cost=True), netfix.repair("m.yaml", min_cost=True)):
        assert (f'"{header}" looks like a cost' in " ".join(result.warnings)) == is_doubted


@pytest.mark.parametrize(
    ("text", "hint"),
    [
        (",mill,shop,rate\n0,Oak,Kelby,4\n1,Oak,Norr,7\n", "--column from=HEADER"),
        ('"","mill","shop","rate"\n"1","Oak","Kelby",4\n', "--column from=HEADER"),
        (",mill,shop,rate\n0,11,21,4\n1,11,22,7\n", "--column from=HEADER"),
        (",node,demand\n0,Oak,4\n1,Norr,7\n", "looks like a table of nodes"),
        (",Kelby,Norr\n1,4,7\n2,6,3\n", "for a matrix"),
    ],
)
def test_the_hint_for_numbered_rows(write, text, hint):
    with pytest.raises(netfix.InputError, match=hint):
        netfix.load(write("a.csv", text))


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.csv", "from,to,cost\na,b,$4\n"),
        ("a.csv", "from,to,upper_penalty\na,b,4 €\n"),
        ("a.csv", ",c,d\na,£4,£5\nb,£1,£2\n"),
        ("a.yaml", "arcs:\n- {from: a, to: b, cost: $4}\n"),
    ],
)
def test_a_currency_sign_is_named(write, name, text):
    write("a.nodes.csv", "node,demand\na,-1\nb,0\nc,1\nd,0\n")
    with pytest.raises(netfix.InputError, match="currency sign"):
        netfix.load(write(name, text))


@pytest.mark.parametrize("saved", [as_csv, as_sheet, lambda rows: pd.DataFrame(rows[1:], columns=rows[0])])
@pytest.mark.parametrize(
    ("header", "cell"), [("Loss %", 20), ("loss_pct", 20), ("% loss", "20%"), ("Loss in %", 20), ("EfficiencyPct", 80)]
)
def test_a_share_in_percent(saved, header, cell):
    source = saved([["from", "to", "lower", "upper", header], ["a", "b", 0, 10, cell], ["b", "c", 9, 20, None]])
    assert netfix.check(source, strict=True).shortfall == 1


def test_a_second_column_of_losses_stays_a_doubt():
    assert "loss_pct" in doubts(as_csv([["from", "to", "loss", "loss_pct"], ["a", "b", 0.2, 20]]))
    assert "Yield %" in doubts(as_csv([["from", "to", "Loss %", "Yield %"], ["a", "b", 20, 70]]))


@pytest.mark.parametrize("saved", [as_csv, as_sheet])
@pytest.mark.parametrize(
    ("rows", "is_doubted"),
    [
        ([[None, "a", "b"], ["a", None, 4], ["b", 4, None]], True),
        ([[None, "a", "b"], ["a", 1, 4], ["b", 0, 1]], False),
        ([["from", "to", "upper"], ["a", "b", 4], ["b", "a", 4]], True),
        ([["from", "to", "upper"], ["a", "b", 4], ["b", "a", 3]], False),
    ],
)
def test_mirrored_capacities(saved, rows, is_doubted):
    flow = {"source": "a", "sink": "b", "require": 6}
    assert ("counts twice" in doubts(saved(rows), undirected=True, **flow)) == is_doubted
    assert not doubts(saved(rows), **flow)


@pytest.mark.parametrize(
    ("heading", "is_doubted"), [("Minimum", True), ("Loss", True), ("Max", False), ("As of May", False)]
)
def test_an_equal_number_under_another_heading_is_no_copy(heading, is_doubted):
    path = book({"Plan": {"A1": ARCS, "F1": NODES, "A9": [["Lane", heading], ["a -> b", 3]]}})
    assert ("are not used" in doubts(path)) == is_doubted


def seasons(order):
    columns = {"from": ["a", "a"], "to": ["b", "b"], "period": ["wet", "dry"], "lower": [5, 1], "upper": [3, 4]}
    return pd.DataFrame(columns | {"period": pd.Categorical(columns["period"], order, ordered=True)})


def test_ordered_categories_order_the_periods():
    arcs = seasons(["dry", "cold", "wet"])
    enum = pl.DataFrame(arcs.to_dict("list")).cast({"period": pl.Enum(["dry", "wet"])})
    for frame in (arcs, arcs.set_index("period"), enum):
        assert list(netfix.load(frame).periods) == ["dry", "wet"]
        assert netfix.repair(frame).repaired_tables() is not None
    assert list(netfix.load(arcs.assign(period=arcs["period"].cat.as_unordered())).periods) == ["wet", "dry"]


def test_orders_that_differ_are_refused():
    nodes = seasons(["wet", "dry"])[["period"]].assign(node="b", demand=1)
    with pytest.raises(netfix.InputError, match="order the periods differently"):
        netfix.load(seasons(["dry", "wet"]), nodes=nodes)


@pytest.mark.parametrize("is_turned", [False, True])
@pytest.mark.parametrize(
    ("header", "label"),
    [
        (["Week", 52, 1], "Week 1"),
        ([None, 2026, 2027], "2027"),
        ([None, date(2026, 1, 1), date(2026, 2, 1)], "2026-02-01"),
        (["Cost", 4, 5], None),
    ],
)
def test_solver_cells_are_named_by_numbers_and_dates(header, label, is_turned):
    rows = [header, ["Make", None, None], ["Most", 9, 3], ["Least", 5, 5]]
    make, most, least = ("B2:B3", "C2:C3", "D2:D3") if is_turned else ("B2:C2", "B3:C3", "B4:C4")
    cells = {"A1": list(map(list, zip(*rows, strict=True))) if is_turned else rows}
    path = solver_book(cells, make, [(make, "<=", most), (make, ">=", least)])
    (change,) = netfix.repair(path, solver=True, lock=["Least"]).changes
    words = [word for word in ([label, "Most"] if is_turned else ["Most", label]) if word]
    assert change.constraint == f"{' '.join(words)} (Plan!C3)"


def test_a_solver_sheet_is_not_blamed_for_being_no_table():
    assert "no tables that netfix can read, so" in netfix.load(ROOT / "samples/solver.xlsx").notes[0]


@pytest.mark.parametrize("text", ["", "Plan!", "$"])
def test_an_empty_range_of_decisions_excuses_nothing(text):
    path = book({"Plan": {"A1": ARCS, "F1": NODES, "A9": [["Lane", "Minimum"], ["a -> b", 2]]}})
    workbook = openpyxl.load_workbook(path)
    workbook["Plan"].defined_names["solver_adj"] = DefinedName("solver_adj", attr_text=text)
    workbook.save(path)
    assert "are not used" in doubts(path)


def test_reading_a_workbook_loads_no_web_client():
    code = "import sys, netfix.formats.workbook.document; print('urllib.request' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "False"
