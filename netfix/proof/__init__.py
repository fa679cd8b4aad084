"""Checks a result against its network by plain arithmetic, in linear time.

This package imports nothing from `solve` or `engines`, and works out limits, borders and slopes for itself:
what it repeats of them, it repeats on purpose. A fresh result holds listings, whose rows are made from the columns that
are checked here. Any other result has its rows checked one by one, names and all.
"""

from netfix.base import vectors
from netfix.base.errors import SelfCheckError
from netfix.base.exact import Scaled
from netfix.model.circulation import build_circulation
from netfix.model.described import Bottlenecks
from netfix.model.linear import LinearForm, linear_form
from netfix.model.network import Network
from netfix.model.normal import NormalForm, normalise
from netfix.model.results import Findings, Verdict
from netfix.model.what_if import UnmatchedError, with_what_if
from netfix.proof.basics import DisprovedError, require
from netfix.proof.faults import prove_bottlenecks, prove_cover, prove_shortfall
from netfix.proof.gains import prove_with_gains
from netfix.proof.objectives import limits_for, prove_best
from netfix.proof.reasons import prove_reasons
from netfix.proof.repair import prove_repair, prove_savings


def verify_result(network: Network, result: Findings) -> Verdict:
    try:
        require(result.periods == list(network.periods), "network", "the result is for other periods")
        require(result.has_gains == network.has_gains, "network", "the result is for another network")
        if network.has_gains:
            return prove_with_gains(linear_form(with_what_if(build_circulation(network), result.goal)), result)
        try:
            compiled = vectors.is_compiled(network.tails)
            return _prove(normalise(with_what_if(build_circulation(network, compiled), result.goal)), result)
        except vectors.TooLargeError:
            return _prove(normalise(with_what_if(build_circulation(network), result.goal)), result)
    except DisprovedError as error:
        return Verdict(*error.args)
    except UnmatchedError:
        return Verdict("network", "the result's patterns are for another network")


def prove_or_fail(form: NormalForm | LinearForm, result: Findings) -> None:
    """The self-check: records on the result what is proved, or raises."""
    try:
        verdict = _prove(form, result) if isinstance(form, NormalForm) else prove_with_gains(form, result)
    except DisprovedError as error:
        raise SelfCheckError(": ".join(error.args)) from error
    result.proved, result.not_proved = list(verdict.proved), list(verdict.not_proved)


def _largest_flow(form: NormalForm, flows: Scaled | None) -> int:
    return vectors.magnitude(flows.numerators) * form.amount_scale // flows.denominator if flows else 0


def _prove(form: NormalForm, result: Findings) -> Verdict:
    certificate, goal = result.certificate, result.goal
    require(certificate.network == form.fingerprint, "network", "the result is for another network")
    # With the stand-in for unlimited above every flow, no conclusion can rest on it.
    largest = max(
        _largest_flow(form, flows) for flows in (result.arc_flows, certificate.node_flows, certificate.check_flows)
    )
    if largest >= form.unlimited:
        form = normalise(form.circulation, largest, form.wide)

    has_weights = result.optimum is not None or (
        not isinstance(result.bottlenecks, Bottlenecks) and any(each.weights for each in result.bottlenecks)
    )
    require(not has_weights, "status", "a result without gains has no optimum and no weights")
    infeasible = prove_shortfall(form, result)
    allowed = ("feasible",) if not infeasible else ("repaired", "unrepairable") if goal else ("infeasible",)
    require(result.status in allowed, "status", f"the status should be {' or '.join(allowed)}")
    proved = ["the bounds cannot all hold, by exactly the shortfall" if infeasible else "a flow meets every bound"]
    if goal and result.status == "unrepairable":
        prove_bottlenecks(form, result, *limits_for(form, goal), goal)
        claimed = (
            result.changes
            or result.reasons
            or result.at_limits
            or result.savings
            or result.cost is not None
            or result.penalty is not None
            or result.arc_flows is not None
        )
        require(not claimed, "changes", "an unrepairable network has no changes, penalty or flows")
        return Verdict(proved=(*proved, "no permitted change of bounds is enough"))
    borders = prove_bottlenecks(form, result, form.lower, form.upper)
    if infeasible and prove_cover(form, result):
        proved[0] += ", which the bottlenecks' gaps cover"
    if goal is None:
        return Verdict(proved=tuple(proved))
    floor, ceiling = limits_for(form, goal) if infeasible else (form.lower, form.upper)
    flow, changed = prove_repair(form, result, floor, ceiling, borders)
    if infeasible:
        proved.append("the flow balances and meets the changed bounds; locks, limits and the penalty sum hold")
    best, not_proved = prove_best(form, result, goal, flow, floor, ceiling)
    if prove_reasons(form, result, goal, flow, changed):
        best.append(
            "the reasons add up to the penalty, and every change that costs something lies on the border of one"
        )
    prove_savings(form, result, goal, flow, floor, ceiling)
    return Verdict(proved=(*proved, *best), not_proved=tuple(not_proved))
