import pytest

import netfix
from tests.libraries.conftest import calliope_of

HOURS = ["2005-01-01 00:00", "2005-01-01 01:00"]


def test_a_change_to_the_backend_counts():
    """The recipe has the other backend, Pyomo."""
    calliope = calliope_of("0.7")
    pytest.importorskip("gurobipy")
    settings = {"init.subset.timesteps": HOURS, "build.ensure_feasibility": False, "build.backend": "gurobi"}
    model = calliope.examples.national_scale(override_dict={f"config.{key}": value for key, value in settings.items()})
    model.build()
    model.backend.update_variable_bounds("flow_out", max=10)
    result = netfix.repair(model, lock="*", price={"flow_out[*]:upper": 1})
    assert "flow_out[region1,ccgt,power,2005-01-01 01:00:00]" in [
        each.label or each.variable for each in result.changes
    ]


def test_version_0_6_is_left_unbuilt_and_its_backends_changes_count():
    calliope = calliope_of("0.6")
    model = calliope.examples.national_scale(
        override_dict={"model.subset_time": HOURS, "run.ensure_feasibility": False}
    )
    assert netfix.check(model).status == "feasible"
    assert not hasattr(model, "_backend_model")
    model.run(build_only=True)
    model.backend.update_param("energy_cap_max", {"region1::ccgt": 10})
    assert netfix.check(model).status == "infeasible"
