"""Whole numbers, against trying every value."""

import itertools
import random
from fractions import Fraction

import pytest

import netfix
from netfix.base.errors import TimeLimitError
from netfix.solve.linear import whole
from tests.conftest import needs_fast
from tests.solve.systems import Elastic, system

pytestmark = needs_fast


@pytest.fixture
def searches(monkeypatch):
    """The program and the answer of each search."""
    made, suggest = [], whole.suggest_whole

    def listening(program, *rest):
        made.append((program, suggest(program, *rest)))
        return made[-1][1]

    monkeypatch.setattr(whole, "suggest_whole", listening)
    return made


def buses(seed, stock):
    """Seats are bought by the bus. Apart from that, an order of 5 meets this stock."""
    rng = random.Random(seed)
    seats, costs, need = ([rng.randint(2, 9) for _ in "abc"], [rng.randint(5, 99) for _ in "abc"], rng.randint(11, 29))
    cost, room = (" + ".join(f"{size} {name}" for size, name in zip(own, "abc", strict=True)) for own in (costs, seats))
    text = f"min\n cost: {cost}\nst\n seats: {room} >= {need}\n order: z >= 5\n stock: z <= {stock}\n"
    text += "general\n a b c\nend\n"
    fleets = (each for each in itertools.product(range(16), repeat=3) if dot(seats, each) >= need)
    return text, min(dot(costs, each) for each in fleets)


def dot(left, right):
    return sum(one * other for one, other in zip(left, right, strict=True))


@pytest.mark.parametrize("objective", ["total", "minimax", "fair"])
@pytest.mark.parametrize("stock", [3, 5], ids=["infeasible", "feasible"])
def test_min_cost_takes_the_cheapest_whole_values(write, objective, stock):
    for seed in range(4):
        text, cheapest = buses(seed, stock)
        result = netfix.repair(write("a.lp", text), objective=objective, min_cost=True)
        assert (result.optimum, result.cost) == (5 - stock, cheapest), seed


@pytest.mark.parametrize("big_m", [10**8, 10**12, 10**15, 10**19])
def test_a_big_m_switches_as_a_small_one_does(write, big_m):
    """Plants ship only if they are open. Some switches are written the other way round."""
    for seed in range(8):
        rng = random.Random(seed)
        sizes, rents = ([rng.randint(5, 40) for _ in range(4)] for _ in range(2))
        demand, budget = rng.randint(30, 70), rng.randint(20, 70)
        lines = [f"demand: x0 + x1 + x2 + x3 >= {demand}"]
        lines += [f"size{at}: x{at} <= {size}" for at, size in enumerate(sizes)]
        lines += [f"link{at}: x{at} - {big_m * (at + 1)} open{at} <= 0" for at in range(3)]
        lines += [f"link3: x3 + {big_m} shut <= {big_m}", "either: open3 + shut = 1"]
        rent = " + ".join(f"{rent} open{at}" for at, rent in enumerate(rents))
        text = "\n ".join(["st", *lines, f"budget: {rent} <= {budget}", "binary", "open0 open1 open2 open3 shut"])
        path = write("a.lp", f"min\n cost: {rent}\n{text}\nend\n")
        least = min(
            (max(demand - dot(sizes, opened), 0) + max(dot(rents, opened) - budget, 0), dot(rents, opened))
            for opened in itertools.product((0, 1), repeat=4)
        )
        result = netfix.repair(path, lock=["link*", "either", "size*"], min_cost=True)
        assert (result.penalty, result.cost) == least, seed
        assert (netfix.check(path).status == "feasible") == (least[0] == 0), seed


def commitment(hours, loads):
    """Four units that run between two sizes, or not at all, and that stay off for two hours once they stop."""
    units, lines = list(enumerate([(30, 60), (40, 90), (50, 120), (35, 80)])), []
    for hour in range(hours):
        load = loads.get(hour, 100 + 37 * hour % 200)
        lines.append(f"load({hour}): " + " + ".join(f"p({hour},{unit})" for unit, _ in units) + f" = {load}")
        for unit, (least, most) in units:
            power, on = f"p({hour},{unit})", f"on({hour},{unit})"
            lines += [f"{power} - {least} {on} >= 0", f"{power} - {most} {on} <= 0"]
            if hour > 1:
                lines.append(f"rest({hour},{unit}): on({hour - 2},{unit}) - on({hour - 1},{unit}) + {on} <= 1")
    switches = " ".join(f"on({hour},{unit})" for hour in range(hours) for unit, _ in units)
    return "\n ".join(["min\n cost: p(0,0)\nst", *lines, "binary", switches]) + "\nend\n"


