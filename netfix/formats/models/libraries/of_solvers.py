"""Models of HiGHS, OR-Tools and python-mip. Their writers drop digits and names, so the objects are read themselves."""

from dataclasses import replace
from importlib import import_module
from typing import Any

from netfix.base.exact import UNLIMITED
from netfix.base.vectors.arrays import np
from netfix.formats.models.libraries.export import Export
from netfix.formats.models.libraries.floats import (
    FloatConstraint,
    FloatModel,
    FloatVariable,
    exact_model,
    from_rows,
    numbered,
)
from netfix.formats.models.refusals import not_linear
from netfix.model.model import Model

_LINEAR_IN_MATHOPT = {"name", "variables", "objective", "linear_constraints", "linear_constraint_matrix"}


def from_highs(highs: Any, export: Export) -> Model:
    lp = highs.getLp()
    matrix, kinds = lp.a_matrix_, [kind.name for kind in lp.integrality_]
    if highs.getHessianNumNz():
        raise not_linear(export.place, "quadratic terms", "the objective")
    if any(kind.startswith("kSemi") for kind in kinds):
        raise not_linear(export.place, "semi-continuous variables", "integrality_")
    if highs.getNumLinearObjectives():
        raise export.place.refusal("the model has a list of objectives", "call clearLinearObjectives() first")
    lengths = np.diff(matrix.start_)
    outer = np.repeat(np.arange(len(lengths)), lengths)
    inner = np.array(matrix.index_[: len(outer)], "int64")
    rows, columns = (inner, outer) if matrix.format_.name == "kColwise" else (outer, inner)
    floats = FloatModel(
        variables=numbered("c", lp.col_names_ or [""] * lp.num_col_),
        constraints=numbered("r", lp.row_names_ or [""] * lp.num_row_),
        lower=np.concatenate([lp.col_lower_, lp.row_lower_]),
        upper=np.concatenate([lp.col_upper_, lp.row_upper_]),
        term_constraints=rows,
        term_variables=columns,
        coefficients=np.array(matrix.value_[: len(outer)]),
        costs=np.array(lp.col_cost_),
        cost_constant=lp.offset_,
        maximise=lp.sense_.name == "kMaximize",
        whole=[position for position, kind in enumerate(kinds) if kind == "kInteger"],
    )
    return replace(exact_model(floats, export), title=lp.model_name_)


def from_ortools(source: Any, export: Export) -> Model:
    if hasattr(source, "export_model"):
        return _from_mathopt(source, export)
    if hasattr(source, "export_to_proto"):
        proto = source.export_to_proto()
    elif hasattr(source, "ExportModelToProto"):
        proto = import_module("ortools.linear_solver.linear_solver_pb2").MPModelProto()
        source.ExportModelToProto(proto)
    else:
        hint = "pass a pywraplp.Solver, or a Model of model_builder or mathopt; CP-SAT has no export as an LP"
        raise export.place.refusal(f"this {type(source).__name__} holds no linear model", hint)
    if proto.general_constraint or proto.HasField("quadratic_objective"):
        raise not_linear(export.place, "general constraints and quadratic terms", "this model has some")
    variables = [FloatVariable(x.name, _bounds(x), x.objective_coefficient, x.is_integer) for x in proto.variable]
    constraints = [
        FloatConstraint(row.name, _bounds(row), zip(row.var_index, row.coefficient, strict=True))
        for row in proto.constraint
    ]
    floats = from_rows(variables, constraints, proto.objective_offset, proto.maximize)
    return replace(exact_model(floats, export), title=proto.name)


def _from_mathopt(source: Any, export: Export) -> Model:
    objective = source.objective
    others = [field.name for field, _ in source.export_model().ListFields() if field.name not in _LINEAR_IN_MATHOPT]
    if others or any(objective.quadratic_terms()):
        raise not_linear(export.place, "some of its parts", ", ".join(others) or "the quadratic objective")
    positions = {variable: position for position, variable in enumerate(source.variables())}
    variables = [FloatVariable(x.name, _bounds(x), objective.get_linear_coefficient(x), x.integer) for x in positions]
    constraints = [
        FloatConstraint(row.name, _bounds(row), [(positions[term.variable], term.coefficient) for term in row.terms()])
        for row in source.linear_constraints()
    ]
    floats = from_rows(variables, constraints, objective.offset, objective.is_maximize)
    return replace(exact_model(floats, export), title=source.name)


def _bounds(part: Any) -> tuple[float, float]:
    return part.lower_bound, part.upper_bound


def from_mip(source: Any, export: Export) -> Model:
    def stated(row: Any) -> FloatConstraint:
        expression = row.expr
        lower = -UNLIMITED if expression.sense == "<" else -expression.const
        upper = UNLIMITED if expression.sense == ">" else -expression.const
        return FloatConstraint(row.name, (lower, upper), [(x.idx, size) for x, size in expression.expr.items()])

    if _has_sos(source.solver):
        raise not_linear(export.place, "SOS constraints", "add_sos")
    variables = [FloatVariable(x.name, (x.lb, x.ub), x.obj, x.var_type != "C") for x in source.vars]
    floats = from_rows(variables, list(map(stated, source.constrs)), source.objective_const, source.sense == "MAX")
    return replace(exact_model(floats, export), title=source.name)


def _has_sos(solver: Any) -> bool:
    """python-mip hands these to its solver, and keeps no list of them."""
    if type(solver).__name__ == "SolverCbc":
        return bool(import_module("mip.cbc").cbclib.Cbc_numberSOS(solver._model))
    return type(solver).__name__ == "SolverGurobi" and bool(solver.get_int_attr("NumSOS"))
