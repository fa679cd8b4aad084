"""Formulas give what a spreadsheet gives."""

from fractions import Fraction
from pathlib import Path

import openpyxl
import pytest
from openpyxl.worksheet.formula import ArrayFormula
from openpyxl.worksheet.table import Table

from netfix.formats.workbook.book import Book
from netfix.formats.workbook.cells import CellError
from netfix.formats.workbook.formulas.calculation import Calculation
from netfix.formats.workbook.formulas.faults import ExcelError, UnknownError
from netfix.formats.workbook.formulas.refresh import refresh
from netfix.formats.workbook.formulas.workbook import Workbook
from netfix.formats.workbook.package import unpack
from tests.formats.solver_books import needs_libreoffice, recalculated, workbook_with

DATA = {
    "A1": [["Mill", "Tons", "Unit cost"], ["Oak", 10, 1.5], ["Elm", 20, 2.5], ["oak", 30, 0.1], ["Ash", 40, 4]],
    "E1": [[1, 2], [3, 4]],
    "Jan!A1": 5,
    "It's Feb!A1": 7,
}
NAMES = {"tons": "Plan!$B$2:$B$5", "rate": "0.5", "twice": "2*rate"}
# A formula in braces is an array formula. Each stands in row 3 of a column of its own.
FORMULAS = {
    "1+2*3-4/8": "13/2", "-2^2": 4, "2^3^2": 64, "2*-3": -6, "2^-1": "1/2", "50%*B2": 5, "200%^2": 4, "1-2-3": -4,
    "0.1+0.2=0.3": True, '"a"&1+2': "a3", '"3"+1': 4, "1E+2+1.5e-1": "2003/20", "+B2--B3": 30, "D9+1": 1,
    '"b">"A"': True, '1<"a"': True, 'D9=""': True, "1/0": "#DIV/0!", "A2+1": "#VALUE!", "B2:B5*2": 40,
    "SUM(tons)*twice": 100, "SUM(A1:C2,1)": "25/2", "SUM(B:B)": 100, "'It''s Feb'!A1": 7,
    "SUM(B2:C3 C3:C5)": "5/2", "SUM(B2:INDEX(tons,3))": 60, "SUM(INDEX(tons,2):B5)": 90, "AVERAGE(A2:B5)": 25,
    "SUMPRODUCT(tons,C2:C5)": 228, 'SUMPRODUCT((A2:A5="oak")*tons)': 40, "SUMPRODUCT(--(tons>15),C2:C5)": "33/5",
    "SUMPRODUCT(B:B,C:C)": 228, "SUMPRODUCT(E1:E2*E1:F1)": 12, "SUMPRODUCT(B2:B3,{1;-2})": -30,
    'SUMIF(A:A,"Oak",B:B)': 40, 'SUMIF(tons,">=20")': 90, 'SUMIF(A2:A5,"<>oak",B2)': 60, 'SUMIF(A2:A5,"?l*",tons)': 20,
    'SUMIFS(C2:C5,A2:A5,A2,tons,">"&B2)': "1/10", 'COUNTIF(A1:A9,"<>oak")': 7, 'COUNTIF(A1:A9,"")': 4,
    'AVERAGEIF(A2:A5,"oak",tons)': 20, "SUMPRODUCT(SUMIF(A2:A5,A3:A4,tons))": 60, "COUNT(A1:C5)+COUNTA(A1:A9)": 13,
    "{SUM(MMULT(E1:F2,TRANSPOSE(E1:F1)))}": 16, "{SUM(IF(tons>15,C2:C5))}": "33/5", "{SUM(tons*C2:C5)}": 228,
    "IF(B2>5,1,1/0)": 1, "IF(B2>50,1)": False, "IFERROR(1/0,2)": 2, "CHOOSE(2,B2,B3)": 20, "SUM(IF(TRUE,tons))": 100,
    "INDEX(A2:C5,2,3)": "5/2", "SUM(INDEX(E1:F2,0,2))": 6, "INDEX(E1:F1,2)": 2, 'MATCH("ash",A2:A5,0)': 4,
    'VLOOKUP("ELM",A:C,3,FALSE)': "5/2", "VLOOKUP(35,B2:C5,2)": "1/10", 'HLOOKUP("Tons",A1:C5,3,0)': 20,
    'VLOOKUP("Fir",A2:C5,2,0)': "#N/A", "LOOKUP(25,tons,A2:A5)": "Elm", "SUM(OFFSET(B2,1,0,2))": 50,
    'INDIRECT("B"&4)': 30, "ROUND(-2.5,0)+ROUNDUP(1.21,1)+ROUNDDOWN(19,-1)": "83/10", "MOD(-7,3)+INT(-0.5)": 1,
    "MAX(tons)-MIN(tons,3)+ABS(-1)": 38, "AND(B2>1,OR(FALSE,NOT(B3=1)))": True, "SQRT(16)+PRODUCT(E1:F2)": 28,
    "SUBTOTAL(9,tons)": 100, "NPV(1,B2:B3)": 10, 'LEFT(A2,2)&RIGHT(A3)&MID(A5,2,1)': "Oams", "ROW()+ROWS(tons)": 7,
    "SUM(Mills[Tons])": 100, "Mills[[#This Row],[Unit cost]]": "5/2", "SUM(Mills[[Tons]:[Unit cost]])": "1081/10",
    "IF(1/(SQRT(2)*SQRT(2))>=0.5,1,0)": 1, "ROUNDUP(SQRT(2)^2,0)": 2, "INT(SQRT(3)*SQRT(3))": 3, "INT(1000^(1/3))": 10,
    "ROUNDDOWN(EXP(LN(5)),0)": 5, "INT(LN(8)/LN(2))": 3, "SIGN(SQRT(2)*SQRT(2)-2)": 0, "MATCH(SQRT(20)^2,tons,0)": 2,
    "COUNTIF(tons,ABS(-SQRT(20))^2)": 1, "INDEX(tons,SQRT(3)^2)": 30, "1.00000000000001>1": True,
    "ROUNDUP(2.0000000000001,0)": 3, "SQRT(2)>1.4142135623": True, '"Émile"<"Zoe"': True, '"~"<"a"': True,
    '"a_b"<"a1"': True, '"é"="e"': False, '"é">"E"': True, '"a-b"="a+b"': False, 'COUNTIF(A2:A5,"<Ölm")': 4,
}  # fmt: skip
# Not every version of LibreOffice reads these.
EXCEL_ONLY = {
    "SUM('Jan:It''s Feb'!A1)": 12,
    "COUNTA(Mills[#All])": 15,
    '_xlfn.XLOOKUP("Ash",A2:A5,tons)': 40,
    '_xlfn.XLOOKUP("Fir",A2:A5,tons,0)': 0,
    "_xlfn.XMATCH(25,tons,1)": 3,
    "_xlfn.LET(_xlpm.a,B2,_xlpm.b,_xlpm.a+1,_xlpm.a*_xlpm.b)": 110,
    "_xlfn.IFS(B2>50,1,TRUE,2)": 2,
    "SUM(Mills)": "1081/10",
}


