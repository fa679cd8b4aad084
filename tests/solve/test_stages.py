"""How a large model is solved, tried on small ones: in stages, with one-term constraints as bounds."""

from fractions import Fraction

import pytest

import netfix
from netfix.base import tuning
from netfix.base.errors import TimeLimitError
from netfix.base.exact import is_decimal
from netfix.base.watch import Watch
from netfix.engines.linear.program import OutOfEffortError
from netfix.model.linear.of_model import model_form
from netfix.solve.linear.programs import ProgramSolver
from tests.conftest import needs_fast
from tests.solve.systems import Elastic, system
from tests.solve.test_linear import approx, repaired, saved


def plant(hours, most_wind=20):
    """Wind, whose size is one dense column, and gas serve a load. Every bound is a constraint, as linopy writes it."""
    rows = ["size_min: size >= 0", f"size_max: size <= {most_wind}"]
    for hour in range(hours):
        rows += [
            f"wind_min({hour}): wind{hour} >= 0",
            f"wind_max({hour}): wind{hour} - 0.{hour % 7 + 2} size <= 0",
            f"gas_min({hour}): -2 gas{hour} <= 0",
            f"gas_max({hour}): 2 gas{hour} <= 20",
            f"load({hour}): wind{hour} + 0.5 gas{hour} = {20 + hour % 5}",
        ]
    free = ["size free", *(f"{name}{hour} free" for name in ("wind", "gas") for hour in range(hours))]
    return "\n".join(["Minimize", "cost: size", "Subject To", *rows, "Bounds", *free, "End", ""])


@pytest.fixture
def staged(monkeypatch):
    monkeypatch.setattr(tuning, "STAGED_ROWS", 0)


@pytest.mark.parametrize("time_limit", [None, 99])
def test_stages_end_at_the_least_shortfall_and_penalty(write, staged, monkeypatch, time_limit):
    monkeypatch.setattr(tuning, "EXACT_PIVOTS_ROWS", 0)
    monkeypatch.setattr(tuning, "OWN_FLOATS_ROWS", 0)
    for seed in range(25):
        model = system(seed)
        result, oracle, check = (
            repaired(write, model, time_limit=time_limit),
            Elastic(model),
            Elastic(model, check=True),
        )
        crossing = sum(max(low - high, 0) for low, high in model.bounds.values())
        assert float(result.shortfall) == approx(check.least(check.penalty) + crossing), seed
        least = oracle.least(oracle.penalty)
        assert result.status == "unrepairable" if least is None else float(result.optimum) == approx(least), seed


@needs_fast
def test_a_long_way_from_the_last_basis_is_gone_from_cold(write, monkeypatch):
    path = write("plant.lp", plant(40))
    plain = netfix.repair(path)
    for name in ("STAGED_ROWS", "WARM_ITERATIONS", "DENSE_COLUMN_ENTRIES", "EXACT_WORK_PER_ENTRY"):
        monkeypatch.setattr(tuning, name, 0)
    result = netfix.repair(path)
    assert (result.shortfall, result.optimum) == (plain.shortfall, plain.optimum)
    assert "size_max" in [change.constraint for change in result.changes]


@pytest.mark.parametrize("hours", [10, pytest.param(40, marks=needs_fast)])
def test_a_solve_keeps_to_its_count_of_iterations(write, hours):
    form = model_form(netfix.load(write("plant.lp", plant(hours))))
    solver = ProgramSolver(form, Watch())
    with pytest.raises(OutOfEffortError):
        solver.repriced(form, 1).least_penalty(form.own_limits, form.prices)
    for each in (solver.repriced(form, 10_000), solver):
        assert form.penalty(each.least_penalty(form.own_limits, form.prices).values) > 0


def test_a_run_asks_for_time_to_finish_once_it_has_a_solution(write):
    form, heard = model_form(netfix.load(write("plant.lp", plant(8)))), []
    watch = Watch(seconds=99, listener=lambda *told: heard.append(watch.may_answer))
    watch.stage("checking")
    ProgramSolver(form, watch).least_imbalance(form.bounds)
    assert heard == [False, True] and watch.raises


def test_shorter_digits_are_not_sought_past_the_time_limit(write, monkeypatch):
    path = write("third.lp", "min\n obj: x\nst\n need: 0.5 x + 0.25 y = 9\n cap: 3 x + 7 y <= 1\nend\n")
    assert netfix.repair(path, lock=["cap"]).changes[0].new == Fraction("0.16666")
    settle = Watch.settle_for_best

    def settle_late(watch):
        settle(watch)
        watch.started -= 99

    monkeypatch.setattr(Watch, "settle_for_best", settle_late)
    result = netfix.repair(path, lock=["cap"], time_limit=99)
    assert result.changes[0].new == Fraction("0.16666666666666666") and netfix.verify(path, saved(result))


@pytest.fixture
def late(staged, monkeypatch):
    """The time limit passes just after the first stage that is not the best."""
    monkeypatch.setattr(Watch, "time_to_finish", lambda watch: watch.seconds or 0)


def test_a_check_that_is_cut_short_gives_a_conflict(write, late):
    path = write("plant.lp", plant(8))
    least, result = netfix.check(path).shortfall, netfix.check(path, time_limit=99)
    assert 0 < result.shortfall_at_least <= least < result.shortfall
    assert result.status == "infeasible" and result.bottlenecks
    assert "NOT PROVED least" in result.report() and netfix.verify(path, saved(result)).not_proved


@pytest.mark.parametrize(
    "options", [{}, {"objective": "fair"}, {"objective": "minimax"}, {"min_cost": True}, {"price": {"size*": 0}}]
)
def test_a_repair_that_is_cut_short_works(write, late, options):
    path = write("plant.lp", plant(8))
    least, result = netfix.repair(path, price=options.get("price")), netfix.repair(path, time_limit=99, **options)
    assert result.penalty_at_least <= least.optimum < result.penalty and not result.search_finished
    assert "NOT PROVED" in result.report() and netfix.verify(path, saved(result)).not_proved
    result.save("repaired.lp")
    assert netfix.check("repaired.lp").status == "feasible"


def test_a_lower_bound_keeps_no_long_factor(write, late):
    path = write("plant.lp", plant(8).replace("0.2 size", "0.2000000000000003 size"))
    result = netfix.repair(path, time_limit=99)
    assert 0 < result.penalty_at_least < result.penalty and netfix.verify(path, saved(result))
    assert is_decimal(result.penalty_at_least)


def test_whatever_is_cut_short_is_proved(write, late):
    cut_short = 0
    for seed in range(60):
        model = system(seed)
        try:
            result = repaired(write, model, time_limit=99)
        except TimeLimitError:
            continue
        if result.penalty_at_least is not None:
            cut_short += 1
            oracle = Elastic(model)
            assert result.penalty_at_least - 1e-6 <= oracle.least(oracle.penalty) <= result.penalty + 1e-6, seed
    assert cut_short
