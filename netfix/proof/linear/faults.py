"""Proves the shortfall and the arithmetic of each bottleneck."""

from netfix.base.exact import Number, size_of
from netfix.base.rational import plain
from netfix.model.linear.form import Limits, LinearForm, Sparse, is_endless, outward
from netfix.model.results import Findings, Goal, WeightedCut
from netfix.proof.claims import require
from netfix.proof.linear.basics import bounds_in, follows, is_check_cut_short, numbers


def prove_shortfall(form: LinearForm, result: Findings, weights: Sparse) -> tuple[Sparse, bool]:
    """Some values leave no more imbalance, and weights of at most 1 show that none leave less.

    After a time limit, the weights show only that none leave less than `shortfall_at_least`.

    Returns the imbalances of those values, and whether they are whole where they must be.
    """
    values = numbers(result.certificate.check_flows, len(form.bounds.floor), "check flows")
    limits = form.bounds.uncrossed()
    imbalances = form.imbalances(values)
    elastic = set(form.elastic)
    require(not limits.broken_by(values), "shortfall", "the check's flow is outside its bounds")
    require(imbalances.keys() <= elastic, "shortfall", "the check's values are not the whole ones")
    forced: Number = 0
    for bound, weight in form.weighted_bounds(weights).items():
        require(not is_endless(limits.at(bound)), "shortfall", "the check's weights are wrong")
        forced -= weight * outward(bound) * limits.at(bound)
    left = sum(map(size_of, imbalances.values()))
    are_small = all(-1 <= weight <= 1 for row, weight in weights.items() if row in elastic)
    crossing = sum(form.bounds.floor[column] - form.bounds.ceiling[column] for column in form.bounds.crossed())
    least = result.shortfall_at_least if is_check_cut_short(result) else plain(left + crossing)
    require(plain(forced + crossing) == least and are_small, "shortfall", "the weights do not account for it")
    require(result.shortfall == plain(left + crossing), "shortfall", "it is not the least imbalance")
    return imbalances, form.are_whole(values)


def prove_bottlenecks(
    form: LinearForm, result: Findings, weights: Sparse, limits: Limits, goal: Goal | None
) -> dict[int, list[int]]:
    """With a goal the bounds are at their limits. Returns the sets, from 1, in which each bound counts."""
    certificate = result.certificate
    cuts = [
        WeightedCut(kind, members, [] if kind == "crossed" else [plain(weights.get(row, 0)) for row in members])
        for kind, members in certificate.sets
    ]
    if certificate.minimal and not goal:
        are_those = [cut[:2] for cut in cuts] == [cut[:2] for cut in certificate.minimal_sets]
        require(are_those, "bottlenecks", "the sets have no weights")
        cuts = certificate.minimal_sets
    else:
        members = [(cut.kind == "crossed", member) for cut in cuts for member in cut.members]
        require(len(set(members)) == len(members), "bottlenecks", "two of them overlap")
    require(cuts and len(cuts) == len(result.bottlenecks), "bottlenecks", "they do not match the sets")
    counted: dict[int, list[int]] = {}
    for number, (claim, cut) in enumerate(zip(result.bottlenecks, cuts, strict=True), 1):
        bounds = bounds_in(form, cut)
        holds = follows(form, claim, cut, bounds, limits, goal)
        require(holds, "bottlenecks", f"bottleneck {number} does not follow from its weights")
        for bound in bounds:
            counted.setdefault(bound, []).append(number)
    return counted