def opened(path):
    return Book(unpack(Path(path).read_bytes(), str(path)), str(path))


def book_of(formulas):
    workbook = workbook_with(DATA, NAMES)
    sheet = workbook["Plan"]
    sheet.add_table(Table(displayName="Mills", ref="A1:C5"))
    for column, text in enumerate(formulas, 10):
        cell = sheet.cell(3, column)
        cell.value = ArrayFormula(cell.coordinate, f"={text[1:-1]}") if text.startswith("{") else f"={text}"
    workbook.save("a.xlsx")
    return "a.xlsx"


def wanted(value):
    return Fraction(value) if isinstance(value, str) and value.replace("/", "").isdecimal() else value


def test_formulas_are_exact(write):
    formulas = FORMULAS | EXCEL_ONLY
    calculation = Calculation(Workbook(opened(book_of(formulas))))
    for column, (text, value) in enumerate(formulas.items(), 10):
        found = calculation.result(("Plan", 3, column))
        assert (found.code if isinstance(found, ExcelError) else found) == wanted(value), text
        assert isinstance(found, bool) == isinstance(value, bool), text


@needs_libreoffice
def test_libreoffice_gives_the_same_values(write):
    sheet = openpyxl.load_workbook(recalculated([book_of(FORMULAS)])[0], data_only=True)["Plan"]
    found = {text: sheet.cell(3, column).value for column, text in enumerate(FORMULAS, 10)}
    values = {text: wanted(value) for text, value in FORMULAS.items()}
    assert found == {text: float(value) if isinstance(value, Fraction) else value for text, value in values.items()}


