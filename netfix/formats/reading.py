"""Finds out a file's format and reads it."""

import re

from netfix.base.errors import Place, refusal
from netfix.formats.csv.document import read_csv
from netfix.formats.dimacs.reading import read_dimacs
from netfix.formats.options import ReadOptions
from netfix.formats.paths import find_node_table, format_by_extension
from netfix.formats.source import LINE_END, Inputs, Source, decode
from netfix.formats.tables.doubts import flow_doubts, name_doubts
from netfix.model.network import Network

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


def read_network(path: str, options: ReadOptions, inputs: Inputs) -> Network:
    sources = [decode(path, inputs[path], options.encoding)]
    kind = format_of(sources[0], options)
    if options.nodes and kind != "csv":
        raise refusal(
            f"--nodes goes with a CSV arc table, and this file is {kind.upper()}", "leave out --nodes", sources[0].name
        )
    if kind == "csv" and (node_path := options.nodes or find_node_table(path)):
        sources.append(decode(node_path, inputs[node_path], options.encoding))
    network = parse_network(kind, sources, options)
    file = Place(sources[0].name)
    network.doubts[:0] = [source.doubt for source in sources if source.doubt]
    if kind != "dimacs":
        network.doubts += name_doubts(network, file)
    network.doubts += flow_doubts(network)
    if options.require is not None and not is_max_flow_problem(network):
        network.doubts.append(file.fault("--require has no effect, since this is no DIMACS p max file", "leave it out"))
    return network


def parse_network(kind: str, sources: list[Source], options: ReadOptions) -> Network:
    if kind == "csv":
        network = read_csv(sources, options)
    elif kind == "dimacs":
        network = read_dimacs(sources[0], options)
    else:
        from netfix.formats.yaml.reading import read_yaml

        network = read_yaml(sources[0], options)
    network.format, network.sources = kind, sources
    return network


def is_max_flow_problem(network: Network) -> bool:
    return network.format == "dimacs" and network.document.kind == "max"
