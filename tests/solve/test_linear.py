"""The run on the linear form, for models and for losses, against programs written straight from their data."""

import copy
import itertools
import json
import random
from fractions import Fraction
from math import inf

import numpy as np
import pytest

import netfix
from tests import generate
from tests.conftest import needs_fast
from tests.model.plans import PlanProgram, plan
from tests.solve.systems import Elastic, system

KINDS = pytest.mark.parametrize("network", [False, True], ids=["general", "network"])
LAKE = """nodes:
  lake: {supply_max: 100}
  city: {demand: 40, penalty: 1, priority: 1}
  farm: {demand: 50, penalty: 3}
arcs: [{from: lake, to: city, loss: 20%}, {from: lake, to: farm, loss: 50%}]
"""
TRUCKS = """Minimize
 cost: 100 trucks
Subject To
 order: load >= 25
 room: load - 10 trucks <= 0
 hours: 4 trucks <= 11
General
 trucks
End
"""


def saved(result):
    return json.loads(result.to_json(), parse_float=str)


def repaired(write, model, **options):
    path = write("a.lp", model.text())
    result = netfix.repair(path, price=model.prices, **options)
    assert netfix.verify(path, saved(result))
    return result


def approx(value):
    return pytest.approx(value, abs=1e-5)


def least_cost(result, oracle):
    """A feasible model is left alone, even where a bound could move for nothing."""
    return (Elastic(oracle.system, most=lambda bound: 0) if result.status == "feasible" else oracle).cost()


def assert_reasons_add_up(result):
    assert sum(reason.gap * reason.price for reason in result.reasons) - result.at_limits == result.optimum
    for change in result.changes:
        assert not change.penalty or change.address in [
            term.address for term in result.reasons[change.reason - 1].bounds
        ]


def assert_is_a_conflict(model, reason, is_minimal):
    """The weighted constraints, less the weighted bounds, leave only variables that are at least 0."""
    total, rest, rows = 0, dict.fromkeys(model.variables, 0), list(model.terms)
    for term in reason.bounds:
        name = term.constraint or term.variable
        assert term.value in model.bounds[name]
        total += abs(term.value) * term.weight * (1 if term.adds_to == "needs" else -1)
    assert total == reason.gap > 0
    if reason.kind == "crossed":
        return

    def ways(term):
        if term.bound != "value":
            return [1 if term.bound == "lower" else -1]
        return [1 if (term.value > 0) == (term.adds_to == "needs") else -1] if term.value else [1, -1]

    def cancels(signs):
        left = dict(rest)
        for term, sign in zip(reason.bounds, signs, strict=True):
            for name, size in model.terms.get(term.constraint, {term.variable: 1}).items():
                left[name] += sign * term.weight * size
        unsaid = [name for name, size in left.items() if size]
        return all(left[name] < 0 and model.bounds[name][0] == 0 for name in unsaid) and ["", *unsaid]

    unsaid = next(filter(None, map(cancels, itertools.product(*map(ways, reason.bounds)))))
    used = {*unsaid, *(term.constraint or term.variable for term in reason.bounds)}
    others = [
        [float(model.terms[row].get(name, -(name == row))) for row in rows] for name in model.bounds if name not in used
    ]
    assert not is_minimal or (np.linalg.matrix_rank(others) if others else 0) == len(rows) - 1


@KINDS
def test_the_least_penalty_its_reasons_and_its_cost(write, network):
    statuses = set()
    for seed in range(90):
        model, most = system(seed, network), (lambda bound: 6) if seed % 5 == 0 else None
        result = repaired(write, model, min_cost=seed % 2 == 0, max_change=most and 6)
        check, oracle = Elastic(model, check=True), Elastic(model, most=most)
        crossing = sum(max(low - high, 0) for low, high in model.bounds.values())
        assert result.shortfall == approx(check.least(check.penalty) + crossing), seed
        assert result.optimum == approx(oracle.hold(oracle.penalty)), seed
        assert result.cost is None or result.cost == approx(least_cost(result, oracle)), seed
        assert not network or result.engine != "linear"
        statuses.add(result.status)
        if result.status == "repaired":
            assert_reasons_add_up(result)
            for reason in result.reasons:
                assert_is_a_conflict(model, reason, is_minimal=result.engine == "linear")
            result.save("b.lp")
            assert netfix.check("b.lp").status == "feasible", seed
    assert statuses == {"feasible", "repaired", "unrepairable"}


@KINDS
def test_minimax(write, network):
    for seed in range(40):
        model = system(seed, network)
        result, oracle = repaired(write, model, objective="minimax", min_cost=True), Elastic(model)
        if (largest := oracle.largest_penalty()) is None:
            assert result.status == "unrepairable"
        else:
            assert max([0, *(change.penalty for change in result.changes)]) == pytest.approx(
                largest, rel=2e-5, abs=1e-7
            )
            assert result.optimum == approx(oracle.hold(oracle.penalty)), seed


