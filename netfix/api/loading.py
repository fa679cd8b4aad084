"""From what the caller passes to a network."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import TypeAlias, TypedDict, Unpack

from netfix.base.errors import InputError, refusal
from netfix.base.exact import format_number, size_of
from netfix.base.watch import Watch
from netfix.formats.graph.reading import NetworkxGraph, is_graph, read_graph
from netfix.formats.options import ReadOptions
from netfix.formats.reading import read_network
from netfix.formats.source import Inputs
from netfix.model.network import Network
from netfix.solve.run import run

NetworkLike: TypeAlias = str | os.PathLike[str] | NetworkxGraph | Network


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
    if network.is_max_flow_problem and options.require is None:
        raise _requirement_missing(network, os.fspath(source), options, inputs)
    return _undoubted(network)


def _undoubted(network: Network) -> Network:
    if network.strict and network.doubts:
        raise InputError(*network.doubts)
    return network


def read_options(given: Mapping[str, object]) -> ReadOptions:
    options = ReadOptions()
    for name, value in given.items():
        if name not in Reading.__annotations__:
            raise TypeError(f"unexpected keyword argument {name!r}")
        if value is not None:
            setattr(options, name, _like(getattr(options, name), value))
    # Making it again checks the values.
    return replace(options)


def _like(default: object, value: object) -> object:
    if isinstance(default, list):
        return [str(item) for item in (value if isinstance(value, list | tuple | set) else [value])]
    if isinstance(default, dict) and isinstance(value, Iterable):
        return dict(value)
    return bool(value) if isinstance(default, bool) else str(value)


def _requirement_missing(network: Network, path: str, options: ReadOptions, inputs: Inputs) -> InputError:
    """Ask for more than all the arcs can carry: what is not short is the maximum flow."""
    uppers = network.arcs.amounts("upper").tolist()
    plenty = 1 + sum(size_of(upper) for upper in uppers if upper is not None and not isinstance(upper, float))
    asking = read_network(path, replace(options, require=format_number(plenty)), inputs)
    shortfall = run(asking, None, "auto", Watch())[0].shortfall
    most = format_number(plenty - shortfall) if shortfall else "unlimited"
    return refusal(
        f"a p max file does not say how much must flow; its maximum flow is {most}",
        "give the flow that must get from source to sink with --require N",
        network.arcs.file,
    )
