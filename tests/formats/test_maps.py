"""Maps: reading, errors, what is left unread, repairs, and the folder that a map may not leave."""

import json
import os
import re
from fractions import Fraction
from pathlib import Path
from random import Random

import pytest
import yaml

import netfix
from tests.conftest import ROOT, cli
from tests.formats.scatter import random_network, scattered, statements, workbook

LANES = "mill,shop,most,open\nOak,Kelby,30,yes\nPine,Kelby,5,Yes\nPine,Norr,99,no\n"
SHOPS = "shop;orders\nKelby;40,5\n"
MAP = """\
tables:
  - {file: lanes.csv, columns: {from: mill, to: shop, upper: most}, where: {open: yes}}
  - {file: data/shops.csv, columns: {node: shop, demand: orders}}
nodes: {Oak: {supply_max: 90}, Pine: {supply_max: 5}}
"""
WEEKLY = """\
nodes: {Oak: {supply_max: 100}}
tables:
  - {file: pipes.txt, range: "A3:C", header: false, columns: {from: 1, to: 2, upper: 3}, all: {upper_penalty: 2.5}}
  - file: weeks.csv
    columns: {period: week}
    across: node
    cells: demand  # tonnes
name: weekly
"""


@pytest.fixture
def plan(write):
    write("in/lanes.csv", LANES)
    write("in/data/shops.csv", SHOPS)
    return write("in/map.yaml", MAP)


@pytest.fixture
def weekly(write):
    write("pipes.txt", "north district\n\nOak;Kelby;13,5\nOak;Norr;8\n")
    write("weeks.csv", "week,Kelby,Norr\n1,10,12\n2,14,12\n")
    return write("map.yaml", WEEKLY)


def error_of(path, **options):
    with pytest.raises(netfix.InputError) as caught:
        netfix.load(path, **options)
    return str(caught.value)


def contents(folder):
    return {
        path.relative_to(folder).as_posix(): path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()
    }


@pytest.mark.parametrize("seed", range(25))
def test_a_scattered_network_reads_and_repairs_as_the_plain_one(write, seed):
    network = random_network(random := Random(seed))
    files, text = scattered(random, network)
    for name, content in files.items():
        write(name, content)
    plain, mapped = write("plain.json", json.dumps(network)), write("map.yaml", text)
    assert statements(netfix.load(mapped, strict=True)) == statements(netfix.load(plain))
    result = netfix.repair(mapped)
    assert result.penalty == netfix.repair(plain).penalty
    result.save("one.yaml")
    result.save(in_place=True)
    assert statements(netfix.load(mapped, strict=True)) == statements(netfix.load("one.yaml"))
    assert netfix.check(mapped).status == "feasible"


def test_the_result_says_what_was_read_and_where_to_change(plan):
    result = netfix.repair(plan, strict=True)
    assert json.loads(result.to_json())["read"] == [
        {"file": "in/lanes.csv", "sheet": None, "range": "A1:D4", "as": "arcs"},
        {"file": "in/data/shops.csv", "sheet": None, "range": "A1:B2", "as": "nodes"},
    ]
    assert [(change.file, change.line, change.new) for change in result.changes] == [("in/lanes.csv", 2, 35.5)]
    assert '1 row of in/lanes.csv A1:D4 left out by "where", with "no".' in result.notes


def test_in_place_changes_one_cell(plan):
    before = contents("in")
    assert cli("solve", plan, "--in-place").exit_code == 0
    assert contents("in") == before | {"lanes.csv": LANES.replace("30", "35.5").encode()}


def test_out_dir_gets_the_map_and_its_files_and_output_one_network(plan):
    before = contents("in")
    assert cli("solve", plan, "--out-dir", "out").exit_code == 0
    assert contents("out") == before | {"lanes.csv": LANES.replace("30", "35.5").encode()}
    assert cli("solve", plan, "-o", "one.yaml").exit_code == 0
    assert statements(netfix.load("one.yaml")) == statements(netfix.load("out/map.yaml"))
    assert "tables" not in cli("solve", plan, "-o", "-").stdout
    assert cli("solve", plan, "-o", "in/lanes.csv").exit_code == 2
    assert contents("in") == before


