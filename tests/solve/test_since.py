"""--since: what differs from an earlier version comes first, and a repair only takes edits back."""

import copy
import json
import random
from math import inf

import pytest

import netfix
from tests import generate
from tests.conftest import cli
from tests.model.plans import plan
from tests.solve.systems import system

MONDAY = "from,to,lower,upper\nmine,mill,,80\nmill,port,30,60\nmill,town,25,30\n"
TUESDAY = "from,to,lower,upper\nmine,mill,,50\nmill,port,30,70\nmill,town,25,30\n"


def saved(result):
    return json.loads(result.to_json(), parse_float=str)


def assert_names_the_edit_first(new, old, is_the_edit, was):
    check, result = netfix.check(new, since=old), netfix.repair(new, since=old)
    for fault in (*check.bottlenecks, *result.reasons):
        first = (
            next(term for term in fault.bounds if term.was is not None) if fault.kind == "crossed" else fault.bounds[0]
        )
        assert is_the_edit(first) and first.was == was
    assert result.status == "repaired"
    for change in result.changes:
        assert is_the_edit(change) and min(was, change.old) <= change.new <= max(was, change.old)
    assert netfix.verify(new, saved(check)) and netfix.verify(new, saved(result))


@pytest.mark.parametrize("features", [{}, {"two_way": True, "periods": True}, {"gains": True}], ids=str)
def test_one_edit_of_a_network(tmp_path, features):
    tried = 0
    for seed in range(120):
        spec, rng = plan(seed, **features), random.Random(seed)
        old = netfix.load(generate.save(spec, tmp_path))
        if netfix.check(old).status != "feasible":
            continue
        places = [
            (part, name, key)
            for part in ("nodes", "arcs")
            for name, row in (spec[part].items() if part == "nodes" else enumerate(spec[part]))
            for key in row
        ]
        places = [
            each
            for each in places
            if each[2] in ("lower", "upper", "supply", "supply_max", "demand", "demand_min", "stock_min")
        ]
        for part, name, key in rng.sample(places, min(4, len(places))):
            edited = copy.deepcopy(spec)
            holder, at = (
                (edited[part][name], key)
                if not isinstance(spec[part][name][key], list)
                else (edited[part][name][key], 0)
            )
            was, holder[at] = holder[at], 0 if key in ("upper", "supply_max") else holder[at] + 40
            new = netfix.load(generate.save(edited, tmp_path))
            if netfix.check(new).status != "feasible":
                address = (name + 1, None, key) if part == "arcs" else (None, name, key)
                assert_names_the_edit_first(
                    new, old, lambda site, own=address: (site.arc, site.node, site.bound) == own, was
                )
                tried += 1
    assert tried > 5


@pytest.mark.parametrize("network", [False, True])
def test_one_edit_of_a_model(write, network):
    tried = 0
    for seed in range(150):
        model = system(seed, network)
        old = netfix.load(write("old.lp", model.text()))
        for name, (low, high) in model.bounds.items() if netfix.check(old).status == "feasible" else ():
            edited = copy.deepcopy(model)
            edited.bounds[name] = (low + 9,) * 2 if low == high else (low, high - 9) if low == -inf else (low + 9, high)
            if netfix.check(new := write("new.lp", edited.text())).status != "feasible":
                was = high if low == -inf else low
                assert_names_the_edit_first(
                    new, old, lambda site, own=name: own in (site.constraint, site.variable), was
                )
                tried += 1
    assert tried > 10


def test_only_edits_are_taken_back(write):
    old, new = write("old.csv", MONDAY), write("new.csv", TUESDAY)
    assert [change.new for change in netfix.repair(new, lower_penalty=0.5).changes] != [55]
    (change,) = saved(netfix.repair(new, since=old, lower_penalty=0.5, upper_penalty="fixed"))["changes"]
    assert (change["old"], change["new"], change["was"], change["penalty"]) == (50, 55, 80, 5)
    stuck = netfix.repair(new, since=write("old.csv", MONDAY.replace("80", "52")))
    assert stuck.status == "unrepairable"
    first = stuck.bottlenecks[0].bounds[0]
    assert (first.value, first.held_by) == (52, "--since")
    assert (
        netfix.repair(new, since=write("old.csv", MONDAY), lock="mine->*").bottlenecks[0].bounds[0].held_by == "fixed"
    )


