"""Flows, values and batch summaries as CSV, and flows as a DIMACS solution."""

import csv
import io
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from netfix.base.errors import refusal
from netfix.base.exact import format_number
from netfix.base.text import guard_formula, visible
from netfix.model.circulation import build_circulation
from netfix.model.model import Model
from netfix.model.network import Network
from netfix.model.results import Findings


class Summary(NamedTuple):
    """One file's line in the summary of a batch."""

    file: str
    status: str
    shortfall: str = ""
    bottlenecks: str = ""
    changes: str = ""
    penalty: str = ""
    error: str = ""


def summarise(result: Findings, file: str) -> Summary:
    repair = () if result.penalty is None else (str(len(result.changes)), format_number(result.penalty))
    return Summary(file, result.status, format_number(result.shortfall), str(len(result.bottlenecks)), *repair)


def _csv(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    stream = io.StringIO()
    # The csv module quotes only the line ends that it writes itself, so it must be given both kinds.
    writer = csv.writer(stream, lineterminator="\r\n")
    writer.writerow(header)
    writer.writerows(rows)
    return stream.getvalue()


def summary_csv(summaries: Iterable[Summary]) -> str:
    return _csv(Summary._fields, ([guard_formula(visible(cell)) for cell in summary] for summary in summaries))


def flows_csv(network: Network, result: Findings) -> str:
    header, *rows = flows_table(network, result, guard_formula)
    return _csv(header, rows)


def flows_table(network: Network, result: Findings, label: Callable[[str], str] = str) -> list[Sequence[str]]:
    """A header, and one row per arc with its bounds after the repair."""
    circulation, periods = build_circulation(network.edited(network.edits_for(result.changes))), network.periods
    bounds = (column.map(format_number).tolist() for column in (circulation.columns.lower, circulation.columns.upper))
    names, ids = [label(str(name)) for name in network.names], network.arcs.labels("id").tolist()
    ends = zip(network.tails.tolist(), network.heads.tolist(), strict=True)
    arcs = ((str(row + 1), label(ids[row] or ""), names[tail], names[head]) for row, (tail, head) in enumerate(ends))
    keys = ((*arc, label(period)) for arc in arcs for period in periods) if periods else arcs
    numbers = zip(map(format_number, result.arc_flows or ()), *bounds, strict=False)
    header = ("arc", "id", "from", "to", *(["period"] if periods else []), "flow", "lower", "upper")
    return [header, *((*key, *own) for key, own in zip(keys, numbers, strict=True))]


def values_csv(model: Model, result: Findings) -> str:
    header, *rows = values_table(model, result, guard_formula)
    return _csv(header, rows)


def values_table(model: Model, result: Findings, label: Callable[[str], str] = str) -> list[Sequence[str]]:
    """A header, and one row per variable with its bounds after the repair."""
    columns, values = model.edited(model.bounds_for(result.changes)).columns, result.values or {}
    bounds = (column.map(format_number).tolist() for column in (columns.lower, columns.upper))
    rows = zip(model.names[: model.decisions], *bounds, strict=False)
    header = ("variable", "value", "lower", "upper")
    return [header, *((label(name), format_number(values[name]), lower, upper) for name, lower, upper in rows)]


def flows_dimacs(network: Network, result: Findings) -> str:
    """The `s` line is the running cost of the flow; for a `p max` file, the flow that gets through."""
    flows, costs = list(result.arc_flows or ()), network.arcs.amounts("cost").tolist()
    if any(isinstance(cost, float) for cost in costs):
        raise refusal("a DIMACS solution cannot hold an infinite cost", "give --flows a .csv name", network.arcs.file)
    if network.terminals:
        value = sum(amount for amount in network.nodes.amounts("supply").tolist() if amount)
    else:
        value = sum((cost or 0) * flow for cost, flow in zip(costs, flows, strict=True))
    lines = [
        f"f {tail} {head} {format_number(flow)}\n" for (tail, head), flow in zip(network.edges(), flows, strict=True)
    ]
    return f"s {format_number(value)}\n{''.join(lines)}"
