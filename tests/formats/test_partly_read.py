"""Inputs that are easy to read in part raise a doubt, and their harmless neighbours raise none."""

import networkx as nx
import pytest

import netfix
from tests.formats.workbooks import ARCS, NODES, book

ENDS = [row[:2] for row in ARCS]
SHIPPING = [[None, "Kelby", "Norr", "Supply"], ["Oak", 4, 7, 60], ["Pine", 6, 3, 50], ["Demand", 45, 55]]
TEXT = "from,to,upper\na,b,3\nb,c,9\n"


def doubts(source, **options):
    return " ".join(netfix.check(source, **options).warnings)


def tables(write, arcs, nodes="node,supply,demand\na,5,\nc,,5\n"):
    write("a.nodes.csv", nodes)
    return write("a.csv", arcs)


@pytest.mark.parametrize(
    ("cells", "unread"),
    [
        ({"A1": ENDS, "C2": [[3], [9]]}, "C2:C3"),
        ({"A1": ENDS, "J1": [["Lane", "Limit"], ["a -> b", 2]]}, "J1:K2"),
        ({"A1": ENDS, "J1": [["a-b", "b to c"], [2, 4]]}, "J1:K2"),
        ({"A1": [["From", "To", "Id"], ["a", "b", "L1"], ["b", "c", "L2"]], "J1": [["L2", 2]]}, "J1:K1"),
        ({"A1": ARCS, "J1": [["Site", "Limit"], ["b", "2 t"]]}, "J1:K2"),
    ],
)
def test_numbers_that_belong_to_arcs_or_nodes_are_doubted(write, cells, unread):
    assert f"the numbers in Plan!{unread} " in doubts(book({"Plan": cells | {"F1": NODES}}))


@pytest.mark.parametrize(
    "cells",
    [
        {"A1": ARCS, "D2": [[17]]},
        {"A2": ARCS, "D1": [["Miles"], [None], [30], [90]]},
        {"B1": ENDS, "A2": [[0], [1]]},
        {"A1": ARCS, "J2": [["Max truck load", 20]]},
        {"A1": ARCS, "J7": [["Lane", "Limit"], ["a -> b", 3]]},
        {"A1": ARCS, "J1": [["Site", "Address"], ["b", "2 Mill Lane"]]},
    ],
)
def test_remarks_and_copies_are_not_doubted(write, cells):
    assert not doubts(book({"Plan": cells | {"F1": NODES}}))


@pytest.mark.parametrize("lower", [None, "t/day"])
@pytest.mark.parametrize("corner", [None, "Lane"])
def test_a_bound_in_the_upper_of_two_rows_of_headers_is_doubted(write, corner, lower):
    rows = [[corner, None, "Capacity"], ["From", "To", lower], *ARCS[1:]]
    text = "".join(",".join(str(cell or "") for cell in row) + "\n" for row in rows)
    name = book({"Lanes": {"A1": rows}, "Sites": {"A1": NODES}})
    for source in (name, tables(write, text)):
        (doubt,) = netfix.check(source).warnings
        assert '"Capacity" looks like a bound' in doubt
    assert [(block.sheet, block.read_as) for block in netfix.check(name).read] == [
        ("Lanes", "arcs"),
        ("Sites", "nodes"),
    ]


def test_a_limit_for_one_numbered_node_is_doubted(write):
    arcs, nodes = [["From", "To"], [1, 2], [2, 3]], [["Node", "Supply", "Demand"], [1, 5], [3, None, 5]]
    assert "J1:K2" in doubts(book({"Plan": {"A1": arcs, "E1": nodes, "J1": [["Depot", "Limit"], [2, 4]]}}))


def test_numbers_under_no_header_in_a_text_file_are_doubted(write):
    assert "column 3 holds numbers" in doubts(tables(write, "from,to,\na,b,3\nb,c,9\n"))
    assert not doubts(tables(write, ",from,to\n0,a,b\n1,b,c\n"))


