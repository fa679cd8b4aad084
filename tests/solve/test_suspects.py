"""A suspect is enough alone, and the place of a planted mistake is among them."""

import json
import random
from fnmatch import fnmatchcase

import pytest
from scipy.optimize import linprog

import netfix
from netfix.base.watch import Watch
from netfix.engines.linear.program import OutOfEffortError
from netfix.model.results import Goal
from netfix.solve.run import run
from netfix.solve.suspects import trials
from tests.conftest import cli, needs_fast

HOURS = range(4)


def plant(rng):
    """A feasible model of two units and a store: each constraint's name, terms, sense and limit."""
    rows = {}
    for hour in HOURS:
        terms = {f"p(coal,{hour})": 1, f"p(gas,{hour})": 1, f"out({hour})": 1, f"into({hour})": -1}
        rows[f"load({hour})"] = [terms, "=", rng.randint(60, 100)]
        terms = {f"level({hour})": 1, f"into({hour})": -0.9, f"out({hour})": 1}
        rows[f"store({hour})"] = [terms | ({f"level({hour - 1})": -1} if hour else {}), "=", 0]
        rows[f"charge({hour})"] = [{f"into({hour})": 1}, "<=", rng.randint(2, 5)]
        for unit in ("coal", "gas"):
            rows[f"most({unit},{hour})"] = [{f"p({unit},{hour})": 1, f"size({unit})": -0.8}, "<=", 0]
            rows[f"least({unit},{hour})"] = [{f"p({unit},{hour})": 1}, ">=", rng.randint(5, 20)]
    for unit in ("coal", "gas"):
        rows[f"site({unit})"] = [{f"size({unit})": 1}, "<=", rng.randint(65, 75)]
    rows["co2"] = [{f"p(coal,{hour})": 0.5 for hour in HOURS}, "<=", 110]
    return rows


def is_feasible(rows):
    variables = sorted({name for terms, _, _ in rows.values() for name in terms})
    left, right = [], []
    for terms, sense, limit in rows.values():
        for sign in {"<=": (1,), ">=": (-1,), "=": (1, -1)}[sense]:
            left.append([sign * terms.get(name, 0) for name in variables])
            right.append(sign * limit)
    return linprog([0] * len(variables), left, right).status == 0


def with_mistake(rng):
    """An infeasible model, and the constraint that has a wrong limit or coefficient."""
    while True:
        rows = plant(rng)
        name = rng.choice(sorted(rows))
        factor = rng.choice([0.01, 0.1, 10, 100])
        if rng.random() < 0.5:
            rows[name][2] *= factor
        else:
            rows[name][0][rng.choice(sorted(rows[name][0]))] *= factor
        if not is_feasible(rows):
            return rows, name


def as_lp(rows):
    def line(name, terms, sense, limit):
        return f" {name}: {' '.join(f'{number:+g} {each}' for each, number in terms.items())} {sense} {limit:g}\n"

    return "min\n obj: 0 size(gas)\nst\n" + "".join(line(name, *row) for name, row in rows.items()) + "end\n"


def names_in(rows, patterns):
    return {name for name in rows if any(fnmatchcase(name, pattern) for pattern in patterns)}


@pytest.mark.parametrize("seed", range(16))
def test_a_planted_mistake_is_among_the_suspects(write, seed):
    rows, wrong = with_mistake(random.Random(seed))
    path = write("model.lp", as_lp(rows))
    suspects = netfix.repair(path).suspects
    assert [each.count for each in suspects] == sorted(each.count for each in suspects)
    assert any(wrong in names_in(rows, each.patterns) for each in suspects)

    # A series is enough alone exactly if the model without it is feasible.
    series = ["load(*)", "store(*)", "charge(*)", "site(*)", "co2"]
    series += [f"{family}({unit},*)" for family in ("most", "least") for unit in ("coal", "gas")]
    for pattern in series:
        others = {name: row for name, row in rows.items() if not fnmatchcase(name, pattern)}
        assert is_feasible(others) == any(each.patterns == [pattern] for each in suspects), pattern
    for each in suspects:
        taken = netfix.repair(path, lock="*", price=dict.fromkeys(each.patterns, 1))
        assert taken.status == "repaired"
        assert float(taken.penalty) == pytest.approx(float(each.total), rel=1e-5)
        assert {change.constraint for change in taken.changes} <= names_in(rows, each.patterns)


def suspects_of(write, rows, **options):
    path = write("model.lp", "min\n obj: 0 x\nst\n" + "".join(f" {row}\n" for row in rows) + "end\n")
    return {each.name: each for each in netfix.repair(path, **options).suspects}


SHORT = ["need: x >= 10", "recipe: x - 0.5 y <= 0", "stock: y <= 12"]


def test_a_rule_may_be_a_suspect_unless_it_is_locked(write):
    found = suspects_of(write, SHORT)
    assert {name: each.rule for name, each in found.items()} == {"need": False, "recipe": True, "stock": False}
    assert (found["stock"].largest.old, found["stock"].largest.new, found["stock"].total) == (12, 20, 8)
    assert set(suspects_of(write, SHORT, lock="recipe")) == {"need", "stock"}
    assert set(suspects_of(write, SHORT, lock=["need", "stock"])) == {"recipe"}
    assert "recipe" not in suspects_of(
        write, [*SHORT[:2], "stock: y <= 12\n\\ netfix: constraint recipe upper_penalty=fixed"]
    )


