"""Checks a result against its input by plain arithmetic, in linear time.

This package imports nothing from `solve` or `engines`, and works out limits, borders and slopes for itself:
what it repeats of them, it repeats on purpose. A fresh result holds listings, whose rows are made from the columns that
are checked here. Any other result has its rows checked one by one, names and all.
"""

from typing import Protocol

from netfix.base import vectors
from netfix.base.errors import SelfCheckError
from netfix.base.exact import format_number
from netfix.model.circulation import build_circulation
from netfix.model.linear.form import LinearForm
from netfix.model.model import Model
from netfix.model.network import Network
from netfix.model.normal import NormalForm, normalise
from netfix.model.patterns import UnmatchedError
from netfix.model.results import Findings, Goal, Verdict
from netfix.model.since import Comparison
from netfix.model.what_if import with_what_if
from netfix.proof.claims import Claims, DisprovedError, require
from netfix.proof.flows import FlowProof
from netfix.proof.since import prove_earlier_values


class Proof(Protocol):
    """The parts of a proof, on a circulation in integers or on the linear form. Each adds to the claims."""

    claims: Claims

    def shortfall(self) -> None:
        """Some flow is short by no more, and none by less."""

    def bottlenecks(self) -> None:
        """Each is violated as it says."""

    def dead_end(self, goal: Goal) -> None:
        """The same with every bound at its limit."""

    def flow(self, goal: Goal) -> None:
        """The flow of a feasible input keeps to its bounds, and is the cheapest if that was asked for."""

    def repair(self, goal: Goal) -> None:
        """The changes, their reasons, the savings, and that no repair is better."""


def verify_result(source: Network | Model, result: Findings) -> Verdict:
    from netfix.model.linear.of_model import model_form
    from netfix.model.linear.of_network import network_form

    goal, was = result.goal, result.certificate.since
    since = None if was is None else Comparison(was)
    try:
        kind = (True, True) if isinstance(source, Model) else (False, source.has_gains)
        require((result.is_model, result.is_weighted) == kind, "network", "the result is for another network")
        if isinstance(source, Model):
            require(not result.periods, "network", "the result is for another model")
            return _prove(model_form(source, goal, since), result)
        require(result.periods == list(source.periods), "network", "the result is for other periods")
        if source.has_gains:
            return _prove(network_form(with_what_if(build_circulation(source), goal, since)), result)
        try:
            compiled = vectors.is_compiled(source.tails)
            return _prove(normalise(with_what_if(build_circulation(source, compiled), goal, since)), result)
        except vectors.TooLargeError:
            return _prove(normalise(with_what_if(build_circulation(source), goal, since)), result)
    except DisprovedError as error:
        return Verdict(*error.args)
    except UnmatchedError:
        return Verdict("network", "the result's options are for another network")


def prove_or_fail(form: NormalForm | LinearForm, result: Findings) -> None:
    """The self-check: records on the result what is proved, or raises."""
    try:
        verdict = _prove(form, result)
    except DisprovedError as error:
        raise SelfCheckError(": ".join(error.args)) from error
    result.proved, result.not_proved = list(verdict.proved), list(verdict.not_proved)


def _proof_for(form: NormalForm | LinearForm, result: Findings) -> Proof:
    if isinstance(form, NormalForm):
        return FlowProof(form, result)
    from netfix.proof.linear import LinearProof

    return LinearProof(form, result)


def _prove(form: NormalForm | LinearForm, result: Findings) -> Verdict:
    proof = _proof_for(form, result)
    goal, is_feasible = result.goal, result.shortfall <= result.tolerance
    proof.shortfall()
    if_infeasible = ("repaired", "unrepairable") if goal else ("infeasible",)
    allowed = ("feasible",) if is_feasible else if_infeasible
    require(result.status in allowed, "status", f"the status should be {' or '.join(allowed)}")
    _prove_nothing_stray(result)
    if is_feasible:
        require(not (result.bottlenecks or result.certificate.sets), "bottlenecks", "a feasible input has none")
        within = f" to within {format_number(result.tolerance)}" if result.shortfall else ""
        proof.claims.proved.append(f"a {'solution' if result.is_model else 'flow'} meets every bound{within}")
        if goal:
            require(result.penalty == 0, "penalty", "a feasible input has none")
            proof.flow(goal)
    elif goal and result.status == "unrepairable":
        proof.dead_end(goal)
    else:
        proof.bottlenecks()
        if goal:
            proof.repair(goal)
    prove_earlier_values(form, result)
    return Verdict(proved=tuple(proof.claims.proved), not_proved=tuple(proof.claims.not_proved))


def _prove_nothing_stray(result: Findings) -> None:
    """A field that no part of the proof would read must be empty."""
    has_changes = result.changes or result.reasons or result.at_limits or result.savings
    require(result.status == "repaired" or not has_changes, "changes", "only a repair has them, or reasons or savings")
    require(result.status == "repaired" or not result.certificate.eased, "tolerance", "only a repair eases bounds")
    if not result.goal or result.status == "unrepairable":
        numbers = result.cost, result.penalty, result.optimum, result.penalty_at_least, result.arc_flows, result.values
        require(all(each is None for each in numbers), "changes", "a result without a repair has no penalty or flows")
    foreign = result.arc_flows if result.is_model else result.values
    require(foreign is None, "flows", "only a network has flows, and only a model has values")