@KINDS
def test_fair(write, network):
    for seed in range(40):
        model = system(seed, network)
        result, oracle = (
            repaired(write, model, objective="fair"),
            Elastic(model, most=lambda bound: inf if bound else 0),
        )
        if oracle.least({}) is None:
            assert result.status == "unrepairable"
        else:
            shares = sorted(
                (float(abs(change.new / Fraction(change.old) - 1)) for change in result.changes), reverse=True
            )
            assert shares == pytest.approx(oracle.fair_shares(), abs=1e-3), seed


@KINDS
def test_no_part_of_a_minimal_set_is_violated(write, network):
    for seed in range(40):
        model = system(seed, network)
        result = netfix.check(path := write("a.lp", model.text()), minimal=True)
        assert netfix.verify(path, saved(result))
        for fault in (fault for fault in result.bottlenecks if fault.kind != "crossed" and len(fault.nodes) > 1):
            for dropped in fault.nodes:
                part = copy.copy(model)
                part.bounds = {name: model.bounds[name] for name in [*model.variables, *fault.nodes] if name != dropped}
                check = Elastic(part, check=True)
                assert check.least(check.penalty) == approx(0), seed


@needs_fast
@KINDS
def test_whole_numbers(write, network):
    is_proved = set()
    for seed in range(20):
        model = system(seed, network, whole=True)
        result, oracle = repaired(write, model, min_cost=seed % 2 == 0), Elastic(model)
        assert result.optimum == approx(oracle.hold(oracle.penalty)), seed
        assert result.cost is None or result.cost == approx(least_cost(result, oracle)), seed
        if result.status == "repaired":
            relaxed = Elastic(model, whole=False)
            bound = result.optimum if result.penalty_at_least is None else result.penalty_at_least
            assert bound == approx(relaxed.least(relaxed.penalty))
            assert all(result.values[name].denominator == 1 for name in model.whole)
            assert_reasons_add_up(result)
            is_proved.add(result.penalty_at_least is None)
    assert is_proved == {True, False} or (network and is_proved)


@needs_fast
@pytest.mark.parametrize("objective", ["minimax", "fair"])
def test_whole_numbers_keep_the_largest_level_least(write, objective):
    for seed in range(8):
        model = system(seed, network=seed % 2, whole=True)
        result = repaired(write, model, objective=objective)
        if result.status == "repaired" and objective == "minimax":
            largest = max(change.penalty for change in result.changes)
            assert largest == pytest.approx(Elastic(model).largest_penalty(), rel=2e-5, abs=1e-7), seed
        elif result.status == "repaired":
            oracle = Elastic(model, most=lambda bound: inf if bound else 0)
            oracle.moves = [(move, 1 / size, size) for move, _, size in oracle.moves]
            largest = max(abs(change.new / Fraction(change.old) - 1) for change in result.changes)
            assert largest == pytest.approx(oracle.largest_penalty(), rel=2e-5), seed


@needs_fast
def test_whole_numbers_get_honest_words(write):
    path = write("a.lp", TRUCKS)
    check, result = netfix.check(path), netfix.repair(path)
    assert (check.status, check.shortfall_at_least, len(check.not_proved)) == ("infeasible", 0, 1)
    assert (result.penalty, result.penalty_at_least, result.values["trucks"]) == (1, 0, 3)
    stuck = netfix.repair(path, lock="*")
    assert stuck.status == "unrepairable" and "would allow a repair" in stuck.not_proved[-1]
    for objective in ("fair", "minimax"):
        other = netfix.repair(path, objective=objective, min_cost=True)
        assert other.penalty_at_least == 0 and netfix.verify(path, saved(other))


def test_an_equality_gets_the_digits_that_it_needs(write):
    path = write("a.lp", "Minimize\n cost: a\nSubject To\n thrice: 3 a = 1\n once: a = 1\nEnd\n")
    result = netfix.repair(path, lock="thrice")
    assert (result.optimum, result.changes[0].new) == (Fraction(2, 3), Fraction("0.33333333333333333"))
    result.save("b.lp")
    assert netfix.check("b.lp").status == "feasible" != netfix.check("b.lp", tolerance=0).status


def test_the_values_fit_a_rounded_equality(write):
    path = write("a.lp", "Minimize\n cost: a + b\nSubject To\n room: 3 a + 3 b <= 1\n batch: a + b = 1\nEnd\n")
    for min_cost in (False, True):
        result = netfix.repair(path, lock="room", min_cost=min_cost)
        assert sum(result.values.values()) == result.changes[0].new == Fraction("0.333333")
        assert netfix.verify(path, saved(result))


