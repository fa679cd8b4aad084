"""--tolerance, on plain networks, with losses and in models."""

import json
from fractions import Fraction

import pytest

import netfix
from tests.conftest import cli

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
