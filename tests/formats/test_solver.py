"""Solver models: what counts as a limit, how it is named and written back, and what is refused."""

import random
import re
import zipfile
from fractions import Fraction
from pathlib import Path

import openpyxl
import pytest

import netfix
from netfix.base import limits
from netfix.model.families import families_of
from netfix.model.patterns import ModelMatcher
from tests.conftest import ROOT, cli
from tests.formats.solver_books import add_solver, solver_book, workbook_with

# Two products need 30 and 40, and the mill can make 60.
PLAN = {
    "A1": [[None, "Chairs", "Desks", "Made", None, "Capacity"], ["Oakmill", None, None, "=SUM(B2:C2)", "<=", 60]],
    "A3": [["Demand", 30, 40]],
}
RULES = [("D2", "<=", "F2"), ("B2:C2", ">=", "B3:C3")]
DEMAND = {"lock": ["Demand"]}

pytestmark = pytest.mark.usefixtures("write")


def plan(cells=(), rules=RULES, **settings):
    return solver_book(PLAN | dict(cells), "B2:C2", rules, **settings)


def repair(path, **options):
    return netfix.repair(path, solver=True, **options)


def moves(result):
    return {change.cell or change.constraint: change.new for change in result.changes}


def saved(path, cell, **how):
    return openpyxl.load_workbook(path, **how)["Plan"][cell].value


def with_xml(path, replacements):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, data in parts.items():
            for pattern, new in replacements.items():
                data = re.sub(pattern, new, data)
            archive.writestr(name, data)
    return path


def with_saved_values(path, values):
    """The workbook with these saved values, by formula."""
    patterns = (f"(<f>{re.escape(text)}</f>)<v ?/?>(</v>)?".encode() for text in values)
    return with_xml(path, dict(zip(patterns, (rb"\1<v>%d</v>" % value for value in values.values()), strict=True)))


def test_a_limit_is_named_by_its_labels_and_its_cell():
    (change,) = repair(plan(), **DEMAND).changes
    assert (change.constraint, change.old, change.new) == ("Oakmill Capacity (Plan!F2)", 60, 70)
    assert (change.sheet, change.cell, change.line) == ("Plan", "F2", 2)
    assert "(Plan!F2) on D2" in repair(plan(), **DEMAND).to_json()


def test_a_route_is_named_by_both_ends_and_a_header_stays_with_its_own_table():
    cells = {"A1": [["From", "To", "Flow", "Most"], ["Oak", "Ayr", None, 5]], "C4": [["Least", 9]]}
    result = netfix.check(solver_book(cells, "C2", [("C2", "<=", "D2"), ("C2", ">=", "D4")]), solver=True)
    assert {term.constraint for term in result.bottlenecks[0].bounds} == {"Oak Ayr Most (Plan!D2)", "Least (Plan!D4)"}


@pytest.mark.parametrize("pattern", ["Capacity", "oakmill capacity", "Cap*", "F2", "Plan!$F$1:$F$9", "F:F", "most"])
def test_a_pattern_is_a_label_an_address_or_a_range(pattern):
    result = repair(plan(names={"most": "Plan!$F$2"}), price={pattern: "1/2"})
    assert (result.penalty, moves(result)) == (5, {"F2": 70})


def test_only_the_limit_changes_in_the_workbook():
    repair(plan({"H1": "=F2*2", "B2": 7}), **DEMAND).save("b.xlsx")
    assert [saved("b.xlsx", cell) for cell in ("F2", "B2", "C2", "D2", "H1")] == [70, 7, None, "=SUM(B2:C2)", "=F2*2"]
    assert saved("b.xlsx", "H1", data_only=True) == 140
    assert cli("check", "b.xlsx", "--solver", "--strict").exit_code == 0


def test_a_limit_is_followed_through_plain_references_and_may_stand_on_the_left():
    path = plan(
        {"F2": "=+Data!A1", "Data!A1": "=most", "Data!B5": 60},
        [("F2", ">=", "D2"), RULES[1]],
        names={"most": "Data!$B$5"},
    )
    (change,) = repair(path, **DEMAND).changes
    assert (change.sheet, change.cell, change.new) == ("Data", "B5", 70)