@pytest.mark.parametrize(("load", "penalty"), [(400, 50), (25, 5)], ids=["peak", "dip"])
def test_a_search_near_the_conflict_changes_only_the_bad_hour(write, monkeypatch, load, penalty):
    monkeypatch.setattr("netfix.base.tuning.NEARBY_COLUMNS", 10)
    result = netfix.repair(write("a.lp", commitment(24, {13: load})), lock="rest*")
    assert [(change.constraint, change.penalty) for change in result.changes] == [("load(13)", penalty)]


def test_a_search_by_neighbourhoods_ends_with_the_least_penalty(write, monkeypatch):
    monkeypatch.setattr("netfix.base.tuning.NEARBY_COLUMNS", 1)
    for seed in range(12):
        oracle = Elastic(model := system(seed, whole=True))
        result = netfix.repair(write("a.lp", model.text()), price=model.prices)
        assert result.optimum == pytest.approx(oracle.least(oracle.penalty), abs=1e-5), seed


def test_a_check_asks_first_whether_there_is_any_solution(write, searches):
    assert netfix.check(write("a.lp", commitment(6, {}))).status == "feasible"
    assert [any(program.cost) for program, _ in searches] == [False]
    result = netfix.check(write("a.lp", commitment(2, {1: 25})))
    assert (result.shortfall, result.shortfall_at_least) == (5, 0)
    assert [any(program.cost) for program, _ in searches[1:]] == [False, True]


def test_a_penalty_that_must_be_whole_ends_the_search_at_once(write, searches):
    rng, depots = random.Random(1), range(4)
    sizes = [rng.randint(40, 90) for _ in range(19)]
    lines = [f"serve{shop}: " + " + ".join(f"x{shop}_{depot}" for depot in depots) + " = 1" for shop in range(19)]
    for depot in depots:
        load = " + ".join(f"{size} x{shop}_{depot}" for shop, size in enumerate(sizes))
        lines.append(f"room{depot}: {load} <= {sum(sizes) // 4 - 6}")
    names = " ".join(f"x{shop}_{depot}" for shop in range(19) for depot in depots)
    result = netfix.repair(write("a.lp", "\n ".join(["min\n cost: x0_0\nst", *lines, "binary", names, "\nend\n"])))
    assert result.penalty == 1 and result.search_finished and 0 < result.penalty_at_least < Fraction(1, 2)
    assert searches[0][1].spent < 10**6


def market_split(seed):
    """Equalities in binaries, on which branching makes almost no headway."""
    rng = random.Random(seed)
    rows = [[rng.randint(1, 99) for _ in range(36)] for _ in range(5)]
    lines = [" + ".join(f"{size} x{at}" for at, size in enumerate(row)) + f" = {sum(row) // 2}" for row in rows]
    return "\n ".join(["min\n cost: x0\nst", *lines, "binary", *(f"x{at}" for at in range(36))]) + "\nend\n"


def test_a_search_stops_by_itself_and_says_how_to_allow_more(write, monkeypatch):
    for name in ("WHOLE_WORK", "WHOLE_WORK_FOR_ANY", "WHOLE_WORK_FOR_SHORTFALL"):
        monkeypatch.setattr(f"netfix.base.tuning.{name}", 50_000)
    path = write("a.lp", market_split(1))
    with pytest.raises(TimeLimitError, match=r"(?s)fixed amount of work.*fractions.*--time-limit"):
        netfix.check(path)
    result = netfix.repair(path)
    assert result.status == "repaired" and not result.search_finished and "--time-limit" in result.notes[-1]
    assert result.changes == netfix.repair(path).changes
