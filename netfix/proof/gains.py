"""The proof for a network with gains. An arc's tension is what arrives times the head's potential, less what leaves
times the tail's."""

from collections.abc import Sequence
from operator import le, mul

from netfix.base import vectors
from netfix.base.exact import Scaled, rounded_up
from netfix.base.rational import Rational, plain, rational, rationals
from netfix.model.circulation import Circulation
from netfix.model.fingerprint import fingerprint
from netfix.model.linear import Limits, LinearForm, is_endless
from netfix.model.results import Findings, Goal, Verdict
from netfix.model.sites import Address, addresses, arc_name
from netfix.model.table import FIXED
from netfix.proof.basics import DisprovedError, address_of, are_same, nodes_of, require

Bound = tuple[int, int]


def prove_with_gains(form: LinearForm, result: Findings) -> Verdict:
    certificate, goal = result.certificate, result.goal
    require(certificate.network == fingerprint(form.circulation), "network", "the result is for another network")
    is_supported = not goal or (goal.objective == "total" and not goal.by_priority)
    claims_more = (
        result.reasons or result.at_limits or result.savings or any(change.reason for change in result.changes)
    )
    require(is_supported and not claims_more, "status", "a result with gains cannot claim this")
    check_weights = _potentials(form, certificate.check_weights, "check weights")
    _prove_shortfall(form, result, check_weights)
    infeasible, bounds = bool(result.shortfall), Limits(form.lower, form.upper)
    allowed = ("feasible",) if not infeasible else ("repaired", "unrepairable") if goal else ("infeasible",)
    require(result.status in allowed, "status", f"the status should be {' or '.join(allowed)}")
    proved = [
        "no flow leaves the nodes less out of balance than the shortfall" if infeasible else "a flow meets every bound"
    ]
    if goal and result.status == "unrepairable":
        _prove_sets(
            form, result, _potentials(form, certificate.weights, "weights"), form.limits(goal), form.own_limits()
        )
        claims = result.penalty, result.optimum, result.cost, result.arc_flows
        require(
            not result.changes and set(claims) == {None}, "changes", "an unrepairable network has no changes or flows"
        )
        return Verdict(proved=(*proved, "no permitted change of bounds is enough"))
    counted = _prove_sets(form, result, check_weights, bounds, None)
    require(sum(each.gap for each in result.bottlenecks) >= result.shortfall, "bottlenecks", "their gaps fall short")
    if goal:
        limits, flow = form.limits(goal) if infeasible else bounds, whole_flow(form.circulation, result)
        _require_flow(form, flow, limits, "locks and limits")
        _prove_changes(form, result, flow, limits, counted)
        proved += _prove_best(form, result, goal, flow, limits)
    return Verdict(proved=tuple(proved))


def _numbers(numbers: Scaled | None, size: int, what: str) -> list[Rational]:
    if numbers is None or len(numbers) != size:
        raise DisprovedError(what, f"expected {size} numbers")
    return rationals(numbers)


def _potentials(form: LinearForm, numbers: Scaled | None, what: str) -> list[Rational]:
    potentials = _numbers(numbers, form.circulation.size, what)
    require(not potentials[form.circulation.outside], what, "that of the outside is not 0")
    return potentials


def _tensions(form: LinearForm, potentials: list[Rational]) -> list[Rational]:
    arcs = zip(form.tails, form.heads, form.leaving, form.arriving, strict=True)
    return [arriving * potentials[head] - leaving * potentials[tail] for tail, head, leaving, arriving in arcs]


def imbalances(form: LinearForm, flow: list[Rational]) -> list[Rational]:
    sums = [rational(0)] * form.circulation.size
    for tail, head, leaving, arriving, amount in zip(
        form.tails, form.heads, form.leaving, form.arriving, flow, strict=True
    ):
        if amount:
            sums[tail] -= leaving * amount
            sums[head] += arriving * amount
    sums[form.circulation.outside] = rational(0)
    return sums


def whole_flow(circulation: Circulation, result: Findings) -> list[Rational]:
    """On every arc of the circulation."""
    first = circulation.first_twin
    flow = _numbers(result.arc_flows, first, "flows")
    flow += _numbers(result.certificate.node_flows, len(circulation.tails) - first, "node flows")
    for twin, arc in enumerate(circulation.twins.tolist(), first):
        require(flow[twin] == max(-flow[arc], 0), "flows", "a two-way arc runs both ways at once")
        flow[arc] += flow[twin]
    return flow


def _require_flow(form: LinearForm, flow: list[Rational], limits: Limits, condition: str) -> None:
    for node in (node for node, imbalance in enumerate(imbalances(form, flow)) if imbalance):
        raise DisprovedError("balance", f"at node {form.circulation.node_label(node)}, what enters is not what leaves")
    require(
        all(map(le, limits.floor, flow)) and all(map(le, flow, limits.ceiling)), condition, "the flow is past a bound"
    )


