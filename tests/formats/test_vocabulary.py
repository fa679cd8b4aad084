"""A header means the same to the strict reader, to a map's doubts and to `netfix map`."""

import pytest

import netfix
from netfix.formats.map.draft import draft_map
from tests.formats.scatter import workbook

LANE = "from,to,upper\nmill,shop,5\n"


def saved(write, kind, arcs, nodes):
    if kind == "xlsx":
        return write("a.xlsx", workbook({"Lanes": arcs, "Sites": nodes}))
    write("a.nodes.csv", nodes)
    return write("a.csv", arcs)


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
@pytest.mark.parametrize("header", ["orders", "Annual_Sales", "Forecast", "need", "Bedarf", "output", "available"])
def test_what_a_draft_takes_for_an_amount_is_a_doubt_if_unread(write, kind, header):
    name = saved(write, kind, LANE, f"node,penalty,{header}\nmill,1,\nshop,,8\n")
    assert f'"{header}" looks like a bound' in netfix.check(name).warnings[0]
    assert f": {header} " in draft_map(["a.xlsx"] if kind == "xlsx" else ["a.csv", "a.nodes.csv"])


@pytest.mark.parametrize(
    ("headers", "is_doubted"),
    [
        ("capacity_per_load,loads", True),
        ("Truck capacity,Trips per week", True),
        ("Capacity (t/wagon),Number of wagons", True),
        ("capacity per sailing,sailings", True),
        ("capacity_per_day,days", False),
        ("vehicleCap,vehicle_id", False),
        ("capacity,trucks", False),
    ],
)
def test_a_capacity_for_each_load_beside_a_number_of_loads(write, headers, is_doubted):
    name = write("a.csv", f"from,to,{headers}\nquarry,site,12,5\n")
    mapped = write("map.yaml", "tables: [{file: a.csv, columns: {from: from, to: to, upper: 3}}]")
    for source in (name, mapped):
        assert any("multiplies the capacity" in doubt for doubt in netfix.check(source).warnings) == is_doubted


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
def test_a_unit_may_follow_a_key(write, kind):
    arcs = "from,to,Capacity_Units\nmill,shop,5\n"
    name = saved(write, kind, arcs, "node,Weekly_Capacity_Units,Demand_Units\nmill,9,\nshop,,8\n")
    assert netfix.check(name, strict=True).shortfall == 3


def test_a_column_of_units_is_no_second_capacity(write):
    network = netfix.load(write("a.csv", "from,to,capacity_mw,capacity_unit\nmill,shop,5,MW\n"), strict=True)
    assert network.arcs.values("upper") == [5]


@pytest.mark.parametrize("text", [",Ayr,Output:\nOak,4,60\nDemand:,45,\n", "From:,To:,Output:\nOak,Ayr,60\n"])
def test_a_colon_is_no_part_of_a_header(write, text):
    key = "supply" if text.startswith(",") else "upper"
    network = netfix.load(write("a.csv", text), column={key: "Output"}, strict=True)
    assert 60 in network.nodes.values("supply_max") + network.arcs.values("upper")


def test_a_repeated_period_gets_no_hint_that_was_followed(write):
    name = saved(write, "csv", LANE, "node,Day,demand\nshop,1,5\nshop,2,6\nshop,1,7\n")
    with pytest.raises(netfix.InputError, match="--column period=HEADER"):
        netfix.check(name)
    with pytest.raises(netfix.InputError, match='repeated for the period "1"') as caught:
        netfix.check(name, column={"period": "Day"})
    assert "--column" not in str(caught.value)
