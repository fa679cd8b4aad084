"""The Python interface. The command line calls the same functions."""

import json
import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, Literal, TypeAlias, TypedDict, Unpack

from netfix.errors import InputError, refusal
from netfix.exact import format_number
from netfix.formats.graph import edge_list, is_graph, read_graph, repaired_copy
from netfix.formats.options import ReadOptions
from netfix.formats.paths import display_name
from netfix.formats.reading import is_max_flow_problem, read_network
from netfix.formats.source import read_bytes
from netfix.goal import make_goal
from netfix.network import Network
from netfix.proof import verify_result
from netfix.report.json_in import parse_result
from netfix.results import Objective, Result, Verdict
from netfix.solve.run import run
from netfix.watch import Watch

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


def load(source: NetworkLike, **reading: Unpack[Reading]) -> Network:
    """Read and validate a file or a networkx graph. Raises `InputError` if it is not a network."""
    if isinstance(source, Network):
        if reading:
            raise refusal("the network is already loaded", "give reading options to load()")
        return source
    options = read_options(reading)
    if is_graph(source):
        network = read_graph(source, options)
        network.document = source.copy()
        return network
    if not isinstance(source, str | os.PathLike):
        raise refusal(f"cannot read a network from a {type(source).__name__}", "pass a path or a networkx DiGraph")
    return load_file(os.fspath(source), options)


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
    if is_graph(network.document):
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
    if not isinstance(source, Network):
        reading = {**result.certificate.reading, **reading}  # type: ignore[typeddict-item]
    return verify_result(load(source, **reading), result)


def read_options(given: Mapping[str, Any]) -> ReadOptions:
    options: dict[str, Any] = {}
    for name, value in given.items():
        if name not in Reading.__annotations__:
            raise TypeError(f"unexpected keyword argument {name!r}")
        if name in ("ignore_column", "unlimited") and value is not None:
            options[name] = [str(item) for item in (value if isinstance(value, list | tuple | set) else [value])]
        elif value is not None:
            options[name] = bool(value) if name == "closed" else dict(value) if name == "column" else str(value)
    return ReadOptions(**options)


def load_file(path: str, options: ReadOptions, data: bytes | None = None) -> Network:
    network = read_network(path, options, data)
    if is_max_flow_problem(network) and options.require is None:
        raise _requirement_missing(network, path, options)
    return network


def _requirement_missing(network: Network, path: str, options: ReadOptions) -> InputError:
    """Ask for more than all the arcs can carry: what is not short is the maximum flow."""
    plenty = (
        sum(upper for upper in network.arcs.values("upper") if isinstance(upper, int) or hasattr(upper, "numerator"))
        + 1
    )
    asking = read_network(path, replace(options, require=format_number(plenty)), network.sources[0].to_bytes())
    shortfall = run(asking, None, "auto", Watch()).shortfall
    most = format_number(plenty - shortfall) if shortfall else "unlimited"
    return refusal(
        f"a p max file does not say how much must flow; its maximum flow is {most}",
        "give the flow that must get from source to sink with --require N",
        network.arcs.file,
        network.document.problem_line,
    )
