"""--tolerance, on plain networks, with losses and in models."""

import json
from fractions import Fraction

import pytest

import netfix
from tests.conftest import cli, needs_fast

NOISE = {
    "a.csv": "from,to,lower,upper,cost\nwell,pump,,0.1,5\nwell,pump,,0.2,1\npump,town,0.30000000000000004,,\n",
    "b.csv": "from,to,lower,upper,cost,loss\nwell,pump,,0.6,1,50%\npump,town,0.30000000000000004,,,\n",
    "c.lp": "Minimize\n cost: x + y\nSubject To\n own: x >= 0.30000000000000004\n have: x <= 0.3\n more: y >= 1\nEnd\n",
    "d.lp": "Minimize\n cost: y\nSubject To\n need: 2 x - y >= -0.39999999999999996\n have: x + 2 y <= 9\n"
    "Bounds\n x <= 0.3\n y >= 1\nEnd\n",
}
GAP = Fraction(4, 10**17)


@pytest.mark.parametrize(("name", "cost"), [("a.csv", 0.7), ("b.csv", 0.6), ("c.lp", 1.3), ("d.lp", 1)])
def test_a_small_shortfall_counts_as_feasible(write, name, cost):
    path = write(name, NOISE[name])
    assert netfix.check(path, tolerance=GAP / 2).status == "infeasible"
    for result in (netfix.check(path, tolerance=GAP), netfix.repair(path, tolerance=1e-9, min_cost=True)):
        assert (result.status, result.shortfall, result.bottlenecks, result.changes) == ("feasible", GAP, [], [])
        data = json.loads(result.to_json(), parse_float=str)
        assert Fraction(netfix.verify(path, data).tolerance) == result.tolerance
        assert netfix.verify(path, data | {"tolerance": 0}).failed
    assert result.cost == pytest.approx(cost)
    result.save(f"same{path.suffix}")
    assert path.with_stem("same").read_text() == NOISE[name]


def test_the_default_depends_on_the_input_and_a_tiny_gap_gets_a_note(write):
    network, model = (netfix.check(write(name, NOISE[name])) for name in ("a.csv", "c.lp"))
    assert (network.status, model.status) == ("infeasible", "feasible")
    (note,) = (note for note in network.notes if "rounding" in note)
    assert cli("check", "a.csv", "--tolerance", note.split("--tolerance ")[1].split()[0]).exit_code == 0
    assert not any("rounding" in note for note in netfix.check("a.csv", tolerance=0).notes)
    assert not any(
        "rounding" in note for note in netfix.check(write("b.csv", "from,to,lower,upper\na,b,9999,9998\n")).notes
    )


def test_the_verdict_and_verify_name_it(write):
    path = write("a.csv", NOISE["a.csv"])
    assert "feasible to within 0.001" in cli("check", path, "--tolerance", "1e-3").stdout
    assert (
        "0.001"
        in cli("verify", path, write("a.json", cli("solve", path, "--tolerance", "1e-3", "--json").stdout)).stdout
    )
    assert "--tolerance is" in cli("check", path, "--tolerance", "-1").stderr


def test_the_default_for_a_model_is_a_millionth(write):
    def status(gap):
        return netfix.check(write("a.lp", f"min\n cost: x\nst\n need: x >= {gap}\n have: x <= 0\nend\n")).status

    assert (status("0.000001"), status("0.0000010001")) == ("feasible", "infeasible")


ORDER = "min\n cost: x\nst\n order: x >= 50\n capacity: x <= 40\n"
MILL = "from,to,lower,upper,lower_penalty,upper_penalty,loss\nmine,mill,0,40,,,\nmill,shop,50,60,,,\n"
# Each has a real fault of 10, and a gap of 4e-17 between bounds that may not move.
RESIDUES = {
    "apart.lp": ORDER + " fix1: y >= 0.30000000000000004\n fix2: y <= 0.3\nend\n",
    "joined.lp": ORDER.replace("x >= 50", "x + 10 y >= 53") + " fix1: y = 0.29999999999999996\n fix2: y = 0.3\nend\n",
    "crossed.lp": ORDER + "bounds\n 0.30000000000000004 <= fix <= 0.3\nend\n",
    "whole.lp": ORDER + " fix1: 0.1 y = 0.30000000000000004\ngeneral\n y\nend\n",
    "apart.csv": MILL + "well,pump,0,0.3,,fixed,\npump,town,0.30000000000000004,1,fixed,,\n",
    "crossed.csv": MILL + "well,pump,0.30000000000000004,0.3,fixed,fixed,\n",
    "loss.csv": MILL + "well,pump,0,0.6,,fixed,50%\npump,town,0.30000000000000004,1,fixed,,\n",
}


@pytest.mark.parametrize("objective", ["total", "minimax", "fair"])
@pytest.mark.parametrize(
    "name", [pytest.param(name, marks=needs_fast) if "whole" in name else name for name in RESIDUES]
)
def test_a_gap_within_the_tolerance_does_not_block_a_repair(write, name, objective):
    path = write(name, RESIDUES[name])
    options = {"objective": objective, "lock": "fix*" if path.suffix == ".lp" else ()}
    result = netfix.repair(path, tolerance=1e-9, **options)
    assert result.penalty == pytest.approx(10, abs=1e-4) and "within the tolerance" in result.notes[-1]
    assert all(change.old >= 40 for change in result.changes)
    assert netfix.verify(path, json.loads(result.to_json(), parse_float=str))
    result.save(f"repaired{path.suffix}")
    assert netfix.check(f"repaired{path.suffix}", tolerance=1e-9).status == "feasible"
    if "whole" not in name:
        assert netfix.repair(path, tolerance=GAP / 2, **options).status == "unrepairable"


@needs_fast
def test_a_gap_within_the_tolerance_does_not_hide_what_fails_in_whole_numbers(write):
    text = "min\n cost: x\nst\n odd: 2 x = 7\n need: y >= 0.30000000000000004\n have: y <= 0.3\ngeneral\n x\nend\n"
    result = netfix.repair(write("a.lp", text), lock="*")
    assert result.status == "unrepairable" and result.bottlenecks[0].nodes == ["odd"]


@pytest.mark.parametrize("lock", ["fix*", ()])
def test_a_gap_within_the_tolerance_rules_out_no_suspect(write, lock):
    result = netfix.repair(write("a.lp", RESIDUES["apart.lp"]), lock=lock)
    assert {suspect.name for suspect in result.suspects} == {"order", "capacity"}