def test_a_shared_limit_moves_once_and_formulas_follow_it():
    path = plan({"F2": 25, "G2": "=2*F2+1"}, [("B2:C2", "<=", "F2"), ("D2", "<=", "G2"), RULES[1]])
    result = repair(path, **DEMAND)
    assert (result.penalty, moves(result)) == (15, {"F2": 40})
    result.save("b.xlsx")
    assert (saved("b.xlsx", "G2"), netfix.check("b.xlsx", solver=True).status) == ("=2*F2+1", "feasible")


def test_a_typed_number_is_changed_in_the_dialog():
    result = repair(plan(rules=[("B2:C2", "<=", 25), RULES[1]]), **DEMAND)
    assert moves(result) == {"the dialog's typed maximum for Oakmill (Plan!B2:C2)": 40}
    result.save(in_place=True)
    assert openpyxl.load_workbook("plan.xlsx")["Plan"].defined_names["solver_rhs1"].attr_text == "40"


def test_a_typed_zero_and_a_formula_move_only_when_priced():
    for cells, rule in (({"G2": "=D2-60"}, ("G2", "<=", 0)), ({"G2": "=6*10"}, ("D2", "<=", "G2"))):
        path = plan(cells, [rule, RULES[1]])
        assert repair(path, **DEMAND).status == "unrepairable"
        result = repair(path, price={"G2": 2}, **DEMAND)
        warnings = result.save("b.xlsx")
        assert (result.penalty, netfix.check("b.xlsx", solver=True).status) == (20, "feasible")
    assert 'replaces the formula "=6*10" with 70' in warnings[0]
    with pytest.raises(netfix.InputError, match="replaces the formula"):
        result.save(in_place=True)


def test_a_freed_formula_keeps_what_other_limits_add_to_it():
    path = plan({"F2": 35, "G2": "=F2+10"}, [("B2:C2", "<=", "F2"), ("D2", "<=", "G2"), RULES[1]])
    repair(path, price={"G2": "1/2"}, **DEMAND).save("b.xlsx")
    assert (saved("b.xlsx", "F2"), saved("b.xlsx", "G2")) == (40, 70)


def test_a_limit_that_multiplies_a_decision_is_fixed():
    result = repair(plan({"G2": "=F2*B2", "H2": 9999}, [*RULES, ("G2", "<=", "H2")]), price={"F2": "1/9"})
    assert result.penalty == 10
    assert "The limit Plan!F2 is fixed" in result.notes[0]


def test_a_limit_stops_at_zero():
    assert repair(plan({"G2": "=-B2-1"}, [("G2", ">=", "B3")])).status == "unrepairable"


def test_decisions_are_at_least_zero_unless_the_dialog_says_otherwise():
    rules = [("B2", "<=", -5)]
    assert netfix.check(plan(rules=rules), solver=True).shortfall == 5
    assert netfix.check(plan(rules=rules, neg=2), solver=True).status == "feasible"
    assert netfix.check(plan(rules=[*rules, ("B2", ">=", -9)]), solver=True).status == "feasible"


def test_deleted_constraints_do_not_count():
    assert netfix.check(plan(num=1), solver=True).status == "feasible"


def test_the_objective():
    cells = {"F2": 100, "G2": "=2*B2+3*C2+1"}
    assert repair(plan(cells, opt="G2"), min_cost=True).cost == 181
    assert repair(plan(cells, opt="G2", typ=1), min_cost=True).cost == 271
    assert list(moves(repair(plan(cells, opt="G2", typ=3, val=100), **DEMAND)).values()) == [181]


def test_whole_numbers_may_be_ignored():
    rules = [("B2", "bin", '"binary"'), ("B2", "=", 0.5)]
    assert netfix.load(plan(rules=rules), solver=True).whole == [0]
    assert netfix.check(plan(rules=rules, rlx=1), solver=True).status == "feasible"


def test_a_change_gets_no_more_digits_than_a_cell_holds():
    repair(plan({"D2": "=(B2+C2)/3", "F2": 1}, [("D2", "=", "F2"), ("B2:C2", "=", "B3:C3")]), **DEMAND).save("b.xlsx")
    assert abs(Fraction(saved("b.xlsx", "F2")) - Fraction(70, 3)) < 1e-7
    assert netfix.check("b.xlsx", solver=True).status == "feasible"


