"""What a frame's index stands for, and what a repaired copy keeps."""

from datetime import date
from decimal import Decimal
from fractions import Fraction
from importlib.util import find_spec

import pandas as pd
import polars as pl
import pytest

import netfix

ARCS = pd.DataFrame({"from": ["well"], "to": ["town"], "capacity": [3]})
NODES = pd.DataFrame({"node": ["well", "town"], "demand": [-5, 5]})
LARGE = 2**60 + 1


def arrow(*values):
    return pytest.param(*values, marks=pytest.mark.skipif(not find_spec("pyarrow"), reason="needs pyarrow"))


def test_an_index_of_periods_counts():
    arcs = pd.DataFrame({"period": [1, 2], "from": "well", "to": "town", "capacity": [3, 4]})
    for keys in ("period", ["period", "from", "to"]):
        result = netfix.repair(arcs.set_index(keys), nodes=NODES)
        assert (result.periods, result.penalty) == (["1", "2"], 3)
        pd.testing.assert_frame_equal(result.repaired_tables()[0], arcs.assign(capacity=5).set_index(keys))


def test_an_unnamed_index_of_dates_is_a_doubt_whose_hint_works():
    arcs = pd.DataFrame({"from": "well", "to": "town", "capacity": [3, 4]}, pd.date_range("2025-01-01", periods=2))
    with pytest.raises(netfix.InputError, match='"date" looks like a period'):
        netfix.check(arcs, nodes=NODES, strict=True)
    assert netfix.repair(arcs, nodes=NODES, column={"period": "date"}, strict=True).penalty == 3


@pytest.mark.parametrize(
    "nodes",
    [
        NODES.assign(name=["Old Well", "Ayr"]).set_index("node"),
        NODES.assign(name=["town", "well"]).set_index("node"),
        NODES.assign(id=[7, 8]).set_index("node"),
        NODES.assign(name=["Old Well", "Ayr"]).set_index("name"),
        NODES.set_index("node", drop=False),
        NODES.set_index("node").rename_axis(None),
        NODES.set_index("node").rename_axis("site"),
        NODES.rename(columns={"node": "site"}),
        NODES.rename(columns={"node": "Unnamed: 0"}),
        NODES.rename(columns={"node": "site"}).reset_index(names="Unnamed: 0"),
    ],
)
def test_the_names_are_found_in_the_index_or_a_column(nodes):
    result = netfix.repair(ARCS, nodes=nodes, strict=True)
    assert (result.penalty, result.changes[0].edge) == (2, ("well", "town"))
    pd.testing.assert_frame_equal(result.repaired_tables()[1], nodes)


def test_each_frame_of_nodes_may_have_its_own_mapped_header():
    wells, towns = pd.DataFrame({"spring": ["well"], "supply": [5]}), pd.DataFrame({"place": ["town"], "demand": [5]})
    nodes = [wells.assign(name="Old Well"), towns.set_index("place")]
    assert netfix.repair(ARCS, nodes=nodes, column={"node": ["spring", "place"]}, strict=True).penalty == 2


def test_row_numbers_are_names_only_where_the_arcs_use_them_so():
    arcs, amounts = pd.DataFrame({"from": [1, 2], "to": [2, 3], "capacity": [3, 9]}), {"demand": [-5, 0, 5]}
    assert netfix.repair(arcs, nodes=pd.DataFrame(amounts | {"site": [1, 2, 3]})).penalty == 2
    for main in (arcs, ARCS):
        with pytest.raises(netfix.InputError, match='no column "node"'):
            netfix.check(main, nodes=pd.DataFrame(amounts))
    from_zero = arcs - [1, 1, 0]
    assert netfix.repair(from_zero, nodes=pd.DataFrame(amounts)).penalty == 2
    with pytest.raises(netfix.InputError, match="could each name the nodes"):
        netfix.check(from_zero, nodes=pd.DataFrame(amounts | {"site": [2, 1, 0]}))


@pytest.mark.parametrize(
    "dtype", ["float32", "float16", "Float32", "Sparse[float32]", "category", arrow("float32[pyarrow]")]
)
def test_narrow_floats_are_read_by_their_shortest_form(dtype):
    capacity = pd.Series([0.1], dtype="float32").astype(dtype)
    result = netfix.repair(ARCS.assign(capacity=capacity), nodes=NODES)
    assert result.penalty == Fraction(49, 10)
    assert str(result.repaired_tables()[0]["capacity"].dtype) == str(capacity.dtype)


