"""Workbooks are found out, read exactly, and handed back whole."""

import io
import json
import random
import re
import shutil
import subprocess
import zipfile
from fractions import Fraction
from pathlib import Path

import openpyxl
import pytest

import netfix
from netfix.base import limits
from tests import generate
from tests.conftest import ROOT, cli
from tests.formats.workbooks import ARCS, NODES, SHEET, book, parts, rewritten

LAYOUTS = {
    "two sheets": {"Read me": {"A1": [["Notes on the plan"]]}, "Nodes": {"A1": NODES}, "Arcs": {"A1": ARCS}},
    "side by side": {"Plan": {"A1": [["Plan for May"]], "B3": ARCS, "F4": NODES, "K3": [["checked on", 12]]}},
    "stacked": {"Plan": {"A1": ARCS, "A4": [["Total", None, 12]], "A6": NODES, "A10": [["Ask Jo about c"]]}},
    "an empty row": {"Plan": {"A1": ARCS[:2], "A4": ARCS[2:], "A6": [["All in tonnes"]], "F1": NODES}},
    "an empty column": {"Plan": {"A1": [row[:2] for row in ARCS], "D1": [row[2:] for row in ARCS], "A6": NODES}},
    "two node tables": {
        "Plan": {"A1": ARCS, "E1": [["Node", "Supply"], ["a", 5]], "H1": [["Node", "Demand"], ["c", "5"]]}
    },
    "a far cell": {"Plan": {"A1": ARCS, "E1": NODES, "XFD1048576": [["x"]]}},
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_tables_are_found_and_repaired(write, layout):
    result = netfix.repair(book(LAYOUTS[layout]), strict=True)
    ((change,), _) = result.changes, result.save("b.xlsx")
    assert (change.edge, change.old, change.new, len(result.flows)) == (("a", "b"), 3, 5, 2)
    assert openpyxl.load_workbook("b.xlsx")[change.sheet][change.cell].value == 5
    assert netfix.check("b.xlsx").status == "feasible"


def test_several_tables_are_listed_and_chosen(write):
    name = book(
        {"May": {"A1": ARCS, "E1": NODES}, "June": {"B2": ARCS, "F2": [["From", "To", "Min", "Max"], ["x", "y", 9, 1]]}}
    )
    with pytest.raises(netfix.InputError, match=r'(?s)"May" A1:C3, "June" B2:D4 and "June" F2:I3.*--sheet.*--range'):
        netfix.check(name)
    assert netfix.check(name, sheet="may").shortfall == 2
    result = netfix.check(name, sheet="June", range="F1:J9")
    assert (result.shortfall, bool(netfix.verify(name, json.loads(result.to_json())))) == (8, True)
    assert json.loads(result.to_json())["bottlenecks"][0]["bounds"][0]["cell"] == "H3"


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"A1": ARCS, "E1": [["Town", "Demand"], ["cc", 5]]}, "looks like supplies or demands"),
        ({"A1": ARCS, "E1": NODES, "E6": [["cc", 4]]}, "went unread"),
        ({"A1": ARCS, "A4": [["c", "d", "=C2*2"]]}, r"a\.xlsx:Plan!C4: the formula has no saved value"),
        ({"A1": ARCS, "A4": [["c", "#N/A", 1]]}, "Plan!B4: the cell holds the error #N/A"),
        ({"A1": ARCS, "A4": [["c", "d", "1,250"]]}, "Plan!C4: .*not a number"),
    ],
)
def test_what_could_be_misread_is_not_passed_over(write, tables, words):
    with pytest.raises(netfix.InputError, match=words):
        netfix.check(book({"Plan": tables}), strict=True)


def test_numbers_are_read_as_excel_shows_them(write):
    name = book({"Plan": {"A1": [["From", "To", "Min", "Max"], [1, 2, 7, 0.1]]}})
    result = netfix.repair(rewritten(name, SHEET, lambda xml: xml.replace(b">7<", b">0.30000000000000004<")))
    assert (result.shortfall, result.changes[0].edge) == (Fraction(1, 5), ("1", "2"))


def with_shared_formulas():
    def share(xml):
        xml = xml.replace(b"<v>3</v>", b'<f t="shared" ref="C2:C3" si="0">D2*3</f><v>3</v>')
        return xml.replace(b"<v>9</v>", b'<f t="shared" si="0"/><v>9</v>')

    name = rewritten(
        book({"Plan": {"A1": ARCS, "D1": [["Lanes"], [1], [3.0]], "F1": NODES}}),
        SHEET,
        lambda xml: share(xml.replace(b'D3" t="n"><v>3<', b'D3" t="n"><v>3.0<')),
    )
    return rewritten(name, "xl/calcChain.xml", lambda _: b'<calcChain><c r="C2" i="1"/><c r="C3"/></calcChain>')


def test_a_formula_gives_way_in_a_copy_but_not_in_place(write):
    before = Path(with_shared_formulas()).read_bytes()
    refused, copied = cli("solve", "a.xlsx", "--in-place"), cli("solve", "a.xlsx", "-o", "b.xlsx")
    assert (refused.exit_code, copied.exit_code, Path("a.xlsx").read_bytes()) == (2, 0, before)
    assert 'a.xlsx:Plan!C2: the repair replaces the formula "=D2*3" with 5' in copied.stderr
    sheet = openpyxl.load_workbook("b.xlsx").active
    assert (sheet["C2"].value, sheet["C3"].value, "xl/calcChain.xml" in parts("b.xlsx")) == (5, "=D3*3", False)