@pytest.mark.parametrize("periods", [False, True])
def test_losses_have_every_objective(tmp_path, periods):
    for seed in range(35):
        spec = plan(seed, gains=True, two_way=seed % 2, periods=periods)
        for row in spec["arcs"]:
            row["priority"] = 1 + len(row) % 2
        network = netfix.load(generate.save(spec, tmp_path))
        total = netfix.repair(network)
        if not network.has_gains or total.status != "repaired":
            continue
        assert total.optimum == approx(PlanProgram(spec).best()[0])
        assert_reasons_add_up(total)
        goals = [
            {"objective": "minimax"},
            {"objective": "fair"},
            {"by_priority": True},
            {"objective": "fair", "by_priority": True},
        ]
        for result in (
            netfix.check(network, minimal=True),
            *(netfix.repair(network, min_cost=True, **each) for each in goals),
        ):
            assert netfix.verify(network, saved(result))
            assert result.optimum is None or result.optimum >= total.optimum


def test_sharing_a_drought(write):
    def losses(**options):
        return {change.node: change.old - change.new for change in netfix.repair(path, **options).changes}

    path = write("a.yaml", LAKE)
    # The lake is 50 short. A unit for the city takes 1.25 of it, and one for the farm 2.
    assert losses() == {"city": 40}
    assert losses(by_priority=True) == {"farm": 25}
    assert losses(objective="fair") == {"city": Fraction("13.3334"), "farm": Fraction("16.6667")}
    assert losses(objective="minimax") == {"city": Fraction("26.087"), "farm": Fraction("8.69566")}
    result = netfix.repair(path, max_change="60%")
    assert [(each.node, each.held_by, each.saves) for each in result.savings] == [
        ("lake", "fixed", Fraction(3, 2)),
        ("city", "--max-change", Fraction(7, 8)),
    ]


def test_reasons_that_would_take_long_to_split_stay_together(write, monkeypatch):
    text = """nodes: {dam: {supply_max: 150, penalty: 2}, east: {demand: 90}, west: {demand: 60}}
arcs: [{from: dam, to: east, upper: 80, loss: 10%, upper_penalty: 5}, {from: dam, to: west, loss: 25%}]"""
    path = write("a.yaml", text)
    assert len(netfix.repair(path).reasons) == 2
    monkeypatch.setattr("netfix.solve.linear.peeling.can_solve", lambda program: False)
    result = netfix.repair(path)
    assert len(result.reasons) == 1 and any("several conflicts" in note for note in result.notes)
    assert_reasons_add_up(result)


def test_huge_prices_do_not_matter(write):
    result = netfix.repair(write("a.yaml", LAKE), price={"city": "1e19", "farm": "3e25"})
    assert result.optimum == 40 * 10**19


def leaves(data, path=()):
    for key, value in data.items() if isinstance(data, dict) else enumerate(data):
        yield from leaves(value, (*path, key)) if isinstance(value, dict | list) else [((*path, key), value)]


NEW_FIELDS = {"reasons", "savings", "at_limits", "optimum", "values", "cost", "shortfall_at_least", "penalty_at_least"}
NEW_FIELDS |= {"reason_sets", "weighted_levels", "minimal_sets", "whole", "check_whole", "reason", "fair_ranks"}


@pytest.mark.parametrize(
    ("name", "text", "options"),
    [
        ("a.yaml", LAKE, {"max_change": "60%"}),
        ("a.yaml", LAKE, {"objective": "fair", "by_priority": True}),
        ("a.yaml", LAKE, {"objective": "minimax"}),
        ("a.yaml", LAKE, None),
        ("a.lp", TRUCKS.replace("11", "3").replace("General\n trucks\n", ""), {"min_cost": True}),
        pytest.param("a.lp", TRUCKS, {}, marks=needs_fast),
    ],
    ids=["total", "fair", "minimax", "minimal", "model", "whole"],
)
def test_verify_rejects_a_mutation_of_each_new_field(write, name, text, options):
    path, rng, tried = write(name, text), random.Random(1), 0
    data = saved(netfix.check(path, minimal=True) if options is None else netfix.repair(path, **options))
    for (*keys, last), value in leaves(data):
        if NEW_FIELDS.isdisjoint([*keys, last]) or last in ("file", "line", "label") or "suspects" in keys:
            continue
        holder = forged = copy.deepcopy(data)
        for key in keys:
            holder = holder[key]
        is_text = isinstance(value, str) and not value[-1].isdigit()
        others = {"shortage": "surplus", "surplus": "shortage", "needs": "allows", "allows": "needs"}
        number = None if is_text else Fraction(value or 0) + rng.randint(1, 2)
        holder[last] = (
            others.get(value, "other") if is_text else int(number) if number.denominator == 1 else str(number)
        )
        assert not netfix.verify(path, forged), (keys, last)
        tried += 1
    assert tried > 4