def test_all_files_are_written_or_none(plan, write):
    write("in/map.yaml", MAP.replace("demand: orders}", "demand: orders}, all: {penalty: 0.5}") + "")
    write("in/lanes.csv", "mill,shop,most,open\nOak,Kelby,30,yes\nPine,Kelby,5,yes\nPine,Norr,1,yes\n")
    write(
        "in/map.yaml",
        Path(plan).read_text().replace("Pine: {supply_max: 5}", "Pine: {supply_max: 9}, Norr: {demand: 2}"),
    )
    before = contents("in")
    os.chmod("in/data/shops.csv", 0o444)
    assert "write-protected" in cli("solve", plan, "--in-place").stderr
    assert contents("in") == before
    os.chmod("in/data/shops.csv", 0o644)
    assert cli("solve", plan, "--in-place").exit_code == 0
    assert {name for name, data in contents("in").items() if data != before[name]} == {"lanes.csv", "data/shops.csv"}


def test_a_batch_notices_a_change_in_a_named_file(plan, write):
    assert "solve" in cli("batch", "in", "out").stdout
    assert "solve" not in cli("batch", "in", "out").stdout
    write("in/data/shops.csv", SHOPS.replace("40,5", "50"))
    assert cli("batch", "in", "out").stdout.count("solve ") == 1
    assert "Oak,Kelby,45" in Path("out/lanes.csv").read_text()


def test_verify_and_convert(plan, write):
    write("result.json", cli("solve", plan, "--json").stdout)
    assert cli("verify", plan, "result.json").exit_code == 0
    assert cli("convert", plan, "one.csv").exit_code == 0
    assert statements(netfix.load("one.csv")) == statements(netfix.load(plan))
    write("in/lanes.csv", LANES.replace("30", "31"))
    assert cli("verify", plan, "result.json").exit_code == 1


@pytest.mark.parametrize("style", ["block", "flow", "json"])
def test_a_change_for_one_period_becomes_a_row_of_the_map(weekly, write, style):
    if style != "block":
        data = yaml.safe_load(WEEKLY)
        write("map.yaml", json.dumps(data) if style == "json" else yaml.safe_dump(data, default_flow_style=True))
    assert netfix.repair(weekly).penalty == 2.5 * (0.5 + 4 + 4)
    netfix.repair(weekly).save(in_place=True)
    assert Path("pipes.txt").read_text() == "north district\n\nOak;Kelby;13,5\nOak;Norr;12\n"
    row = {"row": {"from": "Oak", "to": "Kelby", "period": "2", "upper": 14}}
    assert row in yaml.safe_load(weekly.read_text())["tables"]
    write("weeks.csv", "week,Kelby,Norr\n1,10,12\n2,16,12\n")
    netfix.repair(weekly).save(in_place=True)
    row["row"]["upper"] = 16
    assert [entry for entry in yaml.safe_load(weekly.read_text())["tables"] if "row" in entry] == [row]


