"""Proves that a repair is valid: balance, locks and limits, the rounding of its changes, and the sums."""

from netfix.base.exact import MODEL_DIGITS, Number, rounded, rounded_up, size_of
from netfix.base.rational import plain
from netfix.model.linear.form import Limits, LinearForm, Sparse, quick
from netfix.model.linear.of_model import ModelForm
from netfix.model.results import Findings
from netfix.proof.claims import DisprovedError, require
from netfix.proof.linear.basics import numbers


def prove_values(form: LinearForm, values: list[Number], limits: Limits, condition: str, tolerated: Sparse) -> None:
    """The values lie within the limits, are whole where they must be, and leave only the tolerated imbalances."""
    imbalances = form.imbalances(values)
    for row in (row for row in sorted(imbalances | tolerated) if imbalances.get(row) != tolerated.get(row)):
        raise DisprovedError("balance", f"at {form.row_name(row)}, what enters is not what leaves")
    for bound in limits.broken_by(values):
        raise DisprovedError(condition, f"{form.column_name(bound // 2)}: the flow is past a bound")
    require(form.are_whole(values), "values", "a whole variable has a fraction")


def prove_changes(
    form: LinearForm, result: Findings, values: list[Number], limits: Limits, counted: dict[int, list[int]]
) -> tuple[list[int], str]:
    """They are those that the values need, rounded outward. Returns the bound of each, and what is proved."""
    broken, written, changed = list(form.moves(values)), form.bounds.copy(), []
    needed, is_near = dict(zip(form.addresses(broken), broken, strict=True)), False
    fitted = result.certificate.fitted_flows
    digits = form.model.digits if isinstance(form, ModelForm) else MODEL_DIGITS
    for number, change in enumerate(result.changes, 1):
        if (bound := needed.pop(change.address, None)) is None:
            raise DisprovedError("changes", f"change {number} is not one that the flow needs")
        column, sign, price = bound // 2, form.sign(bound // 2), form.price(bound)
        old, new, value = form.bounds.at(bound), quick(change.new) * sign, values[column]
        is_true = change.old == plain(old * sign) and change.relieves in counted.get(bound, (None,))
        require(is_true, "changes", f"change {number} misquotes the network")
        if new != value and new != form.moved(bound, quick(rounded_up(plain(size_of(value - old)))), limits):
            is_long = result.is_model and new == _longest(digits, bound, value, limits)
            require(is_long, "bounds", f"change {number} is not the move, rounded up")
        is_priced = (change.unit_penalty, change.penalty) == (plain(price), plain(size_of(new - old) * price))
        require(is_priced, "penalty", f"change {number} is not priced as the network says")
        if form.is_one_number(column) and new != value and not fitted and result.is_model:
            require(new == _longest(digits, bound, value, limits), "bounds", f"change {number} has too few digits")
            new, is_near = value, True
        for side in (0, 1) if form.is_one_number(column) else (bound % 2,):
            written[side][column] = new
        changed.append(bound)
    for bound in needed.values():
        raise DisprovedError("bounds", f"{form.column_name(bound // 2)}: the flow breaks a bound that no change moves")
    sums = sum(change.penalty for change in result.changes), plain(form.penalty(values))
    require(changed and (result.penalty, result.optimum) == sums, "penalty", "it, or the optimum, is not the sum")
    if fitted:
        prove_values(form, numbers(fitted, len(values), "fitted flows"), written, "bounds", {})
    for bound in () if fitted else written.broken_by(values):
        raise DisprovedError("bounds", f"{form.column_name(bound // 2)}: the flow is past its changed bound")
    if is_near:
        return changed, f"a solution meets the changed bounds, and the changed equalities to {digits} digits"
    return changed, f"a {'solution' if result.is_model else 'flow'} meets the changed bounds, each rounded outward"


def _longest(digits: int, bound: int, value: Number, limits: Limits) -> Number:
    """The value rounded outward to the most digits that a model's file gets, and no further than its limit."""
    new = quick(rounded(plain(value), digits, upward=bool(bound % 2)))
    return min(new, limits.at(bound)) if bound % 2 else max(new, limits.at(bound))
