"""One model in each solver's own interface, with numbers and names that their writers would spoil."""

from fractions import Fraction

import pytest

import netfix

MOST, NEED, THIRD = 1234567.891234, 7654321.123456, 1 / 3


def in_highspy():
    highs = pytest.importorskip("highspy").Highs()
    highs.silent()
    x, y = highs.addVariable(ub=MOST, name="x[New York]"), highs.addIntegral(ub=2, name="y")
    highs.addConstr(THIRD * x + y >= NEED, name="need")
    highs.addConstr(x - y <= 2 * MOST)
    highs.setObjective(2 * y + 7, pytest.importorskip("highspy").ObjSense.kMaximize)
    return highs


def in_highspy_by_columns():
    highs = in_highspy()
    highs.run()
    return highs


def in_ortools_pywraplp():
    solver = pytest.importorskip("ortools.linear_solver.pywraplp").Solver.CreateSolver("SAT")
    x, y = solver.NumVar(0, MOST, "x[New York]"), solver.IntVar(0, 2, "y")
    solver.Add(THIRD * x + y >= NEED, "need")
    solver.Add(x - y <= 2 * MOST)
    solver.Maximize(2 * y + 7)
    return solver


def in_ortools_model_builder():
    model = pytest.importorskip("ortools.linear_solver.python.model_builder").Model()
    x, y = model.new_num_var(0, MOST, "x[New York]"), model.new_int_var(0, 2, "y")
    model.add(THIRD * x + y >= NEED, "need")
    model.add(x - y <= 2 * MOST)
    model.maximize(2 * y + 7)
    return model


def in_ortools_mathopt():
    model = pytest.importorskip("ortools.math_opt.python.model").Model()
    model.delete_variable(model.add_variable())
    x, y = model.add_variable(lb=0, ub=MOST, name="x[New York]"), model.add_integer_variable(lb=0, ub=2, name="y")
    model.add_linear_constraint(THIRD * x + y >= NEED, name="need")
    model.add_linear_constraint(x - y <= 2 * MOST)
    model.maximize(2 * y + 7)
    return model


def in_mip():
    mip = pytest.importorskip("mip")
    model = mip.Model(solver_name="CBC")
    x, y = model.add_var("x[New York]", ub=MOST), model.add_var("y", ub=2, var_type=mip.INTEGER)
    model += THIRD * x + y >= NEED, "need"
    model += x - y <= 2 * MOST
    model.objective = mip.maximize(2 * y + 7)
    return model


@pytest.mark.parametrize(
    "build",
    [in_highspy, in_highspy_by_columns, in_ortools_pywraplp, in_ortools_model_builder, in_ortools_mathopt, in_mip],
)
def test_every_digit_and_name_is_kept(build):
    source = build()
    result = netfix.repair(source, lock=["x[New York]", "y"], min_cost=True)
    most, need, third = (Fraction(repr(number)) for number in (MOST, NEED, THIRD))
    assert result.values == {"x[New York]": most, "y": 2}
    assert result.optimum == need - third * most - 2
    assert (result.cost, result.maximise, list(netfix.load(source).whole)) == (11, True, [1])


def test_highspy_refuses_what_is_not_linear():
    highspy, highs = pytest.importorskip("highspy"), in_highspy()
    highs.changeColIntegrality(0, highspy.HighsVarType.kSemiContinuous)
    with pytest.raises(netfix.InputError, match="semi-continuous"):
        netfix.check(highs)
    highs.passHessian(2, 1, 1, [0, 1], [0], [-1.0])
    with pytest.raises(netfix.InputError, match="quadratic"):
        netfix.check(highs)
    with pytest.raises(netfix.InputError, match="no variables"):
        netfix.check(highspy.Highs())


def test_ortools_refuses_what_is_not_linear():
    enforced, squared = in_ortools_model_builder(), in_ortools_mathopt()
    enforced.add_enforced(enforced.var_from_index(0) >= 1, enforced.new_bool_var("on"), True)
    x, y = squared.variables()
    squared.minimize(x * y)
    puzzle = pytest.importorskip("ortools.sat.python.cp_model").CpModel()
    for source, words in ((enforced, "general constraints"), (squared, "quadratic objective"), (puzzle, "CP-SAT")):
        with pytest.raises(netfix.InputError, match=words):
            netfix.check(source)


def test_mip_refuses_sos():
    model = in_mip()
    model.add_sos([(variable, variable.idx) for variable in model.vars], 1)
    with pytest.raises(netfix.InputError, match="SOS"):
        netfix.check(model)


def test_cvxpy_is_refused_with_a_line_that_exports_it():
    cvxpy = pytest.importorskip("cvxpy")
    x = cvxpy.Variable(2, name="x")
    problem = cvxpy.Problem(cvxpy.Minimize(cvxpy.sum(x)), [x <= 4, cvxpy.sum(x) >= 11])
    with pytest.raises(netfix.InputError) as refused:
        netfix.repair(problem)
    line, _, file = refused.value.faults[0].hint.removeprefix("export it with ").partition(", and pass ")
    exec(line, {"problem": problem})
    assert netfix.repair(file.strip('"')).penalty == 3


@pytest.mark.parametrize("rule", [lambda gurobi, x: x * x <= 5, lambda gurobi, x: x == gurobi.abs_(x)])
def test_gurobi_is_refused_by_the_name_of_what_is_not_linear(rule):
    gurobi = pytest.importorskip("gurobipy")
    model = gurobi.Model()
    model.addConstr(rule(gurobi, model.addVar()), "my rule")
    with pytest.raises(netfix.InputError, match=r'not supported: .*"my rule"'):
        netfix.check(model)