@pytest.mark.parametrize(("size", "is_warned"), [(10**3, False), (10**12, True)])
def test_an_equality_that_no_cell_can_hold_gets_the_tolerance_it_needs(size, is_warned):
    cells = {"B4": "=3*B2", "C4": "=11*C2", "B3": size, "C3": size}
    result = repair(plan(cells, [("D2", "=", "F2"), ("B4:C4", "=", "B3:C3")]), **DEMAND)
    result.save("out.xlsx")
    assert (netfix.check("out.xlsx", solver=True).status == "infeasible") == is_warned == bool(result.warnings)
    for tolerance in re.findall(r"--tolerance (\S+),", str(result.warnings)):
        assert netfix.check("out.xlsx", solver=True, tolerance=Fraction(tolerance)).status == "feasible"


def test_a_stale_saved_value_is_a_doubt_and_does_not_count():
    result = netfix.check(with_saved_values(plan({"F2": "=G2*2", "G2": 30}), {"G2*2": 100}), solver=True)
    assert result.shortfall == 10
    assert 'Plan!F2: the formula "=G2*2" gives 60, but its saved value is 100' in result.warnings[0]


def test_an_unknown_function_counts_by_its_saved_value_and_holds_what_feeds_it():
    path = with_saved_values(plan({"F2": "=GCD(B3,60)*2"}), {"GCD(B3,60)*2": 60})
    result = repair(path, price={"B3": "1/2"})
    assert moves(result) == {"C3": 30}
    assert "cannot work out GCD" in result.notes[0]


def test_a_saved_value_that_a_script_made_up_is_a_doubt():
    path = with_saved_values(plan({"F2": "=GCD(60,120)"}), {"GCD(60,120)": 0})
    assert "0 for every formula" in netfix.check(path, solver=True).warnings[0]


def test_a_search_for_text_passes_over_decisions_and_limits():
    path = plan({"G2": '=SUMIF(B:B,"Chairs",C:C)+INDEX(D:D,MATCH("Chairs",B:B,0)+1)'}, [("G2", "<=", "F2"), RULES[1]])
    assert repair(path, lock=["F2", "C3"]).changes[0].cell == "B3"


def test_a_formula_that_was_filled_along_a_row():
    path = plan({"B4": "=2*B2+$F2", "C4": "=FILLED"}, [("B4:C4", "<=", 130), RULES[1]])
    with_xml(
        path, {rb"<f>(2\*B2)": rb'<f t="shared" ref="B4:C4" si="0">\1', b"<f>FILLED</f>": b'<f t="shared" si="0"/>'}
    )
    assert moves(repair(path, lock=["B4:C4"])) == {"C3": 35}


def test_whole_columns_cost_only_their_cells(monkeypatch):
    monkeypatch.setattr(limits, "FORMULA_STEPS", 500)
    cells = {"A1": [["x", None, 1, 5], ["y", None, 2, 5]], "F1": '=SUMPRODUCT((A:A<>"z")*B:B*C:C)+SUMIF(A:A,"x",B:B)'}
    assert (
        netfix.check(solver_book(cells, "B1:B2", [("B:B", ">=", "D:D"), ("F1", "<=", 1)]), solver=True).shortfall == 9.5
    )


def test_a_long_chain_needs_no_stack():
    size = 5000
    cells = {"A1": [[None, "=A1"], *([None, f"=B{row}+A{row + 1}"] for row in range(1, size))]}
    path = solver_book(cells, f"A1:A{size}", [(f"B{size}", "<=", -3)])
    assert len(netfix.load(path, solver=True).terms.variables) == size


def test_too_many_terms_are_refused(monkeypatch):
    monkeypatch.setattr(limits, "SOLVER_TERMS", 1000)
    cells = {"A1": [[None, f"=SUM(A$1:A{row})"] for row in range(1, 60)]}
    with pytest.raises(netfix.InputError, match="limit of 1,000 terms"):
        netfix.load(solver_book(cells, "A1:A59", [("B1:B59", "<=", 1)]), solver=True)