def test_what_came_and_went_is_named(write):
    old = write(
        "old.yaml",
        "arcs: [{from: mine, to: mill, upper: 50}, {from: yard, to: mill}, {from: mill, to: port, lower: 30}]",
    )
    (fault,) = netfix.check(write("new.csv", TUESDAY), since=old).bottlenecks
    assert (fault.came, fault.went) == (["mill -> town", "town"], ["yard -> mill", "yard"])
    assert (fault.bounds[0].edge, fault.bounds[0].was) == (("mill", "town"), 0)


def test_a_gain_that_differs_is_named(write):
    text = "from,to,lower,upper,loss\nwell,pump,,100,{}\npump,town,85,,\n"
    result = netfix.repair(write("new.csv", text.format("20%")), since=write("old.csv", text.format("10%")))
    assert result.status == "unrepairable"
    assert any("well -> pump) is 0.8 (was 0.9)" in note for note in result.notes)


def test_a_table_from_a_pipe_gets_the_node_table_of_today(write):
    write("new.nodes.csv", "node,supply_max,demand\nmine,99,\nport,,40\ntown,,25\n")
    done = cli("solve", write("new.csv", TUESDAY), "--since", "-", "--json", stdin=MONDAY)
    assert [(change["old"], change["new"]) for change in json.loads(done.stdout)["changes"]] == [(50, 65)]


def test_a_forged_earlier_value_is_rejected(write):
    new = write("new.csv", TUESDAY)
    data = saved(netfix.repair(new, since=write("old.csv", MONDAY)))
    data["changes"][0]["was"] = 81
    assert netfix.verify(new, data).failed == "since"
    data["certificate"]["since"] = [[99, 1]]
    assert netfix.verify(new, data).failed == "network"


def test_something_else_is_refused(write):
    new = write("new.csv", TUESDAY)
    assert "none of the input's names" in cli("check", new, "--since", write("a.csv", "from,to,upper\nx,y,1\n")).stderr
    assert "names a model" in cli("check", new, "--since", write("a.lp", system(1).text())).stderr


LIMITED_MODEL = "Minimize\n x\nSubject To\n have: x <= %s\n need: x >= %s\nEnd\n"


@pytest.mark.parametrize("gain", [1, 0.5])
@pytest.mark.parametrize(
    ("edited", "limit", "status"),
    [
        ("15,7,,9", "max_upper", "unrepairable"),
        ("15,7,,17", None, "repaired"),
        ("15,7,,30", None, "repaired"),
        ("40,20,25,", "min_lower", "unrepairable"),
        ("40,20,18,", None, "repaired"),
    ],
)
def test_an_edit_is_taken_back_only_to_its_own_limit(write, gain, edited, limit, status):
    table = "from,to,lower,upper,min_lower,max_upper,gain\nwell,pump,0,{1},,{3},\npump,town,{0},50,{2},," + str(gain)
    old = write("old.csv", table.format(15, 20, "", ""))
    new = write("new.csv", table.format(*edited.split(",")))
    result = netfix.repair(new, since=old)
    assert result.status == status and netfix.verify(new, saved(result))
    if limit:
        assert limit in {term.held_by for term in result.bottlenecks[0].bounds}
    else:
        result.save("repaired.csv")
        assert netfix.check("repaired.csv").status == "feasible"


@pytest.mark.parametrize(
    ("numbers", "stop", "penalty"),
    [
        ((7, 15), "have max_upper=9", None),
        ((7, 15), "have max_upper=15", 8),
        ((20, 40), "need min_lower=25", None),
        ((20, 40), "need min_lower=20", 20),
    ],
)
def test_a_model_s_edit_is_taken_back_only_to_its_own_limit(write, numbers, stop, penalty):
    old = write("old.lp", LIMITED_MODEL % (20, 15))
    new = write("new.lp", f"\\ netfix: constraint {stop}\n{LIMITED_MODEL % numbers}")
    result = netfix.repair(new, since=old)
    assert result.penalty == penalty and netfix.verify(new, saved(result))


def test_a_variable_s_bound_is_taken_back_past_0(write):
    model = "Minimize\n x\nSubject To\n have: x <= -2\nBounds\n x >= %s\nEnd\n"
    assert netfix.repair(write("new.lp", model % 5), since=write("old.lp", model % -3)).penalty == 7