@pytest.mark.parametrize("supply", ["[100, 20]", "22"])
def test_the_maps_own_numbers_are_repaired_in_it(weekly, write, supply):
    write("map.yaml", WEEKLY.replace("100", f"{supply}, penalty: 1"))
    netfix.repair(weekly).save(in_place=True)
    assert netfix.load(weekly).nodes.values("supply_max")[-1][1] == 26
    assert netfix.check(weekly).status == "feasible"


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ("{file: a.csv, columns: {from: 1, to: 2}, all: {upper: 3}}", 'under "all"'),
        (
            "{file: a.csv, columns: {from: 1, to: 2, upper: 3}}, {file: a.csv, columns: {from: 2, to: 1, upper: 3}}",
            "several bounds",
        ),
    ],
)
def test_a_bound_without_a_cell_of_its_own_is_not_patched(write, tables, words):
    write("a.csv", "a,b,c\nA,B,3\n")
    path = write("map.yaml", f"nodes: {{A: {{supply: 5}}, B: {{demand: 5}}}}\ntables: [{tables}]")
    before, done = contents("."), cli("solve", path, "--in-place")
    assert (done.exit_code, contents(".")) == (2, before)
    assert words in done.stderr
    assert cli("solve", path, "-o", "one.yaml").exit_code == 0


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("upper: most", "upper: max", ["map.yaml:2", '"max"', '"most"']),
        ("upper: most", "upper: 9", ["map.yaml:2", "4 columns"]),
        ("upper: most", "upper: open", ["lanes.csv:2", "cell D2", "map.yaml:2"]),
        ("upper: most", "uper: most", ["map.yaml:2", 'did you mean "upper"']),
        ("upper: most", "demand: most", ["map.yaml:2", "cannot have demand"]),
        ("from: mill, ", "", ["map.yaml:2", "which arc or node"]),
        ("open: yes", "open: ja", ["map.yaml:2", "no row", '"yes"']),
        ("lanes.csv,", "lane.csv,", ["map.yaml:2", "does not exist"]),
        ("lanes.csv,", "lanes.csv, sheet: A,", ["map.yaml:2", "no sheets"]),
        ("lanes.csv,", "lanes.csv, range: A9:D,", ["map.yaml:2", "is empty"]),
        ("lanes.csv,", "lanes.csv, range: D4:A1,", ["map.yaml:2", "A1:F6"]),
        ("lanes.csv,", "lanes.csv, across: to,", ["map.yaml:2", "go together"]),
        ("lanes.csv,", "lanes.csv, encoding: klingon,", ["map.yaml:2", "klingon"]),
        ("lanes.csv,", "lanes.csv, all: {upper: 3},", ["map.yaml:2", "upper twice"]),
        ("Pine: {", "Kelby: {demand: 3}, Pine: {", ["map.yaml:4", "shops.csv:2", "differs"]),
        ("nodes:", "arcs: [{from: Oak, to: Kelby, upper: 31}]\nnodes:", ["map.yaml:4", "lanes.csv:2", "differs"]),
    ],
)
def test_errors_name_the_maps_line(plan, write, old, new, words):
    message = error_of(write("in/map.yaml", MAP.replace(old, new)))
    assert [word for word in words if word not in message] == []


def test_an_error_in_a_workbook_names_the_cell(write):
    write("a.xlsx", workbook({"Notes": "hello", "Lanes": "\n,,B,C\n,A,4,many\n"}))
    entry = "tables:\n- {file: a.xlsx, sheet: lanes, range: B2:D3, columns: {from: 1}, across: to, cells: upper}"
    message = error_of(write("map.yaml", entry))
    assert "a.xlsx:Lanes!D3" in message and "map.yaml:2" in message
    assert "several sheets" in error_of(write("map.yaml", entry.replace("sheet: lanes,", "")))


@pytest.mark.parametrize(
    "name", ["../secret.csv", "data/../../secret.csv", "..\\secret.csv", "ABSOLUTE", "link.csv", "up/secret.csv"]
)
def test_a_map_stays_in_its_folder(plan, write, name):
    secret = write("secret.csv", LANES.replace("mill", "hidden")).resolve()
    os.symlink(secret, "in/link.csv")
    os.symlink("..", "in/up")
    message = error_of(
        write("in/map.yaml", MAP.replace("lanes.csv", json.dumps(name.replace("ABSOLUTE", str(secret)))))
    )
    assert "map.yaml:2" in message and "folder" in message and "hidden" not in message


def test_a_link_within_the_folder_is_followed(plan, write):
    os.symlink("lanes.csv", "in/link.csv")
    assert netfix.check(write("in/map.yaml", MAP.replace("lanes.csv", "link.csv"))).shortfall == 5.5


