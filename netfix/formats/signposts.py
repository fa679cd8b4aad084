"""Tells the owner of tables where to go on: to a map, to the table of demands, or to the model."""

import os
import re
import shlex
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import islice, takewhile

from netfix.base.errors import Fault, InputError, Place
from netfix.base.files import identity, is_stream
from netfix.base.text import joined, quoted, visible
from netfix.formats.grids.grid import Grid, transposed
from netfix.formats.interface import File
from netfix.formats.options import ReadOptions
from netfix.formats.paths import STDIN, display_name
from netfix.formats.source import ZIP, Inputs
from netfix.formats.tables.keys import is_amount, words_of
from netfix.formats.tables.vocabulary import beyond_a_network, speaks_of_demands
from netfix.formats.workbook import open_tables
from netfix.model.network import Network

_TO_THE_MODEL = "a model can: pass yours to netfix.repair(model) in Python, or give netfix its LP export"
_THINGS = {"commodity": "several products", "fixed charge": "fixed charges", "recipe": "recipes"}
_WORKBOOKS = (".xlsx", ".xlsm")
_TABLES = (".csv", ".tsv", ".txt", *_WORKBOOKS)
_MAPS = (".yaml", ".yml", ".json")
# Of more than so many errors, only a few are shown.
_MANY_FAULTS, _FEW_FAULTS = 6, 3
# A glance takes in the start of a text, a workbook of up to this size, and so many files of a folder.
_TEXT_BYTES, _WORKBOOK_BYTES, _MOST_ROWS = 2**14, 2**17, 200
_MOST_FILES, _MOST_WORKBOOKS = 30, 3
# A longer text is a sentence, and no header.
_HEADER_LENGTH = 40


class _SignpostedError(InputError):
    """A refusal of tables that shows only some of its faults, or goes on to say where else to turn."""

    text = ""

    def __str__(self) -> str:
        return self.text


def signposted(error: InputError, file: File) -> InputError:
    """The refusal of tables, with a word of maps if it is long, and of models if the tables call for one."""
    tables = {path: data for path, data in file.inputs.items() if not path.lower().endswith(_MAPS)}
    advice = _to_the_model(_signs_in_files(tables, file.options, with_names=len(file.inputs) > 1), file.name)
    return _with_advice(error, advice, is_long=len(error.faults) > _MANY_FAULTS and file.path in tables)


def signposted_columns(error: InputError, tables: Iterable[Sequence[Sequence[str]]]) -> InputError:
    """The refusal of tables in memory. Each is given by its columns, with the header first."""
    found: dict[str, str] = {}
    for columns in tables:
        cells = {at: {row: text for row, text in enumerate(own, 1) if text} for at, own in enumerate(columns, 1)}
        found |= _signs_in_headers(_telling_headers("", Grid("", transposed(cells), lambda row, column: Place())))
    return _with_advice(error, _to_the_model(found, "table"), is_long=False)


def _with_advice(error: InputError, advice: Sequence[Fault], is_long: bool) -> InputError:
    if not (advice or is_long):
        return error
    longer = _SignpostedError(*error.faults)
    longer.text = "\n".join([_in_short(error.faults) if is_long else str(error), *map(str, advice)])
    return longer


def _in_short(faults: Sequence[Fault]) -> str:
    """A few of the faults, of different kinds if there are."""
    first_of_each_kind = set({fault.hint: fault for fault in reversed(faults)}.values())
    chosen = sorted(faults, key=lambda fault: fault not in first_of_each_kind)[:_FEW_FAULTS]
    rest = "There are more errors. If netfix has mistaken the layout, draft a map of it with netfix map."
    return "\n".join([*map(str, sorted(chosen, key=faults.index)), rest])


