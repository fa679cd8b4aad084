"""The proof on the linear form, for networks with gains and for models."""

from netfix.base.bounds import SIDES
from netfix.base.exact import Number, format_roughly
from netfix.model.linear.form import Limits, LinearForm, Sparse, is_endless
from netfix.model.results import Findings, Goal
from netfix.proof.claims import Claims, require
from netfix.proof.easing import prove_easing
from netfix.proof.linear.basics import held, is_check_cut_short, is_repair_cut_short, potentials_of, values_of
from netfix.proof.linear.faults import prove_bottlenecks, prove_shortfall
from netfix.proof.linear.objectives import prove_best, prove_lower_bound
from netfix.proof.linear.reasons import prove_reasons, prove_savings
from netfix.proof.linear.repair import prove_changed_bounds, prove_changes, prove_values

_BY_HIGHS = "HiGHS chose them, in floating point"
_BY_TIME = "the time limit passed first"


class LinearProof:
    def __init__(self, form: LinearForm, result: Findings) -> None:
        self.form, self.result, self.claims = form, result, Claims([], [])
        require(result.certificate.network == form.fingerprint(), "network", "the result is for another network")
        self.checked = held(form, result.certificate.check_whole)
        self.weights = potentials_of(self.checked, result.certificate.check_weights, "check weights")
        # What the check's values leave at each row, and the bottlenecks, from 1, in which each bound counts.
        self.imbalances: Sparse = {}
        self.counted: dict[int, list[int]] = {}

    def shortfall(self) -> None:
        result, claims = self.result, self.claims
        self.imbalances, is_whole = prove_shortfall(self.checked, result, self.weights)
        if is_check_cut_short(result):
            return self._shortfall_at_least()
        is_open = self.checked is not self.form and result.shortfall > result.tolerance
        bound: Number | None = 0 if is_open else None
        require(result.shortfall_at_least == bound, "shortfall", "it misstates what is proved for whole numbers")
        if result.shortfall <= result.tolerance:
            require(is_whole, "shortfall", "the check's values are not whole")
        elif is_open:
            claims.proved.append("with these whole values, the constraints must be broken by the shortfall")
            claims.not_proved.append(f"that no other whole values meet every bound ({_BY_HIGHS})")
        elif result.is_model:
            claims.proved.append("no values break the constraints by less than the shortfall")
            if not is_whole:
                claims.not_proved.append(
                    "that the shortfall, found with fractions allowed, is no larger in whole numbers"
                )
        else:
            claims.proved.append("no flow leaves the nodes less out of balance than the shortfall")

    def _shortfall_at_least(self) -> None:
        least = self.result.shortfall_at_least or 0
        require(least > self.result.tolerance, "shortfall", "its lower bound is within the tolerance")
        self.claims.proved.append(f"no values break the constraints by less than {format_roughly(least)}")
        self.claims.not_proved.append(f"that the shortfall is the least ({_BY_TIME})")

    def bottlenecks(self) -> None:
        self.counted = prove_bottlenecks(self.checked, self.result, self.weights, self.checked.bounds, None)
        gaps = sum(each.gap for each in self.result.bottlenecks)
        least = self.result.shortfall_at_least or self.result.shortfall
        require(gaps >= least or self.result.certificate.minimal, "bottlenecks", "their gaps fall short")

    def dead_end(self, goal: Goal) -> None:
        form = held(self.form, self.result.certificate.whole)
        weights = potentials_of(form, self.result.certificate.weights, "weights")
        prove_bottlenecks(form, self.result, weights, form.limits(goal), goal)
        if form is self.form:
            self.claims.proved.append("no permitted change of bounds is enough")
        else:
            self.claims.proved.append("with these whole values, no permitted change of bounds is enough")
            self.claims.not_proved.append(f"that no other whole values would allow a repair ({_BY_HIGHS})")

    def flow(self, goal: Goal) -> None:
        form, result = held(self.form, self.result.certificate.whole), self.result
        values, limits = values_of(form, result), form.bounds.uncrossed()
        prove_values(form, values, limits, "locks and limits", self.imbalances)
        require(not result.certificate.fitted_flows, "values", "a feasible input needs no fitted ones")
        require(result.optimum == 0, "penalty", "a feasible input has no penalty")
        self._best(form, goal, values, limits)

    def _ease(self, goal: Goal) -> None:
        bounds, limits = self.form.bounds, self.form.limits(goal)

        def is_stuck(bound: int) -> bool:
            return bounds.at(bound) == limits.at(bound) and not is_endless(bounds.at(bound))

        prove_easing(self.result, len(SIDES) * len(bounds.floor), is_stuck, self.claims)
        self.form = self.form.eased(self.result.certificate.eased)

    def repair(self, goal: Goal) -> None:
        if self.result.certificate.eased:
            self._ease(goal)
        form, result = held(self.form, self.result.certificate.whole), self.result
        values, limits = values_of(form, result), form.limits(goal)
        prove_values(form, values, limits, "locks and limits", {})
        changed = prove_changes(form, result, values, limits, self.counted)
        self.claims.proved.append(prove_changed_bounds(form, result, values, limits, changed))
        if is_repair_cut_short(result):
            self._penalty_at_least(goal)
        else:
            self._best(form, goal, values, limits)
        if prove_reasons(form, result, goal, values, changed):
            self.claims.proved.append(
                "the reasons add up to the optimum, and every change that costs something is in one"
            )
        prove_savings(form, result, goal, values, limits)

    def _penalty_at_least(self, goal: Goal) -> None:
        require(self.result.cost is None, "cost", "a repair that was cut short has none")
        prove_lower_bound(self.form, self.result, goal)
        self.claims.proved.append(f"no repair costs less than {format_roughly(self.result.penalty_at_least or 0)}")
        self.claims.not_proved.append(f"that no repair is better ({_BY_TIME})")

    def _best(self, form: LinearForm, goal: Goal, values: list[Number], limits: Limits) -> None:
        """What rests on held whole values holds only for them."""
        is_open = is_penalty_open = False
        for claim, evidence, is_cost in prove_best(form, self.result, goal, values, limits):
            is_open = is_open or form.rests_on_holds(evidence)
            is_penalty_open = is_penalty_open or (is_open and not is_cost)
            self.claims.proved.append(f"with these whole values, {claim}" if is_open else claim)
        if is_open:
            why = _BY_HIGHS if self.result.search_finished else "the search did not finish"
            what = "repair" if is_penalty_open else "objective"
            self.claims.not_proved.append(f"that no other whole values give a better {what} ({why})")
        if self.result.penalty_at_least is not None:
            prove_lower_bound(self.form, self.result, goal)
            least = format_roughly(self.result.penalty_at_least)
            self.claims.proved.append(f"no repair costs less than {least}, even with fractions allowed")
        require(self.result.penalty_at_least is not None or not is_penalty_open, "optimality", "it has no lower bound")
