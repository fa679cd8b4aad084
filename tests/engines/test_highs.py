"""Whole numbers by HiGHS, and how netfix shares HiGHS with its caller."""

import random
import subprocess
import sys
from fractions import Fraction
from itertools import product
from math import inf

import pytest

from netfix.base.errors import InputError
from netfix.engines.linear import whole
from netfix.engines.linear.program import Program
from netfix.engines.linear.whole import Effort, suggest_whole
from tests.conftest import ROOT


@pytest.fixture
def highspy():
    return pytest.importorskip("highspy")


def knapsack(weights, costs, room):
    program = Program(1)
    for weight, cost in zip(weights, costs, strict=True):
        program.add([(0, weight)], 0, 2, cost)
    program.add([(0, -1)], -inf, room, 0)
    return program


def dot(left, right):
    return sum(one * other for one, other in zip(left, right, strict=True))


@pytest.mark.parametrize("unit", [1, 10**25, Fraction(1, 10**12)])
def test_whole_values_are_the_best_of_all(highspy, capfd, unit):
    for seed in range(5):
        rng = random.Random(seed)
        weights, costs = [rng.randint(3, 20) for _ in range(5)], [-rng.randint(1, 30) * unit for _ in range(5)]
        best = min(dot(costs, each) for each in product(range(3), repeat=5) if dot(weights, each) <= 41)
        found = suggest_whole(knapsack(weights, costs, 41), range(5), Effort())
        assert (dot(costs, found.values), found.finished) == (best, True)
    assert capfd.readouterr() == ("", "")


def test_a_large_coefficient_does_not_let_a_closed_plant_ship(highspy):
    """Two plants share a demand. Each ships at most 100 million times its switch, and the first also at most 5."""
    program = Program(3)
    for plant, fixed_cost in enumerate((70, 90)):
        program.add([(plant, -(10**8))], 0, 1, fixed_cost)
    for plant, most in enumerate((5, inf)):
        program.add([(plant, 1), (2, 1)], 0, most, 1)
        program.add([(plant, 1)], 0, inf, 0)
    program.add([(2, -1)], 8, inf, 0)
    assert suggest_whole(program, [0, 1], Effort())[:2] == ([0, 1], True)


def test_no_whole_values(highspy):
    assert suggest_whole(Program(1, [[(0, 2)]], [0], [9], [1], {0: 3}), [0], Effort(5))[:2] == (None, True)
    assert suggest_whole(Program(0, [[]], [Fraction(1, 10**12)], [Fraction(1, 2)], [1]), [0], Effort(5))[:2] == (
        None,
        True,
    )


def test_a_search_without_time_or_work_is_unfinished(highspy):
    rng, program = random.Random(1), Program(4, sums=dict.fromkeys(range(4), 777))
    for _ in range(30):
        program.add([(row, rng.randint(1, 99)) for row in range(4)], 0, 1, 1)
    assert not suggest_whole(program, range(30), Effort(0)).finished
    counted = [suggest_whole(program, range(30), Effort(None, 10**5, 10**5)) for _ in range(2)]
    assert counted[0] == counted[1] and not counted[0].finished


def test_whole_numbers_without_highs_say_what_to_install(monkeypatch):
    monkeypatch.setattr(whole, "highs_installed", lambda: False)
    with pytest.raises(InputError, match=r"(?s)HiGHS.*fast.*install"):
        suggest_whole(knapsack([1], [1], 1), [0], Effort())


STEPS = """
import random

def netfix():
    from netfix.engines.linear import solver
    from tests.engines.programs import random_program
    solver.run_simplex = lambda *given, **limits: exit("HiGHS gave no optimum")
    assert solver.LinearSolver(random_program(random.Random(1), 300), lambda: None).solve()

def caller():
    import highspy
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 3)
    highs.addVar(0, 1)
    assert highs.run() == highspy.HighsStatus.kOk

def ortools():
    from ortools.graph.python import max_flow, min_cost_flow

def scipy():
    from scipy.optimize import linprog
    assert linprog([1], bounds=[(1, 2)]).fun == 1
"""


@pytest.mark.parametrize("order", ["netfix caller ortools scipy", "ortools scipy caller netfix caller"])
def test_the_caller_can_use_highs_before_and_after(highspy, order):
    pytest.importorskip("ortools")
    script = STEPS + "\n".join(f"{step}()" for step in order.split())
    done = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True)
    assert (done.returncode, done.stdout, done.stderr) == (0, "", "")
