"""Reads DIMACS `p min` and `p max` files, and patches numbers in them."""

import io
import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import cast

from netfix.base import limits
from netfix.base.errors import Fault, Faults, Place, refusal
from netfix.base.text import counted, quoted
from netfix.formats.interface import File
from netfix.formats.options import ReadOptions
from netfix.formats.patching import checked, read_back
from netfix.formats.source import Source
from netfix.formats.tables import quick
from netfix.formats.tables.assemble import assemble, title_of
from netfix.formats.tables.terminals import required_flow
from netfix.formats.tables.values import Dialect, first_few, read_table, spelled
from netfix.model.network import Edits, Network, Written
from netfix.model.table import FIXED, Column, Table

_ARC_FIELDS = {"min": ("from", "to", "lower", "upper", "cost"), "max": ("from", "to", "upper")}
_FORMS = {"min": "a FROM TO LOWER UPPER COST", "max": "a FROM TO CAPACITY"}
_OTHER_PROBLEMS = {
    "asn": "an assignment problem",
    "sp": "a shortest-path problem",
    "edge": "an undirected graph",
    "col": "a colouring problem",
    "cnf": "a satisfiability problem",
    "mat": "a matching problem",
}
_TRAILING_COMMENT = re.compile(r"\s(?:[cC](?:\s|$)|#).*", re.DOTALL)


@dataclass(eq=False)
class DimacsDocument:
    source: Source
    kind: str = ""
    problem_line: int = 0
    declared_nodes: int = 0
    declared_arcs: int = 0
    arc_lines: Sequence[int] = ()
    node_lines: list[int] = field(default_factory=list)

    def patch(self, network: Network, edits: Edits) -> Written:
        splices, dialect = [], dimacs_dialect(ReadOptions.from_saved(network.reading).unlimited)
        for cell, value in edits.items():
            row, key, text = cell.row, cell.key, spelled(cell.key, value, dialect)
            if cell.part == "arcs":
                line, position = self.arc_lines[row], _ARC_FIELDS[self.kind].index(key) + 1
            else:
                line, position = self.node_lines[row], 2
                text = f"-{text}" if key == "demand" and text != "0" else text
            word = re.compile(rf"\s*(?:\S+\s+){{{position}}}(\S+)").match(
                self.source.text, self.source.line_starts[line - 1]
            )
            assert word
            splices.append((*word.span(1), text))
        source = self.source.spliced(splices)
        return checked(network, edits, [source], *read_back(network, partial(_read_source, source)))


def dimacs_dialect(markers: Collection[str]) -> Dialect:
    return Dialect(markers=markers, is_ambiguous=lambda upper: upper < 0, blank_advice="")


def read_dimacs(file: File) -> Network:
    network = _read_source(file.source, file.options)
    network.doubts += filter(None, [file.source.doubt])
    return network


def _read_source(source: Source, options: ReadOptions) -> Network:
    faults, document = Faults(), DimacsDocument(source)
    text, block = _quick_block(source.text)
    arc_rows, node_rows = _scan(text, document, faults)
    width = len(block) + 1 if block else len(arc_rows[0]) if arc_rows else 6
    document.kind = document.kind or ("max" if width == 4 else "min")
    keys = _ARC_FIELDS[document.kind]
    if block and not arc_rows and len(block) == len(keys):
        first = text.count("\n") + 1
        document.arc_lines = range(first, first + len(block[1].codes))
        columns = dict(zip(keys, (block[position + 1] for position in range(len(keys))), strict=True))
    else:
        if block:
            document, faults = DimacsDocument(source), Faults()
            arc_rows, node_rows = _scan(source.text, document, faults)
            document.kind = document.kind or ("max" if len(arc_rows[0]) == 4 else "min")
            keys = _ARC_FIELDS[document.kind]
        columns = _careful_columns(document, arc_rows, faults)

    lines, found = document.arc_lines, len(document.arc_lines)
    texts = Table(found, dict(columns), source.name, lambda row, key: Place(source.name, lines[row]))
    if found < document.declared_arcs and not faults.found:
        message = f"the file ends after {counted(found, 'arc')}, but its p line declares {document.declared_arcs:,}"
        faults.add(
            message,
            "it may be cut off; if it is whole, correct the p line",
            source.name,
            lines[-1] if found else document.problem_line,
        )
    _number_nodes(texts, ("from", "to"), document, faults)
    arcs = read_table(texts, dimacs_dialect(options.unlimited), faults, {"upper": "the capacity"})
    nodes = _node_table(document, node_rows, options, faults)
    network = assemble(title_of(source.name), arcs, nodes, options, faults)
    network.closed, network.document = True, document
    if document.kind == "max" and not network.terminals:
        network.terminals = (0, 1)
    if found > document.declared_arcs:
        message = f"the file has {counted(found, 'arc')}, but its p line declares {document.declared_arcs:,}"
        network.doubts.append(Fault(message, "all were read; correct the p line", source.name, document.problem_line))
    return network


