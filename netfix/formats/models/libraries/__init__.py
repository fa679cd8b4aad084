"""The model objects of other libraries. None of those is imported to tell them, and the readers load on first use."""

from typing import Any, Protocol, TypeAlias, TypeGuard

from netfix.formats.options import ReadOptions
from netfix.model.model import Model


class _WritesMps(Protocol):
    def writeMPS(self, *args: Any, **kwargs: Any) -> Any: ...


class _Writable(Protocol):
    def write(self, *args: Any, **kwargs: Any) -> Any: ...


class _Exportable(Protocol):
    def to_file(self, *args: Any, **kwargs: Any) -> Any: ...


class _System(Protocol):
    def to_netcdf(self, *args: Any, **kwargs: Any) -> Any: ...


class _ExportsNetcdf(Protocol):
    def export_to_netcdf(self, *args: Any, **kwargs: Any) -> Any: ...


LibraryModel: TypeAlias = _WritesMps | _Writable | _Exportable | _System | _ExportsNetcdf

# By package and class.
_LIBRARIES = {
    ("pulp", "LpProblem"): "PuLP",
    ("pyomo", "BlockData"): "Pyomo",
    ("pyomo", "_BlockData"): "Pyomo",
    ("pyomo", "IBlock"): "Pyomo",
    ("gurobipy", "Model"): "Gurobi",
    ("linopy", "Model"): "linopy",
    ("pypsa", "Network"): "PyPSA",
    ("calliope", "Model"): "Calliope",
    ("oemof", "EnergySystem"): "oemof",
    ("highspy", "_Highs"): "HiGHS",
    ("ortools", "Solver"): "OR-Tools",
    ("ortools", "Model"): "OR-Tools",
    ("ortools", "CpModel"): "OR-Tools",
    ("mip", "Model"): "python-mip",
    ("cvxpy", "Problem"): "cvxpy",
}


def _library_of(source: object) -> str | None:
    classes = ((kind.__module__.partition(".")[0], kind.__name__) for kind in type(source).__mro__)
    return next((_LIBRARIES[kind] for kind in classes if kind in _LIBRARIES), None)


def is_library_model(source: object) -> TypeGuard[LibraryModel]:
    return _library_of(source) is not None


def read_library_model(source: LibraryModel, options: ReadOptions) -> Model:
    from netfix.formats.models.libraries.reading import read_object

    library = _library_of(source)
    assert library
    return read_object(source, library, options)
