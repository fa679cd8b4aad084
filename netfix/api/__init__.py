"""The Python interface. The command line calls the same functions."""

import json
import os
from collections.abc import Iterable, Mapping
from typing import Literal, Unpack, cast

from netfix.api import loading
from netfix.api.loading import NetworkLike, Reading, read_options
from netfix.api.result import Result
from netfix.api.since import compared
from netfix.base.watch import Watch
from netfix.formats.paths import display_name
from netfix.formats.source import Inputs, read_bytes
from netfix.model.goal import make_goal, parse_tolerance
from netfix.model.model import Model
from netfix.model.network import Network
from netfix.model.results import Findings, Goal, Objective, Verdict
from netfix.solve.run import run

__all__ = ["Result", "answer", "check", "load", "repair", "verify"]

EngineName = Literal["auto", "networkx", "tree", "fast"]


def answer(
    source: Network | Model,
    goal: Goal | None,
    engine: str,
    watch: Watch,
    minimal: bool = False,
    tolerance: object = None,
    since: NetworkLike | None = None,
    inputs: Inputs | None = None,
    seeks_suspects: bool = True,
) -> Result:
    """Runs on an input that has been read. `inputs` may hold the content of the earlier version's files."""
    most = parse_tolerance(tolerance)
    comparison = None if since is None else compared(source, since, Inputs() if inputs is None else inputs)
    findings, set_details = run(source, goal, engine, watch, minimal, most, comparison, seeks_suspects)
    return Result.of(findings, set_details, source, comparison.files if comparison else ())


def load(network: NetworkLike | None = None, /, **reading: Unpack[Reading]) -> Network | Model:
    """Read and validate a file, a graph, a data frame or a model. Raises `InputError` if that fails."""
    return loading.load(*_input(network, reading))


def _input(network: NetworkLike | None, reading: Reading) -> tuple[NetworkLike, Reading]:
    """With no first argument, `source=` is the network itself and not its source node."""
    if network is not None:
        return network, reading
    if "source" not in reading:
        raise TypeError("the network is missing")
    return cast(NetworkLike, reading.pop("source")), reading


def check(
    network: NetworkLike | None = None,
    /,
    *,
    minimal: bool = False,
    engine: EngineName = "auto",
    time_limit: float | None = None,
    tolerance: object = None,
    since: NetworkLike | None = None,
    **reading: Unpack[Reading],
) -> Result:
    """Say whether all bounds can hold, and if not, where they fail."""
    network = load(network, **reading)
    return answer(network, None, engine, Watch(network.title, time_limit), minimal, tolerance, since)._in_lists()


def repair(
    network: NetworkLike | None = None,
    /,
    *,
    objective: Objective = "total",
    min_cost: bool = False,
    max_change: object = None,
    lock: str | Iterable[str] = (),
    price: Mapping[str, object] | str | Iterable[str] = (),
    by_priority: bool = False,
    engine: EngineName = "auto",
    time_limit: float | None = None,
    tolerance: object = None,
    since: NetworkLike | None = None,
    **reading: Unpack[Reading],
) -> Result:
    """Find the best change of bounds that makes a network or a model feasible. The input is left as it is."""
    prices = (
        [f"{pattern}={value}" for pattern, value in price.items()] if isinstance(price, Mapping) else _several(price)
    )
    most = None if max_change is None else str(max_change)
    goal = make_goal(objective, min_cost, most, _several(lock), prices, by_priority)
    network = load(network, **reading)
    return answer(network, goal, engine, Watch(network.title, time_limit), False, tolerance, since)._in_lists()


def _several(patterns: str | Iterable[str]) -> list[str]:
    return [patterns] if isinstance(patterns, str) else list(map(str, patterns or ()))


def verify(
    network: NetworkLike | None = None,
    /,
    result: Result | Mapping[str, object] | str | os.PathLike[str] | None = None,
    **reading: Unpack[Reading],
) -> Verdict:
    """Prove a result without a solver. It may be a `Result`, the path of saved JSON, or that JSON parsed."""
    from netfix.api.floats import refuse_if_rounded
    from netfix.api.verifying import verdict_on, verify_saved
    from netfix.report.json_in import parse_result

    source, reading = _input(network, reading)
    if result is None:
        raise TypeError("verify() needs the result")
    findings: Findings
    if isinstance(result, Mapping):
        findings = parse_result(json.dumps(result, default=str).encode(), "result")
    elif isinstance(result, Result):
        findings = result
    else:
        findings = parse_result(read_bytes(os.fspath(result)), display_name(os.fspath(result)))
    if isinstance(source, Network | Model):
        verdict = verdict_on(load(source, **reading), findings)
    else:
        reading = cast(Reading, {**findings.certificate.reading, **reading})
        verdict = verify_saved(source, findings, read_options(reading), Inputs())[0]
    if not verdict and verdict.failed != "network" and isinstance(result, Mapping):
        refuse_if_rounded(result, load(source, **reading))
    return verdict
