"""Models of PuLP, Pyomo, gurobipy and linopy, read through each library's own writer."""

import os
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from importlib import import_module
from itertools import count
from typing import Any, NamedTuple, Protocol, TypeAlias, TypeGuard

from netfix.base.errors import InputError, Place, refusal
from netfix.base.exact import parse_number
from netfix.base.text import listed, visible
from netfix.formats.interface import File
from netfix.formats.models.names import distinct_names, label_of, labels_of, note_on_names
from netfix.formats.models.ranges import with_range_variables
from netfix.formats.models.refusals import not_linear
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
    if getattr(problem, "sos1", None) or getattr(problem, "sos2", None):
        # PuLP's MPS writer would leave them out without a word.
        raise not_linear(Place("the PuLP model"), "SOS constraints", "sos1 and sos2")
    problem.checkDuplicateVars()
    # PuLP allows names that no file can hold, so it writes numbered ones, which lead back to them.
    _, variables, constraints, _ = problem.writeMPS(os.path.join(folder, "model.mps"), rename=True)
    own = {written: name for renamed in (variables, constraints) for name, written in renamed.items()}
    model = read("model.mps")
    names = [own[name] for name in model.names]
    constant = parse_number(str(getattr(problem.objective, "constant", 0)))
    notes = note_on_names(names[: model.variables], names[model.variables :], "PuLP")
    return replace(
        model, title=str(problem.name), names=names, label=labels_of(names), cost_constant=constant, notes=notes
    )


def _from_pyomo(block: Any, folder: str, read: _Read) -> Model:
    if not block.is_constructed():
        raise refusal("this Pyomo model is abstract", "pass what its create_instance() returns")
    import_module("pyomo.environ")
    # The model's own write() would leave a map of symbols in it.
    write = import_module("pyomo.opt").WriterFactory("lp")
    with _an_active_objective(block):
        _, symbols = write(block, os.path.join(folder, "model.lp"), lambda _: True, {"labeler": _pyomo_labeler()})
    model, components = read("model.lp"), symbols.bySymbol | symbols.aliases
    own = (getattr(components.get(name), "name", None) for name in model.names)
    labels = [label or label_of(name) for label, name in zip(own, model.names, strict=True)]
    variables = block.component_data_objects(import_module("pyomo.environ").Var, active=True)
    fixed = [variable.name for variable in variables if variable.fixed]
    note = f"Pyomo writes fixed variables as constants, so the limits shown include them: {listed(fixed, 3)}."
    return replace(model, title=str(block.name), label=labels.__getitem__, notes=[note] if fixed else [])


@contextmanager
def _an_active_objective(block: Any) -> Iterator[None]:
    """Lends the model a constant objective if it has no active one, since Pyomo's writer can fail without."""
    pyomo = import_module("pyomo.environ")
    if list(block.component_data_objects(pyomo.Objective, active=True)):
        yield
        return
    name = import_module("pyomo.common.modeling").unique_component_name(block, "no_objective")
    block.add_component(name, pyomo.Objective(expr=1))
    try:
        yield
    finally:
        block.del_component(name)


def _pyomo_labeler() -> Callable[[Any], str]:
    """Pyomo's own names for an LP file, numbered where two would be alike, as those of x[a-b] and x[a b] are."""
    spell, owners = import_module("pyomo.core.base.label").LPFileLabeler(), dict[str, int]()
    numbers = count(2)

    def label(component: Any) -> str:
        name: str = spell(component)
        return name if owners.setdefault(name, id(component)) == id(component) else f"{name}#{next(numbers)}"

    return label


def _from_gurobi(problem: Any, folder: str, read: _Read) -> Model:
    # Gurobi drops every name if one has a space. A .rew file has positions for names, which lead back to them.
    problem.update()
    problem.write(os.path.join(folder, "model.rew"))
    model = read("model.rew")
    variables = distinct_names(_gurobi_name(variable, "VarName") for variable in problem.getVars())
    constraints = distinct_names(_gurobi_name(constraint, "ConstrName") for constraint in problem.getConstrs())
    positions = [int(name[1:].partition("(")[0]) for name in model.names]
    names = [(variables if at < model.variables else constraints)[position] for at, position in enumerate(positions)]
    notes = note_on_names(variables, constraints, "Gurobi")
    title = _gurobi_name(problem, "ModelName")
    return with_range_variables(replace(model, title=title, names=names, label=lambda quantity: None, notes=notes))


def _gurobi_name(owner: Any, attribute: str) -> str:
    try:
        return str(getattr(owner, attribute))
    except UnicodeDecodeError as error:
        # addVars stores a key such as Süd in Latin-1, which gurobipy then cannot read back.
        return error.object.decode("latin-1")


def _from_linopy(problem: Any, folder: str, read: _Read) -> Model:
    problem.to_file(os.path.join(folder, "model.lp"), explicit_coordinate_names=True, progress=False)
    return replace(read("model.lp"), title="", notes=[])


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
            hint = "netfix takes linear models with at most one objective, in which each name is used once"
            raise refusal(message, hint, called) from error
    title = called.removeprefix("the ") if model.title in ("", "unknown", "NoName") else model.title
    return replace(model, title=title, place=lambda bound: Place(), document=None, doubts=[])
