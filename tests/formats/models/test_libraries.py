"""What modelling libraries write is read as their user built it, whatever the names hold."""

import pytest

import netfix

KEYS = ["2020-01-01 08:00", "a:", "a->b", "site\\a", "New\xa0York", "東京\u3000北", "Süd"]


def in_pulp(key):
    pulp = pytest.importorskip("pulp")
    problem = pulp.LpProblem("plan")
    x, y = (getattr(problem, "add_variable", pulp.LpVariable)(f"{name}_{key}", 0, 2) for name in "xy")
    problem += x + y
    problem += x + 2 * y >= 9, f"need_{key}"
    return problem, {"m.lp": problem.writeLP, "m.mps": problem.writeMPS}


def in_linopy(key):
    linopy, pandas = pytest.importorskip("linopy"), pytest.importorskip("pandas")
    model = linopy.Model()
    x, y = (model.add_variables(0, 2, coords=[pandas.Index([key], name="key")], name=name) for name in "xy")
    model.add_objective(x.sum())
    model.add_constraints(x + 2 * y >= 9, name="need")
    return model, {"m.lp": lambda path: model.to_file(path, explicit_coordinate_names=True, progress=False)}


def in_gurobi(key):
    model = pytest.importorskip("gurobipy").Model()
    x, y = (model.addVar(ub=2, name=f"{name}[{key}]") for name in "xy")
    model.addConstr(x + 2 * y >= 9, f"need[{key}]")
    return model, {"m.lp": model.write, "m.mps": model.write}


@pytest.mark.parametrize("build", [in_pulp, in_linopy, in_gurobi])
@pytest.mark.parametrize("key", KEYS)
def test_a_key_may_hold_anything(write, build, key):
    model, writers = build(key)
    for path, save in writers.items():
        save(path)
    for source in (model, *writers):
        result = netfix.repair(source, upper_penalty=5)
        assert (result.penalty, list(result.values.values()), list(result.warnings)) == (3, [2, 2], [])
        result.save(path := "out.lp" if source is model else f"out.{source}")
        assert netfix.check(path).status == "feasible"


@pytest.mark.parametrize("comments", ["\n", "\\ Pyomo and HiGHS fail on this\n" * 50])
@pytest.mark.parametrize(
    ("opening", "name"), [("min\n\nobj:\n", "x(a-b)#0"), ("\\* plan *\\\nMinimize\nOBJ:", "2nd_shift")]
)
def test_comments_above_a_librarys_file_do_not_change_its_names(write, comments, opening, name):
    path = write("m.lp", f"{comments}{opening} {name}\nst\nneed: {name} >= 2\nend")
    assert netfix.repair(path, min_cost=True).values == {name: 2}


def test_a_time_in_a_constraints_name_is_no_variable(write):
    text = "min\n\nobj:\n\n+1 p(08:00)#0\n\ns.t.\n\nload(08:00)#0:\n+1 p(08:00)#0\n= 3\nbounds\np(08:00)#0 <= 1\nend"
    result = netfix.repair(write("m.lp", text), lock="load(08:00)")
    assert (result.penalty, result.values) == (2, {"p(08:00)#0": 3})


def test_linopys_numbers_are_left_out_of_names_without_keys(write):
    result = netfix.repair(write("m.lp", "min\nst\n need#0: x#0 >= 2\nbounds\n x#0 <= 1\nend"), lock="need")
    assert [change.label for change in result.changes] == ["x"]


def test_a_pulp_constraint_may_be_named_like_the_objective():
    problem, _ = in_pulp("a")
    problem += problem.variables()[0] >= 7, "OBJ"
    assert netfix.repair(problem, lock="OBJ").penalty == 5


def test_pulps_sos_is_refused_and_not_dropped():
    problem, _ = in_pulp("a")
    problem.sos1["one"] = dict.fromkeys(problem.variables(), 1)
    with pytest.raises(netfix.InputError, match="SOS constraints"):
        netfix.check(problem)


def test_pyomo_keys_that_are_spelt_alike_stay_apart_and_fixed_variables_are_named():
    pyomo = pytest.importorskip("pyomo.environ")
    model, needs = pyomo.ConcreteModel(), {"a-b": 3, "a_b": 6}
    model.x, model.stock = pyomo.Var(list(needs), bounds=(0, 1)), pyomo.Var()
    model.stock.fix(1)
    model.need = pyomo.Constraint(list(needs), rule=lambda m, key: m.x[key] + m.stock >= needs[key])
    result = netfix.repair(model, lock="need*")
    assert {change.label: change.new for change in result.changes} == {"x[a-b]": 2, "x[a_b]": 5}
    assert "include the fixed variable stock = 1." in result.report(width=200)


@pytest.mark.parametrize("keys", [(), ([1, 2],)])
def test_a_pyomo_objective_may_be_deactivated(keys):
    pyomo = pytest.importorskip("pyomo.environ")
    model = pyomo.ConcreteModel()
    model.x = pyomo.Var(bounds=(0, 1))
    model.need = pyomo.Constraint(expr=model.x >= 3)
    model.cost = pyomo.Objective(*keys, rule=lambda m, *key: m.x)
    model.cost.deactivate()
    assert netfix.repair(model).penalty == 2
    assert [each.name for each in model.component_objects()] == ["x", "need", "cost"] and not model.cost.active


def test_gurobis_keys_ranges_and_objectives():
    model = pytest.importorskip("gurobipy").Model()
    x = model.addVars(["Süd"], ub=1, name="x")
    model.addRange(x.sum(), 5, 8, "need")
    result = netfix.repair(model, lock="need", price={"x*": 3})
    assert (result.penalty, result.values["x[Süd]"]) == (12, 5)
    for position in range(2):
        model.setObjectiveN(x.sum(), position)
    with pytest.raises(netfix.InputError, match="several objectives"):
        netfix.check(model)


@pytest.mark.parametrize(("row", "width"), [("x + Rgneed = 8", "Rgneed"), ("x - ~r_1 = 5", "~r_1")])
def test_a_lock_holds_both_ends_of_a_range_that_is_written_as_an_equality(write, row, width):
    path = write("m.lp", f"min\nst\n need: {row}\n most: x <= 1\nbounds\n {width} <= 3\nend")
    result = netfix.repair(path, lock="need", price={"most": 3})
    assert (result.penalty, result.values["x"]) == (12, 5) and "shifts both ends" in str(result.notes)


@pytest.mark.parametrize("name", ["need_New_York_", "c_l_need(New_York)_", "need[New_York]"])
def test_a_pattern_may_be_spelt_as_in_the_library(write, name):
    path = write("m.lp", f"min\nst\n {name}: x >= 5\n most: x <= 1\nend")
    assert netfix.repair(path, lock="need[New York]", price={"most": 3}).penalty == 12


@pytest.mark.parametrize("constant", [None, 3])
def test_pulp_without_costs_is_left_as_it_was(constant):
    pulp = pytest.importorskip("pulp")
    problem = pulp.LpProblem("plan")
    problem += getattr(problem, "add_variable", pulp.LpVariable)("x", 0, 1) >= 2, "need"
    if constant:
        problem += pulp.lpSum([constant])
    before = str(problem)
    result = netfix.repair(problem)
    assert str(problem) == before
    assert netfix.verify(problem, result)
