"""Makes the files of a repaired or converted network."""

from collections import Counter

from netfix.base.errors import InputError, refusal
from netfix.base.files import is_stream
from netfix.base.text import listed, quoted, visible
from netfix.formats.interface import File, Format
from netfix.formats.map import is_map
from netfix.formats.model_files import converted_model
from netfix.formats.models.from_network import model_of
from netfix.formats.options import ReadOptions
from netfix.formats.paths import STDIN, find_node_tables, node_table_path
from netfix.formats.source import ZIP, Inputs
from netfix.formats.table import (
    FORMATS,
    by_extension,
    extension_of,
    named,
    output_format,
    own_extension,
    require_workbook_extension,
)
from netfix.formats.tables.values import BadValueError, Dialect, read_value, spelled
from netfix.formats.workbook import WORKBOOK
from netfix.formats.workbook.rounding import rounded_outward
from netfix.model.model import WrittenModel
from netfix.model.network import ARC_KEYS, NODE_KEYS, Edits, Network, Written
from netfix.model.table import folded


def patch(network: Network, edits: Edits) -> Written:
    """The input's own content with only these numbers changed."""
    if not edits:
        return Written(list(network.origin.files.values()), network, [])
    assert network.document
    _require_readable(network, edits)
    in_sheets = {cell: new for cell, new in edits.items() if network.table(cell.part).place(cell.row, cell.key).sheet}
    return network.document.patch(network, {**edits, **rounded_outward(network, in_sheets)})


def convert(network: Network, edits: Edits, format: Format, extension: str = "") -> Written:
    """The network written afresh, so that it reads the same with no options."""
    if format.write is None:
        writable = listed([other.name for other in FORMATS.values() if other.write or other.write_model], 9, "or")
        raise refusal(f"netfix repairs {format.name.upper()} files, but writes no new ones", f"write {writable}")
    _require_readable(network, edits)
    network = network.edited(rounded_outward(network, edits) if format is WORKBOOK else edits)
    name, found = f"the converted file{extension}", None
    try:
        contents, restated, warnings = format.write(network.with_text_names(), extension)
        inputs = Inputs(zip((name, "its nodes"), contents, strict=False))
        found = format.read(File(name, ReadOptions(nodes=["its nodes"] if len(contents) > 1 else []), inputs))
    except UnicodeError:
        pass
    except InputError as error:
        if not (error.faults[0].file or "").startswith((name, "its nodes")):
            raise
    if (
        not isinstance(found, Network)
        or _statements(restated) != _statements(found)
        or len(set(restated.names)) < len(restated.names)
    ):
        fault, hint = _why_it_differs(network, found if isinstance(found, Network) else None)
        message = f"the network would not read back the same from {format.name.upper()}{fault}"
        raise refusal(message, hint, network.arcs.file)
    if network.has_unused_columns:
        warnings.append("columns that netfix does not use are left out")
    return Written(contents, network, warnings)


def _why_it_differs(network: Network, found: Network | None) -> tuple[str, str]:
    """The rest of the sentence that says so, and a hint."""
    names = Counter(map(str, network.names))
    if shared := next((name for name, count in names.items() if count > 1), None):
        return f": two nodes would both be called {quoted(shared)}", "rename one of them"
    if found and list(found.periods) != list(network.periods) and set(found.periods) == set(network.periods):
        fault = f": a table sorts these periods, as {listed(found.periods)}"
        return fault, "write YAML or JSON, which keep their order, or give the periods labels in rising order"
    for name in (*names, *network.periods, *filter(None, network.arcs.labels("id").values)):
        if name != name.strip() or visible(name) != name:
            fault = f": the name {quoted(name)} has a control character, or a space at one end"
            return fault, "retype the name"
    return "", "write YAML or JSON, which hold everything that a network can state"


def _as_model(network: Network, format: Format, path: str) -> Written:
    model, warnings = model_of(network)
    written = converted_model(model, format, path)
    return Written(written.contents, network, warnings + written.warnings)


def written_for(network: Network, edits: Edits, path: str, to: str | None = None, afresh: bool = False) -> Written:
    """Patched if the path is of the input's own format, and otherwise converted. `to` names the format."""
    if is_map(network) and not afresh:
        # A map cannot take its files along, so it is written as one plain network.
        afresh, to = True, to or (None if by_extension(path) else "yaml")
    if not (format := output_format(network.origin, path, to, afresh)):
        hint = "end it in .yaml, .json, .csv, .xlsx, .min, .lp or .mps" + (", or use --to" if afresh else "")
        raise refusal("the name does not tell which format to write", hint, path)
    holds_one, warnings = path == STDIN or is_stream(path), []
    if holds_one and not to and len(network.origin.files) > 1 and not is_map(network):
        format = named("yaml")
        warnings.append("standard output cannot hold two tables, so the network is written as YAML")
    written = _written_as(network, edits, format, path, afresh)
    if holds_one and len(written.contents) > 1:
        hint = "name a file, or use --to yaml" if afresh else "name a file"
        raise refusal("this network needs two CSV tables, and standard output holds one", hint)
    _require_no_stale_table(format, path, written)
    warnings += [f"{visible(path)}: {warning}" for warning in written.warnings]
    return written._replace(warnings=warnings + [loss.as_warning() for loss in written.losses])


def _written_as(network: Network, edits: Edits, format: Format, path: str, afresh: bool) -> Written:
    extension, own = extension_of(path), own_extension(network.origin)
    keeps_format = format.name == network.origin.format and not afresh
    require_workbook_extension(path, format, keeps_macros=keeps_format and own == ".xlsm")
    if keeps_format and {extension, own} != {".csv", ".tsv"}:
        return patch(network, edits)
    if format.write_model:
        return _as_model(network.edited(edits), format, path)
    return convert(network, edits, format, extension)


def _require_no_stale_table(format: Format, path: str, written: Written) -> None:
    if format.takes_node_tables and (stale := find_node_tables(path, after=len(written.contents) - 1)):
        message = f"this file would be read as the node table of {visible(path)}"
        raise refusal(message, "move it away, or choose another name", stale[0])


def files_of(written: Written | WrittenModel, path: str) -> list[tuple[str, bytes]]:
    main, *tables = written.contents
    # A workbook may have node tables in text.
    extensions = [".csv" if main.startswith(ZIP) and not table.startswith(ZIP) else None for table in tables]
    paths = [node_table_path(path, number, extension) for number, extension in enumerate(extensions, 1)]
    return list(zip((path, *paths), written.contents, strict=True))


def _require_readable(network: Network, edits: Edits) -> None:
    for cell, value in edits.items():
        try:
            read_value(cell.key, spelled(cell.key, value), Dialect(has_lists=True))
        except BadValueError as error:
            place = network.table(cell.part).place(cell.row, cell.key)
            raise place.refusal(
                f"the repaired {cell.key} {error.args[0]}, so netfix could not read the file again",
                "round the numbers in the file, or take the repair from --json",
            ) from error


def _statements(network: Network) -> tuple[object, ...]:
    """What the network states, whatever the order of its nodes."""
    arcs = list(
        zip(network.edges(), *(network.arcs.column(key).map(folded).tolist() for key in ARC_KEYS[2:]), strict=True)
    )
    rows = zip(
        network.names,
        zip(*(network.nodes.column(key).map(folded).tolist() for key in NODE_KEYS), strict=True),
        strict=False,
    )
    nodes = {name: row for name, row in rows if any(value is not None for value in row)}
    return set(arcs) if network.is_tree else arcs, nodes, dict(network.defaults), list(network.periods)