def _quick_block(text: str) -> tuple[str, dict[int, Column[str]] | None]:
    """The text before the arcs, and the arcs' columns, if they come last in one regular block."""
    start, last = text.find("\na ") + 1, text.rfind("\na ") + 1
    if not quick.is_worthwhile(text) or not start or not text.isascii():
        return text, None
    end = text.find("\n", last) + 1 or len(text)
    head, width = text[:start], len(text[last:end].split())
    only_comments_follow = all(line.lstrip()[:1] in ("c", "") for line in text[end:].splitlines())
    if (
        width not in (4, 6)
        or not only_comments_follow
        or head.count("\r") != head.count("\r\n")
        or text.find('"', start, end) >= 0
    ):
        return text, None
    block = quick.split_columns(text[start:end], " ", width, [[0], [1, 2], *([at] for at in range(3, width))])
    if not block or block.pop(0).values != ["a"]:
        return text, None
    regular = all(
        "" not in column.values and not re.search(r"[\s#cC]", "".join(column.values))
        for at, column in block.items()
        if at != 2
    )
    return (head, block) if regular else (text, None)


def _scan(text: str, document: DimacsDocument, faults: Faults) -> tuple[list[list[str]], list[list[str]]]:
    name = document.source.name
    arc_rows, node_rows, arc_lines = [], [], []
    for number, line in enumerate(io.StringIO(text, newline=""), 1):
        words = line.split()
        if not words or words[0][0] in "cC#":
            continue
        if "c" in line or "#" in line or "C" in line:
            words = _TRAILING_COMMENT.sub("", line).split()
        if words[0] in "aA":
            arc_rows.append(words)
            arc_lines.append(number)
        elif words[0] in "nN":
            node_rows.append(words)
            document.node_lines.append(number)
        elif words[0] in "pP" and not document.problem_line:
            _read_problem_line(words, number, document)
        else:
            message = "this is a second p line" if words[0] in "pP" else f"the line starts with {quoted(words[0])}"
            faults.add(
                message, "a DIMACS file has one p line, n and a lines, and comments that start with c", name, number
            )
    if not document.problem_line:
        raise refusal("the file has no p line", "add one, as in: p min NODES ARCS", name, 1)
    document.arc_lines = arc_lines
    return arc_rows, node_rows


def _read_problem_line(words: list[str], number: int, document: DimacsDocument) -> None:
    name, counts = document.source.name, words[1:]
    if counts and not counts[0].lstrip("+-").isdecimal():
        document.kind = counts.pop(0).lower()
        if document.kind not in _ARC_FIELDS:
            what = f", {_OTHER_PROBLEMS[document.kind]}" if document.kind in _OTHER_PROBLEMS else ""
            raise refusal(
                f"the problem type is {quoted(document.kind)}{what}", "netfix reads p min and p max", name, number
            )
    if len(counts) != 2 or not all(count.isdecimal() and len(count) <= limits.DIGITS for count in counts):
        raise refusal(f"the p line is {quoted(' '.join(words))}", "write it as: p min NODES ARCS", name, number)
    document.problem_line, document.declared_nodes, document.declared_arcs = number, *map(int, counts)
    if document.declared_nodes > limits.DECLARED_NODES:
        message = f"the p line declares {document.declared_nodes:,} nodes, past the limit of {limits.DECLARED_NODES:,}"
        raise refusal(message, "correct the count, or number the nodes without gaps", name, number)


