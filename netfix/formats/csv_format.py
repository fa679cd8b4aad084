"""Reads a network from CSV tables, and patches numbers in them."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from netfix.errors import Faults, refusal
from netfix.formats.assemble import assemble, assemble_tree, title_of
from netfix.formats.csv_header import mapped_columns
from netfix.formats.csv_sheet import Sheet, read_sheet
from netfix.formats.decimals import in_style_of, unmistakable
from netfix.formats.keys import squeezed
from netfix.formats.options import ReadOptions
from netfix.formats.source import Source, Splice
from netfix.network import Cell, Network, Table
from netfix.text import listed, quoted

_TOTALS = ("total", "totals", "grandtotal", "sum", "summe", "итого", "всего")


@dataclass(eq=False)
class CsvDocument:
    main: Sheet
    nodes: Sheet | None

    def patched(self, edits: Mapping[Cell, str]) -> list[Source]:
        splices: dict[Sheet, list[Splice]] = {sheet: [] for sheet in (self.main, self.nodes) if sheet}
        for (part, row, key), text in edits.items():
            sheet = self.nodes if part == "nodes" and self.nodes else self.main
            splices[sheet].append(_splice(sheet, row, key, text))
        return [sheet.source.spliced(changes) for sheet, changes in splices.items()]


def read_csv(sources: list[Source], options: ReadOptions) -> Network:
    """The main table, and the node table if there is one."""
    faults = Faults()
    main = read_sheet(sources[0], options, ("arcs", "tree"), faults)
    if main.header.shape == "tree" and len(sources) > 1:
        raise refusal(
            "a tree table holds its own nodes, so it takes no node table", "move the columns into it", sources[1].name
        )
    nodes = read_sheet(sources[1], options, ("nodes",), faults) if len(sources) > 1 else None
    sheets = [sheet for sheet in (main, nodes) if sheet]
    headers = [cell for sheet in sheets for cell in sheet.header.cells if cell]
    for key, header in mapped_columns(options).items():
        if not any(
            squeezed(sheet.header.cells[sheet.header.positions[key]]) == squeezed(header)
            for sheet in sheets
            if key in sheet.header.positions
        ):
            hint = f"the columns are {listed([quoted(cell) for cell in headers], 20)}"
            faults.add(
                f"--column {key}={quoted(header)} matches no column of a table that takes {key}",
                hint,
                main.source.name,
                main.header.line,
            )
    if not main.table.size and not faults.found and not (nodes and nodes.table.size):
        faults.add(
            "the table has a header but no rows", "add the rows below the header", main.source.name, main.header.line
        )

    title = title_of(main.source.name)
    if main.header.shape == "tree":
        network = assemble_tree(title, main.table, options, faults)
    else:
        network = assemble(title, main.table, nodes.table if nodes else Table(), options, faults)
        _refuse_totals_row(network)
    for sheet in sheets:
        network.notes += sheet.notes
        network.warnings += sheet.warnings
    network.document = CsvDocument(main, nodes)
    return network


def _refuse_totals_row(network: Network) -> None:
    last = network.nodes.size - 1
    if last < 0 or squeezed(str(network.names[last])).rstrip(":") not in _TOTALS:
        return
    if not ((network.tails == last) | (network.heads == last)).any():
        message = f"{quoted(network.names[last])} looks like a row of totals: no arc names it"
        raise refusal(
            message, "delete the row, or start it with #", network.nodes.file, network.nodes.line(last, "node")
        )


def _splice(sheet: Sheet, row: int, key: str, plain: str) -> Splice:
    separator, text = sheet.header.separator, sheet.source.text
    mark = re.escape(separator)
    earlier = rf'(?: *+(?:"(?:[^"]|"")*+")?+[^{mark}\r\n]*+{mark}){{{sheet.header.positions[key]}}}'
    cell = re.compile(rf'{earlier} *(?:"(?P<quoted>[^"]*)"|(?P<bare>[^{mark}\r\n]*))').match(
        text, sheet.source.line_starts[sheet.lines[row] - 1]
    )
    assert cell
    form = "bare" if cell["quoted"] is None else "quoted"
    old = cell[form].strip()
    start = cell.start(form) + cell[form].index(old)
    decimal_mark = sheet.decimal_mark or "."
    new = in_style_of(old, plain, decimal_mark)
    if separator != "," or decimal_mark == "," or "," in new:
        # The old number may have been what showed the file's decimal mark, or itself as doubtful as the new one.
        new = new if unmistakable(old, decimal_mark) != old else unmistakable(new, decimal_mark)
    return start, start + len(old), f'"{new}"' if form == "bare" and separator in new else new
