"""No number is passed over in silence, and a file that is read rightly raises no doubt."""

import json
import random
import re
from pathlib import Path

import openpyxl
import pytest
from openpyxl.workbook.defined_name import DefinedName

import netfix
from netfix.formats.grids.grid import cell_name
from tests.conftest import cli, needs_fast
from tests.formats.workbooks import ARCS, NODES, book, changed, with_saved_values

SHIPPING = [[None, "Kelby", "Norr", "Supply"], ["Oak", 4, 7, 60], ["Pine", 6, 3, 50], ["Demand", 45, 55]]
PLAN = [[None, "Kelby", "Norr"], ["Oak", 45, 5], ["Pine", None, 50]]


def tables(write, arcs, nodes):
    write("a.nodes.csv", nodes)
    return write("a.csv", arcs)


def test_the_result_says_what_was_read(write):
    name = book({"Routes": {"A1": [["May"]], "A3": ARCS}, "Sites": {"B1": NODES}})
    assert json.loads(cli("check", name, "--json").stdout)["read"] == [
        {"file": "a.xlsx", "sheet": "Routes", "range": "A3:C5", "as": "arcs"},
        {"file": "a.xlsx", "sheet": "Sites", "range": "B1:D3", "as": "nodes"},
    ]
    assert "Routes!A3:C5 as arcs; Sites!B1:D3 as nodes" in cli("check", name).stdout


def test_every_number_on_a_sheet_is_read_or_listed(write):
    for seed in range(25):
        rng = random.Random(seed)
        strays = {(rng.randint(8, 16), rng.randint(1, 9)) for _ in range(6)} | {
            (rng.randint(1, 7), rng.randint(10, 13))
        }
        main = {"A1": SHIPPING} if seed % 2 else {"A1": ARCS, "E1": NODES}
        result = netfix.check(book({"Plan": main | {cell_name(*cell): [[rng.randint(1, 99)]] for cell in strays}}))
        ranges = [block.range for block in result.read] + re.findall(r"Plan!([A-Z\d:]*\d)", " ".join(result.notes))
        bounds = list(map(openpyxl.utils.range_boundaries, ranges))
        for row, column in strays:
            assert any(left <= column <= right and top <= row <= bottom for left, top, right, bottom in bounds), seed


@pytest.mark.parametrize(
    ("cells", "unread"),
    [
        ({"A1": SHIPPING, "A7": [["Most per lane"], *PLAN]}, "A7:C10"),
        ({"A1": SHIPPING, "E1": [["Min output"], [9], [8]]}, "E1:E3"),
        ({"A1": SHIPPING, "A7": [["Node", "Upper"], ["Oak", 9]]}, "A7:B8"),
        ({"A1": ARCS, "E1": NODES, "I1": [["Site", "Through"], ["b", 2]]}, "I1:J2"),
        ({"A1": ARCS, "E1": NODES, "A7": [["Site", "Most"], ["b", 2]]}, "A7:B8"),
        ({"A1": ARCS, "E1": NODES, "I5": [["Site", "Capacity"], ["b", 2], ["b", 4]]}, "I5:J7"),
        ({"A1": SHIPPING, "A7": [["Mill", "Shop", "Most"], ["Oak", "Norr", 0]]}, "A7:C8"),
        ({"A1": SHIPPING, "A7": [["Tonnes per year", "Mill"], [9, "Oak"]]}, "A7:B8"),
        ({"A1": SHIPPING, "A5": [["Max demand", 50, 60]]}, "A5:C5"),
        ({"A1": ARCS, "E1": NODES, "A7": [["b", None, 2]]}, "A7:C7"),
        ({"A1": [["from", "to"], [1, 2], [2, 3]], "F5": [["Site", "Most"], [1, 20], [2, 30]]}, "F5:G7"),
    ],
)
def test_an_unread_block_about_the_nodes_is_a_doubt(write, cells, unread):
    name = book({"Plan": cells})
    with pytest.raises(netfix.InputError, match=f"Plan!{unread} are labelled"):
        netfix.check(name, strict=True)
    assert f"Plan!{unread}" in cli("check", name).stdout.partition("\n\n")[0].replace("\n", " ")


