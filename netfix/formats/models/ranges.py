"""Ranges that Gurobi, CPLEX and GLPK write as an equality with a variable of its own."""

from collections import Counter
from dataclasses import replace

from netfix.model.model import Model

_GUROBI, _GLPK = "Rg", "~r_"


def with_range_variables(model: Model) -> Model:
    """The model, in which a pattern for such a constraint reaches its variable too. Otherwise a lock would not hold."""
    names, count = model.names, model.variables
    if not (candidates := {at for at, name in enumerate(names[:count]) if name.startswith((_GUROBI, _GLPK))}):
        return model
    terms = zip(model.terms.constraints.tolist(), model.terms.variables.tolist(), strict=True)
    pairs = [(count + constraint, variable) for constraint, variable in terms if variable in candidates]
    uses = Counter(variable for _, variable in pairs)
    found = {
        constraint: [variable]
        for constraint, variable in pairs
        if uses[variable] == 1
        and constraint in model.equalities
        and (names[variable].startswith(_GLPK) or names[variable] == _GUROBI + names[constraint])
    }
    if not found:
        return model
    constraint, (variable,) = next(iter(found.items()))
    is_width = model.columns.lower[variable] == 0
    note = f"A range such as {names[constraint]} is written as an equality: changing its value shifts both ends. " + (
        f"The upper bound of {names[variable]} is its width."
        if is_width
        else f"Each bound of {names[variable]} moves one end."
    )
    return replace(model, limits_of=found, notes=[*model.notes, note])