@pytest.mark.parametrize(
    ("cells", "rule", "words"),
    [
        ({"G2": "=H2", "H2": "=B2+#REF!"}, None, 'Plan!H2: the formula "=B2+#REF!" gives #REF!'),
        ({"G2": "=B2+#REF!A1"}, None, "Plan!G2: the formula"),
        ({"G2": "=B2*Gone!A1"}, None, 'there is no sheet "Gone"'),
        ({"G2": "=B2+H2", "H2": "=G2"}, None, "circular reference, through Plan!G2"),
        ({"G2": "=B2*C2"}, None, 'Plan!G2: the formula "=B2*C2" is not linear'),
        ({"G2": "=1/D2"}, None, "not linear: it divides by a decision"),
        ({"G2": "=1+MAX(B2:C2)"}, None, "not linear: a decision goes into MAX"),
        ({"G2": "=IF(B2>0,5,0)"}, None, "goes into IF"),
        ({"G2": "=SUMSQ(B2:C2)"}, None, "goes into SUMSQ"),
        ({"G2": '=SUMIF(B2:C2,">0")'}, None, "goes into SUMIF"),
        ({"G2": "=SUMIF(B2:C2,1,B3:C3)"}, None, "write SUMPRODUCT("),
        ({"G2": "=FV(0.1,5,-B2)"}, None, "cannot be worked out: a decision goes into FV, a function that netfix lacks"),
        ({"G2": "=2*_xlfn.SWITCH(B3,30,B2,C2)"}, None, "SWITCH, a function that netfix lacks"),
        ({}, ("D2", "<=", "=B2*C2"), 'the right side "B2*C2" that Solver has for this cell is not linear'),
        ({}, ("B2:C2", "<=", "={1,2,3}"), "does not give one value for each cell"),
        ({"G2": "=IFERROR(B2/C2,0)"}, None, "not linear"),
        ({"G2": "=B2*GCD(4,6)"}, None, "a cell of its own"),
        ({"G2": "=GCD(4,6)"}, None, "no saved value"),
        ({"G2": "=[1]Other!A1"}, None, "another workbook"),
        ({}, ("B2:C2", "dif", '"AllDifferent"'), 'Plan!B2: the constraint that B2:C2 be "all different"'),
        ({}, ("D2", "<=", "Plan!#REF!"), "Plan!D2: Solver has"),
        ({}, ("B2:C2", "<=", "A3:C3"), "2 cells on its left and 3 on its right"),
        ({}, ("D2", "int", '"integer"'), "not among the variable cells"),
    ],
)
def test_bad_input_gets_its_cell_and_a_remedy(cells, rule, words):
    done = cli("check", plan(cells, [rule or ("G2", "<=", 5)]), "--solver")
    assert done.exit_code == 2
    assert words in " ".join(done.stderr.split())
    assert "hint:" in done.stderr


def test_sheet_chooses_among_models():
    workbook = workbook_with(PLAN | {"Other!A1": 0})
    add_solver(workbook["Plan"], "B2:C2", RULES)
    add_solver(workbook["Other"], "A1", [("A1", "<=", 1)])
    workbook.save("a.xlsx")
    with pytest.raises(netfix.InputError, match='--sheet "Plan" or --sheet "Other"'):
        netfix.check("a.xlsx", solver=True)
    assert [netfix.check("a.xlsx", sheet=title).status for title in ("plan", "Other")] == ["infeasible", "feasible"]


def test_the_model_is_taken_where_there_are_no_tables():
    assert "Solver model was read" in netfix.check(plan()).notes[0]


def test_tables_come_first_and_another_verdict_is_a_doubt():
    tables = {"Arcs!A1": [["from", "to", "lower", "upper"], ["a", "b", 1, 2], ["b", "a", 0, 2]]}
    # Under the header "Capacity" the plan itself would pass for a table of nodes.
    tables["F1"] = "Hours"
    agreeing, differing = netfix.check(plan(tables | {"F2": 70})), netfix.check(plan(tables))
    assert (agreeing.status, differing.status, agreeing.warnings) == ("feasible", "feasible", [])
    assert "--solver" in agreeing.notes[-1]
    assert "--solver" in differing.warnings[0]


@pytest.mark.parametrize(("name", "words"), [("gas.yaml", "for Excel workbooks"), ("depots.xlsx", "no Solver model")])
def test_solver_needs_a_model(name, words):
    with pytest.raises(netfix.InputError, match=words):
        netfix.load(ROOT / "samples" / name, solver=True)


def test_a_saved_result_verifies():
    Path("result.json").write_text(cli("solve", plan(), "--solver", "--lock", "Demand", "--json").stdout)
    assert cli("verify", "plan.xlsx", "result.json").exit_code == 0


def stock_plan(cells=(), rules=(), path="plan.xlsx"):
    """Two months, with 30 to make in each, and a stock that may not go below 0."""
    rows = [[None, "May", "June"], ["Make"], ["Demand", 20, 70], ["Stock", "=B6+B2-B3", "=SUM(B4,C2)-C3"]]
    stated = {"A1": rows, "A6": [["Opening", 5]], "A8": [["Most", 30]]} | dict(cells)
    return solver_book(stated, "B2:C2", [("B2:C2", "<=", "B8"), ("B4:C4", ">=", 0), *rules], path=path)


