"""The proof for a plain network, on its circulation in integers."""

from netfix.base import vectors
from netfix.base.bounds import SIDES, owner_of, side_of
from netfix.base.exact import Scaled, format_roughly, ratio
from netfix.base.vectors import Vector
from netfix.model.normal import NormalForm, normalise
from netfix.model.results import Findings, Goal
from netfix.proof.claims import Claims, require
from netfix.proof.easing import prove_easing
from netfix.proof.flows.basics import integers, net_inflow, references, require_no_arc
from netfix.proof.flows.faults import Border, prove_bottlenecks, prove_cover, prove_shortfall
from netfix.proof.flows.objectives import limits_for, prove_best
from netfix.proof.flows.reasons import prove_reasons
from netfix.proof.flows.repair import prove_balance, prove_repair, prove_savings, whole_flow


class FlowProof:
    def __init__(self, form: NormalForm, result: Findings) -> None:
        require(result.certificate.network == form.fingerprint, "network", "the result is for another network")
        self.form = _clear_of_flows(form, result)
        self.result, self.claims = result, Claims([], [])
        self.borders: list[Border] = []
        is_fewest = result.goal is not None and result.goal.objective == "fewest"
        is_cut_short = result.changes and not result.search_finished and not is_fewest
        bounds = result.optimum, result.shortfall_at_least, None if is_cut_short else result.penalty_at_least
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
        flow = whole_flow(form, result)
        low = vectors.minimum(form.lower, form.upper)
        high = vectors.maximum(form.lower, form.upper)
        prove_balance(form, net_inflow(form, flow) - net_inflow(form, checked))
        require_no_arc(form, (flow < low) | (flow > high), "locks and limits", "the flow is past a bound")
        self._add(*prove_best(form, result, goal, flow, low, high))

    def repair(self, goal: Goal) -> None:
        result = self.result
        form = self._eased(goal) if result.certificate.eased else self.form
        floor, ceiling = limits_for(form, goal)
        flow, changed = prove_repair(form, result, floor, ceiling, self.borders)
        self.claims.proved.append(
            "the flow balances and meets the changed bounds; locks, limits and the penalty sum hold"
        )
        if result.penalty_at_least is not None:
            return self._cut_short(form, floor, ceiling)
        self._add(*prove_best(form, result, goal, flow, floor, ceiling))
        if prove_reasons(form, result, goal, flow, changed):
            claim = "the reasons add up to the penalty, and every change that costs something lies on the border of one"
            self.claims.proved.append(claim)
        prove_savings(form, result, goal, flow, floor, ceiling)

    def _eased(self, goal: Goal) -> NormalForm:
        form, limits = self.form, limits_for(self.form, goal)

        def is_stuck(bound: int) -> bool:
            value = (form.lower, form.upper)[side_of(bound)][owner_of(bound)]
            return bool(value == limits[side_of(bound)][owner_of(bound)] and abs(value) < form.unlimited)

        prove_easing(self.result, len(SIDES) * len(form.tails), is_stuck, self.claims)
        return _clear_of_flows(form.eased(self.result.certificate.eased), self.result)

    def _cut_short(self, form: NormalForm, floor: Vector, ceiling: Vector) -> None:
        """Bounds must move by the shortfall in all, and none moves for less than the lowest price."""
        result = self.result
        prices = form.down[vectors.nonzero(floor < form.lower)], form.up[vectors.nonzero(ceiling > form.upper)]
        lowest = ratio(min(vectors.concat(prices).tolist()), form.price_scale)
        least = (result.shortfall - sum(result.certificate.eased.values())) * lowest
        require(result.penalty_at_least == least, "optimality", "penalty_at_least does not follow from the shortfall")
        has_more = result.reasons or result.at_limits or result.savings or result.cost is not None
        has_more = has_more or references(form, result.changes, "reason", 0).any()
        require(not has_more, "optimality", "a repair that was cut short has no reasons, savings or cost")
        self._add(
            [f"no repair costs less than {format_roughly(least)}"],
            ["that no repair is better (the time limit passed first)"],
        )

    def _add(self, proved: list[str], not_proved: list[str]) -> None:
        self.claims.proved.extend(proved)
        self.claims.not_proved.extend(not_proved)


def _clear_of_flows(form: NormalForm, result: Findings) -> NormalForm:
    """The form with its stand-in for unlimited above every flow, so that no conclusion can rest on it."""
    flows = result.arc_flows, result.certificate.node_flows, result.certificate.check_flows
    largest = max(_largest_flow(form, each) for each in flows)
    return normalise(form.circulation, largest, form.wide) if largest >= form.unlimited else form


def _largest_flow(form: NormalForm, flows: Scaled | None) -> int:
    return vectors.magnitude(flows.numerators) * form.amount_scale // flows.denominator if flows else 0
