"""A repaired or converted model is what was meant, for netfix and for HiGHS."""

import gzip
import random
import re
from fractions import Fraction
from math import inf

import pytest

import netfix
from netfix.engines import fast_installed
from netfix.formats.model_files import model_written_for
from netfix.formats.models.mps_syntax import is_fixed
from tests.conftest import cli
from tests.formats.models.random_models import random_file, read_by_highs, stated_by
from tests.formats.models.test_reading import FORMS, LP

FIXED = """NAME
ROWS
 N  cost
 G  need
 E  exact
COLUMNS
    x         need                1.   exact               1.
RHS
    RHS       need                5.   exact               2.
ENDATA
"""


def loosened(rng, model):
    """Some bounds, each moved outward."""
    bounds = {}
    for bound in range(2 * len(model.names)):
        old = (model.columns.upper if bound % 2 else model.columns.lower)[bound // 2]
        if abs(old) < inf and bound not in model.given and rng.random() < 0.5:
            new = old + Fraction(rng.randint(1, 99), rng.choice((1, 8))) * (1 if bound % 2 else -1)
            bounds |= dict.fromkeys((bound, bound ^ 1) if bound // 2 in model.equalities else (bound,), new)
    return bounds


def words(text):
    return set(re.sub(r"[-+]?[\d.]+([eE][-+]?\d+)?", " ", text).split())


@pytest.mark.parametrize("form", FORMS)
def test_a_patch_changes_only_numbers(write, form):
    for seed in range(120):
        name, text, _ = random_file(rng := random.Random(seed), form)
        model = netfix.load(write(name, text))
        bounds = loosened(rng, model)
        patched = model.document.patch(model, bounds).contents[0].decode()
        wanted = stated_by(model.edited(bounds))
        assert stated_by(netfix.load(write(name, patched))) == wanted
        assert not fast_installed() or read_by_highs(name) == wanted.in_floats(), patched
        assert words(text) <= words(patched) and ("\r" in text) == (patched.count("\r") == patched.count("\n"))
        assert form != "fixed" or is_fixed(patched)


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("path", ["out.lp", "out.mps"])
def test_a_converted_model_is_the_same(write, form, path):
    for seed in range(60):
        name, text, wanted = random_file(random.Random(seed), form)
        model = netfix.load(write(name, text))
        found = stated_by(netfix.load(write(path, model_written_for(model, {}, path, afresh=True).contents[0])))
        assert not fast_installed() or read_by_highs(path) == found.in_floats()
        for row, (low, high) in wanted.constraints.items():
            if row not in found.constraints:
                assert [found.constraints[f"{row}_{end}"] for end in ("lower", "upper")] == [(low, inf), (-inf, high)]
        assert (found[0], *found[3:]) == (wanted[0], *wanted[3:])
        assert len(found.constraints) > len(wanted.constraints) or found == wanted


def test_a_constant_among_the_terms_stays_there(write):
    model = netfix.load(write("m.lp", "min x\nst\n c: x + 3 >= +5 \\ was 4\nend"))
    assert model.document.patch(model, {2: 1}).contents == [b"min x\nst\n c: x + 3 >= +4 \\ was 4\nend"]


def test_a_long_number_is_rounded_outward_into_a_fixed_field(write):
    model = netfix.load(write("m.mps", FIXED))
    third = Fraction("0.33333333333333333")
    written = model.document.patch(model, {2: 2 * third, 4: third, 5: third})
    assert "    RHS       need      .66666666666   exact     .33333333333\n" in written.contents[0].decode()
    assert "2 changes had to be rounded" in written.warnings[0]


def test_an_equality_that_needs_its_digits_gets_them(write):
    model, value = netfix.load(write("m.mps", FIXED)), Fraction("33333333.333333333")
    written = model.document.patch(model, {4: value, 5: value})
    assert netfix.load(write("m.mps", written.contents[0])).columns.lower[2] == value
    assert "free MPS" in written.warnings[0]
    model = netfix.load(write("m.mps", FIXED.replace("exact", "ex ct")))
    with pytest.raises(netfix.InputError, match="more digits than fixed MPS has room for"):
        model.document.patch(model, {4: value, 5: value})


def test_the_name_says_whether_to_pack(write):
    model = netfix.load(write("m.lp.gz", gzip.compress(LP.encode())))
    wanted = LP.replace("y <= 2", "y <= 4").encode()
    assert gzip.decompress(model.document.patch(model, {3: 4}).contents[0]) == wanted
    for path, unpack in (("o.lp", bytes), ("-", bytes), ("o.lp.gz", gzip.decompress), ("o", gzip.decompress)):
        assert unpack(model_written_for(model, {3: 4}, path).contents[0]) == wanted


def test_a_model_is_not_written_as_a_network(write):
    done = cli("convert", write("m.lp", LP), "m.yaml")
    assert done.exit_code == 2 and "end the name in .lp or .mps" in done.stderr


@pytest.mark.parametrize("path", ["out.lp", "out.mps"])
def test_any_name_and_any_fraction_can_be_exported(write, path):
    arcs = "from,to,id,lower,upper\na b,a_b,,1/3,2/3\na_b,end,,,\na_b,end,,,\nend,Zürich: 1+1,x<y,1,\n"
    done = cli("convert", write("net.csv", arcs), path)
    assert "respelt" in done.stderr and "17 digits" in done.stderr
    found = stated_by(netfix.load(path))
    assert len(found.variables) == 6 and found.variables["flow(a_b,a_b)"][0] < Fraction(1, 3)
    assert not fast_installed() or read_by_highs(path) == found.in_floats()


def test_periods_that_a_table_would_sort_are_named(write):
    text = "periods: [3, 1, 2]\nnodes: {a: {supply: [1, 2, 3]}, b: {demand: 2}}\narcs: [{from: a, to: b}]\n"
    done = cli("convert", write("net.yaml", text), "out.csv")
    assert "a table sorts these periods, as 1, 2 and 3" in done.stderr
    assert cli("convert", "net.yaml", "out.json").exit_code == 0
