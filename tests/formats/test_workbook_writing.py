"""A repaired workbook is right for every reader: its formulas' values, its bounds and its added rows."""

import datetime
import shutil
import subprocess
from pathlib import Path

import openpyxl
import pytest
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.formula import ArrayFormula
from openpyxl.worksheet.table import Table

import netfix
from tests.conftest import cli
from tests.formats.workbooks import ARCS, NODES, book, changed, parts, replaced, with_saved_values

needs_libreoffice = pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")


def saved(name, title, cell):
    return openpyxl.load_workbook(name, data_only=True)[title][cell].value


def with_floor(formula, value=3):
    """The repair raises C2 from 3 to 5. The formula is the lower bound of an arc that nothing else touches."""
    arcs = [[*ARCS[0], "Min"], *ARCS[1:], ["c", "c", 4, formula]]
    name = book({"Plan": {"A1": arcs, "G1": NODES, "K1": [["=C2"]]}, "Other one": {"A1": [["=Plan!C2*1"]]}})
    with changed(name) as workbook:
        workbook.defined_names["first"] = DefinedName("first", attr_text="Plan!$C$2")
        workbook["Plan"].add_table(Table(displayName="Lanes", ref="A1:D4"))
    return with_saved_values(name, {formula: value, "=C2": 3, "=Plan!C2*1": 3})


DEPENDENT = ["=+C2", "=SUM(C1:C2)", "=SUM(C:C)-13", "=first", "=K1", "='Other one'!A1", "=SUM(Lanes[Capacity])-13"]


@pytest.mark.parametrize("formula", [*DEPENDENT, '=INDIRECT("C"&2)', "=BESSELJ(C2,0)*0+C2"])
def test_a_bound_that_would_follow_the_repair_is_held_in_a_copy_and_refused_in_place(write, formula):
    before = Path(with_floor(formula)).read_bytes()
    refused, copied = cli("solve", "a.xlsx", "--in-place"), cli("solve", "a.xlsx", "-o", "b.xlsx")
    assert (refused.exit_code, copied.exit_code, Path("a.xlsx").read_bytes()) == (2, 0, before)
    assert "a.xlsx:Plan!D4: the formula" in refused.stderr
    assert "a.xlsx:Plan!D4: the formula" in copied.stderr
    assert openpyxl.load_workbook("b.xlsx")["Plan"]["D4"].value == 3


@pytest.mark.parametrize("formula", ["=C3/3", "=MIN(C2,3)", "='Other one'!C2+3"])
def test_a_bound_that_keeps_its_value_keeps_its_formula(write, formula):
    assert netfix.repair(with_floor(formula)).save(in_place=True) == []
    assert openpyxl.load_workbook("a.xlsx")["Plan"]["D4"].value == formula


def test_only_the_first_bound_of_a_chain_is_held(write):
    arcs = [*ARCS, ["c", "c", "=C2"], ["a", "a", "=C4*2"]]
    name = book({"Plan": {"A1": arcs, "E1": NODES, "I1": [["=SUM(C2:C5)"]]}})
    netfix.repair(with_saved_values(name, {"=C2": 3, "=C4*2": 6, "=SUM(C2:C5)": 21})).save("b.xlsx")
    assert [cell.value for cell in openpyxl.load_workbook("b.xlsx").active["C"]] == ["Capacity", 5, 9, 3, "=C4*2"]
    assert saved("b.xlsx", "Plan", "I1") == 23


def test_an_array_of_bounds_is_held_whole(write):
    arcs = [*ARCS, ["c", "c", ArrayFormula("C4:C5", "=C2:C3*2")], ["a", "a", 18]]
    name = with_saved_values(book({"Plan": {"A1": arcs, "E1": NODES}}), {"=C2:C3*2": 6})
    (warning,) = netfix.repair(name).save("b.xlsx")
    assert "from 6 to 10" in warning
    assert [cell.value for cell in openpyxl.load_workbook("b.xlsx").active["C"]] == ["Capacity", 5, 9, 6, 18]


TOTALS = {
    "=SUM(Plan!C2:C3)": (12, 14),
    "=A1/4": (3, 3.5),
    '=IF(A1>13,"over","under")': ("under", "over"),
    "=A1>13": (False, True),
    "=Plan!C3": (9, 9),
}


