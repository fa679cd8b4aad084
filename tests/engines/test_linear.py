"""The exact linear engine, against scipy and against its own certificates."""

import random
from fractions import Fraction
from math import inf

import pytest

from netfix.base import tuning
from netfix.base.errors import InputError
from netfix.engines.linear import solver
from netfix.engines.linear.program import Program, UnboundedError
from netfix.engines.linear.simplex import SimplexOutcome, SimplexVerdict
from netfix.engines.linear.solver import LinearSolver
from netfix.engines.linear.suggestion import OwnSuggester, Suggestion
from netfix.engines.linear.vertex import Basis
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


def joined(programs):
    """The programs side by side, sharing no row."""
    whole = Program(0)
    for program in programs:
        for entries, *numbers in zip(program.entries, program.low, program.high, program.cost, strict=True):
            whole.add([(whole.rows + row, value) for row, value in entries], *numbers)
        whole.sums |= {whole.rows + row: total for row, total in program.sums.items()}
        whole.rows += program.rows
    return whole


@pytest.fixture
def last_resorts(monkeypatch):
    """Records each fall back on exact pivots without a limit."""
    pytest.importorskip("highspy")
    calls, run_simplex = [], solver.run_simplex

    def recording(vertex, **limits):
        calls.extend([] if limits else [vertex])
        return run_simplex(vertex, **limits)

    monkeypatch.setattr(solver, "run_simplex", recording)
    monkeypatch.setattr(tuning, "EXACT_WORK_PER_ENTRY", 0)
    return calls


@pytest.mark.parametrize("interior_point_rows", [0, inf])
def test_independent_blocks_are_solved_apart(monkeypatch, last_resorts, interior_point_rows):
    monkeypatch.setattr(tuning, "BLOCK_ROWS", 7)
    monkeypatch.setattr(tuning, "INTERIOR_POINT_ROWS", interior_point_rows)
    monkeypatch.setattr(tuning, "SIMPLEX_STEPS_PER_ROW", 0)
    for seed in range(18):
        rng = random.Random(seed)
        programs = [random_program(rng, rng.randint(4, 15)) for _ in range(12)]
        programs.insert(5, random_program(rng, 9, feasible=seed % 3 != 1, bounded=seed % 3 != 2))
        program = joined([*programs, Program(20)])
        assert answer(new_solver(program)) == by_scipy(program), seed
    assert not last_resorts


@pytest.mark.parametrize("most", [10**6, 0, -60, -(10**6)])
def test_blocks_that_only_one_long_row_joins(monkeypatch, last_resorts, most):
    monkeypatch.setattr(tuning, "BLOCK_ROWS", 20)
    for seed in range(4):
        rng = random.Random(seed)
        program = joined(random_program(rng, 10) for _ in range(8))
        hub, program.rows = program.rows, program.rows + 1
        program.entries = [[*entries, (hub, 1)] if rng.random() < 0.5 else entries for entries in program.entries]
        program.sums[hub] = most
        program.add([(hub, 1)], 0, inf, 0)
        assert answer(new_solver(program)) == by_scipy(program), seed
    assert not last_resorts


@pytest.mark.parametrize("powers", [[19], [-30], [400], [0, 19], [-400, -20, 0, 25, 400]])
def test_refinement_alone_copes_with_prices_of_any_size(last_resorts, powers):
    rng = random.Random(1)
    program = random_program(rng, 300)
    program.cost = [cost * Fraction(10) ** rng.choice(powers) for cost in program.cost]
    assert not isinstance(answer(new_solver(program)), str)
    assert not last_resorts