def test_refresh_finds_what_depends_on_a_cell(write):
    formulas = ["=SUM(A:A)", "=B1/3", "=A2+1", "=first*2", "=SUMIF(C1:C2,1,A1)", "=BESSELJ(A1,0)", "=B6+1", "=1/(A1-4)"]
    cells = {"A1": [[4], [6]], "B1": [[text] for text in formulas], "C1": [[1], [1]], "Other!A1": '=Plan!B2&""=""'}
    workbook_with(cells, {"first": "Plan!$A$1"}).save("a.xlsx")
    rows = {1: 10, 2: Fraction(10, 3), 4: 8, 5: 10, 6: None, 7: None, 8: CellError("#DIV/0!")}
    assert refresh(opened("a.xlsx"), [("Plan", 1, 1)]) == {
        ("Other", 1, 1): False,
        **{("Plan", row, 2): value for row, value in rows.items()},
    }
    assert ("Plan", 5, 2) in refresh(opened("a.xlsx"), [("Plan", 2, 1)])


@pytest.mark.parametrize(
    "text", ["=A1+", "=SUM(A1", "=A1)", "=B1+A1", "=loop+A1", "=" + "(" * 3000 + "A1" + ")" * 3000], ids=range(6)
)
def test_refresh_leaves_a_broken_formula_unknown(write, text):
    workbook_with({"A1": 1, "B1": text}, {"loop": "loop+1"}).save("a.xlsx")
    assert refresh(opened("a.xlsx"), [("Plan", 1, 1)]) == {("Plan", 1, 2): None}


@pytest.mark.parametrize("criterion", [">1/15/2024", "2024-01-15", "<=15 Jan 2024", ">1,000", "<$5", ">8:30 am"])
def test_a_criterion_that_depends_on_the_country_is_not_guessed(write, criterion):
    formulas = [f'COUNTIF(tons,"{criterion}")', f'COUNTIF(A2:A5,"={criterion}")']
    calculation = Calculation(Workbook(opened(book_of(formulas))))
    with pytest.raises(UnknownError):
        calculation.result(("Plan", 3, 10))
    assert calculation.result(("Plan", 3, 11)) == 0


def test_a_subtotal_is_unknown_only_if_its_own_rows_are_hidden(write):
    workbook = workbook_with({"A1": [[1], [2], [4]], "B1": [["=SUBTOTAL(109,A1:A2)", "=SUBTOTAL(109,A2:A3)"]]})
    workbook["Plan"].row_dimensions[3].hidden = True
    workbook.save("a.xlsx")
    calculation = Calculation(Workbook(opened("a.xlsx")))
    assert calculation.result(("Plan", 1, 2)) == 3
    with pytest.raises(UnknownError):
        calculation.result(("Plan", 1, 3))


def test_an_order_of_texts_that_spreadsheets_differ_on_is_not_guessed(write):
    with pytest.raises(UnknownError, match="order of the texts"):
        Calculation(Workbook(opened(book_of(['"a-c"<"ab"'])))).result(("Plan", 3, 10))
