"""Models of PuLP and gurobipy, read through each library's own writer, and of cvxpy, which writes only as it solves."""

from collections.abc import Callable
from copy import copy
from dataclasses import replace
from typing import Any

from netfix.base.exact import parse_number
from netfix.base.text import quoted
from netfix.formats.models.libraries.export import Export
from netfix.formats.models.names import distinct_names, labels_of, note_on_names
from netfix.formats.models.ranges import with_range_variables
from netfix.formats.models.refusals import not_linear
from netfix.model.model import Model


def from_pulp(problem: Any, export: Export) -> Model:
    if getattr(problem, "sos1", None) or getattr(problem, "sos2", None):
        # PuLP's MPS writer would leave them out without a word.
        raise not_linear(export.place, "SOS constraints", "sos1 and sos2")
    # The writer adds a variable __dummy to the problem, and to an objective that is constant.
    problem = copy(problem)
    for part in vars(problem).keys() & {"objective", "_variables"}:
        setattr(problem, part, copy(getattr(problem, part)))
    problem.checkDuplicateVars()
    # PuLP allows names that no file can hold, so it writes numbered ones, which lead back to them.
    _, variables, constraints, _ = problem.writeMPS(export.path("model.mps"), rename=True)
    own = {written: name for renamed in (variables, constraints) for name, written in renamed.items()}
    model = export.read("model.mps")
    names = [own[name] for name in model.names]
    constant = parse_number(str(getattr(problem.objective, "constant", 0)))
    notes = note_on_names(names[: model.variables], names[model.variables :], "PuLP")
    return replace(
        model, title=str(problem.name), names=names, label=labels_of(names), cost_constant=constant, notes=notes
    )


def from_gurobi(problem: Any, export: Export, name_of: Callable[[Any], str | None] = lambda part: None) -> Model:
    """`name_of` may have a better name for a variable or a constraint than Gurobi has."""
    problem.update()
    for part in problem.getQConstrs():
        raise not_linear(export.place, "quadratic terms", f"constraint {quoted(_gurobi_name(part, 'QCName'))}")
    for part in problem.getGenConstrs():
        raise not_linear(export.place, "general constraints", quoted(_gurobi_name(part, "GenConstrName")))
    # Gurobi drops every name if one has a space. A .rew file has positions for names, which lead back to them.
    problem.write(export.path("model.rew"))
    model = export.read("model.rew")
    variables = distinct_names(name_of(each) or _gurobi_name(each, "VarName") for each in problem.getVars())
    constraints = distinct_names(name_of(each) or _gurobi_name(each, "ConstrName") for each in problem.getConstrs())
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


def from_cvxpy(problem: Any, export: Export) -> Model:
    hint = 'export it with problem.solve(solver="HIGHS", write_model_file="model.lp"), and pass "model.lp"'
    raise export.place.refusal("cvxpy writes a model only as it solves it", hint)
