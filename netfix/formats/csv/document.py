"""Reads a network from CSV tables, and patches numbers in them."""

from dataclasses import dataclass, replace
from functools import partial

from netfix.base.errors import Faults, Place, refusal
from netfix.formats.csv.records import cell_pattern
from netfix.formats.csv.sheet import Sheet, read_sheet
from netfix.formats.interface import File
from netfix.formats.options import ReadOptions
from netfix.formats.patching import checked, read_back
from netfix.formats.paths import find_node_table
from netfix.formats.source import Source, Splice
from netfix.formats.tables.assemble import title_of
from netfix.formats.tables.build import Tables, build_network
from netfix.formats.tables.decimals import in_style_of, unmistakable
from netfix.formats.tables.doubts import name_doubts
from netfix.formats.tables.values import spelled
from netfix.model.network import Edits, Network, Written


@dataclass(eq=False)
class CsvDocument:
    sheets: list[Sheet]
    tables: Tables

    @property
    def marks(self) -> list[str]:
        return [sheet.decimal_mark for sheet in self.sheets if sheet.decimal_mark]

    def patch(self, network: Network, edits: Edits) -> Written:
        sheet_of = {sheet.rows: sheet for sheet in self.sheets}
        splices: dict[Sheet, list[Splice]] = {sheet: [] for sheet in self.sheets}
        for cell, value in edits.items():
            rows, row, position = self.tables.find(cell)
            sheet = sheet_of[rows]
            # A table with no decimals so far takes the mark of its companion.
            mark = sheet.decimal_mark or next(iter(self.marks), ".")
            splices[sheet].append(_splice(sheet, row, position, spelled(cell.key, value, rows.dialect), mark))
        sources = [sheet.source.spliced(changes) for sheet, changes in splices.items()]
        return checked(network, edits, sources, *read_back(network, partial(_read_sources, sources), self.spelled_out))

    def spelled_out(self, options: ReadOptions) -> ReadOptions:
        """The options with what netfix worked out from the numbers, which new numbers may no longer show."""
        decimal = self.marks[0] if len(set(self.marks)) == 1 else None
        return replace(options, decimal=decimal, column=options.column | self.tables.settled)


def read_csv(file: File) -> Network:
    node_table = file.options.nodes or find_node_table(file.path)
    beside = [File(node_table, file.options, file.inputs)] if node_table else []
    sources = [each.source for each in (file, *beside)]
    network = _read_sources(sources, file.options)
    network.origin = network.origin._replace(files={each.path: each.data for each in beside})
    network.doubts[:0] = [source.doubt for source in sources if source.doubt]
    network.doubts += name_doubts(network, Place(file.name))
    return network


def _read_sources(sources: list[Source], options: ReadOptions) -> Network:
    """The main table, and the node table if there is one."""
    faults = Faults()
    main = read_sheet(sources[0], options, ("arcs", "tree"), faults)
    if main.rows.header.shape == "tree" and len(sources) > 1:
        raise refusal(
            "a tree table holds its own nodes, so it takes no node table", "move the columns into it", sources[1].name
        )
    sheets = [main, *(read_sheet(source, options, ("nodes",), faults) for source in sources[1:])]
    tables = Tables(main.rows, sheets[1].rows if len(sheets) > 1 else None)
    network = build_network(title_of(main.source.name), tables, options, faults)
    network.document = CsvDocument(sheets, tables)
    return network


def _splice(sheet: Sheet, row: int, position: int, plain: str, mark: str) -> Splice:
    separator, text = sheet.separator, sheet.source.text
    at = sheet.source.line_starts[sheet.lines[row] - 1]
    for _ in range(position + 1):
        cell = cell_pattern(separator).match(text, at)
        assert cell
        at = cell.end() + 1
    assert cell
    is_quoted = cell[1] is not None
    content = 1 if is_quoted else 2
    old = cell[content].strip()
    start = cell.start(content) + cell[content].index(old)
    new = in_style_of(old, plain, mark)
    # The old number may have been what showed the file's decimal mark, or itself as doubtful as the new one.
    if (separator != "," or mark == "," or "," in new) and unmistakable(old, mark) == old:
        new = unmistakable(new, mark)
    return start, start + len(old), f'"{new}"' if not is_quoted and separator in new else new
