"""A linopy model is read as its own named LP file is, with the owner's spelling on top."""

import pytest

import netfix
from netfix.model.families import families_of
from netfix.model.fingerprint import model_fingerprint

linopy, np, pd = map(pytest.importorskip, ("linopy", "numpy", "pandas"))
HOURS = pd.date_range("2030-01-01", periods=3, freq="h", name="hour")


def named_file(model):
    return model.to_file("named.lp", explicit_coordinate_names=True, progress=False)


def plant(sense="min"):
    model, buses = linopy.Model(), pd.Index(["DE0 1", "DE0 2", "a,[b]%"], name="bus")
    is_there = pd.DataFrame(np.arange(9).reshape(3, 3) != 3, HOURS, buses)
    model.add_variables(0, 0, name="closed")
    flow = model.add_variables(0, 1 / 3, coords=[HOURS, buses], name="Link-p", mask=is_there)
    on = model.add_variables(coords=[buses], name="is on", binary=True)
    trucks = model.add_variables(-np.inf, 1, name="trucks", integer=True)
    model.add_variables(coords=[HOURS], name="unused")
    model.add_constraints(flow.sum("bus") + 0.1 * trucks + 0.2 * trucks >= 2.7, name="Bus-need")
    model.add_constraints(flow - 5 * on <= 0, name="link", mask=is_there)
    model.add_constraints(flow.sum() + 0 * trucks <= 1e30, name="no limit")
    model.add_constraints(1e-7 * on.sum() == 3e-7, name="all")
    model.add_objective(2.5 * on.sum() + trucks, sense=sense)
    return model


@pytest.mark.parametrize("sense", ["min", "max"])
def test_the_object_has_the_digest_of_its_named_file(sense):
    model = plant(sense)
    assert model_fingerprint(netfix.load(model)) == model_fingerprint(netfix.load(named_file(model)))


def test_families_and_keys_are_as_typed():
    model = netfix.load(plant())
    member = families_of(model).member(model.names.index("Link_p(2030-01-0102:00:00,DE02)#8"))
    assert member[:3] == ("Link-p", ("2030-01-01 02:00:00", "DE0 2"), "Link-p(*,DE0 2)")


@pytest.mark.parametrize(
    "pattern", ["*DE0 2*", "Link-p(*,DE0 2)", "Link_p(*,DE02)", "Link_p(*,DE02)#*", "Link-p[*DE02]"]
)
def test_either_spelling_matches(pattern):
    result = netfix.repair(plant(), lock="*", price={f"{pattern}:upper": 1})
    assert result.changes and all(change.label.endswith(",DE0 2)") for change in result.changes)


def test_a_result_that_came_through_the_writer_still_verifies():
    model = linopy.Model()
    x = model.add_variables(0, 40, name="x", scaling=10)
    model.add_constraints(x >= 55, name="order")
    model.add_objective(1 * x)
    assert netfix.repair(model).penalty == 15
    assert netfix.verify(model, netfix.repair(named_file(model)))


def test_what_is_not_linear_or_no_number_is_refused():
    model = plant()
    model.add_constraints(model.variables["trucks"] >= 1e25, name="far off")
    with pytest.raises(netfix.InputError, match=r"far_off.* has NaN, or an infinity"):
        netfix.check(model)
    model.add_sos_constraints(model.variables["unused"], 1, "hour")
    with pytest.raises(netfix.InputError, match="SOS constraints are not supported: unused"):
        netfix.check(model)
    model.add_objective(model.variables["trucks"] * model.variables["trucks"], overwrite=True)
    with pytest.raises(netfix.InputError, match="quadratic"):
        netfix.check(model)
    with pytest.raises(netfix.InputError, match="no variables"):
        netfix.check(linopy.Model())


def grid(periods=()):
    network = pytest.importorskip("pypsa").Network()
    network.set_snapshots(HOURS.rename("snapshot"))
    if periods:
        network.investment_periods = periods
    network.add("Bus", "DE0 2")
    network.add("Load", "town", bus="DE0 2", p_set=90)
    network.add("Generator", "DE0 2 gas", bus="DE0 2", p_nom=100, marginal_cost=60, build_year=2030, lifetime=5)
    network.add("Generator", "DE0 2 oil", bus="DE0 2", p_nom=20, marginal_cost=90)
    return network


def test_pypsa_is_left_unbuilt_and_its_own_constraints_count():
    network = grid()
    before = network.copy()
    assert netfix.check(network).status == "feasible"
    assert network._model is None and network.equals(before)
    model = network.optimize.create_model(include_objective_constant=False)
    model.add_constraints(model.variables["Generator-p"].sum() <= 200, name="my cap")
    result = netfix.repair(network, lock="*DE0 2*")
    assert [(change.label, change.new) for change in result.changes] == [("my cap", 270)]
    assert model_fingerprint(netfix.load(network)) == model_fingerprint(netfix.load(named_file(model)))


def test_pypsa_has_its_investment_periods():
    network = grid([2030, 2040])
    result = netfix.repair(network, lock="Generator*")
    assert [change.label for change in result.changes] == [f"Bus-nodal_balance(2040,{hour},DE0 2)" for hour in HOURS]
    model = network.optimize.create_model(multi_investment_periods=True, include_objective_constant=False)
    assert model_fingerprint(netfix.load(network)) == model_fingerprint(netfix.load(named_file(model)))


def test_pypsa_says_why_it_builds_no_model():
    network = grid()
    network.generators["marginal_cost"] = 0.0
    with pytest.raises(netfix.InputError, match="PyPSA could not build it: Objective"):
        netfix.check(network)
