"""LP and MPS files are read as they were meant, and as HiGHS reads them, or else refused with their line."""

import bz2
import gzip
import random
from fractions import Fraction
from math import inf

import pytest

import netfix
from netfix.base import limits, tuning
from tests.conftest import cli, needs_fast
from tests.formats.models.random_models import damaged, random_file, read_by_highs, stated_by

FORMS = ("lp", "free", "fixed")
LP = "Minimize\n cost: x + y\nSubject To\n need: x + y >= 5\nBounds\n x <= 1\n y <= 2\nEnd\n"
MPS = """NAME
ROWS
 N cost
 G need
COLUMNS
 x cost 1 need 1
 y cost 1 need 1
RHS
 RHS need 5
BOUNDS
 UP BND x 1
 UP BND y 2
ENDATA
"""


@pytest.mark.parametrize("form", FORMS)
def test_random_files_are_read_exactly(write, form):
    for seed in range(150):
        name, text, model = random_file(random.Random(seed), form)
        assert stated_by(netfix.load(write(name, text))) == model, text


@needs_fast
@pytest.mark.parametrize("form", FORMS)
def test_random_files_are_read_as_highs_reads_them(write, monkeypatch, form):
    monkeypatch.setattr(tuning, "QUICK_READ_CHARACTERS", 0)
    for seed in range(150, 250):
        name, text, _ = random_file(random.Random(seed), form)
        assert stated_by(netfix.load(write(name, text))).in_floats() == read_by_highs(name), text


@pytest.mark.parametrize("form", FORMS)
def test_a_damaged_file_is_read_or_refused_and_a_cut_one_is_never_read(write, form):
    refused = 0
    for seed in range(400):
        name, text, _ = random_file(rng := random.Random(seed), form)
        slipped = damaged(rng, text)
        try:
            netfix.load(write(name, slipped))
            assert not text.rstrip()[:-1].startswith(slipped)
        except netfix.InputError as error:
            refused += 1
            assert error.faults[0].line or not slipped.strip() or "no variables" in str(error), slipped
    assert 100 < refused < 400


@pytest.mark.parametrize(
    ("constraints", "limits", "terms"),
    [
        ("c: 2 <= x + y <= 5", (2, 5), [1, 1]),
        ("c: 5 >= x -\n y\n + z \\ note\nbounds\n x <= 1", (-inf, 5), [1, -1, 1]),
        ("c: 2 <= x\n + y\n <= 5", (2, 5), [1, 1]),
        ("c: 5 >= x - y", (-inf, 5), [1, -1]),
        ("c: x + 3 + y + x => 5", (2, inf), [2, 1]),
        ("c: 3x-2e-1y=<-1.5", (-inf, Fraction("-1.5")), [3, Fraction("-0.2")]),
        ("c: x - x - - y < 1e30", (-inf, inf), [1]),
        ("c: 0 >= 4", (4, inf), []),
        ("c: x + gen\n + end\n > 0.30000000000000004", (Fraction("0.30000000000000004"), inf), [1, 1, 1]),
        ("c: f[a-b,->] + f[-1] = 0", (0, 0), [1, 1]),
    ],
)
def test_the_forms_of_a_constraint(write, constraints, limits, terms):
    found = stated_by(netfix.load(write("m.lp", f"min\n x\nst\n {constraints}\nend")))
    assert (found.constraints, list(found.terms.values())) == ({"c": limits}, terms)


@pytest.mark.parametrize("header", ["\\* plan *\\", "\\ LP format - for model browsing."])
def test_libraries_that_space_their_words_may_use_any_name(write, header):
    text = f"{header}\nMinimize\nSubject To\n 3rd-shift: 2nd + 2 a-b >= 1\nBounds\n -inf <= 2nd <= 4\nEnd"
    assert stated_by(netfix.load(write("m.lp", text))).terms == {("3rd-shift", "2nd"): 1, ("3rd-shift", "a-b"): 2}
    assert netfix.load(write("m.lp", f"{header}\n{LP}".replace("x + y >= 5", "x+y>=5"))).names == ["x", "y", "need"]


def test_unnamed_constraints_are_numbered_apart_from_the_named(write):
    model = netfix.load(write("m.lp", "min x\nst\n x >= 1\n R1: x <= 2\n x <= 3\nend"))
    assert model.names == ["x", "R1_", "R1", "R3"]


def test_fixed_mps_may_have_spaces_in_names_and_no_names_for_its_sets(write):
    text = (
        "NAME\nROWS\n N  cost\n G  need 1\nCOLUMNS\n    lane a    need 1             2.5\n"
        "RHS\n              need 1           1.0D1\nBOUNDS\n UP           lane a              3.\nENDATA\n"
    )
    found = stated_by(netfix.load(write("m.mps", text)))
    assert found[:3] == ({"lane a": (0, 3)}, {"need 1": (10, inf)}, {("need 1", "lane a"): 2.5})


