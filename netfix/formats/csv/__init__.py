"""Tables and matrices in text."""

from netfix.formats.interface import File, Format, Fresh
from netfix.model.network import Network


def _read(file: File) -> Network:
    from netfix.formats.csv.document import TextFile
    from netfix.formats.grids.reading import read_tables

    return read_tables(file, lambda each: TextFile(each.source))


def _write(network: Network, extension: str) -> Fresh:
    from netfix.formats.csv.writing import write_csv

    return write_csv(network, extension)


CSV = Format("csv", (".csv", ".tsv"), lambda file: True, _read, _write, takes_node_tables=True)
