"""Reads a file of any format, and lists the files that go with it."""

import os
import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from netfix.base.errors import InputError, Place, refusal
from netfix.base.files import descriptor_of
from netfix.formats import foreign
from netfix.formats.interface import File, Format
from netfix.formats.map import named_files
from netfix.formats.options import ReadOptions
from netfix.formats.paths import find_node_tables
from netfix.formats.signposts import point_onward, signposted
from netfix.formats.source import Inputs
from netfix.formats.table import by_extension, format_of
from netfix.model.input import Origin
from netfix.model.model import Model
from netfix.model.network import Network


class FurtherFiles(NamedTuple):
    """The files that are read along with an input."""

    paths: list[str]
    # The input is a map that names them. Otherwise they are its node tables.
    are_named: bool


def further_files(path: str, nodes: Sequence[str] = ()) -> FurtherFiles:
    """What `read_network` will read besides this file. Only its `inputs` can tell that of a map that is piped in."""
    # Looking into a descriptor may use it up.
    if descriptor_of(path) is None and (named := named_files(path)):
        return FurtherFiles(named, are_named=True)
    return FurtherFiles(list(nodes) or find_node_tables(path), are_named=False)


def read_network(
    path: str, options: ReadOptions, inputs: Inputs, is_feasible: Callable[[Network | Model], bool]
) -> Network | Model:
    """`is_feasible` serves to compare the tables of a workbook with its Solver model."""
    file = File(path, options, inputs)
    foreign.refuse_binary(file.data, file.name)
    format = format_of(file)
    if _is_unlikely(file, format):
        _refuse_foreign(file, format)
    if options.nodes and not format.takes_node_tables:
        message = f"--nodes goes with a table of arcs, and this file is {format.name.upper()}"
        raise refusal(message, "leave out --nodes", file.name)
    try:
        if format.name == "xlsx":
            from netfix.formats.models.solver.choosing import read_workbook

            network = read_workbook(file, is_feasible)
        else:
            network = format.read(file)
    except InputError as error:
        _refuse_foreign(file, format)
        foreign.refuse_by_extension(file.name)
        if (format.takes_node_tables and not options.solver) or further_files(path).are_named:
            raise signposted(error, file) from None
        raise
    if (options.sheet or options.range) and format.name != "xlsx":
        network.doubts.append(
            Place(file.name).fault("--sheet and --range have no effect here", "they are for workbooks")
        )
    paths = [path, *network.origin.files]
    network.origin = Origin(format.name, {path: inputs[path] for path in paths}, os.getcwd())
    if isinstance(network, Network):
        point_onward(network)
    return network


def _is_unlikely(file: File, format: Format) -> bool:
    """Whether so little speaks for the format that other kinds are tried first. A large file is slow to fail."""
    if format.name == "json":
        return not re.search("(?i)arcs|tree|tables", file.source.text)
    return format.name == "csv" and not file.options.format and not by_extension(file.path)


def _refuse_foreign(file: File, format: Format) -> None:
    if format.name in ("xlsx", "graphml"):
        return
    foreign.refuse_foreign_text(file.data, file.name)
    if format.name in ("json", "yaml", "csv"):
        foreign.refuse_foreign_json(file.source.text, file.name)
    if format.name == "yaml":
        foreign.refuse_foreign_yaml(file.source.text, file.name)