def with_totals():
    name = book({"Sums": {"A1": [[formula] for formula in TOTALS]}, "Plan": {"A1": ARCS, "E1": NODES}})
    return with_saved_values(name, {formula: old for formula, (old, _) in TOTALS.items()})


def test_formulas_get_fresh_values(write):
    assert netfix.repair(with_totals()).save(in_place=True) == []
    for data_only, wanted in ((True, [new for _, new in TOTALS.values()]), (False, list(TOTALS))):
        assert [cell.value for cell in openpyxl.load_workbook("a.xlsx", data_only=data_only)["Sums"]["A"]] == wanted


@needs_libreoffice
def test_libreoffice_shows_the_fresh_values(write, tmp_path):
    netfix.repair(with_totals()).save("b.xlsx")
    command = ["soffice", f"-env:UserInstallation={tmp_path.as_uri()}/profile", "--headless", "--convert-to", "csv"]
    subprocess.run([*command, "b.xlsx"], check=True, capture_output=True)
    assert Path("b.csv").read_text().split() == ["14", "3.5", "over", "TRUE", "9"]


def test_a_value_that_cannot_be_worked_out_is_named(write):
    name = book({"Plan": {"A1": ARCS, "E1": NODES, "I1": [["=BESSELJ(C2,0)"], ["=I1+1"], ["=BESSELJ(C3,0)"]]}})
    name = with_saved_values(name, {"=BESSELJ(C2,0)": -0.26, "=I1+1": 0.74, "=BESSELJ(C3,0)": -0.09})
    (warning,) = netfix.repair(name).save(in_place=True)
    assert "cannot work out 2 formulas that the repair may change (Plan!I1 and Plan!I2)" in warning


MARCH, APRIL = datetime.datetime(2026, 3, 1), datetime.datetime(2026, 4, 1)


def over_two_months(arcs=(("From", "To", "Capacity"), ("1", "2", 3)), **table):
    """April's demand needs a row of its own in the table of arcs."""
    nodes = [["Node", "Period", "Supply max", "Demand"], ["1", None, 9], ["2", MARCH, None, 2], ["2", APRIL, None, 5]]
    with changed(name := book({"Arcs": {"A1": arcs}, "Nodes": {"A1": nodes}})) as workbook:
        if table:
            workbook["Arcs"].add_table(Table(displayName="Lanes", **table))
    return name


def test_added_rows_lie_within_the_sheet_and_its_table_and_keep_their_types(write):
    netfix.repair(over_two_months(ref="A1:C2")).save(in_place=True)
    wanted = [("From", "To", "Capacity", "period"), ("1", "2", 3, None), ("1", "2", 5, APRIL)]
    # This mode, like many other readers, goes by the declared dimension.
    streamed = openpyxl.load_workbook("a.xlsx", read_only=True)
    assert list(streamed["Arcs"].values) == wanted
    streamed.close()
    table = openpyxl.load_workbook("a.xlsx")["Arcs"].tables["Lanes"]
    assert (table.ref, table.autoFilter.ref, table.column_names) == ("A1:D3", "A1:D3", list(wanted[0]))
    assert b'count="4"' in parts("a.xlsx")["xl/tables/table1.xml"]
    assert netfix.check("a.xlsx", strict=True).status == "feasible"


def test_added_rows_stretch_a_filter_and_count_in_totals(write):
    with changed(name := over_two_months([["From", "To", "Period", "Capacity"], ["1", "2", None, 3]])) as workbook:
        workbook["Arcs"].auto_filter.ref = "A1:D2"
        workbook["Nodes"]["H1"] = "=SUM(Arcs!D:D)"
    netfix.repair(with_saved_values(name, {"=SUM(Arcs!D:D)": 3})).save("b.xlsx")
    assert (openpyxl.load_workbook("b.xlsx")["Arcs"].auto_filter.ref, saved("b.xlsx", "Nodes", "H1")) == ("A1:D3", 8)


def test_added_rows_leave_a_totals_row_alone(write):
    with pytest.raises(netfix.InputError, match=r"(?s)no room.*row of totals"):
        netfix.repair(over_two_months(ref="A1:C3", totalsRowCount=1)).save("b.xlsx")


