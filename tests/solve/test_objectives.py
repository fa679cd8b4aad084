"""Each objective, alone and with --min-cost, against an LP or brute force."""

import itertools
import math
import os
import random
import time
from fractions import Fraction
from math import inf

import pytest

import netfix
from netfix.base import tuning
from netfix.engines.highs import MixedProgram, MixedSuggestion
from netfix.solve.flows.objectives.fair import separation
from netfix.solve.flows.objectives.fair.exact import can_be_made_exact
from tests import generate
from tests.bench.networks import network_csv
from tests.conftest import FAULTS, ROOT, cli, needs_fast
from tests.oracle import Program


@pytest.fixture(params=["networkx", "tree", pytest.param("fast", marks=needs_fast)])
def cases(request, tmp_path):
    """Yields (the LP, netfix's result or "unbounded") for infeasible networks."""

    def run(count, size=10, fractions=True, limit=None, **options):
        for seed in range(count):
            in_sixths = fractions and seed % 4 == 0
            if request.param == "tree":
                spec = generate.tree(seed, size // 2 + 1, in_sixths)
                for index, child in enumerate(spec["tree"]["children"]):
                    child["cost"] = 3 - index
            else:
                spec = generate.network(seed, arcs=size, fractions=in_sixths, costs=True)
            try:
                yield (
                    Program(spec, limit),
                    netfix.repair(generate.save(spec, tmp_path), engine=request.param, **options),
                )
            except netfix.InputError as error:
                assert "unbounded" in str(error)
                yield Program(spec, limit), "unbounded"

    return run


def assert_scores(result, penalty, cost):
    if cost == -inf or result == "unbounded":
        assert (result, cost) == ("unbounded", -inf)
    elif penalty is None:
        assert result.status == "unrepairable"
    else:
        assert float(result.penalty) == pytest.approx(penalty, abs=1e-5)
        assert cost is None or float(result.cost) == pytest.approx(cost, abs=1e-4)


def test_min_cost(cases):
    for program, result in cases(120, min_cost=True):
        assert_scores(result, *program.best(min_cost=True))


@pytest.mark.parametrize(
    ("text", "limit"), [("3.5", lambda size: Fraction(7, 2)), ("60%", lambda size: Fraction(3, 5) * size)]
)
def test_max_change(cases, text, limit):
    for program, result in cases(60, limit=limit, max_change=text, min_cost=True):
        assert_scores(result, *program.best(min_cost=True))


@pytest.mark.parametrize("min_cost", [False, True])
def test_minimax(cases, min_cost):
    for program, result in cases(70, objective="minimax", min_cost=min_cost):
        if result == "unbounded":
            continue
        level = max((change.penalty for change in result.changes), default=0)
        assert_scores(result, *program.best(program.minimax_caps(level) if result.changes else None, min_cost))
        if level:
            assert program.minimum([], caps=program.minimax_caps(level - Fraction(1, 1000))) is None


@pytest.mark.parametrize("min_cost", [False, True])
def test_fewest(cases, min_cost):
    for program, result in cases(40, size=4, objective="fewest", min_cost=min_cost):
        if result != "unbounded" and result.status == "repaired":
            count, penalty, cost = program.fewest(min_cost)
            assert len(result.changes) == result.count_at_least == count
            assert_scores(result, penalty, cost)


@needs_fast
@pytest.mark.parametrize("finest", [1, 3000])
def test_the_short_test_of_exact_shares_agrees_with_a_whole_max_flow(tmp_path, monkeypatch, finest):
    verdicts, violated = [], separation.Separator.violated

    def compared(self, levels):
        form, found = self.context.form, violated(self, levels)
        coarse, exact = max(1, finest // form.unlimited), math.lcm(*(level.share.denominator for level in levels))
        fresh = separation.Separator(self.context, form.lower * 0)
        if levels and not fresh._search(self.context, levels, coarse):
            verdicts.append(can_be_made_exact(form, levels, fresh.flow, coarse))
            assert verdicts[-1] == (not fresh._search(self.context.unbounded(), levels, exact * coarse))
        return found

    monkeypatch.setattr(separation.Separator, "violated", compared)
    for seed in range(200):
        netfix.repair(
            generate.save(generate.network(seed, nodes=12, arcs=30), tmp_path), engine="fast", objective="fair"
        )
    assert True in verdicts and (False in verdicts or finest > 1)


@pytest.mark.parametrize("coarse", [False, True], ids=["exact", "rounded search"])
def test_fair(cases, monkeypatch, coarse):
    if coarse:
        monkeypatch.setattr(tuning, "FAIR_FINEST", 1)
    for program, result in cases(50, size=7, objective="fair"):
        moves = program.fair_moves()
        assert (moves is None) == (result.status == "unrepairable")
        if result.status == "repaired":
            assert float(result.certificate.fair_levels[0][0]) == pytest.approx(max(m / s for s, m in moves), abs=1e-5)
            # Bound by bound, as far as sizes tell them apart, each change is the exact move rounded.
            changes = [(abs(change.old), abs(change.new - change.old)) for change in result.changes]
            for size in {size for size, _ in moves + changes}:
                exact, rounded = (
                    sorted((m for s, m in pairs if s == size), reverse=True) for pairs in (moves, changes)
                )
                assert all(
                    abs(a - b) * program.scale < 1 for a, b in itertools.zip_longest(exact, rounded, fillvalue=0)
                )


def test_fair_shares_do_not_depend_on_the_search_between_levels(write, monkeypatch, engine):
    network = netfix.load(write("net.csv", network_csv("stages", 300, "global")))

    def shares():
        levels = netfix.repair(network, objective="fair", engine=engine).certificate.fair_levels
        return {share for share, _ in levels}

    with_search = shares()
    monkeypatch.setattr(separation, "_between_levels", lambda *given: [])
    assert shares() == with_search
    assert len(with_search) > 10


def test_fair_with_min_cost_takes_the_cheapest_rounding(write, engine):
    for costs in itertools.permutations([1, 2, 3]):
        towns = "".join(f"  t{cost}: {{demand: 40, penalty: 1}}\n" for cost in costs)
        arcs = "".join(f"  - {{from: river, to: t{cost}, cost: {cost}}}\n" for cost in costs)
        path = write("net.yaml", f"nodes:\n  river: {{supply_max: 100}}\n{towns}arcs:\n{arcs}")
        result = netfix.repair(path, objective="fair", min_cost=True, engine=engine)
        assert result.flows == [34 if cost == 1 else 33 for cost in costs]


def test_fair_with_min_cost_is_cheapest_in_the_repaired_network(tmp_path, engine):
    for seed in range(80):
        spec = generate.network(seed, costs=True)
        for arc in spec["arcs"]:
            arc["cost"] = abs(arc["cost"]) if "lower" not in arc or arc["lower"] >= 0 else 0
        result = netfix.repair(generate.save(spec, tmp_path), objective="fair", min_cost=True, engine=engine)
        for change in result.changes:
            (spec["arcs"][change.arc - 1] if change.arc else spec["nodes"][change.node])[change.bound] = change.new
        if result.changes:
            assert result.cost == pytest.approx(Program(spec).best(min_cost=True)[1])


def test_a_negative_cycle_is_named(write):
    done = cli("solve", write("net.csv", "from,to,cost\nx,a,1\na,b,-2\nb,a,1\nb,x,5\n"), "--min-cost")
    assert done.exit_code == 2
    assert "unbounded: the cycle a -> b -> a costs -1" in done.stderr


def test_a_gainful_cycle_fills_a_large_bound(write, engine):
    result = netfix.repair(write("net.csv", "from,to,upper,cost\na,b,1e25,-2\nb,a,,1\n"), min_cost=True, engine=engine)
    assert result.cost == -(10**25)


def test_fewest_out_of_time_gives_its_best_and_says_so(monkeypatch):
    monkeypatch.setattr(MixedProgram, "minimise", lambda *given: MixedSuggestion(None, None, True))
    done = cli("solve", ROOT / "samples/gas.yaml", "--objective", "fewest", "--time-limit", "60")
    assert done.exit_code == 0
    assert "NOT PROVED" in done.stdout
    assert "at least 1 must change" in " ".join(done.stdout.split())


def test_fewest_with_no_time_to_search_still_repairs():
    result = netfix.repair(ROOT / "samples/gas.yaml", objective="fewest", time_limit=1e-9)
    assert (result.status, result.search_finished, result.count_at_least) == ("repaired", False, 1)


def test_fewest_without_highs_says_how_to_install(monkeypatch):
    monkeypatch.setattr("netfix.engines.highs.find_spec", lambda name: None)
    with pytest.raises(netfix.InputError, match=r"pip install .*highspy"):
        netfix.repair(ROOT / "samples/gas.yaml", objective="fewest")


def test_a_price_of_0_neither_unbounds_a_feasible_network_nor_moves_idly(engine):
    assert netfix.repair(FAULTS / "free-but-feasible.yaml", min_cost=True, engine=engine).cost == -10
    result = netfix.repair(FAULTS / "idle-move.yaml", min_cost=True, engine=engine)
    assert ([change.new for change in result.changes], result.cost) == ([5], 10)


def test_fewest_on_numbers_of_very_different_sizes():
    result = netfix.repair(FAULTS / "fewest-wide-prices.csv", objective="fewest")
    assert (len(result.changes), result.penalty) == (1, 320)
    assert netfix.repair(FAULTS / "fewest-huge.json", objective="fewest", min_cost=True).search_finished


def test_fewest_agrees_with_exact_enumeration_on_wide_numbers(tmp_path):
    tried = 0
    for seed in range(16):
        rng = random.Random(seed)
        arcs = [{"from": f"n{rng.randrange(4)}", "to": f"n{rng.randrange(4)}"} for _ in range(5)]
        for arc in arcs:
            arc["lower"] = rng.choice([0, 10**18]) + rng.randint(0, 9)
            arc["upper"] = arc["lower"] + rng.randint(0, 3)
            arc |= {f"{side}_penalty": rng.randint(1, 9) * rng.choice([1, 10**15]) for side in ("lower", "upper")}
        result = netfix.repair(generate.save({"arcs": arcs}, tmp_path), objective="fewest", closed=True)
        bounds = list(itertools.product(range(5), ("lower_penalty", "upper_penalty")))
        penalties = []
        for freed in itertools.combinations(bounds, len(result.changes)) if len(result.changes) < 4 else ():
            locked = [dict(arc) for arc in arcs]
            for index, key in set(bounds) - set(freed):
                locked[index][key] = "fixed"
            penalties.append(netfix.repair(generate.save({"arcs": locked}, tmp_path), closed=True).penalty)
        if penalties:
            tried += 1
            assert (result.penalty, result.search_finished) == (min(set(penalties) - {None}), True)
    assert tried > 7


def hang(*given):
    time.sleep(600)


def chatter(*given):
    os.write(1, b"a remark from HiGHS")
    return MixedSuggestion(None, None, True)


@pytest.mark.parametrize("misbehaviour", [hang, chatter])
def test_fewest_survives_a_solver_that_overruns_or_prints(monkeypatch, capfd, misbehaviour):
    monkeypatch.setattr("netfix.engines.highs._minimise", misbehaviour)
    result = netfix.repair(ROOT / "samples/water.yaml", objective="fewest", time_limit=2)
    assert (result.status, result.search_finished, capfd.readouterr()) == ("repaired", False, ("", ""))
