"""Models of PuLP, Pyomo, gurobipy and linopy, read through each library's own writer."""

import os
import tempfile
from collections.abc import Callable
from dataclasses import replace
from importlib import import_module
from typing import Any, NamedTuple, Protocol, TypeAlias, TypeGuard

from netfix.base.errors import InputError, Place, refusal
from netfix.base.exact import parse_number
from netfix.base.text import visible
from netfix.formats.interface import File
from netfix.formats.models.names import distinct_names, label_of, note_on_names
from netfix.formats.options import ReadOptions
from netfix.formats.source import Inputs
from netfix.model.model import Model


class _Problem(Protocol):
    def writeMPS(self, *args: Any, **kwargs: Any) -> Any: ...


class _Writable(Protocol):
    def write(self, *args: Any, **kwargs: Any) -> Any: ...


class _Exportable(Protocol):
    def to_file(self, *args: Any, **kwargs: Any) -> Any: ...


LibraryModel: TypeAlias = _Problem | _Writable | _Exportable
# Reads the file of this name that the library has written.
_Read: TypeAlias = Callable[[str], Model]


def _from_pulp(problem: Any, folder: str, read: _Read) -> Model:
    # PuLP allows names that an LP file cannot hold, such as 2nd_shift.
    problem.checkDuplicateVars()
    problem.writeMPS(os.path.join(folder, "model.mps"))
    constant = getattr(problem.objective, "constant", 0)
    return replace(read("model.mps"), title=str(problem.name), cost_constant=parse_number(str(constant)))


def _from_pyomo(block: Any, folder: str, read: _Read) -> Model:
    if not block.is_constructed():
        raise refusal("this Pyomo model is abstract", "pass what its create_instance() returns")
    import_module("pyomo.environ")
    # The model's own write() would leave a map of symbols in it.
    write = import_module("pyomo.opt").WriterFactory("lp")
    _, symbols = write(block, os.path.join(folder, "model.lp"), lambda _: True, {"symbolic_solver_labels": True})
    model, components = read("model.lp"), symbols.bySymbol | symbols.aliases
    own = (getattr(components.get(name), "name", None) for name in model.names)
    labels = [label or label_of(name) for label, name in zip(own, model.names, strict=True)]
    return replace(model, title=str(block.name), label=labels.__getitem__)


def _from_gurobi(problem: Any, folder: str, read: _Read) -> Model:
    # Gurobi drops every name if one has a space. A .rew file has positions for names, which lead back to them.
    problem.update()
    problem.write(os.path.join(folder, "model.rew"))
    model = read("model.rew")
    variables = distinct_names(variable.VarName for variable in problem.getVars())
    constraints = distinct_names(constraint.ConstrName for constraint in problem.getConstrs())
    positions = [int(name[1:].partition("(")[0]) for name in model.names]
    names = [(variables if at < model.variables else constraints)[position] for at, position in enumerate(positions)]
    return replace(model, title=problem.ModelName, names=names, label=lambda quantity: None)


def _from_linopy(problem: Any, folder: str, read: _Read) -> Model:
    problem.to_file(os.path.join(folder, "model.lp"), explicit_coordinate_names=True, progress=False)
    return replace(read("model.lp"), title="")


class _Library(NamedTuple):
    name: str
    export: Callable[[Any, str, _Read], Model]


# By package and class, so that none of them has to be imported.
_LIBRARIES = {
    ("pulp", "LpProblem"): _Library("PuLP", _from_pulp),
    ("pyomo", "BlockData"): _Library("Pyomo", _from_pyomo),
    ("pyomo", "_BlockData"): _Library("Pyomo", _from_pyomo),
    ("gurobipy", "Model"): _Library("Gurobi", _from_gurobi),
    ("linopy", "Model"): _Library("linopy", _from_linopy),
}


def _library_of(source: object) -> _Library | None:
    classes = ((kind.__module__.partition(".")[0], kind.__name__) for kind in type(source).__mro__)
    return next((_LIBRARIES[kind] for kind in classes if kind in _LIBRARIES), None)


def is_library_model(source: object) -> TypeGuard[LibraryModel]:
    return _library_of(source) is not None


def read_library_model(source: LibraryModel, options: ReadOptions) -> Model:
    from netfix.formats.models.reading import read_lp_file, read_mps_file

    library = _library_of(source)
    assert library
    called = f"the {library.name} model"
    if options.nodes or options.frames or options.sheet or options.range or options.format or options.solver:
        raise refusal("nodes, sheet, range, solver and format are for files", "leave them out", called)
    with tempfile.TemporaryDirectory(prefix="netfix-") as folder:

        def read(name: str) -> Model:
            with open(os.path.join(folder, name), "rb") as stream:
                file = File(called, options, Inputs({called: stream.read()}))
            return read_lp_file(file) if name.endswith(".lp") else read_mps_file(file)

        try:
            model = library.export(source, folder, read)
        except InputError as error:
            # The lines are those of a file that the caller never sees.
            raise InputError(*(fault._replace(line=None) for fault in error.faults)) from None
        except MemoryError:
            raise
        except Exception as error:
            message = f"{library.name} could not write it: {visible(error)[:300]}"
            raise refusal(message, "netfix takes linear models in which each name is used once", called) from error
    names, count = model.names, model.variables
    notes = note_on_names(names[:count], names[count:], library.name) if library.name in ("PuLP", "Gurobi") else []
    title = called.removeprefix("the ") if model.title in ("", "unknown", "NoName") else model.title
    return replace(model, title=title, place=lambda bound: Place(), document=None, notes=notes, doubts=[])
