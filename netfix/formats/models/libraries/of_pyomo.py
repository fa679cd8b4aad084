"""Blocks of Pyomo and of its kernel, read through Pyomo's own writer. A model of oemof.solph is one."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from importlib import import_module
from itertools import count
from typing import Any, TypeAlias
from weakref import ref

from netfix.formats.models.libraries.export import Export, keys_in
from netfix.formats.models.names import label_of
from netfix.model.keys import Keyed, own_keys
from netfix.model.model import FixedVariable, Model

# Gives a variable's or a constraint's label, and its family and keys.
Describe: TypeAlias = Callable[[Any], tuple[str, Keyed]]


def described(part: Any) -> tuple[str, Keyed]:
    """The family of `plant[a].cap[1]` is `plant.cap`, and its keys are a and 1."""
    label = part.name
    names: list[str] = []
    indices: list[object] = []
    if _is_kernel(part):
        while part.parent is not None:
            is_named = isinstance(part.parent, import_module("pyomo.core.kernel.block").IBlock)
            (names if is_named else indices).append(part.storage_key)
            part = part.parent
    else:
        while (block := part.parent_block()) is not None:
            component = part.parent_component()
            names.append(component.getname())
            if component.is_indexed():
                indices.append(part.index())
            part = block
    return label, Keyed(".".join(reversed(names)) or label, tuple(keys_in(tuple(reversed(indices)))))


def from_pyomo(block: Any, export: Export, describe: Describe = described) -> Model:
    if not _is_kernel(block) and not block.is_constructed():
        raise export.place.refusal("this Pyomo model is abstract", "pass what its create_instance() returns")
    import_module("pyomo.environ")
    # The model's own write() would leave a map of symbols in it.
    write = import_module("pyomo.opt").WriterFactory("lp")
    with _an_active_objective(block):
        _, symbols = write(block, export.path("model.lp"), lambda _: True, {"labeler": _labeler(describe)})
    model, written = export.read("model.lp"), symbols.bySymbol | symbols.aliases
    # Before version 6.5 the map holds weak references.
    parts = [part() if isinstance(part, ref) else part for part in map(written.get, model.names)]
    found = [
        (label_of(name), None) if part is None else describe(part)
        for name, part in zip(model.names, parts, strict=True)
    ]
    return replace(
        model,
        title=str(block.name or ""),
        label=lambda quantity: found[quantity][0],
        keyed=lambda quantity: own_keys(found[quantity][1]),
        fixed_in=_fixed_in(parts, model.variables, describe),
        notes=[],
    )


def _is_kernel(part: Any) -> bool:
    return hasattr(type(part), "storage_key")


@contextmanager
def _an_active_objective(block: Any) -> Iterator[None]:
    """Lends the model a constant objective if it has no active one, since Pyomo's writer can fail without."""
    pyomo = import_module("pyomo.environ")
    if list(block.component_data_objects(pyomo.Objective, active=True)):
        yield
        return
    name = next(name for number in count() if not hasattr(block, name := f"no_objective_{number}"))
    make = import_module("pyomo.core.kernel.objective").objective if _is_kernel(block) else pyomo.Objective
    setattr(block, name, make(expr=1))
    try:
        yield
    finally:
        delattr(block, name)


def _labeler(describe: Describe) -> Callable[[Any], str]:
    """Pyomo's own names for an LP file, numbered where two would be alike, as those of x[a-b] and x[a b] are."""
    spell, owners = import_module("pyomo.core.base.label").cpxlp_label_from_name, dict[str, int]()
    numbers = count(2)

    def label(part: Any) -> str:
        name: str = spell(part.name if describe is described else describe(part)[0])
        return name if owners.setdefault(name, id(part)) == id(part) else f"{name}#{next(numbers)}"

    return label


def _fixed_in(parts: list[Any], first: int, describe: Describe) -> dict[int, list[FixedVariable]]:
    """The fixed variables of each constraint that has some. The writer has made numbers of them."""
    variables_in = import_module("pyomo.core.expr.visitor").identify_variables
    found = {}
    for quantity, part in enumerate(parts[first:], first):
        variables = [] if part is None else variables_in(part.expr if hasattr(part, "expr") else part.body)
        if fixed := [FixedVariable(*describe(each), float(each.value or 0)) for each in variables if each.fixed]:
            found[quantity] = fixed
    return found