def test_a_sign_is_no_suspect(write):
    rows = ["load: x + y = 100", "must_run: x >= 130", "sign: y >= 0\nbounds\n y free"]
    assert set(suspects_of(write, rows)) == {"load", "must_run"}


def test_a_locked_member_is_left_out_of_the_patterns(write):
    rows = [f"cap({hour}): x{hour} <= 1" for hour in range(3)] + ["need: x0 + x1 + x2 >= 5"]
    assert suspects_of(write, rows, lock="cap(1)")["cap(*)"].patterns == ["cap(0)", "cap(2)"]


def test_a_family_where_no_series_is_enough(write):
    rows = [f"cap({unit},{hour}): x{unit}{hour} <= 1" for unit in "ab" for hour in range(2)]
    rows += ["first: xa0 >= 2", "second: xb1 >= 3"]
    assert {name: each.count for name, each in suspects_of(write, rows).items()} == {"cap(*)": 2}


def test_a_pair_where_neither_is_enough(write):
    rows = [
        f"ramp_{way}({hour}): {sign} x{hour} {other} x{hour - 1} <= 0"
        for way, sign, other in ("u+-", "d-+")
        for hour in (1, 2)
    ]
    rows = [row.replace("_u", "_up").replace("_d", "_down") for row in rows]
    found = suspects_of(write, [*rows, "a: x0 = 1", "b: x1 = 5", "c: x2 = 2"], lock=["a", "b", "c"])
    assert sorted(found["ramp_up/down(*)"].patterns) == ["ramp_down(*)", "ramp_up(*)"]


def test_two_mistakes_leave_no_suspect(write):
    assert suspects_of(write, ["a: x >= 2", "b: x <= 1", "c: y >= 2", "d: y <= 1"]) == {}


def test_nameless_constraints_get_patterns_for_just_themselves(write):
    rows = [f"c{at}: x{at} <= 1" for at in range(25)] + [f"c25: {' + '.join(f'x{at}' for at in range(25))} >= 30"]
    patterns = suspects_of(write, rows)["c0 and the like"].patterns
    assert names_in([f"c{at}" for at in range(26)], patterns) == {f"c{at}" for at in range(25)}
    assert "c1?" in patterns


@needs_fast
def test_with_whole_numbers(write):
    found = suspects_of(write, ["low: 2 x >= 3", "high: 2 x <= 3.5", "other: y <= 4\ngeneral\n x"])
    assert {name: each.total for name, each in found.items()} == {"low": 1, "high": 0.5}


def test_those_left_over_are_not_tried(write, monkeypatch):
    monkeypatch.setattr(trials, "_WORK", 600)
    assert [(each.tried, each.count) for each in suspects_of(write, SHORT).values()] == [
        (True, 1),
        (True, 1),
        (False, None),
    ]


def test_what_the_check_moved_needs_no_trial(write, monkeypatch):
    rows = ["need: x + y >= 10", "co2: 0.5 x + 0.5 y <= 2", "link: y - 100 size <= 0\nbounds\n x <= 9\n size <= 1"]
    options = {"price": {"co2": 5}}
    tried = suspects_of(write, rows, **options)["co2"]
    monkeypatch.setattr(trials.Trials, "_repaired", out_of_effort)
    assert suspects_of(write, rows, **options)["co2"] == tried and tried.total == 3


def test_progress_names_the_trials_once(write):
    suspects_of(write, SHORT)
    stages = []
    run(netfix.load("model.lp"), Goal(), "auto", Watch(listener=lambda stage, known: stages.append(stage)))
    assert stages[-2:] == ["proving the answer", "trying the suspects"]


def out_of_effort(*arguments):
    raise OutOfEffortError


def test_a_family_of_many_series_hides_no_other(write, monkeypatch):
    monkeypatch.setattr(trials, "_WORK", 0)
    shops = [(shop, week) for shop in "abcdefgh" for week in range(2)]
    rows = [f"need({shop},{week}): x{shop}{week} >= 10" for shop, week in shops]
    rows.append(f"hours: {' + '.join(f'0.1 x{shop}{week}' for shop, week in shops)} <= 15.5")
    assert "hours" in list(suspects_of(write, rows, price={"hours": 100}))[:2]
    rows[-1:] = [rows[-1].replace("15.5", "y").replace("<= y", "- y <= 0"), "staff: y <= 15.5"]
    assert {"hours", "staff"} <= set(list(suspects_of(write, rows, price={"staff": 100}))[:3])


def test_who_seeks_none(write):
    suspects_of(write, SHORT)
    assert len(json.loads(cli("solve", "model.lp", "--json").stdout)["suspects"]) == 3
    for arguments in (["solve", "-q"], ["check"], ["solve", "--since", "model.lp"]):
        assert "suspects" not in json.loads(cli(*arguments, "model.lp", "--json").stdout)