def draft_advice(draft: str, paths: Sequence[str], options: ReadOptions) -> str | None:
    """What to tell the owner of these tables, if they call for a model or the draft of their map has no entry."""
    if found := _signs_in_files(_starts_of(paths), options, with_names=len(paths) > 1):
        return f"{_cannot_hold(found)}; {_TO_THE_MODEL}"
    if not re.search(r"^ *- ", draft, re.MULTILINE):
        return f"if these tables are no list of routes, a network cannot hold this; {_TO_THE_MODEL}"
    return None


def _cannot_hold(found: dict[str, str]) -> str:
    """`found` has each thing that no network holds, with where it shows."""
    things = [f"{_THINGS[thing]} ({where})" for thing, where in found.items()]
    return f"there are signs of {joined(things)}, and a network cannot hold this"


def _to_the_model(found: dict[str, str], file: str | None) -> list[Fault]:
    return [Fault(_cannot_hold(found), _TO_THE_MODEL, file)] if found else []


def _signs_in_headers(headers: Iterable[str]) -> dict[str, str]:
    found: dict[str, str] = {}
    for header in headers:
        if thing := beyond_a_network(header):
            found.setdefault(thing, quoted(header))
    return found


def _signs_in_files(contents: dict[str, bytes], options: ReadOptions, with_names: bool) -> dict[str, str]:
    """Looks at the cells themselves, so that it works on tables that could not be read."""
    found: dict[str, str] = {}
    for path, data in contents.items():
        where = f" in {visible(os.path.basename(display_name(path)))}" if with_names else ""
        for title, grid in _glance(path, data, options).items():
            for thing, header in _signs_in_headers(_telling_headers(title, grid)).items():
                found.setdefault(thing, header + where)
    return found


def _starts_of(paths: Iterable[str]) -> dict[str, bytes]:
    """As much of each ordinary file as a glance needs."""
    found = {}
    for path in filter(os.path.isfile, paths):
        with suppress(OSError), open(path, "rb") as stream:
            found[path] = stream.read(_WORKBOOK_BYTES + 1)
    return found


def _glance(path: str, data: bytes, options: ReadOptions) -> dict[str, Grid]:
    """The grids of a small workbook, or of the start of a text, by their titles. None of what cannot be opened."""
    if not data.startswith(ZIP) and len(data) > _TEXT_BYTES:
        data = _whole_lines(data[:_TEXT_BYTES])
    with suppress(InputError):
        if len(data) <= _WORKBOOK_BYTES:
            grids = open_tables(File(path, options, Inputs({path: data}))).grids()
            stem = os.path.splitext(os.path.basename(path))[0]
            return {title or stem: grid for title, grid in grids.items()}
    return {}


def _whole_lines(data: bytes) -> bytes:
    end = data.rfind(b"\n") + 1
    # In UTF-16 a zero may follow.
    return data[: end + 1] if data[end : end + 1] == b"\0" and end % 2 else data[:end]


def _telling_headers(title: str, grid: Grid) -> Iterator[str]:
    """The labels that show something which no network holds. One product shows nothing, nor does a charge of 0."""
    if beyond_a_network(title) == "recipe":
        yield title
    for row, cells in islice(grid.content.items(), _MOST_ROWS):
        things = {column: beyond_a_network(text) for column, text in cells.items() if _is_label(text)}
        products = {cells[column] for column, thing in things.items() if thing == "commodity"}
        for column in filter(things.get, things):
            # In text, a rule may stand under the header.
            first = row + 2 if grid.is_text and row + 1 not in grid.cells else row + 1
            below = set(takewhile(bool, (grid.at(first + step, column) for step in range(_MOST_ROWS))))
            if things[column] == "commodity":
                # Amounts under `Product cost` differ, and yet name no products.
                are_names = not all(map(is_amount, below)) or not {"cost", "price"} & {*words_of(cells[column])}
                is_telling = len(products) > 1 or (len(cells) > 1 and len(below) > 1 and are_names)
            else:
                is_telling = bool((below or {grid.at(row, column + 1)}) - {"", "0"})
            if is_telling:
                yield cells[column]


