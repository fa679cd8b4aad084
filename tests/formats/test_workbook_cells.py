"""A workbook's cells are read as the OOXML specification defines them, whatever else the file holds."""

import datetime
import re
from fractions import Fraction

import openpyxl
import pytest
from openpyxl.worksheet.table import Table

import netfix
from tests.conftest import cli
from tests.formats.workbooks import ARCS, NODES, SHEET, book, changed, parts, replaced, rewritten, stored


def lossy(header, value, number_format):
    arcs = [["From", "To", "Capacity", header], ["a", "c", 100, value]]
    nodes = [["Node", "Supply max", "Demand"], ["a", 200], ["c", None, 100]]
    with changed(name := book({"Plan": {"A1": arcs, "F1": nodes}})) as workbook:
        workbook.active["D2"].number_format = number_format
    return name


@pytest.mark.parametrize(
    ("header", "value", "number_format"),
    [
        ("Loss (%)", 0.125, "0%"),
        ("Loss [pct]", 0.125, "0.00%"),
        ("Loss", 0.125, "0.0 %;[Red]-0.0 %"),
        ("Loss (%)", 12.5, "0.0"),
        ("Loss (%)", 12.5, "0.0_%"),
        ("Loss (%)", 12.5, '0.0" %"'),
        ("Loss", 12.5, r"0.0\%"),
        ("Efficiency (%)", 0.875, "0%"),
        ("Yield", 87.5, '0"%"'),
        ("Gain (percent)", "87.5%", "0%"),
    ],
)
def test_a_percentage_is_what_the_cell_shows(write, header, value, number_format):
    result = netfix.repair(lossy(header, value, number_format), strict=True)
    assert netfix.check("a.xlsx").shortfall == Fraction(25, 2)
    result.save("b.xlsx")
    assert netfix.check("b.xlsx", strict=True).status == "feasible"


def test_a_percent_format_leaves_an_amount_as_it_is(write):
    with changed(name := book({"Plan": {"A1": [["From", "To", "Min", "Max"], ["a", "b", 1, 0.25]]}})) as workbook:
        workbook.active["D2"].number_format = "0%"
    assert netfix.check(name).shortfall == Fraction(3, 4)


@pytest.mark.parametrize("totals", [["Ergebnis", 5, 5], ["c", None, 5], [None, 5, 5]])
def test_the_totals_row_of_an_excel_table_is_no_data(write, totals):
    name = book({"Plan": {"A1": [*ARCS, ["Gesamt", 2, 12]], "E1": [*NODES, totals]}})
    with changed(name) as workbook:
        workbook.active.add_table(Table(displayName="Lanes", ref="A1:C4", totalsRowCount=1))
        workbook.active.add_table(Table(displayName="Sites", ref="E1:G4", totalsRowCount=1))
    result = netfix.repair(name, strict=True)
    assert (result.penalty, len(result.flows)) == (2, 2)


def test_escapes_and_formatted_runs_are_decoded(write):
    arcs = [["From", "To", "Upper_x000D_\nbound"], ["a_x000D_", "b_x005F_x0041_", 3], ["HERE", "_x0063_", 9]]
    runs = "<r><t>b_</t></r><r><rPr><b/></rPr><t>x0041_</t></r><rPh sb='0' eb='1'><t>bee</t></rPh>"
    name = replaced(book({"Plan": {"A1": arcs, "E1": NODES}}), "<t>HERE</t>", runs)
    assert [change.edge for change in netfix.repair(name, strict=True).changes] == [("a", "b_x0041_")]


def test_escapes_are_written(write):
    path = write("a.json", r'{"arcs": [{"from": "a_x0041_", "to": "b\r\nc", "lower": 2, "upper": 1}]}')
    assert cli("convert", path, "a.xlsx").exit_code == 0
    assert all(text in b"".join(parts("a.xlsx").values()) for text in (b"a_x005F_x0041_", b"b_x000D_\nc"))
    assert netfix.repair("a.xlsx").changes[0].edge == ("a_x0041_", "b\r\nc")


def test_merged_names_fill_their_rows_but_merged_amounts_are_a_doubt(write):
    pandas = pytest.importorskip("pandas")
    lanes = {"from": list("aaam"), "to": list("ccmc"), "id": list("wxyz"), "upper": [1, 1, 1, 9]}
    with pandas.ExcelWriter("a.xlsx", engine="openpyxl") as writer:
        pandas.DataFrame(lanes).set_index(["from", "to", "id"]).to_excel(writer, sheet_name="arcs")
        pandas.DataFrame([[*NODES[1], None], NODES[2]], columns=NODES[0]).to_excel(
            writer, sheet_name="nodes", index=False
        )
    assert netfix.check("a.xlsx", strict=True).shortfall == 2
    netfix.repair("a.xlsx").save("b.xlsx")
    assert netfix.check("b.xlsx", strict=True).status == "feasible"
    with changed("a.xlsx") as workbook:
        workbook["arcs"].merge_cells("D2:D3")
    with pytest.raises(netfix.InputError, match="merged cells D2:D3"):
        netfix.check("a.xlsx", strict=True)


