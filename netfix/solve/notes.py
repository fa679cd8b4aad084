"""Remarks that help a reader see what netfix took the network to mean."""

from netfix import vectors
from netfix.exact import format_ratio
from netfix.network import Network
from netfix.normal import NormalForm
from netfix.results import Bottleneck, Change
from netfix.text import counted, listed


def network_notes(form: NormalForm, bottlenecks: list[Bottleneck]) -> list[str]:
    circulation, network = form.circulation, form.network
    notes = list(network.notes)
    if circulation.open_sources:
        sources, sinks = (
            [network.names[node] for node in ends] for ends in (circulation.open_sources, circulation.open_sinks)
        )
        notes.append(
            f"No supply or demand is stated, so flow enters freely at {listed(sources, 8)} and leaves freely at "
            f"{listed(sinks, 8)}. --closed turns this off."
        )
    if not ((form.lower > 0) | (form.upper < 0)).any():
        notes.append("Nothing in the file forces any flow: no lower bound, supply or demand is above 0.")
    said = len(bottlenecks) == 1 and bottlenecks[0].is_about_totals
    if not said and (totals := _unbalanced_totals(form)):
        notes.append(totals)
    return notes


def _unbalanced_totals(form: NormalForm) -> str | None:
    first, outside = form.network.arcs.size, form.circulation.outside
    supplies, demands = (vectors.nonzero(ends[first:] == outside) + first for ends in (form.tails, form.heads))
    for least, most, words in (
        (supplies, demands, "supplies come to at least {}, but demands to at most {}"),
        (demands, supplies, "demands come to at least {}, but supplies to at most {}"),
    ):
        sums = vectors.total(form.lower[least]), vectors.total(form.upper[most])
        if sums[0] > sums[1]:
            return f"The totals do not balance: {words.format(*(format_ratio(s, form.amount_scale) for s in sums))}."
    return None


def unpriced_changes_note(network: Network, changes: list[Change]) -> list[str]:
    """Someone who priced some bounds may have meant the others to stay."""
    keys = ("lower_penalty", "upper_penalty")
    own_prices = network.arcs.states(*keys) or network.nodes.states(*keys, "penalty")
    if not own_prices and not network.chosen_defaults:
        return []
    blank = {
        key: set(network.arcs.columns[key].rows_where(lambda value: value is None))
        for key in keys
        if key in network.arcs.columns
    }
    row_of = {name: row for row, name in enumerate(network.names[: network.nodes.size])}
    count = 0
    for change in changes:
        key = f"{change.bound}_penalty"
        if key in keys and key not in network.chosen_defaults:
            if change.arc:
                count += key not in blank or change.arc - 1 in blank[key]
            else:
                count += network.nodes.get(row_of[change.node], key) is None
    if not count:
        return []
    return [
        f"The repair changes {counted(count, 'unpriced bound')} at the default penalty of 1, though the file prices "
        "others. To forbid that, use --lower-penalty fixed and --upper-penalty fixed."
    ]
