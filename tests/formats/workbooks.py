"""Makes workbooks for tests, and changes their XML."""

import re
import zipfile
from contextlib import contextmanager
from html import unescape

import openpyxl

ARCS = [["From", "To", "Capacity"], ["a", "b", 3], ["b", "c", 9]]
NODES = [["Node", "Supply", "Demand"], ["a", 5], ["c", None, 5]]
SHEET = "xl/worksheets/sheet1.xml"


def book(sheets, name="a.xlsx"):
    """Each sheet is a mapping from a top left cell to rows."""
    workbook = openpyxl.Workbook()
    workbook.remove(workbook.active)
    for title, tables in sheets.items():
        sheet = workbook.create_sheet(title)
        for corner, rows in tables.items():
            for down, row in enumerate(rows):
                for right, value in enumerate(row):
                    sheet[corner].offset(down, right).value = value
    workbook.save(name)
    return name


def parts(name):
    with zipfile.ZipFile(name) as archive:
        return {part: archive.read(part) for part in archive.namelist()}


def stored(name, contents):
    with zipfile.ZipFile(name, "w", zipfile.ZIP_DEFLATED) as archive:
        for part, data in contents.items():
            archive.writestr(part, data)
    return name


def rewritten(name, part, change):
    contents = parts(name)
    return stored(name, contents | {part: change(contents.get(part, b""))})


def replaced(name, old, new):
    """Replace a text in every part."""
    return stored(name, {part: data.replace(old.encode(), new.encode()) for part, data in parts(name).items()})


@contextmanager
def changed(name):
    workbook = openpyxl.load_workbook(name)
    yield workbook
    workbook.save(name)


def with_saved_values(name, values):
    """Give formulas the values that Excel would have saved with them."""

    def filled(match):
        value = values[f"={unescape(match[3])}"]
        kind = {str: "str", bool: "b"}.get(type(value), "n")
        return f'{match[1]} t="{kind}">{match[2]}<v>{int(value) if kind == "b" else value}</v>'

    pattern = r"(<c [^>]*)>(<f[^>]*>(.*?)</f>)<v ?(?:/>|></v>)"
    return stored(name, {part: re.sub(pattern, filled, xml.decode()).encode() for part, xml in parts(name).items()})
