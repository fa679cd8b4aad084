import html
import re

import pytest

import netfix
from netfix.model.families import families_of

pyomo, kernel = map(pytest.importorskip, ("pyomo.environ", "pyomo.kernel"))


def members(source):
    model = netfix.load(source)
    return {model.label(each): families_of(model).member(each)[:3] for each in range(len(model.names))}


def test_families_and_keys_follow_the_blocks():
    model = pyomo.ConcreteModel()
    model.plant = pyomo.Block([1, 2])
    for plant in model.plant.values():
        plant.x1 = pyomo.Var(["a,b"], ["08:00", "09:00"])
        plant.cap = pyomo.Constraint(expr=sum(plant.x1.values()) <= 1)
    found = members(model)
    assert found["plant[1].x1['a,b','09:00']"] == ("plant.x1", ("1", "a,b", "09:00"), "plant[1].x1['a,b',*]")
    assert found["plant[2].cap"] == ("plant.cap", ("2",), "plant[*].cap")


@pytest.mark.parametrize("objective", ["none", "off", "on"])
def test_a_kernel_block(objective):
    block = kernel.block()
    block.ship = kernel.variable_dict({("New York", day): kernel.variable(lb=0, ub=4) for day in (1, 2)})
    block.stock = kernel.variable(value=2, fixed=True)
    block.need = kernel.constraint_list(kernel.constraint(x + block.stock >= 9) for x in block.ship.values())
    if objective != "none":
        block.cost = kernel.objective(sum(block.ship.values()))
    if objective == "off":
        block.cost.deactivate()
    before = list(block.children())
    result = netfix.repair(block, lock="need*")
    assert {change.label: change.new for change in result.changes} == {x.name: 7 for x in block.ship.values()}
    assert members(block)["ship[('New York', 2)]"][:2] == ("ship", ("New York", "2"))
    assert list(map(id, block.children())) == list(map(id, before))


def heating(hours):
    """The sun gives more than the houses take. The pump's fixed flow is no part of that."""
    model = pyomo.ConcreteModel()
    model.flow = pyomo.Var(["sun", "houses", "boiler", "pump"], hours, bounds=(0, None))
    for hour in hours:
        for unit, value in (("sun", 80 + hour), ("houses", 50), ("pump", 1)):
            model.flow[unit, hour].fix(value)
    flow = model.flow
    model.heat = pyomo.Constraint(hours, rule=lambda _, t: flow["sun", t] + flow["boiler", t] == flow["houses", t])
    model.power = pyomo.Constraint(hours, rule=lambda _, t: flow["pump", t] + flow["boiler", t] <= 70)
    return model


def test_the_fixed_variables_behind_a_limit_are_named():
    words = "heat[1] include the fixed variables flow[sun,1] = 81 and flow[houses,1] = 50."
    assert words in netfix.check(heating([1])).report(width=200)


@pytest.mark.parametrize("objective", ["total", "minimax"])
@pytest.mark.parametrize("show_all", [False, True])
def test_fixed_variables_are_named_by_series(objective, show_all):
    result = netfix.repair(heating(range(30)), objective=objective)
    for shown in (result.report(width=200, show_all=show_all), re.sub("<[^>]*>", "", result.to_html())):
        assert "heat[*] include the fixed variables flow[sun,*] (up to 109) and flow[houses,*] = 50." in shown
        assert "pump" not in shown


def test_an_energy_system_is_told_to_become_a_model():
    with pytest.raises(netfix.InputError, match=r"pass solph\.Model"):
        netfix.check(pytest.importorskip("oemof.solph").EnergySystem(timeindex=[0, 1], infer_last_interval=False))


@pytest.mark.parametrize("rule", [lambda x, k: pyomo.inequality(k, x, 20), lambda x, k: k * x >= 90])
def test_a_fixed_variable_is_named_wherever_it_stands(rule):
    model = pyomo.ConcreteModel()
    model.ship, model.size = pyomo.Var(["New York"], bounds=(0, 4)), pyomo.Var()
    model.size.fix(9)
    model.order = pyomo.Constraint(expr=rule(model.ship["New York"], model.size))
    assert "The numbers of order include the fixed variable size = 9." in netfix.repair(model).report()
    with pytest.raises(netfix.InputError, match=r'"size" is fixed.*\n.*such as "order"'):
        netfix.repair(model, lock="size")
    with pytest.raises(netfix.InputError, match=r'nearest names are "ship\[New York\]"') as refusal:
        netfix.repair(model, lock="ship[New Yrok]")
    assert "New_York" not in str(refusal.value)


def test_a_kernel_block_with_a_linear_constraint():
    block = kernel.block()
    block.x, block.k = kernel.variable(lb=0, ub=4), kernel.variable(value=2, fixed=True)
    block.order = kernel.linear_constraint([block.x, block.k], [1, 1], lb=9)
    assert "the fixed variable k = 2." in netfix.repair(block).report()


def two_plants():
    model = pyomo.ConcreteModel()
    model.make = pyomo.Var(["gas_power", "coal_power"], [1, 2], bounds=(0, 10))
    model.need = pyomo.Constraint([1, 2], rule=lambda model, hour: sum(model.make[:, hour]) >= 25)
    return model


def test_keys_are_not_cut_at_underscores():
    shown = netfix.repair(two_plants()).report()
    assert "*_power" not in shown
    assert re.search(r"gas_power +upper 10", shown)


def test_what_is_offered_can_be_pasted_into_python():
    model = two_plants()
    model.write("m.lp", io_options={"symbolic_solver_labels": True})
    in_report = re.search("To take the first: (.*)", netfix.repair(model).report())[1]
    in_notebook = re.search("To take the first: <code>(.*?)<", netfix.repair("m.lp")._repr_html_())[1]
    way_out = re.search("For example:\n +(.*)", netfix.repair(model, lock="*").report())[1]
    for source, arguments in (model, in_report), ("m.lp", html.unescape(in_notebook)), (model, f"lock='*', {way_out}"):
        assert netfix.repair(source, **eval(f"dict({arguments})")).penalty == 10


def test_a_suspect_in_blocks_is_placed_by_its_keys_alone():
    model = pyomo.ConcreteModel()
    model.site = pyomo.Block(["north", "south"])
    for site, need in zip(model.site.values(), (30, 20), strict=True):
        site.make = pyomo.Var(["gas"], bounds=(0, 10))
        site.need = pyomo.Constraint(expr=site.make["gas"] >= need)
    assert "most for north,gas, from 10 to 30" in netfix.repair(model).report()
