"""linopy's models, read a family at a time.

Saved results hold a digest of the names and the order that linopy's named LP file has, so the model gets just those.
Only the labels are spelt as the owner typed them.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import product
from typing import TYPE_CHECKING, Any

from netfix.base.exact import UNLIMITED
from netfix.base.vectors.arrays import np
from netfix.formats.models.libraries.export import Export, keys_in
from netfix.formats.models.libraries.floats import FloatModel, exact_model
from netfix.formats.models.refusals import not_linear
from netfix.model.keys import Keyed, own_keys
from netfix.model.model import Model

if TYPE_CHECKING:
    from numpy.typing import NDArray

# What linopy's writer does to a family's name, and to its keys.
_IN_FAMILY, _IN_KEYS = str.maketrans("-+*^[] ", "_______"), str.maketrans("[]", "()", " ")
# What it can hold beside linear constraints.
_NOT_LINEAR = {"sos": "SOS constraints", "semi_continuous": "semi-continuous variables", "indicator": "indicators"}


class _LinopyFamily:
    """A family of variables or constraints. Each cell of its grid has a label, which is a number, or -1 if masked."""

    def __init__(self, family: Any) -> None:
        self.name, self.grid = str(family.name), family.labels
        self.labels = self.grid.values.ravel()

    @cached_property
    def keys(self) -> list[tuple[str, ...]]:
        """Those of each cell."""
        axes = [[tuple(keys_in(index)) for index in self.grid.get_index(dim)] for dim in self.grid.dims]
        return [sum(indices, ()) for indices in product(*axes)]

    def written_names(self) -> list[str]:
        """Those of each cell, as in `Generator_p(2030-01-0115:00:00,DE02)#17`."""
        stem, cells = self.name.translate(_IN_FAMILY), product(*map(self._written_axis, self.grid.dims))
        spell = f"{stem.replace('%', '%%')}{'(%s)' if self.grid.dims else '%s'}#%d".__mod__
        return list(map(spell, zip(map(",".join, cells), self.labels.tolist(), strict=True)))

    def _written_axis(self, dim: str) -> list[str]:
        levels = [coord.values for name, coord in self.grid.coords.items() if name != dim and coord.dims == (dim,)]
        if len(levels) > 1:
            indices: Iterable[object] = zip(*levels, strict=True)
        else:
            indices = levels[0] if levels else self.grid.get_index(dim)
        texts = (f"({','.join(map(str, index))})" if isinstance(index, tuple) else str(index) for index in indices)
        return [text.translate(_IN_KEYS) for text in texts]


class _Chosen:
    """Some variables or some constraints, given by their labels."""

    def __init__(self, families: Iterable[Any], labels: "NDArray[np.int64]") -> None:
        self._families = list(map(_LinopyFamily, families))
        sizes = [len(family.labels) for family in self._families]
        cells = _positions(labels, _joined(family.labels for family in self._families))
        self._owners = np.repeat(np.arange(len(sizes)), sizes)[cells]
        self._cells = cells - np.cumsum([0, *sizes])[self._owners]
        names = [name for family in self._families for name in family.written_names()]
        self.names = [names[cell] for cell in cells.tolist()]

    def keyed(self, position: int) -> Keyed:
        family = self._families[self._owners[position]]
        return Keyed(family.name, family.keys[self._cells[position]])


def from_linopy(source: Any, export: Export) -> Model:
    if export.options.reads_less:
        # The writer's numbers differ where it scales them, or is old enough to round them.
        source.to_file(export.path("model.lp"), explicit_coordinate_names=True, progress=False)
        return replace(export.read("model.lp"), title="", notes=[])
    _require_linear(source, export)
    floats, variables, constraints = _floats(source)
    model = exact_model(floats, export)
    count, names = model.variables, model.names

    def keyed(quantity: int) -> Keyed:
        return variables.keyed(quantity) if quantity < count else constraints.keyed(quantity - count)

    def label(quantity: int) -> str:
        family, keys, _ = keyed(quantity)
        return f"{family}({','.join(keys)})" if keys else family

    model.label, model.keyed = label, lambda quantity: own_keys(keyed(quantity))
    model.written_label = lambda quantity: names[quantity].rpartition("#")[0]
    return model


def _require_linear(source: Any, export: Export) -> None:
    if source.is_quadratic:
        raise not_linear(export.place, "quadratic terms", "the objective")
    for kind, feature in _NOT_LINEAR.items():
        for name in [*getattr(source.variables, kind, ()), *getattr(source.constraints, kind, ())]:
            raise not_linear(export.place, feature, name)


def _floats(source: Any) -> tuple[FloatModel, _Chosen, _Chosen]:
    """The tables that linopy's writer prints have a row for each term, and one for each variable."""
    families = [source.variables.continuous, source.variables.integers, source.variables.binaries]
    continuous, integers, binaries = ([kind[name].to_polars() for name in kind] for kind in families)
    bounds = [*continuous, *integers, *binaries]
    terms = [source.constraints[name].to_polars().sort("labels", maintain_order=True) for name in source.constraints]
    objective = [source.objective.to_polars().drop_nulls()]

    # A variable comes where it is first used.
    used = _column([*objective, *terms], "vars")
    labels, _ = _firsts(_joined([used, _column(bounds, "labels")]))
    own_bounds = _positions(labels, _column(bounds, "labels"))
    lower, upper = (_column(bounds, side, float)[own_bounds] for side in ("lower", "upper"))
    binary = _positions(_column(binaries, "labels"), labels)
    lower[binary], upper[binary] = lower[binary].clip(min=0), upper[binary].clip(max=1)
    costs = np.zeros(len(labels))
    costs[_positions(_column(objective, "vars"), labels)] = _column(objective, "coeffs", float)

    rows, first_terms = _firsts(_column(terms, "labels"))
    limits = _column(terms, "rhs", float)[first_terms]
    is_most, is_least = (_joined(each["sign"] == sign for each in terms)[first_terms] == 1 for sign in ("<=", ">="))
    variables = _Chosen((source.variables[name] for name in source.variables), labels)
    constraints = _Chosen((source.constraints[name] for name in source.constraints), rows)
    floats = FloatModel(
        variables=variables.names,
        constraints=constraints.names,
        lower=np.concatenate([lower, np.where(is_most, -UNLIMITED, limits)]),
        upper=np.concatenate([upper, np.where(is_least, UNLIMITED, limits)]),
        term_constraints=_positions(_column(terms, "labels"), rows),
        term_variables=_positions(_column(terms, "vars"), labels),
        coefficients=_column(terms, "coeffs", float),
        costs=costs,
        maximise=source.objective.sense == "max",
        whole=_positions(_column([*integers, *binaries], "labels"), labels).tolist(),
        binary=binary.tolist(),
    )
    return floats, variables, constraints


def _column(tables: Sequence[Any], name: str, kind: type = int) -> "NDArray[Any]":
    return _joined((table[name].to_numpy() for table in tables), kind)


def _joined(parts: Iterable[Any], kind: type = int) -> "NDArray[Any]":
    return np.concatenate([np.zeros(0, kind), *(np.asarray(part, kind) for part in parts)])


def _firsts(labels: "NDArray[np.int64]") -> tuple["NDArray[np.int64]", "NDArray[np.int64]"]:
    """Each label once, in order, and where it first stands."""
    firsts = np.sort(np.unique(labels, return_index=True)[1])
    return labels[firsts], firsts


def _positions(labels: "NDArray[np.int64]", among: "NDArray[np.int64]") -> "NDArray[np.int64]":
    """Where each of the labels stands among the others."""
    # Masked cells land in one further place, at the end.
    places = np.full(max(labels.max(initial=0), among.max(initial=0)) + 2, -1)
    places[among] = np.arange(len(among))
    if (places[labels] < 0).any():
        raise ValueError("a term has a variable that is not in the model")
    return places[labels]
