"""What the reports say is true, fits the screen, and can be followed."""

import random
import re
import shlex
from dataclasses import replace
from fractions import Fraction

import pytest

import netfix
from netfix.engines import fast_installed
from netfix.report.amounts import amount, compared
from netfix.report.names import further_place
from tests.conftest import ROOT, cli

WEIGHTED = """
nodes: {well: {supply_max: 100, penalty: 1}, town: {demand: 80}, farm: {demand: 60}}
arcs: [{from: well, to: town}, {from: well, to: farm, loss: 50%}]
"""
RECIPE = """Maximize
 9 petrol + 7 diesel - 3 crude
Subject To
 make_petrol: petrol - 0.4 crude = 0
 make_diesel: diesel - 0.5 crude = 0
 order: petrol >= 48
 tank: diesel <= 55
End
"""


def flat(report):
    """The words alone, without what stands at the right."""
    return " ".join(
        " ".join(
            re.sub(r"  +(\S+ x \S+ = \S+|\S+:\d+|line \d+|costs \S+)$", "", line) for line in report.splitlines()
        ).split()
    )


@pytest.mark.parametrize(
    ("value", "shown"),
    [
        (10**30 + 1, str(10**30 + 1)),
        (3 * 10**19, "3e19"),
        (-25 * 10**30, "-2.5e31"),
        (10**12, "1000000000000"),
        (Fraction(28, 3), "28/3"),
        (Fraction("2758.098"), "2758.098"),
        (Fraction(680, 11), "about 61.8182"),
        (Fraction(10**9, 7), "about 142857143"),
        (Fraction("0.0008412972"), "about 0.000841"),
        (Fraction("4e-17"), "4e-17"),
    ],
)
def test_long_numbers_are_shown_short(value, shown):
    assert amount(value) == shown


def test_two_sums_that_differ_never_look_alike():
    rng = random.Random(1)
    for _ in range(500):
        allows = Fraction(rng.randrange(1, 10**9), rng.randrange(1, 10**9))
        needs = allows + Fraction(rng.randrange(1, 99), 7 * 10 ** rng.randrange(18))
        high, low = (Fraction(text.removeprefix("about ")) for text in compared(needs, allows))
        assert high > low and abs(high - needs) <= needs / 100


def test_a_plan_is_told_by_what_needs_and_supplies():
    shown = flat(netfix.repair(ROOT / "samples/plan.yaml").report(show_all=True))
    assert (
        "customers need 440 from Feb to May, but plant and the opening stock of store can supply at most 430" in shown
    )


def test_weighted_amounts_say_where_they_are_counted(write):
    path = write("net.yaml", WEIGHTED)
    assert "counted at well, town (80) and farm (60 x 2) need 200, but well allows 100" in flat(
        netfix.repair(path).report()
    )
    shown = flat(netfix.check(path).report())
    assert "town (80 x 0.5) and farm (60) need 100, but well (100 x 0.5) allows 50, counted at farm" in shown


def test_where_amounts_are_counted_is_never_next_to_its_own_name(write):
    path = write("net.yaml", "periods: 2\n" + WEIGHTED.replace("farm", "farm needs water"))
    for result in (netfix.check(path), netfix.repair(ROOT / "samples/canals.yaml")):
        shown = flat(result.report())
        assert re.search(r", counted at (farm needs water in 1|that arc)", shown)
        assert not re.search(r"counted at (farm[^,]*|weir -> paddies), (it|town|farm|paddies)", shown)


def test_the_figures_at_the_right_add_up_when_bounds_stop(write):
    rng, stopped = random.Random(2), 0
    for _ in range(25):
        needs = [rng.randint(20, 60) for _ in range(4)]
        rows = [f"hub,t{at},{need},,{rng.randint(1, 9)},{need - rng.randint(5, 20)}," for at, need in enumerate(needs)]
        header = "from,to,lower,upper,lower_penalty,min_lower,upper_penalty"
        result = netfix.repair(write("a.csv", "\n".join([header, f"well,hub,,{sum(needs) - 40},,,20", *rows])))
        shown = result.report(width=200, show_all=True)
        assert sum(map(int, re.findall(r" = (-?\d+)$", shown, re.MULTILINE))) == result.penalty
        for name, end in re.findall(r"hub -> (\w+) stops at (\d+) \(min_lower\)", shown):
            assert any(change.edge == ("hub", name) and change.new == int(end) for change in result.changes)
            stopped += 1
    assert stopped > 25


@pytest.mark.parametrize("width", [40, 60, 80])
@pytest.mark.parametrize("objective", ["total", "minimax"])
def test_no_name_is_broken(write, width, objective):
    names = [f"Upper Lake {letter}.2003-03-31" for letter in "ABCDEF"]
    rows = "".join(f"{names[0]},{name},,{at}\n{name},sea,{10 * at},\n" for at, name in enumerate(names[1:], 1))
    shown = netfix.repair(write("a.csv", f"from,to,lower,upper\n{rows}"), objective=objective).report(width=width)
    shown = shown.partition("\nNote ")[0]
    assert shown.count("Upper") == len(re.findall(r"Upper Lake [A-F]\.2003-03-31", shown)) > 5
    assert max(map(len, shown.splitlines())) <= width