@pytest.mark.parametrize(
    "block",
    [
        [["Site", "Lat", "Longitude"], ["Oak", 52.1, 4.3]],
        [["Plant", "Capacity"], ["Oak", 60], ["Pine", 50]],
        [row[:3] for row in SHIPPING[:3]],
        [[None, "Kelby", "Norr"], ["Oak", 0, 0], ["Pine", 0, 0]],
        [["Exchange rate", 1.1]],
    ],
    ids=["coordinates", "a copy of a margin", "a copy of the costs", "an empty plan", "no node"],
)
def test_what_says_nothing_new_is_only_listed(write, block):
    result = netfix.check(book({"Plan": {"A1": SHIPPING, "A7": block}}), strict=True)
    assert "does not use: Plan!A7:" in " ".join(result.notes)


def test_formulas_decisions_and_what_the_user_left_out_raise_no_doubt(write):
    name = book({"Plan": {"A1": SHIPPING, "A7": PLAN, "A12": [["Oak", "=B8+C8"]]}, "Old": {"A1": PLAN}})
    with changed(name) as workbook:
        workbook["Plan"].defined_names["solver_adj"] = DefinedName("solver_adj", attr_text="Plan!$B$8:$C$9")
    with_saved_values(name, {"=B8+C8": 50})
    assert 'not chosen, and are not used: "Old"' in " ".join(netfix.check(name, sheet="Plan", strict=True).notes)
    name = book({"Plan": {"A1": SHIPPING, "A7": PLAN}})
    with changed(name) as workbook:
        workbook["Plan"].defined_names["solver_adj"] = DefinedName("solver_adj", attr_text="Plan!#REF!")
    assert "Plan!A7:C9 are labelled" in " ".join(netfix.check(name).warnings)
    assert "Plan!A7:C9" in " ".join(netfix.check(name, range="A1:D4", strict=True).notes)


@pytest.mark.parametrize("options", [{"sheet": ["Lanes", "More"]}, {"range": ["Lanes!A1:C3", "Lanes!H1:K9"]}])
def test_a_named_sheet_or_range_must_give_something(write, options):
    name = book({"Lanes": {"A1": ARCS}, "More": {"A1": [[None, "sup_dem"], ["a", 9], ["c", -9]]}})
    with pytest.raises(netfix.InputError, match=r'(More|K9)" holds no table'):
        netfix.check(name, **options)


@pytest.mark.parametrize(
    "text",
    [
        "site,most\nb,2\n\nfrom,to\na,b\nb,c\n",
        ",Kelby,Supply\nOak,4,60\nDemand,45\n\nLimits\n,Kelby\nOak,9\n",
        "     Kelby Supply\nOak      4     60\nDemand  45\n\nOak may send only 9\n",
    ],
)
def test_a_text_file_is_accounted_for_too(write, text):
    with pytest.raises(netfix.InputError, match=r"the numbers in a\.csv:\d"):
        netfix.check(write("a.csv", text), strict=True)


@pytest.mark.parametrize(
    "rows",
    [
        [["id", "from", "to", "lower", "upper"], [None, "A", "C", None, 9], ["new", "B", "C", 20, 5]],
        [["from", "to", "lower", "upper"], ["start", "end"], ["start", "mid", 20, 5]],
        [["from", "to", "lower", "upper"], ["a", "start"], [], ["start", "end", 20, 5]],
        [["from", "to", "lower", "upper"], ["a", "name"], ["name", "b"], ["b", "c", 20, 5]],
    ],
)
def test_a_row_of_data_is_no_header(write, rows):
    result = netfix.repair(book({"Plan": {"A1": rows}}), strict=True)
    assert (result.shortfall, len(result.flows)) == (15, len(list(filter(None, rows))) - 1)


