"""From a library's object to a model that shows no trace of a file."""

import os
import tempfile
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from netfix.base.errors import InputError, Place, refusal
from netfix.base.text import visible
from netfix.formats.models.libraries.export import Export
from netfix.formats.models.libraries.of_energy import from_calliope, from_oemof, from_pypsa
from netfix.formats.models.libraries.of_linopy import from_linopy
from netfix.formats.models.libraries.of_pyomo import from_pyomo
from netfix.formats.models.libraries.of_solvers import from_highs, from_mip, from_ortools
from netfix.formats.models.libraries.of_writers import from_cvxpy, from_gurobi, from_pulp
from netfix.formats.models.reading import refuse_network_options
from netfix.formats.options import ReadOptions
from netfix.model.model import Model

_READERS: dict[str, Callable[[Any, Export], Model]] = {
    "PuLP": from_pulp,
    "Pyomo": from_pyomo,
    "Gurobi": from_gurobi,
    "linopy": from_linopy,
    "PyPSA": from_pypsa,
    "Calliope": from_calliope,
    "oemof": from_oemof,
    "HiGHS": from_highs,
    "OR-Tools": from_ortools,
    "python-mip": from_mip,
    "cvxpy": from_cvxpy,
}
_NO_TITLES = ("", "Model", "unknown", "NoName", "Unnamed Network")


def read_object(source: object, library: str, options: ReadOptions) -> Model:
    called = f"the {library} model"
    if options.nodes or options.frames or options.sheet or options.range or options.format or options.solver:
        raise refusal("nodes, sheet, range, solver and format are for files", "leave them out", called)
    refuse_network_options(options, called)
    with tempfile.TemporaryDirectory(prefix="netfix-") as folder:
        try:
            model = _READERS[library](source, Export(called, options, folder))
        except InputError as error:
            # The lines are those of a file that the caller never sees.
            raise InputError(*(fault._replace(line=None) for fault in error.faults)) from None
        except MemoryError:
            raise
        except Exception as error:
            reason = visible(" ".join(str(error).replace(folder + os.sep, "").split()))[:300]
            hint = "netfix takes linear models with at most one objective, in which each name is used once"
            raise refusal(f"{library} could not write it: {reason}", hint, called) from error
    title = f"{library} model" if model.title in _NO_TITLES else model.title
    return replace(model, title=title, place=lambda bound: Place(), document=None, doubts=[])
