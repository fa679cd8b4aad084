"""A model from the floats that a library holds. Each is read as the shortest decimal that gives it, as in a file."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from netfix.base.errors import Place
from netfix.base.exact import UNLIMITED, Amount
from netfix.base.text import quoted
from netfix.base.vectors import Vector, as_vector
from netfix.base.vectors.arrays import np
from netfix.formats.models.libraries.export import Export
from netfix.formats.models.names import distinct_names
from netfix.formats.models.numbers import ENDLESS, read_bound, read_number
from netfix.formats.models.stated import NumberTable, StatedModel, priced_model
from netfix.model.model import Model

if TYPE_CHECKING:
    from numpy.typing import NDArray


@dataclass(eq=False, kw_only=True)
class FloatModel:
    """The fields are those of a `StatedModel`, with floats for its codes."""

    variables: Sequence[str]
    constraints: Sequence[str]
    lower: "NDArray[np.float64]"
    upper: "NDArray[np.float64]"
    term_constraints: "NDArray[np.int64]"
    term_variables: "NDArray[np.int64]"
    coefficients: "NDArray[np.float64]"
    costs: "NDArray[np.float64]"
    cost_constant: float = 0
    maximise: bool
    whole: Sequence[int]
    binary: Sequence[int] = ()


class FloatVariable(NamedTuple):
    name: str
    bounds: tuple[float, float]
    cost: float
    is_whole: bool


class FloatConstraint(NamedTuple):
    name: str
    bounds: tuple[float, float]
    # Each variable's position, and its coefficient.
    terms: Iterable[tuple[int, float]]


def from_rows(
    variables: Sequence[FloatVariable], constraints: Sequence[FloatConstraint], constant: float, maximise: bool
) -> FloatModel:
    terms = [(row, *term) for row, constraint in enumerate(constraints) for term in constraint.terms]
    rows, columns, coefficients = np.array(terms, float).reshape(-1, 3).T
    lower, upper = np.array([each.bounds for kind in (variables, constraints) for each in kind], float).reshape(-1, 2).T
    return FloatModel(
        variables=numbered("x", [variable.name for variable in variables]),
        constraints=numbered("c", [constraint.name for constraint in constraints]),
        lower=lower,
        upper=upper,
        term_constraints=rows.astype("int64"),
        term_variables=columns.astype("int64"),
        coefficients=coefficients,
        costs=np.array([variable.cost for variable in variables], float),
        cost_constant=constant,
        maximise=maximise,
        whole=[position for position, variable in enumerate(variables) if variable.is_whole],
    )


def numbered(letter: str, names: Sequence[str]) -> list[str]:
    """Distinct names, with its position for each that is blank."""
    return distinct_names(name or f"{letter}{position}" for position, name in enumerate(names))


def exact_model(floats: FloatModel, export: Export) -> Model:
    _require_numbers(floats, export.place)
    table, count = NumberTable(), len(floats.variables)

    def codes(values: "NDArray[np.float64]", read: Callable[[str, Callable[[], Place]], Amount]) -> Vector:
        distinct, positions = np.unique(values, return_inverse=True)
        found = [table.code(read(repr(value), lambda: export.place)) for value in distinct.tolist()]
        return as_vector(np.array(found, "int64")[positions])

    stated = StatedModel(
        table=table,
        variables=floats.variables,
        constraints=floats.constraints,
        lower=codes(floats.lower, read_bound),
        upper=codes(floats.upper, read_bound),
        term_constraints=as_vector(floats.term_constraints),
        term_variables=as_vector(floats.term_variables),
        term_codes=codes(floats.coefficients, read_number),
        costs=codes(floats.costs, read_number),
        cost_constant=read_number(str(floats.cost_constant), lambda: export.place),
        maximise=floats.maximise,
        whole=floats.whole,
        binary=floats.binary,
        at_most_one=[variable for variable in {*floats.whole} - {*floats.binary} if floats.upper[variable] == 1],
        closed=np.flatnonzero(floats.upper[:count] == 0).tolist(),
    )
    return priced_model(stated, "", export.options)


def _require_numbers(floats: FloatModel, place: Place) -> None:
    if not floats.variables:
        raise place.refusal("the model has no variables", "pass it after it has been built")
    # Each test fails for NaN too.
    is_sound = (floats.lower < float(ENDLESS)) & (floats.upper > -float(ENDLESS))
    is_sound[: len(floats.variables)] &= abs(floats.costs) < UNLIMITED
    is_sound[floats.term_constraints[~np.isfinite(floats.coefficients)] + len(floats.variables)] = False
    if not is_sound.all():
        name = [*floats.variables, *floats.constraints][is_sound.argmin()]
        hint = "look for a gap in its data, or a division by 0; solvers take 1e20 and more as infinite"
        raise place.refusal(f"{quoted(name, 100)} has NaN, or an infinity where a number must stand", hint)