@pytest.mark.parametrize(
    ("name", "old", "new", "line", "words"),
    [
        ("m.lp", "End\n", "", 7, "cut off"),
        ("m.lp", " y <= 2\nEnd\n", " y <", 7, "cut off"),
        ("m.lp", "Bounds", "Limits", 5, '"Limits" is not a section'),
        ("m.lp", "End", "Wholes\n x\nEnd", 8, "neither a bound nor a section"),
        ("m.lp", "Subject To", "Constraints", 3, "Subject To"),
        ("m.lp", "x + y >= 5", "x + y", 4, "has no limit"),
        ("m.lp", "x + y >= 5", "x >= y", 4, "move every variable to the left"),
        ("m.lp", "x + y >= 5", "x >= 2 y", 4, "move every variable to the left"),
        ("m.lp", ">= 5", ">= 5,5", 4, "decimal point"),
        ("m.lp", ">= 5", ">= 1e999", 4, "exponent"),
        ("m.lp", "need:", "my need:", 4, '"my need" has a space'),
        ("m.lp", ">= 5", "≥ 5", 4, "type the signs as"),
        ("m.lp", ">= 5", ">= 5;", 4, "leave out the ;"),
        ("m.lp", ">= 5", ">= 5 # at least", 4, "start a comment with"),
        ("m.lp", "x <= 1", "x <= 1 // at most", 6, "start a comment with"),
        ("m.lp", "y\nSubject To", "y Subject To", 2, "each section on a new line"),
        ("m.lp", ">= 5", ">= inf", 4, "no value can meet"),
        ("m.lp", "x + y >=", "2 * x >=", 4, "without * or /"),
        ("m.lp", "x + y >=", "[ x * y ] >=", 4, 'quadratic terms are not supported: constraint "need"'),
        ("m.lp", "cost: x", "cost: [ x ^ 2 ] / 2", 2, "quadratic terms are not supported: the objective"),
        ("m.lp", "x + y >=", "x = 1 -> y >=", 4, "indicator constraints"),
        ("m.lp", "End", "SOS\n s1: S1:: x:1 y:2\nEnd", 9, "SOS constraints"),
        ("m.lp", "End", "Semi-continuous\n x\nEnd", 9, "semi-continuous"),
        ("m.lp", "End\n", "End\n more: x <= 0\n", 9, "follows End"),
        ("m.lp", " x <= 1", " 0 <= x >= 1", 6, "do not make a range"),
        ("m.mps", "ENDATA\n", "", 12, "cut off"),
        ("m.mps", " y 2\nENDATA\n", "", 12, "cut off"),
        ("m.mps", " G need", " G need\n L need", 5, 'already a row named "need", on line 4'),
        ("m.mps", "RHS\n", " x cost 2\nRHS\n", 8, 'already a column named "x", on line 6'),
        ("m.mps", "y cost 1 need", "y need 1 need", 7, "second entry"),
        ("m.mps", "BOUNDS", "LIMITS", 10, '"LIMITS" is not a section'),
        ("m.mps", "RHS need", "RHS nede", 9, 'no row "nede"'),
        ("m.mps", "need 5", "need 5,5", 9, "where a number must"),
        ("m.mps", "UP BND x", "SC BND x", 11, "semi-continuous"),
        ("m.mps", "ENDATA", "QUADOBJ\n x x 2\nENDATA", 14, "quadratic terms"),
        ("m.mps", "ENDATA", "INDICATORS\n IF need x 1\nENDATA", 14, "indicator"),
    ],
)
def test_a_fault_gets_its_line(write, name, old, new, line, words):
    with pytest.raises(netfix.InputError) as caught:
        netfix.load(write(name, (LP if name == "m.lp" else MPS).replace(old, new)))
    assert str(caught.value).startswith(f"{name}:{line}: ") and words in str(caught.value)


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("m.lp", LP.replace("x + y >=", "x/2 + y >="), "read as the name of a variable"),
        ("m.lp", LP.replace("x + y >=", "2 (x + y) >="), "read as the name of a variable"),
        ("m.lp", LP.replace("x + y >=", "x + y + 1 >="), "HiGHS would leave it out"),
        ("m.lp", "\\* by PuLP *\\\n" + LP.replace("x + y >=", "3x + y >="), "read as the name of a variable"),
        ("m.lp", LP.replace(" y <= 2", " yy <= 2"), "in no constraint"),
        ("m.lp", LP.replace("x + y >=", "x(a-b) + y >="), "read as the name of a variable"),
        ("m.lp", LP.replace(" y <= 2", " Y <= 2"), "as another variable than"),
        ("m.lp", LP.replace("End", "Binary\n x, y\nEnd"), "as another variable than"),
        ("m.lp", LP.replace("End", "Binary\n x,y\nEnd"), "as another variable than"),
        ("m.lp", LP.replace("End", "Binary\n x yy\nEnd"), "in no constraint"),
        ("m.mps", MPS.replace("BND x 1", "BND x -1"), "negative upper bound"),
        ("m.mps", MPS.replace("BND y 2", "BND x 2"), "already has this bound"),
        ("m.mps", MPS.replace("BND y", "OTHER y"), "another set"),
    ],
)
def test_what_solvers_or_people_would_read_otherwise_is_pointed_out(write, name, text, words):
    model = netfix.load(write(name, text))
    assert words in str([model.doubts, model.notes])


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("m.lp", "/* plan */\nmax: 2x + 3y;\nx + y <= 5;\n", "lp_solve"),
        ("m.txt", "min: 2x;\nc1: x >= 5;\n", "lp_solve"),
        ("m.dat", "data;\nset CITIES := Ayr Bath;\nparam supply := Ayr 3 Bath 4;\n", "AMPL"),
        ("m.mod", "set P;\nvar x {P} >= 0;\nminimize cost: sum {p in P} x[p];\n", "AMPL"),
        ("m.json", '{"metadata": {}, "timestepper": {}, "nodes": [{"name": "a"}], "edges": [["a", "b"]]}', "pywr"),
    ],
)
def test_other_tools_files_are_named(write, name, text, words):
    with pytest.raises(netfix.InputError, match=rf"(?s){words}.*export.* LP "):
        netfix.load(write(name, text))