def _prove_shortfall(form: LinearForm, result: Findings, weights: list[Rational]) -> None:
    """A flow leaves no more imbalance, and weights of at most 1 show that none leaves less."""
    flow = _numbers(result.certificate.check_flows, len(form.tails), "check flows")
    left = sum(map(abs, imbalances(form, flow)), rational(0))
    forced = crossing = rational(0)
    for amount, tension, lower, upper in zip(flow, _tensions(form, weights), form.lower, form.upper, strict=True):
        if lower > upper:
            lower, upper, crossing = upper, lower, crossing + lower - upper
        bound = upper if tension > 0 else lower
        if not lower <= amount <= upper or (tension and is_endless(bound)):
            raise DisprovedError("shortfall", "the check's flow is outside its bounds, or its weights are wrong")
        if tension:
            forced -= tension * bound
    require(
        forced == left and all(-1 <= weight <= 1 for weight in weights),
        "shortfall",
        "the weights do not account for it",
    )
    require(result.shortfall == plain(left + crossing), "shortfall", "it is not the least imbalance")


def _addresses(form: LinearForm, bounds: Sequence[Bound]) -> dict[Bound, Address]:
    numbers = vectors.like(form.circulation.tails, (2 * arc + side for arc, side in bounds))
    return dict(zip(bounds, addresses(form.circulation, numbers), strict=True))


def _prove_sets(
    form: LinearForm, result: Findings, weights: list[Rational], limits: Limits, own: Limits | None
) -> dict[Bound, list[int]]:
    """Returns the sets, from 1, in which each bound counts."""
    circulation, cuts, zero = form.circulation, result.certificate.sets, rational(0)
    require(
        len(cuts) == len(result.bottlenecks) and bool(cuts) == bool(result.shortfall),
        "bottlenecks",
        "they do not match the sets",
    )
    label: dict[int, int] = {}
    terms: list[dict[Bound, Rational]] = [{} for _ in cuts]
    for index, (kind, members) in enumerate(cuts):
        size = len(form.tails) if kind == "crossed" else circulation.size
        require(
            members and all(0 <= member < size for member in members), "certificate", "a set is not of this network"
        )
        if kind == "crossed":
            terms[index] = {(members[0], side): zero + 1 for side in (0, 1)}
        for node in () if kind == "crossed" else members:
            is_signed = weights[node] > 0 if kind == "shortage" else weights[node] < 0
            require(
                is_signed and label.setdefault(node, index) == index,
                "bottlenecks",
                "a weight is wrong, or sets overlap",
            )
    for arc, (tail, head) in enumerate(zip(form.tails, form.heads, strict=True)):
        for index in {label[end] for end in (tail, head) if end in label}:
            tension = form.arriving[arc] * weights[head] if label.get(head) == index else zero
            if tension := tension - (form.leaving[arc] * weights[tail] if label.get(tail) == index else zero):
                terms[index][arc, int(tension > 0)] = abs(tension)

    counted: dict[Bound, list[int]] = {}
    for number, (bottleneck, cut, weighted) in enumerate(zip(result.bottlenecks, cuts, terms, strict=True), 1):
        sums, truths = {"needs": zero, "allows": zero}, []
        for (arc, side), address in _addresses(form, list(weighted)).items():
            value, weight = limits[side][arc], weighted[arc, side]
            require(not is_endless(value), "bottlenecks", f"bottleneck {number} is not violated")
            counted.setdefault((arc, side), []).append(number)
            adds_to = "needs" if (value < 0 if side else value > 0) else "allows"
            sums[adds_to] += abs(value) * weight
            limit = FIXED if circulation.columns.prices(side)[arc] == FIXED else ("min_lower", "max_upper")[side]
            held_by = None if not own else limit if value == own[side][arc] else "--max-change"
            if side or value:
                truths.append((address, plain(value * form.sign(arc)), adds_to, held_by, plain(weight)))
        claims = [(address_of(term), term.value, term.adds_to, term.held_by, term.weight) for term in bottleneck.bounds]
        nodes, heaviest = nodes_of(circulation, cut), dict[int, Rational]()
        for node in nodes:
            weight = zero + 1 if cut.kind == "crossed" else abs(weights[node])
            heaviest[circulation.owner(node)] = max(weight, heaviest.get(circulation.owner(node), zero))
        holds = (
            (bottleneck.needs, bottleneck.allows) == (plain(sums["needs"]), plain(sums["allows"]))
            and bottleneck.gap == bottleneck.needs - bottleneck.allows > 0
            and bottleneck.kind == cut.kind
            and (bottleneck.nodes, bottleneck.periods) == circulation.members_of(nodes)
            and bottleneck.weights == [plain(heaviest[node]) for node in circulation.owners_of(nodes)]
        )
        require(
            holds and are_same(claims, truths), "bottlenecks", f"bottleneck {number} does not follow from its weights"
        )
    return counted


