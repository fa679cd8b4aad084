"""Excel workbooks. The modules that need openpyxl are imported only when there is a workbook to read or write."""

from collections.abc import Iterator, Mapping, Sequence
from importlib.util import find_spec
from typing import TYPE_CHECKING

from netfix.base.errors import install_hint, refusal
from netfix.base.text import listed
from netfix.formats.interface import File, Format, Fresh
from netfix.formats.source import COMPOUND_FILE, ZIP
from netfix.formats.tables.keys import NAME_KEYS
from netfix.formats.tables.values import spelled, table_dialect
from netfix.formats.workbook.rounding import TEXT_IS_NOT_ADDED, is_number_as_text, rounded_row
from netfix.model.network import Network

if TYPE_CHECKING:
    from netfix.formats.grids.files import GridFile
    from netfix.formats.workbook.document import WorkbookFile


def _require_openpyxl(file: str | None = None) -> None:
    if not find_spec("openpyxl"):
        raise refusal("workbooks need the excel extra", f"{install_hint('excel')}, or use CSV", file)


def _is_packed(file: File) -> bool:
    return file.data.startswith((ZIP, COMPOUND_FILE))


def is_workbook(file: File) -> bool:
    """Whether its content or its name says so."""
    return _is_packed(file) or file.path.lower().endswith(WORKBOOK.extensions)


def open_workbook(file: File) -> "WorkbookFile":
    from netfix.formats.workbook.package import unpack

    package = unpack(file.data, file.name)
    _require_openpyxl(file.name)
    from netfix.formats.workbook.book import Book
    from netfix.formats.workbook.document import WorkbookFile

    return WorkbookFile(Book(package, file.name))


def open_tables(file: File, separator: str | None = None) -> "GridFile":
    """A workbook or a text file, whichever it is."""
    from netfix.formats.csv.document import TextFile

    return open_workbook(file) if is_workbook(file) else TextFile(file.source, separator)


def workbook_of(sheets: Mapping[str, Sequence[Sequence[str]]]) -> bytes:
    """A workbook of flows or values, rounded to fit its cells. Each sheet's first row is its header."""
    fitted = {title: [rows[0], *(rounded_row(rows[0], row) for row in rows[1:])] for title, rows in sheets.items()}
    return _new_workbook(fitted)


def _new_workbook(sheets: Mapping[str, Sequence[Sequence[str]]]) -> bytes:
    _require_openpyxl()
    from netfix.formats.workbook.writing import new_workbook

    return new_workbook(sheets, {*NAME_KEYS, "variable"})


def _read(file: File) -> Network:
    from netfix.formats.grids.reading import read_tables

    return read_tables(file, open_tables)


def _write(network: Network, extension: str) -> Fresh:
    from netfix.formats.tables.restate import as_tables, for_tables

    restated, dialect = for_tables(network), table_dialect()
    tables = [
        [keys, *([spelled(key, row.get(key), dialect) for key in keys] for row in rows)]
        for keys, rows in as_tables(restated)
    ]
    titles = ("tree",) if network.is_tree else ("arcs", "nodes")
    sheets = dict(zip(titles, tables, strict=False))
    return Fresh([_new_workbook(sheets)], restated, list(_numbers_as_text(sheets)))


def _numbers_as_text(sheets: Mapping[str, Sequence[Sequence[str]]]) -> Iterator[str]:
    """A warning for each column with numbers that are stored as text."""
    for title, rows in sheets.items():
        for key, *texts in zip(*rows, strict=True):
            if key not in NAME_KEYS and (long := list(filter(is_number_as_text, texts))):
                yield f'the column {key} of the sheet "{title}" holds {listed(long, 3)} as text; {TEXT_IS_NOT_ADDED}'


WORKBOOK = Format("xlsx", (".xlsx", ".xlsm"), _is_packed, _read, _write, takes_node_tables=True)
