"""What solvers write or accept, though the formats' rules do not foresee it."""

import pytest

import netfix
from tests.conftest import cli
from tests.formats.models.test_reading import LP, MPS

GUROBI = "\\ LP format - for model browsing. Use MPS format to capture full model detail.\n"


@pytest.mark.parametrize("level", ["", " 1", " 2", " 3"])
def test_lazy_constraints_are_constraints(write, level):
    lp = LP.replace("Bounds", f"Lazy Constraints{level}\n most: x + y <= 1\nBounds")
    mps = MPS.replace("COLUMNS", f"LAZYCONS{level}\n L most\nCOLUMNS").replace(" y cost", " x most 1\n y cost")
    assert netfix.check(write("m.lp", GUROBI + lp)).shortfall == 4
    assert netfix.check(write("m.mps", mps)).shortfall == 3


def test_a_lazy_constraint_may_start_with_a_number(write):
    path = write("m.lp", "min\nst\n need: x >= 5\nLazy Constraints 2 x <= 4\nend")
    assert netfix.repair(path, lock="need").penalty == 6


@pytest.mark.parametrize(
    ("name", "text", "rest", "line"), [("m.mps", MPS, "IMPORTANCES\n x 1\n", 14), ("m.lp", LP, "\nBest known: 7\n", 10)]
)
def test_remarks_after_the_end_are_noted_and_kept(write, name, text, rest, line):
    result = netfix.repair(write(name, text + rest), strict=True)
    assert result.penalty == 2 and f"from line {line}, is not part of the model" in str(result.notes)
    result.save(f"out.{name}")
    with open(f"out.{name}") as stream:
        assert stream.read().endswith(rest)


@pytest.mark.parametrize("rest", [" LO BND x 1\n", "RANGES\n RNG need 2\n", "NAME again\nQMATRIX\n x x 2\nENDATA\n"])
def test_more_of_the_model_after_endata_is_a_doubt(write, rest):
    (doubt,) = netfix.load(write("m.mps", MPS + rest)).doubts
    assert "follows ENDATA" in doubt.message


@pytest.mark.parametrize(("name", "label"), [("cap", None), ("cap[a]", None), ("c_u_cap(a)_", "cap(a)#2")])
def test_constraints_that_share_a_name_are_told_apart(write, name, label):
    path = write("m.lp", text := f"{GUROBI}Minimize\nSubject To\n {name}: x >= 5\n {name}: x <= 4\nEnd\n")
    assert netfix.repair(path, lock=name).status == "unrepairable"
    assert netfix.repair(path, lock=f"{name}#2").changes[0].constraint == name
    result = netfix.repair(path, price={name: 5, f"{name}#2": 2})
    (change,) = result.changes
    assert (change.constraint, change.label, change.line, result.penalty) == (f"{name}#2", label, 5, 2)
    assert "share a name" in str(result.notes)
    result.save("out.lp")
    with open("out.lp") as stream:
        assert stream.read() == text.replace("<= 4", "<= 5")
    write("result.json", cli("solve", path, "--lock", f"{name}#2", "--json").stdout)
    assert cli("verify", path, "result.json").exit_code == 0


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("cost: x + y", "cost: x + 2 x"),
        ("need: x + y", "need: x + y - x"),
        (" y <= 2", " x <= 2"),
        ("End", "Generals\n x x\nEnd"),
    ],
)
def test_variables_that_gurobi_wrote_under_one_name_are_a_doubt(write, old, new):
    (doubt,) = netfix.load(write("m.lp", GUROBI + LP.replace(old, new))).doubts
    assert 'under one name, which were read as one: "x"' in doubt.message
    assert not netfix.load(write("m.lp", LP.replace(old, new))).doubts


COUNTS = {
    "m.lp": "min\n trucks\nst\n load: 10 trucks >= 30\nbounds\n trucks <= 1\ngeneral\n trucks\nend\n",
    "m.mps": "ROWS\n N cost\n G load\nCOLUMNS\n trucks load 10\nRHS\n RHS load 30\nBOUNDS\n UI BND trucks 1\nENDATA\n",
}


@pytest.mark.parametrize("name", COUNTS)
def test_a_count_of_at_most_one_is_a_binary_until_it_is_priced(write, name):
    path = write(name, COUNTS[name])
    for result in (netfix.check(path), netfix.repair(path), netfix.repair(path, lock="load")):
        assert "taken for a binary: trucks. If it is a count, use --price trucks=1." in str(result.notes)
    assert netfix.repair(path).penalty == 20
    result = netfix.repair(path, price={"trucks": 1})
    assert result.penalty == 2 and "binary" not in str(result.notes) and netfix.verify(path, result)
    result.save(f"out.{name}")
    assert netfix.check(f"out.{name}").status == "feasible"


def test_a_count_that_since_has_moved_is_not_called_a_binary(write):
    old = write("old.lp", COUNTS["m.lp"].replace("<= 1", "<= 4"))
    result = netfix.repair(write("m.lp", COUNTS["m.lp"]), since=old)
    assert result.penalty == 2 and "binary" not in str(result.notes)


def test_a_comment_prices_all_constraints_of_its_name(write):
    rows = "min\n x\nst\n need: x >= 9\n cap: x <= 20\n cap: x <= 4\nend\n"
    comments = "\\ netfix: constraint need lower_penalty=7\n\\ netfix: constraint cap upper_penalty=fixed\n"
    assert netfix.repair(write("m.lp", comments + rows)).penalty == 35
    assert netfix.repair(write("m.lp", comments + "\\ netfix: constraint cap#2 upper_penalty=2\n" + rows)).penalty == 10


def test_a_declared_binary_is_never_moved_and_an_innocent_count_is_not_named(write):
    declared = netfix.repair(write("m.lp", COUNTS["m.lp"].replace("general", "binary")), price={"trucks": 1})
    innocent = netfix.repair(write("m.lp", COUNTS["m.lp"].replace("10 trucks >= 30", "x <= -1")))
    assert declared.penalty == 20 and "taken for" not in str([declared.notes, innocent.notes])


@pytest.mark.parametrize(
    ("equality", "factor"),
    [(" total: x = 900000000000\n", 3), ("bounds\n x = 9\n", 3 * 10**11), ("bounds\n x = 9\n", 3)],
)
@pytest.mark.parametrize("out", ["out.lp", "out.mps"])
def test_a_changed_equality_gets_the_digits_that_a_check_needs(write, equality, factor, out):
    path = write("m.lp", f"min\nst\n unit: {factor} x = 1000000000000\n{equality}end\n")
    result = netfix.repair(path, lock="unit")
    result.save(out)
    assert netfix.check(out).status == "feasible" and netfix.verify(path, result)