def test_arcs_are_joined_by_id_or_by_their_ends(write):
    write("ends.csv", "pipe,a,b\nP1,A,B\nP2,A,B\nP3,B,C\n")
    write("sizes.csv", "pipe,size\nP2,6\nP1,4\n")
    write("costs.csv", ",C\nB,7\n")
    text = (
        "tables:\n- {file: ends.csv, columns: {id: pipe, from: a, to: b}}\n"
        "- {file: sizes.csv, columns: {id: pipe, upper: size}}\n"
        "- {file: costs.csv, columns: {from: 1}, across: to, cells: cost}\n"
    )
    arcs = netfix.load(write("map.yaml", text)).arcs
    assert (arcs.values("upper"), arcs.values("cost")) == ([4, 6, None], [None, None, 7])
    write("costs.csv", ",B\nA,7\n")
    assert "id" in error_of("map.yaml")


def test_nothing_is_guessed(write):
    write("a.csv", "from,to,upper\nA,B,3\n")
    write("n.csv", "node,capacity,demand\nA,9,\nB,,2\n")
    text = (
        "tables:\n- {file: a.csv, columns: {from: 1, to: 2}}\n- {file: n.csv, columns: {node: 1, upper: 2, demand: 3}}"
    )
    network = netfix.load(write("map.yaml", text))
    assert not network.arcs.states("upper") and not network.nodes.states("supply_min", "supply_max")


@pytest.mark.parametrize(
    ("table", "words", "cure"),
    [
        ("a,b,c,active\nA,B,3,yes\nA,C,3,no\n", '"active"', ", ignore: active}"),
        ("a,b,c,limit\nA,B,3,1\nA,C,3,2\n", '"limit"', ", ignore: [4]}"),
        ("a,b,c\nA,B,3\nA,C,3\nD,E,4\n", "below the range", "}\n- {file: a.csv, range: A4:C4, ignore: true}"),
        ("a,b,c\nA,B,3\nA,C,3\n\n\nB,17\nC,18\n", "labelled", "}\n- {file: a.csv, range: A6:B, ignore: true}"),
    ],
)
def test_what_is_unread_and_may_matter_is_a_doubt_until_ignored(write, table, words, cure):
    write("a.csv", table)
    entry = "tables:\n- {file: a.csv, range: A1:D3, columns: {from: a, to: b, cost: c}"
    assert words in error_of(write("map.yaml", entry + "}"), strict=True)
    assert netfix.load(write("map.yaml", entry + cure), strict=True).arcs.size == 2


def test_other_sheets_and_columns_are_listed(write):
    write("a.xlsx", workbook({"Lanes": "a,b,km\nA,B,3\n", "Fuel": "diesel,4\npetrol,5\n"}))
    network = netfix.load(
        write("map.yaml", "tables: [{file: a.xlsx, sheet: Lanes, columns: {from: a, to: b}}]"), strict=True
    )
    assert '"km"' in network.notes[0] and "a.xlsx:Fuel!A1:B2" in network.notes[1]


@pytest.mark.parametrize(
    ("text", "settings"),
    [
        ("a|b|c\nA|B|1,5\nA|C|-\n", "decimal: comma, unlimited: '-'"),
        ("# made on Monday\na,b,c\n# the long one\nA,B,1.5\n\nA,C,\n", ""),
        ("a      b      c\n-----  -----  ----\nA      B      1.5\nA      C      inf\n", "unlimited: inf"),
        ("a:b:c\nA:B:1.5\nA:C:\n", "separator: ':'"),
        ('sep=;\na;b;c\n"A";"B";"1,50"\nA;C;\n', ""),
    ],
)
def test_kinds_of_text(write, text, settings):
    write("a.txt", text)
    entry = f"{{file: a.txt, columns: {{from: a, to: b, upper: c}}, {settings}}}"
    path = write("map.yaml", f"nodes: {{A: {{supply: 2.5}}, B: {{demand: 2.5}}, C: {{}}}}\ntables: [{entry}]")
    assert netfix.load(path, strict=True).arcs.values("upper") == [1.5, None]
    netfix.repair(path).save(in_place=True)
    assert Path("a.txt").read_text() == text.replace("1", "2")


