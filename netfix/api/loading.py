"""From what the caller passes to a network or a model."""

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import TypeAlias, TypedDict

from netfix.base.errors import Fault, InputError, refusal
from netfix.base.exact import Number, format_number, size_of
from netfix.base.watch import Watch
from netfix.formats.frames import Frame, is_frame
from netfix.formats.graph.reading import NetworkxGraph, is_graph, read_graph
from netfix.formats.models.libraries import LibraryModel, is_library_model, read_library_model
from netfix.formats.options import ReadOptions
from netfix.formats.reading import read_network
from netfix.formats.source import Inputs
from netfix.formats.tables.doubts import flow_doubts
from netfix.model.model import Model
from netfix.model.network import Network
from netfix.model.table import Table
from netfix.solve.run import run

Path: TypeAlias = str | os.PathLike[str]
NetworkLike: TypeAlias = Path | NetworkxGraph | Frame | LibraryModel | Network | Model


class Reading(TypedDict, total=False):
    """The command line's reading options. Numbers may be of any exact or floating type, or text."""

    format: str
    nodes: Path | Frame | Sequence[Path] | Sequence[Frame]
    sheet: str | Sequence[str]
    range: str | Sequence[str]
    matrix: str
    source: object
    sink: object
    solver: bool
    closed: bool
    undirected: bool
    require: object
    column: Mapping[str, str | Sequence[str]]
    ignore_column: str | Sequence[str]
    unlimited: object
    encoding: str
    decimal: str
    lower_penalty: object
    upper_penalty: object
    balance_penalty: object
    strict: bool


def load(source: NetworkLike, reading: Reading) -> Network | Model:
    if isinstance(source, Network | Model):
        if reading.keys() - {"strict"}:
            raise refusal("the network is already loaded", "give reading options to load()")
        return _undoubted(replace(source, strict=True)) if reading.get("strict") else source
    return load_with(source, read_options(reading), Inputs())


def load_with(source: NetworkLike, options: ReadOptions, inputs: Inputs) -> Network | Model:
    network = _read(source, options, inputs)
    if options.solver and not (isinstance(network, Model) and network.origin.format == "xlsx"):
        raise refusal("--solver is for Excel workbooks, and this is none", "leave out --solver")
    if isinstance(network, Model):
        return _undoubted(network)
    if network.terminals and options.require is None:
        raise _requirement_missing(
            network, lambda flow: _read(source, replace(options, require=format_number(flow)), inputs)
        )
    network.doubts += [*flow_doubts(network), *_decisive_guesses(network)]
    if options.require is not None and not network.terminals:
        network.doubts.append(Fault("--require has no effect here", "name its --source and --sink", network.arcs.file))
    return _undoubted(network)


def _decisive_guesses(network: Network) -> list[Fault]:
    """The doubt of each rival reading that would give the other verdict."""

    def is_feasible(nodes: Table) -> bool:
        return _is_feasible(replace(network, nodes=nodes, strict=False))

    # What stops the check, such as a missing extra, is for the run itself to report.
    with suppress(InputError):
        verdict = bool(network.other_readings) and is_feasible(network.nodes)
        return [other.doubt for other in network.other_readings if is_feasible(other.nodes) != verdict]
    return []


def _read(source: NetworkLike, options: ReadOptions, inputs: Inputs) -> Network | Model:
    if is_library_model(source):
        return read_library_model(source, options)
    if is_frame(source):
        from netfix.formats.frames.reading import read_frames

        if options.nodes:
            raise refusal("the arcs are a data frame, but the nodes are a file", "pass both as frames, or as files")
        return read_frames([source, *filter(is_frame, options.frames)], options)
    if options.frames or (options.nodes and is_graph(source)):
        raise refusal("these nodes do not go with these arcs", "pass both as data frames, or both as files")
    if is_graph(source):
        return read_graph(source, options)
    if not isinstance(source, str | os.PathLike):
        hint = "pass a path, a networkx graph, a data frame, or a model that docs/formats/libraries.md lists"
        raise refusal(f"cannot read a network or a model from this {type(source).__name__}", hint)
    return read_network(os.fspath(source), options, inputs, _is_feasible)


def _is_feasible(network: Network | Model) -> bool:
    return run(network, None, "auto", Watch())[0].status == "feasible"


def _undoubted(network: Network | Model) -> Network | Model:
    if network.strict and network.doubts:
        raise InputError(*network.doubts)
    return network


def read_options(given: Mapping[str, object]) -> ReadOptions:
    options = ReadOptions()
    for name, value in given.items():
        if name not in Reading.__annotations__:
            raise TypeError(f"unexpected keyword argument {name!r}")
        tables = value if isinstance(value, list | tuple) else [value]
        if name == "nodes" and tables and all(map(is_frame, tables)):
            options.frames = list(tables)
        elif value is not None:
            setattr(options, name, _like(getattr(options, name), value))
    # Making it again checks the values.
    return replace(options)


def _like(default: object, value: object) -> object:
    if isinstance(default, list):
        return [str(item) for item in (value if isinstance(value, list | tuple | set) else [value])]
    if isinstance(default, dict) and isinstance(value, Iterable):
        return dict(value)
    return bool(value) if isinstance(default, bool) else str(value)


def _requirement_missing(network: Network, requiring: Callable[[Number], Network | Model]) -> InputError:
    """Ask for more than all the bounds can carry: what is not short is the maximum flow."""

    def shortfall(flow: Number) -> Number:
        return run(requiring(flow), None, "auto", Watch())[0].shortfall

    tables = network.arcs, network.nodes
    bounds = (bound for table in tables for key in ("lower", "upper") for bound in table.stated(key))
    largest = max((size_of(bound) for bound in bounds if not isinstance(bound, float)), default=0)
    plenty = 1 + 2 * largest * sum(table.size for table in tables)
    most = plenty - shortfall(plenty)
    if most == plenty:
        known = "its maximum flow is unlimited"
    elif most >= 0 and not network.has_gains and len(network.periods) < 2 and not shortfall(most):
        known = f"its maximum flow is {format_number(most)}"
    else:
        known = "its other bounds bear on how much can"
    return refusal(
        f"nothing says how much must flow through the network; {known}",
        "give the flow that must get from source to sink with --require N",
        network.arcs.file,
    )