def test_added_rows_must_lie_within_the_chosen_range(write):
    options = ["--sheet", "Nodes", "--range"]
    refused = cli("solve", over_two_months(), "-o", "b.xlsx", *options, "Arcs!A1:C2")
    assert (refused.exit_code, '"Arcs!A1:D3"' in refused.stderr, Path("b.xlsx").exists()) == (2, True, False)
    assert cli("solve", "a.xlsx", "-o", "b.xlsx", *options, "Arcs!A1:D3").exit_code == 0
    assert cli("check", "b.xlsx", *options, "Arcs!A1:D3").exit_code == 0


def test_a_range_on_every_sheet_is_widened_on_every_sheet(write):
    arcs = [["From", "To", "Capacity"], ["1", "2", 3], ["2", "3", 1], ["3", "4", 1]]
    refused = cli("solve", over_two_months(arcs), "-o", "b.xlsx", "--range", "A1:D4")
    assert (refused.exit_code, 'widen that range to "A1:D5"' in refused.stderr) == (2, True)


def test_an_added_period_column_is_headed_as_the_options_say(write):
    name = replaced(over_two_months(ref="A1:C2"), "Period", "M &amp; Y")
    assert cli("solve", name, "-o", "b.xlsx", "--column", "period=M & Y").exit_code == 0
    sheet = openpyxl.load_workbook("b.xlsx")["Arcs"]
    assert sheet["D1"].value == sheet.tables["Lanes"].column_names[-1]
    assert cli("check", "b.xlsx", "--column", "period=M & Y").exit_code == 0


LONG_ARCS = [["from", "to", "upper"], ["mill", "hub", 50], ["hub", "Ayr", 5000], ["hub", "Bath", 5000]]
LONG_NODES = [["node", "supply_max", "demand"], ["mill", 9000], ["Ayr", None, 4000 / 3], ["Bath", None, 10 / 7]]
LONG_MAP = """tables:
- {file: a.xlsx, sheet: arcs, columns: {from: from, to: to, upper: upper}}
- {file: a.xlsx, sheet: nodes, columns: {node: node, supply_max: supply_max, demand: demand}}
"""


@pytest.mark.parametrize("through_map", [False, True])
def test_a_long_bound_is_rounded_outward_and_stays_in_the_sum(write, through_map):
    name = book({"arcs": {"A1": LONG_ARCS, "E1": [["=SUM(C2:C4)"]]}, "nodes": {"A1": LONG_NODES}})
    done = cli("solve", write("map.yaml", LONG_MAP) if through_map else name, "--in-place")
    assert done.stderr.startswith("Wrote") and "text" not in done.stderr
    assert (saved(name, "arcs", "C2"), saved(name, "arcs", "E1")) == (1334.76190476191, 11334.76190476191)
    assert netfix.check(name).status == "feasible"


@pytest.mark.parametrize(
    ("arc", "key", "cell"),
    [
        ("lower: 1, lower_penalty: 1, upper: 9", "lower", 0.333333333333333),
        ("upper: 0", "upper", 0.333333333333334),
        ("upper: 0, max_upper: 1/3", "upper", "1/3"),
    ],
)
def test_a_new_workbook_has_rounded_bounds_and_warns_of_text(write, arc, key, cell):
    name = write("a.yaml", f"nodes: {{s: {{supply: 1/3}}, t: {{demand: 1/3}}}}\narcs: [{{from: s, to: t, {arc}}}]")
    done = cli("solve", name, "-o", "b.xlsx", "--flows", "flows.xlsx")
    assert dict(zip(*openpyxl.load_workbook("b.xlsx")["arcs"].values, strict=True))[key] == cell
    assert 'the column demand of the sheet "nodes" holds 1/3 as text' in done.stderr
    assert (f"the column {key}" in done.stderr) == isinstance(cell, str)
    assert saved("flows.xlsx", "flows", "E2") == 0.333333333333333
    assert netfix.check("b.xlsx").status == "feasible"


def test_an_exact_amount_is_not_rounded_and_gets_a_warning(write):
    name = book({"Plan": {"A1": ARCS, "G1": [NODES[0], ["a", 1], ["c", None, "1/3"]]}})
    done = cli("solve", name, "--price", "a=1", "-o", "b.xlsx")
    assert saved("b.xlsx", "Plan", "H2") == "1/3"
    assert "stored as text in Plan!H2" in done.stderr