@pytest.mark.parametrize(
    ("cells", "is_doubted"),
    [
        ({"A5": [["Elm", 1, 2, 70]]}, True),
        ({"E1": [["Ayr"], [1], [2], [70]]}, True),
        ({"A5": [["Total cost", 180, 165, 345]]}, False),
        ({"E1": [["Staff"], [12], [14]]}, False),
    ],
)
def test_a_source_or_destination_after_the_margins(write, cells, is_doubted):
    assert bool(doubts(book({"Plan": {"A1": SHIPPING} | cells}))) == is_doubted


def test_a_transportation_table_titled_as_capacities_is_doubted(write):
    name = book({"Plan": {"A1": [["Lane capacity (t)"]], "A2": SHIPPING}})
    assert "speaks of capacities" in doubts(name)
    assert netfix.check(name, matrix="upper", strict=True).shortfall == 100 - (4 + 7 + 6 + 3)
    assert not doubts(book({"Plan": {"A1": [["Plant capacities and demands"]], "A2": SHIPPING}}))


@pytest.mark.parametrize(
    ("header", "first", "second", "is_doubted"),
    [
        ("open", "x", "", True),
        ("include", "✓", "✗", True),
        ("allowed", "ja", "nein", True),
        ("blocked", "", "✓", True),
        ("open", "x", "x", False),
        ("open", "", "", False),
    ],
)
def test_ticks_and_crosses_switch_rows(write, header, first, second, is_doubted):
    name = tables(write, f"from,to,{header}\na,b,{first}\nb,c,{second}\n")
    assert ("on/off" in doubts(name) and "map" in doubts(name)) == is_doubted


def test_a_graph_with_a_switch_is_offered_no_map():
    said = doubts(nx.DiGraph([("a", "b", {"active": False})]))
    assert "on/off" in said
    assert "map" not in said


@pytest.mark.parametrize(
    ("periods", "is_doubted"),
    [
        ("Feb;Jan;Mar", True),
        ("April;August;December;February;January", True),
        ("t1;t10;t2", True),
        ("2026Q2;2026Q1", True),
        ("Q1 2026;Q4 2025", True),
        ("02/01/2026;01/01/2026", True),
        ("10:00;9:00", True),
        ("Nov;Dec;Jan", False),
        ("Oct;Apr", False),
        ("Sat;Sun;Mon", False),
        ("W52;W1;W2", False),
        ("Q4 2025;Q1 2026", False),
        ("31/01/2026;01/02/2026", False),
        ("31 Jan;7 Feb", False),
        ("9:45;10:15", False),
        ("wet;dry", False),
    ],
)
def test_periods_that_go_back_in_time_are_doubted_where_the_order_matters(write, periods, is_doubted):
    rows = "".join(f"a,b,{period},5,\n" for period in periods.split(";"))
    assert bool(doubts(write("a.csv", f"from,to,period,upper,lead\na,b,,,1\n{rows}"))) == is_doubted
    assert not doubts(write("a.csv", f"from,to,period,upper,lead\n{rows}"))


@pytest.mark.parametrize("label", ["Subtotal", "Total North", "North total", "Total"])
def test_totals_among_the_nodes_are_doubted(write, label):
    assert "row of totals" in doubts(tables(write, TEXT, f"node,supply_max,demand\na,5,\nb,,\n{label},5,2\nc,,2\n"))


def test_a_node_table_that_names_no_end_is_doubted(write):
    name = tables(write, "from,to,lower\na,b,3\nb,c,\n", "code,name,upper\nb,Bath,2\n")
    assert "--column node=HEADER" in doubts(name)
    assert netfix.check(name, column={"node": "code"}, strict=True).shortfall == 1


@pytest.mark.parametrize("index", ["site", None])
def test_an_index_that_holds_the_ends_beats_a_column_of_other_names(index):
    pd = pytest.importorskip("pandas")
    arcs = pd.DataFrame(ARCS[1:], columns=ARCS[0])
    nodes = pd.DataFrame({"name": ["Ayr", "Cork"], "supply": [5, -5]}, index=pd.Index(["a", "c"], name=index))
    assert netfix.check(arcs, nodes=nodes, strict=True).shortfall == 2
