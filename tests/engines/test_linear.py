"""The exact linear engine, against scipy and against its own certificates."""

import random
from fractions import Fraction
from math import inf

import pytest

from netfix.base import tuning
from netfix.engines.linear import solver
from netfix.engines.linear.program import UnboundedError
from netfix.engines.linear.solver import LinearSolver
from tests.engines.programs import by_scipy, proved_cost, random_program


@pytest.fixture(params=["exact pivots", "own floats", "highs"])
def method(request, monkeypatch):
    """Sends programs of every size one way."""
    monkeypatch.setattr(tuning, "EXACT_PIVOTS_ROWS", inf if request.param == "exact pivots" else 0)
    monkeypatch.setattr(tuning, "OWN_FLOATS_ROWS", 0)
    if request.param == "highs":
        pytest.importorskip("highspy")
    else:
        monkeypatch.setattr(solver, "highs_installed", lambda: False)
        monkeypatch.setattr(solver, "rational_type", lambda: Fraction)


def new_solver(program):
    return LinearSolver(program, lambda: None)


def answer(solving):
    try:
        solution = solving.solve()
    except UnboundedError as error:
        assert any(solving.program.cost[column] for column in error.args[0])
        return "unbounded"
    return proved_cost(solving.program, solution) if solution else "infeasible"


def test_random_programs_agree_with_scipy(method):
    kinds = set()
    for seed in range(90):
        rng = random.Random(seed)
        program = random_program(rng, rng.randint(1, 25), feasible=seed % 3 != 1, bounded=seed % 3 != 2)
        found = answer(new_solver(program))
        assert found == by_scipy(program), seed
        kinds.add(found if isinstance(found, str) else "optimal")
    assert len(kinds) == 3


def test_a_changed_program_is_solved_from_the_last_basis(method):
    for seed in range(12):
        rng = random.Random(seed)
        program = random_program(rng, rng.randint(2, 20))
        solving = new_solver(program)
        for _ in range(8):
            assert answer(solving) == by_scipy(program), seed
            program.cost = list(program.cost)
            for column in rng.sample(range(len(program.cost)), 2):
                program.cost[column] = rng.randint(-2, 3)
                program.low[column] = rng.choice([-inf, -9, -3, 0])
                program.high[column] = rng.choice([inf, 0, 5, 9])
            if rng.random() < 0.3:
                program.sums[rng.randrange(1, program.rows - 2)] = rng.randint(-2, 2)


@pytest.mark.parametrize("powers", [[19], [-30], [400], [0, 19], [-400, -20, 0, 25, 400]])
def test_the_size_of_prices_and_bounds_does_not_matter(method, powers):
    for seed in range(8):
        rng = random.Random(seed)
        program = random_program(rng, 20)
        for column, (low, high) in enumerate(zip(program.low, program.high, strict=True)):
            program.cost[column] *= Fraction(10) ** rng.choice(powers)
            if rng.random() < 0.3 and inf not in (-low, high):
                program.high[column] += Fraction(10) ** rng.choice(powers)
        assert not isinstance(answer(new_solver(program)), str)
