"""The proof for a plain network, on its circulation in integers."""

from netfix.base import vectors
from netfix.base.exact import Scaled
from netfix.model.normal import NormalForm, normalise
from netfix.model.results import Findings, Goal
from netfix.proof.claims import Claims, require
from netfix.proof.flows.basics import integers, net_inflow, require_no_arc
from netfix.proof.flows.faults import Border, prove_bottlenecks, prove_cover, prove_shortfall
from netfix.proof.flows.objectives import limits_for, prove_best
from netfix.proof.flows.reasons import prove_reasons
from netfix.proof.flows.repair import prove_balance, prove_repair, prove_savings, whole_flow


class FlowProof:
    def __init__(self, form: NormalForm, result: Findings) -> None:
        certificate = result.certificate
        require(certificate.network == form.fingerprint, "network", "the result is for another network")
        # With the stand-in for unlimited above every flow, no conclusion can rest on it.
        flows = result.arc_flows, certificate.node_flows, certificate.check_flows
        largest = max(_largest_flow(form, each) for each in flows)
        self.form = normalise(form.circulation, largest, form.wide) if largest >= form.unlimited else form
        self.result, self.claims = result, Claims([], [])
        self.borders: list[Border] = []
        bounds = result.optimum, result.shortfall_at_least, result.penalty_at_least
        require(set(bounds) == {None}, "status", "a result without gains has no optimum and no lower bounds")

    def shortfall(self) -> None:
        prove_shortfall(self.form, self.result)
        if self.result.shortfall > self.result.tolerance:
            self.claims.proved.append("the bounds cannot all hold, by exactly the shortfall")

    def bottlenecks(self) -> None:
        self.borders = prove_bottlenecks(self.form, self.result, self.form.lower, self.form.upper)
        if prove_cover(self.form, self.result):
            self.claims.proved[0] += ", which the bottlenecks' gaps cover"

    def dead_end(self, goal: Goal) -> None:
        prove_bottlenecks(self.form, self.result, *limits_for(self.form, goal), goal)
        self.claims.proved.append("no permitted change of bounds is enough")

    def flow(self, goal: Goal) -> None:
        form, result = self.form, self.result
        checked = integers(form, result.certificate.check_flows, form.amount_scale, len(form.tails), "check flows")
        flow, low, high = (
            whole_flow(form, result),
            vectors.minimum(form.lower, form.upper),
            vectors.maximum(form.lower, form.upper),
        )
        prove_balance(form, net_inflow(form, flow) - net_inflow(form, checked))
        require_no_arc(form, (flow < low) | (flow > high), "locks and limits", "the flow is past a bound")
        self._add(*prove_best(form, result, goal, flow, low, high))

    def repair(self, goal: Goal) -> None:
        form, result = self.form, self.result
        floor, ceiling = limits_for(form, goal)
        flow, changed = prove_repair(form, result, floor, ceiling, self.borders)
        self.claims.proved.append(
            "the flow balances and meets the changed bounds; locks, limits and the penalty sum hold"
        )
        self._add(*prove_best(form, result, goal, flow, floor, ceiling))
        if prove_reasons(form, result, goal, flow, changed):
            claim = "the reasons add up to the penalty, and every change that costs something lies on the border of one"
            self.claims.proved.append(claim)
        prove_savings(form, result, goal, flow, floor, ceiling)

    def _add(self, proved: list[str], not_proved: list[str]) -> None:
        self.claims.proved.extend(proved)
        self.claims.not_proved.extend(not_proved)


def _largest_flow(form: NormalForm, flows: Scaled | None) -> int:
    return vectors.magnitude(flows.numerators) * form.amount_scale // flows.denominator if flows else 0
