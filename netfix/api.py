"""The Python interface. The command line calls the same functions."""

import json
import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, Literal, TypeAlias, TypedDict, Unpack

from netfix.base.errors import InputError, refusal
from netfix.base.exact import format_number
from netfix.base.watch import Watch
from netfix.formats.graph.reading import GraphDocument, edge_list, is_graph, read_graph, repaired_copy
from netfix.formats.options import ReadOptions
from netfix.formats.paths import display_name
from netfix.formats.reading import is_max_flow_problem, read_network
from netfix.formats.source import Inputs, read_bytes
from netfix.model.goal import make_goal, max_change_text
from netfix.model.network import Network
from netfix.model.results import Objective, Result, Verdict
from netfix.proof import verify_result
from netfix.report.json_in import parse_result
from netfix.solve.run import run

# A path, a networkx DiGraph or MultiDiGraph, or what `load` returned.
NetworkLike: TypeAlias = Any
EngineName = Literal["auto", "networkx", "tree", "fast"]


class Reading(TypedDict, total=False):
    """The command line's reading options. Numbers may be of any exact or floating type, or text."""

    format: str
    nodes: str | os.PathLike[str]
    closed: bool
    require: object
    column: Mapping[str, str]
    ignore_column: str | Sequence[str]
    unlimited: object
    encoding: str
    decimal: str
    lower_penalty: object
    upper_penalty: object
    balance_penalty: object
    strict: bool


def load(source: NetworkLike, **reading: Unpack[Reading]) -> Network:
    """Read and validate a file or a networkx graph. Raises `InputError` if it is not a network."""
    if isinstance(source, Network):
        if reading.keys() - {"strict"}:
            raise refusal("the network is already loaded", "give reading options to load()")
        return _undoubted(replace(source, strict=True)) if reading.get("strict") else source
    return load_with(source, read_options(reading), Inputs())


def load_with(source: NetworkLike, options: ReadOptions, inputs: Inputs) -> Network:
    if is_graph(source):
        return _undoubted(read_graph(source, options))
    if not isinstance(source, str | os.PathLike):
        raise refusal(f"cannot read a network from a {type(source).__name__}", "pass a path or a networkx DiGraph")
    network = read_network(os.fspath(source), options, inputs)
    if is_max_flow_problem(network) and options.require is None:
        raise _requirement_missing(network, os.fspath(source), options, inputs)
    return _undoubted(network)


def _undoubted(network: Network) -> Network:
    if network.strict and network.doubts:
        raise InputError(*network.doubts)
    return network


def check(
    source: NetworkLike,
    *,
    minimal: bool = False,
    engine: EngineName = "auto",
    time_limit: float | None = None,
    **reading: Unpack[Reading],
) -> Result:
    """Say whether all bounds can hold, and if not, where they fail."""
    network = load(source, **reading)
    return run(network, None, engine, Watch(network.title, time_limit), minimal)


def repair(
    source: NetworkLike,
    *,
    objective: Objective = "total",
    min_cost: bool = False,
    max_change: object = None,
    engine: EngineName = "auto",
    time_limit: float | None = None,
    **reading: Unpack[Reading],
) -> Result:
    """Find the best change of bounds that lets a flow exist. The input is left as it is."""
    goal = make_goal(objective, min_cost, None if max_change is None else str(max_change))
    network = load(source, **reading)
    result = run(network, goal, engine, Watch(network.title, time_limit))
    if isinstance(network.document, GraphDocument):
        result._edges, result._repaired_graph = edge_list(network), partial(repaired_copy, network)
    return result


def verify(
    source: NetworkLike, result: Result | Mapping[str, Any] | str | os.PathLike[str], **reading: Unpack[Reading]
) -> Verdict:
    """Prove a result without a solver. It may be a `Result`, the path of saved JSON, or that JSON parsed."""
    if isinstance(result, Mapping):
        result = parse_result(json.dumps(result, default=str).encode(), "result")
    elif not isinstance(result, Result):
        result = parse_result(read_bytes(os.fspath(result)), display_name(os.fspath(result)))
    if isinstance(source, Network):
        return _verdict(load(source, **reading), result)
    return verify_with(source, result, read_options({**result.certificate.reading, **reading}), Inputs())[0]


def verify_with(source: NetworkLike, result: Result, options: ReadOptions, inputs: Inputs) -> tuple[Verdict, str]:
    """The verdict, and the network's title."""
    try:
        network = load_with(source, options, inputs)
    except InputError:
        if earlier := _as_first_read(source, result, options, inputs):
            return earlier
        raise
    verdict = _verdict(network, result)
    earlier = _as_first_read(source, result, options, inputs) if verdict.failed == "network" else None
    return earlier or (verdict, network.title)


def _as_first_read(
    source: NetworkLike, result: Result, options: ReadOptions, inputs: Inputs
) -> tuple[Verdict, str] | None:
    """A result from version 0.1 still verifies where that version passed over a column that is read today."""
    if result.certificate.revision > 1 or options.strict:
        return None
    try:
        network = load_with(source, replace(options, first_release=True), inputs)
    except InputError:
        return None
    verdict = _verdict(network, result)
    caveat = "that it holds for the file as it is read today: an earlier netfix made it, and used less of the file"
    warnings = (*verdict.warnings, f"not proved: {caveat}")
    return (
        (replace(verdict, not_proved=(*verdict.not_proved, caveat), warnings=warnings), network.title)
        if verdict
        else None
    )


def _verdict(network: Network, result: Result) -> Verdict:
    return replace(
        verify_result(network, result),
        reading=dict(network.reading),
        max_change=max_change_text(result.goal) if result.goal else None,
        warnings=tuple(doubt.as_warning() for doubt in network.doubts),
    )


def read_options(given: Mapping[str, Any]) -> ReadOptions:
    options: dict[str, Any] = {}
    for name, value in given.items():
        if name not in Reading.__annotations__:
            raise TypeError(f"unexpected keyword argument {name!r}")
        if name in ("ignore_column", "unlimited") and value is not None:
            options[name] = [str(item) for item in (value if isinstance(value, list | tuple | set) else [value])]
        elif value is not None:
            options[name] = (
                bool(value) if name in ("closed", "strict") else dict(value) if name == "column" else str(value)
            )
    return ReadOptions(**options)


def _requirement_missing(network: Network, path: str, options: ReadOptions, inputs: Inputs) -> InputError:
    """Ask for more than all the arcs can carry: what is not short is the maximum flow."""
    plenty = (
        sum(upper for upper in network.arcs.values("upper") if isinstance(upper, int) or hasattr(upper, "numerator"))
        + 1
    )
    asking = read_network(path, replace(options, require=format_number(plenty)), inputs)
    shortfall = run(asking, None, "auto", Watch()).shortfall
    most = format_number(plenty - shortfall) if shortfall else "unlimited"
    return refusal(
        f"a p max file does not say how much must flow; its maximum flow is {most}",
        "give the flow that must get from source to sink with --require N",
        network.arcs.file,
        network.document.problem_line,
    )