def test_a_reason_names_the_numbers_that_a_formula_adds():
    result = netfix.check(stock_plan(), solver=True)
    named = {term.constraint: term.value for term in result.bottlenecks[0].bounds}
    assert named.items() >= {"Demand June (Plan!C3)": 70, "Demand May (Plan!B3)": 20, "Opening (Plan!B6)": 5}.items()


@pytest.mark.parametrize("opening", [5, "=10/2"])
def test_an_added_number_moves_only_when_priced(opening):
    path = stock_plan({"B6": opening})
    assert repair(path, lock="Most").status == "unrepairable"
    result = repair(path, lock="Most", price={"Opening": 2})
    result.save("b.xlsx")
    assert (result.penalty, saved("b.xlsx", "B6"), netfix.check("b.xlsx", solver=True).status) == (50, 30, "feasible")


def test_an_edit_to_an_added_number_can_be_taken_back():
    assert moves(repair(stock_plan(), since=stock_plan({"C3": 40}, path="old.xlsx"))) == {"C3": 45}


@pytest.mark.parametrize("formula", ["=B6*B8", "=B8*B6", "=B6*B2", "=B6*9"])
def test_an_added_number_that_is_also_a_factor_holds_no_limit(formula):
    assert moves(repair(stock_plan({"E1": formula}, [("C2", "<=", "E1")]))) == {"B8": 42.5}


def test_a_large_model_has_the_same_repair_without_naming_added_numbers(monkeypatch):
    monkeypatch.setattr(limits, "SOLVER_ADDED_CELLS", 2)
    result = repair(stock_plan())
    assert (moves(result), "Demand" in result.report()) == ({"B8": 42.5}, False)


@pytest.mark.parametrize("empty", [None, '=""'])
def test_an_empty_limit_gets_a_note(empty):
    assert "Plan!F2 is empty, and counts as 0" in repair(plan({"F2": empty})).notes[0]


def test_text_in_place_of_a_limit_is_no_label():
    path = plan({"F2": "n/a", "F3": 5}, [("B2", "<=", "F2"), ("C2", "<=", "F3"), RULES[1]])
    assert moves(repair(path, price={"Capacity": "1/2"}))["F3"] == saved(path, "C3")


def test_a_faulty_cell_is_reported_once():
    with pytest.raises(netfix.InputError) as caught:
        repair(plan({"B3": "=H1", "C3": "=H1", "H1": "=1/0"}))
    assert len(caught.value.faults) == 1


def test_a_faulty_objective_may_be_left_out():
    with pytest.raises(netfix.InputError) as caught:
        repair(plan({"H1": "=B2*C2"}, opt="H1"))
    assert "empty Set Objective" in caught.value.faults[0].hint


@pytest.mark.parametrize("seed", range(15))
def test_naming_added_numbers_never_changes_the_penalty(monkeypatch, seed):
    rng = random.Random(seed)
    pick, numbers = rng.choice, ["B1", "B2", "B3", "C1", "C2", "C3"]
    cells = {cell: rng.randint(1, 20) for cell in numbers}
    for row in (1, 2, 3):
        cells[f"D{row}"] = pick(["={}+{}", "={}*{}", "=MAX({},{})", "=SUM(B1:B3)-{}"]).format(*rng.sample(numbers, 2))
        cells[f"E{row}"] = f"=A{row}+{pick(numbers)}*A{pick('123')}{pick('+-')}D{row}+{pick(numbers)}"
    rules = [("E1:E3", "<=", 5), ("A1:A3", ">=", "C1:C3"), ("A1", ">=", pick(["D1", "D2", 9]))]
    path = solver_book(cells, "A1:A3", rules)
    named = repair(path)
    monkeypatch.setattr(limits, "SOLVER_ADDED_CELLS", 0)
    plain = repair(path)
    assert (named.status, named.penalty) == ("repaired", pytest.approx(plain.penalty, rel=1e-4))


@pytest.mark.parametrize("escape", ["_x0009_", "_x000D_", "_x000A_", "_x005F_x0009_"])
def test_escaped_characters_in_a_sheet_name_and_in_a_text(escape):
    cells = {"D2": f'=SUM(B2:C2)*(H1="a{escape}b")', "H1": f"a{escape}b"}
    path = with_xml(plan(cells, [("D2", "<=", 60), RULES[1]]), {b"Plan": f"{escape}Plan".encode()})
    result = repair(path, **DEMAND)
    result.save("b.xlsx")
    assert result.penalty == 10 and netfix.check("b.xlsx", solver=True).status == "feasible"