def test_a_column_is_no_position(write):
    options = {"column": {"from": "1", "to": "2"}, "strict": True}
    for text in ("Oak,Depot,7,20\nDepot,Kelby,1,2\nKelby,Norr,3,9\n", "1,2,50\n2,3,40\n", "1,2,3\n2,3,4\n"):
        with pytest.raises(netfix.InputError, match="header"):
            netfix.check(write("a.csv", text), **options)
    assert netfix.check(write("a.csv", ",0,1\n0,0,1\n1,1,2\n2,2,0\n"), column={"from": "0", "to": "1"}, strict=True)


@pytest.mark.parametrize(
    ("header", "cells", "is_doubted"),
    [
        ("allowed", "1,0", True),
        ("In service", "yes,no", True),
        ("isActive", "TRUE,FALSE", True),
        ("status", "open,closed", True),
        ("blocked", "0,1", True),
        ("allowed", "1,1", False),
        ("blocked", "0,0", False),
        ("active_power", "0,17", False),
    ],
)
def test_a_column_that_switches_arcs_off(write, header, cells, is_doubted):
    first, second = cells.split(",")
    assert bool(netfix.check(write("a.csv", f"from,to,{header}\na,b,{first}\nb,c,{second}\n")).warnings) == is_doubted
    closed = write("a.csv", f"from,to,upper,{header}\na,b,5,{first}\nb,c,0,{second}\n")
    assert netfix.check(closed).warnings == []


def test_costs_that_were_not_read_or_are_shipments(write):
    name = tables(write, "from,to,per_unit\na,b,4\n", "node,supply,demand\na,5,\nb,,5\n")
    with pytest.raises(netfix.InputError, match="no cost was read"):
        netfix.repair(name, min_cost=True, strict=True)
    name = write("plan.csv", ",Kelby,Norr,Supply\nOak,45,5,60\nPine,,50,50\nDemand,45,55,\n")
    with pytest.raises(netfix.InputError, match="amounts shipped"):
        netfix.repair(name, min_cost=True, strict=True)
    assert (
        netfix.repair(name, strict=True).status == netfix.repair(name, min_cost=True, matrix="cost", strict=True).status
    )


@pytest.mark.parametrize(
    ("arcs", "nodes", "words"),
    [
        (
            "Oak,DepotA\nDepotA,Kelby\nDepotB,Kelby",
            "capacity,demand\nOak,30,\nDepotA,99,\nDepotB,99,\nKelby,,40",
            "depot",
        ),
        ("Oak,Hub\nHub,Kelby\nYard,Kelby", "capacity,demand\nOak,30,\nHub,99,\nYard,99,\nKelby,,40", '"Yard"'),
        ("Oak,Pine\nPine,Oak\nOak,Kelby", "prod_cap,demand\nOak,30,\nPine,25,\nKelby,,40", "a supply"),
        ("Oak,Kelby\nPine,Kelby", "supply_max,capacity,demand\nOak,30,,\nPine,,25,\nKelby,,,40", "a supply"),
        # The verdict is the same either way; or plants and depots are what they seem.
        ("Oak,DepotA\nDepotA,Kelby\nDepotB,Kelby", "capacity,demand\nOak,50,\nDepotA,99,\nDepotB,99,\nKelby,,40", None),
        ("Oak,Hub\nPine,Hub\nHub,Kelby", "capacity,demand\nOak,9,\nPine,9,\nHub,99,\nKelby,,40", None),
        ("P1,D1\nD1,Kelby\nP2,Kelby", "capacity,demand\nP1,30,\nP2,30,\nD1,99,\nKelby,,40", None),
    ],
)
def test_a_guess_about_a_capacity_that_decides_the_verdict(write, arcs, nodes, words):
    warnings = netfix.check(tables(write, f"from,to\n{arcs}\n", f"node,{nodes}\n")).warnings
    assert [words in warning and "verdict" in warning for warning in warnings] == ([True] if words else [])


