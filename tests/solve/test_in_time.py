"""What a run gives when its time is up, and what it tells on the way."""

import io
import json
import sys

import pytest

import netfix
from netfix.api import answer
from netfix.base.errors import TimeLimitError
from netfix.base.watch import Watch
from netfix.cli.progress import ProgressLine
from netfix.model.results import Goal
from tests import generate
from tests.conftest import cli

OVEN = "max\n sales: y\nst\n order: x >= 50\n oven: 2 x + z <= 80\n other: y >= 1\nend\n"
TOWN = "from,to,lower,upper,cost\nwell,pump,0,4,\npump,town,7,9,\n"


def too_late(*_):
    raise TimeLimitError("too late")


@pytest.mark.parametrize("objective", ["total", "minimax", "fair"])
def test_a_network_gets_a_repair_that_works(tmp_path, monkeypatch, objective):
    statuses = set()
    for seed in range(15):
        network = netfix.load(generate.save(generate.network(seed), tmp_path))
        best = netfix.repair(network, objective=objective)
        with monkeypatch.context() as patch:
            patch.setattr("netfix.solve.flows.steps.find_repair", too_late)
            result = netfix.repair(network, objective=objective)
        statuses.add(result.status)
        assert result.status == best.status and netfix.verify(network, json.loads(result.to_json(), parse_float=str))
        if result.status == "repaired":
            assert result.penalty_at_least <= min(best.penalty, result.penalty) and "NOT PROVED" in result.report()
            result.save(tmp_path / "repaired.yaml")
            assert netfix.check(tmp_path / "repaired.yaml").status == "feasible"
    assert "repaired" in statuses


@pytest.mark.parametrize(("name", "text", "steps"), [("a.lp", OVEN, "linear"), ("a.csv", TOWN, "flows")])
def test_bottlenecks_stay_whole_if_there_is_no_time_to_shrink_them(write, monkeypatch, name, text, steps):
    monkeypatch.setattr(f"netfix.solve.{steps}.steps.shrink_all", too_late)
    result = netfix.check(path := write(name, text), minimal=True)
    assert result.bottlenecks == netfix.check(path).bottlenecks and "time limit" in result.notes[-1]


@pytest.mark.parametrize(
    ("name", "text", "known"),
    [("a.lp", OVEN, "10 short, with 1 bottleneck; it is at order and oven"), ("a.csv", TOWN, "3 short, with 1 bot")],
)
def test_the_verdict_and_the_first_conflict_are_told_before_the_repair(write, name, text, known):
    told = []
    watch = Watch(listener=lambda *news: told.append(news), is_shown=True)
    answer(netfix.load(write(name, text)), Goal(), "auto", watch)
    solving = [so_far for stage, so_far in told if "repair" in stage or "min-cost" in stage]
    assert solving and all(known in so_far for so_far in solving)


def test_a_terminal_shows_them_as_progress_and_then_clears_them(monkeypatch):
    screen = io.StringIO()
    screen.isatty = lambda: True
    monkeypatch.setattr(sys, "stderr", screen)
    monkeypatch.setattr("netfix.cli.progress._AFTER", 0)
    monkeypatch.setenv("TERM", "xterm")
    ProgressLine(1, quiet=True).tick(0, "finding the repair", "")
    assert not screen.getvalue()
    line = ProgressLine(1, quiet=False)
    line.tick(0, "finding the repair", "it is at ship[red] and {cap}")
    assert "finding the repair, 0 s" in screen.getvalue()
    assert "Known so far: it is at ship[red] and {cap}" in screen.getvalue()
    line.clear()
    assert screen.getvalue().endswith("\x1b[2K")


@pytest.mark.parametrize(("name", "text"), [("a.lp", OVEN), ("a.csv", TOWN + "a,b,,,-1\nb,a,,,\n")])
def test_an_unbounded_cost_does_not_hide_the_verdict(write, name, text):
    done = cli("solve", write(name, text), "--min-cost")
    assert done.exit_code == 2 and " is infeasible, " in done.stderr and " is unbounded: " in done.stderr
