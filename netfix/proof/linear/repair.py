"""Proves that a repair is valid: balance, locks and limits, the rounding of its changes, and the sums."""

from netfix.base.bounds import is_upper, owner_of
from netfix.base.exact import Number, rounded, rounded_up, size_of
from netfix.base.rational import plain
from netfix.model.linear.form import Limits, LinearForm, Sparse, quick
from netfix.model.results import Change, Findings
from netfix.proof.claims import DisprovedError, require
from netfix.proof.linear.basics import numbers


def prove_values(form: LinearForm, values: list[Number], limits: Limits, condition: str, tolerated: Sparse) -> None:
    """The values lie within the limits, are whole where they must be, and leave only the tolerated imbalances."""
    imbalances = form.imbalances(values)
    for row in sorted(imbalances | tolerated):
        if imbalances.get(row) != tolerated.get(row):
            raise DisprovedError("balance", f"at {form.row_name(row)}, what enters is not what leaves")
    for bound in limits.broken_by(values):
        raise DisprovedError(condition, f"{form.column_name(owner_of(bound))}: the flow is past a bound")
    require(form.are_whole(values), "values", "a whole variable has a fraction")


def prove_changes(
    form: LinearForm, result: Findings, values: list[Number], limits: Limits, counted: dict[int, list[int]]
) -> list[int]:
    """They are those that the values need, rounded outward. Returns the bound of each."""
    broken, changed = list(form.moves(values)), []
    needed = dict(zip(form.addresses(broken), broken, strict=True))
    for number, change in enumerate(result.changes, 1):
        if (bound := needed.pop(change.address, None)) is None:
            raise DisprovedError("changes", f"change {number} is not one that the flow needs")
        is_quoted = change.old == plain(form.bounds.at(bound) * form.sign(owner_of(bound)))
        is_true = is_quoted and change.relieves in counted.get(bound, (None,))
        require(is_true, "changes", f"change {number} misquotes the network")
        _prove_move(form, number, change, bound, values[owner_of(bound)], limits)
        changed.append(bound)
    for bound in needed.values():
        name = form.column_name(owner_of(bound))
        raise DisprovedError("bounds", f"{name}: the flow breaks a bound that no change moves")
    sums = sum(change.penalty for change in result.changes), plain(form.penalty(values))
    require(changed and (result.penalty, result.optimum) == sums, "penalty", "it, or the optimum, is not the sum")
    return changed


def _prove_move(form: LinearForm, number: int, change: Change, bound: int, value: Number, limits: Limits) -> None:
    """The change takes its bound to the value, or to that rounded outward, at the bound's price."""
    old, price = form.bounds.at(bound), form.price(bound)
    new = quick(change.new) * form.sign(owner_of(bound))
    if new != value and new != form.moved(bound, quick(rounded_up(plain(size_of(value - old)))), limits):
        is_long = form.digits is not None and _is_near(new, form.digits, bound, value, limits)
        require(is_long, "bounds", f"change {number} is not the move, rounded up")
    is_priced = (change.unit_penalty, change.penalty) == (plain(price), plain(size_of(new - old) * price))
    require(is_priced, "penalty", f"change {number} is not priced as the network says")


def prove_changed_bounds(
    form: LinearForm, result: Findings, values: list[Number], limits: Limits, changed: list[int]
) -> str:
    """Some values fit the bounds as the changes write them. Returns what is proved."""
    claim = f"a {'solution' if result.is_model else 'flow'} meets the changed bounds, each rounded outward"
    written, fitted = form.bounds.copy(), result.certificate.fitted_flows
    for number, (change, bound) in enumerate(zip(result.changes, changed, strict=True), 1):
        column = owner_of(bound)
        new, value = quick(change.new) * form.sign(column), values[column]
        if not form.is_one_number(column):
            written.set(bound, new)
            continue
        if new != value and not fitted and form.digits is not None:
            digits = form.digits
            require(_is_near(new, digits, bound, value, limits), "bounds", f"change {number} has too few digits")
            claim = f"a solution meets the changed bounds, and the changed equalities to {digits} digits"
            new = value
        written.floor[column] = written.ceiling[column] = new
    broken = written.broken_by(values)
    if fitted:
        require(broken, "values", "fitted ones are given, though the exact ones fit")
        prove_values(form, numbers(fitted, len(values), "fitted flows"), written, "bounds", {})
    elif broken:
        raise DisprovedError("bounds", f"{form.column_name(owner_of(broken[0]))}: the flow is past its changed bound")
    return claim


def _is_near(new: Number, digits: int, bound: int, value: Number, limits: Limits) -> bool:
    """Whether the new bound is the value rounded outward to at least so many digits, and not past its limit."""
    furthest = quick(rounded(plain(value), digits, upward=is_upper(bound)))
    if is_upper(bound):
        return value <= new <= min(furthest, limits.at(bound))
    return max(furthest, limits.at(bound)) <= new <= value
