"""Tables and matrices in text."""

from netfix.formats.csv.document import TextFile
from netfix.formats.csv.writing import write_csv
from netfix.formats.interface import File, Format
from netfix.formats.tables.document import read_tables
from netfix.model.network import Network


def _read(file: File) -> Network:
    return read_tables(file, lambda each: TextFile(each.source))


CSV = Format("csv", (".csv", ".tsv"), lambda file: True, _read, write_csv, takes_node_tables=True)
