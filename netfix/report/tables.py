"""Flows and batch summaries as CSV, and flows as a DIMACS solution."""

import csv
import io
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from netfix.base import vectors
from netfix.base.errors import refusal
from netfix.base.exact import format_number
from netfix.base.text import guard_formula
from netfix.model.circulation import build_circulation
from netfix.model.network import Network
from netfix.model.results import Result


class Summary(NamedTuple):
    """One file's line in the summary of a batch."""

    file: str
    status: str
    shortfall: str = ""
    bottlenecks: str = ""
    changes: str = ""
    penalty: str = ""
    error: str = ""


def summarise(result: Result, file: str) -> Summary:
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
    return _csv(Summary._fields, (list(map(guard_formula, summary)) for summary in summaries))


def flows_csv(network: Network, result: Result) -> str:
    """One row per arc, with its bounds after the repair."""
    edits = {cell: value for cell, value in network.edits_for(result.changes).items() if cell.part == "arcs"}
    columns = build_circulation(network).columns
    bounds = {key: columns[key].map(format_number).tolist() for key in ("lower", "upper")}
    for cell, value in edits.items():
        bounds[cell.key][cell.row] = format_number(value)
    names = [guard_formula(str(name)) for name in network.names]
    ends = ([names[node] for node in column.tolist()] for column in (network.tails, network.heads))
    ids = [guard_formula(label or "") for label in network.arcs.values("id")]
    rows = zip(
        range(1, network.arcs.size + 1), ids, *ends, map(format_number, result.flows), *bounds.values(), strict=False
    )
    return _csv(("arc", "id", "from", "to", "flow", "lower", "upper"), rows)


def flows_dimacs(network: Network, result: Result, is_max_flow: bool) -> str:
    """The `s` line is the running cost of the flow; for a `p max` file, the flow that gets through."""
    if is_max_flow:
        value = sum(amount for amount in network.nodes.values("supply") if amount)
    elif any(isinstance(cost, float) for cost in network.arcs.values("cost")):
        raise refusal("a DIMACS solution cannot hold an infinite cost", "give --flows a .csv name", network.arcs.file)
    else:
        value = sum(cost * flow for cost, flow in zip(network.arcs.values("cost"), result.flows, strict=True))
    edges = network.edges(vectors.counting(network.tails, network.arcs.size))
    lines = [f"f {tail} {head} {format_number(flow)}\n" for (tail, head), flow in zip(edges, result.flows, strict=True)]
    return f"s {format_number(value)}\n{''.join(lines)}"
