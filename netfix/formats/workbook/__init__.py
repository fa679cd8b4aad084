"""Excel workbooks. The modules that need openpyxl are imported only when there is a workbook to read or write."""

from collections.abc import Mapping, Sequence
from importlib.util import find_spec

from netfix.base.errors import refusal
from netfix.formats.csv.document import TextFile
from netfix.formats.interface import File, Format, Fresh
from netfix.formats.source import COMPOUND_FILE, ZIP
from netfix.formats.tables.document import TableFile, read_tables
from netfix.formats.tables.keys import NAME_KEYS
from netfix.formats.tables.restate import as_tables, for_tables
from netfix.formats.tables.values import spelled, table_dialect
from netfix.formats.workbook.package import unpack
from netfix.model.network import Network


def _require_openpyxl(file: str | None = None) -> None:
    if not find_spec("openpyxl"):
        raise refusal(
            "workbooks need the excel extra", 'run pip install ".[excel]" in the netfix folder, or use CSV', file
        )


def _is_workbook(file: File) -> bool:
    return file.data.startswith((ZIP, COMPOUND_FILE))


def _open(file: File) -> TableFile:
    if not _is_workbook(file) and not file.path.lower().endswith(WORKBOOK.extensions):
        return TextFile(file.source)
    package = unpack(file.data, file.name)
    _require_openpyxl(file.name)
    from netfix.formats.workbook.document import WorkbookFile

    return WorkbookFile.open(package, file.name)


def workbook_of(sheets: Mapping[str, Sequence[Sequence[str]]]) -> bytes:
    """Each sheet's first row is its header."""
    _require_openpyxl()
    from netfix.formats.workbook.writing import new_workbook

    return new_workbook(sheets, NAME_KEYS)


def _write(network: Network, extension: str) -> Fresh:
    restated, dialect = for_tables(network), table_dialect()
    tables = [
        [keys, *([spelled(key, row.get(key), dialect) for key in keys] for row in rows)]
        for keys, rows in as_tables(restated)
    ]
    titles = ("tree",) if network.is_tree else ("arcs", "nodes")
    return Fresh([workbook_of(dict(zip(titles, tables, strict=False)))], restated, [])


WORKBOOK = Format(
    "xlsx", (".xlsx", ".xlsm"), _is_workbook, lambda file: read_tables(file, _open), _write, takes_node_tables=True
)