def made_strict(name):
    main, links = "http://purl.oclc.org/ooxml/spreadsheetml/main", "http://purl.oclc.org/ooxml/officeDocument"
    replaced(name, "http://schemas.openxmlformats.org/spreadsheetml/2006/main", main)
    return replaced(name, "http://schemas.openxmlformats.org/officeDocument/2006", links)


def in_utf16(name):
    for part in (SHEET, "xl/workbook.xml"):
        rewritten(name, part, lambda xml: re.sub(r"<\?xml.*?>", "", xml.decode()).encode("utf-16"))
    return name


def with_prefixes(name):
    for part in (SHEET, "xl/workbook.xml"):
        rewritten(name, part, lambda xml: re.sub(rb"<(/?)(?=\w)", rb"<\1x:", xml).replace(b"xmlns=", b"xmlns:x="))
    return name


def with_parts_elsewhere(name):
    contents = parts(replaced(name, "/xl/worksheets/sheet1.xml", "../My%20Sheets/ONE.xml"))
    contents["my sheets/one.xml"] = contents.pop(SHEET)
    return stored(name, contents)


def after_the_cells(xml):
    return lambda name: replaced(name, "</sheetData>", f"</sheetData>{xml}")


def with_name(text):
    names = f'<definedNames><definedName name="_xlnm.Print_Titles" localSheetId="0">{text}</definedName></definedNames>'
    return lambda name: rewritten(
        name, "xl/workbook.xml", lambda xml: re.sub(rb"<definedNames ?/>", names.encode(), xml)
    )


ODDITIES = {
    "strict": made_strict,
    "utf-16": in_utf16,
    "prefixes": with_prefixes,
    "parts elsewhere": with_parts_elsewhere,
    "broken print titles": with_name("#N/A"),
    "print titles by formula": with_name("OFFSET(Plan!$A$1,0,0)"),
    "an empty fill": lambda name: replaced(name, "</fills>", "<fill/></fills>"),
    "a font family": lambda name: replaced(name, "</fonts>", '<font><family val="34"/></font></fonts>'),
    "a text filter": after_the_cells(
        '<autoFilter ref="A1:C3"><filterColumn colId="0"><customFilters><customFilter val="a*b"/></customFilters>'
        "</filterColumn></autoFilter>"
    ),
    "margins with units": after_the_cells('<pageSetup paperWidth="210mm" horizontalDpi="" copies="x"/>'),
    "no cell references": lambda name: rewritten(name, SHEET, lambda xml: re.sub(rb' r="[A-C]?\d"', b"", xml)),
    "odd properties": lambda name: rewritten(name, "docProps/core.xml", lambda xml: xml.replace(b"Z<", b" CET<")),
    "a picture with entities": lambda name: rewritten(
        name, "xl/media/logo.svg", lambda _: b'<!DOCTYPE svg [<!ENTITY ns "x">]><svg/>'
    ),
}


@pytest.mark.parametrize("oddity", ODDITIES)
def test_what_has_no_bearing_on_values_stops_nothing(write, oddity):
    plain = parts(name := book({"Plan": {"A1": ARCS, "E1": NODES}}))
    before = parts(ODDITIES[oddity](name))
    assert before != plain
    result = netfix.repair(name, strict=True)
    result.save(in_place=True)
    assert (result.penalty, netfix.check(name).status) == (2, "feasible")
    assert sum(data != before[part] for part, data in parts(name).items()) <= 2


@pytest.mark.parametrize("calendar", ["1900", "1904", "iso"])
def test_dates_are_read_in_each_calendar(write, calendar):
    nodes = [["Node", "Period", "Supply"], ["a", datetime.date(2026, 3, 1), 0], ["a", datetime.date(2026, 4, 1), 0]]
    with changed(name := book({"Plan": {"A1": ARCS, "E1": nodes}})) as workbook:
        workbook.iso_dates = calendar == "iso"
        if calendar == "1904":
            workbook.epoch = openpyxl.utils.datetime.MAC_EPOCH
    assert "The periods are 2026-03-01 and 2026-04-01, in that order." in netfix.check(name).notes


@pytest.mark.parametrize(
    ("entries", "words"),
    [
        (["data/lanes.csv", "__MACOSX/x"], 'a zip archive, not a workbook; it holds "data/lanes.csv"\n.*unzip'),
        (["[Content_Types].xml", "word/document.xml"], "a Word document"),
        (["Index/Document.iwa"], "Numbers"),
        (["[Content_Types].xml", "xl/workbook.bin"], "xlsb"),
        (["[Content_Types].xml", "xl/workbook.xml"], "damaged"),
    ],
)
@pytest.mark.parametrize("name", ["a.zip", "a.xlsx"])
def test_another_zip_is_named_for_what_it_is(write, name, entries, words):
    with pytest.raises(netfix.InputError, match=words):
        netfix.check(stored(name, dict.fromkeys(entries, b"from,to\n")))