def _prove_changes(
    form: LinearForm, result: Findings, flow: list[Rational], limits: Limits, counted: dict[Bound, list[int]]
) -> None:
    """They are those that the flow needs, rounded outward, and some flow fits the bounds as they are then."""
    bounds, prices = Limits(form.lower.copy(), form.upper.copy()), (form.prices(0), form.prices(1))
    rows = enumerate(zip(flow, *bounds, strict=True))
    broken = [
        (arc, side)
        for arc, (amount, lower, upper) in rows
        for side in (0, 1)
        if (amount > upper if side else amount < lower)
    ]
    needed = {tuple(address): bound for bound, address in _addresses(form, broken).items()}
    optimum = rational(0)
    for number, change in enumerate(result.changes, 1):
        if address_of(change) not in needed:
            raise DisprovedError("changes", f"change {number} is not one that the flow needs")
        arc, side = needed.pop(address_of(change))
        old, new, price = (
            (form.upper if side else form.lower)[arc],
            rational(change.new) * form.sign(arc),
            prices[side][arc],
        )
        step = rational(rounded_up(plain(abs(flow[arc] - old))))
        rounded = min(old + step, limits.ceiling[arc]) if side else max(old - step, limits.floor[arc])
        is_true = change.old == plain(old * form.sign(arc)) and change.relieves in counted.get((arc, side), (None,))
        require(is_true, "changes", f"change {number} misquotes the network")
        is_exact = form.is_exact_amount(arc)
        require(
            new == rounded or (is_exact and new == flow[arc]), "bounds", f"change {number} is not the move, rounded up"
        )
        is_priced = (change.unit_penalty, change.penalty) == (plain(price), plain(abs(new - old) * price))
        require(is_priced, "penalty", f"change {number} is not priced as the network says")
        optimum += abs(flow[arc] - old) * price
        for own in (0, 1) if is_exact else (side,):
            bounds[own][arc] = new
    for arc, _ in needed.values():
        raise DisprovedError(
            "bounds", f"{arc_name(form.circulation, arc)}: the flow breaks a bound that no change moves"
        )
    total = sum(change.penalty for change in result.changes)
    require(
        (result.penalty, result.optimum) == (total, plain(optimum)), "penalty", "it, or the optimum, is not the sum"
    )
    if result.changes:
        fitted = result.certificate.fitted_flows
        _require_flow(form, _numbers(fitted, len(flow), "fitted flows") if fitted else flow, bounds, "bounds")


def _prove_best(form: LinearForm, result: Findings, goal: Goal, flow: list[Rational], limits: Limits) -> list[str]:
    """Complementary slackness: first for the penalty, then for the cost along the ways that leave it the same."""
    may_rise = [amount < limit for amount, limit in zip(flow, limits.ceiling, strict=True)]
    may_fall = [amount > limit for amount, limit in zip(flow, limits.floor, strict=True)]

    def narrow(
        condition: str, potentials: Scaled | None, next_units: list[Rational], last_units: list[Rational]
    ) -> None:
        tensions = _tensions(form, _potentials(form, potentials, "potentials"))
        for arc, (tension, next_unit, last_unit) in enumerate(zip(tensions, next_units, last_units, strict=True)):
            if (may_rise[arc] and tension > next_unit) or (may_fall[arc] and tension < last_unit):
                raise DisprovedError(condition, f"{arc_name(form.circulation, arc)}: the flow is not the cheapest")
            may_rise[arc], may_fall[arc] = (
                may_rise[arc] and tension == next_unit,
                may_fall[arc] and tension == last_unit,
            )

    proved, zero = [], rational(0)
    if result.shortfall:
        rows = list(zip(flow, form.lower, form.upper, form.prices(0), form.prices(1), strict=True))
        next_units = [
            (up if amount >= upper else zero) - (down if amount < lower else zero)
            for amount, lower, upper, down, up in rows
        ]
        last_units = [
            (up if amount > upper else zero) - (down if amount <= lower else zero)
            for amount, lower, upper, down, up in rows
        ]
        narrow("optimality", result.certificate.potentials, next_units, last_units)
        proved += [
            "a flow meets the changed bounds, each rounded outward",
            "no permitted repair costs less than the optimum",
        ]
    if goal.min_cost:
        costs = form.costs()
        narrow("cost optimality", result.certificate.cost_potentials, costs, costs)
        proved.append("no equally good flow is cheaper to run")
    cost = plain(sum(map(mul, form.costs(), flow), zero)) if goal.min_cost else None
    require(result.cost == cost, "cost", "it is not the cost of the flow")
    return proved