@pytest.mark.parametrize("options", [{}, {"undirected": True}])
def test_a_dead_end_that_is_not_listed(write, options):
    name = tables(write, "from,to\nwell,pumpp\npump,town\n", "node,supply_max,demand\nwell,50,\ntown,,10\n")
    with pytest.raises(netfix.InputError, match='"pump" and "pumpp" are not among'):
        netfix.check(name, strict=True, **options)


def test_a_reversed_lane_gets_advice_that_works(write):
    name = tables(write, "from,to\nKelby,Oak\n", "node,supply_max,demand\nOak,60,\nKelby,,25\n")
    (warning,) = netfix.check(name).warnings
    assert warning.startswith("a.csv:2") and "sign" not in warning and "--undirected" in warning
    assert netfix.check(name, undirected=True, strict=True).status == "feasible"


@pytest.mark.parametrize("header", ["Loss (in %)", "Loss (percentage)"])
def test_percent_however_it_is_spelled(write, header):
    name = write("a.csv", f"from,to,{header}\na,b,0.5\nb,c,2\n")
    assert [float(loss) for loss in netfix.load(name).arcs.values("loss")] == [0.005, 0.02]


@needs_fast
def test_with_losses_the_required_flow_is_what_arrives(write):
    name = write("a.csv", "from,to,upper,loss\na,b,100,10%\nb,c,100,\n")
    assert list(netfix.repair(name, source="a", sink="c", require=45).arc_flows) == [50, 45]
    assert netfix.repair(name, source="a", sink="c", require=99).optimum == 10


class TestPeriods:
    def periods(self, write, *labels):
        return list(netfix.load(write("a.csv", "from,to,period\n" + "".join(f"a,b,{at}\n" for at in labels))).periods)

    def test_times_are_sorted_by_their_offsets(self, write):
        times = ["2025-10-26T02:30+02:00", "2025-10-26 00:45:00Z", "2025-10-26T02:00+0100", "2025-10-25 23:00-05"]
        assert self.periods(write, *reversed(times)) == times
        assert self.periods(write, "2025-02-01", "2025-01") == ["2025-01", "2025-02-01"]

    @pytest.mark.parametrize(
        ("other", "words"), [("T05:00", "no offset"), ("T00:00Z", "same moment"), ("T25:00Z", "real")]
    )
    def test_times_that_cannot_be_sorted(self, write, other, words):
        with pytest.raises(netfix.InputError, match=words):
            self.periods(write, "2025-01-01T01:00+01:00", f"2025-01-01{other}")

    def test_an_added_row_keeps_its_guard(self, write):
        name = tables(write, "from,to,upper\na,b,6\n", "node,period,supply_max,demand\na,,99,\nb,now,,5\nb,'=1+1,,10\n")
        netfix.repair(name).save("b.csv")
        assert Path("b.csv").read_text().endswith("a,b,10,'=1+1\n")

    def test_an_added_column_is_one_that_the_options_read(self, write):
        name = tables(
            write, "from,to,upper,period\na,b,3,x\n", "node,supply_max,demand,month\na,20,,\nb,,2,1\nb,,6,2\n"
        )
        options = {"ignore_column": "period", "column": {"period": "month"}}
        netfix.repair(name, **options).save("b.csv")
        assert netfix.load("b.csv", **options).arcs.values("upper") == [(3, 6)]

    def test_a_value_is_cleared_for_one_period(self, write):
        text = "node,parent,period,supply_max,supply,penalty\nplant,,1,0,,\nplant,,2,5,,\nshop,plant,,,-1,3\n"
        netfix.repair(write("a.csv", text)).save("b.csv")
        assert netfix.load("b.csv").nodes.values("supply") == [None, (None, -1)]
