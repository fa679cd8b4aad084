"""Remarks that help a reader see what netfix took the network to mean."""

from collections.abc import Callable, Mapping, Sequence

from netfix.base import vectors
from netfix.base.bounds import owner_of, upper_of
from netfix.base.errors import MOST_FAULTS, Fault, InputError, Place
from netfix.base.exact import Number, format_number, format_ratio, format_roughly, rounded_up
from netfix.base.text import counted, listed
from netfix.base.vectors import Vector
from netfix.model.circulation import Circulation
from netfix.model.goal import to_paste
from netfix.model.listing import numbers_of
from netfix.model.model import Model
from netfix.model.network import Network
from netfix.model.normal import NormalForm
from netfix.model.results import Bottleneck, Findings, Goal, Reason
from netfix.model.since import NOT_ENOUGH, Comparison
from netfix.model.sites import SIDE_KEYS, StatedCells, stated_cells
from netfix.model.table import FIXED, Table

# A gap whose sums are this many times as large may be rounding.
_ROUNDING = 10_000
NOT_SHRUNK = "The time limit passed before the bottlenecks were made minimal."
STOPPED_BY_ITSELF = (
    "The search for whole values stopped after a fixed amount of work. To allow more, give --time-limit."
)


def reading_notes(circulation: Circulation) -> list[str]:
    network = circulation.network
    notes = network.notes + circulation.notes
    if circulation.open_sources:
        sources, sinks = (
            [network.names[node] for node in ends] for ends in (circulation.open_sources, circulation.open_sinks)
        )
        notes.append(
            f"No supply or demand is stated, so flow enters freely at {listed(sources, 8)} and leaves freely at "
            f"{listed(sinks, 8)}. --closed turns this off."
        )
    if endless := _endless_costs(network):
        notes.append(f"An infinite cost does not close an arc ({endless[0]}); to close one, give it upper 0.")
    if not network.forces_flow:
        notes.append("Nothing in the file forces any flow: no lower bound, supply or demand is above 0.")
    return notes


def network_notes(form: NormalForm, bottlenecks: Sequence[Bottleneck]) -> list[str]:
    notes = reading_notes(form.circulation)
    if (totals := _unbalanced_totals(form)) and not (len(bottlenecks) == 1 and bottlenecks[0].is_about_totals):
        notes.append(totals)
    if _has_supply_to_spare(form):
        notes.append("A supply is exact, so all of it must be shipped. If some may be left over, call it supply_max.")
    return notes


def _has_supply_to_spare(form: NormalForm) -> bool:
    circulation, first = form.circulation, form.circulation.first_link
    supplies, demands = (
        vectors.nonzero(ends[first:] == circulation.outside) + first for ends in (form.tails, form.heads)
    )
    if vectors.total(form.lower[supplies]) <= vectors.total(form.upper[demands]):
        return False
    return any(link.role == "supply" and link.lower == link.upper != 0 for link in circulation.links.values)


def _endless_costs(network: Network) -> list[Place]:
    rows = network.arcs.rows_with("cost", lambda cost: isinstance(cost, float))
    return [network.arcs.place(row, "cost") for row in rows[:MOST_FAULTS]]


def cost_doubts(network: Network) -> list[Fault]:
    """What matters only under --min-cost. An infinite cost is an error there."""
    if endless := _endless_costs(network):
        hint = "write a number; to close the arc, give it upper 0 and upper_penalty fixed"
        raise InputError(*(place.fault("the cost is not finite, and --min-cost needs it", hint) for place in endless))
    if "supply_cost" in network.unreadable:
        raise InputError(network.unreadable["supply_cost"])
    arcs, doubts = network.arcs, list(network.cost_doubts)
    if not (arcs.states("cost") or network.nodes.states("supply_cost", "stock_cost")):
        hint = "give the arcs a cost, or name its column with --column cost=HEADER"
        doubts.append(Place(arcs.file).fault("no cost was read, so --min-cost has nothing to make least", hint))
    backwards = arcs.rows_with("lower", lambda lower: lower < 0)
    earning = [row for row in backwards if arcs.get(row, "cost")]
    if not earning:
        return doubts
    message = f"on {counted(len(earning), 'arc')} with a negative lower, flow that runs backwards earns the cost"
    hint = "for a pipe that runs both ways, use two_way instead"
    return [*doubts, arcs.place(earning[0], "lower").fault(message, hint)]


def _unbalanced_totals(form: NormalForm) -> str | None:
    first, outside = form.circulation.first_link, form.circulation.outside
    supplies, demands = (vectors.nonzero(ends[first:] == outside) + first for ends in (form.tails, form.heads))
    for least, most, words in (
        (supplies, demands, "supplies come to at least {}, but demands to at most {}"),
        (demands, supplies, "demands come to at least {}, but supplies to at most {}"),
    ):
        sums = vectors.total(form.lower[least]), vectors.total(form.upper[most])
        if sums[0] > sums[1]:
            return f"The totals do not balance: {words.format(*(format_ratio(s, form.amount_scale) for s in sums))}."
    return None