def test_a_row_of_another_width_is_not_read_in_silence(write):
    path = write("map.yaml", "tables: [{file: a.csv, columns: {from: 1, to: 2, upper: 3}}]")
    write("a.csv", "a,b,c\nA,B,1,500\nA,C,3\n")
    assert "4 cells" in error_of(path)
    write("a.csv", "a,b,c\nA,B\nA,C,3\n")
    assert "fewer cells" in error_of(path, strict=True)


def test_the_schema_knows_maps():
    jsonschema = pytest.importorskip("jsonschema")
    validator = jsonschema.Draft202012Validator(json.loads(cli("schema").stdout))
    assert all(validator.is_valid(yaml.safe_load(text)) for text in (MAP, WEEKLY))
    assert not validator.is_valid(yaml.safe_load(MAP.replace("upper:", "uper:")))


def test_a_list_of_arcs_may_repeat_a_nodes_amount(write):
    write("a.csv", "a,b,most,need\nA,C,3,9\nB,C,4,9\n")
    arcs = "- {file: a.csv, columns: {from: a, to: b, upper: most}}\n"
    nodes = "- {file: a.csv, columns: {node: b, demand: need}, all: {penalty: 0.5}}\n"
    netfix.repair(
        write("map.yaml", f"nodes: {{A: &mill {{supply_max: 9}}, B: *mill}}\ntables:\n{arcs}{nodes}"), strict=True
    ).save(in_place=True)
    assert Path("a.csv").read_text() == "a,b,most,need\nA,C,3,7\nB,C,4,7\n"
    assert "repeated" in error_of(write("other.yaml", f"arcs: [{{from: A, to: C}}]\ntables:\n{nodes}"))
    write("a.csv", "a,b,most,need\nA,C,3,9\nB,C,4,8\n")
    assert "differs" in error_of("map.yaml")


def test_the_manuals_example(write):
    page = (ROOT / "docs/formats/maps.md").read_text()
    for language, name, body in re.findall(r"^```(\w+) (\S+)\n(.*?)^```", page, re.DOTALL | re.MULTILINE):
        if language == "csv":
            write(name, body)
            continue
        if name == "solve":
            write("plan.yaml", Path("plan.yaml").read_text().replace("cells: cost", "cells: upper"))
        command, shown, *printed = body.splitlines()
        assert cli(*command.split()[2:]).exit_code == 0
        assert Path(shown.split()[2]).read_text().splitlines() == printed
    assert "45" in Path("lanes.csv").read_text()


def test_a_workbooks_percents_and_formulas_count_as_without_a_map(write):
    book = pytest.importorskip("openpyxl").Workbook()
    for row in ([None, "B"], ["A", 0.15], [], [None, "B"], ["A", "=2+2"]):
        book.active.append(row)
    book.active["B2"].number_format = "0%"
    book.save(write("a.xlsx", ""))
    entry = "tables: [{file: a.xlsx, range: A1:B2, columns: {from: 1}, across: to, cells: loss}]"
    assert netfix.load(write("map.yaml", entry), strict=True).arcs.values("loss") == [Fraction(15, 100)]
    message = error_of(write("map.yaml", entry.replace("A1:B2", "A4:B5").replace("loss", "upper")))
    assert "!B5" in message and "map.yaml:1" in message


def test_a_gap_in_the_capacities_is_not_unlimited_in_silence(write):
    text = "arcs: [{from: A, to: C}]\ntables: [{file: a.csv, columns: {from: 1}, across: to, cells: upper}]"
    write("a.csv", ",B,C,D\nA,4,,-\n")
    assert "1 arc" in netfix.load(write("map.yaml", text), strict=True).notes[0]
    write("a.csv", ",B,C,D\nA,4,-,-\n")
    assert "cell C2" in error_of("map.yaml", strict=True)
    network = netfix.load(write("map.yaml", text.replace("upper}", "upper, unlimited: '-'}")), strict=True)
    assert network.arcs.values("upper") == [4, None, None]
