"""Inputs on which a plain method grows much faster than the job. The work is counted in linear programs."""

import random

import pytest

import netfix
from netfix.engines.linear.solver import LinearSolver
from tests import generate
from tests.conftest import needs_fast
from tests.model.plans import plan
from tests.solve.systems import system


@pytest.fixture
def programs(monkeypatch):
    solved, solve = [], LinearSolver.solve
    monkeypatch.setattr(LinearSolver, "solve", lambda *given, **named: solved.append(1) or solve(*given, **named))
    return solved


def test_a_wide_minimal_conflict_takes_few_programs(write, programs):
    rng = random.Random(1)
    sizes = {f"need{at}": (rng.randint(2, 9), rng.randint(2, 9)) for at in range(120)}
    budget = sum(price * need for price, need in sizes.values()) * 9 // 10
    terms = " + ".join(f"{price} x{name}" for name, (price, _) in sizes.items())
    needs = "".join(f" {name}: x{name} >= {need}\n" for name, (_, need) in sizes.items())
    path = write("a.lp", f"min\n obj: xneed0\nst\n budget: {terms} <= {budget}\n{needs}end\n")
    (fault,) = netfix.check(path, minimal=True).bottlenecks
    spent = [sizes[name][0] * sizes[name][1] for name in fault.nodes if name != "budget"]
    assert sum(spent) - min(spent) <= budget < sum(spent)
    assert len(programs) < 6


def test_a_long_minimal_conflict_takes_few_programs(write, programs):
    steps = "".join(f" step{at}: x{at + 1} - x{at} >= 1\n" for at in range(100))
    path = write("a.lp", f"min\n obj: x0\nst\n first: x0 >= 5\n{steps} last: 2 x100 + y <= 209\nend\n")
    (fault,) = netfix.check(path, minimal=True).bottlenecks
    assert len(fault.nodes) == 102 and len(programs) < 6


@needs_fast
def test_reasons_that_would_repeat_a_long_chain_stay_together(write, programs):
    rng, size = random.Random(1), 400
    arcs = "".join(f"n{at},n{at + 1},{4 * (size - at)},0.00{rng.randint(1, 5)}\n" for at in range(size))
    shops = "".join(f"n{at + 1},,{rng.randint(2, 7)},5\n" for at in range(size))
    write("a.nodes.csv", f"node,supply_max,demand,penalty\nn0,100000,,\n{shops}")
    result = netfix.repair(write("a.csv", f"from,to,upper,loss\n{arcs}"))
    assert any("several conflicts" in note for note in result.notes) and len(programs) < 8


def test_fair_levels_made_sure_one_by_one_are_those_found_together(write, tmp_path, monkeypatch):
    def changes(source, rounds, by_priority):
        monkeypatch.setattr("netfix.base.tuning.FAIR_PLAIN_ROUNDS", rounds)
        result = netfix.repair(source, objective="fair", by_priority=by_priority)
        return result.status, {change.address: change.new for change in result.changes}

    for seed in range(25):
        spec = plan(seed, gains=True)
        for row in spec["arcs"]:
            row["priority"] = 1 + len(row) % 2
        for source in map(netfix.load, (write("a.lp", system(seed).text()), generate.save(spec, tmp_path))):
            assert changes(source, 0, seed % 2 == 0) == changes(source, 1000, seed % 2 == 0), seed
