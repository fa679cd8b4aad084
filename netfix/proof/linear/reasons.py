"""Proves the reasons and the savings, which both follow from the potentials."""

from collections.abc import Mapping

from netfix.base.bounds import is_upper, owner_of
from netfix.base.exact import Number
from netfix.base.rational import plain
from netfix.model.linear.form import Limits, LinearForm, Sparse, quick
from netfix.model.results import WEIGHTED_REVISION, Findings, Goal, WeightedCut
from netfix.proof.claims import are_same, require
from netfix.proof.linear.basics import bounds_in, follows, is_repair_cut_short, marginal_prices, potentials_of


def _has_reasons(result: Findings, goal: Goal) -> bool:
    is_least_total = goal.objective == "total" and not is_repair_cut_short(result)
    return is_least_total and result.certificate.revision >= WEIGHTED_REVISION


def prove_reasons(form: LinearForm, result: Findings, goal: Goal, values: list[Number], changed: list[int]) -> bool:
    """Returns whether the result has reasons. `changed` is the bound of each change."""
    if not _has_reasons(result, goal):
        claimed = result.reasons or result.at_limits or any(change.reason for change in result.changes)
        require(not claimed, "reasons", "a result of this kind has none")
        return False
    borders = _prove_sets(form, result)
    _prove_prices(form, result, form.moves(values), borders)
    for number, (change, bound) in enumerate(zip(result.changes, changed, strict=True), 1):
        if change.reason is None:
            holds = not form.price(bound)
        else:
            holds = 0 < change.reason <= len(borders) and bound in borders[change.reason - 1]
        require(holds, "reasons", f"change {number} is not in the reason that it names")
    return True


def _prove_sets(form: LinearForm, result: Findings) -> list[Mapping[int, Number]]:
    """Each reason is a violated set. Returns the bounds that count in each, with their weights."""
    cuts, borders = result.certificate.reason_sets, []
    require(len(cuts) == len(result.reasons), "reasons", "they do not match the certificate's sets")
    for number, (reason, cut) in enumerate(zip(result.reasons, cuts, strict=True), 1):
        borders.append(bounds := bounds_in(form, cut))
        holds = reason.price > 0 and follows(form, reason, cut, bounds, form.bounds, None)
        require(holds, "reasons", f"reason {number} does not follow from its weights")
        outer = reason.within
        is_inside = outer is None or (result.is_model and 0 < outer < number and _nests(form, cut, cuts[outer - 1]))
        require(is_inside, "reasons", f"reason {number} is not within the one that it names")
    return borders


def _prove_prices(form: LinearForm, result: Findings, moves: Sparse, borders: list[Mapping[int, Number]]) -> None:
    """The reasons share out the tensions, and add up to the optimum."""
    tensions = form.weighted_bounds(potentials_of(form, result.certificate.potentials, "potentials"))
    borne, crossings = Sparse(), Sparse()
    for reason, bounds in zip(result.reasons, borders, strict=True):
        shares = crossings if reason.kind == "crossed" else borne
        price = quick(reason.price)
        for bound, weight in bounds.items():
            shares[bound] = shares.get(bound, 0) + price * weight
    is_split = all(share <= tensions.get(bound, 0) for bound, share in borne.items())
    is_split = is_split and all(borne.get(bound, 0) == tensions.get(bound, 0) for bound in moves)
    require(is_split, "reasons", "their prices do not follow from the potentials")
    excess = {bound: borne.get(bound, 0) + crossings.get(bound, 0) - form.price(bound) for bound in moves}
    at_limits = sum(move * excess[bound] for bound, move in moves.items())
    holds = result.at_limits == plain(at_limits) and min(excess.values()) >= 0
    require(holds, "reasons", "at_limits does not follow from the potentials")
    total = sum(quick(reason.gap) * quick(reason.price) for reason in result.reasons)
    require(plain(total - at_limits) == result.optimum, "reasons", "they do not add up to the optimum")


def _nests(form: LinearForm, inner: WeightedCut, outer: WeightedCut) -> bool:
    """Whether the outer set has every sum of several terms that the inner one has."""
    if "crossed" in (inner.kind, outer.kind):
        return False
    own, others = (
        {tuple(columns[:-1]) for row in cut.members if len(columns := form.rows[row].columns) > 2}
        for cut in (inner, outer)
    )
    return own <= others


def prove_savings(form: LinearForm, result: Findings, goal: Goal, values: list[Number], limits: Limits) -> None:
    """They are the held bounds whose tension exceeds their own price, each with the difference."""
    failure = "savings", "they do not follow from the potentials"
    if not _has_reasons(result, goal) or goal.by_priority or result.certificate.since is not None:
        return require(not result.savings, *failure)
    worths: Sparse = {}
    potentials = potentials_of(form, result.certificate.potentials, "potentials")
    for bound, tension in form.weighted_bounds(potentials).items():
        value = values[owner_of(bound)]
        if value == limits.at(bound) and form.could_be_lifted(bound, value):
            next_unit, last_unit = marginal_prices(form, owner_of(bound), value, form.prices)
            if (worth := tension - next_unit if is_upper(bound) else tension + last_unit) > 0:
                worths[bound] = worth
    truths = [
        (
            address,
            plain(limits.at(bound) * form.sign(owner_of(bound))),
            form.held_by(bound, limits.at(bound), goal),
            plain(worth),
        )
        for address, (bound, worth) in zip(form.addresses(list(worths)), worths.items(), strict=True)
    ]
    return require(
        are_same([(each.address, each.value, each.held_by, each.saves) for each in result.savings], truths), *failure
    )