@pytest.mark.parametrize("powers", [[400], [-30], [-9, 0, 0, 12]])
def test_the_units_of_rows_and_columns_do_not_matter(last_resorts, powers):
    rng = random.Random(2)
    program = random_program(rng, 150)
    row_units = [Fraction(10) ** rng.choice(powers) for _ in range(program.rows)]
    scaled = Program(program.rows, sums={row: total * row_units[row] for row, total in program.sums.items()})
    for entries, low, high, cost in zip(program.entries, program.low, program.high, program.cost, strict=True):
        unit = Fraction(10) ** rng.choice(powers)
        bounds = [bound if bound in (inf, -inf) else bound / unit for bound in (low, high)]
        scaled.add([(row, value * row_units[row] * unit) for row, value in entries], *bounds, cost * unit)
    assert answer(new_solver(scaled)) == by_scipy(program)
    assert not last_resorts


@pytest.mark.parametrize("gap", [0, Fraction(1, 10**12), Fraction(1, 10**500)])
def test_the_least_gap_is_infeasible_and_a_tight_fit_is_not(method, gap):
    program, kept = Program(100, sums={0: -1}), Fraction(997, 1000)
    for row in range(99):
        program.add([(row, -1), (row + 1, kept)], 0, inf, 0)
        program.add([(row, -1)], 0, inf, -1)
    program.add([(99, -1)], kept**99 + gap, inf, 0)
    assert answer(new_solver(program)) == ("infeasible" if gap else 0)


def test_an_unbounded_program_names_the_columns_that_run_away(method):
    program = Program(2)
    program.add([(0, 1)], 0, 5, -9)
    program.add([(0, -1), (1, 2)], 0, inf, -1)
    program.add([(1, -1), (0, Fraction(1, 2))], 0, inf, 0)
    with pytest.raises(UnboundedError) as caught:
        new_solver(program).solve()
    assert caught.value.args[0] == [1, 2]


def test_a_program_without_rows_or_columns(method):
    assert new_solver(Program(0)).solve() == ([], [])
    assert new_solver(Program(0, [[]], [2], [3], [-1])).solve() == ([3], [])
    assert new_solver(Program(100, sums={7: 1})).solve() is None


def test_bland_alone_ends_on_degenerate_programs(monkeypatch):
    monkeypatch.setattr("netfix.engines.linear.simplex._MOST_STALLS", -1)
    for seed in range(45):
        program = random_program(random.Random(seed), 8, feasible=seed % 3 != 1, bounded=seed % 3 != 2)
        assert answer(new_solver(program)) == by_scipy(program), seed


def test_any_suggested_basis_leads_to_the_same_cost(monkeypatch):
    rng = random.Random(3)

    def nonsense(self, numbers, start, most_iterations):
        basis = Basis(*(set(rng.sample(range(len(numbers.cost)), rng.randint(0, 20))) for _ in range(2)))
        return Suggestion(SimplexOutcome(rng.choice(list(SimplexVerdict)), rng.randrange(20)), basis)

    monkeypatch.setattr(OwnSuggester, "suggest", nonsense)
    for seed in range(24):
        program = random_program(rng, 20, feasible=seed % 3 != 1, bounded=seed % 3 != 2)
        assert answer(new_solver(program)) == by_scipy(program), seed


def test_a_solver_goes_on_after_an_interruption(method):
    program, ticks_left = random_program(random.Random(4), 30), [inf]

    def tick():
        ticks_left[0] -= 1
        if ticks_left[0] < 0:
            raise TimeoutError

    solving = LinearSolver(program, tick)
    solving.solve()
    program.cost, ticks_left[0] = program.cost[::-1], 2
    with pytest.raises(TimeoutError):
        solving.solve()
    ticks_left[0] = inf
    assert answer(solving) == by_scipy(program)


def test_a_large_program_without_highs_says_what_to_install(monkeypatch):
    monkeypatch.setattr(solver, "highs_installed", lambda: False)
    with pytest.raises(InputError, match=r"(?s)plan\.lp: .*1,001 rows.*HiGHS.*install"):
        LinearSolver(Program(solver.MOST_ROWS_WITHOUT_HIGHS + 1), lambda: None, "plan.lp")
