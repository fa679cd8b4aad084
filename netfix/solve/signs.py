"""Warns where a repair lets a variable turn negative, because its sign was written as a constraint."""

from collections.abc import Sequence

from netfix.base.text import listed
from netfix.model.families import families_of
from netfix.model.goal import to_paste
from netfix.model.model import Model
from netfix.model.results import Change


def sign_notes(model: Model, changes: Sequence[Change]) -> list[str]:
    """Names each such variable, and the locks that forbid it."""
    from_zero = {change.constraint: change for change in changes if change.constraint and not change.old}
    if not from_zero:
        return []
    families = families_of(model)
    variables = dict[str, None]()
    locks = dict[str, None]()
    for quantity in range(model.variables, len(model.names)):
        if (change := from_zero.get(model.names[quantity])) is None or change.bound == "value":
            continue
        terms = families.terms(quantity)
        if len(terms) == 1 and terms[0][1] * change.new < 0:
            variables[_with_its_series(model, terms[0][0])] = None
            locks[_with_its_series(model, quantity)] = None
    if not variables:
        return []
    turns = f"{listed(list(variables))} {'turn' if len(variables) > 1 else 'turns'} negative"
    return [f"In this repair {turns}. To forbid that, add {to_paste(model.is_from_object, list(locks))}"]


def _with_its_series(model: Model, quantity: int) -> str:
    """If only one hour were locked, the repair would take another."""
    member = families_of(model).member(quantity)
    return families_of(model).name(quantity) if member.running is None else member.series
