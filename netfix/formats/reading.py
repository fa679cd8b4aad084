"""Reads a file of any format."""

import os
from collections.abc import Callable

from netfix.base.errors import InputError, Place, refusal
from netfix.formats.interface import File
from netfix.formats.models.foreign import refuse_foreign
from netfix.formats.options import ReadOptions
from netfix.formats.source import Inputs
from netfix.formats.table import format_of
from netfix.model.input import Origin
from netfix.model.model import Model
from netfix.model.network import Network


def read_network(
    path: str, options: ReadOptions, inputs: Inputs, is_feasible: Callable[[Network | Model], bool]
) -> Network | Model:
    """`is_feasible` serves to compare the tables of a workbook with its Solver model."""
    file = File(path, options, inputs)
    format = format_of(file)
    if options.nodes and not format.takes_node_tables:
        message = f"--nodes goes with a table of arcs, and this file is {format.name.upper()}"
        raise refusal(message, "leave out --nodes", file.name)
    try:
        if format.name == "xlsx":
            from netfix.formats.models.solver.choosing import read_workbook

            network = read_workbook(file, is_feasible)
        else:
            network = format.read(file)
    except InputError:
        refuse_foreign(file)
        raise
    if (options.sheet or options.range) and format.name != "xlsx":
        network.doubts.append(
            Place(file.name).fault("--sheet and --range have no effect here", "they are for workbooks")
        )
    paths = [path, *network.origin.files]
    network.origin = Origin(format.name, {path: inputs[path] for path in paths}, os.getcwd())
    return network
