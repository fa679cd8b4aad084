"""Writes a network afresh as CSV."""

import csv
import io
import re

from netfix.base.text import guard_formula
from netfix.formats.interface import Fresh
from netfix.formats.tables.keys import NAME_KEYS
from netfix.formats.tables.restate import Row, as_tables, for_tables
from netfix.formats.tables.values import spelled, table_dialect
from netfix.model.network import Network
from netfix.model.table import Value


def write_csv(network: Network, extension: str) -> Fresh:
    restated = for_tables(network)
    separator = "\t" if extension == ".tsv" else ","
    return Fresh([_table(keys, rows, separator).encode() for keys, rows in as_tables(restated)], restated, [])


def _table(keys: list[str], rows: list[Row], separator: str) -> str:
    dialect = table_dialect()

    def cell(key: str, value: Value) -> str:
        text = spelled(key, value, dialect)
        if key in NAME_KEYS:
            return guard_formula(text)
        # Without commas around it, 1.250 could be read as thousands.
        return f"{text}0" if separator != "," and re.fullmatch(r"-?[1-9]\d{0,2}\.\d{3}", text) else text

    stream = io.StringIO()
    usual, all_quoted = (
        csv.writer(stream, delimiter=separator, lineterminator="\n", quoting=quoting)
        for quoting in (csv.QUOTE_MINIMAL, csv.QUOTE_ALL)
    )
    usual.writerow(keys)
    for row in rows:
        cells = [cell(key, row.get(key)) for key in keys]
        (all_quoted if cells[0].startswith("#") or "\r" in "".join(cells) else usual).writerow(cells)
    return stream.getvalue()