def _careful_columns(document: DimacsDocument, rows: list[list[str]], faults: Faults) -> dict[str, Column[str]]:
    keys = _ARC_FIELDS[document.kind]
    whole = []
    for words, line in zip(rows, document.arc_lines, strict=True):
        if len(words) == len(keys) + 1:
            whole.append((words, line))
        else:
            problem = "is cut off" if len(words) <= len(keys) else "has more fields than netfix models"
            faults.add(
                f"the line {quoted(' '.join(words))} {problem}",
                f"write it as: {_FORMS[document.kind]}",
                document.source.name,
                line,
            )
    document.arc_lines = [line for _, line in whole]
    return {key: Column.of([words[position] for words, _ in whole]) for position, key in enumerate(keys, 1)}


def _number_nodes(table: Table, keys: tuple[str, ...], document: DimacsDocument, faults: Faults) -> None:
    """Spell each node number one way, and refuse those outside the declared range."""
    checked: dict[int, list[str]] = {}
    for key in keys:
        column = cast(Column[str], table.columns[key])
        if id(column.values) not in checked:
            numbers = [int(text) if text.isdecimal() and len(text) < 20 else 0 for text in column.values]
            bad = {
                text
                for text, node in zip(column.values, numbers, strict=True)
                if not 0 < node <= document.declared_nodes
            }
            for other in keys:
                if not bad or table.columns[other].values is not column.values:
                    continue
                for row in first_few(table.columns[other].rows_where(bad.__contains__)):
                    message = (
                        f"the node {quoted(table.columns[other][row])} is not a number "
                        f"from 1 to {document.declared_nodes}"
                    )
                    faults.add_at(table.place(row, other), message, "correct it, or the node count on the p line")
            checked[id(column.values)] = [str(node or text) for text, node in zip(column.values, numbers, strict=True)]
    for key in keys:
        table.columns[key] = Column(checked[id(table.columns[key].values)], table.columns[key].codes)


def _node_table(document: DimacsDocument, rows: list[list[str]], options: ReadOptions, faults: Faults) -> Table:
    name, lines = document.source.name, document.node_lines
    for words, line in zip(rows, lines, strict=True):
        if len(words) != 3:
            form = "n NODE SUPPLY" if document.kind == "min" else "n NODE s, or n NODE t"
            faults.add(
                f"the line {quoted(' '.join(words))} does not have three fields", f"write it as: {form}", name, line
            )
            faults.raise_any()
    table = Table(
        len(rows), {"node": Column.of(words[1] for words in rows)}, name, lambda row, key: Place(name, lines[row])
    )
    _number_nodes(table, ("node",), document, faults)
    third = Column.of(words[2] for words in rows)
    if document.kind == "min":
        table.columns["supply"] = third
        table = read_table(table, Dialect(blank_advice=""), faults)
        amounts = table.amounts("supply")
        table.columns["supply"] = amounts.map(lambda amount: amount if amount and amount > 0 else None)
        table.columns["demand"] = amounts.map(lambda amount: -amount if amount and amount < 0 else None)
        return table
    if sorted(role.lower() for role in third.tolist()) != ["s", "t"]:
        faults.add(
            "a p max file needs one source and one sink",
            "write the two lines n NODE s and n NODE t",
            name,
            lines[-1] if lines else document.problem_line,
        )
    if options.source is not None:
        return table
    required = required_flow(options)
    for key, role in (("supply", "s"), ("demand", "t")):
        table.columns[key] = Column.of(required if text.lower() == role else None for text in third.tolist())
    table.columns["penalty"] = Column.of([FIXED] * len(rows))
    return table