def _is_label(text: str) -> bool:
    return len(text) <= _HEADER_LENGTH and not is_amount(text)


def _is_about_demands(text: str) -> bool:
    return _is_label(text) and speaks_of_demands(text)


def point_onward(network: Network) -> None:
    """Doubts tables that call for a model. If nothing forces a flow, it looks for the demands beside the input."""
    main = next(iter(network.origin.files))
    found = _signs_in_what_is_unread(network)
    if not network.forces_flow and (demands := _demand_tables(main, network)):
        network.demand_tables = [os.path.basename(path) for path in demands]
        found = _signs_in_files(demands, ReadOptions(), with_names=True) | found
        if not found:
            network.notes.append(_how_to_add(next(iter(demands)), network))
    network.doubts += _to_the_model(found, display_name(main))


def point_to_the_model(network: Network) -> Network:
    """Doubts a network from Python whose unused columns call for a model."""
    network.doubts += _to_the_model(_signs_in_headers(network.left_out), "table")
    return network


def _signs_in_what_is_unread(network: Network) -> dict[str, str]:
    """A map, --sheet and --range say what belongs, so there only the doubted columns count."""
    found = _signs_in_headers(network.left_out)
    options = ReadOptions.from_saved(network.reading)
    is_whole_plan = network.origin.format in ("csv", "xlsx") and not options.sheet and not options.range
    # A block that is left out has no header to go by, and a sheet of recipes names no node, so it is only noted.
    may_hold_more = network.left_out or (network.origin.format == "xlsx" and network.notes)
    if found or not is_whole_plan or not may_hold_more:
        return found
    found = _signs_in_files(dict(network.origin.files), options, with_names=False)
    nodes = set(map(quoted, network.names))
    if not network.left_out:
        # A mere list of products does not say that they share the network.
        found.pop("commodity", None)
    return {thing: header for thing, header in found.items() if header not in nodes}


def _how_to_add(table: str, network: Network) -> str:
    if network.origin.format not in ("csv", "xlsx"):
        return f"To use {visible(table)}, copy its amounts to the nodes, or name it in a map."
    draft = shlex.join(["netfix", "map", *network.origin.files, table])
    return visible(f"To read the demands too, add --nodes {shlex.quote(table)}, or draft a map: {draft}")


def _demand_tables(main: str, network: Network) -> dict[str, bytes]:
    """The tables beside the input that speak of demands, and name a node that flow can reach."""
    if main == STDIN or is_stream(main):
        return {}
    folder = os.path.dirname(main)
    try:
        beside = [name for name in sorted(os.listdir(folder or os.curdir)) if name.lower().endswith(_TABLES)]
    except OSError:
        return {}
    # In a large folder, those whose names speak of demands come first.
    beside.sort(key=lambda name: not _is_about_demands(name))
    read = set(map(identity, network.origin.files))
    workbooks = [name for name in beside if name.lower().endswith(_WORKBOOKS)]
    passed_over = set(workbooks[_MOST_WORKBOOKS:])
    paths = [os.path.join(folder, name) for name in beside if name not in passed_over][:_MOST_FILES]
    nodes = {str(network.names[head]).casefold() for head in set(network.directions()[1].tolist())}
    return {
        path: data
        for path, data in _starts_of(path for path in paths if identity(path) not in read).items()
        if any(_holds_demands(title, grid, nodes) for title, grid in _glance(path, data, ReadOptions()).items())
    }


def _holds_demands(title: str, grid: Grid, nodes: Collection[str]) -> bool:
    rows = [list(cells.values()) for cells in islice(grid.content.values(), _MOST_ROWS)]
    texts = {text for row in rows for text in row}
    # A number may be a node's name too, but only at the start of a row.
    names = {text.casefold() for text in texts if not is_amount(text)} | {row[0] for row in rows if row}
    return any(map(_is_about_demands, (title, *texts))) and any(map(is_amount, texts)) and not names.isdisjoint(nodes)
