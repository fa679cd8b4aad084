"""The energy systems of PyPSA, Calliope and oemof. Each builds its model with another library."""

import warnings
from copy import deepcopy
from dataclasses import replace
from itertools import product
from typing import Any

from netfix.base.text import visible
from netfix.formats.models.libraries.export import Export
from netfix.formats.models.libraries.of_linopy import from_linopy
from netfix.formats.models.libraries.of_pyomo import described, from_pyomo
from netfix.formats.models.libraries.of_writers import from_gurobi
from netfix.model.keys import Keyed
from netfix.model.model import Model


def from_pypsa(network: Any, export: Export) -> Model:
    # Asking for `network.model` logs a warning if there is none.
    built = vars(network).get("_model", vars(network).get("model"))
    if built is not None:
        notes = ["This is n.model as it was built. After a change to the network, call n.optimize.create_model()."]
    else:
        has_periods = not network.investment_periods.empty
        notes = ["The model was built with multi_investment_periods=True."] if has_periods else []
        try:
            # Its warnings speak of arguments that the caller did not choose.
            with warnings.catch_warnings(action="ignore", category=FutureWarning):
                built = network.copy().optimize.create_model(multi_investment_periods=has_periods)
        except ValueError as error:
            hint = "mend the network until n.optimize.create_model() works"
            raise export.place.refusal(f"PyPSA could not build it: {visible(error)[:300]}", hint) from error
    return replace(from_linopy(built, export), title=str(network.name), notes=notes)


def from_oemof(system: Any, export: Export) -> Model:
    raise export.place.refusal("an EnergySystem has no constraints yet", "pass solph.Model(energy_system)")


def from_calliope(source: Any, export: Export) -> Model:
    if hasattr(source, "is_built"):
        model, name, mode = _from_backend(source, export), source.name, source.config.init.mode
    else:
        name, mode = source.model_config.get("name"), source.run_config["mode"]
        model = from_pyomo(_built_in_version_6(source), export)
    notes = ["In operate mode, Calliope's model holds only one window of time."] if mode == "operate" else []
    return replace(model, title=str(name or ""), notes=notes)


def _built_in_version_6(source: Any) -> Any:
    if not hasattr(source, "_backend_model"):
        source = type(source)(config=None, model_data=source._model_data.copy(deep=True))
        source.run(build_only=True, force_rerun=True)
    return source._backend_model


def _from_backend(source: Any, export: Export) -> Model:
    """The backend's parts are numbered. Only the arrays that hold them have their keys."""
    if not source.is_built:
        source = deepcopy(source)
        source.build()
    backend, known = source.backend, {}
    for family, array in (*backend.variables.items(), *backend.constraints.items()):
        axes = [array.get_index(dim).map(str) for dim in array.dims]
        for part, keys in zip(array.values.flat, product(*axes), strict=True):
            # A cell without a part holds NaN.
            if not isinstance(part, float):
                known[id(part)] = f"{family}[{','.join(keys)}]" if keys else family, Keyed(family, keys)
    if hasattr(backend._instance, "getVars"):
        return from_gurobi(backend._instance, export, lambda part: known[id(part)][0] if id(part) in known else None)
    return from_pyomo(backend._instance, export, lambda part: known.get(id(part)) or described(part))
