"""Finds out a file's format and reads it."""

import re

from netfix.errors import refusal
from netfix.formats.assemble import lookalike_warnings
from netfix.formats.csv_format import read_csv
from netfix.formats.dimacs import read_dimacs
from netfix.formats.options import ReadOptions
from netfix.formats.paths import find_node_table, format_by_extension
from netfix.formats.source import LINE_END, Source, decode, read_bytes
from netfix.network import Network

_DIMACS_LINE = re.compile(r"\s*(?:p\s+(?:[a-z]+\s+)?-?\d+\s+\d+|[an]\s+\d+\s+\S)", re.IGNORECASE)
_YAML_LINE = re.compile(
    r"""\s*(?:["']?(?:arcs|tree|nodes|defaults)["']?\s*:(?:\s*$|\s+[\[{&#])|\{|%YAML|---\s*$)""", re.IGNORECASE
)


def format_of(source: Source, options: ReadOptions) -> str:
    named = options.format or format_by_extension(source.path)
    if named:
        return named
    lines = [line for line in LINE_END.split(source.text[:1_000_000]) if line.strip() and not line.startswith("#")]
    first = next((line for line in lines if not re.match(r"\s*c(?![\w,;]*[,;:])", line, re.IGNORECASE)), "")
    if _DIMACS_LINE.match(first) or any(re.match(r"p\s+(min|max)\s+\d", line) for line in lines[:5000]):
        return "dimacs"
    if any(map(_YAML_LINE.match, lines[:5000])):
        return "json" if first.lstrip().startswith("{") else "yaml"
    return "yaml" if re.match(r"[\w$-]+:(\s|$)", first) and not re.search("[,;\t]", source.text[:10_000]) else "csv"


def read_network(path: str, options: ReadOptions, data: bytes | None = None) -> Network:
    """`data` is the file's content, if the caller has read it already."""
    sources = [decode(path, read_bytes(path) if data is None else data, options.encoding)]
    kind = format_of(sources[0], options)
    if options.nodes and kind != "csv":
        raise refusal(
            f"--nodes goes with a CSV arc table, and this file is {kind.upper()}", "leave out --nodes", sources[0].name
        )
    if kind == "csv" and (node_path := options.nodes or find_node_table(path)):
        sources.append(decode(node_path, read_bytes(node_path), options.encoding))
    network = parse_network(kind, sources, options)
    network.warnings[:0] = [source.warning for source in sources if source.warning]
    if kind != "dimacs":
        network.warnings += lookalike_warnings(network.names)
    if options.require is not None and not is_max_flow_problem(network):
        network.warnings.append(f"--require has no effect on {sources[0].name}, which is not a DIMACS p max file")
    return network


def parse_network(kind: str, sources: list[Source], options: ReadOptions) -> Network:
    if kind == "csv":
        network = read_csv(sources, options)
    elif kind == "dimacs":
        network = read_dimacs(sources[0], options)
    else:
        from netfix.formats.yaml_format import read_yaml

        network = read_yaml(sources[0], options)
    network.format, network.sources = kind, sources
    return network


def is_max_flow_problem(network: Network) -> bool:
    return network.format == "dimacs" and network.document.kind == "max"
