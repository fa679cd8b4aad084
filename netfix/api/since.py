"""Reads the earlier version that --since names, and compares it with the input."""

import os
from contextlib import suppress
from dataclasses import replace

from netfix.api.loading import NetworkLike, load_with
from netfix.base.errors import InputError
from netfix.base.text import listed
from netfix.formats.options import ReadOptions
from netfix.formats.paths import display_name
from netfix.formats.source import Inputs
from netfix.model.comparing import compare
from netfix.model.model import Model
from netfix.model.network import Network
from netfix.model.since import Comparison


def compared(new: Network | Model, old: NetworkLike, inputs: Inputs) -> Comparison:
    name = display_name(os.fspath(old)) if isinstance(old, str | os.PathLike) else "since"
    earlier, notes = old if isinstance(old, Network | Model) else _read_like(new, old, inputs), []
    if tables := _missing_node_tables(new, earlier):
        inputs.update({table: new.origin.files[table] for table in tables})
        with suppress(InputError):
            earlier = _read_like(new, old, inputs, tables)
            notes.append(f"The earlier version has no node table, so it was read with today's {listed(tables)}.")
    # What is doubtful in both has been said once.
    said = {doubt.message for doubt in new.doubts}
    doubts = [doubt for doubt in earlier.doubts if doubt.message not in said]
    comparison = compare(new, earlier, name)
    return replace(comparison, notes=notes + comparison.notes, doubts=doubts, files=earlier.origin.paths())


def _read_like(
    new: Network | Model, old: NetworkLike, inputs: Inputs, tables: list[str] | None = None
) -> Network | Model:
    """Reads it with the input's options. If those describe another layout, only the ones that change its meaning."""
    options = replace(ReadOptions.from_saved(new.reading), format=None, nodes=tables or [])
    with suppress(InputError):
        found = load_with(old, options, inputs)
        if found.origin.format == new.origin.format:
            return found
    plain = replace(options, sheet=[], range=[], matrix=None, solver=False, column={}, ignore_column=[])
    with suppress(InputError):
        return load_with(old, replace(plain, encoding=None, decimal=None), inputs)
    return load_with(old, options, inputs)


def _missing_node_tables(new: Network | Model, old: Network | Model) -> list[str]:
    """The input's node tables, if the earlier version is a table of arcs that came alone, as through a pipe."""
    are_tables = new.origin.format == old.origin.format == "csv"
    is_alone = isinstance(old, Network) and len(old.origin.files) == 1 and not old.nodes.size
    return list(new.origin.files)[1:] if are_tables and is_alone else []
