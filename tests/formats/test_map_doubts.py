"""Maps that do not fit their tables, and tables without names."""

from pathlib import Path

import pytest

import netfix
from tests.conftest import cli

MATRIX = ",Kelby,Norr\nOak,4,7\nPine,6,3\n"
COSTS = "{file: a.csv, columns: {from: 1}, across: to, cells: cost}"
UPPERS = "{file: b.csv, columns: {from: 1}, across: to, cells: upper}"
LIST = "{file: a.csv, columns: {from: 1, to: 2, upper: 3}}"
SUPPLIES = "{file: b.csv, columns: {node: 1}, across: period, cells: supply_max}"
DEMANDS = "{file: c.csv, columns: {period: 1}, across: node, cells: demand}"


def with_more(entry, more):
    return f"{entry[:-1]}, {more}}}"


@pytest.fixture
def mapped(write):
    def write_all(entries, *texts, more=""):
        for name, text in zip("abc", texts, strict=False):
            write(f"{name}.csv", text)
        return write("map.yaml", "tables:\n" + "".join(f"  - {entry}\n" for entry in entries) + more)

    return write_all


def doubts(path):
    return "\n".join(fault.as_warning() for fault in netfix.load(path).doubts)


@pytest.mark.parametrize("first", ["A,B,5", "A,B,", "X,Y,5"])
def test_a_first_row_of_data(mapped, first):
    assert "add header: false" in doubts(mapped([LIST], f"{first}\nA,C,6\nC,B,6\n"))
    for header in ("true", "false"):
        assert not doubts(mapped([with_more(LIST, f"header: {header}")], f"{first}\nA,C,6\nC,B,6\n"))
    assert not doubts(mapped([LIST], "a,b,most\nA,C,6\nC,B,6\n"))


@pytest.mark.parametrize("gap", ["", "-"])
def test_a_gap_in_the_costs_closes_no_arc(mapped, gap):
    costs = MATRIX.replace("7", gap)
    assert "so it is free (cell C2" in doubts(mapped([COSTS, UPPERS], costs, MATRIX))
    assert not doubts(mapped([COSTS, UPPERS], costs, MATRIX.replace("7", "0")))
    assert not doubts(mapped([COSTS, UPPERS], costs, costs))


def test_tables_that_run_against_each_other(mapped):
    turned = ",Oak,Pine\nKelby,4,6\nNorr,7,3\n"
    assert "swap from and to" in doubts(mapped([COSTS, UPPERS], MATRIX, turned))
    assert not doubts(mapped([COSTS, COSTS.replace("a.csv", "b.csv")], MATRIX, turned))


def test_both_halves_of_a_two_way_matrix(mapped):
    entry = with_more(UPPERS, "all: {two_way: true}")
    assert "counts twice (cell B3" in doubts(mapped([entry], "", ",A,B\nA,,5\nB,5,\n"))
    assert not doubts(mapped([entry], "", ",A,B\nA,0,5\nB,0,0\n"))


def test_a_repeated_row_of_a_matrix(mapped):
    assert '"Oak" has several rows' in doubts(mapped([COSTS], MATRIX + "Oak,1,1\n"))


@pytest.mark.parametrize(("first", "second"), [("Jan,Feb", "January February"), ("0,1", "1 2")])
def test_periods_that_the_tables_call_differently(mapped, first, second):
    def path(more=""):
        demands = "when,Kelby,Norr\n" + "".join(f"{period},1,2\n" for period in second.split())
        return mapped([COSTS, SUPPLIES, DEMANDS], MATRIX, f"mill,{first}\nOak,9,9\nPine,9,9\n", demands, more=more)

    assert "name the periods alike" in doubts(path())
    assert not doubts(path(f"periods: [{', '.join(dict.fromkeys([*first.split(','), *second.split()]))}]"))
    first = second.replace(" ", ",")
    assert not doubts(path())


@pytest.mark.parametrize(
    ("text", "hint"), [("Rates\n\n" + MATRIX, 'write range: "A3:C"'), (MATRIX[1:], "add the missing header to line 1")]
)
def test_rows_longer_than_the_first(mapped, text, hint):
    assert hint in cli("check", mapped([COSTS], text)).stderr


def test_a_remedy_is_in_the_terms_of_the_map(mapped):
    path = mapped([COSTS, "{file: b.csv, columns: {node: shop, demand: n}}"], MATRIX, "shop,n\nNorr,1\nNorr,2\n")
    assert cli("check", path).stderr.strip().endswith("add columns: {period: HEADER}")


def test_further_texts_for_no_arc(mapped):
    network = netfix.load(mapped([with_more(COSTS, "empty: [0, na]")], ",Kelby,Norr\nOak,4,0.0\nPine,NA,3\n"))
    assert list(network.edges()) == [("Oak", "Kelby"), ("Pine", "Norr")]
    assert '"empty" is for' in cli("check", mapped([with_more(LIST, "empty: 0")], MATRIX)).stderr


NUMBERED = [
    '{file: a.csv, header: false, numbered: from, across: to, cells: upper, prefix: {from: "p", to: "s"}}',
    '{file: b.csv, header: false, numbered: node, columns: {supply_max: 1}, prefix: {node: "p"}}',
    '{file: c.csv, header: false, across: node, cells: demand, prefix: {node: "s"}}',
]


def test_a_repair_of_a_matrix_without_names(mapped):
    path = mapped(NUMBERED, "4,-,9\n-,3,-\n", "20\n20\n", "4,5,9\n")
    assert cli("solve", path, "--in-place", "--strict").exit_code == 0
    assert Path("a.csv").read_text() == "4,-,9\n-,5,-\n"


@pytest.mark.parametrize("matrix", ["4,1,9\n,,\n1,3,1\n", ",,\n4,1,9\n1,3,1\n"])
def test_an_empty_row_among_numbered_ones(mapped, matrix):
    assert "this one is empty" in cli("check", mapped(NUMBERED, matrix, "20\n20\n", "4,5,9\n")).stderr