@pytest.mark.parametrize(
    ("dtype", "demand", "wanted"),
    [
        ("int8", "5", "int8"),
        ("int8", "500", "int64"),
        ("int64", "5.5", "float64"),
        ("Int32", "5", "Int32"),
        ("Int32", "5.5", "Float64"),
        ("float32", "5.5", "float32"),
        ("float32", "5.123456789", "float64"),
        ("float64", str(LARGE), "object"),
        ("int64", str(LARGE), "int64"),
        ("float64", "16/3", "object"),
        ("string", "16/3", "string"),
        arrow("int32[pyarrow]", "5.5", "double[pyarrow]"),
    ],
)
def test_a_repaired_column_is_widened_only_where_it_must_be(dtype, demand, wanted):
    arcs = ARCS.astype({"capacity": dtype})
    repaired = netfix.repair(arcs, nodes=NODES.assign(demand=[f"-{demand}", demand])).repaired_tables()[0]["capacity"]
    assert (str(repaired.dtype), Fraction(str(repaired[0]))) == (wanted, Fraction(demand))


@pytest.mark.parametrize("library", ["pandas", "polars", arrow("arrow")])
@pytest.mark.parametrize("demand", ["5.25", "5.125"])
def test_decimals_stay_decimals(library, demand):
    columns = {"from": ["well", "well"], "to": ["town", "farm"], "capacity": [Decimal("3.10"), Decimal("7.20")]}
    arcs = pd.DataFrame(columns) if library == "pandas" else pl.DataFrame(columns)
    arcs = arcs.to_pandas(use_pyarrow_extension_array=True) if library == "arrow" else arcs
    result = netfix.repair(arcs, nodes=NODES.assign(demand=[f"-{demand}", demand]))
    values = result.repaired_tables()[0]["capacity"].to_list()
    assert (values, set(map(type, values))) == ([Decimal(demand), Decimal("7.2")], {Decimal})


def weekly_nodes(first, second):
    return pd.DataFrame({"node": ["well", "town", "town"], "period": [None, first, second]}).assign(
        supply_max=[9, None, None], demand=[None, 2, 5]
    )


@pytest.mark.parametrize("keys", [None, "tag", ["from", "to"], ["id"]])
def test_an_added_row_keeps_the_index_and_the_other_columns(keys):
    arcs = ARCS.assign(
        id=LARGE,
        asset=LARGE,
        tag="main",
        checked=True,
        crew=pd.array([4], "Int16"),
        fee=Decimal("1.10"),
        kind=pd.Categorical(["pipe"]),
        built=pd.Timestamp("2001-02-03", tz="UTC"),
    ).set_axis([40])
    arcs = arcs.set_index(keys) if keys else arcs
    repaired = netfix.repair(arcs, nodes=weekly_nodes("Jan", "Feb")).repaired_tables()[0]
    assert repaired.index.names == arcs.index.names
    assert list(repaired.index) == [arcs.index[0], arcs.index[0] if keys else 41]
    assert (list(repaired["capacity"]), repaired["period"].iloc[1]) == ([3, 5], "Feb")
    changed = {name: str(dtype) for name, dtype in repaired.dtypes.items() if dtype != arcs.dtypes.get(name, dtype)}
    assert changed == {"asset": "Int64", "checked": "boolean"}
    assert repaired.iloc[0].tolist()[:-1] == arcs.iloc[0].tolist()


def test_an_added_row_keeps_the_dtypes_of_polars():
    schema = {"from": pl.Categorical, "to": pl.Enum(["town"]), "capacity": pl.Int16, "period": pl.Date}
    schema |= {"asset": pl.UInt64, "share": pl.Float32, "fee": pl.Decimal(9, 2)}
    arcs = pl.DataFrame([("well", "town", 3, None, LARGE, 0.1, Decimal("1.10"))], schema, orient="row")
    repaired = netfix.repair(arcs, nodes=weekly_nodes(date(2025, 1, 6), date(2025, 1, 13))).repaired_tables()[0]
    assert repaired.schema == arcs.schema
    assert repaired.rows() == [arcs.row(0), ("well", "town", 5, date(2025, 1, 13), None, None, None)]


@pytest.mark.parametrize(
    ("dtype", "labels"),
    [("datetime64[ns]", ["2025-01-06", "2025-01-13"]), ("Int8", [1, 2]), ("float64", [1, 2]), ("category", "ab")],
)
def test_an_added_period_is_of_the_column_s_kind(dtype, labels):
    arcs = ARCS.assign(period=pd.Series([None], dtype=dtype))
    periods = netfix.repair(arcs, nodes=weekly_nodes(*labels)).repaired_tables()[0]["period"]
    assert (str(periods.dtype), periods[1]) == (dtype, pd.Series([labels[1]], dtype=dtype)[0])
