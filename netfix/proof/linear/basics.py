"""Reads a result's evidence into the linear form's numbering, and works out the sums of a weighted set."""

from collections.abc import Iterable, Mapping, Sequence

from netfix.base.bounds import LOWER, UPPER, is_upper, lower_of, owner_of, upper_of
from netfix.base.exact import Number, Scaled, size_of
from netfix.base.rational import Ratios, plain, rational_type
from netfix.model.linear.form import Limits, LinearForm, Sparse, is_endless, quick, sparse
from netfix.model.linear.of_model import WHOLE, ModelForm
from netfix.model.linear.of_network import NetworkForm
from netfix.model.results import Bottleneck, Findings, Goal, Reason, WeightedCut
from netfix.proof.claims import DisprovedError, are_same, require


def numbers(claimed: Scaled | None, size: int, what: str) -> list[Number]:
    if claimed is None or len(claimed) != size:
        raise DisprovedError(what, f"expected {size} numbers")
    return quickened(claimed.items if isinstance(claimed, Ratios) else claimed)


def quickened(items: Iterable[Number]) -> list[Number]:
    items = list(items)
    return items if set(map(type, items)) <= {int, rational_type()} else list(map(quick, items))


def potentials_of(form: LinearForm, claimed: Scaled | None, what: str) -> Sparse:
    potentials = sparse(numbers(claimed, len(form.rows), what))
    require(form.outside not in potentials, what, "that of the outside is not 0")
    return potentials


def held(form: LinearForm, whole: list[int]) -> LinearForm:
    """The form with its whole variables held at these values, if there are any."""
    if not whole:
        return form
    if not isinstance(form, ModelForm) or len(whole) != len(form.model.whole):
        raise DisprovedError("certificate", "its whole values are for another model")
    return form.holding(whole)


def is_check_cut_short(result: Findings) -> bool:
    """Whether the shortfall is not claimed to be least, though no whole values are held."""
    return result.shortfall_at_least is not None and not result.certificate.check_whole


def is_repair_cut_short(result: Findings) -> bool:
    """The same for the repair."""
    return not (result.search_finished or result.certificate.whole or result.certificate.potentials is not None)


def values_of(form: LinearForm, result: Findings) -> list[Number]:
    """The value of every column in the result's flow, or in the exact solution of a model."""
    if isinstance(form, ModelForm):
        names, stated = form.model.names[: form.model.decisions], result.values or {}
        require(result.values is not None and stated.keys() == set(names), "values", "they are for other variables")
        values = quickened(map(stated.__getitem__, names))
        if fitted := result.certificate.fitted_flows:
            fits = numbers(fitted, len(form.bounds.floor), "fitted flows")[: len(values)] == values
            require(fits, "values", "they are not the ones that fit the changed bounds")
            values = []
        return values + numbers(result.certificate.node_flows, len(form.bounds.floor) - len(values), "node flows")
    assert isinstance(form, NetworkForm)
    first = form.circulation.first_twin
    flow = numbers(result.arc_flows, first, "flows")
    flow += numbers(result.certificate.node_flows, len(form.bounds.floor) - first, "node flows")
    for twin, arc in enumerate(form.circulation.twins.tolist(), first):
        require(flow[twin] == max(-flow[arc], 0), "flows", "a two-way arc runs both ways at once")
        flow[arc] += flow[twin]
    return flow


def bounds_in(form: LinearForm, cut: WeightedCut) -> Mapping[int, Number]:
    """The bounds that count in a set, each with its weight."""
    kind, members, weights = cut
    if kind == "crossed":
        is_sound = len(members) == 1 and 0 <= members[0] < len(form.bounds.floor) and not weights
        require(is_sound, "certificate", "a set is not of this network")
        return {lower_of(members[0]): 1, upper_of(members[0]): 1}
    is_sound = bool(members) and min(members) >= 0 and max(members) < len(form.rows)
    is_sound = is_sound and len(set(members)) == len(members) == len(weights) and all(weights)
    # The outside has no balance, so a weight on it would only sway the kind.
    is_sound = is_sound and form.outside not in members
    require(is_sound, "certificate", "a set is not of this network")
    by_row = dict(zip(members, quickened(weights), strict=True))
    require(form.kind_of(by_row) == kind, "certificate", "a set is of another kind than its weights")
    return form.weighted_bounds(by_row)


def follows(
    form: LinearForm,
    claim: Bottleneck | Reason,
    cut: WeightedCut,
    bounds: Mapping[int, Number],
    limits: Limits,
    goal: Goal | None,
) -> bool:
    """Whether a set is violated, and has the members, the bounds and the sums that are claimed for it."""
    sums: dict[str, Number] = {"needs": 0, "allows": 0}
    listed, truths = [], []
    for bound, weight in bounds.items():
        if is_endless(value := limits.at(bound)):
            return False
        if form.is_listed(bound, value):
            adds_to = "needs" if (value < 0 if is_upper(bound) else value > 0) else "allows"
            sums[adds_to] += size_of(value) * weight
            hold = WHOLE if form.is_hold(owner_of(bound)) else None
            held_by = form.held_by(bound, value, goal) if goal else hold
            listed.append(bound)
            truths.append((plain(value * form.sign(owner_of(bound))), adds_to, held_by, plain(weight)))
    terms = claim.bounds or []
    claims = [(term.address, (term.value, term.adds_to, term.held_by, term.weight)) for term in terms]
    if cut.kind == "crossed":
        members = form.crossed_members(cut.members[0])
    else:
        members = form.members(dict(zip(cut.members, cut.weights, strict=True)))
    return (
        (claim.needs, claim.allows) == (plain(sums["needs"]), plain(sums["allows"]))
        and claim.gap == plain(sums["needs"] - sums["allows"]) > 0
        and (claim.kind, claim.nodes, claim.periods, claim.weights) == (cut.kind, *members)
        and are_same(claims, list(zip(form.addresses(listed), truths, strict=True)))
    )


def marginal_prices(
    form: LinearForm, column: int, value: Number, prices: Sequence[Sequence[Number]]
) -> tuple[Number, Number]:
    """What a column's next unit would add to the penalty, and what its last unit added."""
    lower, upper = form.bounds.floor[column], form.bounds.ceiling[column]
    down, up = prices[LOWER][column], prices[UPPER][column]
    next_unit = (up if value >= upper else 0) - (down if value < lower else 0)
    return next_unit, (up if value > upper else 0) - (down if value <= lower else 0)