@pytest.mark.parametrize(("extension", "text"), [(".lp", LP), (".mps", MPS)])
def test_the_format_shows_in_the_name_or_the_content_packed_or_not(write, extension, text):
    plain = stated_by(netfix.load(write(f"m{extension}", text)))
    for packing, pack in (("", bytes), (".gz", gzip.compress), (".bz2", bz2.compress)):
        for name in (f"m{extension}{packing}", "model", "model.txt" if not packing else "model.gz"):
            assert stated_by(netfix.load(write(name, pack(text.encode())))) == plain
    assert "need: x + y >= 5" in cli("convert", "-", "-", "--to", "lp", stdin=text).stdout


def test_a_packed_file_may_be_cut_off_or_too_large(write, monkeypatch):
    with pytest.raises(netfix.InputError, match="packed file is cut off"):
        netfix.load(write("m.lp.gz", gzip.compress(LP.encode())[:-12]))
    monkeypatch.setattr(limits, "FILE_BYTES", 2**21)
    with pytest.raises(netfix.InputError, match="larger than the limit of 2 MiB"):
        netfix.load(write("m.lp.gz", gzip.compress(LP.encode() + b" " * 2**22)))


def test_options_for_networks_are_refused(write):
    with pytest.raises(netfix.InputError, match="--closed is for networks"):
        netfix.load(write("m.lp", LP), closed=True)


def test_default_prices_stops_and_lines(write):
    text = """min
 x
st
 limit: x + y <= 4
 exact: x + y = 3
 rule: x - y = 0
 empty: x + y <= 0
bounds
 -2 <= x <= 5
 z = 2
 ONE_VAR_CONSTANT = 1
bin
 b
end"""
    model = netfix.load(write("m.lp", text), lower_penalty=2, upper_penalty=3, balance_penalty=4)
    columns, at = model.columns, model.names.index

    def of(name):
        return columns.lower_penalty[at(name)], columns.upper_penalty[at(name)], columns.min_lower[at(name)]

    assert [of(name) for name in ("x", "y", "z", "exact")] == [(2, 3, None), (2, 3, 0), (4, 4, 0), (4, 4, None)]
    assert [of(name)[1] for name in ("limit", "empty", "rule", "b")] == [3, 3, "fixed", "fixed"]
    assert {model.names[bound // 2] for bound in model.given} == {"b", "ONE_VAR_CONSTANT"}
    assert {model.names[each] for each in model.equalities} == {"z", "ONE_VAR_CONSTANT", "exact", "rule"}
    assert [model.place(2 * at(name) + 1).line for name in ("x", "y", "rule")] == [9, 4, 6]


@pytest.mark.parametrize(
    ("name", "label"),
    [
        ("ship_('North_Mill',_'Ayr')", "ship(North_Mill,Ayr)"),
        ("stock_(3,_12)", "stock(3,12)"),
        ("c_e_demand(Ayr)_", "demand(Ayr)"),
        ("r_l_shift_", "shift"),
        ("ship(a,b)#12", "ship(a,b)"),
        ("demand_Ayr", None),
    ],
)
def test_labels_undo_what_libraries_add(write, name, label):
    assert netfix.load(write("m.lp", f"min\nst\n c: {name} >= 1\nend")).label(0) == label


def test_numbered_names_get_advice(write):
    text = "\\* Source Pyomo model name=unknown *\\\nmin\nx1:\n+1 x2\ns.t.\nc_l_x3_:\n+1 x2\n>= 1\nend"
    assert "symbolic_solver_labels" in netfix.load(write("m.lp", text)).notes[0]
    assert netfix.load(write("m.lp", LP)).notes == []