def test_a_price_that_is_offered_lowers_the_penalty(write):
    path = write("a.csv", "from,to,lower,upper,upper_penalty\na,b,,5,fixed\nb,c,9,,\n")
    shown = cli("solve", path).stdout
    assert "costs 4 " in shown
    assert "costs 2 " in cli("solve", path, *shlex.split(re.search("To unlock one: (.*)", shown)[1])).stdout


def test_a_workbook_says_what_was_read():
    assert re.search(r"^Read  \w+!A\d+:\w+ as ", netfix.check(ROOT / "samples/depots.xlsx").report(), re.MULTILINE)


@pytest.mark.parametrize("loss", ["", "10%"])
def test_a_lower_requirement_is_offered_and_works(write, loss):
    path = write("a.csv", f"from,to,upper,upper_penalty,loss\na,b,5,fixed,{loss}\nb,c,9,fixed,\n")
    run = ("solve", path, "--source", "a", "--sink", "c")
    options = [
        shlex.split(line) for line in cli(*run, "--require", "8").stdout.splitlines() if line.startswith("        --")
    ]
    assert options == [["--price", "a->b:upper=1"], ["--require", "4.5" if loss else "5"]]
    assert cli(*run, "--require", "8", *options[0]).exit_code == cli(*run, *options[1]).exit_code == 0


def test_a_family_of_constraints_is_folded(write):
    shops = range(1, 41)
    demands = "".join(f" c_l_demand(shop{at})_: x{at} >= {50 if at in (3, 9) else 1}\n" for at in shops)
    total = " + ".join(f"x{at}" for at in shops)
    result = netfix.repair(write("a.lp", f"Minimize\n x1\nSubject To\n{demands} mill: {total} <= 137\nEnd\n"))
    shown = flat(result.report())
    assert "demand(*) needs 138, but mill (line 44) allows 137" in shown
    assert "shop3 lower 50 shop9 lower 50 shop1, shop2, shop4 and 35 more lower 1 each, 38 in all" in shown
    assert 'aria-label="The network"' in result.to_html()


def test_a_model_with_a_recipe(write):
    path = write("a.lp", RECIPE)
    result = netfix.repair(path, min_cost=True)
    assert "order (line 6) needs 48, but tank allows 44 allows upper 55 x 0.8" in flat(result.report())
    assert "(proved greatest)" in result.report()
    assert re.findall(r'style="width:([\d.]+)%', result.to_html()) == ["100.00", "91.67", "8.33"]
    option = re.search("^ +(--price .*)", cli("solve", path, "--lock", "*").stdout, re.MULTILINE)[1]
    assert cli("solve", path, "--lock", "*", *shlex.split(option)).exit_code == 0


@pytest.mark.skipif(not fast_installed(), reason="needs the fast extra")
def test_whole_numbers_are_told_honestly(write):
    path = write("a.lp", "Minimize\n t\nSubject To\n order: 10 t >= 25\n hours: 4 t <= 11\nGeneral\n t\nEnd\n")
    for result in (netfix.check(path), netfix.repair(path)):
        assert "NOT PROVED" in result.report() and "NOT PROVED" in result.to_html()
        assert "(proved" not in result.report()


def test_a_gap_within_the_tolerance(write):
    path = write("a.csv", "from,to,lower,upper\na,b,0.30000000000000004,\nb,c,,0.3\n")
    assert "0.30000000000000004, but at most 0.3 " in flat(netfix.check(path).report())
    result = netfix.check(path, tolerance="0.001")
    assert result.report().startswith("a.csv: feasible to within 0.001\n")
    assert "Feasible to within 0.001" in result.to_html() and "Why" not in result.report() + result.to_html()


@pytest.mark.skipif(not fast_installed(), reason="needs the fast extra")
def test_what_forces_a_chosen_whole_value_is_named(write):
    text = "Minimize\n n\nSubject To\n order: x >= 70\n load: x - 20 n <= 0\nBounds\n n <= 3\nGeneral\n n\nEnd\n"
    result = netfix.repair(write("a.lp", text), lock=["order", "load"])
    assert "chosen whole" not in result.report() + result.to_html() and "the shortfall" not in result.report()
    assert "1 order (line 4) needs 70, but n allows 60 allows upper 3 x 20" in flat(result.report())
    assert "chosen whole" in result.report(show_all=True)


@pytest.mark.parametrize(("town", "option"), [("Ann's", '"Ann\'s=1"'), ("Ann's $5", None)])
def test_an_apostrophe_is_quoted_for_every_shell(write, town, option):
    path = write("a.yaml", f"nodes: {{well: {{supply: 1}}, {town}: {{demand: 2}}}}\narcs: [{{from: well, to: {town}}}]")
    offered = re.search("^ +--price (.*)", cli("solve", path).stdout, re.MULTILINE)[1]
    assert offered == (option or shlex.quote(f"{town}=1"))
    assert cli("solve", path, "--price", *shlex.split(offered)).exit_code == 0


def test_a_sheet_is_not_given_as_the_place_where_the_name_has_it():
    term = netfix.check(ROOT / "samples/solver.xlsx", solver=True).bottlenecks[0].bounds[0]
    typed = replace(term, cell=None, line=None)
    assert further_place(typed) == ""
    assert further_place(replace(typed, constraint="staff", label=None)) == "solver.xlsx:Plan"