def test_all_else_survives(write):
    shutil.copy(ROOT / "samples/depots.xlsx", "a.xlsm")
    rewritten("a.xlsm", "xl/vbaProject.bin", lambda _: b"\xd0\xcf macros")
    rewritten("a.xlsm", "xl/workbook.xml", lambda xml: re.sub(rb"<calcPr[^>]*>", b"", xml))
    before = parts("a.xlsm")
    assert cli("solve", "a.xlsm", "-o", "b.xlsx").exit_code == 2
    assert cli("solve", "a.xlsm", "--in-place").exit_code == 0
    after = parts("a.xlsm")
    assert (list(after), {part for part in before if before[part] != after[part]}) == (
        list(before),
        {SHEET, "xl/workbook.xml"},
    )
    assert re.sub(rb"<v>\d+<", b"", after[SHEET]) == re.sub(rb"<v>\d+<", b"", before[SHEET])
    assert b'<calcPr fullCalcOnLoad="1"/>' in after["xl/workbook.xml"]


@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
def test_libreoffice_opens_what_is_written(write, tmp_path):
    cli("solve", with_shared_formulas(), "-o", "b.xlsx", "--flows", "flows.xlsx")
    command = ["soffice", f"-env:UserInstallation={tmp_path.as_uri()}/profile", "--headless", "--convert-to", "csv"]
    subprocess.run([*command, "b.xlsx", "flows.xlsx"], check=True, capture_output=True)
    assert [line.split(",")[2] for line in Path("b.csv").read_text().splitlines()] == ["Capacity", "5", "9"]
    assert Path("flows.csv").read_text().splitlines()[1] == "1,,a,b,5,0,5"


def test_text_stays_text_and_the_bytes_repeat(write):
    path = write("a.yaml", "arcs: [{from: '=1+1', to: '007', lower: 1/3, upper: 0.1, upper_penalty: 9}]")
    assert (
        cli("solve", path, "-o", "b.xlsx", "--flows", "flows.xlsx").exit_code
        == cli("solve", path, "-o", "c.xlsx").exit_code
        == 0
    )
    for name, first in (("b.xlsx", 0), ("flows.xlsx", 2)):
        cells = openpyxl.load_workbook(name).worksheets[0][2][first : first + 3]
        assert [(cell.value, cell.data_type) for cell in cells][:2] == [("=1+1", "s"), ("007", "s")]
    assert Path("b.xlsx").read_bytes() == Path("c.xlsx").read_bytes()


def test_round_trips(write, tmp_path):
    for seed in range(24):
        spec = generate.network(seed, fractions=True) if seed % 2 else generate.tree(seed, fractions=True)
        assert cli("convert", original := generate.save(spec, tmp_path), "a.xlsx").exit_code == 0
        result = netfix.repair("a.xlsx")
        assert result.penalty == netfix.repair(original).penalty
        if result.flows is not None:
            result.save(in_place=True)
            assert netfix.check("a.xlsx").status == "feasible"


def ods():
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
    return stream.getvalue()


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("a.xls", b"\xd0\xcf\x11\xe0 old", "Save As"),
        ("a.ods", ods(), "Save As"),
        ("a.xlsx", b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "encrypted"),
        ("a.xlsx", (ROOT / "samples/depots.xlsx").read_bytes()[:3000], "damaged"),
        ("a.xlsx", b"from,to\na,b\n", "damaged"),
    ],
    ids=["xls", "ods", "encrypted", "cut", "text"],
)
def test_other_files_are_refused_plainly(write, name, content, words):
    with pytest.raises(netfix.InputError, match=words):
        netfix.check(write(name, content))


def test_limits_entities_and_a_missing_library(write, monkeypatch):
    entity = b'<!DOCTYPE x [<!ENTITY e SYSTEM "secret.txt">]><worksheet'
    with pytest.raises(netfix.InputError, match="entities"):
        netfix.check(rewritten(book({"Plan": {"A1": ARCS}}), SHEET, lambda xml: xml.replace(b"<worksheet", entity)))
    monkeypatch.setattr("netfix.formats.workbook.find_spec", lambda name: None)
    with pytest.raises(netfix.InputError, match="pip install"):
        netfix.check(book({"Plan": {"A1": ARCS}}))
    monkeypatch.setattr(limits, "WORKBOOK_UNPACKED_BYTES", 1000)
    with pytest.raises(netfix.InputError, match="more than the limit"):
        netfix.check("a.xlsx")


def test_damaged_sheets_give_an_answer_or_a_clear_error(write):
    rng, outcomes = random.Random(1), set()
    for _ in range(120):
        shutil.copy(ROOT / "samples/depots.xlsx", "a.xlsx")
        part = rng.choice([SHEET, SHEET, "xl/workbook.xml", "xl/sharedStrings.xml", "xl/_rels/workbook.xml.rels"])
        at = rng.randrange(len(parts("a.xlsx")[part]))
        rewritten("a.xlsx", part, lambda xml: xml[:at] + rng.choice([b"", b"9", b"x"]) + xml[at + 1 :])  # noqa: B023
        try:
            result = netfix.repair("a.xlsx")
            outcomes.add(result.status if result.flows is None else bool(result.save("b.xlsx")))
        except netfix.InputError:
            outcomes.add("error")
    assert {"error", False} <= outcomes
