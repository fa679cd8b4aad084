"""Text tables."""

from netfix.formats.csv.document import read_csv
from netfix.formats.csv.writing import write_csv
from netfix.formats.interface import Format

CSV = Format("csv", (".csv", ".tsv"), lambda file: True, read_csv, write_csv, takes_node_tables=True)
