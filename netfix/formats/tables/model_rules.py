"""The rules for periods, two-way arcs and gains, whatever the format."""

from collections.abc import Sequence

from netfix.base import limits
from netfix.base.errors import Faults, Place
from netfix.base.text import counted, quoted
from netfix.formats.tables.values import first_few
from netfix.model.network import GAIN_KEYS, STOCK_KEYS, Network
from netfix.model.table import Table


def period_labels(text: str | Sequence[str], place: Place) -> list[str]:
    """The labels of the periods, from a list of them or a count."""
    if isinstance(text, str) and text.startswith("["):
        text = [label.strip(" \"'") for label in text[1:-1].split(",")]
    if isinstance(text, str) and not text.isdecimal():
        raise place.refusal(f"periods is {quoted(text)}", "write a count, or a list such as [Jan, Feb]")
    count = int(text[:20]) if isinstance(text, str) else len(text)
    if not 0 < count <= limits.PERIODS:
        raise place.refusal(f"there must be from 1 to {limits.PERIODS:,} periods", "use fewer, longer periods")
    labels = [str(period + 1) for period in range(count)] if isinstance(text, str) else list(text)
    if len(set(labels)) < count or not all(labels):
        raise place.refusal("a period's label is empty or repeated", "give each its own")
    return labels


def check_lists(table: Table, periods: Sequence[str], faults: Faults) -> None:
    for key, column in table.columns.items():
        if not column.has_lists():
            continue
        for row in first_few(column.rows_where(lambda value: isinstance(value, tuple) and len(value) != len(periods))):
            there = f"there {'is' if len(periods) == 1 else 'are'} {counted(len(periods), 'period')}"
            faults.add_at(
                table.place(row, key),
                f"{key} is a list of another length, and {there}",
                "give one value per period, or a single one",
            )
    if periods:
        return
    for key in (*STOCK_KEYS, "lead"):
        for row in first_few(table.rows_with(key, lambda value: key != "lead" or value)):  # noqa: B023
            faults.add_at(table.place(row, key), f"{key} needs periods", "state them, as in periods: [Jan, Feb]")


def check_size(count: int, periods: Sequence[str], file: str | None) -> None:
    """Refuse this many arcs, or nodes, over these periods. It must come before any work for each period."""
    if (unfolded := count * len(periods)) > limits.UNFOLDED:
        size = f"{unfolded:,} arcs or nodes, past the limit of {limits.UNFOLDED:,}"
        hint = "use fewer, longer periods, or split the plan"
        raise Place(file).refusal(f"over {len(periods):,} periods the plan has {size}", hint)


def check_model(network: Network, faults: Faults) -> None:
    arcs = network.arcs
    check_size(len(network.names), network.periods, arcs.file)
    changing = [set(arcs.rows_with(key, lambda value: value != (key != "loss"))) for key in GAIN_KEYS]  # noqa: B023
    for row in first_few(sorted((changing[0] & changing[1]) | (changing[2] & (changing[0] | changing[1])))):
        faults.add_at(arcs.place(row, "from"), "the arc has more than one of gain, loss and amplitude", "keep one")
    if two_way := set(network.two_way_arcs):
        _check_two_way(network, two_way, set.union(*changing), faults)
    faults.raise_any()


def _check_two_way(network: Network, two_way: set[int], with_gains: set[int], faults: Faults) -> None:
    """Each of these would make the problem not convex."""
    arcs, nodes, hint = network.arcs, network.nodes, "use one arc each way instead, or remove it"
    for key, what, rows in (
        ("lower", "a lower bound other than 0", arcs.rows_with("lower", bool)),
        ("upper", "a negative upper bound", arcs.rows_with("upper", lambda upper: upper < 0)),
        ("cost", "a negative cost", arcs.rows_with("cost", lambda cost: cost < 0)),
        ("lead", "a lead time", arcs.rows_with("lead", bool)),
        ("gain", "a gain or a loss", sorted(with_gains)),
    ):
        for row in first_few(row for row in rows if row in two_way):
            faults.add_at(arcs.place(row, key), f"a two-way arc cannot have {what}", hint)
    tails, heads = network.tails.tolist(), network.heads.tolist()
    ends = {end for row in two_way for end in (tails[row], heads[row])}
    for node in first_few(node for node in nodes.rows_with("lower", lambda lower: lower > 0) if node in ends):
        faults.add_at(nodes.place(node, "lower"), "the end of a two-way arc cannot have a lower bound above 0", hint)
    bounded = {node for key in ("lower", "upper") for node in nodes.rows_with(key, lambda bound: True)}
    backwards = {heads[row] for row in arcs.rows_with("lower", lambda lower: lower < 0) if row not in two_way}
    backwards.update(nodes.rows_with("supply_min", lambda least: least < 0))
    for node in first_few(sorted(ends & bounded & backwards)):
        message = "throughput cannot be bounded where a two-way arc meets a negative lower bound or supply_min"
        faults.add_at(nodes.place(node, "upper"), message, "make that arc two_way too")
