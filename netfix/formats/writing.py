"""Makes the bytes of a repaired or converted network, and reads them back before handing them over."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field

from netfix.base.errors import InputError, SelfCheckError, refusal
from netfix.formats.emit import emit_csv, emit_dimacs, emit_yaml, literal, number_text
from netfix.formats.options import ReadOptions
from netfix.formats.reading import parse_network
from netfix.formats.restate import as_dimacs, self_contained, without_defaults
from netfix.formats.source import Source
from netfix.formats.tables.values import BadValueError, Dialect, read_value
from netfix.model.network import ARC_KEYS, NODE_KEYS, Cell, Network, Value


@dataclass
class Written:
    # The network, then its node table if it has one.
    contents: list[bytes]
    # What a reader makes of the contents, with the nodes and arcs of the input.
    network: Network
    warnings: list[str] = field(default_factory=list)


def patch(network: Network, edits: Mapping[Cell, Value]) -> Written:
    """The input's own text with only these numbers changed."""
    if not edits:
        return Written([source.to_bytes() for source in network.sources], network)
    _require_readable(network, edits)
    options, wanted, edits = ReadOptions(**network.reading), network.edited(edits), dict(edits)
    while True:
        texts = {cell: _text(network, cell.key, value, options) for cell, value in edits.items()}
        sources = network.document.patched(texts)
        found, warnings = _read_back(network, sources, options)
        # A YAML mapping that others merge passes its new number on to them; write their old one back.
        strays = _differences(wanted, found)
        if not strays:
            return Written([source.to_bytes() for source in sources], found, warnings)
        if network.format not in ("yaml", "json") or strays.keys() <= edits.keys() or None in strays.values():
            raise SelfCheckError("the repaired file does not read back as the repaired network")
        edits |= strays


def _require_readable(network: Network, edits: Mapping[Cell, Value]) -> None:
    for (part, row, key), value in edits.items():
        try:
            read_value(key, None if value is None else number_text(value), Dialect())
        except BadValueError as error:
            raise (
                network.table(part)
                .place(row, key)
                .refusal(
                    f"the repaired {key} {error.args[0]}, so netfix could not read the file again",
                    "round the numbers in the file, or take the repair from --json",
                )
            ) from error


def _text(network: Network, key: str, value: Value, options: ReadOptions) -> str:
    if value is None:
        return ""
    suspect = {"csv": lambda upper: upper == -1, "dimacs": lambda upper: upper < 0}.get(network.format)
    text = number_text(value)
    try:
        if (suspect is None or value >= 0) and not options.unlimited:
            return text
        return (
            text
            if read_value(key, text, Dialect(markers=options.unlimited, suspect=suspect)) == value
            else literal(value)
        )
    except BadValueError:
        return literal(value)


def convert(network: Network, edits: Mapping[Cell, Value], kind: str, separator: str = ",") -> Written:
    """The network written afresh, so that it reads the same with no options."""
    warnings: list[str] = []
    _require_readable(network, edits)
    network = network.edited(edits)
    if kind == "dimacs":
        restated, labels, warnings = as_dimacs(network)
        texts = [emit_dimacs(restated, labels)]
    elif kind == "csv":
        restated = without_defaults(self_contained(network))
        texts = emit_csv(restated, separator)
    else:
        restated = self_contained(network)
        texts = [emit_yaml(restated, as_json=kind == "json")]
    if network.format == "csv" and any(rows.header.others for rows in network.document.tables.all):
        warnings.append("columns that netfix does not use are left out")
    sources = [Source("the converted file", text) for text in texts]
    try:
        contents = [source.to_bytes() for source in sources]
        same = _statements(restated) == _statements(parse_network(kind, sources, ReadOptions()))
    except (InputError, UnicodeError):
        same = False
    if not same:
        hint = "look for names with control characters or spaces at their ends, or convert to another format"
        raise refusal(f"the network would not read back the same from {kind.upper()}", hint, network.arcs.file)
    return Written(contents, network, warnings)


def _read_back(network: Network, sources: list[Source], options: ReadOptions) -> tuple[Network, list[str]]:
    """Also a warning, if the new numbers no longer show what the old ones did and an option must say it."""
    with suppress(InputError):
        return parse_network(network.format, sources, options), []
    spelled_out = network.document.spelled_out(options) if network.format == "csv" else options
    try:
        found = parse_network(network.format, sources, spelled_out)
    except InputError as error:
        raise SelfCheckError(f"the repaired file does not read back: {error.faults[0].message}") from error
    return found, [f"its numbers no longer show how to read them, so read it with {spelled_out.as_typed()}"]


def _differences(wanted: Network, found: Network) -> dict[Cell, Value]:
    """The cells that differ, with the values wanted there."""
    if wanted.names != found.names or any(
        a.tolist() != b.tolist() for a, b in ((wanted.tails, found.tails), (wanted.heads, found.heads))
    ):
        raise SelfCheckError("the repaired file has other nodes or arcs")
    strays: dict[Cell, Value] = {}
    for part in ("arcs", "nodes"):
        for key in wanted.table(part).columns.keys() | found.table(part).columns.keys():
            first, second = wanted.table(part).values(key), found.table(part).values(key)
            if first != second:
                # DIMACS has one way to say both "0" and "none" of a node, and a table may imply a supply_min of 0.
                blank = 0 if wanted.format == "dimacs" or key == "supply_min" else None
                pairs = enumerate(zip(first, second, strict=True))
                strays |= {
                    Cell(part, row, key): a for row, (a, b) in pairs if a != b and not (a == blank and b is None)
                }
    return strays


def _statements(network: Network) -> tuple[object, ...]:
    """What the network states, whatever the order of its nodes."""
    names = [str(name) for name in network.names]
    ends = [[names[node] for node in column.tolist()] for column in (network.tails, network.heads)]
    arcs = list(zip(*ends, *(network.arcs.values(key) for key in ARC_KEYS[2:]), strict=True))
    rows = zip(names, zip(*map(network.nodes.values, NODE_KEYS), strict=True), strict=False)
    nodes = {name: row for name, row in rows if any(value is not None for value in row)}
    return set(arcs) if network.is_tree else arcs, nodes, dict(network.defaults)