def test_further_blocks_of_decisions():
    path = solver_book(PLAN | {"F2": 70}, "B2", RULES, adj1="C2", adj2="H1:H2")
    assert netfix.load(path, solver=True).decisions == 4
    assert netfix.check(path, solver=True, strict=True).status == "feasible"


def test_a_stored_number_tips_a_comparison_as_in_the_spreadsheet_and_the_model_gets_its_15_digits():
    path = plan({"H1": 1 / 3, "D2": "=H1*SUM(B2:C2)", "F2": "=IF(H1*3>=1,20,0)*(H1=1/3)"})
    assert netfix.check(path, solver=True).shortfall == 70 * Fraction("0.333333333333333") - 20
    assert {type(term) for term in netfix.load(path, solver=True).terms.coefficients.values} == {int, Fraction}


@pytest.mark.parametrize(
    ("rule", "shortfall"),
    [(("D2", "<=", "=2*Plan!$B$3"), 10), (("D2", "<=", "=Plan!$B$2+35"), 5), (("B2:C2", "<=", "=Plan!$B$3:$C$3-1"), 2)],
)
def test_a_formula_typed_into_the_dialog(rule, shortfall):
    assert netfix.check(plan(rules=[rule, RULES[1]]), solver=True).shortfall == shortfall


def test_a_freed_formula_in_the_dialog_gives_way_to_a_number():
    result = repair(plan({"H1": 30}, [("D2", "<=", "=2*Plan!$H$1"), RULES[1]]), price={"D2": 1}, **DEMAND)
    assert any("replaces the formula" in warning for warning in result.save("b.xlsx"))
    assert openpyxl.load_workbook("b.xlsx")["Plan"].defined_names["solver_rhs1"].attr_text == "70"


@pytest.mark.parametrize("used", [70, "=B3+C3", None])
def test_a_constraint_that_no_decision_reaches_is_a_doubt(used):
    with pytest.raises(netfix.InputError, match=r"Plan!D2: .* no variable cell feeds"):
        netfix.check(plan({"D2": used}), solver=True, strict=True)


@pytest.mark.parametrize(
    ("objective", "hidden", "words"),
    [("H9", b"nothing", "is empty"), ("B3", b"nothing", "depends on no variable"), ("D2", b"solver_typ", "takes Max")],
)
def test_an_objective_that_says_too_little_is_a_doubt_under_min_cost(objective, hidden, words):
    path = with_xml(plan(opt=objective), {hidden: b"other"})
    assert not repair(path).warnings
    with pytest.raises(netfix.InputError, match=words):
        repair(path, min_cost=True, strict=True)


def test_each_line_of_the_dialog_is_a_family_whose_pattern_matches_just_its_limits():
    cells = {"A5": [["Most", 50], [], ["Either", 90]], "My data!A1": [["Least", 1, 2]]}
    rules = [*RULES, ("B2:C2", "<=", "B5"), ("B2:C2", ">=", "='My data'!$B$1:$C$1"), ("D2", ">=", 5)]
    model = netfix.load(plan(cells, [*rules, ("B2", "<=", "B7"), ("D2", "<=", "B7")]), solver=True)
    movable = [at for at in range(len(model.names)) if 2 * at not in model.given]
    found = {}
    for at in movable:
        family = families_of(model).series(at).family
        named = ModelMatcher(model).named(model.keyed(at).pattern).tolist()
        assert [each for each in movable if named[each]] == [each for each in family.members if each in movable]
        found[family.name] = found.get(family.name, 0) + 1
    assert found == {
        "Oakmill Capacity (D2 <= F2)": 1,
        "Demand (B2:C2 >= B3:C3)": 2,
        "Most (B2:C2 <= B5)": 1,
        "Least (B2:C2 >= 'My data'!B1:C1)": 2,
        "Oakmill Made (D2 >= 5)": 1,
        "Either (Plan!B7)": 1,
    }


def test_a_line_of_the_dialog_is_a_pattern():
    assert "repair costs 30 " in cli("solve", plan(), "--solver", "--lock", "*", "--price", "$d$2<=$f$2=3").stdout