def _prices_balances(network: Network) -> bool:
    return any(price not in (None, FIXED) for price in network.nodes.values("penalty"))


def unpriced_changes_note(circulation: Circulation, changed: Vector) -> list[str]:
    """Someone who priced some bounds may have meant the others to stay."""
    network, keys = circulation.network, ("lower_penalty", "upper_penalty")
    own_prices = network.arcs.states(*keys) or network.nodes.states(*keys) or _prices_balances(network)
    if not own_prices and not network.chosen_defaults:
        return ["Every bound moves at 1 a unit; --price or --lock changes that."]
    tables = zip((network.arcs, network.nodes), stated_cells(circulation, changed), strict=True)
    count = sum(
        _count_unpriced(table, cells, side)
        for table, cells in tables
        for side in SIDE_KEYS
        if f"{side}_penalty" not in network.chosen_defaults
    )
    if not count:
        return []
    pricer = "the file" if own_prices or network.chosen_defaults - network.reading.keys() else "an option"
    return [
        f"The repair changes {counted(count, 'unpriced bound')} at the default penalty of 1, though {pricer} prices "
        "others. To forbid that, use --lower-penalty fixed and --upper-penalty fixed."
    ]


def _count_unpriced(table: Table, cells: StatedCells, side: str) -> int:
    blank = set(table.column(f"{side}_penalty").rows_where(lambda price: price is None))
    return sum(key == side for row, key in zip(cells.rows.tolist(), cells.keys, strict=True) if row in blank)


def rounding_note(result: Findings) -> list[str]:
    """Points out gaps that are tiny beside their own sums."""
    gaps, sums = (numbers_of(result.bottlenecks, field) for field in ("gap", "needs"))
    tiny = [gap for gap, needs in zip(gaps, sums, strict=True) if gap * _ROUNDING < needs]
    if not tiny:
        return []
    what = "The gap is" if len(gaps) == 1 else "Each gap is" if len(tiny) == len(gaps) else "A gap is"
    enough = format_number(rounded_up(result.shortfall, 1))
    advice = f"--tolerance {enough} accepts it" if len(tiny) == len(gaps) else "--tolerance accepts a small shortfall"
    return [f"{what} below a ten-thousandth of its own sums, and may be rounding; {advice}."]


def since_notes(since: Comparison | None, result: Findings) -> list[str]:
    """Says what --since found, where the bounds that are shown do not."""
    if since is None:
        return []
    notes = list(since.notes)
    if since.others:
        notes.append(f"Since the earlier version, {listed(since.others, 4)}. Only bounds can be taken back.")
    elif not (since.was or since.passages):
        notes.append("No bound differs from the earlier version.")
    if result.status == "unrepairable":
        notes.append(NOT_ENOUGH)
    return notes


def binary_notes(model: Model, result: Findings) -> list[str]:
    """Names the whole variables that were taken for binaries, where their upper bound is part of the fault."""
    fixed = {model.names[variable] for variable in model.presumed_binary if upper_of(variable) in model.given}
    fixed -= {change.variable for change in result.changes if change.bound == "upper"}
    if not fixed:
        return []
    faults: list[Bottleneck | Reason] = [*result.bottlenecks, *result.reasons]
    terms = [term for fault in faults for term in fault.bounds or ()]
    names = list({term.label or term.variable: None for term in terms if term.variable in fixed and term.value == 1})
    if not names:
        return []
    option = to_paste(model.is_from_object, priced=[str(names[0])])
    return [
        f"A whole variable of at most 1 was taken for a binary: {listed(names, 3)}. If it is a count, use {option}."
    ]


def priority_notes(source: Network | Model, goal: Goal) -> list[str]:
    if isinstance(source, Model):
        return ["--by-priority changes nothing, since a model has no priorities."] if goal.by_priority else []
    is_stated = source.arcs.states("priority") or source.nodes.states("priority")
    if is_stated and not goal.by_priority:
        return ["The priorities change nothing without --by-priority."]
    return (
        ["--by-priority changes nothing, since no arc or node has a priority."]
        if goal.by_priority and not is_stated
        else []
    )


def eased_note(eased: Mapping[int, Number], name_of: Callable[[int], str]) -> str:
    names = listed([name_of(owner_of(bound)) for bound in eased], 4)
    gap = format_roughly(sum(eased.values()))
    return (
        f"Bounds that may not move conflict by {gap}. That is within the tolerance, so it is left as it is, at {names}."
    )
